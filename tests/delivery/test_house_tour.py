"""The furnished sample house, from Cycles to the browser."""

import io
import json
import math
import re
import threading
from collections import deque

import pytest
from PIL import Image

from panoplace.formats.planfile import read_plan
from panoplace.formats.webtour.folder import write_tour
from panoplace.formats.webtour.pictures import Picture

Keys = pytest.importorskip("selenium.webdriver").Keys

from tools import tour_house  # noqa: E402
from tools.tour_browser import Host, hosted  # noqa: E402

# A device whose textures end at 4096 pixels. It notes each texture's width while that lives.
SMALL_DEVICE = """{
    const gl = WebGL2RenderingContext.prototype;
    const { getParameter, texStorage2D, deleteTexture } = gl;
    window.textures = new Map();
    window.widest = 0;
    gl.getParameter = function (name) {
        return name === this.MAX_TEXTURE_SIZE ? 4096 : getParameter.call(this, name);
    };
    gl.texStorage2D = function (target, levels, format, width, height) {
        textures.set(this.getParameter(this.TEXTURE_BINDING_2D), width);
        widest = Math.max(widest, width);
        texStorage2D.call(this, target, levels, format, width, height);
    };
    gl.deleteTexture = function (texture) {
        textures.delete(texture);
        deleteTexture.call(this, texture);
    };
}"""


@pytest.fixture(scope="module")
def house(tmp_path_factory):
    """A folder with the planned house, and a tour of it in tiny pictures."""
    folder = tmp_path_factory.mktemp("house")
    tour_house.plan_house(folder)
    tour_house.render_tour(folder, width=128, samples=1)
    return folder


def stops_in(page):
    return json.loads(re.search('application/json">(.*?)</script>', page.read_text())[1])["stops"]


def walk_everywhere(visitor, stops, take):
    """Follow links, each by `take(position among the stop's links, link)`, until all are seen."""
    numbers = [stop["number"] for stop in stops]
    unseen = set(range(len(stops)))
    for _ in range(4 * len(stops)):
        here = numbers.index(visitor.stop)
        assert visitor.text("#message") == ""
        unseen.discard(here)
        if not unseen:
            return
        # Breadth first, each stop with the first link on the way to it.
        queue = deque((link["to"], (i, link)) for i, link in enumerate(stops[here]["links"]))
        passed = {here}
        while queue[0][0] not in unseen:
            stop, first = queue.popleft()
            passed.add(stop)
            queue += [(k["to"], first) for k in stops[stop]["links"] if k["to"] not in passed]
        take(*queue[0][1])
        assert visitor.stop != numbers[here]
    pytest.fail(f"Never reached: {[stops[index]['name'] for index in unseen]}")


def by_hand(visitor, stops):
    def take(_, link):
        """Drag until the link lies ahead, then press its button, or the spot where it hides."""
        for _ in range(8):
            pose = visitor.pose
            turn = (link["bearing"] - pose.heading + 180) % 360 - 180
            if abs(turn) < 8:
                break
            focal = max(visitor.width, visitor.height) / 2 / math.tan(math.radians(pose.fov) / 2)
            pixels = max(min(math.radians(turn) * focal, visitor.width - 20), 20 - visitor.width)
            y = visitor.height * 0.45
            visitor.stroke(((visitor.width + pixels) / 2, y), ((visitor.width - pixels) / 2, y))
            visitor.settle()
        number, before = stops[link["to"]]["number"], visitor.stop
        x, y = visitor.middle_of(f".pin[data-number='{number}']")
        visitor.stroke((x, min(y, visitor.find("#tools").rect["y"] - 10)))
        visitor.wait(f"location.hash != '#{before}'")
        visitor.settle()

    return take


def test_by_clicks(visitor, house):
    page = house / "tour" / "index.html"
    visitor.resize(480, 360)
    visitor.open(page.as_uri())
    stops = stops_in(page)
    assert len(stops) >= 10
    assert all(stop["furnished"] for stop in stops)
    walk_everywhere(visitor, stops, by_hand(visitor, stops))


def test_by_keyboard_alone(visitor, house):
    page = house / "tour" / "index.html"
    visitor.resize(480, 360)
    visitor.open(page.as_uri())
    stops = stops_in(page)

    def take(position, link):
        visitor.press(*[Keys.TAB] * (position + 1))
        assert stops[link["to"]]["name"] in visitor.driver.switch_to.active_element.accessible_name
        visitor.press(Keys.ENTER)
        assert visitor.stop == stops[link["to"]]["number"]

    visitor.press(Keys.TAB)
    walk_everywhere(visitor, stops, take)


def test_on_a_small_phone_with_12k_pictures(visitor, house, tmp_path):
    """One picture, with a photograph's grain, serves all stops; the viewer cannot tell."""
    plan = read_plan(house / "house.json")
    with Image.open(min((house / "tour" / "panoramas").iterdir())) as small:
        grain = Image.effect_noise((1024, 512), 60).convert("RGB")
        image = Image.blend(small.resize(grain.size), grain, 0.15)
    path = tmp_path / "imported" / "12k.jpg"
    path.parent.mkdir()
    image.resize((12288, 6144), Image.Resampling.NEAREST).save(path)
    pictures = dict.fromkeys(range(1, len(plan.cameras) + 1), Picture(path))
    stops = stops_in(write_tour(plan, tmp_path, pictures, "House"))
    sent, first_view_shown = [], threading.Event()

    class Metered(Host):
        def copyfile(self, source, output):
            if re.search(r"_(2048|4096|8192)\.jpg|12k", self.path):
                first_view_shown.wait()  # so the first view cannot have needed it
            data = source.read()
            sent.append(len(data))
            super().copyfile(io.BytesIO(data), output)

    visitor.resize(360, 640, phone=True)
    visitor.prepare(SMALL_DEVICE)
    with hosted(tmp_path, Metered) as address:
        try:
            visitor.open(address)
            assert visitor.screenshot(bare=True).convert("L").resize((1, 1)).getpixel((0, 0)) > 100
            assert 300e3 < sum(sent) < 1e6
        finally:
            first_view_shown.set()
        visitor.wait("widest == 4096")
        walk_everywhere(visitor, stops, by_hand(visitor, stops))
        visitor.wait("[...textures.values()].includes(4096)")
        widths = visitor.value("[...textures.values()]")
        assert (visitor.value("widest"), widths.count(4096)) == (4096, 1)
        assert len([width for width in widths if width >= 1024]) <= 9 < len(stops)
        visitor.driver.get("about:blank")


def test_half_way_through_a_move_is_twice_as_true_as_a_cross_fade(visitor, house):
    visitor.resize(480, 300)
    visitor.reduce_motion(False)
    pair = tour_house.moves_through_doorways(read_plan(house / "house.json"))[0]
    found = tour_house.judge_move(visitor, house, pair, width=512, samples=2)
    assert found.error <= found.cross_fade_error / 2
