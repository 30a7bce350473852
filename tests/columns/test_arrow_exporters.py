"""Objects that have only the Arrow PyCapsule interface are read without an Arrow library."""

import numpy as np
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from containers import OnlyArray, OnlyStream
from twins import EXAMPLE, run_python

import concestor as cc

TREE = cc.Tree(EXAMPLE)


@pytest.mark.skipif(
    not hasattr(pl.Series, "__arrow_c_stream__"), reason="this polars exports no stream"
)
def test_pyarrow_is_not_needed():
    code = """
        sys.modules["pyarrow"] = None
        import polars as pl, concestor as cc
        class Exporter:
            def __init__(self, items):
                self.__arrow_c_stream__ = pl.Series(items).__arrow_c_stream__
        names = ["root", "a name that is too long for a view", None]
        tree = cc.Tree(Exporter([None, 0, 0]), names=Exporter(names))
        print(tree.lca(Exporter(names[:2]), 1), tree.lca_groups(Exporter([[1, 2], None, [2]])))
    """
    assert run_python(code) == "[0 1] [ 0 -1  2]"


@pytest.mark.parametrize(
    ("counts", "kind"),
    [("i4", pa.time32("s")), ("i4", pa.time32("ms")), ("i8", pa.time64("ns")), ("i8", pa.date64()),
     ("i8", pa.duration("s")), ("i8", pa.timestamp("us", "+05:30")), ("f2", pa.float16()),
     ("u2", pa.uint16()), ("i4", pa.decimal256(50, 3))],
)  # fmt: skip
def test_the_rarer_types(counts, kind):
    array = pa.array(np.array([0, 3, 0, 2, 4], counts), mask=np.arange(5) == 2).cast(kind)[1:]
    for column in (array, OnlyArray(array)):
        assert cc.RangeMin(column, nan_policy="omit").argmin([0, 1], [4, 2]).tolist() == [2, -1]


def test_run_ends():
    array = pc.run_end_encode(pa.array([0, 4, 4, None, 7, 7]))[2:]
    assert TREE.lca_groups(OnlyArray(array), offsets=[0, 2, 4], unknown="skip").tolist() == [4, 7]


@pytest.mark.parametrize(
    "kind", [pa.list_(pa.int8()), pa.large_list(pa.int64()), pa.list_(pa.int8(), 2)]
)
def test_lists_are_groups(kind):
    array = pa.array([[0, 0], [4, 7], None, [6, None]], kind)[1:]
    for groups in (OnlyArray(array), OnlyStream(pa.chunked_array([array[:1], array[1:]]))):
        assert TREE.lca_groups(groups, unknown="skip").tolist() == [2, -1, 6]


def test_a_stream_of_records_is_a_table():
    table = pa.table({"a": [4, 6], "b": pa.array([7, None], pa.int8())})
    assert TREE.lca_groups(OnlyStream(table), unknown="skip").tolist() == [2, 6]


@pytest.mark.parametrize("kind", [pa.int8(), pa.string(), pa.dictionary(pa.int8(), pa.string())])
def test_a_stream_with_no_chunks(kind):
    assert TREE.depth(OnlyStream(pa.chunked_array([], kind))).shape == (0,)


def test_a_stream_that_fails_says_why():
    def batches():
        yield pa.record_batch([[1]], ["a"])
        raise RuntimeError("the source went away")

    reader = pa.RecordBatchReader.from_batches(pa.schema({"a": pa.int64()}), batches())
    with pytest.raises(OSError, match="the source went away"):
        TREE.depth(OnlyStream(reader))


def test_a_type_with_no_order_is_named():
    with pytest.raises(TypeError, match="Arrow type 'tin'"):
        cc.RangeMin(OnlyArray(pa.array([(1, 2, 3)], pa.month_day_nano_interval())))


def test_exported_memory_is_released():
    before = pa.total_allocated_bytes()
    for export in (OnlyArray, lambda array: OnlyStream(pa.chunked_array([array] * 2))):
        cc.RangeMin(export(pa.array(range(10_000))))
    assert pa.total_allocated_bytes() <= before


def test_chunks_with_categories_of_their_own():
    def chunk(*categories):
        return pa.DictionaryArray.from_arrays([len(categories) - 1], categories, ordered=True)

    chunks = pa.chunked_array([chunk("low", "mid", "high"), chunk("low", "mid"), chunk("high")])
    assert cc.RangeMin(chunks).min(0, 3) == "mid"
    with pytest.raises(TypeError, match="different orders"):
        cc.RangeMin(pa.chunked_array([chunk("low", "high"), chunk("high", "low")]))
