import math
import random

import bpy
import numpy as np
import pytest
import shapely
from scene_kit import (
    ELL,
    add,
    assert_floor,
    block,
    box,
    described,
    edit_faces,
    footprint,
    furnish,
    mark,
    ops,
    outline,
    premises,
    refusal,
    room,
    rooms,
    select,
    wall_at,
)
from shapely import Polygon, affinity

from panoplace.blender.scene.meshes import world_triangles
from panoplace.blender.scene.outline import create_outline
from panoplace.blender.scene.scene_job import make_job
from panoplace.core.geometry.footprint import clean_footprint
from panoplace.core.model import Level

pytestmark = pytest.mark.usefixtures("scene")


def hit(origin, direction):
    found, place, normal, *_ = bpy.context.scene.ray_cast(
        bpy.context.evaluated_depsgraph_get(), origin, direction
    )
    assert found
    return pytest.approx((*place, *normal), abs=1e-5)


def test_a_room_has_floor_ceiling_and_thick_walls_and_leaves_the_outline_alone(scene):
    scene.panoplace.wall_height, scene.panoplace.wall_thickness = 3.0, 0.25
    source = outline(ELL, z=1.0)
    before = described(source)
    ops.build_room()
    assert described(source) == before
    (ceiling,) = rooms()[0].children
    assert ceiling.hide_get() and not ceiling.hide_render
    ceiling.hide_set(False)
    assert hit((1, 1, 2), (0, 0, -1)) == (1, 1, 1, 0, 0, 1)
    assert hit((1, 1, 2), (0, 0, 1)) == (1, 1, 4, 0, 0, -1)
    assert hit((1, 1, 2), (1, 0, 0)) == (9, 1, 2, -1, 0, 0)
    assert hit((20, 1, 2), (-1, 0, 0)) == (9.25, 1, 2, 1, 0, 0)
    assert hit((9.1, 1, 9), (0, 0, -1)) == (9.1, 1, 4, 0, 0, 1)
    assert (premises().levels[0].elevation, premises().settings.wall_height) == (1, 3)


@pytest.mark.parametrize(
    "loops, faces, expected",
    [
        ([ELL[::-1]], False, Polygon(ELL)),
        ([ELL], True, Polygon(ELL)),
        ([[(0, 0), (2, 0), (2, 0), (4, 0), (4, 4), (0, 4)]], False, shapely.box(0, 0, 4, 4)),
        ([box(0, 0, 9, 9), box(2, 2, 7, 7)], False, Polygon(box(0, 0, 9, 9), [box(2, 2, 7, 7)])),
        (
            [box(0, 0, 3, 3), box(3.1, 0, 6, 3)],
            True,
            shapely.box(0, 0, 3, 3) | shapely.box(3.1, 0, 6, 3),
        ),
        (
            [box(0, 0, 9, 9), box(2, 2, 3, 3), box(3, 3, 4, 4), box(0, 5, 1, 6)],
            False,
            shapely.box(0, 0, 9, 9)
            - shapely.box(2, 2, 3, 3)
            - shapely.box(3, 3, 4, 4)
            - shapely.box(0, 5, 1, 6),
        ),
    ],
    ids=["clockwise", "face", "idle corners", "courtyard", "two parts", "touching pillars"],
)
def test_outlines_come_back_from_their_rooms(loops, faces, expected):
    room(*loops, faces=faces)
    assert_floor(expected)


def test_a_pillar_is_solid_from_above():
    room(box(0, 0, 6, 6), box(2, 2, 3, 3))
    assert hit((2.5, 2.4, 9), (0, 0, -1)) == (2.5, 2.4, 2.7, 0, 0, 1)


def test_showing_a_storey_hides_the_others_for_a_while_and_their_furniture_still_counts(scene):
    room(ELL), room(ELL, z=3)
    kit = bpy.data.collections.new("Kit")
    kit.objects.link(bpy.data.objects.new("Chair", block(0, 0, 1, 1, 1).data))
    chair, put_away = add("Chair", location=(1, 1, 3.5)), block(1, 1, 2, 2, 1, z=3)
    chair.instance_type, chair.instance_collection = "COLLECTION", kit
    put_away.hide_set(True)
    furnish(chair, put_away)

    def hidden():
        return {obj for obj in scene.objects if obj.hide_get() and "Ceiling" not in obj.name}

    ops.show_storey(storey=1)
    assert len(make_job(scene, bpy.context.evaluated_depsgraph_get(), premises()).furniture) == 24
    upstairs = {scene.objects["Outline.001"], rooms()[1]}
    assert hidden() == {chair, put_away, *upstairs}
    ops.show_storey(storey=0)
    assert hidden() == {put_away}


def test_a_hairline_gap_is_closed():
    room([*box(0, 0, 4, 4), (0, 0.0001)], closed=False)
    assert_floor(box(0, 0, 4, 4))


def test_random_turned_rooms_keep_their_corners():
    chance = random.Random(3)
    for _ in range(12):
        boxes = [shapely.box(0, 0, *(chance.uniform(2, 40) for _ in "xy")) for _ in range(4)]
        shape = clean_footprint(shapely.union_all(boxes) - shapely.Point(1, 1).buffer(0.3, 4))
        bpy.data.batch_remove(list(bpy.data.objects))
        select(create_outline(bpy.context, Level("L", 0, shape)))
        ops.build_room()
        rooms()[0].rotation_euler.z = chance.uniform(0, 6)
        assert shapely.get_num_coordinates(footprint()) == shapely.get_num_coordinates(shape)
        assert footprint().area == pytest.approx(shape.area, rel=1e-5)


@pytest.mark.parametrize("kind", ["bezier_circle", "nurbs_circle"])
@pytest.mark.parametrize("filled", [False, True])
def test_closed_curves_are_outlines(kind, filled):
    getattr(bpy.ops.curve, f"primitive_{kind}_add")(radius=3)
    curve = bpy.context.object
    if filled:
        curve.data.dimensions, curve.data.fill_mode = "2D", "BOTH"
    ops.build_room()
    floor = footprint()
    assert 4 * math.pi * floor.area / floor.length**2 == pytest.approx(1, abs=0.02)
    assert floor.area == pytest.approx(math.pi * 9, rel=0.01 if kind == "bezier_circle" else 0.2)


def test_a_poly_curve_with_an_inner_spline_has_a_pillar():
    curve = bpy.data.curves.new("Plan", "CURVE")
    for loop in (box(0, 0, 6, 5), box(2, 2, 3, 3)):
        spline = curve.splines.new("POLY")
        spline.points.add(3)
        spline.points.foreach_set("co", [value for x, y in loop for value in (x, y, 0, 1)])
        spline.use_cyclic_u = True
    add("Plan", curve)
    ops.build_room()
    assert_floor(Polygon(box(0, 0, 6, 5), [box(2, 2, 3, 3)]))


def test_parent_negative_scale_modifier_and_unit_scale_give_the_real_size(scene):
    scene.unit_settings.scale_length = 0.01
    parent = add("Parent", location=(100, 0, 0))
    parent.scale = (-200, 100, 100)
    source = outline(box(0, 0, 2, 3), faces=True)
    source.parent = parent
    source.modifiers.new("Array", "ARRAY").count = 2
    ops.build_room()
    assert_floor(box(-7, 0, 1, 3))
    assert rooms()[0].dimensions.z == pytest.approx(270)
    assert scene.panoplace.wall_height_in_units == pytest.approx(270)


@pytest.mark.parametrize("way", ["imported", "placed by the user"])
def test_survey_coordinates_keep_their_millimetres(way):
    shape = affinity.translate(Polygon(np.array(ELL) * 1.0137), 500_000, 5_000_000)
    if way == "imported":
        source = create_outline(bpy.context, Level("Far", 0, clean_footprint(shape)))
        assert source.location.length < 20
        select(source)
    else:
        outline(np.array(ELL) * 1.0137).location = (500_000, 5_000_000, 0)
    ops.build_room()
    assert_floor(shape)


@pytest.mark.parametrize(
    "make, words",
    [
        (lambda: None, ["No outline is selected"]),
        (lambda: outline(ELL, closed=False), ["Outline", "open at (0.00, 0.00)"]),
        (lambda: outline([(0, 0), (4, 4), (4, 0), (0, 4)]), ["crosses itself at (2.00, 2.00)"]),
        (lambda: outline([(0, 0), (4, 0), (4, 4, 1), (0, 4)]), ["not flat", "(4.00, 4.00)"]),
        (lambda: outline([(0, 0), (2, 0), (4, 0)]), ["no area"]),
        (lambda: outline([(0, 0), (4, 0), (math.nan, 4), (0, 4)]), ["not a number"]),
        (lambda: outline(box(0, 0, 9000, 8000)), ["too large", "millimetres"]),
        (lambda: outline(), ["no edges or faces"]),
        (lambda: block(0, 0, 2, 2, 2), ["Cube", "not flat"]),
    ],
)
@pytest.mark.parametrize("operator", ["build_room", "plan_cameras"])
def test_bad_outlines_are_named_and_change_nothing(make, words, operator):
    if make() is None and operator == "plan_cameras":
        words = ["Nothing to plan"]
    message = refusal(getattr(ops, operator))
    assert all(word in message for word in words), message


def test_the_footprint_follows_the_room_object():
    obj = room(box(-2, -2, 2, 2))
    obj.scale = (-2, 1, 2)
    obj.location.x += 1
    assert_floor(box(-3, -2, 5, 2))
    assert premises().settings.wall_height == pytest.approx(5.4)


def test_an_extruded_wall_makes_a_niche_even_through_the_outer_face():
    edit_faces(room(ELL), wall_at(9, 1.5))
    bpy.ops.mesh.extrude_region_move(TRANSFORM_OT_translate={"value": (2, 0, 0)})
    assert_floor(Polygon(ELL) | shapely.box(9, 0, 11, 3))


def test_a_cube_and_a_plane_added_in_edit_mode_are_walls():
    edit_faces(room(box(0, 0, 8, 6)), lambda centre: False)
    bpy.ops.mesh.primitive_cube_add(size=1, location=(0, 3, 1.35), scale=(2, 1, 2.7))
    assert_floor(shapely.box(0, 0, 8, 6) - shapely.box(-1, 2.5, 1, 3.5))
    bpy.ops.mesh.primitive_plane_add(size=2, location=(5, 3, 1), rotation=(0, math.pi / 2, 0))
    assert footprint().length == pytest.approx(28 + 2 + 4, abs=0.05)
    assert not footprint().intersects(shapely.Point(5, 3))


def test_flipped_normals_and_a_deleted_wall_leave_the_footprint():
    obj = room(ELL)
    edit_faces(obj, lambda centre: True)
    bpy.ops.mesh.flip_normals()
    assert_floor(ELL)
    bpy.ops.object.mode_set(mode="OBJECT")
    edit_faces(obj, wall_at(9, 1.5))
    bpy.ops.mesh.delete(type="ONLY_FACE")
    assert_floor(ELL)


def test_a_tilted_room_is_refused():
    room(ELL).rotation_euler.x = 0.1
    assert "floor is not level" in refusal(ops.plan_cameras)


def test_a_stacked_room_has_two_storeys():
    array = room(ELL).modifiers.new("Array", "ARRAY")
    array.relative_offset_displace = (0, 0, 1.2)
    assert [level.elevation for level in premises().levels] == pytest.approx([0, 3.24])
    assert premises().settings.wall_height == pytest.approx(2.7)


def test_building_again_replaces_the_room_and_keeps_its_marks(scene):
    obj = room(box(0, 0, 6, 4))
    mark(obj, wall_at(6, 2), "GLASS")
    mark(obj, wall_at(3, 0), "REQUIRED")
    scene.objects["Outline"].scale.y = 2
    scene.panoplace.wall_height = 3.0
    ops.build_room()
    (level,) = premises().levels
    assert (len(rooms()), len(scene.objects), len(bpy.data.meshes)) == (1, 3, 3)
    assert premises().settings.wall_height == 3
    assert level.glass.equals(shapely.LineString([(6, 0), (6, 4)]))
    assert level.required.equals(shapely.LineString([(0, 0), (6, 0)]))
    assert_floor(box(0, 0, 6, 8))


def test_marks_need_edit_mode_and_a_wall():
    obj = room(ELL)
    assert not ops.mark_walls.poll()
    edit_faces(obj, lambda centre: centre.z == 0)
    assert "No wall is selected" in refusal(ops.mark_walls, mark="GLASS")


def test_outlines_at_two_heights_make_two_rooms_and_one_can_be_left_out():
    select(outline(ELL, name="Ground"), outline(box(0, 0, 4, 4), z=3, name="Attic"))
    ops.build_room()
    assert [(v.name, v.elevation) for v in premises().levels] == [("Ground", 0), ("Attic", 3)]
    ops.include_room(name="Ground Room", include=False)
    assert [level.name for level in premises().levels] == ["Attic"]
    ceiling = bpy.data.objects["Attic Room Ceiling"]
    heights = world_triangles([ceiling], bpy.context.evaluated_depsgraph_get())[..., 2]
    assert heights == pytest.approx(5.7)


def test_any_object_can_be_a_zone_on_its_own_storey():
    select(outline(box(0, 0, 9, 9)), outline(box(0, 0, 9, 9), z=3))
    ops.build_room()
    ball = add("Ball", location=(6, 6, 3))
    ball.empty_display_type = "SPHERE"
    select(block(1, 1, 3, 2, 1), ball)
    ops.add_zone(kind="KEEP_OUT")
    outline(ELL)
    ops.add_zone(kind="STAND_IN")
    ground, upper = premises().levels
    assert ground.keep_out.equals(shapely.box(1, 1, 3, 2))
    assert ground.stand_in.equals(Polygon(ELL))
    assert upper.keep_out.area == pytest.approx(math.pi, rel=0.01)
    assert upper.stand_in is None
    bpy.ops.object.delete()
    assert premises().levels[0].stand_in is None
