"""Correcting a drawing's trace from a script: undo, saving, refusals and the copied command."""

import json
import shutil

import bpy
import pytest
import shapely
from drawn_sheet import write_sheet

from panoplace import cli
from panoplace.blender.importing import retracing
from panoplace.blender.importing.correcting import command_words
from panoplace.blender.importing.state import doubts_of, is_drawing_shown, state_of
from panoplace.blender.importing.wording import doubt_in_panel_words, in_panel_words
from panoplace.blender.scene.outline import read_outline
from panoplace.blender.state.owned import with_role

ops = bpy.ops.panoplace


def floor():
    outline = with_role(bpy.context.scene, "outline")[0]
    return read_outline(outline, bpy.context.evaluated_depsgraph_get())[1]


def kinds():
    return [each.kind for each in state_of(bpy.context).corrections]


def correct(kind, start, end=(0, 0), **more):
    ops.correct_trace("EXEC_DEFAULT", True, kind=kind, start=start, end=end, **more)


@pytest.fixture
def sheet(scene, tmp_path):
    bpy.ops.ed.undo_push()
    path = write_sheet(tmp_path / "Zoë's $plan.dxf")
    ops.import_plan("EXEC_DEFAULT", True, filepath=path)
    correct("CROP", (9, 5), (-1, -1))
    return path


def test_a_correction_is_one_undo_step(sheet):
    assert (floor().area, len(floor().geoms)) == (pytest.approx(32), 2)
    correct("DOOR", (5.1, 1), (5.1, 2))
    assert (len(floor().geoms), kinds()) == (1, ["CROP", "DOOR"])
    bpy.ops.ed.undo()
    assert (len(floor().geoms), kinds()) == (2, ["CROP"])
    bpy.ops.ed.redo()
    ops.remove_correction(index=1)
    assert (len(floor().geoms), kinds()) == (2, ["CROP"])


def test_a_second_click_on_a_room_takes_the_first_back(sheet):
    correct("FLOOR", (7, 2))
    assert (floor().area, kinds()) == (pytest.approx(20), ["CROP", "OUTSIDE"])
    correct("FLOOR", (6, 1))
    assert (floor().area, kinds()) == (pytest.approx(32), ["CROP"])


def test_a_length_in_scene_units_rescales_and_the_corrections_stay_put(sheet):
    correct("FLOOR", (7, 2))
    bpy.context.scene.unit_settings.scale_length = 0.1
    correct("LENGTH", (0, 0), (50, 0), length=75)
    assert floor().bounds == pytest.approx((0, 0, 7.5, 6), abs=1e-3)


def test_a_refusal_keeps_the_outline_and_the_correction_until_it_is_removed(sheet):
    correct("CROP", (20, 20), (30, 30))
    assert (floor().area, kinds()) == (pytest.approx(32), ["CROP"])
    (doubt,) = doubts_of(state_of(bpy.context))
    assert doubt.icon == "CANCEL" and "--" not in doubt.name
    ops.remove_correction()
    assert not kinds() and not state_of(bpy.context).refused


def test_a_box_with_no_area_changes_nothing(sheet):
    with pytest.raises(RuntimeError, match="too close"):
        correct("CROP", (1, 1), (1, 4))
    assert state_of(bpy.context).corrections[0].numbers == "900.0 500.0 -100.0 -100.0"


def test_choices_and_corrections_are_saved_and_follow_the_blend(sheet, tmp_path):
    state_of(bpy.context).gap = 1.25
    correct("FLOOR", (7, 2))
    (moved := tmp_path / "moved").mkdir()
    bpy.ops.wm.save_as_mainfile(filepath=str(moved / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(moved / "a.blend"))
    shutil.move(sheet, tmp_path / "aside")
    with pytest.raises(RuntimeError, match="no longer there"):
        ops.remove_correction()
    assert (kinds(), state_of(bpy.context).gap) == (["CROP", "OUTSIDE"], 1.25)
    shutil.move(tmp_path / "aside", moved / "Zoë's $plan.dxf")
    ops.remove_correction(index=1)
    assert floor().area == pytest.approx(32)


def test_another_import_leaves_the_first_one_its_corrections(sheet, scene, tmp_path):
    (tmp_path / "broken.dxf").write_text("not a drawing")
    with pytest.raises(RuntimeError, match="broken.dxf"):
        ops.import_plan(filepath=str(tmp_path / "broken.dxf"))
    assert kinds() == ["CROP"]
    ops.import_plan(filepath=write_sheet(tmp_path / "upstairs.dxf"))
    assert kinds() == []
    scene.panoplace_sources.active = 0
    assert kinds() == ["CROP"]


def test_the_copied_command_plans_the_same_floor(sheet, scene, tmp_path):
    correct("DOOR", (5.1, 1), (5.1, 2))
    correct("WALL", (2, 0), (2, 1.5))
    correct("WALL_LIKE", (3, 0))
    correct("LENGTH", (0, 0), (5, 0), length=5.5)
    scene.panoplace.preset = "unconstrained"
    words = command_words(bpy.context)
    assert cli.main(words[words.index("plan") :]) == 0
    plan = json.loads((tmp_path / "Zoë's $plan-plan.json").read_text())
    assert plan["settings"]["preset"] == "unconstrained"
    planned = shapely.geometry.shape(plan["levels"][0]["footprint"])
    assert planned.boundary.hausdorff_distance(floor().boundary) < 1e-3


def test_building_or_planning_puts_the_drawing_away(sheet):
    for step in (ops.build_room, ops.plan_cameras):
        ops.show_source()
        assert is_drawing_shown(bpy.context)
        step()
        assert not is_drawing_shown(bpy.context)


def test_a_boundary_object_survives_in_the_saved_options():
    options = retracing.ImportOptions(
        boundary=shapely.MultiPolygon([shapely.box(0, 0, 1, 1)]), edge=(0, 0, 1, 0, 2.5), gap=0
    )
    assert retracing.options_from_text(retracing.options_as_text(options)) == options


def test_messages_name_buttons_and_not_flags():
    doubt = "Left out 2.5 m². Give --inside -1.5,2 or --crop 0,0,1,1, such as --crop=2,2,3,3."
    assert doubt_in_panel_words(doubt) == (
        "Left out 2.5 m². If it is floor, click it with Floor or Not. "
        "Drag a box round the plan with Crop."
    )
    refusal = "Use --units, --wall-like X,Y or --edge X1,Y1,X2,Y2=M."
    assert in_panel_words(refusal, True) == "Use Unit, Walls Like or Length."
