"""`plan` and `check`, on one input or many."""

from __future__ import annotations

import argparse
import sys
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from pathlib import Path

from .. import jobs
from ..core.display_units import SYSTEMS
from ..core.errors import InputError
from ..core.model import IntegerModel, Plan, Progress, RoomEdit
from ..core.settings import make_settings
from ..core.solver.named_solvers import solver_named
from ..core.summary import progress_line
from ..formats.cameras.camera_list import CameraList, read_camera_list
from ..formats.sources.import_options import import_options
from ..formats.sources.listing import describe_source
from ..formats.sources.reading import read_source
from . import report, terminal
from .outputs import Outputs, SheetOptions, settle_outputs, write_outputs
from .room_flags import EditWords, StairWords
from .setting_flags import explicit_settings
from .terminal import BAD_INPUT, DONE, FAILED, note, say


@dataclass(frozen=True)
class _Task:
    """What to do with each input."""

    request: jobs.Request
    checking: bool
    cameras: CameraList | None
    quiet: bool
    sheet: SheetOptions
    worded: Callable[[str], str]  # restates a text's figures in the display units
    stop: threading.Event = field(default_factory=threading.Event)


def run_batch(arguments: argparse.Namespace) -> int:
    inputs = [Path(text) for text in arguments.inputs] or [_open_file()]
    sources: list[jobs.Source] = list(inputs) if arguments.inputs else [None]
    task = _task(arguments, sources)
    others = (getattr(arguments, name, None) for name in ("cameras", "locked", "boundary"))
    outputs = settle_outputs(arguments, inputs, [Path(text) for text in others if text])
    if len(sources) == 1:
        _process(task, inputs[0], sources[0], outputs[0])
        return DONE
    outcomes = [_attempt(task, path, own) for path, own in zip(inputs, outputs, strict=True)]
    unit = SYSTEMS[task.sheet.display_units]
    say("\n" + report.summary_table(inputs, [outcome for _, outcome in outcomes], unit))
    statuses = {status for status, _ in outcomes}
    return FAILED if FAILED in statuses else max(statuses)


def list_contents(arguments: argparse.Namespace) -> int:
    """`--list`, or `--overlay` alone: say what each drawing or model holds, and plan nothing."""
    if not arguments.inputs or any(map(jobs.is_scene, arguments.inputs)):
        flag = "--list" if arguments.list else "--overlay"
        raise InputError(f"{flag} shows a drawing or a model. Name a file other than a .blend.")
    options, status = import_options(arguments), DONE
    worded = terminal.wording(arguments)
    inputs = [Path(text) for text in arguments.inputs]
    arguments.output = None  # nothing is planned
    for path, outputs in zip(inputs, settle_outputs(arguments, inputs, []), strict=True):
        try:
            overlay = outputs.get("overlay")
            if arguments.list:
                say(worded(describe_source(path, options, overlay)))
            else:
                imported = read_source(path, options, overlay)
                say(worded(report.input_text(path, imported.levels, imported.remarks)))
                note(f"Wrote {overlay}")
        except InputError as error:
            _complain_about(path, worded(str(error)))
            status = BAD_INPUT
    return status


def _complain_about(path: Path, message: str) -> None:
    """Name the input once, and by its whole path, since two may share a name."""
    message = message.removeprefix(f"{path.name}: ")
    terminal.complain(message if str(path) in message else f"{path}: {message}")


def _open_file() -> Path:
    bpy = sys.modules.get("bpy")
    # The bpy wheel has no executable, and no scene that the user opened.
    if bpy is None or not (bpy.data.filepath or bpy.app.binary_path):
        raise InputError("No input was given. Name a .blend, GeoJSON, DXF, SVG, IFC, OBJ or glTF.")
    return Path(bpy.data.filepath or "untitled")


def _task(arguments: argparse.Namespace, sources: list[jobs.Source]) -> _Task:
    scenes = [jobs.is_scene(source) for source in sources]
    if arguments.object is not None and not any(scenes):
        raise InputError("--object picks from a .blend file. For other inputs use --layer.")
    checking = arguments.command == "check"
    if checking and arguments.cameras is None and not all(scenes):
        raise InputError("There are no cameras to check. Give --cameras with a plan file or CSV.")
    if arguments.start is None and arguments.start_level != 0:
        raise InputError("--start-level needs the point to start from. Add --start X Y.")
    path = arguments.cameras if checking else arguments.locked
    cameras = None if path is None else read_camera_list(path)
    request = jobs.Request(
        settings=explicit_settings(arguments),
        options=import_options(arguments),
        object_name=arguments.object,
        locked=None if checking else cameras,
        start=arguments.start and tuple(arguments.start),
        start_level=arguments.start_level,
        stairs=tuple(map(_stair, arguments.stairs)),
        room_edits=tuple(map(_room_edit, arguments.room_edits)),
        prove=arguments.prove,
        solver=None if arguments.solver is None else solver_named(arguments.solver),
    )
    if checking:
        request = jobs.under_stored(request, cameras)
    if not any(scenes):
        make_settings(**request.settings)  # one refusal, not one for each input
    sheet = SheetOptions(arguments.paper, arguments.display_units or "metric")
    return _Task(request, checking, cameras, arguments.quiet, sheet, terminal.wording(arguments))


def _stair(words: StairWords) -> tuple[jobs.Place, jobs.Place]:
    foot, head = ((level, (x, y)) for level, x, y in words)
    return foot, head


def _room_edit(words: EditWords) -> tuple[str | int, RoomEdit]:
    level, action, (x, y, *rest), name = words
    return level, RoomEdit(action, (x, y), (rest[0], rest[1]) if rest else None, name)


def _attempt(task: _Task, path: Path, outputs: Outputs) -> tuple[int, Plan | str]:
    """One input of a batch: its exit status, and its plan or why there is none."""
    if task.stop.is_set():
        return FAILED, "not started"
    try:
        return DONE, _process(task, path, path, outputs)
    except InputError as error:
        _complain_about(path, task.worded(str(error)))
        return BAD_INPUT, "bad input"
    except KeyboardInterrupt:
        task.stop.set()
        return FAILED, "cancelled"
    except Exception:
        terminal.report_fault()
        return FAILED, "failed"


def _process(task: _Task, path: Path, source: jobs.Source, outputs: Outputs) -> Plan:
    request = replace(task.request, overlay=outputs.get("overlay"))
    loaded = _load(replace(task, request=request), source)
    if not task.quiet:
        note(task.worded(report.input_text(path, loaded.job.levels, loaded.remarks)))
    models: list[IntegerModel] = []
    if task.checking:
        plan = jobs.run_check(loaded, task.cameras)
    else:
        plan = _plan(task, loaded, models.append if "write-model" in outputs else None)
    with terminal.hushed():
        write_outputs(plan, outputs, loaded.from_scene, task.sheet, *models)
    shown = () if task.quiet else loaded.remarks
    say(task.worded(report.result_text(path, plan, shown)))
    if not task.quiet:
        note("Wrote " + ", ".join(map(str, outputs.values())))
    return plan


def _load(task: _Task, source: jobs.Source) -> jobs.Loaded:
    line, started = terminal.StatusLine(), time.monotonic()

    def show(stage: str) -> None:
        if not task.quiet:
            line.show(time.monotonic() - started, stage)

    try:
        with terminal.hushed():
            return jobs.load(source, task.request, show)
    finally:
        line.clear()


def _plan(
    task: _Task, loaded: jobs.Loaded, on_model: Callable[[IntegerModel], None] | None
) -> Plan:
    line = terminal.StatusLine()

    def show(progress: Progress) -> None:
        line.show(progress.elapsed, progress_line(progress))

    try:
        with terminal.stop_on_interrupt(task.stop):
            plan = jobs.run_plan(loaded, None if task.quiet else show, task.stop, on_model)
    finally:
        line.clear()
    if task.stop.is_set():
        note("Stopped: keeping the best plan so far.")
    return plan
