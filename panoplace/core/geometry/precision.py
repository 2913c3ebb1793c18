"""The grid that traced and sliced lines are rounded to, so that their crossings are exact."""

import numpy as np

from ..model import Floats

GRID = 1e-4  # metres


def rounded(points: Floats) -> Floats:
    """On the grid. Rounding noise goes first, or the file's unit would decide the ties."""
    return np.round(np.round(points, 7) / GRID + 1e-4) * GRID
