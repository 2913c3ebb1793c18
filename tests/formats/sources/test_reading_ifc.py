"""IFC files written by IfcOpenShell: with spaces, and with walls alone."""

import sys

import numpy as np
import pytest
import shapely
from drawn_flat import DOORWAYS, FLOOR, PILLAR, ROOMS, UNBROKEN, WINDOWS, assert_floor, prism
from ifcopenshell.api import aggregate, context, geometry, project, root, spatial, unit

from panoplace.core.errors import InputError
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import read_source


def write_ifc(path, spaces):
    """The flat on two storeys, in millimetres."""
    file = project.create_file()
    root.create_entity(file, "IfcProject")
    unit.assign_unit(file)
    body = context.add_context(
        file, "Model", "Body", "MODEL_VIEW", parent=context.add_context(file, "Model")
    )

    def element(kind, shape, bottom, top, name=None, matrix=None):
        made = root.create_entity(file, kind, name=name)
        matrix = np.eye(4) if matrix is None else matrix
        points, index = np.unique(
            prism(shape, bottom, top).reshape(-1, 3), axis=0, return_inverse=True
        )
        local = (points @ matrix[:3, :3]).tolist()
        mesh = geometry.add_mesh_representation(
            file, body, [local], faces=[index.reshape(-1, 3).tolist()]
        )
        geometry.assign_representation(file, made, mesh)
        geometry.edit_object_placement(file, made, matrix)
        return made

    along_y = np.array([[0, -1, 0, 0], [1, 0, 0, 0], [0, 0, 1, 0], [0, 0, 0, 1]], dtype=float)
    for name, z in (("Ground floor", 0), ("First floor", 3)):
        storey = root.create_entity(file, "IfcBuildingStorey", name=name)
        storey.Elevation = z * 1000.0
        solid = shapely.union_all([UNBROKEN, *DOORWAYS]) - PILLAR - WINDOWS[0]
        parts = [element("IfcWall", solid, z, z + 2.7), element("IfcColumn", PILLAR, z, z + 2.7)]
        parts += [element("IfcDoor", doorway, z, z + 2.1, matrix=along_y) for doorway in DOORWAYS]
        spatial.assign_container(file, parts, storey)
        for room, label in zip(ROOMS, ("Living", "Kitchen", "Bedroom"), strict=True):
            if spaces:
                aggregate.assign_object(
                    file, [element("IfcSpace", room, z, z + 2.7, label)], storey
                )
    file.write(str(path))
    return path


@pytest.mark.parametrize("spaces", [True, False])
def test_storeys_are_joined_through_their_doors(tmp_path, spaces):
    imported = read_source(write_ifc(tmp_path / "flat.ifc", spaces))
    found = [(level.name, level.elevation) for level in imported.levels]
    assert found == [("Ground floor", 0), ("First floor", 3)]
    for level in (0, 1):
        assert_floor(imported, FLOOR, level=level)


def test_spaces_are_picked_by_name(tmp_path):
    path = write_ifc(tmp_path / "flat.ifc", spaces=True)
    imported = read_source(path, ImportOptions(rooms=["Kitchen"], storeys=["First*"]))
    assert [level.name for level in imported.levels] == ["First floor"]
    assert_floor(imported, ROOMS[1])


def test_a_missing_library_says_how_to_get_it(tmp_path, monkeypatch):
    path = write_ifc(tmp_path / "flat.ifc", spaces=False)
    monkeypatch.setitem(sys.modules, "ifcopenshell.geom", None)
    with pytest.raises(InputError, match="pip install ifcopenshell"):
        read_source(path)


def test_a_cut_file_is_refused(tmp_path):
    path = write_ifc(tmp_path / "flat.ifc", spaces=False)
    path.write_bytes(path.read_bytes()[:-500])
    with pytest.raises(InputError, match="cut short"):
        read_source(path)
