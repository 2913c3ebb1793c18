"""Judge cameras that the user placed.

They are swept like any others. The planner's candidates are swept too, only to tell wall that these
cameras miss from wall that none could see.
"""

from __future__ import annotations

import math
import time
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..errors import InputError
from ..geometry import intervals
from ..model import Camera, Floats, Job, Plan, floor_height
from ..tolerances import MAX_CAMERAS
from ..visibility.furniture import furnished
from ..visibility.links import LinkRegion
from ..visibility.occlusion import RayCaster, WallSamples
from ..visibility.reach import Candidates
from ..visibility.site import Site
from ..walkthrough.spots import Spots
from ..walkthrough.stairs import check_stairs
from ..walkthrough.strategy import first_candidates
from .assembly import assemble
from .coverage import UnreachableWall
from .redundancy import redundant


def check(job: Job, cameras: Sequence[Camera], ray_caster: RayCaster | None = None) -> Plan:
    """A plan of these cameras, in their order. It claims nothing about the fewest."""
    began = time.monotonic()
    check_cameras(job, cameras)
    check_stairs(job)
    job = furnished(job)
    site = Site(job.levels, replace(job.settings, method="exact"))
    spots = Spots(site)
    pool = first_candidates(site, spots, ())
    candidates, unreached = pool.candidates, UnreachableWall.beyond(site, pool.reachable)
    spans = site.given_spans(cameras)
    visibility = time.monotonic() - began
    plan = assemble(job, site, spots, cameras, spans, unreached, candidates.points)
    clear = LinkRegion(site).among(site.local(cameras)) if job.settings.linked else None
    sampled = None
    if ray_caster is not None and job.furniture is not None:
        seen = intervals.intersect(site.wanted, spans.seen())
        samples = WallSamples(site, ray_caster(job.furniture), seen)
        eyes = Candidates(site.local(cameras), spans)
        hidden = samples.look(samples.everything(), eyes, lens_heights(job, cameras))
        sampled = samples.coverage(hidden, 0)
    return replace(
        plan,
        sampled_3d=sampled,
        checked=True,
        redundant=redundant(site, spots, cameras, spans, clear, job.stairs),
        timings={"visibility": visibility, "solve": 0.0, "total": time.monotonic() - began},
    )


def lens_heights(job: Job, cameras: Sequence[Camera]) -> Floats:
    """Heights above the floor. A marker on the floor or the ceiling stands for a tripod."""
    floors = [floor_height(job.levels[c.level], c.position[:2]) for c in cameras]
    heights = np.array([camera.position[2] for camera in cameras]) - floors
    plausible = (heights > 0.1) & (heights < job.settings.wall_height - 0.05)
    return np.where(plausible, heights, job.settings.camera_height)


def check_cameras(job: Job, cameras: Sequence[Camera]) -> None:
    """Refuse too many cameras, or one without a level or a usable position."""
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
        if not math.isfinite(camera.heading or 0):
            raise InputError(f"Camera {camera.name!r} has no usable heading. Give it in degrees.")
        if not all(math.isfinite(value) and abs(value) < 1e9 for value in camera.position):
            raise InputError(
                f"Camera {camera.name!r} has no usable position. Correct or remove it."
            )
