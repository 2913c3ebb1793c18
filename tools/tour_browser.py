"""A web tour in headless Chromium, driven as a visitor would. For the tests and the pictures."""

from __future__ import annotations

import functools
import http.server
import io
import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from PIL import Image
from selenium import webdriver
from selenium.webdriver.support.wait import WebDriverWait

_FLAGS = (
    "--headless --use-angle=swiftshader --enable-unsafe-swiftshader --disable-quic --no-first-run "
    "--disable-background-networking --disable-component-update --disable-sync "
    "--disable-dev-shm-usage"
)
# While `window.clock` is a number, the page's time stands still at it.
_CLOCK = """{
    const now = performance.now.bind(performance);
    performance.now = () => window.clock ?? now();
}"""
_WATCH_TAPS = """
    addEventListener("pointerdown", () => (window.awaitsClick = true), true);
    addEventListener("click", () => (window.awaitsClick = false), true);
"""
_WAS_SWALLOWED = """
    const [done] = arguments;
    const look = (left) =>
        window.awaitsClick && left ? setTimeout(look, 50, left - 1) : done(window.awaitsClick);
    look(60);
"""
_TAPS = 4
_PATIENCE = 180  # seconds; only a fault waits so long


class Pose(NamedTuple):
    """Of the frame on the screen. Metres from the tour's origin, and degrees."""

    x: float
    y: float
    z: float
    heading: float
    pitch: float
    fov: float  # across the window's longer side


def is_installed() -> bool:
    return bool(shutil.which("chromium") and shutil.which("chromedriver"))


@contextmanager
def chromium() -> Iterator[Any]:
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium") or "chromium"
    options.unhandled_prompt_behavior = "dismiss and notify"  # an alert is an error
    for flag in _FLAGS.split():
        options.add_argument(flag)
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    with webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver"))) as driver:
        driver.set_script_timeout(_PATIENCE)
        yield driver


class Host(http.server.SimpleHTTPRequestHandler):
    """A plain static host."""

    def log_message(self, format: str, *args: Any) -> None:
        pass


@contextmanager
def hosted(folder: Path, host: type[Host] = Host) -> Iterator[str]:
    """The folder's address on a server of our own."""
    handler = functools.partial(host, directory=str(folder))
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}/"
        finally:
            server.shutdown()


class Visitor:
    """One tab, with a window of its own size. Close it when done."""

    def __init__(self, driver: Any, width: int, height: int, phone: bool = False) -> None:
        self.driver, self._home = driver, driver.current_window_handle
        driver.switch_to.new_window("tab")
        self.resize(width, height, phone)
        self.prepare(_CLOCK)
        self.prepare(_WATCH_TAPS)

    def close(self) -> None:
        self.driver.close()
        self.driver.switch_to.window(self._home)

    def resize(self, width: int, height: int, phone: bool = False) -> None:
        self.width, self.height, self.phone = width, height, phone
        metrics = {"width": width, "height": height, "deviceScaleFactor": 2 if phone else 1}
        self.command("Emulation.setDeviceMetricsOverride", **metrics, mobile=phone)
        self.command("Emulation.setTouchEmulationEnabled", enabled=phone)

    def reduce_motion(self, reduced: bool = True) -> None:
        wish = {"name": "prefers-reduced-motion", "value": "reduce" if reduced else "no-preference"}
        self.command("Emulation.setEmulatedMedia", features=[wish])

    def prepare(self, script: str) -> None:
        """Run a script in each page before the page's own."""
        self.command("Page.addScriptToEvaluateOnNewDocument", source=script)

    def command(self, name: str, **values: Any) -> Any:
        return self.driver.execute_cdp_cmd(name, values)

    def open(self, address: str) -> None:
        self.driver.get("about:blank")
        self.driver.get(address)
        self.settle()

    def value(self, expression: str) -> Any:
        return self.driver.execute_script(f"return {expression}")

    def wait(self, condition: str) -> None:
        waiting = WebDriverWait(self.driver, _PATIENCE, 0.05)
        waiting.until(lambda _: self.value(f"Boolean({condition})"), condition)

    def settle(self) -> None:
        """Wait until no move is loading or under way, and the page is drawn."""
        self.wait("!document.querySelector('.busy')")
        self._next_frame()

    def _next_frame(self) -> None:
        self.driver.execute_async_script("requestAnimationFrame(arguments[0])")

    def find(self, selector: str) -> Any:
        return self.driver.find_element("css selector", selector)

    def middle_of(self, selector: str) -> tuple[float, float]:
        box = self.find(selector).rect
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    def text(self, selector: str) -> str:
        return self.find(selector).get_attribute("textContent")

    @property
    def pose(self) -> Pose:
        return Pose(*map(float, self.find("canvas").get_attribute("data-pose").split()))

    @property
    def stop(self) -> int:
        return self.value("parseInt(location.hash.slice(1))")

    def hover(self, x: float, y: float) -> None:
        self.command("Input.dispatchMouseEvent", type="mouseMoved", x=x, y=y)

    def stroke(self, *points: tuple[float, float]) -> None:
        """Press at the first point and let go at the last, with the mouse or a finger."""
        if self.phone:
            self._touch(points)
            # Chromium sends no click for a tap that ends a flick, or that a busy machine drew out
            # into a long press. The page never hears of such a tap, so it is made again.
            for _ in range(_TAPS - 1 if len(points) == 1 else 0):
                if not self.driver.execute_async_script(_WAS_SWALLOWED):
                    break
                self._touch(points)
            return
        kinds = ["mousePressed"] + ["mouseMoved"] * (len(points) - 1) + ["mouseReleased"]
        for kind, (x, y) in zip(kinds, (*points, points[-1]), strict=True):
            held = {"button": "left", "buttons": int(kind != "mouseReleased"), "clickCount": 1}
            self.command("Input.dispatchMouseEvent", type=kind, x=x, y=y, **held)

    def _touch(self, points: tuple[tuple[float, float], ...]) -> None:
        kinds = ["touchStart"] + ["touchMove"] * (len(points) - 1)
        for kind, (x, y) in zip(kinds, points, strict=True):
            self.command("Input.dispatchTouchEvent", type=kind, touchPoints=[{"x": x, "y": y}])
        self.command("Input.dispatchTouchEvent", type="touchEnd", touchPoints=[])

    def click(self, selector: str) -> None:
        self.stroke(self.middle_of(selector))
        self.settle()

    def press(self, *keys: str) -> None:
        webdriver.ActionChains(self.driver).send_keys(*keys).perform()
        self.settle()

    def screenshot(self, bare: bool = False) -> Image.Image:
        """`bare` leaves out all but the canvas."""
        others = "document.querySelectorAll('header, footer, #corner, #pins, #labels')"
        self.value(f"{others}.forEach(each => each.style.opacity = '{0 if bare else ''}')")
        self._next_frame()
        return Image.open(io.BytesIO(self.driver.get_screenshot_as_png())).convert("RGB")

    @contextmanager
    def frozen_move(self, selector: str) -> Iterator[None]:
        """Press a button with the clock stopped. Inside, `seek` goes to any part of the move."""
        self.value("window.clock = 0")
        self.driver.execute_script("arguments[0].click()", self.find(selector))
        self.wait("document.querySelector('.moving')")
        self._next_frame()
        try:
            yield
        finally:
            self.value("window.clock = undefined")
        self.settle()

    def seek(self, seconds: float) -> Pose:
        self.value(f"window.clock = {seconds * 1000}")
        self._next_frame()
        return self.pose

    def errors(self) -> list[str]:
        """What the console has complained of since the last call."""
        return [
            each["message"] for each in self.driver.get_log("browser") if each["level"] == "SEVERE"
        ]
