import json
import os
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from panoplace import cli

ROOT = Path(__file__).parents[2]
OUTLINES = {
    "square": [(0, 0), (4, 0), (4, 4), (0, 4)],
    "hall": [(0, 0), (16, 0), (16, 3), (0, 3)],
    "bowtie": [(0, 0), (4, 4), (4, 0), (0, 4)],
}


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with square.geojson, hall.geojson and a self-crossing bowtie.geojson."""
    for name, corners in OUTLINES.items():
        polygon = {"type": "Polygon", "coordinates": [[*corners, corners[0]]]}
        feature = {"type": "Feature", "properties": {"units": "m"}, "geometry": polygon}
        (tmp_path / f"{name}.geojson").write_text(json.dumps(feature))
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def panoplace(folder, capsys):
    """Run a command line in this process. `plan` is p.json, if that was written."""

    def run(line, *more):
        status = cli.main([*line.split(), *map(str, more)])
        out, err = capsys.readouterr()
        written = folder / "p.json"
        plan = json.loads(written.read_text()) if written.is_file() else None
        return SimpleNamespace(status=status, out=out, err=err, plan=plan)

    return run


@pytest.fixture
def python(folder):
    """Start Python in a process of its own, on this checkout."""

    def start(*arguments, **options):
        environment = {**os.environ, "PYTHONPATH": str(ROOT), **options.pop("env", {})}
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8"}
        command = [sys.executable, *map(str, arguments)]
        return subprocess.Popen(command, env=environment, **pipes, **options)

    return start
