"""How to read a drawing or a model: the options, and their command-line flags."""

from __future__ import annotations

import argparse
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, fields
from numbers import Real
from typing import TYPE_CHECKING, Any

from ...core.errors import InputError
from ...core.units import METRES, unit_named

if TYPE_CHECKING:
    from shapely import MultiPolygon

DEFAULT_GAP = 2.5
MAX_GAP = 50.0
AROUND_WALLS = "hull"

Rows = tuple[tuple[float, ...], ...]
# For each correction that repeats: its flag, its numbers, and its help.
_CORRECTIONS = {
    "wall_like": ("--wall-like", "X,Y", "walls look like the line or fill at this point"),
    "inside": ("--inside", "X,Y", "the area round this point is floor; in a model also X,Y,Z"),
    "outside": ("--outside", "X,Y", "the room round this point is not"),
    "doors": ("--door", "X1,Y1,X2,Y2", "a doorway, from jamb to jamb or across the wall"),
    "walls": ("--wall", "X1,Y1,X2,Y2", "a wall between these points"),
}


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
    # Corrections to a trace, in the file's units.
    crop: tuple[float, ...] | None = None  # x0, y0, x1, y1: only what lies in this box
    inside: Rows = ()  # x, y of areas that are floor; in a model also x, y, z
    outside: Rows = ()  # x, y of rooms that are not
    doors: Rows = ()  # x1, y1, x2, y2 of doorways, along their wall or across it
    walls: Rows = ()  # x1, y1, x2, y2 of walls to add
    wall_like: Rows = ()  # x, y of lines that look like the walls
    furniture: tuple[str, ...] = ()  # names or patterns of objects or collections
    # No choice of the user's: a job sets it to the camera's height, at which a model is cut.
    lens_height: float = field(default=1.5, compare=False, repr=False)

    def __post_init__(self) -> None:
        for name in ("layers", "rooms", "storeys", "furniture"):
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
            object.__setattr__(self, "edge", tuple(self.edge))
            self._check_edge(self.edge)
        for name, (flag, form, _) in _CORRECTIONS.items():
            given = getattr(self, name)
            given = () if given is None else [given] if isinstance(given, str) else list(given)
            rows = [given] if given and isinstance(given[0], Real) else given  # a single one
            object.__setattr__(self, name, tuple(_row(row, flag, form) for row in rows))
        if self.crop is not None:
            object.__setattr__(self, "crop", crop := _row(self.crop, "--crop", "X0,Y0,X1,Y1"))
            if crop[0] == crop[2] or crop[1] == crop[3]:
                raise InputError("--crop has no area. Give two opposite corners: X0,Y0,X1,Y1.")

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

    @property
    def corrections(self) -> list[str]:
        """The flags of the corrections that are given."""
        flags = [flag for name, (flag, _, _) in _CORRECTIONS.items() if getattr(self, name)]
        return flags if self.crop is None else ["--crop", *flags]

    def stated(self, by_file: str) -> str:
        """Where the size comes from, to start a message with."""
        return "At the size you gave" if self.sets_size else by_file

    def metres_per_unit(self, stated: float) -> float:
        """What one unit of the file measures, given what the file itself states."""
        if self.edge is not None:
            return self.edge[4] / math.dist(self.edge[:2], self.edge[2:4])
        return (METRES[self.units] if self.units else stated) * (self.scale or 1.0)


def _row(given: Any, flag: str, form: str) -> tuple[float, ...]:
    try:
        row = (numbers_in(given) or ()) if isinstance(given, str) else tuple(map(float, given))
    except (TypeError, ValueError):
        row = ()
    counts = (2, 3) if flag == "--inside" else (len(form.split(",")),)
    if len(row) not in counts or not all(abs(number) < 1e12 for number in row):
        raise InputError(f"{flag} takes {form} in the file's units, not {given!r}.")
    if row[:2] == row[2:]:
        raise InputError(f"{flag} takes two different points: {form}.")
    return row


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
    add(
        "--furniture", action="append", metavar="NAME",
        help="an object or collection that is furniture, however tall; repeats",
    )  # fmt: skip
    add("--up", type=str.lower, choices=("y", "z"), help="the up axis of an OBJ or glTF model")
    add("--list", action="store_true", help="list layers, storeys, rooms and repairs; plan nothing")
    add = parser.add_argument_group(
        "correcting a traced drawing", "In the file's units. All but --crop repeat."
    ).add_argument
    add("--crop", metavar="X0,Y0,X1,Y1", help="trace only what lies in this box")
    for name, (flag, form, meaning) in _CORRECTIONS.items():
        add(flag, dest=name, action="append", metavar=form, help=meaning)
    # Before Python 3.14, argparse takes a value such as -3,4 for a flag.
    parser._negative_number_matcher = re.compile(r"-\.?\d")


def import_options(namespace: argparse.Namespace) -> ImportOptions:
    given = {
        item.name: getattr(namespace, item.name) for item in fields(ImportOptions) if item.compare
    }
    if given["scale"] is not None:
        given["scale"] = _scale(given["scale"])
    if given["edge"] is not None:
        given["edge"] = numbers_in(given["edge"]) or ()
    return ImportOptions(**given)


def flags_of(options: ImportOptions) -> list[str]:
    """The words of a command line that gives these options."""
    boundary = options.boundary
    if boundary is not None and not isinstance(boundary, str):
        corners = max(boundary.geoms, key=lambda part: part.area).exterior.coords[:-1]
        boundary = " ".join(_spelt(corner) for corner in corners)
    edge = options.edge
    values: dict[str, Sequence[Any]] = {
        "--layer": options.layers,
        "--units": [options.units],
        "--scale": [options.scale],
        "--edge": [edge and f"{_spelt(edge[:4])}={_spelt(edge[4:])}"],
        "--gap": [options.gap],
        "--boundary": [boundary],
        "--storey": options.storeys,
        "--room": options.rooms,
        "--furniture": options.furniture,
        "--up": [options.up],
        "--crop": [options.crop],
        **{flag: getattr(options, name) for name, (flag, _, _) in _CORRECTIONS.items()},
    }
    return [
        f"{flag}={_spelt(value)}"
        for flag, given in values.items()
        for value in given
        if value is not None
    ]


def _spelt(value: Any) -> str:
    if isinstance(value, str):
        return value
    return ",".join(f"{n:z.12g}" for n in ([value] if isinstance(value, Real) else value))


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
