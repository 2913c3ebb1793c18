"""The field sheet, its tape measurements and the table of positions."""

import csv
import math
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from shapely import LineString, Point, box
from tour_plans import HOSTILE, plan_of, two_storeys

from panoplace.core.model import Stretch
from panoplace.core.route.tape import tapes_of
from panoplace.formats.cameras.camera_list import read_camera_list
from panoplace.formats.cameras.positions import write_positions
from panoplace.formats.sheet.page import write_sheet

FLOORS = {
    "rooms": box(0, 0, 12, 8) - box(5.9, 0, 6.1, 6) - box(2, 3, 2.4, 3.4),
    "slanted": shapely.Polygon([(0, 0), (14, 1), (11, 6), (2, 4)]),
    "arc": (Point(0, 0).buffer(9) - Point(0, 0).buffer(5)) & box(-9, 0, 9, 9),
    "round": Point(0, 0).buffer(5),
}


def sheet_of(plan, tmp_path, paper="single"):
    write_sheet(plan, tmp_path / "sheet.svg", paper=paper)
    return ElementTree.parse(tmp_path / "sheet.svg").getroot()


def of_class(page, name):
    return page.findall(f".//*[@class='{name}']")


def points_of(path):
    return np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", path.get("d")), float)


def discs_of(page):
    circles = [camera.find("{*}circle") for camera in of_class(page, "camera")]
    return np.array([(circle.get("cx"), circle.get("cy")) for circle in circles], float)


def test_tapes_run_square_to_the_two_nearest_walls_that_cross():
    (tapes,) = tapes_of(plan_of([box(0, 0, 9, 2)], [(3, 0.8, 0)]))
    assert [(t.kind, t.length, t.bearing) for t in tapes] == [("wall", 0.8, 180), ("wall", 3, 270)]


@pytest.mark.parametrize("name", FLOORS)
def test_tapes_lead_back_to_the_camera(name):
    floor, rng = FLOORS[name], np.random.default_rng(0)
    spots = rng.uniform(floor.bounds[:2], floor.bounds[2:], (80, 2))
    spots = spots[shapely.contains_xy(floor.buffer(-0.3), *spots.T)]
    for spot, tapes in zip(
        spots, tapes_of(plan_of([floor], [(*s, 0) for s in spots])), strict=True
    ):
        rays = np.array(
            [(math.sin(b), math.cos(b)) for b in np.radians([t.bearing for t in tapes])]
        )
        # A centimetre's error in each tape moves the camera by less than 4 cm.
        assert np.linalg.norm(np.linalg.inv(rays), 2) * math.sqrt(2) < 4
        for tape, ray in zip(tapes, rays, strict=True):
            assert spot + ray * tape.length == pytest.approx(tape.end)
            assert floor.boundary.distance(Point(tape.end)) < 1e-9
            assert floor.buffer(1e-6).covers(LineString([spot, tape.end]))
            if tape.kind == "wall":
                nearby = floor.boundary & Point(tape.end).buffer(0.01)
                assert nearby.distance(Point(spot)) == pytest.approx(tape.length, abs=1e-6)
        assert ("mark" in [tape.kind for tape in tapes]) <= (name in ("round", "arc"))


def test_tape_avoids_furniture_and_a_camera_outside_has_none():
    plan = plan_of([box(0, 0, 5, 4)], [(2, 1, 0), (-1, 1, 0)])
    level = replace(plan.levels[0], obstacles=shapely.MultiPolygon([box(0, 0, 1, 2)]))
    inside, outside = tapes_of(replace(plan, levels=(level,)))
    assert [tape.end for tape in inside] == [(2, 0), (5, 1)]
    assert outside == ()


@pytest.mark.parametrize(("size", "paper"), [(8, "A4"), (60, "A2"), (300, "A0")])
@pytest.mark.parametrize("offset", [0, 5_000_000])
def test_sheet_is_true_to_its_stated_scale(tmp_path, size, paper, offset):
    floor = box(offset, offset, offset + size, offset + size / 2)
    spots = [(offset + x, offset + y, 0) for x, y in ((1, 1), (3, 1), (3, 3))]
    gap = Stretch(0, (offset + 2, offset), (offset + 5, offset), "missed")
    page = sheet_of(plan_of([floor], spots, stretches=(gap,)), tmp_path)
    per_metre = 1000 / int(re.search(rf"Scale 1:(\d+) on {paper}", "".join(page.itertext()))[1])
    _, _, width, height = page.get("viewBox").split()
    assert (page.get("width"), page.get("height")) == (f"{width}mm", f"{height}mm")
    corners = points_of(of_class(page, "floor")[0])
    assert np.ptp(corners, axis=0) == pytest.approx(
        [size * per_metre, size / 2 * per_metre], abs=0.02
    )
    origin = np.array([corners[:, 0].min(), corners[:, 1].max()])
    route = (points_of(of_class(page, "route")[0]) - origin) / per_metre * (1, -1)
    assert route == pytest.approx(np.array([(1, 1), (3, 1), (3, 1), (3, 3)]), abs=0.01)
    missed = points_of(of_class(page, "missed")[0]) - origin
    assert missed == pytest.approx(
        np.array([(2 * per_metre, -0.55), (5 * per_metre, -0.55)]), abs=0.02
    )
    (bar,) = of_class(page, "scale-bar")
    drawn = sum(float(block.get("width")) for block in bar.findall("{*}rect"))
    assert drawn == pytest.approx(float(bar[-1].text.removesuffix(" m")) * per_metre, abs=0.03)


def test_crowded_numbers_stay_apart_and_every_row_is_on_the_page(tmp_path):
    spots = [
        (1 + 2 * x, 1 + 2 * y, level) for level in range(3) for x in range(9) for y in range(5)
    ]
    spots += [(1.05, 1, 2), (1, 1.05, 2)]
    page = sheet_of(plan_of([box(0, 0, 18, 10)] * 3, spots), tmp_path)
    discs = discs_of(page)
    apart = np.linalg.norm(discs[:, None] - discs, axis=2) + 99 * np.eye(len(discs))
    assert len(discs) == len(spots)
    assert apart.min() > 4
    rows = np.array(
        [re.findall(r"[\d.]+", row.get("transform")) for row in of_class(page, "row")], float
    )
    assert len(rows) > len(spots)
    assert (rows + (60, 25) < np.array(page.get("viewBox").split()[2:], float)).all()
    storeys = [shapely.Polygon(points_of(floor)) for floor in of_class(page, "floor")]
    table = shapely.multipoints(rows).envelope
    assert shapely.union_all([*storeys, table]).area == pytest.approx(
        sum(shapely.area([*storeys, table]))
    )


def test_hostile_names_stay_text_on_the_sheet(tmp_path):
    page = sheet_of(two_storeys(HOSTILE, level_names=[HOSTILE[0], "a\x00\ud800]]>"]), tmp_path)
    tags = {element.tag.partition("}")[2] for element in page.iter()}
    assert tags == {"svg", "style", "title", "g", "text", "path", "rect", "circle"}
    assert [camera[0].text for camera in of_class(page, "camera")] == HOSTILE
    assert set(HOSTILE[:3]) <= {text.text for text in page.findall(".//{*}text")}


def test_positions_hold_no_formula_and_read_back(tmp_path):
    names = ["=1+1", HOSTILE[0], '../x, "é"', "'@quoted"]
    plan = two_storeys(names, route=(1, 0, 2, 3), level_names=["-1", "0"])
    write_positions(plan, tmp_path / "cameras.csv")
    with (tmp_path / "cameras.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [row["name"] for row in rows] == [names[1], "'=1+1", names[2], "''@quoted"]
    assert [rows[0][key] for key in ("number", "level_name", "x", "tape_a")] == [
        "1",
        "'-1",
        "6",
        "2.00",
    ]
    read = read_camera_list(tmp_path / "cameras.csv").placed(plan.levels, 1.0)
    assert list(read) == [plan.cameras[index] for index in plan.route]


def test_plan_without_cameras_still_gives_a_sheet(tmp_path):
    assert len(of_class(sheet_of(plan_of([box(0, 0, 4, 4)], []), tmp_path), "floor")) == 1
