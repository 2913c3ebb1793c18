"""`panoplace tour`: render panoramas, or take them from a folder, and build the web tour."""

from __future__ import annotations

import argparse
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..core.errors import InputError
from ..formats.webtour.quality import LIGHTS, Quality

if TYPE_CHECKING:
    from ..core.model import Plan

_RENDER_FLAGS = ("width", "samples", "light", "again", "farm")
_IMAGE_FLAGS = ("in_order", "heading", "north")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "input",
        nargs="?",
        metavar="INPUT",
        help="a .blend with cameras, or a plan file (default inside Blender: the open file)",
    )
    add("-o", "--output", metavar="FOLDER", help="where the web tour is written")
    add("--title", metavar="TEXT", help="the tour's heading (default: the input's name)")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add = parser.add_argument_group(
        "rendering", "A .blend's own tour settings apply where these are not given."
    ).add_argument
    add("--width", type=int, metavar="PX", help=f"panorama width (default {Quality.width})")
    add("--samples", type=int, metavar="N", help=f"Cycles samples (default {Quality.samples})")
    add("--light", choices=LIGHTS, help="when to add neutral light (default auto: in unlit rooms)")
    add("--again", action="store_const", const=True, help="also render finished panoramas")
    add("--farm", metavar="FILE", help="do not render: write a .blend with one frame a camera")
    add = parser.add_argument_group("pictures made elsewhere").add_argument
    add("--images", metavar="FOLDER", help="photographs or farm frames, named by route number")
    add("--in-order", action="store_const", const=True, help="match by the order of their names")
    clockwise = "clockwise from the top of the plan"
    add("--heading", type=float, metavar="DEG", help=f"where their centres face, {clockwise}")
    add(
        "--north", type=float, metavar="DEG", help=f"use their compass; north is so far {clockwise}"
    )


def run(arguments: argparse.Namespace) -> int:
    from .terminal import DONE, hushed, say

    _check_flags(arguments)
    step = _from_images if arguments.images else _for_farm if arguments.farm else _render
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
    if bool(arguments.output) == bool(arguments.farm):
        raise InputError("Give either -o FOLDER for the tour or --farm FILE for a render farm.")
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
    from ..jobs import blender_side

    headless = blender_side(f"Reading {path or 'the open scene'}")
    if path:
        headless.open_blend(path)
    from ..blender.planning.snapshot import current_plan
    from ..blender.tour.settings import title_of

    return current_plan(_context()), title_of(_context().scene)


def _load_plan_file(path: Path, arguments: argparse.Namespace) -> Plan:
    from ..formats.planfile import read_plan
    from ..jobs import blender_side

    plan = read_plan(path)
    if not plan.cameras:
        raise InputError(f"{path} has no cameras. Plan some first.")
    if not arguments.images:
        headless = blender_side("Rendering")
        headless.new_scene()
        headless.apply_plan(plan)
    return plan


def _context() -> Any:
    import bpy

    from ..blender.state import properties
    from ..blender.tour import settings as touring_settings

    properties.register()
    touring_settings.register()
    return bpy.context


def _scene_quality(arguments: argparse.Namespace) -> Quality:
    from ..blender.tour.settings import quality_of

    return _quality(arguments, quality_of(_context().scene))


def _from_images(arguments: argparse.Namespace, plan: Plan, title: str) -> str:
    from ..formats.webtour.photographs import Matching, tour_from_images

    matching = Matching(bool(arguments.in_order), arguments.heading or 0.0, arguments.north)
    source, folder = Path(arguments.images), Path(arguments.output)
    page, notes = tour_from_images(plan, source, folder, title, matching)
    return "\n".join([*notes, f"Wrote {page}"])


def _for_farm(arguments: argparse.Namespace, plan: Plan, title: str) -> str:
    from ..blender.tour.panorama import write_farm_file

    path = Path(arguments.farm)
    frames = write_farm_file(_context(), plan, path, _scene_quality(arguments))
    return f"Wrote {path}. Render frames 1 to {len(plan.cameras)}, then give {frames} to --images."


def _render(arguments: argparse.Namespace, plan: Plan, title: str) -> str:
    from ..blender.tour.panorama import TourRender
    from .terminal import StatusLine

    context, folder = _context(), Path(arguments.output)
    job = TourRender(context, plan, folder, _scene_quality(arguments), bool(arguments.again))
    line, started = StatusLine(), time.monotonic()
    try:
        with job.studio(context) as studio, _interruptible():
            while job.waiting:
                if not arguments.quiet:
                    line.show(time.monotonic() - started, job.progress())
                job.start_next(studio)
                if not job.keep_result():
                    raise KeyboardInterrupt
    finally:
        line.clear()
    return f"Wrote {job.write_page(title)}: {job.outcome()}"


@contextmanager
def _interruptible() -> Iterator[None]:
    """Let Ctrl-C end the process at once: Python would hear of it only after the picture."""
    pythons = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    with ExitStack() as undo:
        if pythons and threading.current_thread() is threading.main_thread():
            undo.callback(signal.signal, signal.SIGINT, signal.default_int_handler)
            signal.signal(signal.SIGINT, signal.SIG_DFL)
        yield
