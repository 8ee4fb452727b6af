import os
from pathlib import Path

import pytest

from ovenplan import Batch, InputError, Job, Oven, Plan, Problem, files, write
from ovenplan.cli import outputs
from tests.files.helpers import result_of

RESULT = result_of(Problem([Job("A", 1)], [Oven("1", 1)]), Plan([Batch("1", 0, 1, ["A"])]))


@pytest.fixture
def held(tmp_path, monkeypatch):
    """A file that can be neither written nor replaced, as when Excel on Windows has it open."""
    path = tmp_path / "plan.csv"
    path.write_text("old")
    real_open, real_replace = Path.open, Path.replace

    def refuse_if(is_held):
        if is_held:
            raise PermissionError(13, "Permission denied")

    def held_open(self, mode="r", *args, **kwargs):
        refuse_if(self == path and mode not in ("r", "rb"))
        return real_open(self, mode, *args, **kwargs)

    def held_replace(self, target):
        refuse_if(target == path)
        return real_replace(self, target)

    monkeypatch.setattr(Path, "open", held_open)
    monkeypatch.setattr(Path, "replace", held_replace)
    monkeypatch.setattr("ovenplan.files.output.atomic._PAUSES", ())
    return path


@pytest.fixture
def no_inodes(monkeypatch):
    real = os.stat

    def stat(*args, **kwargs):
        found = real(*args, **kwargs)
        return os.stat_result((found.st_mode, 0, *found[2:]), {"st_mtime_ns": found.st_mtime_ns})

    monkeypatch.setattr(os, "stat", stat)


def test_a_file_is_replaced_whole(tmp_path):
    (tmp_path / "plan.json").write_text("old")
    files.write_atomically(tmp_path / "plan.json", "né")
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [("plan.json", "né".encode())]


def test_a_failed_write_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "plan.json").write_text("old")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space left"):
        files.write_atomically(tmp_path / "plan.json", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_an_input_is_never_overwritten(tmp_path, monkeypatch):
    (tmp_path / "jobs.csv").write_text("old")
    monkeypatch.chdir(tmp_path)
    for source in tmp_path / "jobs.csv", tmp_path:
        with pytest.raises(InputError, match="is an input"):
            files.write_atomically("jobs.csv", "new", inputs=[source])
    assert (tmp_path / "jobs.csv").read_text() == "old"


def test_a_missing_folder_is_named(tmp_path):
    with pytest.raises(InputError, match="no folder"):
        files.check_output(tmp_path / "nowhere" / "plan.json")


def test_a_locked_output_is_refused_before_solving(held):
    with pytest.raises(InputError, match=r"plan.csv: this file is open in Excel"):
        outputs.check_paths([str(held)], [])


@pytest.mark.parametrize(
    ("sign", "program"), [("~$plan.xlsx", "Excel"), (".~lock.plan.xlsx#", "LibreOffice")]
)
def test_an_owner_file_is_mentioned_but_may_be_stale(tmp_path, capsys, sign, program):
    for name in "plan.xlsx", sign:
        (tmp_path / name).write_text("old")
    outputs.check_paths([str(tmp_path / "plan.xlsx")], [])
    assert f"seems to be open in {program}" in " ".join(capsys.readouterr().err.split())


@pytest.mark.parametrize(
    "save", [write, lambda result, path: outputs.save(result, [str(path)], [])], ids=["library", "command"]
)
def test_a_plan_for_a_locked_file_is_kept_under_a_free_name(held, save):
    held.with_name("plan (2).csv").write_text("other")
    with pytest.raises(InputError, match=r"saved as .*plan \(3\).csv"):
        save(RESULT, held)
    assert {path.name: path.read_bytes() for path in held.parent.iterdir()} == {
        "plan.csv": b"old",
        "plan (2).csv": b"other",
        "plan (3).csv": files.result_csv(RESULT),
    }


def test_without_inodes_an_earlier_output_is_no_input(tmp_path, no_inodes):
    (tmp_path / "plant").mkdir()
    for name in "plant/jobs.csv", "ovens.csv":
        (tmp_path / name).write_text("old")
    files.write_atomically(
        tmp_path / "ovens.csv", "new", inputs=[tmp_path / "plant", tmp_path / "plant/jobs.csv"]
    )
    assert (tmp_path / "ovens.csv").read_text() == "new"


@pytest.mark.parametrize("source", ["jobs.csv", "."])
def test_without_inodes_an_input_is_still_one(tmp_path, monkeypatch, no_inodes, source):
    (tmp_path / "jobs.csv").write_text("old")
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match="is an input"):
        files.check_output(tmp_path / "jobs.csv", inputs=[source])
