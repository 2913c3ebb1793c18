"""The tour's folder: matching pictures, headings, metadata and what is never touched."""

import json
import re
from xml.etree import ElementTree

import pytest
from PIL import Image
from shapely import box
from tour_plans import HOSTILE, compass_picture, plan_of, two_storeys

from panoplace.cli import main
from panoplace.core.errors import InputError
from panoplace.formats.photographs.tour import Matching, tour_from_images
from panoplace.formats.planfile import write_plan
from panoplace.formats.webtour import gpano


def photos(tmp_path, names):
    """Each is 4 pixels wider than the last, by which it can be recognised."""
    for index, name in enumerate(names):
        compass_picture(tmp_path / "photos" / name, width=64 + 4 * index)
    return tmp_path / "photos"


def build(tmp_path, plan=None, **matching):
    folders = tmp_path / "photos", tmp_path / "tour"
    built = tour_from_images(plan or two_storeys(), *folders, "T", Matching(**matching))
    return stops_in(built.page), [*built.warnings, *built.notes]


def stops_in(page):
    return json.loads(re.search('application/json">(.*?)</script>', page.read_text())[1])["stops"]


def sources(tmp_path, stops):
    paths = (tmp_path.joinpath("tour", *stop["file"]) for stop in stops)
    return [(gpano.image_size(path.read_bytes())[0] - 64) // 4 for path in paths]


@pytest.mark.parametrize("suffix", [".jpg", ".png"])
def test_metadata_is_read_by_another_library(tmp_path, suffix):
    path = compass_picture(tmp_path / f"a{suffix}")
    pixels = Image.open(path).tobytes()
    marked = gpano.with_gpano(path.read_bytes(), -90)
    path.write_bytes(marked)
    with Image.open(path) as image:
        assert image.tobytes() == pixels
        description = ElementTree.fromstring(image.info["xmp"])[0][0]
    values = {name.partition("photos/1.0/panorama/}")[2]: v for name, v in description.items()}
    assert values["ProjectionType"] == "equirectangular"
    assert (values["FullPanoWidthPixels"], values["FullPanoHeightPixels"]) == ("256", "128")
    assert gpano.numbers_in(marked)["PoseHeadingDegrees"] == 270
    assert gpano.with_gpano(marked) == marked
    assert {gpano.image_size(marked[:end]) for end in range(len(marked) - 8)} == {None}


@pytest.mark.parametrize(
    "names",
    [
        ["1.jpg", "02.JPG", "Pano 03.jpeg", "pano_0004.png"],
        ["1 room 2.jpg", "2 room 2.jpg", "3 hall.jpg", "4 room 1.jpg"],
        ["flat2_01.jpg", "flat2_02.jpg", "flat2_03.jpg", "flat2_04.jpg"],
    ],
)
def test_pictures_follow_the_route_number(tmp_path, names):
    photos(tmp_path, names)
    stops, notes = build(tmp_path, two_storeys(route=(2, 1, 0, 3)))
    assert [stop["name"] for stop in stops] == ["Pano 03", "Pano 02", "Pano 01", "Pano 04"]
    assert sources(tmp_path, stops) == [0, 1, 2, 3]
    assert notes == []


def test_camera_file_names_match_in_order(tmp_path):
    photos(tmp_path, ["R98.JPG", "R99.JPG", "R100.JPG", "R103.JPG"])
    with pytest.raises(InputError, match="--in-order"):
        build(tmp_path)
    assert sources(tmp_path, build(tmp_path, in_order=True)[0]) == [0, 1, 2, 3]
    (tmp_path / "photos" / "R98.JPG").unlink()
    with pytest.raises(InputError, match="3 pictures for 4 cameras"):
        build(tmp_path, in_order=True)


def test_stop_without_a_picture_is_walked_past(tmp_path):
    Image.new("RGB", (9, 9)).save(photos(tmp_path, ["1.jpg", "3.jpg", "4.jpg"]) / "logo.png")
    stops, notes = build(tmp_path)
    assert [[link["to"] for link in stop["links"]] for stop in stops] == [[1], [2, 0], [1]]
    assert notes == ["Left out for want of a picture: number 2.", "Matched to no camera: logo.png."]


def test_unlinked_hotspot_points_along_the_walk_not_through_the_wall(tmp_path):
    photos(tmp_path, ["1.jpg", "2.jpg"])
    plan = plan_of([box(0, 0, 6, 6) - box(2.9, 0, 3.1, 4)], [(2.7, 1, 0), (3.3, 1, 0)])
    stops, _ = build(tmp_path, plan)
    assert [round(stop["links"][0]["bearing"]) % 360 for stop in stops] == [0, 0]


def test_heading_comes_from_the_table_then_the_compass_then_the_default(tmp_path):
    source = photos(tmp_path, ["1.jpg", "2.jpg", "3.jpg", "4.jpg"])
    for path in (source / "1.jpg", source / "2.jpg"):
        path.write_bytes(gpano.with_gpano(path.read_bytes(), 100))
    (source / "Headings.CSV").write_text("number;heading\r\n1;-22,5\r\n3;45\r\n", "utf-16")
    stops, notes = build(tmp_path, heading=10, north=30)
    assert [stop["heading"] for stop in stops] == [337.5, 130, 45, 10]
    assert notes == ["4.jpg has no compass heading."]
    assert [stop["heading"] for stop in build(tmp_path)[0]] == [337.5, 0, 45, 0]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda d: (d / "2.jpg").write_bytes(b""), "2.jpg is empty"),
        (lambda d: (d / "2.jpg").write_bytes((d / "1.jpg").read_bytes()[:-20]), "cut short"),
        (lambda d: Image.new("RGB", (40, 30)).save(d / "2.jpg"), "40 × 30"),
        (lambda d: compass_picture(d / "01.jpg"), "both have number 1"),
        (lambda d: (d / "headings.csv").write_text("1,90\n9,90\n"), "line 2"),
        (lambda d: (d / "1.jpg").unlink(), "no JPEG, PNG or WebP"),
    ],
)
def test_bad_pictures_are_refused_before_anything_is_written(tmp_path, spoil, message):
    spoil(photos(tmp_path, ["1.jpg"]))
    with pytest.raises(InputError, match=message):
        build(tmp_path)
    assert not (tmp_path / "tour").exists()


def test_only_our_own_old_files_are_replaced(tmp_path):
    source = photos(tmp_path, ["1.jpg"])
    build(tmp_path)
    own = compass_picture(tmp_path / "tour" / "imported" / "001_mine.jpg")
    compass_picture(source / "1.jpg", heading=90)
    stops, _ = build(tmp_path)
    assert {path.name for path in own.parent.iterdir()} == {own.name, stops[0]["file"][1]}
    media = {path.name for path in (tmp_path / "tour" / "media").iterdir()}
    assert len(media) == 4  # depth, thumbnail, and the dollhouse with its texture
    copies = {path.stem for path in (tmp_path / "tour" / "offline").iterdir()}
    assert copies == media | {stops[0]["file"][1]}
    (tmp_path / "tour" / "index.html").write_text("my site")
    with pytest.raises(InputError, match="not a PanoPlace tour"):
        build(tmp_path)
    assert (tmp_path / "tour" / "index.html").read_text() == "my site"


def test_command_keeps_hostile_names_inside_the_folder(tmp_path):
    source = photos(tmp_path, ["1.jpg", "2.jpg", "3.jpg", "4.jpg"])
    write_plan(two_storeys(HOSTILE), tmp_path / "plan.json")
    before, folder = set(tmp_path.rglob("*")), tmp_path / "tour"
    assert main(["tour", f"{tmp_path}/plan.json", "--images", str(source), "-o", str(folder)]) == 0
    for path in set(tmp_path.rglob("*")) - before:
        assert path.is_relative_to(folder)
        assert re.fullmatch(r"\w[\w.-]*", path.name)
    assert [stop["name"] for stop in stops_in(folder / "index.html")] == HOSTILE
    assert "three.js authors" in (folder / "viewer" / "LICENSES.txt").read_text()


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("a.blend", "-o FOLDER"),
        ("a.blend -o t --width 101", "even number"),
        ("a.blend -o t --samples 0", "sample count"),
        ("a.blend -o t --heading 0", "needs --images"),
        ("a.blend -o t --images p --width 64", "does not go with --images"),
        ("a.dxf -o t", "panoplace plan"),
    ],
)
def test_bad_flags_are_named(capsys, flags, message):
    assert main(["tour", *flags.split()]) == 2
    assert message in capsys.readouterr().err
