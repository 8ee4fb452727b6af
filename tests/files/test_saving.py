import pytest

from ovenplan import InputError, files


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
