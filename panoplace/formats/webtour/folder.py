"""The web tour's folder: its pictures, its page, and the viewer that the page needs."""

from __future__ import annotations

import base64
import json
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path

from ...core.errors import InputError
from ...core.model import Plan
from ..files import check_writable, write_atomic
from .data import tour_data
from .pictures import DIGEST_LENGTH, Picture

PAGE = "index.html"
OFFLINE = "offline"
_VIEWER = Path(__file__).with_name("viewer")
_SIGNATURE = b'<meta name="generator" content="PanoPlace">'
# Only files named like this are ours to delete.
_OUR_PICTURE = re.compile(rf"\d{{3,}}_.+_[0-9a-f]{{{DIGEST_LENGTH}}}\.(jpg|png)(\.js)?")


def check_folder(folder: Path) -> None:
    """Refuse a folder that cannot be written, or that holds somebody else's page."""
    page = folder / PAGE
    check_writable(page)
    if page.exists() and _SIGNATURE not in page.read_bytes():
        raise InputError(f"{page} exists and is not a PanoPlace tour. Choose another folder.")


def write_tour(plan: Plan, folder: Path, pictures: Mapping[int, Picture], title: str) -> Path:
    """Build the page around pictures that lie in the folder already, by route number."""
    check_folder(folder)
    paths = [picture.path for picture in pictures.values()]
    copies = [_offline_copy(folder, path) for path in paths]
    for source in _VIEWER.rglob("*"):
        if source.is_file() and source.name != PAGE:
            write_atomic(folder / "viewer" / source.relative_to(_VIEWER), source.read_bytes())
    data = json.dumps(tour_data(plan, pictures, title), separators=(",", ":"))
    # With "<" spelled out, no name can close the element that holds the data.
    page = (_VIEWER / PAGE).read_text(encoding="utf-8")
    write_atomic(folder / PAGE, page.replace("{{tour}}", data.replace("<", "\\u003c")))
    _prune([*paths, *copies])
    return folder / PAGE


def _offline_copy(folder: Path, picture: Path) -> Path:
    """A page opened from disk may not hand image files to WebGL, but it may load scripts."""
    copy = folder / OFFLINE / f"{picture.name}.js"
    text = base64.b64encode(picture.read_bytes())
    write_atomic(copy, b'document.currentScript.picture = "' + text + b'";\n')
    return copy


def _prune(wanted: list[Path]) -> None:
    """Delete our older pictures from the folders that hold the wanted ones."""
    # Files are told apart by identity: some systems list a name in another case or Unicode form.
    kept = {path.stat().st_ino for path in wanted}
    for parent in {path.parent for path in wanted}:
        for path in parent.iterdir():
            with suppress(OSError):
                if _OUR_PICTURE.fullmatch(path.name) and path.stat().st_ino not in kept:
                    path.unlink()
