"""Cameras that the user gives: a plan file, a CSV table or a list."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from ...core.errors import InputError
from ...core.geometry.footprint import FARTHEST
from ...core.geometry.levels import level_at
from ...core.model import Camera, Level, floor_height
from ...core.settings import make_settings
from ...core.tolerances import MAX_CAMERAS
from .. import planfile
from ..files import PathLike, read_text
from ..typed_json import decode, encode, mismatch, parse
from .camera_table import CameraRow, read_rows
from .table_numbers import without_zero_decimals

_SPREADSHEETS = (".xlsx", ".xlsm", ".xls", ".ods", ".numbers")


@dataclass(frozen=True)
class CameraList:
    """Cameras as they were given, before the building is known."""

    origin: PathLike  # for messages
    rows: tuple[CameraRow, ...]
    settings: dict[str, Any] = field(default_factory=dict)  # those of a plan file
    remarks: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        if len(self.rows) > MAX_CAMERAS:
            raise InputError(
                f"{self.origin} has over {MAX_CAMERAS:,} cameras, the limit. Split it."
            )

    def placed(self, levels: Sequence[Level], camera_height: float) -> tuple[Camera, ...]:
        """The cameras on these levels. A row without z stands at the camera height."""
        cameras = []
        for row in self.rows:
            try:
                level = _level_of(row, levels)
            except InputError as error:
                raise InputError(f"{self.origin}, {row.where}: {error}") from None
            z = (
                floor_height(levels[level], (row.x, row.y)) + camera_height
                if row.z is None
                else row.z
            )
            cameras.append(Camera(row.name, level, (row.x, row.y, z), heading=row.heading))
        return tuple(cameras)


def read_camera_list(path: PathLike) -> CameraList:
    """Read a plan file or a CSV table, whichever the file holds."""
    suffix = Path(path).suffix.lower()
    if suffix in _SPREADSHEETS:
        raise InputError(f"{path} is a spreadsheet's own file. Save the sheet as CSV.")
    is_plan = suffix == ".json"
    text = read_text(path, planfile.MAX_BYTES, legacy=None if is_plan else "cp1252")
    if is_plan or text.lstrip().startswith("{"):
        return _from_plan(path, parse(text, path))
    return _from_table(path, text)


def listed_cameras(
    cameras: Iterable[Camera | Sequence[float]], settings: dict[str, Any] | None = None
) -> CameraList:
    """Cameras, or bare positions with or without z."""
    rows = (_row(f"cameras[{index}]", camera) for index, camera in enumerate(cameras))
    return CameraList("The list", tuple(rows), settings or {})


def _row(where: str, camera: Camera | Sequence[float]) -> CameraRow:
    given = camera.position if isinstance(camera, Camera) else camera
    position = decode(tuple[float, ...], encode(given), where)
    if len(position) not in (2, 3) or max(map(abs, position)) >= FARTHEST:
        raise mismatch(where, given, "a position in metres: x, y and perhaps z")
    if isinstance(camera, Camera):
        heading = decode(float | None, encode(camera.heading), f"{where}.heading")
        return replace(
            CameraRow(where, camera.name, *position), level=camera.level, heading=heading
        )
    return CameraRow(where, "", *position)


def _from_plan(path: PathLike, data: Any) -> CameraList:
    try:
        planfile.check_format(data)
        settings = planfile.stored_settings(data)
        make_settings(**settings)
        cameras = decode(tuple[Camera, ...], planfile.named_cameras(data), "cameras")
        return replace(listed_cameras(cameras, settings), origin=path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _from_table(path: PathLike, text: str) -> CameraList:
    try:
        rows = read_rows(text, most=MAX_CAMERAS + 1)
    except InputError as error:
        raise InputError(f"{path}, {error}") from None
    if not text.isascii() and _is_legacy(path):
        remark = f"{path} is not Unicode and was read as Windows-1252. Check the camera names."
        return CameraList(path, rows, remarks=(remark,))
    return CameraList(path, rows)


def _is_legacy(path: PathLike) -> bool:
    try:
        read_text(path, planfile.MAX_BYTES)
    except InputError:
        return True
    return False


def _level_of(row: CameraRow, levels: Sequence[Level]) -> int:
    if row.level is not None:
        return level_index(row.level, levels)
    if len(levels) == 1:
        return 0
    if row.z is None:
        raise InputError(f"The building has {len(levels)} levels. Add a level or a z column.")
    return level_at(levels, (row.x, row.y, row.z), sunk=0.0)


def level_index(level: str | int, levels: Sequence[Level]) -> int:
    """The level with this name, else the one with this index."""
    if isinstance(level, str):
        names = [each.name.strip().casefold() for each in levels]
        written, level = level.casefold(), without_zero_decimals(level)
        for name in (written, level):
            if name in names:
                return names.index(name)
    numbers = [str(index) for index in range(len(levels))]
    if str(level) in numbers:
        return int(level)
    known = ", ".join(f"{index} ({each.name})" for index, each in enumerate(levels))
    raise InputError(f"There is no level {level!r}. Use a number or a name from: {known}.")
