import json
import math

import pytest

CHECK = "check hall.geojson -o p.json --cameras"


def test_gaps_are_listed_with_their_places(panoplace, folder):
    (folder / "c.csv").write_text("x,y\n1.5,1.5\n")
    result = panoplace(CHECK, "c.csv", "--max-range", 2.5)
    assert (result.status, result.plan["checked"], result.plan["optimal"]) == (0, True, False)
    assert result.plan["coverage"]["seen"] == pytest.approx(3 + 2 * 3.5)
    assert "3 gaps, longest first" in result.out
    assert "12.500 m from (3.50, 0.00) to (16.00, 0.00)" in result.out
    assert result.plan["cameras"][0]["name"] == "Pano 01"


def test_redundant_and_misplaced_cameras_are_named(panoplace, folder):
    (folder / "c.csv").write_text("name,x,y\nTwin,8,1.5\nTwin,8,1.5\nLost\x1b[2J,8,9\n")
    result = panoplace(CHECK, "c.csv", "--max-range", "none")
    assert "No gaps" in result.out
    assert result.out.count("Twin") == 1
    assert "too near a wall or in a zone: Lost?[2J" in result.out
    assert result.plan["misplaced"] == [2]


@pytest.mark.parametrize("cameras", ["a.json", "a.csv --preset documentation"])
def test_our_own_outputs_check_as_complete(panoplace, folder, cameras):
    panoplace("plan hall.geojson -o a.json --csv a.csv --preset documentation")
    planned = json.loads((folder / "a.json").read_text())
    checked = panoplace(f"{CHECK} {cameras}").plan
    assert checked["settings"] == planned["settings"]
    assert checked["coverage"] == pytest.approx(planned["coverage"], abs=1e-5)
    assert [c["name"] for c in checked["cameras"]] == [c["name"] for c in planned["cameras"]]


def test_a_lean_plan_file_gives_its_settings_under_the_flags(panoplace, folder):
    lean = {
        "settings": {"max_range": None, "max_angle": 45, "clearance": 0.61, "linked": False},
        "cameras": [{"level": 0, "position": [8, 1.5, 1.5]}],
        "coverage": {"seen": 999},
    }
    (folder / "lean.json").write_text(json.dumps(lean))
    assert panoplace(CHECK, "lean.json").plan["coverage"]["seen"] == pytest.approx(12)
    wider = panoplace(CHECK, "lean.json", "--max-angle", 60).plan
    assert wider["coverage"]["seen"] == pytest.approx(6 + 6 * math.sqrt(3), abs=1e-3)
    assert panoplace(CHECK, "lean.json", "--preset", "tour").plan["settings"]["max_range"] == 5.04


def test_the_camera_file_is_not_overwritten(panoplace, folder):
    planned = panoplace("plan hall.geojson -o p.json").plan
    result = panoplace(CHECK, "p.json")
    assert (result.status, result.plan) == (2, planned)
