import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, affinity, box

from panoplace.core.drafting import edits
from panoplace.core.drafting.doorways import doorway_at
from panoplace.core.errors import InputError
from panoplace.core.model import Level
from panoplace.core.rooms.finding import with_rooms

BLANK = Level("Flat", 0.0, MultiPolygon())


def path(*points):
    return np.array(points, dtype=float)


def loop(left, bottom, right, top):
    return path((left, bottom), (right, bottom), (right, top), (left, top), (left, bottom))


def drawn(*paths, level=BLANK):
    for each in paths:
        level = edits.with_walls(level, each, 0.1)
    return level


def assert_floor(level, expected):
    assert level.footprint.is_valid
    assert level.footprint.symmetric_difference(expected).area < 1e-4


HALL = drawn(loop(0, 0, 8, 5))
PARTED = drawn(path((3, 0), (3, 5)), level=HALL)
WALL = box(2.95, 0, 3.05, 5)


def test_outer_wall_partition_and_doorway_make_two_rooms():
    assert_floor(PARTED, box(0, 0, 8, 5) - WALL)
    flat = edits.with_doorway(PARTED, path(3.2, 2), 0.9)
    assert_floor(flat, box(0, 0, 8, 5) - (WALL - box(2, 1.55, 4, 2.45)))
    assert shapely.get_num_coordinates(flat.footprint) == 13
    found = with_rooms(flat)
    assert (len(found.rooms), len(found.doorways)) == (2, 1)


def test_even_a_very_wide_doorway_parts_its_rooms():
    assert len(with_rooms(edits.with_doorway(PARTED, path(3, 2.5), 4.5)).rooms) == 2


@pytest.mark.parametrize(("y", "width", "span"), [(0.1, 0.9, (0, 0.9)), (2, 9, (0, 5))])
def test_a_doorway_keeps_within_its_wall(y, width, span):
    flat = edits.with_doorway(PARTED, path(3, y), width)
    assert_floor(flat, PARTED.footprint | box(2, span[0], 4, span[1]))


@pytest.mark.parametrize(("y", "jambs"), [(1.02, [0.6, 1.43]), (4.02, [3.57, 4.4])])
def test_a_doorway_lies_a_round_length_from_the_nearer_corner(y, jambs):
    _, corners = doorway_at(PARTED.footprint, path(2.9, y), 0.83, step=0.1)
    assert sorted(corners[:2, 1]) == pytest.approx(jambs)


def test_a_doorway_keeps_clear_of_a_partition_behind_its_wall():
    level = drawn(path((3.05, 2), (8, 2)), level=PARTED)
    flat = edits.with_doorway(level, path(2.9, 2.02), 0.9)
    assert_floor(flat, level.footprint | box(2, 2.05, 4, 2.95))


def test_a_partition_ends_at_the_face_of_another():
    level = drawn(path((8, 2), (3.05, 2)), level=PARTED)
    assert_floor(level, PARTED.footprint - box(3, 1.95, 8, 2.05))


def test_a_slanting_partition_leaves_no_gap_and_a_free_end_is_square():
    assert len(drawn(path((1, 0), (7, 5)), level=HALL).footprint.geoms) == 2
    assert_floor(drawn(path((3, 0), (3, 2)), level=HALL), box(0, 0, 8, 5) - box(2.95, 0, 3.05, 2))


@pytest.mark.parametrize("order", [1, -1])
def test_a_partition_from_an_inner_corner_is_flush_with_the_wall_that_it_continues(order):
    ell = drawn(path((0, 0), (8, 0), (8, 3), (4, 3), (4, 6), (0, 6), (0, 0)))
    level = drawn(path((4, 3), (4, 0))[::order], level=ell)
    assert_floor(level, ell.footprint - box(4, 0, 4.1, 3))


@pytest.mark.parametrize("annex", [loop(8, 1, 11, 4), loop(8, 1, 11, 4)[:4], loop(8.1, 1, 11, 4)])
def test_a_room_drawn_against_the_outer_wall_keeps_a_wall_between(annex):
    level = drawn(annex, level=HALL)
    assert_floor(level, box(0, 0, 8, 5) | box(8.1, 1, 11, 4))
    assert len(edits.with_doorway(level, path(8, 2), 0.9).footprint.geoms) == 1


def test_a_loop_on_the_floor_is_a_room_or_if_tiny_a_pillar():
    assert len(drawn(loop(2, 1, 4, 3), level=HALL).footprint.geoms) == 2
    assert_floor(
        drawn(loop(2, 1, 2.4, 1.4), level=HALL), HALL.footprint - box(1.95, 0.95, 2.45, 1.45)
    )


def test_a_scrap_of_floor_behind_a_pillar_is_filled_in():
    level = edits.with_pillar(HALL, loop(0.02, -1, 1, 6)[:4])
    assert_floor(level, box(1, 0, 8, 5))


def test_the_eraser_takes_partitions_pillars_and_their_doors_but_not_the_outer_wall():
    level = edits.with_pillar(edits.with_doorway(PARTED, path(3, 2), 0.9), loop(5, 2, 6, 3)[:4])
    assert level.footprint.area == pytest.approx(40 - 0.41 - 1)
    assert len(level.doors.geoms) == 1
    level = edits.without_walls(level, loop(2, -1, 9, 6)[:4])
    assert_floor(level, HALL.footprint)
    assert level.doors.is_empty


def test_a_wall_across_a_doorway_closes_it():
    flat = edits.with_doorway(PARTED, path(3, 2), 0.9)
    level = drawn(path((2.95, 1.55), (2.95, 2.45)), level=flat)
    assert_floor(level, PARTED.footprint)
    assert level.doors.is_empty


@pytest.mark.parametrize(
    ("points", "ends"),
    [
        ([(3, 0), (3, 5)], True),
        ([(3, 2), (3, 5)], True),
        ([(9, 0), (12, 0), (12, 3), (9, 0.0001)], True),
        ([(3, 0), (3, 2)], False),
        ([(3, 0), (6, 0)], False),  # along a wall
        ([(8, 1), (11, 1), (11, 4), (8, 4)], True),
        ([(11, 1), (8, 1)], False),  # a room that is begun outside goes on to its start
    ],
)
def test_a_path_ends_by_itself_at_a_wall(points, ends):
    assert edits.completes_walls(HALL.footprint, path(*points)) == ends


def test_enter_closes_a_room_but_not_a_partition():
    corner = path((1, 1), (3, 1), (3, 3))
    assert len(edits.closed_if_apart(BLANK.footprint, corner)) == 4
    assert len(edits.closed_if_apart(HALL.footprint, corner)) == 3


@pytest.mark.parametrize(
    ("edit", "words"),
    [
        (lambda: drawn(path((0, 0), (4, 0))), "neither enclose"),
        (lambda: drawn(path((0, 0), (4, 0), (2, 0), (0, 0))), "neither enclose"),
        (lambda: drawn(path((0, 0), (4, 4), (4, 0), (0, 4), (0, 0))), "cross"),
        (lambda: edits.with_doorway(BLANK, path(0, 0), 0.9), "no wall here"),
        (lambda: edits.with_doorway(PARTED, path(5, 2.5), 0.9), "no wall here"),
        (lambda: edits.with_doorway(PARTED, path(8, 2), 0.9), "both sides"),
        (lambda: edits.with_pillar(HALL, loop(9, 0, 10, 1)[:4]), "no floor"),
        (lambda: edits.with_pillar(BLANK, loop(9, 0, 10, 1)[:4]), "Draw the outer wall"),
        (lambda: edits.with_pillar(HALL, loop(-1, -1, 9, 6)[:4]), "leave no floor"),
        (lambda: edits.without_walls(HALL, loop(7, 1, 9, 2)[:4]), "no partition"),
    ],
)
def test_a_stroke_that_makes_nothing_says_why(edit, words):
    with pytest.raises(InputError, match=words):
        edit()


@pytest.mark.parametrize("seed", range(12))
def test_a_flat_is_the_same_at_any_angle_and_in_single_precision(seed):
    random = np.random.default_rng(seed)
    angle, shift = random.uniform(0, 2 * np.pi), random.uniform(-30, 30, 2)
    turn = np.array([[np.cos(angle), np.sin(angle)], [-np.sin(angle), np.cos(angle)]])

    def flat(move):
        walls = (
            loop(0, 0, 8, 5),
            path((3, 0), (3, 5)),
            path((8, 2), (3.05, 2)),
            loop(8, 1, 11, 4)[:4],
        )
        level = drawn(*map(move, walls))
        for place in (3, 0.1), (3, 4), (8, 3):
            level = edits.with_doorway(level, move(path(*place)), 0.9)
        return level

    upright = flat(lambda points: points)
    turned = flat(lambda points: (points @ turn + shift).astype(np.float32).astype(float))
    assert_floor(turned, affinity.affine_transform(upright.footprint, [*turn.T.flat, *shift]))
    assert len(turned.footprint.geoms) == 1
    assert len(with_rooms(turned).rooms) == 4
