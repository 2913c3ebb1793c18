"""The plain data that goes into the planner and comes out. Metres, in the input's own axes."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from shapely import MultiLineString, MultiPolygon, intersects_xy

from .settings import Settings

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Point = tuple[float, float]
Position = tuple[float, float, float]
Link = tuple[int, int]  # camera indices, the smaller first
State = Literal["seen", "missed", "unreachable", "ignored", "glass"]

# Why no candidate sees an unreachable stretch; and last, why an unseen one counts as ignored.
REASONS = {
    "clearance": "no spot that sees it leaves room for the tripod",
    "zone": "every spot that sees it is in a forbidden zone",
    "furniture": "furniture hides it or takes the spots that see it",
    "max_range": "every spot that sees it is too far",
    "min_range": "every spot that sees it is too near",
    "max_angle": "every spot in range sees it at too steep a slant",
    "stand_off": "no good spot among the candidate positions sees it",
    "between": "only spots between the candidate positions see it",
    "trim": "it is trim, which adds no camera",
}


@dataclass(frozen=True)
class Coverage:
    """Metres of wall: wall_length = seen + missed + unreachable + ignored (glass included)."""

    wall_length: float = 0.0
    seen: float = 0.0
    missed: float = 0.0
    unreachable: float = 0.0
    ignored: float = 0.0


@dataclass(frozen=True)
class RoomLabel:
    """A name that the source gives to the room at a place. With an area, that area is one room."""

    name: str
    place: Point
    area: MultiPolygon | None = None


@dataclass(frozen=True)
class RoomEdit:
    """A user's correction to the rooms. It names places, so it outlives a change of outline."""

    action: Literal["rename", "split", "merge", "skip"]
    place: Point  # in the room; for a split, one end of the stroke
    to: Point | None = None  # split: the stroke's other end; merge: in the room that is added
    name: str = ""  # for a rename


@dataclass(frozen=True)
class Room:
    """One of the areas that tile a level's footprint."""

    name: str
    footprint: MultiPolygon
    centre: Point = (0.0, 0.0)  # its roomiest point
    named: bool = False  # by the source or the user, rather than numbered
    visit: bool = True  # worth a viewpoint: neither a cupboard nor skipped
    skipped: bool = False  # by the user: no camera stands in it, and its walls are ignored
    coverage: Coverage | None = None  # of its walls, in a plan


@dataclass(frozen=True)
class Doorway:
    """The line across an opening between two rooms."""

    start: Point
    end: Point
    rooms: tuple[int, int]  # indices into the level's rooms
    shut: bool = False


@dataclass(frozen=True)
class Platform:
    """Floor that lies a step or two above its level's elevation, or below it."""

    area: MultiPolygon
    rise: float


@dataclass(frozen=True)
class Stair:
    """A way between two floors, by where one stands before its first step and after its last."""

    foot_level: int
    foot: Point
    head_level: int
    head: Point
    path: tuple[tuple[float, float, float], ...] = ()  # the walk from foot to head, where known
    cameras: tuple[int, int] | None = None  # in a plan: those at its foot and its head


@dataclass(frozen=True)
class Level:
    """One floor of a building. Marks are lines on its walls; zones are areas of its floor."""

    name: str
    elevation: float
    footprint: MultiPolygon
    required: MultiLineString = field(default_factory=MultiLineString)  # seen in every mode
    ignored: MultiLineString = field(default_factory=MultiLineString)  # opaque, not wanted
    glass: MultiLineString = field(default_factory=MultiLineString)  # seen through, not wanted
    keep_out: MultiPolygon = field(default_factory=MultiPolygon)
    stand_in: MultiPolygon | None = None  # when given, the only place for cameras
    obstacles: MultiPolygon = field(default_factory=MultiPolygon)  # furniture that blocks feet
    screens: MultiPolygon = field(default_factory=MultiPolygon)  # furniture that blocks sight
    labels: tuple[RoomLabel, ...] = ()
    doors: MultiLineString = field(default_factory=MultiLineString)  # across known, open doorways
    shut_doors: MultiPolygon = field(default_factory=MultiPolygon)  # wall that one walks through
    platforms: tuple[Platform, ...] = ()
    room_edits: tuple[RoomEdit, ...] = ()
    # These follow from the fields above, so a planned level still equals the one that was given.
    rooms: tuple[Room, ...] = field(default=(), compare=False)
    doorways: tuple[Doorway, ...] = field(default=(), compare=False)


@dataclass(frozen=True)
class Camera:
    name: str
    level: int
    position: tuple[float, float, float]  # z includes the level's elevation
    locked: bool = False
    # A plan fills these in, and a locked camera in it still equals the one that was given.
    room: int | None = field(default=None, compare=False)  # an index into its level's rooms
    heading: float | None = field(default=None, compare=False)  # degrees clockwise from +Y


@dataclass(frozen=True)
class Job:
    """What to plan."""

    levels: tuple[Level, ...]
    settings: Settings
    locked: tuple[Camera, ...] = ()
    start: Point | None = None  # the route begins at the camera nearest to this
    start_level: int = 0
    furniture: Floats | None = None  # triangles, shape (n, 3, 3)
    # Links made by hand, as where their cameras stand. The route takes them as stairs.
    hand_links: tuple[tuple[Position, Position], ...] = ()
    stairs: tuple[Stair, ...] = ()
    prove: bool = False  # leave time for `proving.prove`, which follows
    solver: str | None = None  # PuLP's name for the solver of the final integer programme


@dataclass(frozen=True)
class IntegerModel:
    """A plan's integer programme, to be written to a file."""

    problem: Any  # a pulp.LpProblem
    places: dict[str, tuple[int, Point]]  # each variable's level and position, by its name


@dataclass(frozen=True)
class Stretch:
    """A straight piece of wall in one state, with the floor on its left."""

    level: int
    start: Point
    end: Point
    state: State
    reason: str | None = None  # a key of REASONS, where unreachable or unseen trim


@dataclass(frozen=True)
class FloorCoverage:
    """Square metres of free floor: area = seen + missed + unreachable."""

    area: float
    seen: float
    missed: float
    unreachable: float
    unseen: tuple[MultiPolygon, ...]  # one a level


@dataclass(frozen=True)
class Patch:
    """A rectangle of wall that low furniture hides from every camera."""

    level: int
    start: Point
    end: Point
    bottom: float  # z, with the level's elevation
    top: float


@dataclass(frozen=True)
class SampledCoverage:
    """Square metres of the wall seen in plan view, sampled in 3D: area = seen + hidden."""

    spacing: float
    area: float
    seen: float
    hidden: float
    cameras_added: int
    patches: tuple[Patch, ...]


@dataclass(frozen=True)
class Remark:
    """Something the user should know about a plan, and where."""

    text: str
    level: int = 0
    place: Point | None = None
    warning: bool = False  # the result may be wrong, and the user should look


UNFINISHED_PROOF = Remark("The bound for every position was not finished. More time may raise it.")


@dataclass(frozen=True)
class Plan:
    """A set of cameras and what is known about it."""

    settings: Settings
    levels: tuple[Level, ...]
    cameras: tuple[Camera, ...]
    coverage: Coverage
    lower_bound: int = 0  # no fewer cameras do the same job, among the candidates
    optimal: bool = False
    checked: bool = False  # the cameras were given and judged, not planned
    candidates: int = 0
    stretches: tuple[Stretch, ...] = ()  # every wall, in every state
    links: tuple[Link, ...] = ()
    route: tuple[int, ...] = ()
    legs: tuple[tuple[Point, ...], ...] = ()  # the walk after each route stop; () where none exists
    route_length: float = 0.0
    seen_bound: float | None = None  # with a budget: no such set of candidates sees more metres
    curve: tuple[tuple[int, float], ...] = ()  # (cameras, metres that so many are known to see)
    redundant: tuple[int, ...] = ()  # cameras that can all go without losing any wall
    misplaced: tuple[int, ...] = ()  # cameras off the floor, too near a wall or in a zone
    floor: FloorCoverage | None = None
    sampled_3d: SampledCoverage | None = None
    remarks: tuple[Remark, ...] = ()
    timings: dict[str, float] = field(default_factory=dict)  # visibility, solve, first_plan, total
    stairs: tuple[Stair, ...] = ()
    cramped: tuple[int, ...] = ()  # cameras against a wall or in a doorway
    lower_bound_anywhere: int | None = None  # at any legal positions, for the wall that it sees


@dataclass(frozen=True)
class Progress:
    """Where a run stands. `cameras` is None until a first complete plan exists."""

    stage: str
    elapsed: float
    cameras: int | None = None
    lower_bound: int = 0


def floor_height(level: Level, place: Point) -> float:
    """The z of the floor at a place on a level."""
    rises = (step.rise for step in level.platforms if intersects_xy(step.area, *place))
    return level.elevation + next(rises, 0.0)


def room_of(plan: Plan, camera: Camera) -> Room | None:
    """The room that a camera of the plan stands in, if the plan has rooms."""
    return None if camera.room is None else plan.levels[camera.level].rooms[camera.room]
