"""Clear sight lines between cameras.

The free floor is shrunk by a margin, and two cameras can be linked when the sweep finds the line
between them inside it. A plan lists a thinned graph of those pairs, much like the relative
neighbourhood graph.

Invariant: thinning keeps the connected components, since a link goes only for two shorter ones.
Points are (n, 2) in site coordinates, and `clear` (n, n) says which pairs can be linked.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..arrays import norms, owners, ranges
from ..errors import at
from ..geometry.graph import components_of
from ..geometry.linework import points_of
from ..geometry.walls import area_of, edges_of
from ..model import Bools, Floats, Ints, Link, Remark
from ..parallel import prepared_property
from ..tolerances import LINK_MARGIN, WELD
from .site import Site
from .sweep import Occluders, in_sight

_DETOUR = 0.9  # both links of a detour are shorter than this share of the link they replace
_ON_THE_WAY = np.cos(np.radians(135))  # and they meet at a wider angle than this
_NEAR, _FEW = 4.5, 16  # a link of so many metres always stays, between cameras with so few links
_MOST_PAIRS = 500_000  # of cameras, held at once


class LinkRegion:
    """The floor that links may cross: off the jambs and furniture, and never through glass."""

    def __init__(self, site: Site, *, strict: bool = False) -> None:
        """The planner's is a shade stricter, so that its links survive rounded positions."""
        margin = min(LINK_MARGIN, 0.45 * site.clearance) * (1.0 if strict else 0.99)
        self._rooms = site.rooms if site.settings.one_doorway else None
        self._area = area_of(
            site.for_links(site.free).buffer(-margin, join_style="mitre", mitre_limit=2)
        )
        self._occluders = Occluders.between(*edges_of(self._area)[:2])
        longest = site.settings.max_link
        self.longest = longest if longest is None or strict else longest + WELD / 2

    @prepared_property
    def area(self) -> shapely.MultiPolygon:
        return self._area

    def holds(self, points: Floats) -> Bools:
        return np.asarray(shapely.contains_xy(self.area, *points.T))

    def clear(self, eyes: Floats, points: Floats) -> Bools:
        """(eyes, points): whether a link may join them."""
        clear = in_sight(self._occluders, eyes, points, self.longest)
        clear[~self.holds(eyes)] = False
        clear[:, ~self.holds(points)] = False
        if self._rooms is not None:
            clear &= ~self._rooms.skips_a_room(eyes, points, self.longest)
        return clear

    def among(self, points: Floats) -> Bools:
        """(n, n), symmetric: which pairs of the points a link may join."""
        clear = self.clear(points, points)
        np.fill_diagonal(clear, False)
        return clear & clear.T


def tidy_links(points: Floats, clear: Bools) -> list[Link]:
    """The natural neighbours: all clear pairs, less far ones with a third camera on the way."""
    links: list[Link] = []
    has_few = clear.sum(axis=1) <= _FEW
    rows = max(_MOST_PAIRS // max(len(clear), 1), 1)
    for first in range(0, len(clear), rows):
        one, other = np.nonzero(clear[first : first + rows])
        one += first
        kept = (one < other) & has_few[one] & has_few[other]
        kept &= norms(points[one] - points[other]) <= _NEAR
        kept[_without_detour(points, clear, one, other)] = True
        links += zip(one[kept].tolist(), other[kept].tolist(), strict=True)
    return links


def _without_detour(points: Floats, clear: Bools, one: Ints, other: Ints) -> Ints:
    """Of all clear pairs from some cameras, sorted by `one`: those to keep, as indices.

    A detour's first link is tried longest first, as the likeliest to get near the other end.
    """
    length = norms(points[one] - points[other])
    key = one * (length.max(initial=0) + 1) + length  # sorts by camera, then by length
    order = np.argsort(key)
    kept = one < other
    waiting = np.flatnonzero(kept)
    first = np.searchsorted(one, one[waiting])
    stop = np.searchsorted(key[order], (key - (1 - _DETOUR) * length)[waiting] + WELD)
    width = 4
    while len(waiting):
        count = np.minimum(stop - first, width)
        stop -= count
        direct, detour = waiting[owners(count)], order[ranges(stop, count)]
        onward = norms(points[other[detour]] - points[other[direct]])
        shorter = np.maximum(length[detour], onward) < _DETOUR * length[direct]
        # The law of cosines gives the angle at the third camera.
        sides = length[detour] ** 2 + onward**2 - 2 * length[detour] * onward * _ON_THE_WAY
        shorter &= length[direct] ** 2 > sides
        kept[direct[shorter & clear[other[detour], other[direct]]]] = False
        hopeful = kept[waiting] & (stop > first)
        waiting, first, stop = waiting[hopeful], first[hopeful], stop[hopeful]
        width = min(2 * width, max(_MOST_PAIRS // max(len(waiting), 1), 1))
    return np.flatnonzero(kept)


def parts_of(area: shapely.MultiPolygon, points: Floats) -> Ints:
    """The connected part of an area that each point stands on, or -1."""
    part = np.full(len(points), -1)
    polygon, point = shapely.STRtree(points_of(points)).query(shapely.get_parts(area), "contains")
    part[point] = polygon
    return part


def breaks(site: Site, points: Floats, clear: Bools, names: Sequence[str]) -> list[Remark]:
    """Where the cameras of one floor part fall into separate networks."""
    group, part, remarks = components_of(clear), parts_of(site.for_links(site.floor), points), []
    for floor in np.unique(part[part >= 0]):
        firsts, sizes = np.unique(group[part == floor], return_counts=True)
        for first in np.delete(firsts, sizes.argmax()):
            mine = np.flatnonzero(group == first)
            others = np.flatnonzero((part == floor) & (group != first))
            distance = norms(points[mine, None] - points[others])
            a, b = np.unravel_index(distance.argmin(), distance.shape)
            level, place = site.place(points[mine[a]])
            text = (
                f"No link joins {names[mine[a]]} at {at(place)} to the network of "
                f"{names[others[b]]}. Add a camera or a link between them, allow longer links "
                "or lower the clearance."
            )
            remarks.append(Remark(text, level, place))
    return remarks
