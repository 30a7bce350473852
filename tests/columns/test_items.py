"""Lists, tables and scalars of other libraries keep their meaning wherever they are passed."""

import datetime
from collections import deque

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from twins import EXAMPLE

import concestor as cc

TREE = cc.Tree(EXAMPLE)
DAY = datetime.date(2020, 1, 1)


def test_arrow_scalars_in_a_list_are_their_values():
    tree = cc.Tree([-1] + [0] * 69, names=["root", "A", "B"] + [None] * 67)
    names = pa.array(["A", "B"])
    assert tree.name(list(names)).tolist() == ["A", "B"]
    assert tree.lca([list(names)], "A").tolist() == [[1, 0]]
    assert tree.lca_groups([list(names), names[:1]]).tolist() == [0, 1]
    assert {"A", "B"} <= {text.get_text() for text in tree.plot(names).texts}
    assert cc.RangeMin(list(pa.array([2.5, None, 1])), nan_policy="omit").argmin(0, 3) == 2


@pytest.mark.parametrize(
    "row",
    [np.ma.array([4, 7], mask=[0, 1]), pd.array([4, None]), pl.Series([4, None]),
     pa.array([4, None]), deque([4, None]), [4, np.ma.array(7, mask=True)],
     list(pa.array([4, None]))],
)  # fmt: skip
def test_a_null_inside_a_nested_list(row):
    with pytest.raises(cc.UnknownNodeError, match=r"u\[0, 1\]"):
        TREE.lca([row], 7)
    assert TREE.lca_groups([row], unknown="skip").tolist() == [4]
    assert cc.RangeMin([9, 1]).first_below([row]).tolist() == [[1, -1]]


def test_a_masked_integer_after_a_plain_one():
    assert TREE.lca_of([4, np.ma.array(7, mask=True)], unknown="skip") == 4


def test_times_inside_a_nested_list_are_not_integers():
    with pytest.raises(TypeError, match="start"):
        cc.RangeMin([1, 2]).min([np.zeros(1, "m8[ns]"), [0]], 2)


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_table_keeps_large_integers_and_nulls(table):
    big = 2**60 + 1
    tree = cc.Tree.from_edges(child=[big, big + 1], parent=[0, 0])
    column = pd.array if table is pd.DataFrame else list
    groups = table({"a": column([big, big]), "b": column([None, big + 1])})
    assert tree.lca_groups(groups, unknown="skip").tolist() == [big, 0]


@pytest.mark.parametrize(
    "span", [range(-(2**52), 2**52 + 1, 2**52), range(2**61, -(2**61) - 1, -(2**60)), range(3, 3),
             range(0, 1, 2**70), range(2**63, 2**63 + 2)],
)  # fmt: skip
def test_a_range_has_all_its_items(span):
    at = np.arange(len(span))
    assert cc.RangeMin(span).min(at, at + 1).tolist() == list(span)


@pytest.mark.parametrize(
    "items",
    [[2.5, 1.5], [2, 1], [True, False], [DAY, DAY.replace(2019)], [np.nan, DAY], [pd.NaT, DAY],
     [np.float32("nan"), datetime.timedelta(1)], [None, pd.Timestamp(1)], [2, None]],
)  # fmt: skip
def test_an_object_array_is_read_as_its_list(items):
    expected = cc.RangeMin(items, nan_policy="omit")
    for column in (np.array(items, object), pd.Series(items, dtype=object), iter(items)):
        index = cc.RangeMin(column, nan_policy="omit")
        assert (index.dtype, index.min(0, 2)) == (expected.dtype, expected.min(0, 2))
        assert index.argmin(0, 2) == (0 if items[1] is None else 1)


@pytest.mark.parametrize(
    ("values", "cause"),
    [
        (
            pd.Series(pd.period_range("2020", periods=2)),
            r"Series of dtype period\[D\].*to_timestamp",
        ),
        (pd.Categorical(["a", "b"]), "Categorical of dtype category.*ordered"),
        (pl.Series(["a"]), "Series of dtype String.*Enum"),
        (pa.array([b"a"]), "of dtype binary"),
        (pd.interval_range(0, 2), "interval.*left or right"),
        (np.ones(2, complex), "complex128.*real"),
        ([1, {}], "list that holds dict"),
        ([1, DAY], "holds date.*mix"),
    ],
)
def test_a_refusal_names_the_users_type_and_a_remedy(values, cause):
    with pytest.raises(TypeError, match=cause):
        cc.RangeMin(values)


def test_groups_that_pandas_made_of_an_arrow_column():
    for rows in ([[[4, 7], None, [6, None]]], [[[4, 7], None], [[6, None]]]):
        groups = pd.concat([pa.array(chunk).to_pandas() for chunk in rows])
        assert TREE.lca_groups(groups, unknown="skip").tolist() == [2, -1, 6]


def test_nested_weights_that_start_with_a_gap():
    groups, weights = pd.Series([np.nan, [4, 7]]), pd.Series([np.nan, [1, 9]])
    assert TREE.lca_groups(groups, weights=weights, fraction=0.6).tolist() == [-1, 7]


def test_whole_floats_in_a_graph_are_integers():
    edges = [(2, 0.0), (2, np.float32(1))]
    assert cc.Tree.from_networkx(nx.DiGraph(edges)).lca(0, 1) == 2
    with pytest.raises(TypeError, match="0.5 is no id"):
        cc.Tree.from_networkx(nx.DiGraph([(2, 0.5)]))


def test_durations_without_a_unit_meet_none_with_one():
    index = cc.DynamicRangeMin(np.zeros(2, np.int64).view("m8"))
    for call in (
        lambda: index.update(0, np.timedelta64(1, "D")),
        lambda: index.update([0, 1], [datetime.timedelta(1), datetime.timedelta(hours=2)]),
        lambda: index.first_below(np.ones(2, "m8[h]")),
    ):
        with pytest.raises(TypeError, match="no unit"):
            call()


@pytest.mark.parametrize("unit", ["s", "ns"])
def test_an_arrow_scalar_is_a_threshold(unit):
    for kind in (pa.timestamp(unit), pa.timestamp(unit, "Asia/Tokyo"), pa.duration(unit)):
        column = pa.array([3, 2, 1], kind)
        assert cc.RangeMin(column).first_below(column[1]) == 2
        assert cc.RangeMin(column).first_below(list(column)).tolist() == [1, 2, -1]
        assert cc.RangeMin(column).first_below(pa.scalar(None, kind)) is None


def test_a_dask_array_is_pointed_to_its_own_class():
    import dask.array

    with pytest.raises(TypeError, match=r"concestor\.dask\.RangeMin"):
        cc.RangeMin(dask.array.ones(3))


def test_the_keys_of_a_dict_have_an_order_but_a_set_has_none():
    assert cc.RangeMin({2: 0, 1: 0}.keys()).argmin(0, 2) == 1
    with pytest.raises(TypeError, match="set"):
        cc.RangeMin({2, 1})


def test_in_takes_one_node():
    for many in (np.array([1]), [1], pd.Series([1]), pa.array([1]), {1}):
        with pytest.raises(TypeError, match="one node"):
            _ = many in TREE
    assert all(one in TREE for one in (np.array(1), np.uint8(1), pa.scalar(1)))
    assert not any(other in TREE for other in (None, 1.0, True, (1,), b"1", "\ud800", 2**70))


def test_a_root_or_nodes_from_a_column_that_pandas_made_float():
    assert cc.Tree.from_networkx(nx.Graph([(2, 0.0), (2, 1.0)]), root=0.0).roots.tolist() == [0]
    assert TREE.lca_of(pd.array([4, None, 7], "Float64"), unknown="skip") == 2
    assert TREE.lca_of([4.0, np.nan, 7.0], unknown="skip") == 2
    assert cc.Tree(pd.Series([None, 0, 0]).tolist()).lca(1, 2) == 0
    groups = pd.Series([4, 7, None, 6]).groupby([0, 0, 1, 1]).agg(list)
    assert TREE.lca_groups(groups, unknown="skip").tolist() == [2, 6]
