"""The open scene's tour, as the command line sees it. Works without the add-on."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import bpy

from ...core.model import Plan
from ...formats.webtour.quality import Quality
from ..aliases import Context
from ..planning.snapshot import current_plan
from ..state import properties
from ..state.units import display_units
from . import settings
from .panorama import TourRender, write_farm_file
from .preview import ContactSheet


def _context() -> Context:
    properties.register()
    settings.register()
    return bpy.context


def plan_and_title() -> tuple[Plan, str]:
    return current_plan(_context()), settings.title_of(_context().scene)


def scene_units() -> str:
    return display_units(_context().scene).system


def saved_quality() -> Quality:
    return settings.quality_of(_context().scene)


def save_for_farm(plan: Plan, path: Path, quality: Quality) -> Path:
    """Returns the folder that the frames will be rendered into."""
    return write_farm_file(_context(), plan, path, quality)


def contact_sheet(
    plan: Plan, path: Path, quality: Quality, on_progress: Callable[[str], None]
) -> ContactSheet:
    sheet = ContactSheet(_context(), plan, path, quality)
    sheet.render(_context(), on_progress)
    return sheet


def render(
    plan: Plan, folder: Path, quality: Quality, again: bool, on_progress: Callable[[str], None]
) -> TourRender:
    """Render what is missing. If it is not finished afterwards, it was cancelled."""
    job = TourRender(_context(), plan, folder, quality, again)
    job.render_all(_context(), on_progress)
    return job
