import json
from pathlib import Path
from typing import NamedTuple

import pytest

from ovenplan.cli.app import run


class Outcome(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working folder but for jobs.csv, whose best weighted tardiness at capacity 2 is 6."""
    monkeypatch.chdir(tmp_path)
    Path("jobs.csv").write_text("job,duration,due,Customer\nA,2,2,x\nB,3,3,y\nC,5,6,x\nD,6,7,y\n")
    return tmp_path


@pytest.fixture
def ovenplan(folder, capsys):
    """Runs a command line in that folder. Words with spaces in them follow the line, one by one."""

    def command(line, *words):
        status = run([*line.split(), *words])
        return Outcome(status, *capsys.readouterr())

    return command
