"""The command line, the same from a shell and from inside Blender.

May import: `core.*`, `formats.*`. It reaches Blender through jobs.blender_side.
"""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NoReturn

from ..core.errors import InputError
from ..core.libraries import require_libraries
from .arguments import build_parser
from .terminal import BAD_INPUT, FAILED, complain, note, report_fault, wording


def main(argv: Sequence[str] | None = None) -> int:
    """Run one command. The status is 0 for a result, 2 for bad input and 1 for anything else."""
    worded: Callable[[str], str] = str
    try:
        arguments = build_parser().parse_args(argv)
        worded = wording(arguments)
        require_libraries()
        return int(arguments.run(arguments))
    except SystemExit as leaving:  # --help and --version
        return int(leaving.code or 0)
    except InputError as error:
        complain(worded(str(error)))
        return BAD_INPUT
    except KeyboardInterrupt:
        note("Cancelled.")
    except Exception:
        report_fault()
    return FAILED


def run(argv: Sequence[str] | None = None) -> NoReturn:
    """Run one command and end the process with its status."""
    status = main(argv)
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError):
            stream.flush()
    if bpy := sys.modules.get("bpy"):
        with suppress(OSError):
            Path(bpy.app.tempdir).rmdir()
    # A solver thread may still be running, and Blender would not pass the status on.
    os._exit(status)
