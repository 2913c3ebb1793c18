"""Planning in scenes that are shared, linked, renamed or oddly selected."""

import bpy
import pytest
from scene_kit import (
    ELL,
    box,
    cameras,
    described,
    furnish,
    ops,
    outline,
    refusal,
    room,
    select,
    session,
)

from panoplace.blender import headless
from panoplace.blender.overlay.figures import verdict
from panoplace.blender.planning import run as planning
from panoplace.blender.scene.cameras import camera_objects
from panoplace.blender.state.activity import viewports
from panoplace.blender.tour.look_through import forget_views, is_looking
from panoplace.core.planning.planner import plan
from panoplace.formats.sources.import_options import ImportOptions

pytestmark = pytest.mark.usefixtures("scene")


@pytest.mark.parametrize("stair_x", [0.8, 15.2])
def test_the_planned_route_takes_a_hand_made_link_as_the_stairs(scene, stair_x):
    select(outline(box(0, 0, 16, 3)), outline(box(0, 0, 16, 3), z=3))
    ops.build_room()
    ends = []
    for z in (0, 3):
        scene.cursor.location = (stair_x, 1.5, z)
        ops.add_camera()
        ends.append(bpy.context.view_layer.objects.active)
    select(*ends)
    ops.link_cameras()
    scene.panoplace.use_max_range, scene.panoplace.max_range = True, 4
    ops.plan_cameras()
    route = cameras()
    assert len(route) > 4
    assert route.index(ends[1]) - route.index(ends[0]) == 1


def planned_with_a_lock(scene):
    room(ELL)
    scene.panoplace.use_max_range, scene.panoplace.max_range = True, 4
    ops.plan_cameras()
    select(cameras()[0])
    ops.lock_cameras()
    select()


def inside(scene):
    return bpy.context.temp_override(scene=scene, view_layer=scene.view_layers[0])


@pytest.mark.parametrize("operator", ["plan_cameras", "clear_cameras", "add_camera"])
def test_work_in_a_linked_copy_leaves_the_first_scene_alone(scene, operator):
    planned_with_a_lock(scene)
    before = [(obj.name, obj.location[:]) for obj in cameras()], set(scene.objects)
    copy = scene.copy()
    copy.panoplace.max_range = 3
    with inside(copy):
        getattr(ops, operator)()
        assert len(camera_objects(copy)) != len(before[0])
        if operator != "clear_cameras":
            ops.number_cameras(start_here=True)
    assert ([(obj.name, obj.location[:]) for obj in cameras()], set(scene.objects)) == before
    assert "proven fewest" in verdict(session())


def test_cameras_deep_in_a_shared_collection_are_refused_before_planning(scene):
    planned_with_a_lock(scene)
    tour, ours = bpy.data.collections.new("Tour"), bpy.data.collections["PanoPlace Cameras"]
    scene.collection.children.link(tour)
    tour.children.link(ours)
    scene.collection.children.unlink(ours)
    scene.copy()
    for operator in (ops.plan_cameras, ops.clear_cameras):
        assert "another scene uses too" in refusal(operator)


@pytest.mark.parametrize("overridden", [False, True])
def test_rooms_and_cameras_from_another_file_can_be_planned(scene, tmp_path, overridden):
    planned_with_a_lock(scene)
    headless.save_blend(tmp_path / "library.blend")
    headless.new_scene()
    scene = bpy.context.scene
    with bpy.data.libraries.load(str(tmp_path / "library.blend"), link=True) as (_, wanted):
        wanted.collections = ["PanoPlace Rooms", "PanoPlace Cameras"]
    for collection in wanted.collections:
        scene.collection.children.link(collection)
        if overridden:
            collection.override_hierarchy_create(scene, bpy.context.view_layer)
            if collection in scene.collection.children[:]:
                scene.collection.children.unlink(collection)
    linked = [described(obj) for obj in wanted.collections[1].objects]
    ops.plan_cameras()
    assert "proven fewest" in verdict(session()) and len(cameras()) < len(linked)
    assert [described(obj) for obj in wanted.collections[1].objects] == linked
    select(next(obj for obj in scene.objects if obj.get("panoplace_role") == "room"))
    assert "another file" in refusal(ops.build_room)


@pytest.mark.parametrize(
    "built, shape, z",
    [
        (True, box(0.5, 0.5, 2.5, 2.5), 0.01),
        (True, box(0.5, 0.5, 2.5, 2.5), 2.6),
        (True, box(-50, -50, 80, 80), -0.02),
        (False, box(0.5, 0.5, 2.5, 2.5), 0.01),
    ],
    ids=["rug", "ceiling panel", "lawn", "rug on a bare outline"],
)
def test_selected_decor_is_not_taken_for_an_outline(built, shape, z):
    room(ELL) if built else outline(ELL)
    ops.plan_cameras()
    before = session().cameras
    outline(shape, z=z, faces=True, name="Decor")
    ops.plan_cameras()
    assert session().cameras == before


@pytest.mark.parametrize("shape, z", [(box(4, 4, 8, 7), 0), (box(0, 0, 3, 3), 2.7)])
def test_an_outline_beside_or_on_top_of_a_room_is_planned(shape, z):
    room(ELL)
    outline(shape, z=z, faces=True, name="Annex")
    ops.plan_cameras()
    assert [level.name for level in session().stage.levels] == ["Annex"]


@pytest.mark.parametrize("built", [False, True])
def test_an_outline_in_the_furniture_collection_is_an_outline(built):
    furnish(outline(ELL, faces=True))
    assert headless.scene_job(None, {}, ImportOptions()).furniture is None
    if built:
        ops.build_room()
    ops.plan_cameras()
    assert "proven fewest" in verdict(session())
    assert session().standing_plan.sampled_3d is None


def test_a_plan_finds_its_scene_after_renames_and_a_switch(scene):
    obj = room(ELL)
    request = planning.read_request(bpy.context, False, {})
    scene.name, obj.name = "Renamed", "Salon"
    other = bpy.data.scenes.new("Other")
    with inside(other):
        planning.deliver(bpy.context, request, plan(request.job))
    assert not other.objects and cameras()
    assert "proven fewest" in verdict(session())


def test_a_file_saved_while_looking_through_opens_on_the_users_view(tmp_path):
    room(ELL)
    ops.plan_cameras()

    def view():
        space = viewports()[0].spaces.active
        return space.lens, space.region_3d.view_distance, space.overlay.show_overlays

    own = view()
    ops.look_through()
    looking = view()
    bpy.ops.wm.save_as_mainfile(filepath=str(tmp_path / "a.blend"))
    assert view() == looking != own
    bpy.ops.wm.open_mainfile(filepath=str(tmp_path / "a.blend"))
    assert view() == own
    ops.look_through()
    forget_views()  # as after opening an autosave
    assert is_looking(viewports()[0].spaces.active)
    ops.look_through(step="LEAVE")
    assert view() == (50, 15, True)
