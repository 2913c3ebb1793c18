"""Keeps the time limit, the stop button and the progress reports out of the search itself.

A solver can run long past its own limit, so searches run on worker threads while the caller's
thread watches the clock. Invariant: the caller never waits for a search that is late; it goes on
with the shared incumbent.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from ..model import Progress, Remark
from .control import Clock, SolverError, Stopped

Result = TypeVar("Result")

_POLL = 0.1  # seconds between looks at the clock and the figures
_GRACE = 0.5  # seconds for finishing touches after a stop
_FINISHING = 0.003  # seconds a camera that are kept back for centring it and for the route
_HURRIED = "The time limit cut a step short. A longer limit may give a better plan."
_FAILED = (
    "The solver failed ({}), so a step was left out and a better plan may exist. "
    "Try another grid spacing."
)


class Supervisor:
    """Lives on the caller's thread, which never waits on a solver."""

    def __init__(
        self,
        seconds: float,
        on_progress: Callable[[Progress], None] | None = None,
        stop: threading.Event | None = None,
        spent: float = 0.0,
    ) -> None:
        self.seconds, self._on_progress = seconds, on_progress
        self._began = time.monotonic() - spent
        self.clock = Clock(self._began + seconds, () if stop is None else (stop,))
        self.first_plan: float | None = None
        self.stage = ""
        self.searching = 1.0  # the share of the time limit that the searches have
        self.cut_short = False  # whether a search ran out of its share before the limit
        self.shown_cameras: int | None = None  # to show while a search's count is no plan's
        self.shown_bound: int | None = None  # to show while its bound is not the plan's
        self.least_cameras = 1  # that any plan has: the locked ones
        self.budget: int | None = None
        self._failure: str | None = None
        self._figures: tuple[int | None, int] = (None, 0)

    def elapsed(self) -> float:
        return time.monotonic() - self._began

    def announce(self, stage: str) -> None:
        self.stage = stage
        self._report()

    def show(self, cameras: int, bound: int) -> None:
        """Report a search's count and bound, as far as they are the plan's."""
        cameras = self.shown_cameras or cameras
        if self.shown_bound is not None:
            bound = self.shown_bound
        if self.budget is not None and cameras > self.budget:
            cameras, bound = self.budget, 0  # the plan will see less, which may take fewer
        figures = (cameras, min(max(bound, self.least_cameras), cameras))
        if self.first_plan is None:
            self.first_plan = self.elapsed()
        if figures != self._figures:
            self._figures = figures
            self._report()

    def run(
        self,
        main: Callable[[Clock], Result],
        second: Callable[[Clock], None] | None,
        figures: Callable[[], tuple[int, int]],
        share: float = 1.0,
        is_last: Callable[[], bool] | None = None,
    ) -> Result | None:
        """The result of `main`, or None if it stopped or failed. `second` runs as long as it does.

        It has a `share` of the searches' time, or all of it while `is_last` says that no search
        will follow.
        """
        self.show(*figures())
        ended = threading.Event()
        finishing = min(_FINISHING * (self._figures[0] or 0), self.seconds / 10)

        def clock_for(share: float) -> Clock:
            seconds = min(share * self.searching * self.seconds, self.seconds - finishing)
            return Clock(self._began + seconds, (*self.clock.halts, ended))

        def present_share() -> float:
            return 1.0 if is_last is not None and is_last() else share

        if clock_for(present_share()).is_over():
            return None
        clock = clock_for(share if is_last is None else 1.0)
        result = _started(main, clock)
        other = _started(second, clock) if second is not None else None
        try:
            while not result.done() and not clock_for(present_share()).is_over():
                wait([result], min(_POLL, clock.left()))
                self.show(*figures())
        finally:
            ended.set()
        wait([result], 2 * _POLL)  # most steps end at once, and then share nothing with the next
        outcome = self._outcome(result)
        if other is not None:
            self._outcome(other, matters=outcome is None)
        self.cut_short |= outcome is None and present_share() * self.searching < 1
        return outcome

    def remarks(self, is_proven: bool) -> tuple[Remark, ...]:
        """Why another run might give a better plan."""
        if self._failure is not None:
            return (Remark(_FAILED.format(self._failure), warning=True),)
        return (Remark(_HURRIED),) if self.cut_short and not is_proven else ()

    def grace(self) -> Clock:
        """For finishing touches: the time that is left, but a moment even after a stop."""
        moment = time.monotonic() + _GRACE
        return Clock(moment if self.clock.is_over() else max(moment, self.clock.deadline))

    def _outcome(self, future: Future[Result | None], matters: bool = True) -> Result | None:
        """Notes a solver's failure, and passes on any other error."""
        try:
            return future.result() if future.done() else None
        except SolverError as error:
            if matters:
                self._failure = str(error)
            return None

    def _report(self) -> None:
        if self._on_progress is not None:
            self._on_progress(Progress(self.stage, self.elapsed(), *self._figures))


def _started(work: Callable[[Clock], Result], clock: Clock) -> Future[Result | None]:
    future: Future[Result | None] = Future()

    def run() -> None:
        try:
            future.set_result(work(clock))
        except Stopped:
            future.set_result(None)
        except Exception as error:
            future.set_exception(error)

    # Not a daemon: Python aborts if it shuts down under a thread that is inside HiGHS.
    threading.Thread(target=run, name="panoplace-search", daemon=False).start()
    return future
