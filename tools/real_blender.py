"""A real Blender executable with this checkout's zip installed, for tests and screenshots.

It is the one that BLENDER names, else a `blender` of 4.2 or later on PATH, else Debian 13's in the
cache folder. `python -m tools.real_blender` installs that last one if there is no other.
"""

from __future__ import annotations

import fcntl
import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from .build_extension import CACHE, MANIFEST, ROOT, build, bundle_viewer

OLDEST = (4, 2)
DEBIAN = CACHE / "debian-13"
INSTALLED = ROOT / "build" / "blender-profile"
NO_BLENDER = "needs Blender 4.2 or later: put one on PATH, or run `make blender`"


@cache
def find_blender() -> str | None:
    found = shutil.which(os.environ.get("BLENDER", "blender"))
    if found and _version(found) >= OLDEST:
        return found
    if "BLENDER" in os.environ:
        raise SystemExit(f"BLENDER={os.environ['BLENDER']} is not a Blender of 4.2 or later.")
    return str(DEBIAN / "blender") if (DEBIAN / "ready").exists() else None


def _version(executable: str) -> tuple[int, ...]:
    said = subprocess.run([executable, "--version"], capture_output=True, text=True).stdout
    match = re.search(r"Blender (\d+)\.(\d+)", said)
    return tuple(map(int, match.groups())) if match else ()


@dataclass(frozen=True)
class Blender:
    """The executable with a profile of its own."""

    executable: str
    home: Path

    @property
    def environment(self) -> dict[str, str]:
        return {
            "PATH": "/usr/bin:/bin",  # a distribution's Blender takes the first Python it finds
            "HOME": str(self.home),
            "TMPDIR": str(self.home),
            "BLENDER_USER_RESOURCES": str(self.home / "profile"),
            "MESA_SHADER_CACHE_DIR": str(CACHE / "shaders"),
            "LANG": "C.UTF-8",
            "PYTHONUNBUFFERED": "1",
        }

    def run(self, *arguments: str | Path) -> subprocess.CompletedProcess[str]:
        """Run to the end in the working folder, as in `run("-b", "-c", "panoplace", "--help")`."""
        command = [self.executable, *arguments]
        return subprocess.run(
            command, env=self.environment, capture_output=True, text=True, timeout=900
        )


def installed_blender(home: Path) -> Blender:
    """A Blender with the add-on enabled, whose preferences and temporary files lie in `home`."""
    shared = _install()
    profile = home / "profile"
    shutil.copytree(shared.home / "profile" / "config", profile / "config")
    (profile / "extensions").symlink_to(shared.home / "profile" / "extensions")
    return Blender(shared.executable, home)


def _install() -> Blender:
    """Build the zip and install it as a user would, unless nothing has changed since."""
    executable = find_blender()
    if executable is None:
        raise RuntimeError(f"This {NO_BLENDER}.")
    home = INSTALLED / hashlib.sha256(executable.encode()).hexdigest()[:8]
    blender, stamp, digest = Blender(executable, home), home / "digest", _source_digest()
    (home / "profile").mkdir(parents=True, exist_ok=True)
    with (home / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        if stamp.exists() and stamp.read_text() == digest:
            return blender
        with tempfile.TemporaryDirectory() as folder:
            (archive,) = build(Path(folder), ["linux-x64"])
            done = blender.run(
                "-c", "extension", "install-file", "-r", "user_default", "-e", archive
            )
        if done.returncode or "Traceback" in done.stdout + done.stderr:
            raise RuntimeError(f"The zip did not install:\n{done.stdout}{done.stderr}")
        stamp.write_text(digest)
    return blender


def _source_digest() -> str:
    bundle_viewer()
    digest = hashlib.sha256()
    recipe = [ROOT / MANIFEST, ROOT / "tools" / "build_extension.py"]
    for path in [*recipe, *sorted((ROOT / "panoplace").rglob("*"))]:
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(bytes(path) + path.read_bytes())
    return digest.hexdigest()


def main() -> None:
    if find_blender() is None:
        subprocess.run([ROOT / "tools" / "system_packages.sh", "debootstrap"], check=True)
        subprocess.run([ROOT / "tools" / "debian_blender.sh", DEBIAN], check=True)


if __name__ == "__main__":
    main()
