"""Holding a background render until Blender's main loop has turned once.

The studio scene is on show in no window, so Blender's next redraw frees its render's GPU context as
unused. The render's own thread frees it too, when it ends. If a render is so quick that the two
coincide, Blender crashes. Behind this gate the redraw always comes first.
"""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Any

import bpy

_LONGEST_WAIT = 10.0  # seconds; the main loop may itself be waiting for the render to end


@contextmanager
def start_gate() -> Iterator[Callable[[], None]]:
    """Gives the function to call before each background render."""
    is_open = threading.Event()
    is_open.set()

    def wait(*_: Any) -> None:
        if threading.current_thread() is not threading.main_thread():
            is_open.wait(_LONGEST_WAIT)

    def open_next_turn() -> None:
        # Timers run before the redraw of their own turn.
        bpy.app.timers.register(lambda: is_open.set(), first_interval=0.02)

    def close() -> None:
        is_open.clear()
        bpy.app.timers.register(open_next_turn)

    handlers: Any = bpy.app.handlers.render_init
    handlers.append(wait)
    try:
        yield close
    finally:
        is_open.set()
        with suppress(ValueError):  # opening a file drops handlers
            handlers.remove(wait)
