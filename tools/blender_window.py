"""A real Blender window on a virtual screen, for the window tests and the screenshots.

Needs `blender`, `Xvfb`, `xdotool` and ImageMagick. That Blender borrows this Python's packages, so
the two must be the same Python version. Set BLENDER to choose the executable.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import sysconfig
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[1]
PATIENCE = 120.0  # seconds; only a failure waits this long


def blender_executable() -> str | None:
    return shutil.which(os.environ.get("BLENDER", "blender"))


def missing_tools() -> list[str]:
    missing = [tool for tool in ("Xvfb", "xdotool", "import") if not shutil.which(tool)]
    return missing + ["blender"] * (blender_executable() is None)


def wait_for(condition: Callable[[], Any], what: str) -> Any:
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"Waited in vain for {what}")
        time.sleep(0.03)
    return value


class Window:
    """Runs Python inside Blender, and moves its mouse and keys."""

    def __init__(self, folder: Path, process: Any, display: str, height: int) -> None:
        self.folder, self.process, self.height = folder, process, height
        self._environment = {**os.environ, "DISPLAY": display}

    def log(self) -> str:
        return (self.folder / "log.txt").read_text(errors="replace")

    def run(self, code: str) -> Any:
        """The value of the code's last expression. See `blender_window_remote` for its names."""
        answer = self.folder / "answer.json"
        (self.folder / "draft.py").write_text(code, encoding="utf-8")
        (self.folder / "draft.py").replace(self.folder / "question.py")
        wait_for(lambda: answer.exists() or self.process.poll() is not None, code)
        if not answer.exists():
            raise RuntimeError(f"Blender ended at:\n{code}\n{self.log()}")
        reply = json.loads(answer.read_text())
        answer.unlink()
        if "error" in reply:
            raise RuntimeError(reply["error"])
        return reply["value"]

    def until(self, code: str) -> Any:
        return wait_for(lambda: self.run(code), code)

    def settle(self) -> None:
        """Wait until what is on the screen shows the scene as it is."""
        for _ in range(2):
            self.until(f"frames() > {self.run('redraw(); frames()')}")

    def _xdotool(self, *words: Any) -> None:
        subprocess.run(["xdotool", *map(str, words)], env=self._environment, check=True)

    def move(self, x: float, y: float) -> None:
        """To a place in Blender's window pixels, which count from the bottom."""
        self._xdotool("mousemove", round(x), self.height - 1 - round(y))
        self.settle()

    def send(self, *words: Any) -> None:
        """Such as ("key", "Escape") or ("mousedown", 1)."""
        self._xdotool(*words)
        self.settle()

    def click(self, x: float, y: float) -> None:
        self.move(x + 1, y)
        self.move(x, y)
        self.send("click", 1)

    def screenshot(self, path: Path) -> None:
        self.settle()
        subprocess.run(["import", "-window", "root", str(path)], env=self._environment, check=True)


@contextmanager
def _running(command: list[str], **options: Any) -> Iterator[Any]:
    with subprocess.Popen(command, **options) as process:
        try:
            yield process
        finally:
            process.terminate()


@contextmanager
def blender_window(folder: Path, width: int = 900, height: int = 600) -> Iterator[Window]:
    """`folder` is an empty one for Blender's profile and our messages."""
    with ExitStack() as stack:
        screen = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{width}x{height}x24"]
        server = stack.enter_context(_running(screen, stdout=subprocess.PIPE, text=True))
        display = f":{server.stdout.readline().strip()}"
        environment = {
            "PATH": "/usr/bin:/bin",  # Debian's Blender takes the first Python it finds
            "HOME": str(folder),
            "TMPDIR": str(folder),
            "LANG": "C.UTF-8",
            "DISPLAY": display,
            "PYTHONUNBUFFERED": "1",
            "PYTHONDONTWRITEBYTECODE": "1",
        }
        remote = Path(__file__).with_name("blender_window_remote.py")
        command = [str(blender_executable()), "--factory-startup", "-noaudio", "--window-geometry"]
        command += [
            "0",
            "0",
            str(width),
            str(height),
            "--python-exit-code",
            "1",
            "--python",
            str(remote),
            "--",
        ]
        command += [str(ROOT), sysconfig.get_path("platlib"), str(folder)]
        log = stack.enter_context((folder / "log.txt").open("wb"))
        process = stack.enter_context(_running(command, env=environment, stdout=log, stderr=log))
        window = Window(folder, process, display, height)
        window.run("import panoplace; panoplace.register()")
        window.move(width / 2, height / 2)
        yield window
