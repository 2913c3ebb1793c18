"""Tracing the source that the panel holds, and filling the panel's lists from the result."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any
from uuid import uuid4

from ...core.errors import InputError
from ...core.geometry.linework import place_of
from ...core.model import Point
from ...core.tracing.drawings.picture import TracePicture
from ...core.tracing.imported import Imported, Layer, OpenEnvelopeError, size_line
from ...core.tracing.names import pick
from ...core.tracing.rooms import rooms_of
from ...formats.sources.drawings.common import layers_of
from ...formats.sources.import_options import AROUND_WALLS, DEFAULT_GAP, ImportOptions
from ...formats.sources.reading import finished, layers_in, trace_file
from ..aliases import Context
from ..operators.base import leave_edit_mode
from ..scene.outline import read_outline
from ..state.units import as_typed
from .corrections import as_options
from .interior import trace_interior
from .outlines import place_outlines
from .retracing import attempt_at, drawing_at, options_as_text, path_of
from .state import FROM_FILE, TraceRefused, has_length, is_drawing, state_of
from .wording import doubt_in_panel_words, in_panel_words

ICONS = {"open": "ERROR", "boundary": "SELECT_SET", "door": "FORWARD", "closed": "SNAP_EDGE"}


@dataclass(frozen=True)
class Choices:
    """Empty means the suggested layers, and all storeys and rooms."""

    layers: tuple[str, ...]
    storeys: tuple[str, ...]
    rooms: tuple[str, ...]


def ticked(state: Any) -> Choices:
    as_suggested = all(item.use == item.suggested for item in state.layers)
    for name in ("storeys", "rooms") if as_suggested else ("layers", "storeys", "rooms"):
        if len(items := getattr(state, name)) and not any(item.use for item in items):
            raise InputError(f"None of the {name} is ticked. Tick at least one.")

    def numbers(items: Any) -> tuple[str, ...]:
        chosen = tuple(f"#{number}" for number, item in enumerate(items, 1) if item.use)
        return chosen if len(chosen) < len(items) else ()

    layers = () if as_suggested else tuple(item.name for item in state.layers if item.use)
    return Choices(layers, numbers(state.storeys), numbers(state.rooms))


def trace_source(context: Context, choices: Choices) -> str:
    """Make or replace the source's outlines. An InputError leaves the scene's objects alone."""
    try:
        return _traced_into_scene(context, choices)
    except InputError as error:
        error.args = (in_panel_words(str(error), is_drawing(state_of(context))),)
        raise


def _traced_into_scene(context: Context, choices: Choices) -> str:
    state = state_of(context)
    options = _options(context, state, choices.layers)
    whole = (_trace_drawing if is_drawing(state) else _trace_other)(context, state, options)
    if state.rooms and state.sizes and _areas(whole) != state.areas:
        choices = replace(choices, rooms=())  # these are other rooms than those ticked
    options = replace(options, storeys=choices.storeys, rooms=choices.rooms)
    imported = finished(whole, options)
    leave_edit_mode(context)
    place_outlines(context, imported, state.token)
    state.applied, state.refused = options_as_text(options), False
    state.elevation = whole.levels[0].elevation
    _list_results(state, whole, imported, choices)
    sentences = state.sizes.splitlines()
    if any(repair.kind == "open" for repair in imported.repairs):
        sentences.append("The outer wall stays open in places.")
    return " ".join(sentences)


def _trace_drawing(context: Context, state: Any, options: ImportOptions) -> Imported:
    path = path_of(state)
    attempt = attempt_at(path, options)
    if not (state.layers and options.layers):  # the suggestion follows the corrections
        _list_layers(state, layers_of(drawing_at(path), replace(options, layers=())), options)
    state.applied, state.revision = options_as_text(options), uuid4().hex
    state.notes.clear()
    if attempt.imported is not None:
        return attempt.imported
    assert attempt.error is not None
    state.refused = True
    message = in_panel_words(str(attempt.error).removeprefix(f"{path.name}: "), True)
    _add(state.notes, message, attempt.error.place, state.elevation, icon="CANCEL", warning=True)
    _list_openings(state, attempt.error)
    raise TraceRefused(str(attempt.error), attempt.error.place)


def trial_picture(context: Context, choices: Choices) -> TracePicture:
    """The drawing as its corrections now have it. The scene does not change."""
    state = state_of(context)
    return attempt_at(path_of(state), _options(context, state, choices.layers)).picture


def _trace_other(context: Context, state: Any, options: ImportOptions) -> Imported:
    state.notes.clear()
    try:
        if not state.filepath:
            objects = [context.scene.objects.get(item.name) for item in state.objects]
            return trace_interior(filter(None, objects), context.evaluated_depsgraph_get(), options)
        if not state.layers:
            _list_layers(state, layers_in(path_of(state)), options)
        return trace_file(path_of(state), options)
    except InputError as error:
        _list_openings(state, error)
        raise


def _list_openings(state: Any, error: InputError) -> None:
    for opening in error.openings if isinstance(error, OpenEnvelopeError) else ():
        _add(state.notes, opening.text, opening.place, icon="ERROR")


def _options(context: Context, state: Any, layers: tuple[str, ...]) -> ImportOptions:
    boundary = {"HULL": AROUND_WALLS, "LAYER": state.boundary_name}.get(state.boundary)
    if state.boundary == "OBJECT":
        if (obj := context.scene.objects.get(state.boundary_name)) is None:
            raise InputError("No boundary object is chosen. Pick a flat mesh or a closed curve.")
        boundary = read_outline(obj, context.evaluated_depsgraph_get())[1]
    sized = has_length(state)
    return ImportOptions(
        **as_options(state),
        layers=layers,
        units=None if sized or state.units == FROM_FILE else state.units,
        scale=None if sized or state.scale == 1 else as_typed(state.scale),
        gap=None if state.gap == DEFAULT_GAP else as_typed(state.gap),
        boundary=boundary,
        up=None if state.up == FROM_FILE else state.up,
    )


def _add(items: Any, name: str, place: Point | None = None, z: float = 0.0, **more: Any) -> None:
    item = items.add()
    item.name, item.place = name, f"{place[0]} {place[1]} {z}" if place else ""
    for key, value in more.items():
        setattr(item, key, value)


def _list_layers(state: Any, found: list[Layer], options: ImportOptions) -> None:
    layers = sorted(found, key=lambda layer: not layer.suggested)
    chosen = pick(options.layers, [layer.name for layer in layers], "layer") if layers else set()
    state.layers.clear()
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
    is_open = {text for text, kind in kinds.items() if kind == "open"}
    for remark in sorted(notes, key=lambda each: (not each.warning, each.text not in is_open)):
        kind = kinds.get(remark.text)
        if remark.warning and is_drawing(state):
            text = doubt_in_panel_words(remark.text)
        else:
            text = in_panel_words(remark.text, is_drawing(state))
        icon = ICONS.get(kind, "AUTOMERGE_ON") if kind else "INFO"
        _add(
            state.notes,
            text,
            remark.place,
            imported.levels[remark.level].elevation,
            icon="ERROR" if remark.warning else icon,
            warning=remark.warning,
        )
