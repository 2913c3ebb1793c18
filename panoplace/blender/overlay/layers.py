"""The overlay's 3D geometry as plain arrays. Nothing here touches the GPU."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import chain, pairwise
from typing import Any

import numpy as np

from ...core.display_units import DisplayUnits
from ...core.geometry import linework
from ...core.geometry.room_shape import lift
from ...core.model import Bools, Floats
from ..aliases import Context
from ..planning.session import Session, Stage, current_session
from ..scene.materials import Colour
from ..scene.mesh_builder import fill
from ..state.activity import ACTIVITY
from ..state.frame import Frame, scene_frame
from ..state.owned import selection
from ..state.units import display_units
from . import palette
from .in_view import levels_and_cameras
from .wall_colours import STAND_OFF, inward, swatches, wall_bands, wall_quads

WALL_ALPHA = 0.62
QUAD = [0, 1, 2, 0, 2, 3]
OVER_STEPS = 0.6  # metres above its two floors at which a stair's line is drawn
MAX_FANS = 12


@dataclass(frozen=True)
class Layer:
    name: str
    points: Any  # (n, 3) float32 in scene coordinates: three a triangle, or two a line
    colours: Any  # (n, 4) float32
    width: float  # of lines, in pixels; 0 for triangles
    in_front: bool = False


@dataclass(frozen=True)
class View:
    """What the user has chosen to see."""

    frame: Frame
    mode: str
    units: DisplayUnits
    levels: tuple[int, ...]  # whose walls are drawn
    cameras: frozenset[str]
    selected: tuple[str, ...]
    links: bool
    route: bool
    rooms: bool

    def shows(self, session: Session) -> Bools:
        """For each camera, whether it is drawn."""
        return np.array([name in self.cameras for name in session.cameras], dtype=bool)


def current_layers(context: Context, patient: bool = False) -> list[Layer]:
    """One whole update: follow the scene, sweep the changed cameras, rebuild the geometry."""
    session = current_session(context, patient)
    stage = session.stage
    if stage is None:
        return []
    view = current_view(context, session)
    if session.shows_floor:
        walkable = session.keep("walkable", (stage, view), lambda: list(_walkable(stage, view)))
        # A ceiling or a roof would hide it.
        return [replace(layer, in_front=True) for layer in walkable if len(layer.points)]
    floor, plan = session.floor(), session.standing_plan
    fixed = session.keep(
        "fixed layers",
        (stage, view.frame, view.levels, view.rooms, floor, plan is None),
        lambda: list(_fixed_layers(session, stage, view)),
    )
    moving = session.keep(
        "layers", (session.version, view), lambda: list(_moving_layers(session, stage, view))
    )
    return [layer for layer in (*fixed, *moving) if len(layer.points)]


def current_view(context: Context, session: Session) -> View:
    state, stage = context.scene.panoplace, session.stage
    levels, cameras = levels_and_cameras(context, session)
    return View(
        scene_frame(context.scene),
        state.overlay_mode,
        display_units(context.scene),
        levels,
        cameras,
        tuple(obj.name for obj in selection(context) if obj.name in cameras),
        state.show_links and bool(stage and (stage.settings.linked or session.link_edits)),
        state.show_route,
        state.show_rooms and not (ACTIVITY.gesture and ACTIVITY.gesture.hides_rooms),
    )


def _layer(name: str, view: View, shapes: Floats, colours: Any, width: float = 0) -> Layer:
    return make_layer(name, view.frame, shapes, colours, width)


def make_layer(name: str, frame: Frame, shapes: Floats, colours: Any, width: float = 0) -> Layer:
    """`shapes` is (n, corners, 3) in metres, with one colour for all or one each."""
    points = frame.to_scene(shapes).astype(np.float32, order="C")
    if shapes.shape[1] == 4:
        points = points.take(QUAD, axis=1)
    each = np.broadcast_to(np.asarray(colours, np.float32), (len(shapes), 4))
    return Layer(name, points.reshape(-1, 3), np.repeat(each, points.shape[1], axis=0), width)


def _moving_layers(session: Session, stage: Stage, view: View) -> Iterator[Layer]:
    numbers = {name: number for number, name in enumerate(session.cameras)}
    colours = np.array([colour for _, colour in swatches(view.mode, stage.settings)])
    for index in view.levels:
        bands = wall_bands(stage, index, view.mode, numbers)
        bottom = stage.levels[index].elevation
        top = bottom + stage.settings.wall_height
        quads = wall_quads(bands.start, bands.end, bottom, top)
        yield _layer("walls", view, quads, colours[bands.swatch] * (1, 1, 1, WALL_ALPHA))
        # Seen from straight above, an upright face is invisible and only this line shows.
        yield _layer("rims", view, quads[:, 2:] + (0, 0, 3 * STAND_OFF), colours[bands.swatch], 4)
    for name in view.selected[:MAX_FANS]:
        yield from _camera_view(session, stage, view, name)
    yield _stands(session, stage, view)
    if view.route:
        yield _route(session, stage, view)
    if view.links:
        yield from _links(session, view)


def _camera_view(session: Session, stage: Stage, view: View, name: str) -> Iterator[Layer]:
    bottom = stage.levels[session.cameras[name].level].elevation
    fan = lift(stage.live.fan(name), bottom + 2 * STAND_OFF)
    yield _layer("fan", view, fan, palette.faded(palette.SELECTED, 0.3))
    start, end = stage.live.seen_by(name)
    quads = wall_quads(start, end, bottom, bottom + stage.settings.wall_height)
    # Nearly opaque colour needs a shading of its own, or the corners vanish.
    shade = 0.88 + 0.12 * inward(start, end) @ (0.6, -0.8)
    colours = np.column_stack([np.outer(shade, palette.SELECTED[:3]), np.full(len(shade), 0.92)])
    yield _layer("selected walls", view, quads, colours)
    yield _layer("selected rims", view, quads[:, 2:] + (0, 0, 5 * STAND_OFF), palette.SELECTED, 5)


def _stands(session: Session, stage: Stage, view: View) -> Layer:
    """A line down from each camera, which shows where on the floor it stands."""
    positions, levels = session.places()
    feet = lift(positions[:, :2], np.array([level.elevation for level in stage.levels])[levels])
    lines = np.stack([positions, feet], axis=1)[view.shows(session)]
    return _layer("stands", view, lines, palette.INK, 2)


def _links(session: Session, view: View) -> Iterator[Layer]:
    positions, shown = session.places()[0], view.shows(session)
    for name, links, colour, width in (
        ("links", session.links(), palette.faded(palette.LINK, 0.9), 2),
        ("blocked links", session.blocked_links(), palette.MISPLACED, 3),
    ):
        ends = np.fromiter(chain.from_iterable(links), np.int64).reshape(-1, 2)
        yield _layer(name, view, positions[ends[shown[ends].any(axis=1)]], colour, width)


def _route(session: Session, stage: Stage, view: View) -> Layer:
    """The legs whose two ends still stand where they were when the route was found."""
    steps = set(pairwise(camera.position for camera in session.cameras.values()))
    level_of = {
        camera.position: camera.level
        for name, camera in session.cameras.items()
        if name in view.cameras
    }
    lines = [
        [(*point, stage.levels[level_of[stops[0]]].elevation + 4 * STAND_OFF) for point in ends]
        for stops, leg in zip(pairwise(session.walk.stops), session.walk.legs, strict=False)
        if stops in steps and stops[0] in level_of
        for ends in pairwise(leg)
    ]
    return _layer("route", view, np.array(lines).reshape(-1, 2, 3), palette.ROUTE, 4)


def _fixed_layers(session: Session, stage: Stage, view: View) -> Iterator[Layer]:
    floor = session.floor()
    for index in view.levels:
        level = stage.levels[index]
        areas = {
            "stand in": (level.stand_in, palette.STAND_IN),
            "keep out": (level.keep_out, palette.KEEP_OUT),
            "unseen floor": (floor and floor.unseen[index], palette.STATES["missed"]),
        }
        for name, (area, colour) in areas.items():
            if area:
                yield from _area(name, view, area & level.footprint, level.elevation, colour)
        rail = lift(
            linework.segments_of(level.required), level.elevation + stage.settings.wall_height
        )
        yield _layer("required", view, rail + (0, 0, 0.15), palette.REQUIRED, 4)
    if view.rooms:
        yield from _rooms(stage, view)
    hidden = hidden_quads(session, view.levels)
    # These lie behind furniture by their nature, so they are drawn through it where they
    # matter, which is where they cost cameras.
    patches = _layer("hidden", view, hidden, palette.faded(palette.HIDDEN, 0.7))
    yield replace(patches, in_front=not stage.settings.skip_trim)


def _walkable(stage: Stage, view: View) -> Iterator[Layer]:
    """The floor found in a 3D interior, before there are cameras."""
    for level in (stage.levels[index] for index in view.levels):
        for name, area, colour in (
            ("walkable", level.footprint - level.obstacles, palette.WALKABLE),
            ("furniture", level.footprint & level.obstacles, palette.FURNITURE),
            ("keep out", level.footprint & level.keep_out, palette.KEEP_OUT),
        ):
            if area.area:
                yield from _area(name, view, area, level.elevation, colour)
    yield from _rooms(stage, view)


def _rooms(stage: Stage, view: View) -> Iterator[Layer]:
    """A line across each doorway, a veil over each skipped room, and a line up each stair."""
    for level in (stage.levels[index] for index in view.levels):
        ends = np.reshape([(way.start, way.end) for way in level.doorways], (-1, 2, 2))
        lines = lift(ends, level.elevation + 3 * STAND_OFF)
        yield _layer("doorway edges", view, lines, palette.INK, 6)
        yield _layer("doorways", view, lines, palette.DOORWAY, 3)
        if skipped := [room.footprint for room in level.rooms if room.skipped]:
            yield from _area("skipped", view, skipped, level.elevation, palette.INK)
    for stair in stage.stairs:
        if stair.foot_level in view.levels or stair.head_level in view.levels:
            heights = [stage.levels[i].elevation for i in (stair.foot_level, stair.head_level)]
            line = lift(np.array([[stair.foot, stair.head]]), np.add(heights, OVER_STEPS))
            yield _layer("stairs", view, line, palette.STAIR, 5)


def _area(name: str, view: View, area: Any, elevation: float, colour: Colour) -> Iterator[Layer]:
    area, z = linework.merged(area), elevation + STAND_OFF
    yield _layer(name, view, lift(fill(area), z), palette.faded(colour, 0.35))
    yield _layer(f"{name} edge", view, lift(linework.segments_of(area), z + STAND_OFF), colour, 2)


def hidden_quads(session: Session, levels: tuple[int, ...]) -> Floats:
    """The patches of wall behind low furniture. They hold only for the cameras as planned."""
    plan = session.standing_plan
    patches = plan.sampled_3d.patches if plan and plan.sampled_3d else ()
    rows = [(*p.start, *p.end, p.bottom, p.top) for p in patches if p.level in levels]
    table = np.array(rows).reshape(-1, 6)
    return wall_quads(table[:, :2], table[:, 2:4], table[:, 4], table[:, 5], layer=2)
