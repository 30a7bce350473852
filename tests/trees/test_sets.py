"""Questions about sets of nodes."""

from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import EXAMPLE, TREE_METHODS, climb, forests, lineage, or_minus_one, random_parents

import concestor as cc

TREE = cc.Tree(EXAMPLE)


def deepest_with_share(parents, members, percent):
    held, total = {}, sum(weight for _, weight in members)
    for node, weight in members:
        for above in lineage(parents, node):
            held[above] = held.get(above, 0) + weight
    enough = [node for node in held if total and Fraction(held[node], total) * 100 >= percent]
    return max(enough, key=lambda node: len(lineage(parents, node)), default=None)


@given(
    forests(), st.sampled_from([51, 60, 70, 75, 90, 100]), st.sampled_from(TREE_METHODS), st.data()
)
def test_groups_equal_a_count(parents, percent, method, data):
    weighted = data.draw(st.booleans())
    member = st.tuples(
        st.integers(0, len(parents) - 1), st.integers(0, 5) if weighted else st.just(1)
    )
    groups = data.draw(st.lists(st.lists(member, max_size=10), max_size=6))
    right = [deepest_with_share(parents, group, percent) for group in groups]
    nodes = [[node for node, _ in group] for group in groups]
    weights = [[weight / 10 for _, weight in group] for group in groups]
    tree, fraction = cc.Tree(parents, method=method), percent / 100
    ones = zip(nodes, weights, strict=True)
    assert [tree.lca_of(n, fraction=fraction, weights=w) for n, w in ones] == right
    found = tree.lca_groups(nodes, fraction=fraction, weights=weights if weighted else None)
    assert found.tolist() == or_minus_one(right)

    rows = [(key, *member) for key, group in enumerate(groups) for member in group]
    table = np.array(data.draw(st.permutations(rows)), int).reshape(-1, 3)
    keys, found = tree.lca_by(table[:, 0], table[:, 1], fraction=fraction, weights=table[:, 2])
    assert keys.tolist() == list(dict.fromkeys(table[:, 0].tolist()))
    assert found.tolist() == or_minus_one(right[key] for key in keys)


@pytest.mark.parametrize("fraction", [1.0, 0.7])
def test_many_groups_equal_single_ones(fraction):
    tree = cc.Tree(random_parents(5000, window=10))
    groups = np.random.default_rng(0).integers(0, 5000, (20_000, 5))
    right = [tree.lca_of(group, fraction=fraction) for group in groups]
    assert tree.lca_groups(groups, fraction=fraction).tolist() == right


def test_seven_of_ten_meets_seven_tenths():
    hits = [6] * 7 + [1] * 3
    assert TREE.lca_of(hits, fraction=0.7) == 6
    assert TREE.lca_of(hits, fraction=0.700001) == 0
    assert TREE.lca_of(hits, fraction=0.7, weights=[1e308] * 10) == 6
    assert TREE.lca_of([6, 1], weights=[1, 1e-300]) == 0
    assert TREE.lca_of([6, 1], fraction=np.nextafter(0.5, 1)) == 0


GROUPS = [[6, 7], [], [4, 6, 3], [1]]


@pytest.mark.parametrize(
    "groups",
    [
        GROUPS,
        [set(group) for group in GROUPS],
        [np.array(group, int) for group in GROUPS],
        [[6, 7], None, (4, 6, 3), range(1, 2)],
        pd.Series(GROUPS),
        pd.Series(GROUPS, dtype=pd.ArrowDtype(pa.list_(pa.int32()))),
        pl.Series(GROUPS),
        pl.Series([[6, 7], None, [4, 6, 3], [1]]),
        pa.array([[0, 0], *GROUPS], pa.large_list(pa.uint8()))[1:],
        pa.chunked_array([[[6, 7], None], GROUPS[2:]]),
    ],
)
def test_every_kind_of_groups(groups):
    assert TREE.lca_groups(groups).tolist() == [5, -1, 2, 1]
    assert TREE.lca_groups(groups, weights=groups).tolist() == [5, -1, 2, 1]


def test_offsets():
    flat = [6, 7, 4, 6, 3, 1]
    assert TREE.lca_groups(flat, offsets=[0, 2, 2, 5, 6]).tolist() == [5, -1, 2, 1]
    assert TREE.lca_groups([], offsets=[0]).size == TREE.lca_groups([]).size == 0
    for offsets in ([0, 2, 5], [1, 6], [0, 4, 2, 6], [0, 7], [-1, 6], []):
        with pytest.raises(ValueError, match="offsets"):
            TREE.lca_groups(flat, offsets=offsets)
    with pytest.raises(TypeError, match="offsets="):
        TREE.lca_groups(flat)


def test_an_unknown_id_leaves_every_other_row_in_place():
    groups = [[6, 7], [99, -1], [4, "who", None, 3], [1]]
    assert TREE.lca_groups(groups, unknown="skip").tolist() == [5, -1, 3, 1]
    assert TREE.lca_groups(pa.array([[6, None], [99]]), unknown="skip").tolist() == [6, -1]
    assert TREE.lca_of([6, 99, 1], weights=[7, 99, 3], fraction=0.7, unknown="skip") == 6
    with pytest.raises(cc.UnknownNodeError, match="group 1, position 0.*99"):
        TREE.lca_groups(groups)


def test_keys():
    keys, found = TREE.lca_by(pl.Series(["b", "a", "b"]), [6, 99, 7], unknown="skip")
    assert (keys.tolist(), found.tolist()) == (["b", "a"], [5, -1])
    assert TREE.lca_by(np.array([2**64 - 1, 0], "u8"), [1, 2])[0].tolist() == [2**64 - 1, 0]
    assert TREE.lca_by(["a", None], [1, 2])[0].tolist() == ["a", None]
    with pytest.raises(ValueError, match="same length"):
        TREE.lca_by(["a"], [1, 2])


@pytest.mark.parametrize(
    "options",
    [{"fraction": 0.5}, {"fraction": 1.1}, {"fraction": np.nan}, {"weights": [1]},
     {"weights": [1, -1]}, {"weights": [1, np.nan]}, {"unknown": "ignore"}],
)  # fmt: skip
def test_bad_options(options):
    with pytest.raises(ValueError, match=next(iter(options))):
        TREE.lca_of([1, 2], **options)


def test_a_string_is_not_a_set_of_letters():
    tree = cc.Tree.from_newick("(a,b)ab;")
    for ask in (tree.lca_of, tree.induced, tree.lca_groups, lambda x: tree.lca_groups([x])):
        with pytest.raises(TypeError):
            ask("ab")


@given(forests(), st.data())
def test_induced_keeps_ancestors_names_and_distances(parents, data):
    n = len(parents)
    lengths = data.draw(st.lists(st.sampled_from([0.5, 2, -1, None]), min_size=n, max_size=n))
    tree = cc.Tree(parents, lengths=lengths, names=[f"n{node}" for node in range(n)])
    chosen = data.draw(st.lists(st.integers(0, n - 1), max_size=8))
    small = tree.induced(chosen)
    ids = sorted({climb(parents, u, v) for u in chosen for v in chosen} - {None})
    assert small.ids.tolist() == ids
    assert small.name(ids).tolist() == [f"n{node}" for node in ids]
    column = np.array(ids, int)[:, None]
    np.testing.assert_array_equal(small.lca(column, ids), tree.lca(column, ids))
    np.testing.assert_array_equal(small.distance_matrix(ids), tree.distance_matrix(ids))


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_table_is_read_by_rows(table):
    tree, groups = cc.Tree(EXAMPLE), table({"a": [4, 6, 1], "b": [7, 7, 1]})
    assert tree.lca_groups(groups).tolist() == [2, 5, 1]
    for weights in (
        table({"a": [1, 9, 1], "b": [1, 1, 1]}),
        pd.DataFrame([[1, 1], [9, 1], [1, 1]]),
    ):
        assert tree.lca_groups(groups, weights=weights, fraction=0.6).tolist() == [2, 6, 1]


@pytest.mark.parametrize("column", [pl.Series, pa.array])
def test_a_struct_column_is_a_table(column):
    assert cc.Tree(EXAMPLE).lca_groups(column([{"a": 4, "b": 7}])).tolist() == [2]


def test_an_id_column_that_pandas_made_float():
    tree, nodes = cc.Tree(pd.Series([None, *EXAMPLE[1:]])), pd.Series([4, None, 7])
    assert tree.lca_by([1, 1, 1], nodes, unknown="skip")[1].tolist() == [2]
    with pytest.raises(cc.UnknownNodeError, match=r"nodes\[1\].*null"):
        tree.lca_of(nodes)
    with pytest.raises(TypeError, match="astype"):
        tree.lca_of(nodes.dropna())
