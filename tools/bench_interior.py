"""A furnished two-storey house of any number of triangles, and the time from open scene to plan.

Usage: python bench_interior.py make FILE TRIANGLES, then python bench_interior.py plan FILE.
Both print their figures as one line of JSON.
"""

from __future__ import annotations

import json
import os
import sys
import time
from collections.abc import Iterator
from typing import Any

import bpy
import numpy as np

import panoplace

Box = tuple[float, float, float, float, float, float]

STOREY, CEILING = 3.0, 2.8
ROOMS = [(x, y) for x in (0.0, 4.6, 9.2) for y in (0.0, 6.2)]  # corners; each is 4.5 by 4 m
QUADS = [(0, 1, 3, 2), (4, 6, 7, 5), (0, 4, 5, 1), (2, 3, 7, 6), (0, 2, 6, 4), (1, 5, 7, 3)]


def mesh(name: str, points: Any, faces: Any) -> Any:
    data: Any = bpy.data.meshes.new(name)
    data.from_pydata(np.asarray(points).tolist(), [], np.asarray(faces).tolist())
    return bpy.data.objects.new(name, data)


def shell(z: float) -> Iterator[Box]:
    """Three rooms on either side of a hall, each with a doorway and a window."""
    top = z + CEILING
    yield from ((x, x + 0.3, -0.3, 10.5, z, z + STOREY) for x in (-0.3, 13.7))
    for x, y in ROOMS:
        hall, outer = (4.0, -0.3) if y == 0 else (6.1, 10.2)
        yield x + 4.5, x + 4.6, y - 0.1, y + 4.1, z, top
        yield from ((x + a, x + b, hall, hall + 0.1, z, top) for a, b in ((0, 3), (3.9, 4.5)))
        yield x + 3, x + 3.9, hall, hall + 0.1, z + 2.1, top
        pieces = ((0, 1, 0, 3), (3, 4.6, 0, 3), (1, 3, 0, 0.9), (1, 3, 2.3, 3))
        yield from ((x + a, x + b, outer, outer + 0.3, z + c, z + d) for a, b, c, d in pieces)


def building() -> Iterator[Box]:
    yield from (*shell(0.0), *shell(STOREY))
    yield from ((-0.3, 14, -0.3, 10.5, z - 0.2, z) for z in (0.0, 2 * STOREY))
    around_stair = ((0, 13.7, 0, 4.1), (0, 13.7, 5.0, 10.2), (0, 4.2, 4.1, 5), (7.4, 13.7, 4.1, 5))
    yield from ((x0, x1, y0, y1, CEILING, STOREY) for x0, x1, y0, y1 in around_stair)
    yield from ((3.5 + 0.26 * i, 3.76 + 0.26 * i, 4.1, 5, 0, 0.2 * (i + 1)) for i in range(15))


def lattice(name: str, triangles: int, surface: Any) -> Any:
    """A grid of quads laid over surface(u, v), for u and v from 0 to 1."""
    side = max(3, round((triangles / 2) ** 0.5)) + 1
    u, v = np.meshgrid(*[np.linspace(0, 1, side)] * 2)
    index = np.arange(side * side).reshape(side, side)
    faces = np.stack([index[:-1, :-1], index[:-1, 1:], index[1:, 1:], index[1:, :-1]], axis=-1)
    return mesh(name, np.stack(surface(u, v), axis=-1).reshape(-1, 3), faces.reshape(-1, 4))


def cushion(name: str, triangles: int, width: float, depth: float, height: float) -> Any:
    def surface(u: Any, v: Any) -> Any:
        turn, tilt = 2 * np.pi * u, np.pi * v
        ball = np.sin(tilt) * np.cos(turn), np.sin(tilt) * np.sin(turn), np.cos(tilt)
        x, y, z = (np.sign(axis) * np.abs(axis) ** 0.3 / 2 for axis in ball)
        return x * width, y * depth, (z + 0.5) * height

    return lattice(name, triangles, surface)


def curtain(triangles: int) -> Any:
    return lattice("Curtain", triangles, lambda u, v: (u, 0.05 * np.sin(50 * u + v), 2.7 * v))


def plant(triangles: int) -> Any:
    random = np.random.default_rng(0)
    centres = random.uniform((-0.3, -0.3, 0.3), (0.3, 0.3, 1.9), (triangles, 1, 3))
    points = (centres + random.normal(0, 0.012, (triangles, 3, 3))).reshape(-1, 3)
    return mesh("Plant", points, np.arange(len(points)).reshape(-1, 3))


def make(path: str, triangles: str) -> dict[str, float]:
    """Half of the triangles are beds, sofas and curtains; the rest are instanced."""
    bpy.ops.wm.read_homefile(use_empty=True)
    context: Any = bpy.context
    add = context.scene.collection.objects.link
    for x0, x1, y0, y1, z0, z1 in building():
        corners = [(x, y, z) for x in (x0, x1) for y in (y0, y1) for z in (z0, z1)]
        add(mesh("Cube", corners, QUADS))
    each = int(triangles) // (2 * len(ROOMS) * 6)
    kits = [bpy.data.collections.new(name) for name in ("Plant", "Chair")]
    kits[0].objects.link(plant(each))
    kits[1].objects.link(cushion("Chair", each, 0.6, 0.6, 0.8))
    for z in (0.0, STOREY):
        for x, y in ROOMS:
            things = [cushion("Bed", each, 2, 1.6, 0.55), cushion("Sofa", each, 0.6, 1.2, 2.1)]
            things.append(curtain(each))
            for kit in (kits[0], kits[1], kits[1]):
                things.append(bpy.data.objects.new(kit.name, None))
                things[-1].instance_type, things[-1].instance_collection = "COLLECTION", kit
            spots = (1.1, 1.4), (0.35, 3.2), (0.3, 0.12), (4, 0.5), (3, 0.6), (4.1, 1.6)
            for thing, (across, deep) in zip(things, spots, strict=True):
                thing.location = x + across, y + (deep if y == 0 else 4 - deep), z
                add(thing)
    bpy.ops.wm.save_as_mainfile(filepath=path)
    shown = context.evaluated_depsgraph_get().object_instances
    counts = [(len(i.object.data.loop_triangles), i.is_instance) for i in shown if i.object.data]
    return {"triangles": sum(n for n, _ in counts), "instanced": sum(n * on for n, on in counts)}


def plan(path: str) -> dict[str, float]:
    bpy.ops.wm.open_mainfile(filepath=path)
    started = time.perf_counter()
    result = panoplace.plan(None, preset="walkthrough")
    return {
        "total": time.perf_counter() - started,
        "read": result.timings["read"],
        "levels": len(result.levels),
        "stairs": len(result.stairs),
        "cameras": len(result.cameras),
    }


if __name__ == "__main__":
    step: Any = {"make": make, "plan": plan}[sys.argv[1]]
    print(json.dumps(step(*sys.argv[2:])), flush=True)
    os._exit(0)  # the bpy wheel can hang at exit
