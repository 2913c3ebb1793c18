"""The exports for other viewers: krpano's by reading it, Photo Sphere Viewer's in that viewer."""

import io
import shutil
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import pytest
from PIL import Image
from tour_plans import HOSTILE, bearing_of, compass_picture, two_storeys

from panoplace.formats.photographs.tour import Matching, tour_from_images
from tools.build_viewer import install_packages
from tools.tour_browser import Visitor, hosted

NAMES = [HOSTILE[0], "calc:[b]x", *HOSTILE[2:]]
HEADINGS = {1: 0, 2: 90, 3: 200, 4: 270}  # of the pictures' centres


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    source, folder = tmp_path_factory.mktemp("photos"), tmp_path_factory.mktemp("tour")
    for number, heading in HEADINGS.items():
        compass_picture(source / f"{number}.jpg", heading)
    (source / "headings.csv").write_text("".join(f"{n},{h}\n" for n, h in HEADINGS.items()))
    plan = two_storeys(NAMES)
    plan = replace(plan, cameras=tuple(replace(each, heading=180.0) for each in plan.cameras))
    tour_from_images(plan, source, folder, "T", Matching(north=30))
    return folder


def test_krpano_views_and_hotspots_point_the_right_way_in_each_picture(folder):
    root = ElementTree.parse(folder / "panoplace-krpano.xml").getroot()
    ways = {}
    for scene in root:
        image = Image.open(folder / scene.find("image/sphere").get("url"))

        def facing(degrees, image=image):
            return bearing_of(image.getpixel((int((degrees / 360 + 0.5) % 1 * image.width), 64)))

        assert facing(float(scene.find("view").get("hlookat"))) == 180
        for hotspot in scene.iter("hotspot"):
            middle = sum(float(point.get("ath")) for point in hotspot) / len(hotspot)
            ways[scene.get("name")[-1] + hotspot.get("linkedscene")[-1]] = facing(middle)
    assert ways == {"12": 90, "21": 270, "23": 0, "32": 180, "34": 270, "43": 90}
    titles = [scene.get("title") for scene in root]
    assert titles[:2] == ["＜img src=x onerror=alert(1)＞", "calc：［b］x"]


def test_photo_sphere_viewer_walks_the_tour_by_its_links(folder, driver):
    shutil.copytree(Path(__file__).with_name("photo_sphere_viewer"), folder, dirs_exist_ok=True)
    install_packages(folder)
    visitor = Visitor(driver, 400, 300)
    try:
        with hosted(folder) as address:
            driver.get(f"{address}psv.html")
            for stop, bearing in ((1, 90), (2, 0), (3, 270)):
                visitor.wait(f"window.arrived === '{stop}' && !psv.state.loadingPromise")
                assert visitor.value("document.querySelector('.psv-caption img')") is None
                assert visitor.text(".psv-caption-content") == NAMES[stop - 1]
                link = f"tour.getCurrentNode().links.find(each => each.nodeId === '{stop + 1}')"
                visitor.value(f"psv.rotate({link}.position)")
                visitor.wait("!psv.state.needsUpdate")
                seen = Image.open(io.BytesIO(driver.get_screenshot_as_png())).convert("RGB")
                # Beside the link's arrow, which is now in the middle.
                assert {bearing_of(seen.getpixel((x, 60))) for x in (60, 340)} == {bearing}
                visitor.hover(200, 150)
                visitor.stroke((200, 150))
            visitor.wait("window.arrived === '4'")
        assert visitor.errors() == []
    finally:
        visitor.close()
