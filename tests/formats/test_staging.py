import os

import pytest

from lgrow_addon import LGrowError
from lgrow_addon.formats.disk.staging import check_writable, staged_files


def test_files_arrive_together_and_others_in_the_folder_stay(tmp_path):
    (tmp_path / "a").write_text("old")
    (tmp_path / "notes").write_text("mine")
    with staged_files(tmp_path, ["a", "b"]) as scratch:
        (scratch / "a").write_text("new")
        (scratch / "b").write_text("new")
        assert (tmp_path / "a").read_text() == "old"
    contents = {path.name: path.read_text() for path in tmp_path.iterdir()}
    assert contents == {"a": "new", "b": "new", "notes": "mine"}


def test_an_interrupted_job_does_not_even_make_the_folder(tmp_path):
    with pytest.raises(KeyboardInterrupt), staged_files(tmp_path / "deep" / "out", ["a"]):
        raise KeyboardInterrupt
    assert list(tmp_path.iterdir()) == []


def test_if_one_file_cannot_be_moved_none_is_replaced(tmp_path):
    (tmp_path / "a").write_text("old")
    with pytest.raises(LGrowError), staged_files(tmp_path, ["a", "never made"]) as scratch:
        (scratch / "a").write_text("new")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("a", "old")]


def test_a_path_that_cannot_take_the_files_is_refused_beforehand(tmp_path):
    (tmp_path / "file").touch()
    (tmp_path / "side.mp4").mkdir()
    with pytest.raises(LGrowError, match="is a file, not a folder"):
        check_writable(tmp_path / "file" / "out", ["side.mp4"])
    with pytest.raises(LGrowError, match=r"side\.mp4: is a folder"):
        check_writable(tmp_path, ["side.mp4"])


def test_a_link_still_leads_to_the_file_and_the_file_keeps_its_permissions(tmp_path):
    (real := tmp_path / "elsewhere" / "real").parent.mkdir()
    real.write_text("old")
    real.chmod(0o640)
    (tmp_path / "a").symlink_to(real)
    with staged_files(tmp_path, ["a"]) as scratch:
        (scratch / "a").write_text("new")
    assert (tmp_path / "a").readlink() == real
    assert (real.read_text(), real.stat().st_mode & 0o777) == ("new", 0o640)


def test_a_pipe_is_not_replaced_by_a_file(tmp_path):
    os.mkfifo(tmp_path / "a")
    with pytest.raises(LGrowError, match="is a device or a pipe"):
        check_writable(tmp_path, ["a"])


def test_every_file_is_on_the_disk_before_any_takes_its_name(tmp_path, monkeypatch):
    flushed = []

    def fsync(descriptor):
        flushed.append((os.fstat(descriptor).st_size, list(tmp_path.glob("[ab]"))))

    monkeypatch.setattr(os, "fsync", fsync)
    with staged_files(tmp_path, ["a", "b"]) as scratch:
        (scratch / "a").write_text("1")
        (scratch / "b").write_text("22")
    assert flushed == [(1, []), (2, [])]
