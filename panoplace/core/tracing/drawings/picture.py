"""A trace over its source as plain data, for the viewport and the overlay file to draw."""

from __future__ import annotations

import math
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike
from shapely import MultiPolygon

from ...errors import InputError
from ...geometry import linework as lw
from ...model import Bools, Floats
from ..imported import Imported, OpenEnvelopeError, Repair
from ..sketch import no_segments

# sRGB and opacity, from a palette that colour-blind users can tell apart.
TINTS = {
    "lines": (0.55, 0.55, 0.55, 1.0),
    "wall_lines": (0.08, 0.1, 0.16, 1.0),
    "floor": (0.34, 0.71, 0.91, 0.35),
    "walls": (0.08, 0.1, 0.16, 0.55),
    "left_out": (0.9, 0.62, 0.0, 0.4),
    "doorways": (0.0, 0.62, 0.45, 1.0),
    "closed": (0.0, 0.45, 0.7, 1.0),
    "open": (0.84, 0.2, 0.0, 1.0),
    "correction": (0.8, 0.3, 0.65, 1.0),
}


@dataclass(frozen=True)
class FileFrame:
    """The mapping between a file's coordinates and metres. Points have any shape (..., 2)."""

    unit: float  # metres
    y_down: bool = False

    def to_metres(self, points: ArrayLike) -> Floats:
        return np.asarray(points, dtype=float) * (1, -1 if self.y_down else 1) * self.unit

    def to_file(self, points: ArrayLike) -> Floats:
        return np.asarray(points, dtype=float) * (1, -1 if self.y_down else 1) / self.unit

    def spelt(self, points: ArrayLike) -> str:
        """Points in metres as the value of a flag, good to a centimetre."""
        digits = max(0, math.ceil(math.log10(self.unit / 0.01) - 1e-9))
        return ",".join(f"{number:z.{digits}f}" for number in self.to_file(points).ravel())


@dataclass(frozen=True)
class TracePicture:
    """In metres. Lines are (n, 2, 2)."""

    frame: FileFrame
    lines: Floats  # every visible line of the source
    is_wall: Bools  # for each of them
    sized: bool = True  # False if the size was refused; the frame then only makes it viewable
    floor: MultiPolygon = field(default_factory=MultiPolygon)
    walls: MultiPolygon = field(default_factory=MultiPolygon)
    left_out: MultiPolygon = field(default_factory=MultiPolygon)  # enclosed, but not floor
    doorways: Floats = field(default_factory=no_segments)
    closed: Floats = field(default_factory=no_segments)  # openings in the outer wall
    open: Floats = field(default_factory=no_segments)  # where that stays open


@dataclass(frozen=True)
class Attempt:
    """A trace or its refusal, and the picture of either."""

    picture: TracePicture
    imported: Imported | None = None
    error: InputError | None = None


def traced(source: TracePicture, imported: Imported) -> Attempt:
    """`source` has only the lines."""
    areas = imported.areas
    floor = lw.merged([level.footprint for level in imported.levels])
    picture = TracePicture(
        *(source.frame, source.lines, source.is_wall),
        floor=floor,
        walls=lw.merged(lw.merged([area.shape for area in areas if area.kind == "wall"]) - floor),
        left_out=lw.merged([area.shape for area in areas if area.kind != "wall"]),
        doorways=np.concatenate([lw.segments_of(level.doors) for level in imported.levels]),
        closed=_lines(imported.repairs, "closed", "boundary"),
        open=_lines(imported.repairs, "open"),
    )
    return Attempt(picture, imported)


def refused(source: TracePicture, error: InputError) -> Attempt:
    openings = error.openings if isinstance(error, OpenEnvelopeError) else ()
    lines = source.frame, source.lines, source.is_wall, source.sized
    return Attempt(TracePicture(*lines, open=_lines(openings, "open")), error=error)


def _lines(repairs: tuple[Repair, ...], *kinds: str) -> Floats:
    return np.reshape([(r.start, r.end) for r in repairs if r.kind in kinds], (-1, 2, 2))
