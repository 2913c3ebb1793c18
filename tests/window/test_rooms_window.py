"""Rooms, stairs and cramped cameras, worked with a real mouse."""

import pytest

from tools.blender_window import blender_window

START = """
import shapely
from panoplace.blender.planning.session import current_session
from panoplace.blender.scene.outline import create_outline
from panoplace.blender.state.activity import ACTIVITY
from panoplace.blender.state.owned import select_only
from panoplace.core.model import Level

bpy.data.batch_remove(list(bpy.data.objects))
floor = shapely.MultiPolygon([shapely.box(0, 0, 8, 5)])
levels = Level("Ground", 0.0, floor), Level("Top", 3.0, floor)
select_only(bpy.context, [create_outline(bpy.context, level) for level in levels])
bpy.ops.panoplace.build_room("EXEC_DEFAULT", True)
view = bpy.context.region_data
view.view_rotation, view.view_location, view.view_distance = (1, 0, 0, 0), (4, 2.5, 0), 16

def session():
    return current_session(bpy.context)

def names():
    return sorted(room.name for room in session().stage.levels[0].rooms)
"""


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    with blender_window(tmp_path_factory.mktemp("rooms"), 1000, 700) as window:
        window.run(START)
        yield window
        assert "Traceback" not in window.log()


def at(window, *place):
    return window.run(f"pixel_of({place})")


def tool(window, name):
    window.run(f"bpy.ops.panoplace.{name}('INVOKE_DEFAULT'); None")


def test_a_room_is_split_renamed_and_merged(window):
    tool(window, "pick_split")
    window.drag(at(window, 3, 1, 0), at(window, 3, 4, 0))
    window.until("len(names()) == 2")
    window.send("key", "Escape")
    window.run("bpy.ops.panoplace.rename_room('INVOKE_DEFAULT', True, location=(1, 2, 0)); None")
    window.send("type", "Den")
    window.send("key", "Return")
    window.send("key", "Return")
    window.until("'Den' in names()")
    tool(window, "pick_merge")
    window.click(*at(window, 1, 2, 0))
    window.click(*at(window, 6, 2, 0))
    window.until("names() == ['Den']")
    window.send("key", "Escape")
    window.send("key", "ctrl+z")
    window.until("len(names()) == 2")


def test_a_stair_is_two_clicks_each_on_its_own_storey(window):
    window.run("bpy.ops.panoplace.show_storey(storey=0); None")
    tool(window, "pick_stair")
    window.click(*at(window, 1.5, 2, 0))
    window.until("bpy.context.scene.panoplace.storey == 2")
    window.click(*at(window, 6.5, 3, 3))
    window.until("bool(session().stage.stairs)")
    ends = window.run("s, = session().stage.stairs; [s.foot_level, *s.foot, s.head_level, *s.head]")
    assert ends == pytest.approx([0, 1.5, 2, 1, 6.5, 3], abs=0.1)
    assert window.run("bpy.context.scene.panoplace.storey") == 0


def test_a_camera_is_cramped_in_the_middle_of_a_drag(window):
    window.run("bpy.context.scene.cursor.location = (6, 2.5, 3); bpy.ops.panoplace.add_camera(); 0")
    shown = "ACTIVITY.sessions[bpy.context.scene.name].cramped()"  # as the last redraw left it
    window.move(*at(window, 6, 2.5, 4.5))
    window.send("key", "g")
    window.move(*at(window, 7.55, 2.5, 4.5))
    window.until(f"len({shown}) == 1")
    window.send("key", "Escape")
    window.until(f"len({shown}) == 0")
