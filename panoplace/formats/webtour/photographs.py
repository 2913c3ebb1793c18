"""A web tour from pictures made elsewhere: photographs from site, or a render farm's frames."""

from __future__ import annotations

import hashlib
import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path

from ...core.errors import InputError
from ...core.model import Plan
from ...core.route.route import visits
from ...core.summary import counted
from ..files import check_readable, read_text, write_atomic
from . import gpano
from .folder import check_folder, write_tour
from .pictures import IMPORTED, Picture, picture_name

HEADINGS = "headings.csv"
LIMIT_BYTES = 200e6
_SUFFIXES = {".jpg", ".jpeg", ".png"}
_HEADING_ROW = re.compile(r"(\d{1,6})\s*[,;\s]\s*([-+]?\d{1,3}(?:[.,]\d+)?)\s*°?")


@dataclass(frozen=True)
class Matching:
    """How pictures find their cameras and their directions. Degrees, clockwise."""

    in_order: bool = False  # by sorted name, not by the number in the name
    heading: float = 0.0  # of every picture's centre, from the top of the plan
    north: float | None = None  # where north lies from the top of the plan: trust the compass


def tour_from_images(
    plan: Plan, source: Path, folder: Path, title: str, matching: Matching
) -> tuple[Path, list[str]]:
    """Copy the pictures in and build the tour. Returns its page, and what the user should know."""
    check_folder(folder)
    if not all(map(math.isfinite, (matching.heading, matching.north or 0))):
        raise InputError("A heading is not a number. Give degrees, such as 90.")
    if source.resolve() == (folder / IMPORTED).resolve():
        raise InputError(f"{source} is where the tour keeps its copies. Choose another folder.")
    stops = visits(plan)
    files = _listed(source)
    found = _in_order(files, len(stops)) if matching.in_order else _by_number(files, len(stops))
    headings = _read_headings(source, len(stops))
    for path in found.values():
        _read_panorama(path)  # every refusal comes before anything is written
    pictures, notes = {}, []
    for number, path in found.items():
        data = _read_panorama(path)
        heading = headings.get(number, _heading_of(data, matching)) % 360
        if matching.north is not None and number not in headings:
            notes += [f"{path.name} has no compass heading."] * (
                gpano.compass_heading(data) is None
            )
        suffix = ".png" if data.startswith(gpano.PNG) else ".jpg"
        data = gpano.with_gpano(data, heading - (matching.north or 0))
        name = picture_name(
            number, stops[number - 1][2].name, hashlib.sha256(data).hexdigest(), suffix
        )
        pictures[number] = Picture(folder / IMPORTED / name, heading)
        write_atomic(pictures[number].path, data)
    if absent := [number for number, _, _ in stops if number not in found]:
        notes.append(f"Left out for want of a picture: number {_some(absent)}.")
    if spare := [path.name for path in files if path not in found.values()]:
        notes.append(f"Matched to no camera: {_some(spare)}.")
    return write_tour(plan, folder, pictures, title), notes


def _some(items: Iterable[object]) -> str:
    names = list(map(str, items))
    return ", ".join(names[:10]) + (f" and {len(names) - 10} more" if len(names) > 10 else "")


def _listed(source: Path) -> list[Path]:
    try:
        files = [path for path in source.iterdir() if path.suffix.lower() in _SUFFIXES]
    except OSError as error:
        raise InputError(f"{source} cannot be read: {error.strerror}. Name a folder.") from None
    files = [path for path in files if not path.name.startswith(".")]
    if not files:
        raise InputError(f"{source} holds no JPEG or PNG file. Export the panoramas as JPEG.")
    return sorted(files, key=lambda p: re.sub(r"\d+", lambda m: m[0].zfill(20), p.name.lower()))


def _in_order(files: list[Path], count: int) -> dict[int, Path]:
    if len(files) != count:
        raise InputError(
            f"{files[0].parent} holds {counted(len(files), 'picture')} for {counted(count)}. "
            "To match them in order, keep exactly one for each camera."
        )
    return dict(enumerate(files, 1))


def _by_number(files: list[Path], count: int) -> dict[int, Path]:
    """By the first number in each name or by the last, whichever tells more cameras apart."""
    numbers = {path: [int(run) for run in re.findall(r"\d+", path.stem)] for path in files}
    readings = []
    for end in (0, -1):
        reading: dict[int, list[Path]] = {}
        for path, own in numbers.items():
            if own and 1 <= own[end] <= count:
                reading.setdefault(own[end], []).append(path)
        readings.append(reading)
    best = max(readings, key=len)
    if not best:
        raise InputError(
            f"No picture in {files[0].parent} has a route number from 1 to {count} in its name. "
            "Rename them like 07.jpg, or match them in order (--in-order)."
        )
    for number, paths in best.items():
        if len(paths) > 1:
            raise InputError(
                f"{paths[0].name} and {paths[1].name} both have number {number}. "
                "Keep one, or match the pictures in order (--in-order)."
            )
    return {number: paths[0] for number, paths in sorted(best.items())}


def _read_panorama(path: Path) -> bytes:
    data = check_readable(path, LIMIT_BYTES).read_bytes()
    size = gpano.image_size(data)
    if size is None:
        raise InputError(f"{path} is cut short or is not a JPEG or PNG image. Make it again.")
    if abs(size[0] - 2 * size[1]) > 0.01 * size[0]:
        raise InputError(
            f"{path} is {size[0]} × {size[1]} pixels, and a panorama is twice as wide as high. "
            "Export it stitched, as a full equirectangular image."
        )
    return data


def _heading_of(data: bytes, matching: Matching) -> float:
    compass = gpano.compass_heading(data)
    if matching.north is None or compass is None:
        return matching.heading
    return compass + matching.north


def _read_headings(source: Path, count: int) -> dict[int, float]:
    path = next((path for path in source.iterdir() if path.name.lower() == HEADINGS), None)
    if path is None:
        return {}
    headings = {}
    for line, text in enumerate(read_text(path, 1e6, "cp1252").splitlines(), 1):
        text = text.replace('"', "").strip(" \t,;")
        row = _HEADING_ROW.fullmatch(text)
        if row and 1 <= int(row[1]) <= count:
            headings[int(row[1])] = float(row[2].replace(",", "."))
        elif text and (line > 1 or text[0].isdigit()):
            raise InputError(
                f"{path}, line {line}: Give a route number from 1 to {count} and a heading in "
                "degrees, such as 7,90."
            )
    return headings
