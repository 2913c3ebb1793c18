"""Regenerate the web tour's pictures in the README, and print how true its moves are.

It plans and renders the sample house in a folder of its own, and resumes there when run again.
"""

from __future__ import annotations

import argparse
import math
import os
import sys
from collections.abc import Sequence
from pathlib import Path

from PIL import Image, ImageDraw, ImageFont

from panoplace.core.model import Plan
from panoplace.formats.planfile import read_plan
from tools import build_viewer, tour_house
from tools.tour_browser import Visitor, chromium

IMAGES = tour_house.ROOT / "docs" / "images"
WIDTH, GAP = 1600, 6  # pixels of a finished sheet, and between its pictures
MOVES = 2


def row(images: Sequence[Image.Image]) -> Image.Image:
    """Side by side at one height, filling the sheet's width."""
    shapes = [image.width / image.height for image in images]
    height = round((WIDTH - GAP * (len(images) - 1)) / sum(shapes))
    sheet, left = Image.new("RGB", (WIDTH, height), "white"), 0
    for image, shape in zip(images, shapes, strict=True):
        width = math.ceil(shape * height)
        sheet.paste(image.resize((width, height), Image.Resampling.LANCZOS), (left, 0))
        left += width + GAP
    return sheet


def save(name: str, rows: Sequence[Sequence[Image.Image]]) -> None:
    strips = [row(images) for images in rows]
    sheet = Image.new("RGB", (WIDTH, sum(strip.height + GAP for strip in strips) - GAP), "white")
    top = 0
    for strip in strips:
        sheet.paste(strip, (0, top))
        top += strip.height + GAP
    sheet.save(IMAGES / name, quality=84)
    print(IMAGES / name)


def captioned(image: Image.Image, text: str) -> Image.Image:
    image, size = image.copy(), image.height // 13
    pen, font = ImageDraw.Draw(image), ImageFont.load_default(size)
    left, top, right, bottom = pen.textbbox((size, size * 0.7), text, font)
    pad = size * 0.4
    pen.rounded_rectangle((left - pad, top - pad, right + pad, bottom + pad), pad, "#15181d")
    pen.text((size, size * 0.7), text, "white", font)
    return image


def shot_of(visitor: Visitor, address: str) -> Image.Image:
    """With the sharpest picture loaded, and without the opening hint."""
    visitor.open(address)
    visitor.wait("!hint.textContent && !document.querySelector('.sharpening')")
    return visitor.screenshot()


def overview(visitor: Visitor, page: str, plan: Plan) -> None:
    visitor.resize(1280, 760)
    walk = shot_of(visitor, f"{page}#{_number_in(plan, 'living')}")
    visitor.resize(1000, 680)
    dollhouse = shot_of(visitor, f"{page}#1&mode=dollhouse")
    upstairs = shot_of(visitor, f"{page}#1&mode=plan&level=1")
    visitor.resize(390, 760, phone=True)
    phone = shot_of(visitor, f"{page}#{_number_in(plan, 'kitchen')}")
    save("tour-house.jpg", [[walk, phone], [dollhouse, upstairs]])


def _number_in(plan: Plan, room: str) -> int:
    names = [plan.cameras[index].name.lower() for index in plan.route]
    return next((number for number, name in enumerate(names, 1) if room in name), 1)


def every_stop(visitor: Visitor, page: str, plan: Plan, columns: int = 5) -> None:
    visitor.resize(640, 400)
    shots = []
    for number, index in enumerate(plan.route, 1):
        visitor.open(f"{page}#{number}")
        visitor.wait("!document.querySelector('.sharpening')")
        shots.append(captioned(visitor.screenshot(bare=True), plan.cameras[index].name))
    shots += [Image.new("RGB", shots[0].size, "white")] * (-len(shots) % columns)
    save("tour-stops.jpg", [shots[i : i + columns] for i in range(0, len(shots), columns)])


def moves(visitor: Visitor, folder: Path, plan: Plan, width: int, samples: int) -> None:
    visitor.resize(720, 400)
    links, rows = tour_house.moves_through_doorways(plan), []
    for link in links[:: math.ceil(len(links) / MOVES)]:
        found = tour_house.judge_move(visitor, folder, link, width, samples)
        names = " to ".join(plan.cameras[index].name for index in link)
        ratio = found.error / found.cross_fade_error
        print(f"{names}: {found.error:.1f} against {found.cross_fade_error:.1f}, or {ratio:.2f}")
        captions = ("Half-way through a move", "Cycles at that spot", "A cross-fade")
        rows.append([captioned(*each) for each in zip(found, captions, strict=True)])
    save("tour-moves.jpg", rows)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=tour_house.ROOT / "out" / "house")
    parser.add_argument("--width", type=int, default=1536)
    parser.add_argument("--samples", type=int, default=3)
    given = parser.parse_args()
    folder = given.folder.resolve()
    build_viewer.bundle()
    if not (folder / "house.json").exists():
        tour_house.plan_house(folder)
    page = tour_house.render_tour(folder, given.width, given.samples).as_uri()
    plan = read_plan(folder / "house.json")
    with chromium() as driver:
        visitor = Visitor(driver, 1280, 760)
        overview(visitor, page, plan)
        every_stop(visitor, page, plan)
        moves(visitor, folder, plan, given.width, given.samples)


if __name__ == "__main__":
    main()
    sys.stdout.flush()
    os._exit(0)  # the bpy wheel may hang at exit
