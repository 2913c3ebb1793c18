"""Clear sight lines between cameras."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from .arrays import norms, owners, ranges
from .errors import at
from .linework import points_of
from .model import Bools, Floats, Ints, Link, Remark
from .parallel import prepared_property
from .site import Site
from .sweep import Occluders, in_sight
from .tolerances import LINK_MARGIN, WELD
from .walls import area_of, edges_of


class Passage:
    """The floor that links may cross: off the jambs and furniture, and never through glass."""

    def __init__(self, site: Site, *, strict: bool = False) -> None:
        """The planner's is a shade stricter, so that its links survive rounded positions."""
        margin = min(LINK_MARGIN, 0.45 * site.clearance) * (1.0 if strict else 0.99)
        self._area = area_of(site.free.buffer(-margin, join_style="mitre", mitre_limit=2))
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
        return clear

    def among(self, points: Floats) -> Bools:
        clear = self.clear(points, points)
        np.fill_diagonal(clear, False)
        return clear & clear.T


def tidy_links(points: Floats, clear: Bools) -> list[Link]:
    """The clear pairs, less any for which two shorter links through a third camera stand in."""
    one, other = np.nonzero(clear)
    length = norms(points[one] - points[other])
    first = np.searchsorted(one, np.arange(len(clear) + 1))
    link = np.flatnonzero(one < other)
    count = np.diff(first)[one[link]]
    direct, detour = link[owners(count)], ranges(first[one[link]], count)
    onward = norms(points[other[detour]] - points[other[direct]])
    shorter = np.maximum(length[detour], onward) < 0.9 * length[direct]
    link = np.setdiff1d(link, direct[shorter & clear[other[detour], other[direct]]])
    return list(zip(one[link].tolist(), other[link].tolist(), strict=True))


def groups_of(clear: Bools) -> Ints:
    """For each node of a graph, the first node of its connected group."""
    group = np.arange(len(clear))
    one, other = np.divmod(np.flatnonzero(clear), max(len(clear), 1))
    while (later := group[one] > group[other]).any():
        group[group[one[later]]] = group[other[later]]
        while (group[group] != group).any():
            group = group[group]
    return group


def parts_of(area: shapely.MultiPolygon, points: Floats) -> Ints:
    """The connected part of an area that each point stands on, or -1."""
    part = np.full(len(points), -1)
    polygon, point = shapely.STRtree(points_of(points)).query(shapely.get_parts(area), "contains")
    part[point] = polygon
    return part


def breaks(site: Site, points: Floats, clear: Bools, names: Sequence[str]) -> list[Remark]:
    """Where the cameras of one floor part fall into separate networks."""
    group, part, remarks = groups_of(clear), parts_of(site.floor, points), []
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


class Web:
    """Linked cameras, from which one after another is taken away."""

    def __init__(self, clear: Bools) -> None:
        self.beside = [set(np.flatnonzero(row).tolist()) - {i} for i, row in enumerate(clear)]

    def remove(self, node: int) -> None:
        for other in self.beside[node]:
            self.beside[other].discard(node)

    def is_bridge(self, node: int) -> bool:
        """Whether its neighbours hang together only through it."""
        front = list(self.beside[node])[:1]
        met, sought = {node, *front}, self.beside[node] - set(front)
        for here in front:
            if not sought:
                break
            new = self.beside[here] - met
            met |= new
            sought -= new
            front += new
        return bool(sought)
