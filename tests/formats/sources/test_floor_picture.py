import io
import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from panoplace.core.errors import InputError
from panoplace.formats.sources.floor_picture import SIDE, read_floor_picture


def plan(width=80, height=40):
    """White, with a black upper left quarter."""
    picture = Image.new("RGB", (width, height), "white")
    picture.paste("black", (0, 0, width // 2, height // 2))
    return picture


def quarters(picture):
    """Whether each is dark, in reading order."""
    image = Image.open(io.BytesIO(picture.png))
    assert (image.mode, image.size) == ("RGB", picture.size)
    return (
        (np.asarray(image.convert("L").resize((2, 2), Image.Resampling.BOX)) < 128).ravel().tolist()
    )


def clear_paper():
    picture = Image.new("RGBA", (80, 40), (0, 0, 0, 0))
    picture.putalpha(plan().convert("L").point(lambda value: 255 - value))
    return picture


@pytest.mark.parametrize(
    ("picture", "kind"),
    [
        (plan(), "PNG"),
        (plan().convert("1"), "PNG"),
        (plan().convert("P"), "PNG"),
        (clear_paper(), "PNG"),
        (Image.fromarray(np.asarray(plan().convert("L")).astype(np.uint16) * 200 + 3000), "PNG"),
        (plan(), "JPEG"),
        (plan().convert("CMYK"), "JPEG"),
        (plan(), "PDF"),
    ],
)
def test_every_kind_of_picture_is_ink_on_white_whatever_its_suffix(tmp_path, picture, kind):
    picture.save(tmp_path / "plän.png", kind)
    found = read_floor_picture(tmp_path / "plän.png")
    assert quarters(found) == [True, False, False, False]
    assert found.size[0] == 2 * found.size[1]


def test_a_photograph_is_turned_upright(tmp_path):
    exif = Image.Exif()
    exif[0x0112] = 6
    plan().save(tmp_path / "a.jpg", exif=exif)
    found = read_floor_picture(tmp_path / "a.jpg")
    assert (found.size, quarters(found)) == ((40, 80), [False, True, False, False])


def test_a_long_picture_is_scaled_down(tmp_path):
    plan(2 * SIDE, 64).save(tmp_path / "a.png")
    assert read_floor_picture(tmp_path / "a.png").size == (SIDE, 32)


def test_a_page_is_chosen_by_its_number(tmp_path):
    pages = [plan(400, 20), plan(400, 20).rotate(180)]
    pages[0].save(tmp_path / "a.pdf", save_all=True, append_images=pages[1:])
    found = read_floor_picture(tmp_path / "a.pdf", 2)
    assert (found.pages, found.size[0], quarters(found)) == (2, SIDE, [False, False, False, True])
    with pytest.raises(InputError, match="no page 3.*from 1 to 2"):
        read_floor_picture(tmp_path / "a.pdf", 3)


def saved(kind):
    file = io.BytesIO()
    Image.effect_noise((200, 200), 60).save(file, kind)
    return file.getvalue()


def claiming(side):
    data = saved("PNG")
    header = b"IHDR" + struct.pack(">II", side, side) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


def locked():
    key = b"<" + b"ab" * 32 + b">"
    lock = b"/Encrypt << /Filter /Standard /V 1 /R 2 /P -1 /O " + key + b" /U " + key + b" >>"
    return saved("PDF").replace(b"/Root", lock + b" /Root")


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: b"", "is empty"),
        (lambda: b"a shopping list", "not a PNG, JPEG or PDF"),
        (lambda: saved("GIF"), "not a PNG, JPEG or PDF"),
        (lambda: saved("PNG")[:5000], "damaged or cut short"),
        (lambda: saved("JPEG")[:5000], "damaged or cut short"),
        (lambda: saved("PDF")[:500], "damaged or cut short"),
        (locked, "needs a password"),
        (lambda: claiming(12_500), "150 million pixels"),
        (lambda: claiming(90_000), "150 million pixels"),
    ],
)
def test_a_bad_file_is_refused_with_its_cause(tmp_path, content, words):
    (tmp_path / "a.png").write_bytes(content())
    with pytest.raises(InputError, match=words):
        read_floor_picture(tmp_path / "a.png")
