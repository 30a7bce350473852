"""concestor.dask.RangeMin and RangeMax, against the index of the same values in memory."""

import os
import pickle
import signal
import uuid

import dask
import dask.array as da
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from marks import needs_posix
from numpy.testing import assert_array_equal
from strategies import arrays

import concestor as cc
import concestor.dask as ccd

CHUNKS = (0, 700, 1, 0, 0, 299, 2000, 1000, 0)
VALUES = np.random.default_rng(0).choice([np.nan, 1, 2, 3], 4000, p=[0.001, 0.009, 0.49, 0.5])
VALUES[700:1000] = np.nan


def test_both_ends_have_defaults():
    array = da.from_array(np.array([5, 4, 6, 2]), chunks=3)
    with dask.config.set(scheduler="sync"):
        lows, highs = ccd.RangeMin(array), ccd.RangeMax(array)
        assert (lows.min(), lows.argmin(stop=3), highs.max(stop=2), highs.argmax()) == (2, 1, 5, 2)


def assert_agree(array, values, name, nan_policy, starts, stops):
    ours, twin = (
        getattr(module, f"Range{name.title()}")(source, nan_policy=nan_policy)
        for module, source in ((ccd, array), (cc, values))
    )
    assert (len(ours), ours.dtype, ours.nan_policy) == (len(twin), twin.dtype, nan_policy)
    for query, options in [
        (name, {"default": values[0]}),
        ("arg" + name, {"default": 2}),
        ("arg" + name, {"default": None, "ties": "last"}),
    ]:
        found, expected = (getattr(i, query)(starts, stops, **options) for i in (ours, twin))
        assert_array_equal(found, expected, strict=True)


@settings(max_examples=30)
@given(
    st.sampled_from(["?", "i1", "u8", "f4", "M8[D]"]).flatmap(lambda dtype: arrays(dtype, 20)),
    st.lists(st.integers(0, 20), max_size=6),
    st.sampled_from(["min", "max"]),
    st.sampled_from(["propagate", "omit"]),
)
def test_every_range(values, cuts, name, nan_policy):
    chunks = np.diff([0, *np.minimum(sorted(cuts), len(values)), len(values)])
    with dask.config.set(scheduler="sync"):
        array = da.from_array(values, chunks=(tuple(chunks),))
        assert_agree(array, values, name, nan_policy, *np.triu_indices(len(values) + 1))


@pytest.mark.parametrize(("name", "nan_policy"), [("min", "omit"), ("max", "propagate")])
def test_on_workers(client, name, nan_policy):
    ends = np.sort(np.random.default_rng(1).integers(0, 4001, (2, 40, 50)), axis=0)
    assert_agree(da.from_array(VALUES, (CHUNKS,)).persist(), VALUES, name, nan_policy, *ends)


def logged(array, log, before=lambda number: None):
    """The same array, which notes a chunk's number and process in `log` when it is computed."""
    log.mkdir()  # A file for each note, since Windows does not append atomically.

    def note(chunk, block_id):
        before(block_id[0])
        (log / f"{block_id[0]} {os.getpid()} {uuid.uuid4()}").touch()
        return chunk

    return array.map_blocks(note, meta=array._meta)


def computed(log):
    lines = []
    for note in list(log.iterdir()):
        lines.append(tuple(map(int, note.name.split()[:2])))
        note.unlink()
    assert os.getpid() not in {process for _, process in lines}
    return sorted(chunk for chunk, _ in lines)


def test_only_the_chunks_where_ranges_end_are_computed(client, tmp_path):
    log = tmp_path / "log"
    index = ccd.RangeMin(logged(-da.arange(2000, chunks=100), log))
    assert computed(log) == list(range(20))
    assert index.argmin([150, 170, 300], [1850, 180, 1801]).tolist() == [1849, 179, 1800]
    assert computed(log) == [1, 18]
    assert (index.min(0), index.min(100, 900), index.min(5, 5, default="-")) == (-1999, -899, "-")
    assert computed(log) == []


@needs_posix
def test_a_worker_lost_in_mid_query(client, tmp_path):
    def die_once(number):
        if number == 7 and (tmp_path / "armed").exists():
            (tmp_path / "armed").unlink()
            os.kill(os.getpid(), signal.SIGKILL)

    index = ccd.RangeMax(logged(da.arange(2000, chunks=100), tmp_path / "log", die_once))
    (tmp_path / "armed").touch()
    stops = np.arange(50, 2000, 100)
    assert_array_equal(index.max(0, stops), stops - 1)
    assert not (tmp_path / "armed").exists()


@pytest.fixture
def in_process():
    with dask.config.set(scheduler="sync"):
        yield


def test_arguments_mean_what_they_do_in_memory(in_process):
    array = da.from_array(np.array([5, 4, 0, 6, 2, 3]), chunks=2)
    index = pickle.loads(pickle.dumps(ccd.RangeMin(array[array > 0])))
    assert (len(index), index.argmin(1), index.min(-5, 3, clip=True)) == (5, 3, 4)
    assert_array_equal(index.min([1, None], 3, default=np.nan), [4.0, np.nan], strict=True)
    assert_array_equal(index.argmin([1, None], 3, default=np.nan), [1.0, np.nan], strict=True)
    assert index.argmin([], []).shape == (0,)
    assert ccd.RangeMin(da.zeros(0)).argmin([0], default=None).tolist() == [-1]
    assert ccd.RangeMin(da.full(4, np.nan, chunks=2), nan_policy="omit").argmin(1) is None
    assert ccd.RangeMin(da.ma.masked_equal(array, 0), nan_policy="omit").min(1, 5) == 2
    with pytest.raises(IndexError, match=r"stop 6 is out of range for length 5 \(at position 1"):
        index.min(0, [1, 6])
    with pytest.raises(ValueError, match="empty: start and stop are both 2"):
        index.min(2, 2)
    with pytest.raises(ValueError, match="unknown ties"):
        index.argmin(0, 2, ties="any")


def test_bad_arrays(in_process):
    with pytest.raises(TypeError, match="expected a Dask array, not ndarray"):
        ccd.RangeMin(VALUES)
    with pytest.raises(ValueError, match="one-dimensional"):
        ccd.RangeMin(da.zeros((2, 2)))
    with pytest.raises(ValueError, match="would round"):
        ccd.RangeMin(da.ma.masked_equal(da.from_array([1, 0, 2**60 + 1], chunks=2), 0))
    with pytest.raises(TypeError, match="complex"):
        ccd.RangeMin(da.zeros(2, dtype=complex))
    with pytest.raises(ValueError, match=r"values\[3\] is NaN"):
        ccd.RangeMax(da.from_array([1, 2, 3, np.nan], chunks=2), nan_policy="raise")
