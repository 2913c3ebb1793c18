"""Quick renders before the long one: a light meter, and a contact sheet of the opening views."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import bpy
import numpy as np
from PIL import Image

from ...core.errors import InputError
from ...core.model import Plan
from ...core.route.route import visits
from ...formats.files import write_atomic
from ...formats.webtour.brightness import DIM, NEARLY_BLACK, brightness, darkness_warning
from ...formats.webtour.contact_sheet import VIEW, contact_sheet
from ...formats.webtour.quality import Quality
from ..aliases import Context, Scene
from ..state.frame import scene_frame
from .studio import lacks_denoiser, render_still, studio_of

_METER_WIDTH, _METER_SAMPLES, _MOST_METERED = 32, 32, 9
_SHEET_SAMPLES = 8
_FIELD_OF_VIEW = math.radians(100)
_KINDS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}


def wants_neutral_light(context: Context, plan: Plan, quality: Quality) -> bool:
    """Under `auto`, when the scene's own light leaves at least half of the cameras in the dark."""
    if quality.light != "auto":
        return quality.light == "neutral"
    positions = sorted(camera.position for camera in plan.cameras)
    spread = np.linspace(0, len(positions) - 1, min(len(positions), _MOST_METERED)).round()
    dim = 0
    with _small_studio(context, quality, False) as (studio, picture):
        studio.render.resolution_x, studio.render.resolution_y = _METER_WIDTH, _METER_WIDTH // 2
        studio.cycles.samples, studio.cycles.use_denoising = _METER_SAMPLES, False
        for index in spread.astype(np.int64):
            studio.camera.location = scene_frame(studio).to_scene(positions[index]).tolist()
            render_still(studio)
            dim += brightness(picture) < DIM
    return 2 * dim >= len(spread)


@contextmanager
def _small_studio(
    context: Context, quality: Quality, neutral: bool
) -> Iterator[tuple[Scene, Path]]:
    picture = Path(bpy.app.tempdir) / "panoplace-preview.jpg"
    with studio_of(context, quality, neutral) as studio:
        studio.render.filepath = str(picture)
        try:
            yield studio, picture
        finally:
            picture.unlink(missing_ok=True)


class ContactSheet:
    """The opening view of each camera, in the light that the tour will have."""

    def __init__(self, context: Context, plan: Plan, path: Path, quality: Quality) -> None:
        if path.suffix.lower() not in _KINDS:
            raise InputError(f"{path} is not a .png or .jpg file. Name one for the contact sheet.")
        self.plan, self.path = plan, path
        self._quality = replace(quality, samples=min(quality.samples, _SHEET_SAMPLES))
        self._neutral = wants_neutral_light(context, plan, quality)
        self._views: list[tuple[Image.Image, str, bool]] = []
        self._dark: list[str] = []

    def steps(self, context: Context) -> Iterator[str]:
        """Says which view comes next, and renders it when resumed."""
        with _small_studio(context, self._quality, self._neutral) as (studio, picture):
            studio.render.resolution_x, studio.render.resolution_y = VIEW
            studio.cycles.use_denoising = not lacks_denoiser(studio)
            studio.camera.data.type, studio.camera.data.angle = "PERSP", _FIELD_OF_VIEW
            for number, _, camera in visits(self.plan):
                yield f"View {number} of {len(self.plan.cameras)}: {camera.name}"
                studio.camera.location = scene_frame(studio).to_scene(camera.position).tolist()
                studio.camera.rotation_euler.z = -math.radians(camera.heading or 0.0)
                render_still(studio)
                is_dark = brightness(picture) < NEARLY_BLACK
                self._dark += [camera.name] if is_dark else []
                with Image.open(picture) as view:
                    caption = f"{number}. {camera.name}" + (": too dark" if is_dark else "")
                    self._views.append((view.convert("RGB"), caption, is_dark))

    def render(self, context: Context, on_progress: Callable[[str], None]) -> None:
        for step in self.steps(context):
            on_progress(step)

    def write(self) -> str:
        write_atomic(self.path, contact_sheet(self._views, _KINDS[self.path.suffix.lower()]))
        light = " in neutral light" if self._neutral else ""
        return f"Wrote {self.path}: {len(self._views)} opening views{light}"

    def warning(self) -> str:
        return darkness_warning(self._dark) if self._dark else ""
