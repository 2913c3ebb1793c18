import bpy
import numpy as np
import pytest

from panoplace.blender.scene.meshes import world_triangles


def triangles(*objects):
    return world_triangles(objects, bpy.context.evaluated_depsgraph_get())


def volume(found):
    return np.linalg.det(found).sum() / 6


def cube(**options):
    bpy.ops.mesh.primitive_cube_add(size=1, **options)
    return bpy.context.object


def test_modifiers_mirroring_and_unit_scale_give_the_real_solid(scene):
    scene.unit_settings.scale_length = 0.5
    obj = cube(location=(4, 0, 0))
    obj.scale = (-2, 2, 2)
    obj.modifiers.new("Array", "ARRAY").count = 3
    found = triangles(obj)
    assert volume(found) == pytest.approx(3)
    assert (found[..., 0].min(), found[..., 0].max()) == pytest.approx((-0.5, 2.5))


def test_a_collection_instance_counts_each_member_once(scene):
    kit = bpy.data.collections.new("Kit")
    bpy.ops.curve.primitive_bezier_circle_add()
    ring = bpy.context.object
    ring.data.bevel_depth = 0.1
    alone = len(triangles(ring))
    assert alone == 48 * 12 * 2
    for obj in (cube(), ring):
        kit.objects.link(obj)
        scene.collection.objects.unlink(obj)
    bpy.ops.object.collection_instance_add(collection="Kit", location=(10, 0, 0))
    found = triangles(bpy.context.object)
    assert len(found) == 12 + alone
    assert found[..., 0].mean() == pytest.approx(10, abs=0.01)


def test_hidden_objects_count_and_shapeless_ones_do_not(scene):
    obj = cube()
    obj.hide_set(True)
    bpy.ops.object.light_add()
    assert triangles(obj, bpy.context.object).shape == (12, 3, 3)
    assert triangles().shape == (0, 3, 3)
