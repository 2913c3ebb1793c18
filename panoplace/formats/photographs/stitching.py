"""Telling a camera's raw double fisheye picture from a stitched panorama.

Both are twice as wide as high. The raw one is two discs on a plain ground, so near its top and
bottom the same rows are plain outside the discs and something else inside them. A panorama with a
black sky or a plain floor is plain right across such rows.
"""

from __future__ import annotations

import numpy as np
from PIL import Image

_SIDE = 64  # pixels across a disc: enough for shapes this large
_SAME_COLOUR = 20  # of 255; above the noise of a dark sensor and of JPEG
_OUTSIDE, _INSIDE = 1.1, 0.88  # radii; lenses differ in how far their disc reaches
_FAR_FROM_HORIZON = 0.5  # radii; nearer rows have hardly any ground beside the discs
_PLAIN_GROUND, _PLAIN_DISCS = 0.95, 0.5  # the least and the most share in the ground's colour


def is_double_fisheye(image: Image.Image) -> bool:
    small = image.convert("RGB").resize((2 * _SIDE, _SIDE), Image.Resampling.BOX)
    pixels = np.asarray(small, dtype=np.float64)  # (side, 2 side, 3)
    across = (np.arange(_SIDE) + 0.5) / _SIDE * 2 - 1
    x, y = np.meshgrid(np.tile(across, 2), across)
    radius = np.hypot(x, y)
    ground = radius > _OUTSIDE
    discs = (radius < _INSIDE) & (np.abs(y) > _FAR_FROM_HORIZON)
    plain = np.abs(pixels - np.median(pixels[ground], axis=0)).max(axis=2) < _SAME_COLOUR
    return bool(plain[ground].mean() > _PLAIN_GROUND and plain[discs].mean() < _PLAIN_DISCS)
