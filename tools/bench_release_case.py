"""Plan one input with whichever PanoPlace is on the path, and print one JSON object.

It uses only the public API, so that it runs on every release.
"""

from __future__ import annotations

import json
import os
import sys
from pathlib import Path
from typing import Any

from shapely.affinity import rotate

import panoplace
from panoplace import api


def planned(path: str, turn: float = 0, **settings: Any) -> dict[str, Any]:
    """`turn` is in degrees, and takes the outline of the first level alone."""
    source: Any = path
    if turn:
        footprint = api.plan(path, preset="unconstrained", time_limit=0.1).levels[0].footprint
        source = rotate(footprint, turn)
    plan = api.plan(source, **settings)
    counts = {"cameras": len(plan.cameras), "bound": plan.lower_bound}
    return {**counts, **plan.timings, "package": str(Path(panoplace.__file__).parent)}


if __name__ == "__main__":
    print(json.dumps(planned(**json.loads(sys.argv[1]))), flush=True)
    os._exit(0)  # a solver thread may still be winding down
