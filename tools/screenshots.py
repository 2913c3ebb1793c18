"""Remake the manual's pictures in a real window: `python -m tools.screenshots [NAME ...]`."""

from __future__ import annotations

import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path

from .blender_window import ROOT, Window, blender_window

IMAGES = ROOT / "docs" / "images"
WIDTH, HEIGHT = 1440, 940
CORNER = 780, 610

HELPERS = """
import bmesh, math, mathutils
from panoplace.blender.ui import details
from panoplace.blender.state.activity import ACTIVITY
from panoplace.blender.scene.cameras import camera_objects
from panoplace.blender.state.owned import select_only, with_role

def unfold(*unfolded):
    '''Scripts cannot unfold a panel, so register the panels to suit.'''
    for cls in details.CLASSES:
        bpy.utils.unregister_class(cls)
        cls.bl_options = set() if cls.bl_label in unfolded else {"DEFAULT_CLOSED"}
        bpy.utils.register_class(cls)

def look(x, y, distance, tilt=22, turn=-8, z=0):
    view = bpy.context.region_data
    view.view_perspective, view.view_location, view.view_distance = "PERSP", (x, y, z), distance
    angles = math.radians(tilt), 0, math.radians(turn)
    view.view_rotation = mathutils.Euler(angles).to_quaternion()

def quality(high):
    '''Software drawing is slow, so only the picture itself gets the best.'''
    bpy.context.space_data.shading.show_cavity = high
    bpy.context.preferences.system.viewport_aa = "8" if high else "OFF"

def camera_near(x, y):
    return min(camera_objects(scene), key=lambda obj: math.dist(obj.location[:2], (x, y)))

def mark(kind, test):
    room = with_role(scene, "room")[0]
    select_only(bpy.context, [room])
    bpy.ops.object.mode_set(mode="EDIT")
    for face in bmesh.from_edit_mesh(room.data).faces:
        face.select = test(*(room.matrix_world @ face.calc_center_median()).xy)
    bpy.ops.panoplace.mark_walls(mark=kind)
    bpy.ops.object.mode_set(mode="OBJECT")

space = bpy.context.space_data
space.show_gizmo = space.show_region_tool_header = False
for name in ("floor", "axis_x", "axis_y", "cursor", "text", "extras", "relationship_lines"):
    setattr(space.overlay, f"show_{name}", False)
space.overlay.show_object_origins = False
shading = space.shading
shading.cavity_type = "WORLD"
shading.background_type, shading.background_color = "VIEWPORT", (0.022, 0.026, 0.034)
shading.studio_light = "paint.sl"
quality(False)
"""


def start(window: Window, sample: str, *unfolded: str) -> None:
    window.open(ROOT / "sample_scenes" / f"{sample}.blend")
    window.run(HELPERS)
    window.send("key", "ctrl+space")
    window.run(f"scene = bpy.context.scene; state = scene.panoplace; unfold(*{unfolded!r})")
    window.run("bpy.context.space_data.show_region_toolbar = False")
    window.show_sidebar()
    window.move(20, HEIGHT / 2)


def _sidebar(window: Window) -> list[int]:
    return window.run("bar = sidebar(); bar.x, bar.y, bar.width, bar.height")


def plan(window: Window, choices: str = "") -> None:
    window.run(f"{choices}\nbpy.ops.panoplace.plan_cameras(); select_only(bpy.context, [])")


def save(window: Window, name: str, part: str = "all", width: int | None = None) -> None:
    """`part` is "all", "view", or "corner" for the top right."""
    raw = window.folder / "raw.png"
    window.run("quality(True)")
    window.screenshot(raw)
    window.run("quality(False)")
    x, y, _, high = _sidebar(window)
    top = HEIGHT - y - high
    crops = {"all": f"{WIDTH}x{high}+0+{top}", "view": f"{x}x{high}+0+{top}"}
    crop = crops.get(part) or f"{CORNER[0]}x{CORNER[1]}+{WIDTH - CORNER[0]}+{top}"
    resize = ["-resize", str(width)] if width else []
    command = ["convert", str(raw), "-crop", crop, "+repage", *resize, "-strip", "-dither", "None"]
    subprocess.run([*command, "-colors", "255", f"PNG8:{IMAGES / name}.png"], check=True)


def hero(window: Window) -> None:
    start(window, "flat", "Result")
    plan(window)
    window.run("look(6.9, 3.2, 18, 15, -6, z=1)")
    save(window, "hero")
    window.run("state.overlay_mode, state.show_rooms = 'CAMERA', False")
    window.run("state.show_links = False")
    save(window, "by-camera", "view", 800)
    window.run("state.overlay_mode = 'SHARPNESS'")
    save(window, "sharpness", "view", 800)


def coverage(window: Window) -> None:
    start(window, "flat", "Gaps and Faults")
    plan(window, "state.preset = 'documentation'")
    window.run("""
look(6.9, 3.2, 18, 15, -6, z=1)
for place in ((7.5, 2.5), (11, 3)):
    bpy.data.objects.remove(camera_near(*place))
camera_near(1.5, 6.5).location.x = 0.2
select_only(bpy.context, [camera_near(0.2, 6.5)])""")
    save(window, "coverage")


def rooms(window: Window) -> None:
    start(window, "house", "Rooms and Stairs")
    window.run("""
bpy.ops.panoplace.split_room(start=(9, 4, 0), end=(12, 4, 0))
bpy.ops.panoplace.rename_room(location=(10, 2, 0), name="Dining Room")
bpy.ops.panoplace.skip_room(location=(2, 7, 0))""")
    plan(window)
    window.run("bpy.ops.panoplace.show_storey(storey=1); look(7.3, 3.4, 19, 14, z=1)")
    window.run("bpy.data.objects['Living Room'].location.xy = 4.05, 0.45")
    save(window, "rooms")


def route(window: Window) -> None:
    start(window, "office", "Links and Route")
    plan(window, "state.time_limit = 15")
    window.run("look(16.5, 1, 35, 8, 0); state.show_route = True")
    save(window, "route")


def curve(window: Window) -> None:
    start(window, "gallery", "Fewer Cameras")
    plan(window, "state.preset = 'documentation'")
    window.run("look(1.5, 1.5, 42, 20, 0); bpy.ops.panoplace.pick_on_curve('INVOKE_DEFAULT')")
    window.move(_sidebar(window)[0] - 120, 120)
    save(window, "curve")


def zones(window: Window) -> None:
    start(window, "office", "Marks and Zones")
    window.run("""
mark("GLASS", lambda x, y: 12.2 < x < 20.5 and -0.2 < y < 0.01)
mark("IGNORED", lambda x, y: x > 24.7 and y > 4.5)
mark("REQUIRED", lambda x, y: x < 0.01)
bpy.ops.mesh.primitive_cube_add(size=1, location=(4, -2, 0.4), scale=(6, 2, 0.8))
desk = bpy.context.view_layer.objects.active
desk.name, desk.display_type = "Desk", "WIRE"
bpy.ops.panoplace.add_zone(kind="KEEP_OUT")
look(16.5, 0.5, 36, 24, 0)""")
    plan(window, "state.linked = False")
    save(window, "zones")


def furniture(window: Window) -> None:
    start(window, "house", "Result")
    plan(window, "state.skip_trim = False")
    window.run("bpy.ops.panoplace.show_storey(storey=1); look(7.3, 3.4, 19, 30, z=1)")
    window.run("state.show_links = False")
    save(window, "furniture")


def walkable(window: Window) -> None:
    """The sample house as anybody's model: nothing in it is ours, and no furniture is named."""
    start(window, "house")
    window.run("""
bpy.ops.panoplace.clear_cameras()
state.furniture = None
for thing in bpy.context.scene.objects:
    thing.pop("panoplace_role", None)
bpy.ops.panoplace.find_floor()
bpy.ops.panoplace.show_storey(storey=1)
select_only(bpy.context, [])
look(7.3, 3.8, 20, 6, 0, z=1)""")
    save(window, "walkable")


def trace(window: Window) -> None:
    """The sample flat as a drawing, with the plan of a shed beside it."""
    start(window, "flat", "Correct the Trace")
    window.run(f"""
import ezdxf, shapely
from panoplace.formats.sources.reading import read_source
floor = read_source({str(ROOT / "sample_scenes/flat.geojson")!r}).levels[0].footprint
outer = floor.buffer(0.3, join_style="mitre")
shed = shapely.box(16, 0, 20.4, 3.4) - shapely.box(16.2, 0.2, 20.2, 3.2)
walls = shapely.union_all([outer - floor, shed])
document = ezdxf.new(units=ezdxf.units.M)
for ring in shapely.get_rings(shapely.get_parts(walls)):
    document.modelspace().add_lwpolyline(list(ring.coords), dxfattribs={{"layer": "Walls"}})
document.saveas(path := {str(window.folder / "flat.dxf")!r})
bpy.data.batch_remove(list(bpy.data.objects))
bpy.ops.panoplace.import_plan(filepath=path)
bpy.ops.panoplace.correct_trace(kind="FLOOR", start=(1.5, 6.5))
bpy.ops.panoplace.pick_correction("INVOKE_DEFAULT", kind="CROP")""")
    window.click(*window.run("pixel_of((-0.6, 8.9, 0))"))
    window.move(*window.run("pixel_of((14.2, -1.55, 0))"))
    save(window, "trace")


def settings(window: Window) -> None:
    start(window, "gallery")
    window.run("state.camera = 'theta-z1'")
    _, y = window.button("plan_cameras")
    window.click(WIDTH - 48, y)  # the cog beside it
    save(window, "settings", "corner")


def drawing(window: Window) -> None:
    window.run(f"{HELPERS}\nbpy.data.batch_remove(bpy.data.objects[:])")
    window.send("key", "ctrl+space")
    window.show_sidebar()
    window.press("panoplace.draw_outline")
    strokes: list[tuple[str, list[tuple[float, float]]]] = [
        ("w", [(-6, -4), (6, -4), (6, 1), (2, 1), (2, 4), (-6, 4), (-6, -4)]),
        ("w", [(-2, -4), (-2, 4), (-6, 0), (-2, 0)]),
        ("d", [(-2, 2), (-2, -2)]),
        ("p", [(0, -1), (0.4, -1.4)]),
        ("w", [(2, 1)]),
    ]
    for key, places in strokes:
        window.move(WIDTH / 2, HEIGHT / 2)
        window.send("key", key)
        for x, y in places:
            window.click(*window.run(f"pixel_of(({x}, {y}, 0))"))
    window.move(*window.run("pixel_of((2, -2.4, 0))"))
    save(window, "drawing", width=1000)


SHOTS: tuple[Callable[[Window], None], ...] = (
    hero,
    coverage,
    rooms,
    route,
    curve,
    zones,
    furniture,
    walkable,
    trace,
    drawing,
    settings,
)


def main(names: list[str]) -> None:
    for shot in SHOTS:
        if shot.__name__ in names or not names:
            with (
                tempfile.TemporaryDirectory() as folder,
                blender_window(Path(folder), WIDTH, HEIGHT) as window,
            ):
                shot(window)
                if "Traceback" in window.log():
                    raise RuntimeError(window.log())


if __name__ == "__main__":
    main(sys.argv[1:])
