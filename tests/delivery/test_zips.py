"""The built zips: what they hold, and a plan from a clean profile on each supported Blender."""

import json
import os
import re
import subprocess
import sys
import tomllib
import zipfile
from email import message_from_bytes
from pathlib import Path

import ezdxf
import pytest
from packaging.requirements import Requirement
from packaging.tags import compatible_tags, cpython_tags, mac_platforms
from packaging.utils import canonicalize_name, parse_wheel_filename
from PIL import Image

from panoplace.version import VERSION

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).parents[2]
ENVIRONMENTS = {"4.2": ".venv-4.2", "4.5": ".venv", "5.2": ".venv-5.2"}
PLATFORMS = {
    "linux_x64": ["manylinux_2_28_x86_64", "manylinux_2_17_x86_64"],
    "windows_x64": ["win_amd64"],
    "macos_arm64": list(mac_platforms((11, 0), "arm64")),
    "macos_x64": list(mac_platforms((11, 0), "x86_64")),
}
# What Blender itself ships, as far as the extension system and PanoPlace need it.
SHIPPED = ("bpy", "numpy", "numpy.libs", "requests", "urllib3", "idna", "certifi", "zstandard")
STYLED_SVG = """<svg xmlns="http://www.w3.org/2000/svg"
width="500cm" height="400cm" viewBox="0 0 5 4">
<style>.wall { fill: none; stroke: black; stroke-width: 0.01 }</style>
<path class="wall" d="M0 0H5V4H0Z"/></svg>"""


@pytest.fixture(scope="module")
def zips(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, ROOT / "tools/build_extension.py", "-o", folder], check=True)
    return {name: folder / f"panoplace-{VERSION}-{name}.zip" for name in PLATFORMS}


def requirements_of(archive, wheel):
    with zipfile.ZipFile(archive.open(wheel)) as inner:
        (name,) = (name for name in inner.namelist() if name.endswith(".dist-info/METADATA"))
        return message_from_bytes(inner.read(name)).get_all("Requires-Dist", [])


@pytest.mark.parametrize("python", [(3, 11), (3, 13)], ids=str)
@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_zip_holds_every_library_it_needs_but_numpy(zips, platform, python):
    tags = {*cpython_tags(python, ["cp{}{}".format(*python)], PLATFORMS[platform])}
    tags |= {*compatible_tags(python, platforms=PLATFORMS[platform])}
    needed = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["dependencies"]
    versions = {}
    with zipfile.ZipFile(zips[platform]) as archive:
        for wheel in tomllib.loads(archive.read("blender_manifest.toml").decode())["wheels"]:
            name, version, _, own_tags = parse_wheel_filename(Path(wheel).name)
            if own_tags & tags:
                versions[name] = [version]
                needed += requirements_of(archive, wheel.removeprefix("./"))
    assert "numpy" not in versions
    versions["numpy"] = ["1.24.3", "2.3.4"]
    markers = {"extra": "", "python_version": "{}.{}".format(*python)}
    for need in map(Requirement, needed):
        if need.marker is None or need.marker.evaluate(markers):
            assert all(each in need.specifier for each in versions[canonicalize_name(need.name)])


def test_a_zip_holds_the_whole_package_and_the_licence(zips, package_files):
    with zipfile.ZipFile(zips["windows_x64"]) as archive:
        names = {name for name in archive.namelist() if not name.startswith("wheels/")}
    assert names == package_files | {"LICENSE", "blender_manifest.toml"}


@pytest.mark.parametrize("platform", PLATFORMS)
def test_a_zip_is_small_enough_and_credits_all_that_it_bundles(zips, platform):
    assert zips[platform].stat().st_size < 100e6
    with zipfile.ZipFile(zips[platform]) as archive:
        manifest = tomllib.loads(archive.read("blender_manifest.toml").decode())
        wheels = [name for name in archive.namelist() if name.endswith(".whl")]
        for wheel in wheels:
            with zipfile.ZipFile(archive.open(wheel)) as inner:
                assert any("licen" in name.lower() for name in inner.namelist()), wheel
    bundled = {parse_wheel_filename(Path(wheel).name)[0] for wheel in wheels}
    credited = re.findall(r"\((.+)\)", "\n".join(manifest["copyright"]))
    assert set(map(canonicalize_name, credited)) == bundled | {"three-js"}


def bare_python(environment, folder):
    """A Python with that environment's bpy and nothing else, as inside Blender."""
    if not (environment / "ready").exists():
        pytest.skip("needs `make environments`")
    subprocess.run([environment / "bin/python", "-m", "venv", "--without-pip", folder], check=True)
    ask = "from importlib.util import find_spec; print(find_spec('bpy').origin)"
    origin = subprocess.check_output([environment / "bin/python", "-c", ask], text=True)
    source, (target,) = Path(origin.strip()).parents[1], folder.glob("lib/*/site-packages")
    for name in (*SHIPPED, "charset_normalizer"):
        (target / name).symlink_to(source / name)
    return folder / "bin/python"


@pytest.mark.parametrize("blender", ENVIRONMENTS)
def test_the_zip_installs_in_a_clean_profile_and_plans(zips, blender, tmp_path):
    python = bare_python(ROOT / ENVIRONMENTS[blender], tmp_path / "python")
    profile = tmp_path / "Zoë's profile"
    profile.mkdir()
    environment = {"PATH": os.defpath, "HOME": str(profile), "BLENDER_USER_RESOURCES": str(profile)}

    def step(*arguments):
        command = [python, Path(__file__).with_name("installed_session.py"), *arguments]
        done = subprocess.run(command, cwd=profile, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stdout + done.stderr

    Image.new("RGB", (40, 30)).save(profile / "plan.pdf")
    (profile / "plan.svg").write_text(STYLED_SVG)
    step("install", zips["linux_x64"])
    found = json.loads((profile / "found.json").read_text())
    assert found["blender"].startswith(blender)
    assert (found["pulp before"], found["cameras"]) == (False, ["Room 1"])
    assert [Path(path).is_relative_to(profile) for path in found["libraries"]] == [True] * 6

    drawing = ezdxf.new(units=ezdxf.units.M)
    drawing.modelspace().add_lwpolyline([(0, 0), (16, 0), (16, 3), (0, 3)], close=True)
    drawing.saveas(profile / "hall.dxf")
    step(
        "command", "--", "plan", "hall.dxf", "-o", "p.json", "--blend", "a.blend", "--svg", "a.svg"
    )
    coverage = json.loads((profile / "p.json").read_text())["coverage"]
    assert (coverage["seen"], coverage["missed"]) == pytest.approx((38, 0), abs=0.5)
    assert (profile / "a.blend").exists()
