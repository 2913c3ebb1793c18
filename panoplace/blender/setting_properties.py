"""The planner's settings as Blender properties, generated from their one declaration.

A length is kept in metres, so that it survives a change of unit scale, and the panel shows it
through a twin named `NAME_in_units`. A setting that can be off has a switch named `use_NAME`.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from typing import Any

import bpy

from ..core.settings import CAMERAS, PRESETS, SPECS, Settings, Spec
from .units import as_typed, metres_per_unit

props: Any = bpy.props  # the stubs say that these functions return nothing

# Choosing one of these fills in other settings.
BUNDLES = {"preset": PRESETS, "camera": CAMERAS}
# Turning on the first turns off the second.
RIVALS = {"budget": "coverage", "coverage": "budget", "sharpness": "max_range"}


def setting_properties() -> dict[str, Any]:
    properties: dict[str, Any] = {}
    for name, spec in SPECS.items():
        default = getattr(Settings, name)
        if spec.offer is not None:
            properties[f"use_{name}"] = props.BoolProperty(
                name=spec.label,
                description=spec.help,
                default=default is not None,
                update=_turning_off_rival(name),
                options=set(),
            )
        properties |= _value_properties(name, spec, spec.offer if default is None else default)
    return properties


def length_properties(name: str, spec: Spec, default: float) -> dict[str, Any]:
    def get(group: Any) -> float:
        return getattr(group, name) / metres_per_unit(group.id_data)

    def put(group: Any, value: float) -> None:
        setattr(group, name, value * metres_per_unit(group.id_data))

    shared = {"name": spec.label, "description": spec.help, "default": default, "options": set()}
    return {
        name: props.FloatProperty(min=spec.low, max=spec.high, **shared),
        f"{name}_in_units": props.FloatProperty(
            subtype="DISTANCE", unit="LENGTH", min=0, precision=3, get=get, set=put, **shared
        ),
    }


def _value_properties(name: str, spec: Spec, default: Any) -> dict[str, Any]:
    if spec.kind == "length":
        return length_properties(name, spec, default)
    shared = {"name": spec.label, "description": spec.help, "options": set()}
    if spec.kind == "choice":
        items = [(value, label, spec.help) for value, label in spec.choices]
        made = props.EnumProperty(items=items, default=default, update=_filling_in(name), **shared)
    elif spec.kind == "switch":
        made = props.BoolProperty(default=default, **shared)
    elif spec.kind == "integer":
        made = props.IntProperty(default=default, min=int(spec.low), max=int(spec.high), **shared)
    else:
        convert = math.radians if spec.kind == "angle" else float
        made = props.FloatProperty(
            default=convert(default),
            min=convert(spec.low),
            max=convert(spec.high),
            subtype="ANGLE" if spec.kind == "angle" else "NONE",
            precision=1,
            step=100,
            **shared,
        )
    return {name: made}


def _filling_in(name: str) -> Callable[[Any, Any], None]:
    def update(group: Any, _context: Any) -> None:
        if name in BUNDLES:
            write_values(group, BUNDLES[name][getattr(group, name)])

    return update


def _turning_off_rival(name: str) -> Callable[[Any, Any], None]:
    def update(group: Any, _context: Any) -> None:
        if name in RIVALS and getattr(group, f"use_{name}"):
            setattr(group, f"use_{RIVALS[name]}", False)

    return update


def read_values(group: Any) -> dict[str, Any]:
    """Every setting as `make_settings` takes it."""
    values = {}
    for name, spec in SPECS.items():
        value = getattr(group, name)
        if spec.offer is not None and not getattr(group, f"use_{name}"):
            value = None
        elif isinstance(value, float):
            value = as_typed(math.degrees(value) if spec.kind == "angle" else value)
        values[name] = value
    return values


def write_values(group: Any, values: Mapping[str, Any]) -> None:
    for name in in_writing_order(values):
        value, spec = values[name], SPECS[name]
        if spec.offer is not None:
            setattr(group, f"use_{name}", value is not None)
        if value is not None:
            setattr(group, name, math.radians(value) if spec.kind == "angle" else value)


def in_writing_order(names: Any) -> list[str]:
    """Settings that change others come first, so that the others have the last word."""
    return sorted(names, key=lambda name: (name not in BUNDLES, name not in RIVALS))
