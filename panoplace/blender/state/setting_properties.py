"""The planner's settings as Blender properties, generated from their one declaration.

A length is kept in metres, so that it survives a change of unit scale, and the panel shows it
through a twin named `NAME_in_units`. A setting that can be off has a switch named `use_NAME`.
"""

from __future__ import annotations

import math
from typing import Any

import bpy

from ...core.settings import SPECS, Settings, Spec
from .setting_values import NEW_SCENE_DEFAULTS, filling_in, in_scene_units, turning_off_rival

props: Any = bpy.props  # the stubs say that these functions return nothing


def setting_properties() -> dict[str, Any]:
    properties: dict[str, Any] = {}
    for name, spec in SPECS.items():
        default = NEW_SCENE_DEFAULTS.get(name, getattr(Settings, name))
        if spec.offer is not None:
            properties[f"use_{name}"] = props.BoolProperty(
                name=spec.label,
                description=spec.help,
                default=default is not None,
                update=turning_off_rival(name),
                options=set(),
            )
        properties |= _value_properties(name, spec, spec.offer if default is None else default)
    return properties


def length_properties(name: str, spec: Spec, default: float) -> dict[str, Any]:
    get, put = in_scene_units(name)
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
        made = props.EnumProperty(items=items, default=default, update=filling_in(name), **shared)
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
