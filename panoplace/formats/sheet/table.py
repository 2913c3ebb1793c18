"""The field sheet's checklist: a row for each camera, with its two tape measurements."""

from __future__ import annotations

from xml.etree.ElementTree import Element

from ...core.model import Camera, Plan
from ...core.route.route import visits
from ...core.route.tape import Tape
from . import svg
from .layout import GUTTER, ROW, Layout

_NUMBER, _TAPE, _HEIGHT, _LONGEST_NAME = 13.0, 22.0, 9.0, 46.0


class Table:
    def __init__(self, plan: Plan, tapes: list[tuple[Tape, ...]]) -> None:
        self.plan, self.tapes = plan, tapes
        # A level's name heads its cameras.
        self.rows: list[str | tuple[int, int, Camera]] = []
        level = 0 if len(plan.levels) == 1 else None
        for visit in visits(plan):
            if visit[2].level != level:
                level = visit[2].level
                self.rows.append(plan.levels[level].name)
            self.rows.append(visit)
        self.heights = {self._height(camera) for camera in plan.cameras}
        widest = max((svg.text_width(camera.name) for camera in plan.cameras), default=0)
        self.name_width = min(max(widest, 9.0), _LONGEST_NAME)
        self.tapes_at = _NUMBER + self.name_width + 2
        self.width = self.tapes_at + 2 * _TAPE + _HEIGHT * (len(self.heights) > 1)

    def draw(self, parent: Element, layout: Layout) -> None:
        for position, row in enumerate(self.rows):
            column, line = divmod(position, layout.rows)
            x, y = layout.table[0] + column * (self.width + GUTTER), layout.table[1]
            if line == 0:
                self._heading(self._row(parent, x, y, svg.INK))
            group = self._row(parent, x, y + (line + 1) * ROW, "#d5d9de")
            if isinstance(row, str):
                svg.add_text(group, svg.shortened(row, self.width - 4), 0, 0, font_weight="bold")
            else:
                self._camera(group, *row)

    def _height(self, camera: Camera) -> str:
        return f"{camera.position[2] - self.plan.levels[camera.level].elevation:.2f}"

    def _row(self, parent: Element, x: float, y: float, rule: str) -> Element:
        group = svg.add(
            parent, "g", class_="row", transform=f"translate({x:.2f} {y + ROW / 2:.2f})"
        )
        svg.add(group, "path", d=f"M0 {ROW / 2}h{self.width:.2f}", stroke=rule, stroke_width=0.15)
        return group

    def _heading(self, group: Element) -> None:
        titles = [(5.5, "No."), (_NUMBER, "Name")]
        titles += [(self.tapes_at, "Tape A, m"), (self.tapes_at + _TAPE, "Tape B, m")]
        titles += [(self.width - _HEIGHT, "Height")] * (len(self.heights) > 1)
        for x, title in titles:
            svg.add_text(group, title, x, 0, 2.3, fill=svg.FAINT)

    def _camera(self, group: Element, number: int, index: int, camera: Camera) -> None:
        box = {"width": 2.6, "height": 2.6, "rx": 0.4, "fill": "none", "stroke_width": 0.2}
        svg.add(group, "rect", None, x=0.2, y=-1.3, stroke=svg.FAINT, **box)
        svg.add_text(group, str(number), _NUMBER - 3, 0, text_anchor="end", font_weight="bold")
        svg.add_text(group, svg.shortened(camera.name, self.name_width), _NUMBER, 0)
        for column, tape in enumerate(self.tapes[index]):
            x = self.tapes_at + column * _TAPE
            svg.add_arrow(group, x + 1.4, 0, tape.bearing, svg.TAPE)
            svg.add_text(group, f"{tape.length:.2f}", x + 11.4, 0, text_anchor="end")
            svg.add_text(group, tape.kind, x + 12.4, 0, 2.2, fill=svg.FAINT)
        if not self.tapes[index]:
            svg.add_text(group, "no two walls to measure from", self.tapes_at, 0, fill=svg.FAINT)
        if len(self.heights) > 1:
            svg.add_text(group, self._height(camera), self.width - _HEIGHT, 0)
