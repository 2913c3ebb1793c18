"""Reading a panorama's photo sphere (GPano) values, and writing them into a JPEG or PNG."""

from __future__ import annotations

import re
import struct
import zlib
from collections.abc import Iterator

PNG = b"\x89PNG\r\n\x1a\n"
_FRAME_MARKERS = {0xC0, 0xC1, 0xC2}
_SCAN_MARKER = 0xDA
_HEADER_MARKERS = {0xE0, 0xE1}  # JFIF and Exif, which must stay first
_NUMBER = re.compile(rb"GPano:(\w+)\s*(?:=\s*[\"']|>)\s*([-+]?\d{1,9}(?:\.\d+)?)")


def image_size(data: bytes) -> tuple[int, int] | None:
    """Width and height, or None if this is not a whole JPEG or PNG file."""
    if data.startswith(PNG):
        return struct.unpack(">II", data[16:24]) if b"IEND" in data[33:] else None
    size = None
    for marker, start in _segments(data):
        if marker in _FRAME_MARKERS and start + 9 <= len(data):
            height, width = struct.unpack(">HH", data[start + 5 : start + 9])
            size = width, height
        elif marker == _SCAN_MARKER and data.find(b"\xff\xd9", start) > 0:
            return size
    return None


def numbers_in(xmp: bytes) -> dict[str, float]:
    """The numeric GPano values by name, whether written as attributes or as elements."""
    return {name.decode(): float(value) for name, value in _NUMBER.findall(xmp)}


def with_gpano(data: bytes, heading: float = 0.0) -> bytes:
    """The image with photo sphere metadata. One that has XMP metadata already is left as it is."""
    size = image_size(data)
    if size is None or b"<x:xmpmeta" in data:
        return data
    packet = _packet(*size, heading)
    if data.startswith(PNG):
        chunk = b"iTXtXML:com.adobe.xmp\0\0\0\0\0" + packet
        place = 33  # after the header chunk
        block = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
    else:
        body = b"http://ns.adobe.com/xap/1.0/\0" + packet
        place = next(start for marker, start in _segments(data) if marker not in _HEADER_MARKERS)
        block = b"\xff\xe1" + struct.pack(">H", len(body) + 2) + body
    return data[:place] + block + data[place:]


def _segments(data: bytes) -> Iterator[tuple[int, int]]:
    """(marker, start) of each JPEG segment before the picture's own data."""
    start = 2 if data.startswith(b"\xff\xd8") else len(data)
    while start + 4 <= len(data) and data[start] == 0xFF:
        if data[start + 1] == 0xFF:  # padding
            start += 1
            continue
        yield data[start + 1], start
        start += 2 + int.from_bytes(data[start + 2 : start + 4])


def _packet(width: int, height: int, heading: float) -> bytes:
    values = {
        "ProjectionType": "equirectangular",
        "UsePanoramaViewer": "True",
        "FullPanoWidthPixels": width,
        "FullPanoHeightPixels": height,
        "CroppedAreaImageWidthPixels": width,
        "CroppedAreaImageHeightPixels": height,
        "CroppedAreaLeftPixels": 0,
        "CroppedAreaTopPixels": 0,
        "PoseHeadingDegrees": round(heading, 1) % 360,
    }
    attributes = " ".join(f'GPano:{name}="{value}"' for name, value in values.items())
    return (
        '<?xpacket begin="\ufeff" id="W5M0MpCehiHzreSzNTczkc9d"?>'
        '<x:xmpmeta xmlns:x="adobe:ns:meta/">'
        '<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#">'
        '<rdf:Description rdf:about="" xmlns:GPano="http://ns.google.com/photos/1.0/panorama/" '
        f'{attributes}/></rdf:RDF></x:xmpmeta><?xpacket end="r"?>'
    ).encode()
