"""Directions and the pixels of an equirectangular picture.

Row 0 is the zenith. The middle column faces +Y, and bearings grow clockwise, towards +X.
"""

from __future__ import annotations

import math

import numpy as np
from PIL import Image

from ...core.model import Floats


def directions(width: int) -> Floats:
    """Unit vectors through the pixels' centres, shape (width / 2, width, 3)."""
    bearing = ((np.arange(width) + 0.5) / width - 0.5) * 2 * np.pi
    pitch = (0.5 - (np.arange(width // 2)[:, None] + 0.5) / (width // 2)) * np.pi
    parts = np.cos(pitch) * np.sin(bearing), np.cos(pitch) * np.cos(bearing), np.sin(pitch)
    return np.stack(np.broadcast_arrays(*parts), axis=-1)


def sample(pixels: np.ndarray, rays: Floats, heading: float = 0.0) -> Floats:
    """Bilinear values, shape (..., channels), along `rays` of any length, shape (..., 3).

    `pixels` has shape (height, width, channels); its middle column faces `heading`, in degrees.
    """
    height, width = pixels.shape[:2]
    x, y, z = np.moveaxis(rays, -1, 0)
    column = (np.arctan2(x, y) / (2 * np.pi) - heading / 360 + 0.5) * width - 0.5
    row = (0.5 - np.arctan2(z, np.hypot(x, y)) / np.pi) * height - 0.5
    row = np.clip(row, 0, height - 1)
    left, top = np.floor(column).astype(np.int64), row.astype(np.int64)
    across, down = (column - left)[..., None], (row - top)[..., None]
    left, right = left % width, (left + 1) % width
    bottom = np.minimum(top + 1, height - 1)
    upper = pixels[top, left] * (1 - across) + pixels[top, right] * across
    lower = pixels[bottom, left] * (1 - across) + pixels[bottom, right] * across
    return upper * (1 - down) + lower * down


def view_of(
    image: Image.Image, bearing: float, size: tuple[int, int], fov: float = 90, pitch: float = -8
) -> Image.Image:
    """A perspective view. Degrees: `bearing` from the picture's centre, `fov` across the width."""
    width, height = size
    focal = width / 2 / math.tan(math.radians(fov) / 2)
    right, up = np.meshgrid(
        np.arange(width) + 0.5 - width / 2, height / 2 - np.arange(height) - 0.5
    )
    cos, sin = math.cos(math.radians(pitch)), math.sin(math.radians(pitch))
    rays = np.stack([right, focal * cos - up * sin, focal * sin + up * cos], axis=-1)
    colours = sample(np.asarray(image.convert("RGB")), rays, -bearing)
    return Image.fromarray(colours.round().astype(np.uint8))
