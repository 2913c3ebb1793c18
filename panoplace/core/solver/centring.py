"""Among equally small solutions, the one a photographer would take.

Method: local search. Each camera in turn moves to the candidate with the best score of those that
can replace it. Invariant: the solution stays feasible and keeps its size, so time may end at any
move.
"""

from __future__ import annotations

import numpy as np

from ..arrays import norms
from ..geometry import intervals
from ..model import Floats, Ints
from ..tolerances import TICK
from ..visibility.site import Site
from .control import Clock
from .cover import Cover
from .tally import Tally

_PASSES = 3
_TRIES = 6  # candidates a camera and pass, where a rule may refuse them
_VIEW_WEIGHT = 0.3  # doubling the wall in view is worth a quarter more distance to the walls
_SAMPLE = 120  # candidates whose distance to the walls is measured at a time
_LEAST_GAIN = 1e-3  # of the score, so that cameras do not move back and forth


def centred(site: Site, cover: Cover, chosen: Ints, clock: Clock) -> Ints:
    """Move each camera to the best scoring candidate that does its job."""
    chosen = chosen.copy()
    spans = cover.candidates.spans
    tally, scores = Tally(spans, chosen, cover.target), _Scores(site, cover)
    may_move = np.ones(len(chosen), dtype=bool)
    for _ in range(_PASSES):
        moved = []
        for i in np.flatnonzero(may_move).tolist():
            if clock.is_over():
                return chosen
            camera = int(chosen[i])
            better = _better(cover, chosen, i, _seeing_all(cover, tally.alone(camera)), scores)
            if better is not None:
                tally.remove(camera)
                tally.add(better)
                chosen[i] = better
                moved.append(better)
        # Only a camera that shares wall with a moved one can have been freed.
        seen_by_moved = spans.take(np.array(moved, dtype=np.int64)).seen()
        may_move = spans.take(chosen).gain(seen_by_moved) > 0
    return chosen


def _seeing_all(cover: Cover, ticks: Ints) -> Ints:
    """The candidates that see all of these (n, 2) ticks."""
    spans = cover.candidates.spans
    if not len(ticks):
        return np.arange(len(spans))
    lo, hi = ticks[np.argmax(ticks[:, 1] - ticks[:, 0])].tolist()
    able = spans.owner[np.flatnonzero((spans.lo <= lo) & (spans.hi >= hi))]
    return able[spans.take(able).gain(ticks) > intervals.size(ticks) - 0.5]


def _better(cover: Cover, chosen: Ints, i: int, able: Ints, scores: _Scores) -> int | None:
    """One of `able` that scores better than camera i and meets the rules in its place."""
    others = np.delete(chosen, i)
    able = np.setdiff1d(able, others, assume_unique=True)
    for rule in cover.rules:
        able = able[np.broadcast_to(rule.replacements(others), len(cover.candidates))[able]]
    for _ in range(_TRIES):
        if cover.explicit:  # a refused try may have added rows
            unmet = np.flatnonzero((cover.row_sums(others) == 0) & (cover.witness < 0))
            able = able[cover.column_sums(unmet, np.ones(len(unmet)))[able] > len(unmet) - 0.5]
        best = scores.best(able, int(chosen[i]))
        if best is None or not cover.rules or cover.is_feasible(np.append(others, best)):
            return best
        able = able[able != best]
    return None


class _Scores:
    """log(distance to the walls), which keeps a camera out of doorways, plus log(wall in view)."""

    def __init__(self, site: Site, cover: Cover) -> None:
        self._site, self._points = site, cover.candidates.points
        spans = cover.candidates.spans
        self._view = _VIEW_WEIGHT * np.log1p(spans.total(spans.hi - spans.lo) * TICK)
        self._distance = np.full(len(self._points), np.nan)  # worked out when first needed

    def best(self, able: Ints, now: int) -> int | None:
        """A clearly better candidate than the present one, looking coarse and then fine."""
        if not len(able):
            return None
        coarse = able[:: 1 + len(able) // _SAMPLE]
        best = int(coarse[self._of(coarse).argmax()])
        if len(coarse) < len(able):
            near = able[np.argsort(norms(self._points[able] - self._points[best]))[:_SAMPLE]]
            best = int(near[self._of(near).argmax()])
        new, old = self._of(np.array([best, now]))
        return best if new > old + _LEAST_GAIN else None

    def _of(self, candidates: Ints) -> Floats:
        unknown = candidates[np.isnan(self._distance[candidates])]
        self._distance[unknown] = np.log(self._site.wall_distance(self._points[unknown]) + TICK)
        return self._distance[candidates] + self._view[candidates]
