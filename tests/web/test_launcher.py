import json
import os
import re
import subprocess
import sys

import pytest

from ovenplan import InputError
from ovenplan.cli.app import run
from ovenplan.web.launcher import write_launcher

AWKWARD = 'Jörg\'s 100% $HOME `x` & "Öfen" \\'
posix_only = pytest.mark.skipif(os.name == "nt", reason="It needs sh.")


@pytest.fixture(autouse=True)
def desktop(tmp_path, monkeypatch):
    (folder := tmp_path / "OneDrive - Härterei" / "Desktop").mkdir(parents=True)
    monkeypatch.setattr("platformdirs.user_desktop_path", lambda: folder)
    monkeypatch.setenv("OVENPLAN_DATA", str(tmp_path / "data"))
    return folder


def test_the_launcher_goes_on_the_desktop_and_replaces_only_itself(desktop, capsys):
    assert run(["launcher"]) == 0
    [path] = desktop.iterdir()
    assert "--data" in path.read_text(encoding="utf-8")
    assert run(["launcher", "--keep-nothing", "--port", "8123"]) == 0
    assert re.search("--keep-nothing.+--port.+8123", path.read_text(encoding="utf-8"))
    path.write_text("my own")
    assert run(["launcher"]) == 2
    assert "did not make this" in capsys.readouterr().err and path.read_text() == "my own"


def test_a_missing_desktop_is_named_with_the_way_out(desktop, capsys):
    desktop.rmdir()
    assert run(["launcher"]) == 2
    assert "--folder" in capsys.readouterr().err
    assert run(["launcher", "--folder", str(desktop.parent)]) == 0


def test_a_line_break_in_a_path_is_refused(desktop):
    with pytest.raises(InputError, match="cannot hold"):
        write_launcher(desktop, ["--data", "a\nb"])


def test_the_windows_launcher_switches_to_utf8_before_its_quoted_command(desktop, monkeypatch):
    monkeypatch.setattr(sys, "executable", r"C:\Users\Jörg & 李\100%\python.exe")
    before, _, after = (
        write_launcher(desktop, ["--data", "D:\\"], "win32").read_bytes().partition(b"chcp 65001")
    )
    assert before.isascii() and b"DisableDelayedExpansion" in before
    assert after.decode().split("\r\n")[-3:] == [
        r'"C:\Users\Jörg & 李\100%%\python.exe" "-P" "-m" "ovenplan" "serve" "--data" "D:\\"',
        "if errorlevel 1 pause",
        "",
    ]


@posix_only
@pytest.mark.parametrize("platform", ["darwin", "linux"])
def test_awkward_paths_reach_python_unchanged(desktop, monkeypatch, platform):
    python = desktop / f"python {AWKWARD}"
    python.write_text(
        f'#!/bin/sh\nexec "{sys.executable}" -Sc "import json, sys; print(json.dumps(sys.argv[1:]))" "$@"'
    )
    python.chmod(0o700)
    monkeypatch.setattr(sys, "executable", str(python))
    path = write_launcher(desktop, ["--data", AWKWARD], platform)
    command = [path] if platform == "darwin" else words_of_desktop_entry(path.read_text(encoding="utf-8"))
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    assert json.loads(printed.rpartition("\a")[2]) == ["-P", "-m", "ovenplan", "serve", "--data", AWKWARD]


def words_of_desktop_entry(text):
    value = re.search("^Exec=(.*)", text, re.MULTILINE)[1].replace("\\\\", "\\").replace("%%", "%")
    return [re.sub(r"\\(.)", r"\1", word) for word in re.findall(r'"((?:[^"\\]|\\.)*)"', value)]
