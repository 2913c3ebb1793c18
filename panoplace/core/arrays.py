"""Small numpy idioms that several modules share.

Ragged data is kept flat, with a count (groups,) for each group: `ranges`, `owners` and `offsets`
index it without a Python loop. Their results have 64 bits on every platform.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from .model import Bools, Floats, Ints


def ranges(first: NDArray[Any], count: NDArray[Any]) -> Ints:
    """first[0], first[0] + 1, ... (count[0] numbers), then the same for each later pair."""
    ends = np.cumsum(count, dtype=np.int64)
    return np.repeat(first - ends + count, count) + np.arange(ends[-1] if len(ends) else 0)


def owners(count: NDArray[Any]) -> Ints:
    """For each number that `ranges` gives, the pair it came from."""
    return np.repeat(np.arange(len(count), dtype=np.int64), count)


def offsets(count: NDArray[Any]) -> Ints:
    """Where each group starts when laid end to end, and where the last one stops."""
    return np.concatenate([[0], np.cumsum(count, dtype=np.int64)])


def run_starts(values: NDArray[Any]) -> Bools:
    """True where a value differs from the one before."""
    starts = np.ones(len(values), dtype=bool)
    starts[1:] = values[1:] != values[:-1]
    return starts


def best_of_each(group: Ints, score: NDArray[Any]) -> Ints:
    """The index of the highest score in each group, the earliest on a tie."""
    order = np.argsort(group, kind="stable")
    if not len(order):
        return order
    starts, score = run_starts(group[order]), score[order]
    run = np.cumsum(starts) - 1
    highest = np.maximum.reduceat(score, np.flatnonzero(starts))
    tops = np.flatnonzero(score == highest[run])
    return order[tops[run_starts(run[tops])]]


def best_in_squares(points: Floats, score: NDArray[Any], side: float) -> Ints:
    """The index of the highest score among points (n, 2) in each grid square of `side` metres."""
    x, y = np.floor(points / side).astype(np.int64).T
    square = (x << 28) + y  # one number a square; no site has 2**28 rows of them
    return best_of_each(square, score)


def leaders(points: Floats, apart: float) -> Bools:
    """Which points (n, 2) have no earlier point within `apart` metres."""
    leads = np.empty(len(points), dtype=bool)
    for index, point in enumerate(points):
        leads[index] = (norms(points[:index] - point) > apart).all()
    return leads


def norms(vectors: Floats) -> Floats:
    """The lengths of vectors (..., 2)."""
    return np.hypot(vectors[..., 0], vectors[..., 1])


def left_normal(vectors: Floats) -> Floats:
    """Vectors (..., 2) turned a quarter turn counter-clockwise, at their own length."""
    return np.stack([-vectors[..., 1], vectors[..., 0]], axis=-1)
