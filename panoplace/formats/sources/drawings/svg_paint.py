"""Paint order: what later, opaque shapes of an SVG leave visible of earlier ones.

Drawing programs make a room by painting its floor over a dark slab, and a doorway by painting the
paper's colour over a wall. Only such covers erase: an icon on a wall leaves no hole in it.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from ....core.geometry import linework as lw
from ....core.tracing.drawings.drawing import Stroke, strokes_along

PALE = 0.3  # a cover with less contrast to the paper erases what it lies on
SMALLEST = 1 / 400  # of the drawing's extent, across a cover; letters and specks hide nothing
SLIM = 30  # perimeter squared over area: such a shape is a wall even in light grey
MOST_COVERS = 5000


@dataclass(frozen=True)
class Mark:
    """One painted shape."""

    strokes: list[Stroke]
    cover: Any = None  # the area that it hides, if it is opaque
    shade: float = 0.0  # that area's contrast to the paper
    is_lasting: bool = False  # a room's polygon still is one under furniture


def visible_strokes(marks: list[Mark]) -> list[Stroke]:
    """`marks` are in the order of painting."""
    marks = [mark for mark in marks if mark.strokes]
    if not marks:
        return []
    points = [np.concatenate([stroke.points for stroke in mark.strokes]) for mark in marks]
    bounds = np.array([(*own.min(axis=0), *own.max(axis=0)) for own in points])
    least = SMALLEST * float((bounds[:, 2:].max(axis=0) - bounds[:, :2].min(axis=0)).max())
    order = np.flatnonzero([bool(m.cover) and m.cover.area > least**2 for m in marks])
    order = order[np.argsort([-marks[index].cover.area for index in order])[:MOST_COVERS]]
    tree = shapely.STRtree([marks[index].cover for index in order])
    under, over = tree.query(shapely.box(*bounds.T))
    later: dict[int, list[Mark]] = {}
    for below, above in zip(under.tolist(), order[over].tolist(), strict=True):
        if above > below and not marks[below].is_lasting:
            later.setdefault(below, []).append(marks[above])
    return [
        stroke
        for index, mark in enumerate(marks)
        for stroke in (_uncovered(mark, later[index], least) if index in later else mark.strokes)
    ]


def _uncovered(mark: Mark, later: list[Mark], least: float) -> list[Stroke]:
    first = mark.strokes[0]
    later = [
        other
        for other in later
        if other.strokes[0].style.paint != first.style.paint or not first.style.paint
    ]
    is_slim = first.fill and first.fill.length**2 > SLIM * first.fill.area
    if first.fill and first.style.shade >= (PALE / 3 if is_slim else PALE):
        covers = [
            other.cover
            for other in later
            if other.shade < PALE
            or (other.shade < mark.shade and _is_floor(other.cover, first.fill))
        ]
        rest = lw.merged(first.fill.difference(lw.merged(covers)))
        if rest.area > 0.999 * first.fill.area:
            return mark.strokes
        # Covers that were meant to reach an edge often stop a hair short of it.
        rest = lw.merged(
            rest.buffer(-least / 20, join_style="mitre").buffer(least / 20, join_style="mitre")
        )
        return strokes_along(rest.boundary, replace(first, fill=rest))
    # A line along a cover's edge still shows half its width.
    covers = [other.cover for other in later if other.shade < PALE]
    hidden = lw.merged(shapely.buffer(covers, -least / 20, join_style="mitre"))
    lines = shapely.MultiLineString([stroke.points for stroke in mark.strokes])
    if not hidden.intersects(lines):
        return mark.strokes
    return strokes_along(shapely.line_merge(lines.difference(hidden)), first)


def _is_floor(cover: Any, slab: Any) -> bool:
    return bool(cover.area > 0.01 * slab.area and slab.covers(cover))
