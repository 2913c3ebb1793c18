"""`panoplace tour`: render panoramas, or take them from a folder, and build the web tour."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from types import ModuleType

from .. import jobs
from ..core.errors import InputError
from ..core.model import Plan
from ..formats.photographs.tour import Matching, tour_from_images
from ..formats.planfile import read_plan
from ..formats.webtour.quality import Quality
from .terminal import DONE, StatusLine, hushed, note, say

_RENDER_FLAGS = ("width", "samples", "light", "again", "farm", "contact_sheet")
_IMAGE_FLAGS = ("in_order", "heading", "north", "keep_gps")


def run_tour(arguments: argparse.Namespace) -> int:
    _check_flags(arguments)
    step = _from_images if arguments.images else _for_farm if arguments.farm else _render
    if arguments.contact_sheet:
        step = _contact_sheet
    with hushed():
        plan, title = _load(arguments)
        outcome = step(arguments, plan, arguments.title or title)
    say(outcome)
    return DONE


def _check_flags(arguments: argparse.Namespace) -> None:
    for name in _RENDER_FLAGS if arguments.images else _IMAGE_FLAGS:
        if getattr(arguments, name) is not None:
            clash = "does not go with" if arguments.images else "needs"
            raise InputError(f"--{name.replace('_', '-')} {clash} --images. Leave it out.")
    if sum(map(bool, (arguments.output, arguments.farm, arguments.contact_sheet))) != 1:
        raise InputError(
            "Give either -o FOLDER for the tour, --farm FILE for a render farm, or "
            "--contact-sheet FILE for a quick look."
        )
    _quality(arguments, Quality())


def _quality(arguments: argparse.Namespace, saved: Quality) -> Quality:
    given = {name: getattr(arguments, name) for name in ("width", "samples", "light")}
    return replace(saved, **{name: value for name, value in given.items() if value is not None})


def _load(arguments: argparse.Namespace) -> tuple[Plan, str]:
    """The plan and its title. Unless pictures are given, its scene is then open in Blender."""
    path = Path(arguments.input) if arguments.input else None
    if path and path.suffix.lower() == ".json":
        return _load_plan_file(path, arguments), path.stem
    if path and path.suffix.lower() != ".blend":
        raise InputError(
            f"{path} is neither a .blend nor a plan file. Run `panoplace plan` on it first."
        )
    if path is None and "bpy" not in sys.modules:
        raise InputError("No input was given. Name a .blend with cameras, or a plan file.")
    headless = jobs.blender_side(f"Reading {path or 'the open scene'}")
    if path:
        headless.open_blend(path)
    return _blender().plan_and_title()


def _load_plan_file(path: Path, arguments: argparse.Namespace) -> Plan:
    plan = read_plan(path)
    if not plan.cameras:
        raise InputError(f"{path} has no cameras. Plan some first.")
    if not arguments.images:
        headless = jobs.blender_side("Rendering")
        headless.new_scene()
        headless.apply_plan(plan)
    return plan


def _blender() -> ModuleType:
    return jobs.blender_side("Rendering", "tour.headless")


def _scene_quality(arguments: argparse.Namespace) -> Quality:
    return _quality(arguments, _blender().saved_quality())


def _from_images(arguments: argparse.Namespace, plan: Plan, title: str) -> str:
    matching = Matching(
        bool(arguments.in_order),
        arguments.heading or 0.0,
        arguments.north,
        bool(arguments.keep_gps),
    )
    source, folder = Path(arguments.images), Path(arguments.output)
    own_units = _blender().scene_units() if jobs.is_scene(arguments.input) else "metric"
    built = tour_from_images(
        plan, source, folder, title, matching, arguments.display_units or own_units
    )
    warnings = [f"WARNING: {text}" for text in built.warnings]
    return "\n".join([*built.pairs, *built.notes, *warnings, f"Wrote {built.page}"])


def _for_farm(arguments: argparse.Namespace, plan: Plan, title: str) -> str:
    path = Path(arguments.farm)
    frames = _blender().save_for_farm(plan, path, _scene_quality(arguments))
    return f"Wrote {path}. Render frames 1 to {len(plan.cameras)}, then give {frames} to --images."


def _render(arguments: argparse.Namespace, plan: Plan, title: str) -> str:
    folder, quality = Path(arguments.output), _scene_quality(arguments)
    with _progress(arguments) as show:
        job = _blender().render(plan, folder, quality, bool(arguments.again), show)
    if not job.is_finished:
        raise KeyboardInterrupt
    _warn(job.warning())
    return f"Wrote {job.write_page(title, arguments.display_units)}: {job.outcome()}"


def _contact_sheet(arguments: argparse.Namespace, plan: Plan, title: str) -> str:
    path, quality = Path(arguments.contact_sheet), _scene_quality(arguments)
    with _progress(arguments) as show:
        sheet = _blender().contact_sheet(plan, path, quality, show)
    _warn(sheet.warning())
    return str(sheet.write())


def _warn(warning: str) -> None:
    if warning:
        note(f"WARNING: {warning}")


@contextmanager
def _progress(arguments: argparse.Namespace) -> Iterator[Callable[[str], None]]:
    line, started = StatusLine(), time.monotonic()

    def show(progress: str) -> None:
        if not arguments.quiet:
            line.show(time.monotonic() - started, progress)

    try:
        with _interruptible():
            yield show
    finally:
        line.clear()


@contextmanager
def _interruptible() -> Iterator[None]:
    """Let Ctrl-C end the process at once: Python would hear of it only after the picture."""
    has_python_handler = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    with ExitStack() as undo:
        if has_python_handler and threading.current_thread() is threading.main_thread():
            undo.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        yield
