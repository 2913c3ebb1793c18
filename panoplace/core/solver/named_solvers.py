"""Any solver that PuLP finds, by the user's name for it.

PuLP reports "Optimal" for several solvers that were merely stopped. Invariant: an optimum is
believed only if the solver also returned before its time limit.
"""

from __future__ import annotations

import math
import time
import warnings
from typing import Any

from ..errors import InputError
from .backend import (
    IntegerResult,
    Programme,
    bundled_cbc,
    pulp,
    pulp_problem,
    solve_integer,
    values_of,
)
from .control import Clock, SolverError

_BUNDLED_CBC, _HIGHS = "PULP_CBC_CMD", "HiGHS"
_ENDINGS = ("", "_cmd", "_py")  # so that "glpk" finds GLPK_CMD, and "gurobi" either of its two
_EARLY = 0.9  # of its time limit: a solver that takes longer may have been stopped


def available_solvers() -> list[str]:
    """PuLP's names for the solvers that can run here."""
    return [name for name in dict.fromkeys(pulp.listSolvers()) if _is_available(name)]


def solver_named(wanted: str) -> str:
    """PuLP's name for a solver that can run here. Letter case and "_CMD" do not matter."""
    known = {name.casefold(): name for name in pulp.listSolvers()} | {"cbc": _BUNDLED_CBC}
    spellings = (str(wanted).casefold() + ending for ending in _ENDINGS)
    meant = [known[spelling] for spelling in spellings if spelling in known]
    for name in meant:
        if _is_available(name):
            return name
    cause = f"The solver {meant[0]} is not installed" if meant else f"PuLP has no solver {wanted!r}"
    raise InputError(f"{cause}. Use one of those present: {', '.join(available_solvers())}.")


def solve_with(name: str | None, programme: Programme, clock: Clock) -> IntegerResult:
    """Solve with the solver of this name in PuLP, or with the planner's own for None."""
    if name in (None, _HIGHS):
        return solve_integer(programme, clock)
    problem, variables = pulp_problem(programme)
    seconds = math.ceil(clock.left())  # GLPK takes whole seconds only
    began = time.monotonic()
    try:
        problem.solve(_solver(name, timeLimit=seconds))
    except Exception as error:  # each solver's library has errors of its own, as for a licence
        raise SolverError(str(error) or type(error).__name__) from error
    ended_itself = time.monotonic() - began < _EARLY * seconds
    if problem.sol_status not in (pulp.LpSolutionOptimal, pulp.LpSolutionIntegerFeasible):
        if ended_itself:
            raise SolverError(pulp.LpStatus[problem.status])
        return IntegerResult(None, -math.inf)
    x = values_of(variables)
    is_proven = ended_itself and problem.sol_status == pulp.LpSolutionOptimal
    return IntegerResult(x, float(programme.cost @ x.round()) if is_proven else -math.inf)


def _is_available(name: str) -> bool:
    try:
        return bool(_solver(name).available())
    except Exception:  # a solver that is half installed
        return False


def _solver(name: str | None, **options: Any) -> Any:
    if name == _BUNDLED_CBC:
        return bundled_cbc(**options)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", DeprecationWarning)
        return pulp.getSolver(name, msg=False, **options)
