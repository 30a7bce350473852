"""Ambiguous names, and values that are given by id or name."""

import warnings

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import concestor as cc

STAFF = cc.Tree.from_edges(child=["a", "b", "r"], parent=["r", "r", None], names=["Al", "Bo", "Ro"])


@pytest.mark.parametrize("column", [list, np.array, pa.array, pd.Categorical])
def test_ambiguous_names_can_be_skipped(column):
    tree = cc.Tree.from_edges(child=[10, 20, 30], parent=[1, 1, 1], names=["x", "x", "y"])
    assert tree.id(column(["x", "y"] * 300), ambiguous="skip").tolist() == [-1, 30] * 300
    names = column(["x", "y", "z"])
    assert tree.id(names, ambiguous="skip", unknown="skip").tolist() == [-1, 30, -1]
    with pytest.raises(cc.UnknownNodeError, match=r'"z".*position 2'):
        tree.id(names, ambiguous="skip")
    with pytest.raises(cc.AmbiguousNameError):
        tree.id(names, unknown="skip")


def test_one_ambiguous_name_and_a_table_of_them():
    tree = cc.Tree.from_edges(child=[*"abc"], parent=[*"rrr"], names=["x", "x", "y"])
    assert [tree.id(name, ambiguous="skip") for name in "xy"] == [None, "c"]
    assert tree.id([["x"], ["y"]], ambiguous="skip").tolist() == [[None], ["c"]]
    with pytest.raises(ValueError, match='ambiguous must be "raise" or "skip"'):
        tree.id("y", ambiguous="first")


def test_sums_of_a_dict():
    assert STAFF.subtree_sum({"r": 1, "a": 2}).tolist() == [2, 0, 3]
    assert STAFF.subtree_sum({"Ro": 0.5, "Bo": 2}).tolist() == [0, 2, 2.5]
    assert STAFF.subtree_sum({"b": [1, 2], "a": [3, 4]}).tolist() == [[3, 4], [1, 2], [4, 6]]
    assert STAFF.subtree_sum({"a": 1, "z": 5}, unknown="skip").tolist() == [1, 0, 1]
    assert STAFF.subtree_sum({}).tolist() == [0, 0, 0]
    assert cc.Tree.from_newick("(A,B);").subtree_sum({"B": 2, 1: 1}).tolist() == [3, 1, 2]
    with pytest.raises(cc.UnknownNodeError, match='values: unknown node "z"'):
        STAFF.subtree_sum({"a": 1, "z": 5})
    with pytest.raises(TypeError, match="leave out nodes="):
        STAFF.subtree_sum({"a": 1}, nodes=["a"])


@pytest.mark.parametrize("index", [["r", "a", "b"], ["Ro", "Al", "Bo"]])
@pytest.mark.parametrize("table", [pd.Series, pd.DataFrame])
def test_an_index_in_another_order_is_warned_of(table, index):
    values = table([1, 2, 4], index=index)
    with pytest.warns(cc.ConcestorWarning, match="another order") as caught:
        assert STAFF.subtree_sum(values).ravel().tolist() == [1, 2, 7]
    assert len(caught) == 1
    advised = dict(zip(values.index, values.to_numpy(), strict=True))
    assert STAFF.subtree_sum(advised).ravel().tolist() == [2, 4, 7]


@pytest.mark.parametrize(
    "index",
    [None, [2, 1, 0], [7, 8, 9], [0.5, 1, 2], pd.date_range("2020", periods=3), [(1, 2)] * 3],
    ids=repr,
)
def test_other_indexes_are_not(index):
    tree = cc.Tree.from_edges(child=[2, 1], parent=[0, 0])
    with warnings.catch_warnings(action="error"):
        assert tree.subtree_sum(pd.Series([1, 2, 4], index=index)).tolist() == [1, 2, 7]
