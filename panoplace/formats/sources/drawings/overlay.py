"""The overlay file: a trace drawn over its source, with a grid in the file's units."""

from __future__ import annotations

import math
import re
import textwrap
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element, SubElement, tostring

import numpy as np
import shapely

from ....core.model import Floats, Remark
from ....core.tracing.drawings.picture import TINTS, Attempt, TracePicture
from ....core.tracing.imported import size_line
from ...files import PathLike, write_atomic
from ..import_options import ImportOptions

SIZE = 1100  # pixels along the drawing's longer side
MARGIN = 64  # holds the grid's numbers
ROW = 19  # a line of text
LEGEND = {
    "floor": "Floor",
    "walls": "Wall",
    "left_out": "Left out",
    "doorways": "Doorway",
    "closed": "Closed opening",
    "open": "Stays open",
    "correction": "Your correction",
}
_NOT_XML = re.compile("[^\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def write_overlay(path: PathLike, attempt: Attempt, options: ImportOptions, title: str) -> None:
    page = _Page(attempt.picture, options)
    page.draw_grid()
    page.draw_trace()
    page.draw_corrections(options)
    page.draw_caption(title, attempt)
    write_atomic(path, tostring(page.root, encoding="unicode"))


def _add(parent: Element, tag: str, text: str | None = None, /, **attributes: Any) -> Element:
    spelt = {
        name.strip("_").replace("_", "-"): value if isinstance(value, str) else f"{value:z.5g}"
        for name, value in attributes.items()
    }
    element = SubElement(parent, tag, spelt)
    element.text = text and _NOT_XML.sub(" ", text)
    return element


def _paint(kind: str, part: str) -> dict[str, Any]:
    *channels, opacity = TINTS[kind]
    colour = "#" + "".join(f"{round(255 * channel):02x}" for channel in channels)
    return {part: colour, f"{part}_opacity": opacity}


class _Page:
    def __init__(self, picture: TracePicture, options: ImportOptions) -> None:
        self.picture, self.frame = picture, picture.frame
        corners = picture.lines.reshape(-1, 2) if len(picture.lines) else np.eye(2)
        if options.crop is not None and picture.is_wall.any():
            corners = self.frame.to_metres(np.reshape(options.crop, (2, 2)))
        pad = 0.03 * np.ptp(corners, axis=0).max()
        self.low, self.high = corners.min(axis=0) - pad, corners.max(axis=0) + pad
        self.zoom = SIZE / (self.high - self.low).max()
        self.size = (self.high - self.low) * self.zoom
        self.root = Element("svg", xmlns="http://www.w3.org/2000/svg")
        self.root.attrib |= {"font-family": "sans-serif", "font-size": "13"}
        _add(self.root, "rect", width="100%", height="100%", fill="#fff")
        self.grid = _add(self.root, "g", class_="grid", font_size=11, fill="#456")
        width, height = self.size
        self.view = _add(self.root, "svg", x=MARGIN, y=MARGIN / 2, width=width, height=height)

    def pixels(self, metres: Any) -> Floats:
        """Within the view."""
        return (np.asarray(metres) - (self.low[0], self.high[1])) * (self.zoom, -self.zoom)

    def _data(self, lines: Any, close: str = "") -> str:
        return "".join(
            "M" + "L".join(f"{x:z.1f} {y:z.1f}" for x, y in self.pixels(line).tolist()) + close
            for line in lines
        )

    def _lines(self, kind: str, lines: Floats, width: float, **more: Any) -> None:
        if len(lines):
            rows = self.pixels(lines).reshape(-1, 4).tolist()
            data = "".join("M{:z.1f} {:z.1f}L{:z.1f} {:z.1f}".format(*row) for row in rows)
            look = _paint(kind, "stroke") | {"stroke_width": width, "stroke_linecap": "round"}
            _add(self.view, "path", class_=kind, d=data, fill="none", **look, **more)

    def draw_grid(self) -> None:
        corners = np.sort(self.frame.to_file([self.low, self.high]), axis=0)
        rough = float(np.ptp(corners, axis=0).max()) / 16
        power = 10 ** math.floor(math.log10(rough))
        step = next(power * n for n in (1, 2, 5, 10) if power * n >= rough)
        (width, height), top = self.size, MARGIN / 2
        for axis, (low, high) in enumerate(corners.T):
            for number in range(math.ceil(low / step), math.floor(high / step) + 1):
                x, y = self.pixels(self.frame.to_metres([number * step] * 2)) + (MARGIN, top)
                label = f"{number * step:z.10g}"
                if axis == 0:
                    data = f"M{x:.1f} {top}v{height:.1f}"
                    _add(self.grid, "text", label, x=x, y=top - 6, text_anchor="middle")
                else:
                    data = f"M{MARGIN} {y:.1f}h{width:.1f}"
                    _add(self.grid, "text", label, x=MARGIN - 5, y=y + 4, text_anchor="end")
                _add(self.grid, "path", d=data, stroke="#dde4ea")

    def draw_trace(self) -> None:
        picture = self.picture
        for kind in ("floor", "left_out", "walls"):
            rings = shapely.get_rings(shapely.get_parts(getattr(picture, kind)))
            if data := self._data(map(shapely.get_coordinates, rings), "Z"):
                look = _paint(kind, "fill")
                _add(self.view, "path", class_=kind, d=data, fill_rule="evenodd", **look)
        self._lines("lines", picture.lines[~picture.is_wall], 0.6)
        self._lines("wall_lines", picture.lines[picture.is_wall], 1)
        self._lines("closed", picture.closed, 3)
        self._lines("doorways", picture.doorways, 4)
        self._lines("open", picture.open, 4, stroke_dasharray="7 7")

    def draw_corrections(self, options: ImportOptions) -> None:
        strokes = [*options.doors, *options.walls, *([options.edge[:4]] if options.edge else [])]
        self._lines("correction", self.frame.to_metres(np.reshape(strokes, (-1, 2, 2))), 2)
        if options.crop is not None:
            x0, y0, x1, y1 = options.crop
            ring = self.frame.to_metres([(x0, y0), (x1, y0), (x1, y1), (x0, y1), (x0, y0)])
            self._lines("correction", np.stack([ring[:-1], ring[1:]], axis=1), 1.5)
        for sign, points in (
            ("+", options.inside),
            ("−", options.outside),
            ("W", options.wall_like),
        ):
            for point in points:
                place = self.pixels(self.frame.to_metres(point[:2]))
                self._badge(self.view, sign, place, "correction")

    def _badge(self, parent: Element, sign: str, place: Any, kind: str) -> None:
        x, y = place
        _add(parent, "circle", cx=x, cy=y, r=9, stroke="#fff", **_paint(kind, "fill"))
        _add(parent, "text", sign, x=x, y=y + 4, fill="#fff", text_anchor="middle")

    def draw_caption(self, title: str, attempt: Attempt) -> None:
        x, y = float(MARGIN), self.size[1] + MARGIN
        for kind, label in LEGEND.items():
            _add(self.root, "rect", x=x, y=y - 11, width=16, height=13, **_paint(kind, "fill"))
            _add(self.root, "text", label, x=x + 21, y=y)
            x += 42 + 7 * len(label)
        width = max(self.size[0] + 1.5 * MARGIN, x + MARGIN)
        levels = attempt.imported.levels if attempt.imported else ()
        heading = " ".join(
            [f"{title}.", *map(size_line, levels), "The grid is in the file's units."]
        )
        y += 0.5 * ROW
        for number, remark in enumerate([Remark(heading), *_warnings(attempt)]):
            if number:
                self._badge(self.root, str(number), (MARGIN - 16, y + ROW - 4), "open")
            if remark.place is not None and self.picture.sized:
                self._badge(self.view, str(number), self.pixels(remark.place), "open")
            columns = int((width - 1.5 * MARGIN) / 7)
            for line in textwrap.wrap(remark.text, columns, break_on_hyphens=False):
                y += ROW
                _add(self.root, "text", line, x=MARGIN, y=y)
            y += 4
        width, height = math.ceil(width), math.ceil(y + ROW)
        size = {"width": str(width), "height": str(height), "viewBox": f"0 0 {width} {height}"}
        self.root.attrib |= size


def _warnings(attempt: Attempt) -> Iterator[Remark]:
    if attempt.error is not None:
        yield Remark(f"Refused. {attempt.error}", place=attempt.error.place)
    elif attempt.imported is not None:
        yield from (remark for remark in attempt.imported.reported().remarks if remark.warning)
