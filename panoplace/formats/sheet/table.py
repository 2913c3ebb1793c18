"""The field sheet's checklist: a row for each camera, with its two tape measurements."""

from __future__ import annotations

from collections.abc import Sequence
from xml.etree.ElementTree import Element

from ...core.display_units import DisplayUnits
from ...core.model import Camera, Plan, Point, floor_height, room_of
from ...core.route.route import visits
from ...core.route.tape import Tape
from . import svg
from .layout import GUTTER, ROW

_NUMBER, _PAGE, _FILE = 12.0, 6.5, 14.0
_TAPE = {"metric": 22.0, "imperial": 26.0}
_TAPE_KIND = 10.0  # of a tape's column, for the word after its length
_LONGEST_NAME = 34.0

Row = str | tuple[int, int, Camera]  # a level's name, or a stop's number, index and camera


class Table:
    """`pages` gives the page that shows each camera, where the sheet is tiled."""

    def __init__(
        self,
        plan: Plan,
        tapes: list[tuple[Tape, ...]],
        units: DisplayUnits,
        pages: Sequence[int] = (),
    ) -> None:
        self.plan, self.tapes, self.units = plan, tapes, units
        self.tape_width = _TAPE[units.system]
        # A level's name heads its cameras.
        self.rows: list[Row] = []
        level = 0 if len(plan.levels) == 1 else None
        for visit in visits(plan):
            if visit[2].level != level:
                level = visit[2].level
                self.rows.append(plan.levels[level].name)
            self.rows.append(visit)
        heights = [self._height(camera) for camera in plan.cameras]
        self.heights = set(heights)
        rooms = [self._room(camera) for camera in plan.cameras]
        # For each column of text: its left edge, its width, and a cell for each camera.
        self.columns: dict[str, tuple[float, float, list[str]]] = {}
        self.width = _NUMBER
        self._add_column("Name", [camera.name for camera in plan.cameras])
        if any(rooms):
            self._add_column("Room", rooms)
        self.tapes_at = self.width
        self.width += 2 * self.tape_width
        if len(self.heights) > 1:
            self._add_column("Height", heights)
        if pages:
            self._add_column("Page", list(map(str, pages)), _PAGE)
        self.width += _FILE

    def draw(self, parent: Element, rows: Sequence[Row], corner: Point, tall: int) -> None:
        """Draw the rows from the top left `corner`, in columns of `tall` rows."""
        for position, row in enumerate(rows):
            column, line = divmod(position, tall)
            x, y = corner[0] + column * (self.width + GUTTER), corner[1]
            if line == 0:
                self._heading(self._row(parent, x, y, svg.INK), row)
            if isinstance(row, str) and 0 < line == tall - 1:
                continue  # a level's name would head nothing here; the next column has it
            group = self._row(parent, x, y + (line + 1) * ROW, "#d5d9de")
            if isinstance(row, str):
                svg.add_text(group, svg.shortened(row, self.width - 4), 0, 0, font_weight="bold")
            else:
                self._camera(group, *row[:2])

    def _add_column(self, title: str, cells: list[str], width: float | None = None) -> None:
        width = width or min(max(map(svg.text_width, [title, *cells])), _LONGEST_NAME) + 1
        self.columns[title] = self.width, width, cells
        self.width += width

    def _height(self, camera: Camera) -> str:
        floor = floor_height(self.plan.levels[camera.level], camera.position[:2])
        return self.units.length(camera.position[2] - floor)

    def _room(self, camera: Camera) -> str:
        """Its room's name, unless that says nothing new."""
        room = room_of(self.plan, camera)
        return room.name if room and room.named and room.name not in camera.name else ""

    def _row(self, parent: Element, x: float, y: float, rule: str) -> Element:
        group = svg.add(
            parent, "g", class_="row", transform=f"translate({x:.2f} {y + ROW / 2:.2f})"
        )
        svg.add(group, "path", d=f"M0 {ROW / 2}h{self.width:.2f}", stroke=rule, stroke_width=0.15)
        return group

    def _heading(self, group: Element, first: Row) -> None:
        """A column that goes on with a level has that level's name over the cameras' names."""
        titles = [(5.0, "No."), *((x, title) for title, (x, _, _) in self.columns.items())]
        if not isinstance(first, str) and len(self.plan.levels) > 1:
            x, width, _ = self.columns["Name"]
            titles[1] = x, svg.shortened(self.plan.levels[first[2].level].name, width, 2.3)
        unit = ", m" if self.units.system == "metric" else ""
        titles += [
            (self.tapes_at, f"Tape A{unit}"),
            (self.tapes_at + self.tape_width, f"Tape B{unit}"),
        ]
        for x, title in [*titles, (self.width - _FILE + 1, "File no.")]:
            svg.add_text(group, title, x, 0, 2.3, fill=svg.FAINT)

    def _camera(self, group: Element, number: int, index: int) -> None:
        pen = {"rx": 0.4, "fill": "none", "stroke": svg.FAINT, "stroke_width": 0.2}
        svg.add(group, "rect", None, x=0.2, y=-1.3, width=2.6, height=2.6, **pen)
        svg.add_text(group, str(number), _NUMBER - 3, 0, text_anchor="end", font_weight="bold")
        for x, width, cells in self.columns.values():
            svg.add_text(group, svg.shortened(cells[index], width), x, 0)
        for column, tape in enumerate(self.tapes[index]):
            x = self.tapes_at + column * self.tape_width
            svg.add_arrow(group, x + 1.4, 0, tape.bearing, svg.TAPE)
            kind_at = x + self.tape_width - _TAPE_KIND
            length = svg.tape_text(tape.length, self.units)
            svg.add_text(group, length, kind_at - 1, 0, text_anchor="end")
            svg.add_text(group, tape.kind, kind_at, 0, 2.2, fill=svg.FAINT)
        if not self.tapes[index]:
            svg.add_text(group, "no two walls to measure from", self.tapes_at, 0, fill=svg.FAINT)
        blank = {"x": self.width - _FILE + 1, "y": -1.9, "width": _FILE - 1, "height": 3.8}
        svg.add(group, "rect", None, class_="file-number", **blank, **pen)
