"""A user's Blender session for test_zips.py: `install ZIP`, or `command -- ARGUMENTS`."""

import importlib
import importlib.util
import json
import os
import runpy
import sys
import traceback
from pathlib import Path

import bpy

MODULE = "bl_ext.user_default.panoplace"
LIBRARIES = ("pulp", "highspy", "shapely", "PIL", "pypdfium2", "cssselect2")


def install(archive):
    found = {"blender": bpy.app.version_string}
    found["pulp before"] = importlib.util.find_spec("pulp") is not None
    bpy.ops.extensions.package_install_files(
        filepath=archive, repo="user_default", enable_on_install=True
    )
    bpy.ops.mesh.primitive_plane_add(size=4)
    assert bpy.ops.panoplace.build_room() == {"FINISHED"}
    assert bpy.ops.panoplace.plan_cameras() == {"FINISHED"}
    found["cameras"] = [obj.name for obj in bpy.data.collections["PanoPlace Cameras"].objects]
    assert bpy.ops.panoplace.add_underlay(filepath="plan.pdf") == {"FINISHED"}
    assert bpy.ops.panoplace.import_plan(filepath="plan.svg") == {"FINISHED"}
    assert bpy.ops.panoplace.add_sample() == {"FINISHED"}
    found["libraries"] = [importlib.import_module(name).__file__ for name in LIBRARIES]
    bpy.ops.preferences.addon_disable(module=MODULE)
    assert not hasattr(bpy.types.Scene, "panoplace")
    Path("found.json").write_text(json.dumps(found))


def command(*_):
    bpy.ops.preferences.addon_enable(module=MODULE)
    script = Path(sys.modules[MODULE].__file__).with_name("blender_script.py")
    runpy.run_path(str(script), run_name="__main__")


if __name__ == "__main__":
    try:
        {"install": install, "command": command}[sys.argv[1]](*sys.argv[2:])
    except Exception:
        traceback.print_exc()
        os._exit(1)
    os._exit(0)
