"""A finished interior in a real window: the floor, the click that chooses, progress and Esc."""

import houses
import pytest

from tools.blender_window import blender_window

STREET = [
    *houses.flat(),
    houses.box(1, 3, 1, 2, 0, 0.75),
    *houses.moved(houses.flat(), 10, scale=0.9),
]
BUILD = f"""
from panoplace.blender.state.activity import ACTIVITY
from panoplace.blender.state.interior import kept_interior
bpy.data.batch_remove(list(bpy.data.objects))
for corners in {[mesh.triangles().reshape(-1, 3).tolist() for mesh in STREET]}:
    data = bpy.data.meshes.new("Cube")
    data.from_pydata(corners, [], [(i, i + 1, i + 2) for i in range(0, len(corners), 3)])
    bpy.context.scene.collection.objects.link(bpy.data.objects.new("Cube", data))
view = bpy.context.space_data.region_3d
view.view_location, view.view_distance, view.view_rotation = (9, 2.5, 0), 30, (1, 0, 0, 0)
def floors():
    (level,) = kept_interior(bpy.context.scene).levels
    return sorted(round(part.bounds[0]) for part in level.footprint.geoms)
"""


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    with blender_window(tmp_path_factory.mktemp("interior"), 1200, 800) as window:
        window.run(BUILD)
        window.show_sidebar()
        yield window
        assert "Traceback" not in window.log()


def invoke(window, name):
    window.run(f"bpy.ops.panoplace.{name}('INVOKE_DEFAULT', True); None")


def test_esc_ends_the_search_and_leaves_the_scene_as_it_was(window):
    count = window.run("len(bpy.data.objects)")
    window.move(*window.run("pixel_of((2, 2, 0))"))
    # The child is held up, so that the key arrives in time on any machine.
    window.run(
        "import signal; bpy.ops.panoplace.plan_cameras('INVOKE_DEFAULT', True); "
        "child = ACTIVITY.child; child.process.send_signal(signal.SIGSTOP)"
    )
    window.send("key", "Escape")
    window.until("ACTIVITY.child is None")
    assert window.run("child.process.poll()") is not None
    assert window.run("len(bpy.data.objects), len(bpy.data.scenes)") == [count, 1]


def test_a_click_on_the_other_roof_chooses_that_building_and_it_is_planned(window):
    invoke(window, "find_floor")
    window.until("ACTIVITY.child is None")
    assert window.run("floors()") == [0]
    invoke(window, "choose_building")
    window.click(*window.run("pixel_of((12, 2, 2.61))"))
    window.until("ACTIVITY.child is None and floors() == [10]")
    invoke(window, "plan_cameras")
    window.until("ACTIVITY.child is None")
    places = window.run("[c.object.location.x for c in bpy.context.scene.panoplace.cameras]")
    assert len(places) == 2 and min(places) > 10


def test_the_contact_sheet_opens_in_a_window_of_its_own(window):
    window.run("bpy.context.scene.panoplace_tour.samples = 1")
    invoke(window, "contact_sheet")
    window.until("len(bpy.context.window_manager.windows) == 2")
    shown = "bpy.context.window_manager.windows[1].screen.areas[0].spaces.active.image.size[:]"
    assert window.run(shown) == [792, 282]
    assert window.run("len(bpy.data.scenes)") == 1
