"""Improve a choice by solving a few neighbouring cameras again while the others stay."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import norms
from ...geometry import intervals
from ...model import Floats, Ints
from ..board import Clock, whole
from ..cover import Cover
from .dive import dive
from .greedy import complete, prune
from .relaxation import Relaxation
from .row_weighting import jostled

_MARGIN = 4.0  # metres round a window in which cameras may stand only to meet a rule
_MOST_STEPS = 25
_MOVES = 100  # a camera, in a search by weights


def reworked(
    cover: Cover, chosen: Ints, centre: Floats, size: int, clock: Clock, seed: int = 0
) -> Ints:
    """A complete choice, no larger, with the cameras nearest to `centre` placed anew."""
    points = cover.candidates.points
    order = np.argsort(norms(points[chosen] - centre), kind="stable")
    free, kept = chosen[order[:size]], chosen[order[size:]]
    left = intervals.subtract(cover.target, cover.candidates.spans.take(kept).seen())
    useful = cover.candidates.spans.gain(left) > 0
    if cover.rules or cover.listed:
        useful |= norms(points - centre) <= norms(points[free] - centre).max() + _MARGIN
    useful[kept], useful[free] = False, True
    columns = np.flatnonzero(useful)
    rest = cover.around(kept, columns)
    if not rest.rows:
        return prune(cover, chosen)
    start = np.searchsorted(columns, free)
    if cover.is_spread_out:
        placed = jostled(rest, start, _MOVES * len(free), clock, seed)
    else:
        relaxation = Relaxation(rest, start, clock)
        all(relaxation.step() for _ in range(_MOST_STEPS))
        placed = start if whole(relaxation.value) > len(free) else dive(relaxation)
    if np.array_equal(placed, start):
        return chosen
    found = complete(cover, np.concatenate([kept, columns[placed]]))
    return found if len(found) <= len(chosen) else chosen


def tour_of_windows(
    cover: Cover, chosen: Ints, size: int, clock: Clock, seed: int = 0
) -> Iterator[Ints]:
    """The choice after each of enough windows to reach every camera once."""
    points = cover.candidates.points
    pending = points[np.random.default_rng(seed).permutation(chosen)]
    while len(pending):
        centre = pending[0]
        pending = np.delete(pending, np.argsort(norms(pending - centre))[: size // 2 + 1], axis=0)
        chosen = reworked(cover, chosen, centre, size, clock, seed)
        yield chosen
