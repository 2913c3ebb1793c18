"""The step before planning a 3D interior: read the scene, and find its floor in the child."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ...core.errors import InputError
from ...core.tracing.imported import Imported
from ...formats.sources.import_options import ImportOptions
from ..aliases import Context, Scene
from ..interior.reading import Task, are_outlines, is_meant, read_task
from ..scene.scene_job import scene_settings
from ..scene.subjects import objects_to_plan, remember_planned
from ..state.activity import ACTIVITY
from ..state.interior import Interior, keep_interior, objects_digest
from .child import Call

_PANEL_WORDS = {
    r"use --inside=[-+.,\de]*\d": "Shift-click it with Choose Building",
    r"--units \w+: ": "",
    r"give --units or --scale|give --scale \(50 for 1:50\), or --edge with one known length": (
        "scale the model or set the scene's Unit Scale"
    ),
    r", raise the gap width .*": ".",
    r" Check which axis points up \(--up\)\.": " Stand it up along Z.",
}


@dataclass(frozen=True)
class Search:
    """What was asked. The scene goes by `session_uid`, which outlasts a rename and an undo."""

    scene: int
    view_layer: str
    task: Task
    digest: str
    has_outline: bool = False  # which is planned if there turns out to be no building

    def call(self) -> Call:
        name = "building_or_none" if self.has_outline else "survey"
        return Call("core.walkable.survey", name, (self.task.meshes, self.task.choices))

    def interior(self, found: Imported) -> Interior | None:
        if not found.levels:
            return None
        remarks = tuple(replace(r, text=in_panel_words(r.text)) for r in found.remarks)
        return Interior(found.levels, found.stairs, remarks, self.task.choices.inside, self.digest)


def search_before_plan(context: Context, changes: Mapping[str, Any]) -> Search | None:
    """None where rooms or outlines are to be planned."""
    objects = objects_to_plan(context)
    if not is_meant(context, objects):
        return None
    return read_search(context, changes, are_outlines(context, objects))


def read_search(context: Context, changes: Mapping[str, Any], has_outline: bool = False) -> Search:
    scene = context.scene
    lens_height = scene_settings(scene, changes).camera_height
    task = read_task(context, ImportOptions(lens_height=lens_height))
    if not any(mesh.count for mesh in task.meshes) and not has_outline:
        raise InputError("Nothing in the scene renders, so there is no floor to find.")
    return Search(
        scene.session_uid, context.view_layer.name, task, objects_digest(scene), has_outline
    )


def in_panel_words(message: str) -> str:
    for pattern, words in _PANEL_WORDS.items():
        message = re.sub(pattern, words, message)
    return message


def show_interior(scene: Scene, interior: Interior) -> Any:
    """Keep the floor in the scene, as what is planned from now on. Returns its empty."""
    marker = keep_interior(scene, interior)
    remember_planned(scene, [marker])
    for session in ACTIVITY.sessions.values():
        session.doubt()
    return marker
