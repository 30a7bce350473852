"""`copy=False`: an index that reads an array where it lies. Its twin is the index that copies."""

import gc
import mmap
import pickle
import subprocess
import sys
import threading
import weakref

import numpy as np
import pandas as pd
import pytest
import safetensors.numpy
from marks import needs_linux
from places import ROOT

import concestor as cc

SAVED = ROOT / "tests" / "saved" / "v2"
DTYPES = ["?", "u1", "i1", "u2", "i2", "f2", "u4", "i4", "f4", "u8", "i8", "f8", "M8[s]", "m8[ns]"]
QUERIES = {
    cc.RangeMin: ("min", "argmin", "first_below", "last_below"),
    cc.RangeMax: ("max", "argmax", "first_above", "last_above"),
}


def column(dtype, n, shape, rng):
    """Any bits at all, a few levels with the dtype's extremes, or a slope with gaps."""
    dtype = np.dtype(dtype)
    if shape == "bits":
        bits = rng.integers(0, 256, n * dtype.itemsize, np.uint8)
        return bits % 2 == 0 if dtype.kind == "b" else bits.view(dtype)
    if shape == "levels" and dtype.kind == "f":
        return rng.choice(
            np.array([np.inf, -np.inf, 0.0, -0.0], dtype), n, p=[0.002, 0.002, 0.5, 0.496]
        )
    if shape == "levels" and dtype.kind in "iu":
        return np.repeat(
            rng.choice(np.array([np.iinfo(dtype).min, np.iinfo(dtype).max], dtype), n), 700
        )[:n]
    values = (np.arange(n) // 90 * rng.choice([-1, 1])).astype(dtype)
    if dtype.kind in "fmM":
        values[n // 3 : n // 3 + 1200] = values[-1:] = "nan" if dtype.kind == "f" else "NaT"
    return values


def ranges(n, rng, shape=(600,)):
    widths = np.minimum(n, 2 ** rng.uniform(0, np.log2(n) + 1, shape)).astype(int)
    starts = rng.integers(0, n - widths + 1) & rng.choice([-1, -128], shape)
    return starts, starts + widths


def assert_same_answers(index, twin, values, rng, shape=(600,)):
    value, position, *searches = QUERIES[type(twin)]
    starts, stops = ranges(len(twin), rng, shape)
    thresholds = rng.choice(values.ravel(), shape)
    asked = [(value, (), {}), (position, (), {}), (position, (), {"ties": "last"})]
    asked += [
        (name, (thresholds,), {"inclusive": flag}) for name in searches for flag in (False, True)
    ]
    for name, first, options in asked:
        found, right = (
            getattr(side, name)(*first, starts, stops, **options) for side in (index, twin)
        )
        assert (found.dtype, found.tobytes()) == (right.dtype, right.tobytes()), (name, options)
        for row in list(zip(*first, starts, stops, strict=True))[: 25 if len(shape) == 1 else 1]:
            found, right = (getattr(side, name)(*row, **options) for side in (index, twin))
            assert repr(found) == repr(right), (name, options, row)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("kind", QUERIES)
def test_every_query_equals_the_copying_index(kind, dtype):
    rng = np.random.default_rng(0)
    for n in (1, 31, 129, 513, 20_011):
        for shape in ("bits", "levels", "slope"):
            values = column(dtype, n, shape, rng)
            for policy in ("propagate", "omit")[: 1 + (values.dtype.kind in "fmM")]:
                index = kind(values, nan_policy=policy, copy=False)
                assert_same_answers(index, kind(values, nan_policy=policy), values, rng)


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("kind", QUERIES)
def test_a_batch_of_only_short_ranges_equals_the_copying_index(kind, dtype):
    rng, n = np.random.default_rng(0), 70
    starts, widths = np.indices((n, 32)).reshape(2, -1)
    stops = np.minimum(n, starts + widths + 1)
    columns = [column(dtype, n, shape, rng) for shape in ("bits", "levels", "slope")]
    columns.append(rng.integers(1, 9, n).astype(dtype))
    if np.dtype(dtype).kind == "f":
        columns.append(rng.choice([np.inf, -np.inf, -1], n).astype(dtype))
    for values in columns:
        index, twin = (kind(values, nan_policy="omit", copy=copy) for copy in (False, True))
        for name in QUERIES[kind][:2]:
            found, right = (getattr(side, name)(starts, stops) for side in (index, twin))
            assert found.tobytes() == right.tobytes(), (name, values)


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize(
    ("shape", "axis"),
    [((700, 3), 0), ((700, 3), 1), ((4, 300, 5), 1), ((300, 1, 2), 0), ((2, 3, 200), -1)],
)
def test_along_any_axis(shape, axis, order, tmp_path):
    rng = np.random.default_rng(1)
    values = np.asarray(rng.integers(-40, 40, shape) * -1.0, order=order)
    values[rng.random(shape) < 0.003] = np.nan
    index, twin = (cc.RangeMin(values, axis=axis, copy=copy) for copy in (False, True))
    index.save(tmp_path / "tables", values=False)
    joined = cc.load(tmp_path / "tables", values=np.ascontiguousarray(values))
    for side in (index, joined, pickle.loads(pickle.dumps(index))):
        assert (side.shape, side.axis) == (twin.shape, twin.axis)
        assert_same_answers(side, twin, values, rng, (30, *np.delete(shape, axis)))


def test_options_and_empty_arrays():
    index = cc.RangeMin(np.array([5, 4, 6, 2]), copy=False)
    assert index.min([-3, 2, None], [2, 9, 3], clip=True, default=0).tolist() == [4, 2, 0]
    assert repr(index) == "RangeMin(len=4, dtype=int64, method='auto', copy=False)"
    empty = pickle.loads(pickle.dumps(cc.RangeMin(np.empty(0), copy=False)))
    assert (len(empty), empty.first_below(1), empty.argmin([0], [0], default=-1)[0]) == (
        0,
        None,
        -1,
    )
    with pytest.raises(ValueError, match=r"values\[300, 1\] is NaN"):
        cc.RangeMin(
            np.where(np.arange(900).reshape(-1, 2) == 601, np.nan, 0),
            nan_policy="raise",
            axis=0,
            copy=False,
        )


@pytest.mark.parametrize("dtype", ["u1", "i2", "f4", "f8"])
def test_the_tables_stay_small(dtype):
    rng = np.random.default_rng(2)
    index = cc.RangeMin(column(dtype, 10**6, "bits", rng), copy=False)
    index.argmin(*ranges(10**6, rng, 10**5))
    assert 0 < 8 * index.nbytes / 10**6 < 1


def test_the_array_is_kept_alive_and_in_place():
    values = np.arange(1000.0)[::-1].copy()
    index, alive = cc.RangeMin(values, copy=False), weakref.ref(values)
    with pytest.raises(ValueError, match="resize"):
        values.resize(10)
    del values
    gc.collect()
    assert index.min(3, 990) == 10
    del index
    assert alive() is None


def test_an_array_that_changes_gives_answers_inside_their_ranges():
    rng = np.random.default_rng(3)
    values = rng.random(5000)
    index, (starts, stops) = cc.RangeMin(values, copy=False), ranges(5000, rng, 20_000)
    done = threading.Event()

    def scribble():
        while not done.is_set():
            np.negative(values, out=values)
            values[::7] = np.nan

    thread = threading.Thread(target=scribble)
    thread.start()
    try:
        for ties in ("first", "last") * 3:
            found = index.argmin(starts, stops, ties=ties)
            assert ((found == -1) | (starts <= found) & (found < stops)).all()
    finally:
        done.set()
        thread.join()


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        ([3, 1, 2], "list"),
        (pd.Series([3, 1, 2]), r"Series.*to_numpy"),
        (np.arange(9)[::2], "not contiguous"),
        (np.arange(9)[::-1], "not contiguous"),
        (np.arange(9, dtype=">i4"), "byte order"),
        (np.zeros(17, np.uint8)[1:].view(np.int64), "not aligned"),
        (np.ma.array([3, 1], mask=[0, 1]), "mask"),
        (np.array([3, 1], object), "object"),
        (np.zeros((2, 2)), "axis="),
    ],
)
def test_what_cannot_be_borrowed_is_refused(values, cause):
    with pytest.raises(ValueError, match=cause):
        cc.RangeMin(values, copy=False)


def test_only_the_default_method_borrows():
    with pytest.raises(ValueError, match=r"copy=False.*sparse_table"):
        cc.RangeMin(np.arange(3), method="sparse_table", copy=False)


@pytest.fixture
def saved(tmp_path):
    values = np.random.default_rng(4).random(100_000)
    values[77_777] = np.nan
    np.save(tmp_path / "values.npy", values)
    index = cc.RangeMax(np.load(tmp_path / "values.npy", mmap_mode="r"), copy=False)
    index.save(tmp_path / "whole")
    index.save(tmp_path / "tables", values=False)
    return index, values, tmp_path


def test_saving_with_and_without_the_values(saved):
    index, values, folder = saved
    assert (folder / "tables").stat().st_size < values.nbytes / 50
    assert safetensors.numpy.load_file(folder / "whole")["values"].tobytes() == values.tobytes()
    joined, whole = cc.load(folder / "tables", values=values), cc.load(folder / "whole")
    assert (joined.nbytes, whole.nbytes) == (index.nbytes, index.nbytes + values.nbytes)
    for side in (joined, whole, pickle.loads(pickle.dumps(joined))):
        assert_same_answers(side, cc.RangeMax(values), values, np.random.default_rng(5))


@pytest.mark.parametrize(
    "view",
    [
        lambda array: array,
        lambda array: array[10:][10:].view(np.uint64),
        lambda array: array.view(np.recarray),
        lambda array: np.asarray(memoryview(array)),
        np.lib.stride_tricks.as_strided,
    ],
)
def test_an_array_cannot_be_resized_under_an_index(view):
    array = np.arange(10**5)
    index = cc.RangeMin(view(array), copy=False)
    with pytest.raises(ValueError, match="cannot resize"):
        array.resize(10, refcheck=False)
    assert index.min(len(index) - 5) == 10**5 - 5
    del index
    array.resize(10, refcheck=False)


@pytest.mark.parametrize("view", [np.frombuffer, lambda memory: np.ndarray(512, buffer=memory)])
@pytest.mark.parametrize(
    ("make", "free"), [(bytearray, bytearray.clear), (lambda n: mmap.mmap(-1, n), mmap.mmap.close)]
)
def test_a_buffer_cannot_be_freed_under_an_index(view, make, free):
    memory = make(4096)
    array = view(memory)
    index = cc.RangeMin(array, copy=False)
    if isinstance(array.base, memoryview):
        array.base.release()
    with pytest.raises(BufferError):
        free(memory)
    assert index.min(500, 512) == 0
    del index
    free(memory)


def test_a_memory_map_cannot_be_closed_under_loaded_tables(tmp_path):
    np.arange(1000).tofile(tmp_path / "values")
    values = np.memmap(tmp_path / "values", np.int64, "r")
    cc.RangeMin(values, copy=False).save(tmp_path / "tables", values=False)
    index = cc.load(tmp_path / "tables", values=values[:])
    with pytest.raises(BufferError):
        values.base.close()
    assert index.min(990, 999) == 990


def test_tables_are_not_joined_to_the_wrong_values(saved):
    _, values, folder = saved
    for wrong, cause in [
        (None, "saved without its values"),
        (values.astype(np.float32), "dtype was float64, not float32"),
        (values[1:], "length was 100000, not 99999"),
        (values.reshape(2, -1), "shape was"),
        (np.r_[values[:-1], 0], "sample"),
        (values.tolist(), "cannot be borrowed"),
    ]:
        with pytest.raises(ValueError, match=cause):
            cc.load(folder / "tables", values=wrong)
    cc.Tree([-1, 0]).save(folder / "tree")
    for name in ("whole", "tree"):
        with pytest.raises(ValueError, match="complete"):
            cc.load(folder / name, values=values)
    with pytest.raises(ValueError, match="copy=False"):
        cc.RangeMin(values).save(folder / "other", values=False)
    stale = cc.RangeMin(values, copy=False)
    values += 1
    stale.save(folder / "stale", values=False)
    with pytest.raises(ValueError, match="sample"):
        cc.load(folder / "stale", values=values)


def test_damaged_tables_do_no_harm(saved):
    _, values, folder = saved
    rng, image = np.random.default_rng(6), (folder / "tables").read_bytes()
    starts, stops = ranges(len(values), rng)
    header, opened = 8 + int.from_bytes(image[:8], "little"), 0
    for _ in range(60):
        damaged = np.frombuffer(image, np.uint8).copy()
        damaged[rng.integers(header, len(image), 3)] = rng.integers(0, 256, 3)
        (folder / "damaged").write_bytes(damaged)
        try:
            index = cc.load(folder / "damaged", values=values, verify=False, mmap=False)
        except ValueError:
            continue
        opened += 1
        assert (index.argmax(starts, stops, ties="last") < stops).all()
        assert (index.first_above(0.999, starts, stops) < stops).all()
    assert opened > 10


@pytest.mark.parametrize("layout", [b'"layout":"2"', b'"layout":"0"'])
def test_the_specimens_open_with_their_tables_or_new_ones(layout, tmp_path):
    values = np.asfortranarray((np.arange(600, dtype=np.int16) * 37 % 101).reshape(2, 300))
    for name, given in (("borrowed", None), ("borrowed_tables", values)):
        (tmp_path / name).write_bytes(
            (SAVED / f"{name}.cc").read_bytes().replace(b'"layout":"2"', layout)
        )
        index = cc.load(tmp_path / name, values=given, verify=b"2" in layout)
        assert index.argmin(5, 290).tolist() == (5 + values[:, 5:290].argmin(1)).tolist()


@needs_linux
def test_positions_past_32_bits():
    values = np.zeros(2**32 + 5000, np.int8)
    dips = np.array([2**31 - 1, 2**31 + 700, 2**32 - 1, 2**32 + 4000])
    values[dips] = [-1, -2, -3, -3]
    index = cc.RangeMin(values, copy=False)
    assert (len(index), index.argmin(0, len(values), ties="last")) == (len(values), dips[-1])
    assert index.argmin(dips - 600, dips + 600).tolist() == dips.tolist()
    assert index.first_below(0, dips + 1).tolist() == [*dips[1:], -1]
    with pytest.raises(ValueError, match="copy=False"):
        cc.RangeMin(values)


def test_the_envelope_example(tmp_path):
    command = [sys.executable, ROOT / "examples" / "envelope.py", tmp_path / "picture.png"]
    assert "loudest sample is at 312.345" in subprocess.check_output(command, text=True)
    assert (tmp_path / "picture.png").stat().st_size > 10_000
