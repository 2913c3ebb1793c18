"""Building a room again in place.

The object stays, and with it its name, place, collections, modifiers and children. Its mesh gets
new faces that take over the materials, UVs, attributes and marks of the old ones.
"""

from __future__ import annotations

from collections import Counter
from typing import Any

import numpy as np
import shapely
from mathutils import Matrix

from ...core.geometry.face_kinds import MARKS, Part
from ...core.geometry.room_shape import Blueprint, faces_of, lift
from ...core.model import Floats, Level
from ...core.tolerances import WELD
from ..aliases import Object, Scene
from ..scene.labels import write_details
from ..scene.marks import MARK, PART
from ..scene.mesh_builder import fill
from ..state.frame import mesh_to_metres, transformed
from ..state.owned import own_mesh
from .blueprint import write_blueprint
from .ceilings import ceilings_of, is_sealed, seal, shape_ceiling
from .remeshing import FaceIndex, Remesh
from .room import GLASS_SLOT
from .room_survey import survey


class Rebuild:
    """Works out the new mesh and what it would cost. The scene changes only in `carry_out`."""

    def __init__(self, scene: Scene, room: Object, level: Level, wanted: Blueprint) -> None:
        """The level's marks are added to the room's own."""
        self.scene, self.room, self.level, self.wanted = scene, room, level, wanted
        self.found = survey(scene, room, wanted)
        old = self.found.blueprint
        # A guessed blueprint has the outline's present shape, which says nothing of an edited room.
        is_known = self.found.is_recorded or not self.found.is_edited
        self.same_footprint = is_known and old.has_footprint_of(wanted)
        self.is_current = is_known and old.is_like(wanted)
        self.to_mesh = np.linalg.inv(mesh_to_metres(scene, room)) @ self.found.move
        self.lost_marks = 0.0  # metres of marked wall that the new footprint lacks
        self.losses: list[str] = []  # the hand edits that building again would discard
        if self.found.is_edited:
            self.losses.append("edits to its mesh")
        if room.data.shape_keys:
            self.losses.append("its shape keys")
        if not self.same_footprint and not all(map(is_sealed, ceilings_of(room))):
            self.losses.append("edits to its ceiling")
        self._work = Remesh(room.data, np.linalg.inv(self.to_mesh))
        if not self._add_faces(level) and not self.is_current:
            self.losses.append("materials on parts of its faces")

    def _add_faces(self, level: Level) -> bool:
        """Says whether every old face's material is still where it was."""
        work = self._work
        work.face_values(PART), work.face_values(MARK)  # a new layer voids the handles to others
        part, mark = work.face_values(PART), work.face_values(MARK)
        walls = [face for face in work.bmesh.faces if face[part] == Part.WALL]
        lines = {
            name: self._foot_lines([face for face in walls if face[mark] == value])
            for name, value in MARKS.items()
        }
        edge = self.wanted.footprint.boundary.buffer(WELD)
        self.lost_marks = sum(line.difference(edge).length for line in lines.values())
        marks: Any = {name: shapely.union(getattr(level, name), lines[name]) for name in MARKS}
        usual = [slot for slot, _ in Counter(face.material_index for face in walls).most_common(1)]
        accents = self._foot_lines([face for face in walls if face.material_index not in usual])
        standing = [line for line in accents.geoms if edge.intersects(line.centroid)]
        marked = Level(level.name, level.elevation, level.footprint, **marks)
        new = faces_of(self.wanted, fill, marked, shapely.get_coordinates(standing))
        faces = work.add_faces(new.corners)

        glass = MARKS["glass"]
        groups = list(zip(new.parts.tolist(), (new.marks == glass).tolist(), strict=True))
        old_groups = [(face[part], face[mark] == glass) for face in work.old]
        dressed = work.dress(faces, groups, old_groups)
        for index, (face, (kind, is_glass)) in enumerate(zip(faces, groups, strict=True)):
            face[part], face[mark] = kind, int(new.marks[index])
            if not dressed[index]:
                slot = GLASS_SLOT if is_glass else kind
                face.material_index = slot if slot < len(self.room.data.materials) else 0
        return _materials_stay(work.old, faces, part)

    def _foot_lines(self, walls: list[Any]) -> shapely.MultiLineString:
        """Upright faces seen from above, in the blueprint's metres."""
        lines = []
        for face in walls:
            points = np.array([vertex.co.xy for vertex in face.verts]) + self._work.origin[:2]
            along = points @ (-face.normal.y, face.normal.x)
            if np.ptp(along) > WELD:
                lines.append(points[[along.argmin(), along.argmax()]])
        return shapely.MultiLineString(lines)

    def carry_out(self) -> None:
        room, wanted = self.room, self.wanted
        if self.losses or not self.is_current:
            mesh = own_mesh(room)
            self._work.write(mesh)
            room.shape_key_clear()
        write_blueprint(room, wanted, self.to_mesh)
        write_details(room, self.level, self.to_mesh)
        self._follow_with_ceiling()

    def _follow_with_ceiling(self) -> None:
        top, ceilings = self.wanted.elevation + self.wanted.height, ceilings_of(self.room)
        if not ceilings or not self.same_footprint:
            triangles = lift(fill(self.wanted.footprint)[:, ::-1], top)
            seal(shape_ceiling(self.scene, self.room, transformed(triangles, self.found.move)))
            return
        old = self.found.blueprint
        rise = self.found.move[:3, 2] * (top - old.elevation - old.height)
        for ceiling in ceilings:
            _shift_mesh(self.scene, ceiling, rise)


def _shift_mesh(scene: Scene, ceiling: Object, metres: Floats) -> None:
    """Move a ceiling's vertices by (3,) metres, openings and all."""
    if np.abs(metres).max() > WELD / 2:
        was_sealed, shift = is_sealed(ceiling), np.eye(4)
        shift[:3, 3] = np.linalg.solve(mesh_to_metres(scene, ceiling)[:3, :3], metres)
        own_mesh(ceiling).transform(Matrix(shift.tolist()), shape_keys=True)
        if was_sealed:
            seal(ceiling)


def _materials_stay(old: list[Any], new: list[Any], part: Any) -> bool:
    index = FaceIndex(new)
    for face in old:
        heir, distance = index.nearest(face.calc_center_median())
        covers = distance < WELD and heir[part] == face[part] and heir.normal.dot(face.normal) > 0.9
        if covers and heir.material_index != face.material_index:
            return False
    return True
