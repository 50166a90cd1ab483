"""A file is written whole or not at all, and stays what it was: a link, a pipe, private."""

import os
import stat

import pytest

from cuppers import InputError
from cuppers._impl.support.atomic import check_writable, write_atomically


def test_a_failed_write_leaves_the_old_file_and_nothing_else(file, monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = file("old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=path.name):
        write_atomically(path, b"new")
    assert path.read_text() == "old"
    assert os.listdir(path.parent) == [path.name]


def test_links_and_permissions_are_kept(file, tmp_path):
    (path := file("old")).chmod(0o640)
    (link := tmp_path / "link").symlink_to(path)
    write_atomically(link, b"new")
    assert link.is_symlink()
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", 0o640)


def test_a_new_file_has_the_usual_permissions(file, tmp_path):
    write_atomically(tmp_path / "new", b"")
    assert (tmp_path / "new").stat().st_mode == file("").stat().st_mode


def test_a_pipe_is_written_to_and_not_replaced(tmp_path):
    os.mkfifo(path := tmp_path / "pipe")
    with open(os.open(path, os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        check_writable(path)
        write_atomically(path, b"new")
        assert pipe.read() == b"new"


def test_an_open_descriptor_is_appended_to(file):
    with open(path := file("old "), "ab") as log:
        write_atomically(f"/dev/fd/{log.fileno()}", b"new")
    assert path.read_text() == "old new"


def test_an_input_is_known_under_any_name(file, tmp_path):
    path = file("data")
    (tmp_path / "soft").symlink_to(path)
    os.link(path, tmp_path / "hard")
    for name in (path.name, "soft", "hard"):
        with pytest.raises(InputError, match="is an input"):
            check_writable(tmp_path / name, inputs=[path])


@pytest.mark.parametrize("name", ["", "absent/out", "input.txt/out", "n" * 300])
def test_a_path_that_cannot_be_written_is_known_beforehand(file, name):
    with pytest.raises(InputError, match="cannot write"):
        check_writable(file("").parent / name)
