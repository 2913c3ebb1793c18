"""Whether a picture is too dark to be of use."""

from __future__ import annotations

from pathlib import Path

import numpy as np
from PIL import Image

# Of the brightness that three quarters of a picture stay under, from 0 to 1 as it is displayed.
DIM, NEARLY_BLACK = 0.2, 0.08
_SIZE = (32, 16)  # so small that render noise averages out


def brightness(path: Path) -> float:
    """What three quarters of the picture stay under. A lamp or a window does not raise it."""
    with Image.open(path) as image:
        image.draft("L", _SIZE)
        small = image.convert("L").resize(_SIZE, Image.Resampling.BOX)
    return float(np.quantile(np.asarray(small), 0.75)) / 255


def darkness_warning(names: list[str]) -> str:
    verb = "is" if len(names) == 1 else "are"
    return (
        f"{', '.join(names)} {verb} black or nearly black. Light the room, set Light to Neutral "
        "(--light neutral), or move a camera that stands inside something."
    )
