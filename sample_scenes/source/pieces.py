"""Furniture and wall hangings from boxes, drums and balls. Each faces -Y, with its back at +Y."""

from __future__ import annotations

import math
import random
from typing import Any

import bpy  # isort: skip (the wheel provides bmesh and mathutils once bpy is loaded)
import bmesh
from mathutils import Matrix

from .finishes import ACCENTS, finish

Size = tuple[float, float, float]


class Piece:
    """One mesh in the making. A part is placed by the middle of its underside."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._mesh = bmesh.new()
        self._finishes: list[str] = []

    def box(self, look: str, size: Size, x: float = 0, y: float = 0, z: float = 0) -> Piece:
        return self._add(bmesh.ops.create_cube(self._mesh, size=1), look, size, (x, y, z))

    def drum(self, look: str, size: Size, x: float = 0, y: float = 0, z: float = 0) -> Piece:
        made = bmesh.ops.create_cone(
            self._mesh, cap_ends=True, segments=20, radius1=0.5, radius2=0.5, depth=1
        )
        return self._add(made, look, size, (x, y, z))

    def ball(self, look: str, size: Size, x: float = 0, y: float = 0, z: float = 0) -> Piece:
        made = bmesh.ops.create_icosphere(self._mesh, subdivisions=2, radius=0.5)
        return self._add(made, look, size, (x, y, z))

    def legs(self, look: str, width: float, depth: float, height: float) -> Piece:
        for x in (-width / 2, width / 2):
            for y in (-depth / 2, depth / 2):
                self.box(look, (0.045, 0.045, height), x, y)
        return self

    def _add(self, made: Any, look: str, size: Size, foot: Size) -> Piece:
        middle = (foot[0], foot[1], foot[2] + size[2] / 2)
        matrix = Matrix.LocRotScale(middle, None, size)
        bmesh.ops.transform(self._mesh, matrix=matrix, verts=made["verts"])
        if look not in self._finishes:
            self._finishes.append(look)
        for face in {face for vertex in made["verts"] for face in vertex.link_faces}:
            face.material_index = self._finishes.index(look)
        return self

    def place(self, collection: Any, location: Size, degrees: float) -> Any:
        mesh = bpy.data.meshes.new(self.name)
        self._mesh.to_mesh(mesh)
        for look in self._finishes:
            mesh.materials.append(finish(look))
        obj: Any = bpy.data.objects.new(self.name, mesh)
        obj.location, obj.rotation_euler.z = location, math.radians(degrees)
        bevel = obj.modifiers.new("Bevel", "BEVEL")
        bevel.width, bevel.segments = 0.015, 2
        collection.objects.link(obj)
        return obj


def _spread(width: float, count: int) -> list[float]:
    """The middles of `count` equal parts of a width centred on zero."""
    return [width * ((index + 0.5) / count - 0.5) for index in range(count)]


def sofa(seats: int, look: str) -> Piece:
    width = 0.68 * seats
    piece = Piece("Sofa" if seats > 1 else "Armchair").legs("walnut", width, 0.7, 0.12)
    piece.box(look, (width, 0.86, 0.18), z=0.12).box(look, (width, 0.16, 0.5), y=0.35, z=0.3)
    for x in _spread(width, seats):
        piece.box(look, (0.66, 0.68, 0.14), x, -0.1, 0.3).box(
            look, (0.64, 0.14, 0.42), x, 0.2, 0.44
        )
    for side in (-1, 1):
        piece.box(look, (0.16, 0.88, 0.5), side * (width / 2 + 0.08), z=0.12)
    return piece.box("linen", (0.38, 0.12, 0.34), width / 2 - 0.26, 0.07, 0.44)


def table(name: str, size: Size, look: str = "birch") -> Piece:
    width, depth, height = size
    piece = Piece(name).legs("black", width - 0.14, depth - 0.14, height - 0.04)
    return piece.box(look, (width, depth, 0.04), z=height - 0.04)


def chair(look: str) -> Piece:
    piece = Piece("Chair").legs("birch", 0.36, 0.36, 0.42).box(look, (0.44, 0.44, 0.05), z=0.42)
    return piece.box(look, (0.44, 0.04, 0.4), y=0.2, z=0.47)


def bed(width: float, look: str) -> Piece:
    piece = Piece("Bed").box("birch", (width + 0.08, 2.08, 0.28))
    piece.box("birch", (width + 0.08, 0.07, 1.0), y=1.04).box("white", (width, 2.0, 0.2), z=0.28)
    for x in _spread(width, round(width / 0.85)):
        piece.box("white", (0.62, 0.4, 0.12), x, 0.74, 0.48)
    return piece.box(look, (width + 0.04, 1.4, 0.2), y=-0.32, z=0.32)


def cupboard(name: str, size: Size, look: str, top: str | None = None) -> Piece:
    width, depth, height = size
    doors = max(1, round(width / 0.58))
    piece = Piece(name).box(look, (width, depth - 0.02, height - 0.03), y=0.01)
    for x in _spread(width, doors):
        piece.box(look, (width / doors - 0.012, 0.02, height - 0.13), x, 0.01 - depth / 2, 0.08)
        piece.box("black", (0.14, 0.02, 0.015), x, -0.01 - depth / 2, min(height - 0.16, 1.05))
    return piece.box(top or look, (width, depth, 0.03), z=height - 0.03)


def bookcase(width: float) -> Piece:
    chance = random.Random(width)
    piece = Piece("Bookcase").box("walnut", (width, 0.02, 2.03), y=0.15)
    for side in (-1, 1):
        piece.box("walnut", (0.03, 0.32, 2.03), side * width / 2)
    for shelf in range(6):
        piece.box("walnut", (width, 0.32, 0.03), z=0.4 * shelf)
        for x in _spread(width - 0.1, round(width / 0.075)) if shelf < 5 else ():
            if chance.random() < 0.7:
                look = chance.choice((*ACCENTS, "linen", "white"))
                piece.box(look, (0.06, 0.2, chance.uniform(0.2, 0.31)), x, z=0.4 * shelf + 0.03)
    return piece


def plant() -> Piece:
    piece = Piece("Plant").drum("clay", (0.34, 0.34, 0.36)).drum("walnut", (0.03, 0.03, 0.9))
    for tuft in range(7):
        x, y = 0.13 * math.cos(2.4 * tuft), 0.13 * math.sin(2.4 * tuft)
        piece.ball("leaf", (0.3, 0.3, 0.26), x, y, 0.55 + 0.08 * tuft)
    return piece


def bedside() -> Piece:
    piece = cupboard("Bedside Table", (0.45, 0.4, 0.48), "walnut")
    return piece.drum("black", (0.03, 0.03, 0.2), z=0.48).drum("lamp", (0.24, 0.24, 0.2), z=0.66)


def bathtub() -> Piece:
    piece = Piece("Bathtub").box("white", (1.8, 0.8, 0.2))
    for side in (-1, 1):
        piece.box("white", (1.8, 0.08, 0.38), y=side * 0.36, z=0.2)
        piece.box("white", (0.08, 0.64, 0.38), x=side * 0.86, z=0.2)
    return piece


def stairs(width: float, run: float, rise: float, steps: int = 16) -> Piece:
    piece = Piece("Stairs")
    for step, y in enumerate(_spread(run, steps), 1):
        height = rise * step / steps - 0.04
        piece.box("white", (width - 0.04, run / steps, height), y=y)
        piece.box("birch", (width, run / steps + 0.02, 0.04), y=y - 0.01, z=height)
    return piece


def balustrade(length: float) -> Piece:
    piece = Piece("Balustrade").box("birch", (length, 0.06, 0.05), z=0.98)
    for x in _spread(length, round(length / 0.11)):
        piece.box("black", (0.016, 0.016, 0.98), x)
    return piece


def floor_lamp() -> Piece:
    piece = Piece("Floor Lamp").drum("black", (0.3, 0.3, 0.03)).drum("black", (0.03, 0.03, 1.2))
    return piece.drum("lamp", (0.36, 0.36, 0.26), z=1.18)


def wall_cupboards(width: float) -> Piece:
    """Over a counter: tiles, and a row of doors."""
    piece = Piece("Wall Cupboards").box("tile", (width, 0.02, 0.6), y=-0.01, z=0.9)
    doors = round(width / 0.58)
    for x in _spread(width, doors):
        piece.box("birch", (width / doors - 0.012, 0.33, 0.7), x, -0.165, 1.5)
    return piece


def hob() -> Piece:
    piece = Piece("Hob").box("black", (0.7, 0.48, 0.01), z=0.9)
    return piece.drum("steel", (0.24, 0.24, 0.14), 0.15, z=0.91)


def fruit_bowl(height: float) -> Piece:
    piece = Piece("Fruit Bowl").drum("white", (0.3, 0.3, 0.05), z=height)
    for x, y, look in ((-0.06, 0.0, "ochre"), (0.05, 0.05, "clay"), (0.04, -0.06, "leaf")):
        piece.ball(look, (0.1, 0.1, 0.1), x, y, height + 0.04)
    return piece


def tiling(width: float) -> Piece:
    piece = Piece("Tiling")
    columns = round(width / 0.3)
    for x in _spread(width, columns):
        for row in range(7):
            piece.box("tile", (width / columns - 0.004, 0.02, 0.296), x, -0.01, 0.3 * row)
    return piece


def basin() -> Piece:
    """For the top of a washstand, with its tap and mirror."""
    piece = Piece("Basin").drum("white", (0.42, 0.34, 0.12), y=-0.29, z=0.85)
    piece.box("steel", (0.03, 0.03, 0.28), y=-0.07, z=0.85)
    piece.box("steel", (0.03, 0.16, 0.03), y=-0.14, z=1.1)
    piece.box("black", (0.74, 0.02, 0.84), y=-0.03, z=1.2)
    return piece.box("mirror", (0.7, 0.02, 0.8), y=-0.035, z=1.22)


def shower() -> Piece:
    """For the wall over a bathtub, with a towel beside it."""
    piece = Piece("Shower").box("black", (0.025, 0.025, 1.3), y=-0.05, z=0.75)
    piece.box("black", (0.025, 0.32, 0.025), y=-0.2, z=2.03).box(
        "black", (0.24, 0.06, 0.05), y=-0.05, z=0.75
    )
    piece.drum("black", (0.22, 0.22, 0.02), y=-0.34, z=2.0)
    piece.box("black", (0.5, 0.02, 0.02), 0.55, -0.06, 1.5)
    return piece.box("ochre", (0.38, 0.05, 0.6), 0.55, -0.06, 0.93)


def rug(width: float, depth: float, look: str) -> Piece:
    return Piece("Rug").box(look, (width, depth, 0.008))


def window(width: float) -> Piece:
    piece = Piece("Window").box("sky", (width, 0.02, 1.25), y=-0.01, z=1.0)
    panes = max(2, round(width / 0.75))
    for x in _spread(width * (panes + 1) / panes, panes + 1):
        piece.box("white", (0.06, 0.05, 1.25), x, -0.025, 1.0)
    piece.box("white", (width + 0.06, 0.05, 0.06), y=-0.025, z=2.25)
    return piece.box("white", (width + 0.14, 0.1, 0.04), y=-0.05, z=0.96)


def door(width: float) -> Piece:
    piece = Piece("Door").box("white", (width + 0.16, 0.03, 2.18), y=-0.015)
    piece.box("teal", (width, 0.03, 2.1), y=-0.03)
    return piece.box("steel", (0.03, 0.04, 0.4), width / 2 - 0.12, -0.06, 0.85)


def picture(width: float, chance: random.Random) -> Piece:
    height = min(1.2, 0.4 + 0.4 * width)
    foot = 1.65 - height / 2
    piece = Piece("Picture").box("black", (width, 0.04, height), y=-0.03, z=foot)
    piece.box("white", (width - 0.05, 0.01, height - 0.05), y=-0.052, z=foot + 0.025)
    for x, look in zip(_spread(width - 0.2, 3), chance.sample(ACCENTS, 3), strict=True):
        tall = chance.uniform(0.4, 1.0) * (height - 0.2)
        lift = chance.uniform(0, height - 0.2 - tall)
        piece.box(look, ((width - 0.2) / 3, 0.006, tall), x, -0.06, foot + 0.1 + lift)
    return piece
