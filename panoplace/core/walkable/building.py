"""Which spaces are the building.

Spaces that doors and stairs join are one place. The most room-like place is the building. Another
belongs to it if it looks like a room or a storey whose door or stair was not modelled. The insides
of props, of terrain and of roofs fall away; any other doubt becomes a warning.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..geometry.graph import components
from ..model import Bools, Floats
from . import raster
from .floors import STOREY
from .raster import Grid
from .spaces import Spaces
from .stairs import Flight

_BACKS = 0.8  # a space with this share of its faces turned away is the inside of something
_WALLED = 0.6  # of its edge, for a storey; a roof void has only its gables
_LEAST_ROOM = 2.0  # square metres; a smaller sealed space is a shaft
_LEAST_WIDTH = 0.9
_TALLEST_PROP = 2.5
_PARTITION = 0.5  # square metres of inner wall
WORTH_A_WORD = 6.0  # square metres left out

Doubt = tuple[str, int, Bools]  # a key of the texts in `doubts`, a level, and the cells concerned


@dataclass(frozen=True, eq=False)
class Place:
    members: dict[int, list[int]]  # the labels of its spaces on each level
    level: int  # that of its largest space
    cells: Bools  # of its spaces on that level
    area: float
    ceiling: float
    is_solid: bool  # one room with a lid, its faces seen from behind
    is_empty: bool
    is_bare: bool  # one empty room with a lid: nothing shows that people go there
    is_walled: bool
    is_wide: bool  # unlike the inside of a thick wall
    is_pitched: bool  # under a sloping roof

    @property
    def score(self) -> float:
        doubts = 0.3**self.is_solid * 0.3 ** (not self.is_walled) * 0.1**self.is_bare
        is_hollow = self.is_empty and (self.is_solid or not self.is_wide)
        return self.area * doubts * (1e-4 if is_hollow else 1.0)


def places_of(grid: Grid, levels: Sequence[Spaces], flights: Sequence[Flight]) -> list[Place]:
    """The likeliest first."""
    first = np.cumsum([0, *(len(spaces.areas) for spaces in levels)])
    pairs = [first[i] + door.spaces for i, spaces in enumerate(levels) for door in spaces.doors]
    pairs += [first[list(flight.levels)] + flight.spaces for flight in flights]
    group = components(first[-1], pairs)
    members: dict[int, dict[int, list[int]]] = {}
    for index, spaces in enumerate(levels):
        for label in range(1, len(spaces.areas)):
            members.setdefault(group[first[index] + label], {}).setdefault(index, []).append(label)
    return sorted((_place(grid, levels, own) for own in members.values()), key=lambda p: -p.score)


def _place(grid: Grid, levels: Sequence[Spaces], members: dict[int, list[int]]) -> Place:
    own = [(levels[i].areas[label], i, label) for i, labels in members.items() for label in labels]
    _, level, label = max(own)
    spaces = levels[level]
    cells, enclosure = np.isin(spaces.labels, members[level]), spaces.floor.enclosure
    ceiling = raster.median(enclosure.ceiling[cells], np.inf)
    is_divided = grid.area(raster.closed(cells, grid.cells(0.25)) & ~cells) > _PARTITION
    rooms = np.count_nonzero(raster.counts(enclosure.rooms, cells))
    is_lidded_cell = len(own) == 1 and rooms <= 1 and np.isfinite(ceiling) and not is_divided
    is_pitched = np.isfinite(ceiling) and np.mean(enclosure.ceiling[cells] < ceiling - 0.2) > 0.2
    return Place(
        members,
        level,
        cells,
        area=float(sum(area for area, _, _ in own)),
        ceiling=ceiling,
        is_solid=bool(is_lidded_cell and not is_pitched and spaces.back_share[label] > _BACKS),
        is_empty=bool(spaces.is_empty[label]),
        is_bare=bool(is_lidded_cell and spaces.is_empty[label]),
        is_walled=bool(spaces.wall_share[label] >= _WALLED),
        is_wide=_is_wide(grid, cells, _LEAST_WIDTH),
        is_pitched=bool(is_pitched),
    )


def pointed_at(
    grid: Grid, levels: Sequence[Spaces], places: Sequence[Place], point: Floats
) -> list[Place]:
    """The places at a point (x, y, z): on that floor, or under that roof. A NaN z means all."""
    spot = raster.grown(grid.mask(grid.index(point[None, :2])), grid.cells(0.3))
    found, underfoot = [], False
    for index, spaces in enumerate(levels):
        label = int(raster.counts(spaces.labels, spot).argmax())
        if label and not point[2] < spaces.floor.elevation - 0.5:
            found.append(next(place for place in places if label in place.members.get(index, ())))
            underfoot = bool(point[2] < spaces.floor.elevation + 1.0)
    if underfoot:
        return found[-1:]
    likely = [place for place in found if place.is_walled and not place.is_solid]
    if np.isfinite(point[2]):
        likely = likely[-1:]
    return likely or sorted(found, key=lambda place: -place.score)[:1]


def building_of(
    grid: Grid, levels: Sequence[Spaces], places: Sequence[Place]
) -> tuple[list[Place], list[Doubt]]:
    """The likeliest place with those that belong to it, and what is doubtful about that."""
    main, *others = places
    chosen, doubts = [main], []
    if main.is_solid and main.is_empty:
        doubts.append(("solid", main.level, main.cells))
    outdoors = np.logical_and.reduce([levels[i].floor.enclosure.outdoors for i in main.members])
    plot = raster.touching(~outdoors, main.cells)
    for place in others:
        if place.area < _LEAST_ROOM or not place.is_wide:
            continue
        kind = _verdict(levels, place, main, plot)
        whole = raster.closed(place.cells, grid.cells(_LEAST_WIDTH))  # with whatever stands in it
        if kind == "sealed" and not _is_wide(grid, whole, 2 * _LEAST_WIDTH):
            continue  # the inside of a thick wall
        if kind in ("no_door", "no_stair"):
            chosen.append(place)
        if kind in ("no_door", "no_stair") or (kind and place.area >= WORTH_A_WORD):
            doubts.append((kind, place.level, place.cells))
    return chosen, doubts


def _verdict(levels: Sequence[Spaces], place: Place, main: Place, plot: Bools) -> str:
    """What to say of a place that no door or stair joins to the building. Often nothing."""
    rise = levels[place.level].floor.elevation - levels[main.level].floor.elevation
    is_beside = place.level in main.members or abs(rise) < STOREY
    is_on_plot = plot[place.cells].mean() > 0.5
    if _is_inside_a_thing(place, main, is_beside):
        return "sealed" if is_on_plot and (is_beside or not place.is_empty) else ""
    if not is_on_plot:
        return "elsewhere" if place.is_walled else ""
    if is_beside:
        return "no_door"
    spaces = levels[place.level]
    if place.is_walled:
        has_doors = 2 * len(spaces.doors) >= len(spaces.areas) - 1  # for half of its spaces
        is_storey = rise < 0 or spaces.has_own_walls or has_doors
        return "no_stair" if is_storey else "unreached"
    is_roof = place.cells[main.cells].mean() > 0.8
    return "" if is_roof or place.is_bare or place.is_pitched else "unreached"


def _is_inside_a_thing(place: Place, main: Place, is_beside: bool) -> bool:
    if place.is_solid and (place.is_empty or not main.is_solid):
        return True
    if place.is_bare and place.area > 1.2 * main.area:  # a block of terrain
        return True
    has_own_lid = is_beside and place.ceiling < min(main.ceiling - 0.1, _TALLEST_PROP)
    return has_own_lid and (place.is_bare or place.area < 2 * _LEAST_ROOM)


def _is_wide(grid: Grid, cells: Bools, width: float) -> bool:
    """Most of it, since the inside of a thick wall is wide at its corners."""
    return raster.opened(cells, grid.cells(width / 2 - grid.cell)).sum() > cells.sum() / 3
