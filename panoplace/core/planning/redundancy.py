"""Which of the user's cameras could go.

Reverse deletion: each camera in turn is removed if the rest still do its job. The result can all go
together, but is not always the largest such set.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import shapely

from ..geometry.graph import ShrinkingGraph
from ..model import Bools, Camera
from ..solver.tally import Tally
from ..visibility.floor import camera_views, is_gap
from ..visibility.site import Site
from ..visibility.spans import Spans


def redundant(
    site: Site, cameras: Sequence[Camera], spans: Spans, clear: Bools | None
) -> tuple[int, ...]:
    """Cameras that can all go together without losing wall, wanted floor or a needed link."""
    everyone = np.arange(len(cameras))
    tally, left = Tally(spans, everyone, site.wanted), np.ones(len(cameras), dtype=bool)
    graph = ShrinkingGraph(np.zeros((len(cameras), 0), dtype=bool) if clear is None else clear)
    views = camera_views(site, cameras) if site.settings.target == "walls+floor" else None
    # Unlocked cameras go first, and of two alike the later one.
    for i in sorted(everyone.tolist(), key=lambda i: (cameras[i].locked, -i)):
        if tally.loss(i) or graph.is_cut_vertex(i):
            continue
        if views is not None:
            others = left & (everyone != i) & shapely.intersects(views, views[i])
            if is_gap(views[i] - shapely.union_all(views[others])):
                continue
        tally.remove(i)
        graph.remove(i)
        left[i] = False
    return tuple(np.flatnonzero(~left).tolist())
