"""Names for rooms, and for cameras after their rooms."""

from __future__ import annotations

import itertools
import string
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ..model import Camera, Level

_MOST_NAMES = 3  # of an open plan that the source names several times


def room_names(given: Sequence[Sequence[str]], large: Sequence[bool]) -> list[str]:
    """A different name for each room of a level, from the names given to each, if any."""
    joined = [
        " / ".join(list(dict.fromkeys(" ".join(name.split()) for name in names))[:_MOST_NAMES])
        for names in given
    ]
    count = Counter(joined)
    taken = {name for name in joined if count[name] == 1}
    return [
        name
        if name and count[name] == 1
        else _first_free(_numbered(name or ("Room" if is_large else "Recess")), taken)
        for name, is_large in zip(joined, large, strict=True)
    ]


def named_after_rooms(levels: Sequence[Level], cameras: Sequence[Camera]) -> list[Camera]:
    """Cameras, given in route order, with the nameless ones named "Hall" or "Kitchen 2"."""
    # A name that two levels share, such as "Hall", says which level is meant.
    homes = Counter(room.name for level in levels for room in level.rooms if room.visit)

    def stem(camera: Camera) -> str:
        level = levels[camera.level]
        if camera.room is None:
            return level.name
        name = level.rooms[camera.room].name
        return f"{level.name} {name}" if homes[name] > 1 else name

    stems = [stem(camera) for camera in cameras]
    count, taken = Counter(stems), {camera.name for camera in cameras}

    def name(stem: str) -> str:
        plain = [stem] if count[stem] == 1 else []
        return _first_free(itertools.chain(plain, _numbered(stem)), taken)

    return [replace(c, name=c.name or name(s)) for c, s in zip(cameras, stems, strict=True)]


def _numbered(stem: str) -> Iterator[str]:
    """Kitchen 1, Kitchen 2, ...; but after a number, Bedroom 2a, Bedroom 2b, ..."""
    if not stem[-1:].isdigit():
        return (f"{stem} {number}" for number in itertools.count(1))
    words = (itertools.product(string.ascii_lowercase, repeat=n) for n in itertools.count(1))
    return (stem + "".join(letters) for letters in itertools.chain.from_iterable(words))


def _first_free(names: Iterator[str], taken: set[str]) -> str:
    """The first name that is not taken, which is taken from then on."""
    name = next(name for name in names if name not in taken)
    taken.add(name)
    return name
