"""Draw Outline, its picture and dragging a marker, worked with a real mouse and keys."""

import pytest
import shapely
from PIL import Image
from shapely import box

from tools.blender_window import blender_window

LOOKING = """
from panoplace.blender.drafting.state import current_draft
from panoplace.blender.planning.session import current_session
def session(): return current_session(bpy.context)
def cameras(): return {name: camera.position for name, camera in session().cameras.items()}
def selected(): return sorted(obj.name for obj in bpy.context.selected_objects)
def tool(): return panoplace.blender.state.activity.ACTIVITY.gesture is not None
"""


@pytest.fixture(scope="module")
def shared(tmp_path_factory):
    with blender_window(tmp_path_factory.mktemp("drawing"), 1000, 680) as window:
        window.run(LOOKING)
        window.send("key", "ctrl+space")
        window.show_sidebar()
        yield window


@pytest.fixture
def window(shared):
    """With an empty scene, and the mouse over the viewport."""
    shared.run("""
bpy.data.batch_remove([*bpy.data.objects, *bpy.data.collections])
bpy.context.scene.unit_settings.system = "METRIC"
bpy.context.space_data.region_3d.view_perspective = "PERSP"
bpy.ops.ed.undo_push(); None""")
    shared.move(300, 300)
    yield shared
    shared.send("key", "Escape", "Escape")
    assert "Traceback" not in shared.log()


def at(window, x, y, z=0):
    return window.run(f"pixel_of({(x, y, z)})")


def enter(window, text):
    window.send("type", text)
    window.send("key", "Return")


def assert_floor(window, expected, within=1e-4):
    floor = shapely.from_wkt(window.run("session().stage.levels[0].footprint.wkt"))
    assert floor.symmetric_difference(expected).buffer(-within).is_empty, floor


def test_from_an_empty_scene_to_a_planned_flat_by_mouse_and_keys_alone(window):
    window.press("panoplace.draw_outline")
    window.click(*at(window, -4, -3))
    window.move(*at(window, 1, -2.5))
    enter(window, "8.25")
    for corner in (4.3, 2.02), (-3.95, 2.1), (-4, -3):
        window.click(*at(window, *corner))
    floor = box(-4, -3, 4.25, 2)
    assert_floor(window, floor)

    window.move(*at(window, -2, -3))
    enter(window, "3m20")  # from the nearer corner
    window.click(*at(window, -0.7, 2))
    window.send("key", "d")
    window.move(*at(window, -0.9, 1.9))
    enter(window, "80cm")
    window.send("click", 1)
    floor -= box(-0.85, -3, -0.75, 1.2)
    assert_floor(window, floor)

    window.press("PILLAR")
    window.click(*at(window, 2, 0))
    window.move(*at(window, 3, -1))
    enter(window, "0.5x0.3")
    assert_floor(window, floor - box(2, -0.3, 2.5, 0))
    window.send("key", "ctrl+z")
    assert_floor(window, floor)

    window.press("panoplace.build_room")
    assert not window.run("tool()")
    window.press("panoplace.plan_cameras")
    window.until("session().standing_plan is not None")
    rooms, homes, seen, missed = window.run("""
plan = session().standing_plan
(len(plan.levels[0].rooms), sorted({camera.room for camera in plan.cameras}),
 plan.coverage.seen, plan.coverage.missed)""")
    assert (rooms, homes, missed) == (2, [0, 1], 0)
    assert seen == pytest.approx(floor.length, abs=0.01)
    assert_floor(window, floor)


def test_a_marker_is_dragged_as_one_step_and_other_clicks_still_select(window):
    window.run("""
bpy.ops.mesh.primitive_plane_add(size=8)
bpy.ops.panoplace.build_room()
for x in (-2, 2):
    bpy.context.scene.cursor.location = x, 0, 0
    bpy.ops.panoplace.add_camera()
view = bpy.context.space_data.region_3d
view.view_rotation, view.view_location, view.view_distance = (0.97, 0.24, 0, 0), (2, 0, 0), 18
bpy.ops.ed.undo_push(); None""")
    window.settle()
    before = window.run("cameras()")
    (first, home), (second, other) = before.items()
    for cancel in ("key", "Escape"), ("click", 3):
        window.move(*at(window, *home))
        window.send("mousedown", 1)
        window.move(*at(window, -1, 2, 1.5))
        assert window.run("cameras()")[first] == pytest.approx([-1, 2, 1.5], abs=0.06)
        window.send(*cancel)
        window.send("mouseup", 1)
        assert window.run("cameras()") == before

    window.drag(at(window, *home), at(window, -2, 1, 1.5), at(window, 0, -2, 1.5))
    after = window.run("cameras()")
    assert after[first] == pytest.approx([0, -2, 1.5], abs=0.06)
    assert (after[first][2], after[second]) == (home[2], other)
    window.send("key", "ctrl+z")
    assert window.run("cameras()") == before

    window.click(*at(window, *home))
    window.move(*at(window, *other))
    window.send("keydown", "shift", "click", 1, "keyup", "shift")
    assert window.run("selected()") == sorted(before)
    window.click(*at(window, 0, 3))
    assert window.run("selected()") in (["Plane Room"], ["Plane"])


def test_a_pdf_is_scaled_and_drawn_over_in_feet_and_inches(window, tmp_path):
    Image.new("RGB", (300, 200), "white").save(path := tmp_path / "plan.pdf")
    window.run(f"""
bpy.context.scene.unit_settings.system = "IMPERIAL"
bpy.ops.panoplace.add_underlay("EXEC_DEFAULT", True, filepath={str(path)!r}); None""")
    window.press("panoplace.pick_underlay_scale")
    window.drag(at(window, -5, 0), at(window, 0, 0), at(window, 5, 0))
    enter(window, "40'")
    window.send("key", "Return")
    scale = window.run("bpy.data.objects['Underlay'].scale.x")
    assert scale == pytest.approx(40 * 0.3048 / 10, rel=0.01)

    window.press("panoplace.draw_outline")
    window.click(*at(window, 0, 0))
    for towards, length in ((3, 0), "12'6\""), ((3.8, 3), "10"), ((2, 3), "150in"):
        window.move(*at(window, *towards))
        enter(window, length)
    window.send("key", "Return")
    left, bottom, right, top = window.run("session().stage.levels[0].footprint.bounds")
    assert (right - left, top - bottom) == pytest.approx((3.81, 3.048), abs=1e-4)
    assert_floor(window, box(left, bottom, right, top))
