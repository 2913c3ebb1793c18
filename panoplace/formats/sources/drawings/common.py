"""What DXF and SVG share once they are read: size, walls, corrections, levels, doubts."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

import numpy as np
import shapely
from shapely import MultiPolygon

from ....core.errors import InputError, within_memory
from ....core.geometry import linework as lw
from ....core.model import Bools, Floats, Point, Remark
from ....core.tracing.drawings.doubts import doubts_about, guessed_size
from ....core.tracing.drawings.drawing import Box, Drawing
from ....core.tracing.drawings.picture import Attempt, FileFrame, TracePicture, refused, traced
from ....core.tracing.drawings.sketching import areas_within, sketch_of
from ....core.tracing.drawings.wall_choice import Choice, choose_walls, stroke_at
from ....core.tracing.enclosure import encloses
from ....core.tracing.imported import Imported, Layer
from ....core.tracing.names import STRUCTURE, role_of
from ....core.tracing.sizes import check_plan_size
from ....core.tracing.sketch import ON_LINE, Sketch, level_name, near, no_segments
from ....core.tracing.trace import check_count, trace
from ..boundary import closing_of
from ..import_options import ImportOptions
from .overlay import write_overlay

LEVELS_APART = 1.9  # metres between the heights of two plans
VIEWABLE = 20.0  # metres across, for a drawing whose size is refused
CLICK_REACH = 0.5  # metres from a click to the line that it means
ON_AREA = 0.05  # and to the area


def trace_drawing(drawing: Drawing, options: ImportOptions, overlay: Path | None) -> Imported:
    attempt = retrace(drawing, options)
    if overlay is not None:
        write_overlay(overlay, attempt, options, drawing.name)
    if attempt.imported is None:
        raise attempt.error or AssertionError
    return attempt.imported


def retrace(drawing: Drawing, options: ImportOptions) -> Attempt:
    """The trace or its refusal. The drawing keeps what a further correction need not repeat."""
    tracing = _Tracing(drawing, options)
    try:
        with within_memory():
            imported = tracing.imported()
    except InputError as error:
        return refused(tracing.source(), error)
    return traced(tracing.source(), imported)


def layers_of(drawing: Drawing, options: ImportOptions) -> list[Layer]:
    """A layer is suggested if all of it is among the walls that no layer or click would give."""
    tracing = _Tracing(drawing, replace(options, layers=(), wall_like=()))
    try:
        tracing.choose()
        used = Counter(name for s in tracing.part.among(tracing.choice.walls) for name in s.layers)
    except InputError:
        used = Counter(name for s in drawing.among(_likely_walls(drawing)) for name in s.layers)
        tracing.part = drawing
    shown = Counter(name for stroke in tracing.part.strokes for name in stroke.layers)
    counts = Counter(name for stroke in drawing.strokes for name in stroke.layers)
    return [
        Layer(name, count, role_of(name), 0 < used[name] == shown[name])
        for name, count in sorted(counts.items())
    ]


def _likely_walls(drawing: Drawing) -> Bools:
    """By names alone, which is all that can be said before the size is known."""
    if drawing.with_role("wall").any():
        return drawing.with_role(*STRUCTURE)
    return drawing.with_role(*STRUCTURE, "room", "")


class _Tracing:
    """One attempt. It keeps how far it got, so that a refusal can be drawn too."""

    def __init__(self, drawing: Drawing, options: ImportOptions) -> None:
        self.drawing, self.options = drawing, options
        # With no printed size, a scale under 1 can only mean metres a unit.
        is_factor = drawing.y_down and not drawing.has_unit and (options.scale or 2) <= 1
        unit = options.metres_per_unit(1.0 if is_factor else drawing.unit)
        self.frame = FileFrame(unit, drawing.y_down)
        self.crop: Box | None = None
        if options.crop is not None:
            corners = self.frame.to_metres(np.reshape(options.crop, (2, 2)))
            (left, bottom), (right, top) = np.sort(corners, axis=0).tolist()
            self.crop = left, bottom, right, top
        self.part = drawing.in_metres(unit, self.crop)
        self.choice = Choice(np.zeros(len(self.part.strokes), dtype=bool))
        self.sized = True

    def points(self, given: tuple[tuple[float, ...], ...]) -> tuple[Point, ...]:
        metres = self.frame.to_metres(np.reshape([point[:2] for point in given], (-1, 2)))
        return tuple((x, y) for x, y in metres.tolist())

    def strokes(self, given: tuple[tuple[float, ...], ...]) -> Floats:
        return self.frame.to_metres(np.reshape(given, (-1, 2, 2)))

    def choose(self) -> None:
        part, options = self.part, self.options
        if not len(part.segments(~part.with_role("hidden"))) and not (
            options.layers and part.strokes
        ):
            where = " in the crop, which is in the file's units" if self.crop else ""
            raise InputError(f"No visible line lies{where or ' in it'}. See --overlay and --list.")
        layers = self.drawing.layers_named(options.layers)
        named = part.on_layers(layers) if layers else None
        likely = _likely_walls(part) if named is None else named
        try:
            self._check_size(likely)
        except InputError:  # the names may cover only a few partitions
            if named is not None or not self._fits(likely | part.with_role("")):
                raise
        clicks = self.points(options.wall_like)
        self.key = layers, clicks
        self.choice = part.remembered(self.key, lambda: choose_walls(part, named, clicks))
        if not self.sized:
            self._check_size(self.choice.walls)

    def _check_size(self, strokes: Bools) -> None:
        self.sized = False
        if len(lines := self.part.segments(strokes)):
            stated = self.options.stated(self.drawing.stated)
            check_plan_size(lines, self.frame.unit, stated, self.options.sets_size)
        self.sized = True

    def _fits(self, strokes: Bools) -> bool:
        try:
            check_plan_size(
                self.part.segments(strokes), self.frame.unit, "", self.options.sets_size
            )
        except InputError:
            return False
        return True

    def imported(self) -> Imported:
        self.choose()
        part, options = self.part, self.options
        walls = part.segments(self.choice.walls)
        if not len(walls):
            raise InputError(
                "Nothing in it looks like walls. Point at one with --wall-like, or choose layers "
                "with --layer; --list shows them."
            )
        check_count(len(walls))
        closing = closing_of(options, self._drawn_area)
        imported = None
        z = np.array([stroke.z for stroke in part.strokes])
        if len(heights := _heights(z[self.choice.walls])) > 1:
            sketches = [
                replace(self._sketch(height, z, closing.gap), name=level_name(n), elevation=height)
                for n, height in enumerate(heights)
            ]
            with suppress(InputError):
                imported = trace(sketches, closing)
        # Lines at stray heights are common, so heights are levels only if each is a whole plan.
        if imported is None or len(imported.levels) < len(heights):
            imported = trace([self._sketch(None, z, closing.gap)], closing)
        sheet = part.segments(~part.with_role("hidden") | self.choice.walls)
        remarks = [*self._notes(), *imported.remarks, *self._misses(imported)]
        remarks += doubts_about(imported, self.choice, walls, sheet, self.frame)
        if not self.drawing.has_unit and not options.sets_size:
            remarks.append(guessed_size(imported, self.drawing.stated))
        return replace(imported, remarks=tuple(remarks))

    def _sketch(self, height: float | None, z: Floats, gap: float) -> Sketch:
        """Of the strokes at one height, or of all, with the user's corrections."""
        shown = np.ones(len(z), dtype=bool)
        if height is not None:
            shown = (z - height > -0.01) & (z - height <= LEVELS_APART)
        sketch = self.part.remembered(
            (self.key, height, gap), lambda: sketch_of(self.part, self.choice, shown, gap)
        )
        return replace(
            sketch,
            closers=np.concatenate([sketch.closers, self._cut_edges()]),
            inside=self.points(self.options.inside),
            outside=self.points(self.options.outside),
            added_walls=self.strokes(self.options.walls),
            added_doors=self.strokes(self.options.doors),
            on_sheet=True,
        )

    def _cut_edges(self) -> Floats:
        """The stretches of the crop's outline that run through the building."""
        if self.crop is None:
            return no_segments()
        box, whole = shapely.box(*self.crop), self.drawing.in_metres(self.frame.unit)
        outline = lw.segments_of(box)
        ends = self.part.segments(self.choice.walls).reshape(-1, 2)
        ends = ends[near(ends, outline)]
        if len(ends) < 2:
            return no_segments()
        stops = np.unique([0, *shapely.line_locate_point(box.exterior, lw.points_of(ends))])
        stops = np.unique([*stops, *np.cumsum(lw.lengths_of(outline))])
        points = shapely.get_coordinates(shapely.line_interpolate_point(box.exterior, stops))
        edges = np.stack([points[:-1], points[1:]], axis=1)
        walls = whole.segments(self._in_whole(whole))
        return edges[encloses(walls, edges.mean(axis=1)) & (lw.lengths_of(edges) > ON_LINE)]

    def _in_whole(self, whole: Drawing) -> Bools:
        """The strokes of the uncropped drawing that are like the chosen ones."""
        kinds = {(s.style, s.layers) for s in self.part.among(self.choice.walls)}
        return np.array([(s.style, s.layers) in kinds for s in whole.strokes], dtype=bool)

    def _drawn_area(self, name: str) -> MultiPolygon:
        whole = self.drawing.in_metres(self.frame.unit)
        area = lw.merged(areas_within(whole.segments(whole.on_layers(whole.layers_named([name])))))
        if area.is_empty:
            raise InputError(f"The layer {name!r} encloses no area. Draw a closed line on it.")
        return area

    def _notes(self) -> Iterator[Remark]:
        if not self.options.layers:
            names = list(dict.fromkeys(s.layers[-1] for s in self.part.among(self.choice.walls)))
            more = f" and {len(names) - 6} more" if len(names) > 6 else ""
            what = "rooms" if self.choice.as_rooms else "walls"
            yield Remark(f"Took as {what}: {', '.join(names[:6])}{more}.")

    def _misses(self, imported: Imported) -> Iterator[Remark]:
        """Corrections that had no effect."""
        floor = lw.merged([level.footprint for level in imported.levels])
        left_out = lw.merged([area.shape for area in imported.areas if area.kind != "wall"])

        def miss(flag: str, point: Point, why: str) -> Remark:
            return Remark(f"{flag} {self.frame.spelt(point)} {why}.", 0, point, warning=True)

        for point in self.points(self.options.wall_like):
            if stroke_at(self.part, point)[1] > CLICK_REACH:
                yield miss("--wall-like", point, "is far from any line")
        for point in self.points(self.options.inside):
            if not shapely.dwithin([floor, left_out], shapely.Point(point), ON_AREA).any():
                yield miss("--inside", point, "lies in no enclosed area. Close one with --wall")
        for point in self.points(self.options.outside):
            if not left_out.dwithin(shapely.Point(point), ON_AREA):
                yield miss("--outside", point, "lies on no floor")

    def source(self) -> TracePicture:
        """The picture before anything is traced."""
        frame, whole = self.frame, self.drawing.in_metres(self.frame.unit)
        is_wall = self.choice.walls if self.crop is None else self._in_whole(whole)
        shown = ~whole.with_role("hidden") | is_wall
        lines, is_wall = whole.segments(shown), is_wall[whole.stroke_of[shown[whole.stroke_of]]]
        if self.crop is not None:
            is_wall = is_wall & shapely.intersects(shapely.box(*self.crop), lw.lines_of(lines))
        if not self.sized and len(lines):
            factor = VIEWABLE / np.ptp(lines.reshape(-1, 2), axis=0).max()
            frame, lines = replace(frame, unit=float(frame.unit * factor)), lines * factor
        return TracePicture(frame, lines, is_wall, self.sized)


def _heights(z: Floats) -> list[float]:
    heights = np.unique(z.round(3))
    return list(heights[np.diff(heights, prepend=-np.inf) > LEVELS_APART].tolist())
