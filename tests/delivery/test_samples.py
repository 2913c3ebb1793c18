"""The samples open in the oldest Blender, match their GeoJSON and can be planned whole."""

import io
import re
from pathlib import Path

import pytest
import zstandard

import panoplace

ROOT = Path(__file__).parents[2]
SAMPLES = ROOT / "sample_scenes"
SAVED = [*SAMPLES.glob("*.blend"), *ROOT.glob("tests/delivery/released/*.blend")]


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.name)
def test_saved_scenes_suit_blender_4_2_and_name_no_machine(path):
    stream = io.BytesIO(path.read_bytes())
    data = zstandard.ZstdDecompressor().stream_reader(stream, read_across_frames=True).read()
    assert data.startswith(b"BLENDER-v402")
    assert re.findall(rb"/(?:home|root|tmp|Users)\b|[A-Z]:\\Users", data) == []


@pytest.mark.parametrize("name", ["flat", "office", "gallery"])
def test_a_plain_sample_is_the_same_in_both_files(name):
    drawn = panoplace.plan(SAMPLES / f"{name}.geojson", linked=False, time_limit=1)
    built = panoplace.check(SAMPLES / f"{name}.blend", drawn)
    assert drawn.coverage.seen == pytest.approx(drawn.coverage.wall_length)
    assert built.coverage.seen == pytest.approx(drawn.coverage.seen, abs=0.02)
    assert built.levels[0].footprint.hausdorff_distance(drawn.levels[0].footprint) < 1e-4
    names = [sorted(r.name for r in plan.levels[0].rooms if r.named) for plan in (drawn, built)]
    assert names[0] == names[1] and len(names[0]) >= 3


def test_options_that_had_no_effect_are_mentioned():
    options = panoplace.ImportOptions(storeys=("Loft",))
    report = panoplace.check(SAMPLES / "flat.blend", [(2, 2)], options=options)
    assert "had no effect" in report.remarks[0].text


def test_the_house_is_planned_round_its_furniture():
    plan = panoplace.plan(SAMPLES / "house.blend", time_limit=60)
    assert [level.name for level in plan.levels] == ["Ground", "Upstairs"]
    assert plan.settings.preset == "walkthrough" and len(plan.cameras) <= 20
    (stair,) = plan.stairs
    assert stair.cameras in plan.links
    rooms = {room.name for level in plan.levels for room in level.rooms if room.visit}
    assert len(rooms) == 9 and {"Living Room", "Child's Room"} < rooms
    assert {plan.levels[c.level].rooms[c.room].name for c in plan.cameras} == rooms
    assert plan.levels[1].keep_out.area == pytest.approx(3.2, abs=1e-3)
    assert (plan.coverage.missed, plan.misplaced, plan.cramped) == (0, (), ())
    assert plan.sampled_3d.seen > plan.sampled_3d.hidden > 0
