"""The link graph of the good spots, mended where they alone do not hang together.

Two rooms may have no good spots in sight of each other, as where a narrow passage bends. The
roomiest other spots that close such a break become candidates too. Stray pockets of good spots
that no link reaches and no room depends on are dropped, or cameras would stand there unlinked.
"""

from __future__ import annotations

import numpy as np
import shapely

from ..arrays import best_in_squares, best_of_each
from ..geometry.linework import points_of
from ..model import Bools, Floats, Ints
from ..solver.control import Clock
from ..solver.rules.link_graph import LinkGraph
from ..visibility.links import LinkRegion, parts_of
from ..visibility.site import Site
from .viewpoints import Viewpoints

_TIERS = 1.0, 0.75, 0.0  # the least roominess of the spare spots that are tried, in turn
_POCKET = 10  # fewer good spots than this are not worth a cramped camera to reach them
_SPARE_STEP, _MOST_SPARES = 0.2, 2500  # metres between those tried, unless there are too many


def linked(site: Site, locked: Floats, spots: Viewpoints) -> tuple[Floats, Bools, LinkGraph]:
    """Candidates (n, 2) to follow the locked points (m, 2); which are good; the graph of all."""
    region = LinkRegion(site, strict=True)
    points = np.concatenate([locked, _in_strips(spots.good)])
    first_spare = len(points)
    graph = LinkGraph.of(region, points, Clock())
    needed = _depended_on(site, graph, points, len(locked), first_spare)
    for tier in _TIERS:
        stranded = _stranded(region, graph, points, needed)
        if not stranded.any():
            break
        able = spots.roominess >= tier
        spares = _near(region, points[stranded], spots.spare[able], spots.roominess[able])
        every = np.concatenate([points, spares])
        wider = LinkGraph.of(region, every, Clock())
        added = wider.connectors(np.flatnonzero(needed))
        nodes = np.union1d(np.arange(len(points)), added)
        points, graph = every[nodes], wider.take(nodes)
        needed = np.pad(needed, (0, len(nodes) - len(needed)))
        needed = np.isin(graph.component, graph.component[needed])
    kept = np.flatnonzero(_depended_on(site, graph, points, len(locked), first_spare))
    free = kept[len(locked) :]
    return points[free], free < first_spare, graph if len(kept) == len(graph) else graph.take(kept)


def _in_strips(points: Floats) -> Floats:
    """Neighbours in the list are then neighbours on the floor, which the sweep's tiles like."""
    return points[np.lexsort((points[:, 1], points[:, 0] // 6))]


def _depended_on(site: Site, graph: LinkGraph, points: Floats, locked: int, good: int) -> Bools:
    """The nodes of each component that is large, holds a locked camera or leads in some room.

    Only the first `good` nodes count as being in a room.
    """
    component, free = graph.component, np.arange(locked, good)
    size = np.bincount(component, minlength=len(component))[component]
    leaders = free[best_of_each(site.rooms.at(points[free]), size[free])]
    is_large = np.bincount(component[free], minlength=len(component))[component] >= _POCKET
    return is_large | np.isin(component, [*component[:locked], *component[leaders]])


def _stranded(region: LinkRegion, graph: LinkGraph, points: Floats, needed: Bools) -> Bools:
    """Needed nodes that are parted from the largest component on their own piece of floor."""
    firsts, sizes = np.unique(graph.component[needed], return_counts=True)
    part = parts_of(region.area, points[firsts])
    parted = np.ones(len(firsts), dtype=bool)
    parted[best_of_each(part, sizes)] = False
    return np.isin(graph.component, firsts[parted & (part >= 0)])


def _near(region: LinkRegion, stranded: Floats, spares: Floats, roominess: Floats) -> Floats:
    """Spare spots within two links of the stranded points, the roomiest first."""
    tree = shapely.STRtree(points_of(stranded))
    reach = None if region.longest is None else 2 * region.longest
    near: Ints = tree.query_nearest(points_of(spares), reach, all_matches=False)[0]
    step = _SPARE_STEP
    while len(kept := best_in_squares(spares[near], roominess[near], step)) > _MOST_SPARES:
        step *= 1.3
    near = near[kept]
    return spares[near[np.argsort(-roominess[near], kind="stable")]]
