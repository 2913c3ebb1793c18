"""The candidates of a linked plan: few enough to test every pair for a link."""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares
from ...geometry import intervals
from ...model import Bools, Ints
from ...visibility.links import LinkRegion, parts_of
from ...visibility.site import Site
from ..board import Clock
from ..budget.local_search import Trade
from .link_graph import Network

_FINEST = 0.25  # metres between the candidates that are spread evenly
_RESCUES = 3
_MOST_RESCUERS = 600


def link_nodes(
    site: Site, trade: Trade, keep: Ints, most: int, clock: Clock
) -> tuple[Ints, Network]:
    """Those to `keep`, which see the whole target, and about `most` more, with their links."""
    passage, points = LinkRegion(site, strict=True), trade.candidates.points
    nodes = np.union1d(keep, _spread(trade, most, passage.longest))
    for rescue in range(_RESCUES + 1):
        nodes = np.setdiff1d(nodes, np.arange(trade.locked))
        # Neighbours in the list are then neighbours on the floor, which the sweep's tiles like.
        nodes = nodes[np.lexsort((points[nodes, 1], points[nodes, 0] // 6))]
        nodes = np.concatenate([np.arange(trade.locked), nodes])
        network = Network.of(passage, points[nodes], clock)
        needed, stranded = _islands(site, passage, trade, nodes, network.island)
        if rescue == _RESCUES or not stranded.any():
            break
        eyes = points[nodes[stranded]]
        near = passage.clear(eyes[:: 1 + len(eyes) // 100], points).any(axis=0)
        more = np.setdiff1d(np.flatnonzero(near), nodes)
        if not len(more):
            break
        nodes = np.concatenate([nodes, more[:: 1 + len(more) // _MOST_RESCUERS]])
    return nodes[needed], network if needed.all() else network.take(np.flatnonzero(needed))


def _spread(trade: Trade, most: int, longest: float | None) -> Ints:
    spans, coarsest = trade.candidates.spans, (longest or 8.0) / 2
    view, step = spans.total(spans.hi - spans.lo), min(_FINEST, coarsest / 3)
    while (
        len(spread := best_in_squares(trade.candidates.points, view, step)) > most
        and step < coarsest
    ):
        step = min(coarsest, step * max(1.1, (len(spread) / most) ** 0.5))
    return spread


def _islands(
    site: Site, passage: LinkRegion, trade: Trade, nodes: Ints, island: Ints
) -> tuple[Bools, Bools]:
    """Which nodes are on islands that the job needs, and which of those might yet be joined.

    Other islands are dropped, or the solver would stand cameras there to be spared their links.
    """
    firsts, sizes = np.unique(island, return_counts=True)
    firsts = firsts[np.argsort(-sizes, kind="stable")]
    points = trade.candidates.points[nodes[firsts]]
    parts, passages = parts_of(site.floor, points), parts_of(passage.area, points)
    unseen, needed, stranded = trade.target, list[int](), list[int]()
    for i, first in enumerate(firsts.tolist()):
        left = intervals.subtract(
            unseen, trade.candidates.spans.take(nodes[island == first]).seen()
        )
        only_one = site.settings.target != "walls" and parts[i] not in parts[needed]
        if intervals.size(left) < intervals.size(unseen) or first < trade.locked or only_one:
            stranded += [i] * bool(passages[i] >= 0 and passages[i] in passages[needed])
            needed.append(i)
            unseen = left
    return np.isin(island, firsts[needed]), np.isin(island, firsts[stranded])
