"""The source being traced and the choices for it.

They live on the window manager, so a failed import can offer its layers and leave the scene alone.
"""

from typing import Any

import bpy
from bpy.types import UILayout

from ...core.units import NAMES
from ...formats.sources.import_options import DEFAULT_GAP, MAX_GAP
from ..aliases import Context
from ..state.setting_properties import props
from .callbacks import showing_item

PropertyGroup: Any = bpy.types.PropertyGroup
SOURCE = "panoplace_source"  # on an object: the token of the source it was traced from
FROM_FILE = "AUTO"
AFRESH = {"SKIP_SAVE"}  # the last source's unit and scale would spoil the next
OPTIONS = ("units", "scale", "gap", "boundary", "boundary_name", "up")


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
    detail: props.StringProperty()
    icon: props.StringProperty(default="INFO")
    place: props.StringProperty()  # x, y and z in metres as text, which keeps their precision


def _follows(name: str) -> Any:
    return props.IntProperty(name="Click to see it in the viewport", update=showing_item(name))


class PANOPLACE_PG_source(SourceOptions, PropertyGroup):
    title: props.StringProperty()
    filepath: props.StringProperty()
    objects: props.CollectionProperty(type=PANOPLACE_PG_source_item)  # of a traced interior
    token: props.StringProperty()  # on the objects made from this source
    sizes: props.StringProperty()
    areas: props.StringProperty()  # of the floors whose rooms are listed
    layers: props.CollectionProperty(type=PANOPLACE_PG_source_item)
    storeys: props.CollectionProperty(type=PANOPLACE_PG_source_item)
    rooms: props.CollectionProperty(type=PANOPLACE_PG_source_item)
    notes: props.CollectionProperty(type=PANOPLACE_PG_source_item)
    active_layers: props.IntProperty(name="Layer")
    active_storeys: props.IntProperty(name="Storey")
    active_rooms: _follows("rooms")
    active_notes: _follows("notes")


STATE_CLASSES = (PANOPLACE_PG_source_item, PANOPLACE_PG_source)


def state_of(context: Context) -> Any:
    return context.window_manager.panoplace_source


def draw_options(layout: UILayout, context: Context, options: Any) -> None:
    column = layout.column()
    column.use_property_split, column.use_property_decorate = True, False
    for name in ("units", "scale", "gap", "boundary"):
        column.prop(options, name)
    if options.boundary == "OBJECT":
        column.prop_search(options, "boundary_name", context.scene, "objects")
    elif options.boundary == "LAYER" and options == state_of(context):
        column.prop_search(options, "boundary_name", options, "layers")
    elif options.boundary == "LAYER":
        column.prop(options, "boundary_name")
    if getattr(options, "filepath", "").lower().endswith((".obj", ".gltf", ".glb")):
        column.prop(options, "up")


def register_state() -> None:
    manager: Any = bpy.types.WindowManager
    manager.panoplace_source = props.PointerProperty(type=PANOPLACE_PG_source)


def unregister_state() -> None:
    manager: Any = bpy.types.WindowManager
    del manager.panoplace_source
