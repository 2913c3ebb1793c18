"""The command line as a script: `blender -b scene.blend -P blender_script.py -- plan ...`.

It uses the enabled add-on if there is one, else the package that this file lies in.
"""

import importlib
import importlib.util
import os
import sys
from pathlib import Path
from typing import Any

import bpy


def _package() -> str:
    context: Any = bpy.context
    for name in (addon.module for addon in context.preferences.addons):
        if name.rpartition(".")[2] == "panoplace" and name in sys.modules:
            return name
    if "panoplace" not in sys.modules:
        entry = Path(__file__).resolve().with_name("__init__.py")
        spec = importlib.util.spec_from_file_location("panoplace", entry)
        assert spec is not None and spec.loader is not None
        sys.modules["panoplace"] = importlib.util.module_from_spec(spec)
        spec.loader.exec_module(sys.modules["panoplace"])
    return "panoplace"


def _main() -> None:
    argv = sys.argv[sys.argv.index("--") + 1 :] if "--" in sys.argv else []
    try:
        cli = importlib.import_module(f"{_package()}.cli")
    except Exception as error:  # Blender would print it and still leave with status 0
        print(
            f"panoplace: cannot start: {error!r}. Enable the add-on.", file=sys.stderr, flush=True
        )
        os._exit(1)
    cli.run(argv)


if __name__ == "__main__":
    _main()
