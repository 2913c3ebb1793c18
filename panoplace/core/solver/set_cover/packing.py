"""A quick bound that no further candidate can undercut.

Witnesses of which no legal position sees two need a camera each. Such a set (a packing) is chosen
greedily by what the candidates see, and then checked against the regions that see each witness.
Invariant: regions are taken a little too large, so an error only weakens the bound.
"""

from __future__ import annotations

import numpy as np
import shapely

from ...arrays import offsets
from ...geometry import intervals
from ...model import Ints
from ...visibility.reach import spots_seeing
from ...visibility.site import Site
from ..cover import Cover

_MOST_COLUMNS = 4000  # candidates that guide the greedy choice
# A region's arcs are chords. This share of the range, and a centimetre, is far more than they lose.
_CHORD_ERROR, _LEAST_GAP = 0.002, 0.01


def packing_bound(site: Site, cover: Cover, locked: int) -> int:
    """No fewer cameras see the target, wherever all but the first `locked` candidates stand."""
    ticks = np.unique(cover.witness[cover.witness >= 0])
    seen_by_locked = cover.candidates.spans.take(np.arange(locked)).seen()
    ticks = _greedy_packing(cover, ticks[~intervals.holds(seen_by_locked, ticks)])
    if not len(ticks):
        return locked
    regions = spots_seeing(site, ticks)
    # An empty region was too thin to draw, so nothing is known of where it lies.
    regions = regions[~shapely.is_empty(regions)]
    gap = _LEAST_GAP + _CHORD_ERROR * (site.settings.max_range or site.settings.min_range)
    one, other = shapely.STRtree(regions).query(regions, "dwithin", distance=gap)
    meets_an_earlier = np.unique(other[one < other])
    return locked + len(regions) - len(meets_an_earlier)


def _greedy_packing(cover: Cover, ticks: Ints) -> Ints:
    """Of these sorted ticks, some that share no candidate, the least seen first."""
    columns = np.arange(0, len(cover.candidates), 1 + len(cover.candidates) // _MOST_COLUMNS)
    column, witness = cover.candidates.spans.take(columns).holding(ticks)
    count = np.bincount(witness, minlength=len(ticks))
    first, column = offsets(count), column[np.argsort(witness)]
    is_used, packing = np.zeros(len(columns), dtype=bool), []
    for i in np.argsort(count, kind="stable").tolist():
        seers = column[first[i] : first[i + 1]]
        if len(seers) and not is_used[seers].any():
            is_used[seers] = True
            packing.append(i)
    return ticks[packing]
