"""The flat part of the overlay: numbered markers, the legend and the curve."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...core.camera_names import marker_labels
from ...core.model import Camera
from ..planning.session import Session
from ..scene.materials import Colour
from . import canvas, palette
from .chart import MARGIN, Chart, point_text
from .figures import Row, legend_rows, staleness, verdict
from .in_view import covered
from .layers import View

FONT, LINE, PAD = 12, 19, 12  # pixels at a scale of one
MARKER = 10
CROWD = 0.9  # markers shrink to dots when a metre is less than this many marker radii


def to_pixels(points: Any, matrix: Any, size: Sequence[int]) -> tuple[Any, Any]:
    """Pixels of (n, 3) scene points, and which of them are in view."""
    clip = np.asarray(points).reshape(-1, 3) @ np.array(matrix)[:, :3].T + np.array(matrix)[:, 3]
    depth = np.maximum(clip[:, 3:], 1e-9)
    unit = clip[:, :2] / depth
    return (unit + 1) / 2 * size, (clip[:, 3] > 1e-6) & (np.abs(unit) < 1.1).all(axis=1)


def _lay_out_markers(
    session: Session, view: View, matrix: Any, size: Sequence[int], scale: float
) -> tuple[Any, Any, Any, float]:
    """Each camera's scene point, its pixel and whether it is shown; and the markers' radius."""
    points = view.frame.to_scene(session.places()[0])
    pixels, shown = to_pixels(points, matrix, size)
    shown &= view.shows(session) & ~covered(session, view.levels, view.frame, matrix)
    if not shown.any():
        return points, pixels, shown, 0.0
    # How large a metre looks: step one scene unit to the viewer's right of each camera.
    right = np.array(matrix.inverted_safe().col[0].xyz.normalized())
    beside, _ = to_pixels(points + right, matrix, size)
    pixels_per_unit = np.median(np.linalg.norm((beside - pixels)[shown], axis=1))
    is_roomy = pixels_per_unit / view.frame.scale > CROWD * MARKER * scale
    return points, pixels, shown, (MARKER if is_roomy else MARKER / 2.5) * scale


def marker_at(
    pixel: Sequence[float],
    session: Session,
    view: View,
    matrix: Any,
    size: Sequence[int],
    scale: float,
) -> str | None:
    """The name of the camera whose marker is drawn there."""
    _, pixels, shown, radius = _lay_out_markers(session, view, matrix, size, scale)
    away = np.where(shown, np.linalg.norm(pixels - pixel, axis=1), np.inf)
    is_hit = shown.any() and away.min() <= radius + 3 * scale
    return list(session.cameras)[away.argmin()] if is_hit else None


def draw_markers(
    session: Session, view: View, matrix: Any, size: Sequence[int], scale: float
) -> None:
    """A disc with its name, cut short, for each camera; a locked one is square."""
    cameras = list(session.cameras.values())
    points, pixels, shown, radius = _lay_out_markers(session, view, matrix, size, scale)
    if not shown.any():
        return
    numbered = radius == MARKER * scale
    fills = np.array(_marker_colours(session, view.mode))
    chosen = np.array([camera.name in view.selected for camera in cameras])
    locked = np.array([camera.locked for camera in cameras])
    if numbered:
        _draw_pointers(cameras, points, shown, fills, matrix, size, scale)
    for shape, own in ((canvas.DISC, shown & ~locked), (canvas.SQUARE, shown & locked)):
        canvas.stamps(shape, pixels[own & chosen], radius + 4.5 * scale, palette.SELECTED)
        canvas.stamps(shape, pixels[own], radius + 1.5 * scale, palette.INK)
        canvas.stamps(shape, pixels[own], radius, fills[own])
    names = tuple(session.cameras)
    labels = session.keep("marker labels", names, lambda: marker_labels(names))
    for index in np.flatnonzero(shown & numbered):
        _draw_label(labels[index], pixels[index], scale)
    faults = dict.fromkeys(session.cramped(), "is cramped")
    faults |= session.stage.live.misplaced if session.stage else {}
    for index, camera in enumerate(cameras):
        if shown[index] and chosen[index] and camera.name in faults:
            beside = pixels[index] + (radius + 12 * scale, 0)
            draw_tag(f"{camera.name} {faults[camera.name]}", beside, scale)


def _draw_label(label: str, place: Sequence[float], scale: float) -> None:
    """On the marker, or under it if it would have to shrink past reading."""
    font, (x, y) = (FONT - 1) * scale, place
    fit = min(1.0, 1.8 * MARKER * scale / max(canvas.text_width(label, font), 1))
    if fit > 0.65:
        canvas.text(label, x, y, font * fit, palette.INK, 0.5)
    else:
        half = (canvas.text_width(label, FONT * scale) + PAD * scale) / 2
        draw_tag(label, (x - half, y - 2.4 * MARKER * scale), scale, palette.TEXT)


def _draw_pointers(
    cameras: Sequence[Camera],
    points: Any,
    shown: Any,
    fills: Any,
    matrix: Any,
    size: Sequence[int],
    scale: float,
) -> None:
    """A tip on each marker that has an opening view, pointing that way."""
    angles = np.radians([np.nan if c.heading is None else c.heading for c in cameras])
    own = shown & ~np.isnan(angles)
    ahead = np.column_stack([np.sin(angles[own]), np.cos(angles[own]), np.zeros(own.sum())])
    pixels = to_pixels(points[own], matrix, size)[0]
    way = to_pixels(points[own] + 0.01 * ahead, matrix, size)[0] - pixels
    way /= np.maximum(np.hypot(*way.T), 1e-9)[:, None]
    side = way[:, ::-1] * (1, -1)
    for length, width, colours in (
        (2.25, 1.25, palette.INK),
        (1.95, 0.95, fills[own].repeat(3, 0)),
    ):
        corners = np.stack([length * way, width * side, -width * side], axis=1) * MARKER * scale
        canvas.flat((pixels[:, None] + corners).reshape(-1, 2), colours)


def _marker_colours(session: Session, mode: str) -> list[Colour]:
    assert session.stage
    if mode == "CAMERA":
        shades = palette.CAMERAS
        colours = {name: shades[i % len(shades)] for i, name in enumerate(session.cameras)}
    else:
        colours = dict.fromkeys(session.cameras, palette.MARKER)
    colours |= dict.fromkeys(session.cramped() & colours.keys(), palette.CRAMPED)
    misplaced = session.stage.live.misplaced
    return [palette.MISPLACED if name in misplaced else colour for name, colour in colours.items()]


def draw_tag(
    words: str, place: Sequence[float], scale: float, colour: Colour = palette.WARNING
) -> None:
    x, y = place
    width = canvas.text_width(words, FONT * scale) + PAD * scale
    canvas.box((x, y - 11 * scale, x + width, y + 11 * scale), palette.CARD, 4 * scale)
    canvas.text(words, x + PAD * scale / 2, y, FONT * scale, colour)


def draw_badge(
    words: str, point: Any, colour: Colour, matrix: Any, size: Sequence[int], scale: float
) -> None:
    """A small numbered disc on a scene point."""
    pixels, shown = to_pixels(point, matrix, size)
    if shown[0]:
        canvas.stamps(canvas.DISC, pixels, 9.5 * scale, palette.MARKER)
        canvas.stamps(canvas.DISC, pixels, 8 * scale, colour)
        canvas.text(words, pixels[0, 0], pixels[0, 1], (FONT - 1) * scale, palette.MARKER, 0.5)


def draw_trouble_spot(point: Any, matrix: Any, size: Sequence[int], scale: float) -> None:
    """A ring around the place that a message names."""
    pixels, shown = to_pixels(point, matrix, size)
    if shown[0]:
        ring = pixels[0] + canvas.RIM * 14 * scale
        canvas.polyline(ring, palette.INK, 6 * scale)
        canvas.polyline(ring, palette.MISPLACED, 3 * scale)


def draw_legend(session: Session, view: View, corner: Sequence[float], scale: float) -> None:
    restated = view.units.restated
    rows = [
        Row(row.colours, restated(row.label), restated(row.value))
        for row in legend_rows(session, view.mode, view.levels)
    ]
    count_and_claim = restated(verdict(session)).split(", ", 1) if session.cameras else []
    notes = list(zip(count_and_claim, (palette.TEXT, palette.DIM_TEXT), strict=False))
    notes = [(line, colour) for text, colour in notes for line in text.split("; ")]
    if stale := staleness(session):
        notes.append((stale, palette.WARNING))
    draw_card(rows, notes, corner, scale)


def draw_card(
    rows: Sequence[Row], notes: Sequence[tuple[str, Colour]], corner: Sequence[float], scale: float
) -> None:
    """A legend, up and right from a corner in pixels. The first note is its heading."""
    if not rows:
        return
    font, line, pad = FONT * scale, LINE * scale, PAD * scale
    widths = [canvas.text_width(f"{row.label}  {row.value}", font) + 3 * pad for row in rows]
    sizes = [font * (1 if index else 1.25) for index in range(len(notes))]
    widths += [canvas.text_width(note[0], size) for note, size in zip(notes, sizes, strict=True)]
    left, bottom = corner[0] + MARGIN * scale, corner[1] + MARGIN * scale
    right = left + max(widths) + 2 * pad
    top = bottom + line * (len(rows) + len(notes) + 0.3 * bool(notes)) + 1.4 * pad
    canvas.box((left, bottom, right, top), palette.CARD, 6 * scale)
    y = top - 0.7 * pad - line / 2
    for index, (words, colour) in enumerate(notes):
        canvas.text(words, left + pad, y, sizes[index], colour)
        y -= line
    y -= 0.3 * line * bool(notes)
    for index, row in enumerate(rows):
        _draw_row(row, left + pad, right - pad, y - index * line, scale)


def _draw_row(row: Row, left: float, right: float, y: float, scale: float) -> None:
    side = 12 * scale
    for index, colour in enumerate(row.colours):
        a, b = (left + side * share / len(row.colours) for share in (index, index + 1))
        canvas.box((a, y - side / 2, b, y + side / 2), colour)
    canvas.text(row.label, left + 20 * scale, y, FONT * scale, palette.TEXT)
    canvas.text(row.value, right, y, FONT * scale, palette.TEXT, 1)


def draw_chart(chart: Chart, marked: int, scale: float) -> None:
    """`marked` is the number of cameras to point out."""
    font, most = FONT * scale, max(chart.shares)
    left, bottom, right, _ = chart.plot
    canvas.box(chart.card, palette.CARD, 6 * scale)
    for share in (0, 0.5, 1):
        y = chart.pixel(0, share)[1]
        canvas.polyline([(left, y), (right, y)], palette.faded(palette.DIM_TEXT, 0.3), scale)
        canvas.text(f"{share:.0%}", left - 6 * scale, y, 0.9 * font, palette.DIM_TEXT, 1)
    for x, words in ((left, "0"), ((left + right) / 2, "cameras"), (right, str(most))):
        canvas.text(words, x, bottom - 15 * scale, 0.9 * font, palette.DIM_TEXT, 0.5)
    points = [chart.pixel(*item) for item in [(0, 0.0), *sorted(chart.shares.items())]]
    canvas.polyline(points, palette.STATES["seen"], 2 * scale)
    if len(points) <= 40:
        canvas.stamps(canvas.DISC, points[1:], 2.5 * scale, palette.STATES["seen"])
    title = "Reachable wall seen"
    if marked in chart.shares:
        spot = chart.pixel(marked, chart.shares[marked])
        canvas.polyline([(spot[0], bottom), spot], palette.SELECTED, scale)
        canvas.stamps(canvas.DISC, spot, 5 * scale, palette.SELECTED)
        title = f"{point_text(marked, chart.shares[marked])} of the reachable wall, or more"
    canvas.text(title, chart.card[0] + PAD * scale, chart.card[3] - 17 * scale, font, palette.TEXT)
