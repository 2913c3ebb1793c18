"""Another add-on's copy of a library comes first on the path. The copies are real releases."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from tools.real_blender import NO_BLENDER, find_blender, installed_blender

pytestmark = pytest.mark.packaging
needs_blender = pytest.mark.skipif(not find_blender(), reason=NO_BLENDER)

ROOT = Path(__file__).parents[2]
SESSION = """
import addon_utils, sys, bpy, {library} as theirs
import bl_ext.user_default.panoplace as panoplace
bpy.ops.wm.open_mainfile(filepath={scene!r})
for plan in (bpy.ops.panoplace.plan_cameras, lambda: panoplace.plan(None)):
    try:
        plan()
        print("got", len(panoplace.check(None).cameras) > 0)
    except (RuntimeError, ValueError) as error:
        print("got", error)
assert sys.modules[theirs.__name__] is theirs
addon_utils._is_first_reset()
assert not addon_utils._extensions_warnings_get()  # Blender's check of the platform's policy
"""


def install(requirement, python, folder):
    options = ["--quiet", "--no-compile", "--only-binary=:all:", "--ignore-requires-python"]
    options += [f"--python-version={python}", f"--target={folder}"]
    if not requirement.startswith("pulp"):
        options.append("--no-deps")  # numpy stays as it is
    subprocess.run([sys.executable, "-m", "pip", "install", *options, requirement], check=True)


def session_with(requirement, folder):
    """What the operator and the Python API each made of the sample flat."""
    blender = installed_blender(folder / "home")
    ask = "import sys; print('python {}.{}'.format(*sys.version_info))"
    python = blender.run("-b", "--python-expr", ask).stdout.split("python ")[1].split()[0]
    install(requirement, python, folder / "other add-on")
    library, scene = requirement.partition("=")[0], str(ROOT / "sample_scenes/flat.blend")
    command = [blender.executable, "-b", "--python-use-system-env", "--python-exit-code", "1"]
    command += ["--python-expr", SESSION.format(library=library, scene=scene)]
    environment = {**blender.environment, "PYTHONPATH": str(folder / "other add-on")}
    done = subprocess.run(command, env=environment, capture_output=True, text=True)
    assert done.returncode == 0 and "Traceback" not in done.stderr, done.stderr
    return [line for line in done.stdout.splitlines() if line.startswith("got")]


@needs_blender
@pytest.mark.executable
@pytest.mark.parametrize("version", ["2.9.0", "3.2.2", "4.3.1"])
def test_another_pulp_is_left_in_place_and_planning_works(version, tmp_path):
    assert session_with(f"pulp=={version}", tmp_path) == ["got True"] * 2


@needs_blender
@pytest.mark.executable
def test_an_old_shapely_is_named_with_the_remedy(tmp_path):
    operator, api = session_with("shapely==2.0.7", tmp_path)
    for said in (operator, api):
        assert f"version 2.0.7 from {tmp_path / 'other add-on'}" in said
        assert "Disable the add-on" in said


@pytest.mark.parametrize("requirement", ["shapely==1.8.5.post1", "highspy==1.7.2", "pulp==2.9.0"])
def test_outside_blender_the_remedy_is_pip(requirement, tmp_path):
    install(requirement, "3.11", tmp_path)
    flat = ROOT / "sample_scenes/flat.geojson"
    command = [sys.executable, "-m", "panoplace", "plan", flat, "-o", tmp_path / "p.json"]
    environment = {**os.environ, "PYTHONPATH": str(tmp_path)}
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
    assert (done.returncode, "Traceback" in done.stderr) == (2, False)
    assert f'pip install "{requirement.partition("=")[0]}>=' in done.stderr
