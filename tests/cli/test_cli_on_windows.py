"""What Windows does otherwise, imitated: its console, pipes, file locks and shells."""

import errno
import io
import os
import sys

import pytest

from panoplace import jobs
from panoplace.cli import terminal


class Console(io.TextIOWrapper):
    """It fails once descriptor 1 is no longer what it was opened on."""

    def __init__(self):
        super().__init__(io.BytesIO(), "utf-8")
        self.opened_on = os.fstat(1)

    def write(self, text):
        if not os.path.samestat(os.fstat(1), self.opened_on):
            raise OSError(errno.EINVAL, "Incorrect function")
        return super().write(text)


def test_chatter_does_not_reach_a_console_that_is_hushed(monkeypatch):
    monkeypatch.setattr(sys, "stdout", console := Console())
    with terminal.hushed():
        print("Info: Saved")
    terminal.say("result")
    assert console.buffer.getvalue() == b"result\n"


def test_a_closed_pipe_does_not_stop_a_batch(panoplace, folder, monkeypatch):
    class ClosedPipe(io.TextIOWrapper):
        def write(self, text):
            raise OSError(errno.EINVAL, "Invalid argument")

    with ClosedPipe((folder / "pipe").open("wb")) as pipe, monkeypatch.context() as patch:
        patch.setattr(sys, "stdout", pipe)
        assert panoplace("plan square.geojson hall.geojson -o out").status == 0
    assert len(list((folder / "out").iterdir())) == 2


@pytest.fixture
def locks(folder, monkeypatch):
    """Names of files that another program holds, and for how many tries."""
    held, replace = {}, os.replace

    def replace_unless_held(source, target):
        if held.get(target.name):
            held[target.name] -= 1
            raise PermissionError(errno.EACCES, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", replace_unless_held)
    (folder / "p.csv").write_text("old")
    return held


def test_a_locked_file_is_refused_before_planning(panoplace, folder, locks):
    locks["p.csv"] = 99
    result = panoplace("plan square.geojson -o p.json --csv p.csv")
    assert (result.status, result.plan, (folder / "p.csv").read_text()) == (2, None, "old")
    assert "p.csv cannot be replaced: it is open in another program" in result.err


def test_a_brief_lock_is_waited_for(panoplace, folder, locks):
    locks["p.csv"] = 2
    assert panoplace("plan square.geojson -o p.json --csv p.csv").status == 0
    assert "Pano 01" in (folder / "p.csv").read_text()


def test_a_file_locked_during_planning_does_not_cost_the_others(
    panoplace, folder, locks, monkeypatch
):
    run_plan = jobs.run_plan
    monkeypatch.setattr(jobs, "run_plan", lambda *a: locks.update({"p.csv": 99}) or run_plan(*a))
    result = panoplace("plan square.geojson -o p.json --csv p.csv --svg p.svg")
    assert (result.status, (folder / "p.csv").read_text()) == (2, "old")
    assert result.plan and (folder / "p.svg").exists()
    assert "Wrote p.json, p.svg" in result.err
    assert not list(folder.glob(".panoplace*"))


def test_wildcards_are_expanded(panoplace, folder):
    (plans := folder / "plans [v2]").mkdir()
    for name in ("square", "hall"):
        (folder / f"{name}.geojson").rename(plans / f"{name}.geojson")
    assert panoplace("plan -o out", plans / "*.geo?son").status == 0
    assert sorted(path.name for path in (folder / "out").iterdir()) == ["hall.json", "square.json"]
    result = panoplace("plan *.dxf -o out")
    assert (result.status, "No file matches *.dxf" in result.err) == (2, True)
