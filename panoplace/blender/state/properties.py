"""Everything PanoPlace keeps in a scene, as `scene.panoplace`. All of it is plain Blender data."""

from typing import Any

import bpy
from bpy.types import Collection, Object, PropertyGroup

from ...core.errors import InputError
from ...core.libraries import library_clash
from ...core.settings import Spec
from .setting_properties import length_properties, props, setting_properties

FORMAT = 2
THICKNESS = Spec("Wall Thickness", "length", "Thickness of walls, added outside the outline", 0, 10)
ZONE_KINDS = [
    ("KEEP_OUT", "Keep Out", "No camera may stand here"),
    ("STAND_IN", "Stand Only Here", "Cameras of this storey may stand only in such zones"),
]
OVERLAY_MODES = [
    ("STATE", "By Coverage", "Colour walls as seen, missed or unreachable"),
    ("CAMERA", "By Camera", "Colour each wall by the nearest camera that sees it"),
    ("SHARPNESS", "By Sharpness", "Colour walls by their best pixels a metre, slant included"),
]


def _group(name: str, **properties: Any) -> Any:
    return type(name, (PropertyGroup,), {"__annotations__": properties, "__module__": __name__})


def _switch(name: str, description: str, default: bool = True) -> Any:
    return props.BoolProperty(name=name, description=description, default=default, options=set())


# Facts about the user's objects live in these lists, so that the objects stay untouched.
ObjectEntry = _group("PANOPLACE_PG_object", object=props.PointerProperty(type=Object))
CameraEntry = _group(
    "PANOPLACE_PG_camera",
    object=props.PointerProperty(type=Object),
    locked=_switch("Locked", "Keep this camera when planning again", False),
)
ZoneEntry = _group(
    "PANOPLACE_PG_zone",
    object=props.PointerProperty(
        type=Object, name="Object", description="The zone, seen from above"
    ),
    kind=props.EnumProperty(name="Kind", description="What the zone does", items=ZONE_KINDS),
)
LinkEntry = _group(
    "PANOPLACE_PG_link",
    first=props.PointerProperty(type=Object),
    second=props.PointerProperty(type=Object),
    linked=_switch("Linked", "Whether the link was added or removed by hand"),
)
RoomEditEntry = _group(
    "PANOPLACE_PG_room_edit",
    action=props.EnumProperty(
        items=[(name.upper(), name.title(), "") for name in ("rename", "split", "merge", "skip")]
    ),
    place=props.FloatVectorProperty(subtype="TRANSLATION", description="On the room's floor"),
    to=props.FloatVectorProperty(subtype="TRANSLATION", description="Of a split or a merge"),
)
Record = _group(
    "PANOPLACE_PG_record",
    plan=props.StringProperty(description="The last plan or check, as the text of a plan file"),
    route=props.StringProperty(description="The last route, as JSON"),
    fingerprint=props.StringProperty(description="Digest of what the last plan was made from"),
    stamp=props.StringProperty(description="Digest of the plan and the route"),
)
SceneState = _group(
    "PANOPLACE_PG_scene",
    **setting_properties(),
    **length_properties("wall_thickness", THICKNESS, 0.15),
    format=props.IntProperty(
        description="Version of this data; 0 until PanoPlace changes the scene"
    ),
    record=props.PointerProperty(type=Record),
    outlines=props.CollectionProperty(
        type=ObjectEntry, description="Outlines planned without a room"
    ),
    left_out=props.CollectionProperty(type=ObjectEntry, description="Rooms that are not planned"),
    hidden=props.CollectionProperty(type=ObjectEntry, description="Hidden to show one storey"),
    cameras=props.CollectionProperty(type=CameraEntry, description="Cameras in route order"),
    zones=props.CollectionProperty(type=ZoneEntry),
    link_edits=props.CollectionProperty(type=LinkEntry),
    room_edits=props.CollectionProperty(type=RoomEditEntry, description="In the order made"),
    furniture=props.PointerProperty(
        type=Collection,
        name="Furniture",
        description="Objects that cameras must stand clear of and see past",
    ),
    use_route_start=_switch("Fixed Start", "Begin the route near a chosen place", False),
    route_start=props.FloatVectorProperty(
        name="Route Start",
        description="The route begins at the camera nearest to this place",
        subtype="TRANSLATION",
        options=set(),
    ),
    show_overlay=_switch("Overlay", "Show coverage in the viewport"),
    overlay_mode=props.EnumProperty(
        name="Colour By", description="What wall colours mean", items=OVERLAY_MODES, options=set()
    ),
    show_legend=_switch("Legend", "Show the colours' meaning and the figures in the viewport"),
    show_in_front=_switch("In Front", "Draw the overlay through roofs and walls", False),
    show_links=_switch("Links", "Show the sight lines between neighbouring cameras"),
    room_search=props.StringProperty(
        name="Search",
        description="List only rooms with this in their name",
        options={"TEXTEDIT_UPDATE"},
    ),
    show_rooms=_switch("Rooms", "Show the names of rooms, their doorways and the stairs"),
    show_route=_switch("Route", "Show the walk from camera to camera", False),
    show_curve=_switch("Curve", "Chart wall seen against number of cameras", False),
    storey=props.IntProperty(
        name="Storey", description="The storey shown, from 1 upwards; 0 shows all", min=0
    ),
)
CLASSES = (ObjectEntry, CameraEntry, ZoneEntry, LinkEntry, RoomEditEntry, Record, SceneState)


def register() -> None:
    """Safe to call twice: a headless run needs the data whether or not the add-on is enabled."""
    if not hasattr(bpy.types.Scene, "panoplace"):
        for cls in CLASSES:
            bpy.utils.register_class(cls)
        scene_type: Any = bpy.types.Scene
        scene_type.panoplace = props.PointerProperty(type=SceneState)


def unregister() -> None:
    if SceneState.is_registered:
        scene_type: Any = bpy.types.Scene
        del scene_type.panoplace
        for cls in reversed(CLASSES):
            bpy.utils.unregister_class(cls)


def in_use(scene: Any) -> bool:
    return 0 < scene.panoplace.format <= FORMAT and not library_clash()


def require_known_format(scene: Any) -> None:
    found = scene.panoplace.format
    if found > FORMAT:
        raise InputError(
            f"This scene was saved by a newer PanoPlace (format {found}; this one reads up to "
            f"{FORMAT}). Update PanoPlace to work on it."
        )


def listed(entries: Any, scene: Any) -> list[Any]:
    """The entries whose object is still in the scene: deleting an object leaves its entry."""
    if not entries:
        return []
    present = set(scene.objects)
    return [entry for entry in entries if entry.object in present]


def set_objects(entries: Any, objects: Any) -> None:
    entries.clear()
    for obj in objects:
        entries.add().object = obj
