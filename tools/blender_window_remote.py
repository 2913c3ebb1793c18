"""The inside half of `blender_window`: runs in Blender and answers questions from a folder.

A question is Python code. It runs in the 3D viewport's context and sees this module's names.
There `import panoplace...` gives the modules of the installed extension.
"""

from __future__ import annotations

import ast
import faulthandler
import json
import sys
import traceback
from importlib import import_module
from importlib.machinery import ModuleSpec
from pathlib import Path
from typing import Any

bpy: Any = import_module("bpy")
ROOT, FOLDER = sys.argv[-2:]
REPOSITORY = "bl_ext.user_default"
_frames = [0]


class _InstalledAlias:
    """An import hook that answers for `panoplace` with the installed extension."""

    def find_spec(self, name: str, *_: Any) -> ModuleSpec | None:
        loader: Any = self
        return ModuleSpec(name, loader) if name.partition(".")[0] == "panoplace" else None

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: Any) -> None:
        sys.modules[module.__name__] = import_module(f"{REPOSITORY}.{module.__name__}")


def frames() -> int:
    return _frames[0]


def redraw() -> None:
    for area in viewport()["window"].screen.areas:
        area.tag_redraw()


def viewport() -> dict[str, Any]:
    window = bpy.data.window_managers[0].windows[0]
    area = next(area for area in window.screen.areas if area.type == "VIEW_3D")
    region = next(region for region in area.regions if region.type == "WINDOW")
    return {"window": window, "area": area, "region": region}


def sidebar() -> Any:
    return next(region for region in viewport()["area"].regions if region.type == "UI")


def hovered_command() -> str:
    """The Python command of the sidebar's button under the mouse, if there is one."""
    copy = bpy.ops.ui.copy_python_command_button
    with bpy.context.temp_override(region=sidebar()):
        if not copy.poll():
            return ""
        copy()
    return bpy.context.window_manager.clipboard


def open_later(path: str) -> None:
    """Not within a question, whose context the new file would destroy."""

    def open_now() -> None:
        bpy.ops.wm.open_mainfile(filepath=path, load_ui=False)

    bpy.app.timers.register(open_now)


def pixel_of(point: Any) -> tuple[float, float]:
    """Where a scene point shows in the window."""
    area, region = viewport()["area"], viewport()["region"]
    project = import_module("bpy_extras.view3d_utils").location_3d_to_region_2d
    x, y = project(region, area.spaces.active.region_3d, point)
    return region.x + x, region.y + y


def _evaluate(code: str) -> Any:
    tree = ast.parse(code)
    last: Any = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
    with bpy.context.temp_override(**viewport()):
        exec(compile(tree, "<question>", "exec"), globals())
        return last and eval(compile(ast.Expression(last.value), "<question>", "eval"), globals())


def _answer() -> float:
    question, draft = Path(FOLDER, "question.py"), Path(FOLDER, "draft.json")
    if question.exists():
        code = question.read_text(encoding="utf-8")
        question.unlink()
        try:
            reply = json.dumps({"value": _evaluate(code)}, default=str)
        except Exception:
            reply = json.dumps({"error": traceback.format_exc()})
        draft.write_text(reply)
        draft.replace(Path(FOLDER, "answer.json"))
    return 0.02


def _count_frame() -> None:
    _frames[0] += 1


faulthandler.enable()
sys.meta_path.insert(0, _InstalledAlias())
sys.path.append(ROOT)
panoplace = sys.modules["panoplace"] = sys.modules[f"{REPOSITORY}.panoplace"]
bpy.context.preferences.use_preferences_save = False
bpy.context.preferences.system.viewport_aa = "OFF"  # software drawing is slow
bpy.context.preferences.view.show_splash = False
bpy.context.preferences.view.show_tooltips = False
bpy.context.preferences.view.smooth_view = 0
bpy.types.SpaceView3D.draw_handler_add(_count_frame, (), "WINDOW", "POST_PIXEL")
bpy.app.timers.register(_answer, persistent=True)
