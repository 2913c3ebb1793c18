"""The sources that were traced, with the choices and corrections for each.

They are kept in the scene, as `scene.panoplace_sources`, so they are saved and undone with it.
"""

from typing import Any

import bpy
from bpy.types import UILayout

from ...core.errors import InputError
from ...core.units import NAMES
from ...formats.sources.import_options import DEFAULT_GAP, MAX_GAP
from ..aliases import Context, Scene
from ..state.setting_properties import props
from .callbacks import showing_item

PropertyGroup: Any = bpy.types.PropertyGroup
SOURCE = "panoplace_source"  # on an object: the token of the source it was traced from
DRAWINGS = (".dxf", ".svg")
FROM_FILE = "AUTO"
AFRESH = {"SKIP_SAVE"}  # the last source's unit and scale would spoil the next
OPTIONS = ("units", "scale", "gap", "boundary", "boundary_name", "up")


class TraceRefused(InputError):
    """A drawing was read but gave no floor. It is shown, so that it can be corrected."""


class SourceOptions:
    """Shared by the operators and the panel."""

    units: props.EnumProperty(
        name="Unit",
        options=AFRESH,
        description="What one unit of the source measures",
        items=[
            (FROM_FILE, "As Stated", "Trust the source"),
            *((key, name.title(), f"Read it in {name}") for key, name in NAMES.items()),
        ],
    )
    scale: props.FloatProperty(
        name="Scale 1 :",
        options=AFRESH,
        description="Real size over drawn size: 50 for a drawing at 1:50",
        default=1.0,
        min=1e-6,
        soft_max=1000.0,
        precision=3,
    )
    gap: props.FloatProperty(
        name="Gap (m)",
        options=AFRESH,
        description="Close openings in the outer wall up to this width, in metres",
        default=DEFAULT_GAP,
        min=0.0,
        max=MAX_GAP,
    )
    boundary: props.EnumProperty(
        name="Boundary",
        options=AFRESH,
        description="The floor's outer limit where the walls leave it open",
        items=[
            ("NONE", "None", "The walls alone enclose the floor"),
            ("HULL", "Around Walls", "The shortest line around all the walls"),
            ("OBJECT", "Object", "A flat mesh or closed curve in the scene"),
            ("LAYER", "Layer", "A closed line on a layer of the drawing"),
        ],
    )
    boundary_name: props.StringProperty(
        name="Name", options=AFRESH, description="The object or layer that holds the boundary"
    )
    up: props.EnumProperty(
        name="Up",
        options=AFRESH,
        description="Which axis of an OBJ or glTF model points up",
        items=[(FROM_FILE, "Automatic", "Y, unless the model clearly stands along Z")]
        + [(axis, axis.upper(), f"{axis.upper()} points up") for axis in "yz"],
    )


class PANOPLACE_PG_source_item(PropertyGroup):
    use: props.BoolProperty(name="Use", description="Include this when tracing again")
    suggested: props.BoolProperty()
    warning: props.BoolProperty()
    detail: props.StringProperty()
    icon: props.StringProperty(default="INFO")
    place: props.StringProperty()  # x, y and z in metres as text, which keeps their precision


class PANOPLACE_PG_correction(PropertyGroup):
    kind: props.EnumProperty(
        items=[  # the numbers are saved in .blend files
            ("CROP", "Crop", "", 0),
            ("WALL_LIKE", "Walls like this", "", 1),
            ("INSIDE", "Floor", "", 2),
            ("OUTSIDE", "Not floor", "", 3),
            ("DOOR", "Door", "", 4),
            ("WALL", "Wall", "", 5),
            ("LENGTH", "Length", "", 6),
        ]
    )
    numbers: props.StringProperty()  # those of its flag as text, which keeps their precision


def _follows(name: str) -> Any:
    return props.IntProperty(name="Click to see it in the viewport", update=showing_item(name))


class PANOPLACE_PG_source(SourceOptions, PropertyGroup):
    title: props.StringProperty()
    filepath: props.StringProperty()
    objects: props.CollectionProperty(type=PANOPLACE_PG_source_item)  # of a traced interior
    token: props.StringProperty()  # on the objects made from this source
    sizes: props.StringProperty()
    areas: props.StringProperty()  # of the floors whose rooms are listed
    applied: props.StringProperty()  # the options of the last trace, as JSON
    revision: props.StringProperty()  # new with each trace of a drawing
    refused: props.BoolProperty()  # that trace gave no floor, so any outlines are from before
    elevation: props.FloatProperty()  # where a drawing is shown, in metres
    corrections: props.CollectionProperty(type=PANOPLACE_PG_correction)
    layers: props.CollectionProperty(type=PANOPLACE_PG_source_item)
    storeys: props.CollectionProperty(type=PANOPLACE_PG_source_item)
    rooms: props.CollectionProperty(type=PANOPLACE_PG_source_item)
    notes: props.CollectionProperty(type=PANOPLACE_PG_source_item)
    active_layers: props.IntProperty(name="Layer")
    active_storeys: props.IntProperty(name="Storey")
    active_rooms: _follows("rooms")
    active_notes: _follows("notes")


class PANOPLACE_PG_sources(PropertyGroup):
    entries: props.CollectionProperty(type=PANOPLACE_PG_source)
    active: props.IntProperty(name="Source", options=set())
    show: props.BoolProperty(options=set())  # the active source, if it is a drawing

    def current(self) -> Any:
        return self.entries[self.active] if 0 <= self.active < len(self.entries) else None

    def is_shown(self) -> bool:
        """Whether a drawing lies in the viewport, in place of the coverage."""
        return self.show and is_drawing(self.current()) and bool(self.current().applied)


STATE_CLASSES = (
    PANOPLACE_PG_source_item,
    PANOPLACE_PG_correction,
    PANOPLACE_PG_source,
    PANOPLACE_PG_sources,
)


def sources_of(scene: Scene) -> Any:
    return scene.panoplace_sources


def state_of(context: Context) -> Any:
    """The source that the panel shows, or None."""
    return sources_of(context.scene).current()


def is_drawing(source: Any) -> bool:
    return source is not None and source.filepath.lower().endswith(DRAWINGS)


def is_drawing_shown(context: Context) -> bool:
    return sources_of(context.scene).is_shown()


def has_length(source: Any) -> bool:
    """Whether a known length sets its size, which then overrules the unit and the scale."""
    return any(each.kind == "LENGTH" for each in source.corrections)


def doubts_of(source: Any) -> list[Any]:
    return [note for note in source.notes if note.warning]


def numbers_of(correction: Any) -> tuple[float, ...]:
    return tuple(map(float, correction.numbers.split()))


def place_of_item(item: Any) -> tuple[float, ...]:
    """x, y and z in metres; empty if it has no place."""
    return tuple(map(float, item.place.split()))


def draw_options(layout: UILayout, context: Context, options: Any) -> None:
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    size = column.column()
    size.active = options != state_of(context) or not has_length(options)
    size.prop(options, "units")
    size.prop(options, "scale")
    column.prop(options, "gap")
    column.prop(options, "boundary")
    if options.boundary == "OBJECT":
        column.prop_search(options, "boundary_name", context.scene, "objects")
    elif options.boundary == "LAYER" and options == state_of(context):
        column.prop_search(options, "boundary_name", options, "layers")
    elif options.boundary == "LAYER":
        column.prop(options, "boundary_name")
    if getattr(options, "filepath", "").lower().endswith((".obj", ".gltf", ".glb")):
        column.prop(options, "up")


def register_state() -> None:
    types: Any = bpy.types
    types.Scene.panoplace_sources = props.PointerProperty(type=PANOPLACE_PG_sources)
    # Scripts written for 1.0.0 look for it here.
    types.WindowManager.panoplace_source = property(lambda _: state_of(bpy.context))


def unregister_state() -> None:
    types: Any = bpy.types
    del types.WindowManager.panoplace_source, types.Scene.panoplace_sources
