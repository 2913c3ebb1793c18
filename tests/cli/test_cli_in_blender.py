"""The same arguments through a real `blender -b`, and through the registered command."""

import json
import os
import shutil
import subprocess
import sysconfig
from pathlib import Path

import pytest

SCRIPT = Path(__file__).parents[2] / "panoplace" / "blender_script.py"
LIBRARIES = ("shapely", "shapely.libs", "pulp", "highspy", "highspy.libs")


@pytest.fixture
def blender(folder, tmp_path_factory):
    """Run the system's Blender, lent the libraries that the zip would bring."""
    executable = shutil.which("blender")
    if executable is None:
        pytest.skip("needs a blender executable on PATH")
    libraries = tmp_path_factory.mktemp("libraries")
    for name in LIBRARIES:
        (libraries / name).symlink_to(Path(sysconfig.get_path("purelib"), name))
    environment = {**os.environ, "PATH": os.defpath, "PYTHONPATH": str(libraries)}

    def run(scene, line):
        start = [executable, "-b", "--factory-startup", "-noaudio", "--python-use-system-env"]
        command = [*start, *(folder / name for name in scene), "-P", SCRIPT, "--", *line.split()]
        return subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)

    return run


@pytest.mark.executable
def test_a_real_blender_plans_a_file_and_then_its_open_scene(blender, folder):
    first = blender([], "plan hall.geojson -o a.json --blend hall.blend")
    assert first.returncode == 0, first.stderr
    second = blender(["hall.blend"], "plan -o b.json --preset unconstrained")
    assert second.returncode == 0, second.stderr
    plan = json.loads((folder / "b.json").read_text())
    assert (len(plan["cameras"]), plan["coverage"]["seen"]) == (1, pytest.approx(38))
    assert blender(["hall.blend"], "plan -o b.json --blend hall.blend").returncode == 2


@pytest.mark.executable
def test_a_real_blender_passes_on_the_status_of_bad_input(blender):
    result = blender([], "plan bowtie.geojson -o a.json")
    assert (result.returncode, "crosses itself" in result.stderr) == (2, True)
    assert "Traceback" not in result.stderr


# The bpy wheel cannot dispatch `-c`, so this calls what was really registered for it.
AS_COMMAND = """
import sys, bpy, panoplace
commands, register = {}, bpy.utils.register_cli_command
def spy(name, execute):
    commands[name] = execute
    return register(name, execute)
bpy.utils.register_cli_command = spy
panoplace.register()
commands["panoplace"](sys.argv[1:])
"""


@pytest.mark.parametrize(("name", "status"), [("hall", 0), ("bowtie", 2)])
def test_the_registered_command(python, folder, name, status):
    process = python(
        "-c", AS_COMMAND, "plan", f"{name}.geojson", "-o", "p.json", "--blend", "a.blend"
    )
    _, err = process.communicate()
    assert process.returncode == status, err
    assert (folder / "a.blend").exists() == (status == 0)
