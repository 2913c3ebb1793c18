"""The flags that mark stairs and correct the rooms. Places are metres in the input's own axes."""

from __future__ import annotations

import argparse
import math
from functools import partial
from typing import Any, Literal

# A level is a name or an index, and is looked up once the input has been read.
Action = Literal["rename", "split", "merge", "skip"]
EditWords = tuple[str | int, Action, list[float], str]  # level, action, coordinates, new name
StairWords = list[tuple[str | int, float, float]]  # the foot and the head: level, x, y

_EDITS: dict[Action, tuple[str, str, str]] = {
    "rename": ("--rename-room", "X,Y[,LEVEL]:NAME", "name the room at this place"),
    "split": ("--split-room", "X1,Y1,X2,Y2[,LEVEL]", "cut the room under this stroke in two"),
    "merge": ("--merge-rooms", "X1,Y1,X2,Y2[,LEVEL]", "join the rooms at these two places"),
    "skip": ("--skip-room", "X,Y[,LEVEL]", "leave out the room at this place"),
}
_STAIR = "X1,Y1,LEVEL1,X2,Y2,LEVEL2"


def add_room_flags(parser: argparse.ArgumentParser) -> None:
    text = "In metres. Each may repeat; edits apply in order. Write --flag=-1,2 for a negative X."
    add = parser.add_argument_group("rooms and stairs", text).add_argument
    repeated: dict[str, Any] = {"action": "append", "default": []}
    add(
        "--stair",
        dest="stairs",
        type=_stair,
        metavar=_STAIR,
        help="a stair, from its foot to its head",
        **repeated,
    )
    for action, (flag, form, help_text) in _EDITS.items():
        parse = partial(_edit, action, form)
        add(flag, dest="room_edits", type=parse, metavar=form, help=help_text, **repeated)


def _edit(action: Action, form: str, text: str) -> EditWords:
    where, _, name = text.partition(":") if action == "rename" else (text, "", "")
    count = 4 if action in ("split", "merge") else 2
    words = where.split(",", count)
    if len(words) < count or (action == "rename" and not name.strip()):
        raise _not_like(form, text)
    level = words[count].strip() if len(words) > count else 0
    return level, action, _coordinates(words[:count], form, text), name.strip()


def _stair(text: str) -> StairWords:
    words = text.split(",")
    if len(words) != 6:
        raise _not_like(_STAIR, text)
    x0, y0, x1, y1 = _coordinates(words[:2] + words[3:5], _STAIR, text)
    return [(words[2].strip(), x0, y0), (words[5].strip(), x1, y1)]


def _coordinates(words: list[str], form: str, text: str) -> list[float]:
    try:
        numbers = [float(word) for word in words]
    except ValueError:
        numbers = [math.nan]
    if not all(abs(number) < 1e9 for number in numbers):
        raise _not_like(form, text)
    return numbers


def _not_like(form: str, text: str) -> argparse.ArgumentTypeError:
    return argparse.ArgumentTypeError(f"{text!r} is not of the form {form}, in metres")
