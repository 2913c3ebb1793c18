"""Keeping shapely on its own GEOS inside a Blender that has loaded another.

Linux distributions link Blender to their own GEOS through OpenImageIO. Shapely's calls would go
partly to that one and partly to its own, and crash.
"""

import ctypes
import os
import sys
from contextlib import suppress
from importlib import import_module


def guard_shapely() -> None:
    if "shapely" in sys.modules or not hasattr(os, "RTLD_DEEPBIND"):
        return
    if not hasattr(ctypes.CDLL(None), "GEOSversion"):
        return
    flags = sys.getdlopenflags()
    with suppress(ImportError):  # a missing library is reported where it is first needed
        import_module("numpy")
        sys.setdlopenflags(flags | os.RTLD_DEEPBIND)
        import_module("shapely")
    sys.setdlopenflags(flags)
