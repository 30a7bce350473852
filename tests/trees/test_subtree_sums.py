"""``subtree_sum``: its twin, its dtypes, and what it refuses."""

from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import forests, lineage, random_parents

import concestor as cc

FORK = cc.Tree([-1, 0, 0, 2])


def naive_sums(parents, nodes, values):
    sums = [0] * len(parents)
    for node, value in zip(nodes, values, strict=True):
        for above in lineage(parents, node):
            sums[above] += value
    return sums


@given(forests(max_size=12), st.sampled_from(["int64", "uint64"]), st.booleans(), st.data())
def test_integer_sums_are_exact_or_refused(parents, dtype, listed, data):
    least, most, n = np.iinfo(dtype).min, np.iinfo(dtype).max, len(parents)
    nodes = data.draw(st.lists(st.integers(0, n - 1))) if listed else range(n)
    value = st.integers(0, 9) | st.sampled_from([least, most, least // 2, most // 2])
    values = [data.draw(value) for _ in nodes]
    right = naive_sums(parents, nodes, values)
    arguments = np.array(values, dtype), nodes if listed else None
    if all(least <= total <= most for total in right):
        assert cc.Tree(parents).subtree_sum(*arguments).tolist() == right
    else:
        with pytest.raises(OverflowError, match=f"overflows {dtype}"):
            cc.Tree(parents).subtree_sum(*arguments)


def test_a_sum_may_overflow_on_the_way():
    values = [-(2**63), 2**63 - 1, 2**63 - 1, -5]
    assert cc.Tree([-1, 0, 0, 0]).subtree_sum(values)[0] == sum(values)
    named = cc.Tree.from_edges(child=["b", "c"], parent=["a", "a"])
    with pytest.raises(OverflowError, match='node "a", in column 1,'):
        named.subtree_sum([[0, 2**62], [0, 2**62], [0, 0]])


@pytest.mark.parametrize("order", "CF")
@pytest.mark.parametrize("width", [0, 1, 3])
def test_tables_larger_than_a_tile(width, order):
    parents, rng = random_parents(3000), np.random.default_rng(0)
    tree, nodes = cc.Tree(parents), rng.integers(0, 3000, 3000)
    values = np.array(rng.integers(-99, 99, (3000, width)) / 4, order=order)
    for listed in (nodes, None):
        sums = tree.subtree_sum(values, listed)
        assert sums.shape == (3000, width)
        rows = range(3000) if listed is None else listed
        assert sums.T.tolist() == [naive_sums(parents, rows, column) for column in values.T]


@pytest.mark.parametrize(
    ("dtype", "summed"), [("?", "i8"), ("i1", "i8"), (">i4", "i8"), ("u1", "u8"), ("f2", "f8")]
)
def test_narrow_values_are_widened(dtype, summed):
    sums = cc.Tree(np.arange(3001) - 1).subtree_sum(np.ones(3001, dtype))
    assert (sums[0], sums.dtype) == (3001, summed)


@pytest.mark.parametrize("column", [list, pd.Series, pd.array, pl.Series, pa.array])
def test_columns_and_their_nulls(column):
    assert FORK.subtree_sum(column([2**60, 1, 1, 1])).tolist() == [2**60 + 3, 1, 2, 1]
    np.testing.assert_equal(FORK.subtree_sum(column([1, None, 3, 4])), [np.nan, np.nan, 7, 4])
    sums = FORK.subtree_sum(column([1, 2, 4, 8]), column([3, None, 3, 9]), unknown="skip")
    assert sums.tolist() == [5, 0, 5, 5]


@pytest.mark.parametrize("frame", [pd.DataFrame, pl.DataFrame])
def test_a_frame_of_samples(frame):
    tree = cc.Tree.from_newick("((A,B),C);")
    sums = tree.subtree_sum(frame({"gut": [1, 2], "skin": [0, 5]}), ["C", "A"])
    assert sums.tolist() == [[3, 5], [2, 5], [2, 5], [0, 0], [1, 0]]


def test_one_number_counts_the_nodes():
    assert FORK.subtree_sum(1).tolist() == [4, 1, 2, 1]
    assert FORK.subtree_sum(np.float32(0.5), [3, 3]).tolist() == [1, 0, 1, 1]
    assert FORK.subtree_sum(1, []).tolist() == [0] * 4
    assert cc.Tree([]).subtree_sum([]).shape == (0,)


@pytest.mark.parametrize(
    ("arguments", "error", "cause"),
    [
        (([1, 2],), ValueError, "2 entries, for 4 nodes"),
        ((np.ones((2, 4)),), ValueError, "2 rows, for 4 nodes"),
        (([1, 2], [0]), ValueError, "2 entries, but nodes has 1"),
        ((np.ones((4, 1, 1)),), ValueError, "one or two dimensions"),
        (([1, 2], [0, 9]), cc.UnknownNodeError, r"nodes\[1\]"),
        (({0: 1}, [0]), TypeError, "nodes="),
        (([Decimal("0.1")] * 4,), TypeError, "decimals"),
        (([2**60 + 1, None, 1, 1],), TypeError, "null"),
        ((np.zeros(4, "M8[s]"),), TypeError, "times"),
        ((list("abcd"),), TypeError, "text"),
    ],
)
def test_refusals(arguments, error, cause):
    with pytest.raises(error, match=cause):
        FORK.subtree_sum(*arguments)
