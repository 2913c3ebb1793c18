import numpy as np
import pytest
from shapely import MultiPolygon, affinity, box

from panoplace.core.drafting.snapping import Snapper

BLANK = Snapper(MultiPolygon())
ROOM = Snapper(MultiPolygon([box(0, 0, 8.03, 5.07)]))
PARTED = Snapper(box(0, 0, 8, 5) - box(2.95, 0, 3.05, 5))


def land(snapper, points, place, **options):
    path = np.array(points, dtype=float).reshape(-1, 2)
    return snapper.land(path, np.array(place, dtype=float), 0.15, 0.1, **options).point.tolist()


@pytest.mark.parametrize(
    ("snapper", "points", "place", "expected"),
    [
        (BLANK, [], (1.02, -2.04), (1, -2)),
        (BLANK, [(0, 0)], (6.03, 0.3), (6, 0)),  # a right angle, and a round length
        (BLANK, [(0, 0)], (3.02, 2.01), (3, 2)),  # a slant stays one
        (BLANK, [(0, 0), (3, 4)], (-0.94, 7.1), (-1, 7)),  # square to the last wall
        (BLANK, [(0.03, 0), (6, 0), (6, 4)], (0.12, 4.1), (0.03, 4)),  # abreast of the start
        (BLANK, [(0, 0), (6, 0), (6, 4), (0.1, 4)], (0.05, 0), (0, 0)),  # closing beats square
        (ROOM, [], (7.95, 5.1), (8.03, 5.07)),
        (ROOM, [], (6.01, 5), (6.03, 5.07)),  # on a wall, a round length from its nearer corner
        (ROOM, [(3, 0)], (3.2, 5), (3, 5.07)),
        (ROOM, [(7.93, 0)], (7.98, 5.05), (7.93, 5.07)),  # a near corner does not skew it
        (PARTED, [(8, 2)], (2.93, 2), (3.05, 2)),  # the nearer face of a thin wall
    ],
)
def test_where_the_pen_lands(snapper, points, place, expected):
    assert land(snapper, points, place) == pytest.approx(expected)


def test_a_right_angle_can_be_forced():
    assert land(BLANK, [(0, 0)], (3.02, 2), square=True) == pytest.approx((3, 0))


def test_a_typed_length_takes_its_direction_roughly_from_the_mouse():
    start = np.array([(1.0, 1.0)])
    assert BLANK.at_length(start, np.array((1.5, 3)), 4.25) == pytest.approx((1, 5.25))
    assert BLANK.at_length(start, np.array((4.0, 5)), 10) == pytest.approx((7, 9))


def test_a_box_gives_its_width_first_beside_any_wall():
    for corner in (4, 0.5), (0.5, 2):
        assert abs(ROOM.box_axes(np.array(corner))).tolist() == [[1, 0], [0, 1]]


def test_a_box_is_square_to_the_nearest_wall():
    turned = Snapper(MultiPolygon([affinity.rotate(box(-5, -5, 5, 5), 45)]))
    corners = turned.box(np.zeros(2), np.array((0.0, 2)))
    assert sorted(corners.round(6).tolist()) == [[-1, 1], [0, 0], [0, 2], [1, 1]]
