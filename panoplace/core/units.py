"""Units of length, and which of them would make an outline the size of a building."""

from __future__ import annotations

import math

METRES = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "m": 1.0, "in": 0.0254, "ft": 0.3048}
NAMES = {
    "mm": "millimetres",
    "cm": "centimetres",
    "dm": "decimetres",
    "m": "metres",
    "in": "inches",
    "ft": "feet",
}
# Twice the area over the perimeter. Flats have about 2 m, stations about 10 m.
TYPICAL_WIDTH = 2.7
# How seldom each unit is used, as a handicap on the natural logarithm of the misfit.
_RARITY = {"mm": 0.0, "cm": 0.0, "m": 0.0, "in": 0.2, "ft": 0.4}


def unit_named(text: str) -> str | None:
    """The key of METRES for any usual spelling of a unit."""
    word = text.strip().lower().replace("meter", "metre")
    word = {"inch": "in", "foot": "ft"}.get(word, word)
    return next((key for key, name in NAMES.items() if word in (key, name, name[:-1])), None)


def likely_units(measure: float, typical: float = TYPICAL_WIDTH) -> list[str]:
    """The one or two units in which `measure` comes nearest to `typical` metres, best first."""
    misfit = {
        unit: abs(math.log(measure * METRES[unit] / typical)) + rarity
        for unit, rarity in _RARITY.items()
    }
    first, second, *_ = sorted(misfit, key=misfit.__getitem__)
    return [first, second] if misfit[second] - misfit[first] < 0.7 else [first]


def spoken(metres: float) -> str:
    """A length in the unit that a person would say it in."""
    for factor, unit, digits, limit in ((100, "cm", 2, 100), (1, "m", 3, 1000), (1e-3, "km", 4, 0)):
        # Rounded first, since 99.9 cm is spoken as 1 m.
        value = float(f"{metres * factor:.{digits}g}")
        if value < limit or unit == "km":
            break
    return f"{value:,.10f}".rstrip("0").removesuffix(".") + f" {unit}"
