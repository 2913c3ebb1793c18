"""The one parser for every headless entry.

A command's module is imported when it runs: that takes 0.3 s, and --help answers in 0.05 s.
"""

from __future__ import annotations

import argparse
import glob
import math
import os
from typing import Any, NoReturn

from ..core.display_units import SYSTEMS
from ..core.errors import InputError
from ..formats.sheet.papers import PAPERS
from ..formats.sources.import_options import add_import_arguments
from ..version import VERSION
from .room_flags import add_room_flags
from .setting_flags import add_setting_flags
from .tour_flags import add_tour_flags

_STATUS = "Exit status: 0 a result was written, 2 bad input or usage, 1 anything else."


class _Parser(argparse.ArgumentParser):
    def __init__(self, **options: Any) -> None:
        # Abbreviations would break as soon as a later release adds a flag.
        super().__init__(allow_abbrev=False, epilog=_STATUS, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See `{self.prog} --help`.")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser(
        prog="panoplace", description="Find the fewest 360° camera positions that see every wall."
    )
    parser.add_argument("--version", action="version", version=f"panoplace {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def command(name: str, text: str, **more: Any) -> argparse.ArgumentParser:
        return commands.add_parser(name, help=text, description=f"{text.capitalize()}.", **more)

    plan = command("plan", "place the fewest cameras", usage="%(prog)s INPUT... -o FILE [options]")
    plan.add_argument(
        "--locked", metavar="FILE", help="cameras that must stay, from a plan file or a CSV table"
    )
    _add_proofs(plan)
    _add_shared(plan)

    check = command(
        "check",
        "judge cameras that you placed",
        usage="%(prog)s INPUT --cameras FILE -o FILE [options]",
    )
    check.add_argument(
        "--cameras",
        metavar="FILE",
        help="a CSV table, or a plan file, whose settings then apply under the flags "
        "(default for a .blend: its own cameras)",
    )
    check.set_defaults(prove=False, solver=None, write_model=None)
    _add_shared(check)

    tour = command("tour", "render the panoramas and build a web tour")
    add_tour_flags(tour)
    _add_display_units(tour, "of the tape measure (default: a scene's own, or metric)")
    tour.set_defaults(run=_run_tour)
    return parser


def _add_proofs(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("proof and solver").add_argument
    add(
        "--prove",
        action="store_true",
        help="use the rest of the time limit on a bound for every position, not only candidates",
    )
    add("--solver", metavar="NAME", help="solve the integer programme with this solver of PuLP's")
    add("--write-model", metavar="FILE", help="write the integer programme as .lp or .mps")


def _add_shared(parser: argparse.ArgumentParser) -> None:
    parser.set_defaults(run=_run_batch)
    add = parser.add_argument
    add(
        "inputs",
        nargs="*",
        metavar="INPUT",
        help=".blend, GeoJSON, DXF, SVG, IFC, OBJ or glTF (default inside Blender: the open file)",
    )
    add("--object", metavar="NAME", help="the room, outline or collection in a .blend")
    add(
        "--start",
        nargs=2,
        type=_coordinate,
        metavar=("X", "Y"),
        help="begin the route at the camera nearest to this point, in metres",
    )
    add("--start-level", default=0, metavar="LEVEL", help="its level, by name or index from 0")
    _add_display_units(parser, "of the report and the sheet; flags and files stay in metres")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add = parser.add_argument_group(
        "outputs", "With several inputs, each of these names a folder."
    ).add_argument
    add("-o", "--output", metavar="FILE", help="the plan file (JSON)")
    add("--blend", metavar="FILE", help="a Blender file with the rooms and cameras")
    add("--svg", metavar="FILE", help="a printable field sheet")
    add("--paper", choices=PAPERS, default="A4", help="of the sheet (default A4, tiled as needed)")
    add("--overlay", metavar="FILE", help="a drawing's trace over its source (SVG); needs no -o")
    add("--csv", metavar="FILE", help="a table of the camera positions")
    add_setting_flags(parser)
    add_room_flags(parser)
    add_import_arguments(parser)


def _add_display_units(parser: argparse.ArgumentParser, text: str) -> None:
    parser.add_argument("--display-units", choices=SYSTEMS, help=text)


def _coordinate(text: str) -> float:
    try:
        number = float(text)
    except ValueError:
        number = math.nan
    if not abs(number) < 1e9:
        raise argparse.ArgumentTypeError(f"{text!r} is not a coordinate in metres, such as 2.5")
    return number


def _expand_wildcards(text: str) -> list[str]:
    """The names that * and ? match, since the shells of Windows pass them on as typed."""
    if not ("*" in text or "?" in text) or os.path.lexists(text):
        return [text]
    names = sorted(glob.glob(text.replace("[", "[[]")))  # noqa: PTH207 (takes absolute patterns)
    if not names:
        raise InputError(f"No file matches {text}. Check the name and the folder.")
    return names


def _run_tour(arguments: argparse.Namespace) -> int:
    from .tour import run_tour

    return run_tour(arguments)


def _run_batch(arguments: argparse.Namespace) -> int:
    only_looks = arguments.list or (arguments.overlay is not None and arguments.output is None)
    if arguments.output is None and not only_looks:
        raise InputError("No output was given. Add -o (--output) and a name for the plan file.")
    arguments.inputs = [name for text in arguments.inputs for name in _expand_wildcards(text)]
    from .batch import list_contents, run_batch

    return list_contents(arguments) if only_looks else run_batch(arguments)
