"""The search for the smallest cover, within a share of the time limit.

The main search runs on one thread, and a second improves the incumbent meanwhile. Invariant: the
second's solutions are used only if the main search does not end, so a run that ends repeats.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ...model import Ints
from ..control import Clock, Incumbent, SharedIncumbent
from ..cover import Cover
from ..rules.connectivity import Connectivity
from ..rules.link_refinement import LinkRefiner
from ..supervisor import Supervisor
from .column_generation import Refiner
from .linked_search import LinkedSearch
from .main_search import MainSearch
from .neighbourhood_search import neighbourhood_pass

_NEIGHBOURHOODS = (40, 16, 24, 10, 32, 14)
_HEAD_START = 1.5  # seconds in which a small plan has the processor to itself


def fewest(
    cover: Cover,
    start: Ints,
    supervisor: Supervisor,
    refiner: Refiner | None = None,
    *,
    bound: int = 0,
    share: float = 1.0,
    prove: bool = True,
    budget: int | None = None,
    link_refiner: LinkRefiner | None = None,
) -> Incumbent:
    """The best incumbent reached in a share of the time, from a feasible solution and a bound.

    A `budget` changes nothing as long as it might not bind: the search has all the time once its
    incumbent fits, and gives up the proof once the bound shows that none does.
    """
    bound = max(bound, min(len(start), supervisor.least_cameras))
    working = cover.copy()
    shared = SharedIncumbent(Incumbent(cover.candidates, start, bound, working))
    if len(start) <= bound:
        supervisor.show(len(start), bound)
        return shared.best
    effort = supervisor.seconds * (share if budget is None else 1)
    limits = effort, math.inf if budget is None else budget
    search: MainSearch
    second: Callable[[Clock], None] | None = None
    if Connectivity.of(cover) is not None and not cover.is_degenerate:
        # Swaps hold the interpreter's lock, so a second thread would only slow them.
        search = LinkedSearch(working, shared, *limits, link_refiner)
    else:
        search = MainSearch(working, shared, *limits, refiner)
        second = partial(_keep_improving, cover.copy(), shared)
    result = supervisor.run(
        lambda clock: search.run(clock, prove),
        second,
        lambda: (len(shared.best.chosen), shared.best.bound),
        share,
        None if budget is None else lambda: len(shared.best.chosen) <= budget,
    )
    if result is None and refiner is not None and not search.is_refined:
        shared.raise_bound(refiner.safe_bound(cover))
    best = result or shared.best
    found = replace((best.cover or working).copy(), candidates=best.candidates)
    return replace(best, cover=found, duals=search.duals)


def _keep_improving(cover: Cover, shared: SharedIncumbent, clock: Clock) -> None:
    """Large-neighbourhood search with changing sizes, drifting between equal solutions."""
    clock.pause(_HEAD_START)
    chosen = shared.best.chosen
    for seed, size in enumerate(itertools.cycle(_NEIGHBOURHOODS), 1):
        best = shared.best
        if len(best.chosen) < len(chosen):
            chosen = best.chosen
        cover.candidates = best.candidates
        for found in neighbourhood_pass(cover, chosen, size, clock, seed):
            chosen = found
            shared.offer(chosen)
            if len(shared.best.chosen) < len(chosen):
                break
        if len(chosen) <= shared.best.bound:
            clock.pause(_HEAD_START)
        clock.check()
