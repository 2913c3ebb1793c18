"""The web tour's folder: its page, the viewer, and the files that the viewer loads."""

from __future__ import annotations

import base64
import html
import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from ...core.errors import InputError
from ...core.model import Plan
from ..files import check_writable, write_atomic
from .data import origin_of, tour_data
from .dollhouse import publish_dollhouse
from .media import publish_media
from .other_viewers import write_for_other_viewers
from .pictures import DIGEST_LENGTH, Picture, digest_of
from .stops import tour_stops

PAGE = "index.html"
DEPTH, OFFLINE = "depth", "offline"
_BUNDLE = Path(__file__).with_name("bundle")
_VIEWER = ("tour.js", "tour.css", "LICENSES.txt")
_VIEWER_OF_1_0 = (
    "map.js",
    "pannellum/pannellum.js",
    "pannellum/pannellum.css",
    "pannellum/COPYING",
)
_SIGNATURE = b'<meta name="generator" content="PanoPlace">'
# Only files named like this are ours to delete: a picture, or a file made from one.
_DIGEST = f"[0-9a-f]{{{DIGEST_LENGTH}}}"
_OURS = re.compile(
    rf"(\d{{3,}}_.+_{_DIGEST}|{_DIGEST}_(\d+|view|depth|model))\.(jpg|png|bin)(\.js)?"
)


def depth_path(folder: Path, digest: str) -> Path:
    """Where the rendered depth of the picture with this digest is kept."""
    return folder / DEPTH / f"{digest[:DIGEST_LENGTH]}_depth.bin"


def check_folder(folder: Path) -> None:
    """Refuse, before any long work, a tour that could not be written there."""
    page = folder / PAGE
    check_writable(page)
    if page.exists() and _SIGNATURE not in page.read_bytes():
        raise InputError(f"{page} exists and is not a PanoPlace tour. Choose another folder.")
    if not all((_BUNDLE / name).is_file() for name in (PAGE, *_VIEWER)):
        raise InputError(
            "This copy of PanoPlace lacks the tour's viewer, which is built when it is installed. "
            "Install the zip or use pip; in a clone, run `make viewer`."
        )


def write_tour(
    plan: Plan, folder: Path, pictures: Mapping[int, Picture], title: str, units: str = "metric"
) -> Path:
    """Build the page around pictures that lie in the folder already, by route number.

    `units` are those of the tape measure: "metric" or "imperial".
    """
    check_folder(folder)
    stops = [
        publish_media(plan, stop, pictures[stop.number], folder)
        for stop in tour_stops(plan, pictures)
    ]
    models, height, origin = {}, plan.settings.wall_height, origin_of(plan)
    for index, level in enumerate(plan.levels):
        if here := [media for media in stops if media.stop.camera.level == index]:
            models[index] = publish_dollhouse(level, height, here, origin, folder)
    loaded = {path for media in stops for path in media.files}.union(*models.values())
    copies = [_offline_copy(folder, path) for path in loaded]
    for name in _VIEWER:
        write_atomic(folder / "viewer" / name, (_BUNDLE / name).read_bytes())
    write_atomic(folder / PAGE, _page(tour_data(plan, stops, models, title, units), title))
    write_for_other_viewers(plan, folder, pictures, title)
    sources = [path for each in pictures.values() for path in (each.path, each.depth) if path]
    _prune([*sources, *loaded, *copies])
    _remove_old_viewer(folder / "viewer")
    return folder / PAGE


def _page(data: object, title: str) -> str:
    # With "<" spelled out, no name can close the element that holds the data.
    text = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    # Added to every address, so that no browser's cache mixes two builds.
    version = digest_of(b"".join([text.encode(), *((_BUNDLE / n).read_bytes() for n in _VIEWER)]))
    values = {"tour": text, "title": html.escape(title), "version": version}
    template = (_BUNDLE / PAGE).read_text(encoding="utf-8")
    return re.sub(r"\{\{(\w+)\}\}", lambda field: values[field[1]], template)


def _offline_copy(folder: Path, path: Path) -> Path:
    """A page opened from disk may not read files for WebGL, but it may load scripts."""
    copy = folder / OFFLINE / f"{path.name}.js"
    text = base64.b64encode(path.read_bytes())
    write_atomic(copy, b'document.currentScript.content = "' + text + b'";\n')
    return copy


def _prune(wanted: Iterable[Path]) -> None:
    """Delete our older files from the folders that hold the wanted ones."""
    # Files are told apart by identity: some systems list a name in another case or Unicode form.
    kept = {path.stat().st_ino: path.parent for path in wanted}
    for parent in set(kept.values()):
        for path in parent.iterdir():
            with suppress(OSError):
                if _OURS.fullmatch(path.name) and path.stat().st_ino not in kept:
                    path.unlink()


def _remove_old_viewer(viewer: Path) -> None:
    """Release 1.0.0 showed its tours with Pannellum."""
    with suppress(OSError):
        if (viewer / "pannellum").is_dir():
            for name in _VIEWER_OF_1_0:
                (viewer / name).unlink(missing_ok=True)
            (viewer / "pannellum").rmdir()
