"""Each command runs in its own process, since opening a .blend replaces Blender's state."""

import json
from pathlib import Path

import pytest

SAMPLES = Path(__file__).parents[2] / "sample_scenes"


@pytest.fixture
def command(python, folder):
    def run(*arguments):
        process = python("-m", "panoplace", *arguments, "-o", "p.json")
        _, err = process.communicate()
        written = folder / "p.json"
        return (
            process.returncode,
            err,
            json.loads(written.read_text()) if written.exists() else None,
        )

    return run


def test_a_written_blend_keeps_the_room_the_cameras_and_the_settings(command, folder):
    *_, planned = command("plan", "hall.geojson", "--blend", "é x.BLEND", "--max-range", 4)
    assert [path.name for path in folder.glob("*.[bB]*")] == ["é x.BLEND"]
    status, _, checked = command("check", "é x.BLEND")
    assert status == 0
    assert checked["cameras"] == planned["cameras"]
    assert checked["settings"]["max_range"] == 4
    assert checked["coverage"]["seen"] == pytest.approx(38)


def test_an_object_is_planned_and_the_input_left_alone(command):
    scene = SAMPLES / "house.blend"
    before = scene.read_bytes()
    status, err, plan = command("plan", scene, "--object", "Ground Room", "--blend", "out.blend")
    assert status == 0, err
    assert [level["name"] for level in plan["levels"]] == ["Ground"]
    assert scene.read_bytes() == before


def test_a_wrong_object_or_file_is_bad_input(command, folder):
    status, err, plan = command("plan", SAMPLES / "flat.blend", "--object", "Nowhere")
    assert (status, "Nowhere" in err, plan) == (2, True, None)
    (folder / "cut.blend").write_bytes((SAMPLES / "flat.blend").read_bytes()[:2000])
    status, err, plan = command("plan", "cut.blend")
    assert (status, "cut.blend" in err, "Traceback" in err) == (2, True, False)


def test_a_script_that_reads_a_blend_ends_by_itself(python):
    script = "import sys, panoplace; print(panoplace.plan(sys.argv[1], linked=False).optimal)"
    process = python("-c", script, SAMPLES / "flat.blend")
    try:
        out, err = process.communicate(timeout=120)
    finally:
        process.kill()
    assert ("True" in out, process.returncode) == (True, 0), err
