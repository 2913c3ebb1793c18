"""One way in for every file that can give a footprint."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING

from ...core.errors import InputError, within_memory
from .import_options import ImportOptions

if TYPE_CHECKING:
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


def read_source(path: str | Path, options: ImportOptions | None = None) -> Imported:
    """The levels in a file, in metres, and remarks on what was assumed or repaired."""
    options = options or ImportOptions()
    imported = trace_file(path, options)
    with _blaming(Path(path)):
        return finished(imported, options)


def trace_file(path: str | Path, options: ImportOptions) -> Imported:
    """All the levels and rooms in a file."""
    reader = _reader(path := Path(path))
    with _blaming(path):
        imported: Imported = reader.read(path, options)
    return imported


def layers_in(path: str | Path) -> list[Layer]:
    """A drawing's layers or a model's objects; other files have none."""
    reader = _reader(path := Path(path))
    with _blaming(path):
        return reader.layers(path) if hasattr(reader, "layers") else []


def finished(imported: Imported, options: ImportOptions) -> Imported:
    """With only the chosen levels and rooms, and with size and repairs put into remarks."""
    if options.storeys or options.rooms:
        # Enabling the add-on imports this module, and must not pay for loading shapely.
        from ...core.tracing.rooms import narrowed

        imported = narrowed(imported, options.storeys, options.rooms)
    return imported.reported()


def _reader(path: Path) -> ModuleType:
    if path.suffix.lower() not in _READERS:
        raise InputError(
            f"{path.name} is not a kind of file that can be read. Use {', '.join(SUFFIXES)}."
        )
    return import_module(f".{_READERS[path.suffix.lower()]}", __package__)


@contextmanager
def _blaming(path: Path) -> Iterator[None]:
    try:
        with within_memory():
            yield
    except InputError as error:
        if path.name not in str(error):
            error.args = (f"{path.name}: {error}",)
        raise
