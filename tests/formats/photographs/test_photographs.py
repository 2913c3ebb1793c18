"""Pictures as cameras and people save them: names, orientation, crops, metadata and headings."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PIL import ExifTags, Image, ImageDraw
from shapely import MultiPolygon, box
from tour_plans import bearing_of, compass_picture, plan_of

from panoplace.cli import main
from panoplace.core.errors import InputError
from panoplace.core.model import Room
from panoplace.formats.photographs import pairing
from panoplace.formats.photographs.headings import read_stop_table
from panoplace.formats.photographs.stitching import is_double_fisheye
from panoplace.formats.photographs.tour import Matching, tour_from_images
from panoplace.formats.planfile import write_plan

SPOTS = [(2, 1.5, 0), (6, 1.5, 0), (10, 1.5, 0)]
CORRIDOR = plan_of([box(0, 0, 12, 3)], SPOTS)


def with_rooms(*names):
    rooms = tuple(
        Room(name, MultiPolygon([box(4 * n, 0, 4 * n + 4, 3)]), named=True)
        for n, name in enumerate(names)
    )
    cameras = tuple(replace(camera, room=n) for n, camera in enumerate(CORRIDOR.cameras))
    return replace(CORRIDOR, levels=(replace(CORRIDOR.levels[0], rooms=rooms),), cameras=cameras)


def paired(names, plan=CORRIDOR):
    pairs = pairing.by_file_name([Path(f"{name}.jpg") for name in names], plan)
    return {stop: path.stem for stop, path in pairs.items()}


def built(tmp_path, **matching):
    """The result, and stop 1's published picture."""
    tour = tour_from_images(CORRIDOR, tmp_path / "in", tmp_path / "out", "T", Matching(**matching))
    (path,) = (tmp_path / "out" / "imported").glob("001_*")
    return tour, Image.open(path)


def compass(tmp_path):
    """With a black sky over its top eighth, so that up can be told from down."""
    image = Image.open(compass_picture(tmp_path / "compass.png", width=512))
    image.paste((0, 0, 0), (0, 0, 512, 32))
    (tmp_path / "in").mkdir()
    return image


def assert_is_the_compass(image):
    assert image.size == (512, 256)
    assert [bearing_of(image.getpixel((x, 128))) for x in (128, 256, 384)] == [270, 0, 90]
    assert max(image.getpixel((256, 8))) < 60


def gpano(**values):
    return " ".join(f'GPano:{name}="{value}"' for name, value in values.items()).encode()


@pytest.mark.parametrize(
    "names",
    [
        ["IMG_20240514_112101_00_002", "IMG_20240514_112102_00_003", "IMG_20240514_112103_00_004"],
        ["IMG_20240514_112101_00_002", "IMG_20240514_112102_00_003"],
        ["IMG_0002", "IMG_0003"],
        ["IMG_0001", "IMG_0002", "IMG_0003", "IMG_0004"],
        ["0", "1", "2"],
        ["Bedroom 1", "Bedroom 2", "Hall"],
        ["Bath 1", "Bedroom 2"],
    ],
)
def test_numbers_that_may_mean_something_else_are_refused(names):
    with pytest.raises(InputError, match="--in-order"):
        paired(names)


@pytest.mark.parametrize(
    ("names", "stops"),
    [
        (["IMG_0001", "IMG_0002", "IMG_0003"], [1, 2, 3]),
        (["flat_0001", "flat_0003"], [1, 3]),
        (["pano_0001", "pano_0002", "pano_0003", "pano_0004"], [1, 2, 3]),
        (["Bath 1", "Hall 2", "Bedroom 3"], [1, 2, 3]),
    ],
)
def test_route_numbers_are_taken(names, stops):
    assert paired(names) == dict(zip(stops, names, strict=False))


def test_names_of_rooms_and_cameras_come_before_the_numbers_in_them():
    plan = with_rooms("Bedroom 2", "Hall", "Bedroom 1")
    names = ["bedroom_01", "Bedroom 2", "Hall"]
    assert paired(names, plan) == {1: "Bedroom 2", 2: "Hall", 3: "bedroom_01"}
    assert paired(names[:2], plan) == {1: "Bedroom 2", 3: "bedroom_01"}
    named = plan_of([box(0, 0, 12, 3)], SPOTS, ["Küche 2", "Küche 1", "Flur"])
    assert paired(["Ku\u0308che 1", "Flur"], named) == {2: "Ku\u0308che 1", 3: "Flur"}


def test_file_numbers_noted_on_the_sheet_pair_the_pictures():
    files = [Path(f"R0010{n}.JPG") for n in ("042", "043", "142", "150")]
    pairs = pairing.as_listed(files, {1: "142", 2: "42", 3: "r0010150.jpg"})
    assert pairs == {1: files[2], 2: files[0], 3: files[3]}
    for listed in ({1: "77"}, {1: "42", 2: "0042"}):
        with pytest.raises(InputError, match="whole name"):
            pairing.as_listed(files, listed)


@pytest.mark.parametrize(
    ("orientation", "stored"),
    [(3, "ROTATE_180"), (6, "ROTATE_90"), (8, "ROTATE_270"), (2, "FLIP_LEFT_RIGHT")],
)
def test_pictures_are_shown_as_their_exif_orientation_says(tmp_path, orientation, stored):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    compass(tmp_path).transpose(Image.Transpose[stored]).save(tmp_path / "in/1.jpg", exif=exif)
    _, image = built(tmp_path)
    assert_is_the_compass(image)
    assert ExifTags.Base.Orientation not in image.getexif()


def test_a_picture_that_exif_turns_on_its_side_is_refused(tmp_path):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = 6
    compass(tmp_path).save(tmp_path / "in/1.jpg", exif=exif)
    with pytest.raises(InputError, match="256 × 512.*EXIF orientation"):
        built(tmp_path)


@pytest.mark.parametrize("suffix", [".jpg", ".webp"])
@pytest.mark.parametrize("crop", [(0, 40, 512, 216), (64, 48, 448, 240)])
def test_a_cropped_picture_is_placed_on_the_sphere(tmp_path, crop, suffix):
    left, top, right, bottom = (2 * value for value in crop)  # as if halved in an editor since
    xmp = gpano(
        FullPanoWidthPixels=1024,
        FullPanoHeightPixels=512,
        CroppedAreaLeftPixels=left,
        CroppedAreaTopPixels=top,
        CroppedAreaImageWidthPixels=right - left,
        CroppedAreaImageHeightPixels=bottom - top,
    )
    compass(tmp_path).crop(crop).save(tmp_path / f"in/1{suffix}", xmp=xmp)
    _, image = built(tmp_path)
    assert_is_the_compass(image)
    shown = np.flatnonzero(np.asarray(image)[:, 256, 0] > 150)
    assert [shown[0], shown[-1] + 1] == pytest.approx([crop[1], crop[3]], abs=1)


def test_unstitched_and_tilted_pictures_get_a_warning(tmp_path):
    compass(tmp_path).save(tmp_path / "in/2.jpg", xmp=gpano(PoseRollDegrees=352.0))
    raw = Image.new("RGB", (512, 256))
    for left in (4, 260):
        ImageDraw.Draw(raw).ellipse((left, 4, left + 248, 252), "tan")
    raw.save(tmp_path / "in/1.jpg")
    fisheye, tilted, _ = built(tmp_path)[0].warnings
    assert fisheye.startswith("1.jpg is not stitched")
    assert tilted.startswith("2.jpg is tilted by 8°")


@pytest.mark.parametrize("lit", [(0, 0), (0, 256), (60, 196), (100, 156)])
def test_a_dark_or_plain_panorama_is_no_fisheye(lit):
    image = Image.new("RGB", (512, 256))
    image.paste("tan", (0, lit[0], 512, lit[1]))
    assert not is_double_fisheye(image)


@pytest.mark.parametrize("keep", [False, True])
def test_gps_is_published_only_when_asked(tmp_path, keep):
    exif = Image.Exif()
    exif[ExifTags.Base.Copyright] = "Studio"
    exif[ExifTags.IFD.GPSInfo] = {ExifTags.GPS.GPSLatitude: (51.0, 30.0, 7.0), 18: "secret"}
    image = compass(tmp_path).resize((2400, 1200))
    image.save(tmp_path / "in/1.jpg", exif=exif, xmp=b'exif:GPSLatitude="secret"', comment="secret")
    tour, published = built(tmp_path, keep_gps=keep)
    position = published.getexif().get_ifd(ExifTags.IFD.GPSInfo)
    assert position.get(ExifTags.GPS.GPSLatitude) == ((51, 30, 7) if keep else None)
    assert published.getexif()[ExifTags.Base.Copyright] == "Studio"
    telling = [path for path in (tmp_path / "out").rglob("*.jpg") if b"secret" in path.read_bytes()]
    assert telling == ([Path(published.filename)] if keep else [])
    assert ("published with" if keep else "dropped") in tour.notes[0]


@pytest.mark.parametrize(
    "text",
    [
        "1,90\n3,-22.5",
        "1 90°\n3 -22.5°",
        "number,heading\n1.0,90.0\n3.00,-22.5",
        "number,heading\n,(deg)\n1,9.0E+01\n3,-2.25e1",
        "number,heading,Remarks\n1,90,checked\n2,,no picture\n3,-22.5,",
        "Site visit\n\nHeading (deg);No.\n90;1\n# after lunch\n−22,5;3\n;\n",
        'Nummer\tRichtung\n"1"\t"90"\n3\t-22,5',
    ],
)
def test_headings_are_read_as_people_save_them(tmp_path, text):
    (tmp_path / "headings.csv").write_text(text, "utf-8")
    assert read_stop_table(tmp_path, 3).headings == {1: 90, 3: -22.5}


@pytest.mark.parametrize(
    ("text", "line"),
    [("1,east\n2,90", 1), ("1,90\n1,80", 2), ("number,heading\n1,22,5", 2), ("1,90\n2.5,0", 2)],
)
def test_unclear_headings_are_refused_by_line(tmp_path, text, line):
    (tmp_path / "headings.csv").write_text(text)
    with pytest.raises(InputError, match=f"headings.csv, line {line}:"):
        read_stop_table(tmp_path, 3)


def test_the_command_prints_which_picture_went_to_which_stop(tmp_path, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("a.webp", "b.jpg", "c.png"):
        compass_picture(tmp_path / "in" / name)
    (tmp_path / "in" / "headings.csv").write_text("No.,File no.\n1,c\n3,a.webp\n")
    write_plan(CORRIDOR, "plan.json")
    assert main(["tour", "plan.json", "--images", "in", "-o", "out"]) == 0
    assert capsys.readouterr().out.splitlines()[:4] == [
        "Stop 1, Pano 01: c.png",
        "Stop 3, Pano 03: a.webp",
        "Matched to no camera: b.jpg.",
        "WARNING: Left out for want of a picture: number 2.",
    ]
