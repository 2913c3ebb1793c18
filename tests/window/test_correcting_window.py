"""Each kind of correction to a trace, made with the mouse in a real window."""

import pytest
from drawn_sheet import write_sheet
from PIL import Image

from tools.blender_window import blender_window

START = """
import shapely
from panoplace.blender.importing.state import state_of
from panoplace.blender.scene.outline import read_outline
from panoplace.blender.state.owned import with_role

def floor():
    (outline,) = with_role(bpy.context.scene, "outline")
    return read_outline(outline, bpy.context.evaluated_depsgraph_get())[1]

def kinds():
    return [each.kind for each in state_of(bpy.context).corrections]

bpy.data.batch_remove(list(bpy.data.objects))
"""


def test_each_kind_of_correction_with_the_mouse(tmp_path):
    with blender_window(tmp_path, 1000, 640) as window:

        def at(x, y):
            return window.run(f"pixel_of(({x}, {y}, 0))")

        def tool(kind):
            window.run(f"bpy.ops.panoplace.pick_correction('INVOKE_DEFAULT', kind={kind!r}); None")

        def floor():
            return window.run("round(floor().area, 1), len(floor().geoms)")

        def colour_at(x, y):
            window.screenshot(tmp_path / "shot.png")
            column, row = at(x, y)
            with Image.open(tmp_path / "shot.png") as shot:
                return shot.convert("RGB").getpixel((column, window.height - row))

        window.run(START)
        window.send("key", "ctrl+space")
        window.show_sidebar()
        path = write_sheet(tmp_path / "sheet.dxf")
        window.run(f"bpy.ops.panoplace.import_plan('EXEC_DEFAULT', True, filepath={path!r}); None")
        window.settle()

        tool("CROP")
        window.drag(at(-0.6, -0.6), at(4, 2), at(9.5, 4.6))
        assert floor() == [32, 2]
        assert colour_at(2.5, 1.5) == colour_at(6, 3) != colour_at(9, 1.5)

        tool("FLOOR")
        window.click(*at(7, 2))
        assert floor() == [20, 1]
        assert colour_at(2.5, 1.5) != colour_at(6, 3)
        window.send("key", "ctrl+z")
        assert floor() == [32, 2]
        assert colour_at(2.5, 1.5) == colour_at(6, 3)

        tool("DOOR")
        window.drag(at(5.1, 1), at(5.1, 2))
        assert floor() == [pytest.approx(32.2, abs=0.11), 1]

        tool("WALL")
        window.drag(at(3.5, -0.1), at(3.5, 2.2))
        assert not window.run("floor().covers(shapely.LineString([(3, 1), (4, 1)]))")

        tool("WALL_LIKE")
        screen = "floor().contains(shapely.Point(1, 3.05))"
        assert window.run(screen)
        window.click(*at(7, 4))
        window.click(*at(1, 3))
        assert not window.run(screen)

        tool("LENGTH")
        corner = at(8.2, 4)
        window.click(*at(0.04, 0.04))  # both snap to the corners
        window.click(*at(4.96, 0.04))
        window.send("type", "6")
        window.send("key", "Return")
        window.send("key", "Return")
        assert window.run("floor().bounds") == pytest.approx([0, 0, 9.84, 4.8], abs=1e-3)
        assert at(9.84, 4.8) == pytest.approx(corner, abs=1)  # the view has followed
        assert window.run("kinds()") == ["CROP", "DOOR", "WALL", "WALL_LIKE", "WALL_LIKE", "LENGTH"]

        window.run("bpy.ops.panoplace.copy_command(); None")
        assert "--edge=0,0,500,0" in window.run("bpy.context.window_manager.clipboard")
        assert "Traceback" not in window.log()


def test_the_view_stays_on_a_drawing_whose_size_is_put_right(tmp_path):
    with blender_window(tmp_path) as window:
        path = write_sheet(tmp_path / "sheet.dxf")
        window.run(f"""{START}
try:
    bpy.ops.panoplace.import_plan("EXEC_DEFAULT", True, filepath={path!r}, scale=1000)
except RuntimeError:
    from panoplace.blender.importing.underlay import shown_picture
def corner():
    return pixel_of((*shown_picture(bpy.context).frame.to_metres((820, 400)), 0))
""")
        window.show_sidebar()
        before = window.run("corner()")
        window.run(
            "state_of(bpy.context).scale = 1; bpy.ops.panoplace.trace_again('EXEC_DEFAULT', True)"
        )
        window.settle()
        assert window.run("pixel_of((8.2, 4, 0))") == pytest.approx(before, abs=1)
        window.move(300, 300)
        window.send("key", "ctrl+z")
        assert window.run("state_of(bpy.context).refused")
        assert window.run("corner()") == pytest.approx(before, abs=1)
        assert "Traceback" not in window.log()
