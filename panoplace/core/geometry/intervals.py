"""Sets of wall ticks, as half-open intervals [lo, hi) in an array (n, 2).

A tick is about a millimetre of wall (see `walls`), so set algebra is exact: sorting and binary
search on integers, with no tolerance.

Invariant: a set is sorted and its intervals do not overlap. They may touch, except in the result of
`union`. Arguments `lo` and `hi` (n,) are loose intervals, in any order.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..arrays import offsets, owners, ranges
from ..model import Bools, Ints

NOTHING: Ints = np.empty((0, 2), dtype=np.int64)
_FAR = 2**40


def union(lo: NDArray[Any], hi: NDArray[Any]) -> Ints:
    """The ticks in any of the intervals, which may overlap and come in any order."""
    real = hi > lo
    # Starts and stops sort separately: there is a hole wherever a start passes the stop before.
    lo, hi = np.sort(lo[real]), np.sort(hi[real])
    if not len(lo):
        return NOTHING
    hole = np.flatnonzero(lo[1:] > hi[:-1])
    merged = np.empty((len(hole) + 1, 2), dtype=np.int64)
    merged[0, 0], merged[-1, 1] = lo[0], hi[-1]
    merged[1:, 0], merged[:-1, 1] = lo[hole + 1], hi[hole]
    return merged


def join(*sets: Ints) -> Ints:
    """The union of sets."""
    return union(*np.concatenate(sets).T)


def clip(lo: NDArray[Any], hi: NDArray[Any], to: Ints) -> tuple[Ints, Ints, Ints]:
    """The parts of the intervals that lie in a set: (which interval, lo, hi)."""
    first = np.searchsorted(to[:, 1], lo, side="right")
    count = np.maximum(np.searchsorted(to[:, 0], hi) - first, 0)
    mine, theirs = owners(count), ranges(first, count)
    return mine, np.maximum(lo[mine], to[theirs, 0]), np.minimum(hi[mine], to[theirs, 1])


def intersect(a: Ints, b: Ints) -> Ints:
    _, lo, hi = clip(a[:, 0], a[:, 1], b)
    return np.stack([lo, hi], axis=1)[hi > lo]


def subtract(a: Ints, b: Ints) -> Ints:
    complement = np.concatenate([[-_FAR], b.ravel(), [_FAR]]).reshape(-1, 2)
    return intersect(a, complement)


def size(a: Ints) -> int:
    """How many ticks a set holds."""
    return int((a[:, 1] - a[:, 0]).sum())


def overlap(lo: NDArray[Any], hi: NDArray[Any], a: Ints) -> NDArray[Any]:
    """How many ticks of a set each interval holds."""
    if not len(a):
        return np.zeros(len(hi))
    # The count of the set's ticks below a place is piecewise linear between the set's ends.
    below = np.repeat(offsets(a[:, 1] - a[:, 0]), 2)[1:-1]
    return np.interp(hi, a.ravel(), below) - np.interp(lo, a.ravel(), below)


def holds(a: Ints, ticks: NDArray[Any]) -> Bools:
    """Whether a set holds each of the ticks (n,)."""
    # Inside an interval, an odd number of ends lies at or below the tick.
    return np.searchsorted(a.ravel(), ticks, side="right") % 2 == 1


def middles(a: Ints) -> Ints:
    """The middle tick of each interval."""
    return (a[:, 0] + a[:, 1]) // 2


def cut(a: Ints, longest: float) -> Ints:
    """Each interval as equal pieces of at most so many ticks. The pieces touch."""
    length = a[:, 1] - a[:, 0]
    count = np.ceil(length / max(longest, 1)).astype(np.int64)
    which, nth = owners(count), ranges(np.zeros_like(count), count)
    ends = np.stack([nth, nth + 1], axis=1) * length[which, None] // count[which, None]
    return a[which, :1] + ends
