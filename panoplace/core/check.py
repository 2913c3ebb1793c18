"""Judge cameras that the user placed."""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import replace

from .assembly import assemble
from .errors import InputError
from .judging import Unreached
from .links import Passage
from .model import Camera, Job, Plan
from .reach import find_candidates
from .redundancy import redundant
from .site import Site
from .tolerances import MAX_CAMERAS


def check(job: Job, cameras: Sequence[Camera], ray_caster: object = None) -> Plan:
    """A plan of these cameras, in their order. It claims nothing about the fewest."""
    began = time.monotonic()
    check_cameras(job, cameras)
    site = Site(job.levels, replace(job.settings, method="exact"))
    candidates = find_candidates(site)
    unreached = Unreached.beyond(site, candidates.spans.seen())
    spans = site.given_spans(cameras)
    visibility = time.monotonic() - began
    plan = assemble(job, site, cameras, spans, unreached, candidates.points)
    clear = Passage(site).among(site.local(cameras)) if job.settings.linked else None
    return replace(
        plan,
        checked=True,
        redundant=redundant(site, cameras, spans, clear),
        timings={"visibility": visibility, "solve": 0.0, "total": time.monotonic() - began},
    )


def check_cameras(job: Job, cameras: Sequence[Camera]) -> None:
    if len(cameras) > MAX_CAMERAS:
        raise InputError(
            f"There are {len(cameras):,} cameras, past the limit of {MAX_CAMERAS:,}. "
            "Give fewer at a time."
        )
    for camera in cameras:
        if not 0 <= camera.level < len(job.levels):
            raise InputError(
                f"Camera {camera.name!r} is on level {camera.level}, but the levels go from 0 to "
                f"{len(job.levels) - 1}. Correct its level."
            )
        if not all(math.isfinite(value) and abs(value) < 1e9 for value in camera.position):
            raise InputError(
                f"Camera {camera.name!r} has no usable position. Correct or remove it."
            )
