"""The wheel has no windows, so panels draw into a recorder that checks calls against Blender."""

from types import SimpleNamespace

import bpy
import pytest
from scene_kit import ELL, add, block, box, furnish, ops, outline, refusal, room, select

from panoplace.blender.ui import panels, panels_result
from panoplace.core.settings import SPECS

pytestmark = pytest.mark.usefixtures("scene")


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
            if name == "operator":
                self.seen.append(given[0])
                return bpy.context.window_manager.operator_properties_last(given[0])
            return Recorder(self.seen)

        return call


def sidebar():
    """The words, properties and operators of every panel that shows."""
    seen, shown = [], {None}
    for cls in (*panels.CLASSES, *panels_result.CLASSES):
        if getattr(cls, "bl_parent_id", None) in shown and cls.poll(bpy.context):
            shown.add(cls.__name__)
            members = {k: v for base in cls.__mro__[::-1] for k, v in vars(base).items()}
            kept = {
                k: v
                for k, v in members.items()
                if k.startswith(("draw", "_draw", "split", "names"))
            }
            panel = type("Panel", (SimpleNamespace,), kept)(layout=Recorder(seen))
            panel.draw(bpy.context)
    return " ".join(filter(None, seen))


def test_a_new_user_sees_two_steps_and_every_setting_has_a_place():
    words = sidebar()
    assert (
        words.index("Select a floor outline")
        < words.index("build_room")
        < words.index("plan_cameras")
    )
    assert "Seen" not in words
    assert not [name for name in SPECS if name not in words]
    outline(ELL)
    assert "9.00 × 8.00 m, 42.0 m²" in sidebar()


def test_the_distance_that_the_field_of_view_demands_is_shown(scene):
    scene.panoplace.fov = 1.5707963
    assert "field of view demands 1.50 m" in sidebar()


def test_a_refusal_stays_on_show_until_the_next_step():
    outline(ELL, closed=False)
    refusal(ops.build_room)
    select()
    assert "open at (0.00, 0.00)" in sidebar()
    room(ELL)
    assert "open at" not in sidebar()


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
