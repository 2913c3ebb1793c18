"""Small scenes for the Blender tests."""

import bmesh
import bpy
import pytest
import shapely

from panoplace.blender.scene.cameras import camera_objects
from panoplace.blender.scene.scene_job import read_premises
from panoplace.blender.scene.subjects import planned_objects
from panoplace.blender.state.owned import select_only, with_role

ELL = [(0, 0), (9, 0), (9, 3), (3, 3), (3, 8), (0, 8)]
ops = bpy.ops.panoplace


def box(left, bottom, right, top):
    return [(left, bottom), (right, bottom), (right, top), (left, top)]


def select(*objects):
    select_only(bpy.context, objects)


def add(name, data=None, location=(0, 0, 0)):
    obj = bpy.data.objects.new(name, data)
    obj.location = location
    bpy.context.scene.collection.objects.link(obj)
    select(obj)
    return obj


def outline(*loops, z=0.0, closed=True, faces=False, name="Outline"):
    points, edges, rings = [], [], []
    for loop in loops:
        ring = list(range(len(points), len(points) + len(loop)))
        points += [(*point, 0)[:3] for point in loop]
        edges += list(zip(ring, ring[1:] + ring[:closed], strict=False))
        rings.append(ring)
    mesh = bpy.data.meshes.new(name)
    mesh.from_pydata(points, [] if faces else edges, rings if faces else [])
    mesh.update()
    return add(name, mesh, (0, 0, z))


def room(*loops, **options):
    outline(*loops, **options)
    ops.build_room()
    return bpy.context.view_layer.objects.active


def block(left, bottom, right, top, height, z=0.0):
    bpy.ops.mesh.primitive_cube_add(size=1)
    obj = bpy.context.object
    obj.location = (left + right) / 2, (bottom + top) / 2, z + height / 2
    obj.scale = right - left, top - bottom, height
    return obj


def furnish(*objects):
    collection = bpy.data.collections.new("Furniture")
    bpy.context.scene.collection.children.link(collection)
    for obj in objects:
        collection.objects.link(obj)
    bpy.context.scene.panoplace.furniture = collection


def premises():
    scene = bpy.context.scene
    return read_premises(scene, bpy.context.evaluated_depsgraph_get(), planned_objects(scene))


def footprint():
    (level,) = premises().levels
    return level.footprint


def assert_floor(expected, within=1e-4):
    found = footprint()
    expected = expected if isinstance(expected, shapely.Geometry) else shapely.Polygon(expected)
    assert found.symmetric_difference(expected).area < within * expected.length
    assert found.length == pytest.approx(expected.length, abs=100 * within)


def cameras():
    return camera_objects(bpy.context.scene)


def rooms():
    return with_role(bpy.context.scene, "room")


def session():
    from panoplace.blender.planning.session import current_session

    return current_session(bpy.context)


def edit_faces(obj, wanted):
    """Enter Edit Mode with the faces selected whose world centre passes the test."""
    select(obj)
    bpy.ops.object.mode_set(mode="EDIT")
    bpy.ops.mesh.select_mode(type="FACE")
    bpy.ops.mesh.select_all(action="DESELECT")
    for face in bmesh.from_edit_mesh(obj.data).faces:
        if wanted(obj.matrix_world @ face.calc_center_median()):
            face.select_set(True)
    bmesh.update_edit_mesh(obj.data)


def wall_at(x, y):
    return lambda centre: abs(centre.x - x) + abs(centre.y - y) < 0.01 and 1 < centre.z < 2


def mark(obj, wanted, kind):
    edit_faces(obj, wanted)
    ops.mark_walls(mark=kind)
    bpy.ops.object.mode_set(mode="OBJECT")


def described(obj):
    """Everything about an object that a user would miss."""
    points = [v.co[:] for v in obj.data.vertices] if obj.type == "MESH" else None
    homes = [collection.name for collection in obj.users_collection]
    matrix = [row[:] for row in obj.matrix_basis]
    return repr((obj.name, matrix, points, homes, obj.keys(), obj.hide_get(), obj.parent))


def inventory():
    data = bpy.data
    names = [
        [item.name for item in kind] for kind in (data.meshes, data.collections, data.materials)
    ]
    state = bpy.context.scene.panoplace
    return [
        *map(described, data.objects),
        names,
        state.record.stamp,
        state.format,
        len(state.cameras),
    ]


def refusal(operator, **options):
    """The operator's message, after checking that it left the scene alone."""
    before = inventory()
    with pytest.raises(RuntimeError) as caught:
        operator(**options)
    assert inventory() == before
    assert "Traceback" not in str(caught.value)
    return str(caught.value)
