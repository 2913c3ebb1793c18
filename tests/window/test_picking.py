"""The shared base of the mouse tools, worked with a real mouse."""

import pytest

from tools.blender_window import blender_window

TOOL = """
from panoplace.blender.operators.picking import PointPicker, is_picking
class TEST_OT_pick(PointPicker):
    bl_idname, bl_label = "test.pick", "Pick"
    def shape(self): return shape
    def prompt(self): return "Pick"
    def elevation(self, context, index): return 1.0
    def label(self, context, points): return f"{len(points)} points"
    def picked(self, context, points):
        got.append([[round(value) for value in point] for point in points])
        return True
bpy.utils.register_class(TEST_OT_pick)
bpy.context.scene.unit_settings.scale_length = 2
"""


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    with blender_window(tmp_path_factory.mktemp("picking")) as window:
        window.run(TOOL)
        yield window
        assert "Traceback" not in window.log()


def start(window, shape):
    window.run(f"shape, got = {shape!r}, []; bpy.ops.test.pick('INVOKE_DEFAULT'); None")
    return lambda x, y: window.run(f"pixel_of(({x / 2}, {y / 2}, 0.5))")


def test_a_segment_is_a_drag_or_two_clicks_and_the_sidebar_is_left_alone(window):
    at = start(window, "segment")
    window.drag(at(0, 0), at(4, 2))
    window.click(*at(2, -2))
    window.click(20, 450)  # on the toolbar
    window.click(*at(-2, -4))
    window.click(*at(0, 0))
    window.send("key", "Escape")
    assert window.run("is_picking('test.pick')")
    window.send("key", "Escape")
    assert not window.run("is_picking('test.pick')")
    assert window.run("got") == [[[0, 0, 1], [4, 2, 1]], [[2, -2, 1], [-2, -4, 1]]]


def test_a_path_closes_at_its_start_or_ends_with_enter(window):
    at = start(window, "path")
    for place in (0, 0), (4, 0), (-2, -4):
        window.click(*at(*place))
    window.send("key", "BackSpace")
    for place in (4, -4), (0.1, 0), (2, 2), (2, -2):
        window.click(*at(*place))
    window.send("key", "Return")
    window.send("click", 3)
    assert not window.run("is_picking('test.pick')")
    closed, open_path = window.run("got")
    assert closed == [[0, 0, 1], [4, 0, 1], [4, -4, 1], [0, 0, 1]]
    assert open_path == [[2, 2, 1], [2, -2, 1]]
