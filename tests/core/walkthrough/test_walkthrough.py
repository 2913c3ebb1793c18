"""The rules of a walkthrough, each judged from the plan with plain geometry."""

import itertools
import math
import threading

import homes
import numpy as np
import pytest
import shapely
from floors import blocks, job_of, level_of, networks, spots, star
from homes import IN_EAST, IN_MIDDLE, IN_WEST, flat
from shapely import MultiLineString, affinity, box

from panoplace.core.errors import InputError
from panoplace.core.geometry.walls import area_of
from panoplace.core.model import Camera, Platform, RoomEdit, RoomLabel, room_of
from panoplace.core.planning.check import check
from panoplace.core.planning.live import LiveCoverage
from panoplace.core.planning.planner import plan
from panoplace.core.rooms.finding import room_at
from panoplace.core.settings import PRESETS, make_settings
from panoplace.core.summary import cramped_line


def walk_job(floor, locked=(), **settings):
    return job_of(floor, locked, **{"preset": "walkthrough", **settings})


def walk(floor, locked=(), **settings):
    return plan(walk_job(floor, locked, **settings))


def at(x, y, name="Mine", **more):
    return Camera(name, 0, (x, y, 1.5), **more)


def unvisited(result):
    rooms = {i for i, room in enumerate(result.levels[0].rooms) if room.visit}
    return rooms - {camera.room for camera in result.cameras}


def is_cramped(result, camera, slack=0.04):
    """The rule itself, on a fine grid."""
    walls, place = result.levels[0].footprint.boundary, np.array(camera.position[:2])
    steps = np.stack(np.meshgrid(*[np.linspace(-1, 1, 31)] * 2), axis=-1).reshape(-1, 2)
    near = shapely.points(place + steps[np.hypot(*steps.T) <= 1])
    best = walls.distance(near[room_of(result, camera).footprint.contains(near)]).max()
    return walls.distance(shapely.Point(place)) < min(0.8, 0.7 * best) - slack


def skipping(result):
    def skips(a, b):
        line = shapely.LineString([a.position[:2], b.position[:2]])
        rooms = result.levels[0].rooms
        others = [r for i, r in enumerate(rooms) if r.visit and i not in (a.room, b.room)]
        return any((line & room.footprint).length > 1e-6 for room in others)

    return [(i, j) for i, j in result.links if skips(result.cameras[i], result.cameras[j])]


@pytest.fixture(scope="module")
def toured():
    return walk(flat(labels=(RoomLabel("Kitchen", IN_WEST),)))


def test_each_room_gets_a_good_viewpoint_and_the_bound_is_met(toured):
    assert toured.optimal and toured.lower_bound == len(toured.cameras)
    assert not unvisited(toured) and not toured.cramped and not toured.remarks
    assert not any(is_cramped(toured, camera) for camera in toured.cameras)
    assert networks(toured) == 1 and toured.coverage.missed == 0
    assert all(room_of(toured, camera).visit for camera in toured.cameras)
    (kitchen,) = [camera for camera in toured.cameras if camera.name == "Kitchen"]
    assert math.dist(kitchen.position[:2], (2, 3.75)) < 1.15


def test_the_rooms_coverage_adds_up(toured):
    rooms = toured.levels[0].rooms
    for name in ("wall_length", "seen", "missed", "unreachable", "ignored"):
        total = sum(getattr(room.coverage, name) for room in rooms)
        assert total == pytest.approx(getattr(toured.coverage, name), abs=1e-4)
    west = rooms[room_at(toured.levels[0], IN_WEST)].coverage
    assert (west.wall_length, west.missed) == pytest.approx((16 - 0.8 + 0.15, 0))


def test_a_check_agrees_with_the_plan(toured):
    again = check(walk_job(flat()), toured.cameras)
    assert (again.links, again.redundant, again.cramped) == (toured.links, (), ())
    assert again.coverage.seen == pytest.approx(toured.coverage.seen, abs=0.02)
    assert again.coverage.missed == 0


def test_a_check_names_cramped_cameras_and_rooms_without_one():
    result = check(walk_job(flat()), [at(*IN_WEST), at(5, 0.35), at(9.6, 5.3)])
    assert result.cramped == (1, 2)
    assert sum("has no viewpoint" in remark.text for remark in result.remarks) == 1


def test_the_only_camera_of_a_room_is_not_redundant():
    level = flat(ignored=MultiLineString([homes.WEST.exterior.coords]))
    cameras = [at(0.5, 5), at(0.6, 5), at(*IN_EAST)]
    assert check(walk_job(level, linked=False), cameras).redundant == (1,)
    assert check(walk_job(level, linked=False, visit_rooms=False), cameras).redundant == (0, 1)


@pytest.mark.parametrize("seed", range(8))
def test_the_rules_hold_on_random_floors(seed):
    rng = np.random.default_rng(seed)
    floor = blocks(rng, 6, rng.uniform(1.1, 1.6)) if seed % 2 else star(rng, 12, 6)
    result = walk(affinity.rotate(floor, rng.uniform(0, 90)))
    assert networks(result) == 1 and not unvisited(result) and not skipping(result)
    assert result.lower_bound <= len(result.cameras)
    assert {i for i, c in enumerate(result.cameras) if is_cramped(result, c)} <= set(result.cramped)
    for index in result.cramped:  # only for a link
        others = [camera for i, camera in enumerate(result.cameras) if i != index]
        assert networks(check(walk_job(result.levels[0]), others)) > 1


def test_tour_keeps_its_meaning_and_names_the_better_preset():
    result = walk(flat(), preset="tour")
    assert [camera.name for camera in result.cameras][:2] == ["Pano 01", "Pano 02"]
    assert result.cramped and "walkthrough" in cramped_line(result)
    assert cramped_line(walk(box(0, 0, 4, 4), preset="tour")) is None


ROOM_RULES = {k: v for k, v in PRESETS["walkthrough"].items() if v != PRESETS["tour"][k]}


@pytest.mark.parametrize("name", ROOM_RULES)
def test_each_rule_works_alone(name):
    result = walk(homes.enfilade(3), preset="tour", **{name: ROOM_RULES[name]})
    assert networks(result) == 1 and result.coverage.missed == 0 and result.optimal
    assert name != "stand_off" or not result.cramped
    assert name != "visit_rooms" or not unvisited(result)
    assert (name == "room_names") == result.cameras[0].name.startswith("Room")


def test_links_pass_one_doorway():
    assert skipping(walk(homes.enfilade(4, depth=2), one_doorway=False))
    result = walk(homes.enfilade(4, depth=2))
    assert result.links == ((0, 1), (1, 2), (2, 3))
    assert spots(result)[:, 1] == pytest.approx([1.5] * 4)  # in the middle, and in line


def test_a_lone_camera_stands_in_the_middle_and_looks_along_its_room():
    (camera,) = walk(box(0, 0, 3, 7)).cameras
    assert camera.position[:2] == pytest.approx((1.5, 3.5))
    assert min(camera.heading % 180, -camera.heading % 180) <= 15


def test_each_half_of_a_split_room_gets_a_camera_well_inside_it():
    result = walk(level_of(box(0, 0, 4, 8), room_edits=(RoomEdit("split", (1, 4), (2, 4)),)))
    assert sorted(spots(result)[:, 1]) == pytest.approx([2, 6], abs=0.3)


def test_a_hall_gets_cameras_in_its_middle():
    def farthest(result):
        middle = np.array(list(itertools.product(np.arange(3.5, 11), repeat=2)))
        return np.hypot(*(middle[:, None] - spots(result)).T).min(axis=0).max()

    hall = {"max_range": None, "linked": False}
    assert farthest(walk(box(0, 0, 14, 14), room_reach=None, **hall)) > 4
    assert farthest(walk(box(0, 0, 14, 14), **hall)) <= 3 + 1e-6


def test_cameras_keep_their_spacing_at_the_price_of_some_wall():
    apart = walk(box(0, 0, 12, 2), min_spacing=8, linked=False)
    assert math.dist(*spots(apart)) >= 8 and apart.coverage.missed == 0
    alone = walk(box(0, 0, 12, 2), min_spacing=20, linked=False)
    assert len(alone.cameras) == alone.lower_bound == 1 and alone.coverage.missed > 0
    assert "too near another" in alone.remarks[0].text


def test_spacing_gives_way_to_a_link():
    result = walk(box(0, 0, 6, 2), [at(0.9, 1, "A"), at(5.1, 1, "B")], max_link=1.1)
    assert networks(result) == 1 and len(result.cameras) > 4


def test_trim_is_reported_and_adds_no_camera():
    room = box(0, 0, 5, 4) | shapely.union_all([box(x, -0.3, x + 0.3, 0) for x in (0.9, 2.3, 3.8)])
    fussy, calm = walk(room, skip_trim=False), walk(room)
    assert len(calm.cameras) == 1 < len(fussy.cameras)
    trim = [s for s in calm.stretches if s.reason == "trim"]
    assert {s.state for s in trim} == {"ignored"} and calm.coverage.missed == 0
    assert sum(math.dist(s.start, s.end) for s in trim) == pytest.approx(calm.coverage.ignored)


def test_required_wall_is_never_trim():
    back = MultiLineString([[(10.15, 0.2), (10.15, 0.5)]])  # in the cupboard, beside its door
    result = walk(flat(required=back))
    seen = [shapely.LineString([s.start, s.end]) for s in result.stretches if s.state == "seen"]
    assert shapely.union_all(seen).buffer(2e-3).covers(back)


def test_the_shadow_of_a_lamp_adds_no_camera():
    lamp = area_of(shapely.Point(3.6, 3).buffer(0.04))
    level = level_of(box(0, 0, 5, 4), obstacles=lamp, screens=lamp)
    assert len(walk(level, skip_trim=False).cameras) == 2
    result = walk(level)
    assert len(result.cameras) == 1 and result.coverage.missed == 0 < result.coverage.ignored


def test_a_jagged_wall_is_still_seen():
    teeth = [box(x, y, x + 0.25, y + 0.1) for x in np.arange(0, 24, 0.5) for y in (-0.1, 2)]
    result = walk(shapely.union_all([box(0, 0, 24, 2), *teeth]), linked=False)
    assert np.diff([0, *np.sort(spots(result)[:, 0]), 24]).max() < 10


def test_a_room_full_of_furniture_uses_its_roomiest_spot():
    result = walk(level_of(box(0, 0, 4, 4), obstacles=area_of(box(0.9, 0, 4, 4))))
    assert [round(c.position[0], 1) for c in result.cameras] == [0.6] and not result.cramped


def test_a_cramped_spot_is_used_only_to_close_a_break():
    # The one way round the counter runs along the wall.
    level = level_of(box(0, 0, 8, 4), obstacles=area_of(box(3, 0, 5, 3.3)))
    result = walk(level)
    assert networks(result) == 1 and not result.remarks
    assert 0 < len(result.cramped) <= 2 <= len(result.cameras) - len(result.cramped)


def test_zones_locks_and_glass_hold():
    mine = at(0.5, 5.2, heading=-90)
    zone = area_of(homes.MIDDLE | homes.DOORS[1])
    level = flat(keep_out=zone, glass=MultiLineString([[(0, 5.75), (4, 5.75)]]))
    result = walk(level, [mine])
    (kept,) = [camera for camera in result.cameras if camera.locked]
    assert (kept.name, kept.position, kept.heading) == ("Mine", mine.position, 270)
    assert not shapely.intersects_xy(zone, *spots(result).T).any()
    assert unvisited(result) == {room_at(result.levels[0], IN_MIDDLE)}
    assert "has no viewpoint" in result.remarks[0].text
    assert result.coverage.ignored >= 4 and networks(result) == 1


@pytest.mark.parametrize("preset", ["walkthrough", "documentation"])
def test_a_skipped_room_gets_no_camera_and_is_not_missed(preset):
    result = walk(flat(room_edits=(RoomEdit("skip", IN_EAST),)), preset=preset)
    east = result.levels[0].rooms[room_at(result.levels[0], IN_EAST)]
    assert not shapely.intersects_xy(east.footprint, *spots(result).T).any()
    assert east.coverage.ignored == pytest.approx(east.coverage.wall_length)
    assert result.coverage.missed == 0 and not result.remarks


@pytest.mark.parametrize("linked", [True, False])
def test_a_budget_visits_every_room_if_it_can(linked):
    floor, rules = homes.enfilade(3, depth=7.5), {"max_range": 3, "max_link": None, "spacing": 0.7}
    full, enough, scant = (walk(floor, linked=linked, budget=k, **rules) for k in (None, 3, 2))
    assert len(full.cameras) > len(enough.cameras) == 3 and not unvisited(enough)
    assert len(scant.cameras) == 2 and "Raise the budget" in scant.remarks[0].text
    for result in (enough, scant):
        assert not result.cramped and result.coverage.seen <= result.seen_bound + 1e-6


@pytest.mark.parametrize(
    "settings", [{"coverage": 60}, {"target": "walls+floor"}, {"method": "sampled"}]
)
def test_other_goals_keep_the_rules(settings):
    result = walk(flat(), **settings)
    assert not unvisited(result) and not result.cramped and networks(result) == 1


@pytest.mark.parametrize("in_footprint", [True, False])
def test_a_link_and_the_route_pass_a_shut_door(in_footprint):
    door, leaf = homes.DOORS[0], area_of(box(2.9, 1.66, 3.7, 1.7))
    solid = {"obstacles": leaf, "screens": leaf} if in_footprint else {}
    floor = homes.FLAT if in_footprint else homes.FLAT - door
    level = level_of(floor, shut_doors=area_of(door), **solid)
    result, parted = walk(level), walk(level, through_doors=False)
    assert (networks(result), networks(parted)) == (1, 2)
    assert all(result.legs[:-1]) and all(parted.legs[:-1])
    assert not result.remarks and not parted.remarks and not unvisited(result)


def test_a_camera_stands_at_lens_height_above_its_platform():
    result = walk(flat(3.0, platforms=(Platform(area_of(homes.WEST), -0.4),)))
    for camera in result.cameras:
        sunken = homes.WEST.contains(shapely.Point(camera.position))
        assert camera.position[2] == pytest.approx(4.1 if sunken else 4.5)


def test_a_floor_without_a_spot_is_refused():
    with pytest.raises(InputError, match="No spot is 0.3 m clear"):
        walk(box(0, 0, 5, 0.5))
    with pytest.raises(InputError, match="Every room is skipped"):
        walk(level_of(box(0, 0, 4, 4), room_edits=(RoomEdit("skip", (1, 1)),)))


def test_a_dragged_camera_becomes_cramped_and_good_again():
    live, seen = LiveCoverage([flat()], make_settings(preset="walkthrough")), []
    for place in (IN_WEST, (0.5, 4), (3.3, 1.72), (5, 0.8), (40, 40)):
        live.update({"still": at(9.6, 5.3), "dragged": at(*place)})
        seen.append(live.cramped)
    both = {"still", "dragged"}
    assert seen == [{"still"}, both, both, {"still"}, {"still"}]


@pytest.mark.parametrize("degrees", [0, 70, 180, 305])
def test_an_opening_view_faces_into_the_room(degrees):
    floor = affinity.rotate(box(-1.5, -0.8, 1.5, 5), -degrees, origin=(0, 0))
    (camera,) = check(walk_job(floor), [at(0, 0)]).cameras
    assert abs((camera.heading - degrees + 180) % 360 - 180) <= 15


def test_an_opening_view_prefers_the_furniture():
    level = level_of(box(0, 0, 5, 5), obstacles=area_of(box(0, 1.7, 1.6, 3.3)))
    (camera,) = check(walk_job(level), [at(2.5, 2.5)]).cameras
    assert abs(camera.heading - 270) <= 30


def test_an_opening_view_looks_past_a_near_pane_and_not_into_it():
    well = box(2.2, 1.6, 3.8, 4)
    level = level_of(box(0, 0, 6, 6) - well, glass=MultiLineString([well.exterior.coords]))
    (camera,) = check(walk_job(level), [at(3, 0.9)]).cameras
    assert 45 <= min(camera.heading, 360 - camera.heading) <= 90


def test_a_search_that_is_stopped_at_once_still_bounds_by_the_rooms():
    stop = threading.Event()
    stop.set()
    result = plan(walk_job(flat()), stop=stop)
    assert 4 <= result.lower_bound <= len(result.cameras) and not unvisited(result)
