import json
import os
import subprocess
import sys
from pathlib import Path

import bpy
import pytest
import shapely
from scene_kit import (
    ELL,
    block,
    box,
    cameras,
    inventory,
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

import panoplace
from panoplace.blender import headless
from panoplace.blender.overlay.figures import verdict
from panoplace.blender.state.activity import ACTIVITY
from panoplace.core.errors import InputError
from panoplace.core.model import Job, Level
from panoplace.core.planning.planner import plan
from panoplace.core.settings import make_settings
from panoplace.formats.sources.import_options import ImportOptions

pytestmark = pytest.mark.usefixtures("scene")


def job(name=None, **explicit):
    return headless.scene_job(name, explicit, ImportOptions())


def worked_scene():
    bpy.context.scene.panoplace.clearance = 0.5
    mark(room(ELL), wall_at(9, 1.5), "GLASS")
    block(0, 0, 1, 1, 1)
    ops.add_zone(kind="KEEP_OUT")
    bpy.context.scene.cursor.location = (2, 2, 0)
    ops.add_camera()
    ops.plan_cameras()


def test_locks_marks_zones_and_the_proof_survive_save_load_and_disabling(tmp_path):
    worked_scene()
    before, said = job(), verdict(session())
    assert "proven fewest" in said
    assert [camera.position for camera in before.locked] == [(2, 2, 1.5)]
    assert (before.levels[0].glass.length, before.levels[0].keep_out.area) == (3, 1)
    headless.save_blend(tmp_path / "a.blend")
    headless.new_scene()
    assert session().stage is None
    panoplace.unregister()
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "b.blend"))
    panoplace.register()
    headless.open_blend(tmp_path / "b.blend")
    assert (job(), verdict(session())) == (before, said)
    assert json.loads(bpy.context.scene.panoplace.record.plan)["format"] == 1
    assert bpy.context.scene.panoplace.format == 2


def test_excluded_collections_are_read_where_they_stand(tmp_path):
    worked_scene()
    before = job(), session().cameras
    for collection in bpy.context.view_layer.layer_collection.children:
        collection.exclude = True
    headless.save_blend(tmp_path / "a.blend")
    headless.open_blend(tmp_path / "a.blend")
    assert (job(), session().cameras) == before
    ops.plan_cameras()
    assert "proven fewest" in verdict(session())


def test_each_operator_is_one_undo_step():
    outline(box(0, 0, 14, 3))
    bpy.ops.ed.undo_push()

    def state():
        now = session()
        locked = [camera.locked for camera in now.cameras.values()]
        return (
            sorted(map(str, inventory())),
            locked,
            len(bpy.context.scene.panoplace.zones),
            verdict(now),
        )

    states = [state()]
    for step in (
        ops.build_room,
        ops.plan_cameras,
        ops.add_camera,
        ops.bake_coverage,
        ops.clear_cameras,
    ):
        step("EXEC_DEFAULT", True)
        states.append(state())
    assert "proven fewest" in states[2][-1]
    for expected in states[-2::-1]:
        bpy.ops.ed.undo()
        assert state() == expected
    for expected in states[1:]:
        bpy.ops.ed.redo()
        assert state() == expected


def test_undo_takes_back_a_mark_and_a_zone():
    obj = room(ELL)
    bpy.ops.ed.undo_push()
    mark(obj, wall_at(9, 1.5), "IGNORED")
    block(0, 0, 1, 1, 1)
    ops.add_zone("EXEC_DEFAULT", True, kind="KEEP_OUT")
    for move, expected in ((bpy.ops.ed.undo, (0, 0)), (bpy.ops.ed.redo, (3, 1))):
        session()
        move()
        (level,) = session().stage.levels
        assert (level.ignored.length, level.keep_out.area) == expected


def test_a_newer_format_is_refused_everywhere(scene, tmp_path):
    room(ELL)
    scene.panoplace.format = 3
    for operator in (ops.plan_cameras, ops.build_room, ops.clear_cameras):
        assert "newer PanoPlace" in refusal(operator)
    headless.save_blend(tmp_path / "new.blend")
    with pytest.raises(InputError, match="format 3"):
        headless.open_blend(tmp_path / "new.blend")


def test_a_damaged_record_loses_only_the_claim(scene):
    room(ELL)
    ops.add_camera()
    scene.panoplace.record.plan, scene.panoplace.record.stamp = '{"cameras": [', "x"
    assert verdict(session()) == "1 camera"


def test_disabling_leaves_nothing_behind():
    room(ELL)
    session()
    panoplace.unregister()
    handlers = [getattr(bpy.app.handlers, name) for name in dir(bpy.app.handlers)]
    hooked = [f for found in handlers if isinstance(found, list) for f in found]
    assert not [f for f in hooked if "panoplace" in f.__module__]
    assert not [name for name in dir(bpy.types) if name.startswith("PANOPLACE")]
    assert not hasattr(bpy.types.Scene, "panoplace")
    assert not ACTIVITY.sessions


ENABLE = """
import os, sys, bpy, panoplace
panoplace.register()
assert not hasattr(panoplace, "bl_info")
heavy = {"shapely", "pulp", "highspy", "ezdxf"} & set(sys.modules)
state = bpy.context.scene.panoplace
state.image_width, state.blind_below = 4000, 0.5
state.use_sharpness = state.use_max_range = True
for kind in ("camera", "settings"):
    getattr(bpy.ops.panoplace, f"save_{kind}_preset")(name="Mine")
state.camera, state.use_sharpness = "theta-x", False
for kind in ("camera", "settings"):
    path = bpy.utils.preset_find("Mine", f"panoplace/{kind}", display_name=True)
    bpy.ops.script.execute_preset(filepath=path, menu_idname=f"PANOPLACE_PT_{kind}_presets")
    print("got", state.camera, state.image_width, state.blind_below, state.use_sharpness)
print("got", state.use_max_range, heavy)
sys.stdout.flush()
os._exit(0)  # the 4.2 wheel crashes at exit once any property has had a callback
"""


def test_enabling_is_light_and_presets_can_be_saved(tmp_path):
    environment = {**os.environ, "BLENDER_USER_RESOURCES": str(tmp_path)}
    command = [sys.executable, "-c", ENABLE]
    said = subprocess.check_output(
        command, cwd=Path(__file__).parents[3], env=environment, text=True
    )
    assert [line for line in said.splitlines() if line.startswith("got")] == [
        "got custom 4000 0.5 False",
        "got custom 4000 0.5 True",
        "got True set()",
    ]


def test_explicit_settings_beat_saved_ones(scene):
    room(ELL).scale.z = 2
    scene.panoplace.clearance, scene.panoplace.camera_height = 0.5, 1.2
    assert job().settings == make_settings(clearance=0.5, camera_height=1.2, wall_height=5.4)
    assert job(preset="documentation", wall_height=3).settings == make_settings(
        preset="documentation", camera_height=1.2, wall_height=3
    )


def test_the_object_to_plan_is_found_or_named():
    with pytest.raises(InputError, match="Nothing to plan"):
        job()
    outline(ELL, name="Ell")
    block(20, 20, 22, 22, 2)
    assert job().levels[0].footprint.area == 42
    outline(box(30, 0, 34, 4), name="Square", faces=True)
    assert job().levels[0].footprint.area == 16
    assert job("Ell").levels[0].footprint.area == 42
    with pytest.raises(InputError, match="Use one of: Ell, Cube, Square"):
        job("Nope")


@pytest.mark.parametrize(
    "content, words", [(b"", "empty"), (b"text", "not a .blend"), (None, "damaged")]
)
def test_bad_blend_files_are_named(tmp_path, content, words):
    path = tmp_path / "bad.blend"
    room(ELL)
    headless.save_blend(path)
    path.write_bytes(path.read_bytes()[:3000] if content is None else content)
    with pytest.raises(InputError, match=words):
        headless.open_blend(path)


def test_a_plan_from_outside_gets_rooms_marks_and_zones_and_keeps_its_proof():
    x, y = 500_000.25, 5_000_000.125
    level = Level(
        "Far",
        3.0,
        shapely.MultiPolygon([shapely.box(x, y, x + 14, y + 3)]),
        glass=shapely.MultiLineString([[(x + 2, y), (x + 5, y)]]),
        keep_out=shapely.MultiPolygon([shapely.box(x, y, x + 1, y + 1)]),
    )
    made = plan(Job((level,), make_settings(sharpness=220, fov=150, wall_height=3)))
    for _ in range(2):
        headless.apply_plan(made)
    assert len(rooms()) == 1
    assert session().standing_plan.cameras == made.cameras
    assert all(obj.location.length < 20 for obj in cameras())
    (back,) = premises().levels
    assert (back.glass.length, back.keep_out.area) == pytest.approx((3, 1))


def test_links_made_by_hand_reach_a_headless_plan(scene):
    room(box(0, 0, 4, 4)), room(box(0, 0, 4, 4), z=3)
    for z in (0, 3):
        scene.cursor.location = (2, 2, z)
        ops.add_camera()
    select(*cameras())
    ops.link_cameras()
    made = plan(job())
    assert (made.links, headless.with_link_edits(made).links) == ((), ((0, 1),))


def test_a_plan_of_an_outline_builds_its_room():
    outline(ELL)
    select()
    headless.apply_plan(plan(job(max_range=7)))
    assert len(rooms()) == 1
    assert session().standing_plan.settings.max_range == 7


def test_a_traced_interior_gets_an_outline_and_no_second_set_of_walls(scene):
    for wall in ((-1, -1, 0, 5), (6, -1, 7, 5), (-1, -1, 7, 0), (-1, 4, 7, 5)):
        block(*wall, 2.7)
    block(-1, -1, 7, 5, 0.2, z=-0.2)
    select(*scene.objects)
    traced = job()
    assert traced.levels[0].footprint.area == pytest.approx(24, rel=0.01)
    headless.apply_plan(plan(traced))
    assert rooms() == []
    assert len(session().standing_plan.cameras) == 1
