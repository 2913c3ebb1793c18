"""The floor as covering rows: one for each point that a choice leaves unseen."""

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
from ..cover import NOBODY, Rule

_STEP = 1.5  # metres between witnesses along the edge of a gap
_MOST_ROWS = 400  # at a time
_LATTICE = 3000  # the most first witnesses


@dataclass
class Flooring(Rule):
    site: Site
    points: Floats  # of the candidates
    area: BaseGeometry  # what is left to see
    kept: Ints = field(default_factory=lambda: NOBODY)  # whose views `area` already lacks
    _views: dict[int, Any] = field(default_factory=dict)
    _hopeless: set[complex] = field(default_factory=set)  # spots that no candidate sees
    is_spread_out = True

    def first_rows(self) -> list[Ints]:
        """A lattice of witnesses, so that the first choice already spreads over the floor."""
        step = max((self.site.settings.max_range or 9.0) / 3, (self.area.area / _LATTICE) ** 0.5)
        spots = grid_on(self.site, step)
        return self._rows(spots[shapely.contains_xy(self.area, *spots.T)])

    def short_rows(self, chosen: Ints, share: Floats) -> list[Ints]:
        # Where the greater shares leave a hole, the lesser ones may well not add up to one.
        firm = np.setdiff1d(chosen[share > min(0.3, share.max(initial=0) / 2)], self.kept)
        spots = spots_in(self._unseen(firm), _STEP)
        spots = spots[[complex(*spot) not in self._hopeless for spot in spots.tolist()]]
        spots = spots[sees_floor(self.site, spots, self.points[chosen]) @ share < 0.9]
        batches = 1 + len(spots) // _MOST_ROWS
        return next(filter(None, (self._rows(spots[i::batches]) for i in range(batches))), [])

    def around(self, kept: Ints) -> Rule:
        return replace(self, area=self._unseen(kept), kept=kept)

    def _unseen(self, chosen: Ints) -> BaseGeometry:
        new = [i for i in chosen.tolist() if i not in self._views]
        self._views.update(zip(new, floor_views(self.site, self.points[new]), strict=True))
        return self.area - shapely.union_all([self._views[i] for i in chosen.tolist()])

    def _rows(self, spots: Floats) -> list[Ints]:
        rows = [
            np.flatnonzero(row)
            for batch in np.array_split(spots, 1 + len(spots) // _MOST_ROWS)
            for row in sees_floor(self.site, batch, self.points)
        ]
        self._hopeless.update(
            complex(*s) for s, row in zip(spots, rows, strict=True) if not len(row)
        )
        return [row for row in rows if len(row)]
