"""Tree.plot."""

import io

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from twins import random_parents

import concestor as cc

matplotlib.use("agg")


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def labels(ax):
    ax.figure.savefig(io.BytesIO())
    return {text.get_text(): text.xy for text in ax.texts}


def test_nodes_paths_and_their_ancestor_are_marked():
    ax = cc.Tree.from_newick("(((A:1,B:1)x:1,C:2)m:3,D:4)r;").plot(["A", "C"])
    at = labels(ax)
    plain, paths, asked, ancestor = ax.collections
    assert {tuple(point) for point in asked.get_offsets()} == {at["A"], at["C"]}
    assert [tuple(point) for point in ancestor.get_offsets()] == [at["m"]]
    assert {tuple(line[-1]) for line in paths.get_segments()} == {at["A"], at["x"], at["C"]}
    assert len(plain.get_segments()) == 3
    assert (at["A"][0], at["D"][0]) == (5, 4)


def test_of_a_large_tree_the_induced_subtree_is_drawn():
    tree, (_, given) = cc.Tree(random_parents(10**5)), pyplot.subplots()
    assert tree.plot([5, 6, 7], given) is given
    assert set(labels(given)) == set(map(str, tree.induced([5, 6, 7]).ids))


@pytest.mark.parametrize(
    "parents",
    [random_parents(10**5), np.arange(10**5) - 1, np.zeros(10**5, int), np.arange(10**5)],
    ids=["random", "path", "star", "roots"],
)
def test_with_no_nodes_asked_the_top_is_drawn(parents):
    ax = cc.Tree(parents).plot()
    assert 10 < len(labels(ax)) < 500
    assert "of 100,000 nodes" in ax.get_title("left")


def test_labels_stay_text():
    names = ["$\\frac{$", "_under", "a\nb"]
    assert set(labels(cc.Tree([-1, 0, 0], names=names).plot(1))) == {"$\\frac{$", "_under", "a b"}


def test_an_unknown_node():
    with pytest.raises(cc.UnknownNodeError, match="9"):
        cc.Tree([-1]).plot([9])
