"""IFC models, through IfcOpenShell: spaces joined at their doors, else a slice of the walls."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from ...core.arrays import left_normal
from ...core.errors import InputError
from ...core.geometry import linework as lw
from ...core.geometry.precision import GRID, rounded
from ...core.geometry.triangles import cut
from ...core.model import Floats, Remark
from ...core.tracing.imported import Imported, Room
from ...core.tracing.sizes import check_plan_size
from ...core.tracing.sketch import Door, Sketch
from ...core.tracing.slicing import EYE, HEADROOM, sketch_at
from ...core.tracing.trace import trace
from ...core.walkable.meshes import Mesh
from ...core.walkable.survey import survey
from .boundary import closing_of
from .ifc_file import Model
from .import_options import ImportOptions
from .models.common import choices_of

WALLS = ("IfcWall", "IfcColumn", "IfcCurtainWall", "IfcPlate")
STATED = "In the unit that it declares"
SILL = 0.45  # metres: an opening that starts further from a floor is no door of it


def read(path: Path, options: ImportOptions) -> Imported:
    model = Model(path, options)
    stated = options.stated(STATED)
    storeys = _Slicer(model)
    sketches, notes = [], []
    for storey in model.storeys():
        if sketch := storeys.sketch(storey):
            sketches.append(sketch)
        else:
            notes.append(Remark(f"Left out the storey {_name(storey)}: it has no spaces or doors."))
    if not sketches:
        if not len(storeys.walls):
            raise InputError("It has no spaces or walls with a shape. Export the architecture.")
        slabs = _joined(model.shapes("IfcSlab").values())
        choices = replace(choices_of(options, STATED), unit=model.unit)
        return survey([Mesh.of("Walls", storeys.walls), Mesh.of("Slabs", slabs)], choices)
    shapes = [room.shape for sketch in sketches for room in sketch.rooms]
    lines = np.concatenate([lw.segments_of(shapes), *(sketch.walls for sketch in sketches)])
    if len(lines):
        check_plan_size(lines, model.unit, stated, options.sets_size)
    imported = trace(sorted(sketches, key=lambda sketch: sketch.elevation), closing_of(options))
    return replace(imported, remarks=(*imported.remarks, *notes))


class _Slicer:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.walls = _joined(model.shapes(*WALLS).values())
        self.spaces = {
            space: shape
            for space, shape in model.shapes("IfcSpace").items()
            if not model.is_outdoors(space)
        }
        self.passages = model.passages()

    def sketch(self, storey: Any) -> Sketch | None:
        own = {s: shape for s, shape in self.spaces.items() if self.model.storey_of(s) == storey}
        feet = [shape[:, :, 2].min() for shape in own.values()]
        height = round(float(np.median(feet)) if own else self.model.height_of(storey), 4)
        doors = tuple(
            _door(shape, along)
            for shape, along in self.passages
            if abs(shape[:, :, 2].min() - height) < SILL and np.ptp(shape[:, :, 2]) > EYE
        )
        if own:
            rooms = tuple(Room(_name(space), _shadow(shape)) for space, shape in own.items())
            walls = cut(self.walls, height + EYE)
            return Sketch(_name(storey), height, walls, doors=doors, rooms=rooms)
        if not len(cut(self.walls, height + HEADROOM)) or (self.spaces and not doors):
            return None
        windows = _joined(self.model.shapes("IfcWindow").values())
        shell = _joined([self.walls, *self.model.shapes("IfcRoof", "IfcSlab").values()])
        sketch = sketch_at(_name(storey), height, shell, windows)
        return replace(sketch, doors=doors)


def _joined(shapes: Iterable[Floats]) -> Floats:
    return np.concatenate([np.empty((0, 3, 3)), *shapes])


def _name(element: Any) -> str:
    words = (element.Name, element.LongName if element.is_a("IfcSpace") else None)
    return " ".join(dict.fromkeys(filter(None, words))) or f"#{element.id()}"


def _shadow(triangles: Floats) -> Any:
    faces = lw.polygons_from(rounded(triangles[:, :, :2]))
    return lw.merged(shapely.union_all(faces[shapely.area(faces) > GRID**2], grid_size=GRID))


def _door(triangles: Floats, along: Floats) -> Door:
    corners = triangles.reshape(-1, 3)[:, :2]
    frame = np.array([along, left_normal(along)])
    (start, front), (end, back) = (corners @ frame.T).min(axis=0), (corners @ frame.T).max(axis=0)
    middle = (front + back) / 2
    return Door(np.array([(start, middle), (end, middle)]) @ frame)
