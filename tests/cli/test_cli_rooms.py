"""Rooms and stairs from the command line and the API."""

import csv
import json

import homes
import pytest
from shapely.geometry import mapping

from panoplace import api

WALK = "plan flat.geojson -o p.json -q --preset walkthrough"


@pytest.fixture(autouse=True)
def flat_file(folder):
    feature = {"type": "Feature", "properties": {"units": "m"}, "geometry": mapping(homes.FLAT)}
    (folder / "flat.geojson").write_text(json.dumps(feature))


def test_edits_reach_the_report_the_plan_file_and_the_table(panoplace, folder):
    edits = "--skip-room 5,3 --split-room 1.5,2,1.5,3,0 --merge-rooms 5,0.8,10.7,0.8 --csv t.csv"
    result = panoplace(f"{WALK} {edits}", "--rename-room", "8,4:=Kitchen: big, bright")
    assert result.status == 0 and "4 rooms, and 1 skipped:" in result.out
    assert "=Kitchen: big, bright: 1 camera, 14." in result.out
    rooms = result.plan["levels"][0]["rooms"]
    assert len(rooms) == 5 and sum(room["skipped"] for room in rooms) == 1
    with (folder / "t.csv").open(encoding="utf-8-sig", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["heading"]) for row in rows] == [c["heading"] for c in result.plan["cameras"]]
    assert "'=Kitchen: big, bright" in [row["room"] for row in rows]


def test_given_headings_are_kept_and_words_are_not_headings(panoplace, folder):
    (folder / "c.csv").write_text("x;y;heading\n2;4;-12,5°\n8;5,4;NNE\n")
    result = panoplace("check flat.geojson --cameras c.csv -o p.json -q")
    first, second = (camera["heading"] for camera in result.plan["cameras"])
    assert first == 347.5 and 135 < second < 225
    assert "Cramped against a wall or in a doorway: Pano 02" in result.out
    assert api.check(homes.FLAT, "p.json").cameras[0].heading == 347.5


def test_a_cramped_tour_names_walkthrough_in_one_line(panoplace):
    assert panoplace("plan flat.geojson -o p.json -q").out.count("walkthrough") == 1
    assert "walkthrough" not in panoplace(WALK).out


def test_a_stair_is_marked_by_two_points(panoplace):
    plan = panoplace(f"{WALK} --stair 2,4,0,8,4,0").plan
    assert sorted(plan["stairs"][0]["cameras"]) in plan["links"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("--stair 1,2,3", "X1,Y1,LEVEL1"),
        ("--stair 1,1,0,2,2,Attic", "no level 'Attic'"),
        ("--rename-room 1,2", "NAME"),
        ("--skip-room nan,2", "X,Y[,LEVEL]"),
        ("--merge-rooms 1,2", "X1,Y1,X2,Y2"),
        ("--split-room 1,2,3,4,7", "no level '7'"),
    ],
)
def test_a_wrong_flag_is_refused(panoplace, words, message):
    result = panoplace(f"{WALK} {words}")
    assert (result.status, result.plan) == (2, None) and message in result.err


def test_the_api_takes_lists_for_places_and_refuses_nonsense():
    plan = api.plan(
        homes.flat(labels=[api.RoomLabel("Hall", [5, 0.8])]),
        preset="walkthrough",
        room_edits=[api.RoomEdit("rename", [2, 4], name="Den")],
    )
    assert {"Hall", "Den"} < {room.name for room in plan.levels[0].rooms}
    for wrong in (
        {"room_edits": [api.RoomEdit("paint", (1, 1))]},
        {"room_edits": api.RoomEdit("skip", (1, 1))},
        {"stairs": [((0, 0), (1, 1))]},
    ):
        with pytest.raises(api.InputError, match="should be"):
            api.plan(homes.FLAT, **wrong)
