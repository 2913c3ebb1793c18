"""The steps behind Draw Outline. The mouse itself is tested in a real window."""

import bpy
import numpy as np
import pytest
import scene_kit as kit
from PIL import Image
from scene_kit import assert_floor, ops, refusal, select
from shapely import box

from panoplace.blender.drafting.outlines import drawn_so_far, working_elevation
from panoplace.blender.drafting.state import Draft
from panoplace.blender.state.owned import with_role

FLAT = box(0, 0, 8, 5) - (box(2.95, 0, 3.05, 5) - box(2, 1.55, 4, 2.45))


def stroke(mode, *places, elevation=0.0):
    unit = bpy.context.scene.unit_settings.scale_length
    corners = [{"name": "", "place": (x / unit, y / unit)} for x, y in places]
    return {"mode": mode, "corners": corners, "elevation": elevation}


def draw(*arguments, **options):
    ops.draw_stroke("EXEC_DEFAULT", True, **stroke(*arguments, **options))


def outer_wall(**options):
    draw("WALL", (0, 0), (8, 0), (8, 5), (0, 5), (0, 0), **options)


def partition_and_door():
    draw("WALL", (3, 0), (3, 5))
    draw("DOORWAY", (3, 2))


@pytest.mark.parametrize("unit", [1, 0.01, 0.3048])
def test_a_drawn_flat_is_built_and_has_two_rooms(scene, unit):
    scene.unit_settings.scale_length = unit
    outer_wall()
    partition_and_door()
    assert [obj.name for obj in scene.objects] == ["Storey 1 Outline"]
    ops.build_room()
    assert_floor(FLAT)
    (level,) = kit.session().stage.levels
    assert (len(level.rooms), len(level.doorways)) == (2, 1)


def test_each_stroke_is_one_undo_step(scene):
    bpy.ops.ed.undo_push()
    outer_wall()
    partition_and_door()
    for area in 40 - 0.5, 40:
        bpy.ops.ed.undo()
        assert kit.footprint().area == pytest.approx(area)
    bpy.ops.ed.undo()
    assert not bpy.context.scene.objects


def test_the_room_follows_further_strokes(scene):
    outer_wall()
    ops.build_room()
    (room,) = kit.rooms()
    partition_and_door()
    assert kit.rooms() == [room]
    assert_floor(FLAT)


def test_strokes_land_in_place_on_an_outline_that_was_moved_and_scaled(scene):
    draw("WALL", (20, 0), (24, 0), (24, 2.5), (20, 2.5), (20, 0))
    (outline,) = scene.objects
    outline.scale, outline.location = (2, 2, 2), (4, 2, 0)
    bpy.context.view_layer.update()
    partition_and_door()
    assert_floor(FLAT)


def test_the_users_own_outline_is_not_drawn_on(scene):
    own = kit.outline(kit.box(0, 0, 8, 5))
    before = kit.described(own)
    draw("WALL", (10, 0), (14, 0), (14, 4), (10, 0))
    assert kit.described(own) == before
    assert len(with_role(scene, "outline")) == 1


def test_a_new_storey_lies_above_and_the_selection_chooses_between_them(scene):
    outer_wall()
    upstairs = working_elevation(bpy.context, new_storey=True)
    assert upstairs == pytest.approx(scene.panoplace.wall_height + 0.3)
    blank = drawn_so_far(bpy.context, Draft("", "path", elevation=upstairs))
    assert blank.floor.is_empty and len(blank.snapper.walls) == 4  # those of the storey below
    outer_wall(elevation=upstairs)
    assert sorted(obj.name for obj in scene.objects) == ["Storey 1 Outline", "Storey 2 Outline"]
    assert working_elevation(bpy.context) == pytest.approx(upstairs)
    select()
    assert working_elevation(bpy.context) == 0


def test_a_refused_stroke_changes_nothing(scene):
    outer_wall()
    assert "both sides" in refusal(ops.draw_stroke, **stroke("DOORWAY", (8, 2)))
    scene.objects[0].modifiers.new("Mirror", "MIRROR")
    assert "would lose" in refusal(ops.draw_stroke, **stroke("WALL", (3, 0), (3, 5)))


@pytest.fixture
def picture(tmp_path):
    Image.new("RGB", (60, 40), "red").save(tmp_path / "plan.png")
    return tmp_path / "plan.png"


def test_the_picture_is_saved_in_the_file_and_replaces_the_last(scene, picture):
    for _ in range(2):
        ops.add_underlay(filepath=str(picture))
    picture.unlink()
    bpy.ops.wm.save_as_mainfile(filepath=str(picture.with_suffix(".blend")))
    bpy.ops.wm.open_mainfile(filepath=str(picture.with_suffix(".blend")))
    (image,) = bpy.data.images
    assert [obj.data for obj in bpy.context.scene.objects] == [image]
    assert (image.size[:], image.pixels[:4]) == ((60, 40), (1, 0, 0, 1))
    ops.remove_underlay()
    assert not (bpy.data.images or bpy.data.objects)


def test_two_points_and_a_length_scale_the_picture_about_the_first(scene, picture):
    scene.unit_settings.scale_length = 0.01
    ops.add_underlay(filepath=str(picture))
    (obj,) = scene.objects
    on_picture = [obj.matrix_world.inverted() @ type(obj.location)(p) for p in np.eye(3)[:2] * 300]
    ops.scale_underlay(start=(300, 0), end=(0, 300), length=900)
    first, second = (obj.matrix_world @ point for point in on_picture)
    assert first[:2] == pytest.approx((300, 0), abs=1e-3)
    assert (second - first).length == pytest.approx(900)
    assert "Check the length" in refusal(ops.scale_underlay, start=(0, 0), end=(1, 0), length=1e4)
    assert "are the same" in refusal(ops.scale_underlay, start=(1, 0), end=(1, 0))


def test_a_bad_file_leaves_the_old_picture(scene, picture):
    ops.add_underlay(filepath=str(picture))
    picture.write_text("no picture")
    assert "not a PNG" in refusal(ops.add_underlay, filepath=str(picture))


def test_the_picture_takes_no_part_in_a_plan(scene, picture):
    ops.add_underlay(filepath=str(picture))
    outer_wall()
    ops.build_room()
    assert_floor(box(0, 0, 8, 5))
    assert not kit.cameras()
