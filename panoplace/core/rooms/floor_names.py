"""Room names from the names of floor objects, such as "Kitchen_Floor" or "floor.MasterBedroom".

What is left without the words for floor must end in a word for a room. So "Oak Floor", "Floor
Lamp" and "Kitchen Rug" name nothing.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from shapely import MultiPolygon

from ..geometry import linework
from ..model import Level, RoomLabel

_FLOOR_WORDS = frozenset(
    [
        "floor",
        "floors",
        "flooring",
        "tile",
        "tiles",
        "parquet",
        "slab",
        "outline",
        "plane",
        "mesh",
        "geo",
        "obj",
        "sm",
        "boden",
        "sol",
    ]
)
_ROOM_WORDS = frozenset(
    [
        "room",
        "kitchen",
        "kitchenette",
        "bedroom",
        "bathroom",
        "ensuite",
        "wc",
        "restroom",
        "living",
        "livingroom",
        "lounge",
        "dining",
        "hall",
        "hallway",
        "corridor",
        "landing",
        "entrance",
        "entry",
        "foyer",
        "lobby",
        "reception",
        "office",
        "study",
        "library",
        "studio",
        "gallery",
        "nursery",
        "pantry",
        "laundry",
        "utility",
        "storage",
        "closet",
        "garage",
        "basement",
        "cellar",
        "attic",
        "loft",
        "balcony",
        "terrace",
        "porch",
        "gym",
        "workshop",
        "suite",
        "salon",
        "cuisine",
        "chambre",
        "couloir",
        "bureau",
        "küche",
        "kueche",
        "bad",
        "flur",
        "diele",
        "zimmer",
        "wohnzimmer",
        "schlafzimmer",
        "esszimmer",
        "kinderzimmer",
        "badezimmer",
        "cocina",
        "dormitorio",
        "baño",
        "sala",
        "comedor",
        "pasillo",
        "cucina",
        "bagno",
        "soggiorno",
    ]
)
_FIXTURES = frozenset(["bed", "bath", "shower", "toilet"])  # rooms only beside a word for floor
_LEAST_AREA = 1.0  # square metres of floor
_WHOLE_LEVEL = 0.8  # a floor object with more than this share of a level is not one room's


@lru_cache(maxsize=65_536)
def room_name_in(name: str) -> str | None:
    """The room that an object of this name would be the floor of."""
    plain = re.sub(r"\.\d{3,}$", "", name)  # Blender's suffix for a copy
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", plain)
    words = re.findall(r"[^\W\d_]+(?:'s)?|\d+", spaced)
    says_floor = any(word.lower() in _FLOOR_WORDS for word in words)
    words = [word for word in words if word.lower() not in _FLOOR_WORDS]
    while words and words[0].isdigit():
        del words[0]
    number = [str(int(words.pop()))] if words and words[-1].isdigit() else []
    known = _ROOM_WORDS | _FIXTURES if says_floor else _ROOM_WORDS
    if not words or words[-1].lower() not in known or " ".join(words).lower() == "room":
        return None
    spelt = ["WC" if word.lower() == "wc" else word.capitalize() for word in words]
    return " ".join([*spelt, *number])


def floor_labels(level: Level, floors: Sequence[tuple[str, MultiPolygon]]) -> list[RoomLabel]:
    """A label for each (room name, area) that is a part of the level's floor."""
    labels = []
    for name, area in floors:
        own = linework.merged(area.intersection(level.footprint))
        if own.area > max(_LEAST_AREA, area.area / 2):
            is_one_room = own.area < _WHOLE_LEVEL * level.footprint.area
            labels.append(RoomLabel(name, linework.place_of(own), own if is_one_room else None))
    return labels
