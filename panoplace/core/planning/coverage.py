"""Sort every tick of wall into its state, given what is seen and what could be.

This is set algebra on intervals of ticks, turned into metres and world coordinates at the end.

Invariant: each tick is in exactly one state, so the states add up to the wall's length.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..geometry import intervals
from ..model import Coverage, Floats, Ints, State, Stretch
from ..tolerances import TICK
from ..visibility.reach import reasons
from ..visibility.site import Site

STATES: tuple[State, ...] = ("seen", "missed", "unreachable", "ignored", "glass")
_REASON_STEP = 2.0  # metres of wall that share one reason


@dataclass(frozen=True)
class UnreachableWall:
    """Pieces of wanted wall that no candidate sees, each with its reason."""

    pieces: Ints  # (n, 2) ticks
    why: list[str]

    @staticmethod
    def beyond(site: Site, reachable: Ints) -> UnreachableWall:
        """The wanted wall outside a set of reachable ticks."""
        pieces = site.walls.split(intervals.subtract(site.wanted, reachable))
        pieces = intervals.cut(pieces, _REASON_STEP / TICK)
        why = reasons(site, pieces) if len(pieces) else []
        if site.settings.stand_off is not None:  # the candidates were the good spots alone
            why = ["stand_off" if reason == "between" else reason for reason in why]
        return UnreachableWall(pieces, why)


@dataclass(frozen=True)
class Pieces:
    """Straight pieces of wall in world coordinates."""

    start: Floats  # (n, 2)
    end: Floats  # (n, 2)
    state: Ints  # into STATES


class WallStates:
    """The set of ticks in each state."""

    def __init__(self, site: Site, seen: Ints, unreachable: Ints) -> None:
        self._site = site
        unseen = intervals.subtract(site.wanted, seen)
        self.trim = site.trim.among(intervals.subtract(unseen, unreachable))  # counts as ignored
        unseen = intervals.subtract(unseen, self.trim)
        self.ticks: dict[State, Ints] = {
            "seen": intervals.intersect(site.wanted, seen),
            "missed": intervals.subtract(unseen, unreachable),
            "unreachable": intervals.intersect(unseen, unreachable),
            "ignored": intervals.join(site.ignored, self.trim),
            "glass": site.glass,
        }

    def coverage(self) -> Coverage:
        walls = self._site.walls
        seen, missed, unreachable, ignored, glass = map(walls.metres, self.ticks.values())
        return Coverage(float(walls.length.sum()), seen, missed, unreachable, ignored + glass)

    def by_room(self) -> list[Coverage]:
        """The coverage of each room's own walls, in the order of the site's rooms."""
        walls, rooms = self._site.walls, self._site.rooms
        pieces, room = rooms.wall_pieces
        (lo, hi), room = pieces[room >= 0].T, room[room >= 0]
        metres_a_tick = (walls.length / np.diff(walls.ticks)[:, 0])[walls.wall_at(lo)]
        seen, missed, unreachable, ignored, glass = [
            np.bincount(room, intervals.overlap(lo, hi, ticks) * metres_a_tick, len(rooms))
            for ticks in self.ticks.values()
        ]
        states = np.stack([seen, missed, unreachable, ignored + glass], axis=1).round(6).tolist()
        return [Coverage(sum(metres), *metres) for metres in states]

    def pieces(self, level: int) -> Pieces:
        each = [self._site.walls.split(ticks) for ticks in self.ticks.values()]
        state = np.repeat(np.arange(len(each)), [len(pieces) for pieces in each])
        start, end, mine = lines_on(self._site, level, np.concatenate(each))
        return Pieces(start, end, state[mine])

    def stretches(self, unreached: UnreachableWall) -> tuple[Stretch, ...]:
        found = []
        for state, ticks in self.ticks.items():
            if state == "unreachable":
                which, lo, hi = intervals.clip(
                    unreached.pieces[:, 0], unreached.pieces[:, 1], ticks
                )
                why = [unreached.why[i] for i in which.tolist()]
                found += stretches_of(self._site, np.stack([lo, hi], axis=1), state, why)
            else:
                pieces = self._site.walls.split(intervals.subtract(ticks, self.trim))
                found += stretches_of(self._site, pieces, state)
        trim = self._site.walls.split(self.trim)
        found += stretches_of(self._site, trim, "ignored", ["trim"] * len(trim))
        return tuple(found)


def lines_on(site: Site, level: int, pieces: Ints) -> tuple[Floats, Floats, Ints]:
    """Of pieces that each lie on one wall, those of a level: (start, end, which)."""
    level_of_wall = site.level_at(site.walls.start)
    mine = np.flatnonzero(level_of_wall[site.walls.wall_at(pieces[:, 0])] == level)
    start, end = site.walls.lines(pieces.take(mine, axis=0))
    return start + site.shift[level], end + site.shift[level], mine


def stretches_of(
    site: Site, pieces: Ints, state: State, why: list[str] | None = None
) -> list[Stretch]:
    """Pieces (n, 2) of ticks, each on one wall, as stretches in world coordinates."""
    start, end = site.walls.lines(pieces)
    rows = np.hstack([site.world(start), site.world(end)]).tolist()
    return [
        Stretch(level, (x0, y0), (x1, y1), state, why[i] if why else None)
        for i, (level, (x0, y0, x1, y1)) in enumerate(
            zip(site.level_at(start).tolist(), rows, strict=True)
        )
    ]
