"""Refinement for links: more nodes for the link graph, where they might save a camera.

The position that both sees a far corner and links through a door can be a sliver between the nodes.
Such a position lies where the rows of the relaxation nearly overlap. Method: for each small square
of floor, add up the dual values of the rows that any of its nodes is in. Where that is more than 1,
try random points, and keep those that still promise a negative reduced cost once their own spans
and links are known. Points round the given cameras are added too. The cuts are then made anew.

Invariant: old nodes keep their indices and components, so every solution stays feasible; and no new
node undercuts the bound of the walls alone.
"""

from __future__ import annotations

import numpy as np

from ...arrays import best_in_squares
from ...model import Bools, Floats, Ints
from ...visibility.candidates import distinct, pushed_clear, spacing_of
from ...visibility.links import LinkRegion
from ...visibility.reach import Candidates
from ...visibility.site import Site
from ..control import Clock, WallDuals
from ..cover import LP_TOLERANCE, NO_INDICES, Cover
from .connectivity import Connectivity
from .link_graph import in_strips

_IMPROVING = 1.01  # a dual sum above this is a reduced cost clearly below zero
_TRIALS, _TRIALS_A_CAMERA = 800, 25  # points a round, and so many more for each camera
_SCATTER = 0.7  # of the spacing: how far from a square's middle or a camera they fall
_FINER = 3  # times nearer to each other than the first nodes, at most, are those of one round
_KEPT = 0.25  # of the trials, at most
_ROUND_A_CAMERA = 4  # points that are added whatever they promise


class LinkRefiner:
    """`spacing` is the metres between the nodes of the graph that it starts from."""

    def __init__(self, site: Site, spacing: float, wall_duals: WallDuals) -> None:
        self._site, self._wall_duals = site, wall_duals
        self._spacing = max(spacing, spacing_of(site))  # nodes are no denser than the grid
        self._rng = np.random.default_rng(0)

    def refined(
        self, cover: Cover, rows: Ints, duals: Floats, cameras: Ints, keep: Ints, clock: Clock
    ) -> Cover | None:
        """A cover on more nodes, by the `duals` of `rows`, with the old rows in `keep`.

        None if no nodes were found.
        """
        links = Connectivity.of(cover)
        assert links is not None
        region = LinkRegion(self._site, strict=True)
        trials = _TRIALS + _TRIALS_A_CAMERA * len(cameras)
        found = self._improving(cover, links, region, rows, duals, trials)
        found += self._tried(np.repeat(cover.candidates.points[cameras], _ROUND_A_CAMERA, axis=0))
        sums = self._wall_duals.sums(found.spans)
        found = found.take(np.flatnonzero(sums <= 1 + LP_TOLERANCE))
        if not len(found):
            return None
        candidates = cover.candidates + found.take(in_strips(found.points))
        graph = links.graph.extended(region, candidates.points, clock)
        old = len(links.graph)
        if not np.array_equal(graph.component[:old], links.graph.component):
            return None  # a bridge between components would call for more cameras
        if (graph.component >= old).any():  # a camera there would be spared its links
            reached = np.flatnonzero(graph.component < old)
            candidates, graph = candidates.take(reached), graph.take(reached)

        new_links = Connectivity(graph, candidates, cover.target, links.locked)
        new = Cover(candidates, cover.target, [new_links])
        new.add_witnesses(cover.witness[keep[cover.witness[keep] >= 0]])
        new.add_rows([np.array([camera]) for camera in range(links.locked)])
        for row in keep[cover.witness[keep] < 0].tolist():
            clock.check()
            if (cut := links.cut_of(cover.explicit[row])) is not None:
                new.add_rows([new_links.row_of(cut)])
        return new

    def _improving(
        self,
        cover: Cover,
        links: Connectivity,
        region: LinkRegion,
        rows: Ints,
        duals: Floats,
        trials: int,
    ) -> Candidates:
        """New nodes whose reduced cost may be negative."""
        middles, touches = _squares(cover, rows, self._spacing)
        excess = np.maximum(duals @ touches - _IMPROVING, 0)
        if not excess.any():
            return cover.candidates.take(NO_INDICES)
        square = self._rng.choice(len(middles), trials, p=excess / excess.sum())
        points, legal = self._scattered(middles[square])
        found, touches = Candidates.at(self._site, points), touches[:, square[legal]]

        on_wall = cover.witness[rows] >= 0
        dual_sums = WallDuals(cover.witness[rows[on_wall]], duals[on_wall]).sums(found.spans)
        cuts = {i: links.cut_of(cover.explicit[rows[i]]) for i in np.flatnonzero(~on_wall).tolist()}
        eyes = np.unique(np.concatenate([NO_INDICES, *(cut.side for cut in cuts.values() if cut)]))
        linked = region.clear(cover.candidates.points[eyes], points)
        spans = found.spans
        for i, cut in cuts.items():
            if cut is not None:
                # Whether a point also links to the far side is guessed from its square.
                in_barrier = linked[np.searchsorted(eyes, cut.side)].any(axis=0)
                in_barrier[spans.owner[(spans.lo <= cut.a) & (spans.hi > cut.a)]] = True
                dual_sums += duals[i] * (in_barrier & touches[i])
        best = best_in_squares(points, dual_sums, self._spacing / _FINER)
        best = best[dual_sums[best] > _IMPROVING]
        best = self._rng.permutation(best)[: int(_KEPT * trials)]
        return found.take(best)

    def _tried(self, middles: Floats) -> Candidates:
        return Candidates.at(self._site, distinct(self._scattered(middles)[0]))

    def _scattered(self, middles: Floats) -> tuple[Floats, Ints]:
        """Legal points, each within the spacing of one of (n, 2) `middles`, and of which."""
        points = middles + self._rng.uniform(-1, 1, middles.shape) * self._spacing * _SCATTER
        # Many slivers lie along the edge of the legal floor, so near misses are moved onto it.
        missed = np.flatnonzero(~self._site.allows(points))
        points[missed] = pushed_clear(self._site, points[missed])
        legal = np.delete(np.arange(len(points)), missed[~self._site.allows(points[missed])])
        return points[legal], legal


def _squares(cover: Cover, rows: Ints, spacing: float) -> tuple[Floats, Bools]:
    """Overlapping squares two spacings wide: (n, 2) middles, and (rows, n) which rows touch."""
    cell = np.floor(cover.candidates.points / spacing).astype(np.int64)
    corners = (cell @ np.array([1, 1j]))[:, None] + np.array([0, 1, 1j, 1 + 1j])
    middles, square = np.unique(corners, return_inverse=True)
    row, node = cover.nonzeros(rows, np.arange(len(cell)))
    touches = np.zeros((len(rows), len(middles)), dtype=bool)
    touches[row[:, None], square.reshape(-1, 4)[node]] = True
    return np.stack([middles.real, middles.imag], axis=1) * spacing, touches
