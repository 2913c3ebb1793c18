"""What an outline may be like, and what it is told when it may not."""

import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, box

from panoplace.core.errors import InputError
from panoplace.core.geometry.footprint import (
    clean_footprint,
    footprint_from_faces,
    footprint_from_loops,
    loops_from_edges,
)
from panoplace.core.geometry.levels import levels_from_outlines
from panoplace.core.geometry.linework import segments_of


def rectangle(x0, y0, x1, y1):
    return np.array([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], dtype=float)


def from_paths(*paths):
    """Loose edges that share no points, as an exploded drawing has them."""
    ends = np.concatenate([segments_of(shapely.LineString(path)) for path in paths]).reshape(-1, 2)
    return footprint_from_loops(loops_from_edges(ends, np.arange(len(ends)).reshape(-1, 2)))


def exploded(loops):
    return from_paths(*(np.vstack([loop, loop[:1]]) for loop in loops))


ROOM = rectangle(0, 0, 10, 8)
CASES = {  # loops, area, walls
    "duplicate and collinear": ([[(0, 0), (0, 0), (5, 0), (10, 0), (10, 8), (0, 8)]], 80, 4),
    "starts inside a wall": ([[(5, 0), (10, 0), (10, 8), (0, 8), (0, 0)]], 80, 4),
    "clockwise": ([ROOM[::-1]], 80, 4),
    "drawn twice": ([ROOM, ROOM], 80, 4),
    "pillar": ([ROOM, rectangle(2, 2, 3, 3)], 79, 8),
    "pillars side by side": ([ROOM, rectangle(2, 2, 3, 3), rectangle(3, 2, 4, 3)], 78, 8),
    "pillars corner to corner": ([ROOM, rectangle(2, 2, 3, 3), rectangle(3, 3, 4, 4)], 78, 12),
    "pillar on a wall": ([ROOM, rectangle(0, 2, 1, 3)], 79, 8),
    "pillar 0.1 mm off a wall": ([ROOM, rectangle(0.0001, 2, 1, 3)], 79, 8),
    "pillar in a corner": ([ROOM, rectangle(0, 0, 1, 1)], 79, 6),
    "floor in a courtyard": ([ROOM, rectangle(1, 1, 9, 7), rectangle(2, 2, 5, 5)], 41, 12),
    "two parts": ([ROOM, rectangle(11, 0, 13, 1)], 82, 8),
    "tiny": ([rectangle(0, 0, 0.05, 0.05)], 0.0025, 4),
}


@pytest.mark.parametrize("offset", [0, 5_000_000])
@pytest.mark.parametrize("build", [footprint_from_loops, exploded])
@pytest.mark.parametrize("case", CASES)
def test_untidy_outlines_just_work(case, build, offset):
    loops, area, walls = CASES[case]
    footprint = build([np.add(loop, offset) for loop in loops])
    assert footprint.is_valid
    assert footprint.area == pytest.approx(area, abs=1e-3)
    if "0.1 mm" not in case:
        assert len(segments_of(footprint)) == walls
    assert footprint.length < 200 and shapely.minimum_clearance(footprint) > 0.01
    for part in footprint.geoms:
        assert part.exterior.is_ccw and not any(ring.is_ccw for ring in part.interiors)


@pytest.mark.parametrize("seed", range(10))
def test_touching_pillars_survive_rotation_and_float32(seed):
    angle = np.random.default_rng(seed).uniform(0, 6.28)
    turn = np.array([(np.cos(angle), np.sin(angle)), (-np.sin(angle), np.cos(angle))])
    loops = [ROOM, rectangle(0, 2, 1, 3), rectangle(1, 2.5, 2, 3.5), rectangle(5, 7, 6, 8)]
    for build in (footprint_from_loops, exploded):
        footprint = build([(loop @ turn).astype(np.float32) for loop in loops])
        assert (footprint.area, footprint.length) == pytest.approx((77, 43), abs=1e-3)


def test_a_pillar_half_in_the_wall_is_still_a_pillar():
    assert footprint_from_loops([ROOM, rectangle(-0.5, 2, 0.5, 3)]).area == pytest.approx(79.5)


def test_hairline_gaps_close():
    assert from_paths([(0, 0), (4, 0), (4, 3)], [(4, 3.0001), (0, 3), (0, 0.0001)]).area == (
        pytest.approx(12, abs=1e-3)
    )
    faces = footprint_from_faces([rectangle(0, 0, 2, 3), rectangle(2.0001, 1, 4, 2)])
    assert len(faces.geoms) == 1 and faces.length == pytest.approx(14, abs=1e-3)


def test_a_clean_footprint_is_unchanged():
    floor = MultiPolygon([(ROOM, [rectangle(2, 2, 3, 3)[::-1]])])
    assert clean_footprint(floor).equals_exact(floor, 0)


@pytest.mark.parametrize(
    ("make", "words", "place"),
    [
        (lambda: from_paths([(0, 0), (4, 0), (4, 3), (0, 3), (0, 0.5)]), "open", (0, 0)),
        (lambda: footprint_from_loops([[(0, 0), (4, 4), (4, 0), (0, 4)]]), "crosses", (2, 2)),
        (lambda: exploded([np.array([(0, 0), (4, 4), (4, 0), (0, 4)])]), "crosses", (2, 2)),
        (lambda: footprint_from_loops([[(0, 0), (1, 1), (2, 2)]]), "no area", None),
        (lambda: footprint_from_loops([]), "no area", None),
        (lambda: footprint_from_loops([[(0, 0), (4, 0), (np.nan, 3), (0, 3)]]), "NaN", (4, 0)),
        (lambda: footprint_from_loops([rectangle(0, 0, 12_000, 9000)]), "millimetres", None),
        (lambda: footprint_from_faces([rectangle(0, 0, 3000, 3000)]), "millimetres", None),
        (lambda: footprint_from_loops([rectangle(0, 0, 1500, 1200)]), "millimetres", None),
    ],
)
def test_bad_outlines_name_cause_and_place(make, words, place):
    with pytest.raises(InputError, match=words) as caught:
        make()
    if place:
        assert caught.value.place == pytest.approx(place)
        assert f"({place[0]:.2f}, {place[1]:.2f})" in str(caught.value)


def test_outlines_group_into_storeys():
    def outline(*bounds):
        return MultiPolygon([box(*bounds)])

    levels = levels_from_outlines(
        [
            ("Upstairs", 3.0, outline(0, 0, 4, 4)),
            ("Wing", 0.01, outline(4, 0, 6, 2)),
            ("Hall", 0.0, outline(0, 0, 4, 4)),
            ("Pillar", 0.0, outline(1, 1, 2, 2)),
        ]
    )
    found = [(level.name, level.elevation, level.footprint.area) for level in levels]
    assert found == [("Hall", 0, 19), ("Upstairs", 3, 16)]
