"""Build Room on a room that exists, and what a deleted room leaves behind."""

import math
from pathlib import Path

import bpy
import numpy as np
import pytest
import shapely
from scene_kit import (
    ELL,
    add,
    assert_floor,
    box,
    described,
    edit_faces,
    footprint,
    mark,
    ops,
    outline,
    premises,
    room,
    rooms,
    select,
    wall_at,
)

from panoplace.blender import headless
from panoplace.blender.building.blueprint import BLUEPRINT
from panoplace.blender.scene.meshes import world_triangles

pytestmark = pytest.mark.usefixtures("scene")


def world(obj):
    return world_triangles([obj], bpy.context.evaluated_depsgraph_get())


def faces(obj):
    bpy.context.view_layer.update()
    return [(obj.matrix_world @ face.center, face) for face in obj.data.polygons]


def paint(obj, name, wanted):
    obj.data.materials.append(bpy.data.materials.new(name))
    for centre, face in faces(obj):
        if wanted(centre):
            face.material_index = len(obj.data.materials) - 1


def painted(obj, name):
    names = [material.name for material in obj.data.materials]
    return [face for face in obj.data.polygons if names[face.material_index] == name]


def box_uvs(obj):
    """What a cube projection gives each corner."""
    bpy.context.view_layer.update()
    uvs = []
    for face in obj.data.polygons:
        for index in face.vertices:
            x, y, z = obj.matrix_world @ obj.data.vertices[index].co
            uvs.append((x, y) if abs(face.normal.z) > 0.5 else (x if face.normal.y else y, z))
    return np.array(uvs)


def widen(scene, to):
    for vertex in scene.objects["Outline"].data.vertices:
        if vertex.co.x > 5:
            vertex.co.x = to
    scene.objects["Outline"].data.update()


def test_a_dressed_room_keeps_its_look_name_and_place(scene):
    obj = room(box(0, 0, 6, 4))
    (ceiling,) = obj.children
    paint(obj, "Oak", lambda centre: centre.z == 0)
    paint(obj, "Accent", wall_at(6, 2))
    paint(ceiling, "Plaster", lambda centre: True)
    obj.data.uv_layers.new().data.foreach_set("uv", box_uvs(obj).ravel())
    obj.vertex_groups.new(name="All").add(list(range(len(obj.data.vertices))), 1.0, "REPLACE")
    obj.modifiers.new("Normals", "WEIGHTED_NORMAL")
    obj.name, obj["client"] = "Salon", "Ada"
    home = bpy.data.collections.new("Architecture")
    scene.collection.children.link(home)
    obj.users_collection[0].objects.unlink(obj)
    home.objects.link(obj)
    lamp = add("Lamp")
    lamp.parent = obj
    widen(scene, 9)
    scene.panoplace.wall_height = 3.5
    select(obj)
    ops.build_room()
    assert rooms() == [obj] and set(obj.children) == {ceiling, lamp}
    assert (obj.name, obj["client"], obj.users_collection) == ("Salon", "Ada", (home,))
    assert [modifier.name for modifier in obj.modifiers] == ["Normals"]
    assert_floor(box(0, 0, 9, 4))
    assert sum(face.area for face in painted(obj, "Oak")) == pytest.approx(36)
    assert [face.area for face in painted(obj, "Accent")] == pytest.approx([4 * 3.5])
    assert sum(face.area for face in painted(ceiling, "Plaster")) == pytest.approx(36)
    assert world(ceiling)[..., 2] == pytest.approx(3.5)
    uvs = np.array([corner.uv for corner in obj.data.uv_layers[0].data])
    assert uvs == pytest.approx(box_uvs(obj), abs=1e-3)
    assert [v.groups[0].weight for v in obj.data.vertices] == pytest.approx([1] * 16, abs=1e-3)


@pytest.mark.parametrize("recorded", [True, False], ids=["new", "of 1.0.0"])
@pytest.mark.parametrize("how", ["room moved", "both moved", "applied", "mirrored"])
def test_moving_a_room_is_no_edit_and_it_stays_where_it_is(scene, how, recorded):
    obj = room(ELL)
    if not recorded:
        del obj.data[BLUEPRINT]
    if how == "both moved":
        scene.objects["Outline"].location.x += 20
    if how == "applied":
        bpy.ops.object.transform_apply()
    else:
        obj.location.x += 20
    if how == "mirrored":
        obj.scale.x, obj.rotation_euler.z = -1, math.radians(30)
    before = footprint()
    scene.panoplace.wall_height = 3.1
    select(obj)
    ops.build_room()
    assert_floor(before)
    assert premises().settings.wall_height == pytest.approx(3.1)
    assert world(obj.children[0])[..., 2] == pytest.approx(3.1)


def niche(obj):
    edit_faces(obj, wall_at(9, 1.5))
    bpy.ops.mesh.extrude_region_move(TRANSFORM_OT_translate={"value": (2, 0, 0)})


def opening(obj):
    edit_faces(obj, wall_at(9, 1.5))
    bpy.ops.mesh.delete(type="ONLY_FACE")


def wainscot(obj):
    edit_faces(obj, lambda centre: True)
    bpy.ops.mesh.bisect(plane_co=(0, 0, 1), plane_no=(0, 0, 1))
    bpy.ops.object.mode_set(mode="OBJECT")
    paint(obj, "Panelling", lambda centre: 0 < centre.z < 1)


@pytest.mark.parametrize("edit", [niche, opening, wainscot, lambda obj: obj.shape_key_add()])
def test_a_script_keeps_an_edited_room_until_told_to_discard(scene, edit):
    obj = room(ELL)
    edit(obj)
    bpy.ops.object.mode_set(mode="OBJECT")
    before = described(obj)
    scene.panoplace.wall_height = 3.2
    assert ops.build_room() == {"FINISHED"}
    assert described(obj) == before
    ops.build_room(discard_edits=True)
    assert rooms() == [obj] and premises().settings.wall_height == pytest.approx(3.2)
    assert_floor(ELL)


def test_an_opened_ceiling_rises_with_the_walls_and_holds_up_a_new_footprint(scene):
    obj = room(box(0, 0, 6, 4))
    (ceiling,) = obj.children
    ceiling.data.vertices[0].co.x += 1
    opened = world(ceiling)[..., :2]
    scene.panoplace.wall_height = 3.0
    ops.build_room()
    assert world(ceiling)[..., 2] == pytest.approx(3.0)
    assert world(ceiling)[..., :2] == pytest.approx(opened)
    widen(scene, 8)
    ops.build_room()
    assert_floor(box(0, 0, 6, 4))


def test_a_cut_for_a_mark_is_no_edit_and_a_linked_duplicate_keeps_its_shape(scene):
    obj = room(box(0, 0, 6, 4))
    edit_faces(obj, lambda centre: True)
    bpy.ops.mesh.bisect(plane_co=(2, 0, 0), plane_no=(1, 0, 0))
    bpy.ops.object.mode_set(mode="OBJECT")
    mark(obj, wall_at(1, 0), "GLASS")
    twin = add("Twin", obj.data)
    before = described(twin)
    widen(scene, 7)
    select(obj)
    ops.build_room()
    assert_floor(box(0, 0, 7, 4))
    assert premises().levels[0].glass.equals(shapely.LineString([(0, 0), (2, 0)]))
    assert [face.area for face in painted(obj, "PanoPlace Glass")] == pytest.approx([2 * 2.7])
    assert described(twin) == before


def test_rooms_built_apart_stay_apart_and_join_when_they_touch(scene):
    first, _ = room(box(0, 0, 6, 4)), room(box(7, 0, 9, 4), name="Annex")
    for expected in (2, 1):
        select(scene.objects["Outline"], scene.objects["Annex"])
        ops.build_room()
        assert len(rooms()) == expected and first in rooms()
        widen(scene, 7)
    assert_floor(box(0, 0, 9, 4))


def test_the_sample_house_comes_through_build_room_whole():
    headless.open_blend(Path(__file__).parents[3] / "sample_scenes/house.blend")
    objects = bpy.context.scene.objects

    def look():
        meshes = [obj for obj in objects if obj.type == "MESH"]
        return [(described(obj), [m.name for m in obj.data.materials]) for obj in meshes]

    before = look()
    select(*(obj for obj in objects if obj.get("panoplace_role") == "outline"))
    ops.build_room()
    assert look() == before


@pytest.mark.parametrize("dressed", [False, True])
def test_the_floor_keeps_clear_of_a_plane_and_the_elevation_is_the_planes(scene, dressed):
    plane = outline(box(0, 0, 4, 4), z=1, faces=True)
    if dressed:
        plane.data.materials.append(bpy.data.materials.new("Oak"))
    before = described(plane), plane.hide_render
    for _ in range(2):
        ops.build_room()
        depsgraph = bpy.context.evaluated_depsgraph_get()
        _, upper, _, _, on_top, _ = scene.ray_cast(depsgraph, (1, 2, 2), (0, 0, -1))
        assert on_top == (plane if dressed else rooms()[0])
        assert scene.ray_cast(depsgraph, (1, 2, upper.z - 0.002), (0, 0, -1))[0]
        assert (premises().levels[0].elevation, premises().settings.wall_height) == (1, 2.7)
    assert (described(plane), plane.hide_render) == before


@pytest.mark.parametrize("edited", [False, True])
@pytest.mark.parametrize("left_out", [False, True])
def test_a_deleted_rooms_ceiling_stops_rendering_and_then_goes(scene, edited, left_out):
    obj = room(ELL)
    (ceiling,) = obj.children
    name = ceiling.name
    ceiling.data.vertices[0].co.x += edited
    ops.include_room(name=obj.name, include=not left_out)
    bpy.context.view_layer.update()
    bpy.ops.object.delete()
    bpy.context.view_layer.update()
    assert ceiling.hide_render
    room(box(20, 0, 24, 4), name="Other")
    assert (name in scene.objects) == edited
