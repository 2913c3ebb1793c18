"""Lengths in table cells, with a decimal point or comma and with or without digit groups."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable
from dataclasses import dataclass

from ...core.errors import InputError
from ...core.geometry.footprint import FARTHEST
from ...core.units import METRES, unit_named

_CELL = re.compile(r"([+-]?)([.,]?\d[\d.,' ]{0,40}?)(e[+-]?\d{1,3})? ?([a-z]*)", re.ASCII)
# One mark before three digits reads as 1.234 or as 1234.
_EITHER = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_OTHER_MARK = {".": ",", ",": "."}
_PLAIN = str.maketrans("−–‐‑’", "----'")


def looks_numeric(cell: str) -> bool:
    return _parts(cell) is not None


def without_zero_decimals(cell: str) -> str:
    """A whole number as it was typed, where a spreadsheet saved 1 as 1.00."""
    return re.sub(r"^(-?\d+)[.,]0+$", r"\1", cell)


def plain_text(cell: str) -> str:
    """In lower case, without typographic signs or a spreadsheet's leading apostrophe."""
    plain = unicodedata.normalize("NFKC", cell).translate(_PLAIN).lower()
    return plain.removeprefix("'").strip()


def _parts(cell: str) -> tuple[str, ...] | None:
    """Sign, digits, exponent and unit."""
    match = _CELL.fullmatch(plain_text(cell))
    if match is None or (match[4] and not unit_named(match[4])):
        return None
    return match.groups("")


def _decimal_mark(digits: str) -> str | None:
    """The decimal mark, where these digits alone show it."""
    marks = re.findall(r"[.,]", digits)
    if not marks or _EITHER.fullmatch(digits):
        return None
    return _OTHER_MARK[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1]


@dataclass(frozen=True)
class NumberStyle:
    """How one table writes numbers. Its clear cells decide the unclear ones."""

    decimal: str | None

    @classmethod
    def of(cls, cells: Iterable[str], delimiter: str, in_metres: bool) -> NumberStyle:
        digits = [parts[1] for parts in map(_parts, cells) if parts]
        shown = {mark for mark in map(_decimal_mark, digits) if mark}
        if not shown and in_metres:
            # Metres to three places are usual. Only a semicolon vouches for a decimal comma.
            used = set("".join(digits)) & set(".,")
            shown = used if used == {"."} or delimiter == ";" else set()
        return cls(shown.pop() if len(shown) == 1 else None)

    def metres(self, cell: str, column: str, unit: float) -> float:
        """The cell's length. `unit` is the column's, in metres; the cell may name its own."""
        parts = _parts(cell)
        if parts is None:
            raise _not_a_number(column, cell)
        sign, digits, exponent, word = parts
        if self.decimal is None and _EITHER.fullmatch(digits):
            raise InputError(
                f"{column} is {cell!r}, which may be a decimal or a thousand. Write it with a "
                "decimal point and two or four places, and no thousands separator."
            )
        whole, _, fraction = digits.partition(_decimal_mark(digits) or self.decimal or ".")
        if not re.fullmatch(r"\d*|\d{1,3}(\D\d{2,3})*\D\d{3}", whole) or re.search(r"\D", fraction):
            raise _not_a_number(column, cell)
        number = float(sign + re.sub(r"\D", "", whole) + "." + fraction + exponent)
        if abs(number) >= FARTHEST:
            raise InputError(f"{column} is {cell!r}, which is far too large. Correct it.")
        own_unit = unit_named(word)
        return number * (METRES[own_unit] if own_unit else unit)


def _not_a_number(column: str, cell: str) -> InputError:
    return InputError(f"{column} is {cell[:40]!r}, which is not a number. Write it like 2.5.")
