"""Spelling a command that can be pasted into a shell, whatever its names hold."""

from __future__ import annotations

import re
import shlex
from collections.abc import Mapping
from typing import Any

from ..core.errors import InputError
from ..core.settings import CAMERAS, PRESETS, Settings

_PLAIN_ON_WINDOWS = re.compile(r"[A-Za-z0-9_=:/\\][\w=:./\\-]*|--?[a-z][\w=-]*", re.ASCII)
# What cmd.exe or PowerShell acts on even between double quotes.
_LIVE_IN_DOUBLE_QUOTES = re.compile('[$`%!"“”„]')
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f]")
_POWERSHELL_QUOTES = re.compile("(['‘’‚‛])")


def setting_flags(values: Mapping[str, Any]) -> list[str]:
    """Flags for the values that differ from what their preset and camera model give."""
    implied = {**PRESETS[values["preset"]], **CAMERAS[values["camera"]]}
    flags = []
    for name, value in values.items():
        if value == implied.get(name, getattr(Settings, name)):
            continue
        flag = name.replace("_", "-")
        if isinstance(value, bool):
            flags.append(f"--{flag}" if value else f"--no-{flag}")
        else:
            flags.append(f"--{flag}={'none' if value is None else value}")
    return flags


def posix_command(words: list[str]) -> str:
    _require_printable(words)
    return shlex.join(words)


def windows_command(words: list[str]) -> tuple[str, bool]:
    """The command, and whether it is for PowerShell alone. Otherwise cmd.exe takes it too."""
    _require_printable(words)
    if any(_LIVE_IN_DOUBLE_QUOTES.search(word) or word.endswith("\\") for word in words):
        quoted = ["'" + _POWERSHELL_QUOTES.sub(r"\1\1", word) + "'" for word in words]
        # cmd.exe would act on what lies between single quotes, but it refuses a leading &.
        return " ".join(["&", *quoted]), True
    quoted = [word if _PLAIN_ON_WINDOWS.fullmatch(word) else f'"{word}"' for word in words]
    return " ".join(quoted), False


def _require_printable(words: list[str]) -> None:
    """A terminal acts on a pasted control character before any shell sees its quotes."""
    for word in words:
        if _CONTROL.search(word):
            raise InputError(
                f"{word!r} holds a control character, so it cannot be pasted. Rename it."
            )
