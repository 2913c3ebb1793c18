"""Camera positions from a CSV table, as spreadsheets save it and people type it."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from itertools import islice

from ...core.errors import InputError
from ...core.units import METRES, unit_named
from .table_lines import Line, heading_word, is_comment, lines_of, top_lines
from .table_numbers import NumberStyle, looks_numeric, without_zero_decimals

_AXES = ("x", "y", "z")
# Each column's headings, the most telling first.
_HEADINGS = {
    "x": ("x", "easting", "east"),
    "y": ("y", "northing", "north"),
    "z": ("z",),
    "name": ("name", "label", "camera", "pano", "panorama", "point", "id"),
    "level": ("level", "storey", "story", "floor"),
    "level_name": ("level name", "storey name", "story name", "floor name"),
    "heading": ("heading",),
}
_SUMS = {"total", "totals", "grand total", "subtotal", "sum", "summe", "gesamt", "average", "mean"}


@dataclass(frozen=True)
class CameraRow:
    where: str  # its place in the file, for messages
    name: str
    x: float
    y: float
    z: float | None = None
    level: str | int | None = None
    heading: float | None = None  # degrees clockwise from +Y


@dataclass(frozen=True)
class _Layout:
    delimiter: str
    columns: dict[str, int]
    units: dict[str, float]  # metres in one unit of each axis
    first_line: int
    width: int


def read_rows(text: str, most: int) -> tuple[CameraRow, ...]:
    """The first `most` cameras of the table, in metres."""
    layout = _layout(text)
    body = (line for line in lines_of(text, layout.delimiter) if line[0] >= layout.first_line)
    lines = list(islice((line for line in body if not _is_aside(line[1], layout)), most))
    if not lines:
        raise InputError(f"line {layout.first_line}: No camera follows the header. Add a row each.")
    if text.count('"') % 2 and any("\n" in cell for cell in lines[-1][1]):
        opened = lines[-2][0] + 1 if len(lines) > 1 else layout.first_line
        raise InputError(f"line {opened}: A quote is opened and never closed. Close or delete it.")
    style = NumberStyle.of(
        [_cell(cells, layout, axis) for _, cells in lines for axis in _AXES],
        layout.delimiter,
        in_metres=all(unit == 1 for unit in layout.units.values()),
    )
    rows = []
    for number, cells in lines:
        try:
            rows.append(_row(number, cells, layout, style))
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return tuple(rows)


def _layout(text: str) -> _Layout:
    tops = top_lines(text)
    for delimiter, lines in tops.items():
        for index, (number, cells) in enumerate(lines):
            if layout := _headed_layout(delimiter, number, cells):
                return _with_unit_row(layout, lines[index + 1 : index + 2])
    for delimiter, lines in tops.items():
        if lines and (layout := _bare_layout(delimiter, *lines[0])):
            return layout
    raise InputError(
        "line 1: No columns named x and y were found. Add a header row such as name,x,y,z."
    )


def _headed_layout(delimiter: str, number: int, cells: list[str]) -> _Layout | None:
    headings = [heading_word(cell) for cell in cells]
    words = [word for word, _ in headings]
    columns = {}
    for role, names in _HEADINGS.items():
        if found := next((name for name in names if name in words), None):
            columns[role] = words.index(found)
    if not {"x", "y"} <= columns.keys():
        return None
    for axis in ("x", "y"):
        if words.count(words[columns[axis]]) > 1:
            raise InputError(f"line {number}: Two columns are named {axis}. Keep one of them.")
    units = {axis: headings[columns[axis]][1] for axis in _AXES if axis in columns}
    return _Layout(delimiter, columns, units, number + 1, len(cells))


def _with_unit_row(layout: _Layout, below: list[Line]) -> _Layout:
    """Some tables name the units in a row of their own, under the header."""
    for number, cells in below:
        named = {axis: unit_named(_cell(cells, layout, axis).strip("()[]")) for axis in _AXES}
        if named["x"] and named["y"]:
            units = {axis: METRES[unit] for axis, unit in named.items() if unit}
            return replace(layout, units=layout.units | units, first_line=number + 1)
    return layout


def _bare_layout(delimiter: str, number: int, cells: list[str]) -> _Layout | None:
    """Without a header: an optional name, then x, y and an optional z."""
    first = 0 if looks_numeric(cells[0]) else 1
    numbers = [cell for cell in cells[first:] if cell]
    if len(numbers) not in (2, 3) or not all(map(looks_numeric, numbers)):
        return None
    if not first and len(numbers) == 3 and cells[0].isdigit():
        raise InputError(
            f"line {number}: The first column may be a camera's number or its x. "
            "Add a header row such as name,x,y or x,y,z."
        )
    columns = {axis: first + offset for offset, axis in enumerate(_AXES)}
    named = {"name": 0} if first else {}
    width = first + len(numbers)
    return _Layout(delimiter, columns | named, dict.fromkeys(_AXES, 1.0), number, width)


def _cell(cells: list[str], layout: _Layout, role: str) -> str:
    column = layout.columns.get(role, len(cells))
    return cells[column] if column < len(cells) else ""


def _is_aside(cells: list[str], layout: _Layout) -> bool:
    """A comment, or the header again where two tables were joined."""
    x = _cell(cells, layout, "x")
    if looks_numeric(x):
        return False
    return is_comment(cells) or heading_word(x)[0] in _HEADINGS["x"]


def _row(number: int, cells: list[str], layout: _Layout, style: NumberStyle) -> CameraRow:
    if any(cells[layout.width :]):
        raise InputError(
            f"The row has {len(cells)} cells where the table has {layout.width} columns. "
            f"Put quotes around any cell that holds {layout.delimiter!r}."
        )
    if cells[0].casefold().rstrip(": ") in _SUMS:
        raise InputError(
            f"The row {cells[0]!r} looks like a sum, not a camera. Delete or rename it."
        )
    values = {
        axis: style.metres(text, axis, layout.units[axis])
        for axis in _AXES
        if (text := _cell(cells, layout, axis))
    }
    for axis in ("x", "y"):
        if axis not in values:
            raise InputError(f"The row has no {axis}. Fill it in or delete the row.")
    name, level, level_name = (
        _unguarded(_cell(cells, layout, role)) for role in ("name", "level", "level_name")
    )
    # Beside a column of names a number is an index, even where a level is named "1".
    index = without_zero_decimals(level)
    is_index = "level_name" in layout.columns and re.fullmatch(r"\d{1,4}", index)
    storey = int(index) if is_index else level or level_name or None
    heading = _degrees(_cell(cells, layout, "heading"))
    return CameraRow(f"line {number}", name, **values, level=storey, heading=heading)


def _degrees(text: str) -> float | None:
    """None for anything but a plain number, since a column of that name may well hold "NNE"."""
    match = re.fullmatch(r"([+-]?\d{1,3}(?:[.,]\d+)?) ?°?", text)
    return float(match[1].replace(",", ".")) if match else None


def _unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running text as a formula."""
    return re.sub(r"^'(?=[\s=+\-@'])", "", text)
