"""Rooms, stairs and opening views in a scene, under the preset of new scenes."""

import math

import bpy
import pytest
import shapely
from mathutils import Euler
from scene_kit import add, block, box, cameras, ops, outline, refusal, room, select, session

from panoplace.blender import headless
from panoplace.blender.overlay import palette
from panoplace.blender.overlay.figures import legend_rows
from panoplace.blender.overlay.layers import current_layers
from panoplace.blender.planning.snapshot import current_plan
from panoplace.blender.scene.outline import create_outline
from panoplace.blender.state.activity import viewports
from panoplace.core.model import Level, RoomLabel

# Two rooms of 5 by 4 m, with a door between them.
PAIR = shapely.box(0, 0, 5, 4) | shapely.box(5.2, 0, 10.2, 4) | shapely.box(5, 1.5, 5.2, 2.4)
LOOP = PAIR.exterior.coords[:-1]
WEST, EAST = (2, 2, 0), (8, 2, 0)


@pytest.fixture(autouse=True)
def walkthrough(scene):
    scene.panoplace.preset = "walkthrough"


def room_names(level=0):
    return sorted(found.name for found in session().stage.levels[level].rooms)


def camera_names():
    return sorted(obj.name for obj in cameras())


def named_pair():
    room(LOOP)
    ops.rename_room(location=WEST, name="Kitchen")
    ops.rename_room(location=EAST, name="Study")


def test_a_rename_reaches_cameras_and_tour_and_leaves_the_plan_standing():
    named_pair()
    ops.plan_cameras()
    assert camera_names() == ["Kitchen", "Study"]
    bpy.data.objects["Study"].name = "My Desk"
    add("Galley")  # takes the name that the camera wants
    ops.rename_room(location=WEST, name="Galley")
    ops.rename_room(location=EAST, name="Den")
    assert camera_names() == ["Galley.001", "My Desk"]
    assert session().standing_plan
    plan = current_plan(bpy.context)
    rooms = {c.name: plan.levels[0].rooms[c.room] for c in plan.cameras}
    assert {name: found.name for name, found in rooms.items()} == {
        "Galley": "Galley",
        "My Desk": "Den",
    }
    assert not plan.checked and rooms["Galley"].coverage.seen > 17


def test_edits_survive_saving_a_new_outline_and_planning_again(tmp_path):
    named_pair()
    ops.split_room(start=(2.5, 1, 0), end=(2.5, 3, 0))
    ops.rename_room(location=(1, 2, 0), name="Pantry")
    ops.rename_room(location=(4, 2, 0), name="Kitchen")
    ops.skip_room(location=EAST)
    headless.save_blend(tmp_path / "a.blend")
    headless.open_blend(tmp_path / "a.blend")
    source = bpy.data.objects["Outline"]
    source.scale.y = 1.1
    select(source)
    ops.build_room()
    ops.plan_cameras()
    assert room_names() == ["Kitchen", "Pantry", "Study"]
    assert camera_names() == ["Kitchen", "Pantry"]
    assert {"skipped", "doorways"} <= {layer.name for layer in current_layers(bpy.context)}
    ops.skip_room(location=(9, 3, 0), skip=False)
    assert not session().standing_plan
    ops.merge_rooms(first=(4, 2, 0), second=(1, 2, 0))
    ops.plan_cameras()
    assert room_names() == camera_names() == ["Kitchen", "Study"]
    ops.reset_rooms()
    assert room_names() == camera_names() == ["Room 1", "Room 2"]


def test_edits_that_cannot_work_are_refused_and_stale_ones_can_be_forgotten(scene):
    assert "no rooms yet" in refusal(ops.skip_room, location=WEST)
    room(LOOP, box(20, 0, 24, 4))
    assert "no room at" in refusal(ops.rename_room, location=(15, 2, 0), name="Yard")
    assert "parts no room" in refusal(ops.split_room, start=(15, 0, 0), end=(15, 4, 0))
    assert "Both places" in refusal(ops.merge_rooms, first=WEST, second=(1, 1, 0))
    assert "No opening joins" in refusal(ops.merge_rooms, first=EAST, second=(22, 2, 0))
    assert not scene.panoplace.room_edits
    ops.skip_room(location=(22, 2, 0))
    ops.skip_room(location=EAST)
    assert "last room" in refusal(ops.skip_room, location=WEST)
    bpy.ops.object.delete()
    room(LOOP, name="Smaller")
    assert session().has_stale_edits()
    ops.reset_rooms(only_stale=True)
    assert [edit.place[:] for edit in scene.panoplace.room_edits] == [EAST]


def test_floor_objects_name_their_rooms_and_other_objects_do_not():
    room(LOOP)
    block(0, 0, 5, 4, 0.1, z=-0.1).name = "Floor_LivingRoom"
    block(6, 1, 9, 3, 0.01).name = "Kitchen Rug"
    block(6, 1, 9, 3, 0.1, z=2).name = "Kitchen Floor"
    assert room_names() == ["Living Room", "Room 1"]
    block(5.2, 0, 10.2, 4, 0.02).name = "bedroom_2_floor"
    assert room_names() == ["Bedroom 2", "Living Room"]


@pytest.mark.parametrize("how", ["as built", "moved", "applied"])
def test_names_from_the_source_go_with_outline_and_room(how):
    labels = RoomLabel("Hall", (1, 1)), RoomLabel("Bath", (9, 1))
    level = Level("Flat", 0, shapely.MultiPolygon([PAIR]), labels=labels)
    select(create_outline(bpy.context, level))
    ops.build_room()
    if how == "moved":
        bpy.context.object.rotation_euler.z, bpy.context.object.location.y = math.pi, 30
    elif how == "applied":
        bpy.ops.object.transform_apply()
    by_x = sorted(session().stage.levels[0].rooms, key=lambda found: found.centre[0])
    assert [found.name for found in by_x] == ["Hall", "Bath"][:: -1 if how == "moved" else 1]


def test_a_stair_gets_cameras_a_link_and_the_route():
    select(outline(LOOP, name="Ground"), outline(LOOP, z=3, name="Top"))
    ops.build_room()
    assert "not on the floor" in refusal(ops.add_stair, foot=(15, 2, 0), head=(9, 2, 3))
    ops.add_stair(foot=(9, 2, 3), head=(6.5, 2, 0))
    stair = bpy.context.object
    ops.plan_cameras()
    plan = current_plan(bpy.context)
    foot, head = plan.stairs[0].cameras
    assert math.dist(plan.cameras[foot].position, (6.5, 2, 1.5)) < 1
    assert math.dist(plan.cameras[head].position, (9, 2, 4.5)) < 1
    assert abs(foot - head) == 1 and session().link_groups() == 1
    assert tuple(sorted((foot, head))) in set(plan.links) & set(session().links())
    stair.location.x -= 5
    assert not session().standing_plan
    select(stair)
    bpy.ops.object.delete()
    assert session().link_groups() == 2


def heading(obj):
    return current_plan(bpy.context).cameras[cameras().index(obj)].heading


def test_an_empty_points_along_its_opening_view_and_the_users_turn_is_kept():
    named_pair()
    ops.plan_cameras()
    for obj, planned in zip(cameras(), session().standing_plan.cameras, strict=True):
        x, y, _ = obj.matrix_world.col[1].xyz
        assert math.degrees(math.atan2(x, y)) % 360 == pytest.approx(planned.heading, abs=0.01)
    kitchen = bpy.data.objects["Kitchen"]
    best = heading(kitchen)
    kitchen.rotation_euler.z = math.radians(-33)
    assert session().standing_plan
    for step in (ops.check_cameras, ops.plan_cameras):
        step()
        assert heading(kitchen) == pytest.approx(33)
    select(kitchen)
    ops.aim_cameras()
    assert heading(kitchen) == pytest.approx(best)


def test_look_through_opens_on_the_heading_and_can_change_it():
    named_pair()
    ops.plan_cameras()
    assert "Look Through first" in refusal(ops.keep_view)
    study, view = bpy.data.objects["Study"], viewports()[0].spaces.active.region_3d
    select(study)
    ops.look_through()
    assert view.view_rotation.to_matrix().col[2].dot(study.matrix_world.col[1].xyz) < -0.999
    view.view_rotation = Euler((1.2, 0, math.radians(-200))).to_quaternion()
    ops.keep_view()
    ops.check_cameras()
    assert heading(study) == pytest.approx(200, abs=0.01)


def test_the_users_own_objects_give_their_headings_and_are_never_turned():
    named_pair()
    lens = add("Lens", bpy.data.cameras.new("Lens"), (2, 2, 1.5))
    lens.rotation_euler = (math.pi / 2, 0, -math.pi / 2)
    plain = add("Plain", location=(6, 2, 1.5))
    select(lens, plain)
    ops.check_cameras()
    assert heading(lens) == pytest.approx(90)
    assert 45 < heading(plain) < 135 and not any(plain.rotation_euler)
    assert "your own object" in refusal(ops.aim_cameras)


def test_a_camera_turns_amber_while_it_is_cramped():
    named_pair()
    ops.plan_cameras()
    kitchen = bpy.data.objects["Kitchen"]
    for x, is_cramped in ((0.4, True), (2.0, False), (5.1, True)):
        kitchen.location.xy = x, 1.95
        assert session().cramped() == ({"Kitchen"} if is_cramped else set())
        colours = [row.colours for row in legend_rows(session(), "STATE", (0,))]
        assert ((palette.CRAMPED,) in colours) == is_cramped
    ops.select_cameras(which="CRAMPED")
    assert bpy.context.selected_objects == [kitchen]


def test_a_plan_from_elsewhere_brings_its_rooms_stairs_and_headings():
    select(outline(LOOP, name="Ground"), outline(LOOP, z=3, name="Top"))
    ops.build_room()
    ops.rename_room(location=WEST, name="Kitchen")
    ops.add_stair(foot=(6.5, 2, 0), head=(9, 2, 3))
    ops.plan_cameras()
    plan = current_plan(bpy.context)
    headless.new_scene()
    headless.apply_plan(plan)
    brought = current_plan(bpy.context)
    assert not brought.checked and "Kitchen" in room_names()
    assert (brought.cameras, brought.stairs) == (plan.cameras, plan.stairs)
    assert [c.heading for c in brought.cameras] == [c.heading for c in plan.cameras]
