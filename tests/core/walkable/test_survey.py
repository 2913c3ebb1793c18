"""Where one can stand in a 3D model: each kind of scene, and the floor that it must give."""

import re
from dataclasses import replace

import numpy as np
import pytest
import shapely
from houses import (
    FLAT,
    box,
    flat,
    flipped,
    foliage,
    leaf,
    moved,
    pane,
    partition,
    plane,
    quads,
    ring,
    roof,
    sheet,
    shell,
    slab,
    south_wall,
    steps,
    two_storeys,
)
from shapely import Point

from panoplace.core.errors import InputError
from panoplace.core.model import Job, floor_height
from panoplace.core.planning.planner import plan
from panoplace.core.settings import make_settings
from panoplace.core.walkable import survey as surveying
from panoplace.core.walkable.meshes import Mesh
from panoplace.core.walkable.survey import Choices, survey

FLOOR = shapely.box(0, 0, 8, 5) - shapely.box(5, 0, 5.1, 2) - shapely.box(5, 2.9, 5.1, 5)
GROUND = [plane(-30, 40, -30, 40, -0.1)]
HOUSE = flat("S") + south_wall(1, 2)  # with an open front door
ROOFLESS = shell() + partition() + slab(0)


def found(meshes, **choices):
    return survey(meshes, Choices(**choices))


def warnings(result):
    return [remark.text for remark in result.remarks if remark.warning]


def assert_exact(level, expected=FLOOR, within=0.005):
    assert shapely.hausdorff_distance(level.footprint, expected, densify=0.1) < within


def planned(result, **settings):
    chosen = make_settings(**{"preset": "walkthrough", "time_limit": 60, **settings})
    return plan(Job(result.levels, chosen, stairs=result.stairs))


def corner_windows():
    walls = [box(-0.2, 5.4, -0.2, 0, 0, 2.7), box(8, 8.2, 2.8, 5, 0, 2.7)]
    for heights in ((0, 0.5), (2.4, 2.7)):
        walls += [box(5.4, 8.2, -0.2, 0, *heights), box(8, 8.2, 0, 2.8, *heights)]
    return shell(skip="SE") + partition() + slab(0) + walls


def door_trim():
    return [box(x, x + 0.02, y, y + 0.07, 0, 2.17) for x in (4.98, 5.1) for y in (1.93, 2.9)]


PLAIN = {
    "plain": flat(),
    "no ceiling": ROOFLESS,
    "no slab": shell() + partition() + slab(2.9),
    "walls and a rug": [*shell(), *partition(), plane(1, 3, 1, 3, 0.01)],
    "a floor for each room": [*shell(), *partition(), plane(0, 5, 0, 5, 0), plane(5.1, 8, 0, 5, 0)],
    "flipped": flipped([*HOUSE, box(-2, 10, -2, 7, -4, -0.2)]),
    "front door and ground": HOUSE + GROUND,
    "wide window": shell(skip="S") + partition() + slab(0) + south_wall(1, 4.5, 0.9, 2.4),
    "corner window": corner_windows(),
    "edge loop": shell(0, 0.9) + shell(0.9, 2.7) + partition() + slab(0),
    "block of terrain": [*flat(), box(-2, 10, -2, 7, -4, -0.2)],
    "roof void": flat() + GROUND + roof(2.9, 2.6),
    "fence": [*HOUSE, *GROUND, sheet([(-0.2, 0), (-0.2, -8), (8.2, -8), (8.2, 0)], -0.1, 1.8)],
    "joists": flat() + [box(x, x + 0.1, 0, 5, 2.4, 2.7) for x in np.arange(0.25, 8, 0.4)],
    "low ceiling": shell(0, 2.2) + partition(0, 2.2, 1.95) + slab(0) + slab(2.4),
    "picture": [*flat(), box(2, 3, 0, 0.03, 1.2, 1.9)],
    "trees": HOUSE + GROUND + [foliage(x, -3, 2, 8, 2.5) for x in (-4, 3)],
    "towers": HOUSE + [box(x, x + 30, 60, 90, 0, 120) for x in (-90, 40)],
    "village": HOUSE + [box(x, x + 12, 30, 39, 0, 7) for x in range(-400, 400, 90)],
}


@pytest.mark.parametrize("name", PLAIN)
def test_the_flat_is_found_exactly_and_without_a_doubt(name):
    result = found(PLAIN[name])
    (level,) = result.levels
    assert_exact(level)
    assert level.elevation == 0
    assert level.screens.is_empty and level.obstacles.is_empty
    assert warnings(result) == []


def test_a_turned_building_far_from_the_origin():
    (level,) = found(moved(HOUSE, 500_000, 4_000_000, 30, degrees=33)).levels
    turned = shapely.affinity.rotate(FLOOR, 33, origin=(0, 0))
    assert_exact(level, shapely.affinity.translate(turned, 500_000, 4_000_000))
    assert level.elevation == 30


def test_walls_without_thickness_and_round_ones():
    outer = sheet([(0, 0), (8, 0), (8, 5), (0, 5), (0, 0)], 0, 2.7)
    (level,) = found([outer, sheet([(5, 0), (5, 3)], 0, 2.7), plane(0, 8, 0, 5, 0)]).levels
    assert not level.footprint.covers(shapely.LineString([(4, 1), (6, 1)]))
    assert level.footprint.area == pytest.approx(40, abs=0.1)
    (level,) = found([ring(4, 0, 3, sides=64), plane(-1, 9, -2, 7, 0)]).levels
    assert_exact(level, Point(4, 2.5).buffer(4, quad_segs=16))


def fridge():
    sides = [(1, 1.06, 4, 4.9), (1.94, 2, 4, 4.9), (1, 2, 4.84, 4.9)]
    sides += [(1, 1.47, 3.94, 4), (1.53, 2, 3.94, 4)]
    return [box(*side, 0, 1.9) for side in sides] + [box(1, 2, 3.94, 4.9, 1.9, 1.95)]


@pytest.mark.parametrize(
    ("things", "place", "blocks_sight"),
    [
        ([box(1.6, 3.4, 1.9, 3.1, 0.7, 0.75)], (2.5, 2.5), False),  # a table
        ([box(5.8, 8, 1.6, 3.4, 0, 0.55)], (7, 2.5), False),  # a bed
        ([box(5.5, 7.5, 1, 3, 0, 0.28)], (6.5, 2), False),  # a mattress, one step high
        ([box(2.2, 2.8, 2.2, 2.8, 1.4, 1.8)], (2.5, 2.5), True),  # a pendant lamp
        ([box(0, 2, 4.4, 5, 0, 2.1)], (1, 4.7), True),  # a wardrobe
        ([box(1, 3.5, 3, 5.05, 0, 2.4)], (2, 4), True),  # a block pushed into the wall
        (flipped([box(1, 3.5, 3, 5.05, 0, 2.4)]), (2, 4), True),
        (fridge(), (1.5, 4.4), True),
        ([foliage(1, 1, 0.3, 2.6, leaves=9000)], (1, 1), True),
    ],
)
def test_furniture_is_found_without_a_name_and_is_no_wall(things, place, blocks_sight):
    joined = Mesh.of("All", np.concatenate([mesh.triangles() for mesh in flat() + things]))
    result = found([joined])
    (level,) = result.levels
    assert_exact(level, within=0.02)
    assert level.obstacles.contains(Point(place))
    assert level.screens.dwithin(Point(place), 0.1) == blocks_sight
    assert not level.obstacles.dwithin(Point(4.3, 1), 0.4)
    assert warnings(result) == []


def test_what_reaches_the_ceiling_is_wall_unless_it_is_named_furniture():
    cupboard = box(0, 2, 4.4, 5, 0, 2.7)
    assert_exact(found([*flat(), cupboard]).levels[0], FLOOR - shapely.box(0, 4.4, 2, 5))
    (level,) = found([*flat(), replace(cupboard, is_furniture=True)]).levels
    assert_exact(level)
    assert level.screens.contains(Point(1, 4.7))


def test_a_low_partition_in_a_hall_is_wall():
    (level,) = found([*shell(0, 6), *slab(0), box(2, 2.15, 1, 4, 0, 2.2)]).levels
    assert_exact(level, shapely.box(0, 0, 8, 5) - shapely.box(2, 1, 2.15, 4))


@pytest.mark.parametrize(
    "extras",
    [
        door_trim(),
        [sheet([(0.5 + i / 100, 0.2 + 0.06 * np.sin(i * 0.42)) for i in range(121)], 0, 2.6)],
    ],
)
def test_trim_and_folds_cost_no_camera(extras):
    assert len(planned(found(flat() + extras)).cameras) == 2


def test_a_clear_pane_is_glass_and_is_seen_through():
    result = found([*shell(), *slab(0), pane(5, 5.012, 0, 4, 0, 2.7)])
    assert result.levels[0].glass.length == pytest.approx(8, abs=0.05)
    assert len(planned(result, preset="tour", max_range=None).cameras) == 1


UNCUT = [*shell(), *slab(0), box(5, 5.1, 0, 5, 0, 2.7)]


@pytest.mark.parametrize(
    "meshes",
    [
        flat() + leaf(),
        flat() + leaf(-12),
        flat() + leaf() + door_trim(),
        [*UNCUT, box(4.97, 5.13, 2, 2.9, 0, 2.1)],
        [*UNCUT, box(4.97, 5.13, 2, 2.9, 0, 2.6, "Puerta.001")],
    ],
)
def test_a_shut_door_blocks_sight_and_is_walked_through(meshes):
    result = found(meshes)
    (level,) = result.levels
    assert len(level.footprint.geoms) == 1
    assert level.screens.intersects(shapely.LineString([(4, 2.45), (6, 2.45)]))
    tour = planned(result)
    assert sorted(camera.position[0] > 5 for camera in tour.cameras) == [False, True]
    assert tour.links == ((0, 1),)


def test_an_open_leaf_and_a_tall_mirror_are_no_shut_doors():
    (level,) = found([*flat(), *leaf(80, "Door"), box(4.97, 5, 3.5, 4.3, 0, 2)]).levels
    assert level.shut_doors.is_empty
    assert level.doors.length == pytest.approx(0.9, abs=0.06)


def turning_stair():
    flights = [*steps(0.3, 0, 1, 1.45, 7), box(2.12, 3.3, 0, 2.1, 1.3, 1.45)]
    flights += moved(steps(0, 0, 1, 1.45, 7, 1.45, 0.2), 2.12, 2.1, degrees=180)
    upper = [box(*part, 2.7, 2.9) for part in ((0, 1.3, 0, 5), (1.3, 8, 2.1, 5), (4.3, 8, 0, 2.1))]
    return moved(flights, 1) + shell(0, 5.6) + slab(0) + upper


def gallery(x):
    upper = [box(x, 8, 0, 5, 2.7, 2.9), box(x, x + 0.05, 1, 5, 2.9, 3.9)]
    return shell(0, 5.6) + slab(0) + slab(5.8) + upper + steps(x - 3.9, 0, 1, 2.9, 15)


def split_level():
    floors = [box(0, 5, 0, 5, -0.2, 0), box(5, 8, 0, 5, 1.2, 1.4)]
    return shell(0, 4.1) + partition(0, 4.1, 3.5) + floors + steps(3.18, 2, 2.9, 1.4, 7)


def sunken():
    floors = [box(0, 5, 0, 5, -0.8, -0.6), box(5, 8, 0, 5, -0.8, 0), box(4.7, 5, 0, 5, -0.6, -0.3)]
    return shell(-0.8) + slab(2.9) + floors


def ramp():
    slope = quads("Ramp", [(1, 0, 0), (6, 0, 0.7), (6, 1.2, 0.7), (1, 1.2, 0)], [(0, 1, 2, 3)])
    return [*shell(0, 4), *slab(0), box(6, 8, 0, 5, 0, 0.7), slope]


@pytest.mark.parametrize(
    ("meshes", "heights", "void"),
    [
        (two_storeys(), [0, 2.9], (2, 0.5)),
        (two_storeys(steps(0.6, 0, 1, 2.9, 15, thickness=0.04)), [0, 2.9], (2, 0.5)),
        (turning_stair(), [0, 2.9], (3, 1)),
        (gallery(4.5), [0, 2.9], (3, 3)),
        (gallery(6), [0, 2.9], (3, 3)),
        (split_level(), [0, 1.4], (3, 4)),
        (sunken(), [-0.6, 0], (3, 3)),
        (ramp(), [0, 0.7], (3, 3)),
    ],
)
def test_each_floor_has_its_own_height_and_a_stair_joins_them(meshes, heights, void):
    result = found(meshes)
    assert [level.elevation for level in result.levels] == heights
    assert not result.levels[1].footprint.contains(Point(void))
    (stair,) = result.stairs
    for level, end in zip(result.levels, (stair.foot, stair.head), strict=True):
        assert (level.footprint - level.obstacles).contains(Point(end))
    assert warnings(result) == []


def test_a_tour_climbs_the_stair_and_does_not_want_the_edge_of_the_void():
    tour = planned(found(gallery(4.5)))
    assert {round(camera.position[2], 3) for camera in tour.cameras} == {1.5, 4.4}
    assert any(tour.cameras[a].level != tour.cameras[b].level for a, b in tour.links)
    assert tour.levels[1].glass.length == pytest.approx(5, abs=1.5)


def test_a_floor_one_step_up_is_a_platform_of_the_same_level():
    (level,) = found([*flat(), box(0, 3, 0, 5, 0, 0.18)]).levels
    assert [floor_height(level, (x, 2.5)) for x in (1.5, 4, 7)] == pytest.approx([0.18, 0, 0])
    assert level.keep_out.contains(Point(3, 2.5)) and level.obstacles.is_empty


def test_an_attic_is_a_storey_up_to_where_the_roof_meets_the_lens():
    result = found(flat() + shell(2.9, 3.8) + roof(3.8, 2))
    assert [level.elevation for level in result.levels] == [0, 2.9]
    assert_exact(result.levels[1], shapely.box(0, 0.61, 8, 4.39), within=0.02)
    assert result.levels[1].obstacles.contains(Point(4, 0.8))  # no headroom
    assert "No stair was found" in warnings(result)[0]


def test_the_void_over_a_hung_ceiling_is_no_storey():
    result = found([*shell(0, 5), *partition(0, 5), *slab(0), plane(0, 8, 0, 5, 2.6)])
    assert [level.elevation for level in result.levels] == [0]
    assert "no stair leads there" in warnings(result)[0]


def test_a_room_sized_prop_with_a_pole_in_it_is_warned_of():
    hall = moved(shell() + slab(0), scale=1.5)
    result = found([*hall, box(1, 4, 1, 4, 0, 2.4), box(2.4, 2.6, 2.4, 2.6, 0, 2.4)])
    assert "inside of an object" in warnings(result)[0]


def test_a_slot_too_narrow_for_a_body_is_closed():
    slot = [box(0, 2, 4.4, 5, 0, 2.7), box(2.3, 5, 4.4, 5, 0, 2.7)]
    assert_exact(found(flat() + slot).levels[0], FLOOR - shapely.box(0, 4.4, 5, 5), within=0.05)


def test_the_cut_is_at_the_lens():
    counter = [*flat(), box(1, 3, 2, 3, 0, 1.2)]
    assert found(counter).levels[0].screens.is_empty
    assert found(counter, lens_height=1.0).levels[0].screens.contains(Point(2, 2.5))


PORCH = [box(0, 4, -3, -0.2, -0.1, 0), box(0, 4, -3, -0.2, 2.4, 2.6)]
PORCH += [box(x, x + 0.1, -3, -2.9, 0, 2.4) for x in (0, 3.9)]
BALCONY = [*PORCH, sheet([(0, -0.2), (0, -3), (4, -3), (4, -0.2)], 0, 1.1)]
GARDEN_WALL = sheet([(-0.2, 0), (-0.2, -8), (8.2, -8), (8.2, 0)], -0.1, 2.2)


@pytest.mark.parametrize(
    ("extras", "words"),
    [
        ([*GROUND, ring(9, -0.2, 10)], "yard"),
        ([*GROUND, *flipped([box(-6, 14, -6, 11, -1, 15)])], "yard"),
        ([*GROUND, GARDEN_WALL], "yard"),
        (PORCH + GROUND, "porch"),
        (BALCONY, "balcony"),
        (moved(ROOFLESS, 12, scale=0.9), "another building"),
    ],
)
def test_what_is_left_out_is_warned_of_with_the_way_to_take_it(extras, words):
    result = found(HOUSE + extras)
    assert_exact(result.levels[0])
    (warning,) = [remark for remark in result.remarks if remark.warning]
    assert words in warning.text
    typed = re.search(r"--inside=(\S+)\.$", warning.text)[1]
    again = found(HOUSE + extras, inside=(tuple(map(float, typed.split(","))),))
    assert again.levels[0].footprint.contains(Point(warning.place))
    assert warnings(again) == []


def test_a_height_picks_one_storey_and_a_click_on_the_roof_the_one_under_it():
    stack = two_storeys([]) + roof(5.8, 2.6)
    for point, heights in (((2, 3), [0, 2.9]), ((2, 3, 0), [0]), ((2, 3, 8), [2.9])):
        assert [level.elevation for level in found(stack, inside=(point,)).levels] == heights
    assert "no indoor floor at (20.00, 3.00)" in warnings(found(flat(), inside=((20, 3),)))[0]


def test_a_room_with_no_door_is_planned_with_a_warning():
    result = found(UNCUT)
    assert len(result.levels[0].footprint.geoms) == 2
    assert "No door was found" in warnings(result)[0]


def test_a_room_with_no_floor_is_left_out_with_a_warning():
    result = found([*shell(), *partition(), plane(0, 5.1, 0, 5, 0)])
    assert result.levels[0].footprint.bounds[2] < 5.2
    assert "has no floor" in warnings(result)[0]


@pytest.mark.parametrize("missing", ["S", "SE"])
def test_a_stage_set_is_a_room_with_a_warning(missing):
    result = found(shell(skip=missing) + slab(0))
    assert result.levels[0].footprint.area == pytest.approx(41, abs=1.5)
    assert "lacks a wall" in warnings(result)[0]


def test_the_gap_width_and_a_boundary_close_an_opening():
    breached = shell(skip="S") + south_wall(0.5, 4.5, head=2.7) + partition() + GROUND
    for choices in ({"gap": 4.2}, {"hull": True}):
        result = found(breached, **choices)
        assert result.levels[0].footprint.area == pytest.approx(FLAT, abs=1.0)
        assert [repair.width for repair in result.repairs] == pytest.approx([4], abs=0.2)
    cropped = found(flat(), boundary=shapely.MultiPolygon([shapely.box(-5, -5, 4, 9)]))
    assert_exact(cropped.levels[0], shapely.box(0, 0, 4, 5))


@pytest.mark.parametrize(
    ("meshes", "words"),
    [
        (moved(flat(), scale=100), r"270 m high.*probably centimetres \(--units cm: 2.7 m\)\."),
        (moved(flat(), scale=0.01), "3.1 cm high.*100 times too small"),
        (moved(flat(), scale=0.3222), "is 0.999 m high"),
        ([plane(0, 8, 0, 5, 0)], "is flat"),
        ([], "no faces"),
        ([box(0, 0.3, 0, 0.3, 0, 3), *slab(0)], "No indoor floor"),
        ([*flat(), box(0, np.nan, 0, 1, 0, 1, "Vase")], "'Vase' is not a number"),
    ],
)
def test_refusals(meshes, words):
    with pytest.raises(InputError, match=words):
        found(meshes)


def test_a_model_in_feet_gets_a_warning():
    assert "8.86 m high" in warnings(found(moved(flat(), scale=1 / 0.3048)))[0]


def test_too_many_triangles_are_thinned_with_a_warning(monkeypatch):
    monkeypatch.setattr(surveying, "MOST_TRIANGLES", 1000)
    result = found([*flat(), foliage(-3, -3, 0, 1)])
    assert_exact(result.levels[0])
    assert "'Plant'" in warnings(result)[0]
