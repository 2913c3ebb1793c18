"""The lines and cells of a CSV table, whatever its delimiter and whatever stands above it."""

from __future__ import annotations

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from itertools import islice

from ...core.errors import InputError
from ...core.units import METRES, unit_named

_DELIMITERS = "\t;,| "
_HEADER_WITHIN = 50  # rows; titles and notes may stand above it
_FILLERS = {"pos", "position", "loc", "location", "coord", "coordinate", "camera", "in"}

Line = tuple[int, list[str]]  # line number, cells


def lines_of(text: str, delimiter: str) -> Iterator[Line]:
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for cells in reader:
            cells = [cell.strip(" \t\n\xa0\u200b\ufeff") for cell in cells]
            if any(cells):
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"line {reader.line_num}: This is not a CSV table ({error}).") from None


def top_lines(text: str) -> dict[str, list[Line]]:
    """The lines that may hold the header, as each possible delimiter would cut them."""
    return {mark: list(islice(lines_of(text, mark), _HEADER_WITHIN)) for mark in _DELIMITERS}


def heading_word(cell: str) -> tuple[str, float]:
    """A heading's telling word, and the metres in the unit that it names."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", unicodedata.normalize("NFKC", cell))
    words = re.findall(r"[^\W_]+", spaced.lower())
    unit = unit_named(words[-1]) if len(words) > 1 else None
    words = words[:-1] if unit else words
    telling = [word for word in words if word not in _FILLERS] or words
    return " ".join(telling), METRES[unit or "m"]


def is_comment(cells: list[str]) -> bool:
    # Spreadsheets' error values, such as #VALUE!, are not comments.
    return re.match(r"#(?![A-Z#/0]+[!?]?$)", cells[0]) is not None
