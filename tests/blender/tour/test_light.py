"""The light meter, the warning of black panoramas, and the contact sheet."""

import bpy
import numpy as np
import pytest
from PIL import Image
from scene_kit import add, inventory
from shapely import MultiPolygon, box

from panoplace.blender import headless
from panoplace.blender.state.activity import ACTIVITY
from panoplace.blender.tour import preview
from panoplace.cli import main
from panoplace.core.model import Camera, Job, Level
from panoplace.core.planning.check import check
from panoplace.core.settings import make_settings
from panoplace.formats.webtour import contact_sheet
from panoplace.formats.webtour.brightness import DIM, brightness

ROOMS = {"Hall": 0, "Study": 4, "Cellar": 8}  # where each shut room begins


@pytest.fixture
def rooms(scene, tmp_path, monkeypatch):
    floor = MultiPolygon([box(x, 0, x + 3, 3) for x in ROOMS.values()])
    cameras = [Camera(name, 0, (x + 1.5, 1.5, 1.5), heading=45.0) for name, x in ROOMS.items()]
    headless.apply_plan(check(Job((Level("Ground", 0.0, floor),), make_settings()), cameras))
    tour = scene.panoplace_tour
    tour.folder, tour.width, tour.samples = str(tmp_path), 32, 4
    scene.cycles.use_denoising = False
    for module in (preview, contact_sheet):
        monkeypatch.setattr(module, "VIEW", (48, 30))
    return tmp_path


def light(room, watts):
    lamp = bpy.data.lights.new("Lamp", "POINT")
    lamp.energy = watts
    add("Lamp", lamp, (ROOMS[room] + 1, 1, 2.2))


def test_one_dim_lamp_does_not_switch_off_the_neutral_light(rooms):
    light("Hall", 0.5)
    bpy.ops.panoplace.render_tour()
    assert [brightness(path) > DIM for path in (rooms / "panoramas").iterdir()] == [True] * 3
    assert ACTIVITY.refusal is None


def test_a_lit_flat_keeps_its_light_and_its_black_panorama_is_named(rooms, capfd):
    light("Hall", 60)
    light("Study", 60)
    bpy.ops.panoplace.render_tour()
    assert str(ACTIVITY.refusal).startswith("Cellar is black or nearly black")
    assert main(["tour", "-o", str(rooms), "-q"]) == 0
    out, err = capfd.readouterr()
    assert "3 kept" in out and "WARNING: Cellar is black" in err


def test_the_contact_sheet_shows_each_opening_view_and_leaves_nothing_behind(rooms, capfd):
    light("Hall", 60)
    light("Study", 60)
    before = inventory(), len(bpy.data.scenes)
    assert main(["tour", "--contact-sheet", str(rooms / "sheet.png"), "-q"]) == 0
    assert "WARNING: Cellar is black" in capfd.readouterr().err
    sheet = np.asarray(Image.open(rooms / "sheet.png").convert("L"))
    views = [sheet[y : y + 30, x : x + 48].mean() for x, y in ((8, 8), (64, 8), (8, 72))]
    assert views[0] > 60 and views[1] > 60 and views[2] < 5
    assert (inventory(), len(bpy.data.scenes)) == before
    assert main(["tour", "--contact-sheet", str(rooms / "sheet.txt")]) == 2
