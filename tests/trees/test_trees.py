"""Questions about nodes and pairs, against a climb, networkx and SciPy."""

import math
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import EXAMPLE, TREE_METHODS, climb, forests, lineage, or_minus_one, random_parents

import concestor as cc


def path_between(parents, u, v):
    top = climb(parents, u, v)
    if top is None:
        return None
    up, down = (line[line.index(top) :] for line in (lineage(parents, u), lineage(parents, v)))
    return up[::-1] + down[1:]


def some_pairs(n):
    return np.random.default_rng(n).integers(0, n, (2, 60)).tolist()


@given(forests(), st.sampled_from(TREE_METHODS))
def test_pairs_equal_a_climb(parents, method):
    tree, (us, vs) = cc.Tree(parents, method=method), some_pairs(len(parents))
    pairs = list(zip(us, vs, strict=True))
    paths = [path_between(parents, u, v) for u, v in pairs]
    for query, right in (
        (tree.lca, [climb(parents, u, v) for u, v in pairs]),
        (tree.hops, [path and len(path) - 1 for path in paths]),
        (tree.is_ancestor, [u in lineage(parents, v) for u, v in pairs]),
        (tree.ancestor, [[*lineage(parents, u)[::-1], *[None] * k][k] for u, k in pairs]),
    ):
        assert [query(u, v) for u, v in pairs] == right
        assert query(np.array(us), vs).tolist() == or_minus_one(right)
    assert [None if path is None else path.tolist() for path in tree.path(us, vs)] == paths


@given(forests())
def test_nodes_equal_the_parent_array(parents):
    tree, nodes = cc.Tree(parents), range(len(parents))
    assert tree.ids.tolist() == list(nodes)
    assert tree.parent(nodes).tolist() == parents
    assert tree.depth(nodes).tolist() == [len(lineage(parents, node)) - 1 for node in nodes]
    assert tree.roots.tolist() == [node for node in nodes if parents[node] == -1]
    assert tree.leaves.tolist() == [node for node in nodes if node not in parents]
    for node in nodes:
        assert tree.lineage(node).tolist() == lineage(parents, node)
        assert tree.children(node).tolist() == [c for c in nodes if parents[c] == node]


@given(forests())
def test_the_tour_equals_a_recursive_walk(parents):
    def around(node):
        children = [c for c, parent in enumerate(parents) if parent == node]
        return [node] + [entry for child in children for entry in (*around(child), node)]

    right = [entry for root, up in enumerate(parents) if up == -1 for entry in around(root)]
    tour = cc.Tree(parents).euler_tour()
    assert tour.nodes.tolist() == right
    assert tour.depths.tolist() == [len(lineage(parents, node)) - 1 for node in right]
    assert tour.first.tolist() == [right.index(node) for node in range(len(parents))]


def test_the_worked_example():
    tree = cc.Tree(EXAMPLE)
    nodes, _, first = tree.euler_tour()
    assert nodes.tolist() == [0, 1, 0, 2, 3, 4, 3, 2, 5, 6, 5, 7, 5, 2, 0]
    assert (first.tolist(), tree.lca(4, 7)) == ([0, 1, 3, 4, 5, 8, 9, 11], 2)
    assert repr(tree) == "Tree(len=8, method='auto')"


def test_cases_that_others_have_got_wrong():
    tree = cc.Tree.from_newick("((a,b)c,d)e;")
    assert tree.name(tree.lca("a", "a")) == "a"
    assert tree.name(tree.lca_of(["a", "b", "c"])) == "c"
    assert cc.Tree([-1, 0, 1, 1]).lca(2, 3) == 1
    forest = cc.Tree([0, 1])
    assert forest.lca(0, 1) is None
    with pytest.raises(cc.UnknownNodeError, match="-1.*no answer"):
        forest.depth(forest.lca([0], [1]))


def test_answers_equal_networkx():
    parents = random_parents(300)
    graph = nx.DiGraph((int(up), node) for node, up in enumerate(parents) if up >= 0)
    pairs, right = zip(*nx.tree_all_pairs_lowest_common_ancestor(graph), strict=True)
    assert cc.Tree.from_networkx(graph).lca(*np.transpose(pairs)).tolist() == list(right)


@pytest.mark.parametrize("method", ["auto", "plus_minus_one"])
def test_a_path_of_ten_million_nodes(method):
    n = 10**7
    u, v = np.random.default_rng(0).integers(0, n, (2, 100_000))
    tree = cc.Tree(np.arange(-1, n - 1), method=method)
    np.testing.assert_array_equal(tree.lca(u, v), np.minimum(u, v))
    assert tree.nbytes < 21 * n


def test_tables_are_built_on_first_use():
    tree = cc.Tree(random_parents(10_000), lengths=np.ones(10_000))
    sizes = [tree.nbytes]
    tree.lca([1, 2], 3), tree.lca_of([1, 2, 3]), tree.parent(1), tree.path(1, 2)
    assert tree.nbytes == sizes[0]
    for query in (tree.hops, tree.distance, tree.ancestor):
        query(1, 2)
        sizes.append(tree.nbytes)
    assert sizes == sorted(set(sizes))


lengths = st.sampled_from([0.0, 1e-300, 1e-9, 0.1, 1.0, 3.3, 1e9, 1e30, 1e300])


@given(forests(max_size=30), st.data())
def test_distances_equal_exact_sums(parents, data):
    odd = data.draw(st.sampled_from([st.nothing(), st.sampled_from([math.nan, math.inf])]))
    above = data.draw(st.lists(lengths | odd, min_size=len(parents), max_size=len(parents)))
    tree, nodes = cc.Tree(parents, lengths=above), some_pairs(len(parents))[0][:12]

    def exact(u, v):
        path = path_between(parents, u, v)
        if path is None:
            return math.inf
        terms = [above[node] for node in path if node != climb(parents, u, v)]
        return float(sum(map(Fraction, terms))) if np.isfinite(terms).all() else sum(terms)

    right = [[exact(u, v) for v in nodes] for u in nodes]
    pairwise = tree.distance(np.array(nodes)[:, None], nodes)
    np.testing.assert_allclose(pairwise, right, rtol=1e-11)
    np.testing.assert_array_equal(tree.distance_matrix(nodes), pairwise)
    np.testing.assert_array_equal(tree.distance(nodes[0], nodes[1]), pairwise[0, 1])


def test_distance_cases():
    far = cc.Tree.from_newick("((A:1e-9,B:1e-9):1e9,C:1);")
    assert far.distance("A", "B") == pytest.approx(2e-9, rel=1e-12, abs=0)
    assert far.distance_matrix()[0, 1] == far.distance("A", "B")
    gaps = cc.Tree.from_newick("((A:1,B:-3),C:1);")
    assert gaps.distance("A", "B") == -2
    assert math.isnan(gaps.distance("A", "C"))
    huge = cc.Tree([-1, 0, 1, 2, 2], lengths=[0, 1e308, 1e308, 1, 2])
    assert huge.distance([3, 3], [4, 0]).tolist() == [3, math.inf]
    for ask in (lambda tree: tree.distance(0, 1), lambda tree: tree.distance_matrix()):
        with pytest.raises(ValueError, match="hops"):
            ask(cc.Tree(EXAMPLE))


def test_a_matrix_that_cannot_fit():
    with pytest.raises(MemoryError, match="TiB"):
        cc.Tree(np.zeros(10**6, int), lengths=np.ones(10**6)).distance_matrix()


def test_names():
    tree = cc.Tree([-1, 0, 0, 0, 0], names=["r", "x", None, "x", ""])
    assert tree.name([0, 2, 4]).tolist() == ["r", None, ""]
    assert (tree.id("r"), tree.id(["", "r"]).tolist(), tree.lca(["", 4], 4).tolist()) == (
        0,
        [4, 0],
        [4, 4],
    )
    assert [node in tree for node in ("x", 4, "y", 5, -1, 1.0, None)] == [True] * 2 + [False] * 5
    with pytest.raises(cc.AmbiguousNameError, match='"x".* 1, 3'):
        tree.lca("x", 0)
    with pytest.raises(cc.UnknownNodeError, match=r'v\[1\].*"y"'):
        tree.lca(0, ["r", "y"])
    assert issubclass(cc.UnknownNodeError, LookupError)
    assert issubclass(cc.AmbiguousNameError, LookupError)
    assert cc.Tree([-1]).name(0) is None


@pytest.mark.parametrize(
    ("parents", "options", "cause"),
    [
        ([-1, 2, 3, 1], {}, "cycle: 1 -> 2 -> 3 -> 1"),
        (np.roll(np.arange(10**6), 1), {}, "cycle.*999990 more"),
        ([-1, 2], {}, r"parents\[1\] is 2"),
        ([-1, -2], {}, r"parents\[1\] is -2"),
        ([-1, 2**32], {}, r"parents\[1\] is 4294967296"),
        ([-1, 2**70], {}, r"parents\[1\]"),
        (np.array([0, 2**64 - 1], "u8"), {}, "18446744073709551615"),
        ([[-1, 0]], {}, "one-dimensional"),
        ([-1, 0], {"lengths": [1]}, "lengths has 1 entries"),
        ([-1, 0], {"names": ["a"]}, "names has 1 entries"),
        ([-1], {"method": "quick"}, "binary_lifting"),
    ],
)
def test_bad_parents(parents, options, cause):
    with pytest.raises(ValueError, match=cause):
        cc.Tree(parents, **options)


def test_bad_levels():
    tree = cc.Tree(EXAMPLE)
    assert tree.ancestor(4, 10**30) is None
    with pytest.raises(ValueError, match="k .*-1 at position 1"):
        tree.ancestor(4, [0, -1])


@pytest.mark.parametrize("method", TREE_METHODS)
def test_an_empty_tree(method):
    tree = cc.Tree([], lengths=[], method=method)
    assert (len(tree), tree.lca([], []).size, tree.lca_of([]), tree.to_newick()) == (0, 0, None, "")
    assert tree.distance_matrix().shape == (0, 0)
    with pytest.raises(cc.UnknownNodeError):
        tree.lca(0, 0)
