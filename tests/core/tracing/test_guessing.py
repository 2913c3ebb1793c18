"""Finding the walls among everything else on a sheet, and saying so when in doubt."""

import numpy as np
import pytest
import shapely
from drawn_flat import (
    FLOOR,
    WALLS,
    assert_floor,
    dxf_document,
    paths_of,
    read_dxf,
    svg_paths,
    swing,
)
from shapely import LineString, box

from panoplace.core.errors import InputError
from panoplace.core.geometry import linework as lw
from panoplace.core.tracing.sketch import pairs_within
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import read_source

HALL = box(0, 0, 10, 5)
RING = box(-0.2, -0.2, 10.2, 5.2) - HALL
SCREEN = box(6, 0, 6.1, 2) | box(6, 2.9, 6.1, 5)
HOME = HALL - SCREEN
THIN = 'fill="none" stroke="#888" stroke-width="0.01"'


def path(shapes, look):
    lines = shapes if isinstance(shapes, list) else paths_of(shapes)
    return f'<path d="{svg_paths(lines)}" fill-rule="evenodd" {look}/>'


BLACK = path(RING | SCREEN, 'fill="#000"')


@pytest.fixture
def read(tmp_path):
    def read(body, **options):
        file = tmp_path / "plan.svg"
        file.write_text(
            f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="-5 -9 25 18">{body}</svg>'
        )
        return read_source(file, ImportOptions(**{"units": "m"} | options))

    return read


def warnings(imported):
    found = [remark for remark in imported.remarks if remark.warning]
    assert all(remark.place for remark in found)
    return " ".join(remark.text for remark in found)


TILES = [[(x, 0), (x, 5)] for x in np.arange(0.5, 6, 0.5)]
TILES += [[(0, y), (6, y)] for y in np.arange(0.5, 5, 0.5)]
SPECKS = [
    [(x, y), (x + 0.003, y + 0.002)]
    for x in np.arange(2, 2.3, 0.0075)
    for y in np.arange(2, 2.08, 0.008)
]
AROUND = {
    "nothing": BLACK,
    "furniture": BLACK + "".join(path(b, THIN) for b in (box(7, 0, 8.6, 2), box(0, 0, 0.6, 5))),
    "tiles": BLACK + path(TILES, THIN),
    "escape route": BLACK + path(box(0, 2, 10, 2.9), 'fill="#085" opacity=".3"'),
    "icon on a wall": BLACK + path(box(5.7, 3.5, 6.4, 4.2), 'fill="#080"'),
    "deck": BLACK + path(box(0, -6, 14, -0.2), 'fill="#ddd" stroke="#000" stroke-width=".08"'),
    "one room's shape": BLACK + path(box(6.1, 0, 10, 5), 'id="living_room" fill="#ccc"'),
    "wall clock": BLACK + path(box(2, 2, 2.3, 2.3), f'id="wall-clock" {THIN}'),
    "border": BLACK + path(box(-3, -3, 14, 9), 'fill="none" stroke="#000" stroke-width=".08"'),
    "text frame": BLACK
    + '<flowRoot><flowRegion><rect y="-3" width="3" height="1"/></flowRegion></flowRoot>',
    "specks": BLACK + path(SPECKS, THIN),
    "paper": '<rect x="-5" y="-9" width="25" height="18" fill="#fff"/>' + BLACK,
    "blueprint": '<rect x="-5" y="-9" width="25" height="18" fill="#124"/>'
    + BLACK.replace("#000", "#fff"),
    "floor on a slab": path(RING | HALL, 'fill="#333"')
    + path(HALL, 'fill="#eec"')
    + path(SCREEN, 'fill="#333"'),
    "painted doorway": path(RING | box(6, 0, 6.1, 5), 'fill="#000"')
    + path(box(5.9, 2, 6.2, 2.9), 'fill="#fff"'),
    "erased doorway": path(RING | box(6, 0, 6.1, 5), 'fill="#000"')
    + path([[(6.05, 2), (6.05, 2.9)]], 'stroke="#fff" stroke-width=".2"'),
    "partitions in another style": path(RING, 'fill="#000"') + path(SCREEN, 'fill="#a86"'),
}


@pytest.mark.parametrize("name", AROUND)
def test_only_walls_are_walls_and_a_clean_trace_has_no_warning(read, name):
    imported = read(AROUND[name])
    assert_floor(imported, HOME)
    assert not warnings(imported)


def test_lighter_single_lines_are_partitions_and_hairlines_are_doubted(read):
    lines = [[(6, 0), (6, 2)], [(6, 2.9), (6, 5)]]
    outer = path(HALL, 'fill="none" stroke="#000" stroke-width=".04"')
    floor = read(outer + path(lines, 'stroke="#333" stroke-width=".02"')).levels[0].footprint
    assert not floor.covers(LineString([(5, 1), (7, 1)]))
    imported = read(path(RING, 'fill="#000"') + path(lines, THIN))
    assert_floor(imported, HALL)
    assert "--wall-like 6.00," in warnings(imported)


def rough(points, by):
    return points + np.outer(np.sin(np.linspace(0, np.pi, len(points))), (-by, -by))


@pytest.mark.parametrize(
    "door",
    [
        [[(6, 2), (6.22, 2.77)], [(5.99, 2.8), (6.12, 2.8), (6.26, 2.76)]],
        [swing((6, 2), 0)[0], rough(swing((6, 2), 0)[1], 0.03)],
        swing((6, 2), 0, 1.7),
    ],
    ids=["ajar", "freehand", "wide"],
)
def test_rough_and_wide_swings_open_their_wall(tmp_path, door):
    imported = read_dxf(tmp_path, {"0": [*paths_of(HALL), [(6, 0), (6, 5)], *door]})
    (floor,) = imported.levels[0].footprint.geoms
    assert floor.covers(box(5, 2.2, 8, 2.6)) and floor.area == pytest.approx(49.8, abs=0.06)
    assert imported.levels[0].doors.intersects(LineString([(5, 2.4), (7, 2.4)]))


BAY = [
    [(3, -0.2), (3, -1.2), (5.4, -1.2), (5.4, -0.2)],
    [(2.9, -0.2), (2.9, -1.3), (5.5, -1.3), (5.5, -0.2)],
]
LOBBY = box(1, 0, 2.2, 0.9) - box(1.1, 0, 2.1, 0.8)
TREADS = [[(x, 0), (x, 1)] for x in np.arange(1, 4, 0.27)]
LAYERS = {
    "outer wall unnamed": ({"Structure": paths_of(RING), "Partitions": paths_of(SCREEN)}, HOME),
    "bay": (
        {"Walls": paths_of(RING - box(3, -1, 5.4, 0)), "Thin": BAY},
        HALL | box(3, -1.2, 5.4, 0),
    ),
    "stair": ({"0": paths_of(RING | SCREEN) + TREADS}, HOME),
    "wide glazing": (
        {"Walls": paths_of(RING - box(1, -1, 7, 0)), "x": [[(1, -0.1), (7, -0.1)]]},
        HALL,
    ),
    "lobby": (
        {"Walls": paths_of(RING | LOBBY), "Doors": paths_of(box(1.2, 0.8, 2, 0.9))},
        HALL - (LOBBY - box(1.2, 0.8, 2, 0.9)),
    ),
}


@pytest.mark.parametrize("name", LAYERS)
def test_no_single_layer_name_decides(tmp_path, name):
    layers, floor = LAYERS[name]
    assert_floor(read_dxf(tmp_path, layers), floor)


def test_a_narrow_doorway_in_a_single_line_is_not_welded(tmp_path):
    lines = [*paths_of(HALL), [(6, 0), (6, 2)], [(6, 2.38), (6, 5)]]
    assert len(read_dxf(tmp_path, {"0": lines}).levels[0].footprint.geoms) == 1


def test_a_section_is_left_out_and_the_warning_crops_to_either_view(tmp_path):
    section = box(14, 0, 24, 6) - box(14.2, 0.2, 23.8, 2.9) - box(14.2, 3.1, 23.8, 5.8)
    layers = {"0": paths_of(RING | SCREEN | section)}
    imported = read_dxf(tmp_path, layers)
    assert_floor(imported, HOME)
    crops = [text.split()[0].rstrip(".") for text in warnings(imported).split("--crop ")[1:]]
    plan, other = (read_dxf(tmp_path, layers, crop=crop) for crop in crops)
    assert_floor(plan, HOME)
    assert not warnings(plan) and other.levels[0].footprint.bounds == (14.2, 0.2, 23.8, 5.8)


def test_piers_are_left_out_with_the_click_that_takes_them_in(tmp_path):
    layers = {"Walls": paths_of(RING) + paths_of(box(5, 0, 7.2, 2))}
    imported = read_dxf(tmp_path, layers)
    assert_floor(imported, HALL - box(5, 0, 7.2, 2), within=0.04)
    click = warnings(imported).split("--inside ")[1].rstrip(".")
    assert read_dxf(tmp_path, layers, inside=click).levels[0].footprint.area > 49.5


def test_separate_parts_are_doubted_with_the_door_that_joins_them(tmp_path):
    layers = {"Walls": paths_of(RING | box(6, 0, 6.1, 5))}
    stroke = warnings(read_dxf(tmp_path, layers)).split("such as --door ")[1].split(", ")[0]
    joined = read_dxf(tmp_path, layers, doors=stroke)
    assert len(joined.levels[0].footprint.geoms) == 1 and not warnings(joined)


def test_a_border_taken_as_a_wall_is_doubted(tmp_path):
    layers = {"Walls": paths_of(RING | SCREEN) + paths_of(box(-4, -4, 15, 9))}
    assert "edge of the sheet" in warnings(read_dxf(tmp_path, layers, inside=(-2, -2)))


def test_doors_without_walls_are_doubted(tmp_path):
    layers = {"Walls": paths_of(RING), "Doors": swing((3, 2), 0) + swing((7, 2), 0)}
    assert "2 doors have no wall" in warnings(read_dxf(tmp_path, layers))


def test_a_guessed_scale_is_doubted_until_it_is_given(tmp_path):
    document = dxf_document({"Walls": paths_of(WALLS)})
    document.units = 0
    assert "scale is a guess" in warnings(read_dxf(tmp_path, document))
    assert not warnings(read_dxf(tmp_path, document, units="m"))


def test_a_wide_opening_suggests_the_gap_before_the_hull(tmp_path):
    layers = {"Walls": [[(9, 0), (12, 0), (12, 4), (4, 4), (4, 12), (0, 12), (0, 0), (4, 0)]]}
    with pytest.raises(InputError, match="^(?!.*hull.*--gap).*--gap 6 .*hull"):
        read_dxf(tmp_path, layers, gap=2.5)
    guessed, confirmed = read_dxf(tmp_path, layers), read_dxf(tmp_path, layers, gap=6)
    assert guessed.levels == confirmed.levels
    assert guessed.levels[0].footprint.area == pytest.approx(80)
    assert "--gap 6" in warnings(guessed) and not warnings(confirmed)


def test_views_in_a_row_do_not_spoil_the_unit_that_is_suggested(tmp_path):
    row = shapely.union_all(
        [shapely.affinity.translate(WALLS, 90 * n, 25 * (n % 2)) for n in range(5)]
    )
    document = dxf_document({"Walls": paths_of(row)})
    document.units = 4
    with pytest.raises(InputError, match=r"--units m\b"):
        read_dxf(tmp_path, document)


def test_crowded_points_make_no_pairs():
    crowd = np.random.default_rng(0).uniform(0.01, 0.2, (3000, 2))
    a, b = pairs_within(np.vstack([crowd, [(5, 5), (5.1, 5)]]), 0.3)
    assert sorted(zip(a - 3000, b - 3000, strict=True)) == [(0, 0), (0, 1), (1, 0), (1, 1)]


def test_names_room_polygons_and_doorways_reach_the_level(tmp_path):
    zones = [box(0, 0, 6, 8), box(6.12, 0, 10, 3.5), FLOOR.envelope]
    document = dxf_document(
        {
            "Walls": paths_of(WALLS),
            "Rooms": [line for zone in zones for line in paths_of(zone)],
            "Doors": swing((6.12, 1), 0),
        }
    )
    for words, place in {"Study": (8, 2), "Z27_CODE": (8, 6), "North": (30, 2)}.items():
        document.modelspace().add_text(words).set_placement(place)
    (level,) = read_dxf(tmp_path, document).levels
    assert [label.name for label in level.labels if label.area is None] == ["Study"]
    assert [label.area.bounds for label in level.labels if label.area] == [
        z.bounds for z in zones[:2]
    ]
    assert lw.segments_of(level.doors).round(2).tolist() == [[[6.12, 1], [6.12, 1.9]]]


def test_an_svg_room_is_named_by_its_id(read):
    zone = path(box(6.1, 0, 10, 5), 'id="Guest_bath" fill="#cde"')
    (level,) = read(f'<g id="rooms">{zone}</g>{BLACK}').levels
    assert [(label.name, label.area.bounds) for label in level.labels] == [
        ("Guest bath", (6.1, 0, 10, 5))
    ]


def test_white_lines_on_nothing_do_not_erase_each_other(read):
    ring = path(box(-0.1, -0.1, 10.1, 5.1), 'fill="none" stroke="#fff" stroke-width=".2"')
    lines = [[(6.05, -0.2), (6.05, 2)]], [[(6.05, 2.9), (6.05, 5.2)]]
    pens = [f'stroke="#fff" stroke-width="{width}"' for width in (0.1, 0.1000001)]
    assert_floor(read(ring + "".join(map(path, lines, pens))), HOME)


def test_a_leaf_in_the_walls_style_goes_with_its_sector(read):
    leaf, arc = swing((6.1, 2), 0)
    sector = path([[leaf[0], *arc]], 'fill="#000" fill-opacity=".3"')
    imported = read(BLACK + sector + path(box(6.105, 2, 7, 2.035), 'fill="#000"'))
    assert_floor(imported, HOME)
    assert imported.levels[0].doors.length == pytest.approx(0.9, abs=0.04)


def test_a_pillar_in_the_style_of_the_partitions_is_kept(read):
    pillar = box(2, 2, 2.3, 2.3)
    imported = read(path(RING, 'fill="#000"') + path(SCREEN | pillar, 'fill="#a86"'))
    assert_floor(imported, HOME - pillar)
