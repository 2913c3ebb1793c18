"""From the meshes of a 3D model to its levels and stairs.

1. `heightfield` rasterises the triangles into columns of solid spans.
2. `surfaces` joins the tops that have headroom into level patches.
3. `enclosure` says what is indoors at a height, and `floors` which patches are floor there.
4. `spaces`, `doors` and `stairs` find where one can go, and `building` which of that is meant.
5. `outline` takes each level's walls from an exact cut at its own lens height.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

import numpy as np
import shapely

from ..errors import InputError
from ..geometry import linework
from ..geometry.footprint import clean_footprint
from ..model import Floats, Level, Remark, Stair
from ..tracing.imported import Imported, Repair, repairs_along
from ..tracing.sizes import size_error
from ..tracing.sketch import level_name
from ..units import spoken
from . import building, doubts, extent
from .building import Doubt, Place
from .enclosure import EYE, TWO_WALLS, Closing, enclosure_at
from .floors import floors_of, with_missing_floors
from .frame import Frame
from .heightfield import Heightfield, rasterised
from .meshes import MOST_TRIANGLES, Mesh, Soup, middle_of, soup_of, thinned
from .outline import level_of
from .spaces import Spaces, spaces_of
from .stairs import Flight, flights_of
from .surfaces import surfaces_of

_USUAL_HEIGHT = 3.0  # metres, of a wall or a storey
_ROOM_HEIGHTS = (1.8, 7.0)
_ABSURD_WALL = 20.0  # unless a room of a usual height is found among such walls
_CUPBOARD = 8.0  # square metres: with no more found, two walls are enough for a room
_LEAST_OPENING = 0.3  # a narrower closing is not worth reporting

Report = Callable[[str], None]


@dataclass(frozen=True)
class Choices:
    """What the user has said. Lengths are metres, in the model's axes."""

    lens_height: float = EYE
    gap: float = 2.5
    boundary: shapely.MultiPolygon | None = None
    hull: bool = False
    inside: tuple[tuple[float, ...], ...] = ()  # (x, y) or (x, y, z)
    two_walls_will_do: bool = True  # where no proper room is found
    # For messages:
    unit: float = 1.0  # by which the model was scaled
    place_unit: float = 1.0  # metres in a unit of the coordinates that the user types
    stated: str = "At this size"
    trusted: bool = False  # the user gave the size


@dataclass(frozen=True, eq=False)
class _Found:
    field: Heightfield
    levels: list[Spaces]
    flights: list[Flight]
    places: list[Place]

    @property
    def score(self) -> float:
        return self.places[0].score if self.places else 0.0


@np.errstate(divide="ignore", invalid="ignore")  # GEOS trips these while it makes mitres
def survey(meshes: Sequence[Mesh], choices: Choices, report: Report = lambda _: None) -> Imported:
    """The meshes are in metres; their normals may point either way. `report` hears each stage."""
    report("Placing the meshes")
    meshes, notes = _within_limit([mesh for mesh in meshes if mesh.count])
    soup, walls, frame = _in_grid_axes(meshes, choices)
    inside = frame.to_grid(np.reshape([(*p, np.nan)[:3] for p in choices.inside], (-1, 3)))
    grid, far = extent.grid_over(_lines_to_search(walls, choices), inside[:, :2])
    field = rasterised(soup.triangles, grid, lambda done: report(_floor_stage(done)))

    report("Finding the rooms")
    boundary = choices.boundary and shapely.transform(choices.boundary, frame.to_grid)
    closing = Closing(choices.gap, boundary, choices.hull, inside[:, :2])
    explore = partial(_explore, soup, field, walls, choices.lens_height)
    found = explore(closing)
    if found.score < _CUPBOARD and choices.two_walls_will_do:
        last_resort = explore(replace(closing, least_walled=TWO_WALLS))
        found = last_resort if last_resort.score > 2 * found.score else found
    notes += _judge_size(found, walls, choices)

    report("Tracing the walls")
    pointed = [building.pointed_at(grid, found.levels, found.places, point) for point in inside]
    chosen = list(dict.fromkeys(place for places in pointed for place in places))
    unsure: list[Doubt] = []
    if not chosen:
        chosen, unsure = building.building_of(grid, found.levels, found.places)
    if not any(pointed):
        planned = sorted({index for place in chosen for index in place.members})
        unsure += doubts.doubts_about(grid, found.levels, planned)
    imported = _imported(soup, found, chosen, unsure, frame, choices)
    places = [("missed", p) for p, hit in zip(inside, pointed, strict=True) if not hit]
    places += [("far", np.append(point, 0.0)) for point in far if not len(inside)]
    notes += [
        doubts.remark_on(kind, 0, frame.to_model(p), 0.0, choices.place_unit) for kind, p in places
    ]
    return replace(imported, remarks=(*imported.remarks, *notes))


def _floor_stage(done: float) -> str:
    """In coarse steps, since a log gets a line for each."""
    return f"Finding the floor ({int(done * 5) * 20}%)" if done >= 0.2 else "Finding the floor"


def building_or_none(meshes: Sequence[Mesh], choices: Choices, report: Report) -> Imported:
    """For a scene with an outline to fall back on. Without proper rooms it gives no levels."""
    try:
        found = survey(meshes, replace(choices, two_walls_will_do=False), report)
    except InputError:
        return Imported(())
    return (
        found if sum(level.footprint.area for level in found.levels) >= _CUPBOARD else Imported(())
    )


def _within_limit(meshes: list[Mesh]) -> tuple[list[Mesh], list[Remark]]:
    if not meshes:
        raise InputError("The model has no faces. Give it the meshes of the walls.")
    count = sum(mesh.count for mesh in meshes)
    if count <= MOST_TRIANGLES:
        return meshes, []
    fewer = thinned(meshes, MOST_TRIANGLES)
    if sum(mesh.count for mesh in fewer) > 2 * MOST_TRIANGLES:
        raise InputError(
            f"The model has {count:,} triangles in too many instances to read. "
            "Hide the grass or other scatter from renders while you plan."
        )
    names = [old.name for old, new in zip(meshes, fewer, strict=True) if old is not new]
    text = (
        f"The model has {count:,} triangles. Of its {len(names)} heaviest meshes, such as "
        f"{names[0]!r}, only the largest faces were looked at: check the cameras near them."
    )
    return fewer, [Remark(text, warning=True)]


def _in_grid_axes(meshes: list[Mesh], choices: Choices) -> tuple[Soup, extent.WallFaces, Frame]:
    origin = middle_of(meshes)
    shift = np.eye(4)
    shift[:3, 3] = -origin
    soup = soup_of([mesh.moved(shift) for mesh in meshes])
    height = float(soup.high.max() - soup.low.min())
    if height <= 1e-4 * float(np.ptp(soup.triangles[:1000, :, :2])):
        raise InputError("The model is flat, so it has no walls to cut. Use it as an outline.")
    walls = extent.wall_faces(soup)
    if not len(walls.lines):
        raise InputError("The model has no upright faces. Check which axis points up (--up).")
    if height <= EYE:
        raise _size_error(height, choices)
    frame = Frame(origin, extent.main_direction(walls))
    if frame.angle:
        for part in np.array_split(soup.triangles, 1 + len(soup.triangles) // 250_000):
            part[:, :, :2] = (part[:, :, :2].reshape(-1, 2) @ frame.turn).reshape(-1, 3, 2)
    return soup, replace(walls, lines=walls.lines @ frame.turn), frame


def _lines_to_search(walls: extent.WallFaces, choices: Choices) -> Floats:
    """Among absurdly high walls there is either a house between towers, or a wrong unit."""
    if choices.trusted or walls.usual_height() <= _ABSURD_WALL:
        return walls.lines
    heights = walls.top - walls.bottom
    is_short = (
        linework.lengths_of(walls.lines) < _ABSURD_WALL
    )  # unlike a slab's edge in centimetres
    lines = walls.lines[(heights > _ROOM_HEIGHTS[0]) & (heights < _ROOM_HEIGHTS[1]) & is_short]
    if not len(lines):
        raise _size_error(walls.usual_height(), choices)
    return lines


def _explore(
    soup: Soup,
    bare: Heightfield,
    walls: extent.WallFaces,
    lens_height: float,
    closing: Closing,
) -> _Found:
    field = with_missing_floors(bare, walls, lambda z: enclosure_at(bare, z, closing))
    surfaces = surfaces_of(field)
    floors = floors_of(surfaces, lru_cache(4)(lambda z: enclosure_at(field, z, closing)))
    levels = [spaces_of(soup, field, floor, floors, lens_height) for floor in floors]
    flights = flights_of(surfaces, levels)
    return _Found(field, levels, flights, building.places_of(field.grid, levels, flights))


def _judge_size(found: _Found, walls: extent.WallFaces, choices: Choices) -> list[Remark]:
    """Refuses a model with no room in it, or none of a size for people."""
    usual = walls.usual_height()
    if not found.places:
        if not _ROOM_HEIGHTS[0] < usual < _ABSURD_WALL:
            raise _size_error(usual, choices)
        raise InputError(
            "No indoor floor was found: the walls enclose no place where a person can stand. "
            "Check the unit and that the walls render, raise the gap width (--gap), or give a "
            "boundary (--boundary hull goes round all the walls)."
        )
    main = found.places[0]
    height = found.levels[main.level].floor.enclosure.height
    if choices.trusted or choices.inside:
        return []
    if usual > _ABSURD_WALL and (height > _ROOM_HEIGHTS[1] or main.is_solid or main.area < 10):
        raise _size_error(usual, choices)
    if min(height, usual) <= _ROOM_HEIGHTS[1]:
        return []
    text = f"The rooms are {spoken(height)} high. If that is wrong, give --units or --scale."
    return [Remark(text, warning=True)]


def _size_error(height: float, choices: Choices) -> InputError:
    size = f"{spoken(height)} high"
    return size_error(size, height, height / _USUAL_HEIGHT, choices.unit, choices.stated)


def _imported(
    soup: Soup,
    found: _Found,
    chosen: list[Place],
    unsure: list[Doubt],
    frame: Frame,
    choices: Choices,
) -> Imported:
    grid = found.field.grid
    levels: dict[int, Level] = {}
    repairs: list[Repair] = []
    for index, spaces in enumerate(found.levels):
        labels = [label for place in chosen for label in place.members.get(index, ())]
        if not labels:
            continue
        level, closers = level_of(soup, found.field, spaces, labels, choices.lens_height)
        level, number = frame.level_in_model(level), len(levels)
        footprint = level.footprint & choices.boundary if choices.boundary else level.footprint
        if footprint.area > 0.1:
            levels[index] = replace(
                level, name=level_name(number), footprint=clean_footprint(footprint)
            )
            wide = frame.to_model(closers[linework.lengths_of(closers) > _LEAST_OPENING])
            repairs += [replace(r, level=number) for r in repairs_along("closed", wide)]
    if not levels:
        raise InputError("The walls enclose no room. Check any boundary, which is in metres.")

    numbers = {index: number for number, index in enumerate(levels)}
    remarks = []
    unsure, more = doubts.weightiest(grid, unsure)
    for kind, index, cells in unsure:
        point = np.append(doubts.middle_of(grid, cells), found.levels[index].floor.elevation)
        level_number, area = numbers.get(index, 0), grid.area(cells)
        remarks.append(
            doubts.remark_on(kind, level_number, frame.to_model(point), area, choices.place_unit)
        )
    if more:
        remarks.append(Remark(f"The same goes for {more} smaller places.", warning=True))
    stairs = [
        _stair(frame.to_model(flight.path), numbers[foot], numbers[head])
        for flight in found.flights
        for foot, head in [flight.levels]
        if {foot, head} <= set(levels)
        and any(flight.spaces[0] in place.members.get(foot, ()) for place in chosen)
    ]
    traced = Imported(tuple(levels.values()), tuple(remarks), tuple(repairs), traced=True)
    return replace(traced, stairs=tuple(stairs))


def _stair(path: Floats, foot_level: int, head_level: int) -> Stair:
    points = tuple((x, y, z) for x, y, z in np.round(path, 3).tolist())
    return Stair(foot_level, points[0][:2], head_level, points[-1][:2], points)
