"""A lower bound without an LP solver, for covers whose relaxation is too degenerate to solve.

Any dual values y >= 0 with no candidate's dual sum above 1 give the bound sum of y. Method:
multiplicative weights. On a sample of the candidates, those with the highest dual sums stand in for
an LP solution; rows that they meet amply lose weight and the others gain, which evens out the sums.
Invariant: the last step scales y against every candidate, so the sample affects only the strength.
"""

from __future__ import annotations

import numpy as np

from ...model import Floats, Ints
from ..control import Clock
from ..cover import Cover

_SAMPLED_NONZEROS = 1_000_000
_STEPS = 120
_SHARPNESS = 10.0, 100.0  # the power that singles out the highest dual sums, at first and at last
_STEP_SIZE = 1.0  # over the sharpness
_FINAL_SCALINGS = 6
_TINY = 1e-30  # in place of a zero that would divide


def scaled_dual_bound(cover: Cover, clock: Clock) -> float:
    """No solution of the cover's stated rows has fewer candidates."""
    row, column = cover.nonzeros(np.arange(cover.rows), np.arange(len(cover.candidates)))
    rng = np.random.default_rng(0)
    is_sampled = (rng.random(len(cover.candidates)) * len(row) < _SAMPLED_NONZEROS)[column]
    duals = _evened_out(row[is_sampled], column[is_sampled], cover.rows, clock)
    order = np.argsort(row, kind="stable")
    row, column = row[order], column[order]
    met_rows, firsts = np.unique(row, return_index=True)
    # Dividing each row's value by the largest dual sum in the row makes all sums at most 1, and
    # doing so again takes up what room is left.
    for _ in range(_FINAL_SCALINGS):
        clock.check()
        dual_sums = np.bincount(column, duals[row])
        duals[met_rows] /= np.maximum(np.maximum.reduceat(dual_sums[column], firsts), _TINY)
    return float(duals[met_rows].sum())


def _evened_out(row: Ints, column: Ints, rows: int, clock: Clock) -> Floats:
    """(rows,) dual values, up to a common factor, for the matrix with these (n,) non-zeros."""
    duals = np.ones(rows)
    is_met = np.bincount(row, minlength=rows) > 0
    for sharpness in np.geomspace(*_SHARPNESS, _STEPS) if len(row) else ():
        clock.check()
        dual_sums = np.bincount(column, duals[row])
        x = (dual_sums / dual_sums.max()) ** sharpness
        row_sums = np.bincount(row, x[column], rows)
        usual = (duals @ row_sums) / duals[is_met].sum()
        factor = np.clip(usual / np.maximum(row_sums, _TINY), 0.1, 10)
        duals[is_met] *= factor[is_met] ** (_STEP_SIZE / sharpness)
    return duals
