"""Depth panoramas from Cycles, on which the web tour projects its pictures while the eye moves.

They come from the depth pass, which looks through transparent surfaces as the picture does.
"""

from __future__ import annotations

from pathlib import Path
from typing import Any

import bpy
import numpy as np

from ...core.model import Floats
from ...formats.webtour.depth import WIDTH
from ..aliases import Scene
from ..state.owned import ROLE
from .studio import STUDIO


def switch_to_depth(studio: Scene) -> None:
    """From now on the studio renders distances as OpenEXR. There is no way back."""
    render, cycles = studio.render, studio.cycles
    if render.use_compositing:  # a studio composites nothing else
        return
    # A power of two, and no finer than the picture.
    width = min(WIDTH, 1 << (render.resolution_x.bit_length() - 1))
    render.resolution_x, render.resolution_y = width, width // 2
    # One ray through the middle of each pixel: an average would float between two surfaces.
    cycles.samples, cycles.filter_width, cycles.max_bounces = 1, 0.01, 0
    cycles.use_denoising = cycles.use_adaptive_sampling = False
    image = render.image_settings
    image.file_format, image.color_mode, image.color_depth = "OPEN_EXR", "RGB", "32"
    image.exr_codec = "ZIP"
    layer = next(layer for layer in studio.view_layers if layer.use)
    layer.use_pass_z, layer.pass_alpha_threshold = True, 0.5
    tree, output = _empty_compositor(studio)
    passes = tree.nodes.new("CompositorNodeRLayers")
    passes.scene, passes.layer = studio, layer.name
    tree.links.new(passes.outputs["Depth"], output.inputs[0])
    render.use_compositing = True


def _empty_compositor(studio: Any) -> tuple[Any, Any]:
    """A node tree of the studio's own, and its output node."""
    if hasattr(studio.render, "compositor_device"):
        studio.render.compositor_device = "CPU"  # the GPU may work in half precision
    if hasattr(studio, "compositing_node_group"):  # Blender 5
        groups: Any = bpy.data.node_groups
        tree = groups.new("PanoPlace Depth", "CompositorNodeTree")
        tree[ROLE], studio.compositing_node_group = STUDIO, tree
        tree.interface.new_socket("Image", in_out="OUTPUT", socket_type="NodeSocketColor")
        return tree, tree.nodes.new("NodeGroupOutput")
    studio.use_nodes = True
    studio.node_tree.nodes.clear()
    return studio.node_tree, studio.node_tree.nodes.new("CompositorNodeComposite")


def read_depth(path: Path, metres_per_unit: float) -> Floats:
    """A rendered file in metres, shape (height, width), from the zenith down."""
    image: Any = bpy.data.images.load(str(path))
    try:
        image.colorspace_settings.is_data = True
        width, height = image.size
        pixels = np.empty(width * height * image.channels, np.float32)
        image.pixels.foreach_get(pixels)
    finally:
        bpy.data.images.remove(image)
    distances = pixels.reshape(height, width, -1)[::-1, :, 0].astype(np.float64)
    # A ray that meets nothing leaves a huge number or none, by version.
    return np.where(distances > 0, distances * metres_per_unit, np.inf)
