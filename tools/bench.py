"""Benchmark PanoPlace on a folder of GeoJSON plans, beside the paper's method and pyvispoly.

Everything runs one process at a time, so that each ratio comes from one run on one machine.
"""

from __future__ import annotations

import argparse
import io
import itertools
import json
import os
import statistics
import subprocess
import sys
import tempfile
import zipfile
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import Any

Figures = dict[str, Any]
Table = Iterator[list[Any]]

CASES = Path(__file__).with_name("bench_cases.py")
RELEASE_CASE = Path(__file__).with_name("bench_release_case.py")
ROOT = Path(__file__).resolve().parents[1]
RELEASE = "e924564"  # the commit of 1.0.0
HALLS = ((30, 20), (60, 40))  # metres
TURNS = (0, 17, 45, 71)  # degrees
INTERIOR = Path(__file__).with_name("bench_interior.py")
INTERIOR_TRIANGLES = (502_000, 5_020_000)  # a little over, since grids of quads round down
SMALL, MEDIUM = 500, 1500  # metres of wall: planned for 30 s, for 60 s, and beyond that for 120 s
PAPER_LIMITS = {"none": (None, None), "range": (5.04, None), "range and angle": (5.04, 45)}
OVERLAY_MODES = {"STATE": "by coverage", "CAMERA": "by camera", "SHARPNESS": "by sharpness"}
PAPER_SIZE = {"spacing": 0.106, "wall_step": 0.23}


def measured(*command: Any, tree: Path = ROOT) -> tuple[str, int]:
    """A command's output and its peak memory in MB, with the package from this tree."""
    search_path = filter(None, [str(tree), os.environ.get("PYTHONPATH")])
    child = subprocess.Popen(
        [sys.executable, *map(str, command)],
        stdout=subprocess.PIPE,
        text=True,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(search_path)},
    )
    assert child.stdout is not None
    output = child.stdout.read()
    _, status, usage = os.wait4(child.pid, 0)
    if status:
        raise SystemExit(f"This failed: {' '.join(map(str, command))}")
    return output, usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)


def case(name: str, path: Path, **arguments: Any) -> Figures:
    output, memory = measured(CASES, name, json.dumps({"path": str(path), **arguments}))
    return {**json.loads(output.splitlines()[-1]), "MB": memory}


def planned_by(tree: Path, path: Path, **arguments: Any) -> Figures:
    """Plan through the public API of this tree: `ROOT`, or a release."""
    output, memory = measured(RELEASE_CASE, json.dumps({"path": str(path), **arguments}), tree=tree)
    figures = json.loads(output.splitlines()[-1])
    if Path(figures["package"]).resolve() != (tree / "panoplace").resolve():
        raise SystemExit(f"Python took {figures['package']} in place of the package in {tree}.")
    return {**figures, "MB": memory}


def unpacked_release(commit: str, folder: Path) -> Path:
    """The package and its samples as a commit of this repository holds them."""
    command = ["git", "archive", "--format=zip", commit, "panoplace", "sample_scenes"]
    archive = subprocess.run(command, cwd=ROOT, capture_output=True)
    if archive.returncode:
        raise SystemExit(f"Git has no commit {commit} here. Use a full clone, or give --release.")
    zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(folder)
    return folder


def gap(ours: Figures) -> str:
    return f"{ours['cameras'] / ours['bound'] - 1:.1%}"


class Bench:
    def __init__(self, options: argparse.Namespace, output: Path, scratch: Path) -> None:
        self.options, self.output = options, output
        paths = [
            p
            for p in sorted(options.plans.glob("*.geojson"))
            if p.stem in (options.only or [p.stem])
        ]
        if not paths:
            raise SystemExit(f"There are no such GeoJSON plans in {options.plans}.")
        self.walls = {path: case("size", path)["wall"] for path in paths}
        self.baseline = cache(self._baseline)
        self.release = cache(lambda: unpacked_release(options.release, scratch / "release"))

    def between(self, least: float, most: float) -> list[Path]:
        return sorted(
            (p for p, wall in self.walls.items() if least < wall <= most),
            key=lambda p: self.walls[p],
        )

    def named(self, *names: str) -> list[Path]:
        return [path for name in names for path in self.walls if path.stem == name]

    def ours(self, path: Path, label: str, **settings: Any) -> Figures:
        return case(
            "planned", path, output=str(self.output / f"{path.stem}-{label}.json"), **settings
        )

    def _baseline(self, path: Path, label: str, **limits: float | None) -> Figures:
        output = self.output / f"{path.stem}-baseline-{label}.json"
        flags = [f"--{name.replace('_', '-')}={value}" for name, value in limits.items() if value]
        _, memory = measured(self.options.baseline, path, "-o", output, *flags)
        seconds = sum(json.loads(output.read_text())["timings"].values())
        return {**case("checked", path, cameras=str(output)), "total": seconds, "MB": memory}

    def sweep(self) -> Table:
        """The sweep against pyvispoly, unlimited range, one thread"""
        yield ["plan", "walls", "µs a viewpoint", "pyvispoly µs", "ratio"]
        for path in self.named(self.options.paper, self.options.large):
            got = case("sweep", path)
            yield [path.stem, got["walls"], got["ours"], got["theirs"], got["theirs"] / got["ours"]]

    def exact(self) -> Table:
        """The documentation preset against the baseline"""
        theirs_named = [f"baseline {name}" for name in ("cameras", "unseen m", "s", "MB")]
        yield ["plan", "cameras", "bound", "unseen m", "s", "MB", *theirs_named, "ratio"]
        ratios = []
        for path in self.between(0, SMALL):
            ours = self.ours(path, "documentation", preset="documentation")
            row = [path.stem, *(ours[key] for key in ("cameras", "bound", "missed", "total", "MB"))]
            if self.options.baseline:
                theirs = self.baseline(path, "documentation", max_range=5.04, max_angle=45)
                ratios.append(theirs["total"] / ours["total"])
                row += [*(theirs[key] for key in ("cameras", "missed", "total", "MB")), ratios[-1]]
            yield row
        if ratios:
            yield ["geometric mean", *[""] * 9, statistics.geometric_mean(ratios)]

    def sampled(self) -> Table:
        """The sampled method at the paper's size"""
        yield ["limits", "cameras", "bound", "s", "baseline cameras", "baseline s", "ratio"]
        for path in self.named(self.options.paper) if self.options.baseline else []:
            for label, (reach, angle) in PAPER_LIMITS.items():
                limits = {"max_range": reach, "max_angle": angle, **PAPER_SIZE}
                ours = self.ours(
                    path, f"sampled-{label}", preset="unconstrained", method="sampled", **limits
                )
                theirs = self.baseline(path, label, **limits)
                row = [label, ours["cameras"], ours["bound"], ours["total"], theirs["cameras"]]
                yield [*row, theirs["total"], theirs["total"] / ours["total"]]

    def prove(self) -> Table:
        """The bound for every position, unlinked"""
        yield ["plan", "preset", "turned °", "cameras", "bound anywhere", "gap", "proof s", "s"]
        for path in self.between(0, SMALL):
            for preset, turn in itertools.product(("tour", "documentation"), (0, 45)):
                got = case("proved", path, turn=turn, preset=preset)
                counts = [got["cameras"], got["anywhere"], got["cameras"] - (got["anywhere"] or 0)]
                yield [path.stem, preset, turn, *counts, got.get("prove", ""), got["total"]]

    def budget(self) -> Table:
        """The baseline's camera count as our budget"""
        yield ["plan", "budget", "cameras", "seen m", "baseline seen m", "s"]
        for path in self.between(0, SMALL) if self.options.baseline else []:
            theirs = self.baseline(path, "documentation", max_range=5.04, max_angle=45)
            ours = self.ours(path, "budget", preset="documentation", budget=theirs["cameras"])
            yield [
                path.stem,
                theirs["cameras"],
                ours["cameras"],
                ours["seen"],
                theirs["seen"],
                ours["total"],
            ]

    def large(self) -> Table:
        """Large buildings, unlinked"""
        yield [
            "plan",
            "preset",
            "limit s",
            "cameras",
            "bound",
            "gap",
            "unseen m",
            "first plan s",
            "s",
            "MB",
        ]
        for path in self.between(SMALL, float("inf")):
            limit = 60 if self.walls[path] <= MEDIUM else 120
            for preset in ("documentation", "tour"):
                ours = self.ours(
                    path, f"{preset}-unlinked", preset=preset, linked=False, time_limit=limit
                )
                row = [path.stem, preset, limit, ours["cameras"], ours["bound"], gap(ours)]
                yield [*row, *(ours[key] for key in ("missed", "first_plan", "total", "MB"))]

    def scaling(self) -> Table:
        """Ten copies joined by a corridor, up to the first plan"""
        yield ["plan", "one s", "ten s", "ratio", "one MB", "ten MB", "ratio"]
        for path in self.named(self.options.copied):
            one, ten = (case("copies", path, count=count) for count in (1, 10))
            pairs = [(one[key], ten[key], ten[key] / one[key]) for key in ("first_plan", "MB")]
            yield [path.stem, *pairs[0], *pairs[1]]

    def linked(self) -> Table:
        """Linked tours in the default time"""
        yield ["plan", "unlinked", "linked", "added", "bound", "gap", "cover then connect", "s"]
        for path in self.between(0, MEDIUM):
            ours, plain = self.ours(path, "tour", preset="tour"), case("connected", path)
            row = [
                path.stem,
                plain["unlinked"],
                ours["cameras"],
                ours["cameras"] - plain["unlinked"],
            ]
            yield [*row, ours["bound"], gap(ours), plain["connected"], ours["total"]]

    def released(self) -> Table:
        """Linked tours against the release, in the default time"""
        keys = ("cameras", "bound", "total")
        yield ["plan", "cameras", "bound", "s", "release cameras", "bound", "s", "ratio"]
        small, ratios = self.between(0, SMALL), []
        samples = (
            sorted((ROOT / "sample_scenes").glob("*.geojson")) if not self.options.only else []
        )
        for path in [*small, *samples, *self.between(SMALL, MEDIUM)]:
            ours, theirs = (planned_by(t, path, preset="tour") for t in (ROOT, self.release()))
            ratio = theirs["total"] / ours["total"]
            name = f"sample {path.stem}" if path in samples else path.stem
            yield [name, *(got[key] for got in (ours, theirs) for key in keys), ratio]
            if path in small:
                ratios.append(ratio)
                if len(ratios) == len(small):
                    yield ["geometric mean", *[""] * 6, statistics.geometric_mean(ratios)]

    def walkthrough(self) -> Table:
        """The walkthrough preset against the release's tour, in the default time"""
        keys = ("cameras", "bound", "cramped", "rooms", "unvisited", "seen %", "total")
        yield ["plan", *keys[:-1], "s", "release tour cameras", "s", "ratio"]
        names = ("flat.geojson", "office.geojson", "gallery.geojson", "house.blend")
        samples = [Path("sample_scenes", name) for name in names if not self.options.only]
        for path in [*self.between(0, SMALL), *samples, *self.between(SMALL, MEDIUM)]:
            name = f"sample {path.stem}" if path in samples else path.stem
            # Each plans its own sample, since a release cannot open a later one's scene.
            trees = (ROOT, self.release()) if path in samples else (Path(), Path())
            output = self.output / f"{name.replace(' ', '-')}-walkthrough.json"
            ours = case("walked", trees[0] / path, output=str(output))
            theirs = planned_by(self.release(), trees[1] / path, preset="tour")
            row = [name, *(ours[key] for key in keys), theirs["cameras"], theirs["total"]]
            yield [*row, theirs["total"] / ours["total"]]

    def turned(self) -> Table:
        """Cameras of a linked tour when the plan is turned"""
        yield ["plan", *(f"{who}{turn}°" for who in ("", "release ") for turn in TURNS)]
        for path in self.between(0, SMALL):
            runs = itertools.product((ROOT, self.release()), TURNS)
            plans = (planned_by(tree, path, turn=turn, preset="tour") for tree, turn in runs)
            yield [path.stem, *(plan["cameras"] for plan in plans)]

    def floor(self) -> Table:
        """Walls and floor of open halls, unlinked, against the release"""
        yield ["hall m", "cameras", "bound", "gap", "s", "release cameras", "bound", "gap", "s"]
        for width, depth in HALLS:
            path = self.output / f"hall-{width}x{depth}.geojson"
            ring = [[0, 0], [width, 0], [width, depth], [0, depth], [0, 0]]
            outline = {"type": "Polygon", "coordinates": [ring]}
            feature = {"type": "Feature", "properties": {"units": "m"}, "geometry": outline}
            path.write_text(json.dumps(feature))
            row: list[Any] = [f"{width} × {depth}"]
            for tree in (ROOT, self.release()):
                got = planned_by(tree, path, preset="tour", linked=False, target="walls+floor")
                row += [got["cameras"], got["bound"], gap(got), got["total"]]
            yield row

    def drag(self) -> Table:
        """One step of dragging a camera, up to the overlay's arrays"""
        yield ["plan", "cameras", "colours", "median ms", "99th percentile ms"]
        for path in self.named(self.options.large):
            for mode, name in OVERLAY_MODES.items():
                got = case("drag", path, cameras=200, mode=mode)
                yield [path.stem, got["cameras"], name, got["median"], got["worst"]]

    def furniture(self) -> Table:
        """A furnished flat, default settings"""
        keys = ("triangles", "cameras", "added", "bound", "total", "MB")
        yield ["plan", "triangles", "cameras", "added in 3D", "bound", "s", "MB"]
        for path in self.named(self.options.furnished):
            got = case("furnished", path, triangles=1_000_000)
            yield [path.stem, *(got[key] for key in keys)]

    def interior(self) -> Table:
        """A furnished two-storey house, from the open scene to a walkthrough"""
        keys = ("levels", "stairs", "cameras", "read", "total")
        yield ["triangles", "instanced", *keys[:3], "floor s", "s", "MB", "time over the first"]
        first = 0.0
        for triangles in INTERIOR_TRIANGLES:
            with tempfile.TemporaryDirectory() as folder:
                path = Path(folder, "house.blend")
                made, _ = measured(INTERIOR, "make", path, triangles)
                planned, memory = measured(INTERIOR, "plan", path)
            size, got = (json.loads(output.splitlines()[-1]) for output in (made, planned))
            first = first or got["total"]
            yield [*size.values(), *(got[key] for key in keys), memory, got["total"] / first]


SUITES = (
    "sweep",
    "exact",
    "sampled",
    "prove",
    "budget",
    "large",
    "scaling",
    "linked",
    "released",
    "walkthrough",
    "turned",
    "floor",
    "drag",
    "furniture",
    "interior",
)


def show(title: str, table: Table) -> None:
    print(f"\n{title}\n")
    for number, row in enumerate(table):
        cells = (f"{cell:.2f}" if isinstance(cell, float) else str(cell) for cell in row)
        print(f"| {' | '.join(cells)} |", flush=True)
        if number == 0:
            print("|---" * len(row) + "|")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plans", type=Path, help="a folder of GeoJSON footprints in metres")
    parser.add_argument("--baseline", type=Path, help="the script of the paper's method")
    parser.add_argument("--suite", action="append", choices=SUITES, help="default: all")
    parser.add_argument("--only", action="append", metavar="NAME", help="default: every plan")
    parser.add_argument("--release", default=RELEASE, metavar="COMMIT", help="default: 1.0.0")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="leave the plan files here")
    parser.add_argument("--paper", default="paper_scale", help="the plan of the paper's size")
    parser.add_argument("--large", default="clinic", help="the plan to sweep and drag on")
    parser.add_argument("--copied", default="hotel", help="the plan to copy ten times")
    parser.add_argument("--furnished", default="flat", help="the plan to furnish")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        output = options.keep or Path(scratch)
        output.mkdir(parents=True, exist_ok=True)
        bench = Bench(options, output, Path(scratch))
        for suite in (getattr(bench, name) for name in options.suite or SUITES):
            show(suite.__doc__, suite())


if __name__ == "__main__":
    main()
