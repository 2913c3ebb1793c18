"""`pip install` gives a working command outside the checkout, with no Blender."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest
from PIL import Image

from tools.build_viewer import BUNDLE

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).parents[2]


def run(*command, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree as a git repository of its own, so that uncommitted work is tested."""
    folder = tmp_path_factory.mktemp("repository")
    for name in ("panoplace", "viewer", "tools"):
        built = shutil.ignore_patterns("bundle", "node_modules")
        shutil.copytree(ROOT / name, folder / name, ignore=built)
    for name in ("pyproject.toml", "MANIFEST.in", "README.md", "LICENSE", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    run("git", "init", cwd=folder)
    run("git", "add", ".", cwd=folder)
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.invalid"]
    run("git", *identity, "-c", "commit.gpgsign=false", "commit", "-m", "Test", cwd=folder)
    return folder


def plans_once_installed(target, folder):
    run(sys.executable, "-m", "venv", "--without-pip", "env", cwd=folder)
    pip = [sys.executable, "-m", "pip", "--python", "env/bin/python"]
    run(*pip, "install", "--no-compile", target, cwd=folder)
    assert not list(folder.glob("env/lib/*/site-packages/bpy*"))
    shutil.copy(ROOT / "sample_scenes/flat.geojson", folder)
    line = ["plan", "flat.geojson", "-o", "p.json", "--svg", "s.svg", "--no-linked"]
    run(folder / "env/bin/panoplace", *line, cwd=folder)
    (folder / "photos").mkdir()
    Image.new("RGB", (64, 32)).save(folder / "photos" / "1.jpg")
    run(folder / "env/bin/panoplace", "tour", "p.json", "--images", "photos", "-o", "t", cwd=folder)
    for name in ("tour.js", "tour.css", "LICENSES.txt"):  # the very viewer that the browser tests
        assert (folder / "t" / "viewer" / name).read_bytes() == (BUNDLE / name).read_bytes()
    coverage = json.loads((folder / "p.json").read_text())["coverage"]
    return coverage["seen"] == pytest.approx(coverage["wall_length"], abs=0.01)


def test_from_a_built_wheel(repository, tmp_path, package_files):
    run(sys.executable, "-m", "pip", "wheel", "--no-deps", repository, cwd=tmp_path)
    (wheel,) = tmp_path.glob("panoplace-*.whl")
    with zipfile.ZipFile(wheel) as archive:
        names = {name for name in archive.namelist() if ".dist-info/" not in name}
    assert names == {f"panoplace/{name}" for name in package_files}
    assert plans_once_installed(wheel, tmp_path)


def test_from_a_git_url(repository, tmp_path):
    assert plans_once_installed(f"git+{repository.as_uri()}", tmp_path)
