"""Linear and integer programmes, on HiGHS where it is installed and otherwise on CBC.

    minimise cost·x  subject to  A x >= row_lower,  x >= 0,  the first few x in {0, 1}

Invariant: a bound that is returned holds however the solver was stopped. An end that the solver
does not vouch for raises `SolverError`.
"""

from __future__ import annotations

import math
import os
import stat
import warnings
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..arrays import offsets
from ..libraries import load_pulp
from ..model import Floats, Ints
from .control import Clock, SolverError

try:
    import highspy
except ImportError:
    highspy = None  # type: ignore[assignment]

pulp = load_pulp()

# About how long a simplex iteration takes for each row. Budgets of work are counted in these
# seconds and not on the clock, so that every run takes the same path.
_SECONDS_A_PIVOT_ROW = 6e-8
# The searches bring their own threads. A pool inside HiGHS would make runs differ from machine to
# machine, and can hang on Windows when the thread that owns it ends.
_HIGHS_THREADS = 1
# After these, HiGHS's solution and bound can be trusted. It calls a node limit a solution limit.
_ORDERLY_ENDS = {"kOptimal", "kObjectiveBound", "kTimeLimit", "kInterrupt", "kSolutionLimit"}


class Infeasible(SolverError):
    """An LP has no solution. That is a failure unless the caller fixed too many columns."""


class Entries(NamedTuple):
    """The non-zeros of a matrix, as three (n,) arrays."""

    row: Ints
    column: Ints
    value: Floats

    @staticmethod
    def ones(row: Ints, column: Ints) -> Entries:
        return Entries(row, column, np.ones(len(row)))

    @staticmethod
    def chain(parts: Sequence[Entries]) -> Entries:
        return Entries(*(np.concatenate(arrays) for arrays in zip(*parts, strict=True)))

    def moved(self, rows: int, columns: int) -> Entries:
        """The same entries, so many rows down and columns to the right."""
        return Entries(self.row + rows, self.column + columns, self.value)

    def by_row(self, rows: int) -> tuple[Any, Any, Floats]:
        """Compressed sparse rows: (where each starts, columns, values)."""
        order = np.argsort(self.row, kind="stable")
        first = offsets(np.bincount(self.row, minlength=rows)).astype(np.int32)
        return first, self.column[order].astype(np.int32), self.value[order]


@dataclass(frozen=True)
class Programme:
    """A programme in the form above."""

    cost: Floats  # (columns,)
    entries: Entries  # of A
    row_lower: Floats  # (rows,)
    binaries: int  # the first so many variables are 0 or 1


@dataclass(frozen=True)
class IntegerResult:
    x: Floats | None  # the best solution found, if any
    bound: float  # no solution costs less


def solve_integer(
    programme: Programme,
    clock: Clock,
    *,
    cutoff: float = math.inf,
    nodes: int | None = None,
    on_bound: Callable[[float], None] | None = None,
) -> IntegerResult:
    """Look for the best solution that costs less than `cutoff`, in at most so many nodes."""
    problem, variables = pulp_problem(programme)
    if highspy is None:
        result = _with_cbc(problem, variables, clock, cutoff, nodes)
    else:
        result = _with_highs(problem, variables, clock, cutoff, nodes, on_bound)
    useful = result.x is not None and programme.cost @ result.x < cutoff
    return IntegerResult(result.x if useful else None, min(result.bound, cutoff))


def _with_highs(
    problem: Any,
    variables: list[Any],
    clock: Clock,
    cutoff: float,
    nodes: int | None,
    on_bound: Callable[[float], None] | None,
) -> IntegerResult:
    def poll(event: Any) -> None:
        if on_bound is not None and math.isfinite(event.data_out.mip_dual_bound):
            on_bound(min(event.data_out.mip_dual_bound, cutoff))
        if clock.is_over():
            event.interrupt()

    options = {} if nodes is None else {"mip_max_nodes": nodes}
    solver = pulp.HiGHS(
        msg=False,
        gapRel=0,
        threads=_HIGHS_THREADS,
        timeLimit=clock.left(),
        objective_bound=cutoff,
        **options,
    )
    # PuLP calls a timeout "Optimal" and fails on a node limit, so HiGHS itself is asked.
    solver.createAndConfigureSolver(problem)
    solver.buildSolverModel(problem)
    model = problem.solverModel
    model.cbMipInterrupt.subscribe(poll)
    solver.callSolver(problem)
    info, x = model.getInfo(), None
    if info.primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible:
        x = np.array(model.getSolution().col_value)[[variable.index for variable in variables]]
    status = model.getModelStatus()
    if status == highspy.HighsModelStatus.kInfeasible:
        return IntegerResult(None, math.inf)
    if status.name not in _ORDERLY_ENDS:
        raise SolverError(f"HiGHS: {model.modelStatusToString(status)}")
    return IntegerResult(x, info.mip_dual_bound if info.valid else -math.inf)


def _with_cbc(
    problem: Any, variables: list[Any], clock: Clock, cutoff: float, nodes: int | None
) -> IntegerResult:
    options = [f"cutoff {cutoff}"] if math.isfinite(cutoff) else []
    _run_cbc(problem, timeLimit=clock.left(), gapRel=0, maxNodes=nodes, options=options)
    # CBC says "infeasible" also when it ran out of time before it found anything.
    if problem.status == pulp.LpStatusInfeasible and clock.left() > 1:
        return IntegerResult(None, math.inf)
    if problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        if nodes is None and clock.left() > 1:
            raise SolverError(f"CBC: {pulp.LpStatus[problem.status]}")
        return IntegerResult(None, -math.inf)
    proven = problem.sol_status == pulp.LpSolutionOptimal
    return IntegerResult(values_of(variables), problem.objective.value() if proven else -math.inf)


def _run_cbc(problem: Any, **options: Any) -> None:
    try:
        problem.solve(bundled_cbc(**options))
    except (pulp.PulpSolverError, OSError) as error:
        raise SolverError("CBC could not be run") from error


def bundled_cbc(**options: Any) -> Any:
    """The CBC that comes with PuLP."""
    path = Path(pulp.PULP_CBC_CMD.pulp_cbc_path)
    if path.exists() and not os.access(path, os.X_OK):  # Blender unpacks wheels without run bits
        path.chmod(path.stat().st_mode | stat.S_IXUSR)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return pulp.PULP_CBC_CMD(msg=False, **options)


def values_of(variables: list[Any]) -> Floats:
    return np.array([variable.value() or 0.0 for variable in variables])


def pulp_problem(programme: Programme) -> tuple[Any, list[Any]]:
    """The programme in PuLP, and its variables x0, x1, ... in order."""
    problem = pulp.LpProblem("cover")
    variables = [
        problem.add_variable(f"x{i}", 0, cat="Binary" if i < programme.binaries else "Continuous")
        for i in range(len(programme.cost))
    ]
    problem += pulp.LpAffineExpression(zip(variables, programme.cost.tolist(), strict=True))
    first, columns, values = (
        a.tolist() for a in programme.entries.by_row(len(programme.row_lower))
    )
    terms = [(variables[column], value) for column, value in zip(columns, values, strict=True)]
    for i, row_lower in enumerate(programme.row_lower.tolist()):
        row = pulp.LpAffineExpression(terms[first[i] : first[i + 1]])
        problem.addConstraint(pulp.LpConstraint(row, pulp.LpConstraintGE, f"r{i}", row_lower))
    return problem, variables


class WarmLP:
    """An LP that grows and keeps its basis. PuLP cannot, so this one speaks to HiGHS itself."""

    def __init__(self, clock: Clock) -> None:
        self.work = 0.0
        self._clock, self._model = clock, highspy.Highs()
        self._model.setOptionValue("output_flag", False)
        self._model.setOptionValue("presolve", "off")
        self._model.setOptionValue("threads", _HIGHS_THREADS)

    def add_rows(self, row_lower: Floats, entries: Entries) -> None:
        first, index, value = entries.by_row(len(row_lower))
        free = np.full(len(row_lower), np.inf)
        _accepted(
            self._model.addRows(
                len(row_lower), row_lower, free, len(index), first[:-1], index, value
            )
        )

    def add_columns(self, cost: Floats, entries: Entries) -> None:
        first, index, value = Entries(entries.column, entries.row, entries.value).by_row(len(cost))
        limits = np.zeros(len(cost)), np.full(len(cost), np.inf)
        _accepted(
            self._model.addCols(len(cost), cost, *limits, len(index), first[:-1], index, value)
        )

    def delete_rows(self, rows: Ints) -> None:
        """These sorted rows go, and the later ones move up."""
        _accepted(self._model.deleteRows(len(rows), rows.astype(np.int32)))

    def set_lower(self, columns: Ints, lower: float) -> None:
        limits = np.full(len(columns), lower), np.full(len(columns), np.inf)
        _accepted(self._model.changeColsBounds(len(columns), columns.astype(np.int32), *limits))

    def solve(self) -> tuple[Floats, Floats]:
        """The columns' values and the rows' dual values."""
        if not self._run():
            self._model.clearSolver()  # a worn basis can fail where a cold start does not
            if not self._run():
                status = self._model.getModelStatus()
                kind = Infeasible if status == highspy.HighsModelStatus.kInfeasible else SolverError
                raise kind(f"HiGHS: {self._model.modelStatusToString(status)}")
        solution = self._model.getSolution()
        return np.array(solution.col_value), np.maximum(solution.row_dual, 0)

    def _run(self) -> bool:
        """Solve in slices, which keep the basis, so that a stop is noticed."""
        model, status = self._model, highspy.HighsModelStatus.kIterationLimit
        model.setOptionValue("simplex_iteration_limit", 2000)
        while status == highspy.HighsModelStatus.kIterationLimit:
            self._clock.check()
            model.run()
            status = model.getModelStatus()
            pivots = model.getInfo().simplex_iteration_count + 50
            self.work += pivots * model.getNumRow() * _SECONDS_A_PIVOT_ROW
        return bool(status == highspy.HighsModelStatus.kOptimal)


def _accepted(status: Any) -> None:
    if status == highspy.HighsStatus.kError:
        raise SolverError("HiGHS refused a change to the programme")


class ColdLP:
    """The same through PuLP and CBC, solved from nothing each time."""

    def __init__(self, clock: Clock) -> None:
        self.work = 0.0
        self._clock, self._entries = clock, list[Entries]()
        self._cost, self._row_lower, self._lower = np.empty(0), np.empty(0), np.empty(0)

    def add_rows(self, row_lower: Floats, entries: Entries) -> None:
        self._entries.append(entries.moved(len(self._row_lower), 0))
        self._row_lower = np.concatenate([self._row_lower, row_lower])

    def add_columns(self, cost: Floats, entries: Entries) -> None:
        self._entries.append(entries.moved(0, len(self._cost)))
        self._cost = np.concatenate([self._cost, cost])
        self._lower = np.pad(self._lower, (0, len(cost)))

    def delete_rows(self, rows: Ints) -> None:
        row, column, value = Entries.chain(self._entries)
        stays = ~np.isin(row, rows)
        moved_up = row[stays] - np.searchsorted(rows, row[stays])
        self._entries = [Entries(moved_up, column[stays], value[stays])]
        self._row_lower = np.delete(self._row_lower, rows)

    def set_lower(self, columns: Ints, lower: float) -> None:
        self._lower[columns] = lower

    def solve(self) -> tuple[Floats, Floats]:
        rows = len(self._row_lower)
        programme = Programme(self._cost, Entries.chain(self._entries), self._row_lower, 0)
        problem, variables = pulp_problem(programme)
        for variable, lower in zip(variables, self._lower.tolist(), strict=True):
            variable.lowBound = lower
        self._clock.check()
        _run_cbc(problem, mip=False, timeLimit=self._clock.left())
        self._clock.check()
        if problem.status != pulp.LpStatusOptimal:
            kind = Infeasible if problem.status == pulp.LpStatusInfeasible else SolverError
            raise kind(f"CBC: {pulp.LpStatus[problem.status]}")
        self.work += rows * rows * _SECONDS_A_PIVOT_ROW
        duals = [problem.get_constraint_by_name(f"r{i}").pi or 0.0 for i in range(rows)]
        return values_of(variables), np.maximum(duals, 0)


def growing_lp(clock: Clock) -> WarmLP | ColdLP:
    return ColdLP(clock) if highspy is None else WarmLP(clock)
