import csv
import json
import math
import signal
import time
from pathlib import Path
from xml.etree import ElementTree

import pytest

from panoplace import jobs
from panoplace.cli.setting_flags import flag
from panoplace.core.settings import SPECS

SAMPLES = Path(__file__).parents[2] / "sample_scenes"


def test_the_plan_file_has_the_fixed_names(panoplace):
    result = panoplace("plan square.geojson -o p.json")
    plan = result.plan
    assert result.status == 0
    assert (plan["format"], plan["lower_bound"], plan["optimal"]) == (1, 1, True)
    assert (plan["links"], plan["route"]) == ([], [0])
    (camera,), (level,) = plan["cameras"], plan["levels"]
    assert (camera["name"], camera["level"], camera["position"][2]) == ("Pano 01", 0, 1.5)
    assert (level["elevation"], level["footprint"]["type"]) == (0, "MultiPolygon")
    figures = [plan["coverage"][key] for key in ("wall_length", "seen", "missed", "unreachable")]
    assert figures == pytest.approx([16, 16, 0, 0])
    assert plan["settings"].keys() == SPECS.keys()
    assert plan["timings"]["total"] >= plan["timings"]["visibility"] + plan["timings"]["read"]


def test_results_go_to_standard_output_and_progress_to_standard_error(panoplace):
    result = panoplace("plan square.geojson -o p.json")
    assert "1 camera, proven fewest among the candidate positions" in result.out
    assert "16.00 of 16.00 m of wall seen" in result.out
    assert result.err.index("4.00 by 4.00 m, 16.0 m²") < result.err.index("1 camera, at least")
    assert panoplace("plan square.geojson -o p.json -q").err == ""


def test_explicit_settings_win_over_the_preset(panoplace):
    line = "plan square.geojson -o p.json --max-range none --preset documentation --linked --fov 90"
    settings = panoplace(line).plan["settings"]
    assert (settings["max_range"], settings["max_angle"], settings["linked"]) == (None, 45, True)
    assert settings["min_range"] == pytest.approx(1.5)


@pytest.mark.parametrize("command", ["plan", "check"])
def test_help_names_every_setting(panoplace, command):
    result = panoplace(f"{command} --help")
    assert result.status == 0
    assert [name for name in SPECS if flag(name) not in result.out] == []


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "COMMAND"),
        ("plan square.geojson", "--output"),
        ("plan -o p.json", "No input"),
        ("plan absent.geojson -o p.json", "does not exist"),
        ("plan .. -o p.json", "is a folder"),
        ("plan --list", "drawing or a model"),
        ("plan bowtie.geojson -o p.json", "(2.00, 2.00)"),
        ("plan square.geojson -o p.json --max-ran 3", "--max-ran"),
        ("plan square.geojson -o p.json --clearance wide", "Clearance is 'wide'"),
        ("plan square.geojson -o p.json --clearance nan", "Clearance is nan"),
        ("plan square.geojson -o p.json --budget 2.5", "whole number"),
        ("plan square.geojson -o p.json --preset best", "tour, documentation"),
        ("plan square.geojson -o p.json --camera-height 3", "ceiling"),
        ("plan square.geojson -o p.json --min-range 6", "maximum range"),
        ("plan square.geojson -o p.json --object Room", ".blend"),
        ("plan square.geojson -o p.json --start 1 nan", "coordinate"),
        ("plan square.geojson -o p.json --start 1 1 --start-level 3", "no level '3'"),
        ("plan square.geojson -o p.json --start-level 1", "--start X Y"),
        ("plan square.geojson -o square.geojson", ".json"),
        ("plan square.geojson -o p.json --blend out", ".blend"),
        ("plan square.geojson -o p.json --svg a --csv a", "written by --csv"),
        ("plan square.geojson -o hall.geojson/p.json", "cannot be written"),
        ("plan square.geojson hall.geojson -o p.json", "folder"),
        ("plan square.geojson hall.geojson -o out --fov 400", "Vertical FOV"),
        ("check square.geojson -o p.json", "--cameras"),
    ],
)
def test_bad_input_gives_one_message_and_no_file(panoplace, folder, line, cause):
    before = {path: path.read_bytes() for path in folder.iterdir()}
    result = panoplace(line)
    assert result.status == 2
    assert cause in result.err
    assert (result.err.count("\n"), result.out) == (1, "")
    assert {path: path.read_bytes() for path in folder.iterdir()} == before


def test_list_shows_each_input_and_plans_nothing(panoplace):
    result = panoplace("plan square.geojson absent.dxf hall.geojson --list -o p.json")
    assert (result.status, result.plan, result.err.count("\n")) == (2, None, 1)
    assert ("16.0 m²" in result.out, "48.0 m²" in result.out) == (True, True)


def test_no_name_of_an_input_is_overwritten(panoplace, folder):
    original = (folder / "square.geojson").rename("room.json").read_bytes()
    (folder / "soft.json").symlink_to("room.json")
    (folder / "hard.json").hardlink_to("room.json")
    for output in ("room.json", "./room.json", "soft.json", "hard.json", "."):
        result = panoplace("plan room.json -o", output)
        assert (result.status, "which is an input" in result.err) == (2, True)
    assert (folder / "room.json").read_bytes() == original


def test_sheet_and_table_are_written_into_new_folders(panoplace, folder):
    plan = panoplace("plan hall.geojson -o p.json --svg a/b/s.svg --csv c/").plan
    with (folder / "c/hall.csv").open(encoding="utf-8-sig") as file:
        names = [row["name"] for row in csv.DictReader(file)]
    assert names == [camera["name"] for camera in plan["cameras"]]
    assert ElementTree.parse(folder / "a/b/s.svg").getroot().tag.endswith("svg")


@pytest.mark.parametrize("x", [-5, 20])
def test_the_route_begins_nearest_the_start(panoplace, x):
    plan = panoplace(f"plan hall.geojson -o p.json --start {x} 1").plan
    distances = [math.dist(camera["position"][:2], (x, 1)) for camera in plan["cameras"]]
    assert len(distances) > 1
    assert distances[plan["route"][0]] == min(distances)


def test_locked_cameras_stay_and_the_rest_is_filled(panoplace, folder):
    (folder / "mine.csv").write_text("name,x,y\nDoor,0.77,1.11\n")
    plan = panoplace("plan hall.geojson -o p.json --locked mine.csv").plan
    locked = [camera for camera in plan["cameras"] if camera["locked"]]
    assert [(c["name"], c["level"], c["position"]) for c in locked] == [
        ("Door", 0, [0.77, 1.11, 1.5])
    ]
    assert plan["coverage"]["seen"] == pytest.approx(38)


def test_a_batch_carries_on_past_a_bad_file(panoplace, folder):
    (folder / "more").mkdir()
    (folder / "more/square.geojson").write_bytes((folder / "hall.geojson").read_bytes())
    result = panoplace("plan square.geojson bowtie.geojson more/square.geojson -o out --csv out")
    assert result.status == 2
    written = sorted(path.name for path in (folder / "out").iterdir())
    assert written == ["square-2.csv", "square-2.json", "square.csv", "square.json"]
    *_, header, first, second, third, total = result.out.splitlines()
    assert header.split()[:3] == ["Input", "Cameras", "Bound"]
    assert first.split()[:3] == ["square.geojson", "1", "1"]
    assert (second.endswith("bad input"), third.startswith("more")) == (True, True)
    assert total == "2 of 3 inputs gave a result."
    assert panoplace("plan square.geojson hall.geojson -o out").status == 0


def test_a_fault_of_ours_is_status_1_and_a_batch_survives_it(panoplace, folder, monkeypatch):
    read = jobs.read_source
    monkeypatch.setattr(
        jobs, "read_source", lambda path, *rest: read(path, *rest) if path.stem == "hall" else 0
    )
    assert panoplace("plan square.geojson -o p.json").status == 1
    assert panoplace("plan square.geojson bowtie.geojson hall.geojson -o out").status == 1
    assert (folder / "out/hall.json").exists()


def test_reading_counts_against_the_time_limit(panoplace, monkeypatch):
    read, plan, limits = jobs.read_source, jobs.planner.plan, []

    def spy(job, on_progress, stop, ray_caster, spent, *rest):
        limits.append(job.settings.time_limit - spent)
        return plan(job, on_progress, stop, ray_caster, spent, *rest)

    monkeypatch.setattr(jobs, "read_source", lambda *given: time.sleep(0.2) or read(*given))
    monkeypatch.setattr(jobs.planner, "plan", spy)
    written = panoplace("plan square.geojson -o p.json --time-limit 50").plan
    assert limits[0] <= 49.8
    assert written["settings"]["time_limit"] == 50
    assert written["timings"]["total"] >= written["timings"]["first_plan"] >= 0.2


def test_ctrl_c_keeps_a_complete_plan_and_ends_the_batch(python, folder):
    inputs = [SAMPLES / "gallery.geojson", "square.geojson"]
    process = python("-m", "panoplace", "plan", *inputs, "-o", "out", "--preset", "documentation")
    next(line for line in process.stderr if "needed" in line)
    process.send_signal(signal.SIGINT)
    out, err = process.communicate()
    assert ("Stopped" in err, "not started" in out, process.returncode) == (True, True, 1)
    plan = json.loads((folder / "out/gallery.json").read_text())
    assert plan["coverage"]["missed"] < 0.01
    assert plan["optimal"] == (plan["lower_bound"] == len(plan["cameras"]))


WITHOUT_BLENDER = "import sys; sys.modules['bpy'] = None; from panoplace.cli import run; run()"


def test_only_blend_files_need_blender(python, folder):
    line = ["plan", "square.geojson", "-o", "p.json", "--svg", "s.svg", "--csv", "c.csv"]
    refused = python("-c", WITHOUT_BLENDER, *line, "--blend", "out.blend")
    assert "--blend needs Blender" in refused.communicate()[1]
    assert (refused.returncode, (folder / "p.json").exists()) == (2, False)
    process = python("-c", WITHOUT_BLENDER, *line)
    assert "1 camera" in process.communicate()[0]
    assert process.returncode == 0


def test_a_closed_pipe_or_a_narrow_code_page_loses_no_file(python, folder):
    line = ["-m", "panoplace", "plan", "square.geojson", "hall.geojson", "-o", "out"]
    process = python(*line, env={"PYTHONIOENCODING": "ascii"})
    process.stdout.close()
    assert "Traceback" not in process.stderr.read()
    assert (process.wait(), len(list((folder / "out").iterdir()))) == (0, 2)
