"""Large-neighbourhood search: solve a few neighbouring cameras again while the others stay.

The subproblem is a cover like any other. It is solved by a dive, or by row weighting where its
relaxation is degenerate. Invariant: a result is feasible and no larger than what was given. Equal
sizes are accepted, so that repeated passes drift and open new gains.
"""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from ...arrays import norms
from ...geometry import intervals
from ...model import Floats, Ints
from ..control import Clock, rounded_up
from ..cover import Cover
from .dive import dive
from .greedy import complete, prune
from .relaxation import Relaxation
from .row_weighting import weighted_search

_MARGIN = 4.0  # metres round a neighbourhood in which cameras may stand only to meet a rule
_MOST_STEPS = 25  # of a subproblem's relaxation
_MOVES = 100  # a camera, in row weighting


def reoptimised(
    cover: Cover, chosen: Ints, centre: Floats, size: int, clock: Clock, seed: int = 0
) -> Ints:
    """The solution with the `size` cameras nearest to the (2,) `centre` placed anew."""
    points, spans = cover.candidates.points, cover.candidates.spans
    order = np.argsort(norms(points[chosen] - centre), kind="stable")
    free, kept = chosen[order[:size]], chosen[order[size:]]
    is_useful = spans.gain(intervals.subtract(cover.target, spans.take(kept).seen())) > 0
    if cover.rules or cover.explicit:
        is_useful |= norms(points - centre) <= norms(points[free] - centre).max() + _MARGIN
    is_useful[kept], is_useful[free] = False, True
    columns = np.flatnonzero(is_useful)
    rest = cover.restricted(kept, columns)
    if not rest.rows:
        return prune(cover, chosen)
    start = np.searchsorted(columns, free)
    if cover.is_degenerate:
        placed = weighted_search(rest, start, _MOVES * len(free), clock, seed)
    else:
        relaxation = Relaxation(rest, start, clock)
        relaxation.solve(_MOST_STEPS)
        placed = start if rounded_up(relaxation.value) > len(free) else dive(relaxation)
    if np.array_equal(placed, start):
        return chosen
    found = complete(cover, np.concatenate([kept, columns[placed]]))
    return found if len(found) <= len(chosen) else chosen


def neighbourhood_pass(
    cover: Cover, chosen: Ints, size: int, clock: Clock, seed: int = 0
) -> Iterator[Ints]:
    """The solution after each of enough neighbourhoods to reach every camera once."""
    pending = cover.candidates.points[np.random.default_rng(seed).permutation(chosen)]
    while len(pending):
        centre = pending[0]
        inner_half = np.argsort(norms(pending - centre))[: size // 2 + 1]
        pending = np.delete(pending, inner_half, axis=0)
        chosen = reoptimised(cover, chosen, centre, size, clock, seed)
        yield chosen
