"""The record, on a room's mesh, of what it was built from."""

from __future__ import annotations

import json
from dataclasses import dataclass

from ...core.errors import InputError
from ...core.geometry.room_shape import Blueprint
from ...core.model import Floats
from ...formats.typed_json import decode, encode, parse
from ..aliases import Object
from ..scene.marks import FLOOR_OFFSET

BLUEPRINT = "panoplace_blueprint"


@dataclass(frozen=True)
class Built:
    """A blueprint, and the 4 × 4 matrix from its metres to the mesh's own coordinates."""

    blueprint: Blueprint
    to_mesh: tuple[tuple[float, ...], ...]


def write_blueprint(room: Object, blueprint: Blueprint, to_mesh: Floats) -> None:
    built = Built(blueprint, tuple(map(tuple, to_mesh.tolist())))
    room.data[BLUEPRINT] = json.dumps(encode(built))
    room.data[FLOOR_OFFSET] = blueprint.floor_offset


def read_blueprint(room: Object) -> Built | None:
    """None for a room of release 1.0.0, or one whose mesh was swapped."""
    try:
        return decode(Built, parse(str(room.data.get(BLUEPRINT, "")), "The room"), "room")
    except InputError:
        return None
