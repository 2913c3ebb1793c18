"""3D interiors from OBJ and glTF."""

import base64
import json

import numpy as np
import pytest
from drawn_flat import (
    DOORWAYS,
    FLOOR,
    ROOMS,
    WALLS,
    assert_floor,
    interior,
    obj_text,
    prism,
    turned,
)
from shapely import Point, box

from panoplace.core.errors import InputError
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import read_source


@pytest.fixture
def read(tmp_path):
    def read(text, name="model.obj", **options):
        (tmp_path / name).write_text(text if isinstance(text, str) else obj_text(text))
        return read_source(tmp_path / name, ImportOptions(**options))

    return read


@pytest.mark.parametrize("y_up", [True, False])
def test_doorways_stay_open_and_windows_closed(read, y_up):
    assert_floor(read(obj_text(interior(), y_up)))


def test_flipped_and_loose_faces(read):
    random = np.random.default_rng(1)
    triangles = np.concatenate([part for _, part in interior()])
    flipped = random.random(len(triangles)) < 0.5
    triangles[flipped] = triangles[flipped, ::-1]
    triangles += random.uniform(-0.0004, 0.0004, triangles.shape)
    assert_floor(read([("Soup", np.concatenate([triangles, triangles[::7]]))]), within=0.01)


def test_walls_alone_and_overlapping_boxes(read):
    assert_floor(read([("Walls", prism(WALLS, 0, 2.5))]))
    boxes = [
        box(-0.2, -0.2, 5.2, 0),
        box(-0.2, 4, 5.2, 4.2),
        box(-0.2, -0.1, 0, 4.1),
        box(5, 0.004, 5.2, 4),
    ]
    assert_floor(read([("Cube", prism(b, 0, 2.5)) for b in boxes]), box(0, 0, 5, 4), within=0.01)


def test_furniture_lamps_and_door_leaves_are_no_walls(read):
    extras = [
        ("Bed", prism(box(6.5, 5, 9.5, 7.9), 0, 0.55)),
        ("Table", prism(box(0.5, 5, 5, 7.5), 0.7, 0.75)),
        ("Sphere", prism(Point(4, 2).buffer(0.3), 1.3, 1.8)),
        ("Cube.007", prism(box(6.04, 1.005, 6.08, 1.895), 0.01, 2.09)),
        ("Door.001", prism(DOORWAYS[1], 0, 2.1)),
        ("Garden", prism(box(-30, -30, 30, 30), -0.5, -0.4)),
    ]
    imported = read(interior() + extras)
    assert [level.elevation for level in imported.levels] == [0]
    assert_floor(imported)


def test_a_window_wider_than_the_gap_and_a_hatch_between_rooms(read):
    shop_window, hatch = box(0.5, -0.3, 5.5, 0), box(7, 3.5, 9, 3.62)
    walls, *rest = interior()
    cut = shop_window | hatch
    pieces = [prism(WALLS - cut, 0, 2.7), prism(cut, 0, 0.8), prism(cut, 2.1, 2.7)]
    imported = read([("Walls", np.concatenate(pieces)), *rest])
    assert_floor(imported, FLOOR | hatch)  # it is seen through, but not walked through
    assert imported.levels[0].obstacles.intersects(hatch.centroid)


def test_a_shut_door_in_its_frame_is_a_doorway_with_its_leaf_in_the_way(read):
    frame = box(5.98, 0.95, 6.14, 1.05) | box(5.98, 1.85, 6.14, 1.95)
    door = ("Mesh", prism(frame | box(6.04, 1, 6.08, 1.9), 0, 2.1))
    imported = read([*interior(), door])
    assert_floor(imported, within=0.06)
    assert imported.levels[0].shut_doors.contains(Point(6.06, 1.45))
    assert imported.levels[0].screens.contains(Point(6.06, 1.45))


def test_a_hung_ceiling_is_no_floor(read):
    parts = []
    for z in (0, 4.3):
        parts += [
            ("Walls", prism(WALLS, z, z + 4.3)),
            ("Tiles", prism(ROOMS[0], z + 2.5, z + 2.55)),
        ]
    assert [level.elevation for level in read(parts).levels] == [0, 4.3]
    slabs = [("Slab", prism(FLOOR, z - 0.2, z)) for z in (0, 4.3, 8.6)]
    assert [level.elevation for level in read(parts + slabs).levels] == [0, 4.3]


def test_storeys_come_from_floor_heights(read):
    upper = [("Top", prism(ROOMS[0].buffer(0.3, join_style=2) - ROOMS[0], 6.2, 8.7))]
    upper.append(("Slab", prism(ROOMS[0], 6.0, 6.2)))
    imported = read(interior() + interior(3.1) + upper)
    assert [level.elevation for level in imported.levels] == [0, 3.1, 6.2]
    for level, floor in enumerate([FLOOR, FLOOR, ROOMS[0]]):
        assert_floor(imported, floor, level=level)


@pytest.mark.parametrize(("factor", "unit"), [(1000, "mm"), (100, "cm"), (1 / 0.0254, "in")])
def test_other_units_are_named(read, factor, unit):
    text = obj_text(interior(), factor=factor)
    with pytest.raises(InputError, match=f"--units {unit}"):
        read(text)
    assert_floor(read(text, units=unit))


def test_a_concave_face_keeps_its_doorway(read):
    notched = [(0, 0), (0, 1), (2, 1), (2, 2), (0, 2), (0, 4), (2.5, 4), (2.5, 0)]
    wall = "".join(f"v 3 {height} {-y}\n" for height, y in notched) + "f -8 -7 -6 -5 -4 -3 -2 -1\n"
    shell = box(-0.2, -0.2, 6.2, 4.2) - box(0, 0, 6, 4)
    (floor,) = read(obj_text([("Shell", prism(shell, 0, 2.5))]) + wall).levels[0].footprint.geoms
    assert floor.contains(Point(3, 1.5)) and not floor.contains(Point(3, 3))


def gltf_tree():
    triangles = np.concatenate([part for _, part in interior()])
    data = (triangles[..., [0, 2, 1]] * (2, 2, -2)).astype("<f4").tobytes()
    return {
        "asset": {"version": "2.0"},
        "scenes": [{"nodes": [0]}],
        "nodes": [{"scale": [0.5] * 3, "children": [1]}, {"mesh": 0}, {"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}],
        "accessors": [
            {"bufferView": 0, "componentType": 5126, "type": "VEC3", "count": len(data) // 12}
        ],
        "bufferViews": [{"buffer": 0, "byteLength": len(data)}],
        "buffers": [{"uri": "data:;base64," + base64.b64encode(data).decode()}],
    }


def test_gltf_nodes_of_the_scene(read):
    assert_floor(read(json.dumps(gltf_tree()), "model.gltf"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"buffers": [{"uri": "../data.bin"}]}, "outside its folder"),
        ({"buffers": [{"uri": "gone.bin"}]}, "gone.bin does not exist"),
        ({"buffers": [{"uri": "data:;base64,AAAA"}]}, "cut short"),
        ({"extensionsRequired": ["KHR_draco_mesh_compression"]}, "without Draco"),
        ({"nodes": [{"children": [0]}]}, "two parents"),
        ({"extensionsRequired": ["EXT_voxels"]}, "needs the extension"),
        ({"nodes": [{}]}, "no faces"),
    ],
)
def test_gltf_faults(read, change, words):
    with pytest.raises(InputError, match=words):
        read(json.dumps(gltf_tree() | change), "model.gltf")


def test_a_gltf_rotation_turns_counter_clockwise_about_its_axis(read):
    tree = gltf_tree()
    half = np.radians(30) / 2
    tree["nodes"][0]["rotation"] = [0, np.sin(half), 0, np.cos(half)]
    assert_floor(read(json.dumps(tree), "model.gltf"), turned(FLOOR, 30))


def test_a_hidden_gltf_node_hides_its_children(read):
    tree = gltf_tree()
    hidden = {"KHR_node_visibility": {"visible": False}}
    tree["nodes"].append({"translation": [40, 0, 0], "children": [2], "extensions": hidden})
    tree |= {"scenes": [{"nodes": [0, 3]}], "extensionsRequired": list(hidden)}
    assert_floor(read(json.dumps(tree), "model.gltf"))


@pytest.mark.parametrize(("of_mesh", "of_node"), [([1], None), ([3], [1])])
def test_gltf_morph_weights_shape_the_mesh(read, of_mesh, of_node):
    tree = gltf_tree()
    tree["nodes"][0]["scale"] = [0.25] * 3
    tree["meshes"][0]["primitives"][0]["targets"] = [{"POSITION": 0}]
    tree["meshes"][0]["weights"] = of_mesh
    tree["nodes"][1] |= {"weights": of_node} if of_node else {}
    assert_floor(read(json.dumps(tree), "model.gltf"))


def test_too_many_triangles_are_refused_before_any_is_decoded(read):
    tree = gltf_tree()
    tree["accessors"][0]["count"] = 30_000_003
    with pytest.raises(InputError, match="over 10,000,000 triangles"):
        read(json.dumps(tree), "model.gltf")


@pytest.mark.parametrize("block", [700, 10**6])
def test_obj_faces_without_area_are_skipped_in_any_block(read, monkeypatch, block):
    monkeypatch.setattr("panoplace.formats.sources.models.obj_text._BLOCK", block)
    text = obj_text(interior()) + "f 1 2\nf 3\n\tf\t1/1 1/2 1//3 # none\nl 1 2\n"
    assert_floor(read(text))
    lines = text.count("\n")
    for bad in ("f 1 2 0", "f 1 2 999999", "v 1 2", "f 1 2 x"):
        with pytest.raises(InputError, match=f"damaged at line {lines + 1}: '{bad}'"):
            read(f"{text}{bad}\nf 1 2 3\n")
    with pytest.raises(InputError, match="cut short"):
        read(text + "f 1 2")


def test_running_out_of_memory_is_one_message(read, monkeypatch):
    monkeypatch.setattr(
        "panoplace.formats.sources.models.obj.blocks_of", lambda _: np.empty(2**60, np.uint8)
    )
    with pytest.raises(InputError, match="model.obj: There is not enough memory"):
        read(interior())


@pytest.mark.parametrize(("opacity", "length"), [("0.2", 6), ("1", 0), ("half", 0)])
def test_an_obj_material_that_is_seen_through_is_glass(read, tmp_path, opacity, length):
    (tmp_path / "my model.mtl").write_text(f"newmtl Paint\nd 1\nnewmtl Pane\n\td {opacity}\n")
    pane = obj_text([("Screen", prism(box(1, 6, 4, 6.01), 0, 2.7))])
    text = f"mtllib my model.mtl\nusemtl Paint\n{obj_text(interior())}usemtl Pane\n{pane}"
    assert read(text).levels[0].glass.length == pytest.approx(length, abs=0.05)


@pytest.mark.parametrize(
    ("material", "is_glass"),
    [
        ({"extensions": {"KHR_materials_transmission": {"transmissionFactor": 1}}}, True),
        ({"alphaMode": "BLEND", "pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.2]}}, True),
        ({"pbrMetallicRoughness": {"baseColorFactor": [1, 1, 1, 0.2]}}, False),
    ],
)
def test_a_gltf_material_that_is_seen_through_is_glass(read, material, is_glass):
    tree = gltf_tree() | {"materials": [material]}
    tree["meshes"][0]["primitives"][0]["material"] = 0
    assert (read(json.dumps(tree), "model.gltf").levels[0].glass.length > 30) == is_glass


def test_inside_is_in_the_files_units_and_furniture_is_named(read):
    beside = [(name, part + np.array([20, 0, 0])) for name, part in interior()]
    shelves = ("Shelves", prism(box(20, 6, 20.6, 8), 0, 2.7))
    text = obj_text([*interior(), *beside, shelves], factor=100)
    (level,) = read(text, units="cm", inside=[(2100, 100)], furniture=["shelves"]).levels
    assert level.footprint.bounds == pytest.approx((20, 0, 30, 8), abs=0.01)
    assert level.screens.contains(Point(20.3, 7))
