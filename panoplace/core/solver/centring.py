"""Among equally small choices, the one a photographer would take."""

from __future__ import annotations

import numpy as np

from ..arrays import norms
from ..geometry import intervals
from ..model import Floats, Ints
from ..tolerances import TICK
from ..visibility.site import Site
from .board import Clock
from .cover import Cover
from .tally import Tally

_PASSES = 3
_TRIES = 6  # spots a camera and pass, where a rule may refuse them
_VIEW_WORTH = 0.3  # of elbow room: doubling the wall in view is worth a quarter more room
_SAMPLE = 120  # spots whose elbow room is measured at a time


def settled(site: Site, cover: Cover, chosen: Ints, clock: Clock) -> Ints:
    """Move each camera to the most comfortable candidate that does its job."""
    chosen = chosen.copy()
    spans = cover.candidates.spans
    tally, comfort = Tally(spans, chosen, cover.target), _Comfort(site, cover)
    restless = np.ones(len(chosen), dtype=bool)
    for _ in range(_PASSES):
        moved_from = []
        for i in np.flatnonzero(restless).tolist():
            if clock.is_over():
                return chosen
            camera = int(chosen[i])
            better = _better(cover, chosen, i, _able(cover, tally.alone(camera)), comfort)
            if better is not None:
                tally.remove(camera)
                tally.add(better)
                chosen[i] = better
                moved_from.append(better)
        news = spans.take(np.array(moved_from, dtype=np.int64)).seen()
        restless = spans.take(chosen).gain(news) > 0
    return chosen


def _able(cover: Cover, duty: Ints) -> Ints:
    """The candidates that see all of these ticks."""
    spans = cover.candidates.spans
    if not len(duty):
        return np.arange(len(spans))
    lo, hi = duty[np.argmax(duty[:, 1] - duty[:, 0])].tolist()
    able = spans.owner[np.flatnonzero((spans.lo <= lo) & (spans.hi >= hi))]
    return able[spans.take(able).gain(duty) > intervals.size(duty) - 0.5]


def _better(cover: Cover, chosen: Ints, i: int, able: Ints, comfort: _Comfort) -> int | None:
    others = np.delete(chosen, i)
    able = np.setdiff1d(able, others, assume_unique=True)
    for rule in cover.rules:
        able = able[np.broadcast_to(rule.stand_ins(others), len(cover.candidates))[able]]
    for _ in range(_TRIES):
        if cover.listed:
            short = np.flatnonzero((cover.depth(others) == 0) & (cover.witness < 0))
            able = able[cover.load(short, np.ones(len(short)))[able] > len(short) - 0.5]
        best = comfort.best(able, int(chosen[i]))
        if best is None or not cover.rules or cover.is_met_by(np.append(others, best)):
            return best
        able = able[able != best]
    return None


class _Comfort:
    """Room all round, which also keeps a camera out of doorways, and much wall in view."""

    def __init__(self, site: Site, cover: Cover) -> None:
        self._site, self._points = site, cover.candidates.points
        spans = cover.candidates.spans
        self._view = _VIEW_WORTH * np.log1p(spans.total(spans.hi - spans.lo) * TICK)
        self._room = np.full(len(self._points), np.nan)

    def best(self, able: Ints, now: int) -> int | None:
        """A clearly more comfortable candidate than the present one, looking coarse then fine."""
        if not len(able):
            return None
        coarse = able[:: 1 + len(able) // _SAMPLE]
        best = int(coarse[self._of(coarse).argmax()])
        if len(coarse) < len(able):
            near = able[np.argsort(norms(self._points[able] - self._points[best]))[:_SAMPLE]]
            best = int(near[self._of(near).argmax()])
        new, old = self._of(np.array([best, now]))
        return best if new > old + 1e-3 else None

    def _of(self, spots: Ints) -> Floats:
        unknown = spots[np.isnan(self._room[spots])]
        self._room[unknown] = np.log(self._site.wall_distance(self._points[unknown]) + TICK)
        return self._room[spots] + self._view[spots]
