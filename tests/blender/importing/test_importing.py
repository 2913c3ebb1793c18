"""Importing and tracing in Blender, and the round trip of a built room."""

import json

import bpy
import ezdxf
import numpy as np
import pytest
import shapely
from shapely import affinity, box
from shapely.geometry import mapping

from panoplace.blender.importing.interior import trace_interior
from panoplace.blender.scene.outline import create_outline, read_outline
from panoplace.blender.state.owned import select_only, with_role
from panoplace.core.model import Level
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import read_source

ops = bpy.ops.panoplace
TWO_ROOMS = shapely.union_all([box(0, 0, 5, 4), box(5.2, 0, 8, 4), box(5, 1, 5.2, 2)])
WALLS = box(-0.3, -0.3, 8.3, 4.3) - TWO_ROOMS - box(1, -1, 2.5, 0)


def drawing(tmp_path, walls=WALLS, factor=1):
    document = ezdxf.new(units=6)
    for layer, shape in (("Walls", walls), ("Zone", box(1, 1, 4, 3))):
        for ring in shapely.get_rings(shapely.get_parts(shape)):
            points = (shapely.get_coordinates(ring) * factor).tolist()
            document.modelspace().add_lwpolyline(points, dxfattribs={"layer": layer})
    document.saveas(tmp_path / "plan.dxf")
    return str(tmp_path / "plan.dxf")


def state():
    return bpy.context.window_manager.panoplace_source


def outlines():
    depsgraph = bpy.context.evaluated_depsgraph_get()
    return [read_outline(obj, depsgraph) for obj in with_role(bpy.context.scene, "outline")]


def areas():
    return [pytest.approx(footprint.area, abs=0.01) for _, footprint in outlines()]


def contents():
    return [
        len(getattr(bpy.data, kind)) for kind in ("objects", "meshes", "collections", "materials")
    ]


def test_an_import_is_one_undo_step_and_can_be_built_on(scene, tmp_path):
    bpy.ops.ed.undo_push()
    ops.import_plan("EXEC_DEFAULT", True, filepath=drawing(tmp_path))
    assert areas() == [31.4] and state().sizes == "Ground: 8.00 by 4.00 m, 31.4 m²."
    (mark,) = with_role(scene, "repair")
    corners = np.array([mark.matrix_world @ vertex.co for vertex in mark.data.vertices])
    assert corners.mean(axis=0)[:2] == pytest.approx((1.75, 0), abs=1e-4) and mark.hide_render
    bpy.ops.ed.undo()
    assert not bpy.context.scene.objects
    bpy.ops.ed.redo()
    ops.build_room()
    assert len(with_role(bpy.context.scene, "room")) == 1


def test_a_refusal_changes_nothing_and_the_panel_can_try_again(scene, tmp_path):
    before = contents()
    with pytest.raises(RuntimeError, match=r"millimetres \(Unit mm"):
        ops.import_plan(filepath=drawing(tmp_path, factor=1000))
    assert contents() == before
    assert [(layer.name, layer.use) for layer in state().layers] == [
        ("Walls", True),
        ("Zone", False),
    ]
    state().units = "mm"
    ops.trace_again()
    assert areas() == [31.4]


def test_ticking_rooms_and_layers_reuses_the_outline(scene, tmp_path):
    ops.import_plan(filepath=drawing(tmp_path))
    outline = bpy.context.object
    ops.build_room()
    assert [room.detail for room in state().rooms] == ["20 m²", "11 m²"]
    state().rooms[0].use = False
    ops.trace_again()
    assert areas() == [11.2] and with_role(scene, "outline") == [outline]
    assert not with_role(scene, "repair")
    state().layers["Walls"].use, state().layers["Zone"].use = False, True
    ops.trace_again()
    assert areas() == [6]
    ops.build_room()
    assert len(with_role(scene, "room")) == 1


def test_an_open_place_is_marked_and_a_boundary_object_closes_it(scene, tmp_path):
    ops.import_plan(filepath=drawing(tmp_path, WALLS - box(8, 0.4, 9, 3.6)))
    (sign,) = (obj for obj in with_role(scene, "repair") if obj.type == "EMPTY")
    assert sign.name == "Open 3.2 m" and sign.location[:2] == pytest.approx((8.15, 2), abs=0.16)
    assert state().notes[0].icon == "ERROR" and areas() == [20]
    bpy.ops.mesh.primitive_plane_add(size=1, location=(4, 2, 0))
    bpy.context.object.scale = (8, 4, 1)
    state().boundary, state().boundary_name = "OBJECT", bpy.context.object.name
    ops.trace_again()
    assert areas() == [31.4] and not any(obj.name.startswith("Open") for obj in scene.objects)
    ops.clear_repairs()
    assert not with_role(scene, "repair")


def test_a_known_edge_sets_the_scale(scene, tmp_path):
    ops.import_plan(filepath=drawing(tmp_path))
    outline = bpy.context.object
    for item in (*outline.data.vertices, *outline.data.edges):
        item.select = False
    for vertex in outline.data.vertices:
        vertex.select = abs((outline.matrix_world @ vertex.co).x) < 1e-3
    bpy.ops.object.mode_set(mode="EDIT")
    ops.set_edge_length(length=6)
    assert areas() == [31.4 * 1.5**2]


def test_storeys_far_from_the_origin_in_a_centimetre_scene(scene, tmp_path):
    scene.unit_settings.scale_length = 0.01
    far = affinity.translate(TWO_ROOMS, 500_000, 5_000_000)
    features = [
        {"type": "Feature", "properties": {"units": "m", "level": n}, "geometry": mapping(far)}
        for n in (0, 1)
    ]
    (tmp_path / "plan.geojson").write_text(json.dumps(features))
    ops.import_plan(filepath=str(tmp_path / "plan.geojson"))
    assert [elevation for elevation, _ in outlines()] == [0, 3]
    assert all(floor.hausdorff_distance(far) < 1e-3 for _, floor in outlines())


def block(name, low, high):
    bpy.ops.mesh.primitive_cube_add(size=1, location=np.add(low, high) / 2)
    obj = bpy.context.object
    obj.name, obj.scale = name, np.subtract(high, low)
    return obj


def test_an_interior_with_modifiers_instances_and_a_closed_door(scene):
    side = block("Side", (-0.2, -0.2, 0), (8.2, 0, 2.6))
    array = side.modifiers.new("Array", "ARRAY")
    array.relative_offset_displace = (0, 21, 0)
    end = block("End", (-0.2, 0, 0), (0, 4, 2.6))
    kit = bpy.data.collections.new("Kit")
    kit.objects.link(end)
    bpy.ops.object.collection_instance_add(collection="Kit", location=(8.2, 0, 0))
    block("Partition", (5, 0, 0), (5.2, 1, 2.6))
    block("Partition", (5.2, 2, 0), (5, 4, 2.6))  # mirrored, so its normals are flipped
    block("Door", (5, 1, 0), (5.2, 2, 2.1))
    model = bpy.data.collections.new("Model")
    scene.collection.children.link(model)
    for obj in list(scene.objects):
        model.objects.link(obj)
    ops.trace_interior(collection="Model")
    assert outlines()[0][1].boundary.hausdorff_distance(TWO_ROOMS.boundary) < 0.003
    assert len(model.objects) == 6 and side.modifiers


def test_nothing_to_trace(scene):
    with pytest.raises(RuntimeError, match="nothing to trace"):
        ops.trace_interior()
    bpy.ops.mesh.primitive_plane_add()
    with pytest.raises(RuntimeError, match="flat"):
        ops.trace_interior()
    assert len(scene.objects) == 1


FOOTPRINTS = {
    "doorway, pillar and niche": (TWO_ROOMS | box(1, 4, 1.7, 4.5)) - box(2, 2, 2.4, 2.4),
    "courtyard": box(0, 0, 14, 12) - box(3, 3, 11, 8),
    "curved": affinity.rotate(shapely.Point(30, 0).buffer(6) - box(27, -1, 40, 0.5), 20),
    "narrow corridor": box(0, 0, 15, 1) | box(0, 0, 1, 9),
}


@pytest.mark.parametrize("thickness", [0.0, 0.15, 0.8])
@pytest.mark.parametrize("name", FOOTPRINTS)
def test_a_built_room_survives_obj_and_gltf(scene, tmp_path, name, thickness):
    floor = shapely.multipolygons(shapely.get_parts(FOOTPRINTS[name]))
    scene.panoplace.wall_thickness_in_units = thickness
    outline = create_outline(bpy.context, Level("Ground", 1.25, floor))
    select_only(bpy.context, [outline])
    ops.build_room()
    bpy.ops.wm.obj_export(filepath=str(tmp_path / "room.obj"))
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "room.glb"))
    bpy.ops.export_scene.gltf(filepath=str(tmp_path / "room.gltf"), export_format="GLTF_SEPARATE")
    found = [read_source(tmp_path / f"room.{suffix}") for suffix in ("obj", "glb", "gltf")]
    found.append(
        trace_interior(scene.objects, bpy.context.evaluated_depsgraph_get(), ImportOptions())
    )
    for imported in found:
        (level,) = imported.levels
        assert level.elevation == pytest.approx(1.25)
        assert shapely.hausdorff_distance(level.footprint, floor, densify=0.1) < 0.01
