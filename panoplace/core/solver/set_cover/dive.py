"""From a fractional choice to a whole one."""

import numpy as np

from ...arrays import leaders
from ...model import Ints
from ..cover import NOBODY, SLACK
from .greedy import complete
from .relaxation import Relaxation

APART = 6.0  # metres between candidates that are fixed in the same step
_STEPS_A_FIX = 6  # the relaxation need not be at its very best before the next fix


def dive(relaxation: Relaxation) -> Ints:
    """Fix the surest fractional candidates and solve again, until none is fractional."""
    fixed, moving = NOBODY, False
    while True:
        columns, share = relaxation.support()
        fractional = np.abs(share - np.rint(share)) > 100 * SLACK
        if not fractional.any() and (not moving or len(fixed) and np.isin(columns, fixed).all()):
            break
        score = (share + relaxation.appeal()[columns])[fractional]
        sure = columns[fractional][np.argsort(-score, kind="stable")]
        points = relaxation.cover.candidates.points[sure]
        first = leaders(points, APART)
        fixed = np.concatenate([fixed, sure[first], columns[share > 1 - 100 * SLACK]])
        relaxation.fix(fixed)
        moving = all(relaxation.step() for _ in range(_STEPS_A_FIX))
    relaxation.fix(fixed, False)
    return complete(relaxation.cover, columns)
