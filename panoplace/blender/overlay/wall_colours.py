"""Walls cut into coloured bands, for the overlay and the baked mesh alike."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...core.arrays import left_normal
from ...core.geometry.room_shape import lift
from ...core.model import Floats, Ints
from ...core.planning.live import STATES
from ...core.settings import SPECS, Settings
from ..planning.session import Stage
from ..scene.materials import Colour
from . import palette

Swatch = tuple[str, Colour]
STAND_OFF = 0.015  # metres between a wall and its colour, so that the two do not flicker


@dataclass(frozen=True)
class Bands:
    start: Floats  # (n, 2), with the floor on the left
    end: Floats
    swatch: Ints  # (n,) index into `swatches`


def swatches(mode: str, settings: Settings) -> list[Swatch]:
    """The states, then the colours that the mode gives to seen wall."""
    states = [(state.title(), palette.STATES[state]) for state in STATES]
    if mode == "CAMERA":
        return states + [(f"Camera {n}", colour) for n, colour in enumerate(palette.CAMERAS, 1)]
    if mode == "SHARPNESS":
        limits = _sharpness_limits(settings)
        names = [f"Under {limits[0]:.0f} px/m"]
        names += [f"{a:.0f} to {b:.0f} px/m" for a, b in zip(limits, limits[1:], strict=False)]
        names += [f"Over {limits[-1]:.0f} px/m"]
        return states + list(zip(names, (colour for _, colour in palette.SHARPNESS), strict=True))
    return states


def _sharpness_limits(settings: Settings) -> list[float]:
    wanted = settings.sharpness or SPECS["sharpness"].offer or 0
    return [share * wanted for share, _ in palette.SHARPNESS[:-1]]


def wall_bands(stage: Stage, level: int, mode: str, numbers: dict[str, int]) -> Bands:
    """`numbers` gives each camera's place on the route. With no camera, only marks show."""
    live = stage.live
    pieces = live.pieces(level)
    if numbers and mode == "STATE":
        return Bands(pieces.start, pieces.end, pieces.state)
    rest = pieces.state != STATES.index("seen")
    if not numbers:
        rest &= pieces.state != STATES.index("missed")
        return Bands(pieces.start[rest], pieces.end[rest], pieces.state[rest])
    if mode == "CAMERA":
        start, end, camera = live.by_camera(level)
        places = np.array([numbers.get(key, 0) for key in live.keys])
        shade = places[camera] % len(palette.CAMERAS)
    else:
        start, end, sharpness = live.sharpness(level)
        shade = np.searchsorted(_sharpness_limits(stage.settings), sharpness, side="right")
    return Bands(
        np.concatenate([pieces.start[rest], start]),
        np.concatenate([pieces.end[rest], end]),
        np.concatenate([pieces.state[rest], shade + len(STATES)]).astype(np.int64),
    )


def inward(start: Floats, end: Floats) -> Floats:
    step = end - start
    return left_normal(step) / np.maximum(np.hypot(*step.T), 1e-12)[:, None]


def wall_quads(
    start: Floats, end: Floats, bottom: Floats | float, top: Floats | float, layer: int = 1
) -> Floats:
    """Upright quads (n, 4, 3) that face the floor, a little in front of the wall."""
    shift = inward(start, end) * STAND_OFF * layer
    corners = np.stack([end, start, start, end], axis=1) + shift[:, None]
    return lift(corners, np.stack(np.broadcast_arrays(bottom, bottom, top, top), axis=-1))
