"""An open IFC file: its storeys, and the shapes of its elements in metres."""

from __future__ import annotations

import sys
from pathlib import Path
from typing import Any

import numpy as np

from ...core.errors import InputError
from ...core.model import Floats
from ..files import read_text
from .import_options import ImportOptions

MAX_BYTES = 500_000_000


class Model:
    def __init__(self, path: Path, options: ImportOptions) -> None:
        text = _text(path)
        self.ifc = _library()
        try:
            self.file = self.ifc.file.from_string(text)
            self.declared = self.ifc.util.unit.calculate_unit_scale(self.file)
        except MemoryError:
            raise
        except Exception as error:  # IfcOpenShell reports damage through many error types
            raise InputError(
                f"It is damaged, or of an IFC version that cannot be read ({error!s:.100}). "
                "Export it again as IFC2X3 or IFC4."
            ) from None
        self.unit = options.metres_per_unit(self.declared)
        self.settings = self.ifc.geom.settings()
        self.settings.set("use-world-coords", True)
        self._shapes: dict[int, Floats] = {}

    def storeys(self) -> list[Any]:
        return list(self.file.by_type("IfcBuildingStorey"))

    def storey_of(self, element: Any) -> Any:
        tools = self.ifc.util.element
        while element is not None and not element.is_a("IfcBuildingStorey"):
            element = tools.get_aggregate(element) or tools.get_container(element)
        return element

    def height_of(self, storey: Any) -> float:
        height = self._placement(storey)[2, 3] if storey.ObjectPlacement else storey.Elevation
        return float(height or 0) * self.unit

    def is_outdoors(self, space: Any) -> bool:
        """Outdoor spaces and those that only measure a gross area are no rooms."""
        kinds = (
            getattr(space, name, None) for name in ("PredefinedType", "InteriorOrExteriorSpace")
        )
        return any(kind in ("EXTERNAL", "GFA") for kind in kinds)

    def shapes(self, *kinds: str) -> dict[Any, Floats]:
        """The triangles of every element of these kinds that has any."""
        found = {item: self._shape(item) for kind in kinds for item in self.file.by_type(kind)}
        return {item: shape for item, shape in found.items() if len(shape)}

    def passages(self) -> list[tuple[Floats, Floats]]:
        """The shape and the wall's direction for doors, and for openings with nothing in them."""
        found = [(door, door) for door in self.file.by_type("IfcDoor") if not door.FillsVoids]
        for link in self.file.by_type("IfcRelVoidsElement"):
            wall, opening = link.RelatingBuildingElement, link.RelatedOpeningElement
            fillers = [fill.RelatedBuildingElement for fill in getattr(opening, "HasFillings", ())]
            if wall.is_a("IfcWall") and all(filler.is_a("IfcDoor") for filler in fillers):
                found.append((opening, (*fillers, wall)[0]))
        directions = [self._placement(placed)[:2, 0] for _, placed in found]
        return [
            (shape, along / np.hypot(*along))
            for (item, _), along in zip(found, directions, strict=True)
            if len(shape := self._shape(item)) and along.any()
        ]

    def _placement(self, element: Any) -> Floats:
        return np.array(self.ifc.util.placement.get_local_placement(element.ObjectPlacement))

    def _shape(self, element: Any) -> Floats:
        if element.id() not in self._shapes:
            try:
                shape = self.ifc.geom.create_shape(self.settings, element)
                points = np.reshape(shape.geometry.verts, (-1, 3)) * self.unit / self.declared
                triangles = points[np.reshape(shape.geometry.faces, (-1, 3)).astype(np.int64)]
            except RuntimeError:  # the element has no body, or a broken one
                triangles = np.empty((0, 3, 3))
            self._shapes[element.id()] = triangles
        return self._shapes[element.id()]


def _text(path: Path) -> str:
    text = read_text(path, MAX_BYTES, legacy="cp1252").strip()
    if "ISO-10303-21" not in text[:2000]:
        raise InputError("It is not an IFC model in STEP form. Export it as .ifc.")
    if "END-ISO-10303-21" not in text[-2000:]:
        raise InputError("It is cut short: the closing line is missing. Export it again.")
    return text


def _library() -> Any:
    try:
        import ifcopenshell.geom
        import ifcopenshell.util.element
        import ifcopenshell.util.placement
        import ifcopenshell.util.unit
    except ImportError:
        how = "install the Bonsai extension, which brings it" if "bpy" in sys.modules else ""
        raise InputError(
            "Reading IFC needs IfcOpenShell, which is not installed. "
            + (f"In Blender, {how}; elsewhere run" if how else "Run")
            + " 'pip install ifcopenshell'."
        ) from None
    return ifcopenshell
