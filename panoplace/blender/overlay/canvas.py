"""The only code that talks to the GPU: layers in 3D, and shapes and text in pixels."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import numpy as np

from ..scene.materials import Colour
from .layers import Layer

blf: Any = import_module("blf")
gpu: Any = import_module("gpu")
batch_for_shader: Any = import_module("gpu_extras.batch").batch_for_shader

_TURN = np.linspace(0, 2 * np.pi, 25)
RIM = np.stack([np.cos(_TURN), np.sin(_TURN)], axis=1)
DISC = np.stack([np.zeros_like(RIM[1:]), RIM[:-1], RIM[1:]], axis=1).reshape(-1, 2)
SQUARE = 0.92 * np.array([(-1, -1), (1, -1), (1, 1), (-1, -1), (1, 1), (-1, 1)])


@contextmanager
def _state(depth_test: str) -> Iterator[None]:
    gpu.state.blend_set("ALPHA")
    gpu.state.depth_test_set(depth_test)
    gpu.state.depth_mask_set(False)
    try:
        yield
    finally:
        gpu.state.blend_set("NONE")
        gpu.state.depth_test_set("NONE")


def _draw(points: Any, colours: Any, width: float) -> None:
    shader = gpu.shader.from_builtin("POLYLINE_SMOOTH_COLOR" if width else "SMOOTH_COLOR")
    shader.bind()
    if width:
        shader.uniform_float("viewportSize", gpu.state.viewport_get()[2:])
        shader.uniform_float("lineWidth", width)
    kind = "LINES" if width else "TRIS"
    batch_for_shader(shader, kind, {"pos": points, "color": colours}).draw(shader)


def draw_layers(layers: Iterable[Layer], in_front: bool, scale: float = 1.0) -> None:
    for layer in layers:
        with _state("NONE" if in_front or layer.in_front else "LESS_EQUAL"):
            _draw(layer.points, layer.colours, layer.width * scale)


def flat(points: Any, colours: Any, width: float = 0) -> None:
    """Triangles, or lines of a width, from (n, 2) pixels."""
    if len(points):
        padded = np.zeros((len(points), 3), np.float32)
        padded[:, :2] = points
        each = np.broadcast_to(colours, (len(points), 4)).astype(np.float32, order="C")
        with _state("NONE"):
            _draw(padded, each, width)


def stamps(shape: Any, centres: Any, radius: float, colours: Any) -> None:
    """The shape at each centre, in one colour or one each."""
    centres = np.asarray(centres).reshape(-1, 1, 2)
    each = np.repeat(np.broadcast_to(colours, (len(centres), 4)), len(shape), axis=0)
    flat((centres + shape * radius).reshape(-1, 2), each)


def box(bounds: Sequence[float], colour: Colour, radius: float = 0) -> None:
    """A rectangle (left, bottom, right, top) with round corners."""
    left, bottom, right, top = np.add(bounds, (radius, radius, -radius, -radius))
    corners = ((right, top), (left, top), (left, bottom), (right, bottom))
    rim = np.concatenate([c + radius * RIM[6 * i : 6 * i + 7] for i, c in enumerate(corners)])
    hub = np.broadcast_to(rim.mean(axis=0), rim.shape)
    flat(np.stack([hub, rim, np.roll(rim, -1, axis=0)], axis=1).reshape(-1, 2), colour)


def polyline(points: Any, colour: Colour, width: float) -> None:
    flat(np.repeat(points, 2, axis=0)[1:-1], colour, width)


def text_width(words: str, size: float) -> float:
    blf.size(0, size)
    return blf.dimensions(0, words)[0]


def text(words: str, x: float, y: float, size: float, colour: Colour, align: float = 0) -> None:
    """One line, centred on y. `align` is 0 for left, 0.5 for centre and 1 for right."""
    blf.position(0, round(x - align * text_width(words, size)), round(y - 0.36 * size), 0)
    blf.color(0, *colour)
    blf.draw(0, words)
