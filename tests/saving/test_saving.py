"""Saved files and pickles."""

import contextlib
import copy
import errno
import json
import os
import pickle
import subprocess
import time

import numpy as np
import pytest
import safetensors.numpy
import xxhash
from marks import needs_posix
from places import SAVED
from specimens import SPECIMENS, answers, questions
from twins import RANGE_METHODS, TREE_METHODS, python_command, random_parents, run_python

import concestor as cc

VERSION_1 = SAVED / "v1"


@pytest.fixture
def path(tmp_path):
    return tmp_path / "index.cc"


def rewrite(path, *, zero_cache=False, **settings):
    """Changes a file as the documented format allows, and gives it the right checksum."""
    content = path.read_bytes()
    size = int.from_bytes(content[:8], "little")
    header, body = json.loads(content[8 : 8 + size]), bytearray(content[8 + size : -8])
    header["__metadata__"] |= settings
    for name, entry in header.items():
        if zero_cache and name.startswith("cache."):
            start, stop = entry["data_offsets"]
            body[start:stop] = bytes(stop - start)
    text = json.dumps(header, separators=(",", ":")).encode().ljust(size + 64)
    content = len(text).to_bytes(8, "little") + text + body
    path.write_bytes(content + xxhash.xxh3_64_intdigest(content).to_bytes(8, "little"))


@pytest.mark.parametrize("name", SPECIMENS)
def test_every_class_comes_back(path, name):
    index = SPECIMENS[name]()
    index.save(path)
    expected = answers(index)
    for options in ({}, {"mmap": False}, {"verify": False}):
        assert answers(cc.load(path, **options)) == expected
    assert path.read_bytes() in pickle.dumps(index)
    assert answers(pickle.loads(pickle.dumps(cc.load(path)))) == expected
    assert answers(copy.deepcopy(index)) == expected
    assert cc.load(path).nbytes == SPECIMENS[name]().nbytes


@pytest.mark.parametrize("name", SPECIMENS)
def test_version_1_files_open(name):
    expected = answers(SPECIMENS[name]())
    assert answers(cc.load(VERSION_1 / f"{name}.cc")) == expected
    assert answers(pickle.loads((VERSION_1 / "all.pickle").read_bytes())[name]) == expected


def every_structure():
    values = np.random.default_rng(0).integers(-99, 99, 150)
    parents = random_parents(150, window=9)
    yield from (make() for make in SPECIMENS.values())
    yield from (cc.RangeMin(values, method=method) for method in RANGE_METHODS)
    yield cc.RangeMax(np.cumsum(values % 2 * 2 - 1), method="plus_minus_one")
    yield from (cc.Tree(parents, method=method) for method in TREE_METHODS)


def test_tables_of_another_layout_are_rebuilt(path):
    for index in every_structure():
        index.save(path)
        assert answers(cc.load(path)) == answers(index)
        rewrite(path, zero_cache=True, layout="999")
        assert answers(cc.load(path)) == answers(index)


def test_empty_indexes(path):
    for make in (cc.RangeMin, cc.DynamicRangeMax, cc.RangeDistinct, cc.SuffixIndex, cc.Tree):
        make([]).save(path)
        assert (type(cc.load(path)), len(cc.load(path))) == (make, 0)


def test_the_file_is_safetensors(path):
    cc.Tree([-1, 0, 0], lengths=[0, 1.5, 2]).save(path)
    arrays = safetensors.numpy.load_file(path)
    assert arrays["parents"].tolist() == [2**32 - 1, 0, 0]
    assert arrays["lengths"].tolist() == [0, 1.5, 2]


@pytest.mark.parametrize("verify", [True, False])
def test_a_bad_file_says_what_is_wrong(path, verify):
    def refused(content, says):
        path.write_bytes(content)
        with pytest.raises(ValueError, match=f"index.cc: .*{says}"):
            cc.load(path, verify=verify)

    SPECIMENS["Tree"]().save(path)
    whole = path.read_bytes()
    for size in range(len(whole)):
        refused(whole[:size], "truncated")
    refused(whole + b"\0", "damaged")
    refused(b"((A,B),C);\n" * 9, "foreign")
    refused(pickle.dumps(print), "foreign")
    refused(safetensors.numpy.save({"parents": np.arange(9)}), "foreign")
    path.write_bytes(whole)
    rewrite(path, version="2")
    refused(path.read_bytes(), "newer release")


def test_any_changed_byte_is_noticed(path):
    SPECIMENS["Tree-strings"]().save(path)
    whole = path.read_bytes()
    for at in range(len(whole)):
        path.write_bytes(whole[:at] + bytes([whole[at] ^ 1]) + whole[at + 1 :])
        with pytest.raises(ValueError, match="damaged|truncated"):
            cc.load(path)


def test_unverified_damage_gives_only_errors_or_wrong_answers(path, capfd):
    rng, loaded = np.random.default_rng(0), 0
    for index in every_structure():
        index.save(path)
        whole = np.fromfile(path, np.uint8)
        data = 8 + int(whole[:8].view("<u8")[0])
        for count in (1, 1, 4, 4, 30, 300):
            damaged = whole.copy()
            damaged[rng.integers(data, len(whole), count)] = rng.choice([0, 1, 127, 255], count)
            damaged.tofile(path)
            with contextlib.suppress(ValueError, LookupError):
                for ask in questions(cc.load(path, mmap=False, verify=False)):
                    loaded += 1
                    with contextlib.suppress(ValueError, LookupError):
                        ask()
    assert loaded > 1000
    assert "panicked" not in capfd.readouterr().err


@needs_posix
def test_saving_over_a_mapped_file(path):
    cc.RangeMin(np.arange(10**5)).save(path)
    mapped = cc.load(path)
    mapped.save(path)
    cc.RangeMin([7]).save(path)
    assert (mapped.min(99_000, 10**5), cc.load(path).min(0, 1)) == (99_000, 7)


def test_updating_a_loaded_index_leaves_its_file_alone(path):
    SPECIMENS["DynamicRangeMin"]().save(path)
    before, index = path.read_bytes(), cc.load(path)
    index.update([0, 1, 100], [np.nan, -0.0, -99])
    assert (index.argmin(0, 105), index.argmin(0, 2)) == (100, 1)
    assert path.read_bytes() == before


@needs_posix
def test_a_link_and_permissions_are_kept(path, tmp_path):
    path.touch(0o600)
    (tmp_path / "link").symlink_to(path.name)
    cc.RangeMin([7]).save(tmp_path / "link")
    assert (len(cc.load(path)), path.stat().st_mode & 0o777) == (1, 0o600)


def test_a_folder_that_is_absent_is_named(tmp_path):
    with pytest.raises(FileNotFoundError, match="absent"):
        cc.RangeMin([7]).save(tmp_path / "absent" / "index")


@needs_posix
def test_a_failed_write_leaves_the_old_file_whole(path):
    cc.RangeMin([7]).save(path)
    code = """
        import resource, concestor as cc
        resource.setrlimit(resource.RLIMIT_FSIZE, (10_000, 10_000))
        try:
            cc.RangeMin(range(10**5)).save(sys.argv[1])
        except OSError as error:
            print(error.errno)
    """
    assert run_python(code, path) == str(errno.EFBIG)
    assert (len(cc.load(path)), os.listdir(path.parent)) == (1, [path.name])


@needs_posix
def test_a_kill_leaves_the_old_file_whole(path):
    code = """
        import concestor as cc
        index = cc.RangeMin(range(4 * 10**6))
        while True:
            index.save(sys.argv[1])
    """
    cc.RangeMin(range(4 * 10**6)).save(path)
    with subprocess.Popen(python_command(code, path)) as writer:
        while len(os.listdir(path.parent)) == 1 and writer.poll() is None:
            time.sleep(0.001)
        writer.kill()
    assert writer.returncode == -9
    assert cc.load(path).min(5, 4 * 10**6) == 5
