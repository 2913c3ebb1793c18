"""Build and validate the extension: one zip a platform, with the wheels it needs offline."""

from __future__ import annotations

import argparse
import hashlib
import importlib.util
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
MANIFEST = "blender_manifest.toml"
CACHE = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "panoplace"

# Each must accept Blender's own numpy, 1.24 to 2.x, which is never bundled.
# Later releases of pypdfium2 have no wheels for macOS 11, which Blender 4.2 runs on.
COMPILED = ("shapely==2.1.2", "highspy==1.16.1", "pillow==13.0.0", "pypdfium2==5.9.0")
PURE = (
    "pulp==3.3.2",
    "ezdxf==1.4.5",
    "svgelements==1.9.6",
    "cssselect2==0.10.1",
    "tinycss2==1.5.1",
    "webencodings==0.6.1",
    "fonttools==4.69.1",
    "pyparsing==3.3.4",
    "typing_extensions==4.16.0",
)
PYTHONS = ("3.11", "3.13")  # Blender 4.2 to 5.0, and later
PLATFORM_TAGS = {
    "linux-x64": ("manylinux_2_28_x86_64", "manylinux2014_x86_64"),
    "windows-x64": ("win_amd64",),
    "macos-arm64": ("macosx_11_0_arm64",),
    "macos-x64": ("macosx_11_0_x86_64",),
}


def download(packages: Sequence[str], tags: Sequence[str], python: str, folder: Path) -> None:
    """Put the wheels in the folder, by way of a cache: the pins make them the same each time."""
    key = hashlib.sha256(repr((packages, tags, python)).encode()).hexdigest()[:16]
    cached = CACHE / "wheels" / key
    if not cached.exists():
        cached.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=cached.parent) as scratch:
            draft = Path(scratch, key)
            options = ["--quiet", "--disable-pip-version-check", "--no-deps", "--only-binary=:all:"]
            options += [f"--dest={draft}", f"--python-version={python}"]
            options += [f"--platform={tag}" for tag in tags]
            _run_quietly([sys.executable, "-m", "pip", "download", *options, *packages])
            if not cached.exists():  # another build may have been quicker
                draft.rename(cached)
    shutil.copytree(cached, folder, dirs_exist_ok=True)


def gather_wheels(platforms: Sequence[str], folder: Path) -> list[Path]:
    download(PURE, ["any"], PYTHONS[0], folder)
    for platform in platforms:
        for python in PYTHONS:
            download(COMPILED, PLATFORM_TAGS[platform], python, folder)
    for wheel in list(folder.glob("*-cp313-cp313-*.whl")):
        # Blender 4.2.0 ignores Python tags and takes the wheel whose name sorts last.
        # A build number makes this one sort before the one for Python 3.11.
        wheel.rename(folder / wheel.name.replace("-cp313-", "-0-cp313-", 1))
    return sorted(folder.glob("*.whl"))


def bundle_viewer() -> None:
    _run_quietly([sys.executable, str(ROOT / "tools" / "build_viewer.py")])


def stage(folder: Path, platforms: Sequence[str]) -> None:
    """Lay out what the zips hold: the package, the licence, the wheels and the manifest."""
    bundle_viewer()
    shutil.copytree(ROOT / "panoplace", folder, ignore=shutil.ignore_patterns("__pycache__", ".*"))
    shutil.copy(ROOT / "LICENSE", folder)
    manifest = (ROOT / MANIFEST).read_text(encoding="utf-8")
    wheels = gather_wheels(platforms, folder / "wheels")
    listed = json.dumps([f"./wheels/{wheel.name}" for wheel in wheels], indent=2)
    filled = manifest.replace("wheels = []", f"wheels = {listed}")
    filled = re.sub(r"(?m)^platforms = .*", f"platforms = {json.dumps(list(platforms))}", filled)
    (folder / MANIFEST).write_text(filled, encoding="utf-8")


def blender_builder() -> list[str]:
    """Blender's own extension tool, which the bpy wheel carries."""
    spec = importlib.util.find_spec("bpy")
    if spec is None or spec.origin is None:
        raise SystemExit("The build needs the bpy wheel. Run `make dist`, which installs it.")
    (tool,) = Path(spec.origin).parent.glob("*/scripts/addons_core/bl_pkg/cli/blender_ext.py")
    return [sys.executable, str(tool)]


def build(output: Path, platforms: Sequence[str] = tuple(PLATFORM_TAGS)) -> list[Path]:
    builder = blender_builder()
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "built")
        stage(source, platforms)
        built.mkdir()
        folders = [f"--source-dir={source}", f"--output-dir={built}"]
        _run_quietly([*builder, "build", *folders, "--split-platforms"])
        archives = sorted(built.glob("*.zip"))
        for archive in archives:
            _run_quietly([*builder, "validate", str(archive)])
        output.mkdir(parents=True, exist_ok=True)
        return [Path(shutil.copy(archive, output)) for archive in archives]


def _run_quietly(command: Sequence[str]) -> None:
    done = subprocess.run(command, capture_output=True, text=True)
    if done.returncode:
        raise SystemExit(done.stdout + done.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("-o", "--output", type=Path, default=ROOT / "dist", metavar="FOLDER")
    for archive in build(parser.parse_args().output):
        print(f"{archive} ({archive.stat().st_size / 1e6:.0f} MB)")


if __name__ == "__main__":
    main()
