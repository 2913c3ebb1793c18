"""The plan's set cover as one integer programme, stated in PuLP and solved there.

    minimise sum of x[j]  subject to  each row's sum >= 1,  x[j] in {0, 1}

The sampled method has a row for every wall sample, as in Syu and Peng. The exact method has the
witnesses that the search needed. Rows that a solution violates, such as cuts for links, are added
and the programme is solved again, until its optimum is the size of a feasible solution.

Invariant: only dominated rows and columns are left out, which keeps the optimum.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import and_

import numpy as np

from ..arrays import offsets, ranges
from ..model import Floats, IntegerModel, Ints, Remark
from ..visibility.site import Site
from .backend import Entries, Programme, pulp_problem
from .control import Clock, Incumbent, SharedIncumbent, SolverError
from .cover import Cover
from .named_solvers import solve_with
from .set_cover.greedy import complete
from .set_cover.reduce import maximal_sets, undominated
from .set_cover.relaxation import Relaxation
from .supervisor import Supervisor

_LP_STEPS = 60  # in which the relaxation finds the rows that matter
_BLOCK = 8_000_000  # entries of a matrix that are held densely at once


@dataclass(frozen=True)
class Statement:
    """An integer programme, and where the camera of each variable would stand."""

    programme: Programme
    points: Floats  # (columns, 2) in site coordinates

    def model(self, site: Site) -> IntegerModel:
        problem, variables = pulp_problem(self.programme)
        places = map(site.place, self.points)
        return IntegerModel(problem, {x.name: at for x, at in zip(variables, places, strict=True)})


class FinalProgramme:
    """The last step of a search. It keeps what it stated, and what the user should hear of it."""

    def __init__(self, solver: str | None, is_sampled: bool, is_wanted: bool, share: float) -> None:
        """It ends by a `share` of the time limit. If `is_wanted`, it is stated even after that."""
        self._share = share
        self._solver, self._is_sampled, self._is_wanted = solver, is_sampled, is_wanted
        self.statement: Statement | None = None
        self.remarks: tuple[Remark, ...] = ()

    def solved(self, cover: Cover, best: Incumbent, supervisor: Supervisor) -> Incumbent:
        """The incumbent, or the solver's own solution where that is feasible and no larger."""
        supervisor.announce("Solving the integer programme")
        supervisor.searching = self._share
        if self._is_sampled:
            # The target is the samples, and under rooms a few ticks that stand for rows.
            samples = ranges(cover.target[:, 0], np.diff(cover.target).ravel())
            cover.add_witnesses(np.setdiff1d(samples, cover.witness))
        shared, working = SharedIncumbent(best), cover.copy()

        def run(clock: Clock) -> Ints | str:
            try:
                return self._solve(working, shared, clock)
            except SolverError as error:
                return f"failed ({error})"

        outcome = supervisor.run(run, None, lambda: (len(shared.best.chosen), shared.best.bound))
        if self.statement is None and self._is_wanted:
            self._state(cover, Clock())
        self.remarks = self._remarks_on(outcome)
        if isinstance(outcome, np.ndarray):
            return Incumbent(best.candidates, outcome, len(outcome))
        return shared.best

    def _solve(self, cover: Cover, shared: SharedIncumbent, clock: Clock) -> Ints | str:
        """An optimal solution, or why there is none."""
        if cover.rules or not self._is_sampled:
            Relaxation(cover, shared.best.chosen, clock).solve(_LP_STEPS)
        while True:
            programme, columns = self._state(cover, clock)
            result = solve_with(self._solver, programme, clock)
            clock.check()
            if result.x is None:
                return "ran out of time"
            chosen = columns[result.x > 0.5]
            if not cover.row_sums(chosen).all() or result.bound > len(shared.best.chosen) + 0.5:
                raise SolverError("its answer is wrong")
            shared.raise_bound(result.bound)
            is_optimal = result.bound > len(chosen) - 0.5
            rows = cover.rows
            if is_optimal and not cover.separate(chosen) and cover.is_feasible(chosen):
                return chosen
            shared.offer(complete(cover, chosen))
            if not is_optimal:
                return "ran out of time"
            if len(shared.best.chosen) == len(chosen):
                return shared.best.chosen
            if cover.rows == rows:
                return "found no feasible solution"

    def _state(self, cover: Cover, clock: Clock) -> tuple[Programme, Ints]:
        programme, columns = presolved(cover, clock)
        self.statement = Statement(programme, cover.candidates.points[columns])
        return programme, columns

    def _remarks_on(self, outcome: Ints | str | None) -> tuple[Remark, ...]:
        solver = self._solver or "The solver"
        if not isinstance(outcome, np.ndarray):
            text = (
                f"{solver} {outcome or 'ran out of time'} on the integer programme, so the plan is "
                "the best that was known. Try a longer time limit or another solver."
            )
            return (Remark(text, warning=self._solver is not None),)
        if self._solver is None or self.statement is None:
            return ()
        programme = self.statement.programme
        size = f"{len(programme.row_lower)} rows by {len(programme.cost)} columns"
        return (Remark(f"{solver} solved the integer programme, {size}, to {len(outcome)}."),)


def presolved(cover: Cover, clock: Clock) -> tuple[Programme, Ints]:
    """The programme of the cover's rows so far, and the candidate of each of its columns.

    A column whose rows another column has too can go, and so can a row that holds all the columns
    of another. Each kind of step may allow more of the other.
    """
    columns = undominated(cover, np.arange(len(cover.candidates)), clock)
    rows = cover.rows
    row, column = cover.nonzeros(np.arange(rows), columns)
    while True:
        size = rows, len(columns)
        kept = _minimal_sets(row, column, rows, len(columns), clock)
        (row, column), rows = _only(kept, row, column), len(kept)
        kept = maximal_sets(column, row, len(columns), rows, clock)
        (column, row), columns = _only(kept, column, row), columns[kept]
        if size == (rows, len(columns)):
            ones = np.ones(len(columns))
            return Programme(ones, Entries.ones(row, column), np.ones(rows), len(ones)), columns


def _minimal_sets(owner: Ints, member: Ints, sets: int, members: int, clock: Clock) -> Ints:
    """The sets that hold no other, where set owner[i] holds member[i]; of equals, the first."""
    holders = _holders(owner, member, sets, members)
    size = np.bincount(owner, minlength=sets)
    first, member = offsets(size).tolist(), member[np.argsort(owner, kind="stable")]
    clock.check()
    supersets, kept = 0, []  # the supersets of the sets kept so far, as bits
    for smallest in np.argsort(size, kind="stable").tolist():
        if not supersets >> smallest & 1:
            kept.append(smallest)
            mine = member[first[smallest] : first[smallest + 1]].tolist()
            supersets |= reduce(and_, map(holders.__getitem__, mine))
    return np.sort(np.array(kept, dtype=np.int64))


def _holders(owner: Ints, member: Ints, sets: int, members: int) -> list[int]:
    """For each member, the sets that hold it, as the bits of an int."""
    holders, step = list[int](), max(_BLOCK // sets, 1)
    for first in range(0, members, step):
        holds = np.zeros((min(step, members - first), sets), dtype=bool)
        here = (member >= first) & (member < first + step)
        holds[member[here] - first, owner[here]] = True
        rows = np.packbits(holds, axis=1, bitorder="little")
        holders += [int.from_bytes(row.tobytes(), "little") for row in rows]
    return holders


def _only(kept: Ints, index: Ints, other: Ints) -> tuple[Ints, Ints]:
    """The pairs whose `index` is among the sorted `kept`, renumbered by its place there."""
    place = np.full(int(index.max()) + 1, -1, dtype=np.int64)
    place[kept] = np.arange(len(kept))
    stays = place[index] >= 0
    return place[index[stays]], other[stays]
