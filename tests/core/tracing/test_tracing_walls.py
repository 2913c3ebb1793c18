"""From walls to a footprint: each way of drawing one flat must give that flat."""

import numpy as np
import pytest
import shapely
from drawn_flat import (
    DOORWAYS,
    FLOOR,
    OPENINGS,
    PILLAR,
    ROOMS,
    SWINGS,
    UNBROKEN,
    WALLS,
    WINDOWS,
    assert_floor,
    dxf_document,
    paths_of,
    read_dxf,
    swing,
    turned,
    without_jambs,
)
from shapely import LineString, box

from panoplace.core.errors import InputError
from panoplace.core.geometry import linework as lw
from panoplace.core.tracing.names import role_of
from panoplace.core.tracing.rooms import rooms_of
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.listing import describe_source

DOOR_BOXES = [path for doorway in DOORWAYS for path in paths_of(doorway)]
THROUGH_DOORS = paths_of(shapely.union_all([UNBROKEN, *DOORWAYS]))
STYLES = {
    "closed double lines": {"Walls": paths_of(WALLS)},
    "double lines without jambs": {"Walls": without_jambs()},
    "swings among the walls": {"0": paths_of(WALLS) + SWINGS},
    "swings drawn piece by piece": {
        "0": paths_of(WALLS) + list(lw.segments_of([LineString(path) for path in SWINGS]))
    },
    "swings drawn as triangles": {
        "0": paths_of(WALLS) + [[(6.12, y), (6.756, y + 0.636), (6.12, y + 0.9)] for y in (1, 5)]
    },
    "windows on their own layer": {
        "Murs": paths_of(WALLS),
        "Fenêtres": [path for w in WINDOWS for path in paths_of(w.buffer(0.01, join_style=2))],
        "Portes": SWINGS,
    },
    "walls through door boxes": {"Wände": THROUGH_DOORS, "Türen": DOOR_BOXES + SWINGS},
    "walls through door swings": {"Wände": THROUGH_DOORS, "Türen": SWINGS},
    "room polygons": {
        "Rooms": [path for room in [*ROOMS, PILLAR] for path in paths_of(room)],
        "Doors": SWINGS,
    },
    "only the columns have a layer": {"0": paths_of(WALLS - PILLAR), "Columns": paths_of(PILLAR)},
    "room tags are no rooms": {
        "0": paths_of(WALLS),
        "Rooms": [
            path
            for x, y in [(1, 1), (8, 2), (7, 7)]
            for path in paths_of(box(x, y, x + 1, y + 0.4))
        ],
    },
    "plain outline": {"0": paths_of(FLOOR)},
}


@pytest.mark.parametrize(("angle", "offset"), [(0, 0), (31, 0), (203, 5e6)])
@pytest.mark.parametrize("style", STYLES)
def test_every_style_gives_the_flat(tmp_path, style, angle, offset):
    layers = {name: turned(list(paths), angle, offset) for name, paths in STYLES[style].items()}
    assert_floor(read_dxf(tmp_path, layers), turned(FLOOR, angle, offset), within=0.012)


@pytest.mark.parametrize("seed", range(4))
def test_sloppy_corners_are_welded_and_reported(tmp_path, seed):
    lines = lw.segments_of(WALLS)
    lines += np.random.default_rng(seed).uniform(-0.004, 0.004, lines.shape)
    imported = read_dxf(tmp_path, {"Walls": lines})
    assert_floor(imported, within=0.03)
    assert any(remark.text.startswith("Welded") and remark.place for remark in imported.remarks)


def test_a_recess_that_a_dashed_line_bounds_stays_part_of_its_room(tmp_path):
    walls = box(-0.2, -0.2, 10.2, 6.2) - box(0, 0, 10, 6) - box(8.6, -1, 11, 2.6)
    walls |= box(8.4, 2.4, 10.2, 2.6) | box(8.4, -0.2, 10.2, 0)
    walls -= box(8.9, 2.3, 9.8, 2.7)
    dashes = [[(10.1, y), (10.1, y + 0.3)] for y in np.arange(0, 2.4, 0.42)]
    imported = read_dxf(
        tmp_path, {"Walls": paths_of(walls | box(8.4, 2, 8.6, 2.6)) + dashes}, gap=2.2
    )
    assert imported.levels[0].footprint.contains(shapely.Point(9.5, 1))


def test_each_closed_opening_is_reported(tmp_path):
    imported = read_dxf(tmp_path, {"Walls": paths_of(WALLS)})
    assert sorted(round(r.width, 2) for r in imported.repairs) == [1.0, 1.2, 1.5, 2.0, 2.4]
    texts = [remark.text for remark in imported.remarks]
    assert texts[0] == f"Ground: 10.00 by 8.00 m, {FLOOR.area:.1f} m²."
    assert "Closed an opening of 2 m in the outer wall at (2.00, 0.00)." in texts


def test_single_line_walls_keep_their_doorways(tmp_path):
    outer = [[(1, 0), (0, 0), (0, 6), (8, 6), (8, 0), (3, 0)]]
    inner = [[(5, 0), (5, 2)], [(5, 2.9), (5, 6)]]
    (floor,) = read_dxf(tmp_path, {"Walls": outer + inner}).levels[0].footprint.geoms
    assert floor.bounds == (0, 0, 8, 6) and floor.area == pytest.approx(47.75, abs=0.02)
    assert floor.covers(LineString([(4, 2.4), (6, 2.4)]))
    assert not floor.covers(LineString([(4, 4), (6, 4)]))


@pytest.mark.parametrize("thickness", [0.1, 0.6, 1.0])
def test_the_inside_of_a_thick_wall_is_no_room(tmp_path, thickness):
    room = box(0, 0, 9, 7)
    walls = room.buffer(thickness, join_style=2) - room - box(3, -2, 4.5, 1) - box(8, 2, 12, 3.2)
    assert_floor(read_dxf(tmp_path, {"0": paths_of(walls)}), room)


def test_corner_windows_and_curved_walls_close(tmp_path):
    room = shapely.Point(0, 0).buffer(5, quad_segs=16)
    walls = room.buffer(0.3) - room - box(-1, 0, 1, 9)
    assert_floor(read_dxf(tmp_path, {"Walls": paths_of(walls)}), room, within=0.12)
    walls = box(-0.2, -0.2, 6.2, 5.2) - box(0, 0, 6, 5) - box(5, 4, 7, 6)
    assert read_dxf(tmp_path, {"Walls": paths_of(walls)}).levels[0].footprint.area > 29.2


def test_a_courtyard_in_an_outline_is_no_floor(tmp_path):
    floor = box(0, 0, 20, 15) - box(5, 5, 14, 10)
    assert_floor(read_dxf(tmp_path, {"0": paths_of(floor)}), floor)


CLUTTER = {
    "frame": paths_of(box(-6, -5, 18, 13)) + paths_of(box(12, -5, 18, -3)),
    "double frame": paths_of(box(-3, -3, 14, 11)) + paths_of(box(-3.4, -3.4, 14.4, 11.4)),
    "dimensions": [[(-1, -2), (11, -2)], *([(x, -0.4), (x, -2.2)] for x in (-0.3, 6, 10.3))],
    "grid": [[(4.5, -3), (4.5, 11)], [(-3, 7), (13, 7)]],
    "terrace": [[(10.3, 1), (14, 1), (14, 7), (10.3, 7)]],
    "porch": [[(1, -0.3), (1, -1.5), (3.2, -1.5), (3.2, -0.3)]],
    "dashed line": [[(x, 2), (x + 0.3, 2)] for x in np.arange(0.2, 5.5, 0.45)],
    "outward swing": swing((-0.3, 4), 180, 1.0),
}


@pytest.mark.parametrize("name", CLUTTER)
def test_clutter_on_the_same_layer_is_ignored(tmp_path, name):
    assert_floor(read_dxf(tmp_path, {"0": paths_of(WALLS) + CLUTTER[name]}))


def test_a_core_does_not_make_the_outer_wall_a_frame(tmp_path):
    hall, core = box(0, 0, 20, 14), box(7, 5, 13, 9)
    walls = (hall.buffer(0.3, join_style=2) - hall) | (core - box(7.2, 5.2, 12.8, 8.8))
    walls -= box(9, 4, 10, 6)
    assert_floor(read_dxf(tmp_path, {"0": paths_of(walls)}), hall - walls)


WIDE_OPEN = {"Walls": paths_of(WALLS - box(0.5, -1, 5.5, 0))}


def test_an_open_envelope_is_refused_with_its_place(tmp_path):
    with pytest.raises(InputError, match="stays open over 5 m .*--boundary") as caught:
        read_dxf(
            tmp_path,
            {"Walls": paths_of(box(-0.2, -0.2, 8, 6) - box(0, 0, 7.8, 5.8) - box(1, -1, 6, 0))},
        )
    assert caught.value.place == pytest.approx((3.5, -0.1), abs=0.11)


def test_a_room_lost_through_a_wide_opening_is_marked(tmp_path):
    walls = WALLS - box(6.5, -1, 9.6, 0)
    imported = read_dxf(tmp_path, {"Walls": paths_of(walls)})
    (opening,) = (repair for repair in imported.repairs if repair.kind == "open")
    assert opening.width == pytest.approx(3.1) and opening.place[0] == pytest.approx(8.05)
    assert imported.levels[0].footprint.area == pytest.approx((FLOOR - ROOMS[1]).area, abs=0.2)


@pytest.mark.parametrize(
    "options",
    [{"gap": 5.5}, {"boundary": "0,0 10,0 10,8 0,8"}, {"boundary": "Limit"}, {"boundary": "hull"}],
)
def test_a_boundary_or_a_wider_gap_closes_it(tmp_path, options):
    limit = {"Limit": paths_of(box(0, 0, 10, 8))} if "Limit" in options.values() else {}
    layers = WIDE_OPEN | limit
    reveal = box(0.5, -0.3, 5.5, 0) if "hull" in options.values() else shapely.Polygon()
    assert_floor(read_dxf(tmp_path, layers, **options), FLOOR | reveal)


def test_a_boundary_round_a_closed_building_only_crops(tmp_path):
    layers = {"Walls": paths_of(WALLS)}
    assert_floor(read_dxf(tmp_path, layers, boundary="-3,-3,14,12"))
    assert_floor(read_dxf(tmp_path, layers, boundary="-3,-3,5,12"), FLOOR & box(0, 0, 5, 8))


def test_rooms_are_named_listed_and_picked(tmp_path):
    document = dxf_document({"Walls": paths_of(WALLS)})
    document.modelspace().add_text("Küche").set_placement((8, 2))
    rooms = rooms_of(read_dxf(tmp_path, document))
    assert [(room.name, round(room.shape.area, 1)) for room in rooms] == [
        ("Room 1", 47.8),
        ("Room 2", 17.0),
        ("Küche", 13.6),
    ]
    assert_floor(read_dxf(tmp_path, document, rooms=["kuche"]), ROOMS[1])
    two = shapely.union_all([*ROOMS[:2], DOORWAYS[0]]) - PILLAR
    assert_floor(read_dxf(tmp_path, document, rooms=["1", "#3"]), two)
    with pytest.raises(InputError, match="no room 'Attic'.*Küche"):
        read_dxf(tmp_path, document, rooms=["Attic"])
    listing = describe_source(tmp_path / "plan.dxf", ImportOptions())
    assert "* Walls" in listing and "#3   Küche  [13.6 m²" in listing


def test_two_buildings_stay_apart(tmp_path):
    paths = paths_of(WALLS) + turned(paths_of(WALLS), 0, offset=14)
    assert_floor(read_dxf(tmp_path, {"Walls": paths}), FLOOR | turned(FLOOR, 0, 14))


def test_a_window_between_rooms_is_no_doorway(tmp_path):
    layers = {"Walls": paths_of(WALLS), "Windows": paths_of(OPENINGS & box(5, 4, 7, 7))}
    assert len(read_dxf(tmp_path, layers).levels[0].footprint.geoms) == 2


@pytest.mark.parametrize(
    ("role", "names"),
    {
        "wall": "A-WALL;xref$0$A-WALL;Wände;INNENWAENDE;Murs;"
        "Muros;Pareti;Стены;墙体;壁;Ściany;ExtWall;Stair walls",
        "door": "A-DOOR;Glass door;Türen;Innentueren;Portes;Puertas",
        "window": "A-GLAZ;Fenster;Fenêtres;Ventanas",
        "room": "Raumpolygone;Rooms",
        "other": "S-STEM-WALL;Foundation wall;Furniture;Wall lamp",
        "note": "A-WALL-DIMS;Bemassung_Wände;Wall text",
        "": "0;Outdoor;Structure;Struktur;Mural;Texture;Layer 1;Colour",
    }.items(),
)
def test_layer_names_are_understood(role, names):
    assert {name: role_of(name) for name in names.split(";")} == dict.fromkeys(
        names.split(";"), role
    )
