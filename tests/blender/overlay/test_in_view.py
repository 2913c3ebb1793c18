"""The overlay shows what the viewport shows, in the scene's units."""

import bpy
import pytest
from mathutils import Matrix
from scene_kit import session
from shapely import MultiPolygon, box

from panoplace.blender import headless
from panoplace.blender.overlay.in_view import covered
from panoplace.blender.overlay.layers import current_layers, current_view
from panoplace.blender.state.owned import with_role
from panoplace.blender.state.units import display_units
from panoplace.core.model import Camera, Job, Level
from panoplace.core.planning.check import check
from panoplace.core.settings import make_settings


@pytest.fixture
def house(scene):
    """The upper floor lies over the western third of the lower one."""
    floors = [box(0, 0, 12, 4), box(0, 0, 4, 4)]
    levels = tuple(Level(f"L{n}", 3.0 * n, MultiPolygon([f])) for n, f in enumerate(floors))
    spots = {"Under": (0, (2, 2, 1.5)), "Open": (0, (7, 2, 1.5)), "Up": (1, (2, 2, 4.5))}
    cameras = [Camera(name, *spot) for name, spot in spots.items()]
    headless.apply_plan(check(Job(levels, make_settings()), cameras))
    return scene


def hidden_from(eye, target, levels=(0, 1)):
    turn = (
        Matrix.Translation(target).translation - Matrix.Translation(eye).translation
    ).to_track_quat("-Z", "Y")
    lens = Matrix([(1, 0, 0, 0), (0, 1, 0, 0), (0, 0, -1.001, -0.2), (0, 0, -1, 0)])
    matrix = lens @ (Matrix.Translation(eye) @ turn.to_matrix().to_4x4()).inverted()
    now = session()
    flags = covered(now, levels, current_view(bpy.context, now).frame, matrix)
    return {name for name, flag in zip(now.cameras, flags, strict=True) if flag}


def test_an_upper_floor_covers_the_markers_behind_it(house):
    assert hidden_from((6, 2, 40), (6, 2.1, 0)) == {"Under"}
    assert hidden_from((-30, 2, 30), (6, 2, 0)) == {"Under", "Open"}
    assert hidden_from((11, 2, 2.5), (0, 2, 1)) == set()  # from inside the lower floor
    assert hidden_from((6, 2, 40), (6, 2.1, 0), levels=(0,)) == set()


def test_hidden_objects_and_collections_take_their_overlay_with_them(house):
    def shown():
        view = current_view(bpy.context, session())
        return view.levels, view.cameras, {layer.name for layer in current_layers(bpy.context)}

    assert shown()[:2] == ((0, 1), {"Under", "Open", "Up"})
    max(
        with_role(house, "room"),
        key=lambda room: room.matrix_world.translation.z + room.bound_box[0][2],
    ).hide_set(True)
    bpy.data.objects["Up"].hide_set(True)
    assert shown()[:2] == ((0,), {"Under", "Open"})
    collections = bpy.context.view_layer.layer_collection.children
    collections["PanoPlace Cameras"].hide_viewport = True
    assert shown() == ((0,), set(), {"walls", "rims"})
    collections["PanoPlace Rooms"].hide_viewport = True
    assert shown() == ((), set(), set())


@pytest.mark.parametrize(
    ("system", "unit", "text"),
    [
        ("METRIC", "METERS", "1.50 m"),
        ("METRIC", "CENTIMETERS", "150 cm"),
        ("IMPERIAL", "ADAPTIVE", "4' 11\""),
        ("IMPERIAL", "INCHES", '59"'),
    ],
)
def test_figures_take_the_scenes_units(scene, system, unit, text):
    scene.unit_settings.system, scene.unit_settings.length_unit = system, unit
    assert display_units(scene).length(1.5) == text


def test_an_operators_refusal_is_in_the_scenes_units(house):
    house.unit_settings.system = "IMPERIAL"
    house.panoplace.camera_height = 3.048
    with pytest.raises(RuntimeError, match="camera height \\(10' 0\"\\)"):
        bpy.ops.panoplace.plan_cameras()
