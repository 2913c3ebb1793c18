"""What a source holds, for choosing layers, levels and rooms."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from ...core.errors import InputError, at
from ...core.geometry.linework import place_of
from ...core.tracing.imported import Room
from ...core.tracing.rooms import rooms_of
from .import_options import ImportOptions
from .reading import layers_in, read_source


def describe_source(path: str | Path, options: ImportOptions, overlay: Path | None = None) -> str:
    """The layers, then the levels, rooms and repairs that these options give."""
    layers = layers_in(path, options)
    lines = [f"Layers of {Path(path).name} (* is suggested):"] if layers else []
    lines += [
        f"  {'*' if layer.suggested else ' '} {layer.name}  "
        f"[{', '.join(filter(None, (layer.role, str(layer.count))))}]"
        for layer in layers
    ]
    try:
        imported = read_source(path, replace(options, storeys=(), rooms=()), overlay)
    except InputError as error:
        if not layers:
            raise
        return "\n".join([*lines, f"No rooms yet. {error}"])
    rooms = list(enumerate(rooms_of(imported), 1))
    for index, level in enumerate(imported.levels):
        lines.append(f"Storey #{index + 1}: {level.name}, at {level.elevation:g} m")
        lines += [_room_line(number, room) for number, room in rooms if room.level == index]
    lines += [remark.text for remark in imported.remarks if not remark.warning]
    lines += [f"WARNING: {remark.text}" for remark in imported.remarks if remark.warning]
    return "\n".join(lines)


def _room_line(number: int, room: Room) -> str:
    return f"  #{number:<3} {room.name}  [{room.shape.area:.1f} m² at {at(place_of(room.shape))}]"
