"""Tree.nearest, against the distance between every node and every member."""

import doctest

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from places import ROOT
from twins import EXAMPLE, TREE_METHODS, forests, random_parents

import concestor as cc


def by_every_pair(tree, nodes, among, include_self=True, measure="distance"):
    """For a tree whose ids are its numbers."""
    nodes, among = np.asarray(nodes, int)[:, None], np.unique(np.asarray(among, int))
    apart = getattr(tree, measure)(nodes, among).astype(float)
    out_of_reach = ~np.isfinite(apart) | (tree.hops(nodes, among) < 0)
    apart[out_of_reach | ((nodes == among) & (not include_self))] = np.inf
    # A first column that wins only where there is nobody.
    apart = np.column_stack([np.full(len(nodes), np.inf), apart])
    least = apart.min(axis=1)
    return np.append(-1, among)[apart.argmin(axis=1)], np.where(least == np.inf, np.nan, least)


def assert_same(found, expected):
    for ours, theirs in zip(found, expected, strict=True):
        np.testing.assert_array_equal(ours, theirs, strict=True)


LENGTHS = {
    "none": None,
    "few": [0, 1, 2],
    "negative": [-3, -1, 0, 1, 2, 5],
    "missing": [-1, 0, 1, 1, 2, 2, np.nan, np.inf],
}


@pytest.mark.parametrize("kind", LENGTHS)
@given(forests(), st.integers(0, 99), st.booleans())
def test_forests_full_of_ties(kind, parents, seed, include_self):
    rng, n = np.random.default_rng(seed), len(parents)
    tree = cc.Tree(parents, lengths=LENGTHS[kind] and rng.choice(LENGTHS[kind], n))
    measure = "distance" if LENGTHS[kind] else "hops"
    for counts in rng.integers(0, [n + 2, 4]), rng.integers(0, 2 * n, 2), (3 * n, 3 * n):
        nodes, among = (rng.integers(0, n, count) for count in counts)
        found = tree.nearest(nodes, among, include_self=include_self)
        assert_same(found, by_every_pair(tree, nodes, among, include_self, measure))


@pytest.mark.parametrize("window", [None, 3])
@pytest.mark.parametrize("n", [511, 512, 300_000])
def test_sizes_that_take_one_two_and_three_rounds_of_sorting(n, window):
    rng = np.random.default_rng(n)
    tree = cc.Tree(random_parents(n, window=window), lengths=rng.normal(1, 1, n))
    nodes, among = rng.integers(0, n, (2, 400))
    for include_self in (True, False):
        found = tree.nearest(nodes, among, include_self=include_self)
        assert_same(found, by_every_pair(tree, nodes, among, include_self))


@pytest.mark.parametrize("method", TREE_METHODS)
def test_every_method(method):
    tree = cc.Tree(random_parents(200, window=5), method=method)
    nodes, among = range(200), range(0, 200, 9)
    assert_same(tree.nearest(nodes, among), by_every_pair(tree, nodes, among, measure="hops"))


def test_a_path_of_a_million_nodes():
    n = 10**6
    ids, distances = cc.Tree(range(-1, n - 1)).nearest(range(n), range(n), include_self=False)
    np.testing.assert_array_equal(ids, abs(np.arange(n) - 1))
    assert set(distances) == {1}


def test_an_answer_does_not_depend_on_the_other_rows():
    """Sums of tenths are rounded, so paths that are meant to tie differ in their last digit."""
    rng = np.random.default_rng(0)
    tree = cc.Tree(random_parents(500, window=6), lengths=rng.integers(1, 4, 500) / 10)
    among = rng.integers(0, 500, 40)
    ids, distances = tree.nearest(tree.ids, among)
    assert [tree.nearest(node, among) for node in range(500)] == [*zip(ids, distances, strict=True)]
    np.testing.assert_array_equal(distances, tree.distance(tree.ids, ids))
    np.testing.assert_allclose(distances, by_every_pair(tree, tree.ids, among)[1], rtol=1e-15)


def test_a_long_branch_above_does_not_hide_short_ones():
    tree = cc.Tree.from_newick("((A:3e-9,B:2e-9,C:1e-9):1e12,D:1);")
    found, distance = tree.nearest("A", ["B", "C", "D"])
    assert (tree.name(found), distance) == ("C", pytest.approx(4e-9, abs=1e-20))


def test_a_tie_goes_to_the_first_in_ids():
    for children in (["z", "a", "m"], ["m", "z", "a"]):
        tree = cc.Tree.from_edges(child=children, parent=["root"] * 3)
        assert tree.nearest("root", ["a", "m", "z"]) == (children[0], 1.0)


def test_scalars_shapes_and_columns():
    tree = cc.Tree.from_edges(child=[20, 30, 40], parent=[10, 10, 30], lengths=[1, 2, 4])
    assert tree.nearest(40, {10, 20}) == (10, 6.0)
    assert [type(part) for part in tree.nearest(np.int8(40), [20])] == [int, float]
    expected = np.array([[20, 20], [20, 40]]), np.array([[1.0, 0], [3, 0]])
    assert_same(tree.nearest([[10, 20], [30, 40]], pd.Series([40, 20])), expected)
    found, distance = tree.nearest(20, [20], include_self=False)
    assert found is None and np.isnan(distance)
    assert_same(tree.nearest([], [10]), (np.empty(0, np.int64), np.empty(0)))


def test_unknown_nodes():
    tree = cc.Tree.from_edges(child=["b", "c"], parent=["a", "b"])
    found = tree.nearest(pl.Series(["a", None, "x"]), [None, "y", "c"], unknown="skip")
    assert_same(found, (np.array(["c", None, None]), np.array([2, np.nan, np.nan])))
    assert tree.nearest("x", ["c"], unknown="skip")[0] is None
    with pytest.raises(cc.UnknownNodeError, match=r'among\[1\]: unknown node "y"'):
        tree.nearest("a", ["c", "y"])
    with pytest.raises(cc.UnknownNodeError, match="nodes at position 1: unknown node 8"):
        cc.Tree(EXAMPLE).nearest(np.array([0, 8]), [1])
    with pytest.raises(TypeError, match="among must be a sequence"):
        tree.nearest("a", "c")


def test_the_recipes_of_the_manual_agree_with_the_matrix():
    section = (ROOT / "docs" / "trees.md").read_text("utf-8").split("### MPD")[1].split("###")[0]
    # The first two lines make up the data.
    _, _, *lines = (example.source for example in doctest.DocTestParser().get_examples(section))
    rng = np.random.default_rng(0)
    tree = cc.Tree(random_parents(120), lengths=rng.random(120))
    tips, matrix = tree.leaves, tree.distance_matrix()
    counts = rng.integers(0, 9, (len(tips), 5)) * (rng.random((len(tips), 5)) < 0.3)
    found = {"np": np, "tree": tree, "tips": tips, "counts": counts}
    exec("".join(lines), found)
    for a, these in enumerate(counts.T):
        within = matrix[these > 0][:, these > 0]
        np.fill_diagonal(within, np.nan)
        assert found["mpd"][a] == pytest.approx(np.nanmean(within))
        assert found["mntd"][a] == pytest.approx(np.nanmin(within, axis=1).mean())
        for b, those in enumerate(counts.T):
            between = matrix[these > 0][:, those > 0]
            there = np.average(between.min(axis=1), weights=these[these > 0])
            back = np.average(between.min(axis=0), weights=those[those > 0])
            assert found["beta_mntd"][a, b] == pytest.approx((there + back) / 2)


def test_a_real_phylogeny(data):
    tree = cc.read_tree(data / "big" / "suchtree_ml.tree")
    nodes, among = np.random.default_rng(0).choice(tree.leaves, (2, 500))
    ids, distances = tree.nearest(nodes, among)
    np.testing.assert_allclose(distances, by_every_pair(tree, nodes, among)[1], rtol=1e-15)
    np.testing.assert_array_equal(distances, tree.distance(nodes, ids))
