"""PanoPlace: the fewest 360° cameras that see every wall."""

import sys
from importlib import import_module
from importlib.util import find_spec
from typing import Any

from .core.libraries import require_libraries

if "bpy" in sys.modules:
    from .blender.geos_guard import guard_shapely

    guard_shapely()


def register() -> None:
    from . import blender_command
    from .blender import registration

    registration.register(blender_command)


def unregister() -> None:
    from .blender import registration

    registration.unregister()


def __getattr__(name: str) -> Any:
    """The names of `api`, loaded on first use so that enabling the add-on stays quick."""
    # Blender probes add-ons for bl_info and the like, and `from . import x` asks here first.
    probe = name.startswith(("_", "bl_")) or not name.isidentifier()
    if not probe and find_spec(f"{__name__}.{name}") is None:
        require_libraries()
        api = import_module(".api", __name__)
        if name in api.__all__:
            return getattr(api, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
