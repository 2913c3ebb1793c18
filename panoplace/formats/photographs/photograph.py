"""One picture file: upright as its EXIF data says, and placed on the sphere as its GPano says."""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from PIL import ExifTags, Image, ImageOps

from ...core.errors import InputError
from ..files import check_readable
from ..webtour import gpano
from ..webtour.pictures import WHOLE, Crop
from .stitching import is_double_fisheye

SUFFIXES = {".jpg", ".jpeg", ".png", ".webp"}
LIMIT_BYTES = 200e6
LIMIT_PIXELS = 170e6
_SHAPE_TOLERANCE = 0.01
_LEVEL = 2.0  # degrees of tilt that nobody notices
_TILTS = ("Pitch", "Roll")
_PREVIEW = (256, 128)
_QUARTER_TURNS = {5, 6, 7, 8}  # of the EXIF orientations
# Only these are published: maker notes and thumbnails can hold a position too.
_CREDITS = [ExifTags.Base[name] for name in ("Make", "Model", "DateTime", "Artist", "Copyright")]


@dataclass(frozen=True)
class Photograph:
    path: Path
    crop: Crop
    compass: float | None  # of the sphere's centre, in degrees clockwise from north
    has_position: bool
    doubts: tuple[str, ...]

    @contextmanager
    def upright(self) -> Iterator[Image.Image]:
        with _opened(self.path) as image:
            ImageOps.exif_transpose(image, in_place=True)
            yield image

    def published_exif(self, keep_position: bool) -> bytes:
        with _opened(self.path) as image:
            given, kept = image.getexif(), Image.Exif()
            for tag in _CREDITS:
                if isinstance(given.get(tag), str):
                    kept[tag] = given[tag][:1000]
            if keep_position and (position := given.get_ifd(ExifTags.IFD.GPSInfo)):
                kept[ExifTags.IFD.GPSInfo] = position
            return kept.tobytes() if kept else b""


def examine(path: Path) -> Photograph:
    """Read the whole file, small, and refuse it unless it is a sound panorama."""
    with _opened(path) as image:
        values = gpano.numbers_in(image.info.get("xmp", b""))
        exif = image.getexif()
        crop = _crop_of(path, image.size, exif.get(ExifTags.Base.Orientation), values)
        has_position = bool(exif.get_ifd(ExifTags.IFD.GPSInfo))
        image.draft(None, _PREVIEW)
        ImageOps.exif_transpose(image, in_place=True)
        doubts = []
        if is_double_fisheye(image):
            doubts.append(
                f"{path.name} is not stitched: it shows two fisheye circles. Export it from the "
                "camera's own app as a 360° equirectangular picture."
            )
    tilt = max(abs((values.get(f"Pose{axis}Degrees", 0) + 180) % 360 - 180) for axis in _TILTS)
    if tilt > _LEVEL:
        doubts.append(f"{path.name} is tilted by {tilt:.0f}°. Export it with the horizon levelled.")
    return Photograph(path, crop, values.get("PoseHeadingDegrees"), has_position, tuple(doubts))


def is_panorama(path: Path) -> bool:
    try:
        examine(path)
    except InputError:
        return False
    return True


@contextmanager
def _opened(path: Path) -> Iterator[Image.Image]:
    check_readable(path, LIMIT_BYTES)
    too_large = InputError(
        f"{path} has more than {LIMIT_PIXELS / 1e6:.0f} million pixels. "
        "Export it at most 16384 pixels wide."
    )
    try:
        # Pillow warns of large pictures, which panoramas are, and of the odd EXIF data of cameras.
        with (
            warnings.catch_warnings(action="ignore"),
            Image.open(path, formats=("JPEG", "PNG", "WEBP")) as image,
        ):
            if image.width * image.height > LIMIT_PIXELS:
                raise too_large
            yield image
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, SyntaxError, EOFError):
        raise InputError(
            f"{path} is cut short or is not a JPEG, PNG or WebP image. Make it again."
        ) from None


def _crop_of(
    path: Path, stored: tuple[int, int], orientation: int | None, values: dict[str, float]
) -> Crop:
    turned = orientation in _QUARTER_TURNS
    width, height = stored[::-1] if turned else stored
    stated = _stated_crop(values)
    # An editor may resize or crop a picture and leave its GPano data. The shape tells which.
    for crop in (stated, WHOLE):
        if crop and abs(width / height * crop.height / crop.width / 2 - 1) <= _SHAPE_TOLERANCE:
            return crop
    remedy = "Export it stitched, as a full equirectangular image."
    if turned and stored[0] == 2 * stored[1]:
        remedy = "Its EXIF orientation turns it on its side: rotate it upright and save it again."
    raise InputError(
        f"{path} is {width} × {height} pixels, and a panorama is twice as wide as high. {remedy}"
    )


def _stated_crop(values: dict[str, float]) -> Crop | None:
    full_width = values.get("FullPanoWidthPixels", 0)
    full_height = values.get("FullPanoHeightPixels", full_width / 2)
    width = values.get("CroppedAreaImageWidthPixels", 0)
    height = values.get("CroppedAreaImageHeightPixels", 0)
    if not (0 < width <= full_width and 0 < height <= full_height):
        return None
    left = values.get("CroppedAreaLeftPixels", (full_width - width) / 2)
    top = values.get("CroppedAreaTopPixels", (full_height - height) / 2)
    if not 0 <= top <= full_height - height + 1:
        return None
    return Crop(left / full_width, top / full_height, width / full_width, height / full_height)
