"""The manual names the whole public surface, and its examples run."""

import argparse
import doctest
import json
import re
import shlex
import subprocess
import sys
import tomllib
from dataclasses import fields
from pathlib import Path

import pytest

import panoplace
from panoplace import api
from panoplace.cli.arguments import build_parser
from panoplace.cli.setting_flags import default_text, flag
from panoplace.core import model
from panoplace.core.settings import SPECS
from panoplace.formats.planfile import plan_from_dict
from panoplace.version import VERSION

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md")), ROOT / "sample_scenes/README.md"]


def page(name):
    return (ROOT / "docs" / name).read_text("utf-8")


def blocks(text, language):
    return re.findall(rf"```{language}\n(.*?)```", text, re.DOTALL)


def test_the_api_examples_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    failed, tried = doctest.testfile(
        str(ROOT / "docs/python-api.md"), module_relative=False, encoding="utf-8"
    )
    assert (failed, tried > 10) == (0, True)


def test_the_command_line_examples_run(tmp_path):
    (tmp_path / "sample_scenes").symlink_to(ROOT / "sample_scenes")
    lines = "".join(blocks(page("command-line.md"), "sh")).splitlines()
    assert lines
    for line in lines:
        command = [sys.executable, "-m", *shlex.split(line), "--time-limit", "1"]
        environment = {"PYTHONPATH": str(ROOT)}
        done = subprocess.run(
            command, cwd=tmp_path, env=environment, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr


def test_the_plan_file_example_is_a_plan():
    (example,) = blocks(page("plan-file.md"), "json")
    assert plan_from_dict(json.loads(example)).levels[0].footprint.length == 16


@pytest.mark.parametrize("name", api.__all__)
def test_api_names_are_exported_and_documented(name):
    assert getattr(panoplace, name) is getattr(api, name)
    assert re.search(rf"[`.]{name}\b", page("python-api.md"))


@pytest.mark.parametrize("name", [name for name in SPECS if name != "preset"])
def test_settings_are_documented_with_their_defaults(name):
    assert f"| {SPECS[name].label} | `{flag(name)}` | {default_text(name)} |" in page("settings.md")


def test_every_flag_is_documented():
    manual = "".join(path.read_text("utf-8") for path in PAGES)
    (commands,) = (a for a in build_parser()._actions if isinstance(a, argparse._SubParsersAction))
    actions = [action for parser in commands.choices.values() for action in parser._actions]
    flags = {text for action in actions for text in action.option_strings} - {"-h", "--help"}
    assert {text for text in flags if not re.search(rf"{text}(?![\w-])", manual)} == set()


def test_every_name_of_the_plan_file_is_documented():
    records = "Plan Level Camera Stretch Coverage FloorCoverage SampledCoverage Patch Remark"
    records += " Room Doorway RoomLabel RoomEdit Platform Stair"
    names = {item.name for record in records.split() for item in fields(getattr(model, record))}
    names |= set(model.REASONS)
    assert {name for name in names if not re.search(rf"[`.]{name}`", page("plan-file.md"))} == set()


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_and_pictures_exist(path):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", path.read_text("utf-8"))
    assert [target for target in targets if not (path.parent / target).exists()] == []


def test_the_manifest_has_the_package_version():
    assert tomllib.loads((ROOT / "blender_manifest.toml").read_text("utf-8"))["version"] == VERSION
