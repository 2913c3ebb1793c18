"""What the threads of a search share: the clock, the incumbent and the lower bound.

Invariant: the shared incumbent is always feasible and only shrinks, and the shared bound only
rises.
"""

from __future__ import annotations

import math
import threading
import time
from dataclasses import dataclass, replace

import numpy as np

from ..model import Floats, Ints
from ..visibility.reach import Candidates
from ..visibility.spans import Spans
from .cover import NO_INDICES, Cover

_BOUND_TOLERANCE = 1e-4  # cameras: more than the LP's rounding adds up to


class Stopped(Exception):
    """Time is up, or the search has nothing left to find."""


class SolverError(Exception):
    """The solver gave up on a programme. The incumbent stands, and the user is told."""


@dataclass(frozen=True)
class Clock:
    """A deadline, and events that bring it forward to now."""

    deadline: float = math.inf  # on time.monotonic
    halts: tuple[threading.Event, ...] = ()

    def left(self) -> float:
        """Seconds to give a solver: a little past the deadline, so that it never ends early."""
        return min(max(self.deadline - time.monotonic(), 0) + 0.05, 1e6)

    def is_over(self) -> bool:
        return time.monotonic() >= self.deadline or any(halt.is_set() for halt in self.halts)

    def check(self) -> None:
        if self.is_over():
            raise Stopped

    def pause(self, seconds: float) -> None:
        until = time.monotonic() + seconds
        while time.monotonic() < until:
            self.check()
            time.sleep(0.05)


@dataclass(frozen=True)
class WallDuals:
    """Dual values of witnesses."""

    ticks: Ints  # (n,)
    values: Floats  # (n,)

    def sums(self, spans: Spans) -> Floats:
        """(cameras,): for each, the sum of the values of the witnesses that it sees."""
        order = np.argsort(self.ticks, kind="stable")
        ticks, below = self.ticks[order], np.concatenate([[0], np.cumsum(self.values[order])])
        in_span = below[np.searchsorted(ticks, spans.hi)] - below[np.searchsorted(ticks, spans.lo)]
        return spans.total(in_span)


NO_DUALS = WallDuals(NO_INDICES, np.empty(0))


@dataclass(frozen=True)
class Incumbent:
    """The best feasible solution so far, and a bound that no later step undercuts."""

    candidates: Candidates
    chosen: Ints  # (cameras,) indices into `candidates`
    bound: int = 0
    cover: Cover | None = None  # on those candidates, with the rows found so far
    # The relaxation's bound also holds for any new candidate whose sum of these is at most 1.
    duals: WallDuals = NO_DUALS


class SharedIncumbent:
    """The best incumbent that any thread has reached."""

    def __init__(self, best: Incumbent) -> None:
        self.best, self._lock = best, threading.Lock()

    def offer(self, chosen: Ints) -> None:
        """Take a feasible solution if it is smaller."""
        with self._lock:
            if len(chosen) < len(self.best.chosen):
                self.best = replace(self.best, chosen=chosen)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.best = replace(self.best, bound=max(self.best.bound, rounded_up(bound)))

    def widen(self, candidates: Candidates, cover: Cover | None = None) -> None:
        """More candidates, after the old ones, so that old indices stay right."""
        with self._lock:
            self.best = replace(self.best, candidates=candidates, cover=cover)


def rounded_up(bound: float) -> int:
    """The fewest cameras that a fractional bound allows, forgiving the solver's rounding."""
    return math.ceil(max(bound, 0) - _BOUND_TOLERANCE)
