"""One way in for every file that can give a footprint."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from ...core.errors import InputError, NeedsBlenderError, within_memory
from .import_options import ImportOptions

if TYPE_CHECKING:
    from ...core.tracing.drawings.drawing import Drawing
    from ...core.tracing.imported import Imported, Layer

# Each reader is imported when its kind of file is met, so none slows another down.
_READERS = {
    ".geojson": "geojson",
    ".json": "geojson",
    ".dxf": "drawings.dxf",
    ".svg": "drawings.svg",
    ".ifc": "ifc",
    ".obj": "models.obj",
    ".gltf": "models.gltf",
    ".glb": "models.gltf",
}
SUFFIXES = tuple(_READERS)
THROUGH_BLENDER = (".fbx", ".usd", ".usda", ".usdc", ".usdz")


def read_source(
    path: str | Path, options: ImportOptions | None = None, overlay: Path | None = None
) -> Imported:
    """The levels in a file, in metres, and remarks on what was assumed or repaired."""
    options = options or ImportOptions()
    imported = trace_file(path, options, overlay)
    with blaming(Path(path)):
        return finished(imported, options)


def trace_file(path: str | Path, options: ImportOptions, overlay: Path | None = None) -> Imported:
    """All the levels and rooms in a file. A drawing's `overlay` is written even on a refusal."""
    reader = _reader(path := Path(path))
    with blaming(path):
        if overlay is not None and overlay.exists() and path.exists() and overlay.samefile(path):
            raise InputError("The overlay would overwrite the drawing. Choose another name.")
        if is_drawing(path):
            return _drawings().trace_drawing(reader.load(path), options, overlay)
        allowed = ["--inside"] if _READERS[path.suffix.lower()].startswith("models") else []
        flags = [*options.corrections, *(["--overlay"] if overlay else [])]
        if unusable := [flag for flag in flags if flag not in allowed]:
            raise InputError(f"{unusable[0]} is for DXF and SVG drawings only. Leave it out.")
        imported: Imported = reader.read(path, options)
    return imported


def is_drawing(path: str | Path) -> bool:
    return Path(path).suffix.lower() in (".dxf", ".svg")


def open_drawing(path: str | Path) -> Drawing:
    """A drawing to trace again and again with `drawings.common.retrace`."""
    with blaming(path := Path(path)):
        drawing: Drawing = _reader(path).load(path)
    return drawing


def layers_in(path: str | Path, options: ImportOptions | None = None) -> list[Layer]:
    """A drawing's layers or a model's objects; other files have none."""
    reader = _reader(path := Path(path))
    with blaming(path):
        if is_drawing(path):
            return _drawings().layers_of(reader.load(path), options or ImportOptions())
        return reader.layers(path) if hasattr(reader, "layers") else []


def _drawings() -> ModuleType:
    return import_module(".drawings.common", __package__)


def finished(imported: Imported, options: ImportOptions) -> Imported:
    """With only the chosen levels and rooms, and with size and repairs put into remarks."""
    if options.storeys or options.rooms:
        # Enabling the add-on imports this module, and must not pay for loading shapely.
        from ...core.tracing.rooms import narrowed

        imported = narrowed(imported, options.storeys, options.rooms)
    return imported.reported()


def _reader(path: Path) -> ModuleType:
    if path.suffix.lower() in THROUGH_BLENDER:
        raise NeedsBlenderError(
            f"{path.name} needs Blender's importer. Import it there and plan the scene."
        )
    if path.suffix.lower() not in _READERS:
        kinds = ", ".join(SUFFIXES + THROUGH_BLENDER)
        raise InputError(f"{path.name} is not a kind of file that can be read. Use {kinds}.")
    return import_module(f".{_READERS[path.suffix.lower()]}", __package__)


@contextmanager
def blaming(path: Path) -> Iterator[None]:
    try:
        with within_memory():
            yield
    except InputError as error:
        if path.name not in str(error):
            error.args = (f"{path.name}: {error}",)
        raise
