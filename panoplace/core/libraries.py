"""Making sure that the libraries in use are versions we can work with.

All of Blender's add-ons share one Python, so `import shapely` may give another add-on's copy.
A compiled library cannot be loaded twice, so a clash there is named. PuLP is plain Python, so our
own copy is loaded beside the other one.
"""

from __future__ import annotations

import re
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from . import bundled
from .errors import InputError

# For each library: the oldest version that works, and the first that is known not to.
SUPPORTED = {"shapely": ("2.1", "3"), "highspy": ("1.11", "2"), "pulp": ("3.3.2", "4")}


@cache
def library_clash() -> str | None:
    """Why PanoPlace cannot work with this Python's compiled libraries, if it cannot."""
    # Without highspy the planner falls back on CBC.
    return _fault("shapely") or (_fault("highspy") if _location("highspy") else None)


def require_libraries() -> None:
    if clash := library_clash():
        raise InputError(clash)


@cache
def load_pulp() -> Any:
    """The `pulp` module in a version that works."""
    fault = _fault("pulp")
    if fault is None:
        return import_module("pulp")
    if not bundled.__path__:
        raise InputError(fault)
    return import_module(".pulp", bundled.__name__)


def _fault(name: str) -> str | None:
    oldest, too_new = SUPPORTED[name]
    needed = f"PanoPlace needs {name} {oldest} or later, before {too_new}"
    location = _location(name)
    if location is None:
        return f"{needed}, but it is not installed. Install PanoPlace again."
    try:
        version = _version(import_module(name))
    except Exception as error:  # a copy built for another Python or numpy fails in many ways
        found = f"the copy in {location} does not load ({error})"
    else:
        if _numbers(oldest) <= _numbers(version) < _numbers(too_new):
            return None
        found = f"version {version} from {location} is in its place"
    if bundled.WHEELS.exists():
        remedy = "Disable the add-on that brought it, or remove that copy, and restart Blender"
    else:
        remedy = f'Run: pip install "{name}>={oldest},<{too_new}"'
    return f"{needed}, but {found}. {remedy}."


def _location(name: str) -> Path | None:
    spec = find_spec(name)
    return Path(spec.origin).parent if spec and spec.origin else None


def _version(module: Any) -> str:
    if module.__name__ == "highspy":
        return f"{module.HIGHS_VERSION_MAJOR}.{module.HIGHS_VERSION_MINOR}"
    return str(module.__version__)


def _numbers(version: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", version)[:3]))
