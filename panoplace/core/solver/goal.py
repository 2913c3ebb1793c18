"""State a job as a covering problem."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from ..errors import InputError
from ..geometry import intervals
from ..model import Camera, Ints
from ..tolerances import TICK
from ..visibility.reach import Candidates
from ..visibility.site import Site
from .cover import Cover, ends_of

_WITNESS_STEP = 2.0  # metres between the first witnesses


def with_locked(site: Site, locked: Sequence[Camera], candidates: Candidates) -> Candidates:
    """The locked cameras come first among the candidates."""
    return Candidates(site.local(locked), site.given_spans(locked)) + candidates


def target_of(site: Site, reachable: Ints) -> Ints:
    """The ticks to see: all that are wanted and reachable, or the paper's samples of them."""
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
    cover, walls = Cover(candidates, target), site.walls
    if len(target):
        before = walls.ticks[walls.is_corner, 1] - 1
        after = walls.ticks[walls.following[walls.is_corner], 0]
        between = intervals.middles(intervals.cut(walls.everything, _WITNESS_STEP / TICK))
        ends = ends_of(target) if site.settings.method == "exact" else after
        # Each goes to the nearest tick of the target on its own side of the corner.
        ahead = np.concatenate([after, between, ends])
        up = target[np.searchsorted(target[:, 1], ahead, side="right") % len(target)]
        down = target[np.searchsorted(target[:, 0], before, side="right") - 1]
        ticks = np.clip(ahead, up[:, 0], up[:, 1] - 1), np.clip(before, down[:, 0], down[:, 1] - 1)
        cover.add_witnesses(np.union1d(*ticks))
    cover.add_rows(list(np.arange(locked)[:, None]))
    return cover


def _samples(site: Site) -> Ints:
    walls = site.walls
    wall, share = walls.spaced(site.settings.wall_step)
    first, last = walls.ticks[wall].T
    return first + (share * (last - first)).astype(np.int64)
