"""SVG transforms, units, layers and styles."""

import math

import pytest
from drawn_flat import FLOOR, SWINGS, WALLS, assert_floor, paths_of, svg_paths, turned
from shapely import box

from panoplace.core.errors import InputError
from panoplace.formats.sources.import_options import ImportOptions
from panoplace.formats.sources.reading import layers_in, read_source

SPACES = (
    'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" '
    'xmlns:inkscape="http://www.inkscape.org/namespaces/inkscape"'
)
THIN = 'fill="none" stroke="black" stroke-width="0.01"'
FLAT = svg_paths(paths_of(WALLS))
CROSS = 'd="M0,-2 H10"'


@pytest.fixture
def read(tmp_path):
    def read(body, root="", **options):
        (tmp_path / "plan.svg").write_text(f"<svg {SPACES} {root}>{body}</svg>", "utf-8")
        return read_source(tmp_path / "plan.svg", ImportOptions(**options))

    return read


@pytest.mark.parametrize(
    ("root", "factor", "options"),
    [
        ('width="297mm" height="210mm" viewBox="0 -210 297 210"', 20, {"scale": 50}),
        ('width="10in" height="10in" viewBox="-20 -700 720 720"', 72 / 0.0254 / 48, {"scale": 48}),
        ("", 96 / 0.0254 / 100, {"scale": 100}),
        ('width="100%" viewBox="0 0 1100 900"', 100, {"units": "cm"}),
        ('width="500" height="400" viewBox="0 0 1000 800"', 50, {"scale": 0.02}),
        ("", 37, {"edge": (0, 0, 370, 0, 10)}),
    ],
)
def test_ways_to_give_the_size(read, root, factor, options):
    body = f'<path d="{svg_paths(paths_of(WALLS), factor)}" {THIN}/>'
    assert_floor(read(body, root, **options))
    with pytest.raises(InputError, match="cannot be right.*--scale"):
        read(body, root)


def test_transforms_and_clones(read):
    body = (
        f'<defs><path id="a" d="{svg_paths(paths_of(WALLS), 4)}" {THIN}/></defs>'
        '<g transform="translate(3,-3) rotate(-30)">'
        '<use xlink:href="#a" transform="scale(.25)"/></g>'
    )
    assert_floor(read(body, units="m"), turned(FLOOR, 30, 3))


@pytest.mark.parametrize(
    "extra",
    [
        f'<path {CROSS} {THIN} style="display:none"/>',
        f'<g visibility="hidden"><path {CROSS} {THIN}/></g>',
        f'<path {CROSS} {THIN} opacity="0"/>',
        f'<path {CROSS} fill="none"/>',
        f'<path {CROSS} {THIN} stroke-dasharray="0.2 0.1"/>',
        f'<path {CROSS} stroke="yellow" stroke-width="0.01"/>',
        f'<path class="a" {CROSS} {THIN}/><style>.a {{ display: none }}</style>',
        f'<symbol id="s"><path {CROSS} {THIN}/></symbol>',
        f'<g inkscape:label="Furniture"><path {CROSS} {THIN}/></g>',
        f'<path d="{svg_paths(SWINGS)}" {THIN}/>',
        '<clipPath id="c"><rect x="20" width="1" height="1"/></clipPath>'
        f'<g clip-path="url(#c)"><path {CROSS} {THIN}/></g>',
    ],
)
def test_what_is_not_wall_is_ignored(read, extra):
    assert_floor(read(f'<path d="{FLAT}" {THIN}/>{extra}', units="m"))


def test_layers_are_groups_classes_and_styles(read, tmp_path):
    body = (
        f'<g id="g12" inkscape:label="Väggar"><path d="{FLAT}" fill-rule="evenodd"/></g>'
        f'<rect class="zone" x="1" y="-3" width="3" height="2" {THIN}/>'
    )
    assert_floor(read(body, units="m"))
    names = [layer.name for layer in layers_in(tmp_path / "plan.svg")]
    assert names == ["Väggar", "fill #000000", "stroke #000000 0.01", "zone"]
    for name in ("zone", "stroke*"):
        assert_floor(read(body, units="m", layers=[name]), box(1, 1, 4, 3))


def test_a_wide_stroke_is_a_thick_wall(read):
    body = '<path d="M1,0 H0 V-4 H6 V0 H2.5" fill="none" stroke="#333" stroke-width="0.2"/>'
    assert_floor(read(body, units="m"), box(0.1, 0.1, 5.9, 3.9))


@pytest.mark.parametrize(
    ("shape", "area"),
    [
        ('circle r="3"', 9 * math.pi),
        ('path d="M0,0 h6 a2,2 0 0 1 0,4 h-6 z"', 24 + 2 * math.pi),
        ('path d="M0,0 Q3,6 6,0 z"', 12),
        ('polygon points="0,0 6,0 6,4 0,4"', 24),
    ],
)
def test_shapes(read, shape, area):
    assert read(f"<{shape} {THIN}/>", units="m").levels[0].footprint.area == pytest.approx(
        area, 0.006
    )


def test_a_page_of_no_size_is_refused(read):
    with pytest.raises(InputError, match="damaged SVG"):
        read(f'<path d="{FLAT}"/>', 'viewBox="0 0 0 0"')


def test_clones_past_the_limit_are_refused(read):
    groups = "".join(f'<g id="g{n}">{f"""<use href="#g{n + 1}"/>""" * 10}</g>' for n in range(9))
    with pytest.raises(InputError, match="200,000 elements"):
        read(groups)
    with pytest.raises(InputError, match="contains itself"):
        read('<g id="a"><use href="#a"/></g>')


ROOM = f'<rect y="-4" width="6" height="4" {THIN}/>'
SHED = f'<rect x="9" y="-4" width="3" height="4" {THIN}/>'
SMALL = f'<rect width="3" height="2" {THIN}/>'
AROUND_ROOM = 'x="-1" y="-5" width="8" height="6"'


@pytest.mark.parametrize(
    "body",
    [
        '<clipPath id="c" clipPathUnits="objectBoundingBox"><rect x="-.1" y="-.1" width=".7" '
        f'height="1.2"/></clipPath><g clip-path="url(#c)">{ROOM}{SHED}</g>',
        f'<defs><rect id="k" {AROUND_ROOM}/></defs><clipPath id="c"><use href="#k"/></clipPath>'
        f'<g clip-path="url(#c)">{ROOM}{SHED}</g>',
        f"""<g style="clip-path: url('#c')">{ROOM}{SHED}</g>"""
        f'<g transform="scale(9)"><clipPath id="c"><rect {AROUND_ROOM}/></clipPath></g>',
        f'<clipPath id="c" transform="translate(-9)"><rect x="8" y="-5" width="8" height="6"/>'
        f'</clipPath><g clip-path="url(#c)">{ROOM}{SHED}</g>',
        f'<style>.a {{display: none !important}}</style>{ROOM}<g class="a" '
        f'style="display:inline">{SHED}</g>',
        f'<style>#old > rect {{display: none}}</style>{ROOM}<g id="old">{SHED}</g>',
        f'<style>#k {{display: inline}} .a {{display: none}}</style><g id="k" class="a">{ROOM}</g>',
        f"<style>@media print {{ g {{display: none}} }}</style><g>{ROOM}</g>",
        f'<symbol id="s" viewBox="0 0 3 2">{SMALL}</symbol>'
        '<use href="#s" y="-4" width="6" height="4"/>',
        f'<symbol id="s" viewBox="0 0 3 2">{SMALL}{SHED}</symbol>'
        '<use xlink:href="#s" x="-2" y="-4" width="10" height="4"/>',
        f'<svg y="-4" width="6" height="4" viewBox="0 0 3 2">{SMALL}</svg>',
        f'<switch><foreignObject requiredExtensions="x"/><g>{ROOM}</g><g>{SHED}</g></switch>',
    ],
)
def test_clips_styles_and_viewports_follow_a_browser(read, body):
    root = 'width="200mm" height="100mm" viewBox="-2 -8 20 10"'
    assert_floor(read(body, root, units="m"), box(0, 0, 6, 4))


def test_a_text_with_an_offset_in_em_names_its_room(read):
    body = f'{ROOM}<g transform="translate(2,-2)"><text x="0" y="-1.2em">Den</text></g>'
    (label,) = read(body, units="m", crop=(-1, 1, 7, -5)).levels[0].labels
    assert (label.name, label.place) == ("Den", (2, 2))
