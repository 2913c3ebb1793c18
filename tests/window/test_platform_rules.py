"""The installed zip keeps the rules of Blender's extensions platform through a working session."""

import os
import re
import tomllib

import ezdxf
import pytest

from tools.blender_window import ROOT, blender_window

WATCH = """
import addon_utils, os, sys, threading
NAME, PACKAGE = panoplace.__name__, os.path.realpath(os.path.dirname(panoplace.__file__))
path_before, threads_before = list(sys.path), set(threading.enumerate())
written, online = set(), []

def watch(event, arguments):
    if event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR):
        written.add(os.path.realpath(str(arguments[0])))
    elif event in ("socket.connect", "socket.bind", "socket.getaddrinfo", "socket.sendto"):
        online.append(event)

def traces():
    kinds = (bpy.types.Scene, bpy.types.Object, bpy.types.WindowManager, bpy.types.Collection)
    hooks = [f for name in dir(bpy.app.handlers)
             if isinstance(found := getattr(bpy.app.handlers, name), list) for f in found]
    keymaps = bpy.context.window_manager.keyconfigs.addon.keymaps
    names = {
        "classes": dir(bpy.types),
        "properties": [name for kind in kinds for name in kind.bl_rna.properties.keys()],
        "handlers": [f.__module__ for f in hooks],
        "menu": [f.__module__ for f in bpy.types.TOPBAR_MT_file_import._dyn_ui_initialize()],
        "shortcuts": [item.idname for keymap in keymaps for item in keymap.keymap_items],
    }
    return {kind: sum("panoplace" in name.lower() for name in names[kind]) for kind in names}

sys.addaudithook(watch)
"""
TIMERS = """[
    name for key, module in list(sys.modules.items()) if key.startswith(NAME)
    for name, value in vars(module).items()
    if callable(value) and bpy.app.timers.is_registered(value)
]"""


@pytest.fixture(scope="module")
def window(tmp_path_factory):
    """After an import, the sample, a plan, a moved camera and an export."""
    folder = tmp_path_factory.mktemp("platform")
    drawing = ezdxf.new(units=ezdxf.units.M)
    drawing.modelspace().add_lwpolyline([(0, 0), (6, 0), (6, 3), (0, 3)], close=True)
    drawing.saveas(folder / "hall.dxf")
    with blender_window(folder / "window") as window:
        window.run(WATCH)
        window.show_sidebar()
        window.run(f"bpy.ops.panoplace.import_plan(filepath={str(folder / 'hall.dxf')!r}); None")
        window.run("bpy.ops.panoplace.add_sample(); None")
        window.run("bpy.ops.panoplace.plan_cameras('INVOKE_DEFAULT', True); None")
        window.until("bool(bpy.context.scene.panoplace.record.plan)")
        window.run("bpy.data.collections['PanoPlace Cameras'].objects[0].location.x += 0.1")
        window.settle()
        window.run(f"bpy.ops.panoplace.export_sheet(filepath={str(folder / 'a.svg')!r}); None")
        yield window


def test_only_the_scripts_that_start_a_process_change_how_python_imports(window):
    assert window.run("sys.path == path_before")
    reads = r"in sys\.(modules|path)|sys\.modules\.get"
    writers = {
        path.name
        for path in (ROOT / "panoplace").rglob("*.py")
        if re.search(r"sys\.(path|modules|meta_path)", re.sub(reads, "", path.read_text("utf-8")))
    }
    assert writers == {"blender_script.py", "child_main.py"}


def test_no_thread_is_left_and_nothing_goes_online(window):
    assert window.run("[t.name for t in set(threading.enumerate()) - threads_before]") == []
    assert window.run("online") == []


def test_nothing_is_written_into_the_extension(window):
    written = window.run("[path for path in written if '__pycache__' not in path]")
    folder = window.run("PACKAGE")
    assert any("panoplace-" in path for path in written), "the child's task was not seen"
    assert [path for path in written if path.startswith(folder)] == []


def test_the_permissions_are_those_in_use():
    manifest = tomllib.loads((ROOT / "blender_manifest.toml").read_text("utf-8"))
    source = "".join(path.read_text("utf-8") for path in (ROOT / "panoplace").rglob("*.py"))
    assert ("clipboard" in manifest["permissions"]) == (".clipboard" in source)
    assert set(manifest["permissions"]) - {"clipboard"} == {"files"}


def test_import_says_what_ifc_needs(window):
    assert "Bonsai" in window.run("bpy.ops.panoplace.import_plan.get_rna_type().description")


@pytest.mark.parametrize("operator", ["plan_cameras", "draw_outline"])
def test_disabling_in_the_middle_of_work_leaves_nothing(window, operator):
    before = window.run("traces()")
    assert all(before.values())
    window.move(*window.run("pixel_of((1, 1, 0))"))
    started, child = window.run(f"""
from panoplace.blender.state.activity import ACTIVITY
started = bpy.ops.panoplace.{operator}('INVOKE_DEFAULT', True)
child = ACTIVITY.child and ACTIVITY.child.process.pid
addon_utils.disable(NAME)
timers = {TIMERS}
list(started), child
""")
    assert (started, bool(child)) == (["RUNNING_MODAL"], operator == "plan_cameras")
    assert window.run("timers") == []
    assert not any(window.run("traces()").values())
    if child:
        with pytest.raises(ProcessLookupError):
            os.kill(child, 0)
    window.move(*window.run("pixel_of((2, 2, 0))"))
    window.settle()
    window.run("addon_utils.enable(NAME); None")
    window.settle()
    assert window.run("traces()") == before
    assert "Traceback" not in window.log()
