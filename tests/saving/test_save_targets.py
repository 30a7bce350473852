"""Saving over another user's file, and to a file descriptor."""

import os
import tempfile

import pytest
from marks import needs_linux, needs_posix, needs_root

import concestor as cc


@needs_root
def test_the_owner_and_group_are_kept(tmp_path):
    path = tmp_path / "index"
    path.write_bytes(b"old")
    os.chown(path, 1234, 5678)
    path.chmod(0o640)
    cc.RangeMin([3, 1]).save(path)
    now = path.stat()
    assert (now.st_uid, now.st_gid, now.st_mode & 0o777) == (1234, 5678, 0o640)
    assert cc.load(path).min(0, 2) == 1


@needs_posix
@pytest.mark.parametrize("folder", ["/dev/fd", pytest.param("/proc/self/fd", marks=needs_linux)])
@pytest.mark.parametrize("opener", [tempfile.TemporaryFile, tempfile.NamedTemporaryFile])
def test_a_descriptor_is_written_in_place(tmp_path, folder, opener):
    with opener(dir=tmp_path, buffering=0) as file:
        file.write(b"longer than the index" * 1000)
        file.seek(0)
        before, path = list(tmp_path.iterdir()), f"{folder}/{file.fileno()}"
        cc.RangeMin([3, 1]).save(path)
        cc.load(path).save(path)  # From the very pages that it overwrites.
        assert cc.load(path).min(0, 2) == 1
        assert os.pread(file.fileno(), 100, 8).startswith(b'{"__metadata__"')
        assert list(tmp_path.iterdir()) == before
