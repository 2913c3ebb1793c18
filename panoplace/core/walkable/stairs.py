"""Stairs and ramps: chains of small patches, a step apart, from one level to another."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import norms
from ..model import Floats
from . import raster
from .floors import UNEVEN
from .spaces import Spaces
from .surfaces import Surfaces

_LARGEST_LANDING = 10.0  # square metres; anything larger is the ground outside
_ELBOW_ROOM = (0.4, 0.2, 0.05)  # metres round the end of a stair, the most that can be had
_NEAR = 1.5  # the end lies this near the first tread
_SAME_STAIR = 2.0


@dataclass(frozen=True, eq=False)
class Flight:
    levels: tuple[int, int]  # foot and head
    spaces: tuple[int, int]
    path: Floats  # (n, 3) from where one stands at the foot to the same at the head


def flights_of(surfaces: Surfaces, levels: Sequence[Spaces]) -> list[Flight]:
    level_of = _levels_of_patches(surfaces, levels)
    pairs = surfaces.patch[surfaces.steps]
    usable = ((level_of >= 0) | (surfaces.areas < _LARGEST_LANDING))[pairs].all(axis=1)
    beside: dict[int, list[int]] = defaultdict(list)
    for one, other in np.unique(np.sort(pairs[usable], axis=1), axis=0).tolist():
        beside[one].append(other)
        beside[other].append(one)

    flights: list[Flight] = []
    for start in np.flatnonzero(level_of >= 0).tolist():
        for chain in _chains_up(start, beside, level_of.tolist()):
            ends = int(level_of[chain[0]]), int(level_of[chain[-1]])
            flight = _flight(surfaces, levels, ends, chain)
            if flight and not any(_is_same(flight, other) for other in flights):
                flights.append(flight)
    return flights


def _levels_of_patches(surfaces: Surfaces, levels: Sequence[Spaces]) -> np.ndarray:
    """The level that each patch is floor of, or -1."""
    level_of = np.full(len(surfaces.areas), -1, dtype=np.int64)
    for index, spaces in enumerate(levels):
        level_of[spaces.floor.patches] = index
        is_level = np.abs(surfaces.height - spaces.floor.elevation) <= UNEVEN
        level_of[surfaces.patch[is_level & (spaces.labels.ravel()[surfaces.cell] > 0)]] = index
    return level_of


def _chains_up(start: int, beside: dict[int, list[int]], level_of: list[int]) -> list[list[int]]:
    """A breadth-first search from a floor, which ends wherever it steps onto a higher level."""
    came_from, queue, chains = {start: start}, deque([start]), []
    while queue:
        here = queue.popleft()
        for patch in beside[here]:
            if level_of[patch] > level_of[start]:
                chain = [patch, here]
                while chain[-1] != start:
                    chain.append(came_from[chain[-1]])
                chains.append(chain[::-1])
            elif level_of[patch] < 0 and patch not in came_from:
                came_from[patch] = here
                queue.append(patch)
    return chains


def _flight(
    surfaces: Surfaces, levels: Sequence[Spaces], ends: tuple[int, int], chain: list[int]
) -> Flight | None:
    pairs = surfaces.patch[surfaces.steps]
    path = []
    for one, other in zip(chain, chain[1:], strict=False):
        between = (pairs == (one, other)).all(axis=1) | (pairs == (other, one)).all(axis=1)
        edge = surfaces.grid.centres(surfaces.cell[surfaces.steps[between].ravel()])
        path.append([*edge.mean(axis=0), surfaces.heights[[one, other]].max()])
    foot = _standing_place(surfaces, levels[ends[0]], chain[0], np.array(path[0][:2]))
    head = _standing_place(surfaces, levels[ends[1]], chain[-1], np.array(path[-1][:2]))
    if foot is None or head is None:
        return None
    return Flight(ends, (foot[0], head[0]), np.array([foot[1], *path, head[1]]))


def _standing_place(
    surfaces: Surfaces, spaces: Spaces, patch: int, near: Floats
) -> tuple[int, list[float]] | None:
    """The space and the point nearest to a place where one stands freely on a patch."""
    grid = surfaces.grid
    free = grid.mask(surfaces.cell[(surfaces.patch == patch) & surfaces.roomy]) & (
        spaces.labels > 0
    )
    for room in _ELBOW_ROOM:
        cells = np.flatnonzero(raster.shrunk(free, grid.cells(room)))
        distances = norms(grid.centres(cells) - near)
        if len(cells) and distances.min() <= _NEAR:
            cell = cells[distances.argmin()]
            return int(spaces.labels.ravel()[cell]), [*grid.centres(cell), surfaces.heights[patch]]
    return None


def _is_same(one: Flight, other: Flight) -> bool:
    """The search also finds ways that leave a stair by its side."""
    apart = norms(one.path[[0, -1], :2] - other.path[[0, -1], :2])
    return one.levels == other.levels and bool(apart.min() < _SAME_STAIR)
