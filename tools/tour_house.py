"""The sample house as a web tour, and how true its moves are. For the tests and the pictures."""

from __future__ import annotations

import math
import shutil
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import bpy
import numpy as np
from PIL import Image

from panoplace.blender import headless
from panoplace.blender.tour.panorama import TourRender
from panoplace.core.model import Link, Plan
from panoplace.formats.planfile import read_plan
from panoplace.formats.webtour.data import origin_of
from panoplace.formats.webtour.quality import Quality
from panoplace.formats.webtour.sphere import view_of
from tools.tour_browser import Visitor

ROOT = Path(__file__).parents[1]
TITLE = "Garden House"


def _panoplace(*arguments: object) -> None:
    subprocess.run([sys.executable, "-m", "panoplace", *map(str, arguments)], cwd=ROOT, check=True)


def plan_house(folder: Path) -> None:
    """Writes house.json and house.blend."""
    outputs = "-o", folder / "house.json", "--blend", folder / "house.blend"
    _panoplace("plan", ROOT / "sample_scenes" / "house.blend", "--preset=walkthrough", *outputs)


def render_tour(folder: Path, width: int, samples: int) -> Path:
    """The page of the planned house's tour."""
    quality = f"--width={width}", f"--samples={samples}"
    _panoplace("tour", folder / "house.blend", "-o", folder / "tour", f"--title={TITLE}", *quality)
    return folder / "tour" / "index.html"


def moves_through_doorways(plan: Plan) -> list[Link]:
    """Links between two rooms of a level, in the plan's order: the hardest kind of move."""
    pairs = [(plan.cameras[a], plan.cameras[b], (a, b)) for a, b in plan.links]
    return [link for a, b, link in pairs if a.level == b.level and a.room != b.room]


class HalfWay(NamedTuple):
    frame: Image.Image
    truth: Image.Image
    cross_fade: Image.Image

    @property
    def error(self) -> float:
        return _difference(self.frame, self.truth)

    @property
    def cross_fade_error(self) -> float:
        return _difference(self.cross_fade, self.truth)


def _difference(first: Image.Image, second: Image.Image) -> float:
    """The mean absolute difference of all channels, from 0 to 255."""
    return float(np.abs(np.asarray(first, float) - np.asarray(second, float)).mean())


def judge_move(visitor: Visitor, house: Path, link: Link, width: int, samples: int) -> HalfWay:
    """Render the link's ends and its middle, walk it facing forward, and stop half-way."""
    plan = read_plan(house / "house.json")
    start, end = (plan.cameras[index] for index in link)
    x, y, z = np.add(start.position, end.position) / 2
    middle = replace(start, name="Half-way", position=(x, y, z))
    plan = replace(
        plan, cameras=(start, end, middle), links=((0, 1),), route=(), legs=(), stairs=()
    )
    folder = house / "move-{}-{}".format(*link)
    for part in ("panoramas", "depth"):  # the ends need no second render at the same quality
        shutil.copytree(house / "tour" / part, folder / part, dirs_exist_ok=True)
    paths = _render(house / "house.blend", plan, folder, Quality(width, samples))
    east, north, _ = np.subtract(end.position, start.position)
    bearing = math.degrees(math.atan2(east, north))
    visitor.open(f"{(folder / 'index.html').as_uri()}#1&look={bearing},-9,92")
    visitor.wait("!document.querySelector('.sharpening')")
    with visitor.frozen_move(".pin[data-number='2']"):
        seek_half_way(visitor, math.dist(start.position, end.position))
        pose, frame = visitor.pose, visitor.screenshot(bare=True)
    if math.dist(pose[:3] + origin_of(plan), middle.position) > 0.005:
        raise AssertionError(f"The eye at {pose[:3]} did not pass through the link's middle.")
    views = []
    for path in paths:
        with Image.open(path) as panorama:
            views.append(view_of(panorama, pose.heading, frame.size, pose.fov, pose.pitch))
    return HalfWay(frame, views[2], Image.blend(views[0], views[1], 0.5))


def seek_half_way(visitor: Visitor, length: float) -> None:
    """Bisect the time of a frozen move until the eye has gone half of `length`."""
    start = visitor.seek(0)[:3]
    early, late = 0.0, 1.4  # no move takes twice that; none is over at half of it
    while late - early > 3e-4:
        time = (early + late) / 2
        if math.dist(visitor.seek(time)[:3], start) < length / 2:
            early = time
        else:
            late = time


def _render(blend: Path, plan: Plan, folder: Path, quality: Quality) -> list[Path]:
    headless.open_blend(blend)
    job = TourRender(bpy.context, plan, folder, quality)
    job.render_all(bpy.context)
    job.write_page(TITLE)
    return [shot.path for shot in job.shots]
