"""Which of the user's cameras could go.

Reverse deletion: each camera in turn is removed if the rest still do its job. The result can all go
together, but is not always the largest such set.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..geometry import intervals
from ..geometry.graph import ShrinkingGraph
from ..model import Bools, Camera, Stair
from ..solver.tally import Tally
from ..visibility.floor import camera_views, is_gap
from ..visibility.reach import Candidates
from ..visibility.site import Site
from ..visibility.spans import Spans
from ..walkthrough.demands import with_rows
from ..walkthrough.spots import Spots
from ..walkthrough.stairs import links_of, served


def redundant(
    site: Site,
    spots: Spots,
    cameras: Sequence[Camera],
    spans: Spans,
    clear: Bools | None,
    stairs: Sequence[Stair] = (),
) -> tuple[int, ...]:
    """Cameras that can all go together without losing wall, floor, a room, a stair or a link."""
    everyone = np.arange(len(cameras))
    rows = with_rows(site, spots, Candidates(site.local(cameras), spans), len(cameras))
    target = intervals.join(
        intervals.subtract(site.wanted, site.trim.fixed), rows.rooms, rows.others
    )
    tally, left = Tally(rows.candidates.spans, everyone, target), np.ones(len(cameras), dtype=bool)
    linked_stairs = served(site, stairs, cameras) if site.settings.linked else ()
    at_stairs = {end for link in links_of(linked_stairs) for end in link}
    graph = ShrinkingGraph(np.zeros((len(cameras), 0), dtype=bool) if clear is None else clear)
    views = camera_views(site, cameras) if site.settings.target == "walls+floor" else None
    # Unlocked cameras go first, and of two alike the later one.
    for i in sorted(everyone.tolist(), key=lambda i: (cameras[i].locked, -i)):
        if i in at_stairs or tally.loss(i) or graph.is_cut_vertex(i):
            continue
        if views is not None:
            others = left & (everyone != i) & shapely.intersects(views, views[i])
            if is_gap(views[i] - shapely.union_all(views[others])):
                continue
        tally.remove(i)
        graph.remove(i)
        left[i] = False
    return tuple(np.flatnonzero(~left).tolist())
