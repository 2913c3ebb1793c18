"""One level of the field sheet: walls, rooms, stairs, unseen stretches, route and numbers."""

from __future__ import annotations

import math
from itertools import pairwise, product
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry
from shapely.ops import substring

from ...core.arrays import left_normal, norms
from ...core.display_units import DisplayUnits
from ...core.geometry.walls import edges_of
from ...core.model import Floats, Plan, Point, Room
from ...core.route.route import visits
from ...core.route.tape import Tape, bearing
from . import svg
from .layout import CAPTION

_RADIUS = 2.3
_DISC_SPACE = _RADIUS + 0.2
_TAPE_TEXT, _NAME_TEXT = 2.1, 2.4
_LANDING = 0.15  # of a stair's line at each end, where one stands and there are no treads
_NAME_STEP, _NAME_REACH = 1.5, 15.0  # of the search for a free place for a name


class LevelDrawing:
    """Draws itself into `parent`, round `centre` in millimetres, at 1 : `scale`."""

    def __init__(
        self, parent: Element, plan: Plan, number: int, centre: Point, scale: float
    ) -> None:
        self.plan, self.number, self.level = plan, number, plan.levels[number]
        self.group = svg.add(parent, "g", class_="storey")
        self.middle = np.reshape(self.level.footprint.bounds, (2, 2)).mean(axis=0)
        self.centre = np.array(centre)
        self.zoom = np.array([1000, -1000]) / scale
        self.walked: list[Floats] = []
        self.taken: set[tuple[int, int]] = set()  # half-millimetre cells that hold a label

    def draw(self, tapes: list[tuple[Tape, ...]], units: DisplayUnits) -> None:
        here = [visit for visit in visits(self.plan) if visit[2].level == self.number]
        spots = [self.on_paper(camera.position[:2]) for _, _, camera in here]
        self.draw_outline()
        self._areas()
        self._stretches()
        signs = self._stairs()
        fits = [self._claim(spot[0], spot[1], _DISC_SPACE, _DISC_SPACE) for spot in spots]
        discs = [spot if fit else self._aside(spot) for spot, fit in zip(spots, fits, strict=True)]
        self._route([number - 1 for number, _, _ in here])
        own = [tapes[index] for _, index, _ in here]
        measures = [(spot, tape) for spot, two in zip(spots, own, strict=True) for tape in two]
        lines = [(spot, self.on_paper(tape.end)) for spot, tape in measures]
        svg.add_lines(self.group, "tape", lines)
        ink = self._ink(lines)
        for text, place in signs:
            self._name(text, place, self.level.footprint, ink, "stair-sign")
        for room in self.level.rooms:
            self._room_name(room, ink)
        for (spot, end), (_, tape) in zip(lines, measures, strict=True):
            svg.add(self.group, "circle", cx=end[0], cy=end[1], r=0.4, fill=svg.TAPE)
            self._tape_label(spot, end, svg.tape_text(tape.length, units), ink)
        for spot, disc in zip(spots, discs, strict=True):
            self._leader(spot, disc)
        for disc, (number, index, _) in zip(discs, here, strict=True):
            self._disc(disc, number, index)

    def on_paper(self, points: Any) -> Floats:
        return (np.asarray(points, dtype=float) - self.middle) * self.zoom + self.centre

    def _area(self, area: BaseGeometry, kind: str, fill: str) -> None:
        if not area.is_empty:
            data = svg.area_data(shapely.transform(area, self.on_paper))
            svg.add(self.group, "path", d=data, class_=kind, fill=fill, fill_rule="evenodd")

    def draw_outline(self) -> None:
        self._area(svg.wall_body(self.level.footprint), "walls", "#4a515b")
        self._area(self.level.footprint, "floor", "#faf8f3")

    def add_caption(self) -> None:
        if len(self.plan.levels) > 1:
            (left, _), (right, top) = self.on_paper(np.reshape(self.level.footprint.bounds, (2, 2)))
            name = svg.shortened(self.level.name, max(right - left, 20), 3.4)
            svg.add_text(self.group, name, left, top - 0.7 * CAPTION, 3.4, font_weight="bold")

    def _areas(self) -> None:
        level, floor = self.level, self.plan.floor
        areas = {
            "unseen-floor": floor.unseen[self.number] if floor else shapely.Polygon(),
            "keep-out": level.keep_out & level.footprint,
            "furniture": level.obstacles & level.footprint,
        }
        for kind, area in areas.items():
            self._area(area, kind, svg.AREAS[kind][1])

    def _stretches(self) -> None:
        sampled = self.plan.sampled_3d
        pieces = [("hidden", p.level, p.start, p.end) for p in (sampled.patches if sampled else ())]
        pieces += [(s.state, s.level, s.start, s.end) for s in self.plan.stretches]
        for kind in ("glass", "ignored", "hidden", "unreachable", "missed"):
            found = [(a, b) for k, at, a, b in pieces if (k, at) == (kind, self.number) and a != b]
            if found:
                ends = self.on_paper(sorted(set(found)))
                along = ends[:, 1] - ends[:, 0]
                # Paper's y runs down, so the floor is now on the right.
                inward = -left_normal(along) / norms(along)[:, None]
                width = svg.LINES[kind][1]["stroke_width"]
                svg.add_lines(self.group, kind, ends + inward[:, None] * width / 2)

    def _route(self, stops: list[int]) -> None:
        legs = [leg for stop in stops for leg in self.plan.legs[stop : stop + 1] if leg]
        self.walked = [self.on_paper(leg) for leg in legs]
        svg.add_lines(self.group, "route", self.walked)
        for leg in legs:
            a, b = max(pairwise(leg), key=lambda step: math.dist(*step))
            x, y = self.on_paper([a, b]).mean(axis=0)
            if self._claim(x, y, 0.9, 0.9):
                turn = f"translate({x:.2f} {y:.2f}) rotate({bearing(a, b):.1f})"
                svg.add(
                    self.group, "path", d="M0 -1L.8 .9L0 .4L-.8 .9Z", transform=turn, fill=svg.ROUTE
                )

    def _stairs(self) -> list[tuple[str, Point]]:
        """Draw the treads of each stair that meets this level. Returns a sign for each end."""
        signs = []
        for stair in self.plan.stairs:
            if self.number not in (stair.foot_level, stair.head_level):
                continue
            line = [point[:2] for point in stair.path] or [stair.foot, stair.head]
            flight = substring(shapely.LineString(line), _LANDING, 1 - _LANDING, normalized=True)
            svg.add_lines(self.group, "stair", [self.on_paper(flight.coords)])
            if stair.foot_level == stair.head_level:
                signs.append(("Up", stair.foot))
            elif stair.foot_level == self.number:
                signs.append((f"Up to {self.plan.levels[stair.head_level].name}", stair.foot))
            else:
                signs.append((f"Down to {self.plan.levels[stair.foot_level].name}", stair.head))
        return signs

    def _ink(self, tapes: list[tuple[Floats, Floats]]) -> shapely.STRtree:
        """The lines that labels keep clear of."""
        walls = np.stack(edges_of(self.level.footprint)[:2], axis=1)
        drawn = [*tapes, *self.on_paper(walls), *self.walked]
        return shapely.STRtree([shapely.LineString(line) for line in drawn])

    def _room_name(self, room: Room, ink: shapely.STRtree) -> None:
        if room.named or room.visit:
            self._name(room.name, room.centre, room.footprint, ink, "room")

    def _name(
        self, text: str, near: Point, within: BaseGeometry, ink: shapely.STRtree, kind: str
    ) -> None:
        """At the nearest free place in the area, and off its lines if there is such a place."""
        text = svg.shortened(text, 40, _NAME_TEXT)
        half = np.array([0.45 * svg.text_width(text, _NAME_TEXT), _NAME_TEXT / 2])
        steps = np.arange(-_NAME_REACH, _NAME_REACH + 0.1, _NAME_STEP)
        offsets = np.array(list(product(steps, steps)))
        places = self.on_paper(near) + offsets
        area = shapely.transform(within, self.on_paper)
        boxes = shapely.box(*(places - half).T, *(places + half).T)
        crossed = np.isin(np.arange(len(places)), ink.query(boxes, "intersects")[0])
        sticks_out = ~shapely.contains(area, boxes)
        inside = shapely.contains_xy(area, *places.T)
        for index in np.lexsort((norms(offsets), crossed, sticks_out)):
            x, y = places[index]
            if inside[index] and self._claim(x, y, *half):
                look = {"fill": svg.FAINT, "font_style": "italic", "class_": kind}
                svg.add_label(self.group, text, x, y, _NAME_TEXT, **look)
                return

    def _tape_label(self, spot: Floats, end: Floats, text: str, ink: shapely.STRtree) -> None:
        """Beside the tape, clear of other lines. With no room, the table alone has the length."""
        length, half = math.dist(spot, end), svg.text_width(text, _TAPE_TEXT) / 2 - 0.2
        play = length - _DISC_SPACE - 2 * half
        if play < 0:
            return
        along = (end - spot) / length
        angle = (math.degrees(math.atan2(along[1], along[0])) + 90.5) % 180 - 90.5
        reach = np.abs(along) * half + np.abs(along[::-1]) * 0.8
        for share, side in product((0.5, 0.25, 0.75, 0.0, 0.95), (-1.3, 1.3)):
            middle = spot + along * (_DISC_SPACE + half + share * play) + side * left_normal(along)
            spine = shapely.LineString([middle + along * (half - 0.8) * way for way in (-1, 1)])
            x, y = middle
            if not len(ink.query(spine, "dwithin", 0.8)) and self._claim(x, y, *reach):
                turn = f"rotate({angle:.1f} {x:.2f} {y:.2f})"
                style = {"fill": svg.TAPE, "text_anchor": "middle", "transform": turn}
                svg.add_text(self.group, text, x, y, _TAPE_TEXT, **style)
                return

    def _claim(self, x: float, y: float, half_x: float, half_y: float) -> bool:
        """Reserve a box for a label, if no other label lies in it."""
        spans = (
            range(round(2 * (v - h)), round(2 * (v + h))) for v, h in ((x, half_x), (y, half_y))
        )
        cells = {(column, row) for column, row in product(*spans)}
        if not cells.isdisjoint(self.taken):
            return False
        self.taken |= cells
        return True

    def _aside(self, spot: Floats) -> Floats:
        """As near to a crowded spot as the other numbers allow."""
        for distance, step in product((3.6, 5.5, 8, 11), range(12)):
            x, y = spot + distance * np.array(
                [math.cos(step * math.pi / 6), math.sin(step * math.pi / 6)]
            )
            if self._claim(x, y, _DISC_SPACE, _DISC_SPACE):
                return np.array([x, y])
        return spot

    def _leader(self, spot: Floats, disc: Floats) -> None:
        if (spot != disc).any():
            data = svg.path_data([(spot, disc)])
            svg.add(self.group, "path", d=data, stroke=svg.INK, stroke_width=0.2)
            svg.add(self.group, "circle", cx=spot[0], cy=spot[1], r=0.55)

    def _disc(self, place: Floats, number: int, index: int) -> None:
        x, y = place
        colour = svg.LINES["missed"][1]["stroke"] if index in self.plan.misplaced else svg.ROUTE
        begins = number == 1 or self.plan.legs[number - 2 : number - 1] == ((),)
        fill, ink = (colour, "#fff") if begins else ("#fff", svg.INK)
        group = svg.add(self.group, "g", class_="camera")
        svg.add(group, "title", self.plan.cameras[index].name)
        svg.add(group, "circle", cx=x, cy=y, r=_RADIUS, fill=fill, stroke=colour, stroke_width=0.35)
        size = min(2.8, 6.4 / len(str(number)))
        svg.add_text(
            group, str(number), x, y, size, text_anchor="middle", font_weight="bold", fill=ink
        )
