"""`headings.csv` among the pictures: each stop's heading, its file, or both."""

from __future__ import annotations

import re
from dataclasses import dataclass, field
from pathlib import Path

from ...core.errors import InputError
from ..cameras.table_lines import Line, heading_word, is_comment, lines_of, top_lines
from ..cameras.table_numbers import plain_text, without_zero_decimals
from ..files import read_text

FILE_NAME = "headings.csv"
# Each column's titles, the most telling first.
_TITLES = {
    "number": ("number", "no", "nr", "stop", "route number", "pano", "camera", "id"),
    "heading": ("heading", "bearing", "azimuth", "direction", "yaw", "angle", "degrees"),
    "file": ("file", "file no", "file number", "file name", "filename", "picture", "photo"),
}
_UNIT = "(?:°|o|deg|degrees)"  # plain_text turns º, a common stand-in for °, into o
_DEGREES = re.compile(rf"([-+]?\d{{1,3}}(?:[.,]\d+)?(?:e[-+]?0?[0-2])?) ?{_UNIT}?")


@dataclass(frozen=True)
class StopTable:
    """By route number."""

    headings: dict[int, float] = field(default_factory=dict)
    files: dict[int, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Layout:
    delimiter: str
    columns: dict[str, int]
    first_line: int
    width: int


def read_stop_table(folder: Path, count: int) -> StopTable:
    path = next((path for path in folder.iterdir() if path.name.lower() == FILE_NAME), None)
    if path is None:
        return StopTable()
    text, table = read_text(path, 1e6, "cp1252"), StopTable()
    try:
        layout = _layout(text)
        for line, cells in lines_of(text, layout.delimiter):
            if line >= layout.first_line and not _is_aside(cells):
                _add_row(table, (line, cells), layout, count)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    return table


def _layout(text: str) -> _Layout:
    tops = top_lines(text)
    for delimiter, lines in tops.items():
        for line, cells in lines:
            if columns := _columns(cells):
                return _Layout(delimiter, columns, line + 1, len(cells))
    # With no titles that we know, rows are a number and a heading.
    for delimiter, lines in tops.items():
        for line, cells in lines[:2]:
            if len(cells) > 1 and _whole(cells[0]) is not None and _degrees(cells[1]) is not None:
                mistyped = line > lines[0][0] and lines[0][1][0][:1].isdigit()
                return _Layout(delimiter, {"number": 0, "heading": 1}, 1 if mistyped else line, 2)
    raise InputError("line 1: No headings were found. Add the header row number,heading.")


def _columns(cells: list[str]) -> dict[str, int]:
    """The columns that these cells are the titles of, or none."""
    words = [re.sub(r" deg(rees)?$", "", heading_word(cell)[0]) for cell in cells]
    columns = {}
    for role, titles in _TITLES.items():
        if found := next((title for title in titles if title in words), None):
            columns[role] = words.index(found)
    return columns if "number" in columns and len(columns) > 1 else {}


def _is_aside(cells: list[str]) -> bool:
    """A comment, the header again, or a row that names the unit."""
    names_unit = any(re.fullmatch(rf"[(\[]?{_UNIT}[)\]]?", plain_text(cell)) for cell in cells)
    has_number = any(_whole(cell) is not None for cell in cells)
    return is_comment(cells) or bool(_columns(cells)) or (names_unit and not has_number)


def _add_row(table: StopTable, row: Line, layout: _Layout, count: int) -> None:
    line, cells = row
    given = {role: cells[at] if at < len(cells) else "" for role, at in layout.columns.items()}
    number, heading = _whole(given["number"]), given.get("heading", "")
    degrees = _degrees(heading)
    unreadable = (heading and degrees is None) or any(cells[layout.width :])
    if number is None or not 1 <= number <= count or unreadable:
        raise InputError(
            f"line {line}: Give a route number from 1 to {count} and a heading in degrees, "
            "such as 7,90."
        )
    if degrees is not None and table.headings.setdefault(number, degrees) != degrees:
        raise InputError(f"line {line}: Stop {number} has another heading above. Keep one.")
    file = without_zero_decimals(given.get("file", ""))
    if file and table.files.setdefault(number, file) != file:
        raise InputError(f"line {line}: Stop {number} has another file above. Keep one.")


def _whole(cell: str) -> int | None:
    text = without_zero_decimals(plain_text(cell))
    return int(text) if re.fullmatch(r"[0-9]{1,6}", text) else None


def _degrees(cell: str) -> float | None:
    found = _DEGREES.fullmatch(plain_text(cell))
    return float(found[1].replace(",", ".")) if found else None
