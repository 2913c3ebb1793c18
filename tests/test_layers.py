"""Imports point inward only: core <- formats <- everything else."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "panoplace"
BLENDER = {"bpy", "bmesh", "mathutils", "gpu", "gpu_extras", "blf", "bpy_extras", "addon_utils"}
FILES = {"shutil", "tempfile", "json", "csv", "pickle", "ezdxf", "ifcopenshell"}
# For each layer: the parts of the package that it may import, and the modules that it may not.
RULES = {
    "core": ({"core"}, BLENDER | FILES),
    "formats": ({"core", "formats", "version"}, BLENDER),
    "blender": ({"core", "formats", "version", "blender", "blender_command"}, set()),
    "jobs": ({"core", "formats", "blender"}, BLENDER),
    "api": ({"core", "formats", "jobs"}, BLENDER),
    "cli": ({"core", "formats", "version", "jobs", "cli", "tour_command"}, BLENDER),
}


def imports_in(source, package):
    """Full names, wherever the import stands. Relative ones begin with the word `inside`."""
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


def faults(source, relative):
    layer = relative.parts[0].removesuffix(".py")
    allowed, banned = RULES.get(layer, (None, set()))
    for name in imports_in(source, ".".join(["inside", *relative.parts[:-1]])):
        top, part, *_ = [*name.split("."), ""]
        outward = top == "inside" and allowed is not None and part not in allowed
        # As an extension the package has another name, so it must not import itself by name.
        if outward or top in banned or top == "panoplace":
            yield f"{relative} imports {name}"


def test_imports_point_inward():
    files = sorted(PACKAGE.rglob("*.py"))
    assert {path.relative_to(PACKAGE).parts[0].removesuffix(".py") for path in files} >= set(RULES)
    found = [faults(path.read_text("utf-8"), path.relative_to(PACKAGE)) for path in files]
    assert [fault for each in found for fault in each] == []


@pytest.mark.parametrize(
    ("path", "source"),
    [
        ("core/a.py", "def f():\n    import bpy"),
        ("core/solver/a.py", "from ...formats import files"),
        ("formats/a.py", "from .. import blender"),
        ("blender/a.py", "from ..cli import main"),
        ("blender/a.py", "from panoplace.core import model"),
    ],
)
def test_an_outward_import_is_caught(path, source):
    assert len(list(faults(source, Path(path)))) == 1
