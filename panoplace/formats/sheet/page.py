"""The field sheet: one printable file to take on site, of one page or of several."""

from __future__ import annotations

from pathlib import Path
from xml.etree.ElementTree import Element, tostring

from ...core.display_units import DisplayUnits
from ...core.errors import InputError
from ...core.model import Plan
from ...core.route.tape import Tape, tapes_of
from ...core.summary import coverage_line, headline
from ..files import PathLike, write_atomic
from . import svg
from .booklet import booklet
from .frame import Frame
from .layout import OFFICE_PAPERS, Layout, Paper, layout_on, legible_scale, on_any_paper
from .level_drawing import LevelDrawing
from .papers import PAPERS
from .table import Table
from .tiles import tiling_of


def write_sheet(
    plan: Plan,
    path: PathLike,
    title: str | None = None,
    paper: str = "A4",
    display_units: str = "metric",
) -> None:
    """Write the sheet. Its title is the file's name unless one is given.

    A plan too large for one page of `paper` is tiled; "single" takes larger paper instead.
    """
    if paper not in PAPERS:
        raise InputError(f"The paper is {paper!r}. Use {', '.join(PAPERS)}.")
    units = DisplayUnits.of_system(display_units)
    title = title or Path(path).stem
    tapes = tapes_of(plan)
    table = Table(plan, tapes, units)
    summary = (_facts(plan, table, units), units.restated(coverage_line(plan)))
    layout = _one_page_layout(plan, table, paper)
    if layout is not None:
        frame = Frame(layout.paper, title, units)
        pages = [_one_page(plan, tapes, table, layout, frame, summary)]
    else:
        tiling = tiling_of(plan, OFFICE_PAPERS[paper])
        frame = Frame(tiling.paper, title, units)
        pages = booklet(plan, tapes, tiling, frame, summary)
    document = _stacked(pages, frame.paper, title)
    write_atomic(path, tostring(document, encoding="utf-8", xml_declaration=True))


def _facts(plan: Plan, table: Table, units: DisplayUnits) -> str:
    facts = [units.restated(headline(plan)), f"route {units.length(plan.route_length, 1)}"]
    if len(table.heights) == 1:
        facts.append(f"lens {min(table.heights)} above the floor")
    return " · ".join(facts)


def _one_page_layout(plan: Plan, table: Table, paper: str) -> Layout | None:
    if paper not in OFFICE_PAPERS:
        return on_any_paper(plan, len(table.rows), table.width)
    layout = layout_on(OFFICE_PAPERS[paper], plan, len(table.rows), table.width)
    return layout if layout and layout.scale <= legible_scale(plan) else None


def _one_page(
    plan: Plan,
    tapes: list[tuple[Tape, ...]],
    table: Table,
    layout: Layout,
    frame: Frame,
    summary: tuple[str, str],
) -> Element:
    page = frame.page(summary, layout.scale)
    for number, centre in enumerate(layout.centres):
        drawing = LevelDrawing(page, plan, number, centre, layout.scale)
        drawing.draw(tapes, frame.units)
        drawing.add_caption()
    table.draw(page, table.rows, layout.table, layout.rows)
    frame.add_footer(page, [page], layout.scale)
    return page


def _stacked(pages: list[Element], paper: Paper, title: str) -> Element:
    """The pages one below the other, where a browser's page breaks will fall."""
    width, height = f"{paper.width:g}", f"{paper.height * len(pages):g}"
    document = Element("svg", xmlns="http://www.w3.org/2000/svg", fill=svg.INK)
    document.attrib |= {
        "width": f"{width}mm",
        "height": f"{height}mm",
        "viewBox": f"0 0 {width} {height}",
        "font-family": "Helvetica, Arial, 'Liberation Sans', sans-serif",
    }
    svg.add(document, "title", title)
    svg.add(document, "style", f"@page {{ size: {width}mm {paper.height:g}mm; margin: 0 }}")
    svg.add(document, "rect", width=width, height=height, fill="#fff")
    for number, page in enumerate(pages):
        page.set("transform", f"translate(0 {number * paper.height:g})")
        document.append(page)
    return document
