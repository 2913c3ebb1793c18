"""Rooms and doorways from a footprint, the source's labels and the user's edits."""

import math

import homes
import numpy as np
import pytest
import shapely
from floors import blocks, level_of, star
from homes import IN_CUPBOARD, IN_EAST, IN_HALL, IN_MIDDLE, IN_WEST, flat
from shapely import MultiLineString, affinity, box

from panoplace.core.geometry.walls import area_of
from panoplace.core.model import Camera, RoomEdit, RoomLabel
from panoplace.core.rooms.finding import edit_remarks, room_at, with_rooms
from panoplace.core.rooms.naming import named_after_rooms


def room(level, place):
    return level.rooms[room_at(level, place)]


def edited(*edits, **more):
    return with_rooms(flat(room_edits=edits, **more))


def test_rooms_part_halfway_through_each_doorway():
    level = with_rooms(flat())
    assert len(level.rooms) == 5
    assert room(level, IN_WEST).footprint.area == pytest.approx(16 + 0.8 * 0.075)
    assert room(level, IN_WEST).centre == pytest.approx((2, 3.75), abs=0.02)
    assert [each.name for each in level.rooms if not each.visit] == ["Recess 1"]
    assert not room(level, IN_CUPBOARD).visit
    widths = sorted(math.dist(way.start, way.end) for way in level.doorways)
    assert widths == pytest.approx([0.6, 0.8, 0.8, 0.8])
    assert all(room_at(level, IN_HALL) in way.rooms for way in level.doorways)


@pytest.mark.parametrize("degrees", [17, 45, 90, 133])
def test_rooms_are_the_same_turned_and_far_from_the_origin(degrees):
    moved = affinity.translate(affinity.rotate(homes.FLAT, degrees), 4e5, 5e6)
    areas = [
        sorted(each.footprint.area for each in with_rooms(level_of(floor)).rooms)
        for floor in (homes.FLAT, moved)
    ]
    assert areas[1] == pytest.approx(areas[0], abs=0.01)


@pytest.mark.parametrize("seed", range(12))
def test_rooms_tile_any_floor(seed):
    rng = np.random.default_rng(seed)
    floor = blocks(rng, 8, rng.uniform(0.5, 1.5)) if seed % 2 else star(rng, 24, 7, 4)
    level = with_rooms(level_of(floor))
    shapes = [each.footprint for each in level.rooms]
    assert sum(shape.area for shape in shapes) == pytest.approx(floor.area)
    assert shapely.union_all(shapes).symmetric_difference(floor).area < 1e-6
    assert len({each.name for each in level.rooms}) == len(shapes)
    for way in level.doorways:
        middle = shapely.LineString([way.start, way.end]).centroid
        assert way.rooms[0] != way.rooms[1]
        assert all(shapes[i].distance(middle) < 1e-6 for i in way.rooms)


def test_pillars_and_bends_part_no_rooms():
    pillars = [box(x, 2, x + 0.4, 2.4) for x in (3, 6, 9)]
    hall = box(0, 0, 12, 4.4) - shapely.union_all(pillars)
    bend = box(0, 0, 8, 1.2) | box(0, 0, 1.2, 8)
    assert [len(with_rooms(level_of(floor)).rooms) for floor in (hall, bend)] == [1, 1]


def test_a_passage_between_two_rooms_is_a_room():
    level = with_rooms(level_of(box(0, 0, 4, 4) | box(4, 1.4, 8, 2.6) | box(8, 0, 12, 4)))
    assert [round(each.footprint.area, 1) for each in level.rooms] == [16, 4.8, 16]


def test_labels_name_rooms_and_twins_are_numbered():
    names = [("Bedroom", IN_WEST), ("Bedroom", IN_EAST), (" Hall\n", IN_HALL), ("Porch", (40, 0))]
    level = with_rooms(flat(labels=tuple(RoomLabel(*each) for each in names)))
    found = [room(level, place) for place in (IN_WEST, IN_EAST, IN_HALL, IN_MIDDLE)]
    assert [each.name for each in found] == ["Bedroom 1", "Bedroom 2", "Hall", "Room 1"]
    assert [each.named for each in found] == [True, True, True, False]


def test_two_names_part_a_wide_opening_and_share_an_open_plan():
    labels = (RoomLabel("Kitchen", (2, 2)), RoomLabel("Living", (7, 2)))
    arched = box(0, 0, 9, 4) - box(4, 0, 4.1, 1)
    assert len(with_rooms(level_of(arched)).rooms) == 1
    for floor, names in (arched, ["Kitchen", "Living"]), (box(0, 0, 9, 4), ["Kitchen / Living"]):
        assert [each.name for each in with_rooms(level_of(floor, labels=labels)).rooms] == names


def test_the_source_s_areas_win_over_the_shape_of_the_floor():
    areas = {"Kitchen": box(0.05, 0.05, 2.95, 3.95), "Living": box(3.05, 0.05, 8.95, 3.95)}
    labels = tuple(RoomLabel(n, a.centroid.coords[0], area_of(a)) for n, a in areas.items())
    level = with_rooms(level_of(box(0, 0, 9, 4), labels=labels))
    sizes = {each.name: each.footprint.area for each in level.rooms}
    assert sizes == pytest.approx({"Kitchen": 12, "Living": 24}, abs=0.8)
    suite = RoomLabel("Suite", IN_WEST, area_of(homes.WEST | homes.HALL))
    level = with_rooms(flat(labels=(suite,)))
    assert room(level, IN_HALL) is room(level, IN_WEST) is not room(level, IN_EAST)


def test_a_known_door_parts_rooms_where_the_floor_has_no_neck():
    doors = MultiLineString([[(4, 0.1), (4, 1.4)], [(7, 0.55), (7, 0.65)], [(30, 0), (30, 1)]])
    level = with_rooms(level_of(box(0, 0, 9, 1.2), doors=doors))
    assert [each.footprint.area for each in level.rooms] == pytest.approx([4.8, 6])


@pytest.mark.parametrize("in_footprint", [True, False])
def test_a_shut_door_is_a_doorway(in_footprint):
    floor = homes.FLAT if in_footprint else homes.FLAT - homes.DOORS[0]
    level = with_rooms(level_of(floor, shut_doors=area_of(box(2.9, 1.5, 3.7, 1.85))))
    (shut,) = [way for way in level.doorways if way.shut]
    assert set(shut.rooms) == {room_at(level, IN_WEST), room_at(level, IN_HALL)}
    assert len(level.doorways) == 4


def test_edits_apply_in_order():
    level = edited(
        RoomEdit("split", (1.5, 2.5), (1.5, 3)),
        RoomEdit("rename", (1, 4), name="Dressing"),
        RoomEdit("rename", IN_EAST, name="Study"),
        RoomEdit("rename", IN_EAST, name="Lounge"),
        RoomEdit("merge", IN_EAST, IN_HALL),
        RoomEdit("skip", IN_MIDDLE),
        labels=(RoomLabel("Hall", IN_HALL), RoomLabel("Bedroom", (3, 4))),
    )
    assert room(level, (1, 4)).footprint.area == pytest.approx(6)
    names = [room(level, place).name for place in ((1, 4), (3, 4), IN_EAST, IN_HALL)]
    assert names == ["Dressing", "Bedroom", "Lounge", "Lounge"]
    assert [each for each in level.rooms if each.skipped] == [room(level, IN_MIDDLE)]
    assert not room(level, IN_MIDDLE).visit
    assert edit_remarks([level]) == []


def test_a_split_runs_past_a_pillar():
    floor = box(0, 0, 10, 8) - box(4.8, 3.8, 5.2, 4.2)
    level = with_rooms(level_of(floor, room_edits=(RoomEdit("split", (5, 1), (5, 2)),)))
    assert [each.footprint.area for each in level.rooms] == pytest.approx([39.92, 39.92])


@pytest.mark.parametrize(
    "edit",
    [
        RoomEdit("rename", (40, 40), name="Shed"),
        RoomEdit("skip", (math.nan, 0)),
        RoomEdit("merge", IN_WEST, IN_EAST),
        RoomEdit("split", IN_WEST, IN_WEST),
        RoomEdit("split", IN_WEST, (math.inf, 0)),
        RoomEdit("split", (20, 0), (20, 5)),
    ],
)
def test_an_edit_that_finds_no_room_changes_nothing_and_warns(edit):
    level = edited(edit)
    assert level.rooms == with_rooms(flat()).rooms
    (remark,) = edit_remarks([level])
    assert remark.warning and edit.action in remark.text


def test_cameras_are_named_after_rooms():
    names = [("Kitchen", IN_WEST), ("Bedroom 2", IN_EAST), ("Hall", IN_HALL)]
    below = with_rooms(flat(name="Ground", labels=tuple(RoomLabel(*each) for each in names)))
    above = with_rooms(flat(3, "Loft", labels=(RoomLabel("Hall", IN_HALL),)))
    stops = [("", 0, IN_WEST), ("Kitchen 1", 0, IN_WEST), ("", 0, IN_EAST), ("", 0, IN_EAST)]
    stops += [("", 0, IN_HALL), ("", 1, IN_HALL)]
    cameras = [Camera(n, level, (*xy, 1.5), room=room_at(below, xy)) for n, level, xy in stops]
    assert [camera.name for camera in named_after_rooms([below, above], cameras)] == [
        *("Kitchen 2", "Kitchen 1", "Bedroom 2a", "Bedroom 2b", "Ground Hall", "Loft Hall")
    ]
