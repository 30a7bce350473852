"""Questions about all that hangs from a node."""

import numpy as np
import pytest
from hypothesis import given
from twins import forests, lineage, random_parents

import concestor as cc


def naive_descendants(parents, node):
    """Preorder is the lexicographic order of the lineages."""
    lines = (lineage(parents, other) for other in range(len(parents)))
    return [line[-1] for line in sorted(lines) if node in line]


@given(forests(max_size=30))
def test_descendants_and_their_counts(parents):
    tree, nodes = cc.Tree(parents), np.arange(len(parents))
    right = [naive_descendants(parents, node) for node in nodes]
    assert [tree.descendants(node).tolist() for node in nodes] == right
    assert [below.tolist() for below in tree.descendants(nodes)] == right
    flat, offsets = tree.descendants(nodes, flat=True)
    assert [part.tolist() for part in np.split(flat, offsets[1:-1])] == right
    assert tree.subtree_size(nodes).tolist() == [len(below) for below in right]
    assert tree.leaf_count(nodes).tolist() == [len(set(below) - set(parents)) for below in right]


def test_counts_of_a_large_tree_add_up():
    parents = random_parents(100_000, window=6)
    tree, nodes = cc.Tree(parents), np.arange(len(parents))
    sizes, leaves = tree.subtree_size(nodes), tree.leaf_count(nodes)
    from_children = [np.bincount(parents + 1, of, len(nodes) + 1)[1:] for of in (sizes, leaves)]
    assert np.array_equal(sizes, 1 + from_children[0])
    assert np.array_equal(leaves, np.maximum(1, from_children[1]))


def test_string_ids_and_unknown_nodes():
    tree = cc.Tree.from_edges(child=["di", "bo", "cy"], parent=["cy", "al", "al"])
    assert tree.descendants("al").tolist() == ["al", "bo", "cy", "di"]
    asked = ["cy", None, "nobody"]
    assert [len(below) for below in tree.descendants(asked, unknown="skip")] == [2, 0, 0]
    assert tree.subtree_size(asked, unknown="skip").tolist() == [2, -1, -1]
    assert tree.leaf_count("nobody", unknown="skip") is None
    with pytest.raises(cc.UnknownNodeError, match="nobody"):
        tree.leaf_count(["cy", "nobody"])


def test_descendants_that_cannot_fit_are_refused_at_once():
    n = 10**6
    with pytest.raises(MemoryError):
        cc.Tree(np.arange(n) - 1).descendants(np.zeros(n, int), flat=True)
