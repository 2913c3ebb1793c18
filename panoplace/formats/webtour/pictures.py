"""A stop's picture, and the smaller sizes of it that phones and slow lines need."""

from __future__ import annotations

import hashlib
import io
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageCms, JpegImagePlugin, PngImagePlugin

from ...core.errors import InputError
from ..files import safe_name, write_atomic
from .gpano import with_gpano

RENDERED, IMPORTED, MEDIA = "panoramas", "imported", "media"
DIGEST_LENGTH = 12
SIZES = (1024, 2048, 4096, 8192)
WIDEST = 16384  # no browser takes a wider texture
_UNSEEN = (38, 41, 46)  # the part of the sphere that a cropped picture leaves out


@dataclass(frozen=True)
class Picture:
    path: Path  # the whole sphere, in a folder directly inside the tour's
    heading: float = 0.0  # of the picture's centre, in degrees clockwise from +Y
    depth: Path | None = None  # a rendered depth panorama


@dataclass(frozen=True)
class Crop:
    """A picture's place on the sphere, in fractions of the whole. It may cross the seam."""

    left: float = 0.0
    top: float = 0.0
    width: float = 1.0
    height: float = 1.0


WHOLE = Crop()


def digest_of(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:DIGEST_LENGTH]


def picture_name(number: int, camera: str, digest: str, suffix: str = ".jpg") -> str:
    """The digest changes with the picture, so no resume or cache finds an old one."""
    return f"{number:03}_{safe_name(camera)}_{digest[:DIGEST_LENGTH]}{suffix}"


def jpeg_of(image: Image.Image, quality: int = 85, **metadata: bytes) -> bytes:
    """With no metadata but what is passed."""
    # Pillow would carry a comment over from the file that the image came from.
    bare = {"comment": b"", "exif": b"", "xmp": b""}
    data = io.BytesIO()
    image.save(data, "JPEG", quality=quality, **(bare | metadata))
    return data.getvalue()


def publish_picture(
    image: Image.Image,
    folder: Path,
    number: int,
    camera: str,
    heading: float = 0.0,
    crop: Crop = WHOLE,
    exif: bytes = b"",
    compass: float = 0.0,
) -> Picture:
    """Write an upright picture into a tour's folder as a whole sphere, in every size."""
    sphere = _on_sphere(_in_srgb(image), crop)
    data = with_gpano(jpeg_of(sphere, 92, exif=exif), compass)
    picture = Picture(folder / IMPORTED / picture_name(number, camera, digest_of(data)), heading)
    write_atomic(picture.path, data)
    published_sizes(picture, sphere)
    return picture


def published_sizes(picture: Picture, pixels: Image.Image | None = None) -> dict[int, Path]:
    """The picture's files by width, narrowest first. Missing ones are written.

    `pixels` saves decoding the picture, where the caller has it in memory.
    """
    data = picture.path.read_bytes()
    # Image.open would take a large panorama for an attack; these files were checked on import.
    reader = PngImagePlugin.PngImageFile if data[1:4] == b"PNG" else JpegImagePlugin.JpegImageFile
    try:
        image = pixels or reader(io.BytesIO(data))
        stem = picture.path.parents[1] / MEDIA / digest_of(data)
        widths = [width for width in SIZES if width < image.width]
        sizes = {width: Path(f"{stem}_{width}.jpg") for width in widths}
        full = {image.width: picture.path} if image.width <= WIDEST else {}
        for width in reversed(widths):
            if not sizes[width].is_file() or not sizes[width].stat().st_size:
                # Each size is made from the one before, which is far quicker.
                image = _in_srgb(image).resize((width, width // 2), Image.Resampling.LANCZOS)
                write_atomic(sizes[width], jpeg_of(image))
    except (OSError, SyntaxError) as error:
        raise InputError(f"{picture.path} is damaged: {error}. Delete it and try again.") from None
    return sizes | full


def sized_path(picture: Picture, limit: int) -> Path:
    """The widest published file within `limit` pixels, or else the narrowest."""
    sizes = published_sizes(picture)
    return sizes[max((width for width in sizes if width <= limit), default=min(sizes))]


def _in_srgb(image: Image.Image) -> Image.Image:
    """8-bit RGB without a profile, which is what WebGL shows truly."""
    profile = image.info.get("icc_profile")
    if image.mode.startswith("I"):  # 16-bit grey, which Pillow would clip to white
        image = Image.fromarray((np.asarray(image) >> 8).astype(np.uint8))
    if image.has_transparency_data:
        backdrop = Image.new("RGBA", image.size, _UNSEEN)
        image = Image.alpha_composite(backdrop, image.convert("RGBA")).convert("RGB")
    if profile:
        try:
            srgb = ImageCms.createProfile("sRGB")
            converted = ImageCms.profileToProfile(
                image, io.BytesIO(profile), srgb, outputMode="RGB"
            )
        except ImageCms.PyCMSError:
            converted = None  # browsers also ignore a profile that they cannot use
        if converted:
            converted.info.clear()
            return converted
    return image if image.mode == "RGB" else image.convert("RGB")


def _on_sphere(image: Image.Image, crop: Crop) -> Image.Image:
    width = min(2 * max(round(image.width / crop.width / 2), 1), WIDEST)
    size = max(round(width * crop.width), 1), max(round(width / 2 * crop.height), 1)
    if size != image.size:
        image = image.resize(size, Image.Resampling.LANCZOS)
    if crop == WHOLE:
        return image
    sphere = Image.new("RGB", (width, width // 2), _UNSEEN)
    left, top = round(crop.left % 1 * width), round(crop.top * width / 2)
    for turn in (0, width):
        sphere.paste(image, (left - turn, top))
    return sphere
