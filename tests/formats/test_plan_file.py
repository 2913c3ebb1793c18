import copy
import json
from dataclasses import MISSING, fields, replace

import numpy as np
import pytest
import shapely

from panoplace.core import model
from panoplace.core.errors import InputError
from panoplace.core.settings import make_settings
from panoplace.formats.planfile import plan_from_dict, plan_to_dict, read_plan, write_plan
from panoplace.formats.stored_settings import layered

FLOOR = shapely.MultiPolygon(
    [shapely.box(5e6, 0, 5e6 + 4.1, 4).difference(shapely.box(5e6 + 1, 1, 5e6 + 2, 2))]
)
LINE = shapely.MultiLineString([[(5e6, 0), (5e6, 1 / 3)]])
ROOMS = {
    "labels": (model.RoomLabel("Küche", (1, 1), FLOOR), model.RoomLabel("Hall", (2, 2))),
    "doors": LINE,
    "shut_doors": FLOOR,
    "platforms": (model.Platform(FLOOR, -0.3),),
    "room_edits": (model.RoomEdit("split", (0, 0), (1, 1)),),
    "rooms": (
        model.Room("Küche", FLOOR, (1, 1), named=True, coverage=model.Coverage(4, 4)),
        model.Room("Room 1", FLOOR, visit=False, skipped=True),
    ),
    "doorways": (model.Doorway((0, 0), (1, 0), (0, 1), shut=True),),
}
FULL = model.Plan(
    settings=make_settings(camera="theta-x", sharpness=300, budget=2),
    levels=(
        model.Level("Étage", 3.0, FLOOR, LINE, LINE, LINE, FLOOR, FLOOR, FLOOR, FLOOR, **ROOMS),
    ),
    cameras=(
        model.Camera('"\n=1+1', 0, (5e6 + 1 / 3, 3.0, 4.5), locked=True),
        model.Camera("Pano 02", 0, (5e6 + 3, 3.0, 4.5), room=1, heading=272.5),
    ),
    coverage=model.Coverage(10, 4, 3, 2, 1),
    lower_bound=2,
    optimal=True,
    checked=True,
    candidates=7,
    stretches=(model.Stretch(0, (0, 0), (1, 0), "unreachable", "clearance"),),
    links=((0, 1),),
    route=(1, 0),
    legs=(((0, 0), (1, 1)), ()),
    route_length=1.5,
    seen_bound=4.5,
    lower_bound_anywhere=1,
    curve=((1, 2.5),),
    redundant=(1,),
    misplaced=(0,),
    floor=model.FloorCoverage(6, 3, 2, 1, (shapely.MultiPolygon(),)),
    sampled_3d=model.SampledCoverage(0.1, 3, 2, 1, 1, (model.Patch(0, (0, 0), (1, 0), 3, 4),)),
    remarks=(model.Remark("Closed a gap", 0, (1, 2), warning=True),),
    timings={"total": 0.5},
    stairs=(model.Stair(0, (0, 0), 0, (1, 1), ((0, 0, 3), (1, 1, 4)), (0, 1)),),
    cramped=(1,),
)


@pytest.mark.parametrize(
    "wrong",
    [
        {"cameras": (FULL.cameras[0], replace(FULL.cameras[1], room=2))},
        {"stairs": (model.Stair(0, (0, 0), 1, (1, 1)),)},
        {"stairs": (model.Stair(0, (0, 0), 0, (1, 1), cameras=(0, 2)),)},
        {"cramped": (-1,)},
    ],
)
def test_a_room_or_stair_that_points_nowhere_is_refused(wrong):
    with pytest.raises(InputError, match="but the file has"):
        plan_from_dict(plan_to_dict(replace(FULL, **wrong)))


def test_a_plan_with_every_field_set_survives_the_file(tmp_path):
    unset = [f.name for f in fields(FULL) if f.default is not MISSING]
    assert [name for name in unset if getattr(FULL, name) == getattr(model.Plan, name)] == []
    write_plan(FULL, tmp_path / "p.json")
    assert read_plan(tmp_path / "p.json") == FULL
    assert plan_to_dict(read_plan(tmp_path / "p.json")) == plan_to_dict(FULL)
    coverage = json.loads((tmp_path / "p.json").read_text(encoding="ascii"))["coverage"]
    assert (coverage["floor"]["missed"], coverage["sampled_3d"]["spacing"]) == (2, 0.1)


def test_numpy_values_are_written_as_plain_ones(tmp_path):
    plan = replace(FULL, optimal=np.True_, lower_bound=np.int64(2), route=np.array([1, 0]))
    write_plan(plan, tmp_path / "p.json")
    assert read_plan(tmp_path / "p.json") == FULL


def test_a_lean_file_with_unknown_names_is_read():
    footprint = shapely.geometry.mapping(shapely.box(0, 0, 4, 4))
    plan = plan_from_dict(
        {
            "settings": {"max_range": None, "later": 1},
            "levels": [{"name": "A", "elevation": 0, "footprint": footprint}],
            "cameras": [{"position": [2, 2, 1.5]}],
            "later": [],
        }
    )
    assert plan.cameras == (model.Camera("Pano 01", 0, (2, 2, 1.5)),)
    assert (plan.levels[0].footprint.area, plan.settings.max_range) == (16, None)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"format": 2}, "format 2.*Update PanoPlace"),
        ({"cameras": [{"position": [1, "2", 3]}]}, r"cameras\[0\].position\[1\] is '2'"),
        ({"cameras": [{"name": "A"}]}, r"cameras\[0\].position is missing"),
        ({"links": [[0, 2]]}, "links names camera 2"),
        ({"levels": []}, "cameras names level 0"),
        ({"settings": {"clearance": -1}}, "Clearance"),
    ],
)
def test_a_wrong_value_is_named(change, cause):
    with pytest.raises(InputError, match=cause):
        plan_from_dict(plan_to_dict(FULL) | change)


def _paths(value, path=()):
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for key, item in items:
        yield (*path, key)
        if isinstance(item, (dict, list)) and len(path) < 6:
            yield from _paths(item, (*path, key))


@pytest.mark.parametrize("junk", [None, "x", [], {}, float("nan"), 10**400, [[1]]], ids=type)
def test_junk_anywhere_is_refused_or_harmless(junk):
    whole, refused = plan_to_dict(FULL), 0
    paths = list(_paths(whole))
    for *parents, last in paths:
        data = holder = copy.deepcopy(whole)
        for key in parents:
            holder = holder[key]
        holder[last] = junk
        try:
            json.dumps(plan_to_dict(plan_from_dict(data)), allow_nan=False)
        except InputError:
            refused += 1
    assert refused > len(paths) / 2


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ('{"cameras": [{"name": "Pa', "cut short"),
        ('{"cameras": [', "cut short"),
        ("name,x,y\n", "not valid JSON"),
        ('{"type": "Polygon"}', "not a plan file"),
        ("[" * 100_000, "too deep"),
    ],
    ids=range(5),
)
def test_a_wrong_file_is_named(tmp_path, text, cause):
    (tmp_path / "p.json").write_text(text)
    with pytest.raises(InputError, match=f"p.json.*{cause}"):
        read_plan(tmp_path / "p.json")


@pytest.mark.parametrize(
    ("stored", "explicit", "same_as"),
    [
        ({"fov": 90, "min_range": 2}, {"fov": 180}, {"min_range": 2}),
        ({"fov": 90}, {"fov": 180}, {}),
        ({"sharpness": 400}, {"sharpness": 100}, {"sharpness": 100}),
        ({"sharpness": 400}, {"max_range": 9}, {"max_range": 9}),
        ({"sharpness": 400}, {"camera": "theta-x"}, {"camera": "theta-x", "sharpness": 400}),
        ({"budget": 3}, {"coverage": 90}, {"coverage": 90}),
        ({"clearance": 1, "fov": 90}, {"preset": "tour"}, {"fov": 90}),
        ({"sharpness": 100, "max_range": 4}, {}, {"sharpness": 100, "max_range": 4}),
    ],
)
def test_explicit_settings_beat_stored_ones_and_what_followed_from_them(stored, explicit, same_as):
    saved = plan_to_dict(replace(FULL, settings=make_settings(**stored)))["settings"]
    assert make_settings(**layered(saved, explicit)) == make_settings(**same_as)
