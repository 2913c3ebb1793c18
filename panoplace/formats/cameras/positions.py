"""The camera positions as a table for spreadsheets, in route order."""

from __future__ import annotations

import csv
import io
from collections.abc import Iterator

from ...core.model import Plan, floor_height, room_of
from ...core.route.route import visits
from ...core.route.tape import tapes_of
from ..files import PathLike, write_atomic

_TAPE_COLUMNS = [f"tape_{tape}{part}" for tape in "ab" for part in ("", "_bearing", "_to")]
COLUMNS = ["number", "name", "level", "level_name", "x", "y", "z", "height", "locked"]
_VIEW_COLUMNS = ["room", "heading"]
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r", "'")


def write_positions(plan: Plan, path: PathLike) -> None:
    """Write a CSV file, with the byte-order mark by which Excel knows UTF-8."""
    text = io.StringIO()
    csv.writer(text).writerows([COLUMNS + _TAPE_COLUMNS + _VIEW_COLUMNS, *_rows(plan)])
    write_atomic(path, "\ufeff" + text.getvalue())


def _rows(plan: Plan) -> Iterator[list[object]]:
    tapes = tapes_of(plan)
    for number, index, camera in visits(plan):
        level = plan.levels[camera.level]
        lengths = (*camera.position, camera.position[2] - floor_height(level, camera.position[:2]))
        row = [number, _as_text(camera.name), camera.level, _as_text(level.name)]
        # Fine enough that a camera at exactly the range limit still sees its wall when read back.
        row += [f"{length:z.9f}".rstrip("0").rstrip(".") for length in lengths]
        row.append("yes" if camera.locked else "no")
        for tape in tapes[index]:
            row += [f"{tape.length:.2f}", round(tape.bearing) % 360, tape.kind]
        row += [""] * (len(COLUMNS) + len(_TAPE_COLUMNS) - len(row))
        room = room_of(plan, camera)
        heading = "" if camera.heading is None else f"{round(camera.heading, 2) % 360:g}"
        yield [*row, _as_text(room.name) if room else "", heading]


def _as_text(cell: str) -> str:
    """An apostrophe stops a spreadsheet from running the cell as a formula."""
    risky = cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith(_FORMULA_STARTS)
    return "'" * risky + cell
