"""Choosing which strokes of a drawing are its walls, a whole style at a time. Metres.

The main style is the one with the most enclosed area times wall weight (see `evidence`). Layers
named as walls, or styles that the user clicked, take its place unless they leave most of that
area open. Other styles join if they are thin, long and attached to the walls chosen so far.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from ...geometry import linework as lw
from ...geometry.graph import components
from ...model import Bools, Floats, Point
from ..enclosure import enclosed_area, encloses
from ..names import STRUCTURE
from ..sketch import near
from .drawing import Drawing, Style
from .evidence import DOUBLE, SINGLE, Evidence, evidence_for

MOST_STYLES = 40  # the longest are examined
LEAST_AREA = 2.0  # square metres that the main style encloses
OVERLAY = 0.15  # what a see-through or gaudy style counts for
INCOMPLETE = 0.6  # given walls that enclose less of what they could are not all the walls
STRAY_NAME = 0.2  # with less, the name is a coincidence
FRAMED = 0.1  # share of a sheet's border that a plan fills at least
PARTITION = 0.36  # the thickest inner wall that is taken without a name
WALL_RUN = 1.25  # a style of partitions has a longer piece; one of door leaves has none
MOSTLY = 0.6
ATTACHED = 0.06  # lines this near each other are joined
ROOMS_COVER = 0.5  # share of the enclosed area that room polygons must fill to stand for the floor


@dataclass(frozen=True)
class Choice:
    walls: Bools  # a mask of the strokes
    as_rooms: bool = False  # they are room polygons
    guessed: bool = False  # neither a name nor the user vouches for the main style
    passed_over: tuple[Point, ...] = ()  # on lines that may be walls too, but were not taken


def choose_walls(drawing: Drawing, named: Bools | None, clicks: Sequence[Point]) -> Choice:
    """`named` are the strokes of the layers that the user chose; those are taken as they are."""
    clicked = _clicked(drawing, clicks)
    if named is not None:
        given = named | clicked
        return Choice(given, as_rooms=bool(drawing.with_role("room")[given].all()))
    main = drawing.remembered("main style", lambda: _main_style(drawing))
    if clicks:
        return Choice(_completed(drawing, clicked, main))
    structure = drawing.with_role(*STRUCTURE)
    if has_names := drawing.with_role("wall").any() and not _is_stray(drawing, structure, main):
        walls = _completed(drawing, structure, main)
    elif _covers_the_plan(drawing, rooms := drawing.with_role("room"), main):
        return Choice(rooms, as_rooms=True)
    elif main is None:  # nothing encloses a room by itself, so try it all together
        plain = drawing.styled(lambda style: not style.role and not style.overlay)
        return Choice(structure | (plain if plain.any() else drawing.with_role("")), guessed=True)
    else:
        walls = drawing.with_role("column", "glass") | main.strokes
    walls, passed_over = _with_partitions(drawing, walls)
    return Choice(walls, guessed=not has_names, passed_over=passed_over)


def stroke_at(drawing: Drawing, point: Point) -> tuple[int, float]:
    """The stroke that a click means, and how far off it is. In a wall's fill that is the fill."""
    visible = ~drawing.with_role("hidden")
    spot = shapely.Point(point)
    distances = shapely.distance(lw.lines_of(drawing.segments(visible)), spot)
    strokes = drawing.stroke_of[visible[drawing.stroke_of]]
    # Of lines that lie on each other, the boldest is the one that shows.
    close = np.unique(strokes[distances <= distances.min() + 0.005]).tolist()
    for index in np.flatnonzero(visible)[::-1].tolist():
        fill = drawing.strokes[index].fill
        if fill and fill.area < fill.length * PARTITION and fill.intersects(spot):
            return index, 0.0
    return max(close, key=lambda i: _boldness(drawing.strokes[i].style)), float(distances.min())


def _boldness(style: Style) -> tuple[float, float]:
    return style.contrast * (not style.overlay), style.weight


def _clicked(drawing: Drawing, clicks: Sequence[Point]) -> Bools:
    styles = [drawing.style_of[stroke_at(drawing, click)[0]] for click in clicks]
    return np.isin(drawing.style_of, styles)


def _unnamed(drawing: Drawing) -> list[int]:
    """The unbroken styles whose layers' names say nothing, the longest first."""
    style_of = drawing.style_of[drawing.stroke_of]
    lengths = np.bincount(style_of, lw.lengths_of(drawing.segments()), len(drawing.styles))
    order = [index for index in np.argsort(-lengths, kind="stable").tolist() if lengths[index]]
    return [i for i in order if not (drawing.styles[i].role or drawing.styles[i].dashed)]


def _main_style(drawing: Drawing) -> Evidence | None:
    """Each style is tried alone, with all that share its pen, and with all that share its fill."""
    styles, unnamed = drawing.styles, _unnamed(drawing)
    families: dict[object, list[int]] = {}
    for index in unnamed:
        style = styles[index]
        for key in filter(None, (style.pen, style.paint, style)):
            families.setdefault((key, style.overlay), []).append(index)
    weights = [styles[index].weight for index in unnamed if styles[index].weight]
    usual = float(np.median(weights)) if weights else 1.0
    scored = []
    for family in list(dict.fromkeys(map(tuple, families.values())))[:MOST_STYLES]:
        strokes = np.isin(drawing.style_of, family)
        if enclosed_area(drawing.segments(strokes)) >= LEAST_AREA:
            found = evidence_for(drawing, strokes)
            score = found.enclosed * found.weight * _emphasis(styles[family[0]], usual)
            scored.append((score, found))
    ranked = [found for _, found in sorted(scored, key=lambda item: -item[0])]
    return next((found for found in ranked if not _is_border(found, ranked)), None)


def _emphasis(style: Style, usual_weight: float) -> float:
    """Draughtsmen draw walls darker and heavier than the rest."""
    heaviness = np.clip(style.weight / usual_weight, 0.25, 4) ** 0.25 if style.weight else 1.0
    return float(heaviness * (0.1 + style.contrast**0.5) * (OVERLAY if style.overlay else 1))


def _is_border(shell: Evidence, others: Sequence[Evidence]) -> bool:
    """A bare rectangle with walls inside that do not touch it."""
    box = shapely.box(*shell.segments.min(axis=(0, 1)), *shell.segments.max(axis=(0, 1)))
    inner = box.buffer(-0.03 * np.sqrt(box.area), join_style="mitre")
    if shapely.contains_xy(inner, *shell.places.T).mean() > 1 - MOSTLY:
        return False
    return any(
        other.enclosed > FRAMED * shell.enclosed
        and other.weight >= min(0.8 * shell.weight, 0.8 * DOUBLE)
        and shapely.contains_xy(inner, *other.places.T).all()
        and not _touches(other.segments, shell.segments)
        for other in others
    )


def _touches(segments: Floats, others: Floats) -> bool:
    tree = shapely.STRtree(lw.lines_of(others))
    return bool(tree.query(lw.lines_of(segments), "dwithin", distance=ATTACHED).size)


def _is_stray(drawing: Drawing, walls: Bools, main: Evidence | None) -> bool:
    """One shape called "wall clock" does not make a wall layer."""
    if main is None or main.weight < SINGLE:
        return False
    length = lw.lengths_of(drawing.segments(walls)).sum()
    return bool(length < STRAY_NAME * 4 * np.sqrt(main.enclosed))


def _completed(drawing: Drawing, walls: Bools, main: Evidence | None) -> Bools:
    """With the main style too, if it meets these walls and closes much that they leave open."""
    own = drawing.segments(walls)
    if main is None or not _touches(own, main.segments):
        return walls
    both = enclosed_area(np.concatenate([own, main.segments]))
    share = enclosed_area(own) / max(both, LEAST_AREA)
    is_needed = share < (INCOMPLETE if main.weight > 1.2 * SINGLE else STRAY_NAME)
    return walls | main.strokes if is_needed else walls


def _covers_the_plan(drawing: Drawing, rooms: Bools, main: Evidence | None) -> bool:
    """A room layer may hold a single room, or no more than the boxes round room numbers."""
    loops = [shapely.Polygon(s.points) for s in drawing.among(rooms) if len(s.points) > 3]
    if not loops:
        return False
    spread = lw.hull_of(drawing.segments(rooms).reshape(-1, 2)).area
    area = shapely.area(loops).sum()
    return bool(area > 0.3 * spread and (main is None or area > ROOMS_COVER * main.enclosed))


def _with_partitions(drawing: Drawing, walls: Bools) -> tuple[Bools, tuple[Point, ...]]:
    """The walls with the styles that carry them on, and a place on each style that is in doubt."""
    if not len(drawing.segments(walls)):
        return walls, ()
    main = evidence_for(drawing, walls)
    lead = drawing.strokes[int(np.bincount(drawing.stroke_of[walls[drawing.stroke_of]]).argmax())]
    is_single = main.is_double.mean() < 0.5 and lead.style.pen
    passed_over = []
    for index in _unnamed(drawing)[:MOST_STYLES]:
        style, strokes = drawing.styles[index], drawing.style_of == index
        if style.overlay or walls[strokes].all():
            continue
        found = evidence_for(drawing, strokes)
        is_long = found.is_line & (found.lengths.max() > WALL_RUN)
        is_body = is_long & ~found.is_area_edge & (found.thickness > 0)
        is_body &= (found.thickness < PARTITION) & ~found.is_small_loop
        is_along = near(found.places, main.segments, PARTITION)
        is_divider = is_long & ~found.is_small_loop
        is_divider &= is_along | encloses(main.segments, found.places)
        if max(is_body.mean(), is_divider.mean()) < MOSTLY:
            continue
        if _attached_share(found.segments, drawing.segments(walls)) < MOSTLY:
            continue
        is_as_bold = style.weight >= lead.style.weight / 3.1
        is_as_bold &= style.contrast >= MOSTLY * lead.style.contrast
        if is_body.mean() >= MOSTLY or (is_single and is_as_bold):
            walls = walls | strokes  # also what stands apart, which may be pillars
        elif (apart := is_divider & ~is_along).mean() > 0.3:
            x, y = found.places[np.argmax(found.lengths * apart)].tolist()
            passed_over.append((x, y))
    return walls, tuple(passed_over)


def _attached_share(segments: Floats, walls: Floats) -> float:
    """How much of the segments hangs together with the walls."""
    lines = lw.lines_of(segments)
    tree = shapely.STRtree(lines)
    piece = components(len(lines), tree.query(lines, "dwithin", distance=ATTACHED).T)
    touching = tree.query(lw.lines_of(walls), "dwithin", distance=ATTACHED)[1]
    lengths = lw.lengths_of(segments)
    return float(lengths[np.isin(piece, piece[touching])].sum() / lengths.sum())
