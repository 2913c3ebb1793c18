"""A web tour from a folder of pictures."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from ...core.model import Plan
from ...core.route.route import visits
from ...core.summary import counted
from ..webtour.folder import check_folder, write_tour
from ..webtour.pictures import IMPORTED, Picture, publish_picture
from . import pairing
from .headings import StopTable, read_stop_table
from .photograph import SUFFIXES, Photograph, examine, is_panorama


@dataclass(frozen=True)
class Matching:
    """How pictures find their cameras and their directions. Degrees, clockwise."""

    in_order: bool = False  # by sorted name, not by what each name says
    heading: float = 0.0  # of every picture's centre, from the top of the plan
    north: float | None = None  # where north lies from the top of the plan: trust the compass
    keep_gps: bool = False


@dataclass(frozen=True)
class BuiltTour:
    page: Path
    pairs: list[str]  # a line for each stop, saying which picture it got
    warnings: list[str]
    notes: list[str]


def tour_from_images(
    plan: Plan, source: Path, folder: Path, title: str, matching: Matching, units: str = "metric"
) -> BuiltTour:
    """Copy the pictures in and build the tour. Every refusal comes before anything is written."""
    check_folder(folder)
    if not all(map(math.isfinite, (matching.heading, matching.north or 0))):
        raise InputError("A heading is not a number. Give degrees, such as 90.")
    if source.resolve() == (folder / IMPORTED).resolve():
        raise InputError(f"{source} is where the tour keeps its copies. Choose another folder.")
    names = {number: camera.name for number, _, camera in visits(plan)}
    files = _listed(source)
    table = read_stop_table(source, len(names))
    found = _paired(plan, files, table, matching)
    photographs = {number: examine(path) for number, path in found.items()}

    pictures = {}
    for number, photograph in photographs.items():
        heading = table.headings.get(number, _heading_of(photograph, matching)) % 360
        pictures[number] = _published(photograph, folder, number, names[number], heading, matching)
    page = write_tour(plan, folder, pictures, title, units)

    pairs = [f"Stop {number}, {names[number]}: {path.name}" for number, path in found.items()]
    warnings = list(_doubts(photographs, table, matching))
    if absent := [number for number in names if number not in found]:
        warnings.append(f"Left out for want of a picture: number {_some(absent)}.")
    notes = []
    if spare := [path.name for path in files if path not in found.values()]:
        notes.append(f"Matched to no camera: {_some(spare)}.")
    if placed := sum(photograph.has_position for photograph in photographs.values()):
        kept = "are published with" if matching.keep_gps else "were dropped from"
        notes.append(f"The GPS positions of {counted(placed, 'picture')} {kept} the copies.")
    return BuiltTour(page, pairs, warnings, notes)


def _some(items: Iterable[object]) -> str:
    names = list(map(str, items))
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")


def _listed(source: Path) -> list[Path]:
    """The folder's pictures, sorted with numbers taken by their value."""
    try:
        files = [path for path in source.iterdir() if path.suffix.lower() in SUFFIXES]
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}. Name a folder.") from None
    files = [path for path in files if not path.name.startswith(".")]
    if not files:
        raise InputError(f"{source} holds no JPEG, PNG or WebP file. Export the panoramas as JPEG.")
    return sorted(files, key=lambda p: re.sub(r"\d+", lambda m: m[0].zfill(20), p.name.lower()))


def _paired(plan: Plan, files: list[Path], table: StopTable, matching: Matching) -> pairing.Pairs:
    if matching.in_order:
        return pairing.in_order(files, len(plan.cameras))
    if table.files:
        return pairing.as_listed(files, table.files)
    # A logo beside the panoramas says nothing about how they are named.
    meant = [path for path in files if re.search(r"\d", path.stem) or is_panorama(path)]
    return pairing.by_file_name(meant or files, plan)


def _heading_of(photograph: Photograph, matching: Matching) -> float:
    if matching.north is None or photograph.compass is None:
        return matching.heading
    return photograph.compass + matching.north


def _published(
    photograph: Photograph, folder: Path, number: int, name: str, heading: float, matching: Matching
) -> Picture:
    exif = photograph.published_exif(matching.keep_gps)
    compass = heading - (matching.north or 0)
    with photograph.upright() as image:
        return publish_picture(image, folder, number, name, heading, photograph.crop, exif, compass)


def _doubts(
    photographs: dict[int, Photograph], table: StopTable, matching: Matching
) -> Iterator[str]:
    for number, photograph in photographs.items():
        yield from photograph.doubts
        needs_compass = matching.north is not None and number not in table.headings
        if needs_compass and photograph.compass is None:
            yield f"{photograph.path.name} has no compass heading."
