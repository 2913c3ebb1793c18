"""Files saved by each release open whole. Add a pair for a new release; never regenerate one.

Each shows a 10 by 4 m hall with a pillar, a chest, all three marks and a keep-out zone, under a
loft with a stand-in zone. Two locked cameras, one of them the user's own empty, are linked by hand.
From 1.1.0 the hall is split into two rooms, a stair leads up, and a corrected drawing lies aside.
"""

import json
from pathlib import Path

import bpy
import pytest

import panoplace
from panoplace.blender.planning.snapshot import current_plan
from panoplace.formats.planfile import plan_to_dict
from panoplace.version import VERSION

FOLDER = Path(__file__).with_name("released")
RELEASES = sorted({VERSION, *(path.stem for path in FOLDER.glob("*.json"))})


def assert_whole(plan):
    ground, loft = plan.levels
    assert (ground.name, loft.name, loft.elevation) == ("Ground", "Loft", 3)
    assert (ground.footprint.area, loft.footprint.area) == pytest.approx((39.75, 20))
    marks = ground.required, ground.ignored, ground.glass
    assert [lines.length for lines in marks] == pytest.approx([10, 4, 3])
    assert (ground.keep_out.area, loft.stand_in.area) == pytest.approx((2, 6))
    assert (plan.settings.max_range, plan.settings.camera_height) == pytest.approx((4, 1.4))
    locked = {camera.name: camera.level for camera in plan.cameras if camera.locked}
    assert locked == {"Stairs": 0, "My Tripod": 1}
    assert (plan.coverage.wall_length, plan.coverage.ignored) == pytest.approx((48, 7))
    assert plan.coverage.missed == 0
    assert plan.floor.area > 0 < plan.sampled_3d.hidden


def holds(new, old):
    """Whether everything in the old JSON value is in the new one, which may have more names."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_plan_file_reads_whole(release):
    path = FOLDER / f"{release}.json"
    plan = panoplace.read_plan(path)
    assert_whole(plan)
    assert holds(plan_to_dict(plan), json.loads(path.read_text()))


@pytest.fixture
def addon():
    panoplace.register()
    yield
    bpy.ops.wm.read_homefile(use_empty=True, use_factory_startup=True)
    panoplace.unregister()


@pytest.mark.parametrize("release", RELEASES)
def test_a_released_scene_opens_whole_and_plans_again(addon, release):
    bpy.ops.wm.open_mainfile(filepath=str(FOLDER / f"{release}.blend"))
    saved, opened = panoplace.read_plan(FOLDER / f"{release}.json"), current_plan(bpy.context)
    assert_whole(opened)
    assert not opened.checked, "the saved plan counts as out of date"
    assert (opened.cameras, opened.links) == (saved.cameras, saved.links)
    assert (opened.lower_bound, opened.legs) == (saved.lower_bound, saved.legs)

    bpy.ops.panoplace.plan_cameras()
    again = current_plan(bpy.context)
    assert_whole(again)
    assert {"Stairs", "My Tripod"} in [
        {again.cameras[i].name for i in link} for link in again.links
    ]


@pytest.mark.parametrize("release", [release for release in RELEASES if release != "1.0.0"])
def test_rooms_stairs_views_and_corrections_are_kept(addon, release):
    bpy.ops.wm.open_mainfile(filepath=str(FOLDER / f"{release}.blend"))
    plans = [panoplace.read_plan(FOLDER / f"{release}.json"), current_plan(bpy.context)]
    assert [plan.lower_bound_anywhere for plan in plans] == [5, 5]
    bpy.ops.panoplace.plan_cameras()
    for plan in (*plans, current_plan(bpy.context)):
        (stair,) = plan.stairs
        foot, head = (plan.cameras[index] for index in stair.cameras)
        assert (foot.name, head.name, foot.heading) == ("Stairs", "My Tripod", pytest.approx(90))
        lobby = plan.levels[0].rooms[foot.room]
        assert (lobby.name, lobby.footprint.area) == ("Lobby", pytest.approx(18))
        assert plan.settings.visit_rooms
    source = bpy.context.window_manager.panoplace_source
    assert (source.title, source.gap) == ("shed.svg", 1.5)
    assert [(each.kind, each.numbers) for each in source.corrections] == [
        ("WALL", "24.0 5.0 24.0 2.5")
    ]
