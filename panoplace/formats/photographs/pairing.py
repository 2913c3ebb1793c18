"""Which picture belongs to which stop.

A wrong pairing gives a tour that looks finished, so a number in a file's name counts as a route
number only where it can hardly be anything else: not a camera's own counter (`IMG_0002`), and not
part of a room's name (`Bedroom 2`).
"""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from ...core.errors import InputError
from ...core.model import Plan, room_of
from ...core.route.route import visits
from ...core.summary import counted

Pairs = dict[int, Path]  # by route number
_Numbered = dict[Path, tuple[str, int]]  # the words before each file's number, and the number

_WORDS_FOR_STOP = {"", "pano", "panorama", "stop", "camera", "position", "frame", "no", "nr"}
# How cameras and phones begin the names that they count up by themselves.
_CAMERA_PREFIX = re.compile(r"(img|dsc[a-z]?|dji|pxl|pic|sam|gs|gp|gopr|cam|r)\b.*")


def in_order(files: Sequence[Path], count: int) -> Pairs:
    if len(files) != count:
        raise InputError(
            f"{files[0].parent} holds {counted(len(files), 'picture')} for {counted(count)}. "
            "To match them in order, keep exactly one for each camera."
        )
    return dict(enumerate(files, 1))


def as_listed(files: Sequence[Path], listed: Mapping[int, str]) -> Pairs:
    """`listed` gives each stop a file's name, or the number that the name ends in."""
    pairs: Pairs = {}
    for stop, entry in sorted(listed.items()):
        found = [path for path in files if _words(entry) in (_words(path.name), _words(path.stem))]
        if not found and entry.isdecimal():
            found = [path for path in files if _ends_in(path, entry)]
        if len(found) != 1 or found[0] in pairs.values():
            fault = "fits no picture" if not found else "does not fit one picture of its own"
            raise InputError(
                f"The file {entry!r}, listed for stop {stop}, {fault} in {files[0].parent}. "
                "Give the picture's whole name."
            )
        pairs[stop] = found[0]
    return pairs


def by_file_name(files: Sequence[Path], plan: Plan) -> Pairs:
    """By the names of cameras and rooms, or by route number: whichever pairs more."""
    count = len(plan.cameras)
    room_names = {_words(room.name) for level in plan.levels for room in level.rooms if room.named}
    readings = [_numbers(files, end) for end in (0, -1)]
    trusted = [each for each in readings if _are_route_numbers(each, files, count, room_names)]
    numbered = max(trusted, key=lambda each: len(_stops_among(each, count)), default={})
    named = _by_names(files, plan)
    if len(named) >= len(_stops_among(numbered, count)):
        claims = named
    else:
        claims = {path: number for path, (_, number) in numbered.items() if 1 <= number <= count}
    if not claims:
        raise InputError(
            f"The names in {files[0].parent}, such as {files[0].name}, are not route numbers from "
            f"1 to {count}, nor names of cameras or rooms. Rename the pictures like 07.jpg, or "
            "match them in order (--in-order)."
        )
    return _one_each(claims)


def _words(text: str) -> str:
    """The text without case, punctuation or leading zeros, and with numbers set apart."""
    parts = re.findall(r"[^\W\d_]+|\d+", unicodedata.normalize("NFKC", text).casefold())
    return " ".join(part.lstrip("0") or "0" for part in parts)


def _ends_in(path: Path, digits: str) -> bool:
    """On site one notes only the last digits of a long counter: 0042 or 42 for R0010042."""
    runs = re.findall(r"\d+", path.stem)
    return bool(runs) and runs[-1].zfill(len(digits)).endswith(digits.zfill(min(3, len(runs[-1]))))


def _by_names(files: Sequence[Path], plan: Plan) -> dict[Path, int]:
    """The stop of each picture named like a camera, or like a room that has one camera."""
    cameras, rooms = [], []
    for number, _, camera in visits(plan):
        # "Pano 03" is a route number, even where the cameras have since changed places.
        if _words(camera.name).rstrip(" 0123456789") not in _WORDS_FOR_STOP:
            cameras.append((_words(camera.name), number))
        if (room := room_of(plan, camera)) and room.named:
            rooms.append((_words(room.name), number))
    stop_named: dict[str, int] = {}
    for names in (rooms, cameras):
        uses = Counter(name for name, _ in names)
        stop_named |= {name: number for name, number in names if uses[name] == 1}
    return {path: stop_named[name] for path in files if (name := _words(path.stem)) in stop_named}


def _numbers(files: Sequence[Path], end: int) -> _Numbered:
    """The first (`end` 0) or last (-1) number in each name that has one."""
    numbered = {}
    for path in files:
        if runs := list(re.finditer(r"\d+", path.stem)):
            numbered[path] = _words(path.stem[: runs[end].start()]), int(runs[end][0])
    return numbered


def _stops_among(numbered: _Numbered, count: int) -> set[int]:
    return {number for _, number in numbered.values() if 1 <= number <= count}


def _are_route_numbers(
    numbered: _Numbered, files: Sequence[Path], count: int, room_names: set[str]
) -> bool:
    numbers = sorted(number for _, number in numbered.values())
    prefixes = {prefix for prefix, _ in numbered.values()}
    if numbers == list(range(1, count + 1)) and len(files) == count:
        return True
    strays = [number for number in numbers if not 1 <= number <= count]
    if strays and len(_stops_among(numbered, count)) < count:
        return False  # a count that began elsewhere than at 1
    if prefixes <= _WORDS_FOR_STOP:
        return True
    if len(prefixes) > 1 or len(numbered) < len(files):
        return False
    (prefix,) = prefixes
    is_room = any(name.rstrip(" 0123456789") == prefix for name in room_names)
    return not is_room and not _CAMERA_PREFIX.fullmatch(prefix)


def _one_each(claims: Mapping[Path, int]) -> Pairs:
    pairs: Pairs = {}
    for path, stop in claims.items():
        if stop in pairs:
            raise InputError(
                f"{pairs[stop].name} and {path.name} both have number {stop}. "
                "Keep one, or match the pictures in order (--in-order)."
            )
        pairs[stop] = path
    return dict(sorted(pairs.items()))
