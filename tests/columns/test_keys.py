"""The keys of `lca_by` and `groups=`, and whole floats in the arguments that allow gaps."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from twins import EXAMPLE

import concestor as cc

TREE, NAN = cc.Tree(EXAMPLE), float("nan")
DAY, NEXT_DAY = np.array(["2025-01-01", "2025-01-02"], "M8[D]")


def first_rows(groups, rows):
    """For each row, the first row of its group."""
    return cc.rolling_min(np.arange(rows), max(rows, 1), groups=groups).tolist()


@pytest.mark.parametrize(
    ("keys", "distinct"),
    [
        (["a", None, "b", "a", NAN], ["a", None, "b"]),
        (pl.Series(["a", None, "b", "a", None]), ["a", None, "b"]),
        (pd.Categorical(["b", None, "a", "b", None]), ["b", None, "a"]),
        (
            pa.DictionaryArray.from_arrays([0, 1, 2, 3, None], ["a", None, "b", "a"]),
            ["a", None, "b"],
        ),
        (pd.array([0, None, 2**60, 0, None]), [0, None, 2**60]),
        (np.array([0.0, NAN, 2.0, -0.0, -NAN]), [0, None, 2]),
        ([0.5, pd.NA, 2, 0.5, NAN], [0.5, NAN, 2.0]),
        (pa.array([0.5, None, 2, 0.5, NAN]), [0.5, NAN, 2.0]),
        (np.array([2**63, 0, 2**63 + 1, 2**63, 0], "u8"), [2**63, 0, 2**63 + 1]),
        (
            np.array([DAY, "NaT", NEXT_DAY, DAY, "NaT"], "M8[D]"),
            [DAY.item(), None, NEXT_DAY.item()],
        ),
        ([dt.time(1), pd.NaT, Decimal(3), dt.time(1), None], [dt.time(1), None, Decimal(3)]),
        ([1, "1", 2, 1.0, "1"], [1, "1", 2]),
    ],
)
def test_a_column_of_any_dtype_with_nulls(keys, distinct):
    assert first_rows(keys, 5) == [0, 1, 2, 0, 1]
    found, answers = TREE.lca_by(keys, [4, 6, 1, 3, 7])
    assert (repr(found.tolist()), answers.tolist()) == (repr(distinct), [3, 5, 1])


def test_several_columns_group_as_in_pandas():
    rng, rows = np.random.default_rng(0), 3000
    frame = pd.DataFrame(
        {
            "word": rng.choice(["a", "b", None], rows),
            "wide": rng.integers(-9, 9, rows) * 2**50,
            "time": pd.to_datetime(rng.choice(["2025-01-01", None], rows)),
            "level": pd.Categorical(rng.choice([0.5, 1.5, NAN], rows)),
            "row": range(rows),
        }
    )
    keys = frame.drop(columns="row")
    right = frame.groupby(list(keys), dropna=False, observed=True).row.transform("min").tolist()
    columns = [column for _, column in keys.items()]
    for groups in (keys, pa.table(keys), columns, list(map(list, columns)), keys.to_numpy()):
        assert first_rows(groups, rows) == right
    assert first_rows(list(keys.itertuples(index=False, name=None)), rows) == right
    assert first_rows(keys[:0], 0) == []


def test_a_key_column_with_only_nulls():
    frame = pd.DataFrame({"k": [7, 7, 7], "t": pd.to_datetime([None] * 3)})
    assert cc.rolling_min([1, 2, 3], 3, groups=frame).tolist() == [1, 1, 1]


def test_two_columns_of_two_rows_are_columns_unless_they_are_plain_lists():
    assert first_rows([pd.Series([1, 1]), pd.Series([2, 2])], 2) == [0, 0]
    assert first_rows([(1, 1), (2, 2)], 2) == [0, 1]


def test_keys_that_do_not_fit():
    with pytest.raises(ValueError, match="same length, but have 3 and 2"):
        first_rows([np.zeros(3), np.zeros(2)], 3)
    with pytest.raises(TypeError, match=r"groups\[1\] must be hashable"):
        first_rows([1, {}], 2)
    with pytest.raises(ValueError, match="keys must be one-dimensional"):
        TREE.lca_by(np.zeros((2, 2)), [1, 2])


@pytest.mark.parametrize("make", [list, np.array, pd.Series, pl.Series, np.float32])
@pytest.mark.parametrize("gap", [[], [NAN]])
def test_whole_floats_are_integers_wherever_gaps_are_allowed(make, gap):
    floats, none = make([1.0, 2.0, *gap]), [-1] * len(gap)
    assert TREE.depth(floats, unknown="skip").tolist() == [1, 1, *none]
    assert TREE.lca_of(floats, unknown="skip") == 0
    assert cc.RangeMin([5, 4, 6]).argmin(floats, default=-1).tolist() == [1, 2, *none]
    assert cc.Tree(make([-1.0, 0.0, *gap])).parent(1) == 0
    assert cc.Tree.from_edges(child=[7, 8, *[9] * len(gap)], parent=floats).parent(8) == 2
    for query in (TREE.depth, TREE.lca_of, cc.RangeMin([5, 4, 6]).argmin):
        with pytest.raises((TypeError, cc.UnknownNodeError), match="must be|unknown node null"):
            query(floats)
    with pytest.raises(TypeError, match=r"node\[1\] is 2.5, which is not a whole number"):
        TREE.depth(make([1.0, 2.5, *gap]), unknown="skip")


def test_one_whole_float_and_one_that_may_have_been_rounded():
    assert TREE.depth(3.0, unknown="skip") == 2
    assert cc.RangeMin([5, 4, 6]).min(1.0, np.inf, clip=True, default=0) == 4
    with pytest.raises(TypeError, match="too large to be exact"):
        TREE.depth(np.float32([2**24]), unknown="skip")


def test_keys_with_no_order_and_a_table_with_no_keys():
    intervals = pa.array([(1, 2, 3), (2, 2, 3), (1, 2, 3)], pa.month_day_nano_interval())
    assert first_rows(intervals, 3) == [0, 1, 0]
    assert first_rows(pd.DataFrame(index=range(3)), 3) == [0, 0, 0]
