"""Planning in scenes that are shared, linked, renamed or oddly selected."""

import bpy
import pytest
from scene_kit import box, cameras, ops, outline, select

pytestmark = pytest.mark.usefixtures("scene")


@pytest.mark.parametrize("stair_x", [0.8, 15.2])
def test_the_planned_route_takes_a_hand_made_link_as_the_stairs(scene, stair_x):
    select(outline(box(0, 0, 16, 3)), outline(box(0, 0, 16, 3), z=3))
    ops.build_room()
    ends = []
    for z in (0, 3):
        scene.cursor.location = (stair_x, 1.5, z)
        ops.add_camera()
        ends.append(bpy.context.view_layer.objects.active)
    select(*ends)
    ops.link_cameras()
    scene.panoplace.use_max_range, scene.panoplace.max_range = True, 4
    ops.plan_cameras()
    route = cameras()
    assert len(route) > 4
    assert route.index(ends[1]) - route.index(ends[0]) == 1
