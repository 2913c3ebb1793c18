"""The floor and walls drawn so far, with their lengths. The path is drawn as for any mouse tool."""

from __future__ import annotations

import math
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ...core.arrays import left_normal, norms
from ...core.geometry.room_shape import lift
from ...core.model import Floats
from ..aliases import Context
from ..overlay import canvas, hud, palette
from ..overlay.chart import ui_scale
from ..overlay.layers import make_layer
from ..scene.materials import Colour
from ..state.frame import scene_frame
from ..state.gesture import Place
from ..state.units import display_units
from .outlines import drawn_so_far
from .state import Draft

FLOOR = palette.faded(palette.STAND_IN, 0.16)
WALL = palette.faded(palette.STAND_IN, 0.9)
ERASER = palette.faded(palette.MISPLACED, 0.3)
SHAPES = {"DOORWAY": palette.SELECTED, "PILLAR": palette.SELECTED, "ERASE": ERASER}
SHORTEST_TAGGED = 55  # pixels of wall that a length needs, at a scale of one
MOST_TAGS = 60


def draw_in_space(context: Context, draft: Draft) -> None:
    drawn, frame = drawn_so_far(context, draft), scene_frame(context.scene)
    areas = [(drawn.floor_triangles, FLOOR), (drawn.wall_triangles, WALL)]
    if draft.shape_corners:
        areas.append((np.array([draft.shape_corners])[..., :2], SHAPES[draft.mode]))
    layers = [
        make_layer("draft", frame, lift(shapes, draft.elevation), colour)
        for shapes, colour in areas
        if len(shapes)
    ]
    canvas.draw_layers(layers, in_front=True)


def draw_on_screen(context: Context, draft: Draft) -> None:
    if draft.hover and draft.in_line_with:
        guide, _ = _pixels(context, [draft.in_line_with, draft.hover])
        canvas.polyline(guide, palette.STATES["seen"], 1.5 * ui_scale(context))
    if draft.hover and draft.wall:  # how far a start or a doorway is from each corner
        first, last = draft.shape_corners[:2] or (draft.hover, draft.hover)
        measured = [(draft.wall[0], first), (last, draft.wall[1])]
        _draw_lengths(context, np.array(measured), palette.SELECTED)
    elif len(draft.points) > 1:
        _draw_lengths(context, np.array(list(pairwise(draft.points))), palette.SELECTED)
    elif not draft.points:
        walls = drawn_so_far(context, draft).snapper.walls
        # Off the middle, where the room's name and the opposite wall's length would be in the way.
        _draw_lengths(context, lift(walls, draft.elevation), palette.TEXT, share=0.35)


def _pixels(context: Context, places: Floats | Sequence[Place]) -> tuple[Floats, Floats]:
    points, region = scene_frame(context.scene).to_scene(places), context.region
    matrix = context.region_data.perspective_matrix
    return hud.to_pixels(points, matrix, (region.width, region.height))


def _draw_lengths(context: Context, segments: Floats, colour: Colour, share: float = 0.5) -> None:
    """That far along each segment (n, 2, 3), on its left, where a wall has its floor."""
    scale = ui_scale(context)
    ends = _pixels(context, segments)[0].reshape(-1, 2, 2)
    middles, shown = _pixels(context, np.average(segments, axis=1, weights=(1 - share, share)))
    steps = ends[:, 1] - ends[:, 0]
    for index in np.flatnonzero(shown * norms(steps) > SHORTEST_TAGGED * scale)[:MOST_TAGS]:
        words = display_units(context.scene).length(math.dist(*segments[index]))
        half = (canvas.text_width(words, hud.FONT * scale) + hud.PAD * scale) / 2
        inwards = left_normal(steps[index]) / norms(steps[index])
        x, y = middles[index] + inwards * (half + 6 * scale, 17 * scale)
        # Opaque, since a tag alone is washed out by a white picture under it.
        canvas.box((x - half, y - 11 * scale, x + half, y + 11 * scale), palette.INK, 4 * scale)
        hud.draw_tag(words, (x - half, y), scale, colour)
