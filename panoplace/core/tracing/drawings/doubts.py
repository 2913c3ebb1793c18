"""Warnings about a traced drawing, each with its place and the correction to try.

They judge the result and change nothing. A clean trace raises none.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
import shapely

from ...geometry import linework as lw
from ...model import Floats, Point, Remark
from ...summary import counted
from ...units import spoken
from ..bridges import THICKEST
from ..enclosure import enclosed_spots
from ..imported import Imported
from ..parts import SHAFT, views_of
from ..sketch import narrower
from .picture import FileFrame
from .wall_choice import Choice

NOTABLE = 0.02  # share of the floor that an area must have to be worth a warning
LARGE = 20.0  # square metres that always are
LEAST_ROOM = 1.2  # width of an area that could be a room
LEAK = 0.12  # share of what the walls seem to enclose that may be missing from the trace
ISLANDS = 0.12  # free-standing pieces of wall a square metre: more are furniture
EDGE = 0.03  # of the drawing's size: floor this near its extent on all sides fills the sheet


def doubts_about(
    imported: Imported, choice: Choice, walls: Floats, sheet: Floats, frame: FileFrame
) -> list[Remark]:
    """`walls` and `sheet` are the (n, 2, 2) lines taken as wall, and all the lines."""
    found: list[Remark] = []
    for index, level in enumerate(imported.levels):
        judge = _Judge(imported, index, frame)
        doubts = [
            *judge.views(),
            *judge.sheet(sheet),
            *judge.left_out(),
            *judge.parts(),
            *(() if choice.as_rooms else judge.leak(walls)),
            *(judge.clutter() if choice.guessed else ()),
        ]
        found += [Remark(text, index, place, warning=True) for text, place in doubts]
        for place in choice.passed_over:
            if level.footprint.contains(shapely.Point(place)):
                text = (
                    "Long lines divide the floor, but were not taken as walls. If they are, try "
                    f"--wall-like {frame.spelt(place)} and another for each other kind of wall."
                )
                found.append(Remark(text, index, place, warning=True))
                break
    return found


Doubts = Iterator[tuple[str, Point]]


class _Judge:
    def __init__(self, imported: Imported, index: int, frame: FileFrame) -> None:
        self.level, self.spelt = imported.levels[index], frame.spelt
        self.floor = self.level.footprint
        self.areas = [area for area in imported.areas if area.level == index]
        self.is_open = any(r.kind == "open" and r.level == index for r in imported.repairs)
        self.own_views = views_of(self.floor, lw.merged(self._areas("wall")))

    def _areas(self, *kinds: str) -> list[Any]:
        return [area.shape for area in self.areas if area.kind in kinds]

    def _crop(self, view: Any) -> str:
        return f"--crop {self.spelt(np.reshape(view.buffer(THICKEST).bounds, (2, 2)))}"

    def views(self) -> Doubts:
        kept, dropped = self.own_views, self._areas("view")
        if len(kept) + len(dropped) > 1:
            other = max(dropped or kept[1:], key=shapely.area)
            fate = f"{len(dropped)} left out" if dropped else "all planned as one level"
            yield (
                f"The sheet has {len(kept) + len(dropped)} separate views or buildings, {fate}. "
                f"Choose one, such as {self._crop(kept[0])} or {self._crop(other)}.",
                lw.place_of(other),
            )

    def sheet(self, lines: Floats) -> Doubts:
        """Floor all round a building, out to the drawing's edge, is the sheet's margin."""
        largest = max(self.floor.geoms, key=shapely.area)
        extent = np.array([lines.min(axis=(0, 1)), lines.max(axis=(0, 1))])
        margins = np.abs(np.reshape(largest.bounds, (2, 2)) - extent)
        holes = [shapely.Polygon(ring) for ring in largest.interiors]
        inner = max(holes, key=shapely.area, default=None)
        reaches = margins.max() < EDGE * np.ptp(extent, axis=0).max()
        if reaches and inner is not None and inner.convex_hull.area > 0.1 * largest.area:
            is_building = inner.intersects(self.floor.difference(largest))
            if is_building or inner.area < 0.5 * inner.convex_hull.area:
                yield (
                    "The floor reaches the edge of the sheet, so its border may have been taken "
                    f"as a wall. Try {self._crop(inner)}.",
                    lw.place_of(largest),
                )

    def left_out(self) -> Doubts:
        for kind, why in (("doorless", "with no way in"), ("outdoors", "outside the outer wall")):
            areas = [a for a in self._areas(kind) if a.area > SHAFT and not narrower(a, LEAST_ROOM)]
            areas = [area for area in areas if area.dwithin(self.floor, THICKEST)]
            if (total := sum(a.area for a in areas)) > min(NOTABLE * self.floor.area, LARGE):
                place = lw.place_of(max(areas, key=shapely.area))
                yield (
                    f"Left out {counted(len(areas), 'area')} of {total:.0f} m² {why}. "
                    f"To take the largest in, try --inside {self.spelt(place)}.",
                    place,
                )

    def parts(self) -> Doubts:
        """Flats have a door each, so they may be apart. Rooms without one may not."""
        cut_off = [
            (part, view)
            for view in self.own_views
            for part in sorted(view.geoms, key=shapely.area)[:-1]
            if len(view.geoms) > 4 or not part.dwithin(self.level.doors, THICKEST / 2)
        ]
        if cut_off:
            part, view = max(cut_off, key=lambda item: item[0].area)
            rest = max(view.geoms, key=shapely.area)
            way = shapely.get_coordinates(shapely.shortest_line(part.buffer(-0.3), rest))
            example = f", such as --door {self.spelt(way)}" if part.dwithin(rest, THICKEST) else ""
            yield (
                f"The floor is in {len(self.floor.geoms)} separate parts, so a door may have been "
                f"missed. Open one with --door{example}, or drop a part with --outside "
                f"{self.spelt(lw.place_of(part))}.",
                lw.place_of(part),
            )

    def leak(self, walls: Floats) -> Doubts:
        """Ground that walls all but surround, and that the trace does not account for."""
        if self.is_open or len(self.own_views) > 1 or self._areas("view"):
            return
        spots, each = enclosed_spots(walls)
        known = lw.merged([self.floor, *(area.shape for area in self.areas)])
        known = lw.merged([shapely.Polygon(part.exterior) for part in known.geoms])
        distances = shapely.distance(known.simplify(0.1), lw.points_of(spots))
        lost = distances > LEAST_ROOM / 2
        if lost.sum() * each > LEAK * self.floor.area:
            x, y = spots[lost][np.argsort(distances[lost])[lost.sum() // 2]].tolist()
            yield (
                f"About {lost.sum() * each:.0f} m² lie among the walls but are not closed. If "
                f"that is floor, try --inside {self.spelt((x, y))} or close it with --wall.",
                (x, y),
            )

    def clutter(self) -> Doubts:
        holes = [shapely.Polygon(ring) for part in self.floor.geoms for ring in part.interiors]
        if len(holes) > max(5, ISLANDS * self.floor.area):
            yield (
                f"{len(holes)} pieces of wall stand free in the floor, so furniture may have been "
                "taken as wall. Point at a real wall with --wall-like, or choose with --layer.",
                lw.place_of(max(holes, key=shapely.area)),
            )


def guessed_size(imported: Imported, stated: str) -> Remark:
    floor = imported.levels[0].footprint
    length = spoken(float(np.ptp(np.reshape(floor.bounds, (2, 2)), axis=0).max()))
    text = (
        f"The scale is a guess. {stated}, the floor is {length} long. Confirm or correct that "
        "with --units, --scale or --edge."
    )
    return Remark(text, 0, lw.place_of(floor), warning=True)
