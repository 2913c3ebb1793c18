"""A pytest plugin (`-p int32_defaults`) that gives PanoPlace the integers of numpy 1.x on Windows.

There, an array made from Python's `int` has 32 bits, and so has a sum of such numbers or of
booleans. Indices that numpy returns have 64 bits everywhere. The plugin swaps `np` in the modules
of `core` and `formats` for a stand-in; it cannot reach array methods such as `.sum()`.
"""

import importlib
import pkgutil
import types

import numpy as np
import pytest

PACKAGES = ("panoplace.core", "panoplace.formats")
# Each function that picks a type, and the arguments whose types decide it.
MAKERS = {
    "arange": slice(None),
    "array": slice(1),
    "asarray": slice(1),
    "full": slice(1, 2),
    "zeros": slice(0),
    "ones": slice(0),
    "empty": slice(0),
    "fromiter": slice(0),
    "indices": slice(0),
    "repeat": slice(1),
    "tile": slice(1),
    "reshape": slice(1),
    "append": slice(2),
    "concatenate": slice(1),
    "stack": slice(1),
    "column_stack": slice(1),
    "where": slice(1, 3),
}
ACCUMULATORS = ("sum", "prod", "cumsum", "cumprod")


def _has_64_bits(value):
    if isinstance(value, (np.ndarray, np.generic)):
        return value.dtype.itemsize == 8 or value.dtype == np.uint32
    if isinstance(value, (list, tuple)):
        return any(map(_has_64_bits, value))
    if isinstance(value, int):
        return not -(2**31) <= value < 2**31
    return value is np.int64 or value is np.intp or isinstance(value, np.dtype)


def _maker(real, deciding):
    def make(*arguments, **named):
        made = real(*arguments, **named)
        if not isinstance(made, np.ndarray) or made.dtype != np.int64:
            return made
        given_types = [each for each in arguments if isinstance(each, (type, np.dtype))]
        wide = _has_64_bits([*arguments[deciding], *given_types, named.get("dtype")])
        return made if wide else made.astype(np.int32)

    return make


def _accumulator(real):
    def accumulate(values, *arguments, **named):
        array = np.asarray(values)
        if "dtype" not in named and array.dtype.kind in "bi" and not _has_64_bits(values):
            named["dtype"] = np.int32
        return real(array, *arguments, **named)

    return accumulate


def windows_numpy():
    stand_in = types.ModuleType("numpy")
    vars(stand_in).update(vars(np))
    for name, deciding in MAKERS.items():
        setattr(stand_in, name, _maker(getattr(np, name), deciding))
    for name in ACCUMULATORS:
        setattr(stand_in, name, _accumulator(getattr(np, name)))
    stand_in.int_ = np.int32
    return stand_in


def narrow_integers(monkeypatch):
    stand_in = windows_numpy()
    for package in map(importlib.import_module, PACKAGES):
        for found in pkgutil.walk_packages(package.__path__, f"{package.__name__}."):
            try:
                module = importlib.import_module(found.name)
            except ModuleNotFoundError as error:  # an optional library
                assert not error.name.startswith("panoplace")
                continue
            if getattr(module, "np", None) is np:
                monkeypatch.setattr(module, "np", stand_in)


@pytest.fixture(scope="session", autouse=True)
def int32_defaults():
    with pytest.MonkeyPatch.context() as monkeypatch:
        narrow_integers(monkeypatch)
        yield


def pytest_report_header():
    return "integers: 32 bits by default, as with numpy 1.x on Windows"
