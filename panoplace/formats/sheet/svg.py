"""SVG elements in millimetres, and the look of the field sheet. Text never becomes markup."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any
from xml.etree.ElementTree import Element, SubElement

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.display_units import DisplayUnits

INK, FAINT, ROUTE, TAPE = "#22272e", "#69727d", "#0072b2", "#00795a"
TEXT_SIZE = 2.6
# (legend text, attributes). Widths and dashes differ too, for grey printers.
LINES: dict[str, tuple[str, dict[str, Any]]] = {
    "route": ("Route", {"stroke": ROUTE, "stroke_width": 0.4, "stroke_linejoin": "round"}),
    "tape": ("Tape", {"stroke": TAPE, "stroke_width": 0.18, "stroke_dasharray": "0.8 0.5"}),
    "stair": ("Stair", {"stroke": FAINT, "stroke_width": 3.0, "stroke_dasharray": "0.2 0.8"}),
    "missed": ("Missed", {"stroke": "#ff4d1f", "stroke_width": 1.1}),
    "unreachable": ("Unreachable", {"stroke": "#9b74f0", "stroke_width": 0.8}),
    "hidden": (
        "Hidden in part",
        {"stroke": "#ff8fc0", "stroke_width": 0.8, "stroke_dasharray": "0.8 0.4"},
    ),
    "ignored": ("Ignored", {"stroke": "#b4bac2", "stroke_width": 0.6}),
    "glass": ("Glass", {"stroke": "#7cc7f0", "stroke_width": 0.8}),
}
AREAS = {
    "unseen-floor": ("Unseen floor", "#fde0cf"),
    "keep-out": ("Keep out", "#f6efc9"),
    "furniture": ("Furniture", "#dfe2e6"),
}
_NOT_XML = re.compile("[^\x20-\ud7ff\ue000-\ufffd\U00010000-\U0010ffff]")


def add(parent: Element, tag: str, text: str | None = None, **attributes: Any) -> Element:
    """A child element. Underscores in attribute names stand for hyphens."""
    spelled = {
        name.strip("_").replace("_", "-"): value if isinstance(value, str) else f"{value:z.2f}"
        for name, value in attributes.items()
    }
    element = SubElement(parent, tag, spelled)
    element.text = text and _NOT_XML.sub(" ", text)
    return element


def add_text(
    parent: Element, text: str, x: float, y: float, size: float = TEXT_SIZE, **more: Any
) -> Element:
    """Text with its middle line at `y`."""
    return add(parent, "text", text, x=x, y=y + 0.35 * size, font_size=size, **more)


def add_label(parent: Element, text: str, x: float, y: float, size: float, **more: Any) -> Element:
    """Centred text with a white rim, which keeps it legible over lines."""
    rim = {"stroke": "#fff", "stroke_width": size / 4, "stroke_linejoin": "round"}
    return add_text(
        parent, text, x, y, size, text_anchor="middle", paint_order="stroke", **rim, **more
    )


def add_lines(parent: Element, kind: str, lines: Iterable[Any]) -> None:
    if data := path_data(lines):
        add(parent, "path", d=data, class_=kind, fill="none", **LINES[kind][1])


def add_arrow(parent: Element, x: float, y: float, bearing: float, colour: str) -> Element:
    turn = f"translate({x:.2f} {y:.2f}) rotate({bearing:.1f})"
    shape = "M0 1.4V-1.4M-.8 -.4L0 -1.4L.8 -.4"
    return add(
        parent, "path", d=shape, transform=turn, fill="none", stroke=colour, stroke_width=0.3
    )


def path_data(lines: Iterable[Any], close: str = "") -> str:
    return "".join(
        "M" + "L".join(f"{x:z.2f} {y:z.2f}" for x, y in np.asarray(line).tolist()) + close
        for line in lines
    )


def area_data(area: BaseGeometry) -> str:
    """Path data for polygons, to be filled by the even-odd rule."""
    rings = shapely.get_rings(shapely.get_parts(area))
    return path_data((shapely.get_coordinates(ring)[:-1] for ring in rings), "Z")


def wall_body(footprint: shapely.MultiPolygon) -> BaseGeometry:
    """The floor grown by a nominal wall, to be drawn dark beneath the floor itself."""
    grown = footprint.buffer(0.3, join_style="mitre", mitre_limit=2)
    return grown.buffer(-0.15, join_style="mitre")


def tape_text(metres: float, units: DisplayUnits) -> str:
    """Metres go without their unit, which the checklist's heading gives."""
    return units.length(metres).removesuffix(" m")


def text_width(text: str, size: float = TEXT_SIZE) -> float:
    """A safe guess, since the viewer chooses the font."""
    return size * sum(1.0 if ord(c) > 0x2E7F or c in "MWmw@" else 0.58 for c in text)


def shortened(text: str, width: float, size: float = TEXT_SIZE) -> str:
    if text_width(text, size) <= width:
        return text
    text = text[: int(width / size * 2)]
    while text and text_width(text + "…", size) > width:
        text = text[:-1]
    return text + "…"
