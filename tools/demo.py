"""Plan the sample flat, and leave a .blend, a plan file, a field sheet and a picture."""

from __future__ import annotations

import os
import sys
from pathlib import Path
from typing import Any

import bpy
import numpy as np
import shapely

import panoplace
from panoplace import cli
from panoplace.blender.scene import materials
from panoplace.cli.terminal import hushed
from panoplace.core.model import Plan

SAMPLE = Path(__file__).parents[1] / "sample_scenes" / "flat.blend"
INK, PAPER = (0.01, 0.015, 0.03, 1.0), (1.0, 1.0, 1.0, 1.0)


def paint(colour: materials.Colour) -> Any:
    """Finish the object just added, in a flat colour that lights nothing else."""
    obj: Any = bpy.context.object
    obj.data.materials.append(materials.glowing(f"Demo {colour}", colour))
    obj.visible_diffuse = obj.visible_glossy = False
    return obj


def draw_cameras(plan: Plan) -> None:
    """Empties do not render, so show each as a numbered pin."""
    for number, index in enumerate(plan.route, 1):
        x, y, _ = plan.cameras[index].position
        z = plan.settings.wall_height + 0.1  # above the walls, which would hide some
        bpy.ops.mesh.primitive_cylinder_add(radius=0.26, depth=0.06, location=(x, y, z))
        paint(INK)
        bpy.ops.mesh.primitive_cylinder_add(radius=0.02, depth=z, location=(x, y, z / 2))
        paint(INK)
        bpy.ops.object.text_add(radius=0.4, location=(x, y, z + 0.04))
        text = paint(PAPER).data
        text.body, text.align_x, text.align_y = str(number), "CENTER", "CENTER"


def draw_route(plan: Plan) -> None:
    for leg in filter(None, plan.legs):
        line = shapely.LineString(leg)
        for dot in shapely.line_interpolate_point(line, np.arange(0, line.length, 0.16)):
            bpy.ops.mesh.primitive_circle_add(
                radius=0.04, fill_type="NGON", location=(dot.x, dot.y, 0.01)
            )
            paint(INK)


def shade(baked: Any) -> None:
    """Matte colours show the walls' shape better than the bake's glowing ones."""
    for slot in baked.material_slots:
        colour = [0.15 + 0.7 * part for part in slot.material.diffuse_color]
        slot.material = materials.matte(f"Demo {slot.name}", (colour[0], colour[1], colour[2], 1))
    baked.visible_diffuse = False


def render(path: Path) -> None:
    scene: Any = bpy.context.scene
    scene.render.filepath, scene.cycles.samples = str(path), 12
    with hushed():
        bpy.ops.render.render(write_still=True)


def main(folder: Path) -> int:
    names = {"--output": "flat.json", "--blend": "flat.blend", "--svg": "flat.svg"}
    outputs = [f"{flag}={folder / name}" for flag, name in names.items()]
    if status := cli.main(["plan", str(SAMPLE), *outputs]):
        return status
    panoplace.register()
    context: Any = bpy.context
    operators: Any = bpy.ops
    context.scene.panoplace.overlay_mode = "CAMERA"
    operators.panoplace.bake_coverage()
    shade(bpy.data.objects["PanoPlace Coverage"])
    plan = panoplace.read_plan(folder / "flat.json")
    draw_cameras(plan)
    draw_route(plan)
    print("Rendering the picture", file=sys.stderr)
    render(folder / "flat.png")
    print(f"Done. Look at {folder / 'flat.png'}, or open {folder / 'flat.blend'} in Blender.")
    return 0


if __name__ == "__main__":
    status = main(Path(sys.argv[1]).resolve())
    sys.stdout.flush()
    os._exit(status)  # a solver thread may still be running
