"""Trees from tables, graphs and dendrograms."""

import io

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import cophenet, linkage
from scipy.spatial.distance import squareform
from twins import climb, forests, random_parents

import concestor as cc

id_kinds = st.sampled_from(
    [st.integers(0, 99), st.integers(-(2**63), 2**63 - 1).filter(lambda x: x != -1), st.text()]
)


@given(forests(max_size=25), id_kinds, st.data())
def test_a_tree_speaks_the_ids_that_it_was_given(parents, kind, data):
    n = len(parents)
    ids = data.draw(st.lists(kind, min_size=n, max_size=n, unique=True))
    above = [
        data.draw(st.sampled_from([None, -1, ids[i]])) if p < 0 else ids[p]
        for i, p in enumerate(parents)
    ]
    tree = cc.Tree.from_edges(child=ids + ids[:2], parent=above + above[:2])
    assert tree.ids.tolist() == ids
    tops = [climb(parents, 0, v) for v in range(n)]
    right = [None if top is None else ids[top] for top in tops]
    assert [tree.lca(ids[0], other) for other in ids] == right
    none = None if isinstance(ids[0], str) else -1
    assert tree.lca(ids[0], tree.ids).tolist() == [none if r is None else r for r in right]
    assert tree.euler_tour().nodes[tree.euler_tour().first].tolist() == ids


@pytest.mark.parametrize(
    "column",
    [
        list,
        lambda x: np.array(x, object),
        pd.Series,
        pd.Categorical,
        lambda x: pd.Series(x).convert_dtypes(),
        lambda x: pd.Series(x).convert_dtypes(dtype_backend="pyarrow"),
        pl.Series,
        lambda x: pl.Series(x).cast(pl.String).cast(pl.Categorical) if "b" in x else pl.Series(x),
        pa.array,
        lambda x: pa.array(x).dictionary_encode(),
    ],
)
@pytest.mark.parametrize("ids", [["a", "b", "c", "d"], [10, 7, 2**40, 0]])
def test_every_kind_of_id_column(column, ids):
    a, b, c, d = ids
    tree = cc.Tree.from_edges(child=column(ids), parent=column([None, a, b, b]))
    assert tree.roots.tolist() == [a]
    assert tree.lca(column([b, c]), d).tolist() == [b, b]


def test_numpy_string_columns():
    for dtype in ("U", "S"):
        tree = cc.Tree.from_edges(
            child=np.array(["b", "c"], dtype), parent=np.array(["a", "a"], dtype)
        )
        assert tree.ids.tolist() == ["b", "c", "a"]
        assert tree.lca(np.array(["b"], dtype), np.str_("c")).tolist() == ["a"]


def test_a_column_that_pandas_made_float():
    table = pd.read_csv(io.StringIO("id,boss,years,who\n1,,,Al\n2,1,3,Bo\n3,1,4,\n"))
    assert table.boss.dtype == float
    tree = cc.Tree.from_edges(
        child=table.id, parent=table.boss, lengths=table.years, names=table.who
    )
    assert (tree.lca("Bo", 3), type(tree.lca(2, 3)), tree.distance(2, 3)) == (1, int, 7)


def test_leading_zeros():
    tree = cc.Tree.from_edges(child=["01", "1", "001"], parent=["0", "0", "01"])
    assert tree.lca("001", ["01", "1"]).tolist() == ["01", "0"]
    with pytest.raises(cc.UnknownNodeError, match="ids are strings"):
        tree.depth(1)


def test_the_harmonized_system(data):
    table = pd.read_csv(data / "tables/harmonized_system.csv", dtype=str)
    tree = cc.Tree.from_edges(child=table.hscode, parent=table.parent)
    assert tree.roots.tolist() == ["TOTAL"]
    assert tree.lca("010121", ["010129", "0102", "02"]).tolist() == ["0101", "01", "TOTAL"]


def test_memory_follows_the_number_of_nodes():
    ids = np.arange(1000) * 2**53
    assert cc.Tree.from_edges(child=ids[1:], parent=ids[:-1]).nbytes < 50 * 1000


@pytest.mark.parametrize(
    ("child", "parent", "cause"),
    [
        (["a", "b", "c"], ["b", "c", "a"], 'cycle: "a" -> "b" -> "c" -> "a"$'),
        ([5, 5, 6], [6, 7, 7], "node 5 has two parents, 6 in row 0 and 7 in row 1$"),
        ([5, 5], [None, 7], "node 5 has two parents"),
        (["r", "r", "a"], ["a", "b", "c"], "two parents.*Swapping"),
        ([None, 1, 1], [1, 2, 3], r"child\[0\] is None.*Swapping"),
        ([1, 1, 1], [1, 2, 3], "two parents.*Swapping"),
        ([1, 2], ["1", "1"], "child are integers but those in parent are strings"),
        ([1, "2"], [0, 0], "mixes integers and strings"),
        ([2, -1], [1, 1], r"child\[1\] is -1"),
        ([1, 2], [0, 0.5], r"parent\[1\] is 0.5"),
        ([1], np.array([2.0**53]), "too large to be exact"),
        (np.array([2**63], "u8"), [1], "does not fit int64"),
        ([1, 2], [0], "same length"),
    ],
)
def test_what_is_wrong_with_a_table(child, parent, cause):
    with pytest.raises(ValueError, match=cause):
        cc.Tree.from_edges(child=child, parent=parent)


def test_a_repeated_edge_must_agree():
    assert cc.Tree.from_edges(child=[1, 1], parent=[0, 0], lengths=[2, 2]).distance(0, 1) == 2
    with pytest.raises(ValueError, match="rows 0 and 1.*different lengths"):
        cc.Tree.from_edges(child=[1, 1], parent=[0, 0], lengths=[2, 3])
    with pytest.raises(ValueError, match="different lengths"):
        cc.Tree.from_undirected([1, 0], [0, 1], root=0, lengths=[2, 3])


@given(st.lists(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=8))
def test_undirected_edges_equal_networkx(edges):
    graph, (u, v), root = nx.Graph(edges), zip(*edges, strict=True), edges[-1][0]
    if nx.is_tree(graph):
        tree = cc.Tree.from_undirected(u, v, root=root, lengths=np.add(u, v))
        right = dict(nx.bfs_predecessors(graph, root))
        assert {node: tree.parent(node) for node in graph} == {**right, root: None}
        assert [tree.length(node) for node in right] == [sum(edge) for edge in right.items()]
        return
    with pytest.raises(
        ValueError, match="not connected" if nx.is_forest(graph) else "cycle"
    ) as caught:
        cc.Tree.from_undirected(u, v, root=root)
    if not nx.is_forest(graph):
        cycle = [int(node) for node in str(caught.value).split(": ")[-1].split(" -> ")]
        assert nx.is_path(graph, cycle)
        assert len(cycle) != 3


@given(forests(roots=False), st.data())
def test_undirected_trees_take_any_root(parents, data):
    edges = [(f"n{node}", f"n{up}") for node, up in enumerate(parents) if up >= 0]
    root = f"n{data.draw(st.integers(0, len(parents) - 1))}"
    tree = cc.Tree.from_undirected([a for a, _ in edges], [b for _, b in edges], root=root)
    right = dict(nx.bfs_predecessors(nx.Graph(edges), root)) if edges else {}
    assert dict(zip(tree.ids, tree.parent(tree.ids), strict=True)) == {**right, root: None}


def test_networkx_graphs():
    graph = nx.DiGraph([("r", "a", {"w": 2}), ("r", "b", {"w": 3}), ("b", "c", {})])
    graph.add_node("alone")
    tree = cc.Tree.from_networkx(graph, weight="w")
    assert (tree.ids.tolist(), tree.roots.tolist()) == (list(graph), ["r", "alone"])
    np.testing.assert_array_equal(tree.distance("a", ["b", "c", "alone"]), [5, np.nan, np.inf])
    rerooted = cc.Tree.from_networkx(nx.path_graph(4), root=2)
    assert rerooted.parent(rerooted.ids).tolist() == [1, 2, -1, 2]
    for bad, options, cause in (
        (graph.reverse(), {}, "graph.reverse"),
        (graph, {"root": "a"}, "has a parent"),
        (graph, {"weight": "typo"}, "typo"),
        (graph.to_undirected(), {}, "root="),
        (graph.to_undirected(), {"root": "r"}, '"alone" is not connected'),
    ):
        with pytest.raises(ValueError, match=cause):
            cc.Tree.from_networkx(bad, **options)
    with pytest.raises(cc.UnknownNodeError):
        cc.Tree.from_undirected([1], [2], root=3)


@pytest.mark.parametrize("rule", ["average", "single", "ward"])
def test_a_linkage_gives_twice_the_cophenetic_distance(rule):
    table = linkage(np.random.default_rng(0).random((300, 2)), rule)
    matrix = cc.Tree.from_linkage(table).distance_matrix()
    np.testing.assert_allclose(matrix, 2 * squareform(cophenet(table)), rtol=1e-12)


def test_bad_linkages():
    for table, cause in (
        ([[0, 1, 1]], "shape"),
        ([[0, 2, 1, 2]], r"Z\[0, 1\]"),
        ([[0, 1, 1, 2], [0, 2, 1, 2]], "cluster 0 more than once"),
    ):
        with pytest.raises(ValueError, match=cause):
            cc.Tree.from_linkage(table)


def test_a_million_levels():
    n, rows = 10**6, np.arange(10**6)
    table = np.column_stack([np.where(rows > 0, n + rows, 0), rows + 1, rows + 1, rows + 2])
    assert cc.Tree.from_linkage(table).distance(0, n) == 2 * n
    assert cc.Tree.from_networkx(nx.path_graph(n, nx.DiGraph)).depth(n - 1) == n - 1
    assert cc.Tree.from_undirected(rows, rows + 1, root=n).ancestor(0, n) == n


@pytest.mark.parametrize("least", [-(2**63), 7, 2**63 - 9000])
def test_a_batch_of_dense_ids(least):
    parents, rng = random_parents(3000, window=50), np.random.default_rng(0)
    parents[::500] = -1
    ids = least + rng.permutation(9000)[:3000]
    tree = cc.Tree.from_edges(child=ids, parent=np.where(parents < 0, -1, ids[parents]))
    u, v = rng.integers(0, 3000, (2, 2000))
    v[::7] = u[::7]
    right = [climb(parents, a, b) for a, b in zip(u, v, strict=True)]
    assert tree.lca(ids[u], ids[v]).tolist() == [-1 if a is None else ids[a] for a in right]
    for absent in (np.setdiff1d(least + np.arange(9000), ids)[99], -1, 0):
        with pytest.raises(cc.UnknownNodeError, match=f"v at position 2000: .*{absent}"):
            tree.lca(np.append(ids[u], ids[0]), np.append(ids[v], absent))


def test_a_swap_is_suggested_only_if_it_would_work():
    with pytest.raises(ValueError, match="two parents") as caught:
        cc.Tree.from_edges(child=[1, 2, 2], parent=[None, 1, None])
    assert "Swapping" not in str(caught.value)
    with pytest.raises(ValueError, match=r"node 0 has two parents.*graph.reverse"):
        cc.Tree.from_networkx(nx.DiGraph([(1, 0), (2, 0)]))


def test_networkx_edges_from_child_to_parent():
    graph = nx.DiGraph([("a", "r", {"w": 2}), ("b", "r", {"w": 3})])
    tree = cc.Tree.from_networkx(graph, reverse=True, weight="w", root="r")
    assert (tree.ids.tolist(), tree.lca("a", "b"), tree.distance("a", "b")) == ([*"arb"], "r", 5)
    with pytest.raises(ValueError, match="try reverse=True"):
        cc.Tree.from_networkx(graph)
    with pytest.raises(ValueError, match="child to parent; try reverse=False"):
        cc.Tree.from_networkx(graph.reverse(), reverse=True)


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiDiGraph])
def test_networkx_nodes_keep_their_names(kind):
    graph = kind([(2, 0), (2, 1), (2, 1), (1, 3)])
    nx.set_node_attributes(graph, {0: "zero", 2: "two", 3: 3}, "name")
    tree = cc.Tree.from_networkx(graph, root=2)
    assert tree.name([0, 1, 2, 3]).tolist() == ["zero", None, "two", None]
