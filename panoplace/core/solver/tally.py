"""How many chosen cameras see each tick, kept up to date as cameras come and go.

Invariant: a tick of the target counts its cameras, and any other tick counts two more, so that a
count of 1 always means wanted wall that one camera sees alone.
"""

from __future__ import annotations

import numpy as np

from ..geometry import intervals
from ..model import Ints
from ..visibility.spans import Spans


class Tally:
    """One counter a tick. `chosen` indexes the spans' cameras, and `target` is (n, 2) ticks."""

    def __init__(self, spans: Spans, chosen: Ints, target: Ints) -> None:
        self._spans = spans
        ticks = max(int(spans.hi.max(initial=0)), int(target.max(initial=0)))
        self._count = np.full(ticks, 2, dtype=np.int16)
        for lo, hi in target.tolist():
            self._count[lo:hi] = 0
        for camera in chosen.tolist():
            self.add(camera)

    def add(self, camera: int, count: int = 1) -> None:
        for lo, hi in self._spans.of(camera).tolist():
            self._count[lo:hi] += count

    def remove(self, camera: int) -> None:
        self.add(camera, -1)

    def alone(self, camera: int) -> Ints:
        """The (n, 2) ticks of the target that only this camera sees."""
        edges = [intervals.NOTHING.ravel()]
        for lo, hi in self._spans.of(camera).tolist():
            single = np.zeros(hi - lo + 2, dtype=bool)
            np.equal(self._count[lo:hi], 1, out=single[1:-1])
            edges.append(lo + np.flatnonzero(single[1:] != single[:-1]))
        return np.concatenate(edges).reshape(-1, 2)

    def loss(self, camera: int) -> int:
        """How many ticks of the target only this camera sees."""
        spans = self._spans.of(camera).tolist()
        return sum(int(np.count_nonzero(self._count[lo:hi] == 1)) for lo, hi in spans)
