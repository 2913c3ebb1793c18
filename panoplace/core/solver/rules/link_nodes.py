"""The candidates of a linked plan: few enough to test every pair for a link.

Method: take the given ones and an even spread, and add more round any component that the floor
joins to another but the graph does not. Invariant: the nodes see the whole target, and the locked
cameras stay first.
"""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares
from ...geometry import intervals
from ...model import Bools, Ints
from ...visibility.links import LinkRegion, parts_of
from ...visibility.site import Site
from ..control import Clock
from ..problem import Problem
from .link_graph import LinkGraph, in_strips

_FINEST, _FINEST_TO_REFINE = 0.25, 0.6  # metres between the nodes that are spread evenly
_FEWEST = 500  # such nodes, so that a small floor still leaves a choice for centring
_USUAL_LINK = 8.0  # metres: limits the spread's step where links may be of any length
_RETRIES = 3  # with more nodes round the components that are cut off
_MOST_EYES, _MOST_EXTRA = 100, 600  # a retry: nodes to look from, and nodes to add


def link_nodes(
    site: Site, problem: Problem, keep: Ints, spacing: float, clock: Clock
) -> tuple[Ints, LinkGraph]:
    """Those to `keep`, which see the whole target, and a spread of others, with their graph."""
    region, points = LinkRegion(site, strict=True), problem.candidates.points
    locked = np.arange(problem.locked)
    spans = problem.candidates.spans
    wall_in_view = spans.total(spans.hi - spans.lo)
    spread = best_in_squares(points, wall_in_view, spacing)
    nodes = np.union1d(keep, spread)
    for retries_left in reversed(range(_RETRIES + 1)):
        nodes = np.setdiff1d(nodes, locked)
        nodes = np.concatenate([locked, nodes[in_strips(points[nodes])]])
        graph = LinkGraph.of(region, points[nodes], clock)
        is_needed, is_cut_off = _needed_components(site, region, problem, nodes, graph.component)
        if not (retries_left and is_cut_off.any()):
            break
        eyes = points[nodes[is_cut_off]]
        in_sight = region.clear(eyes[:: 1 + len(eyes) // _MOST_EYES], points).any(axis=0)
        extra = np.setdiff1d(np.flatnonzero(in_sight), nodes)
        if not len(extra):
            break
        nodes = np.concatenate([nodes, extra[:: 1 + len(extra) // _MOST_EXTRA]])
    return nodes[is_needed], graph if is_needed.all() else graph.take(np.flatnonzero(is_needed))


def node_spacing(site: Site, problem: Problem, most: int, *, is_refined: bool = False) -> float:
    """Metres between about `most` evenly spread nodes, but near enough for links to span.

    A graph that `is_refined` later can start coarser, which makes every step on it quicker.
    """
    points, coarsest = problem.candidates.points, (site.settings.max_link or _USUAL_LINK) / 2
    step, any_one = _FINEST, np.zeros(len(points))
    if is_refined:
        step = float(np.clip((site.free.area / _FEWEST) ** 0.5, _FINEST, _FINEST_TO_REFINE))
    step = min(step, coarsest / 3)
    while (count := len(best_in_squares(points, any_one, step))) > most and step < coarsest:
        step = min(coarsest, step * max(1.1, (count / most) ** 0.5))
    return step


def _needed_components(
    site: Site, region: LinkRegion, problem: Problem, nodes: Ints, component: Ints
) -> tuple[Bools, Bools]:
    """(nodes,) twice: which are in components that the job needs, and which might yet be joined.

    Other components are dropped, or the solver would stand cameras there to be spared their links.
    """
    firsts, sizes = np.unique(component, return_counts=True)
    firsts = firsts[np.argsort(-sizes, kind="stable")]
    points = problem.candidates.points[nodes[firsts]]
    floor_part, region_part = parts_of(site.floor, points), parts_of(region.area, points)
    unseen = problem.target
    needed: list[int] = []
    cut_off: list[int] = []
    for i, first in enumerate(firsts.tolist()):
        seen = problem.candidates.spans.take(nodes[component == first]).seen()
        left = intervals.subtract(unseen, seen)
        sees_new_wall = intervals.size(left) < intervals.size(unseen)
        sees_new_floor = site.settings.target != "walls" and floor_part[i] not in floor_part[needed]
        if sees_new_wall or sees_new_floor or first < problem.locked:
            if region_part[i] >= 0 and region_part[i] in region_part[needed]:
                cut_off.append(i)
            needed.append(i)
            unseen = left
    return np.isin(component, firsts[needed]), np.isin(component, firsts[cut_off])
