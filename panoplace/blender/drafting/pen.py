"""From the mouse and what is typed to the next point of a stroke, and the words beside it."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from bpy.types import Event

from ...core.arrays import norms
from ...core.drafting.doorways import doorway_at
from ...core.drafting.lengths import round_step, typed_length
from ...core.drafting.snapping import Landing
from ...core.errors import InputError
from ...core.model import Floats
from ...core.tolerances import MAX_EXTENT, WELD
from ...core.units import METRES
from ..aliases import Context
from ..state.gesture import Place
from ..state.units import display_units
from .outlines import drawn_so_far
from .state import Draft, sizes_of, underlays


def flat(points: Sequence[Place]) -> Floats:
    return np.array(points, dtype=np.float64).reshape(-1, 3)[:, :2]


def typed_lengths(context: Context, draft: Draft) -> list[float]:
    """One length in metres; or two for a box, as in "0.3x0.5"; or none if it is no length."""
    words = draft.typed.split("x", 1) if draft.shape == "box" else [draft.typed]
    bare_unit = METRES[display_units(context.scene).unit]
    lengths = [typed_length(word, bare_unit) or 0.0 for word in words]
    return lengths if all(WELD < length <= MAX_EXTENT for length in lengths) else []


def aim(context: Context, draft: Draft, event: Event, mouse: Place, reach: float) -> Place:
    """Where a click or Enter would put the next point. Also readies the draft for its preview."""

    def lifted(point: Floats) -> Place:
        return float(point[0]), float(point[1]), draft.elevation

    drawn, place, path = drawn_so_far(context, draft), flat([mouse])[0], flat(draft.points)
    lengths = typed_lengths(context, draft)
    # Over a picture the pen must reach any line in it, so round lengths are closer together.
    is_tracing = any(obj.visible_get() for obj in underlays(context.scene))
    is_imperial = display_units(context.scene).system == "imperial"
    step = round_step(reach / (4 if is_tracing else 1), is_imperial)
    if draft.mode == "DOORWAY":
        width = lengths[0] if lengths else sizes_of(context).doorway
        try:
            face, corners = doorway_at(drawn.floor, place, width, 0 if event.ctrl else step)
        except InputError:
            return mouse
        draft.shape_corners = [lifted(corner) for corner in corners]
        draft.wall = lifted(face[0]), lifted(face[1])
        return lifted(corners[:2].mean(axis=0))

    if event.ctrl:
        landing = Landing(place)
    else:
        lead = path if draft.mode == "WALL" else path[:0]
        landing = drawn.snapper.land(lead, place, reach, step, event.shift)
    if lengths and len(path) and norms(place - path[-1]) > WELD:
        if draft.mode == "WALL":
            landing = Landing(drawn.snapper.at_length(path, place, lengths[0]))
        else:
            axes = drawn.snapper.box_axes(path[0])
            sides = np.copysign([lengths[0], lengths[-1]], axes @ (place - path[0]))
            landing = Landing(path[0] + sides @ axes)
    elif lengths and (wall := drawn.snapper.wall_near(place, reach)) is not None:
        corner, other = wall[np.argsort(norms(wall - place))]
        share = min(1.0, lengths[0] / float(norms(other - corner)))
        landing = Landing(corner + share * (other - corner), wall=wall)

    if draft.shape == "box" and len(path):
        draft.shape_corners = [lifted(c) for c in drawn.snapper.box(path[0], landing.point)]
    if landing.in_line_with is not None:
        draft.in_line_with = lifted(landing.in_line_with)
    if landing.wall is not None and not len(path):
        draft.wall = lifted(landing.wall[0]), lifted(landing.wall[1])
    return lifted(landing.point)


def caption(context: Context, draft: Draft, points: Sequence[Place]) -> str:
    """What is being typed, or else the size of what a click would make."""
    units, corners = display_units(context.scene), draft.shape_corners
    if draft.typed:
        lengths = " × ".join(units.length(each) for each in typed_lengths(context, draft))
        return f"{draft.typed}|  = {lengths or '?'}"
    if corners:
        sides = [units.length(math.dist(*corners[i : i + 2])) for i in (0, 1)]
        return sides[0] if draft.mode == "DOORWAY" else " × ".join(sides)
    if len(points) > 1:
        return units.length(math.dist(*points[-2:]))
    return ""
