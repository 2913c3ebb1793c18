"""From a fractional solution to an integer one, by diving.

Method: fix the fractional columns with the highest values at 1, several at a time where they are
far apart, and solve the relaxation again until it is integer. Invariant: fixing at 1 never makes a
cover infeasible, so the dive needs no backtracking. Every column is free again afterwards.
"""

import numpy as np

from ...arrays import leaders
from ...model import Ints
from ..cover import INTEGRALITY, NO_INDICES
from .greedy import complete
from .relaxation import Relaxation

APART = 6.0  # metres between candidates that are fixed in the same step
_STEPS_A_FIX = 6  # the relaxation need not be optimal before the next fix


def dive(relaxation: Relaxation) -> Ints:
    """A feasible solution near the relaxation's."""
    fixed, is_solved = NO_INDICES, True
    while True:
        columns, x = relaxation.support()
        fractional = np.abs(x - np.rint(x)) > INTEGRALITY
        all_fixed = len(fixed) > 0 and np.isin(columns, fixed).all()
        if not fractional.any() and (is_solved or all_fixed):
            break
        score = (x + relaxation.tie_break()[columns])[fractional]
        ranked = columns[fractional][np.argsort(-score, kind="stable")]
        is_apart = leaders(relaxation.cover.candidates.points[ranked], APART)
        fixed = np.concatenate([fixed, ranked[is_apart], columns[x > 1 - INTEGRALITY]])
        relaxation.fix(fixed)
        is_solved = relaxation.solve(_STEPS_A_FIX)
    relaxation.free(fixed)
    return complete(relaxation.cover, columns)
