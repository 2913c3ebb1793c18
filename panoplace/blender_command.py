"""`blender -b -c panoplace ...`: the command that the add-on registers."""

from __future__ import annotations

from typing import Any

import bpy

_handles: list[Any] = []


def execute(argv: list[str]) -> int:
    from .cli import run

    run(argv)


def register() -> None:
    register_command: Any = bpy.utils.register_cli_command  # the stubs omit its result
    _handles.append(register_command("panoplace", execute))


def unregister() -> None:
    while _handles:
        bpy.utils.unregister_cli_command(_handles.pop())
