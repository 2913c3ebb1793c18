"""How to read a drawing or a model: the options, and their command-line flags."""

from __future__ import annotations

import argparse
import math
import re
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING

from ...core.errors import InputError
from ...core.units import METRES, unit_named

if TYPE_CHECKING:
    from shapely import MultiPolygon

DEFAULT_GAP = 2.5
MAX_GAP = 50.0
AROUND_WALLS = "hull"


@dataclass(frozen=True)
class ImportOptions:
    """Choices for reading one input. Unset ones are taken from the file."""

    layers: tuple[str, ...] = ()  # names or patterns with *; none means the suggested ones
    units: str | None = None  # what one unit of the file is
    scale: float | None = None  # real size over drawn size: 50 for 1:50
    edge: tuple[float, ...] | None = None  # x1, y1, x2, y2 in the file's units, then metres
    gap: float | None = None  # widest opening in an outer wall to close, metres
    boundary: str | MultiPolygon | None = None  # "hull", corners, a GeoJSON file or a layer
    rooms: tuple[str, ...] = ()  # names, patterns or numbers; none means all
    storeys: tuple[str, ...] = ()  # likewise
    up: str | None = None  # "y" or "z", for OBJ and glTF

    def __post_init__(self) -> None:
        for name in ("layers", "rooms", "storeys"):
            given = getattr(self, name)
            given = [given] if isinstance(given, (str, int)) else given or ()
            object.__setattr__(self, name, tuple(map(str, given)))
        if self.units is not None:
            if (unit := unit_named(self.units)) is None:
                raise InputError(f"The unit is {self.units!r}. Use one of: {', '.join(METRES)}.")
            object.__setattr__(self, "units", unit)
        if self.scale is not None and not 1e-9 <= self.scale <= 1e9:
            raise InputError(f"The scale is {self.scale:g}. Use a number above 0: 50 for 1:50.")
        if self.gap is not None and not 0 <= self.gap <= MAX_GAP:
            raise InputError(f"The gap width is {self.gap:g} m. Use 0 to {MAX_GAP:g} m.")
        if self.up not in (None, "y", "z"):
            raise InputError(f"The up axis is {self.up!r}. Use y or z.")
        if self.edge is not None:
            self._check_edge(self.edge)

    def _check_edge(self, edge: tuple[float, ...]) -> None:
        usable = len(edge) == 5 and all(map(math.isfinite, edge))
        if not usable or edge[4] <= 0 or edge[:2] == edge[2:4]:
            raise InputError(
                "A known edge takes two different points and a length above 0: X1,Y1,X2,Y2=METRES."
            )
        if self.units is not None or self.scale is not None:
            raise InputError("A known edge sets the size by itself. Leave out the unit and scale.")

    @property
    def sets_size(self) -> bool:
        return (self.units, self.scale, self.edge) != (None, None, None)

    def stated(self, by_file: str) -> str:
        """Where the size comes from, to start a message with."""
        return "At the size you gave" if self.sets_size else by_file

    def metres_per_unit(self, stated: float) -> float:
        """What one unit of the file measures, given what the file itself states."""
        if self.edge is not None:
            return self.edge[4] / math.dist(self.edge[:2], self.edge[2:4])
        return (METRES[self.units] if self.units else stated) * (self.scale or 1.0)


def add_import_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("reading drawings and models").add_argument
    add(
        "--layer", dest="layers", action="append", metavar="NAME",
        help="layer that holds the walls; repeats, and * matches anything (default: suggested)",
    )  # fmt: skip
    add("--units", metavar="UNIT", help=f"what one unit of the file is: {', '.join(METRES)}")
    add("--scale", metavar="N", help="real size over drawn size: 50 or 1:50")
    add(
        "--edge", metavar="X1,Y1,X2,Y2=M",
        help="set the size: these two points, in the file's units, are M metres apart",
    )  # fmt: skip
    add(
        "--gap", type=float, metavar="M",
        help=f"close openings in the outer wall up to this width (default: {DEFAULT_GAP:g})",
    )  # fmt: skip
    add(
        "--boundary", metavar="WHERE",
        help=f"the floor's outer limit where the walls leave it open: {AROUND_WALLS} (around all "
        "walls), a layer, a GeoJSON file, or corners in metres as 'X,Y X,Y ...'",
    )  # fmt: skip
    add(
        "--room", dest="rooms", action="append", metavar="NAME",
        help="plan only this room, by name or number; repeats",
    )  # fmt: skip
    add(
        "--storey", dest="storeys", action="append", metavar="NAME",
        help="plan only this storey, by name or number; repeats",
    )  # fmt: skip
    add("--up", type=str.lower, choices=("y", "z"), help="the up axis of an OBJ or glTF model")
    add("--list", action="store_true", help="list layers, storeys, rooms and repairs; plan nothing")


def import_options(namespace: argparse.Namespace) -> ImportOptions:
    given = {item.name: getattr(namespace, item.name) for item in fields(ImportOptions)}
    if given["scale"] is not None:
        given["scale"] = _scale(given["scale"])
    if given["edge"] is not None:
        given["edge"] = numbers_in(given["edge"]) or ()
    return ImportOptions(**given)


def numbers_in(text: str) -> tuple[float, ...] | None:
    """The numbers of a list such as '0,0 4,3=5', or None if it holds anything else."""
    try:
        return tuple(float(word) for word in re.split(r"[\s,;:=]+", text.strip()))
    except ValueError:
        return None


def _scale(text: str) -> float:
    numbers = numbers_in(text) or ()
    if len(numbers) == 1:
        return numbers[0]
    if len(numbers) == 2 and ":" in text and numbers[0] > 0:
        return numbers[1] / numbers[0]
    raise InputError(f"The scale is {text!r}. Use a number or a ratio: 50 or 1:50.")
