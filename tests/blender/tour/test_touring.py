"""Panoramas from real Cycles renders, and the tour's operators."""

import csv
import math
import shutil

import bpy
import numpy as np
import pytest
from mathutils import Vector
from PIL import Image
from shapely import MultiPolygon, box

from panoplace.blender import headless
from panoplace.blender.scene.cameras import camera_objects
from panoplace.blender.state.owned import with_role
from panoplace.cli import main
from panoplace.core.model import Camera, Job, Level
from panoplace.core.planning.check import check
from panoplace.core.settings import make_settings
from panoplace.formats.webtour import depth
from panoplace.formats.webtour.folder import depth_path
from panoplace.formats.webtour.sphere import directions

WIDTH = 96
SPOTS = [(1.5, 1.0), (4.0, 3.0)]
# By inward normal: the north, east, south and west walls of a 6 m by 4 m room.
WALLS = {(0, -1): (1, 0, 0), (-1, 0): (0, 1, 0), (0, 1): (0, 0, 1), (1, 0): (1, 1, 0)}


def furnish(scene, folder, offset=0.0):
    level = Level("Ground", 0.0, MultiPolygon([box(offset, offset, offset + 6, offset + 4)]))
    cameras = [
        Camera(f"Pano 0{n}", 0, (x + offset, y + offset, 1.5)) for n, (x, y) in enumerate(SPOTS, 1)
    ]
    headless.apply_plan(check(Job((level,), make_settings()), cameras))
    tour = scene.panoplace_tour
    tour.folder, tour.width, tour.samples = str(folder), WIDTH, 4
    scene.cycles.use_denoising = False
    scene.view_settings.view_transform = "Standard"


@pytest.fixture
def folder(scene, tmp_path):
    furnish(scene, tmp_path / "tour #{1}")
    return tmp_path / "tour #{1}"


def paint_walls(scene):
    mesh = with_role(scene, "room")[0].data
    for normal, colour in WALLS.items():
        material = bpy.data.materials.new("Paint")
        material.use_nodes = True
        shader = material.node_tree.nodes["Principled BSDF"]
        shader.inputs["Base Color"].default_value = (0, 0, 0, 1)
        shader.inputs["Specular IOR Level"].default_value = 0
        shader.inputs["Emission Color"].default_value = (*colour, 1)
        shader.inputs["Emission Strength"].default_value = 1
        mesh.materials.append(material)
        for face in mesh.polygons:
            if face.normal.dot((*normal, 0)) > 0.9:
                face.material_index = len(mesh.materials) - 1


def assert_bearings(path, x, y):
    """Each column on the horizon shows the wall that its bearing meets, but for corner columns."""

    def wall_at(column):
        turn = (column / WIDTH - 0.5) * 2 * math.pi
        ray = np.array([math.sin(turn), math.cos(turn)])
        distances = dict(zip(WALLS, (4 - y, 6 - x, y, x), strict=True))
        return max(WALLS, key=lambda normal: -ray.dot(normal) / distances[normal])

    pixels = np.asarray(Image.open(path))
    assert pixels.shape == (WIDTH // 2, WIDTH, 3)
    columns = [c for c in range(WIDTH) if wall_at(c - 0.5) == wall_at(c + 1.5)]
    assert len(columns) >= WIDTH - 12
    shown = [tuple((pixels[WIDTH // 4, c] > 150).astype(int)) for c in columns]
    assert shown == [WALLS[wall_at(c + 0.5)] for c in columns]


def panoramas(folder):
    return sorted((folder / "panoramas").iterdir())


def rendered(folder, **options):
    """The route numbers whose picture this run of Render Tour wrote."""
    before = {path: path.stat().st_mtime_ns for path in folder.glob("panoramas/*")}
    assert bpy.ops.panoplace.render_tour(**options) == {"FINISHED"}
    new = [path for path in panoramas(folder) if before.get(path) != path.stat().st_mtime_ns]
    return [int(path.name[:3]) for path in new]


@pytest.mark.parametrize(("unit", "offset"), [(1.0, 0.0), (0.01, 5_000_000.0)])
def test_bearings_land_on_the_right_columns(scene, tmp_path, unit, offset):
    scene.unit_settings.scale_length = unit
    furnish(scene, tmp_path, offset)
    paint_walls(scene)
    camera_objects(scene)[0].rotation_euler = (0.3, 0.2, 1.0)
    assert rendered(tmp_path) == [1, 2]
    for path, spot in zip(panoramas(tmp_path), SPOTS, strict=True):
        assert_bearings(path, *spot)
        assert b'GPano:PoseHeadingDegrees="0.0"' in Image.open(path).info["xmp"]
    assert (tmp_path / "index.html").exists()


@pytest.mark.parametrize("unit", [1.0, 0.01])
def test_depth_is_the_distance_in_metres_along_each_ray(scene, tmp_path, unit):
    scene.unit_settings.scale_length = unit
    furnish(scene, tmp_path)
    bpy.ops.panoplace.render_tour()
    for path, (x, y) in zip(panoramas(tmp_path), SPOTS, strict=True):
        found = depth.decode(depth_path(tmp_path, path.stem[-12:]).read_bytes())
        rays, room = directions(64), (6, 4, scene.panoplace.wall_height)
        to_planes = (np.where(rays > 0, room, 0) - (x, y, 1.5)) / rays
        assert found == pytest.approx(to_planes.min(axis=2), rel=0.005)


def test_a_folder_of_release_1_0_keeps_its_panoramas(scene, folder):
    rendered(folder)
    for name in ("depth", "media", "viewer"):
        shutil.rmtree(folder / name)
    (folder / "viewer" / "pannellum").mkdir(parents=True)
    for name in ("map.js", "tour.js", "mine.txt", "pannellum/pannellum.js", "pannellum/COPYING"):
        (folder / "viewer" / name).write_text("old")
    assert rendered(folder) == []
    assert (folder / "index.html").read_text().count('"furnished":true') == 2
    left = {path.name for path in (folder / "viewer").iterdir()}
    assert left == {"tour.js", "tour.css", "LICENSES.txt", "mine.txt"}
    damaged = min((folder / "depth").iterdir())
    damaged.write_bytes(damaged.read_bytes()[:-9])
    assert rendered(folder) == []
    assert depth.is_whole(damaged)


def test_bare_room_gets_neutral_light_unless_it_has_its_own(scene, folder):
    def brightness():
        bpy.ops.panoplace.render_tour()
        return np.asarray(Image.open(panoramas(folder)[0]).convert("L"))

    lamp = bpy.data.objects.new("Lamp", bpy.data.lights.new("Lamp", "POINT"))
    scene.collection.objects.link(lamp)
    lamp.location, lamp.data.energy = (3, 2, 6), 0.001
    low, high = np.percentile(brightness(), (2, 98))
    assert 70 < low < high < 250
    scene.panoplace_tour.light = "SCENE"
    assert brightness().max() < 20
    lamp.location.z, lamp.data.energy = 2, 60
    own = brightness()
    scene.panoplace_tour.light = "AUTO"
    assert (brightness() == own).all()


def test_resume_renders_only_what_changed(scene, folder):
    assert rendered(folder) == [1, 2]
    assert rendered(folder) == []
    camera_objects(scene)[1].location.x += 0.5
    assert rendered(folder) == [2]
    panoramas(folder)[0].write_bytes(b"")
    assert rendered(folder) == [1]
    assert rendered(folder, again=True) == [1, 2]
    paint_walls(scene)
    assert rendered(folder) == [1, 2]
    scene.panoplace_tour.samples = 2
    assert rendered(folder) == [1, 2]
    assert len(panoramas(folder)) == 2


def test_renamed_camera_keeps_its_picture(scene, folder):
    scene.panoplace_tour.light = "NEUTRAL"  # under "AUTO" the light meter renders too
    rendered(folder)
    frames = []
    bpy.app.handlers.render_init.append(lambda *_: frames.append(1))
    camera_objects(scene)[0].name = "../x"
    bpy.ops.panoplace.render_tour()
    assert [path.name[:-17] for path in panoramas(folder)] == ["001_x", "002_Pano_02"]
    assert frames == []


def test_scene_is_as_it_was(scene, folder):
    def state():
        groups = (scene, scene.render, scene.render.image_settings, scene.cycles)
        values = [repr(getattr(g, p.identifier)) for g in groups for p in g.bl_rna.properties]
        kinds = (
            "scenes",
            "objects",
            "cameras",
            "lights",
            "worlds",
            "actions",
            "node_groups",
            "images",
        )
        blenders_own = {"Render Result", "Viewer Node"}
        names = [set(getattr(bpy.data, kind).keys()) - blenders_own for kind in kinds]
        return values, names, [(obj.hide_render, list(obj.keys())) for obj in scene.objects]

    bpy.ops.panoplace.bake_coverage()
    scene.render.resolution_percentage, scene.render.use_border = 25, True
    scene.render.border_max_x = 0.5
    scene.render.image_settings.file_format = "OPEN_EXR"
    before = state()
    bpy.ops.panoplace.render_tour()
    bpy.ops.panoplace.export_farm(filepath=str(folder / "farm"))
    assert state() == before
    pixels = np.asarray(Image.open(panoramas(folder)[0])).astype(int)
    assert pixels.shape == (WIDTH // 2, WIDTH, 3)
    assert np.ptp(pixels, axis=2).max() < 45  # no baked colour


def test_farm_frames_become_a_tour(scene, folder, tmp_path):
    paint_walls(scene)
    scene.timeline_markers.new("Cut", frame=2).camera = camera_objects(scene)[0]
    farm = tmp_path / "farm.blend"
    bpy.ops.panoplace.export_farm(filepath=str(farm))
    bpy.ops.wm.open_mainfile(filepath=str(farm))
    bpy.ops.render.render(animation=True)
    frames = tmp_path / "farm_frames"
    assert sorted(path.name for path in frames.iterdir()) == ["pano_0001.jpg", "pano_0002.jpg"]
    assert main(["tour", str(farm), "--images", str(frames), "-o", str(folder)]) == 0
    for path, spot in zip(sorted((folder / "imported").iterdir()), SPOTS, strict=True):
        assert_bearings(path, *spot)
        assert b"equirectangular" in Image.open(path).info["xmp"]


def test_command_resumes_what_the_panel_began(scene, folder, tmp_path, capsys):
    rendered(folder)
    panoramas(folder)[1].unlink()
    headless.save_blend(tmp_path / "scene.blend")
    arguments = ["tour", str(tmp_path / "scene.blend"), "-o", str(folder)]
    assert main(arguments) == 0
    assert "1 rendered, 1 kept" in capsys.readouterr().out
    assert main([*arguments, "--width", "32", "--samples", "1"]) == 0
    assert [Image.open(path).size for path in panoramas(folder)] == [(32, 16)] * 2
    assert str(tmp_path).encode() not in panoramas(folder)[0].read_bytes()


def test_photographs_from_the_panel(scene, folder, tmp_path):
    for name in ("a.jpg", "b.jpg"):
        Image.new("RGB", (64, 32)).save(tmp_path / name)
    bpy.ops.panoplace.tour_from_images(directory=str(tmp_path), in_order=True, heading=math.pi / 2)
    assert (folder / "index.html").read_text().count('"heading":90.0') == 2


def test_sheet_and_table_show_the_cameras_as_they_stand(scene, folder):
    camera_objects(scene)[1].location.x = 5.25
    bpy.ops.panoplace.export_positions(filepath=str(folder / "cameras"))
    bpy.ops.panoplace.export_sheet(filepath=str(folder / "sheet.svg"))
    rows = csv.DictReader((folder / "cameras.csv").read_text("utf-8-sig").splitlines())
    assert [row["x"] for row in rows] == ["1.5", "5.25"]
    assert ">0.75<" in (folder / "sheet.svg").read_text()


def test_refusals_name_the_remedy(scene, tmp_path):
    with pytest.raises(RuntimeError, match="Plan or check cameras first"):
        bpy.ops.panoplace.render_tour()
    furnish(scene, "//tour")
    with pytest.raises(RuntimeError, match="has not been saved"):
        bpy.ops.panoplace.render_tour()
    scene.panoplace_tour.folder = str(tmp_path)
    with pytest.raises(RuntimeError, match="no tour in"):
        bpy.ops.panoplace.open_tour()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "scene.blend"))
    with pytest.raises(RuntimeError, match="is the open file"):
        bpy.ops.panoplace.export_farm(filepath="//scene.blend")


def test_look_through_steps_along_the_route_and_goes_back(scene, folder):
    area = next(area for area in bpy.context.screen.areas if area.type == "VIEW_3D")
    space, view = area.spaces.active, area.spaces.active.region_3d

    def state():
        return [*view.view_location, *view.view_rotation, view.view_distance, space.lens]

    before = state()
    with bpy.context.temp_override(area=area):
        bpy.ops.panoplace.look_through()
        assert view.view_location[:] == (*SPOTS[0], 1.5)
        ahead = view.view_rotation @ Vector((0, 0, -1))
        assert ahead[:] == pytest.approx(bpy.context.object.matrix_world.col[1].xyz[:], abs=1e-5)
        bpy.ops.panoplace.look_through(step="NEXT")
        assert view.view_location[:] == (*SPOTS[1], 1.5)
        assert not space.overlay.show_overlays
        bpy.ops.panoplace.look_through(step="LEAVE")
    assert space.overlay.show_overlays
    assert state() == pytest.approx(before, abs=1e-6)


def test_open_tour_hands_the_system_a_plain_path(scene, tmp_path, monkeypatch):
    (tour := tmp_path / "Zoë's tour").mkdir()
    (tour / "index.html").touch()
    (opener := tmp_path / "xdg-open").write_text(f'#!/bin/sh\nprintf %s "$1" > {tmp_path}/opened')
    opener.chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    scene.panoplace_tour.folder = str(tour)
    bpy.ops.panoplace.open_tour()
    assert (tmp_path / "opened").read_text() == str(tour / "index.html")
