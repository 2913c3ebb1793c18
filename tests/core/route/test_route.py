"""The route against an exact solution found the slow, obvious way."""

import itertools
import math

import numpy as np
import pytest
import shapely
from shapely import LineString, MultiPolygon, Polygon, box

from panoplace.core.model import Camera, Level
from panoplace.core.route import paths
from panoplace.core.route.route import route_along, shortest_route


def level_of(floor, elevation=0.0, **more):
    return Level("Floor", elevation, MultiPolygon(list(shapely.get_parts(floor))), **more)


def cameras_at(spots, level=0):
    return [Camera("", level, (float(x), float(y), 1.5 + 3 * level)) for x, y in spots]


def random_rooms(rng, columns=4, rows=3):
    """A grid of 4 m rooms, joined by doors at random, with the largest part kept."""
    pieces = []
    for i, j in itertools.product(range(columns), range(rows)):
        x, y = 4 * i, 4 * j
        pieces.append(box(x, y, x + 3.8, y + 3.8))
        door = rng.uniform(0.2, 2.6)
        if i and rng.random() < 0.7:
            pieces.append(box(x - 1, y + door, x + 1, y + door + 0.9))
        if j and rng.random() < 0.7:
            pieces.append(box(x + door, y - 1, x + door + 0.9, y + 1))
    return max(shapely.get_parts(shapely.union_all(pieces)), key=lambda part: part.area)


def random_spots(rng, floor, count):
    spots = rng.uniform(floor.bounds[:2], floor.bounds[2:], (40 * count, 2))
    return spots[shapely.contains_xy(floor.buffer(-0.3), *spots.T)][:count]


def walking_distances(floor, spots):
    """Floyd and Warshall over every corner of the floor less the route's margin."""
    free = floor.buffer(-paths.MARGINS[0], join_style="mitre")
    nodes = np.vstack([spots, shapely.get_coordinates(free)])
    ends = np.stack(np.broadcast_arrays(nodes[:, None], nodes[None]), axis=2)
    roomy = free.buffer(1e-6)
    shapely.prepare(roomy)
    lines = shapely.linestrings(ends)
    table = np.where(shapely.covers(roomy, lines), shapely.length(lines), np.inf)
    for k in range(len(nodes)):
        table = np.minimum(table, table[:, k, None] + table[k])
    return table[: len(spots), : len(spots)]


def held_karp(table, start):
    count = len(table)
    best = np.full((1 << count, count), np.inf)
    for camera in range(count) if start is None else [start]:
        best[1 << camera, camera] = 0
    sets = np.arange(1 << count)
    sizes = sum(sets >> bit & 1 for bit in range(count))
    for size, camera in itertools.product(range(2, count + 1), range(count)):
        holding = sets[(sizes == size) & (sets >> camera & 1 == 1)]
        best[holding, camera] = (best[holding ^ 1 << camera] + table[:, camera]).min(axis=1)
    return best[-1].min()


def assert_walkable(route, cameras, floor, margin=0.0):
    assert sorted(route.order) == list(range(len(cameras)))
    assert route.legs[-1] == ()
    for (a, b), leg in zip(itertools.pairwise(route.order), route.legs[:-1], strict=True):
        assert leg[0] == pytest.approx(cameras[a].position[:2], abs=1e-6)
        assert leg[-1] == pytest.approx(cameras[b].position[:2], abs=1e-6)
        assert floor.covers(LineString(leg))
        assert floor.boundary.distance(LineString(leg)) >= margin
    assert route.length == pytest.approx(sum(LineString(leg).length for leg in route.legs))


@pytest.mark.parametrize("seed", range(30))
def test_within_five_percent_of_the_best(seed):
    rng = np.random.default_rng(seed)
    floor = random_rooms(rng)
    spots = random_spots(rng, floor, 5 + seed % 10)
    start = None if seed % 2 else 2
    cameras = cameras_at(spots)
    route = shortest_route([level_of(floor)], cameras, (), start, 60)
    assert_walkable(route, cameras, floor, margin=0.14)
    assert start in (None, route.order[0])
    best = held_karp(walking_distances(floor, spots), start)
    assert 0.98 * best <= route.length <= 1.05 * best


def test_large_floor_gives_one_walk_however_the_cameras_are_listed():
    rng = np.random.default_rng(1)
    floor = random_rooms(rng, 10, 8)
    cameras = cameras_at(random_spots(rng, floor, 120))
    route = shortest_route([level_of(floor)], cameras, (), None, 60)
    assert_walkable(route, cameras, floor)
    assert shortest_route([level_of(floor)], cameras[::-1], (), None, 60).legs == route.legs


def test_long_winding_corridor_between_crowded_halls():
    halls = [box(0, 0, 10, 10), box(200, 100, 210, 110)]
    corridor = LineString([(5, 5), (100, 5), (100, 105), (205, 105)]).buffer(0.5, quad_segs=1)
    floor = shapely.union_all([*halls, corridor])
    rng = np.random.default_rng(0)
    cameras = cameras_at(np.vstack([random_spots(rng, hall, 70) for hall in halls]))
    assert_walkable(shortest_route([level_of(floor)], cameras, (), 0, 60), cameras, floor)


def test_walk_goes_round_furniture():
    table = MultiPolygon([box(4, 0, 6, 4)])
    cameras = cameras_at([(1, 1), (9, 1)])
    route = shortest_route([level_of(box(0, 0, 10, 6), obstacles=table)], cameras, (), 0)
    assert route.length == pytest.approx(2 * math.hypot(2.8, 3.2) + 2.4, abs=1e-3)


@pytest.mark.parametrize("gap", [0.3, 0.01])
@pytest.mark.parametrize("offset", [0, 5_000_000])
def test_narrow_gap_is_used_when_there_is_no_other_way(gap, offset):
    floor = shapely.transform(box(0, 0, 8, 4) - box(3, gap, 5, 4), lambda xy: xy + offset)
    cameras = cameras_at(np.array([(1, 3), (7, 3), (1, 1), (2.9999, 3.9999)]) + offset)
    assert_walkable(shortest_route([level_of(floor)], cameras, (), None), cameras, floor)


def test_camera_in_a_spike_leaves_along_it():
    floor = Polygon([(0, 0), (9, 0), (9, 3), (1, 3), (1, 3.1), (9, 3.2), (0, 3.2)])
    cameras = cameras_at([(8, 3.195), (8, 2)])
    assert_walkable(shortest_route([level_of(floor)], cameras, (), 0), cameras, floor)


def test_misplaced_and_doubled_cameras_are_still_visited():
    floor = box(0, 0, 8, 4) - box(3, 1, 5, 3)
    cameras = cameras_at([(1, 1), (1, 1), (4, 2), (-3, 2), (8, 4), (7, 1)])
    route = shortest_route([level_of(floor)], cameras, (), 3)
    assert sorted(route.order) == list(range(6))
    assert route.order[0] == 3
    assert all(len(leg) >= 2 for leg in route.legs[:-1])


def test_parts_and_storeys_are_finished_one_by_one():
    levels = [level_of(box(0, 0, 9, 2) | box(0, 3, 9, 5)), level_of(box(0, 0, 9, 5), 3.0)]
    cameras = cameras_at([(1, 1), (8, 1), (1, 4), (8, 4)]) + cameras_at([(1, 1), (8, 1)], 1)
    route = shortest_route(levels, cameras, (), 1)
    assert route.order == (1, 0, 2, 3, 4, 5)
    assert [bool(leg) for leg in route.legs] == [True, False] * 3
    assert route.length == pytest.approx(21)


def test_link_between_storeys_is_the_way_up():
    levels = [level_of(box(0, 0, 9, 2)), level_of(box(0, 0, 9, 2), 3.0)]
    row = [(1, 1), (3, 1), (8, 1)]
    route = shortest_route(levels, cameras_at(row) + cameras_at(row, 1), [(0, 1), (1, 4)], 0)
    assert route.order == (0, 2, 1, 4, 3, 5)


def test_no_camera_one_camera_and_no_time():
    levels = [level_of(box(0, 0, 9, 9))]
    assert shortest_route(levels, [], (), None).order == ()
    assert shortest_route(levels, cameras_at([(1, 1)]), (), 0).legs == ((),)
    cameras = cameras_at(random_spots(np.random.default_rng(0), box(0, 0, 9, 9), 30))
    assert_walkable(shortest_route(levels, cameras, (), 4, 0), cameras, box(0, 0, 9, 9))


def test_given_order_is_kept_and_walked():
    levels = [level_of(box(0, 0, 9, 2)), level_of(box(0, 0, 9, 2), 3.0)]
    cameras = cameras_at([(1, 1), (3, 1), (8, 1)]) + cameras_at([(1, 1)], 1)
    route = route_along(levels, cameras, [2, 0, 3, 1])
    assert route.order == (2, 0, 3, 1)
    assert route.legs == (((8, 1), (1, 1)), (), (), ())
    assert route.length == 7
