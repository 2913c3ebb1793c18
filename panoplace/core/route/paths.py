"""Shortest walks between the cameras of one floor part.

A shortest walk bends only at reflex corners, so the nodes of the visibility graph are those corners
and the cameras. Only steps to near nodes are tried, and longer ones until the cameras hang
together. Dijkstra's search from each camera runs no farther than is asked.

Invariant: every step lies on the floor. On a large floor a walk may be a little longer than the
shortest, since long steps are missing. Points are (n, 2) and pairs of nodes (m, 2), in metres.
"""

from __future__ import annotations

import heapq
import math

import numpy as np
import shapely
from shapely import Polygon

from ..arrays import norms
from ..geometry.graph import components
from ..geometry.walls import Walls, edges_of
from ..model import Bools, Floats, Ints, Point

# How far a walk keeps off walls, in metres: the widest margin that reaches every camera.
MARGINS = (0.2, 0.05, 0.0)
# Nodes stand this far inside the free floor, so that no step touches its edge.
NUDGE = 2e-5
# Each node tries a step to this many near nodes. A small floor thus tries every pair.
NEAR_NODES = 48
# The length of a walk that rounding has made impossible.
NO_WAY = 1e6
_BLOCK = 500_000  # distances held at once

Leg = tuple[Point, ...]
Steps = list[list[tuple[int, float]]]


class ShortestPaths(dict[int, float]):
    """Walking distances from one camera to others, nearest first, searched as far as is asked."""

    def __init__(self, steps: Steps, cameras: int, source: int) -> None:
        self.radius = 0.0  # every nearer camera is known
        self.previous: dict[int, int] = {}
        self._steps = steps
        self._cameras = cameras
        self._best = {source: 0.0}
        self._heap = [(0.0, source)]

    def __missing__(self, camera: int) -> float:
        while camera not in self and self.find_next() is not None:
            pass
        return self.get(camera, NO_WAY)

    def find_next(self, limit: float = math.inf) -> int | None:
        """Resume Dijkstra's search up to the next camera, if there is one within `limit`."""
        heap, best, previous = self._heap, self._best, self.previous
        while heap and heap[0][0] <= limit:
            distance, node = heapq.heappop(heap)
            if distance > best[node]:
                continue
            for other, length in self._steps[node]:
                total = distance + length
                if other not in best or total < best[other]:
                    best[other], previous[other] = total, node
                    heapq.heappush(heap, (total, other))
            if node < self._cameras:
                self[node] = self.radius = distance
                return node
        self.radius = heap[0][0] if heap else math.inf
        return None


class VisibilityGraph:
    """The graph of one connected floor. Its first nodes stand for the cameras."""

    def __init__(self, floor: Polygon, spots: Floats) -> None:
        self._origin = np.round(spots[0], -3)
        spots = spots - self._origin
        free, entries = _free_floor(shapely.transform(floor, lambda xy: xy - self._origin), spots)
        corners, sides = _corners(free)
        self._spots = spots
        self._edge = free.boundary
        shapely.prepare(self._edge)
        self._nodes = np.vstack([entries, corners])
        self._sides = np.concatenate([np.zeros((len(spots), 2, 2)), sides])
        steps = self._steps(self._joined(self._near_pairs()))
        self.walks = [ShortestPaths(steps, len(spots), source) for source in range(len(spots))]

    def leg(self, source: int, target: int) -> Leg:
        """The points of the walk between two cameras; none if there is no way."""
        walks = self.walks[source]
        if walks[target] == NO_WAY:
            return ()
        path = [target]
        while path[-1] != source:
            node = walks.previous[path[-1]]
            # The graph lacks most long steps, so a walk may call at a camera it need not.
            through_camera = len(path) > 1 and path[-1] < len(self._spots)
            if through_camera and self._clear(np.array([[path[-2], node]]))[0]:
                path.pop()
            path.append(node)
        points = np.vstack([self._spots[source], self._nodes[path[::-1]], self._spots[target]])
        moves = (points[1:] != points[:-1]).any(axis=1)
        moves[-1] |= not moves.any()
        return tuple(map(tuple, (points[np.append(True, moves)] + self._origin).tolist()))

    def _clear(self, pairs: Ints) -> Bools:
        """Whether the straight step between each pair stays off the edge of the floor."""
        lines = shapely.linestrings(self._nodes[pairs])
        return ~np.asarray(shapely.intersects(self._edge, lines))

    def _usable(self, pairs: Ints) -> Ints:
        """The distinct pairs that a shortest walk could use: clear, and wrapping each corner."""
        count = len(self._nodes)
        low, high = np.sort(pairs, axis=1).astype(np.int64).T  # their product can pass 2**31
        keys = np.unique((low * count + high)[low < high])
        pairs = np.column_stack(np.divmod(keys, count))
        # A step is tangent at a corner when both walls of the corner lie on one side of it.
        for end in (1, 0):
            dx, dy = (self._nodes[pairs[:, 1]] - self._nodes[pairs[:, 0]]).T
            sides = self._sides[pairs[:, end]]
            offsets = dx[:, None] * sides[..., 1] - dy[:, None] * sides[..., 0]
            offsets[np.abs(offsets) < 4 * NUDGE] = 0
            pairs = pairs[offsets[:, 0] * offsets[:, 1] >= 0]
        return pairs[self._clear(pairs)] if len(pairs) else pairs

    def _near_pairs(self) -> Ints:
        """The usable steps between near nodes, and from corner to corner along the walls."""
        every = np.arange(len(self._nodes))
        cameras, corners = np.split(every, [len(self._spots)])
        along_walls = np.column_stack([corners[:-1], corners[1:]])
        near = _nearest(self._nodes, every, every, NEAR_NODES)
        # Corners crowd round curves and pillars, and must not push the next camera out.
        near_cameras = _nearest(self._nodes, cameras, cameras, NEAR_NODES // 4)
        return self._usable(np.vstack([near, near_cameras, along_walls]))

    def _joined(self, pairs: Ints) -> Ints:
        """Add longer steps until all cameras hang together."""
        count, tries = len(self._nodes), NEAR_NODES
        labels = components(count, pairs)
        while len(islands := np.unique(labels[: len(self._spots)])) > 1:
            smallest = islands[np.bincount(labels)[islands].argmin()]
            inside = labels == smallest
            own, others = np.flatnonzero(inside), np.flatnonzero(~inside)
            bridges = self._usable(_nearest(self._nodes, own, others, tries))
            if len(bridges):
                pairs, tries = np.vstack([pairs, bridges]), NEAR_NODES
                labels = components(count, labels[bridges])[labels]
            elif tries < len(others):
                tries *= 4
            else:  # rounding has cut it off: count it as joined, and leave its walks at NO_WAY
                labels[inside] = labels[others[0]]
        return pairs

    def _steps(self, pairs: Ints) -> Steps:
        """Adjacency lists: for each node, its neighbours with their distances."""
        lengths = norms(self._nodes[pairs[:, 0]] - self._nodes[pairs[:, 1]])
        steps: Steps = [[] for _ in self._nodes]
        for a, b, length in zip(*pairs.T.tolist(), lengths.tolist(), strict=True):
            steps[a].append((b, length))
            steps[b].append((a, length))
        return steps


def _free_floor(floor: Polygon, spots: Floats) -> tuple[Polygon, Floats]:
    """The floor less a margin, and the point of it where each camera steps in."""
    standing = _moved_into(floor, spots)
    for margin in MARGINS[:-1]:
        pieces = shapely.get_parts(floor.buffer(-margin, join_style="mitre", mitre_limit=1.5))
        free = pieces[np.argmin(shapely.distance(pieces, shapely.points(standing[0])))]
        if free.is_empty:
            continue
        free = free.simplify(margin / 4)
        entries = _moved_into(free, standing)
        moved = (entries != standing).any(axis=1)
        steps_in = shapely.linestrings(np.stack([standing[moved], entries[moved]], axis=1))
        if shapely.covers(floor, steps_in).all():
            return free, entries
    return floor, standing


def _moved_into(area: Polygon, points: Floats) -> Floats:
    """The points, with those outside an area moved to the nearest place just inside."""
    shapely.prepare(area)
    outside = ~shapely.contains_xy(area, *points.T)
    if not outside.any() or (inner := area.buffer(-NUDGE, join_style="mitre")).is_empty:
        return points
    moved = points.copy()
    ways = shapely.shortest_line(inner, shapely.points(points[outside]))
    moved[outside] = shapely.get_coordinates(ways)[::2]
    return moved


def _corners(free: Polygon) -> tuple[Floats, Floats]:
    """Points (n, 2) just off the reflex corners, and their walls' directions (n, 2, 2)."""
    walls = Walls(*edges_of(free))
    behind, ahead = -walls.direction, walls.direction[walls.following]
    juts = (walls.normal * ahead).sum(axis=1) < -1e-12
    outward = -(ahead + behind)[juts]
    corners = walls.end[juts] + NUDGE * outward / norms(outward)[:, None]
    inside = shapely.contains_xy(free, *corners.T)
    return corners[inside], np.stack([behind, ahead], axis=1)[juts][inside]


def _nearest(points: Floats, sources: Ints, targets: Ints, count: int) -> Ints:
    """Each source paired with its `count` nearest targets, or a few more where they tie."""
    x, y = points.T.astype(np.float32)
    last = min(count, len(targets) - 1)
    pairs = []
    for block in np.array_split(sources, 1 + len(sources) * len(targets) // _BLOCK):
        squares = (x[block, None] - x[targets]) ** 2 + (y[block, None] - y[targets]) ** 2
        rows, columns = np.nonzero(squares <= np.partition(squares, last)[:, last, None])
        pairs.append(np.column_stack([block[rows], targets[columns]]))
    return np.vstack(pairs)
