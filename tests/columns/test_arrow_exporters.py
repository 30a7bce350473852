"""Objects that have only the Arrow PyCapsule interface are read without an Arrow library."""

import nanoarrow
import numpy as np
import pandas as pd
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


def test_a_null_among_ordered_categories_is_a_null():
    column = pa.DictionaryArray.from_arrays([0, 2, 1], ["lo", "hi", None], ordered=True)
    assert cc.RangeMax(column, nan_policy="omit").max(0, 3) == "hi"
    assert cc.RangeMax(column, nan_policy="omit").max(1, 2) is None


@pytest.mark.skipif(not hasattr(pa, "bool8"), reason="this pyarrow has no bool8")
def test_bool8_holds_booleans():
    column = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([1, 0, -1], pa.int8()))
    assert (cc.RangeMin(column).argmin(0, 3), cc.RangeMax(column).max(1, 3)) == (1, True)


def test_periods_stand_for_their_starts():
    column = pa.array(pd.Series(pd.PeriodIndex(["2021-03", None, "2020-01"], freq="M")))
    assert cc.RangeMin(column, nan_policy="omit").min(0, 3) == np.datetime64("2020-01-01")


def test_lists_from_nanoarrow_are_groups():
    lists = pa.array([[4, 7], None, [6]])
    assert TREE.lca_groups(nanoarrow.Array(lists)).tolist() == [2, -1, 6]


@pytest.mark.parametrize("cut", [1, 7, 8, 13])
def test_slices_of_a_shared_child_or_dictionary(cut):
    rng = np.random.default_rng(cut)
    nodes, gaps = np.repeat(rng.integers(0, 8, 40), 3), np.repeat(rng.random(40) < 0.2, 3)
    flat, right = pa.array(nodes, mask=gaps), np.where(gaps, -1, TREE.depth(nodes))

    def chunks(whole):
        return pa.chunked_array([whole[at : at + cut] for at in range(0, len(whole), cut)])

    for whole in (flat, flat.dictionary_encode(), pc.run_end_encode(flat)):
        assert TREE.depth(chunks(whole), unknown="skip").tolist() == right.tolist()
    records = pa.StructArray.from_arrays([flat, flat], ["a", "b"])
    assert TREE.depth(chunks(records), unknown="skip").T.tolist() == [right.tolist()] * 2
    pairs = TREE.lca_groups(np.ma.array(nodes, mask=gaps).reshape(-1, 2), unknown="skip")
    offsets = np.arange(0, 121, 2, dtype="i4")
    for lists in (
        pa.ListArray.from_arrays(offsets, flat),
        pa.FixedSizeListArray.from_arrays(flat, 2),
    ):
        assert TREE.lca_groups(chunks(lists), unknown="skip").tolist() == pairs.tolist()


def test_a_column_past_the_limit_is_refused_before_it_is_read():
    column = pa.RunEndEncodedArray.from_arrays(
        [2**31], [1.0], pa.run_end_encoded(pa.int64(), pa.float64())
    )
    for build in (cc.RangeMin, cc.RangeDistinct, cc.Tree):
        with pytest.raises(ValueError, match="past the limit"):
            build(OnlyArray(column))
