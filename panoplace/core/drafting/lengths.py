"""Lengths as people type them: 3.2, 3,2 m, 320cm, 3m 20, 10'6", 10 ft 6 1/2 in."""

from __future__ import annotations

import re

from ..units import METRES, unit_named

# A number with a fraction, a fraction, or a number; then perhaps its unit.
_TERM = re.compile(
    r"""\s*(?:(?:(?P<whole>\d+)[ -]+)?(?P<above>\d+)/(?P<below>0*[1-9]\d*)"""
    r"""|(?P<plain>\d+\.?\d*|\.\d+))\s*(?P<unit>[a-z]+|''|['"])?[\s-]*"""
)
_SIGNS = {"'": "ft", '"': "in", "''": "in"}
_NEXT_SMALLER = {"ft": "in", "m": "cm"}  # what a bare number means after one with this unit


def typed_length(text: str, bare_unit: float) -> float | None:
    """Metres, or None if the text is no length. A bare number counts `bare_unit` metres each."""
    rest, total, previous = text.lower().replace(",", "."), 0.0, None
    while rest:
        term = _TERM.match(rest)
        if term is None:
            return None
        rest = rest[term.end() :]
        if term["plain"]:
            number = float(term["plain"])
        else:
            number = int(term["whole"] or 0) + int(term["above"]) / int(term["below"])
        if not (term["unit"] or previous):
            return None if rest else number * bare_unit or None
        if term["unit"]:
            unit = _SIGNS.get(term["unit"]) or unit_named(term["unit"])
        else:
            unit = _NEXT_SMALLER.get(previous or "")
        if unit is None or (previous and METRES[unit] >= METRES[previous]):
            return None
        total, previous = total + number * METRES[unit], unit
    return total or None


def round_step(most: float, imperial: bool) -> float:
    """The longest round length of at most `most` metres, or else the shortest."""
    inches = [METRES["in"] * count for count in (0.125, 0.25, 0.5, 1, 3, 6, 12)]
    steps = inches if imperial else [0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1.0]
    return max((step for step in steps if step <= most), default=steps[0])
