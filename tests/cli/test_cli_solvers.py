"""--prove, --solver and --write-model, with the real solvers."""

import shutil
import subprocess
from pathlib import Path

import highspy
import pytest
import shapely

import panoplace as api
from panoplace.core.solver import named_solvers
from panoplace.core.solver.backend import pulp

FLAT = Path(__file__).parents[2] / "sample_scenes" / "flat.geojson"
HALL = "plan hall.geojson -q -o p.json --max-range 2.7 --spacing 0.6"
needs_glpk = pytest.mark.skipif(not shutil.which("glpsol"), reason="needs glpk-utils")


@pytest.fixture
def solved(monkeypatch):
    """The names of the solvers that PuLP was asked to run."""
    names = []

    def spy_on(solver, entry):
        real = getattr(solver, entry)

        def spy(self, *arguments, **named):
            names.append(self.name)
            return real(self, *arguments, **named)

        monkeypatch.setattr(solver, entry, spy)

    spy_on(pulp.GLPK_CMD, "actualSolve")
    spy_on(pulp.COIN_CMD, "actualSolve")
    spy_on(pulp.HiGHS, "callSolver")
    return names


def test_prove_gives_the_headline_and_the_field(panoplace):
    plain, proved = panoplace(f"{HALL} --no-linked"), panoplace(f"{HALL} --no-linked --prove")
    assert plain.plan["lower_bound_anywhere"] is None
    assert proved.plan["lower_bound_anywhere"] == len(plain.plan["cameras"]) == 4
    assert "4 cameras, proven fewest anywhere on the floor" in proved.out


def test_a_bound_that_ignores_links_is_not_called_a_proof(panoplace):
    result = panoplace(f"{HALL} --max-link 2 --prove")
    assert len(result.plan["cameras"]) > result.plan["lower_bound_anywhere"] == 4
    assert "at least 4 needed anywhere" in result.out and "fewest anywhere" not in result.out


def test_the_sampled_method_is_always_solved_in_pulp(panoplace, solved):
    assert panoplace("plan square.geojson -o p.json --no-linked --method sampled").plan["optimal"]
    assert solved == ["HiGHS"]


@pytest.mark.parametrize("flags", ["--no-linked", "--no-linked --method sampled", "--max-link 3"])
@pytest.mark.parametrize(
    ("spelt", "name"),
    [
        ("cbc", "PULP_CBC_CMD"),
        ("HiGHS", "HiGHS"),
        pytest.param("glpk", "GLPK_CMD", marks=needs_glpk),
    ],
)
def test_each_solver_reaches_the_same_optimum(panoplace, solved, spelt, name, flags):
    count = len(panoplace(f"{HALL} {flags}").plan["cameras"])
    solved.clear()
    result = panoplace(f"{HALL} {flags} --solver {spelt}")
    assert solved[-1] == name and f"{name} solved the integer programme" in result.out
    assert (len(result.plan["cameras"]), result.plan["optimal"]) == (count, True)


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_a_written_model_solves_to_cameras_that_see_the_samples(folder, suffix):
    rules = {"preset": "documentation", "method": "sampled"}
    plan = api.plan(FLAT, write_model=f"m.{suffix}", **rules)
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    # HiGHS fixes the count for each calling thread, and later tests call it from this one.
    model.setOptionValue("threads", 1)
    model.readModel(f"m.{suffix}")
    model.run()
    values = dict(zip(model.getLp().col_names_, model.getSolution().col_value, strict=True))
    notes = [line.split()[1:] for line in Path(f"m.{suffix}").read_text().splitlines()]
    places = [
        (float(x), float(y)) for name, _, x, y in notes[1 : len(values) + 1] if values[name] > 0.5
    ]
    assert len(places) == len(plan.cameras)
    gaps = [s for s in api.check(FLAT, places, **rules).stretches if s.state == "missed"]
    assert max(shapely.LineString([gap.start, gap.end]).length for gap in gaps) < 0.23


@needs_glpk
@pytest.mark.parametrize(("suffix", "flag"), [("lp", "--lp"), ("mps", "--freemps")])
def test_another_program_reads_the_model_of_a_linked_plan(panoplace, suffix, flag):
    count = len(panoplace(f"{HALL} --max-link 3 --write-model m.{suffix}").plan["cameras"])
    subprocess.run(["glpsol", flag, f"m.{suffix}", "-o", "m.txt"], check=True, capture_output=True)
    assert f"= {count} (MINimum)" in Path("m.txt").read_text()


def test_a_model_is_written_even_when_no_time_is_left(panoplace, folder):
    panoplace("plan -o p.json --time-limit 0.1 --write-model m.lp", FLAT)
    assert "Binaries" in (folder / "m.lp").read_text()


def test_a_batch_writes_a_model_for_each_input(panoplace, folder):
    assert panoplace("plan square.geojson hall.geojson -o plans --write-model models").status == 0
    assert sorted(path.name for path in (folder / "models").iterdir()) == ["hall.lp", "square.lp"]


@pytest.mark.parametrize(
    ("flags", "words"),
    [
        ("--solver abacus", "PULP_CBC_CMD, HiGHS"),
        ("--solver choco", "CHOCO_CMD is not installed"),
        ("--write-model m.txt", ".lp or .mps"),
        ("--write-model m.lp --budget 2", "Turn off the budget"),
        ("--prove --coverage 90", "coverage target"),
    ],
)
def test_refusals_write_nothing(panoplace, folder, flags, words):
    result = panoplace(f"{HALL} {flags}")
    assert (result.status, result.plan) == (2, None) and words in result.err
    assert not list(folder.glob("m.*"))


def test_a_failing_solver_leaves_the_plan_and_a_warning(panoplace, monkeypatch):
    def unlicensed(*_, **__):
        raise RuntimeError("no licence")

    monkeypatch.setattr(pulp.COIN_CMD, "actualSolve", unlicensed)
    result = panoplace(f"{HALL} --no-linked --solver cbc")
    assert len(result.plan["cameras"]) == 4
    assert "WARNING: PULP_CBC_CMD failed (no licence)" in result.out


def test_a_solver_that_took_all_its_time_is_not_believed(panoplace, monkeypatch):
    monkeypatch.setattr(named_solvers, "_EARLY", 0)
    assert "ran out of time" in panoplace(f"{HALL} --no-linked --solver cbc").out
