"""The overlay's wall colours as a mesh, for renders and for people without the add-on."""

from __future__ import annotations

import numpy as np

from ...core.errors import InputError
from ...core.geometry.room_shape import lift
from ..aliases import Object, Scene
from ..planning.session import Session
from ..planning.snapshot import NO_CAMERAS
from ..scene import materials
from ..scene.materials import Colour
from ..scene.mesh_builder import face_object
from ..state.owned import remove_objects, with_role
from . import palette
from .layers import hidden_quads
from .wall_colours import STAND_OFF, inward, swatches, wall_bands, wall_quads

RIM_WIDTH = 0.1  # metres of the strip on top of each wall, which shows from straight above


def bake_coverage(scene: Scene, session: Session) -> Object:
    """Replaces the last bake. Each colour of the legend is a material."""
    stage, mode = session.stage, scene.panoplace.overlay_mode
    if stage is None or not session.cameras:
        raise session.problem or InputError(NO_CAMERAS)
    legend = [*swatches(mode, stage.settings), ("Behind Furniture", palette.HIDDEN)]
    numbers = {name: number for number, name in enumerate(session.cameras)}
    quads = [hidden_quads(session, tuple(range(len(stage.levels))))]
    slots = [np.full(len(quads[0]), len(legend) - 1)]
    for index, level in enumerate(stage.levels):
        bands = wall_bands(stage, index, mode, numbers)
        start, end, top = bands.start, bands.end, level.elevation + stage.settings.wall_height
        back = inward(start, end) * RIM_WIDTH
        rims = lift(np.stack([end, start, start - back, end - back], axis=1), top + STAND_OFF)
        quads += [wall_quads(start, end, level.elevation, top), rims]
        slots += [bands.swatch] * 2
    used, slot = np.unique(np.concatenate(slots), return_inverse=True)
    remove_objects(scene, with_role(scene, "coverage"))
    obj = face_object(scene, "PanoPlace Coverage", "coverage", list(np.concatenate(quads)))
    for name, colour in (legend[index] for index in used):
        obj.data.materials.append(materials.glowing(name, _linear(colour)))
    obj.data.polygons.foreach_set("material_index", slot.astype(np.int32))
    return obj


def _linear(colour: Colour) -> Colour:
    red, green, blue = (
        c / 12.92 if c < 0.04045 else ((c + 0.055) / 1.055) ** 2.4 for c in colour[:3]
    )
    return red, green, blue, 1.0
