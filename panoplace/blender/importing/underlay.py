"""The drawing in the viewport: its lines on a sheet of paper, with the trace tinted over them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from string import ascii_uppercase
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...core.display_units import DisplayUnits
from ...core.errors import InputError
from ...core.geometry.linework import segments_of
from ...core.geometry.room_shape import lift
from ...core.model import Floats
from ...core.tracing.drawings.picture import TINTS, TracePicture
from ..aliases import Context
from ..overlay import canvas, hud, palette
from ..overlay.chart import free_bottom, free_span, has_cards, ui_scale
from ..overlay.framing import look_down
from ..overlay.layers import Layer, make_layer
from ..scene.materials import Colour
from ..scene.mesh_builder import fill
from ..state.activity import viewports
from ..state.frame import Frame, scene_frame
from ..state.units import display_units
from .corrections import places_of
from .retracing import latest_attempt
from .state import doubts_of, place_of_item, state_of

PAPER = (0.97, 0.965, 0.95, 1.0)
MARGIN = 0.03  # of the drawing's size, round its lines
LEGEND_ROW = 22  # pixels
_AREAS = {"floor": "Floor", "left_out": "Left out", "walls": "Wall"}
_LINES = {"doorways": "Doorway", "closed": "Opening, closed", "open": "Outer wall open"}


@dataclass
class _Shown:
    """The arrays of the last picture drawn, which are too slow to make for every frame."""

    token: str = ""  # of its source
    revision: str = ""
    frame: Frame | None = None
    picture: TracePicture | None = None
    layers: tuple[Layer, ...] = ()


_shown = _Shown()


def shown_picture(context: Context) -> TracePicture | None:
    """None if the file can no longer be read."""
    source, frame = state_of(context), scene_frame(context.scene)
    if (_shown.revision, _shown.frame) != (source.revision, frame):
        before = _shown.picture if _shown.token == source.token else None
        old_frame = _shown.frame
        _shown.token, _shown.revision, _shown.frame = source.token, source.revision, frame
        try:
            _shown.picture = picture = latest_attempt(source).picture
        except InputError:
            _shown.picture = None
            return None
        _shown.layers = tuple(_layers(source, picture, frame))
        if before and old_frame and (before.frame, old_frame) != (picture.frame, frame):
            # Here rather than in the operator, so that the view also follows an undo.
            _keep_in_view(picture.frame.unit / before.frame.unit, old_frame, frame)
    return _shown.picture


def _keep_in_view(growth: float, old_frame: Frame, frame: Frame) -> None:
    """Move the views so that a drawing whose scale or origin has changed looks as it did."""
    for area in viewports():
        space = area.spaces.active
        view = space.region_3d
        centre = old_frame.to_metres(view.view_location) * (growth, growth, 1)
        view.view_location = frame.to_scene(centre).tolist()
        view.view_distance *= growth * old_frame.scale / frame.scale
        space.clip_end = max(space.clip_end, 4 * view.view_distance)


def look_at_drawing(context: Context) -> None:
    """From straight above, with the drawing or its crop filling the room between the sidebars."""
    source = state_of(context)
    picture = latest_attempt(source).picture
    forget_picture()  # so that a change of scale is not followed twice
    look_down(context, (crop_of(source, picture) or sheet_of(picture)).bounds, source.elevation)


def forget_picture() -> None:
    _shown.frame, _shown.picture, _shown.layers = None, None, ()


def sheet_of(picture: TracePicture) -> shapely.Polygon:
    points = picture.lines.reshape(-1, 2) if len(picture.lines) else np.eye(2)
    low, high = points.min(axis=0), points.max(axis=0)
    margin = MARGIN * (high - low).max()
    return shapely.box(*(low - margin), *(high + margin))


def crop_of(source: Any, picture: TracePicture) -> shapely.Polygon | None:
    for correction in source.corrections:
        if correction.kind == "CROP":
            corners = places_of(correction, picture)
            return shapely.box(*corners.min(axis=0), *corners.max(axis=0))
    return None


def _on_paper(name: str) -> Colour:
    """Made opaque here, since the viewport blends in linear light and would wash it out."""
    *tint, alpha = TINTS[name]
    red, green, blue = (alpha * a + (1 - alpha) * b for a, b in zip(tint, PAPER, strict=False))
    return red, green, blue, 1.0


def _layers(source: Any, picture: TracePicture, frame: Frame) -> Iterator[Layer]:
    """From the bottom up."""

    def area(name: str, shape: BaseGeometry, colour: Any) -> Iterator[Layer]:
        if not shape.is_empty:
            yield make_layer(name, frame, lift(fill(shape), source.elevation), colour)

    def lines(name: str, segments: Floats, width: float) -> Iterator[Layer]:
        if len(segments):
            yield make_layer(name, frame, lift(segments, source.elevation), TINTS[name], width)

    sheet = sheet_of(picture)
    yield from area("paper", sheet, PAPER)
    for name in _AREAS:
        yield from area(name, getattr(picture, name), _on_paper(name))
    yield from lines("lines", picture.lines[~picture.is_wall], 1)
    yield from lines("wall_lines", picture.lines[picture.is_wall], 1.5)
    if crop := crop_of(source, picture):
        yield from area("veil", sheet - crop, palette.faded(PAPER, 0.45))
        yield from lines("correction", segments_of(crop), 2)
    for name in _LINES:
        yield from lines(name, getattr(picture, name), 4)
    strokes = [places_of(each, picture) for each in source.corrections if each.kind != "CROP"]
    yield from lines("correction", np.array([ends for ends in strokes if len(ends) == 2]), 2)


def draw_in_space(context: Context) -> None:
    if shown_picture(context) is None:
        return
    layers = _shown.layers
    if context.mode == "EDIT_MESH":  # the paper would hide the vertices
        layers = tuple(layer for layer in layers if layer.name == "lines")
    canvas.draw_layers(layers, in_front=True, scale=ui_scale(context))


def draw_on_screen(context: Context) -> None:
    """Numbers on the corrections, letters on the doubts, and the legend."""
    picture, source = shown_picture(context), state_of(context)
    if picture is None or context.mode == "EDIT_MESH":
        return
    frame, region, scale = scene_frame(context.scene), context.region, ui_scale(context)
    camera = context.region_data.perspective_matrix, (region.width, region.height)
    for number, correction in enumerate(source.corrections, 1):
        place = (*places_of(correction, picture)[0], source.elevation)
        hud.draw_badge(str(number), frame.to_scene(place), TINTS["correction"], *camera, scale)
    for letter, doubt in zip(ascii_uppercase, doubts_of(source), strict=False):
        if place := place_of_item(doubt):
            colour = palette.MISPLACED
            hud.draw_badge(letter, frame.to_scene(place), colour, *camera, 1.3 * scale)
    if has_cards(context):
        labels, bottom = (
            _legend(picture, display_units(context.scene)),
            free_bottom(context.area, region),
        )
        _draw_legend(labels, *free_span(context.area, region), bottom, scale)


def _draw_legend(
    labels: dict[str, str], left: float, right: float, bottom: float, scale: float
) -> None:
    """A row of labels along the bottom, so that it covers little of the plan."""
    font, high, gap = hud.FONT * scale, LEGEND_ROW * scale, 4 * scale
    x, y = left + 2 * gap, bottom + 2 * gap
    for name, label in labels.items():
        width = canvas.text_width(label, font) + 1.4 * high
        if x + width > right and x > left + 2 * gap:
            x, y = left + 2 * gap, y + high + gap
        canvas.box((x, y, x + width, y + high), palette.INK, gap)
        inset = 0.27 * high
        canvas.box((x + inset, y + inset, x + high - inset, y + high - inset), _on_paper(name))
        canvas.text(label, x + high, y + high / 2, font, palette.TEXT)
        x += width + gap


def _legend(picture: TracePicture, units: DisplayUnits) -> dict[str, str]:
    """A label for each tint that the picture has."""
    labels = {}
    for name, label in _AREAS.items():
        if area := getattr(picture, name).area:
            labels[name] = label if name == "walls" else f"{label} {units.area(area)}"
    return labels | {name: label for name, label in _LINES.items() if len(getattr(picture, name))}
