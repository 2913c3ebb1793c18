"""Corrections to a trace, its picture, and the overlay file."""

import json
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from drawn_flat import assert_floor, paths_of, svg_paths
from shapely import LineString, Point, box

from panoplace import api
from panoplace.cli import main
from panoplace.core.errors import InputError
from panoplace.formats.sources.drawings.common import retrace
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import open_drawing

HALL = box(0, 0, 10, 5)
RING = box(-0.2, -0.2, 10.2, 5.2) - HALL
SCREEN = box(6, 0, 6.1, 2) | box(6, 2.9, 6.1, 5)
HOME = HALL - SCREEN
WALL, THIN = 'fill="#000"', 'fill="none" stroke="#888" stroke-width="1"'


@pytest.fixture
def write(tmp_path):
    """An SVG in centimetres, so that a correction at (x, y) metres is at (100 x, -100 y)."""

    def write(*shapes, name="plan.svg"):
        paths = [
            f'<path d="{svg_paths(paths_of(shape), 100)}" fill-rule="evenodd" {look}/>'
            for shape, look in shapes or [(RING | SCREEN, WALL)]
        ]
        (tmp_path / name).write_text(
            f'<svg xmlns="http://www.w3.org/2000/svg">{"".join(paths)}</svg>'
        )
        return tmp_path / name

    return write


def traced(path, **options):
    attempt = retrace(open_drawing(path), ImportOptions(units="cm", **options))
    assert attempt.error is None
    return attempt.imported


@pytest.mark.parametrize(
    ("crop", "floor"),
    [
        ((1100, -600, -100, 100), HOME),
        ((-100, -600, 400, 100), box(0, 0, 4, 5)),
        ((-100, -300, 400, 100), box(0, 0, 4, 3)),
    ],
)
def test_a_crop_closes_what_it_cuts(write, crop, floor):
    assert_floor(traced(write(), crop=crop), floor)


@pytest.mark.parametrize(
    "stroke",
    [
        (605, -200, 605, -280),
        (598, -200, 611, -280),
        (560, -240, 650, -240),
        (601, -240, 609, -240),
    ],
)
def test_a_door_is_stroked_along_its_wall_or_across(write, stroke):
    (level,) = traced(write((RING | box(6, 0, 6.1, 5), WALL)), doors=[stroke]).levels
    assert level.footprint.covers(box(5, 2.05, 7, 2.75))
    assert level.footprint.area == pytest.approx(49.58, abs=0.01)
    assert level.doors.intersects(LineString([(5, 2.4), (7, 2.4)]))


def test_a_wall_that_falls_short_still_parts_the_floor(write):
    wall = [(300, -10, 300, -485)]
    assert len(traced(write(), walls=wall).levels[0].footprint.geoms) == 2
    assert_floor(traced(write(), walls=wall, outside=[(100, -100)]), HOME & box(3.025, 0, 10, 5))


def test_a_wall_closes_what_the_drawing_leaves_open(write):
    path = write((RING - box(1, -1, 9, 0), WALL))
    refused = retrace(open_drawing(path), ImportOptions(units="cm"))
    assert refused.imported is None and "--wall" in str(refused.error)
    assert refused.picture.is_wall.all() and np.ptp(refused.picture.open[..., 0]) == pytest.approx(
        8
    )
    assert_floor(traced(path, walls=[(100, 0, 900, 0)]), HALL)
    assert traced(path, inside=[(500, -250)]).levels[0].footprint.covers(HALL.buffer(-0.01))


def test_outside_takes_one_room_with_its_threshold(write):
    assert_floor(traced(write(), outside=[(800, -100)]), box(0, 0, 6, 5))


def test_inside_takes_a_deck_or_furniture_that_looked_like_wall(write):
    deck, counter = box(2, -3, 8, -0.2), box(1, 2, 4, 2.6)
    path = write((RING | SCREEN | counter, WALL), (deck, THIN))
    assert_floor(traced(path), HOME - counter)
    assert_floor(traced(path, inside=[(500, 200), (200, -230)]), HOME | deck)


def test_wall_like_replaces_the_guess(write):
    path = write((RING, WALL), (SCREEN, 'fill="#864"'), (LineString([(3, 0), (3, 4)]), THIN))
    assert_floor(traced(path), HOME)
    assert_floor(traced(path, wall_like=[(500, 10)]), HALL)
    (floor,) = traced(path, wall_like=[(303, -200)]).levels[0].footprint.geoms
    assert not floor.contains(Point(3, 2)) and floor.contains(Point(6.05, 1))


@pytest.mark.parametrize(
    ("name", "words"),
    [("inside", "no enclosed area"), ("outside", "no floor"), ("wall_like", "far from any line")],
)
def test_a_click_that_hits_nothing_is_a_warning(write, name, words):
    (warning,) = [r for r in traced(write(), **{name: [(3000, 900)]}).remarks if r.warning]
    assert words in warning.text and warning.place == (30, -9)


def test_retracing_one_drawing_gives_what_fresh_ones_give(write):
    path = write()
    drawing = open_drawing(path)
    steps = [{}, {"walls": [(300, 0, 300, -500)]}, {"outside": [(800, -100)]}, {"scale": 2}, {}]
    for step in steps:
        again = retrace(drawing, ImportOptions(units="cm", **step))
        assert again.imported.levels == traced(path, **step).levels


def test_the_picture_shows_floor_wall_and_what_was_left_out(write):
    path = write((RING | SCREEN, WALL), (box(1, 1, 2, 3), THIN))
    picture = retrace(open_drawing(path), ImportOptions(units="cm", outside=[(800, -100)])).picture
    assert picture.floor.equals(box(0, 0, 6, 5))
    assert picture.left_out.area == pytest.approx(19.5)
    assert picture.walls.area == pytest.approx((RING | SCREEN).area, abs=0.01)
    assert shapely.multilinestrings(picture.lines[~picture.is_wall]).bounds == (1, 1, 2, 3)
    assert picture.frame.to_file([8, 1]).tolist() == [800, -100]


def kinds_in(path):
    root = ElementTree.parse(path).getroot()
    return {item.get("class") for item in root.iter()}, " ".join(root.itertext())


def test_the_overlay_is_written_with_a_plan_alone_and_after_a_refusal(write, tmp_path, capsys):
    path = write((RING | box(6, 0, 6.1, 5), WALL), name="a&b.svg")
    overlay, plan = tmp_path / "trace.svg", tmp_path / "plan.json"
    words = ["plan", str(path), "--overlay", str(overlay)]
    assert main([*words, "-o", str(plan)]) == 2
    kinds, text = kinds_in(overlay)
    assert "floor" not in kinds and "cannot be right" in text and " -400 " in text
    assert main([*words, "--units", "cm"]) == 0 and not plan.exists()
    kinds, text = kinds_in(overlay)
    assert {"floor", "walls"} <= kinds and "a&b.svg" in text and "2 separate parts" in text
    assert main([*words, "--units", "cm", "-o", str(plan)]) == 0
    assert "; see 1 warning" in capsys.readouterr().out
    assert sum(remark["warning"] for remark in json.loads(plan.read_text())["remarks"]) == 1
    assert main([*words, "--units", "cm", "-o", str(plan), "--door", "560,-240,650,-240"]) == 0
    assert "warning" not in capsys.readouterr().out.replace(tmp_path.name, "")
    assert {"doorways", "correction"} <= kinds_in(overlay)[0]


def test_the_overlay_never_replaces_its_drawing(write):
    before = (path := write()).read_text()
    assert main(["plan", str(path), "--units", "cm", "--overlay", str(path)]) == 2
    with pytest.raises(InputError, match="overwrite"):
        api.plan(path, options=ImportOptions(units="cm"), overlay=path)
    assert path.read_text() == before


def test_other_sources_refuse_corrections(tmp_path):
    path = tmp_path / "plan.geojson"
    path.write_text(json.dumps(shapely.geometry.mapping(HALL)))
    with pytest.raises(InputError, match="--crop is for DXF and SVG"):
        api.plan(path, options=ImportOptions(units="m", crop=(0, 0, 1, 1)))
