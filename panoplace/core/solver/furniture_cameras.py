"""Cameras that see past low furniture.

Method: cast rays from a spread of candidates to the wall samples that the plan leaves hidden, and
add cameras greedily while one reveals at least the least patch. Some samples of each added camera
then become rows of the cover, which is solved again; the smallest result of a few rounds wins.
Invariant: every round's solution is feasible in plan view, so the plan-view bound holds for it.
"""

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
from .centring import centred
from .control import Clock
from .cover import NO_INDICES
from .set_cover.greedy import complete
from .set_cover.search import fewest
from .strategy import Selection, full_cover
from .supervisor import Supervisor

_MOST_RAYS = 600_000  # at the first look for further cameras
_FINEST_SPREAD, _COARSEST_SPREAD = 0.3, 10.0  # metres between the candidates that cast rays
_LEAST_HEADROOM = 0.1  # metres from a raised or lowered lens to the ceiling or floor
_ROUNDS = 6
_ROWS_A_CAMERA = 5
_LAST_START = 0.75  # of the time limit: no round begins later
_AREA_NOISE = 1e-9  # square metres

View = tuple[int, float]  # a candidate and a lens height


@dataclass(frozen=True)
class Solution3D:
    """Cameras with their heights, and the samples that none of them sees."""

    chosen: Ints  # (cameras,)
    heights: Floats  # (cameras,) metres above the floor
    hidden: Bools  # (places along the walls, heights)


def past_furniture(
    site: Site,
    wall_samples: WallSamples,
    selection: Selection,
    heights_of: Callable[[Ints], Floats],
    supervisor: Supervisor,
) -> Solution3D:
    """Add cameras for hidden wall; then make what they see part of the cover, and solve again."""
    problem, chosen = selection.problem, selection.chosen
    pool, cover = problem.candidates, full_cover(site, problem, problem.target)
    views: _HiddenViews | None = None
    best: Solution3D | None = None
    supervisor.shown_bound = selection.bound
    for rounds_left in reversed(range(_ROUNDS)):
        hidden = wall_samples.look(wall_samples.everything(), pool.take(chosen), heights_of(chosen))
        views = views or _HiddenViews(wall_samples, pool, hidden, site.settings)
        added, heights, rows = views.worth_adding(hidden, chosen, supervisor.clock)
        if problem.links is not None:
            connectors = problem.links.connectors(np.concatenate([chosen, added]))
            added = np.concatenate([added, connectors])
            heights = np.concatenate([heights, heights_of(connectors)])
        more = np.concatenate([chosen, added])
        if best is None or (len(more) < len(best.chosen) and not supervisor.clock.is_over()):
            hidden = wall_samples.look(hidden, pool.take(added), heights)
            best = Solution3D(more, np.concatenate([heights_of(chosen), heights]), hidden)
        supervisor.shown_cameras = len(best.chosen)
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
        chosen = centred(site, cover, chosen, supervisor.clock)
    assert best is not None
    return best


class _HiddenViews:
    """What a spread of the candidates sees, at each height, of the samples found hidden so far."""

    def __init__(
        self, wall_samples: WallSamples, pool: Candidates, hidden: Bools, settings: Settings
    ) -> None:
        self._wall_samples, self._pool = wall_samples, pool
        self._least_area = max(settings.min_patch - _AREA_NOISE, _AREA_NOISE)
        self._heights = _lens_heights(settings)
        rays = wall_samples.rays_from(pool.spans, hidden) * len(self._heights)
        step = _FINEST_SPREAD
        spread = best_in_squares(pool.points, rays, step)
        while rays[spread].sum() > _MOST_RAYS and step < _COARSEST_SPREAD:
            step *= 1.2
            spread = best_in_squares(pool.points, rays, step)
        # In random order, so that a search cut short has still looked all over the floor.
        self._spread = np.random.default_rng(0).permutation(spread[rays[spread] > 0])
        self._is_cast = np.zeros_like(hidden)
        self._seen = {(i, h): NO_INDICES for i in self._spread.tolist() for h in self._heights}

    def worth_adding(
        self, hidden: Bools, chosen: Ints, clock: Clock
    ) -> tuple[Ints, Floats, list[Ints]]:
        """Further cameras, their heights, and rows for some samples that only they see."""
        self._cast(hidden, clock)
        reveals = {
            view: seen[hidden.flat[seen]]
            for view, seen in self._seen.items()
            if view[0] not in chosen
        }
        taken = _greedy_views(reveals, self._wall_samples.sample_areas(), self._least_area)
        # The cover knows only the usual height, so only cameras at that height bring rows.
        revealed = [reveals[view] for view in taken if view[1] == self._heights[0]]
        samples = [seen[:: 1 + len(seen) // _ROWS_A_CAMERA] for seen in revealed]
        cameras = np.array([candidate for candidate, _ in taken], dtype=np.int64)
        heights = np.array([height for _, height in taken])
        return cameras, heights, self._rows(np.concatenate([NO_INDICES, *samples]))

    def _cast(self, hidden: Bools, clock: Clock) -> None:
        """Cast rays to the hidden samples that have had none."""
        new = hidden & ~self._is_cast
        self._is_cast |= hidden
        for i in self._spread.tolist():
            if clock.is_over():
                break
            eye = self._pool.take(np.array([i]))
            for height in self._heights:
                seen = self._wall_samples.seen_from(eye, height, new)
                self._seen[i, height] = np.append(self._seen[i, height], seen)

    def _rows(self, samples: Ints) -> list[Ints]:
        """For each sample, the candidates that see it from the usual height."""
        sees = np.zeros((len(self._spread), len(samples)), dtype=bool)
        for row, i in zip(sees, self._spread.tolist(), strict=True):
            row[:] = np.isin(samples, self._seen[i, self._heights[0]])
        return [np.sort(self._spread[column]) for column in sees.T]


def _lens_heights(settings: Settings) -> list[float]:
    """The usual height, then the lowest and the highest that the leeway allows."""
    usual, leeway = settings.camera_height, settings.height_leeway
    others = [usual - leeway, usual + leeway] if leeway else []
    highest = settings.wall_height - _LEAST_HEADROOM
    return [usual, *(height for height in others if _LEAST_HEADROOM < height < highest)]


def _greedy_views(reveals: dict[View, Ints], area: Floats, least: float) -> list[View]:
    """Lazy greedy: views that each reveal `least` square metres, one height for a candidate.

    `reveals` lists each view's samples, and `area` is (samples,) square metres.
    """
    times_seen = np.zeros(len(area), dtype=np.int32)
    heap = [(-area[seen].sum(), rank, view) for rank, (view, seen) in enumerate(reveals.items())]
    heapq.heapify(heap)
    taken: list[View] = []
    while heap and -heap[0][0] >= least:
        known, rank, view = heapq.heappop(heap)
        gain = area[reveals[view]] @ (times_seen[reveals[view]] == 0)
        if gain < -known - _AREA_NOISE:  # gains only fall, so a stale one goes back in line
            heapq.heappush(heap, (-gain, rank, view))
        elif all(view[0] != other for other, _ in taken):
            times_seen[reveals[view]] += 1
            taken.append(view)
    for view in list(taken):  # later ones may have made an early one redundant
        if area[reveals[view]] @ (times_seen[reveals[view]] == 1) < least:
            times_seen[reveals[view]] -= 1
            taken.remove(view)
    return taken
