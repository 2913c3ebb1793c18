import subprocess
import sys
from dataclasses import asdict

import pytest

from panoplace.cli.arguments import build_parser
from panoplace.cli.setting_flags import explicit_settings
from panoplace.core.errors import InputError
from panoplace.core.settings import CAMERAS, PRESETS, Settings, make_settings
from panoplace.formats.command_line import posix_command, setting_flags, windows_command


def test_a_shell_gets_the_words_as_they_are(tmp_path):
    words = ["Zoë's $(echo x) `echo y`.dxf", '--layer=a; echo "b" *', "--room=#3"]
    command = posix_command([sys.executable, "-c", "import sys; print(sys.argv[1:])", *words])
    assert subprocess.check_output(command, shell=True, cwd=tmp_path, text=True) == f"{words}\n"


@pytest.mark.parametrize(
    ("word", "command", "powershell_only"),
    [
        (r"C:\plans\a.dxf", r"run C:\plans\a.dxf", False),
        (r"C:\R&D plans\a.dxf", r'run "C:\R&D plans\a.dxf"', False),
        ("--crop=1,2,3,4", 'run "--crop=1,2,3,4"', False),
        ("--room=#3", 'run "--room=#3"', False),
        ("--layer=Xref$0$Walls", "& 'run' '--layer=Xref$0$Walls'", True),
        ("100% Zoë's ‘x’", "& 'run' '100% Zoë''s ‘‘x’’'", True),
    ],
)
def test_quoting_for_windows(word, command, powershell_only):
    assert windows_command(["run", word]) == (command, powershell_only)


@pytest.mark.parametrize(
    "changes",
    [{}, {"linked": False, "max_range": None}, {"budget": 7, "camera_height": 1.25}],
    ids=str,
)
@pytest.mark.parametrize(("preset", "camera"), [("tour", "custom"), ("documentation", "theta-z1")])
def test_settings_come_back_from_their_flags(preset, camera, changes):
    chosen = {"preset": preset, "camera": camera, **changes}
    values = {**asdict(Settings()), **PRESETS[preset], **CAMERAS[camera], **chosen}
    flags = setting_flags(values)
    assert len(flags) <= len(chosen)
    parsed = explicit_settings(build_parser().parse_args(["plan", *flags]))
    assert make_settings(**parsed) == make_settings(**values)


@pytest.mark.parametrize("spell", [posix_command, windows_command])
def test_a_line_break_in_a_name_is_refused(spell):
    with pytest.raises(InputError, match="control character"):
        spell(["run", "--layer=two\nlines"])
