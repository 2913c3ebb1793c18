"""Choosing the ray caster without importing Blender for a job that has no furniture."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from ...core.model import Job


def ray_caster_for(job: Job) -> Any:
    if job.furniture is None:
        return None
    import_module("bpy")  # the wheel has no mathutils until this is imported
    from .rays import bvh_caster

    return bvh_caster
