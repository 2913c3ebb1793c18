"""What the threads of a search share: the clock, the best choice so far and the bound."""

from __future__ import annotations

import math
import threading
import time
from dataclasses import dataclass, replace

from ..model import Ints
from ..visibility.reach import Candidates


class Stopped(Exception):
    """Time is up, or the search has nothing left to find."""


class SolverError(Exception):
    """The solver gave up on a programme. The best plan so far stands, and the user is told."""


@dataclass(frozen=True)
class Clock:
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
class Standing:
    """A complete choice, and a bound that no later step undercuts."""

    candidates: Candidates
    chosen: Ints
    bound: int = 0


class Board:
    """The best standing that any thread has reached."""

    def __init__(self, standing: Standing) -> None:
        self.standing, self._lock = standing, threading.Lock()

    def offer(self, chosen: Ints) -> None:
        """Take a complete choice if it is smaller."""
        with self._lock:
            if len(chosen) < len(self.standing.chosen):
                self.standing = replace(self.standing, chosen=chosen)

    def raise_bound(self, bound: float) -> None:
        with self._lock:
            self.standing = replace(self.standing, bound=max(self.standing.bound, whole(bound)))

    def widen(self, candidates: Candidates) -> None:
        """More candidates, after the old ones."""
        with self._lock:
            self.standing = replace(self.standing, candidates=candidates)


def whole(bound: float) -> int:
    """The fewest cameras that a fractional bound allows, forgiving the solver's rounding."""
    return math.ceil(max(bound, 0) - 1e-4)
