"""The overlay's manners in a real window: quad view, local view and the redo panel."""

import pytest

from tools.blender_window import ROOT, blender_window

# Notes each legend and each batch of markers as it is drawn.
WATCH = """
from panoplace.blender.overlay import hud
legends, markers = {}, set()
draw_legend, draw_label = hud.draw_legend, hud._draw_label
def legend(session, view, corner, scale):
    legends[bpy.context.region.as_pointer()] = corner[1] + bpy.context.region.y
    draw_legend(session, view, corner, scale)
def label(words, place, scale):
    markers.add(words)
    draw_label(words, place, scale)
hud.draw_legend, hud._draw_label = legend, label
"""


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    with blender_window(tmp_path_factory.mktemp("window"), 1100, 720) as window:
        window.open(ROOT / "sample_scenes/flat.blend")
        window.run("bpy.ops.panoplace.plan_cameras()")
        window.run(WATCH)
        yield window
        assert "Traceback" not in window.log()


def drawn(window):
    """The heights of the legends, and the markers' labels, in one fresh frame."""
    window.run("legends.clear(); markers.clear()")
    window.run("bpy.ops.wm.redraw_timer(type='DRAW_WIN', iterations=1)")
    return window.run("list(legends.values())"), window.run("list(markers)")


def test_quad_view_has_one_legend(window):
    window.run("bpy.ops.screen.region_quadview()")
    assert window.run("len(bpy.context.space_data.region_quadviews)") == 4
    assert len(drawn(window)[0]) == 1
    window.run("bpy.ops.screen.region_quadview()")


def test_the_legend_stands_on_the_redo_panel_and_local_view_is_left_alone(window):
    legends, markers = drawn(window)
    assert markers
    window.run("bpy.ops.mesh.primitive_cube_add('INVOKE_DEFAULT', True)")
    redo = "[r.y + r.height for r in bpy.context.area.regions if r.type == 'HUD' and r.height > 1]"
    window.until(redo)
    assert drawn(window)[0] == window.run(redo) != legends
    window.run("bpy.ops.view3d.localview(frame_selected=False)")
    assert drawn(window) == ([], [])
