"""A short order for visiting cameras: the open travelling salesman problem, by local search.

A nearest-neighbour tour is improved by 3-opt moves among each stop's nearest neighbours, then by a
few seeded double-bridge kicks. Plain 2-opt with Or-opt is not enough: on small random floors it
ends more than 5% above the optimum about one time in fifty.

The open walk is closed into a cycle through a dummy stop, which is no distance from any camera. A
fixed first or last camera is tied to the dummy by a large negative distance.

Invariant: the dummy stays at place 0, and only changes that shorten the tour are kept.
"""

from __future__ import annotations

import math
import random
import time
from itertools import pairwise

from .paths import NO_WAY, ShortestPaths

NEIGHBOURS = 5
KICKS = 8
KICK_SPAN = 16  # a kick rearranges this many successive stops at most
_TIED = -1000 * NO_WAY
_GAIN = 1e-4  # metres that a move must save


def visiting_order(
    walks: list[ShortestPaths], first: int | None, last: int | None, deadline: float
) -> list[int]:
    """Every camera once. `deadline` is a safety stop on the `time.monotonic` clock."""
    tour = _Tour(walks, first, last, deadline)
    tour.improve(tour.stops[1:])
    chance = random.Random(0)
    low, high = 1 + (first is not None), len(walks) + (last is None)
    for _ in range(KICKS if high - low >= 3 else 0):
        begin = chance.randint(low, max(low, high - KICK_SPAN))
        places = range(begin, min(begin + KICK_SPAN, high) + 1)
        tour.try_kick(*sorted(chance.sample(places, 4)))
    return tour.stops[1:]


def _nearest_first(walks: list[ShortestPaths], first: int | None, last: int | None) -> list[int]:
    """The nearest-neighbour tour."""
    left = set(range(len(walks))) - {last}
    order = [min(left) if first is None else first]
    left.remove(order[0])
    while left:
        here = walks[order[-1]]
        found = next((camera for camera in here if camera in left), None)
        while found not in left:
            found = here.find_next()
            if found is None:
                found = min(left)
        order.append(found)
        left.remove(found)
    return order if last is None else [*order, last]


class _Tour:
    """The stops in order, the dummy first. A cut at place i parts stops i - 1 and i."""

    def __init__(
        self, walks: list[ShortestPaths], first: int | None, last: int | None, deadline: float
    ) -> None:
        dummy = len(walks)
        self.deadline = deadline
        self.stops = [dummy, *_nearest_first(walks, first, last)]
        self.place = sorted(range(dummy + 1), key=self.stops.__getitem__)
        self.near: list[list[tuple[int, float]]] = []
        from_dummy = ShortestPaths([], 0, dummy)
        from_dummy.radius = math.inf
        for camera, known in enumerate(walks):
            while len(known) <= NEIGHBOURS and known.find_next() is not None:
                pass
            others = [item for item in known.items() if item[0] != camera]
            self.near.append([(dummy, 0.0), *others[:NEIGHBOURS]])
            known[dummy] = from_dummy[camera] = _TIED if camera in (first, last) else 0.0
        self.near.append([])
        self.walks = [*walks, from_dummy]

    def try_kick(self, a: int, b: int, c: int, d: int) -> None:
        """Make a double bridge at four cuts and improve it; keep the outcome only if shorter."""
        stops = self.stops
        before = stops.copy(), self.place.copy()
        loose = [stops[(cut + side) % len(stops)] for cut in (a, b, c, d) for side in (-1, 0)]
        runs = [stops[a:b], stops[b:c], stops[c:d]]
        loss = self._joints(a, d, runs[::-1]) - self._joints(a, d, runs)
        self._put(a, runs[2] + runs[1] + runs[0])
        if self.improve(loose) < loss + _GAIN:
            self.stops, self.place = before

    def improve(self, loose: list[int]) -> float:
        """Make every move found at these stops or those it disturbs; return the metres saved."""
        waiting = dict.fromkeys(loose)
        saved = 0.0
        while waiting and time.monotonic() < self.deadline:
            stop, _ = waiting.popitem()
            ends = self._find_move(stop, 1) or self._find_move(stop, -1)
            if ends and (gain := self._rejoin(ends)) > 0:
                saved += gain
                waiting.update(dict.fromkeys(ends))
        return saved

    def _find_move(self, t1: int, way: int) -> tuple[int, ...]:
        """Lin and Kernighan's search, three deep: the ends of the legs worth cutting, in pairs.

        In their notation, legs t1-t2, t3-t4 and t5-t6 are cut, t2-t3 and t4-t5 are added, and the
        last end is joined to t1. `way` is the direction from t1 to t2. The running gain must stay
        positive.
        """
        stops, place, walks, size = self.stops, self.place, self.walks, len(self.stops)
        origin = place[t1]
        t2 = stops[(origin + way) % size]
        cut = walks[t1][t2]
        for t3, joined in self.near[t2]:
            if joined >= cut:
                break
            ahead3 = (place[t3] - origin) * way % size
            for side in (-way, way) if ahead3 > 2 else ():
                t4 = stops[(place[t3] + side) % size]
                gain = cut - joined + walks[t3][t4]
                if side != way and self._closes(t1, t4, gain):
                    return t1, t2, t3, t4
                for t5, rejoined in self.near[t4]:
                    if rejoined >= gain:
                        break
                    ahead5 = (place[t5] - origin) * way % size
                    if ahead5 in (0, ahead3) or (side == way and ahead5 > ahead3):
                        continue
                    # Only these neighbours of t5 leave one cycle, not two.
                    if side == way:
                        steps: tuple[int, ...] = (1, -1)
                    else:
                        steps = (way,) if ahead5 < ahead3 else (-way,)
                    for step in steps:
                        t6 = stops[(place[t5] + step) % size]
                        if t6 != t1 and self._closes(t1, t6, gain - rejoined + walks[t5][t6]):
                            return t1, t2, t3, t4, t5, t6
        return ()

    def _closes(self, source: int, target: int, gain: float) -> bool:
        """Whether the walk between two stops is shorter than `gain`, searching no farther."""
        known = self.walks[source]
        while target not in known and known.radius < gain:
            known.find_next(gain)
        return max(known.get(target, math.inf), 0.0) < gain - _GAIN

    def _rejoin(self, ends: tuple[int, ...]) -> float:
        """Cut these legs and join the runs between them in the best way; return the saving."""
        places = [
            sorted(self.place[end] for end in ends[i : i + 2]) for i in range(0, len(ends), 2)
        ]
        # The leg from the last stop back to the dummy is cut after the last place.
        cuts = sorted({high if high == low + 1 else high + 1 for low, high in places})
        runs = [self.stops[low:high] for low, high in pairwise(cuts)]
        if len(runs) == 2:
            x, y = runs
            choices = [[x[::-1], y[::-1]], [y, x], [y[::-1], x], [y, x[::-1]]]
        else:
            choices = [[run[::-1] for run in runs]]
        best = min(choices, key=lambda choice: self._joints(cuts[0], cuts[-1], choice))
        gain = self._joints(cuts[0], cuts[-1], runs) - self._joints(cuts[0], cuts[-1], best)
        if gain < _GAIN / 2:
            return 0.0
        self._put(cuts[0], [stop for run in best for stop in run])
        return gain

    def _joints(self, low: int, high: int, runs: list[list[int]]) -> float:
        """The length of the legs that would join these runs into the tour between two cuts."""
        chain = [[self.stops[low - 1]], *runs, [self.stops[high % len(self.stops)]]]
        return sum(self._distance(one[-1], other[0]) for one, other in pairwise(chain))

    def _distance(self, a: int, b: int) -> float:
        known = self.walks[b].get(a)
        return self.walks[a][b] if known is None else known

    def _put(self, begin: int, run: list[int]) -> None:
        self.stops[begin : begin + len(run)] = run
        for place, stop in enumerate(run, begin):
            self.place[stop] = place
