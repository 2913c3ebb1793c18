"""DXF entities, blocks, units, encodings and faults."""

import math

import ezdxf
import pytest
import shapely
from drawn_flat import (
    FLOOR,
    WALLS,
    assert_floor,
    dxf_document,
    paths_of,
    read_dxf,
    turned,
)
from ezdxf.xclip import XClip
from shapely import affinity, box

from panoplace.core.errors import InputError
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import layers_in, read_source

FLAT = {"Walls": paths_of(WALLS)}
SQUARE = [(0, 0), (6, 0), (6, 4), (0, 4)]


def test_every_unit_gives_the_same_footprint(tmp_path):
    footprints = []
    for unit, factor in {"m": 1, "mm": 1000, "cm": 100, "in": 1 / 0.0254}.items():
        document = dxf_document({"Walls": turned(paths_of(WALLS), 17)}, unit)
        document.modelspace().add_circle((factor, 2 * factor), 0.25 * factor, {"layer": "Walls"})
        footprints.append(read_dxf(tmp_path, document).levels[0].footprint)
    assert all(footprint.equals_exact(footprints[0], 0) for footprint in footprints)


@pytest.mark.parametrize(
    ("drawn", "header", "words"),
    [
        ("m", 4, "--units m:"),
        ("mm", 6, "--units mm"),
        ("cm", 6, "--units cm"),
        ("in", 4, "--units in"),
        ("mm", 0, "--units mm"),
    ],
)
def test_a_wrong_header_names_the_likely_unit(tmp_path, drawn, header, words):
    document = dxf_document(FLAT, drawn)
    document.header["$INSUNITS"] = header
    with pytest.raises(InputError, match=words):
        read_dxf(tmp_path, document)
    assert_floor(read_dxf(tmp_path, document, units=drawn))


def test_scale_and_known_edge(tmp_path):
    small = {"Walls": [path / 50 for path in paths_of(WALLS)]}
    with pytest.raises(InputError, match="--scale"):
        read_dxf(tmp_path, small)
    assert_floor(read_dxf(tmp_path, small, scale=50))
    assert_floor(read_dxf(tmp_path, small, edge=(0, 0, 0.2, 0, 10)))


def bulge(space):
    space.add_lwpolyline([(0, 0, 0), (6, 0, 1), (6, 4, 0), (0, 4, 0)], "xyb", close=True)


def flipped_arc(space):
    space.add_lwpolyline([(6, 4), (0, 4), (0, 0), (6, 0)])
    space.add_arc((-6, 2), 2, 90, 270, dxfattribs={"extrusion": (0, 0, -1)})


def straight_spline(space):
    space.add_open_spline([*SQUARE, SQUARE[0]], degree=1)


def curved_spline(space):
    space.add_open_spline([(0, 0), (3, 6), (6, 0)], degree=2)
    space.add_line((0, 0), (6, 0))


def hatch(space):
    paths = space.add_hatch().paths
    paths.add_polyline_path([(-0.2, -0.2), (6.2, -0.2), (6.2, 4.2), (-0.2, 4.2)])
    paths.add_polyline_path(SQUARE)


def multiline(space):
    space.add_mline(SQUARE, close=True, dxfattribs={"scale_factor": 0.2, "justification": 1})


@pytest.mark.parametrize(
    ("draw", "area"),
    [
        (bulge, 24 + 2 * math.pi),
        (flipped_arc, 24 + 2 * math.pi),
        (lambda space: space.add_circle((0, 0), 3), 9 * math.pi),
        (lambda space: space.add_ellipse((0, 0), (4, 0), 0.5), 8 * math.pi),
        (straight_spline, 24),
        (curved_spline, 12),
        (hatch, 24),
        (multiline, 5.8 * 3.8),
        (
            lambda s: s.add_lwpolyline(SQUARE, close=True, dxfattribs={"const_width": 0.2}),
            5.8 * 3.8,
        ),
    ],
)
def test_entities(tmp_path, draw, area):
    document = ezdxf.new(units=6)
    draw(document.modelspace())
    assert read_dxf(tmp_path, document).levels[0].footprint.area == pytest.approx(area, rel=0.006)


def test_nested_mirrored_blocks_inherit_their_layer(tmp_path):
    document = dxf_document({"Furniture": paths_of(box(-3, 1, -2, 2))})
    inner, outer = document.blocks.new("inner", base_point=(1, 1)), document.blocks.new("outer")
    for path in paths_of(WALLS):
        inner.add_lwpolyline((path + 1).tolist())
    outer.add_blockref("inner", (0, 0), dxfattribs={"rotation": 90})
    document.modelspace().add_blockref("outer", (0, 0), dxfattribs={"xscale": -1, "layer": "Muros"})
    assert_floor(read_dxf(tmp_path, document), affinity.scale(turned(FLOOR, 90), -1, origin=(0, 0)))


def test_layers_are_suggested_and_can_be_chosen(tmp_path):
    others = {"S-STEM-WALL": paths_of(box(1, 1, 5, 5)), "Old walls": paths_of(box(0, 0, 4, 4))}
    document = dxf_document(FLAT | others)
    document.layers.add("Old walls").freeze()
    assert_floor(read_dxf(tmp_path, document))
    assert [one.name for one in layers_in(tmp_path / "plan.dxf") if one.suggested] == ["Walls"]
    assert_floor(read_dxf(tmp_path, document, layers=["old*"]), box(0, 0, 4, 4))
    with pytest.raises(InputError, match="no layer 'Wals'.*Walls"):
        read_dxf(tmp_path, document, layers=["Wals"])


def test_whole_plans_at_several_heights_are_storeys(tmp_path):
    document = ezdxf.new(units=6)
    for z in (0, 3):
        document.modelspace().add_lwpolyline(SQUARE, close=True, dxfattribs={"elevation": z})
    assert [level.elevation for level in read_dxf(tmp_path, document).levels] == [0, 3]
    assert [level.name for level in read_dxf(tmp_path, document, storeys=["2"]).levels] == [
        "Level 1"
    ]


def test_lines_at_stray_heights_are_one_storey(tmp_path):
    document = ezdxf.new(units=6)
    document.modelspace().add_lwpolyline([*SQUARE[:3]], dxfattribs={"elevation": 40})
    document.modelspace().add_lwpolyline([*SQUARE[2:], SQUARE[0]])
    (level,) = read_dxf(tmp_path, document).levels
    assert level.footprint.equals(shapely.Polygon(SQUARE))


@pytest.mark.parametrize(
    ("page", "name"), [("cp1251", "Стены"), ("cp1252", "Wände"), ("gbk", "墙体")]
)
@pytest.mark.parametrize("version", ["R12", "R2000"])
def test_legacy_code_pages(tmp_path, version, page, name):
    document = dxf_document(
        {name: paths_of(WALLS), "x": paths_of(box(1, 1, 2, 2))}, version=version
    )
    document.encoding = page
    assert_floor(read_dxf(tmp_path, document, layers=[name]))
    assert name.encode(page) in (tmp_path / "plan.dxf").read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "binary"])
def test_other_encodings(tmp_path, encoding):
    path, document = tmp_path / "PLAN.DXF", dxf_document({"Wände": paths_of(WALLS)})
    document.saveas(path, fmt="bin" if encoding == "binary" else "asc")
    if encoding != "binary":
        path.write_text(path.read_text("utf-8"), encoding, newline="\r\n")
    assert_floor(read_source(path, ImportOptions(layers=["Wände"])))


@pytest.mark.parametrize(
    ("levels", "copies", "words"), [(40, 1, "over 32 deep"), (12, 10, "300,000"), (0, 1, "itself")]
)
def test_block_limits(tmp_path, levels, copies, words):
    document = dxf_document(FLAT)
    for level in range(levels + 1):
        block = document.blocks.new(f"b{level}")
        for _ in range(copies):
            if level < levels or not levels:
                block.add_blockref(f"b{min(level + 1, levels)}", (0, 0))
    document.modelspace().add_blockref("b0", (0, 0))
    with pytest.raises(InputError, match=words):
        read_dxf(tmp_path, document)


def room_and_shed():
    document = dxf_document({})
    block = document.blocks.new("SITE")
    for corners in (SQUARE, [(x + 9, y) for x, y in SQUARE]):
        block.add_lwpolyline(corners, close=True, dxfattribs={"layer": "Walls"})
    return document


def test_a_frozen_layer_hides_its_blocks_and_one_that_is_off_does_not(tmp_path):
    document = room_and_shed()
    document.modelspace().add_lwpolyline(SQUARE, close=True, dxfattribs={"layer": "Walls"})
    document.modelspace().add_blockref("SITE", (0, 9), {"layer": "Old"})
    layer = document.layers.add("Old")
    layer.off()
    assert read_dxf(tmp_path, document).levels[0].footprint.area == pytest.approx(72)
    layer.freeze()
    assert_floor(read_dxf(tmp_path, document), box(0, 0, 6, 4))
    assert_floor(read_dxf(tmp_path, document, layers=["Walls"]), box(0, 0, 6, 4))
    assert read_dxf(tmp_path, document, layers=["Old"]).levels[0].footprint.area == 48


def test_a_clipped_block_shows_what_lies_in_its_boundary(tmp_path):
    document = room_and_shed()
    clip = XClip(document.modelspace().add_blockref("SITE", (1, 2), {"rotation": 90}))
    clip.set_block_clipping_path([(-1, -1), (7, 5)])
    assert_floor(read_dxf(tmp_path, document), box(-3, 2, 1, 8))
    clip.invert_clipping_path([(-5, -5), (20, 9)], ignore_acad_compatibility=True)
    assert_floor(read_dxf(tmp_path, document), box(-3, 11, 1, 17))
    clip.disable_clipping()
    assert read_dxf(tmp_path, document).levels[0].footprint.area == pytest.approx(48)


def test_text_names_the_room_it_is_drawn_in(tmp_path):
    document = dxf_document({"Walls": paths_of(box(2, 0, 9, 4) | box(-8, 0, -2, 4))})
    document.modelspace().add_text("Den", dxfattribs={"insert": (-5, 2), "extrusion": (0, 0, -1)})
    centred = {"insert": (0, 0), "align_point": (-5, 2), "halign": 1}
    document.modelspace().add_text("Hall", dxfattribs=centred)
    assert_floor(read_dxf(tmp_path, document, rooms=["Den"]), box(2, 0, 9, 4))
    assert_floor(read_dxf(tmp_path, document, rooms=["Hall"]), box(-8, 0, -2, 4))


@pytest.mark.parametrize(("code", "metres"), [(10, 0.9144), (14, 0.1), (15, 10), (7, 1000)])
def test_rare_units_of_the_header(tmp_path, code, metres):
    document = dxf_document({"Walls": [path / metres for path in paths_of(WALLS)]})
    document.units = code
    assert_floor(read_dxf(tmp_path, document))
