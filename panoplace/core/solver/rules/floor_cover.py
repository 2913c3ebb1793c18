"""The floor as covering rows: one for each point of floor that a solution leaves unseen.

Separation takes the union of the cameras' visibility polygons and puts witnesses in what is left.
Invariant: a row holds every candidate that sees its point, and a point that none sees gets no row.
"""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from ...model import Floats, Ints
from ...visibility.candidates import grid_on
from ...visibility.floor import floor_views, sees_floor, spots_in
from ...visibility.site import Site
from ..cover import NO_INDICES, Rule

_STEP = 1.5  # metres between witnesses along the edge of a gap
_MOST_ROWS = 400  # at a time
_LATTICE = 3000  # the most first witnesses
_USUAL_RANGE = 9.0  # metres: spaces the first witnesses where the range is unlimited
_OPEN = 0.3  # floor is open if its area in discs of the range is this share of the walls' bound
# The lattice for the bound: the finer it is, the less a lucky disc gains by catching extra points.
_STEPS_A_RANGE, _MOST_BOUNDING_ROWS, _BOUNDING_NONZEROS = 8, 20_000, 6_000_000
_FIRM = 0.3  # a camera with a higher value counts as there when gaps are sought
_WORTH_A_ROW = 0.9  # the cameras of a witness must add up to less than this


@dataclass
class FloorCover(Rule):
    site: Site
    points: Floats  # (candidates, 2) metres
    area: BaseGeometry  # what is left to see
    kept: Ints = field(default_factory=lambda: NO_INDICES)  # whose views `area` already lacks
    _views: dict[int, Any] = field(default_factory=dict)  # by candidate
    _unreachable: set[complex] = field(default_factory=set)  # points that no candidate sees
    is_degenerate = True

    def first_rows(self) -> list[Ints]:
        """A lattice of witnesses, so that the first solution already spreads over the floor."""
        reach = self.site.settings.max_range or _USUAL_RANGE
        lattice = grid_on(self.site, max(reach / 3, (self.area.area / _LATTICE) ** 0.5))
        return self._rows(lattice[shapely.contains_xy(self.area, *lattice.T)])

    def bounding_rows(self, bound: int) -> list[Ints]:
        reach = self.site.settings.max_range
        if reach is None or self.area.area / (np.pi * reach**2) < _OPEN * bound:
            return []
        # A row holds at most the candidates in a disc, which limits how many there is room for.
        row_size = len(self.points) * min(1.0, np.pi * reach**2 / self.area.area)
        most = min(_BOUNDING_NONZEROS / row_size, _MOST_BOUNDING_ROWS)
        lattice = grid_on(self.site, max(reach / _STEPS_A_RANGE, (self.area.area / most) ** 0.5))
        return self._rows(lattice[shapely.contains_xy(self.area, *lattice.T)])

    def violated_rows(self, chosen: Ints, x: Floats) -> list[Ints]:
        # Where the higher values leave a gap, the lower ones may well not add up to one.
        firm = np.setdiff1d(chosen[x > min(_FIRM, x.max(initial=0) / 2)], self.kept)
        witnesses = spots_in(self._unseen(firm), _STEP)
        witnesses = witnesses[[complex(*at) not in self._unreachable for at in witnesses.tolist()]]
        row_sums = sees_floor(self.site, witnesses, self.points[chosen]) @ x
        witnesses = witnesses[row_sums < _WORTH_A_ROW]
        batches = 1 + len(witnesses) // _MOST_ROWS
        for batch in range(batches):
            if rows := self._rows(witnesses[batch::batches]):
                return rows
        return []

    def restricted(self, kept: Ints) -> Rule:
        return replace(self, area=self._unseen(kept), kept=kept)

    def _unseen(self, chosen: Ints) -> BaseGeometry:
        new = [i for i in chosen.tolist() if i not in self._views]
        self._views.update(zip(new, floor_views(self.site, self.points[new]), strict=True))
        return self.area - shapely.union_all([self._views[i] for i in chosen.tolist()])

    def _rows(self, witnesses: Floats) -> list[Ints]:
        """For each of (n, 2) points of floor that some candidate sees, those candidates."""
        rows = []
        for batch in np.array_split(witnesses, 1 + len(witnesses) // _MOST_ROWS):
            for point, seen in zip(batch, sees_floor(self.site, batch, self.points), strict=True):
                if seen.any():
                    rows.append(np.flatnonzero(seen))
                else:
                    self._unreachable.add(complex(*point))
        return rows
