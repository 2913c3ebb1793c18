"""Models that only Blender's importers can read. This runs in a child, on an empty scene."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import Any

import bpy

from ...core.errors import InputError
from ...core.walkable.meshes import Mesh
from .rendered import rendered_meshes

_IMPORTERS = {".fbx": "import_scene.fbx", ".glb": "import_scene.gltf", ".gltf": "import_scene.gltf"}
_USD = "wm.usd_import"


def imported_meshes(path: str, report: Callable[[str], None]) -> list[Mesh]:
    """In metres, with z up."""
    report("Importing")
    bpy.ops.wm.read_homefile(use_empty=True)
    group, name = _IMPORTERS.get(Path(path).suffix.lower(), _USD).split(".")
    if name not in dir(getattr(bpy.ops, group)):
        raise InputError("This build of Blender has no importer for it. Export it as a plain .glb.")
    importer: Any = getattr(getattr(bpy.ops, group), name)
    try:
        outcome = importer(filepath=path)
    except RuntimeError as error:
        cause = str(error).strip().splitlines()[-1].removeprefix("Error: ")
        if "Error" in str(error).removeprefix("Error: "):  # a traceback of the importer's
            cause = next(x for x in reversed(str(error).splitlines()) if "Error" in x).strip()
        raise InputError(f"Blender could not import it ({cause[:200]}). Export it again.") from None
    if "FINISHED" not in outcome:
        raise InputError("Blender could not import it. Export it again.")
    return rendered_meshes(bpy.context, ())
