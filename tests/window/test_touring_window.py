"""Render Tour as a modal operator in a real window: progress, Esc and resume."""

from tools.blender_window import blender_window, wait_for

START = """
import threading, shapely
from panoplace.blender import headless
from panoplace.core.planning.check import check
from panoplace.core.model import Camera, Job, Level
from panoplace.core.settings import make_settings

bpy.data.batch_remove(list(bpy.data.objects))
level = Level("Ground", 0.0, shapely.MultiPolygon([shapely.box(0, 0, 8, 4)]))
cameras = [Camera(f"Pano 0{n}", 0, (2.0 * n, 2.0, 1.5)) for n in (1, 2, 3)]
headless.apply_plan(check(Job((level,), make_settings()), cameras))
scene = bpy.context.scene
scene.cycles.use_adaptive_sampling = False
scene.panoplace_tour.width, scene.panoplace_tour.samples = 64, 1
begun, go_on = [], threading.Event()

def hold_up_the_second(studio, *_):
    if "panoplace-panorama" not in studio.render.filepath:  # the light meter
        return
    begun.append(1)
    if len(begun) == 2:
        go_on.wait(120)

bpy.app.handlers.render_init.append(hold_up_the_second)
"""
RENDER = "list(bpy.ops.panoplace.render_tour('INVOKE_DEFAULT'))"
OVER = "len(bpy.data.scenes) == 1"


def test_escape_keeps_finished_pictures_and_the_next_run_completes(tmp_path):
    folder = tmp_path / "tour"
    with blender_window(tmp_path) as window:
        window.run(f"{START}\nscene.panoplace_tour.folder = {str(folder)!r}")
        assert window.run(RENDER) == ["RUNNING_MODAL"]
        window.until("len(begun) == 2")
        window._xdotool("key", "Escape")  # `send` would wait for a redraw, which a render locks out
        window.run("'a turn of the event loop'")
        window.run("go_on.set()")
        window.until(OVER)
        assert [path.name[:3] for path in folder.rglob("*") if path.is_file()] == ["001"]

        assert window.run(RENDER) == ["RUNNING_MODAL"]
        wait_for((folder / "index.html").exists, "the tour's page")
        window.until(OVER)
        assert window.run("len(begun)") == 4 + 3  # and the depth of each
        assert len({path.read_bytes() for path in (folder / "panoramas").iterdir()}) == 3
        assert window.run("len(bpy.data.window_managers[0].windows)") == 1
        assert window.run("bpy.context.preferences.view.render_display_type") == "WINDOW"
        assert window.run("scene.render.engine") != "CYCLES"
        assert "Traceback" not in window.log()
