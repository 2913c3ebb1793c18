"""Lengths and areas in the units that the reader works in.

The planner words its remarks and refusals in metres, and plan files keep them so. Whoever shows one
to the user restates its figures.
"""

from __future__ import annotations

import re
from dataclasses import dataclass

from .errors import InputError
from .units import METRES

SYSTEMS = {"metric": "m", "imperial": "ft"}
_IN_METRES = {**METRES, "km": 1000.0}
_QUARTERS = ("", "¼", "½", "¾")
_WHOLE_INCHES = 30.0  # metres, beyond which nobody measures to a quarter of an inch

_NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?"
_FIGURES = re.compile(
    r'(?<!\w)"[^"]*"'  # a name in quotes, which is the user's own text
    rf"|(?<![\w.,#-])(?:(?P<first>{_NUMBER})(?P<between> (?:of|by|to|×) ))?"
    rf"(?P<last>{_NUMBER}) (?P<unit>m²|mm|cm|km|m)(?![\w²])"
    rf"|\((?P<x>{_NUMBER}), (?P<y>{_NUMBER})\)"
)


@dataclass(frozen=True)
class DisplayUnits:
    unit: str = "m"  # "m", "cm", "mm", "in", or "ft" for feet and inches

    @classmethod
    def of_system(cls, name: str) -> DisplayUnits:
        if name not in SYSTEMS:
            raise InputError(f"The display units are {name!r}. Use {' or '.join(SYSTEMS)}.")
        return cls(SYSTEMS[name])

    @property
    def system(self) -> str:
        return "imperial" if self.unit in ("ft", "in") else "metric"

    def length(self, metres: float, decimals: int = 2) -> str:
        """`decimals` is how finely it would be written in metres."""
        if self.system == "imperial":
            return _feet_and_inches(metres, with_feet=self.unit == "ft")
        places = max(decimals - {"m": 0, "cm": 2, "mm": 3}[self.unit], 0)
        return f"{metres / METRES[self.unit]:z.{places}f} {self.unit}"

    def area(self, square_metres: float, decimals: int = 1) -> str:
        """Floors are measured in square metres or square feet, whatever the unit of length."""
        if self.system == "imperial":
            return f"{square_metres / METRES['ft'] ** 2:,.{max(decimals - 1, 0)}f} ft²"
        return f"{square_metres:,.{decimals}f} m²"

    def restated(self, text: str, places: bool = True) -> str:
        """The text with each metric figure in these units, and with `places` each (x, y) too."""

        def restate(found: re.Match[str]) -> str:
            if found["x"] and places:
                return f"({self._figure(found['x'], 'm')}, {self._figure(found['y'], 'm')})"
            if not found["unit"] or (found["unit"] == "m²" and self.system == "metric"):
                return found[0]
            last = self._figure(found["last"], found["unit"])
            if not found["first"]:
                return last
            return self._figure(found["first"], found["unit"]) + found["between"] + last

        return text if self.unit == "m" else _FIGURES.sub(restate, text)

    def _figure(self, number: str, unit: str) -> str:
        value, decimals = float(number.replace(",", "")), len(number.partition(".")[2])
        if unit == "m²":
            return self.area(value, decimals)
        return self.length(value * _IN_METRES[unit], decimals + {"cm": 2, "mm": 3}.get(unit, 0))


def _feet_and_inches(metres: float, with_feet: bool) -> str:
    sign, inches = "-" if metres < 0 else "", abs(metres) / METRES["in"]
    quarters = round(4 * inches) if abs(metres) < _WHOLE_INCHES else 4 * round(inches)
    if not quarters:
        # A sliver of missed wall must not read as none.
        return f'{sign}{inches:.2f}"' if inches >= 0.005 else '0"'
    whole, quarter = divmod(quarters, 4)
    feet, whole = divmod(whole, 12) if with_feet else (0, whole)
    if not feet:
        return f'{sign}{whole or ""}{_QUARTERS[quarter]}"'
    return f"{sign}{feet:,}' {whole}{_QUARTERS[quarter]}\""
