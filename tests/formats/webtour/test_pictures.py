"""Publishing a picture: its sizes, its place on the sphere, its colours and its metadata."""

import numpy as np
import pytest
from PIL import Image
from tour_plans import bearing_of, compass_picture

from panoplace.core.errors import InputError
from panoplace.formats.webtour.pictures import (
    Crop,
    Picture,
    publish_picture,
    published_sizes,
    sized_path,
)
from panoplace.formats.webtour.sphere import view_of


def test_every_narrower_size_is_published_once(tmp_path):
    picture = publish_picture(Image.new("RGB", (2100, 1051)), tmp_path, 7, "Hall")
    sizes = published_sizes(picture)
    assert [Image.open(path).size for path in sizes.values()] == [
        (1024, 512),
        (2048, 1024),
        (2100, 1050),
    ]
    assert sizes[2100] == picture.path
    assert [sized_path(picture, limit) for limit in (16, 2099)] == [sizes[1024], sizes[2048]]
    written = sizes[2048].stat().st_mtime_ns
    sizes[1024].unlink()
    assert published_sizes(picture)[1024].exists()
    assert sizes[2048].stat().st_mtime_ns == written


def test_a_crop_may_cross_the_seam(tmp_path):
    image, crop = Image.new("RGB", (100, 50), "white"), Crop(0.75, 0.25, 0.5, 0.5)
    picture = publish_picture(image, tmp_path, 1, "Hall", crop=crop)
    shown = np.asarray(Image.open(picture.path).convert("L")) > 140
    expected = np.zeros((100, 200), bool)
    expected[25:75, :50] = expected[25:75, 150:] = True
    assert (shown == expected).all()


@pytest.mark.parametrize(
    ("mode", "colour", "grey"),
    [("I;16", 0x8000, 128), ("RGBA", (255, 255, 255, 0), 41), ("CMYK", (0, 0, 0, 255), 0)],
)
def test_any_kind_of_pixel_keeps_its_shade(tmp_path, mode, colour, grey):
    picture = publish_picture(Image.new(mode, (64, 32), colour), tmp_path, 1, "Hall")
    assert Image.open(picture.path).getpixel((9, 9))[1] == pytest.approx(grey, abs=2)


def test_only_the_metadata_that_is_passed_is_published(tmp_path):
    image = Image.new("RGB", (1100, 550))
    image.info.update(comment=b"secret", xmp=b"secret", exif=b"Exif\0\0secret")
    picture = publish_picture(image, tmp_path, 1, "Hall", exif=b"Exif\0\0wanted")
    files = [path.read_bytes() for path in published_sizes(picture).values()]
    assert [(b"secret" in data, b"wanted" in data) for data in files] == [
        (False, False),
        (False, True),
    ]


def test_a_damaged_picture_is_named(tmp_path):
    path = compass_picture(tmp_path / "imported" / "a.jpg", width=1100)
    path.write_bytes(path.read_bytes()[:2000])
    with pytest.raises(InputError, match=r"a\.jpg is damaged"):
        published_sizes(Picture(path))


@pytest.mark.parametrize("bearing", [0, 90, 180, 270])
def test_a_view_faces_its_bearing_with_east_on_the_right_of_north(tmp_path, bearing):
    view = view_of(Image.open(compass_picture(tmp_path / "a.png")), bearing, (40, 20), fov=140)
    seen = [bearing_of(view.getpixel((column, 10))) for column in (0, 20, 39)]
    assert seen == [(bearing + turn) % 360 for turn in (-90, 0, 90)]
