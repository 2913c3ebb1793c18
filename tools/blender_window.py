"""A real Blender window on a virtual screen, for the window tests and the screenshots.

It runs the installed zip (see `real_blender`), and needs `Xvfb`, `xdotool` and ImageMagick.
"""

from __future__ import annotations

import json
import os
import shutil
import subprocess
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import Any

from .build_extension import ROOT
from .real_blender import find_blender, installed_blender

PATIENCE = 240.0  # seconds; only a failure waits this long


def missing_tools() -> list[str]:
    missing = [tool for tool in ("Xvfb", "xdotool", "import") if not shutil.which(tool)]
    return missing if find_blender() else [*missing, "blender 4.2 or later (`make blender`)"]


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
        self._buttons: dict[str, tuple[int, int]] = {}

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
        """Wait for a true value. An error in Blender meanwhile ends the wait at once."""
        errors = self.log().count("Traceback")

        def value() -> Any:
            if self.log().count("Traceback") > errors:
                raise RuntimeError(self.log())
            return self.run(code)

        return wait_for(value, code)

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

    def drag(self, *places: tuple[float, float]) -> None:
        """Press the left button at the first place, pass the others, and let go at the last."""
        self.move(*places[0])
        self.send("mousedown", 1)
        for place in places[1:]:
            self.move(*place)
        self.send("mouseup", 1)

    def open(self, path: Path) -> None:
        """Open a .blend, and keep the window's layout."""
        self.run(f"open_later({str(path)!r})")
        self.until(f"bpy.data.filepath == {str(path)!r}")
        self.settle()

    def show_sidebar(self) -> None:
        """Open the sidebar at the add-on's tab. Blender 4.3 lets no script choose it, so click."""
        self.run("bpy.context.space_data.show_region_ui = True")
        self.until("sidebar().width > 200")
        self.settle()
        x, top = self.run("sidebar().x + sidebar().width - 12, sidebar().y + sidebar().height")
        for drop in (190, 150, 230, 110, 270):
            if self.run("sidebar().active_panel_category") == "PanoPlace":
                return
            self.click(x, top - drop)
        raise RuntimeError("The sidebar has no PanoPlace tab")

    def button(self, command: str) -> tuple[int, int]:
        """Where the sidebar shows the first button whose Python command holds this text.

        Blender tells scripts nothing of its layout, but it does tell what is under the mouse.
        """
        left, bottom, width, height, scale = self.run(
            "bar = sidebar()\n"
            "bar.x, bar.y, bar.width, bar.height, bpy.context.preferences.system.ui_scale"
        )
        if (known := self._buttons.get(command)) and command in self._command_at(*known):
            return known
        for share in (0.22, 0.6, 0.42, 0.8, 0.7, 0.1, 0.52):
            for y in range(bottom + height - round(40 * scale), bottom, -round(19 * scale)):
                place = left + round(share * width), y
                if command in self._command_at(*place):
                    self._buttons[command] = place
                    return place
        raise LookupError(f"The sidebar shows no button for {command}")

    def _command_at(self, x: int, y: int) -> str:
        self._xdotool("mousemove", x, self.height - 1 - y)
        for _ in range(2):  # Blender leaves one button and enters the next in separate rounds
            self.run("None")
        return self.run("hovered_command()")

    def press(self, command: str) -> None:
        """Click a button of the sidebar, such as "panoplace.build_room"."""
        self.click(*self.button(command))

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
    """`folder` is one for Blender's profile and our messages, and serves one window only."""
    blender = installed_blender(folder)
    with ExitStack() as stack:
        screen = ["Xvfb", "-displayfd", "1", "-screen", "0", f"{width}x{height}x24"]
        server = stack.enter_context(_running(screen, stdout=subprocess.PIPE, text=True))
        display = f":{server.stdout.readline().strip()}"
        environment = {**blender.environment, "DISPLAY": display}
        remote = Path(__file__).with_name("blender_window_remote.py")
        command = [blender.executable, "-noaudio", "--window-geometry", "0", "0"]
        command += [str(width), str(height), "--python-exit-code", "1", "--python", str(remote)]
        command += ["--", str(ROOT), str(folder)]
        log = stack.enter_context((folder / "log.txt").open("wb"))
        process = stack.enter_context(_running(command, env=environment, stdout=log, stderr=log))
        window = Window(folder, process, display, height)
        window.move(width / 2, height / 2)
        yield window
