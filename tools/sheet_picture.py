"""Remake the manual's picture of the field sheet: `python -m tools.sheet_picture`."""

from __future__ import annotations

import tempfile
from pathlib import Path

from panoplace import api
from tools.tour_browser import Visitor, chromium

ROOT = Path(__file__).resolve().parents[1]
PIXELS_A_MILLIMETRE = 96 / 25.4


def main() -> None:
    plan = api.plan(ROOT / "sample_scenes" / "house.blend", time_limit=120)
    with tempfile.TemporaryDirectory() as folder, chromium() as driver:
        sheet = Path(folder, "sheet.svg")
        api.write_sheet(plan, sheet, "Garden House")
        visitor = Visitor(driver, 100, 100)
        driver.get(sheet.as_uri())
        size = visitor.value("document.documentElement.getAttribute('viewBox')").split()[2:]
        width, height = (round(float(side) * PIXELS_A_MILLIMETRE) for side in size)
        metrics = {"width": width, "height": height, "deviceScaleFactor": 1.4, "mobile": False}
        visitor.command("Emulation.setDeviceMetricsOverride", **metrics)
        visitor.command("Emulation.setScrollbarsHidden", hidden=True)
        driver.save_screenshot(str(ROOT / "docs" / "images" / "sheet.png"))


if __name__ == "__main__":
    main()
