"""Importing in a real Blender window: the file browser, and the panel's lists."""

import ezdxf

from tools.blender_window import blender_window

SHOW = """
from panoplace.blender.importing.import_panel import draw_sources
drawn = set()
class Host(bpy.types.Panel):
    bl_idname, bl_label, bl_order = "TEST_PT_host", "Sources", -1
    bl_space_type, bl_region_type, bl_options = "VIEW_3D", "TOOLS", {"HIDE_HEADER"}
    def draw(self, context):
        draw_sources(self.layout, context)
        drawn.add(len(context.window_manager.panoplace_source.notes))
bpy.utils.register_class(Host)
"""


def test_the_panel_draws_a_source_and_the_file_browser_opens(tmp_path):
    document = ezdxf.new(units=6)
    walls = [(1, 0), (0, 0), (0, 4), (6, 4), (6, 0), (2, 0)]
    document.modelspace().add_lwpolyline(walls, dxfattribs={"layer": "Walls"})
    document.modelspace().add_line((1, 1), (2, 2), dxfattribs={"layer": "Notes"})
    document.saveas(path := tmp_path / "plan.dxf")
    with blender_window(tmp_path) as window:
        window.run(SHOW + f"bpy.ops.panoplace.import_plan(filepath={str(path)!r}); None")
        window.settle()
        window.until("any(drawn)")
        window.run("source = bpy.context.scene.panoplace_sources.current()")
        window.run("source.active_notes = ['Closed' in n.name for n in source.notes].index(True)")
        assert window.run("bpy.context.region_data.view_location[:]") == [1.5, 0, 0]
        opened = window.run("list(bpy.ops.panoplace.import_plan('INVOKE_DEFAULT'))")
        assert opened == ["RUNNING_MODAL"]
        window.until("len(bpy.context.window_manager.windows) == 2")
        assert "Traceback" not in window.log()
