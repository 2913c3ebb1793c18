"""The files that the viewer loads for a stop. Their names come from their content."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

import numpy as np
from PIL import Image

from ...core.model import Floats, Plan, floor_height
from ..files import write_atomic
from . import depth
from .pictures import MEDIA, Picture, digest_of, jpeg_of, published_sizes
from .sphere import view_of
from .stops import Stop

_THUMBNAIL = (256, 160)
_RUG = 0.3  # metres by which what lies under a lens may differ from the plan's floor


@dataclass(frozen=True)
class Media:
    stop: Stop
    picture: Picture
    sizes: dict[int, Path]  # by width, narrowest first
    depth: Path
    thumbnail: Path
    floor: float  # the height at which the stop's marker lies

    @property
    def files(self) -> list[Path]:
        return [*self.sizes.values(), self.depth, self.thumbnail]

    def colours(self) -> np.ndarray:
        """The narrowest picture, shape (height, width, 3)."""
        with Image.open(self.sizes[min(self.sizes)]) as image:
            return np.asarray(image.convert("RGB"))

    def distances(self) -> Floats:
        return depth.decode(self.depth.read_bytes())


def publish_media(plan: Plan, stop: Stop, picture: Picture, folder: Path) -> Media:
    sizes = published_sizes(picture)
    with Image.open(sizes[min(sizes)]) as image:
        thumbnail = jpeg_of(view_of(image, stop.opening - picture.heading, _THUMBNAIL), 80)
    level, position = plan.levels[stop.camera.level], stop.camera.position
    floor = floor_height(level, position[:2])
    if picture.depth:
        distances = picture.depth.read_bytes()
        underfoot = position[2] - float(np.median(depth.decode(distances)[-1]))
        floor = underfoot if abs(underfoot - floor) < _RUG else floor
    else:
        ceiling = level.elevation + plan.settings.wall_height
        distances = depth.encode(depth.extruded_depth(level, position, floor, ceiling))
    depth_file = _publish(folder, distances, "depth.bin")
    return Media(stop, picture, sizes, depth_file, _publish(folder, thumbnail, "view.jpg"), floor)


def _publish(folder: Path, data: bytes, ending: str) -> Path:
    path = folder / MEDIA / f"{digest_of(data)}_{ending}"
    write_atomic(path, data)
    return path
