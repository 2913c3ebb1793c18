"""A remembered value that is not worked out afresh on every step of a drag."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import bpy

from .activity import redraw

QUICK = 0.004  # seconds: anything cheaper is simply done
QUIET = 0.25  # seconds without a change after which slow work goes ahead
_UNSET = object()


class Lazy:
    def __init__(self) -> None:
        self._value: Any = None
        self._key: Any = _UNSET
        self._wanted: Any = _UNSET
        self._wanted_since = 0.0
        self._cost = 0.0

    @property
    def is_current(self) -> bool:
        return self._key == self._wanted

    def get(self, key: Any, compute: Callable[[], Any], patient: bool) -> Any:
        """The value for the key. A patient caller may get the last one, and a redraw later."""
        now = time.monotonic()
        if key != self._wanted:
            self._wanted, self._wanted_since = key, now
        if self.is_current:
            return self._value
        if patient and self._cost > QUICK and now - self._wanted_since < QUIET:
            if not bpy.app.timers.is_registered(redraw):
                bpy.app.timers.register(redraw, first_interval=QUIET)
            return self._value
        self._value, self._key = compute(), key
        self._cost = time.monotonic() - now
        return self._value
