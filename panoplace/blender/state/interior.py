"""The floor found in a 3D interior, kept as JSON text on an empty of ours.

That empty stands for the interior wherever a room or an outline would. Deleting it forgets both.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from hashlib import sha256

import numpy as np

from ...core.errors import InputError
from ...core.model import Level, Remark, Stair
from ...formats.typed_json import decode, encode, parse
from ..aliases import Object, Scene
from .frame import scene_frame, world_matrix
from .owned import is_editable, new_object, own_collection, remove_objects, role_of, with_role
from .properties import FORMAT
from .units import metres_per_unit

INTERIOR = "interior"
_TEXT = "panoplace_interior"
_SHAPELESS = {"LIGHT", "CAMERA", "LIGHT_PROBE", "SPEAKER", "ARMATURE", "LATTICE"}


@dataclass(frozen=True)
class Interior:
    levels: tuple[Level, ...]
    stairs: tuple[Stair, ...] = ()
    remarks: tuple[Remark, ...] = ()
    inside: tuple[tuple[float, ...], ...] = ()  # the places that the user chose, in metres
    digest: str = ""  # of the objects that it was found in


def keep_interior(scene: Scene, interior: Interior) -> Object:
    remove_objects(scene, with_role(scene, INTERIOR))
    marker = new_object(own_collection(scene, "rooms"), "Walkable Floor", INTERIOR)
    marker[_TEXT] = json.dumps(encode(interior))
    lowest = interior.levels[0]
    frame = scene_frame(scene)
    marker.location = frame.to_scene((*lowest.footprint.bounds[:2], lowest.elevation)).tolist()
    marker.empty_display_size = 0.1 / frame.scale
    marker.hide_render = True
    marker.lock_location = marker.lock_rotation = marker.lock_scale = (True,) * 3
    scene.panoplace.format = FORMAT
    return marker


def read_interior(marker: Object) -> Interior:
    try:
        interior: Interior = decode(Interior, parse(str(marker.get(_TEXT)), "It"), "interior")
    except InputError:
        interior = Interior(())
    if not interior.levels:
        raise InputError(f'"{marker.name}" is damaged. Press Find Floor.')
    return interior


def kept_interior(scene: Scene) -> Interior | None:
    for marker in filter(is_editable, with_role(scene, INTERIOR)):
        try:
            return read_interior(marker)
        except InputError:
            continue
    return None


def objects_digest(scene: Scene) -> str:
    """Changes when a shape is added, moved or resized, without reading any triangle."""
    figures = [
        [*np.ravel(world_matrix(obj)), *np.ravel(obj.bound_box)]
        for obj in scene.objects
        if not (role_of(obj) or obj.hide_render or obj.type in _SHAPELESS)
        and (obj.type != "EMPTY" or obj.instance_collection)
    ]
    rows = sorted(np.round(np.nan_to_num(figures), 4).tolist())
    return sha256(repr((rows, metres_per_unit(scene))).encode()).hexdigest()
