"""Which wall any camera can see, and why the rest is out of reach.

Sight is mutual: the spots that see a wall point are its own visibility polygon, cut to the rules
and to the legal floor. Wall that the first candidates miss is probed that way, and gets a candidate
wherever that region is not empty. Applying the rules one by one names the first that empties it.

Invariant: wall counts as reachable only when a swept candidate sees it.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ..arrays import best_of_each
from ..errors import InputError, at
from ..geometry import intervals
from ..model import REASONS, Bools, Floats, Ints
from ..tolerances import NOISE, SLIVER, TICK
from .candidates import plain_grid, pushed_clear, rich_candidates, spacing_of
from .polygons import Areas, sectors, visibility_polygons
from .site import Site
from .spans import Spans

_PROBE_STEP = 0.5  # metres between probes on unreached wall
_PROBE_ROUNDS = 24
_MOST_PROBES = 4000  # a round


@dataclass(frozen=True)
class Candidates:
    """Positions in site coordinates, and what each one sees."""

    points: Floats  # (n, 2)
    spans: Spans

    def __len__(self) -> int:
        return len(self.points)

    def take(self, index: Ints) -> Candidates:
        return Candidates(self.points[index], self.spans.take(index))

    def __add__(self, other: Candidates) -> Candidates:
        return Candidates(
            np.concatenate([self.points, other.points]), Spans.chain([self.spans, other.spans])
        )

    @staticmethod
    def at(site: Site, points: Floats) -> Candidates:
        return Candidates(points, site.spans(points))


def find_candidates(site: Site) -> Candidates:
    """The first candidates, swept."""
    spacing = spacing_of(site)
    if site.settings.method == "sampled":
        return Candidates.at(site, plain_grid(site, spacing))
    found = Candidates.at(site, rich_candidates(site, spacing))
    unreached = intervals.subtract(site.wanted, found.spans.seen())
    return found + _probed(site, unreached)


def no_spot(site: Site) -> InputError:
    """The error for a site without candidates."""
    if not site.legal.is_empty:
        return InputError("No grid point is a legal camera position. Lower the grid spacing.")
    if not site.free.buffer(-site.clearance).is_empty:
        return InputError(
            "The zones leave no spot for a camera. Shrink the keep-out zones or widen the "
            "place where cameras may stand."
        )
    widest = shapely.maximum_inscribed_circle(site.floor if site.free.is_empty else site.free)
    _, place = site.place(np.array(widest.coords[0]))
    things = "walls" if site.obstacles.is_empty else "walls and furniture"
    room = 0 if site.free.is_empty else widest.length
    return InputError(
        f"No spot is {site.settings.clearance:g} m clear of the {things}; the roomiest, at "
        f"{at(place)}, has {room:.2f} m. Lower the clearance or check the units.",
        place,
    )


def nothing_to_see(why: list[str]) -> InputError:
    """The error for a site whose candidates see none of the wanted wall."""
    if not why:
        return InputError("No wall sample is in view. Lower the wall step.")
    commonest = max(sorted(set(why)), key=why.count)
    return InputError(
        f"No camera can see any wall: {REASONS[commonest]}. Loosen that setting or check the units."
    )


def reasons(site: Site, pieces: Ints) -> list[str]:
    """For each unreachable piece of one wall, the first rule that leaves no spot for its middle."""
    settings = site.settings
    eyes, normals = _just_before(site, intervals.middles(pieces))
    views = visibility_polygons(site.occluders, eyes)
    far = settings.max_range or site.floor.length
    reason = np.full(len(pieces), "between", dtype=object)
    hidden = shapely.intersects_xy(site.screens, *eyes.T)
    reason[hidden] = "furniture"
    open_ = np.flatnonzero(~hidden)

    def blame(name: str, region: BaseGeometry, cone: tuple[float, float, float] | None) -> Ints:
        """Give the reason to pieces that no spot of a region sees; return those still open."""
        areas = views[open_]
        if cone is not None:
            areas = shapely.intersection(areas, sectors(eyes[open_], normals[open_], *cone))
        left = _meets(region, areas)
        reason[open_[~left]] = name
        return open_[left]

    if not site.obstacles.is_empty:
        open_ = blame("furniture", site.free.buffer(-site.clearance), None)
    if site.zone is not None:
        open_ = blame("clearance", site.free.buffer(-site.clearance), None)
    open_ = blame("clearance" if site.zone is None else "zone", site.legal, None)
    if settings.max_range is not None:
        open_ = blame("max_range", site.legal, (90, 0, far))
    if settings.min_range:
        open_ = blame("min_range", site.legal, (90, settings.min_range, far))
    if settings.max_angle is not None:
        blame("max_angle", site.legal, (settings.max_angle, settings.min_range, far))
    return reason.tolist()


def _probed(site: Site, unreached: Ints) -> Candidates:
    """Look back from wall that no candidate sees, and add a spot where a legal one is in view."""
    found = Candidates.at(site, np.empty((0, 2)))
    # With room for a tripod, slivers go on without end along the edge of what can be reached.
    shortest = SLIVER / TICK if site.settings.clearance else 1
    hopeless = intervals.NOTHING
    for _ in range(_PROBE_ROUNDS):
        pieces = site.walls.split(intervals.subtract(unreached, hopeless))
        pieces = pieces[pieces[:, 1] - pieces[:, 0] >= shortest]
        pieces = intervals.cut(
            pieces, max(_PROBE_STEP / TICK, intervals.size(pieces) / _MOST_PROBES)
        )
        if not len(pieces):
            break
        # The middle, and just inside each end, where the reach of the candidates gives out.
        inset = np.minimum(int(shortest / 2), (pieces[:, 1] - pieces[:, 0]) // 2)
        probes = [intervals.middles(pieces), pieces[:, 0] + inset, pieces[:, 1] - 1 - inset]
        probe, points = points_in(site, spots_seeing(site, np.concatenate(probes)))
        piece = probe % len(pieces)
        tried = Candidates.at(site, points)
        gain = tried.spans.gain(unreached)
        best = best_of_each(piece, gain)
        best = best[gain[best] >= shortest / 2]
        hopeless = intervals.join(hopeless, np.delete(pieces, piece[best], axis=0))
        found += tried.take(best)
        unreached = intervals.subtract(unreached, tried.spans.take(best).seen())
    return found


def spots_seeing(site: Site, ticks: Ints) -> Areas:
    """For each of the ticks (n,), the legal floor from which a camera sees it, drawn inside."""
    settings = site.settings
    eyes, normals = _just_before(site, ticks)
    far = settings.max_range or site.floor.length
    spots = sectors(eyes, normals, settings.max_angle or 90, settings.min_range, far)
    spots = shapely.intersection(
        spots, visibility_polygons(site.occluders, eyes, settings.max_range)
    )
    hits = _meets(site.legal, spots) & ~shapely.intersects_xy(site.screens, *eyes.T)
    spots[~hits] = shapely.Polygon()
    spots[hits] = shapely.intersection(spots[hits], site.legal)
    return spots


def points_in(site: Site, spots: Areas) -> tuple[Ints, Floats]:
    """Legal points in the middle and at the corners of areas: (which area, position)."""
    inside, which = shapely.get_coordinates(shapely.point_on_surface(spots), return_index=True)
    corners, whose = shapely.get_coordinates(shapely.convex_hull(spots), return_index=True)
    points = pushed_clear(site, np.concatenate([inside, corners]))
    allowed = site.allows(points)
    return np.concatenate([which, whose])[allowed], points[allowed]


def _just_before(site: Site, ticks: Ints) -> tuple[Floats, Floats]:
    """Points a hair in front of the wall, and the wall's normal there."""
    wall = site.walls.wall_at(ticks)
    normals = site.walls.normal[wall]
    return site.walls.point_at(wall, ticks + 0.5) + 10 * NOISE * normals, normals


def _meets(region: BaseGeometry, areas: Areas) -> Bools:
    shapely.prepare(region)
    return np.asarray(shapely.intersects(region, areas))
