"""Dendrograms: the order of their leaves, their names, and scikit-learn's form."""

import pickle
import re

import matplotlib
import numpy as np
import pytest
from places import SAVED
from scipy.cluster.hierarchy import leaves_list, linkage

import concestor as cc

matplotlib.use("agg")
POINTS = np.random.default_rng(0).random((90, 2))
NAMES = [f"p{point}" for point in range(90)]
ORDERED = linkage(POINTS, "average", optimal_ordering=True)


def written_leaves(tree):
    return [int(point) for point in re.findall(r"p(\d+)", tree.to_newick())]


def test_leaves_keep_their_order(tmp_path):
    tree, right = cc.Tree.from_linkage(ORDERED, names=NAMES), leaves_list(ORDERED).tolist()
    tree.save(tmp_path / "tree.cc")
    for copy in (tree, cc.load(tmp_path / "tree.cc"), pickle.loads(pickle.dumps(tree))):
        assert written_leaves(copy) == right
        for nodes in (copy.euler_tour().nodes, copy.descendants(178)):
            assert nodes[nodes < 90].tolist() == right
        assert np.array_equal(copy.children(np.arange(90, 179), flat=True)[0], ORDERED[:, :2].flat)
        assert (copy.ids.tolist(), copy.leaves.tolist()) == ([*range(179)], [*range(90)])


def test_induced_subtrees_and_plots_keep_it():
    tree, some = cc.Tree.from_linkage(ORDERED, names=NAMES), [*range(0, 90, 7)]
    right = [leaf for leaf in leaves_list(ORDERED) if leaf in some]
    assert written_leaves(tree.induced(some)) == right
    labels = [label for label in tree.plot(some).texts if label.get_text() in NAMES]
    labels.sort(key=lambda label: label.xy[1])
    assert [label.get_text() for label in labels] == [NAMES[leaf] for leaf in right]


def test_only_another_order_needs_version_2():
    for table, version in ((ORDERED, b"2"), (linkage(POINTS), b"1")):
        tree = cc.Tree.from_linkage(table, names=NAMES)
        assert written_leaves(tree) == leaves_list(table).tolist()
        assert b'"version":"' + version in pickle.dumps(tree)


def test_the_saved_specimen():
    tree = cc.load(SAVED / "v2" / "linkage.cc")
    assert tree.to_newick() == "((c:1,a:1):3,b:4);"


def test_two_columns_give_a_tree_with_no_lengths():
    tree = cc.Tree.from_linkage(ORDERED[:, :2].astype(int), names=NAMES)
    assert written_leaves(tree) == leaves_list(ORDERED).tolist()
    with pytest.raises(ValueError, match="no branch lengths"):
        tree.distance("p0", "p1")
    assert len(cc.Tree.from_linkage(np.empty((0, 2)))) == 1


def test_names_of_observations_or_of_all_nodes():
    table = [[0, 1], [2, 3]]
    assert cc.Tree.from_linkage(table, names=[*"abc"]).name([2, 3]).tolist() == ["c", None]
    assert cc.Tree.from_linkage(table, names=[*"abcde"]).name(3) == "d"
    with pytest.raises(ValueError, match="names has 4 entries, for 3 observations"):
        cc.Tree.from_linkage(table, names=[*"abcd"])


@pytest.mark.parametrize("cluster", [-1, 0.5, np.nan, np.inf, 1e300, 4])
def test_a_cluster_that_does_not_exist(cluster):
    with pytest.raises(ValueError, match=r"Z\[1, 0\] is"):
        cc.Tree.from_linkage([[0, 1], [cluster, 3]])


def test_too_many_rows_are_refused_before_they_are_copied():
    with pytest.raises(ValueError, match="too many nodes"):
        cc.Tree.from_linkage(np.broadcast_to(np.int8(0), (2**30, 2)))
