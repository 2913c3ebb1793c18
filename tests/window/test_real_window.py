"""The add-on in a real Blender window, worked by mouse and keys."""

import pytest

from tools.blender_window import blender_window

START = """
import shapely
from panoplace.blender.state.activity import ACTIVITY
from panoplace.blender.scene.cameras import camera_objects
from panoplace.blender.overlay.figures import verdict
from panoplace.blender.scene.outline import create_outline
from panoplace.blender.state.owned import select_only
from panoplace.blender.planning.session import current_session
from panoplace.core.model import Level

def build(floor):
    bpy.ops.panoplace.clear_cameras()
    bpy.data.batch_remove(list(bpy.data.objects))
    level = Level("Test", 0.0, shapely.MultiPolygon([floor]))
    select_only(bpy.context, [create_outline(bpy.context, level)])
    bpy.ops.panoplace.build_room("EXEC_DEFAULT", True)
    view = bpy.context.region_data
    view.view_rotation, view.view_perspective = (1, 0, 0, 0), "ORTHO"
    view.view_location, view.view_distance = (*floor.centroid.coords[0], 0), 50

def shown():
    '''The session as the last redraw left it.'''
    return ACTIVITY.sessions[bpy.context.scene.name]

def cameras():
    return camera_objects(bpy.context.scene)

state = bpy.context.scene.panoplace
state.preset, state.time_limit = "tour", 9000
state.use_budget = state.linked = False
space = bpy.context.space_data
space.show_region_ui, space.overlay.show_ortho_grid = True, False
"""
CORRIDOR = "build(shapely.box(0, 0, 24, 3))"
# Too hard to prove, so that the planner is still at work when it is stopped.
HALL = """
state.preset = "documentation"
rows = range(3, 30, 3)
pillars = [shapely.Point(x + y / 7, y + x / 9).buffer(0.5, 1) for x in rows for y in rows]
build(shapely.box(0, 0, 34, 34) - shapely.union_all(pillars))
"""
PLAN = "list(bpy.ops.panoplace.plan_cameras('INVOKE_DEFAULT', True))"


@pytest.fixture(scope="module")
def blender(tmp_path_factory):
    with blender_window(tmp_path_factory.mktemp("window")) as window:
        yield window


@pytest.fixture
def window(blender):
    blender.run(START)
    blender.move(150, 450)
    yield blender
    blender.run("ACTIVITY.end_child()")
    assert "Traceback" not in blender.log()


def planned(window, scene):
    window.run(scene)
    assert window.run(PLAN) == ["RUNNING_MODAL"]
    window.until("ACTIVITY.child is None")
    window.settle()


def test_planning_is_modal_and_one_undo_step(window):
    planned(window, CORRIDOR)
    said = window.run("verdict(shown())")
    assert "proven fewest" in said
    window.send("key", "ctrl+z")
    window.until("not cameras() and 'Test Room' in bpy.data.objects")
    window.send("key", "ctrl+shift+z")
    window.until("bool(cameras())")
    window.settle()
    assert window.run("verdict(shown())") == said


def test_escape_over_the_viewport_kills_the_child_and_changes_nothing(window):
    window.run(HALL)
    window.run(PLAN)
    window.until("ACTIVITY.child.progress.stage != 'Starting'")
    window.run("process = ACTIVITY.child.process")
    outliner = "next(a for a in bpy.context.screen.areas if a.type == 'OUTLINER')"
    window.move(*window.run(f"area = {outliner}; area.x + 40, area.y + 10"))
    window.send("key", "Escape")
    assert window.run("process.poll(), ACTIVITY.work.step") == [None, "cameras"]
    window.move(150, 450)
    window.send("key", "Escape")
    window.until("ACTIVITY.child is None and ACTIVITY.work is None")
    assert window.run("process.returncode, len(cameras()), state.record.plan") == [-9, 0, ""]


def test_stop_and_keep_takes_a_complete_plan(window):
    window.run(HALL)
    window.run(PLAN)
    first = window.until("ACTIVITY.child.progress.cameras")
    window.run("bpy.ops.panoplace.stop_planning()")
    window.until("ACTIVITY.child is None")
    window.settle()
    assert 0 < window.run("len(cameras())") <= first
    assert "at least" in window.run("verdict(shown())")
    assert window.run("shown().stage.live.coverage.missed") < 0.01


def test_opening_another_file_ends_the_run(window):
    window.run(HALL)
    window.run(PLAN)
    window.run("process = ACTIVITY.child.process")
    window.run("bpy.app.timers.register(lambda: bpy.ops.wm.read_homefile(use_empty=True) and None)")
    window.until("not bpy.data.objects")
    assert window.run("process.returncode, ACTIVITY.child") == [-9, None]


def test_figures_change_during_a_drag(window):
    planned(window, CORRIDOR)
    x, y = window.run("pixel_of(cameras()[0].location)")
    to_x, _ = window.run("pixel_of(cameras()[1].location)")
    window.run("bpy.ops.wm.tool_set_by_id(name='builtin.select')")  # the Tweak tool
    window.move(x, y)
    assert window.run("shown().stage.live.coverage.missed") < 0.001
    window.send("mousedown", 1)
    missed = []
    for share in (0.1, 0.2, 0.7, 1.0):
        window.move(x + share * (to_x - x), y)
        missed.append(window.run("shown().stage.live.coverage.missed"))
    assert window.run("pixel_of(cameras()[0].location)[0]") > x + (to_x - x) / 2
    assert 0 < missed[2] < missed[3]
    assert "proven" not in window.run("verdict(shown())")
    window.send("mouseup", 1)
    assert window.run("shown().stage.live.coverage.missed") == pytest.approx(missed[3])


def test_every_panel_draws(window):
    planned(window, CORRIDOR)
    window.run("""
from panoplace.blender.ui import cameras_step, details, room_step, status, steps, tour_step
modules = steps, details, status, room_step, cameras_step, tour_step
drawn = set()
classes = [cls for module in modules for cls in module.CLASSES if "_PT_" in cls.__name__]
for cls in classes:  # popovers too: unfolded, and on the first tab
    bpy.utils.unregister_class(cls)
    cls.bl_category, cls.bl_region_type, cls.bl_options = "Item", "UI", set()
    bpy.utils.register_class(cls)
    cls.append(lambda panel, context: drawn.add(panel.bl_idname))
cameras()[0].location.x = -3
ACTIVITY.refusal = panoplace.InputError("Something is wrong here.", (1, 1))
""")
    window.click(*window.run("bar = sidebar(); bar.x + bar.width - 12, bar.y + bar.height - 22"))
    hidden = window.run("[cls.bl_label for cls in classes if cls.__name__ not in drawn]")
    assert hidden == ["Correct the Trace", "Source", "Warnings"]


def test_a_click_on_the_curve_plans_with_that_budget(window):
    planned(window, CORRIDOR)
    window.run("bpy.ops.panoplace.pick_on_curve('INVOKE_DEFAULT')")
    x, y = window.run("""
from panoplace.blender.overlay import chart
region = bpy.context.region
right = chart.free_span(bpy.context.area, region)[1]
x, y = chart.lay_out(shown(), right, chart.ui_scale(bpy.context)).pixel(2, 0.5)
region.x + x, region.y + y
""")
    window.click(x, y)
    window.until("len(cameras()) == 2 and state.use_budget and state.budget == 2")


def test_furniture_is_planned_in_a_second_blender(window):
    window.run("build(shapely.box(0, 0, 5, 4))")
    window.run("""
bpy.ops.mesh.primitive_cube_add(size=1, location=(2, 3.7, 0.4), scale=(2, 0.6, 0.8))
state.furniture = bpy.data.collections.new("Furniture")
state.furniture.objects.link(bpy.context.view_layer.objects.active)
""")
    window.run(PLAN)
    assert window.run("ACTIVITY.child.process.args[0] == bpy.app.binary_path")
    window.until("ACTIVITY.child is None")
    window.settle()
    assert window.run("shown().standing_plan.sampled_3d.hidden") > 1
    window.run("state.furniture = None")


def test_prove_runs_beside_the_viewport_and_is_one_undo_step(window):
    window.run(CORRIDOR)
    window.run("bpy.ops.panoplace.plan_cameras('EXEC_DEFAULT', True)")
    assert window.run("list(bpy.ops.panoplace.prove('INVOKE_DEFAULT', True))") == ["RUNNING_MODAL"]
    window.until("ACTIVITY.child is None")
    claim = "verdict(current_session(bpy.context))"
    assert window.run(claim) == "3 cameras, proven fewest anywhere on the floor"
    window.send("key", "ctrl+z")
    window.until(f"'among the candidate' in {claim}")
