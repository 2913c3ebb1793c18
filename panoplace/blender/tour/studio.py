"""A throwaway copy of the scene, set up for panoramas. The user's own settings never change."""

from __future__ import annotations

import math
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ...formats.webtour.quality import Quality
from ..aliases import Context, Object, Scene
from ..state.owned import ROLE, new_object, role_of, with_role
from ..state.units import metres_per_unit
from .light import add_neutral_light

STUDIO = "studio"
# Level and facing +Y, so that a picture's centre is the top of the plan.
FACING_NORTH = (math.pi / 2, 0.0, 0.0)
_HIDDEN = "panoplace_hidden_for_panoramas"


@contextmanager
def studio_of(context: Context, quality: Quality, neutral_light: bool) -> Iterator[Scene]:
    """The copy shares the scene's objects, and has a camera of its own as `camera`."""
    _clear_away()
    try:
        studio = context.scene.copy()
        studio.name, studio[ROLE], studio.use_fake_user = "PanoPlace Tour", STUDIO, False
        studio.animation_data_clear()
        studio.timeline_markers.clear()  # markers may switch cameras
        for layer in studio.view_layers:
            layer.use = layer.name == context.view_layer.name
        _set_render(studio, quality)
        studio.camera = _new_camera(studio)
        if neutral_light:
            add_neutral_light(studio, STUDIO)
        for obj in with_role(studio, "coverage"):
            if not obj.hide_render:
                obj.hide_render = obj[_HIDDEN] = True
        yield studio
    finally:
        _clear_away()


def render_still(studio: Scene, in_background: bool = False) -> None:
    """Into the studio's output file. In the background this returns at once."""
    render: Any = bpy.ops.render.render
    mode = "INVOKE_DEFAULT" if in_background else "EXEC_DEFAULT"
    try:
        render(mode, write_still=True, scene=studio.name)
    except RuntimeError as error:
        cause = str(error).strip().removeprefix("Error: ")
        raise InputError(f"Cycles could not render: {cause}. Check the render settings.") from None


def lacks_denoiser(scene: Scene) -> bool:
    """Whether the scene asks for a denoiser that this Blender was built without."""
    cycles = sys.modules.get("_cycles")  # absent while Cycles is disabled
    if cycles is None or cycles.with_openimagedenoise or not hasattr(scene, "cycles"):
        return False
    return scene.cycles.use_denoising and scene.cycles.denoiser != "OPTIX"


def _clear_away() -> None:
    """By mark rather than by reference, so that what a save or an undo preserved goes too."""
    objects: Any = bpy.data.objects
    for obj in objects:
        if _HIDDEN in obj:
            del obj[_HIDDEN]
            obj.hide_render = False
    if bpy.context.window is None:  # as in `blender -b FILE -c`, where scenes.remove crashes
        bpy.data.batch_remove([block for _, block in _studio_blocks()])
        return
    for blocks, block in _studio_blocks():
        blocks.remove(block)  # this also moves a window off the scene


def _studio_blocks() -> list[tuple[Any, Any]]:
    data: Any = bpy.data
    kinds: tuple[Any, ...]
    kinds = (data.scenes, data.objects, data.cameras, data.lights, data.worlds, data.actions)
    kinds += (data.node_groups,)
    return [(blocks, block) for blocks in kinds for block in blocks if role_of(block) == STUDIO]


def save_studio(studio: Scene, path: Path) -> None:
    """Write it as a .blend of its own, where it is the real scene and is not cleared away."""
    blocks = [block for _, block in _studio_blocks()]
    try:
        for block in blocks:
            block[ROLE] = "farm"
        bpy.data.libraries.write(str(path), {studio}, path_remap="ABSOLUTE", compress=True)
    finally:
        for block in blocks:
            block[ROLE] = STUDIO


def _set_render(studio: Scene, quality: Quality) -> None:
    render = studio.render
    try:
        render.engine = "CYCLES"
    except TypeError:
        raise InputError("Panoramas need Cycles. Enable it in Preferences > Add-ons.") from None
    studio.cycles.samples = quality.samples
    studio.cycles.use_layer_samples = "IGNORE"
    studio.cycles.use_camera_cull = False
    render.resolution_x, render.resolution_y = quality.width, quality.width // 2
    render.resolution_percentage = 100
    render.pixel_aspect_x = render.pixel_aspect_y = 1
    render.use_persistent_data = render.use_lock_interface = render.use_file_extension = True
    # These would crop the sphere, mark its seam or write the artist's file path into it.
    unwanted = ["use_border", "use_multiview", "use_motion_blur", "use_freestyle"]
    unwanted += ["use_compositing", "use_sequencer", "film_transparent"]
    for name in (*unwanted, *(name for name in dir(render) if name.startswith("use_stamp"))):
        setattr(render, name, False)
    image = render.image_settings
    if hasattr(image, "media_type"):  # Blender 5
        image.media_type = "IMAGE"
    image.file_format, image.color_mode, image.quality = "JPEG", "RGB", 90
    image.color_management = "FOLLOW_SCENE"


def _new_camera(studio: Scene) -> Object:
    data = equirectangular_camera(studio, "PanoPlace Panorama")
    data[ROLE] = STUDIO
    camera = new_object(studio.collection, data.name, STUDIO, data)
    camera.rotation_euler = FACING_NORTH
    return camera


def equirectangular_camera(scene: Scene, name: str) -> Any:
    data: Any = bpy.data.cameras.new(name)
    data.type, data.panorama_type = "PANO", "EQUIRECTANGULAR"
    data.clip_start, data.clip_end = (metres / metres_per_unit(scene) for metres in (1e-3, 1e5))
    return data
