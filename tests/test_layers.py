"""The tree's shape: what each folder may import, no import loops, and no crowded folder."""

import ast
import re
from collections import Counter
from graphlib import CycleError, TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

PACKAGE = Path(__file__).parents[1] / "panoplace"
MOST_MODULES = 20
BLENDER = {"bpy", "bmesh", "mathutils", "gpu", "gpu_extras", "blf", "bpy_extras", "addon_utils"}
FILES = {"shutil", "tempfile", "json", "csv", "pickle", "ezdxf", "ifcopenshell"}
# For each layer: the parts of the package that it may import, and the libraries that it may not.
LAYERS = {
    "core": ({"core"}, BLENDER | FILES),
    "formats": ({"core", "formats", "version"}, BLENDER),
    "blender": ({"core", "formats", "version", "blender", "blender_command"}, set()),
    "jobs": ({"core", "formats", "blender"}, BLENDER),
    "api": ({"core", "formats", "jobs"}, BLENDER),
    "cli": ({"core", "formats", "version", "jobs", "cli", "blender"}, BLENDER),
}
SOURCES = {p.relative_to(PACKAGE): p.read_text("utf-8") for p in sorted(PACKAGE.rglob("*.py"))}
FOLDERS = {".".join(path.parts[:-1]) for path in SOURCES} - {""}


def module_name(path):
    return ".".join(path.with_suffix("").parts).removesuffix(".__init__")


MODULES = set(map(module_name, SOURCES))


def imports_in(source, path):
    """Full names, wherever the import stands. Relative ones begin with the word `inside`."""
    package = ".".join(["inside", *path.parts[:-1]])
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


def own_imports(source, path):
    """The package's modules that the source imports."""
    for name in imports_in(source, path):
        if name.startswith("inside."):
            name = name.removeprefix("inside.")
            yield name if name in MODULES else name.rpartition(".")[0]


def declared_by(folder):
    """The folders after "May import:" in its docstring. `name.*` takes in those below as well."""
    text = ast.get_docstring(ast.parse(SOURCES[Path(*folder.split("."), "__init__.py")])) or ""
    purpose, found, listed = text.partition("May import:")
    assert purpose and found, f"{folder} must say what lives there and what it may import"
    allowed = {folder}
    for name, below in re.findall(r"`([\w.]+?)(\.\*)?`", listed):
        assert name in FOLDERS, f"{folder} may import {name}, which is no folder"
        allowed |= {name} | {other for other in FOLDERS if below and other.startswith(f"{name}.")}
    return allowed


def layer_faults(source, path):
    allowed, banned = LAYERS.get(path.parts[0].removesuffix(".py"), (None, set()))
    for name in imports_in(source, path):
        top, part, *_ = [*name.split("."), ""]
        outward = top == "inside" and allowed is not None and part not in allowed
        # As an extension the package has another name, so it must not import itself by name.
        if outward or top in banned or top == "panoplace":
            yield f"{path} imports {name}"


def folder_faults(source, path):
    folder = ".".join(path.parts[:-1])
    allowed = declared_by(folder) if folder else FOLDERS
    for module in own_imports(source, path):
        home = module if module in FOLDERS else module.rpartition(".")[0]
        if home and home not in allowed:
            yield f"{path} imports {module}, which {folder}/__init__.py does not allow"


def import_loop(sources):
    graph = {module_name(path): set(own_imports(text, path)) for path, text in sources.items()}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1]
    return []


@pytest.mark.parametrize("faults", [layer_faults, folder_faults])
def test_imports_point_where_they_may(faults):
    assert {path.parts[0].removesuffix(".py") for path in SOURCES} >= set(LAYERS)
    assert [fault for path, text in SOURCES.items() for fault in faults(text, path)] == []


def test_no_modules_import_each_other_in_a_loop():
    assert import_loop(SOURCES) == []


def test_no_folder_is_crowded():
    sizes = Counter(path.parent for path in SOURCES if path.name != "__init__.py")
    assert {folder: size for folder, size in sizes.items() if size > MOST_MODULES} == {}


@pytest.mark.parametrize(
    ("faults", "path", "source"),
    [
        (layer_faults, "core/a.py", "def f():\n    import bpy"),
        (layer_faults, "core/solver/a.py", "from ...formats import files"),
        (layer_faults, "formats/a.py", "from .. import blender"),
        (layer_faults, "blender/a.py", "from ..cli import main"),
        (layer_faults, "blender/a.py", "from panoplace.core import model"),
        (folder_faults, "core/geometry/a.py", "from ..planning.planner import plan"),
        (folder_faults, "blender/state/a.py", "from ..ui import panels"),
    ],
)
def test_a_forbidden_import_is_caught(faults, path, source):
    assert len(list(faults(source, Path(path)))) == 1


def test_a_loop_through_an_import_in_a_function_is_caught():
    loop = {
        Path("core/model.py"): "from .settings import Settings",
        Path("core/settings.py"): "def f():\n    from . import model",
    }
    assert set(import_loop(loop)) == {"core.model", "core.settings"}
