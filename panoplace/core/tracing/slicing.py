"""One level of a building model whose walls, windows and floor height are known, as a sketch.

What the cross-section at eye height shows is wall. A lintel with a sill under it and nothing at
eye height is a window. Metres.
"""

from __future__ import annotations

import numpy as np
import shapely

from ..geometry import linework
from ..geometry.triangles import cut, leaning
from ..model import Floats
from .sketch import Sketch, noded, straightened

# Heights above the floor, odd so that they miss the round heights at which faces meet.
SILL, EYE, HEADROOM, LINTEL = 0.253, 1.503, 1.903, 2.253
LEAST_PANE = 0.1


def sketch_at(name: str, height: float, shell: Floats, windows: Floats) -> Sketch:
    """Both arrays are triangles (n, 3, 3); their normals may point either way."""
    upright = shell[leaning(shell)[1]]
    walls = straightened(cut(shell, height + EYE))
    sill, lintel = (straightened(noded(cut(upright, height + up))) for up in (SILL, LINTEL))
    heads = shapely.difference(shapely.multilinestrings(linework.lines_of(lintel)), _strip(walls))
    panes = linework.segments_of(heads.intersection(_strip(sill)))
    return Sketch(
        name,
        round(float(height), 4),
        walls=walls,
        panes=panes[linework.lengths_of(panes) > LEAST_PANE],
        closers=np.concatenate([lintel, cut(windows, height + EYE)]),
    )


def _strip(segments: Floats) -> shapely.Geometry:
    return shapely.buffer(shapely.multilinestrings(linework.lines_of(segments)), 0.003, quad_segs=1)
