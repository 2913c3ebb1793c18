"""The field sheet: one printable SVG page to take on site."""

from __future__ import annotations

from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from ...core.model import Plan
from ...core.route.tape import tapes_of
from ...core.summary import coverage_line, headline
from ..files import PathLike, write_atomic
from . import svg
from .layout import FOOTER, HEADER, MARGIN, Layout, choose_layout
from .level_drawing import LevelDrawing
from .table import Table

_ADVICE = (
    "Measure level from the lens: square to a wall or curve, straight to a corner or a drawn mark.",
    "Face the camera's front to the top of this sheet, and name each photograph by its number.",
    "A filled number begins a walk.",
)


def write_sheet(plan: Plan, path: PathLike, title: str | None = None) -> None:
    """Write the sheet. Its title is the file's name unless one is given."""
    tapes = tapes_of(plan)
    table = Table(plan, tapes)
    layout = choose_layout(plan, len(table.rows), table.width)
    page = _page(layout)
    _header(page, plan, layout, table, title or Path(path).stem)
    for number in range(len(plan.levels)):
        LevelDrawing(page, plan, number, layout).draw(tapes)
    table.draw(page, layout)
    _footer(page, layout)
    write_atomic(path, tostring(page, encoding="utf-8", xml_declaration=True))


def _page(layout: Layout) -> Element:
    width, height = f"{layout.width:g}", f"{layout.height:g}"
    page = Element("svg", xmlns="http://www.w3.org/2000/svg", fill=svg.INK)
    page.attrib |= {
        "width": f"{width}mm",
        "height": f"{height}mm",
        "viewBox": f"0 0 {width} {height}",
        "font-family": "Helvetica, Arial, 'Liberation Sans', sans-serif",
    }
    svg.add(page, "style", f"@page {{ size: {width}mm {height}mm; margin: 0 }}")
    svg.add(page, "rect", width=width, height=height, fill="#fff")
    return page


def _header(page: Element, plan: Plan, layout: Layout, table: Table, title: str) -> None:
    right = layout.width - MARGIN
    facts = [headline(plan), f"route {plan.route_length:.1f} m"]
    if len(table.heights) == 1:
        facts.append(f"lens {min(table.heights)} m above the floor")
    svg.add(page, "title", title)
    title = svg.shortened(title, right - MARGIN - 50, 6)
    svg.add_text(page, title, MARGIN, MARGIN + 3, 6, font_weight="bold")
    svg.add_text(page, " · ".join(facts), MARGIN, MARGIN + 10.5)
    svg.add_text(page, coverage_line(plan), MARGIN, MARGIN + 14.5, fill=svg.FAINT)
    scale = f"Scale 1:{layout.scale} on {layout.paper}"
    svg.add_text(page, scale, right, MARGIN + 3, 3.6, text_anchor="end", font_weight="bold")
    svg.add_text(page, "Print at 100%", right, MARGIN + 7.5, text_anchor="end", fill=svg.FAINT)
    _rule(page, layout, MARGIN + HEADER - 4)


def _footer(page: Element, layout: Layout) -> None:
    top = layout.height - MARGIN - FOOTER + 3
    _rule(page, layout, top)
    _legend(page, top + 4)
    for line, advice in enumerate(_ADVICE):
        svg.add_text(page, advice, MARGIN, top + 9.5 + 3.4 * line, 2.2, fill=svg.FAINT)
    _scale_bar(page, layout, top + 11)


def _rule(page: Element, layout: Layout, y: float) -> None:
    data = svg.path_data([[(MARGIN, y), (layout.width - MARGIN, y)]])
    svg.add(page, "path", d=data, stroke=svg.INK, stroke_width=0.3)


def _legend(page: Element, y: float) -> None:
    """A key to the lines and areas that the page really has."""
    drawn = {element.get("class") for element in page.iter("path")}
    legend, x = svg.add(page, "g", class_="legend"), MARGIN
    for kind, (label, look) in [*svg.LINES.items(), *svg.AREAS.items()]:
        if kind in drawn:
            stroke = look if isinstance(look, dict) else {"stroke": look, "stroke_width": 2.6}
            svg.add(legend, "path", d=f"M{x:.2f} {y:.2f}h4", **stroke)
            svg.add_text(legend, label, x + 5, y, 2.2)
            x += 7 + svg.text_width(label, 2.2)


def _scale_bar(page: Element, layout: Layout, y: float) -> None:
    per_metre = 1000 / layout.scale
    longest = min(100, layout.width - 2 * MARGIN - 115)
    metres = max(m for m in (1, 2, 5, 10, 20, 50, 100) if m * per_metre <= longest)
    length, blocks = metres * per_metre, 4 if str(metres)[0] == "2" else 5
    left = layout.width - MARGIN - length
    bar = svg.add(page, "g", class_="scale-bar")
    for block in range(blocks):
        place = {"x": left + block * length / blocks, "y": y - 0.7, "width": length / blocks}
        fill = "#fff" if block % 2 else svg.INK
        svg.add(bar, "rect", None, height=1.4, fill=fill, stroke=svg.INK, stroke_width=0.2, **place)
    svg.add_text(bar, "0", left, y + 3.4)
    svg.add_text(bar, f"{metres} m", left + length, y + 3.4, text_anchor="end")
