"""The integer programme as an LP or MPS file, written by PuLP."""

from __future__ import annotations

from pathlib import Path

from ..core.errors import InputError
from ..core.model import IntegerModel
from .files import PathLike, atomic_path, check_writable

_COMMENTS = {".lp": "\\", ".mps": "*"}


def check_model_path(path: PathLike) -> None:
    if Path(path).suffix.lower() not in _COMMENTS:
        raise InputError(
            f"The model is written as LP or MPS, not {path}. End the name in .lp or .mps."
        )
    check_writable(path)


def write_model(model: IntegerModel, path: PathLike) -> None:
    """Write the file whole. Comments at its head say where each variable's camera stands."""
    suffix = Path(path).suffix.lower()
    notes = ["PanoPlace: the fewest cameras. Each variable's level, x and y, in metres:"]
    notes += [f"{name} {level} {x:z.6f} {y:z.6f}" for name, (level, (x, y)) in model.places.items()]
    head = "".join(f"{_COMMENTS[suffix]} {note}\n" for note in notes)
    with atomic_path(path) as draft:
        (model.problem.writeLP if suffix == ".lp" else model.problem.writeMPS)(str(draft))
        draft.write_text(head + draft.read_text(encoding="ascii"), encoding="ascii")
