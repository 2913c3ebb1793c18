"""Rules by room as rows of the cover.

Each rule asks for a camera among certain candidates. It gets one tick beyond the end of the last
wall, which just those candidates "see". The search, its bound and the rows for links then treat
a room exactly as they treat a piece of wall.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import offsets
from ..geometry import intervals
from ..model import Floats, Ints
from ..tolerances import TICK
from ..visibility.reach import Candidates
from ..visibility.site import Site
from ..visibility.spans import Spans
from ..visibility.sweep import in_sight
from .spots import Spots

_WELL_IN = 0.6  # of the best distance from the walls that the room offers
_FAR_ENOUGH = 2.5  # metres, in a room of any size
_JAGGED, _FAIR_PART = 2.5, 0.5  # metres of trim in a row; a share of the best view of them
_WORTH_SEEING = 0.5  # metres of such a piece that the best view must show
_BATCH = 256


@dataclass(frozen=True)
class Rows:
    candidates: Candidates  # which also see the ticks of the rows that they are in
    rooms: Ints  # (n, 2) ticks, one for each room
    others: Ints  # (n, 2) ticks, for open floor and jagged wall


def with_rows(site: Site, spots: Spots, candidates: Candidates, locked: int) -> Rows:
    """The rows that the settings ask for. The first `locked` candidates are the user's cameras."""
    settings, points = site.settings, candidates.points
    rooms = _room_rows(site, spots, points, locked) if settings.visit_rooms else []
    others = _jagged_rows(site, candidates.spans)
    if settings.room_reach is not None:
        others += _open_floor_rows(site, spots, points, settings.room_reach)
    rooms, others = ([row for row in rows if len(row)] for rows in (rooms, others))
    # Every other tick is used, so that neighbouring rows do not merge into one interval.
    ticks = site.walls.everything[-1, 1] + 1 + 2 * np.arange(len(rooms) + len(others))
    spans = _seeing(candidates.spans, rooms + others, ticks)
    each = np.stack([ticks, ticks + 1], axis=1)
    return Rows(Candidates(points, spans), each[: len(rooms)], each[len(rooms) :])


def _room_rows(site: Site, spots: Spots, points: Floats, locked: int) -> list[Ints]:
    """For each room worth a visit, the points (n, 2) that stand well into it.

    The first `locked` points are the user's own choice, and count wherever they stand in a room.
    """
    room, distance = site.rooms.at(points), spots.depth(points)
    rows = []
    for index in np.flatnonzero(site.rooms.visit).tolist():
        mine = np.flatnonzero(room == index)
        enough = min(_WELL_IN * distance[mine].max(initial=0), _FAR_ENOUGH)
        rows.append(mine[(distance[mine] >= enough) | (mine < locked)])
    return rows


def _open_floor_rows(site: Site, spots: Spots, points: Floats, reach: float) -> list[Ints]:
    """For places farther than `reach` from every wall, the points within reach and sight."""
    places = spots.open_floor
    return [
        np.flatnonzero(row)
        for batch in np.array_split(places, 1 + len(places) // _BATCH)
        for row in in_sight(site.occluders, batch, points, reach)
    ]


def _jagged_rows(site: Site, spans: Spans) -> list[Ints]:
    """For each piece of a long run of trim, the candidates that see a fair part of it.

    Nobody needs to look into every fold of a curtain or every notch of a scanned wall, but the
    curtain as a whole belongs in the pictures.
    """
    short = intervals.intersect(site.trim.short, site.wanted)
    short = intervals.subtract(short, site.rooms.walls_of(~site.rooms.visit))
    runs = short[short[:, 1] - short[:, 0] > _JAGGED / TICK]
    pieces = intervals.cut(runs, _JAGGED / TICK)
    span, lo, hi = intervals.clip(spans.lo, spans.hi, pieces)
    piece = np.searchsorted(pieces[:, 1], lo, side="right")
    pairs, which = np.unique(piece * len(spans) + spans.owner[span], return_inverse=True)
    seen, (piece, candidate) = np.bincount(which, hi - lo), np.divmod(pairs, max(len(spans), 1))
    most = np.zeros(len(pieces))
    np.maximum.at(most, piece, seen)
    fair = (seen >= _FAIR_PART * most[piece]) & (most[piece] >= _WORTH_SEEING / TICK)
    return np.split(candidate[fair], np.flatnonzero(np.diff(piece[fair])) + 1)


def _seeing(spans: Spans, rows: list[Ints], ticks: Ints) -> Spans:
    """Spans in which the candidates of each row also see that row's tick."""
    seen = np.repeat(ticks, [len(row) for row in rows])
    owner = np.concatenate([spans.owner, *rows])
    order = np.argsort(owner, kind="stable")
    lo, hi = np.concatenate([spans.lo, seen]), np.concatenate([spans.hi, seen + 1])
    first = offsets(np.bincount(owner, minlength=len(spans)))
    return Spans(first, lo[order].astype(np.int32), hi[order].astype(np.int32))
