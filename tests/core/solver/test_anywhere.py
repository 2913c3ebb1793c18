"""The bound for every position, against positions and plans that it knew nothing of."""

import threading
from dataclasses import replace

import numpy as np
import pytest
import shapely
from floors import blocks, comb, job_of, level_of, seen_length, star, suite

from panoplace.core.errors import InputError
from panoplace.core.geometry import intervals, linework
from panoplace.core.geometry.walls import area_of
from panoplace.core.model import Camera
from panoplace.core.planning.check import check
from panoplace.core.planning.planner import plan
from panoplace.core.planning.proving import prove
from panoplace.core.solver.anywhere import search
from panoplace.core.solver.anywhere.overlaps import Arrangement
from panoplace.core.solver.anywhere.regions import legal_floor, witness_regions
from panoplace.core.solver.control import Clock
from panoplace.core.visibility.candidates import rich_candidates
from panoplace.core.visibility.site import Site

RULES = [
    {"clearance": 0.0},
    {"clearance": 0.3, "max_range": 2.5},
    {"clearance": 0.2, "max_range": 3.0, "max_angle": 45},
    {"clearance": 0.1, "max_range": 4.0, "max_angle": 70, "min_range": 1.0},
]


def random_job(seed, turn=0, **settings):
    """Some floors have glass, a zone and a screen."""
    rng = np.random.default_rng(seed)
    floor = blocks(rng, 4, 1.6) if seed % 3 else shapely.affinity.translate(star(rng, 10), 3, 3)
    pane = shapely.MultiLineString([floor.exterior.coords[:2]])
    zone, screen = shapely.box(1, 1, 2.5, 2.2), shapely.box(3.6, 3.7, 4.1, 4)
    floor, pane, zone, screen = (
        shapely.affinity.rotate(shape, turn, (0, 0)) for shape in (floor, pane, zone, screen)
    )
    extras = {"glass": pane, "keep_out": area_of(zone)} if seed % 5 < 2 else {}
    if seed % 5 == 1:
        extras |= {"screens": area_of(screen), "obstacles": area_of(screen)}
    return job_of(level_of(floor, **extras), **{**RULES[seed % 4], "time_limit": 600, **settings})


def proved(job):
    job = replace(job, prove=True)
    return prove(job, plan(job))


def witnesses_of(seed, count):
    job = random_job(seed, turn=17 * (seed % 2))
    site, rng = Site(job.levels, job.settings), np.random.default_rng(seed)
    corners = np.concatenate([site.walls.ticks[:, 0], site.walls.ticks[:, 1] - 1])
    anywhere = rng.integers(0, site.walls.ticks[-1, 1], count)
    ticks = np.union1d(rng.choice(corners, count), anywhere)
    return site, ticks[intervals.holds(site.wanted, ticks)]


@pytest.mark.parametrize("seed", range(12))
def test_regions_hold_every_position_that_sees_the_witness_and_little_more(seed):
    site, ticks = witnesses_of(seed, 20)
    points = rich_candidates(site, 0.07)  # many stand exactly on a limit
    assert shapely.intersects_xy(legal_floor(site), *points.T).all()
    sees = np.zeros((len(points), len(ticks)), dtype=bool)
    sees[site.spans(points).holding(ticks)] = True
    regions = witness_regions(site, ticks)
    holds = np.array([shapely.intersects_xy(region, *points.T) for region in regions]).T
    assert holds[sees].all() and holds.sum() < 1.03 * sees.sum()


def test_a_region_holds_positions_exactly_at_each_limit():
    job = job_of(shapely.box(0, 0, 20, 10), max_range=5.04, max_angle=45, min_range=1.0)
    site = Site(job.levels, job.settings)
    tick = site.walls.ticks[site.walls.normal[:, 1] > 0.9][0].sum() // 2
    (region,) = witness_regions(site, np.array([tick]))
    angles = np.radians(np.linspace(45, 135, 500))
    ring = np.column_stack([np.cos(angles), np.sin(angles)])
    for radius, is_held in ((0.998, False), (1.0, True), (5.04, True), (5.042, False)):
        held = shapely.intersects_xy(region, *(radius * ring + (10.0005, 0)).T)
        assert (held == is_held).all()


@pytest.mark.parametrize("seed", range(8))
def test_overlaps_are_the_maximal_faces_of_the_arrangement(seed):
    site, ticks = witnesses_of(seed, 10)
    arrangement = Arrangement(legal_floor(site))
    arrangement.add(witness_regions(site, ticks))
    overlaps = arrangement.maximal_overlaps(Clock())
    found = [set(overlaps.region[overlaps.overlap == i]) for i in range(overlaps.count)]
    outlines = linework.segments_of([arrangement.legal, *arrangement.regions])
    points = linework.inner_points(linework.faces_of(outlines))
    points = points[shapely.contains_xy(arrangement.legal, *points.T)]
    holds = np.array([shapely.contains_xy(region, *points.T) for region in arrangement.regions]).T
    faces = {frozenset(np.flatnonzero(row)) for row in holds}
    maximal = {face for face in faces if not any(face < other for other in faces)}
    assert set(map(frozenset, found)) == maximal


def test_regions_that_only_touch_or_lie_in_one_another_overlap():
    arrangement = Arrangement(area_of(shapely.box(0, 0, 9, 9)))
    boxes = [(1, 1, 2, 2), (2, 2, 3, 3), (3, 2.2, 4, 2.8), (5, 5, 8, 8), (6, 6, 7, 7)]
    arrangement.add(shapely.box(*np.array(boxes).T))
    overlaps = arrangement.maximal_overlaps(Clock())
    found = [sorted(overlaps.region[overlaps.overlap == i]) for i in range(overlaps.count)]
    assert sorted(found) == [[0, 1], [1, 2], [3, 4]]


def compare_with_other_plans(seed):
    """The gap of a proof, and how many other plans saw its wall."""
    job = random_job(seed)
    result, rivals = proved(job), 0
    bound = result.lower_bound_anywhere
    assert bound <= result.lower_bound <= len(result.cameras)
    for turn, spacing in ((0, 0.13), (17, None), (45, 0.31)):
        other = plan(random_job(seed, turn, spacing=spacing))
        places = shapely.multipoints([camera.position for camera in other.cameras])
        back = shapely.affinity.rotate(places, -turn, (0, 0)).geoms
        site = Site(job.levels, job.settings)
        theirs = site.given_spans([Camera("", 0, point.coords[0]) for point in back]).seen()
        mine = intervals.intersect(site.wanted, site.given_spans(result.cameras).seen())
        if not len(intervals.subtract(mine, theirs)):
            assert len(other.cameras) >= bound
            rivals += 1
    return len(result.cameras) - bound, rivals


def test_no_plan_on_any_grid_or_rotation_sees_the_same_wall_with_fewer_cameras():
    gaps, rivals = np.array([compare_with_other_plans(seed) for seed in range(9)]).T
    assert rivals.sum() >= 9 and gaps.max() <= 1


@pytest.mark.parametrize("seed", range(8))
def test_a_padded_plan_never_gets_a_bound_above_the_good_one(seed):
    job = random_job(seed)
    good = plan(job)
    padded = check(job, [*good.cameras, *plan(random_job(seed, spacing=0.9)).cameras])
    result = prove(job, replace(padded, checked=False))
    assert result.lower_bound_anywhere <= len(good.cameras)
    assert len(result.cameras) < len(padded.cameras) and result.coverage.missed == 0


def test_overlaps_between_the_candidates_give_a_smaller_plan(monkeypatch):
    """A disc of 5.04 m holds the room's corners only from within 4 cm of its middle."""
    monkeypatch.setattr("panoplace.core.visibility.reach.rich_candidates", lambda *_: CORNERS)
    monkeypatch.setattr("panoplace.core.solver.strategy.Refiner", lambda *_: None)
    job = job_of(shapely.box(0, 0, 8, 6), max_range=5.04)
    first = plan(job)
    result = prove(job, first)
    assert len(first.cameras) > 1
    assert (len(result.cameras), result.lower_bound_anywhere, result.optimal) == (1, 1, True)
    assert seen_length(result) == pytest.approx(28)


CORNERS = np.array([(1.0, 1.0), (7.0, 1.0), (7.0, 5.0), (1.0, 5.0)])


@pytest.mark.parametrize("teeth", [2, 4])
def test_a_comb_needs_a_camera_for_each_tooth(teeth):
    assert proved(job_of(comb(teeth), clearance=0.1)).lower_bound_anywhere == teeth


def test_zones_and_locks_raise_the_bound():
    room, rules = shapely.box(0, 0, 8, 6), {"max_range": 5.04}
    assert proved(job_of(room, **rules)).lower_bound_anywhere == 1
    barred = level_of(room, keep_out=area_of(shapely.box(3.5, 2.5, 4.5, 3.5)))
    assert proved(job_of(barred, **rules)).lower_bound_anywhere == 2
    corner, middle = Camera("A", 0, (0.7, 0.7, 1.5)), Camera("B", 0, (4, 3, 1.5))
    assert proved(job_of(room, [corner], **rules)).lower_bound_anywhere == 2
    assert proved(job_of(room, [corner, middle], **rules)).lower_bound_anywhere == 2


@pytest.mark.parametrize("preset", ["tour", "walkthrough"])
def test_links_and_rooms_keep_their_cameras_and_get_the_bound_of_the_walls(preset):
    job = job_of(suite(4), preset=preset)
    first = plan(job)
    result = prove(job, first)
    assert (result.cameras, result.links) == (first.cameras, first.links)
    unlinked = plan(job_of(suite(4), preset="tour", linked=False))
    assert result.lower_bound_anywhere == len(unlinked.cameras)


def test_a_region_drawn_too_small_is_left_out(monkeypatch):
    def shrunk(site, ticks):
        return shapely.buffer(witness_regions(site, ticks), -0.2)

    monkeypatch.setattr(search, "witness_regions", shrunk)
    assert proved(job_of(shapely.box(0, 0, 8, 6), max_range=5.04)).lower_bound_anywhere <= 1


def test_a_stopped_proof_keeps_the_plan_and_claims_nothing():
    job, stop = job_of(suite(2)), threading.Event()
    first = plan(job)
    stop.set()
    result = prove(job, first, stop=stop)
    assert (result.cameras, result.lower_bound_anywhere) == (first.cameras, None)
    assert "not finished" in result.remarks[-1].text
    assert prove(job, result).remarks == ()


def test_a_partial_plan_is_not_proved():
    with pytest.raises(InputError, match="Turn off the budget"):
        proved(job_of(suite(2), budget=1))
