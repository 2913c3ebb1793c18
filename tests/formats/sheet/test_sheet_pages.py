"""The field sheet's rooms and stairs, and its tiling over office paper."""

import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from shapely import MultiPolygon, box
from tour_plans import HOSTILE, plan_of, two_storeys

from panoplace.core.errors import InputError
from panoplace.core.model import Room, Stair
from panoplace.formats.sheet.page import write_sheet

SIZES = {"A4": {210, 297}, "Letter": {215.9, 279.4}}


def pages_of(plan, tmp_path, **options):
    write_sheet(plan, tmp_path / "sheet.svg", **options)
    return of_class(ElementTree.parse(tmp_path / "sheet.svg").getroot(), "page")


def of_class(parent, name):
    return parent.findall(f".//*[@class='{name}']")


def texts_of(parent):
    return [text.text for text in parent.findall(".//{*}text")]


def place_of(element, names=("x", "y")):
    return np.array([float(element.get(name)) for name in names])


def large_plan():
    """An L of 70 by 60 m under a small upper floor, with a camera every 3 m along its arms."""
    floor = box(0, 0, 70, 6) | box(0, 0, 6, 60)
    spots = [(x, 3, 0) for x in range(68, 3, -3)] + [(3, y, 0) for y in range(3, 60, 3)]
    return plan_of([floor, box(0, 0, 6, 6)], [*spots, (3, 3, 1)])


@pytest.mark.parametrize("paper", SIZES)
def test_every_camera_is_whole_on_the_page_that_the_checklist_names(tmp_path, paper):
    plan = large_plan()
    pages = pages_of(plan, tmp_path, paper=paper)
    discs = {
        int(camera.find("{*}text").text): (
            level.get("id"),
            place_of(camera.find("{*}circle"), ("cx", "cy")),
        )
        for level in of_class(pages[0], "storey")
        for camera in of_class(level, "camera")
    }
    rows = [row for page in pages for row in of_class(page, "row") if of_class(row, "file-number")]
    assert [int(texts_of(row)[0]) for row in rows] == list(range(1, len(plan.cameras) + 1))
    for row in rows:
        level, centre = discs[int(texts_of(row)[0])]
        window = pages[int(texts_of(row)[2]) - 1].find("{*}svg")
        left, top, width, height = map(float, window.get("viewBox").split())
        assert window[0].get("href") == f"#{level}"
        assert box(left, top, left + width, top + height).contains(shapely.Point(centre).buffer(3))


@pytest.mark.parametrize("paper", SIZES)
def test_tiles_are_true_to_scale_and_fit_their_paper(tmp_path, paper):
    pages = pages_of(large_plan(), tmp_path, paper=paper)
    text = (tmp_path / "sheet.svg").read_text("utf-8")
    size = np.array(re.search(r"size: ([\d.]+)mm ([\d.]+)mm", text).groups(), float)
    assert set(size) == SIZES[paper]
    (scale,) = set(re.findall(rf"Scale 1:(\d+) on {paper}", text))
    outline = of_class(of_class(pages[0], "storey")[0], "floor")[0].get("d")
    corners = np.array(re.findall(r"(-?[\d.]+) (-?[\d.]+)", outline), float)
    assert np.ptp(corners, axis=0) * int(scale) / 1000 == pytest.approx([70, 60], abs=0.01)
    windows = [window for page in pages for window in page.findall("{*}svg")]
    for window in windows:
        extent = place_of(window, ("width", "height"))
        assert extent.tolist() == list(map(float, window.get("viewBox").split()[2:]))
        assert (place_of(window) >= 12).all()
        assert (place_of(window) + extent <= size - 11.99).all()
    keys = [texts_of(key)[1:] for key in of_class(pages[0], "key-map")]
    assert [int(n) for key in keys for n in key] == list(range(2, 2 + len(windows)))
    # The L leaves the far corner of its grid empty, and that gets no page.
    lefts, tops = zip(*(w.get("viewBox").split()[:2] for w in windows[:-1]), strict=True)
    assert len(windows) - 1 < len(set(lefts)) * len(set(tops))


def test_a_small_plan_stays_on_one_page(tmp_path):
    assert len(pages_of(plan_of([box(0, 0, 9, 6)], [(2, 2, 0)]), tmp_path)) == 1
    with pytest.raises(InputError, match="A4, Letter, single"):
        pages_of(two_storeys(), tmp_path, paper="B5")


def test_room_names_lie_in_their_rooms_and_stairs_say_where_they_lead(tmp_path):
    plan = two_storeys(level_names=["Ground", "Attic"])
    rooms = (
        Room("Kitchen", MultiPolygon([box(0, 0, 4, 8)]), (2, 2), named=True),
        Room(HOSTILE[0], MultiPolygon([box(4, 0, 8, 8)]), (6, 4), named=True),
    )
    plan = replace(
        plan,
        levels=(replace(plan.levels[0], rooms=rooms), plan.levels[1]),
        cameras=(replace(plan.cameras[0], room=0), *plan.cameras[1:]),
        stairs=(Stair(0, (6, 6), 1, (3, 6), cameras=(2, 3)),),
    )
    (page,) = pages_of(plan, tmp_path)
    ground, attic = of_class(page, "storey")
    kitchen, hostile = of_class(ground, "room")
    assert (kitchen.text, hostile.text) == ("Kitchen", HOSTILE[0])
    circles = [camera.find("{*}circle") for camera in of_class(ground, "camera")]
    first, second, _ = (place_of(circle, ("cx", "cy")) for circle in circles)
    assert place_of(kitchen)[0] < (first[0] + second[0]) / 2 < place_of(hostile)[0]
    assert np.linalg.norm(place_of(kitchen) - first) > 2.3  # not under the number at its centre
    signs = [of_class(level, "stair-sign")[0].text for level in (ground, attic)]
    assert signs == ["Up to Attic", "Down to Ground"]
    assert [len(of_class(level, "stair")) for level in (ground, attic)] == [1, 1]
    assert texts_of(of_class(page, "row")[2])[:3] == ["1", "Pano 01", "Kitchen"]


@pytest.mark.parametrize("below", range(3, 9))
def test_no_column_ends_on_a_levels_name(tmp_path, below):
    spots = [(1 + n, 2 + n % 2 * 3, int(n >= below)) for n in range(11)]
    (page,) = pages_of(plan_of([box(0, 0, 12, 8)] * 2, spots), tmp_path)
    columns = {}
    for row in of_class(page, "row"):
        columns.setdefault(row.get("transform").split()[0], []).append(texts_of(row))
    for rows in columns.values():
        assert len(rows[-1]) > 1
        first_camera = next(index for index, row in enumerate(rows) if row[0].isdigit())
        level = f"Level {int(int(rows[first_camera][0]) > below)}"
        assert level in rows[first_camera - 1]
