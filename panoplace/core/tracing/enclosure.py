"""A quick estimate of what lines enclose, which wide openings and any unit leave undisturbed.

A point is enclosed if rays in at least seven of eight directions meet a line. A ray along a strip
meets one exactly if the strip's last line lies beyond the point, so no ray is cast.
"""

from __future__ import annotations

import numpy as np

from ..arrays import owners, ranges
from ..geometry import linework as lw
from ..model import Bools, Floats

STRIPS = 128  # across the lines' extent
LEAST_HITS = 7


def encloses(segments: Floats, points: Floats) -> Bools:
    """Whether the (n, 2, 2) segments enclose each of the (m, 2) points."""
    if not len(segments) or not (extent := np.ptp(segments.reshape(-1, 2), axis=0).max()):
        return np.zeros(len(points), dtype=bool)
    origin = segments[0, 0]
    dots = dotted((segments - origin) * STRIPS / extent, 0.7)
    points = (points - origin) * STRIPS / extent
    hits = np.zeros(len(points), dtype=np.int64)
    for angle in np.radians([0, 45, 90, 135]):
        along = np.array([np.cos(angle), np.sin(angle)])
        across = np.array([-along[1], along[0]])
        strip, own = (
            np.clip(np.floor(spots @ across) + 2 * STRIPS, 0, 4 * STRIPS).astype(np.int64)
            for spots in (dots, points)
        )
        first, last = np.full(4 * STRIPS + 1, np.inf), np.full(4 * STRIPS + 1, -np.inf)
        np.minimum.at(first, strip, dots @ along)
        np.maximum.at(last, strip, dots @ along)
        hits += first[own] < points @ along
        hits += last[own] > points @ along
    return hits >= LEAST_HITS


def enclosed_spots(segments: Floats, across: int = 64) -> tuple[Floats, float]:
    """The enclosed points of a grid over the segments, and the area that each stands for."""
    if not len(segments):
        return np.empty((0, 2)), 0.0
    low, high = segments.min(axis=(0, 1)), segments.max(axis=(0, 1))
    axes = low + (np.arange(across)[:, None] + 0.5) * (high - low) / across
    spots = np.stack(np.meshgrid(*axes.T), axis=-1).reshape(-1, 2)
    return spots[encloses(segments, spots)], float(np.prod((high - low) / across))


def enclosed_area(segments: Floats) -> float:
    spots, each = enclosed_spots(segments)
    return len(spots) * each


def dotted(segments: Floats, step: float) -> Floats:
    """Points along the segments, at most `step` apart."""
    count = np.ceil(lw.lengths_of(segments) / step).astype(np.int64) + 1
    index = owners(count)
    share = ranges(np.zeros_like(count), count) / np.maximum(count[index] - 1, 1)
    return segments[index, 0] + share[:, None] * (segments[index, 1] - segments[index, 0])
