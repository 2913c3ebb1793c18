"""A PNG, a JPEG or a page of a PDF as one plain picture, to be drawn over by hand."""

from __future__ import annotations

import io
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image, ImageOps, UnidentifiedImageError

from ...core.errors import InputError, within_memory
from ..files import PathLike, check_readable

MAX_BYTES = 100e6
MAX_PIXELS = 150e6
SIDE = 4096  # pixels: the longest side that is kept, which every graphics card can show


@dataclass(frozen=True)
class FloorPicture:
    png: bytes  # upright, opaque, 8 bits a channel
    size: tuple[int, int]
    pages: int  # in the file


@within_memory()
def read_floor_picture(path: PathLike, page: int = 1) -> FloorPicture:
    """The content decides the format, whatever the suffix. Pages count from 1."""
    path = check_readable(path, MAX_BYTES)
    with path.open("rb") as file:
        is_pdf = b"%PDF-" in file.read(1024)
    picture, pages = _pdf_page(path, page) if is_pdf else (_bitmap(path), 1)
    png = io.BytesIO()
    picture.save(png, "PNG", compress_level=3, icc_profile=None)
    return FloorPicture(png.getvalue(), picture.size, pages)


def _bitmap(path: Path) -> Image.Image:
    too_large = InputError(
        f"{path} has more than {MAX_PIXELS / 1e6:.0f} million pixels. Crop it, or scale it down."
    )
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of its size, which we judge, and of odd metadata
            with Image.open(path, formats=("PNG", "JPEG")) as opened:
                if opened.width * opened.height > MAX_PIXELS:
                    raise too_large
                opened.draft(None, (SIDE, SIDE))
                return _on_white(ImageOps.exif_transpose(opened))
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(f"{path} is not a PNG, JPEG or PDF. Save it as one of those.") from None
    except (OSError, SyntaxError, ValueError):  # Pillow's words for a broken file
        raise _damaged(path) from None


def _on_white(picture: Image.Image) -> Image.Image:
    if picture.mode.startswith("I"):  # 16-bit grey, which Pillow's conversion would clip
        picture = Image.fromarray((np.asarray(picture) >> 8).astype(np.uint8))
    is_grey = picture.mode in ("1", "L") and not picture.has_transparency_data
    picture = picture.convert("L" if is_grey else "RGBA")
    picture.thumbnail((SIDE, SIDE))
    paper = Image.new("RGB", picture.size, "white")
    paper.paste(picture, mask=None if is_grey else picture)
    return paper


def _pdf_page(path: Path, page: int) -> tuple[Image.Image, int]:
    try:
        import pypdfium2  # it loads 7 MB of native code, which pictures can do without
    except (ImportError, OSError) as error:
        raise InputError(
            f"The PDF reader, pypdfium2, does not load ({error}). Save the page as a PNG."
        ) from None
    try:
        with pypdfium2.PdfDocument(path.read_bytes()) as document:
            if not 1 <= page <= len(document):
                raise InputError(
                    f"{path} has no page {page}. Choose a page from 1 to {len(document)}."
                )
            sheet = document[page - 1]
            # Half a pixel short, since the renderer rounds up.
            drawn = sheet.render(scale=(SIDE - 0.5) / max(sheet.get_size()))
            return drawn.to_pil().convert("RGB"), len(document)
    except pypdfium2.PdfiumError as error:
        if "password" in str(error).lower():
            raise InputError(f"{path} needs a password. Save a copy without one.") from None
        raise _damaged(path) from None


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged or cut short. Save or export it again.")
