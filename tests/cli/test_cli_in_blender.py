"""The same arguments through a real `blender -b`, with the zip installed."""

import json

import pytest

from tools.real_blender import NO_BLENDER, find_blender, installed_blender

pytestmark = [pytest.mark.executable, pytest.mark.skipif(not find_blender(), reason=NO_BLENDER)]


@pytest.fixture(params=["command", "script"])
def blender(request, folder, tmp_path_factory):
    """Run a command line after `-c panoplace`, or after `-P blender_script.py --`."""
    installed = installed_blender(tmp_path_factory.mktemp("home"))
    script = installed.home / "profile/extensions/user_default/panoplace/blender_script.py"
    entry = ["-c", "panoplace"] if request.param == "command" else ["-P", script, "--"]
    return lambda scene, line: installed.run("-b", *scene, *entry, *line.split())


def test_a_real_blender_plans_a_file_and_then_its_open_scene(blender, folder):
    first = blender([], "plan hall.geojson -o a.json --blend hall.blend")
    assert first.returncode == 0, first.stderr
    second = blender(["hall.blend"], "plan -o b.json --preset unconstrained --blend b.blend")
    assert second.returncode == 0, second.stderr
    plan = json.loads((folder / "b.json").read_text())
    assert (len(plan["cameras"]), plan["coverage"]["seen"]) == (1, pytest.approx(38))
    farm = blender([], "tour b.blend --farm farm.blend")
    assert (farm.returncode, (folder / "farm.blend").exists()) == (0, True), farm.stderr
    assert blender(["hall.blend"], "plan -o b.json --blend hall.blend").returncode == 2


def test_a_real_blender_passes_on_the_status_of_bad_input(blender):
    result = blender([], "plan bowtie.geojson -o a.json")
    assert (result.returncode, "crosses itself" in result.stderr) == (2, True)
    assert "Traceback" not in result.stderr
