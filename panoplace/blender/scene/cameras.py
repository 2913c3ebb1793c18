"""The scene's cameras: empties that PanoPlace made, and the user's own that it adopted."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable, Sequence
from contextlib import suppress

from ...core.camera_names import is_numbered_name, numbered_name
from ...core.errors import InputError
from ...core.geometry.levels import level_at
from ...core.model import Camera, Level
from ..aliases import Object, Scene
from ..state.frame import Frame, scene_frame, world_matrix
from ..state.owned import (
    ROLE,
    find_collections,
    is_editable,
    new_object,
    objects_elsewhere,
    own_collection,
    remove_objects,
    require_removable,
    role_of,
)
from .headings import aim, chosen_heading, heading_of

# On our empties: the position in metres, then the single-precision location that stands for it.
EXACT = "panoplace_position"
OUR_NAME = "panoplace_name"  # the name that we gave, before Blender added any ".001"
ADOPTABLE = {"EMPTY", "CAMERA"}
MARKER_SIZE = 0.22  # metres


def camera_objects(scene: Scene) -> list[Object]:
    """In route order. Cameras added since the last numbering come last."""
    present = set(scene.objects)
    listed = [entry.object for entry in scene.panoplace.cameras]
    found = dict.fromkeys(obj for obj in listed if obj in present)
    others = {obj for obj in present if obj not in found and obj.get(ROLE) == "camera"}
    others.update(obj for obj in _guests(scene) if obj not in found)
    return [*found, *sorted(others, key=lambda obj: obj.name)]


def _guests(scene: Scene) -> set[Object]:
    """The user's own empties and cameras that were put in our collection."""
    members = [obj for found in find_collections(scene, "cameras") for obj in found.objects]
    return {obj for obj in members if obj.type in ADOPTABLE and not is_ours(obj)}


def is_ours(obj: Object) -> bool:
    return role_of(obj) == "camera"


def locked_objects(scene: Scene, cameras: Iterable[Object]) -> set[Object]:
    """Guests are always locked: planning could neither delete them nor stop counting them."""
    locked = {entry.object for entry in scene.panoplace.cameras if entry.locked} | _guests(scene)
    return locked.intersection(cameras)


def list_cameras(scene: Scene, cameras: Sequence[Object], locked: set[Object]) -> None:
    entries = scene.panoplace.cameras
    entries.clear()
    for obj in cameras:
        entry = entries.add()
        entry.object, entry.locked = obj, obj in locked


def adopt(scene: Scene, objects: Sequence[Object]) -> None:
    """Count the user's objects as locked cameras. Only the scene's list changes."""
    cameras = camera_objects(scene)
    new = [obj for obj in objects if obj not in cameras]
    list_cameras(scene, [*cameras, *new], locked_objects(scene, cameras).union(new))


def position_of(obj: Object, frame: Frame) -> tuple[float, float, float]:
    """Metres. A camera that has not moved keeps the planner's own double-precision position."""
    location = world_matrix(obj).translation[:]
    exact = tuple(obj.get(EXACT, ()))
    if exact[3:] == (*location, frame.scale):
        return exact[:3]
    if not all(map(math.isfinite, location)):
        raise InputError(f'"{obj.name}" has a location that is not a number. Type in a new one.')
    return tuple(frame.to_metres(location).tolist())


def read_cameras(
    scene: Scene, levels: Sequence[Level], objects: Sequence[Object] | None = None
) -> list[Camera]:
    objects = camera_objects(scene) if objects is None else objects
    frame, locked = scene_frame(scene), locked_objects(scene, objects)
    positions = [position_of(obj, frame) for obj in objects]
    return [
        Camera(
            obj.name, level_at(levels, position), position, obj in locked, heading=heading_of(obj)
        )
        for obj, position in zip(objects, positions, strict=True)
    ]


def new_camera(scene: Scene, name: str, position: Sequence[float]) -> Object:
    frame = scene_frame(scene)
    obj = new_object(own_collection(scene, "cameras"), name, "camera")
    obj.empty_display_type, obj.empty_display_size = "SPHERE", MARKER_SIZE / frame.scale
    obj.show_in_front = True
    obj.lock_location[2] = True  # a drag in any view keeps the camera's height
    obj.location = frame.to_scene(position).tolist()
    obj.matrix_world = obj.matrix_basis
    obj[EXACT] = [float(value) for value in (*position, *obj.location, frame.scale)]
    return obj


def add_locked(scene: Scene, position: Sequence[float]) -> Object:
    cameras = camera_objects(scene)
    obj = new_camera(scene, numbered_name(len(cameras) + 1, len(cameras)), position)
    list_cameras(scene, [*cameras, obj], locked_objects(scene, cameras) | {obj})
    return obj


def require_replaceable(scene: Scene) -> None:
    """Refuse, before anything changes, where a plan could not take the old one's place."""
    cameras = camera_objects(scene)
    require_removable(scene, set(filter(is_ours, cameras)) - locked_objects(scene, cameras))


def place_cameras(scene: Scene, cameras: Sequence[Camera]) -> None:
    """Make the scene's cameras these. One that stands in the right place already is kept.

    Our other empties go. The user's other objects stay, but no longer count as cameras.
    """
    old, kept = camera_objects(scene), standing_at(scene, cameras)
    deleted = [entry.object for entry in scene.panoplace.cameras if entry.object]
    spare = {obj for obj in (*old, *deleted) if is_ours(obj)}.difference(kept)
    remove_objects(scene, spare)
    objects = [
        obj or new_camera(scene, camera.name, camera.position)
        for obj, camera in zip(kept, cameras, strict=True)
    ]
    pairs = list(zip(objects, cameras, strict=True))
    list_cameras(scene, objects, {obj for obj, camera in pairs if camera.locked})
    rename(scene, {obj: c.name for obj, c in pairs if not c.locked or has_our_name(obj)})
    aim_cameras(scene, dict(pairs))


def aim_cameras(scene: Scene, cameras: dict[Object, Camera]) -> None:
    """Turn each of our empties to its camera's opening view, unless the user has turned it."""
    ours = changeable(scene, cameras)
    for obj, camera in cameras.items():
        if obj in ours and camera.heading is not None and chosen_heading(obj) is None:
            aim(obj, camera.heading)


def changeable(scene: Scene, objects: Iterable[Object]) -> set[Object]:
    """Our own empties, but not those that another scene or file has too."""
    return {obj for obj in objects if is_ours(obj) and is_editable(obj)} - objects_elsewhere(scene)


def standing_at(scene: Scene, cameras: Sequence[Camera]) -> list[Object]:
    """For each camera, the scene's camera in just that place, locked ones first; or None."""
    frame, objects = scene_frame(scene), camera_objects(scene)
    locked = locked_objects(scene, objects)
    standing: dict[tuple[float, ...], list[Object]] = {}
    for obj in sorted(objects, key=lambda obj: obj in locked):
        with suppress(InputError):  # it stands nowhere
            standing.setdefault(_spot(position_of(obj, frame)), []).append(obj)
    return [(standing.get(_spot(camera.position)) or [None]).pop() for camera in cameras]


def _spot(position: Sequence[float]) -> tuple[float, ...]:
    return tuple(round(value, 6) for value in position)


def has_our_name(obj: Object) -> bool:
    """Whether the name is one of ours, and so may change with the route and the rooms."""
    return is_ours(obj) and (is_numbered_name(obj.name) or _plain(obj.name) == obj.get(OUR_NAME))


def _plain(name: str) -> str:
    return re.sub(r"\.\d{3,}$", "", name)


def public_names(objects: Sequence[Object]) -> list[str]:
    """Names for a tour: "Kitchen", also where another object made the empty "Kitchen.001"."""
    wanted = [_plain(obj.name) if has_our_name(obj) else obj.name for obj in objects]
    count = Counter(wanted)
    return [name if count[name] == 1 else o.name for o, name in zip(objects, wanted, strict=True)]


def rename(scene: Scene, names: dict[Object, str]) -> None:
    """Give our names to those of the objects that are ours to change."""
    ours = changeable(scene, names)
    changing = {obj: name for obj, name in names.items() if obj in ours and obj.name != name}
    # All step aside first, since two objects cannot share a name.
    for index, obj in enumerate(changing):
        obj.name = f"PanoPlace renaming {index}"
    for obj, name in changing.items():
        obj.name = name
    for obj in ours:
        obj[OUR_NAME] = _plain(obj.name)
