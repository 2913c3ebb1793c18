"""Tracing the source that the panel holds, and filling the panel's lists from the result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

from ...core.errors import InputError
from ...core.geometry.linework import place_of
from ...core.model import Point
from ...core.tracing.imported import Imported, OpenEnvelopeError, size_line
from ...core.tracing.names import pick
from ...core.tracing.rooms import rooms_of
from ...formats.sources.import_options import AROUND_WALLS, DEFAULT_GAP, ImportOptions
from ...formats.sources.reading import finished, layers_in, trace_file
from ..aliases import Context
from ..operators.base import leave_edit_mode
from ..scene.outline import read_outline
from ..state.units import as_typed
from .interior import trace_interior
from .outlines import place_outlines
from .state import FROM_FILE, state_of

ICONS = {"open": "ERROR", "boundary": "SELECT_SET", "door": "FORWARD", "closed": "SNAP_EDGE"}
PANEL_WORDS = {
    "--boundary hull": "Around Walls",
    "--units": "Unit",
    "--scale": "a Scale",
    ", or --edge with one known length": "",
    "--gap": "Gap",
    " with --layer; --list shows them": " in the panel",
    " See --list.": "",
    "--up": "Up",
}


@dataclass(frozen=True)
class Choices:
    """Empty means the suggested layers, and all storeys and rooms."""

    layers: tuple[str, ...]
    storeys: tuple[str, ...]
    rooms: tuple[str, ...]


def ticked(state: Any) -> Choices:
    for name in ("layers", "storeys", "rooms"):
        if len(items := getattr(state, name)) and not any(item.use for item in items):
            raise InputError(f"None of the {name} is ticked. Tick at least one.")

    def numbers(items: Any) -> tuple[str, ...]:
        chosen = tuple(f"#{number}" for number, item in enumerate(items, 1) if item.use)
        return chosen if len(chosen) < len(items) else ()

    as_suggested = all(item.use == item.suggested for item in state.layers)
    layers = () if as_suggested else tuple(item.name for item in state.layers if item.use)
    return Choices(layers, numbers(state.storeys), numbers(state.rooms))


def trace_source(context: Context, choices: Choices) -> str:
    """Make or replace the source's outlines. An InputError leaves the scene as it was."""
    try:
        return _traced_into_scene(context, choices)
    except InputError as error:
        raise InputError(_in_panel_words(str(error)), error.place) from None


def _in_panel_words(message: str) -> str:
    for flag, words in PANEL_WORDS.items():
        message = message.replace(flag, words)
    return message


def _traced_into_scene(context: Context, choices: Choices) -> str:
    state = state_of(context)
    state.notes.clear()
    options = _options(context, state, choices.layers)
    if state.filepath and not state.layers:
        _list_layers(state, options)
    try:
        whole = _trace(context, state, options)
    except OpenEnvelopeError as error:
        for opening in error.openings:
            _add(state.notes, opening.text, opening.place, icon="ERROR")
        raise
    if state.rooms and state.sizes and _areas(whole) != state.areas:
        choices = replace(choices, rooms=())  # these are other rooms than those ticked
    imported = finished(whole, replace(options, storeys=choices.storeys, rooms=choices.rooms))
    leave_edit_mode(context)
    place_outlines(context, imported, state.token)
    _list_results(state, whole, imported, choices)
    sentences = state.sizes.splitlines()
    if any(repair.kind == "open" for repair in imported.repairs):
        sentences.append("The outer wall stays open in places.")
    return " ".join(sentences)


def _trace(context: Context, state: Any, options: ImportOptions) -> Imported:
    if state.filepath:
        return trace_file(state.filepath, options)
    objects = [context.scene.objects.get(item.name) for item in state.objects]
    return trace_interior(filter(None, objects), context.evaluated_depsgraph_get(), options)


def _options(context: Context, state: Any, layers: tuple[str, ...]) -> ImportOptions:
    boundary = {"HULL": AROUND_WALLS, "LAYER": state.boundary_name}.get(state.boundary)
    if state.boundary == "OBJECT":
        if (obj := context.scene.objects.get(state.boundary_name)) is None:
            raise InputError("No boundary object is chosen. Pick a flat mesh or a closed curve.")
        boundary = read_outline(obj, context.evaluated_depsgraph_get())[1]
    return ImportOptions(
        layers=layers,
        units=None if state.units == FROM_FILE else state.units,
        scale=None if state.scale == 1 else as_typed(state.scale),
        gap=None if state.gap == DEFAULT_GAP else as_typed(state.gap),
        boundary=boundary,
        up=None if state.up == FROM_FILE else state.up,
    )


def _add(items: Any, name: str, place: Point | None = None, z: float = 0.0, **more: Any) -> None:
    item = items.add()
    item.name, item.place = name, f"{place[0]} {place[1]} {z}" if place else ""
    for key, value in more.items():
        setattr(item, key, value)


def _list_layers(state: Any, options: ImportOptions) -> None:
    layers = sorted(layers_in(state.filepath), key=lambda layer: not layer.suggested)
    chosen = pick(options.layers, [layer.name for layer in layers], "layer") if layers else set()
    for index, layer in enumerate(layers):
        use = index in chosen if chosen else layer.suggested
        _add(state.layers, layer.name, use=use, suggested=layer.suggested, detail=layer.role)


def _areas(imported: Imported) -> str:
    return " ".join(f"{level.footprint.area:.3f}" for level in imported.levels)


def _list_results(state: Any, whole: Imported, imported: Imported, choices: Choices) -> None:
    state.sizes, state.areas = "\n".join(map(size_line, imported.levels)), _areas(whole)
    state.storeys.clear()
    chosen = pick(choices.storeys, [level.name for level in whole.levels], "storey")
    for index, level in enumerate(whole.levels):
        use = not chosen or index in chosen
        _add(state.storeys, level.name, use=use, detail=f"{level.elevation:.2f} m")
    state.rooms.clear()
    rooms = rooms_of(whole)
    chosen = pick(choices.rooms, [room.name for room in rooms], "room")
    for index, room in enumerate(rooms):
        where = place_of(room.shape), whole.levels[room.level].elevation
        use = not chosen or index in chosen
        _add(state.rooms, room.name, *where, use=use, detail=f"{room.shape.area:.0f} m²")
    kinds = {repair.text: repair.kind for repair in imported.repairs}
    notes = imported.remarks[len(imported.levels) :]
    for remark in sorted(notes, key=lambda remark: kinds.get(remark.text) != "open"):
        kind = kinds.get(remark.text)
        icon = ICONS.get(kind, "AUTOMERGE_ON") if kind else "INFO"
        _add(
            state.notes,
            _in_panel_words(remark.text),
            remark.place,
            imported.levels[remark.level].elevation,
            icon=icon,
        )
