"""Files as people save them, damaged files, and the import flags."""

import argparse
import io
import json

import pytest
from drawn_flat import (
    FLOOR,
    WALLS,
    assert_floor,
    dxf_document,
    interior,
    obj_text,
    paths_of,
    svg_paths,
)
from shapely.geometry import mapping

from panoplace.core.errors import InputError
from panoplace.formats.sources.import_options import (
    ImportOptions,
    add_import_arguments,
    flags_of,
    import_options,
)
from panoplace.formats.sources.reading import SUFFIXES, read_source


def dxf_text():
    stream = io.StringIO()
    dxf_document({"Wände": paths_of(WALLS)}).write(stream)
    return stream.getvalue()


TEXTS = {
    ".geojson": json.dumps(mapping(FLOOR), indent=1),
    ".svg": '<?xml version="1.0" encoding="UTF-8"?>\n<svg xmlns="http://www.w3.org/2000/svg">\n'
    f'<g id="Wände"><path d="{svg_paths(paths_of(WALLS))}"/></g>\n</svg>\n',
    ".obj": obj_text(interior()),
    ".dxf": dxf_text(),
}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
@pytest.mark.parametrize("suffix", TEXTS)
def test_marks_line_ends_and_capitals(tmp_path, suffix, encoding):
    path = tmp_path / f"PLAN{suffix.upper()}"
    path.write_text(TEXTS[suffix], encoding, newline="\r\n")
    assert_floor(read_source(path, ImportOptions(units="m")))


@pytest.mark.parametrize("suffix", TEXTS)
def test_trailing_spaces(tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    path.write_text(TEXTS[suffix].replace("\n", "  \n"), "utf-8")
    assert_floor(read_source(path, ImportOptions(units="m")))


@pytest.mark.parametrize("suffix", TEXTS)
def test_a_cut_file_says_so(tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    path.write_text(TEXTS[suffix][: TEXTS[suffix].rindex(" ", 0, 1000)], "utf-8")
    with pytest.raises(InputError, match="cut short"):
        read_source(path)


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"Dear reader,\nhello\n", "is not"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "binary|is not"),
    ],
)
@pytest.mark.parametrize("suffix", SUFFIXES)
def test_empty_and_foreign_files_name_the_cause(tmp_path, suffix, content, words):
    path = tmp_path / f"plan{suffix}"
    path.write_bytes(content)
    with pytest.raises(InputError, match=f"plan{suffix}.*({words})"):
        read_source(path)


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_huge_file_is_refused_unread(tmp_path, suffix):
    path = tmp_path / f"plan{suffix}"
    with path.open("wb") as file:
        file.truncate(1_100_000_000)
    with pytest.raises(InputError, match="too large"):
        read_source(path)


def parsed(*words):
    parser = argparse.ArgumentParser()
    add_import_arguments(parser)
    return import_options(parser.parse_args(words))


def test_corrections_are_spelt_as_flags_and_read_back():
    words = "--inside -3,4 --inside 1,2,3 --door -1,0,2.5,0 --crop -9,9,9,-9"
    options = parsed(*words.split())
    lists = {"inside": [[-3, 4], [1, 2, 3]], "doors": (-1, 0, 2.5, 0), "crop": [-9, 9, 9, -9]}
    assert options == ImportOptions(**lists)
    more = {"layers": ["-a b"], "edge": (0, 0, 1, 1, 3), "gap": 0, "wall_like": [(5e6 + 0.125, 2)]}
    assert parsed(*flags_of(ImportOptions(**lists, **more))) == ImportOptions(**lists, **more)


def test_flags():
    options = parsed("--layer", "a", "--layer", "b", "--units", "inches", "--scale", "1:48")
    assert options == ImportOptions(layers=("a", "b"), units="in", scale=48)
    assert parsed("--edge", "0,0,30,40=10").metres_per_unit(1.0) == 0.2


@pytest.mark.parametrize(
    "words",
    [
        "--scale 0",
        "--scale nan",
        "--scale big",
        "--units furlong",
        "--gap -1",
        "--crop 0,0,0,5",
        "--crop 1,2,3",
        "--inside 1",
        "--outside 1,nan",
        "--door 1,1,1,1",
        "--wall a,b,c,d",
        "--edge 1,1,1,1=3",
        "--edge 0,0,1,1=3 --scale 2",
    ],
)
def test_bad_flags(words):
    with pytest.raises(InputError):
        parsed(*words.split())
