"""Make Blender Cameras."""

import bpy
import pytest
from mathutils import Vector
from shapely import MultiPolygon, box

from panoplace.blender import headless
from panoplace.blender.scene.cameras import camera_objects
from panoplace.blender.state.owned import with_role
from panoplace.core.model import Camera, Job, Level
from panoplace.core.planning.check import check
from panoplace.core.settings import make_settings


def test_cameras_stand_at_the_empties_and_follow_the_plan(scene):
    level = Level("Ground", 0.0, MultiPolygon([box(0, 0, 6, 4)]))
    given = [Camera("Hall", 0, (1.5, 1.0, 1.5)), Camera("Desk", 0, (4.0, 3.0, 1.2))]
    headless.apply_plan(check(Job((level,), make_settings()), given))
    assert bpy.ops.panoplace.add_render_cameras() == {"FINISHED"}
    hall, desk = (bpy.data.objects[f"{name} Camera"] for name in ("Hall", "Desk"))
    assert desk.location[:] == pytest.approx((4, 3, 1.2))
    assert (hall.data.type, hall.data.panorama_type) == ("PANO", "EQUIRECTANGULAR")
    forward, up = (hall.rotation_euler.to_matrix() @ Vector(v) for v in ((0, 0, -1), (0, 1, 0)))
    assert [*forward, *up] == pytest.approx([0, 1, 0, 0, 0, 1], abs=1e-6)
    assert len(camera_objects(scene)) == 2  # they do not count as further positions

    scene.camera, hall.data.clip_end = hall, 7
    bpy.data.objects["Hall"].location.x = 2.5
    bpy.data.objects.remove(bpy.data.objects["Desk"])
    bpy.context.view_layer.update()
    bpy.ops.panoplace.add_render_cameras()
    assert with_role(scene, "render_camera") == [scene.camera]
    assert (scene.camera.location.x, scene.camera.data.clip_end) == (2.5, 7)
