"""What reading a source gives."""

from __future__ import annotations

from dataclasses import dataclass

from ..model import Level, Remark


@dataclass(frozen=True)
class Imported:
    levels: tuple[Level, ...]
    remarks: tuple[Remark, ...] = ()
