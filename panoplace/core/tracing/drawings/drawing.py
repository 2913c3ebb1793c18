"""A 2D drawing of any format, as plain data: strokes, fills and texts with their styles."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, TypeVar

import numpy as np
import shapely

from ...arrays import owners
from ...geometry import linework as lw
from ...model import Bools, Floats, Ints
from ..names import pick, role_of

Box = tuple[float, float, float, float]  # left, bottom, right, top
Result = TypeVar("Result")
_REMEMBERED = 24  # results kept with a drawing, so that a correction repeats little work


class Style(NamedTuple):
    """How a line looks. Walls are chosen a whole style at a time."""

    pen: str  # a DXF layer or an SVG stroke; "" for a fill without an outline
    paint: str = ""  # the fill
    variant: str = ""  # what else tells lines of one pen apart
    contrast: float = 1.0  # with the paper, from 0 to 1
    weight: float = 0.0  # of the pen, in any unit that the drawing keeps to; 0 if unknown
    shade: float = 0.0  # the contrast of the fill alone
    dashed: bool = False
    overlay: bool = False  # see-through, or in a colour for guides
    role: str = ""  # what its layers' names say; filled in by the drawing

    @property
    def name(self) -> str:
        return " ".join(filter(None, (self.pen, self.paint, self.variant)))


@dataclass(frozen=True)
class Stroke:
    points: Floats  # (n, 2)
    layers: tuple[str, ...]  # innermost first
    style: Style
    width: float = 0.0
    z: float = 0.0
    hidden: bool = False  # used only when its layer is asked for
    fill: Any = None  # the painted or hatched area, on one of the strokes that bound it


class Text(NamedTuple):
    words: str
    place: Floats
    layers: tuple[str, ...]


@dataclass(frozen=True)
class Drawing:
    """In the file's units with y up, or after `in_metres` in metres."""

    strokes: Sequence[Stroke]
    texts: Sequence[Text] = ()
    unit: float = 1.0  # metres, as the file has it
    stated: str = ""  # where that comes from, as the start of a sentence
    has_unit: bool = True  # False where `unit` is only a custom of the format
    y_down: bool = False  # in the file
    name: str = ""  # of the file
    _memory: dict[Hashable, Any] = field(default_factory=dict, init=False, repr=False)

    def remembered(self, key: Hashable, work: Callable[[], Result]) -> Result:
        result = self._memory.pop(key) if key in self._memory else work()
        self._memory[key] = result
        if len(self._memory) > _REMEMBERED:
            del self._memory[next(iter(self._memory))]
        return result

    @cached_property
    def layer_names(self) -> list[str]:
        return sorted({name for stroke in self.strokes for name in stroke.layers})

    @cached_property
    def _styled(self) -> tuple[list[Style], Ints]:
        numbers: dict[tuple[Style, str], int] = {}
        found = []
        for stroke in self.strokes:
            role = (
                "hidden" if stroke.hidden else next(filter(None, map(role_of, stroke.layers)), "")
            )
            found.append(numbers.setdefault((stroke.style, role), len(numbers)))
        styles = [style._replace(role=role) for style, role in numbers]
        return styles, np.array(found, dtype=np.int64)

    @property
    def styles(self) -> list[Style]:
        return self._styled[0]

    @property
    def style_of(self) -> Ints:
        """For each stroke, an index into `styles`."""
        return self._styled[1]

    @cached_property
    def _segmented(self) -> tuple[Floats, Ints]:
        points = np.concatenate([np.empty((0, 2)), *(stroke.points for stroke in self.strokes)])
        stroke = owners(np.array([len(s.points) for s in self.strokes], dtype=np.int64))
        segments = np.stack([points[:-1], points[1:]], axis=1)
        real = (stroke[:-1] == stroke[1:]) & (points[:-1] != points[1:]).any(axis=1)
        return segments[real], stroke[:-1][real]

    @property
    def stroke_of(self) -> Ints:
        """For each of `segments()`, the index of its stroke."""
        return self._segmented[1]

    def segments(self, strokes: Bools | None = None) -> Floats:
        """The (n, 2, 2) straight pieces of all the strokes, or of those in a mask."""
        return (
            self._segmented[0] if strokes is None else self._segmented[0][strokes[self.stroke_of]]
        )

    def among(self, mask: Bools) -> list[Stroke]:
        return [self.strokes[index] for index in np.flatnonzero(mask).tolist()]

    def styled(self, test: Callable[[Style], object]) -> Bools:
        """A mask of the strokes whose style passes."""
        return np.array([bool(test(style)) for style in self.styles], dtype=bool)[self.style_of]

    def with_role(self, *roles: str) -> Bools:
        return self.styled(lambda style: style.role in roles)

    def layers_named(self, wanted: Sequence[str]) -> frozenset[str]:
        return frozenset(self.layer_names[i] for i in pick(wanted, self.layer_names, "layer"))

    def on_layers(self, names: frozenset[str]) -> Bools:
        return np.array([not names.isdisjoint(s.layers) for s in self.strokes], dtype=bool)

    def in_metres(self, unit: float, crop: Box | None = None) -> Drawing:
        """Scaled by `unit` metres a unit, and cut to a box in metres."""
        return self.remembered(("metres", unit, crop), lambda: self._in_metres(unit, crop))

    def _in_metres(self, unit: float, crop: Box | None) -> Drawing:
        if crop is None:
            strokes = [_scaled(stroke, unit) for stroke in self.strokes]
            texts = [text._replace(place=text.place * unit) for text in self.texts]
        else:
            whole, box = self.in_metres(unit), shapely.box(*crop)
            touched = np.zeros(len(whole.strokes), dtype=bool)
            touched[whole.stroke_of[shapely.intersects(box, lw.lines_of(whole.segments()))]] = True
            strokes = [part for stroke in whole.among(touched) for part in clipped(stroke, box)]
            texts = [text for text in whole.texts if shapely.intersects_xy(box, *text.place)]
        return replace(self, strokes=strokes, texts=texts, unit=1.0)


def _scaled(stroke: Stroke, unit: float) -> Stroke:
    fill = stroke.fill and shapely.transform(stroke.fill, lambda points: points * unit)
    sizes = stroke.width * unit, stroke.z * unit
    return Stroke(stroke.points * unit, stroke.layers, stroke.style, *sizes, stroke.hidden, fill)


def clipped(stroke: Stroke, area: Any) -> list[Stroke]:
    """The parts of a stroke within an area. With no area, all of it."""
    if area is None or not np.isfinite(stroke.points).all():
        return [stroke]
    shapely.prepare(area)
    if area.covers(line := shapely.LineString(stroke.points)):
        return [stroke]
    fill = stroke.fill and lw.merged(shapely.make_valid(stroke.fill).intersection(area))
    return strokes_along(line.intersection(area), replace(stroke, fill=fill))


def strokes_along(lines: Any, like: Stroke) -> list[Stroke]:
    """A stroke for each of the lines. The first takes the fill."""
    parts = list(map(shapely.get_coordinates, lw.simple_parts(lines)))
    parts = [points for points in parts if len(points) > 1]
    return [replace(like, points=p, fill=None if n else like.fill) for n, p in enumerate(parts)]
