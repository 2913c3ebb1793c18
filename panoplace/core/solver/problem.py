"""A job as the solver sees it, and its first covering rows.

The walls lie end to end on one line of ticks, so a set of ticks is an (n, 2) array of sorted,
disjoint, half-open intervals. A solution is an (n,) array of candidate indices. Invariant: the
locked cameras are the first candidates, and every solution holds them.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..errors import InputError
from ..geometry import intervals
from ..model import Camera, Ints
from ..tolerances import TICK
from ..visibility.reach import Candidates
from ..visibility.site import Site
from .cover import Cover, ends_of
from .final_programme import FinalProgramme
from .rules.link_graph import LinkGraph

_WITNESS_STEP = 2.0  # metres between the first witnesses


@dataclass(frozen=True)
class Problem:
    """What to see, from where, and which candidates can be linked."""

    candidates: Candidates
    target: Ints  # (n, 2) ticks to see
    required: Ints  # (n, 2) ticks of the target that even a partial solution must see
    locked: int  # the first so many candidates are in every solution
    links: LinkGraph | None = None
    fixed: bool = False  # the caller made the candidates and their links, and centres the result
    final: FinalProgramme | None = None  # to run once the search for a complete solution has ended

    def unseen(self, chosen: Ints) -> Ints:
        """The (n, 2) ticks of the target that none of these candidates sees."""
        return intervals.subtract(self.target, self.candidates.spans.take(chosen).seen())

    def missed(self, chosen: Ints) -> int:
        """How many ticks of the target stay unseen."""
        return intervals.size(self.unseen(chosen))

    def allows(self, chosen: Ints) -> bool:
        """Whether a partial solution is linked and sees all required wall."""
        is_linked = self.links is None or self.links.is_connected(chosen)
        return is_linked and not len(intervals.intersect(self.unseen(chosen), self.required))


def with_locked(site: Site, locked: Sequence[Camera], candidates: Candidates) -> Candidates:
    """The locked cameras come first among the candidates."""
    return Candidates(site.local(locked), site.given_spans(locked)) + candidates


def target_of(site: Site, reachable: Ints) -> Ints:
    """The (n, 2) ticks to see: all that are wanted and reachable, or the paper's samples."""
    if not len(site.wanted) and site.settings.target == "walls":
        remedy = (
            "Mark walls as required or turn off Only Required Walls."
            if site.settings.only_required
            else "Clear some marks or ignore only shorter details."
        )
        raise InputError(f"Every wall is ignored. {remedy}")
    target = intervals.intersect(site.wanted, reachable)
    if site.settings.method == "sampled":
        ticks = _samples(site)
        return intervals.intersect(intervals.union(ticks, ticks + 1), target)
    return target


def cover_of(site: Site, candidates: Candidates, target: Ints, locked: int) -> Cover:
    """A cover with its first witnesses, and a row of its own for each locked camera."""
    cover = Cover(candidates, target)
    if len(target):
        cover.add_witnesses(_first_witnesses(site, target))
    cover.add_rows([np.array([camera]) for camera in range(locked)])
    return cover


def _first_witnesses(site: Site, target: Ints) -> Ints:
    """Ticks on both sides of each corner, along the walls, and at the target's own ends."""
    walls = site.walls
    before = walls.ticks[walls.is_corner, 1] - 1
    after = walls.ticks[walls.following[walls.is_corner], 0]
    between = intervals.middles(intervals.cut(walls.everything, _WITNESS_STEP / TICK))
    ends = ends_of(target) if site.settings.method == "exact" else after
    # Each goes to the nearest tick of the target on its own side of the corner.
    ahead = np.concatenate([after, between, ends])
    following = target[np.searchsorted(target[:, 1], ahead, side="right") % len(target)]
    preceding = target[np.searchsorted(target[:, 0], before, side="right") - 1]
    return np.union1d(
        np.clip(ahead, following[:, 0], following[:, 1] - 1),
        np.clip(before, preceding[:, 0], preceding[:, 1] - 1),
    )


def _samples(site: Site) -> Ints:
    walls = site.walls
    wall, share = walls.spaced(site.settings.wall_step)
    first, last = walls.ticks[wall].T
    return first + (share * (last - first)).astype(np.int64)
