"""A flag for each declared setting."""

from __future__ import annotations

import argparse
from typing import Any

from ..core.settings import CAMERAS, PRESETS, SPECS, Settings, Spec

_METAVARS = {"length": "M", "angle": "DEG", "number": "N", "integer": "N"}
_OWN_METAVARS = {"budget": "K", "coverage": "PERCENT", "time_limit": "S", "image_width": "PX"}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def add_setting_flags(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("settings", "Explicit settings win over the preset.")
    for name, spec in SPECS.items():
        text = f"{spec.help[0].lower()}{spec.help[1:]} (default: {default_text(name)})"
        group.add_argument(
            flag(name), default=argparse.SUPPRESS, help=text.replace("%", "%%"), **_form(name, spec)
        )


def explicit_settings(arguments: argparse.Namespace) -> dict[str, Any]:
    return {name: value for name, value in vars(arguments).items() if name in SPECS}


def default_text(name: str) -> str:
    if name in PRESETS[Settings.preset]:
        return "by preset"
    value = getattr(Settings, name)
    if isinstance(value, bool):
        return "on" if value else "off"
    text = f"{value:g}" if isinstance(value, float) else str(value).lower()
    by_camera = any(name in values for values in CAMERAS.values())
    return f"{text}, or by camera" if by_camera else text


def _form(name: str, spec: Spec) -> dict[str, Any]:
    if spec.kind == "switch":
        return {"action": argparse.BooleanOptionalAction}
    if spec.kind == "choice":
        return {"type": str.lower, "metavar": "|".join(value for value, _ in spec.choices)}
    metavar = _OWN_METAVARS.get(name, _METAVARS[spec.kind])
    if spec.offer is None:
        return {"type": _number, "metavar": metavar}
    return {"type": _number_or_none, "metavar": f"{metavar}|none"}


def _number(text: str) -> float | str:
    """Anything else is passed on, for `make_settings` to refuse with the setting's limits."""
    try:
        return int(text) if text.lstrip("-").isdigit() else float(text)
    except ValueError:
        return text


def _number_or_none(text: str) -> float | str | None:
    return None if text.lower() in ("none", "off") else _number(text)
