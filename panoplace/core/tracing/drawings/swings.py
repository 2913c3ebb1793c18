"""Door swings: a leaf from the hinge to its tip, and a line from there round to the other jamb.

That line may be a true arc, a rough one, or a straight chord. A true arc shows its own hinge and
needs no leaf. For the others the leaf shows the hinge, and the line must keep its distance. Metres.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import shapely

from ...arrays import norms
from ...geometry import linework as lw
from ...model import Floats, Ints
from ..sketch import Door, directions_of, pairs_within
from .symbols import FREE_END, Linework

LEAF = (0.45, 2.2)  # width of a door leaf
USUAL_LEAF = 1.5  # a wider arc is a door only with its leaf; a wider chord never is
LEAF_REACH = 0.08  # a leaf's lines lie this close to the line from hinge to tip
LEAF_OUTLINE = 4.2  # times its width: the longest stroke of a leaf, drawn as a closed box twice
SMOOTH = math.cos(0.6)  # a polyline that turns less at a vertex follows a curve
SWEEP = (12, 185)  # degrees: from a door drawn ajar to one folded back
TRUE_ARC = 0.005  # its radius varies by less
ROUGH_ARC = 0.12  # its radius varies by less than this share of the leaf


@dataclass(frozen=True)
class Swing:
    segments: Ints
    hinge: Floats
    tips: Floats  # (2, 2): the open and the closed position, in either order


def strike_swings(work: Linework, walls: Linework | None = None) -> list[Door]:
    """Remove swings with their leaves, and give the doors as they lie when closed.

    `walls` lose the leaves too, since those are often drawn in the walls' own style.
    """
    doors = []
    for swing in [*_arcs(work), *_chords(work)]:
        leaves = [_leaf(work, swing.hinge, tip) for tip in swing.tips]
        heavy = [_whole_leaf(walls, swing.hinge, tip) for tip in swing.tips] if walls else leaves
        # A sector has both its sides drawn, and then only a heavier leaf tells which is open.
        drawn = [len(leaf) > 0 for leaf in (heavy if any(map(len, heavy)) else leaves)]
        is_usual = math.dist(swing.hinge, swing.tips[0]) < USUAL_LEAF
        is_hung = work.touches(swing.hinge, FREE_END, swing.segments)
        if not any(drawn) and not (is_usual and is_hung):
            continue
        work.kept[np.concatenate([swing.segments, *leaves])] = False
        if walls:
            walls.kept[np.concatenate(heavy)] = False
        if sum(drawn) == 1:
            closed = swing.tips[drawn.index(False)]
            doors.append(Door(np.array([swing.hinge, closed]), is_swing=True))
    return doors


def _leaf(work: Linework, hinge: Floats, tip: Floats) -> Ints:
    """The segments that draw a leaf from the hinge to this tip, if any do."""
    width = math.dist(hinge, tip)
    zone = shapely.LineString([hinge, tip]).buffer(LEAF_REACH, cap_style="square")
    found = work.tree.query(zone, "contains")
    found = found[work.stroke_length[found] < LEAF_OUTLINE * width]
    long = found[work.lengths[found] > 0.7 * width]
    if not len(long):
        return long
    beyond_hinge = norms(work.segments[found].mean(axis=1) - hinge) > 2 * LEAF_REACH
    return found[beyond_hinge | np.isin(work.stroke[found], work.stroke[long])]


def _whole_leaf(walls: Linework, hinge: Floats, tip: Floats) -> Ints:
    """Among walls, a leaf is a stroke of its own that stands free at its tip."""
    found = _leaf(walls, hinge, tip)
    is_whole = np.isin(walls.stroke, walls.stroke[found]).sum() == len(found)
    return found if is_whole and not walls.touches(tip, LEAF_REACH / 4, found) else found[:0]


def _arcs(work: Linework) -> Iterator[Swing]:
    for run in _smooth_runs(work.segments[work.lengths < LEAF[0]]):
        # A jamb may carry on from the arc without a corner.
        tries = ((part, _centre_of(part)) for part in (run, run[1:], run[:-1], run[1:-1]))
        points, hinge = next((item for item in tries if item[1] is not None), (run, None))
        # A freehand arc may fit a circle whose centre is not the hinge.
        by_leaf = _hinge_by_leaf(work, run)
        if by_leaf is not None and (hinge is None or math.dist(hinge, by_leaf) > LEAF_REACH):
            points, hinge = run, by_leaf
        if hinge is not None:
            zone = shapely.LineString(points).buffer(0.01, quad_segs=2)
            yield Swing(work.tree.query(zone, "contains"), hinge, points[[0, -1]])


def _sweeps(points: Floats, radius: float) -> bool:
    degrees = math.degrees(norms(np.diff(points, axis=0)).sum() / radius)
    return LEAF[0] < radius < LEAF[1] and SWEEP[0] < degrees < SWEEP[1]


def _centre_of(points: Floats) -> Floats | None:
    """The centre, if the points lie on a true arc that a door could sweep."""
    if len(points) < 4:
        return None
    # Least squares on |p|² = 2 p·centre + constant, which is linear in the centre.
    local = points - points[0]
    terms = np.column_stack([2 * local, np.ones(len(local))])
    centre = np.linalg.lstsq(terms, (local * local).sum(1), rcond=None)[0][:2]
    radii = norms(local - centre)
    is_swing = np.ptp(radii) < TRUE_ARC and _sweeps(points, float(radii.mean()))
    return centre + points[0] if is_swing else None


def _hinge_by_leaf(work: Linework, points: Floats) -> Floats | None:
    """The far end of a line from either end of a rough arc, if the arc curves round it."""
    chord, bulge = points[-1] - points[0], points[len(points) // 2] - points[0]
    for tip in points[[0, -1]]:
        found = work.tree.query(shapely.Point(tip), "dwithin", distance=LEAF_REACH)
        found = found[work.stroke_length[found] < LEAF_OUTLINE * work.lengths[found]]
        for leaf in work.segments[found[work.lengths[found] > LEAF[0]]]:
            near_end, hinge = leaf[np.argsort(norms(leaf - tip))]
            radii = norms(points - hinge)
            curves_round = _cross(chord, bulge) * _cross(chord, hinge - points[0]) < 0
            is_round = np.ptp(radii) < ROUGH_ARC * radii.mean() and curves_round
            if math.dist(near_end, tip) < LEAF_REACH and is_round and _sweeps(points, radii.mean()):
                return np.array(hinge)
    return None


def _cross(a: Floats, b: Floats) -> float:
    return float(a[0] * b[1] - a[1] * b[0])


def _chords(work: Linework) -> Iterator[Swing]:
    """Swings drawn as a straight line from the tip of the leaf to the other jamb."""
    fits = (work.lengths > LEAF[0]) & (work.lengths < USUAL_LEAF * math.sqrt(2))
    index = np.flatnonzero(fits & (work.stroke_length < LEAF_OUTLINE * work.lengths))
    rays = np.concatenate([work.segments[index], work.segments[index, ::-1]])
    index = np.concatenate([index, index])
    chord, leaf = pairs_within(rays[:, 0], LEAF_REACH)
    width = work.lengths[index[leaf]]
    closed = norms(rays[chord, 1] - rays[leaf, 1])
    opening = work.lengths[index[chord]] / width  # 0.45 at 26 degrees, 1.5 at 97
    likely = (np.abs(closed / width - 1) < 0.1) & (opening > 0.45) & (opening < 1.5)
    for c, k in zip(chord[likely], leaf[likely], strict=True):
        hinge, (tip, jamb) = rays[k, 1], rays[c]
        twins = work.tree.query(work.lines[index[c]].buffer(0.01), "contains")
        own = np.union1d(_leaf(work, hinge, tip), twins)
        if (
            not work.touches(tip, LEAF_REACH, own)
            and work.touches(hinge, LEAF_REACH, own)
            and work.touches(jamb, LEAF_REACH, own)
            and not len(_leaf(work, hinge, jamb))
        ):
            yield Swing(twins, hinge, rays[c])


def _smooth_runs(segments: Floats) -> Iterator[Floats]:
    """Chains of segments without a sharp corner. A PDF export draws each as its own stroke."""
    ends = segments.reshape(-1, 2)
    pairs = np.unique(np.sort(lw.welded(ends, 0.003).reshape(-1, 2), axis=1), axis=0)
    lines = ends[pairs[pairs[:, 0] != pairs[:, 1]]]
    chains = lw.simple_parts(shapely.line_merge(shapely.multilinestrings(lw.lines_of(lines))))
    shortest = 0.2  # a narrow door drawn ajar
    for chain in chains[shapely.length(chains) > shortest]:
        points = shapely.get_coordinates(chain)
        heading = directions_of(np.stack([points[:-1], points[1:]], axis=1))
        corners = np.flatnonzero((heading[1:] * heading[:-1]).sum(1) < SMOOTH) + 1
        for start, end in zip([0, *corners], [*corners, len(heading)], strict=True):
            run = points[start : end + 1]
            if len(run) > 2 and math.dist(run[0], run[-1]) > shortest:
                yield run
