"""The web tour in headless Chromium, from disk and from a plain static server."""

import math
import re
import shutil
import threading
from dataclasses import replace

import numpy as np
import pytest
from shapely import box
from tour_plans import HOSTILE, bearing_of, compass_picture, plan_of, two_storeys

from panoplace.core.model import Room
from panoplace.formats.webtour.folder import write_tour
from panoplace.formats.webtour.pictures import Picture

Keys = pytest.importorskip("selenium.webdriver").Keys
HEADINGS = {1: 0, 2: 135, 3: 250, 4: 30}
OPENINGS = (90, 180, 270, 0)


def build(folder, plan, title="Tour", units="metric"):
    """A tour whose photographs each face another way."""
    cameras = [replace(c, heading=h) for c, h in zip(plan.cameras, OPENINGS, strict=False)]
    pictures = {
        number: Picture(compass_picture(folder / "imported" / f"{number}.jpg", heading), heading)
        for number, heading in list(HEADINGS.items())[: len(cameras)]
    }
    return write_tour(replace(plan, cameras=tuple(cameras)), folder, pictures, title, units)


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return build(tmp_path_factory.mktemp("tours") / "my tour é", two_storeys())


@pytest.fixture(params=["disk", "server"])
def address(request, page, tmp_path):
    from tools.tour_browser import hosted

    if request.param == "disk":
        yield page.as_uri()
        return
    # A host does without the copies for opening from disk.
    shutil.copytree(page.parent, tmp_path / "é", ignore=shutil.ignore_patterns("offline"))
    with hosted(tmp_path) as host:
        yield f"{host}é/"


def facing(visitor):
    """The compass point in the middle of the screen, read from its pixels."""
    shot = visitor.screenshot(bare=True)
    return bearing_of(shot.getpixel((shot.width // 2, shot.height // 3)))


def pixel_of(visitor, x, y, z):
    """Where the present view shows a point."""
    pose = visitor.pose
    turn, rise = math.radians(pose.heading), math.radians(pose.pitch)
    right = np.array([math.cos(turn), -math.sin(turn), 0])
    ahead = np.array([math.sin(turn), math.cos(turn), math.tan(rise)]) * math.cos(rise)
    offset = np.subtract((x, y, z), pose[:3])
    scale = max(visitor.width, visitor.height) / 2 / math.tan(math.radians(pose.fov) / 2)
    scale /= offset @ ahead
    up = offset @ np.cross(right, ahead)
    return visitor.width / 2 + offset @ right * scale, visitor.height / 2 - up * scale


def focused(visitor):
    return visitor.driver.switch_to.active_element


def test_walking_keeps_the_heading_and_jumps_open_on_the_stops_own(visitor, address):
    visitor.open(address)
    assert (visitor.stop, facing(visitor)) == (1, 90)
    marker = visitor.middle_of(".pin[data-number='2']")
    assert marker == pytest.approx(pixel_of(visitor, 6, 2, 0), abs=1)
    visitor.stroke((marker[0] + 120, marker[1] - 40))  # the floor that way, not the marker
    visitor.settle()
    assert (visitor.stop, facing(visitor)) == (2, 90)
    visitor.click("#next")
    assert (visitor.stop, facing(visitor)) == (3, 270)
    assert visitor.find(".pin[data-number='4']").accessible_name == "Level 1: Pano 04"
    visitor.click(".pin[data-number='4']")
    assert (visitor.stop, facing(visitor)) == (4, 270)
    assert visitor.text("#levels [aria-pressed=true]") == "Level 1"
    visitor.click("#levels [data-level='0']")
    assert visitor.stop == 3
    visitor.click("#map [data-number='2']")
    assert (visitor.stop, facing(visitor)) == (2, 180)
    visitor.click("#show-strip")
    visitor.click("#strip [data-number='4']")
    assert (visitor.stop, facing(visitor)) == (4, 0)
    visitor.wait("[...document.images].every(image => image.naturalWidth)")

    fetched = visitor.value("performance.getEntriesByType('resource').map(each => each.name)")
    home = visitor.driver.current_url.rpartition("/")[0]
    assert [name for name in fetched if not name.startswith(home)] == []


def test_a_move_glides_unless_motion_is_reduced(visitor, page):
    visitor.open(page.as_uri())
    visitor.value("window.clock = 0")
    visitor.click(".pin[data-number='2']")  # it ends although no time passes
    assert visitor.pose[:3] == (6, 2, 1.5)
    visitor.reduce_motion(False)
    with visitor.frozen_move(".pin[data-number='1']"):
        poses = [visitor.seek(seconds) for seconds in (0.3, 0.6)]
    assert 2 < poses[1].x < poses[0].x < 6
    assert {pose.y for pose in poses} == {2}
    assert visitor.stop == 1


def test_a_marker_is_hidden_by_what_stands_in_front(visitor, tmp_path):
    floor = box(0, 0, 8, 8) - box(3.5, 4.5, 4, 6)
    plan = plan_of([floor], [(1, 4, 0), (6, 3, 0), (6, 6, 0)], links=((0, 1), (1, 2)))
    visitor.open(build(tmp_path, plan).as_uri())
    shot = visitor.screenshot(bare=True)

    def is_white(x, y):
        return min(shot.getpixel(tuple(map(round, pixel_of(visitor, x, y, 0))))) > 150

    assert [is_white(6, 3.21), is_white(6, 6.21), is_white(5, 4)] == [True, False, False]
    visitor.hover(*pixel_of(visitor, 5, 4, 0))
    shot = visitor.screenshot(bare=True)
    assert is_white(5, 4.15)  # the cursor


def test_dragging_from_a_marker_turns_and_does_not_walk(visitor, page):
    visitor.open(page.as_uri())
    x, y = visitor.middle_of(".pin[data-number='2']")
    visitor.stroke((x, y), (x + 10, y), (x + 100, y))
    visitor.settle()
    assert visitor.stop == 1
    assert visitor.pose.heading == pytest.approx(75, abs=2)


def test_back_and_a_link_return_to_the_exact_view(visitor, address):
    visitor.open(f"{address}#2")
    visitor.press(Keys.ARROW_LEFT, "+")
    left = visitor.pose
    visitor.click("#share")
    link = visitor.find("#link").get_property("value")
    visitor.click("#next")
    visitor.click("#plan")
    for ending in ("#3", "#2"):
        visitor.driver.back()
        visitor.wait(f"location.hash == '{ending}'")
        visitor.settle()
    assert visitor.pose == pytest.approx(left, abs=0.01)
    visitor.driver.forward()
    visitor.wait("count.textContent == '3 / 4'")
    visitor.open(link)
    assert visitor.pose == pytest.approx(left, abs=0.01)
    assert (left.heading, left.fov < 90) == (165, True)


@pytest.mark.parametrize("ending", ["#9", "#%zz&look=a,b,c", "#1&look=90,1e999,0&mode=x&at=,"])
def test_a_spoilt_address_opens_the_first_stop(visitor, page, ending):
    visitor.open(page.as_uri() + ending)
    assert (visitor.stop, facing(visitor)) == (1, 90)


@pytest.mark.parametrize(
    ("units", "text"), [("metric", r"(2\.9[89]|3\.0[012]) m"), ("imperial", "9 ft (9|10|11) in")]
)
def test_the_tape_measures_between_two_clicks(visitor, tmp_path, units, text):
    visitor.open(build(tmp_path, two_storeys(), units=units).as_uri())
    visitor.click("#tape")
    for point in ((6, 2, 0), (8, 4, 1)):  # a marker on the floor, and a spot on the wall
        visitor.stroke(pixel_of(visitor, *point))
    assert re.fullmatch(text, visitor.text("#tapes"))  # 3 m, to the nearest pixel
    assert re.match(text, visitor.text("#hint"))
    assert visitor.stop == 1
    visitor.press(Keys.ESCAPE)
    assert visitor.text("#tapes") == ""


def test_floor_plan_and_dollhouse_take_their_colours_from_the_pictures(visitor, tmp_path):
    visitor.open(build(tmp_path, plan_of([box(0, 0, 8, 8)], [(4, 4, 0)])).as_uri())

    def compass_at(*points):
        shot = visitor.screenshot(bare=True)
        return [bearing_of(shot.getpixel(pixel_of(visitor, *point))) for point in points]

    visitor.click("#plan")
    assert compass_at((4, 7, 0), (7, 4, 0), (4, 1, 0), (1, 4, 0)) == [0, 90, 180, 270]
    visitor.click("#dollhouse")
    # The far walls show, and the floor shows through the near one.
    assert compass_at((4, 8, 2), (8, 4, 2), (1, 4, 0)) == [0, 90, 270]
    before = visitor.pose.heading
    visitor.stroke((100, 200), (110, 200), (200, 200))
    visitor.settle()
    assert visitor.pose.heading == pytest.approx(before + 30)


def test_the_dollhouse_goes_by_level_and_is_flown_into(visitor, page):
    visitor.open(f"{page.as_uri()}#1&mode=dollhouse")
    visitor.click("#levels [data-level='1']")
    assert visitor.text("#whereabouts") == "Dollhouse · Level 1"
    visitor.reduce_motion(False)
    visitor.stroke(pixel_of(visitor, 6, 2, 3))  # over stop 2, but on the upper floor
    visitor.settle()
    assert (visitor.stop, visitor.pose[:3], facing(visitor)) == (4, (3, 6, 4.5), 0)


def test_the_keyboard_works_at_once_and_never_loses_its_place(visitor, page):
    visitor.open(page.as_uri())
    visitor.press(Keys.ARROW_UP)
    assert visitor.stop == 2
    visitor.press(*[Keys.ARROW_LEFT] * 6, Keys.ARROW_UP)
    assert (visitor.stop, facing(visitor)) == (3, 0)
    visitor.press(Keys.ARROW_DOWN)
    assert (visitor.stop, facing(visitor)) == (2, 0)
    visitor.press(Keys.TAB, Keys.TAB)
    assert (focused(visitor).accessible_name, facing(visitor)) == ("Pano 01", 270)
    visitor.press(Keys.ENTER)
    assert (visitor.stop, focused(visitor).accessible_name) == (1, "View")
    visitor.value("next.focus()")
    for _ in range(4):
        visitor.press(Keys.ENTER)
    assert (visitor.stop, focused(visitor).accessible_name) == (4, "Next")


@pytest.mark.parametrize("size", [(320, 640), (780, 360)], ids=str)
def test_on_a_phone_every_button_is_named_large_and_clear_of_the_others(visitor, page, size):
    visitor.resize(*size, phone=True)
    visitor.open(page.as_uri())
    buttons = visitor.driver.find_elements("css selector", "button:not(.away, #strip *)")
    buttons = [button for button in buttons if button.is_displayed()]
    assert len(buttons) >= 12
    assert all(button.accessible_name for button in buttons)
    boxes = [
        box(r["x"], r["y"], r["x"] + r["width"], r["y"] + r["height"])
        for r in (b.rect for b in buttons)
    ]
    assert all(min(np.diff(np.reshape(each.bounds, (2, 2)), axis=0)[0]) >= 44 for each in boxes)
    assert all(box(0, 0, *size).covers(each) for each in boxes)
    assert max(a.intersection(b).area for a in boxes for b in boxes if a is not b) < 1


def test_the_view_survives_rotation_and_a_lost_context(visitor, page):
    visitor.resize(300, 500, phone=True)
    visitor.open(f"{page.as_uri()}#2")
    visitor.resize(500, 300, phone=True)
    visitor.wait("canvas.width == 1000 && canvas.height == 600")
    assert facing(visitor) == 180
    visitor.value("window.lose = canvas.getContext('webgl2').getExtension('WEBGL_lose_context')")
    visitor.value("lose.loseContext()")
    visitor.wait("message.textContent")
    visitor.value("lose.restoreContext()")
    visitor.wait("!message.textContent")
    visitor.settle()
    assert facing(visitor) == 180
    visitor.click("#next")
    visitor.wait("location.hash == '#3'")
    assert facing(visitor) == 270


@pytest.mark.parametrize("phone", [False, True], ids=["wheel", "finger"])
def test_embedded_it_lets_the_page_scroll(visitor, page, phone):
    from tools.tour_browser import hosted

    (page.parent / "around.html").write_text(
        '<meta name="viewport" content="width=device-width"><link rel="icon" href="data:,">'
        '<body style="height:3000px"><iframe src="index.html" width="380" height="400"></iframe>'
    )
    visitor.resize(400, 500, phone)
    with hosted(page.parent) as host:
        visitor.open(f"{host}around.html")
        visitor.wait("frames[0].document.querySelector('[data-pose]')")
        if phone:
            visitor.stroke(*((100, y) for y in range(260, 100, -40)))
        else:
            wheel = {"type": "mouseWheel", "deltaX": 0, "deltaY": 120}
            visitor.command("Input.dispatchMouseEvent", x=100, y=200, **wheel)
        visitor.wait("scrollY > 50")


def test_looking_around_does_not_restart_a_slow_download(visitor, tmp_path):
    from tools.tour_browser import Host, hosted

    picture = Picture(compass_picture(tmp_path / "imported" / "sharp.jpg", width=1200))
    write_tour(plan_of([box(0, 0, 8, 8)], [(2, 2, 0)]), tmp_path, {1: picture}, "Tour")
    asked, line_free = [], threading.Event()

    class Slow(Host):
        def do_GET(self):
            if "sharp" in self.path:
                asked.append(self.path)
                line_free.wait()
            super().do_GET()

    with hosted(tmp_path, Slow) as address:
        try:
            visitor.open(address)
            visitor.press(Keys.ARROW_LEFT, "+")
            visitor.driver.execute_async_script("setTimeout(arguments[0], 500)")
        finally:
            line_free.set()
        visitor.wait("!document.querySelector('.sharpening')")
    assert len(asked) == 1


def test_without_webgl_2_it_shows_the_pictures_and_says_why(visitor, page):
    visitor.prepare("HTMLCanvasElement.prototype.getContext = () => null")
    visitor.open(f"{page.as_uri()}#1&mode=plan")
    assert "no WebGL 2" in visitor.text("#hint")
    assert not visitor.find("#dollhouse").is_displayed()
    visitor.click(".pin[data-number='2']")
    assert (visitor.stop, facing(visitor)) == (2, 90)
    visitor.click("#next")
    assert (visitor.stop, facing(visitor)) == (3, 270)


def test_hostile_names_stay_text(visitor, tmp_path):
    plan = two_storeys(HOSTILE, level_names=HOSTILE[::3])
    rooms = [(Room(HOSTILE[0], level.footprint, (4, 4), named=True),) for level in plan.levels]
    levels = [replace(level, rooms=own) for level, own in zip(plan.levels, rooms, strict=True)]
    title = HOSTILE[3] + "{{tour}}</title>"
    visitor.open(build(tmp_path, replace(plan, levels=tuple(levels)), title).as_uri())
    for name in HOSTILE:
        assert visitor.text("#whereabouts").startswith(name)
        assert visitor.text("#strip [aria-current]") == name
        visitor.press(Keys.PAGE_DOWN)
    assert visitor.driver.title == visitor.text("h1") == title
    assert visitor.text("#map text").startswith("<img src=x")
    visitor.click("#plan")
    assert (visitor.text("#labels"), visitor.text("#pins")) == (HOSTILE[0], HOSTILE[3])
    assert visitor.value("document.querySelector('img[onerror], script:not([src], #tour)')") is None


def test_a_missing_picture_is_named_and_the_tour_goes_on(visitor, tmp_path):
    page = build(tmp_path, two_storeys())
    (tmp_path / "offline" / "2.jpg.js").unlink()
    for depth in tmp_path.glob("offline/*_depth.*"):
        depth.unlink()
    visitor.open(page.as_uri())
    visitor.click("#next")
    assert visitor.text("#message") == "The picture of Pano 02 could not be loaded."
    assert (visitor.stop, facing(visitor)) == (1, 90)
    visitor.click("#next")
    assert (visitor.stop, facing(visitor), visitor.text("#message")) == (3, 270, "")
    visitor.driver.get("about:blank")
    assert all("ERR_FILE_NOT_FOUND" in error for error in visitor.errors())
