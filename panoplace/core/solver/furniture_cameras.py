"""Cameras that see past low furniture: found by casting rays, then worked into the cover."""

from __future__ import annotations

import heapq
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import best_in_squares
from ..model import Bools, Floats, Ints
from ..settings import Settings
from ..visibility.occlusion import WallSamples
from ..visibility.reach import Candidates
from ..visibility.site import Site
from .board import Clock
from .centring import settled
from .cover import NOBODY
from .set_cover.greedy import complete
from .set_cover.search import fewest
from .strategy import Selection, full_cover
from .supervisor import Supervisor

_MOST_RAYS = 600_000  # at the first look for further cameras
_ROUNDS = 6
_ROWS_A_CAMERA = 5
_LAST_START = 0.75  # of the time limit: no round begins later


@dataclass(frozen=True)
class Outlook:
    """Cameras with their heights, and the samples that none of them sees."""

    chosen: Ints
    heights: Floats
    hidden: Bools


def past_furniture(
    site: Site,
    clutter: WallSamples,
    selection: Selection,
    heights_of: Callable[[Ints], Floats],
    supervisor: Supervisor,
) -> Outlook:
    """Add cameras for hidden wall; then make what they see part of the cover, and solve again."""
    trade, chosen = selection.trade, selection.chosen
    pool, network, cover = trade.candidates, trade.network, full_cover(site, trade, trade.target)
    scout: _Scout | None = None
    best: Outlook | None = None
    supervisor.bound_in_force = selection.bound
    for rounds_left in reversed(range(_ROUNDS)):
        hidden = clutter.look(clutter.everything(), pool.take(chosen), heights_of(chosen))
        scout = scout or _Scout(clutter, pool, hidden, site.settings)
        extra, lifts, rows = scout.further(hidden, chosen, supervisor.clock)
        more = np.concatenate([chosen, extra])
        joiners = NOBODY if network is None else network.joiners(more)
        more, lifts = np.concatenate([more, joiners]), np.concatenate([lifts, heights_of(joiners)])
        if best is None or (len(more) < len(best.chosen) and not supervisor.clock.is_over()):
            hidden = clutter.look(hidden, pool.take(more[len(chosen) :]), lifts)
            best = Outlook(more, np.concatenate([heights_of(chosen), lifts]), hidden)
        supervisor.stand_in = len(best.chosen)
        if not (rows and rounds_left):
            break
        if supervisor.clock.is_over() or supervisor.elapsed() > _LAST_START * supervisor.seconds:
            supervisor.cut_short = True
            break
        cover.add_rows(rows)
        start = complete(cover, more)
        chosen = fewest(
            cover, start, supervisor, bound=selection.bound, share=_LAST_START, prove=False
        ).chosen
        chosen = settled(site, cover, chosen, supervisor.clock)
    assert best is not None
    return best


class _Scout:
    """What a spread of the candidates sees, at each height, of the samples found hidden so far."""

    def __init__(
        self, clutter: WallSamples, pool: Candidates, hidden: Bools, settings: Settings
    ) -> None:
        self._clutter, self._least = clutter, max(settings.min_patch - 1e-9, 1e-9)
        others = settings.camera_height + settings.height_leeway * np.array([-1, 1])
        others = others[(others > 0.1) & (others < settings.wall_height - 0.1)]
        self._heights = [
            settings.camera_height,
            *(others.tolist() if settings.height_leeway else []),
        ]
        rays, step = clutter.rays_from(pool.spans, hidden) * len(self._heights), 0.3
        while (
            rays[spread := best_in_squares(pool.points, rays, step)].sum() > _MOST_RAYS
            and step < 10
        ):
            step *= 1.2
        # In random order, so that a search cut short has still looked all over the floor.
        self._spread = np.random.default_rng(0).permutation(spread[rays[spread] > 0])
        self._pool, self._asked = pool, np.zeros_like(hidden)
        self._views = {(i, h): NOBODY for i in self._spread.tolist() for h in self._heights}

    def further(self, hidden: Bools, chosen: Ints, clock: Clock) -> tuple[Ints, Floats, list[Ints]]:
        """Cameras worth adding, their heights, and rows for some samples that only they see."""
        new = hidden & ~self._asked
        self._asked |= hidden
        for i in self._spread.tolist():
            if clock.is_over():
                break
            eye = self._pool.take(np.array([i]))
            for height in self._heights:
                self._views[i, height] = np.append(
                    self._views[i, height], self._clutter.seen_from(eye, height, new)
                )
        views = {
            key: seen[hidden.flat[seen]]
            for key, seen in self._views.items()
            if key[0] not in chosen
        }
        taken = _worthwhile(views, self._clutter.sample_areas(), self._least)
        samples = [
            views[key][:: 1 + len(views[key]) // _ROWS_A_CAMERA]
            for key in taken
            if key[1] == self._heights[0]
        ]
        cameras = np.array([i for i, _ in taken], dtype=np.int64)
        return (
            cameras,
            np.array([height for _, height in taken]),
            self._rows(np.concatenate([NOBODY, *samples])),
        )

    def _rows(self, samples: Ints) -> list[Ints]:
        views = [self._views[i, self._heights[0]] for i in self._spread.tolist()]
        sees = np.array([np.isin(samples, seen) for seen in views]).reshape(
            len(views), len(samples)
        )
        return [np.sort(self._spread[column]) for column in sees.T]


def _worthwhile(
    views: dict[tuple[int, float], Ints], worth: Floats, least: float
) -> list[tuple[int, float]]:
    """Greedily, the views that each show enough hidden wall; one height for a spot."""
    depth = np.zeros(len(worth), dtype=np.int32)
    heap = [(-worth[seen].sum(), rank, key) for rank, (key, seen) in enumerate(views.items())]
    heapq.heapify(heap)
    taken: list[tuple[int, float]] = []
    while heap and -heap[0][0] >= least:
        known, rank, key = heapq.heappop(heap)
        gain = worth[views[key]] @ (depth[views[key]] == 0)
        if gain < -known - 1e-9:
            heapq.heappush(heap, (-gain, rank, key))
        elif all(key[0] != other for other, _ in taken):
            depth[views[key]] += 1
            taken.append(key)
    for key in list(taken):  # later ones may have made an early one spare
        if worth[views[key]] @ (depth[views[key]] == 1) < least:
            depth[views[key]] -= 1
            taken.remove(key)
    return taken
