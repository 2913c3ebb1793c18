"""The vertices and faces of an OBJ text, parsed a block of lines at a time to bound memory."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ....core.errors import InputError
from ....core.model import Floats, Ints

Label = tuple[str, str]  # the names of an object and a material

_BLOCK = 2_000_000  # characters
_NOT_AN_INDEX = re.compile(r"/\S*|#.*")


@dataclass(frozen=True)
class Block:
    points: Floats  # (n, 3)
    faces: list[tuple[Label, Ints]]  # with (faces, corners) indices from 0


def blocks_of(text: str) -> Iterator[Block]:
    """Indices count through the whole file. Faces of under three corners have no area: skipped."""
    name, point_count, start = ("Model", ""), 0, 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        lines = text[start:end].split("\n")
        try:
            block, name = _parsed(lines, name, point_count)
        except (ValueError, OverflowError):
            raise _fault(text, start, lines, point_count) from None
        point_count += len(block.points)
        start = end
        yield block
    last = text[text.rfind("\n") + 1 :]
    if last.split()[:1] == ["f"] and len(last.split()) < 4:
        raise InputError(f"It is cut short in its last line: {last!r}. Export it again.")


def _parsed(lines: list[str], name: Label, earlier: int) -> tuple[Block, Label]:
    """The block, and the label that holds at its end."""
    vertices: list[str] = []
    faces: list[str] = []
    defined: list[int] = []  # how many of the block's vertices precede each face
    objects = [(name, 0)]  # each name with its first face
    for line in lines:
        if (key := line[:2]) not in ("v ", "f "):
            line = " ".join(line.partition("#")[0].split()) + " "
            key = line[:2]
        if key == "v ":
            vertices.append(line)
        elif key == "f ":
            faces.append(line[2:])
            defined.append(len(vertices))
        elif key in ("o ", "g ") and line[2:]:
            objects.append(((line[2:-1], objects[-1][0][1]), len(faces)))
        elif line.startswith("usemtl "):
            objects.append(((objects[-1][0][0], line[7:-1]), len(faces)))
    points = np.loadtxt(vertices, usecols=(1, 2, 3), ndmin=2) if vertices else np.empty((0, 3))
    indices, first, sizes = _indices(faces, earlier + np.array(defined, dtype=np.int64))
    found = []
    for (name, start), (_, end) in zip(objects, [*objects[1:], ("", len(faces))], strict=True):
        for size in np.unique(sizes[start:end]).tolist():
            if size >= 3:
                own = first[start:end][sizes[start:end] == size]
                found.append((name, indices[own[:, None] + np.arange(size)]))
    return Block(points, found), name


def _indices(faces: list[str], defined: Ints) -> tuple[Ints, Ints, Ints]:
    """All indices from 0, and for each face where its own begin and how many they are."""
    # No index is 0, so a 0 can end each face.
    words = _NOT_AN_INDEX.sub("", "\n".join([*faces, ""])).replace("\n", " 0 ").split()
    numbers = np.fromiter(map(int, words), np.int64, len(words))
    ends = np.flatnonzero(numbers == 0)
    if len(ends) != len(faces):
        raise ValueError
    sizes = np.diff(ends, prepend=-1) - 1
    known = np.repeat(defined, sizes + 1)
    if (np.abs(numbers) > known).any():
        raise ValueError
    return np.where(numbers < 0, numbers + known, numbers - 1), ends - sizes, sizes


def _fault(text: str, start: int, lines: list[str], earlier: int) -> InputError:
    """The first bad line of a block, found by bisection."""
    good, bad = 0, len(lines)
    while bad - good > 1:
        middle = (good + bad) // 2
        try:
            _parsed(lines[:middle], ("", ""), earlier)
            good = middle
        except (ValueError, OverflowError):
            bad = middle
    number = text.count("\n", 0, start) + bad
    fault = "is cut short" if number > text.count("\n") else "is damaged"
    return InputError(f"It {fault} at line {number}: {lines[good][:60]!r}. Export it again.")
