"""The pages of a tiled field sheet: a key map, a page for each tile, then the checklist."""

from __future__ import annotations

import math
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from ...core.model import Plan
from ...core.route.tape import Tape
from . import svg
from .frame import Frame
from .layout import CAPTION, GUTTER, HEADER, MARGIN, ROW, extent_of
from .level_drawing import LevelDrawing
from .table import Table
from .tiles import OVERLAP, Tile, Tiling

_TOP = MARGIN + HEADER


def booklet(
    plan: Plan,
    tapes: list[tuple[Tape, ...]],
    tiling: Tiling,
    frame: Frame,
    summary: tuple[str, str],
) -> list[Element]:
    table = Table(plan, tapes, frame.units, [tiling.page_of(camera) for camera in plan.cameras])
    width, height = frame.paper.free
    columns = max(1, int((width + GUTTER) / (table.width + GUTTER)))
    tall = int(height / ROW) - 1
    starts = range(0, len(table.rows), columns * tall)
    total = 1 + len(tiling.tiles) + len(starts)

    key = frame.page(summary, None, f"Page 1 of {total}")
    _key_map(key, plan, tiling)
    pages = [key]

    # Each level is drawn once, and its tiles are windows on that drawing.
    shared = svg.add(key, "defs")
    drawings = [
        LevelDrawing(shared, plan, n, (0, 0), tiling.scale) for n in range(len(plan.levels))
    ]
    for drawing in drawings:
        drawing.draw(tapes, frame.units)
        drawing.group.set("id", f"level-{drawing.number}")
    for tile in tiling.tiles:
        lines = (plan.levels[tile.level].name, "The key map is on page 1.")
        page = frame.page(lines, tiling.scale, f"Page {tile.page} of {total}")
        _window(page, drawings[tile.level], tile, tiling)
        frame.add_footer(page, [drawings[tile.level].group], tiling.scale)
        pages.append(page)

    for start in starts:
        page = frame.page(("Checklist", ""), None, f"Page {len(pages) + 1} of {total}")
        table.draw(page, table.rows[start : start + columns * tall], (MARGIN, _TOP), tall)
        frame.add_footer(page, [], None)
        pages.append(page)
    return pages


def _key_map(page: Element, plan: Plan, tiling: Tiling) -> None:
    """Every level, small, under the outlines and page numbers of its tiles."""
    (width, height), extent = tiling.paper.free, extent_of(plan)
    count = len(plan.levels)

    def cell_of(across: int) -> tuple[float, float]:
        return width / across, height / math.ceil(count / across)

    def per_metre(across: int) -> float:
        x, y = cell_of(across)
        return min(0.9 * x / extent[0], 0.8 * y / extent[1])

    across = max(range(1, count + 1), key=per_metre)
    cell_x, cell_y = cell_of(across)
    for number in range(count):
        row, column = divmod(number, across)
        centre = (MARGIN + (column + 0.5) * cell_x, _TOP + (row + 0.5) * cell_y + CAPTION / 2)
        drawing = LevelDrawing(page, plan, number, centre, 1000 / per_metre(across))
        drawing.draw_outline()
        drawing.add_caption()
        drawing.group.set("class", "key-map")
        for tile in tiling.tiles:
            if tile.level == number:
                _mark_tile(drawing, tile)


def _mark_tile(drawing: LevelDrawing, tile: Tile) -> None:
    outline = drawing.on_paper(shapely.get_coordinates(tile.cell))
    look = {"fill": "none", "stroke": svg.ROUTE, "stroke_width": 0.4}
    svg.add(drawing.group, "path", None, d=svg.path_data([outline]), **look)
    x, y = (outline.min(axis=0) + outline.max(axis=0)) / 2
    size = min(9.0, np.ptp(outline, axis=0).min() / 2.5)
    svg.add_label(drawing.group, str(tile.page), x, y, size, fill=svg.ROUTE, font_weight="bold")


def _window(page: Element, drawing: LevelDrawing, tile: Tile, tiling: Tiling) -> None:
    """The tile in the middle of the page, with the page that goes on from each edge."""
    corners = drawing.on_paper(shapely.get_coordinates(tile.cell))
    left, top = corners.min(axis=0) - OVERLAP
    width, height = np.ptp(corners, axis=0) + 2 * OVERLAP
    middle = np.array([MARGIN, _TOP]) + np.array(tiling.paper.free) / 2
    place = {"x": middle[0] - width / 2, "y": middle[1] - height / 2}
    view = f"{left:.2f} {top:.2f} {width:.2f} {height:.2f}"
    window = svg.add(page, "svg", None, width=width, height=height, viewBox=view, **place)
    svg.add(window, "use", href=f"#level-{tile.level}")
    for right, down in ((-1, 0), (1, 0), (0, -1), (0, 1)):
        if neighbour := tiling.beside(tile, right, down):
            x, y = middle + (right * (width / 2 + 1.9), down * (height / 2 + 1.5))
            turn = f"rotate({90 * right} {x:.2f} {y:.2f})"
            text = f"Continues on page {neighbour.page}"
            svg.add_label(page, text, x, y, 2.3, fill=svg.ROUTE, transform=turn)
