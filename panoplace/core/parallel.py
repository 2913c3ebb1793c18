"""Threads for work that lets go of the interpreter lock: numpy, GEOS and HiGHS."""

import copy
import os
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any, Generic, TypeVar

import shapely

Item = TypeVar("Item")
Result = TypeVar("Result")

MOST_THREADS = 4  # beyond this the lock is the limit


def each(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """The results of `work` on each item, in order."""
    threads = min(os.cpu_count() or 1, MOST_THREADS, len(items))
    if threads < 2:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))


class prepared_property(Generic[Result]):
    """A cached geometry, of which each thread gets a prepared copy of its own.

    GEOS builds and changes a prepared geometry's indexes while it answers, without a lock, so two
    threads that ask the same one crash the process. Never hand the value to another thread.
    """

    def __init__(self, build: Callable[[Any], Result]) -> None:
        self._build, self._key = build, f"_prepared_{build.__name__}"
        self.__doc__ = build.__doc__

    def __get__(self, owner: Any, kind: type | None = None) -> Result:
        if owner is None:
            return self  # type: ignore[return-value]
        if self._key not in vars(owner):
            vars(owner).setdefault(self._key, (self._build(owner), threading.local()))
        original, local = vars(owner)[self._key]
        if not hasattr(local, "geometry"):
            local.geometry = copy.copy(original)
            shapely.prepare(local.geometry)
        geometry: Result = local.geometry
        return geometry
