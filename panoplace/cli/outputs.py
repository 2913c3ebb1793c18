"""Where each result goes: settled and checked before any planning, and written after it."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from .. import jobs
from ..core.errors import InputError
from ..core.model import IntegerModel, Plan
from ..formats.cameras.positions import write_positions
from ..formats.files import check_writable
from ..formats.model_file import check_model_path, write_model
from ..formats.planfile import write_plan
from ..formats.sheet.page import write_sheet
from ..formats.sources.reading import SUFFIXES

_SUFFIXES = {
    "output": ".json",
    "csv": ".csv",
    "svg": ".svg",
    "overlay": ".svg",
    "blend": ".blend",
    "write-model": ".lp",
}
_MEANT_OTHERWISE = {*SUFFIXES, *_SUFFIXES.values(), ".mps"}

Outputs = dict[str, Path]  # by the name of the flag


class SheetOptions(NamedTuple):
    paper: str
    display_units: str


def settle_outputs(
    arguments: argparse.Namespace, inputs: Sequence[Path], others: Sequence[Path]
) -> list[Outputs]:
    """The files to write for each input. None of them is an input, one of `others` or a twin."""
    texts = {name: getattr(arguments, name.replace("-", "_")) for name in _SUFFIXES}
    given = {name: text for name, text in texts.items() if text is not None}
    settled = [
        {name: _path(name, text, stem, len(inputs) > 1) for name, text in given.items()}
        for stem in _distinct_stems(inputs)
    ]
    taken = {_identity(path): "an input" for path in (*inputs, *others)}
    for outputs in settled:
        for name, path in outputs.items():
            if (identity := _identity(path)) in taken:
                raise InputError(
                    f"--{name} would overwrite {path}, which is {taken[identity]}. "
                    "Choose another name or folder."
                )
            taken[identity] = f"written by --{name}"
            check_writable(path)
    if "blend" in given:
        jobs.blender_side("--blend")
    return settled


def _distinct_stems(inputs: Sequence[Path]) -> list[str]:
    stems: dict[str, str] = {}
    for path in inputs:
        stem, copy = path.stem, 1
        while stem.casefold() in stems:
            copy += 1
            stem = f"{path.stem}-{copy}"
        stems[stem.casefold()] = stem
    return list(stems.values())


def _path(name: str, text: str, stem: str, batch: bool) -> Path:
    if not text:
        raise InputError(f"--{name} is empty. Name a file or a folder.")
    path, wanted = Path(text), _SUFFIXES[name]
    suffix = path.suffix.lower()
    if text.endswith(("/", os.sep)) or os.path.isdir(path):  # noqa: PTH112 (never raises)
        return path / f"{stem}{wanted}"
    if batch:
        if suffix in _MEANT_OTHERWISE:
            raise InputError(f"With several inputs --{name} names a folder, not the file {path}.")
        return path / f"{stem}{wanted}"
    if name == "write-model":
        check_model_path(path)
    elif suffix != wanted and (suffix in _MEANT_OTHERWISE or name == "blend"):
        raise InputError(f"--{name} writes a {wanted} file, not {path}. End the name in {wanted}.")
    return path


def _identity(path: Path) -> object:
    """The same for every name of one file: links, and other letter case where that is ignored."""
    try:
        status = path.stat()
    except OSError:
        return os.path.normcase(os.path.realpath(path))
    return (status.st_dev, status.st_ino) if status.st_ino else path.resolve()


def write_outputs(
    plan: Plan,
    outputs: Outputs,
    from_scene: bool,
    sheet: SheetOptions,
    model: IntegerModel | None = None,
) -> None:
    """A file that has become unwritable since planning began does not cost the others."""
    refusals, written = [], []
    for name, path in outputs.items():
        try:
            if name == "write-model":
                assert model is not None
                write_model(model, path)
            elif name != "overlay":  # that was written on reading
                _write(name, plan, path, from_scene, sheet)
            written.append(str(path))
        except InputError as error:
            refusals.append(str(error))
    if refusals:
        saved = [f"Wrote {', '.join(written)}."] if written else []
        raise InputError(" ".join([*refusals, *saved]))


def _write(name: str, plan: Plan, path: Path, from_scene: bool, sheet: SheetOptions) -> None:
    if name == "blend":
        headless = jobs.blender_side("--blend")
        if not from_scene:
            headless.new_scene()
        headless.apply_plan(plan)
        headless.save_blend(path)
    elif name == "svg":
        write_sheet(plan, path, paper=sheet.paper, display_units=sheet.display_units)
    elif name == "csv":
        write_positions(plan, path)
    else:
        write_plan(plan, path)
