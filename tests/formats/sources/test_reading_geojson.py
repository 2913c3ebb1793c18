"""GeoJSON containers, units, longitude and latitude, storeys and rooms."""

import json

import pytest
from drawn_flat import FLOOR, WALLS, assert_floor, paths_of
from shapely import affinity, box
from shapely.geometry import mapping

from panoplace.core.errors import InputError
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import read_source


@pytest.fixture
def read(tmp_path):
    def read(data, **options):
        (tmp_path / "plan.geojson").write_text(json.dumps(data))
        return read_source(tmp_path / "plan.geojson", ImportOptions(**options))

    return read


def feature(shape, **properties):
    return {"type": "Feature", "properties": properties, "geometry": mapping(shape)}


def collection(*features):
    return {"type": "FeatureCollection", "properties": {"units": "m"}, "features": features}


@pytest.mark.parametrize(
    "data",
    [
        mapping(FLOOR),
        feature(FLOOR),
        [feature(FLOOR)],
        collection(feature(FLOOR), feature(FLOOR.centroid), {"type": "Feature", "geometry": None}),
        {"type": "GeometryCollection", "geometries": [mapping(FLOOR)]},
        mapping(FLOOR.boundary),
        collection(feature(FLOOR & box(0, 0, 5, 9)), feature(FLOOR & box(5, 0, 11, 9))),
    ],
)
def test_any_container(read, data):
    imported = read(data, units="m")
    assert imported.levels[0].footprint.equals(FLOOR) and not imported.remarks


def test_the_units_property_and_option(read):
    data = feature(affinity.scale(FLOOR, 1000, 1000, origin=(0, 0)), units="Millimeters")
    assert_floor(read(data))
    data["properties"]["units"] = "m"
    with pytest.raises(InputError, match="--units mm"):
        read(data)
    assert_floor(read(data, units="mm"))
    with pytest.raises(InputError, match="1 cm long.*--units m"):
        read(feature(FLOOR, units="mm"))


@pytest.mark.parametrize("longitude", [10, 179.9999])
def test_longitude_and_latitude_are_projected(read, longitude):
    # At 45° a degree is 78,847 m eastwards and 111,132 m northwards.
    ring = [
        ((longitude + x + 180) % 360 - 180, 45 + y)
        for x, y in box(0, 0, 2e-4, 1e-4).exterior.coords
    ]
    imported = read({"type": "Polygon", "coordinates": [ring]})
    assert imported.levels[0].footprint.area == pytest.approx(15.7694 * 11.1132, rel=1e-4)
    assert "east and north of" in imported.remarks[1].text


def test_metres_without_a_unit_are_not_taken_for_degrees_silently(read):
    with pytest.raises(InputError, match="longitude and latitude.*--units m"):
        read(mapping(FLOOR))
    far = affinity.translate(FLOOR, 500_000, 5_000_000)
    imported = read(mapping(far))
    assert imported.levels[0].footprint.equals(far) and "as metres" in imported.remarks[1].text


@pytest.mark.parametrize(
    ("lower", "upper", "expected"),
    [
        ({"level": 0}, {"level": "1"}, [("Level 0", 0), ("Level 1", 3)]),
        ({}, {"elevation": 2.8, "storey": "Attic"}, [("Ground", 0), ("Attic", 2.8)]),
        ({"level": "EG"}, {"level": "OG"}, [("EG", 0), ("OG", 3)]),
    ],
)
def test_storeys(read, lower, upper, expected):
    levels = read(collection(feature(FLOOR, **lower), feature(FLOOR, **upper))).levels
    assert [(level.name, level.elevation) for level in levels] == expected


def test_named_features_are_rooms_and_small_ones_pillars(read):
    hall, study, pillar = box(0, 0, 6, 4), box(6, 0, 9, 4), box(2, 2, 2.5, 2.5)
    data = collection(feature(hall, name="Hall"), feature(study, name="Study"), feature(pillar))
    assert_floor(read(data), (hall | study) - pillar)
    assert_floor(read(data, rooms=["hall"]), hall - pillar)
    assert_floor(read(data, boundary="5,-1,12,9"), box(5, 0, 9, 4))


def test_open_lines_are_walls_only_on_request(read):
    lines = [path.tolist() for path in paths_of(WALLS)]
    assert_floor(read({"type": "MultiLineString", "coordinates": lines}, units="m", gap=2.5))
    data = {"type": "LineString", "coordinates": [(1, 0), (0, 0), (0, 4), (5, 4), (5, 0), (2, 0)]}
    with pytest.raises(InputError, match=r"open at \(1.00, 0.00\).*--gap"):
        read(data, units="m")
    assert_floor(read(data, units="m", gap=1.2), box(0, 0, 5, 4))


@pytest.mark.parametrize(
    ("coordinates", "words"),
    [
        ([[(0, 0), (4, 4), (4, 0), (0, 4), (0, 0)]], r"crosses itself at \(2.00, 2.00\)"),
        ([[(0, 0), (4, 0), (float("nan"), 4), (0, 0)]], "not a number"),
        ([[(0, 0), (4, 0), (None, 4), (0, 0)]], "not a number"),
        ([[(0, 0), (4, 0), (8, 0), (0, 0)]], "no area"),
        ([(0, 0), (4, 0), (4, 4)], "not lists of"),
        ([], "no GeoJSON polygon"),
    ],
)
def test_bad_polygons(read, coordinates, words):
    with pytest.raises(InputError, match=words):
        read({"type": "Polygon", "coordinates": coordinates}, units="m")


@pytest.mark.parametrize(
    ("name", "corners", "size"),
    [
        # At 60° north a degree is 55,800 m eastwards and 111,412 m northwards.
        ("EPSG:3857", (0, 8399737.89, 22.264, 8399760.154), (11.16, 11.141)),
        ("ESRI:102100", (0, 8399737.89, 22.264, 8399760.154), (11.16, 11.141)),
        ("EPSG:3395", (0, 8362698.55, 22.264, 8362720.777), (11.16, 11.141)),
        ("urn:ogc:def:crs:EPSG::2263", (987000, 210000, 987100, 210050), (30.48, 15.24)),
        ("EPSG:6539", (987000, 210000, 987100, 210050), (30.48, 15.24)),
        ("+proj=lcc +x_0=3857 +units=us-ft", (0, 0, 100, 50), (30.48, 15.24)),
        ("EPSG:6538", (300000, 60000, 300010, 60005), (10, 5)),
        ("EPSG:23857", (300000, 60000, 300010, 60005), (10, 5)),
    ],
)
def test_the_crs_sets_the_size(read, name, corners, size):
    data = feature(box(*corners)) | {"crs": {"type": "name", "properties": {"name": name}}}
    left, bottom, right, top = read(data).levels[0].footprint.bounds
    assert (right - left, top - bottom) == pytest.approx(size, abs=0.002)


@pytest.mark.parametrize("units", [4, "12", "residential", "degrees"])
def test_units_that_are_no_length_leave_degrees_alone(read, units):
    imported = read(feature(box(10, 45, 10.0002, 45.0001), units=units))
    assert imported.levels[0].footprint.area == pytest.approx(15.7694 * 11.1132, rel=1e-4)
