"""The model's dataclasses to and from JSON values, led by their type annotations."""

from __future__ import annotations

import json
import math
import reprlib
from dataclasses import MISSING, fields, is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin, get_type_hints

import numpy as np
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import mapping, shape
from shapely.geometry.base import BaseGeometry

from ..core.errors import InputError

_WANTED = {bool: "true or false", int: "a whole number", float: "a number", str: "text"}
_PARTS = {shapely.MultiPolygon: shapely.Polygon, shapely.MultiLineString: shapely.LineString}
_hints = cache(get_type_hints)


def encode(value: Any) -> Any:
    """The value as plain lists, dictionaries, numbers and text. Geometry becomes GeoJSON."""
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, (tuple, list, np.ndarray)):
        return [encode(item) for item in value]
    if isinstance(value, dict):
        return {key: encode(item) for key, item in value.items()}
    if isinstance(value, BaseGeometry):
        return encode(mapping(value))
    if is_dataclass(value):
        return {item.name: encode(getattr(value, item.name)) for item in fields(value)}
    return value


def decode(kind: Any, value: Any, where: str) -> Any:
    """The JSON value as the type `kind`. A mismatch is an InputError that names `where`."""
    if kind in _WANTED:
        return _scalar(kind, value, where)
    if kind in _PARTS:
        return _geometry(kind, value, where)
    origin, arguments = get_origin(kind), get_args(kind)
    if origin in (Union, UnionType):
        (other,) = (argument for argument in arguments if argument is not NoneType)
        return None if value is None else decode(other, value, where)
    if origin is Literal:
        if value not in arguments:
            raise mismatch(where, value, f"one of {', '.join(arguments)}")
        return value
    if origin is tuple:
        return _tuple(arguments, value, where)
    if not isinstance(value, dict):
        raise mismatch(where, value, "an object")
    if origin is dict:
        return {key: decode(arguments[1], item, f"{where}.{key}") for key, item in value.items()}
    return _record(kind, value, where)


def mismatch(where: str, value: Any, wanted: str) -> InputError:
    return InputError(f"{where} is {reprlib.repr(value)} and should be {wanted}.")


def _scalar(kind: type, value: Any, where: str) -> Any:
    if kind in (bool, str):
        if isinstance(value, kind):
            return value
    elif type(value) in (int, float) and abs(value) < 1e300 and kind(value) == value:
        return kind(value)
    raise mismatch(where, value, _WANTED[kind])


def _tuple(kinds: tuple[Any, ...], value: Any, where: str) -> tuple[Any, ...]:
    if not isinstance(value, (list, tuple)):
        raise mismatch(where, value, "a list")
    if kinds[-1] is Ellipsis:
        kinds = kinds[:1] * len(value)
    if len(kinds) != len(value):
        raise mismatch(where, value, f"a list of {len(kinds)}")
    return tuple(decode(kinds[i], item, f"{where}[{i}]") for i, item in enumerate(value))


def _record(kind: Any, value: dict[str, Any], where: str) -> Any:
    given = {}
    for item in fields(kind):
        place = f"{where}.{item.name}".lstrip(".")
        if item.name in value:
            given[item.name] = decode(_hints(kind)[item.name], value[item.name], place)
        elif item.default is MISSING and item.default_factory is MISSING:
            raise InputError(f"{place} is missing.")
    return kind(**given)


def _geometry(kind: Any, value: Any, where: str) -> Any:
    wanted = mismatch(where, value, f"a GeoJSON {kind.__name__}")
    try:
        with np.errstate(invalid="ignore"):
            geometry = shape(value)
    except (ShapelyError, ValueError, TypeError, LookupError, AttributeError, OverflowError):
        raise wanted from None
    if geometry.is_empty:
        return kind()
    if not isinstance(geometry, (kind, _PARTS[kind])):
        raise wanted
    if not all(map(math.isfinite, shapely.get_coordinates(geometry).flat)):
        raise wanted
    return kind(list(shapely.get_parts(shapely.force_2d(geometry))))


def parse(text: str, name: object) -> Any:
    """JSON text as a value. `name` says in a message whose text it is."""
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cut = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        cause = "is cut short" if cut else "is not valid JSON"
        raise InputError(
            f"{name} {cause} (line {error.lineno}, column {error.colno}: {error.msg}). "
            "Save or export it again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{name} has lists too deep or numbers too long to read.") from None
