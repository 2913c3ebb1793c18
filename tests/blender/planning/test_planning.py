import os
import subprocess
import sys
import time
from pathlib import Path

import bpy
import numpy as np
import pytest
import shapely
from scene_kit import (
    ELL,
    add,
    block,
    box,
    cameras,
    described,
    furnish,
    mark,
    ops,
    outline,
    premises,
    refusal,
    room,
    rooms,
    select,
    session,
    wall_at,
)

from panoplace.blender.overlay.chart import curve_shares, milestones
from panoplace.blender.overlay.figures import staleness, unreachable_by_reason, verdict
from panoplace.blender.planning import child
from panoplace.blender.planning.snapshot import current_plan
from panoplace.blender.scene.meshes import world_triangles
from panoplace.core.model import Job, Level
from panoplace.core.settings import make_settings

pytestmark = pytest.mark.usefixtures("scene")


def places():
    return [obj.matrix_world.translation[:] for obj in cameras()]


def test_two_clicks_give_numbered_empties_at_camera_height(scene):
    scene.unit_settings.scale_length, scene.panoplace.linked = 0.1, False
    room(np.array(box(0, 0, 14, 3)) * 10, z=20)
    ops.plan_cameras()
    assert [obj.name for obj in cameras()] == ["Pano 01", "Pano 02"]
    assert {(obj.type, obj.users_collection[0].name) for obj in cameras()} == {
        ("EMPTY", "PanoPlace Cameras")
    }
    assert [z for _, _, z in places()] == pytest.approx([35, 35])
    assert verdict(session()) == "2 cameras, proven fewest among the candidate positions"
    assert session().stage.live.coverage.seen == pytest.approx(34, abs=1e-3)
    assert not session().stage.live.misplaced


def test_an_outline_is_planned_without_a_room_and_is_remembered():
    source = outline(box(0, 0, 4, 4))
    before = described(source)
    ops.plan_cameras()
    select()
    ops.plan_cameras()
    assert (len(cameras()), rooms(), described(source)) == (1, [], before)


def test_planning_again_replaces_only_what_we_made_and_refits_the_ceiling(scene):
    obj = room(box(0, 0, 14, 3))
    ops.plan_cameras()
    lamp = add("Lamp", location=(0, 0, 1))
    lamp.parent = cameras()[0]
    namesake = add("Pano 09")
    block(1, 1, 3, 3, 0.02)  # a rug, left selected
    stood = lamp.matrix_world.translation.copy()
    for vertex in obj.data.vertices:
        vertex.co.x -= 10 * (vertex.co.x > 0)
    obj.data.update()
    ops.plan_cameras()
    assert len(cameras()) == 1
    assert {"Lamp", "Pano 09", "Cube"} < set(scene.objects.keys())
    assert "Pano 02" not in bpy.data.objects
    assert namesake not in cameras()
    depsgraph = bpy.context.evaluated_depsgraph_get()
    assert lamp.matrix_world.translation == stood
    assert world_triangles(obj.children, depsgraph)[..., 0].max() == pytest.approx(4)


def test_a_duplicated_room_is_a_storey_of_its_own_and_outlives_a_rebuild(scene):
    room(box(0, 0, 4, 4))
    bpy.ops.object.duplicate()
    upstairs = bpy.context.object
    upstairs.name, upstairs.location.z = "Upstairs", 3
    select(scene.objects["Outline"])
    ops.build_room()
    ops.plan_cameras()
    assert [level.name for level in premises().levels] == ["Outline", "Upstairs"]
    assert [len(obj.children) for obj in rooms()] == [1, 1]
    assert [z for _, _, z in places()] == [1.5, 4.5]


def test_a_ceiling_that_the_user_has_opened_stays_open():
    (ceiling,) = room(ELL).children
    ceiling.data.vertices[0].co.x += 1
    before = described(ceiling)
    ops.plan_cameras()
    assert described(rooms()[0].children[0]) == before


@pytest.mark.parametrize(
    "setting, value, words",
    [
        ("camera_height", 3.0, "not below the ceiling"),
        ("min_range", 6.0, "not below the maximum range"),
        ("clearance", 2.0, "clearance"),
    ],
)
def test_bad_settings_are_named_and_keep_the_last_plan(scene, setting, value, words):
    room(ELL)
    ops.add_camera()
    ops.lock_cameras(lock=False)
    setattr(scene.panoplace, setting, value)
    assert words in refusal(ops.plan_cameras)


def test_locked_cameras_stay_and_the_rest_is_filled_in(scene):
    scene.panoplace.linked = False
    room(box(0, 0, 18, 3))
    scene.cursor.location = (0.7, 0.7, 0)
    ops.add_camera()
    (locked,) = cameras()
    ops.plan_cameras()
    assert locked in cameras()
    assert locked.location[:] == pytest.approx((0.7, 0.7, 1.5))
    assert [obj.name for obj in cameras()] == ["Pano 01", "Pano 02", "Pano 03"]
    assert verdict(session()).endswith("given the 1 locked")
    select(locked)
    ops.lock_cameras(lock=False)
    ops.plan_cameras()
    assert len(cameras()) == 2


def test_checking_adopts_the_users_objects_and_never_changes_them(scene):
    room(box(0, 0, 14, 3))
    assert "no cameras to check" in refusal(ops.check_cameras)
    mine = [
        add("A", location=(3, 1.5, 0)),
        add("B", bpy.data.cameras.new("B"), (3, 1.5, 1.6)),
        add("C", location=(20, 1.5, 1.6)),
    ]
    select(*mine)
    before = list(map(described, mine))
    ops.check_cameras()
    live = session().stage.live
    reach = 3 + np.sqrt(5.04**2 - 1.5**2)
    assert verdict(session()) == "3 cameras checked"
    assert live.coverage.missed == pytest.approx(3 + 2 * (14 - reach), abs=1e-3)
    assert len(session().gaps()) == 3
    assert list(live.misplaced) == ["C"]
    assert len(session().redundant()) == 2
    ops.select_cameras(which="MISPLACED")
    assert bpy.context.selected_objects == [mine[2]]
    ops.lock_cameras(lock=False)
    ops.plan_cameras()
    assert [obj in cameras() for obj in mine] == [True, True, False]
    assert session().stage.live.coverage.missed == pytest.approx(0, abs=1e-3)
    ops.number_cameras()
    ops.clear_cameras()
    assert cameras() == []
    assert list(map(described, mine)) == before


def test_marks_and_zones_steer_the_plan(scene):
    scene.panoplace.preset = "unconstrained"
    obj = room(box(0, 0, 12, 4))
    mark(obj, wall_at(12, 2), "IGNORED")
    mark(obj, wall_at(0, 2), "GLASS")
    block(8, 0, 12, 4, 1)
    ops.add_zone(kind="STAND_IN")
    block(7, 1.5, 13, 4, 1)
    ops.add_zone(kind="KEEP_OUT")
    ops.plan_cameras()
    ((x, y, _),) = places()
    assert x >= 8 and y <= 1.5
    assert session().stage.live.coverage.ignored == pytest.approx(8)


def test_unreachable_wall_is_listed_with_its_reason(scene):
    scene.panoplace.preset = "documentation"
    room([(0, 0), (4, 0), (4, 2), (7, 2), (7, 2.4), (4, 2.4), (4, 4), (0, 4)])
    ops.plan_cameras()
    listed = [s for group in unreachable_by_reason(session()).values() for s in group]
    assert all(min(s.start[0], s.end[0]) >= 4 and s.reason for s in listed)
    metres = sum(shapely.LineString([s.start, s.end]).length for s in listed)
    assert metres > 5
    assert session().stage.live.coverage.unreachable == pytest.approx(metres, abs=1e-3)


def test_a_point_on_the_curve_becomes_the_budget(scene):
    scene.panoplace.linked = False
    room(box(0, 0, 24, 3))
    ops.plan_cameras()
    shares = curve_shares(session())
    assert list(shares) == [1, 2, 3]
    assert milestones(shares)[3] == "3 cameras: 100%"
    ops.plan_cameras(budget=2)
    assert (scene.panoplace.use_budget, scene.panoplace.budget, len(cameras())) == (True, 2, 2)
    assert session().stage.live.coverage.seen >= shares[2] * 54 - 1e-3
    assert staleness(session()) is None


def test_furniture_is_avoided_and_moving_it_dates_the_plan():
    room(box(0, 0, 5, 4))
    table, sofa = block(1.8, 1.4, 3.2, 2.6, 0.75), block(1, 3.4, 3, 4, 0.8)
    furnish(table, sofa)
    ops.plan_cameras()
    assert not any(shapely.box(1.8, 1.4, 3.2, 2.6).intersects(shapely.Point(p)) for p in places())
    sampled = session().standing_plan.sampled_3d
    assert 1.2 < sampled.hidden < 4
    assert max(patch.top for patch in sampled.patches) < 1
    sofa.location.x += 1
    assert session().standing_plan is None


def test_storeys_are_planned_together_linked_by_hand_and_shown_singly(scene):
    select(outline(box(0, 0, 4, 4)), outline(box(0, 0, 14, 3), z=3))
    ops.build_room()
    select(rooms()[0])
    ops.plan_cameras()
    assert [z for _, _, z in places()] == [1.5, 4.5, 4.5]
    assert session().link_groups() == 2
    select(*cameras()[:2])
    ops.link_cameras()
    assert session().link_groups() == 1
    select(*cameras()[1:])
    ops.link_cameras(link=False)
    assert current_plan(bpy.context).links == ((0, 1),)
    ops.reset_links()
    assert current_plan(bpy.context).links == ((1, 2),)
    ops.show_storey(storey=1)
    assert [obj.visible_get() for obj in cameras() + rooms()] == [True, False, False, True, False]
    assert session().standing_plan.optimal
    ops.show_storey(storey=0)
    assert all(obj.visible_get() for obj in cameras() + rooms())


def test_the_route_starts_where_asked_and_numbers_follow_it(scene):
    scene.panoplace.linked = False
    room(box(0, 0, 24, 3))
    ops.plan_cameras()
    first, middle, last = cameras()
    middle.name = "Kitchen"
    select(last)
    ops.number_cameras(start_here=True)
    assert cameras() == [last, middle, first]
    assert [obj.name for obj in cameras()] == ["Pano 01", "Kitchen", "Pano 03"]
    plan = current_plan(bpy.context)
    assert plan.optimal
    assert [camera.name for camera in plan.cameras] == ["Pano 01", "Kitchen", "Pano 03"]
    walked = shapely.LineString(places()).length
    assert plan.route_length == pytest.approx(walked, abs=1e-4)
    start = places()[0]
    ops.plan_cameras()
    assert places()[0] == start


def test_a_snapshot_after_a_move_claims_nothing_and_keeps_the_numbering(scene):
    scene.panoplace.linked = False
    room(box(0, 0, 24, 3))
    ops.plan_cameras()
    first, middle, _ = cameras()
    first.location, middle.location = middle.location.copy(), first.location.copy()
    first.location.y += 0.1
    plan = current_plan(bpy.context)
    assert (plan.optimal, plan.checked, plan.route) == (False, True, (0, 1, 2))
    assert plan.route_length == pytest.approx(shapely.LineString(places()).length, abs=1e-4)


def small_job():
    floor = shapely.MultiPolygon([shapely.Polygon(ELL)])
    return Job((Level("L", 0.0, floor),), make_settings())


def test_a_child_past_its_deadline_or_killed_gives_a_message(monkeypatch):
    room(ELL)
    monkeypatch.setattr(child, "GRACE", -1e6)
    assert "Raise the time limit" in refusal(ops.plan_cameras)
    monkeypatch.undo()
    running = child.Child(small_job())
    running.process.kill()
    with pytest.raises(child.PlannerError, match="killed"):
        running.wait()
    running.close()


PARENT = """
import os, sys, bpy, shapely
from panoplace.blender.planning.child import Child
from panoplace.core.model import Job, Level
from panoplace.core.settings import make_settings
rows = range(3, 80, 4)
pillars = [shapely.Point(x + y / 7, y).buffer(0.5, 1) for x in rows for y in rows]
floor = shapely.MultiPolygon([shapely.box(0, 0, 99, 99) - shapely.union_all(pillars)])
settings = make_settings(preset="documentation", time_limit=9000)
child = Child(Job((Level("L", 0.0, floor),), settings))
while child.progress.stage == "Starting":
    assert child.poll() is None
print("child", child.process.pid, flush=True)
os._exit(0)
"""


def test_the_child_dies_with_its_parent_and_leaves_no_files(tmp_path):
    root = Path(__file__).parents[3]
    environment = {**os.environ, "TMPDIR": str(tmp_path)}
    said = subprocess.check_output([sys.executable, "-c", PARENT], cwd=root, env=environment)
    status = Path(f"/proc/{int(said.split(b'child ')[1].split()[0])}/cmdline")
    deadline = time.monotonic() + 120
    while status.exists() and status.read_bytes() and time.monotonic() < deadline:
        time.sleep(0.05)
    assert not (status.exists() and status.read_bytes())
    assert not list(tmp_path.glob("panoplace-*"))


def test_settings_reach_the_planner_as_typed(scene):
    room(ELL)
    state = scene.panoplace
    assert premises().settings == make_settings()
    state.preset = "documentation"
    assert premises().settings == make_settings(preset="documentation")
    state.camera, state.use_sharpness = "theta-x", True
    assert premises().settings.max_range == pytest.approx(11008 / (2 * np.pi * 200))
    assert premises().settings.min_range == pytest.approx(1.5 * np.tan(np.radians(15)))
    state.use_budget = state.use_coverage = True
    assert (premises().settings.budget, premises().settings.coverage) == (None, 98)
