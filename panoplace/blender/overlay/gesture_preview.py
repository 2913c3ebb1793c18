"""The line, box or path that the mouse is drawing."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

from ..state.frame import Frame
from ..state.gesture import Gesture
from . import canvas, palette
from .hud import draw_tag, to_pixels


def draw_gesture(
    gesture: Gesture, frame: Frame, matrix: Any, size: Sequence[int], scale: float
) -> None:
    places = [*gesture.points, *filter(None, [gesture.hover])]
    if not places:
        return
    pixels, _ = to_pixels(frame.to_scene(places), matrix, size)
    if len(places) > 1:
        line, _ = to_pixels(frame.to_scene(gesture.line_through(places)), matrix, size)
        canvas.polyline(line, palette.INK, 4 * scale)
        canvas.polyline(line, palette.SELECTED, 2 * scale)
    dots = pixels if gesture.snapped else pixels[: len(gesture.points)]
    canvas.stamps(canvas.DISC, dots, 5.5 * scale, palette.INK)
    canvas.stamps(canvas.DISC, dots, 4 * scale, palette.SELECTED)
    if gesture.label:
        draw_tag(gesture.label, pixels[-1] + (16 * scale, -20 * scale), scale, palette.TEXT)
