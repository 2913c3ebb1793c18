"""One way in for every file that can give a footprint."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING

from ..core.errors import InputError
from .import_options import ImportOptions

if TYPE_CHECKING:
    from ..core.tracing.imported import Imported

# Each reader is imported when its kind of file is met, so none slows another down.
_READERS = {
    ".geojson": "geojson",
    ".json": "geojson",
    ".dxf": "dxf",
    ".svg": "svg",
    ".ifc": "ifc",
    ".obj": "obj",
    ".gltf": "gltf",
    ".glb": "gltf",
}
SUFFIXES = tuple(_READERS)


def read_source(path: str | Path, options: ImportOptions | None = None) -> Imported:
    """The levels in a file, in metres, and remarks on what was assumed or repaired."""
    path = Path(path)
    if path.suffix.lower() not in _READERS:
        raise InputError(
            f"{path.name} is not a kind of file that can be read. Use {', '.join(SUFFIXES)}."
        )
    reader = import_module(f".{_READERS[path.suffix.lower()]}", __package__)
    try:
        imported: Imported = reader.read(path, options or ImportOptions())
    except InputError as error:
        if path.name not in str(error):
            error.args = (f"{path.name}: {error}",)
        raise
    return imported
