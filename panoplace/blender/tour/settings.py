"""The tour's settings, kept in the scene as `scene.panoplace_tour`."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import EnumProperty, IntProperty, PointerProperty, StringProperty

from ...core.errors import InputError
from ...formats.webtour.quality import LIGHTS, SAMPLES, WIDTHS, Quality
from ..aliases import Scene

RELATIVE: Any = {"PATH_SUPPORTS_BLEND_RELATIVE"} if bpy.app.version >= (4, 5) else set()


class PANOPLACE_PG_tour(bpy.types.PropertyGroup):
    title: StringProperty(
        name="Title", description="Heads the tour and the sheet; else the file's name"
    )
    folder: StringProperty(
        name="Folder",
        description="Where the web tour is written",
        subtype="DIR_PATH",
        default="//tour",
        options=RELATIVE,
    )
    width: IntProperty(
        name="Width",
        description="Width of each panorama, which is half as high",
        subtype="PIXEL",
        default=Quality.width,
        min=WIDTHS[0],
        max=WIDTHS[1],
        step=2,
        options=set(),
    )
    samples: IntProperty(
        name="Samples",
        description="Cycles samples for each pixel",
        default=Quality.samples,
        min=SAMPLES[0],
        max=SAMPLES[1],
        options=set(),
    )
    light: EnumProperty(
        name="Light",
        description="How the rooms are lit",
        options=set(),
        items=[(name.upper(), name.title(), text) for name, text in LIGHTS.items()],
    )


def register() -> None:
    """Safe to call twice: a headless run needs the settings without the add-on."""
    scene_type: Any = bpy.types.Scene
    if not hasattr(scene_type, "panoplace_tour"):
        bpy.utils.register_class(PANOPLACE_PG_tour)
        pointer: Any = PointerProperty
        scene_type.panoplace_tour = pointer(type=PANOPLACE_PG_tour)


def unregister() -> None:
    scene_type: Any = bpy.types.Scene
    if hasattr(scene_type, "panoplace_tour"):
        del scene_type.panoplace_tour
        bpy.utils.unregister_class(PANOPLACE_PG_tour)


def quality_of(scene: Scene) -> Quality:
    tour = scene.panoplace_tour
    return Quality(tour.width + tour.width % 2, tour.samples, tour.light.lower())


def title_of(scene: Scene) -> str:
    return scene.panoplace_tour.title or Path(bpy.data.filepath).stem or "Tour"


def folder_of(scene: Scene) -> Path:
    return resolved(scene.panoplace_tour.folder, "tour folder")


def resolved(text: str, purpose: str) -> Path:
    """A path as Blender spells it, where // stands for the folder of the open file."""
    if not text.strip():
        raise InputError(f"No {purpose} is chosen. Choose one.")
    if text.startswith("//") and not bpy.data.filepath:
        raise InputError(
            f"The {purpose} lies beside the .blend file, which has not been saved. "
            "Save it, or choose another place."
        )
    return Path(bpy.path.abspath(text)).expanduser().absolute()
