"""The plan file: a whole Plan as JSON."""

from __future__ import annotations

import json
from typing import Any

from ..core.camera_names import numbered_name
from ..core.errors import InputError
from ..core.model import REASONS, Plan
from ..core.settings import SPECS, make_settings
from .files import PathLike, read_text, write_atomic
from .typed_json import decode, encode, mismatch, parse

FORMAT = 1
MAX_BYTES = 100_000_000
# Plan fields that the file keeps under "coverage".
_UNDER_COVERAGE = ("floor", "sampled_3d")


def plan_to_dict(plan: Plan) -> dict[str, Any]:
    """The plan as the JSON value that a plan file holds."""
    data = {"format": FORMAT, **encode(plan)}
    for name in _UNDER_COVERAGE:
        data["coverage"][name] = data.pop(name)
    return data


def plan_from_dict(data: Any) -> Plan:
    """The plan in a plan file's JSON value. Absent figures take their defaults."""
    check_format(data)
    coverage = data.get("coverage", {})
    if not isinstance(coverage, dict):
        raise mismatch("coverage", coverage, "an object")
    whole = {
        **data,
        **{name: coverage.get(name) for name in _UNDER_COVERAGE},
        "settings": encode(make_settings(**stored_settings(data))),
        "cameras": named_cameras(data),
        "coverage": coverage,
    }
    plan: Plan = decode(Plan, whole, "")
    _check_references(plan)
    return plan


def write_plan(plan: Plan, path: PathLike) -> None:
    """Write the plan file, whole or not at all."""
    write_atomic(path, plan_text(plan))


def read_plan(path: PathLike) -> Plan:
    """The plan in a plan file of this or an earlier release."""
    data = parse(read_text(path, MAX_BYTES), path)
    try:
        return plan_from_dict(data)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def plan_text(plan: Plan) -> str:
    """The file's text: one line a camera or stretch, so that people can read and diff it."""
    lines = []
    for key, value in plan_to_dict(plan).items():
        if isinstance(value, list) and value and isinstance(value[0], dict):
            text = "[\n    " + ",\n    ".join(map(_json, value)) + "\n  ]"
        else:
            text = _json(value)
        lines.append(f"  {_json(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _json(value: Any) -> str:
    # ASCII reads the same under any code page that an outside script opens the file with.
    return json.dumps(value, allow_nan=False)


def check_format(data: Any) -> None:
    """Refuse a JSON value that is not a plan file, or is one from a later release."""
    if not isinstance(data, dict) or "cameras" not in data:
        raise InputError('This is not a plan file: it has no "cameras". Use one from PanoPlace.')
    version = decode(int, data.get("format", FORMAT), "format")
    if version > FORMAT:
        raise InputError(
            f"The plan file has format {version}, and this release reads up to {FORMAT}. "
            "Update PanoPlace."
        )


def stored_settings(data: dict[str, Any]) -> dict[str, Any]:
    """The settings that a plan file names, less any that this release does not know."""
    settings = data.get("settings", {})
    if not isinstance(settings, dict):
        raise mismatch("settings", settings, "an object")
    return {name: value for name, value in settings.items() if name in SPECS}


def named_cameras(data: dict[str, Any]) -> list[Any]:
    """The file's cameras, with a name and a level where it gives none."""
    cameras = data["cameras"]
    if not isinstance(cameras, list):
        raise mismatch("cameras", cameras, "a list")
    return [
        {"name": numbered_name(number), "level": 0, **camera}
        if isinstance(camera, dict)
        else camera
        for number, camera in enumerate(cameras, 1)
    ]


def _check_references(plan: Plan) -> None:
    patches = plan.sampled_3d.patches if plan.sampled_3d else ()
    cameras, levels = len(plan.cameras), len(plan.levels)
    references = {
        "links": ("camera", cameras, [index for link in plan.links for index in link]),
        "route": ("camera", cameras, plan.route),
        "redundant": ("camera", cameras, plan.redundant),
        "misplaced": ("camera", cameras, plan.misplaced),
        "cameras": ("level", levels, [camera.level for camera in plan.cameras]),
        "stretches": ("level", levels, [stretch.level for stretch in plan.stretches]),
        "patches": ("level", levels, [patch.level for patch in patches]),
        "cramped": ("camera", cameras, plan.cramped),
        "stairs": ("level", levels, [i for s in plan.stairs for i in (s.foot_level, s.head_level)]),
        "stairs[].cameras": ("camera", cameras, [i for s in plan.stairs for i in s.cameras or ()]),
    }
    for number, level in enumerate(plan.levels):
        rooms = [c.room for c in plan.cameras if c.level == number and c.room is not None]
        rooms += [room for doorway in level.doorways for room in doorway.rooms]
        references[f"A camera or doorway of level {number}"] = ("room", len(level.rooms), rooms)
    for where, (noun, count, indices) in references.items():
        for index in indices:
            if not 0 <= index < count:
                raise InputError(f"{where} names {noun} {index}, but the file has {count}.")
    for number, stretch in enumerate(plan.stretches):
        if stretch.reason is not None and stretch.reason not in REASONS:
            where = f"stretches[{number}].reason"
            raise mismatch(where, stretch.reason, f"one of {', '.join(REASONS)}")
