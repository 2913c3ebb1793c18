"""Rendering a plan's panoramas one by one into a tour folder, or handing them to a render farm."""

from __future__ import annotations

import hashlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import bpy

from ...core.errors import InputError
from ...core.model import Plan
from ...core.route.route import visits
from ...formats.files import atomic_path, safe_name, write_atomic
from ...formats.webtour import depth, gpano
from ...formats.webtour.brightness import NEARLY_BLACK, brightness, darkness_warning
from ...formats.webtour.folder import check_folder, depth_path, write_tour
from ...formats.webtour.pictures import RENDERED, Picture, picture_name
from ...formats.webtour.quality import Quality
from ..aliases import Context, Scene
from ..state.frame import scene_frame
from ..state.owned import ROLE
from ..state.units import display_units
from .depth import read_depth, switch_to_depth
from .digest import look_digest
from .preview import wants_neutral_light
from .studio import STUDIO, lacks_denoiser, render_still, save_studio, studio_of

NO_DENOISER = "not denoised, as this Blender has no denoiser; more samples give less grain"


@dataclass(frozen=True)
class Shot:
    number: int
    name: str
    location: list[float]  # in the scene's own coordinates
    path: Path
    depth_path: Path


class TourRender:
    """What is still to render. A picture's file name says what it was made from."""

    def __init__(
        self, context: Context, plan: Plan, folder: Path, quality: Quality, again: bool = False
    ) -> None:
        check_folder(folder)
        self.plan, self.folder, self.quality = plan, folder, quality
        self._neutral = wants_neutral_light(context, plan, quality)
        self._units = display_units(context.scene).system
        self._scratch = Path(bpy.app.tempdir) / "panoplace-panorama.jpg"
        recipe: tuple[object, ...]
        recipe = (look_digest(context), quality.width, quality.samples, self._neutral)
        self._no_denoiser = lacks_denoiser(context.scene)
        if self._no_denoiser:  # so that a Blender which has one renders them again
            recipe += ("no denoiser",)
        frame = scene_frame(context.scene)
        self.shots = []
        for number, _, camera in visits(plan):
            place = [f"{value:z.4f}" for value in camera.position]
            digest = hashlib.sha256(repr((recipe, place)).encode()).hexdigest()
            path = folder / RENDERED / picture_name(number, camera.name, digest)
            location = frame.to_scene(camera.position).tolist()
            self.shots.append(Shot(number, camera.name, location, path, depth_path(folder, digest)))
        self.waiting = [shot for shot in self.shots if again or not _recover(shot.path)]
        self.kept = len(self.shots) - len(self.waiting)
        # These come after all pictures, because the studio cannot be switched back from depth.
        self.waiting_depth = [s for s in self.shots if again or not depth.is_whole(s.depth_path)]
        self._metres_per_unit = frame.scale

    @property
    def is_finished(self) -> bool:
        return not (self.waiting or self.waiting_depth)

    @contextmanager
    def studio(self, context: Context) -> Iterator[Scene]:
        with studio_of(context, self.quality, self._neutral) as studio:
            # Not straight into the folder: Blender reads "#" and "{" in a path as patterns.
            studio.render.filepath = str(self._scratch)
            if self._no_denoiser:
                studio.cycles.use_denoising = False
            yield studio

    def progress(self) -> str:
        waiting, what = (self.waiting, "") if self.waiting else (self.waiting_depth, "depth ")
        done = len(self.shots) - len(waiting)
        return f"Rendering {what}{done + 1} of {len(self.shots)}: {waiting[0].name}"

    def render_all(
        self, context: Context, on_progress: Callable[[str], None] = lambda text: None
    ) -> None:
        """Render the waiting shots in the foreground, until one is cancelled."""
        with self.studio(context) as studio:
            while not self.is_finished:
                on_progress(self.progress())
                self.start_next(studio)
                if not self.keep_result():
                    return

    def start_next(self, studio: Scene, in_background: bool = False) -> None:
        """Render the first waiting shot. In the background this returns at once."""
        if not self.waiting:
            switch_to_depth(studio)
            self._scratch = self._scratch.with_suffix(".exr")
            studio.render.filepath = str(self._scratch)
        self._scratch.unlink(missing_ok=True)
        studio.camera.location = (self.waiting or self.waiting_depth)[0].location
        render_still(studio, in_background)

    def keep_result(self) -> bool:
        """File the finished picture. There is none if the render was cancelled."""
        if not self._scratch.exists():
            return False
        if self.waiting:
            write_atomic(self.waiting[0].path, gpano.with_gpano(self._scratch.read_bytes()))
        else:
            distances = read_depth(self._scratch, self._metres_per_unit)
            write_atomic(self.waiting_depth[0].depth_path, depth.encode(distances))
        self._scratch.unlink()
        del (self.waiting or self.waiting_depth)[0]
        return True

    def write_page(self, title: str, units: str | None = None) -> Path:
        """The tape measures in the scene's own units unless others are given."""
        pictures = {shot.number: Picture(shot.path, depth=shot.depth_path) for shot in self.shots}
        return write_tour(self.plan, self.folder, pictures, title, units or self._units)

    def warning(self) -> str:
        """Names the finished panoramas that are black or nearly so, kept ones included."""
        done = [shot for shot in self.shots if shot not in self.waiting]
        dark = [shot.name for shot in done if brightness(shot.path) < NEARLY_BLACK]
        return darkness_warning(dark) if dark else ""

    def outcome(self) -> str:
        rendered = len(self.shots) - len(self.waiting) - self.kept
        counts = f"{rendered} rendered, {self.kept} kept from before"
        if self._neutral and self.quality.light == "auto":
            counts += ", in neutral light, as the scene's own leaves the rooms dark"
        return f"{counts} ({NO_DENOISER})" if self._no_denoiser else counts


def _recover(path: Path) -> bool:
    """Whether the picture exists, if need be under an earlier number or name."""
    ending = path.name.rpartition("_")[2]
    for found in [path] if path.exists() else path.parent.glob(f"*_{ending}"):
        data = found.read_bytes()
        if gpano.image_size(data):
            if found != path:
                write_atomic(path, data)
            return True
    return False


def write_farm_file(context: Context, plan: Plan, path: Path, quality: Quality) -> Path:
    """A .blend whose frame n is the panorama with route number n. Returns the frames' folder."""
    if path.suffix.lower() != ".blend":
        raise InputError(f"{path} does not end in .blend. Name a Blender file to write.")
    if bpy.data.filepath and path.resolve() == Path(bpy.data.filepath).resolve():
        raise InputError(f"{path} is the open file. Give the farm's file another name.")
    frames = f"{safe_name(path.stem)}_frames"
    to_scene = scene_frame(context.scene).to_scene
    with studio_of(context, quality, wants_neutral_light(context, plan, quality)) as studio:
        for number, _, camera in visits(plan):
            studio.camera.location = to_scene(camera.position).tolist()
            studio.camera.keyframe_insert("location", frame=number)
        studio.camera.animation_data.action[ROLE] = STUDIO
        studio.frame_start, studio.frame_end, studio.frame_step = 1, len(plan.cameras), 1
        studio.render.frame_map_old = studio.render.frame_map_new = 100
        studio.render.filepath = f"//{frames}/pano_####"
        studio.render.use_overwrite, studio.render.use_placeholder = True, False
        with atomic_path(path) as draft:
            save_studio(studio, draft)
    return path.with_name(frames)
