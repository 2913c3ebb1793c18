"""Planning in a child process, so that Blender stays responsive and a cancel is immediate."""

from __future__ import annotations

import json
import math
import os
import pickle
import shutil
import signal
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.model import Camera, Job, Progress
from . import child_main

LOG = "log.txt"
# Seconds past the time limit. The planner keeps the limit itself, but a first plan may take
# longer; the child is killed when twice the limit and this much more have gone by.
GRACE = 90.0


class PlannerError(InputError):
    """The child ended without a plan. It is shown as any other refusal is."""


@dataclass(frozen=True)
class Call:
    """Other work for a child: a function of the package, whose last argument hears its stages."""

    module: str
    function: str
    arguments: tuple[Any, ...]
    needs_blender: bool = False


class Child:
    """Plans the job, checks the cameras if some are given, or makes a call. Always `close` it."""

    def __init__(self, job: Job | Call, cameras: Sequence[Camera] | None = None) -> None:
        self.checking = cameras is not None
        self.progress = Progress("Checking" if self.checking else "Starting", 0.0)
        self.can_keep = isinstance(job, Job) and not self.checking  # a plan, when stopped early
        self.stopping = False
        self._started = time.monotonic()
        self._allowed = 2 * job.settings.time_limit + GRACE if isinstance(job, Job) else math.inf
        self._folder = Path(tempfile.mkdtemp(prefix="panoplace-"))
        try:
            self.process = _start(self._folder, job, cameras)
        except OSError as error:
            shutil.rmtree(self._folder, ignore_errors=True)
            raise PlannerError(f"The planner could not be started: {error}") from None

    @property
    def elapsed(self) -> float:
        return time.monotonic() - self._started

    def poll(self) -> Any:
        """The result once it is there. Raises what the planner raised about the input."""
        ended = self.process.poll() is not None
        self._read_progress()
        result = self._folder / child_main.RESULT
        if result.exists():
            outcome = pickle.loads(result.read_bytes())
            if isinstance(outcome, InputError):
                raise outcome
            return outcome
        if ended:
            raise PlannerError(f"The planner ended without a plan: {self._last_words()}")
        if self.elapsed > self._allowed:
            raise PlannerError(
                f"The planner had no result after {self.elapsed:.0f} s and was stopped. "
                "Raise the time limit or the grid spacing."
            )
        return None

    def wait(self) -> Any:
        while (plan := self.poll()) is None:
            time.sleep(0.01)
        return plan

    def stop(self) -> None:
        """Ask for the best plan so far."""
        self.stopping = True
        with suppress(OSError):  # it has just finished
            self.process.stdin.write(b"\n")

    def close(self) -> None:
        if self.process.poll() is None:
            with suppress(OSError):
                if os.name == "posix":
                    os.killpg(self.process.pid, signal.SIGKILL)
                self.process.kill()
            self.process.wait()
        self.process.stdin.close()
        shutil.rmtree(self._folder, ignore_errors=True)

    def _read_progress(self) -> None:
        with suppress(FileNotFoundError, IndexError):
            whole_lines = (self._folder / child_main.PROGRESS).read_text().split("\n")[:-1]
            self.progress = Progress(**json.loads(whole_lines[-1]))

    def _last_words(self) -> str:
        log = (self._folder / LOG).read_text(errors="replace").strip()
        print(log, file=sys.stderr)
        if self.process.returncode or not log:
            return f"it was killed (status {self.process.returncode}); memory may have run out."
        return log.splitlines()[-1]


def _start(folder: Path, job: Job | Call, cameras: Sequence[Camera] | None) -> Any:
    # Blender's own scripts hold a `bpy` package that only works inside a running Blender.
    scripts = Path(bpy.utils.__file__).resolve().parents[3]
    paths = [Path(entry).resolve() for entry in sys.path]
    setup = {
        "package": __name__.removesuffix(".blender.planning.child"),
        "path": [str(path) for path in paths if not path.is_relative_to(scripts)],
    }
    (folder / child_main.SETUP).write_text(json.dumps(setup))
    # As plain values, since this module cannot be imported without Blender.
    task = (job, cameras) if isinstance(job, Job) else (job.module, job.function, job.arguments)
    with (folder / child_main.TASK).open("wb") as file:
        pickle.dump(task, file)
    needs_blender = job.furniture is not None if isinstance(job, Job) else job.needs_blender
    # A second Blender on the user's profile could uninstall the wheels of their extensions.
    environment = {k: v for k, v in os.environ.items() if not k.startswith("BLENDER_USER_")}
    environment["BLENDER_USER_RESOURCES"] = str(folder)
    with (folder / LOG).open("wb") as log:
        return subprocess.Popen(
            [*_interpreter(needs_blender), str(folder)],
            stdin=subprocess.PIPE,
            stdout=log,
            stderr=log,
            bufsize=0,
            env=environment,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )


def _interpreter(needs_blender: bool) -> list[str]:
    binary, script = bpy.app.binary_path, str(child_main.__file__)
    if needs_blender and binary and not Path(binary).name.lower().startswith("python"):
        return [binary, "-b", "--factory-startup", "-noaudio", "--python", script, "--"]
    return [sys.executable, "-I", script]
