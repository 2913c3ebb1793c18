from dataclasses import replace

import pytest
import shapely

from panoplace.core.errors import InputError
from panoplace.core.model import Camera, Coverage, Level, Plan
from panoplace.core.settings import make_settings
from panoplace.core.tolerances import MAX_CAMERAS
from panoplace.formats.cameras.camera_list import listed_cameras, read_camera_list
from panoplace.formats.cameras.positions import write_positions

FLOOR = shapely.MultiPolygon([shapely.box(0, 0, 4, 4)])
ONE = (Level("Ground", 0, FLOOR),)
TWO = (Level("1", 0, FLOOR), Level("Loft", 3, FLOOR))


@pytest.fixture
def read(tmp_path):
    def run(text, levels=ONE):
        (tmp_path / "c.CSV").write_text(text, encoding="utf-8")
        return read_camera_list(tmp_path / "c.CSV").placed(levels, 1.5)

    return run


@pytest.mark.parametrize(
    "text",
    [
        "name,x,y,z\nA,1234.5,-2.25,1.5",
        "Name;X;Y\nA;1234,5;-2,25",
        "sep=;\nName;X;Y\nA;1.234,50;-2,25",
        "name\tx\ty\nA\t1\u202f234,5\t\u22122,25",
        'name,x,y\n"A","1,234.5","-2.25"',
        'name,x,y\nA,"1234,5","-2,25"',
        "name;x;y\nA;1'234.5;-2.25",
        "Survey, 3 May,,\n,,\n\nNotes,Y (m), X [m] ,Camera name,\nok,-2.25, 1234.5 ,A,\n,,,,\n",
        "# tripod spots\nname,x_mm,y_cm\nA,1234500,-225\n# end",
        "label,PosX,Position Y\nA,1.2345E+03,-2250 mm",
        "name,x,y\nA,1234.5,-2.25\nname,x,y\n",
        "name;x;y\n;[mm];(cm)\nA;1234500;-225",
        "A,1234.5,-2.25",
        "A  1234.5 -2.25 1.5",
        "ID|Easting|Northing\nA|+1234.5 m|-2.25m",
    ],
)
def test_tables_as_people_save_them(read, text):
    (camera,) = read(text)
    assert (camera.name, camera.level) == ("A", 0)
    assert camera.position == pytest.approx((1234.5, -2.25, 1.5))


@pytest.mark.parametrize(
    ("text", "x"),
    [
        ("x,y\n1.234,2.345", 1.234),
        ("x;y\n1,234;2,345", 1.234),
        ("x;y\n1.234;2,5", 1234),
        ('x,y\n"1,234",2.5', 1234),
        ("1,5;2,5", 1.5),
    ],
)
def test_clear_cells_decide_unclear_ones(read, text, x):
    assert read(text)[0].position[0] == x


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('x,y\n"1,234",2', "line 2: x is '1,234', which may be a decimal or a thousand"),
        ("x mm;y mm\n1.234;2", "decimal or a thousand"),
        ("x,y\n1,5,2,5", "line 2: The row has 4 cells"),
        ("x,y\n1,2\n\n3,nan", "line 4: y is 'nan'"),
        ("x,y\n1,1e999", "far too large"),
        ("x;y\n01.05.2024;2", "not a number"),
        ("x,y\n#VALUE!,2", "not a number"),
        ("name,x,y\nA,1,", "line 2: The row has no y"),
        ("name,x,y\nA,1,2\nTotal,1,2", "line 3: The row 'Total' looks like a sum"),
        ("x,y,x\n1,2,3", "Two columns"),
        ("x,y\n", "No camera"),
        ("lat,lon\n48.1,11.5", "No columns named x and y"),
        ("1,2.5,3.5", "number or its x"),
        ("x,y,level\n1,2,Roof", r"no level 'Roof'.*0 \(Ground\)"),
        ('x,y,name\n1,2,"A\n3,4,B\n', "quote"),
        ("x,y\n" + "1,2\n" * (MAX_CAMERAS + 1), "limit"),
    ],
    ids=lambda value: value[:20],
)
def test_doubtful_tables_are_refused_with_the_line(read, text, cause):
    with pytest.raises(InputError, match=f"c.CSV.*{cause}"):
        read(text)


def test_levels_by_name_index_or_height(read):
    cameras = read("x,y,z,storey\n1,1,,loft\n1,1,,0\n1,1,,1\n1,1,4.2,\n1,1,2.9,", TWO)
    found = [(camera.level, camera.position[2]) for camera in cameras]
    assert found == [(1, 4.5), (0, 1.5), (0, 1.5), (1, 4.2), (0, 2.9)]
    with pytest.raises(InputError, match="level or a z column"):
        read("x,y\n1,1", TWO)


def test_a_level_saved_with_decimals_is_the_same_level(read):
    plain = read("x;y;level\n1;1;0\n1;1;1", TWO)
    assert read("x;y;level\n1;1;0.0\n1;1;1,00", TWO) == plain
    with pytest.raises(InputError, match=r"no level '0\.5'"):
        read("x,y,level\n1,1,0.5", TWO)


@pytest.mark.parametrize("cell", ["1", "1.0", "1,00"])
def test_a_number_beside_level_names_is_an_index(read, cell):
    (camera,) = read(f"x;y;level;level_name\n1;1;{cell};Loft", TWO)
    assert camera.level == 1


def test_a_level_named_with_decimals_is_found_as_written(read):
    levels = (TWO[0], replace(TWO[1], name="0.00"))
    (camera,) = read("x,y,level\n1,1,0.00", levels)
    assert camera.level == 1


def test_a_legacy_code_page_is_read_with_a_remark(tmp_path):
    (tmp_path / "c.csv").write_text("name;x;y\nKüche;1;2", encoding="cp1252")
    cameras = read_camera_list(tmp_path / "c.csv")
    assert (cameras.rows[0].name, "Windows-1252" in cameras.remarks[0]) == ("Küche", True)


def test_our_own_table_reads_back(tmp_path):
    names = ["=1+1", "'tis", 'a,"b";c', "-3", "# 4"]
    cameras = tuple(Camera(name, i % 2, (1.234, 2.5, 1.5 + i)) for i, name in enumerate(names))
    write_positions(Plan(make_settings(), TWO, cameras, Coverage()), tmp_path / "c.csv")
    assert read_camera_list(tmp_path / "c.csv").placed(TWO, 1.5) == cameras


def test_a_camera_between_split_levels_is_on_the_floor_that_it_stands_over():
    def level(elevation, left):
        return Level("", elevation, shapely.MultiPolygon([shapely.box(left, 0, left + 4, 4)]))

    levels = [level(0, 0), level(1.2, 5), level(4.2, 5)]
    positions = [(2, 2, 1.5), (7, 2, 2.7), (7, 2, 5.7), (-0.1, 2, 1.5), (2, 2, 5.7)]
    placed = listed_cameras(positions).placed(levels, 1.5)
    assert [camera.level for camera in placed] == [0, 1, 2, 0, 2]
