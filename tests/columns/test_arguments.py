"""The rules for every query: what may be passed, and what is said when it may not."""

import array
import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from twins import EXAMPLE

import concestor as cc

VALUES = [2, 4, 3, 1, 6, 7, 8, 9, 1, 7]
INDEX, TREE, SUFFIXES = cc.RangeMin(VALUES), cc.Tree(EXAMPLE), cc.SuffixIndex("banananana")


def misaligned(items):
    raw = np.zeros(8 * len(items) + 1, np.uint8)[1:].view(np.int64)
    raw[:] = items
    return raw


COLUMNS = {
    **{dtype: lambda x, d=dtype: np.array(x, d) for dtype in ("i1", "u2", ">i4", "u8", ">u8", "O")},
    "list": list,
    "tuple": tuple,
    "NumPy scalars": lambda x: [np.int16(item) for item in x],
    "strided": lambda x: np.repeat(x, 3)[::3],
    "reversed": lambda x: np.array(x[::-1])[::-1],
    "misaligned": misaligned,
    "masked": np.ma.array,
    "array.array": lambda x: array.array("i", x),
    "pandas": lambda x: pd.Series(x, index=np.arange(len(x))[::-1]),
    "pandas index": pd.Index,
    "pandas nullable": lambda x: pd.array(x, "UInt8"),
    "pandas Arrow": lambda x: pd.Series(x, dtype="int32[pyarrow]"),
    "pandas categorical": pd.Categorical,
    "polars": pl.Series,
    "Arrow": lambda x: pa.array([0, *x])[1:],
    "Arrow chunks": lambda x: pa.chunked_array([x[:1], x[1:]]),
    "Arrow dictionary": lambda x: pa.array(x).dictionary_encode(),
}


@pytest.mark.parametrize("kind", COLUMNS)
def test_every_kind_of_column(kind):
    column = COLUMNS[kind]
    for found, right in (
        (INDEX.argmin(column([0, 4, 2]), column([3, 10, 8])), [0, 8, 3]),
        (INDEX.first_below(column([2, 7, 1]), column([0, 4, 0])), [3, 4, -1]),
        (TREE.lca(column([4, 6, 1]), column([7, 7, 1])), [2, 5, 1]),
        (SUFFIXES.lcp(column([1, 0, 2]), 3), [7, 0, 0]),
        (cc.Tree(column([0, 0, 1])).depth([0, 1, 2]), [0, 1, 2]),
        (cc.SuffixIndex(column([1, 0, 1])).suffix_array, [1, 2, 0]),
    ):
        assert (type(found), found.dtype, found.tolist()) == (np.ndarray, np.int64, right)
    assert cc.RangeMin(column(VALUES)).min([0, 4], [3, 8]).tolist() == [2, 6]


def test_scalars_give_python_scalars():
    for start in (2, np.int8(2), np.uint64(2), np.array(2), pa.scalar(2)):
        assert type(INDEX.argmin(start, 8)) is int
        assert type(TREE.lca(start, 4)) is int
    assert type(TREE.is_ancestor(0, 1)) is bool


def test_broadcasting_equals_scalar_calls():
    rng = np.random.default_rng(0)
    u, v = rng.integers(0, 8, (30, 1, 7)), np.asfortranarray(rng.integers(0, 8, (40, 7)))
    np.testing.assert_array_equal(TREE.lca(u, v), np.vectorize(TREE.lca)(u, v))
    assert TREE.lca([[4], [6]], [7, 1]).tolist() == [[2, 0], [5, 0]]
    assert TREE.lca(np.empty((0, 3), int), [1]).shape == (0, 3)
    assert INDEX.min(np.array([]), 3).shape == (0,)
    with pytest.raises(ValueError, match=r"u has shape \(2,\), v has shape \(3,\)"):
        TREE.lca([1, 2], [1, 2, 3])
    with pytest.raises(IndexError, match=r"stop 11 .*position \(1, 0\)"):
        INDEX.min([0, 1], [[5], [11]])


@pytest.mark.parametrize(
    ("start", "stop", "cause"),
    [
        (-1, 3, "start -1"),
        (0, 11, "stop 11"),
        (5, 2, "reversed"),
        (11, 11, "start 11"),
        (0, -1, "stop -1"),
        (2**32, 2**32 + 1, "start 4294967296"),
        (-(2**63), 2**63 - 1, "start -9223372036854775808"),
        (0, 2**64 - 1, "18446744073709551615"),
        (0, 10**30, "1000000000000000000000000000000"),
    ],
)
def test_bad_ranges(start, stop, cause):
    for query in (INDEX.min, INDEX.argmin, lambda *span: INDEX.first_below(0, *span)):
        with pytest.raises(IndexError, match=cause):
            query(start, stop)
        with pytest.raises(IndexError, match=cause) as caught:
            query([0] * 300 + [start], [1] * 300 + [stop])
        assert "300" in str(caught.value)


def test_large_unsigned_positions_do_not_wrap():
    huge = np.array([1, 2**64 - 1], np.uint64)
    with pytest.raises(IndexError, match="stop 18446744073709551615 .*position 1"):
        INDEX.min(0, huge)
    with pytest.raises(cc.UnknownNodeError, match="position 1.*18446744073709551615"):
        TREE.lca(0, huge)


@pytest.mark.parametrize(
    "bad",
    [1.0, True, np.True_, np.float32(1), None, b"1", {1: 1}, np.timedelta64(1), [1.0], [1, True],
     np.ones(2), np.ones(2, bool), np.ones(2, "m8[s]"), np.ones(2, complex), [[1], [1, 2]]],
    ids=repr,
)  # fmt: skip
def test_positions_and_nodes_of_the_wrong_type(bad):
    with pytest.raises(TypeError, match="start"):
        INDEX.min(bad, 5)
    with pytest.raises(TypeError, match=r"^v"):
        TREE.lca(0, bad)


def test_null_positions_and_nodes():
    for column in (pd.array([1, None]), pl.Series([1, None]), pa.array([1, None])):
        with pytest.raises(ValueError, match=r"start\[1\] is null"):
            INDEX.min(column, 5)
        with pytest.raises(cc.UnknownNodeError, match=r"u\[1\].*null"):
            TREE.lca(column, 5)


@pytest.mark.parametrize(
    ("values", "error", "cause"),
    [
        (np.zeros((2, 2)), ValueError, "one-dimensional"),
        ([[1, 2], [3]], ValueError, "one-dimensional"),
        (np.array([1, "a"], object), TypeError, "object"),
        (np.array([1j]), TypeError, "complex"),
        (["a"], TypeError, "dtype"),
        ("abc", TypeError, "str"),
        (5, TypeError, "int"),
        ([2**63, -1], ValueError, "64-bit"),
        ([2**53 + 1, 0.5], ValueError, r"round values\[0\]"),
    ],
)
def test_bad_values(values, error, cause):
    with pytest.raises(error, match=cause):
        cc.RangeMin(values)


@pytest.mark.parametrize(
    "values",
    [
        [3, None, 2],
        np.ma.array([3, 0, 2], mask=[0, 1, 0], dtype="i1"),
        np.ma.array([3, 0, 2], mask=[0, 1, 0], dtype="M8[D]"),
        pd.array([3, None, 2], "Float32"),
        pd.Series([3, None, 2], dtype="UInt64"),
        pd.Series([3, None, 2], dtype="int64[pyarrow]"),
        pd.Series(pd.to_datetime([3, None, 2], utc=True)),
        pd.Categorical([3, None, 2]),
        pl.Series([True, None, False]),
        pl.Series([3, None, 2]).cast(pl.Date),
        pa.array([3.0, None, 2.0]),
        pa.array([True, None, False]),
        pa.array([3, None, 2], pa.timestamp("ms", "UTC")),
        [datetime.date(2021, 1, 1), None, datetime.date(2020, 1, 1)],
    ],
)
def test_nulls_count_as_nan(values):
    assert cc.RangeMin(values).argmin(0, 3) == 1
    assert cc.RangeMin(values, nan_policy="omit").argmin([0, 1], [3, 2]).tolist() == [2, -1]


def test_large_integers_stay_exact():
    assert cc.RangeMax([2**64 - 1, 2**64 - 2, 1]).max(1, 3) == 2**64 - 2
    assert cc.RangeMin([2**63 - 1, 2**63 - 2]).min(0, 2) == 2**63 - 2


def test_exposed_arrays_are_read_only():
    exposed = [TREE.ids, TREE.roots, TREE.leaves, SUFFIXES.suffix_array, SUFFIXES.lcp_array]
    for shown in (*exposed, *TREE.euler_tour()):
        with pytest.raises(ValueError, match="read-only"):
            shown[0] = 1
        with pytest.raises(ValueError, match="WRITEABLE"):
            shown.setflags(write=True)


def test_a_result_that_cannot_fit_is_a_memory_error():
    many = np.broadcast_to(0, 2**31)
    for query in (TREE.lca, TREE.path, INDEX.min, cc.DynamicRangeMin([1]).update):
        with pytest.raises(MemoryError):
            query(many[:, None], many[: 2**20])
