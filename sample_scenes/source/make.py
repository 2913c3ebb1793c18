"""Write the sample scenes. Run with the oldest supported Blender, so that all can open them."""

from __future__ import annotations

import json
import os
import shutil
from dataclasses import replace
from pathlib import Path
from typing import Any

import bpy  # isort: skip (the wheel provides bmesh once bpy is loaded)
import bmesh
import numpy as np
import shapely

from panoplace.blender import headless
from panoplace.blender.building.build import build_rooms
from panoplace.blender.building.ceilings import fit_ceiling
from panoplace.blender.operators.sample import SAMPLE
from panoplace.blender.scene import materials
from panoplace.blender.scene.marks import PART
from panoplace.blender.scene.mesh_builder import fill
from panoplace.blender.scene.outline import create_outline
from panoplace.blender.scene.stairs import stair_object
from panoplace.blender.scene.zones import add_zone_objects
from panoplace.blender.state.owned import select_only
from panoplace.core.geometry.face_kinds import Part
from panoplace.core.geometry.footprint import clean_footprint
from panoplace.core.geometry.room_shape import lift
from panoplace.core.rooms.finding import with_rooms
from panoplace.formats.files import write_atomic

from . import finishes, furnishing, layouts
from .layouts import STAIRWELL, UPSTAIRS, Storey
from .pieces import Piece

FOLDER = Path(__file__).parents[1]


def new_collection(name: str) -> Any:
    collection = bpy.data.collections.new(name)
    scene: Any = bpy.context.scene
    scene.collection.children.link(collection)
    return collection


def build(storeys: list[Storey]) -> tuple[list[Any], Any]:
    """A new scene with outlines, rooms, hangings and light. Gives the rooms and the decor."""
    headless.new_scene()
    context: Any = bpy.context
    scene = context.scene
    scene.panoplace.wall_height = storeys[0].wall_height
    outlines = [create_outline(context, storey.level) for storey in storeys]
    rooms = build_rooms(scene, context.evaluated_depsgraph_get(), outlines)
    decor, stage = new_collection("Decor"), new_collection("Light and View")
    for storey, room in zip(storeys, rooms, strict=True):
        room.data.materials[Part.FLOOR] = finishes.finish(storey.floor)
        furnishing.arrange(furnishing.hangings(storey), decor, storey.level.elevation)
    finishes.light_ceiling(materials.ceiling(), strength=1.2)
    finishes.add_daylight(scene, stage)
    top = storeys[-1].level.elevation + storeys[-1].wall_height
    finishes.add_overview(scene, stage, storeys[0].level.footprint.bounds, top)
    finishes.set_up_rendering(scene)
    select_only(context, rooms)
    return rooms, decor


def save(path: Path) -> None:
    """Without the home folder, which Blender keeps in the file browser of a workspace."""
    screens: Any = bpy.data.screens
    for area in (area for screen in screens for area in screen.areas):
        if area.type == "FILE_BROWSER" and area.spaces.active.params:
            area.spaces.active.params.directory = b"//"
    headless.save_blend(path)


def write_plain(name: str, storey: Storey) -> None:
    build([storey])
    save(FOLDER / f"{name}.blend")
    features = [
        {
            "type": "Feature",
            "properties": {"name": room.name, "level": storey.level.name, "units": "m"},
            "geometry": shapely.geometry.mapping(room.footprint),
        }
        for room in with_rooms(storey.level).rooms
    ]
    collection = {"type": "FeatureCollection", "features": features}
    write_atomic(FOLDER / f"{name}.geojson", json.dumps(collection) + "\n")


def open_stairwell(scene: Any, lower: Any, upper: Any, ground: Storey, above: Storey) -> None:
    """Cut the opening out of the ceiling below and the floor above, and keep cameras off it."""
    opened = clean_footprint(ground.level.footprint.difference(STAIRWELL))
    fit_ceiling(scene, lower, opened, ground.wall_height)
    mesh: Any = bmesh.new()
    mesh.from_mesh(upper.data)
    parts = mesh.faces.layers.int[PART]
    floor = [face for face in mesh.faces if face[parts] == Part.FLOOR]
    bmesh.ops.delete(mesh, geom=floor, context="FACES")
    triangles = lift(fill(above.level.footprint.difference(STAIRWELL)), UPSTAIRS)
    for corners in triangles - upper.location:
        face = mesh.faces.new([mesh.verts.new(corner) for corner in corners])
        face[parts] = face.material_index = Part.FLOOR
    bmesh.ops.remove_doubles(mesh, verts=mesh.verts, dist=1e-4)
    mesh.to_mesh(upper.data)
    add_zone_objects(scene, [replace(above.level, keep_out=shapely.MultiPolygon([STAIRWELL]))])


def slab(ground: Storey) -> Piece:
    """The floor's thickness between the storeys, round the outside and round the stairwell."""
    piece = Piece("Slab Edges")
    outside = ground.level.footprint.envelope.buffer(0.1, join_style="mitre")
    for area in (outside, STAIRWELL.buffer(0.05, join_style="mitre")):
        left, bottom, right, top = area.bounds
        height = UPSTAIRS - ground.wall_height - 0.002
        for y in (bottom, top):
            piece.box("white", (right - left + 0.1, 0.1, height), (left + right) / 2, y)
        for x in (left, right):
            piece.box("white", (0.1, top - bottom - 0.1, height), x, (bottom + top) / 2)
    return piece


def join_storeys(scene: Any) -> None:
    """The tour begins at the front door, and a marked stair takes it up."""
    stair_object(scene, np.array([(5.4, 2.0, 0.0), (5.4, 7.4, UPSTAIRS)]))
    scene.panoplace.use_route_start, scene.panoplace.route_start = True, (6.45, 0.0, 1.5)


def build_house() -> None:
    storeys = layouts.house()
    ground = storeys[0]
    rooms, decor = build(storeys)
    scene: Any = bpy.context.scene
    open_stairwell(scene, rooms[0], rooms[1], ground, storeys[1])
    slab(ground).place(decor, (0, 0, ground.wall_height + 0.001), 0)
    furniture = scene.panoplace.furniture = new_collection("Furniture")
    furnishing.arrange(furnishing.ground_furniture(), furniture, 0.0)
    furnishing.arrange(furnishing.upstairs_furniture(), furniture, UPSTAIRS)
    furnishing.arrange(furnishing.ground_decor(), decor, 0.0)
    furnishing.arrange(furnishing.upstairs_decor(), decor, UPSTAIRS)
    join_storeys(scene)


def main() -> None:
    write_plain("flat", layouts.flat())
    shutil.copy(FOLDER / "flat.blend", SAMPLE)
    write_plain("office", layouts.office())
    write_plain("gallery", layouts.gallery())
    build_house()
    save(FOLDER / "house.blend")


if __name__ == "__main__":
    main()
    os._exit(0)  # Blender 4.2 may hang at exit with classes still registered
