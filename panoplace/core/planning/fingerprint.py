"""A digest of what a plan was made from. Saved scenes hold one, so its recipe must stay."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from hashlib import sha256

import numpy as np
from numpy.typing import ArrayLike

from ..geometry import linework
from ..geometry.face_kinds import MARKS
from ..model import Level
from ..settings import Settings

WITHOUT_EFFECT = {"time_limit", "preset", "camera"}  # on whether a finished plan holds


def fingerprint_of(levels: Sequence[Level], settings: Settings, more: Iterable[ArrayLike]) -> str:
    """Changes when a plan would no longer hold. `more` are figures that stand for furniture."""
    # Only what differs from the defaults, so that a setting added later dates no saved plan.
    values = asdict(settings).items()
    chosen = [(k, v) for k, v in values if v != getattr(Settings, k) and k not in WITHOUT_EFFECT]
    digest = sha256(repr(sorted(chosen)).encode())

    def add(values: ArrayLike) -> None:
        digest.update(np.rint(np.asarray(values) * 1e4).astype("<i8").tobytes() + b"|")

    for level in levels:
        add(level.elevation)
        shapes = [getattr(level, name) for name in ("footprint", *MARKS, "keep_out", "stand_in")]
        for shape in shapes:
            add(np.unique(linework.segments_of(shape or []).reshape(-1, 2), axis=0))
    for figures in more:
        add(figures)
    return digest.hexdigest()
