"""What surrounds a page's content: the title, the legend, the advice and the scale bar."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from xml.etree.ElementTree import Element

from ...core.display_units import DisplayUnits
from ...core.units import METRES
from . import svg
from .layout import FOOTER, HEADER, MARGIN, Paper

_ADVICE = (
    "Measure level from the lens: square to a wall or curve, straight to a corner or a drawn mark.",
    "Face the camera's front to the top of the plan, and note each photograph's file number.",
    "A filled number begins a walk.",
)


@dataclass(frozen=True)
class Frame:
    paper: Paper
    title: str
    units: DisplayUnits

    def page(self, lines: tuple[str, str], scale: int | None, folio: str = "") -> Element:
        """A page with its header. `lines` stand under the title, and `folio` beside them."""
        page = Element("g", {"class": "page"})
        right = self.paper.width - MARGIN
        width = right - MARGIN
        title = svg.shortened(self.title, width - 50, 6)
        svg.add_text(page, title, MARGIN, MARGIN + 3, 6, font_weight="bold")
        svg.add_text(page, svg.shortened(lines[0], 1.2 * width), MARGIN, MARGIN + 11)
        svg.add_text(page, lines[1], MARGIN, MARGIN + 15, fill=svg.FAINT)
        corner = [folio] if folio else []
        if scale:
            corner.append(f"Scale 1:{scale} on {self.paper.name}")
        svg.add_text(page, corner[0], right, MARGIN + 2, 3.6, text_anchor="end", font_weight="bold")
        note = " · ".join([*corner[1:], *(["Print at 100%"] if scale else [])])
        svg.add_text(page, note, right, MARGIN + 6.5, text_anchor="end", fill=svg.FAINT)
        self._rule(page, MARGIN + HEADER - 4)
        return page

    def add_footer(self, page: Element, drawings: Iterable[Element], scale: int | None) -> None:
        top = self.paper.height - MARGIN - FOOTER + 3
        self._rule(page, top)
        _legend(page, drawings, top + 4)
        for line, advice in enumerate(_ADVICE):
            svg.add_text(page, advice, MARGIN, top + 9.5 + 3.4 * line, 2.2, fill=svg.FAINT)
        if scale:
            _scale_bar(page, self.paper, scale, self.units.unit, top + 11)

    def _rule(self, page: Element, y: float) -> None:
        data = svg.path_data([[(MARGIN, y), (self.paper.width - MARGIN, y)]])
        svg.add(page, "path", d=data, stroke=svg.INK, stroke_width=0.3)


def _legend(page: Element, drawings: Iterable[Element], y: float) -> None:
    """A key to the lines and areas that the drawings really have."""
    drawn = {element.get("class") for each in drawings for element in each.iter("path")}
    legend, x = svg.add(page, "g", class_="legend"), MARGIN
    for kind, (label, look) in [*svg.LINES.items(), *svg.AREAS.items()]:
        if kind in drawn:
            stroke = look if isinstance(look, dict) else {"stroke": look, "stroke_width": 2.6}
            svg.add(legend, "path", d=f"M{x:.2f} {y:.2f}h4", **stroke)
            svg.add_text(legend, label, x + 5, y, 2.2)
            x += 7 + svg.text_width(label, 2.2)


def _scale_bar(page: Element, paper: Paper, scale: int, unit: str, y: float) -> None:
    per_unit = 1000 * METRES[unit] / scale
    longest = min(100, paper.width - 2 * MARGIN - 115)
    count = max(n for n in (1, 2, 5, 10, 20, 50, 100, 200) if n * per_unit <= longest)
    length, blocks = count * per_unit, 4 if str(count)[0] == "2" else 5
    left = paper.width - MARGIN - length
    bar = svg.add(page, "g", class_="scale-bar")
    for block in range(blocks):
        place = {"x": left + block * length / blocks, "y": y - 0.7, "width": length / blocks}
        fill = "#fff" if block % 2 else svg.INK
        svg.add(bar, "rect", None, height=1.4, fill=fill, stroke=svg.INK, stroke_width=0.2, **place)
    svg.add_text(bar, "0", left, y + 3.4)
    svg.add_text(bar, f"{count} {unit}", left + length, y + 3.4, text_anchor="end")
