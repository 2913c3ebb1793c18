"""The web tour in headless Chromium, from disk and from a plain static server."""

import functools
import http.server
import io
import os
import shutil
import threading

import pytest
from PIL import Image
from tour_plans import HOSTILE, bearing_of, compass_picture, two_storeys

from panoplace.formats.webtour.photographs import Matching, tour_from_images

webdriver = pytest.importorskip("selenium.webdriver")
HEADINGS = {1: 0, 2: 135, 3: 250, 4: 30}
FLAGS = (
    "--headless --disable-gpu --enable-unsafe-swiftshader --disable-quic --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync "
    "--disable-dev-shm-usage --window-size=800,700"
)


@pytest.fixture(scope="module")
def browser():
    chromium, driver = shutil.which("chromium"), shutil.which("chromedriver")
    if not (chromium and driver):
        pytest.skip("needs chromium and chromedriver")
    options = webdriver.ChromeOptions()
    options.binary_location = chromium
    options.unhandled_prompt_behavior = "dismiss and notify"  # an alert fails the test
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in FLAGS.split() + ["--no-sandbox"] * as_root:
        options.add_argument(flag)
    with webdriver.Chrome(options, webdriver.ChromeService(driver)) as chrome:
        yield chrome


@pytest.fixture
def page(tmp_path):
    """A tour whose photographs each face another way, and whose names are all hostile."""
    for number, heading in HEADINGS.items():
        compass_picture(tmp_path / "photos" / f"{number}.jpg", heading)
    rows = "".join(f"{number},{heading}\n" for number, heading in HEADINGS.items())
    (tmp_path / "photos" / "headings.csv").write_text(rows)
    plan = two_storeys(HOSTILE, level_names=HOSTILE[::3])
    folder = tmp_path / "my tour é"
    return tour_from_images(plan, tmp_path / "photos", folder, HOSTILE[3], Matching())[0]


@pytest.fixture(params=["disk", "server"])
def address(request, page):
    if request.param == "disk":
        yield page.as_uri()
        return
    shutil.rmtree(page.parent / "offline")  # a host does without it
    files = functools.partial(http.server.SimpleHTTPRequestHandler, directory=page.parents[1])
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), files) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{page.parent.name}/"
        server.shutdown()


def wait(browser, condition):
    from selenium.webdriver.support.wait import WebDriverWait

    WebDriverWait(browser, 60, 0.05).until(lambda _: browser.execute_script(f"return {condition}"))


def wait_at(browser, number):
    settled = "!document.querySelector('.busy, .pnlm-fade-img')"
    wait(browser, f"location.hash == '#{number}' && {settled}")


def find(browser, selector):
    return browser.find_element("css selector", selector)


def facing(browser):
    """The compass point in the middle of the screen, read from its pixels."""
    shot = Image.open(io.BytesIO(browser.get_screenshot_as_png())).convert("RGB")
    return bearing_of(shot.getpixel((shot.width // 2, shot.height // 3)))


def turn_to(browser, bearing, stop):
    browser.execute_async_script(
        "viewer.setYaw(arguments[0], false); "
        "requestAnimationFrame(() => requestAnimationFrame(arguments[1]))",
        bearing - HEADINGS[stop],
    )


def follow_hotspot(browser, number):
    """Click a hotspot, which must lie straight ahead."""
    hotspot = find(browser, f".hotspot [data-number='{number}']")
    middle = hotspot.rect["x"] + hotspot.rect["width"] / 2
    assert middle == pytest.approx(browser.execute_script("return innerWidth") / 2, abs=3)
    hotspot.click()
    wait_at(browser, number)


def test_click_through_and_arrive_facing_the_same_way(browser, address):
    browser.get(address)
    wait_at(browser, 1)
    assert facing(browser) == 90
    follow_hotspot(browser, 2)
    assert facing(browser) == 90
    turn_to(browser, 0, stop=2)
    follow_hotspot(browser, 3)
    assert facing(browser) == 0
    turn_to(browser, 270, stop=3)
    follow_hotspot(browser, 4)
    assert facing(browser) == 270
    assert find(browser, "#storeys [aria-pressed=true]").get_attribute("data-level") == "1"

    find(browser, "#storeys [data-level='0']").click()
    wait_at(browser, 3)
    find(browser, "#map [data-number='1']").click()
    wait_at(browser, 1)
    assert facing(browser) == 270
    wait(browser, "Math.round(map.cone.transform.baseVal[0].angle + 720) % 360 == 270")
    find(browser, "#next").click()
    wait_at(browser, 2)

    fetched = browser.execute_script("return performance.getEntriesByType('resource')")
    home = browser.current_url.rpartition("/")[0]
    assert [e["name"] for e in fetched if not e["name"].startswith((home, "blob:"))] == []
    assert [entry for entry in browser.get_log("browser") if entry["level"] == "SEVERE"] == []


def test_hostile_names_stay_text(browser, page):
    for number, name in enumerate(HOSTILE, 1):
        browser.get(f"{page.as_uri()}#{number}")
        wait(browser, f"byId('count').textContent == '{number} / 4'")
        assert find(browser, "#whereabouts").text.startswith(name)
        assert find(browser, "#map .here title").get_attribute("textContent") == name
    assert browser.title == find(browser, "h1").text == HOSTILE[3]
    assert find(browser, ".hotspot span").get_attribute("textContent") == HOSTILE[0]
    assert browser.find_elements("css selector", "img[onerror], script:not([src], #tour)") == []


def test_missing_picture_is_named_and_the_tour_goes_on(browser, page):
    next((page.parent / "offline").glob("002_*")).unlink()
    browser.get(page.as_uri())
    wait_at(browser, 1)
    find(browser, "#map [data-number='2']").click()
    wait(browser, "!byId('message').hidden")
    assert find(browser, "#message").text == "The picture of =1+1 could not be loaded."
    find(browser, "#map [data-number='3']").click()
    wait_at(browser, 3)
    assert not find(browser, "#message").is_displayed()
    browser.get_log("browser")  # drop the errors that this test caused
