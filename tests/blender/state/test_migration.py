"""New scenes use `walkthrough`; older ones, and the command line, keep `tour`."""

from dataclasses import replace
from pathlib import Path

import bpy
import pytest
from scene_kit import ELL, outline

import panoplace
from panoplace.blender import headless
from panoplace.blender.state.setting_values import read_values
from panoplace.core.settings import make_settings
from panoplace.formats.sources.import_options import ImportOptions

RELEASED = Path(__file__).parents[2] / "delivery/released/1.0.0.blend"


@pytest.fixture(autouse=True)
def fresh(scene):
    headless.new_scene()


def settings(scene=None):
    return make_settings(**read_values((scene or bpy.context.scene).panoplace))


def job_settings():
    return headless.scene_job(None, {}, ImportOptions()).settings


def test_a_new_scene_walks_through_but_an_untouched_one_runs_headless_as_tour():
    outline(ELL)
    assert settings() == make_settings(preset="walkthrough")
    assert job_settings() == make_settings(preset="tour")
    bpy.ops.panoplace.build_room()
    assert job_settings() == make_settings(preset="walkthrough")


@pytest.mark.parametrize("built", [False, True])
def test_a_new_scene_keeps_its_settings_through_saving(tmp_path, built):
    bpy.context.scene.panoplace.min_spacing = 2
    if built:
        outline(ELL)
        bpy.ops.panoplace.build_room()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    assert settings() == make_settings(preset="walkthrough", min_spacing=2)


@pytest.mark.parametrize("way", ["opened", "enabled afterwards", "appended", "headless"])
def test_a_scene_of_1_0_0_keeps_its_meaning(way):
    if way in ("enabled afterwards", "headless"):
        panoplace.unregister()
    if way == "appended":
        with bpy.data.libraries.load(str(RELEASED)) as (found, wanted):
            wanted.scenes = found.scenes
        scene = wanted.scenes[0]
    else:
        (headless.open_blend if way == "headless" else open_file)(RELEASED)
        scene = bpy.context.scene
    if way == "enabled afterwards":
        panoplace.register()
    saved = panoplace.read_plan(RELEASED.with_suffix(".json")).settings
    assert settings(scene) == replace(saved, wall_height=settings(scene).wall_height)
    with bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0]):
        assert job_settings().preset == "tour"
    assert (settings(scene).stand_off, scene.panoplace.format) == (None, 2)
    panoplace.register()


def open_file(path):
    bpy.ops.wm.open_mainfile(filepath=str(path))


@pytest.mark.parametrize("stored", [{"clearance": 0.5}, {"preset": "documentation"}])
@pytest.mark.parametrize("version", [0, 1])
def test_values_that_1_0_0_left_unstored_mean_its_defaults(tmp_path, stored, version):
    state = bpy.context.scene.panoplace
    for name, value in {**stored, "format": version}.items():
        setattr(state, name, value)
    for name in ("use_stand_off", "visit_rooms", "room_names"):  # which 1.0.0 did not have
        state.property_unset(name)
    bpy.data.libraries.write(str(tmp_path / "old.blend"), {bpy.context.scene})  # runs no handler
    open_file(tmp_path / "old.blend")
    assert settings(bpy.data.scenes["Scene"]) == make_settings(**stored)
