"""The benchmark's measurements. Each runs in a process of its own and prints one JSON object."""

from __future__ import annotations

import json
import math
import os
import sys
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from shapely.affinity import rotate, translate

from panoplace import api
from panoplace.core import parallel
from panoplace.core.model import Job, Level, Plan
from panoplace.core.planning import planner
from panoplace.core.settings import make_settings
from panoplace.core.solver.control import Clock
from panoplace.core.solver.problem import Problem, with_locked
from panoplace.core.solver.rules.link_nodes import link_nodes, node_spacing
from panoplace.core.visibility.candidates import plain_grid
from panoplace.core.visibility.reach import find_candidates
from panoplace.core.visibility.site import Site
from panoplace.formats.sources import geojson  # noqa: F401 (imports are timed on neither side)
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import read_source

Figures = dict[str, Any]


def level_in(path: str) -> Level:
    return read_source(Path(path), ImportOptions()).levels[0]


def figures_of(plan: Plan) -> Figures:
    counts = {
        "cameras": len(plan.cameras),
        "bound": plan.lower_bound,
        "anywhere": plan.lower_bound_anywhere,
    }
    return {**counts, "seen": plan.coverage.seen, "missed": plan.coverage.missed, **plan.timings}


def size(path: str) -> Figures:
    return {"wall": level_in(path).footprint.length}


def planned(path: str, output: str | None = None, **settings: Any) -> Figures:
    plan = api.plan(path, **settings)
    if output:
        api.write_plan(plan, output)
    return figures_of(plan)


def proved(path: str, turn: float, preset: str) -> Figures:
    floor = rotate(level_in(path).footprint, turn)
    return figures_of(api.plan(floor, preset=preset, linked=False, prove=True))


def walked(path: str, output: str) -> Figures:
    plan = api.plan(path, preset="walkthrough")
    api.write_plan(plan, output)
    rooms = {
        (number, index)
        for number, level in enumerate(plan.levels)
        for index, room in enumerate(level.rooms)
        if room.visit
    }
    return {
        **figures_of(plan),
        "cramped": len(plan.cramped),
        "rooms": len(rooms),
        "unvisited": len(rooms - {(camera.level, camera.room) for camera in plan.cameras}),
        "seen %": 100 * plan.coverage.seen / plan.coverage.wall_length,
    }


def checked(path: str, cameras: str) -> Figures:
    return figures_of(api.check(path, cameras))


def sweep(path: str) -> Figures:
    """Microseconds a viewpoint with no range, on one thread each."""
    import pyvispoly

    site = Site([level_in(path)], make_settings(preset="unconstrained"))
    eyes = plain_grid(site, math.sqrt(site.floor.area / 20_000))
    parallel.MOST_THREADS = 1
    floor = shapely.orient_polygons(max(site.floor.geoms, key=lambda part: part.area))
    outer, *holes = (
        pyvispoly.Polygon([pyvispoly.Point(x, y) for x, y in ring.coords[:-1]])
        for ring in (floor.exterior, *floor.interiors)
    )
    cgal = pyvispoly.VisibilityPolygonCalculator(pyvispoly.PolygonWithHoles(outer, holes))
    some = eyes[shapely.contains_xy(floor, *eyes.T)][::50].tolist()
    ours, theirs = [], []
    for _ in range(3):
        began = time.perf_counter()
        site.spans(eyes)
        between = time.perf_counter()
        for x, y in some:
            cgal.compute_visibility_polygon(pyvispoly.Point(x, y))
        ours.append((between - began) / len(eyes))
        theirs.append((time.perf_counter() - between) / len(some))
    return {"walls": len(site.walls.length), "ours": min(ours) * 1e6, "theirs": min(theirs) * 1e6}


def copies(path: str, count: int) -> Figures:
    """Up to the first plan, on copies in a row that a corridor joins."""
    floor: Any = level_in(path).footprint
    x0, y0, x1, _ = floor.bounds
    corners = shapely.get_coordinates(floor.buffer(-0.8))
    door_x, door_y = corners[corners[:, 1].argmin()]
    one, pitch = floor | shapely.box(door_x - 0.7, y0 - 2, door_x + 0.7, door_y), x1 - x0 + 2
    corridor = shapely.box(x0, y0 - 3, x0 + count * pitch, y0 - 1)
    if count > 1:
        floor = shapely.union_all([corridor, *(translate(one, i * pitch) for i in range(count))])
    return figures_of(api.plan(floor, preset="documentation", time_limit=0.1))


def connected(path: str) -> Figures:
    """Cover, then connect: the unlinked plan, joined by shortest chains of further cameras."""
    plan = api.plan(path, preset="tour", linked=False)
    site, count = Site(plan.levels, plan.settings), len(plan.cameras)
    candidates = with_locked(site, plan.cameras, find_candidates(site))
    problem = Problem(candidates, candidates.spans.seen(), np.empty((0, 2), dtype=np.int64), count)
    _, network = link_nodes(
        site, problem, np.arange(count), node_spacing(site, problem, 6000), Clock()
    )
    return {"unlinked": count, "connected": count + len(network.connectors(np.arange(count)))}


def drag(path: str, cameras: int, mode: str) -> Figures:
    """Milliseconds from moving an empty to having the overlay's arrays, links included."""
    import bpy

    import panoplace
    from panoplace.blender import headless
    from panoplace.blender.overlay import layers
    from panoplace.blender.scene.cameras import camera_objects

    plan = api.plan(path, preset="documentation", time_limit=0.1)
    picked = np.linspace(0, len(plan.cameras) - 1, cameras).astype(int)
    plan = api.check(path, [plan.cameras[i].position for i in picked], preset="tour")
    panoplace.register()
    headless.new_scene()
    headless.apply_plan(plan)
    scene: Any = bpy.context.scene
    scene.panoplace.overlay_mode = mode
    objects, times = camera_objects(scene), []
    for empty in objects[:: max(1, len(objects) // 10)]:
        empty.select_set(True)
        layers.current_layers(bpy.context)
        for _ in range(20):
            began = time.perf_counter()
            empty.location.x += 0.01
            layers.current_layers(bpy.context)
            times.append((time.perf_counter() - began) * 1000)
        empty.select_set(False)
    return {"cameras": len(objects), "median": np.median(times), "worst": np.percentile(times, 99)}


def furnished(path: str, triangles: int) -> Figures:
    """From reading the scene's triangles to the plan, with rounded pieces along the walls."""
    import bpy

    from panoplace.blender.planning.rays import bvh_caster
    from panoplace.blender.scene.meshes import world_triangles

    level, pieces = level_in(path), 40
    along = level.footprint.buffer(-0.5).boundary
    for i in range(pieces):
        spot, height = along.interpolate(i / pieces, normalized=True), (0.5, 0.8, 0.9, 2.0)[i % 4]
        side = math.ceil(math.sqrt(triangles / pieces / 2))
        bpy.ops.mesh.primitive_uv_sphere_add(segments=side, ring_count=side + 1)
        piece: Any = bpy.context.object
        piece.name, piece.location = "Piece", (spot.x, spot.y, height / 2)
        piece.scale = (0.4, 0.3, height / 2)
    began = time.perf_counter()
    objects = [obj for obj in bpy.data.objects if obj.name.startswith("Piece")]
    furniture = world_triangles(objects, bpy.context.evaluated_depsgraph_get())
    job = replace(Job((level,), make_settings()), furniture=furniture)
    plan = planner.plan(job, ray_caster=bvh_caster, spent=time.perf_counter() - began)
    assert plan.sampled_3d is not None
    return {**figures_of(plan), "triangles": len(furniture), "added": plan.sampled_3d.cameras_added}


if __name__ == "__main__":
    print(json.dumps(globals()[sys.argv[1]](**json.loads(sys.argv[2]))), flush=True)
    os._exit(0)  # a solver thread may still be winding down
