"""The terminal: results on standard output; progress and messages on standard error."""

from __future__ import annotations

import argparse
import errno
import os
import re
import shutil
import signal
import sys
import threading
import traceback
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout
from functools import partial
from pathlib import Path
from typing import TextIO

from ..core.display_units import DisplayUnits

DONE, FAILED, BAD_INPUT = 0, 1, 2

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")
_CLOSED_PIPE = (errno.EPIPE, errno.EINVAL)  # Windows gives the second


def wording(arguments: argparse.Namespace) -> Callable[[str], str]:
    """Restates figures in the display units. Places stay as flags take them."""
    units = DisplayUnits.of_system(arguments.display_units or "metric")
    return partial(units.restated, places=False)


def say(text: str) -> None:
    _write(sys.stdout, _plain(text) + "\n")


def note(text: str) -> None:
    _write(sys.stderr, _plain(text) + "\n")


def complain(text: str) -> None:
    note(f"panoplace: error: {text}")


def report_fault() -> None:
    note(traceback.format_exc() + "panoplace: this is a fault in PanoPlace, not in your input.")


def _plain(text: str) -> str:
    """Names from a file must not steer the terminal."""
    return _CONTROL.sub("?", text)


def _write(stream: TextIO, text: str) -> None:
    encoding = stream.encoding or "utf-8"
    try:
        stream.write(text.encode(encoding, errors="replace").decode(encoding))
        stream.flush()
    except OSError as error:
        if error.errno not in _CLOSED_PIPE:
            raise
        # The reader has seen enough; the files still matter.
        _discard(stream.fileno())


@contextmanager
def hushed() -> Iterator[None]:
    """Keep Blender's own chatter out of standard output, which is for results."""
    sys.stdout.flush()
    kept = os.dup(1)
    try:
        _discard(1)
        # A Windows console's sys.stdout raises while its descriptor points elsewhere.
        with Path(os.devnull).open("w", encoding="utf-8") as nowhere, redirect_stdout(nowhere):
            yield
    finally:
        os.dup2(kept, 1)
        os.close(kept)


def _discard(descriptor: int) -> None:
    nowhere = os.open(os.devnull, os.O_WRONLY)
    os.dup2(nowhere, descriptor)
    os.close(nowhere)


class StatusLine:
    """One line that rewrites itself on a terminal, and a line for each change in a log."""

    def __init__(self) -> None:
        self._rewrites = sys.stderr.isatty()
        self._last = ""

    def show(self, seconds: float, text: str) -> None:
        line = f"{seconds:6.1f} s  {text}"
        if self._rewrites:
            self._overwrite(line)
        elif text != self._last:
            note(line)
        self._last = text

    def clear(self) -> None:
        if self._rewrites and self._last:
            self._overwrite("")

    def _overwrite(self, line: str) -> None:
        width = shutil.get_terminal_size().columns - 1
        _write(sys.stderr, f"\r{line[:width]:{width}}\r")


@contextmanager
def stop_on_interrupt(stop: threading.Event) -> Iterator[None]:
    """Within the block the first Ctrl-C sets `stop`, and the second cancels."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return

    def interrupted(*_: object) -> None:
        if stop.is_set():
            raise KeyboardInterrupt
        stop.set()

    before = signal.signal(signal.SIGINT, interrupted)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before or signal.default_int_handler)
