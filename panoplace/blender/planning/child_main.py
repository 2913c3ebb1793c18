"""The child process that plans or checks. Run as a script, with its work folder last.

The folder holds `setup.json` and the task; the child adds progress lines and then the result.
A line on standard input means "stop and keep", and the end of it means that the parent is gone.
"""

from __future__ import annotations

import importlib
import importlib.util
import json
import os
import pickle
import shutil
import signal
import sys
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from dataclasses import asdict
from pathlib import Path
from types import ModuleType
from typing import Any

SETUP, TASK, PROGRESS, RESULT = "setup.json", "task.pickle", "progress.jsonl", "result.pickle"


def _load_package(name: str) -> None:
    """Import this package under the name it has in the parent, which the task's classes carry."""
    parts = name.split(".")
    for count in range(1, len(parts)):
        sys.modules.setdefault(".".join(parts[:count]), ModuleType(".".join(parts[:count])))
    spec: Any = importlib.util.spec_from_file_location(
        name, Path(__file__).parents[2] / "__init__.py"
    )
    sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])


def _obey_parent(stop: threading.Event, folder: Path) -> None:
    while os.read(0, 64):
        stop.set()
    shutil.rmtree(folder, ignore_errors=True)
    if os.name == "posix":  # take a solver's own processes along
        os.killpg(os.getpid(), signal.SIGKILL)
    os._exit(1)


def _work(package: str, folder: Path) -> Any:
    def load(module: str) -> Any:
        return importlib.import_module(f"{package}.{module}")

    def report(progress: Any) -> None:
        with (folder / PROGRESS).open("a") as file:
            file.write(json.dumps(asdict(progress), default=int) + "\n")

    with (folder / TASK).open("rb") as file:
        task = pickle.load(file)
    stop = threading.Event()
    work = _call(load, report, *task) if len(task) == 3 else _planner(load, report, stop, *task)
    threading.Thread(target=_obey_parent, args=(stop, folder), daemon=True).start()
    try:
        with load("core.errors").within_memory():
            return work()
    except load("core.errors").InputError as error:
        return error


def _call(load: Any, report: Any, module: str, name: str, arguments: Any) -> Callable[[], Any]:
    function, progress = getattr(load(module), name), load("core.model").Progress
    return lambda: function(*arguments, lambda stage: report(progress(stage, 0.0)))


def _planner(load: Any, report: Any, stop: Any, job: Any, cameras: Any) -> Callable[[], Any]:
    ray_caster = load("blender.planning.casting").ray_caster_for(job)
    work = load("core.planning.planner" if cameras is None else "core.planning.check")
    # On Windows, loading a library blocks while another thread waits on standard input.
    for library in ("highspy", "pulp"):
        with suppress(ImportError):
            importlib.import_module(library)
    if cameras is None:
        return lambda: work.plan(job, report, stop, ray_caster)
    return lambda: work.check(job, cameras, ray_caster)


def main(folder: Path) -> None:
    try:
        setup = json.loads((folder / SETUP).read_text())
        sys.path[:] = dict.fromkeys([*setup["path"], *sys.path])
        _load_package(setup["package"])
        draft = folder / "draft"
        draft.write_bytes(pickle.dumps(_work(setup["package"], folder)))
        draft.replace(folder / RESULT)
    except Exception:
        traceback.print_exc()
    finally:
        sys.stderr.flush()
        os._exit(0)  # the solver's threads may still be running


if __name__ == "__main__":
    main(Path(sys.argv[-1]))
