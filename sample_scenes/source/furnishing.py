"""Where the house's furniture stands, and how hangings find their walls."""

from __future__ import annotations

import math
import random
from typing import Any

import shapely

from panoplace.core.geometry.linework import segments_of

from . import pieces as make
from .layouts import UPSTAIRS, Storey

Placing = tuple[make.Piece, float, float, float]  # piece, x, y, degrees

# Which way a piece's back is turned.
NORTH, WEST, SOUTH, EAST = 0, 90, 180, 270


def ground_furniture() -> list[Placing]:
    return [
        (make.sofa(3, "teal"), 0.5, 2.7, WEST),
        (make.sofa(1, "ochre"), 2.1, 4.55, NORTH),
        (make.table("Coffee Table", (0.6, 1.2, 0.4), "walnut"), 1.85, 2.7, NORTH),
        (make.bookcase(1.8), 4.32, 4.1, EAST),
        (make.plant(), 0.45, 0.45, NORTH),
        (make.floor_lamp(), 0.45, 4.7, NORTH),
        (make.table("Desk", (1.6, 0.7, 0.74)), 2.25, 7.93, NORTH),
        (make.chair("clay"), 2.25, 7.35, SOUTH),
        (make.bookcase(2.0), 0.18, 6.8, WEST),
        (make.stairs(0.98, 3.8, UPSTAIRS), 5.15, 4.7, NORTH),
        (make.cupboard("Console", (1.4, 0.34, 0.8), "walnut"), 8.07, 4.3, EAST),
        (make.cupboard("Sideboard", (1.0, 0.36, 0.8), "walnut"), 7.7, 0.2, SOUTH),
        (make.plant(), 7.85, 8.0, NORTH),
        (make.table("Dining Table", (1.0, 1.9, 0.75)), 10.9, 2.2, NORTH),
        *((make.chair("sage"), 10.3, y, WEST) for y in (1.75, 2.65)),
        *((make.chair("sage"), 11.5, y, EAST) for y in (1.75, 2.65)),
        (make.cupboard("Counter", (3.4, 0.62, 0.9), "sage", "stone"), 12.28, 6.05, EAST),
        (make.cupboard("Counter", (3.3, 0.62, 0.9), "sage", "stone"), 10.94, 8.08, NORTH),
        (make.cupboard("Fridge", (0.8, 0.66, 2.0), "steel"), 8.85, 8.05, NORTH),
        (make.cupboard("Island", (1.6, 0.8, 0.9), "sage", "stone"), 10.4, 5.7, WEST),
    ]


def upstairs_furniture() -> list[Placing]:
    return [
        (make.bed(1.7, "navy"), 1.1, 2.5, WEST),
        *((make.bedside(), 0.23, y, WEST) for y in (1.3, 3.7)),
        (make.cupboard("Wardrobe", (2.3, 0.6, 2.2), "white"), 3.3, 4.89, NORTH),
        (make.bathtub(), 0.42, 7.45, WEST),
        (make.cupboard("Washstand", (1.1, 0.5, 0.85), "walnut", "white"), 0.27, 5.95, WEST),
        (make.plant(), 1.2, 8.05, NORTH),
        (make.balustrade(3.26), 5.68, 4.97, WEST),
        (make.balustrade(1.0), 5.15, 3.37, NORTH),
        (make.bookcase(0.8), 5.1, 0.18, SOUTH),
        (make.plant(), 7.9, 2.6, NORTH),
        (make.sofa(1, "clay"), 7.3, 0.55, SOUTH),
        (make.bedside(), 11.3, 3.87, NORTH),
        (make.bed(0.9, "ochre"), 12.08, 3.0, NORTH),
        (make.table("Desk", (1.3, 0.6, 0.72)), 10.5, 0.42, SOUTH),
        (make.chair("teal"), 10.5, 0.95, NORTH),
        (make.bookcase(1.2), 9.3, 3.92, NORTH),
        (make.bed(1.5, "sage"), 11.5, 6.6, EAST),
        *((make.bedside(), 12.37, y, EAST) for y in (5.45, 7.75)),
        (make.cupboard("Wardrobe", (1.7, 0.6, 2.2), "birch"), 9.3, 4.56, SOUTH),
    ]


def ground_decor() -> list[Placing]:
    return [
        (make.rug(2.4, 3.0, "linen"), 1.9, 2.7, NORTH),
        (make.rug(1.2, 1.6, "clay"), 6.45, 1.2, NORTH),
        (make.rug(1.0, 3.4, "navy"), 6.8, 4.9, NORTH),
        (make.wall_cupboards(3.3), 10.94, 8.4, NORTH),
        (make.hob(), 10.9, 8.05, NORTH),
        (make.fruit_bowl(0.9), 10.4, 5.7, NORTH),
        (make.fruit_bowl(0.75), 10.9, 2.2, NORTH),
    ]


def upstairs_decor() -> list[Placing]:
    return [
        (make.rug(2.2, 2.8, "linen"), 2.0, 2.5, NORTH),
        (make.rug(1.7, 1.4, "teal"), 10.3, 2.4, NORTH),
        (make.rug(1.0, 3.4, "clay"), 6.95, 4.6, NORTH),
        (make.tiling(3.05), 0.0, 6.875, WEST),
        (make.basin(), 0.0, 5.95, WEST),
        (make.shower(), 0.0, 7.3, WEST),
    ]


def arrange(placings: list[Placing], collection: Any, elevation: float) -> None:
    for piece, x, y, degrees in placings:
        piece.place(collection, (x, y, elevation), degrees)


def hangings(storey: Storey) -> list[Placing]:
    """Each hanging flat on its nearest wall, facing the floor."""
    walls = segments_of(storey.level.footprint)
    lines = [shapely.LineString(wall) for wall in walls]
    chance = random.Random(storey.level.name)
    placings = []
    for kind, x, y, width in storey.hangings:
        near = shapely.Point(x, y)
        index = shapely.distance(lines, near).argmin()
        spot = lines[index].interpolate(lines[index].project(near))
        dx, dy = walls[index, 0] - walls[index, 1]
        piece = make.picture(width, chance) if kind == "picture" else getattr(make, kind)(width)
        placings.append((piece, spot.x, spot.y, math.degrees(math.atan2(dy, dx))))
    return placings
