"""Many small views on one picture, each with its caption."""

from __future__ import annotations

import io
import math
from collections.abc import Sequence

from PIL import Image, ImageDraw, ImageFont

VIEW = (384, 240)  # pixels
_GAP, _CAPTION, _FONT = 8, 26, 15
_PAPER, _INK, _WARNING = (24, 26, 30), (235, 235, 235), (255, 201, 94)


def contact_sheet(views: Sequence[tuple[Image.Image, str, bool]], kind: str) -> bytes:
    """Each view has a caption, and whether to warn of it. `kind` is PNG or JPEG."""
    columns = math.ceil(math.sqrt(len(views)))
    width, height = VIEW[0] + _GAP, VIEW[1] + _CAPTION + _GAP
    size = columns * width + _GAP, math.ceil(len(views) / columns) * height + _GAP
    sheet = Image.new("RGB", size, _PAPER)
    font = ImageFont.load_default(_FONT)
    for index, (view, caption, is_warning) in enumerate(views):
        tile = Image.new("RGB", (VIEW[0], VIEW[1] + _CAPTION), _PAPER)  # it crops a long caption
        tile.paste(view)
        place, colour = (2, VIEW[1] + 4), _WARNING if is_warning else _INK
        ImageDraw.Draw(tile).text(place, " ".join(caption.split()), colour, font)
        row, column = divmod(index, columns)
        sheet.paste(tile, (_GAP + column * width, _GAP + row * height))
    data = io.BytesIO()
    sheet.save(data, kind, quality=90)
    return data.getvalue()
