"""The wheel has no windows, so panels draw into a recorder that checks calls against Blender."""

import re
from pathlib import Path
from types import SimpleNamespace

import bpy
import pytest
from scene_kit import ELL, add, block, box, furnish, ops, outline, refusal, room, select

from panoplace.blender.operators.sample import SAMPLE
from panoplace.blender.ui import cameras_step, details, room_step, status, steps, tour_step
from panoplace.core.settings import SPECS

pytestmark = pytest.mark.usefixtures("scene")


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    """A real sidebar puts off slow work until a later redraw, which never comes here."""
    monkeypatch.setattr("panoplace.blender.state.lazy.QUIET", 0)


class Recorder:
    def __init__(self, seen):
        self.__dict__["seen"] = seen

    def __setattr__(self, name, value):
        assert name in bpy.types.UILayout.bl_rna.properties

    def __getattr__(self, name):
        parameters = bpy.types.UILayout.bl_rna.functions[name].parameters

        def call(*given, **options):
            assert set(options) <= set(parameters.keys())
            if "icon" in options:
                assert options["icon"] in parameters["icon"].enum_items
            self.seen.append(options.get("text", ""))
            if name == "prop":
                assert given[0].bl_rna.properties[given[1]].description
                self.seen.append(given[1])
            if name in ("popover", "menu") and given:
                assert getattr(bpy.types, given[0]).bl_description
                self.seen.append(given[0])
            if name == "operator":
                self.seen.append(given[0])
                return bpy.context.window_manager.operator_properties_last(given[0])
            return Recorder(self.seen)

        return call


def drawn(*classes):
    """The words, properties and operators of those that show."""
    seen = []
    for cls in classes:
        if not hasattr(cls, "poll") or cls.poll(bpy.context):
            members = {k: v for base in cls.__mro__[::-1] for k, v in vars(base).items()}
            kept = {k: v for k, v in members.items() if k.startswith(("draw", "split", "bl_ui"))}
            type("Panel", (SimpleNamespace,), kept)(layout=Recorder(seen)).draw(bpy.context)
    return " ".join(filter(None, seen))


def sidebar():
    """With every panel unfolded, and every popover and menu that it leads to."""
    words = drawn(*steps.CLASSES, *details.CLASSES, status.PANOPLACE_PT_problem)
    popups = (*room_step.CLASSES, *cameras_step.CLASSES, *tour_step.CLASSES)
    return f"{words} {drawn(*popups)}" if "import_plan" in words else words


def test_a_new_user_sees_three_steps_and_every_setting_has_a_place():
    words = drawn(*steps.CLASSES)
    order = ["import_plan", "add_sample", "draw_outline", "plan_cameras", "render_tour"]
    assert sorted(order, key=words.index) == order
    assert drawn(*details.CLASSES, status.PANOPLACE_PT_problem) == ""
    outline(ELL)
    assert "9.00 × 8.00 m, 42.0 m²" in drawn(*steps.CLASSES)
    ops.build_room()
    words = sidebar()
    assert not [name for name in SPECS if name not in words]


def test_the_first_step_suits_what_the_scene_holds():
    bpy.ops.mesh.primitive_cube_add()
    assert "add_sample" in drawn(*steps.CLASSES)
    bpy.ops.mesh.primitive_plane_add(size=5)
    select()
    assert "Select an outline" in drawn(*steps.CLASSES)
    block(0, 0, 6, 0.2, 2.7)
    select()
    words = drawn(*steps.CLASSES)
    assert "find_floor" in words and "build_room" not in words and "add_sample" not in words


def test_each_step_says_where_it_stands(scene, tmp_path):
    room(box(0, 0, 5, 4))
    assert "1 room, 20 m²" in sidebar() and "Plan cameras first" in sidebar()
    ops.plan_cameras()
    assert "1 camera, 100% of wall" in sidebar() and "Save the file" in sidebar()
    scene.panoplace_tour.folder = str(tmp_path)
    assert "1 panorama to render" in sidebar()
    (tmp_path / "index.html").touch()
    assert "Last built" in sidebar()
    scene.panoplace.cameras[0].object.location.x += 0.1
    assert "1 camera, 100%, out of date" in sidebar()


def test_figures_follow_the_units_of_the_scene(scene):
    room(box(0, 0, 6.096, 3.048))
    ops.plan_cameras()
    scene.unit_settings.system = "IMPERIAL"
    words = sidebar()
    assert "1 room, 200 ft²" in words and "Seen 60' 0\"" in words
    assert not re.search(r"\d m\b", words)


def test_the_sample_comes_as_a_scene_of_its_own_and_can_be_planned(scene):
    bpy.ops.mesh.primitive_cube_add()
    mine = {obj.name: obj.matrix_world.copy() for obj in scene.objects}
    ops.add_sample()
    assert bpy.context.scene != scene
    ops.plan_cameras()
    bpy.context.view_layer.update()
    assert "100% of wall" in sidebar()
    assert bpy.context.scene.objects["Kitchen"].location.y > 4
    assert {obj.name: obj.matrix_world for obj in scene.objects} == mine
    assert (scene.panoplace.format, len(bpy.data.libraries), bpy.data.filepath) == (0, 0, "")


def test_a_scene_that_was_not_on_show_when_its_file_opened_is_planned_in_place(scene, tmp_path):
    ops.add_sample()
    bpy.context.window.scene = scene
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "two.blend"))
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "two.blend"))
    bpy.context.window_manager.windows[0].scene = bpy.data.scenes["PanoPlace Sample"]
    ops.plan_cameras()
    x, y, _ = bpy.context.scene.objects["Kitchen"].location
    assert 0 < x < 3 and 4 < y < 8


def test_the_shipped_sample_is_the_sample_flat():
    flat = Path(__file__).parents[3] / "sample_scenes" / "flat.blend"
    assert SAMPLE.read_bytes() == flat.read_bytes()


def test_the_distance_that_the_field_of_view_demands_is_shown(scene):
    scene.panoplace.fov = 1.5707963
    assert "field of view demands 1.50 m" in sidebar()


def test_a_fault_in_an_outline_shows_until_it_is_mended():
    broken = outline(ELL, closed=False)
    refusal(ops.build_room)
    select()
    broken.location.x = 1
    assert "open at (1.00, 0.00)" in sidebar()
    broken.data = outline(ELL).data
    assert "open at" not in sidebar()


@pytest.mark.parametrize(
    "change",
    [
        lambda: select(bpy.data.objects["Thing"]),
        lambda: bpy.data.objects.remove(bpy.data.objects["Thing"]),
        lambda: setattr(bpy.data.objects["Thing"], "location", (1, 0, 0)),
        lambda: setattr(bpy.context.scene.panoplace, "max_range", 7),
    ],
)
def test_another_refusal_goes_with_what_it_could_rest_on(change):
    add("Thing")
    select()
    refusal(ops.build_room)
    bpy.context.scene.cursor.location.x = 3
    assert "No outline is selected" in sidebar()
    change()
    assert "No outline is selected" not in sidebar()


def test_a_refusal_shows_in_its_own_step_and_goes_when_the_file_is_saved(tmp_path):
    room(box(0, 0, 5, 4))
    ops.plan_cameras()
    refusal(ops.render_tour)
    assert ["The tour folder" in drawn(step) for step in steps.CLASSES] == [False, False, True]
    assert "not been saved" in sidebar()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "room.blend"))
    assert "not been saved" not in sidebar()


def test_findings_are_listed_and_a_gap_can_be_framed(scene):
    scene.panoplace.max_range = 5
    room(box(0, 0, 20, 6))
    select(add("Good", location=(2, 3, 1)), add("Lost", location=(30, 3, 1)))
    ops.check_cameras()
    words = sidebar()
    for part in (
        "2 cameras checked",
        "Seen 18.00 m",
        "Gaps: 3",
        "14.00 m",
        "Misplaced: 1",
        "Redundant: 1",
    ):
        assert part in words
    ops.show_place(location=(13, 0, 1))
    views = [
        a.spaces.active.region_3d for s in bpy.data.screens for a in s.areas if a.type == "VIEW_3D"
    ]
    assert {view.view_location[:] for view in views} == {(13, 0, 1)}


def test_sampled_figures_stand_apart_from_exact_ones(scene):
    scene.panoplace.target = "walls+floor"
    room(box(0, 0, 5, 4))
    furnish(block(1, 3.4, 3, 4, 0.8))
    ops.plan_cameras()
    words = sidebar()
    assert (
        words.index("Seen 18.00 m") < words.index("Floor seen") < words.index("sampled every 0.1 m")
    )


def test_a_newer_file_shows_only_its_message(scene):
    scene.panoplace.format = 7
    words = sidebar()
    assert "newer PanoPlace" in words
    assert "panoplace." not in words


def test_rooms_are_listed_with_their_coverage_and_a_long_list_is_searched(scene):
    room(*(box(5 * index, 0, 5 * index + 4, 4) for index in range(20)))
    ops.rename_room(location=(97, 2, 0), name="Archive")
    select(add("Tripod", location=(2, 2, 1.5)))
    ops.check_cameras()
    words = sidebar()
    assert "Room 1 100%" in words.replace(" panoplace.rename_room", "")
    assert "and 4 more" in words and "Archive" not in words
    scene.panoplace.room_search = "arch"
    assert "Archive panoplace.rename_room 0%" in sidebar()
