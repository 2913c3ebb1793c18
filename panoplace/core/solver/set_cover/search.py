"""The search for the fewest candidates, step by step.

The main line never looks at the time or at another thread, so whenever it ends by itself it
ends the same way. A second thread reworks the best choice meanwhile, in case it does not end.
"""

from __future__ import annotations

import itertools
import math

import numpy as np

from ...model import Floats, Ints
from ..backend import solve_integer
from ..board import Board, Clock, Standing, whole
from ..cover import SLACK, Cover
from ..supervisor import Supervisor
from .column_generation import Refiner
from .dive import dive
from .greedy import complete
from .neighbourhood_search import reworked, tour_of_windows
from .reduce import programme_of, undominated
from .relaxation import Relaxation

_REFINEMENTS = 8
_REFINING, _RELAXING = 0.2, 0.35  # of the time limit, counted in work
_WORTH_A_SAFE_BOUND = 0.2  # seconds of work in refining, after which the user waits for a bound
_WINDOW = 14  # cameras
_WINDOWS = (40, 16, 24, 10, 32, 14)
# Rows for links are slow to find, so there many small windows gain more than a few large ones.
_LINKED_WINDOWS = (6, 10, 8, 12, 7, 14, 9, 18)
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
) -> Standing:
    """The best standing reached in a share of the time, from a complete choice and a bound.

    A `budget` changes nothing as long as it might not bind: the search has all the time once its
    best choice fits, and gives up the proof once the bound shows that none does.
    """
    bound = max(bound, min(len(start), supervisor.least_cameras))
    board = Board(Standing(cover.candidates, start, bound))
    effort = supervisor.seconds * (share if budget is None else 1)
    line = _MainLine(cover.copy(), board, effort, math.inf if budget is None else budget)
    spare = cover.copy()
    if len(start) <= board.standing.bound:
        supervisor.show(len(start), board.standing.bound)
        return board.standing
    result = supervisor.run(
        lambda clock: line.run(clock, refiner, prove),
        lambda clock: _keep_reworking(spare, board, clock),
        lambda: (len(board.standing.chosen), board.standing.bound),
        share,
        None if budget is None else lambda: len(board.standing.chosen) <= budget,
    )
    if result is None and refiner is not None and not line.is_refined:
        board.raise_bound(refiner.safe_bound(cover))
    return result or board.standing


class _MainLine:
    def __init__(self, cover: Cover, board: Board, seconds: float, budget: float) -> None:
        self.cover, self.board, self.seconds, self.budget = cover, board, seconds, budget
        self.is_refined = False  # until then `bound` may fall, and the board does not get it
        self.best, self.bound = board.standing.chosen, board.standing.bound

    def run(self, clock: Clock, refiner: Refiner | None, prove: bool) -> Standing:
        self.is_refined = refiner is None
        if self.cover.is_spread_out:
            self._rework(clock, 3 * _WINDOW)
        if not self._is_proven():
            relaxation = Relaxation(self.cover, self.best, clock)
            self._relax(relaxation, refiner)
            load, value = relaxation.load, float(relaxation.price.sum())
            if not self._is_proven():
                self._offer(dive(relaxation))
            if len(self.best) > _WINDOW:
                self._rework(clock, _WINDOW)
            if prove:
                self._branch(load, value, clock)
        return Standing(self.cover.candidates, self.best, self.bound)

    def _relax(self, relaxation: Relaxation, refiner: Refiner | None) -> None:
        """Solve the relaxation, adding candidates off the grid once its prices are near right."""
        refinements, since, moving = 0, 0, True
        while moving and relaxation.work <= _RELAXING * self.seconds:
            moving = relaxation.step()
            bound, since = relaxation.bound(), since + 1
            self._raise(bound)
            if refiner is None:
                moving &= not self._is_proven()
            elif not moving or (since >= 3 and bound > 0.97 * relaxation.value):
                since = 0
                if refinements < _REFINEMENTS and relaxation.work < _REFINING * self.seconds:
                    refined = self._refine(relaxation, refiner)
                    refinements, moving = refinements + refined, moving or refined
                else:
                    self.is_refined = True
            if refiner and not self.is_refined and relaxation.work > _WORTH_A_SAFE_BOUND:
                self.board.raise_bound(refiner.safe_bound(self.cover))
        self.is_refined = True
        self._raise(self.bound)

    def _refine(self, relaxation: Relaxation, refiner: Refiner) -> bool:
        found = refiner.paying(relaxation)
        if found is not None:
            self.cover.candidates += found
            self.board.widen(self.cover.candidates)
            relaxation.reprice()
            # The old bound knew nothing of these candidates; the board's holds for any.
            self.bound = max(whole(relaxation.bound()), self.board.standing.bound)
            relaxation.admit_columns()
        return found is not None

    def _rework(self, clock: Clock, size: int) -> None:
        if not self._is_proven():
            for chosen in tour_of_windows(self.cover, self.best, size, clock):
                self._offer(chosen)
                if self._is_proven():
                    return

    def _branch(self, load: Floats, value: float, clock: Clock) -> None:
        """Solve the integer programme on the rows so far, add the rows it missed, and repeat."""
        scale = max(1.0, float(load.max()))
        while not self._is_proven() and self.bound <= self.budget:
            # A candidate that costs more than the gap is in no smaller choice.
            room = len(self.best) - 1 - value / scale
            columns = np.flatnonzero(1 - load / scale <= room + 100 * SLACK)
            columns = undominated(self.cover, columns, clock)
            programme = programme_of(self.cover, columns)
            outcome = solve_integer(
                programme, clock, cutoff=len(self.best) - 0.5, on_bound=self._raise
            )
            self._raise(outcome.bound)
            rows = self.cover.rows
            if outcome.x is not None:
                self._repair(columns[outcome.x > 0.5], clock)
            clock.check()
            if outcome.x is None or (
                self.cover.rows == rows and len(self.best) > whole(outcome.x.sum())
            ):
                return

    def _repair(self, nearly: Ints, clock: Clock) -> None:
        self.cover.separate(nearly)
        chosen = complete(self.cover, nearly)
        self._offer(chosen)
        for patch in self.cover.candidates.points[np.setdiff1d(chosen, nearly)]:
            if len(chosen) > len(nearly) and len(chosen) > _WINDOW:
                chosen = reworked(self.cover, chosen, patch, _WINDOW, clock)
                self._offer(chosen)

    def _offer(self, chosen: Ints) -> None:
        if len(chosen) < len(self.best):
            self.best = chosen
            self.board.offer(chosen)

    def _raise(self, bound: float) -> None:
        self.bound = max(self.bound, whole(bound))
        if self.is_refined:
            self.board.raise_bound(self.bound)

    def _is_proven(self) -> bool:
        return len(self.best) <= self.bound


def _keep_reworking(cover: Cover, board: Board, clock: Clock) -> None:
    """Rework the best choice in windows of changing size, drifting between equal choices."""
    clock.pause(_HEAD_START)
    chosen = board.standing.chosen
    sizes = _LINKED_WINDOWS if cover.rules and not cover.is_spread_out else _WINDOWS
    for seed, size in enumerate(itertools.cycle(sizes), 1):
        standing = board.standing
        if len(standing.chosen) < len(chosen):
            chosen = standing.chosen
        cover.candidates = standing.candidates
        for chosen in tour_of_windows(cover, chosen, size, clock, seed):  # noqa: B020
            board.offer(chosen)
            if len(board.standing.chosen) < len(chosen):
                break
        if len(chosen) <= board.standing.bound:
            clock.pause(_HEAD_START)
        clock.check()
