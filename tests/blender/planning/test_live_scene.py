import bpy
import numpy as np
import pytest
from scene_kit import ELL, add, box, cameras, mark, ops, room, rooms, select, session, wall_at

from panoplace.blender.overlay import palette
from panoplace.blender.overlay.figures import staleness, verdict
from panoplace.blender.overlay.layers import current_layers
from panoplace.blender.scene.meshes import world_triangles


def put(x, y):
    bpy.context.scene.cursor.location = (x, y, 0)
    ops.add_camera()
    return bpy.context.view_layer.objects.active


def seen():
    return session().stage.live.coverage.seen


def layer(name):
    found = [item for item in current_layers(bpy.context) if item.name == name]
    points = np.concatenate([np.empty((0, 3)), *(item.points for item in found)])
    return points, np.concatenate([np.empty((0, 4)), *(item.colours for item in found)])


def metres_in(colour):
    points, colours = layer("rims")
    own = np.isclose(colours[::2], colour).all(axis=1)
    return np.linalg.norm(points[::2] - points[1::2], axis=1)[own].sum()


@pytest.fixture
def corridor(scene):
    """20 by 6 m; with a range of 5 m a camera on the middle line sees 8 m of each side."""
    scene.panoplace.max_range = 5
    return room(box(0, 0, 20, 6))


def test_figures_follow_a_move_a_duplicate_a_rename_and_a_delete(corridor):
    camera = put(10, 3)
    assert seen() == pytest.approx(16)
    camera.location.x = 2
    assert seen() == pytest.approx(18)
    bpy.ops.object.duplicate()
    bpy.context.object.location.x = 12
    assert seen() == pytest.approx(34)
    camera.name = "Hall"
    assert next(iter(session().cameras)) == "Hall"
    select(camera)
    bpy.ops.object.delete()
    assert seen() == pytest.approx(16)
    guest = add("Guest", location=(18, 3, 1))
    assert seen() == pytest.approx(16)
    bpy.data.collections["PanoPlace Cameras"].objects.link(guest)
    assert seen() == pytest.approx(30)


def test_misplaced_cameras_are_marked_while_they_are_so(corridor):
    camera = put(10, 3)
    for y, expected in ((0.1, True), (3, False), (-1, True)):
        camera.location.y = y
        assert (camera.name in session().stage.live.misplaced) == expected


@pytest.mark.parametrize("change", ["camera", "room", "setting", "mark", "unit"])
def test_any_change_withdraws_optimal_and_taking_it_back_restores_it(scene, change):
    obj = room(box(0, 0, 4, 4))
    ops.plan_cameras()
    assert "proven fewest" in verdict(session())
    x = cameras()[0].location.x
    apply = {
        "camera": lambda on: setattr(cameras()[0].location, "x", x + 0.25 * on),
        "room": lambda on: setattr(obj.scale, "x", 1 + on),
        "setting": lambda on: setattr(scene.panoplace, "use_max_angle", on),
        "mark": lambda on: mark(obj, wall_at(4, 2), "IGNORED" if on else "NONE"),
        "unit": lambda on: setattr(scene.unit_settings, "scale_length", 1 + on),
    }[change]
    apply(True)
    assert verdict(session()) == "1 camera"
    assert staleness(session()).startswith("Out of date")
    apply(False)
    assert "proven fewest" in verdict(session())


def test_a_broken_room_or_setting_gives_a_message_and_no_figures(scene, corridor):
    put(10, 3)
    scene.panoplace.camera_height = 5
    assert "ceiling" in str(session().problem)
    assert current_layers(bpy.context) == []
    scene.panoplace.camera_height = 1.5
    assert (session().problem, seen()) == (None, pytest.approx(16))
    cameras()[0].location.x = float("nan")
    scene.panoplace.clearance = 0.4
    assert "not a number" in str(session().problem)
    assert not len(layer("fan")[0])
    select(*rooms())
    bpy.ops.object.delete()
    assert session().stage is None


def test_wall_colours_in_each_mode(scene, corridor):
    put(4, 3), put(10, 3)
    assert metres_in(palette.STATES["seen"]) == pytest.approx(34, abs=0.01)
    assert metres_in(palette.STATES["missed"]) == pytest.approx(18, abs=0.01)
    scene.panoplace.overlay_mode = "CAMERA"
    assert metres_in(palette.CAMERAS[0]) + metres_in(palette.CAMERAS[1]) == pytest.approx(
        34, abs=0.01
    )
    assert metres_in(palette.CAMERAS[0]) == pytest.approx(20, abs=2.01)
    scene.panoplace.overlay_mode = "SHARPNESS"
    shades = [metres_in(colour) for _, colour in palette.SHARPNESS]
    # 6720 / 2π · 3 / (9 + t²) is at least 300 px/m within 1.3 m of each camera's foot.
    assert sum(shades) == pytest.approx(34, abs=0.01)
    assert shades[3] == pytest.approx(4 * 2.6, abs=2)
    assert shades[0] == shades[4] == 0


def test_a_selected_camera_shows_its_walls_and_fan(corridor):
    put(10, 3)
    walls, _ = layer("selected walls")
    assert (walls[:, 0].min(), walls[:, 0].max()) == pytest.approx((6, 14))
    fan = layer("fan")[0].reshape(-1, 3, 3)
    area = np.linalg.norm(np.cross(fan[:, 1] - fan[:, 0], fan[:, 2] - fan[:, 0]), axis=1).sum() / 2
    assert 24 - 0.01 <= area <= 60
    select()
    assert not len(layer("fan")[0])


def test_links_and_route_follow_a_drag(scene):
    room(ELL)
    first, second = put(1.5, 1.5), put(6, 1.5)
    ops.number_cameras()
    assert sorted(layer("links")[0][:, 0]) == [1.5, 6]
    assert sorted(layer("route")[0][:, 0]) == [1.5, 6]
    second.location.x = 5
    assert sorted(layer("links")[0][:, 0]) == [1.5, 5]
    assert not len(layer("route")[0])
    first.location.y = 5.5
    assert not len(layer("links")[0])
    select(first, second)
    ops.link_cameras()
    assert len(layer("blocked links")[0]) == 2


def test_unseen_floor_is_drawn(scene, corridor):
    scene.panoplace.target = "walls+floor"
    put(4, 3)
    assert layer("unseen floor")[0][:, 0].min() == pytest.approx(8, abs=0.05)


def test_the_overlay_shows_one_storey_at_a_time(corridor):
    room(ELL, z=3)
    put(10, 3)
    for storey, heights in ((0, (0, 5.7)), (1, (0, 2.7)), (2, (3, 5.7))):
        ops.show_storey(storey=storey)
        z = layer("walls")[0][:, 2]
        assert (z.min(), z.max()) == pytest.approx(heights)


def test_baking_makes_one_coloured_mesh(scene, corridor):
    put(10, 3)
    ops.bake_coverage()
    ops.bake_coverage()
    (baked,) = (obj for obj in scene.objects if obj.get("panoplace_role") == "coverage")
    upright = [face for face in baked.data.polygons if abs(face.normal.z) < 0.5]
    areas = dict.fromkeys(baked.data.materials.keys(), 0.0)
    for face in upright:
        areas[baked.data.materials[face.material_index].name] += face.area
    assert areas == pytest.approx({"PanoPlace Seen": 16 * 2.7, "PanoPlace Missed": 36 * 2.7})
    assert world_triangles([baked], bpy.context.evaluated_depsgraph_get())[..., 2].min() == 0
