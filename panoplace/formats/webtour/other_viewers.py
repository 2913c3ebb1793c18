"""The tour's stops, headings and links for krpano and for Photo Sphere Viewer.

Both measure directions clockwise from the centre of each picture, where the plan measures them from
its +Y. Both read markup in names, so names are escaped for each.
"""

from __future__ import annotations

import html
import json
import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote
from xml.etree.ElementTree import Element, indent, tostring

from ...core.model import Plan
from ..files import write_atomic
from ..sheet.svg import add
from .pictures import Picture, sized_path
from .stops import Stop, Way, tour_stops

KRPANO, PHOTO_SPHERE_VIEWER = "panoplace-krpano.xml", "panoplace-psv.json"
_WIDEST = 8192  # pixels; both load a picture whole, and phones fail beyond this
_THUMBNAIL = 1024
_STEEPEST = 24.0  # degrees below the horizon: a level view would lose a hotspot further down
_HOTSPOT = 3.0  # degrees from its middle to its side
# krpano reads [b] and <b> as markup, and has no escape that works in every attribute.
_KRPANO_PLAIN = str.maketrans("[]<>%", "［］＜＞％")


def write_for_other_viewers(
    plan: Plan, folder: Path, pictures: Mapping[int, Picture], title: str
) -> None:
    stops = tour_stops(plan, pictures)
    own = [pictures[stop.number] for stop in stops]
    nodes = [_node(stop, picture, stops) for stop, picture in zip(stops, own, strict=True)]
    write_atomic(folder / PHOTO_SPHERE_VIEWER, json.dumps(nodes, indent=2) + "\n")
    write_atomic(folder / KRPANO, _krpano(stops, own, title))


def _from_centre(bearing: float, picture: Picture) -> float:
    """Degrees to the right of the picture's centre, from -180 to 180."""
    return round((bearing - picture.heading + 180) % 360 - 180, 2)


def _pitch(way: Way) -> float:
    return round(max(way.pitch, -_STEEPEST), 2)


def _url(picture: Picture, widest: int) -> str:
    return "/".join(sized_path(picture, widest).parts[-2:])


def _node(stop: Stop, picture: Picture, stops: list[Stop]) -> dict[str, Any]:
    """The viewer turns each sphere to the plan's axes, so a walk keeps its heading."""
    links = [
        {
            "nodeId": str(stops[way.to].number),
            "position": {"yaw": f"{way.bearing % 360:.2f}deg", "pitch": f"{_pitch(way)}deg"},
        }
        for way in stop.links
    ]
    return {
        "id": str(stop.number),
        "name": html.escape(stop.camera.name),
        "caption": html.escape(stop.room or stop.camera.name),
        "panorama": quote(_url(picture, _WIDEST)),
        "thumbnail": quote(_url(picture, _THUMBNAIL)),
        # Stated, so that the viewer does not turn the sphere again by the picture's own compass.
        "panoData": {"poseHeading": 0, "posePitch": 0, "poseRoll": 0},
        "sphereCorrection": {"pan": round(math.radians(-picture.heading % 360), 5)},
        "links": links,
        "data": {"yaw": f"{stop.opening % 360:.2f}deg"},
    }


def _krpano(stops: list[Stop], pictures: list[Picture], title: str) -> bytes:
    start = f"loadscene(stop_{stops[0].number})"
    root = Element("krpano")
    root.attrib |= {"version": "1.20", "title": _krpano_text(title), "onstart": start}
    for stop, picture in zip(stops, pictures, strict=True):
        scene = add(root, "scene", name=f"stop_{stop.number}", title=_krpano_text(stop.camera.name))
        scene.attrib |= {"heading": f"{picture.heading:g}", "thumburl": _url(picture, _THUMBNAIL)}
        add(scene, "view", hlookat=_from_centre(stop.opening, picture), vlookat=0, fov=100)
        add(add(scene, "image"), "sphere", url=_url(picture, _WIDEST))
        for way in stop.links:
            _add_hotspot(scene, stops[way.to], _from_centre(way.bearing, picture), -_pitch(way))
    indent(root)
    return tostring(root, encoding="utf-8", xml_declaration=True)


def _add_hotspot(scene: Element, target: Stop, across: float, down: float) -> None:
    """A polygon, which needs no image and no skin."""
    name = f"stop_{target.number}"
    click = f"loadscene({name}, null, MERGE, BLEND(0.5))"
    look = {"fillcolor": "0xFFFFFF", "fillalpha": "0.6", "bordercolor": "0x22272E"}
    hotspot = add(
        scene, "hotspot", None, name=f"to_{name}", linkedscene=name, onclick=click, **look
    )
    for right, lower in ((-1, 0), (0, -0.5), (1, 0), (0, 0.5)):
        add(hotspot, "point", ath=across + right * _HOTSPOT, atv=down + lower * _HOTSPOT)


def _krpano_text(text: str) -> str:
    """An attribute that begins with a word and a colon, such as `calc:`, would be evaluated."""
    plain = "".join(c if c.isprintable() else " " for c in text).translate(_KRPANO_PLAIN)
    return plain.replace(":", "：", 1) if plain.partition(":")[0].strip().isalpha() else plain
