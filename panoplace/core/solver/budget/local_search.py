"""Seeing much wall with few cameras, by dropping, adding, swapping and nudging one at a time.

Invariant: no move drops a locked camera, loses required wall or breaks a network, so an allowed
solution stays allowed and time may end at any move.
"""

from __future__ import annotations

import heapq
from collections import deque
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...geometry import intervals
from ...geometry.graph import ShrinkingGraph
from ...model import Bools, Floats, Ints
from ...visibility.reach import Candidates
from ...visibility.site import Site
from ...visibility.spans import Spans
from ..control import Clock
from ..problem import Problem
from ..tally import Tally

_NUDGES = (0.12, 0.05, 0.02, 0.007)  # metres; each is tried twice
_DIRECTIONS = 12


def greedy_removals(problem: Problem, chosen: Ints) -> Iterator[tuple[Ints, int]]:
    """Ever smaller allowed solutions, each with the ticks that it misses, from `chosen` itself."""
    tally = Tally(problem.candidates.spans, chosen, problem.target)
    unlinked = np.zeros((len(chosen), 0), dtype=bool)
    graph = ShrinkingGraph(unlinked if problem.links is None else problem.links.among(chosen))
    cameras, is_left = chosen.tolist(), np.ones(len(chosen), dtype=bool)
    heap = sorted((tally.loss(c), i) for i, c in enumerate(cameras) if c >= problem.locked)
    missed, cut_vertices = problem.missed(chosen), set[int]()

    def is_required(camera: int) -> bool:
        if not len(problem.required):
            return False
        return len(intervals.intersect(tally.alone(camera), problem.required)) > 0

    yield chosen, missed
    while heap:
        known, i = heapq.heappop(heap)
        loss = tally.loss(cameras[i])
        if loss > known:  # losses only grow, so a stale one goes back in line
            heapq.heappush(heap, (loss, i))
        elif graph.is_cut_vertex(i):
            cut_vertices.add(i)
        elif not is_required(cameras[i]):
            tally.remove(cameras[i])
            graph.remove(i)
            is_left[i], missed = False, missed + loss
            yield chosen[is_left], missed
            # A camera that held this one in the network may now be free to go.
            for freed in sorted(cut_vertices & graph.neighbours(i)):
                heapq.heappush(heap, (0, freed))
            cut_vertices -= graph.neighbours(i)


def resized(problem: Problem, chosen: Ints, count: int, clock: Clock | None = None) -> Ints:
    """As near to so many cameras as dropping the least useful or adding the most useful gets."""
    for fewer, _ in greedy_removals(problem, chosen):
        chosen = fewer
        if len(chosen) <= count:
            break
    while len(chosen) < count and not (clock and clock.is_over()):
        gain = problem.candidates.spans.gain(problem.unseen(chosen))
        gain[~_connecting(problem, chosen)] = 0
        if not gain.any():
            break
        chosen = np.append(chosen, gain.argmax())
    return chosen


def swapped(problem: Problem, chosen: Ints, clock: Clock) -> Ints:
    """Replace one camera at a time while that shows more wall, or until time is up."""
    chosen = chosen.copy()
    movable = deque(np.flatnonzero(chosen >= problem.locked).tolist())
    unimproved = 0  # cameras in a row that are known to stand at their best
    while unimproved < len(movable) and not clock.is_over():
        i = movable[0]
        movable.rotate(-1)
        others = np.delete(chosen, i)
        gain = _gains(problem, problem.candidates.spans, problem.unseen(others))
        gain[~_connecting(problem, others)] = -1
        if gain.max() > max(gain[chosen[i]], 0) + 0.5:
            chosen[i], unimproved = gain.argmax(), 0
        unimproved += 1
    return chosen


def nudged(site: Site, problem: Problem, chosen: Ints, clock: Clock) -> tuple[Problem, Ints]:
    """Pattern search off the candidates, without links. Where cameras end becomes a candidate."""
    turns = np.linspace(0, 2 * np.pi, _DIRECTIONS, endpoint=False)
    ring = np.stack([np.cos(turns), np.sin(turns)], axis=1)
    tried = problem.candidates.take(chosen)
    now = np.arange(len(chosen))  # where each camera stands, as an index into `tried`
    movable = np.flatnonzero(chosen >= problem.locked)
    for step in np.repeat(_NUDGES, 2):
        points = (tried.points[now[movable], None] + step * ring).reshape(-1, 2)
        is_legal = site.allows(points)
        camera, first_new = np.repeat(movable, _DIRECTIONS)[is_legal], len(tried)
        tried += Candidates.at(site, points[is_legal])
        for i in movable.tolist():
            if clock.is_over():
                break
            options = np.append(now[i], first_new + np.flatnonzero(camera == i))
            unseen = replace(problem, candidates=tried).unseen(np.delete(now, i))
            now[i] = options[_gains(problem, tried.spans.take(options), unseen).argmax()]
    has_moved, chosen = now >= len(chosen), chosen.copy()
    chosen[has_moved] = len(problem.candidates) + np.arange(has_moved.sum())
    return replace(problem, candidates=problem.candidates + tried.take(now[has_moved])), chosen


def _gains(problem: Problem, spans: Spans, unseen: Ints) -> Floats:
    """For each camera, how many of the (n, 2) unseen ticks it sees; -1 if not all required ones."""
    gain, required = spans.gain(unseen), intervals.intersect(unseen, problem.required)
    if len(required):
        gain[spans.gain(required) < intervals.size(required) - 0.5] = -1
    return gain


def _connecting(problem: Problem, others: Ints) -> Bools:
    if problem.links is None:
        return np.ones(len(problem.candidates), dtype=bool)
    return problem.links.connecting(others)
