"""Seeing much wall with few cameras, by dropping, adding and swapping one at a time."""

from __future__ import annotations

import heapq
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...geometry import intervals
from ...geometry.graph import ShrinkingGraph
from ...model import Bools, Floats, Ints
from ...visibility.reach import Candidates
from ...visibility.site import Site
from ...visibility.spans import Spans
from ..board import Clock
from ..rules.link_graph import Network
from ..tally import Tally

_SLIDES = (0.12, 0.05, 0.02, 0.007)  # metres
_HEADINGS = 12


@dataclass(frozen=True)
class Trade:
    """A problem in which some of the target may stay unseen."""

    candidates: Candidates
    target: Ints
    required: Ints  # the part of the target that may not
    locked: int  # the first so many candidates are in every choice
    network: Network | None = None

    def unseen(self, chosen: Ints) -> Ints:
        return intervals.subtract(self.target, self.candidates.spans.take(chosen).seen())

    def missed(self, chosen: Ints) -> int:
        return intervals.size(self.unseen(chosen))

    def allows(self, chosen: Ints) -> bool:
        joined = self.network is None or self.network.is_joined(chosen)
        return joined and not len(intervals.intersect(self.unseen(chosen), self.required))

    def peeling(self, chosen: Ints) -> Iterator[tuple[Ints, int]]:
        """Ever smaller allowed choices, each with the ticks that it misses."""
        tally = Tally(self.candidates.spans, chosen, self.target)
        unlinked = np.zeros((len(chosen), 0), dtype=bool)
        web = ShrinkingGraph(unlinked if self.network is None else self.network.among(chosen))
        cameras, left = chosen.tolist(), np.ones(len(chosen), dtype=bool)
        heap = sorted((tally.loss(c), i) for i, c in enumerate(cameras) if c >= self.locked)
        missed, bridges = self.missed(chosen), set[int]()
        yield chosen, missed
        while heap:
            known, i = heapq.heappop(heap)
            if (loss := tally.loss(cameras[i])) > known:  # losses only grow
                heapq.heappush(heap, (loss, i))
            elif web.is_cut_vertex(i):
                bridges.add(i)
            elif not (
                len(self.required)
                and len(intervals.intersect(tally.alone(cameras[i]), self.required))
            ):
                tally.remove(cameras[i])
                web.remove(i)
                left[i], missed = False, missed + loss
                yield chosen[left], missed
                for freed in sorted(bridges & web.neighbours(i)):
                    heapq.heappush(heap, (0, freed))
                bridges -= web.neighbours(i)

    def resized(self, chosen: Ints, count: int, clock: Clock | None = None) -> Ints:
        """As near to so many cameras as dropping the least useful or adding the most gets."""
        for chosen, _ in self.peeling(chosen):  # noqa: B020
            if len(chosen) <= count:
                break
        while len(chosen) < count and not (clock and clock.is_over()):
            gain = self.candidates.spans.gain(self.unseen(chosen))
            gain[~self._keeps_joined(chosen)] = 0
            if not gain.any():
                break
            chosen = np.append(chosen, gain.argmax())
        return chosen

    def swapped(self, chosen: Ints, clock: Clock) -> Ints:
        """Replace one camera at a time while that shows more wall, or until time is up."""
        chosen, spans = chosen.copy(), self.candidates.spans
        movable, idle = np.flatnonzero(chosen >= self.locked).tolist(), 0
        while idle < len(movable) and not clock.is_over():
            i, movable, idle = movable[0], [*movable[1:], movable[0]], idle + 1
            others = np.delete(chosen, i)
            gain = self._worth(spans, self.unseen(others))
            gain[~self._keeps_joined(others)] = -1
            if gain.max() > max(gain[chosen[i]], 0) + 0.5:
                chosen[i], idle = gain.argmax(), 1
        return chosen

    def slid(self, site: Site, chosen: Ints, clock: Clock) -> tuple[Trade, Ints]:
        """Nudge cameras off the candidates where that shows more; their ends become candidates."""
        turns = np.linspace(0, 2 * np.pi, _HEADINGS, endpoint=False)
        ring = np.stack([np.cos(turns), np.sin(turns)], axis=1)
        pool, now = self.candidates.take(chosen), np.arange(len(chosen))
        movable = np.flatnonzero(chosen >= self.locked)
        for step in np.repeat(_SLIDES, 2):
            points = (pool.points[now[movable], None] + step * ring).reshape(-1, 2)
            legal = site.allows(points)
            whose, first = np.repeat(movable, _HEADINGS)[legal], len(pool)
            pool += Candidates.at(site, points[legal])
            for i in movable.tolist():
                if clock.is_over():
                    break
                options = np.append(now[i], first + np.flatnonzero(whose == i))
                unseen = replace(self, candidates=pool).unseen(np.delete(now, i))
                now[i] = options[self._worth(pool.spans.take(options), unseen).argmax()]
        moved, chosen = now >= len(chosen), chosen.copy()
        chosen[moved] = len(self.candidates) + np.arange(moved.sum())
        return replace(self, candidates=self.candidates + pool.take(now[moved])), chosen

    def _worth(self, spans: Spans, unseen: Ints) -> Floats:
        """The unseen ticks that each sees, or -1 if it leaves any required one."""
        gain, duty = spans.gain(unseen), intervals.intersect(unseen, self.required)
        if len(duty):
            gain[spans.gain(duty) < intervals.size(duty) - 0.5] = -1
        return gain

    def _keeps_joined(self, others: Ints) -> Bools:
        everyone = np.ones(len(self.candidates), dtype=bool)
        return everyone if self.network is None else self.network.joining(others)
