"""The floor as covering rows: one for each point that a choice leaves unseen."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import shapely

from ..floor import floor_views, sees_floor, spots_in
from ..model import Floats, Ints
from ..site import Site
from .cover import Rule

_STEP = 1.5  # metres between witnesses along the edge of a gap
_MOST_ROWS = 400  # at a time


@dataclass
class Flooring(Rule):
    site: Site
    points: Floats  # of the candidates
    _views: dict[int, Any] = field(default_factory=dict)

    def short_rows(self, chosen: Ints, share: Floats) -> list[Ints]:
        site, index = self.site, chosen.tolist()
        new = [i for i in index if i not in self._views]
        self._views.update(zip(new, floor_views(site, self.points[new]), strict=True))
        # Where the greater shares leave a hole, the lesser ones may well not add up to one.
        firm = [self._views[i] for i in chosen[share > min(0.3, share.max(initial=0) / 2)].tolist()]
        spots = spots_in(site.free - shapely.union_all(firm), _STEP)
        depth = sees_floor(site, spots, self.points[chosen]) @ share
        spots = spots[depth < 0.9]
        rows: list[Ints] = []
        for batch in range(batches := 1 + len(spots) // _MOST_ROWS):
            seen = sees_floor(site, spots[batch::batches], self.points)
            rows = [np.flatnonzero(row) for row in seen[seen.any(axis=1)]]
            if rows:
                break
        return rows
