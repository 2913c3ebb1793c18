"""The flags of `panoplace tour`."""

from __future__ import annotations

import argparse

from ..formats.webtour.quality import LIGHTS, Quality


def add_tour_flags(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "input",
        nargs="?",
        metavar="INPUT",
        help="a .blend with cameras, or a plan file (default inside Blender: the open file)",
    )
    add("-o", "--output", metavar="FOLDER", help="where the web tour is written")
    add("--title", metavar="TEXT", help="the tour's heading (default: the input's name)")
    add("-q", "--quiet", action="store_true", help="show no progress")
    add = parser.add_argument_group(
        "rendering", "A .blend's own tour settings apply where these are not given."
    ).add_argument
    add("--width", type=int, metavar="PX", help=f"panorama width (default {Quality.width})")
    add("--samples", type=int, metavar="N", help=f"Cycles samples (default {Quality.samples})")
    add("--light", choices=LIGHTS, help="when to add neutral light (default auto: if it is dark)")
    add("--again", action="store_const", const=True, help="also render finished panoramas")
    add("--contact-sheet", metavar="FILE", help="only a quick .png or .jpg of all opening views")
    add("--farm", metavar="FILE", help="do not render: write a .blend with one frame a camera")
    add = parser.add_argument_group("pictures made elsewhere").add_argument
    add(
        "--images",
        metavar="FOLDER",
        help="photographs or farm frames, named by route number or room",
    )
    add("--in-order", action="store_const", const=True, help="match by the order of their names")
    add("--keep-gps", action="store_const", const=True, help="publish their GPS positions too")
    clockwise = "clockwise from the top of the plan"
    add("--heading", type=float, metavar="DEG", help=f"where their centres face, {clockwise}")
    add(
        "--north", type=float, metavar="DEG", help=f"use their compass; north is so far {clockwise}"
    )
