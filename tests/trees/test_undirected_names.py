"""Names for a tree whose edges have no direction."""

import pytest

import concestor as cc


def names_of(u, v, names):
    tree = cc.Tree.from_undirected(u, v, root=v[0], names=names)
    return list(zip(tree.ids.tolist(), tree.name(tree.ids), strict=True))


def test_an_array_follows_the_ids():
    assert names_of([2, 0], [1, 1], [*"abc"]) == [(0, "a"), (1, "b"), (2, "c")]
    assert names_of([3, 1], [2, 2], [*"abc"]) == [(1, "a"), (2, "b"), (3, "c")]
    assert names_of([7, 0], [3, 3], ["a", None, "c"]) == [(7, "a"), (3, None), (0, "c")]
    assert names_of(["z", "x"], ["y", "y"], [*"abc"]) == [("z", "a"), ("y", "b"), ("x", "c")]


def test_a_mapping_may_leave_nodes_out():
    assert names_of([7, 0], [3, 3], {0: "a", 7: "b"}) == [(0, "a"), (7, "b"), (3, None)]
    assert names_of([7], [3], {}) == [(7, None), (3, None)]


def test_a_lone_root():
    assert cc.Tree.from_undirected([], [], root=5, names=["a"]).to_newick() == "a;"


@pytest.mark.parametrize(
    ("names", "error", "cause"),
    [
        (["a", "b"], ValueError, "2 entries, for 3 nodes: it goes with the nodes"),
        ([], ValueError, "0 entries, for 3 nodes"),
        ({"0": "a"}, cc.UnknownNodeError, '"0" is no node'),
        ({9: "a"}, ValueError, "node 9 is not connected"),
    ],
)
def test_names_that_do_not_fit(names, error, cause):
    with pytest.raises(error, match=cause):
        names_of([2, 0], [1, 1], names)
