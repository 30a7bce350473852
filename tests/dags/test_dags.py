"""Dag: its constructors and its questions about ancestors."""

import copy
import gzip
import pickle

import dask.array as da
import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from dag_twins import NaiveDag, dags, layered, lists
from hypothesis import given, settings
from hypothesis import strategies as st
from marks import needs_linux
from twins import random_parents, run_python

import concestor as cc
from concestor.dask import map_query

# c and d are both merges of a and b, and z stands alone.
CHILD, PARENT = list("rabccddz"), [None, *"rrabba", None]


@pytest.fixture
def crossed():
    return cc.Dag.from_edges(child=CHILD, parent=PARENT, names=[c.upper() for c in CHILD])


@settings(max_examples=60)
@given(dags(), st.data())
def test_every_question_against_sets_of_ancestors(naive, data):
    dag, ids, (us, vs) = naive.build(), naive.ids, naive.pairs()
    pairs = list(zip(us, vs, strict=True))
    children = [[c for c in ids if node in naive.parents[c]] for node in ids]
    assert (len(dag), dag.ids.tolist()) == (len(ids), ids)
    assert dag.roots.tolist() == [node for node in ids if not naive.parents[node]]
    assert dag.leaves.tolist() == [node for node, c in zip(ids, children, strict=True) if not c]
    assert lists(dag.parents(ids)) == [naive.parents[node] for node in ids]
    assert lists(dag.children(ids)) == children
    assert lists(dag.ancestors(ids)) == [naive.common(node) for node in ids]
    assert lists(dag.descendants(ids)) == [[d for d in ids if a in naive.above[d]] for a in ids]
    assert dag.depth(ids).tolist() == [naive.depth[node] for node in ids]
    assert dag.is_ancestor(us, vs).tolist() == [u in naive.above[v] for u, v in pairs]

    lcas, deepest = [naive.lcas(*pair) for pair in pairs], [naive.lca(*pair) for pair in pairs]
    assert lists(dag.lcas(us, vs)) == lists(dag.lcas(*pair) for pair in pairs) == lcas
    flat, offsets = dag.lcas(us, vs, flat=True)
    assert lists(np.split(flat, offsets[1:-1])) == lcas
    assert [dag.lca(*pair) for pair in pairs] == deepest
    assert dag.lca(us, vs).tolist() == [naive.no_answer if a is None else a for a in deepest]
    some = data.draw(st.lists(st.sampled_from(ids), max_size=5))
    assert dag.lcas_of(some).tolist() == naive.lcas(*some)


@settings(max_examples=60)
@given(dags(), st.data())
def test_a_subset_against_the_rows_among_its_nodes(naive, data):
    chosen = data.draw(st.lists(st.sampled_from(naive.ids), min_size=1))
    rows = [(node, None) for node in naive.ids if node in chosen]
    twin = NaiveDag(rows + [(c, p) for c, p in naive.rows if c in chosen and p in chosen])
    part = pickle.loads(pickle.dumps(naive.build().subset(chosen)))
    assert type(part) is cc.Dag and part.ids.tolist() == twin.ids
    assert lists(part.parents(part.ids)) == [twin.parents[node] for node in twin.ids]
    assert lists(part.lcas(*twin.pairs())) == list(map(twin.lcas, *twin.pairs()))


def test_a_subset_keeps_names_and_numbers(crossed):
    part = crossed.subset(["d", "x", None, "a"], unknown="skip")
    assert (part.name(part.ids).tolist(), part.id("D"), "c" in part) == (["A", "D"], "d", False)
    with pytest.raises(cc.UnknownNodeError, match=r'nodes\[1\].*"x"'):
        crossed.subset(["d", "x"])
    network = cc.Dag.from_newick("((a,#H1)x,((b)#H1,c)y)r;")
    assert network.subset(["b", "#H1"]).lca("b", "#H1") == network.id("#H1") == 3
    assert len(crossed.subset([])) == len(network.subset([])) == 0


def hops_by_networkx(rows, us, vs):
    """Shortest paths where edges lead up in one copy of the graph, and then down in a second."""
    graph = nx.DiGraph()
    for child, parent in rows:
        graph.add_edges_from((("up", n), ("down", n)) for n in {child, parent} - {None})
        if parent is not None:
            graph.add_edge(("up", child), ("up", parent))
            graph.add_edge(("down", parent), ("down", child))
    lengths = {u: nx.single_source_shortest_path_length(graph, ("up", u)) for u in set(us)}
    return [lengths[u].get(("down", v), 0) - 1 for u, v in zip(us, vs, strict=True)]


@settings(max_examples=60)
@given(dags())
def test_hops_against_networkx(naive):
    dag, (us, vs) = naive.build(), naive.pairs()
    expected = hops_by_networkx(naive.rows, us, vs)
    assert dag.hops(us, vs).tolist() == expected
    assert list(map(dag.hops, us, vs)) == [None if count < 0 else count for count in expected]


@pytest.mark.parametrize(("layers", "has_table"), [(6, True), (150, False)])
def test_hops_in_shallow_and_deep_graphs(threads, layers, has_table):
    threads(3)
    edges, rng = layered(width=20, layers=layers, parents=2), np.random.default_rng(0)
    # Some edges skip layers, so that the shortest way may pass above the lowest common ancestors.
    skips = rng.random(len(edges["parent"])) < 0.05
    edges["parent"][skips] //= 2
    dag = cc.Dag.from_edges(**edges)
    us, vs = rng.choice(dag.ids[-20:], 600).tolist(), rng.choice(dag.ids, 600).tolist()
    rows, before = zip(*(column.tolist() for column in edges.values()), strict=True), dag.nbytes
    assert dag.hops(us, vs).tolist() == hops_by_networkx(rows, us, vs)
    assert (dag.nbytes > before) == has_table


def test_on_a_forest_the_lca_is_the_trees(threads):
    threads(3)
    parents = random_parents(50_000)
    parents[::5000] = -1
    dag, tree = cc.Dag.from_edges(child=np.arange(50_000), parent=parents), cc.Tree(parents)
    u, v = np.random.default_rng(0).integers(0, 50_000, (2, 100_000))
    np.testing.assert_array_equal(dag.lca(u, v), expected := tree.lca(u, v))
    np.testing.assert_array_equal(dag.hops(u, v), tree.hops(u, v))
    nodes, offsets = dag.lcas(u, v, flat=True)
    np.testing.assert_array_equal(nodes, expected[expected >= 0])
    np.testing.assert_array_equal(np.diff(offsets), expected >= 0)


@pytest.mark.parametrize("step", [1, -1])
def test_a_chain_of_a_million(step):
    nodes = np.arange(10**6)[::step]
    dag = cc.Dag.from_edges(child=nodes, parent=nodes - 1)
    assert dag.is_indexed and dag.nbytes < 64 * 10**6
    assert (dag.lca(999_999, 400_000), dag.depth(999_999)) == (400_000, 999_999)
    assert dag.hops([999_999, 7], [400_000, 8]).tolist() == [599_999, 1]
    assert len(dag.ancestors(999_999)) == len(dag.descendants(0)) == 10**6


@needs_linux
@pytest.mark.parametrize("spare_mib", [100, 2000])
def test_a_graph_past_the_budget_or_the_memory_is_searched(spare_mib):
    code = f"""
        import pickle, numpy as np, concestor as cc
        from dag_twins import layered
        from twins import cap_memory
        edges = layered(width=10_000, layers=12, parents=3)
        cap_memory({spare_mib} * 2**20)
        dag = pickle.loads(pickle.dumps(cc.Dag.from_edges(**edges)))
        common = np.intersect1d(dag.ancestors(119_998), dag.ancestors(119_999))
        lowest = np.setdiff1d(common, dag.parents(common, flat=True)[0])
        assert len(lowest) > 100 and np.array_equal(np.sort(dag.lcas(119_998, 119_999)), lowest)
        print(dag.is_indexed, dag.nbytes < 10**7)
    """
    assert run_python(code).split() == ["False", "True"]


def test_gits_merge_bases(data):
    lines = gzip.decompress((data / "dags/git_commits.txt.gz").read_bytes()).decode().splitlines()
    commits = [line.split() for line in lines]
    dag = cc.Dag.from_edges(
        child=[commit for commit, *parents in commits for _ in parents or [None]],
        parent=[parent for _, *parents in commits for parent in parents or [None]],
    )
    table = pd.read_csv(data / "expected_merge_bases.tsv", sep="\t", keep_default_na=False)
    expected = [sorted(cell.replace(",", " ").split()) for cell in table.lcas]
    assert [sorted(lcas) for lcas in dag.lcas(table.u, table.v)] == expected
    assert dag.is_indexed and max(map(len, expected)) > 1


def test_batches_broadcast(crossed):
    column, row = np.array([["c"], ["z"]]), ["d", "a"]
    assert crossed.lca(column, row).tolist() == [["a", "a"], [None, None]]
    assert [lists(line) for line in crossed.lcas(column, row)] == [[["a", "b"], ["a"]], [[], []]]
    assert crossed.lcas([], []).shape == (0,)


@pytest.mark.parametrize("column", [np.array, pd.Series, pl.Series, pa.array])
def test_columns_of_other_libraries(column):
    dag = cc.Dag.from_edges(child=column(list("ccdd")), parent=column(list("abab")))
    assert lists(dag.lcas(column(["c", "a"]), column(["d", "b"]))) == [["a", "b"], []]
    assert dag.lcas_of(column(["c", "d", "a"])).tolist() == ["a"]


def test_unknown_nodes(crossed):
    with pytest.raises(cc.UnknownNodeError, match=r'v\[1\].*"x"'):
        crossed.lcas("c", ["d", "x"])
    asked = ["d", "x", None]
    assert lists(crossed.lcas("c", asked, unknown="skip")) == [["a", "b"], [], []]
    assert crossed.lca("c", asked, unknown="skip").tolist() == ["a", None, None]
    assert crossed.is_ancestor("r", asked, unknown="skip").tolist() == [True, False, False]
    assert crossed.depth(asked, unknown="skip").tolist() == [2, -1, -1]
    assert crossed.hops("r", asked, unknown="skip").tolist() == [2, -1, -1]
    assert crossed.name(asked, unknown="skip").tolist() == ["D", None, None]
    assert crossed.lcas_of(["c", *asked], unknown="skip").tolist() == ["a", "b"]
    assert crossed.lca("c", "x", unknown="skip") is None
    for query in (crossed.parents, crossed.children, crossed.ancestors, crossed.descendants):
        assert query("x", unknown="skip").tolist() == []
        assert query(["x", None], flat=True, unknown="skip")[1].tolist() == [0, 0, 0]


def test_names(crossed):
    assert (crossed.name("c"), crossed.id("D")) == ("C", "d")
    assert ("c" in crossed, "x" in crossed) == (True, False)
    numbered = cc.Dag.from_edges(child=[7, 7, 8], parent=[8, 9, 9], names=[None, "seven", "eight"])
    assert numbered.name([7, 8, 9]).tolist() == ["seven", "eight", None]
    assert numbered.lca("seven", "eight") == 8
    with pytest.raises(ValueError, match='rows 0 and 1 give node 7 different names: "a" and "b"'):
        cc.Dag.from_edges(child=[7, 7], parent=[8, 9], names=["a", "b"])


def test_ambiguous_names():
    dag = cc.Dag.from_edges(child=list("abc"), parent=list("rrr"), names=["x", "x", "y"])
    with pytest.raises(cc.AmbiguousNameError):
        dag.id(["y", "x"])
    assert dag.id(["y", "x"], ambiguous="skip").tolist() == ["c", None]
    assert dag.id("x", ambiguous="skip") is dag.id("z", ambiguous="skip", unknown="skip") is None
    with pytest.raises(cc.UnknownNodeError):
        dag.id("z", ambiguous="skip")


@pytest.mark.parametrize("marker", [None, np.nan, -1, 1])
def test_each_way_to_mark_a_root(marker):
    dag = cc.Dag.from_edges(child=[1, 2, 2], parent=[marker, 1, 3])
    assert (dag.ids.tolist(), dag.roots.tolist()) == ([1, 2, 3], [1, 3])


def test_other_marks_for_a_root():
    assert cc.Dag.from_edges(child=["a", "b"], parent=["", ""]).lca("a", "b") is None
    edges = {"child": [0, 1], "parent": [-9999, -9999]}
    assert cc.Dag.from_edges(**edges, no_parent=-9999).lca(0, 1) is None
    with pytest.warns(UserWarning, match="no_parent=-9999"):
        cc.Dag.from_edges(**edges)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("child", "parent"),
    [
        ([1, 2, 3, 4, 1, 2, 3, 4], [0, 0, 1, 3, 0, 0, 2, 0]),
        (list("123123"), list("001002")),
        (["sire", "dam", "calf", "calf"], ["0", "0", "sire", "dam"]),
    ],
)
def test_a_pedigree_with_0_for_an_unknown_parent(child, parent):
    with pytest.warns(cc.ConcestorWarning, match='no_parent="?0') as caught:
        assert cc.Dag.from_edges(child=child, parent=parent).lca(*child[:2]) == parent[0]
    assert len(caught) == 1
    assert (
        cc.Dag.from_edges(child=child, parent=parent, no_parent=parent[0]).lca(*child[:2]) is None
    )


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("child", "parent"),
    [
        ([1, 2, 3, 3], [0, 0, 1, 2]),
        (list("1233"), list("0012")),
        ([1, 1, 2, 2, 3, 3], [0, 0, 1, 1, 1, 2]),
        ([0, 1, 1, 2, 2], [None, 0, 0, 0, 1]),
        ([1, 1, 2, 3, 3, 3], [0, 0, 0, 0, 1, 2]),
    ],
)
def test_0_may_be_a_real_root(child, parent):
    assert cc.Dag.from_edges(child=child, parent=parent).roots.tolist() in ([0], ["0"])


def test_no_edges():
    dag = cc.Dag.from_edges(child=[], parent=[])
    assert (len(dag), dag.roots.tolist(), dag.lcas_of([]).tolist()) == (0, [], [])
    assert dag.similarity([]).matrix([]).shape == (0, 0)


@pytest.mark.parametrize(
    ("child", "parent", "says"),
    [
        (list("xabc"), list("abca"), 'cycle: "a" -> "b" -> "c" -> "a"'),
        ([1, 1], [2, 1], "cycle: 1 -> 1"),
        (np.arange(10**5), (np.arange(10**5) + 1) % 10**5, r"9 -> \.\.\. \(99990 more\) -> 0"),
        ([1, None], [2, 1], r"child\[1\] is None"),
        ([1], [2, 3], "same length"),
        ([1], ["a"], "integers but those in parent are strings"),
    ],
)
def test_tables_that_are_refused(child, parent, says):
    with pytest.raises(ValueError, match=says):
        cc.Dag.from_edges(child=child, parent=parent)


def test_a_tree_with_a_second_parent_points_here():
    with pytest.raises(ValueError, match=r"Dag\.from_edges.*two parents"):
        cc.Tree.from_edges(child=CHILD, parent=PARENT)
    with pytest.raises(ValueError, match=r"two parents.*Dag\.from_networkx"):
        cc.Tree.from_networkx(nx.DiGraph(["ac", "bc", "ad"]))


def test_networkx():
    graph = nx.MultiDiGraph(["ac", "bc", "ad", "bd", "bd"])
    graph.add_node("z", name="alone")
    for dag in (cc.Dag.from_networkx(graph), cc.Dag.from_networkx(graph.reverse(), reverse=True)):
        assert (dag.ids.tolist(), dag.id("alone")) == (list(graph), "z")
        assert dag.lcas("c", "d").tolist() == dag.parents("d").tolist() == ["a", "b"]
    with pytest.raises(ValueError, match="must be directed"):
        cc.Dag.from_networkx(nx.Graph(graph))
    with pytest.raises(ValueError, match="cycle: 1 -> 1"):
        cc.Dag.from_networkx(nx.DiGraph([(1, 1)]))
    with pytest.raises(TypeError, match="is no id"):
        cc.Dag.from_networkx(nx.DiGraph([((0, 0), (0, 1))]))


@pytest.mark.filterwarnings("error")
def test_the_keys_of_a_multigraph():
    edges = [("b", "a", "is_a"), ("c", "b", "part_of"), ("c", "b", "is_a"), ("d", "c", "part_of")]
    graph = nx.MultiDiGraph([*edges, ("d", "e", "has_part"), ("a", "a", "part_of")])

    def above_c_and_d(graph, **options):
        return lists(cc.Dag.from_networkx(graph, reverse=True, **options).parents(["c", "d"]))

    assert above_c_and_d(graph, keys="is_a") == [["b"], []]
    assert above_c_and_d(graph, keys=iter(["is_a", "part_of"])) == [["b"], ["c"]]
    assert above_c_and_d(graph, keys=[]) == [[], []]
    with pytest.warns(cc.ConcestorWarning, match=r"'has_part'.*keys=\['is_a'\]") as caught:
        assert above_c_and_d(graph) == [["b"], ["c", "e"]]
    assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(cc.ConcestorWarning, match="no edge has 'partof'"):
        assert above_c_and_d(graph, keys=["is_a", "partof"]) == [["b"], []]
    assert above_c_and_d(nx.MultiDiGraph([("c", "d", "is_a")])) == [["d"], []]
    numbered = nx.MultiDiGraph(["ca", "ca", "da"])
    assert (above_c_and_d(numbered), above_c_and_d(numbered, keys=1)) == ([["a"]] * 2, [["a"], []])
    with pytest.raises(ValueError, match="keys needs a multigraph"):
        above_c_and_d(nx.DiGraph(graph), keys="is_a")


@pytest.mark.parametrize(
    ("text", "hybrid"),
    [
        ("(((a,#H1)x,b),((c)#H1,d)y)r;", "#H1"),
        ("(((a,#H1:0::0.3)x,b),((c)h#H1:1:90:0.7,d)y)r;", "h"),
        ("(((a,(c)h#LGT2)x,b),(h#LGT2,d)y)r;", "h"),
        ("(((a,#1)x,b),((c)#1,d)y)r;", "#1"),
        ("(((a,(c)h#12)x,b),('h'#12:1::0.4,d)y)r;", "h"),
    ],
)
def test_extended_newick(text, hybrid):
    dag = cc.Dag.from_newick(text)
    assert dag.ids.tolist() == list(range(9))
    assert sorted(dag.name(dag.leaves)) == list("abcd")
    assert dag.name(dag.parents(hybrid)).tolist() == ["x", "y"]
    assert dag.name(dag.lca(["a", "d", "a"], ["c", "c", "d"])).tolist() == ["x", "y", "r"]


def test_plain_newick_is_numbered_as_a_tree_is():
    text = "((A #1:1,B #1:2)#1,(C,D#H1)#1);"
    dag, tree = cc.Dag.from_newick(text), cc.Tree.from_newick(text)
    assert dag.parents(dag.ids, flat=True)[0].tolist() == tree.parent(tree.ids[1:]).tolist()
    assert dag.name(dag.ids).tolist() == tree.name(tree.ids).tolist()


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ("((a,(#H1)x)#H1,b);", "cycle"),
        ("((a)p#H1,q#H1);", 'tagged "#H1" have different names: "p" and "q"'),
        ("((a,#H1),b", "line 1, column 11"),
    ],
)
def test_networks_that_are_refused(text, says):
    with pytest.raises(ValueError, match=says):
        cc.Dag.from_newick(text)


def test_saving_and_pickling(crossed, tmp_path):
    crossed.save(path := tmp_path / "dag.cc")
    loaded = [cc.load(path), cc.load(path, mmap=False, verify=False)]
    for dag in (*loaded, pickle.loads(pickle.dumps(crossed)), copy.deepcopy(crossed)):
        assert type(dag) is cc.Dag and dag.is_indexed
        assert dag.name(dag.lcas("c", "d")).tolist() == ["A", "B"]
        assert dag.descendants("a").tolist() == ["a", "c", "d"]


def test_a_damaged_file_that_is_not_verified_gives_answers_or_an_error(tmp_path):
    cc.Dag.from_edges(**layered(width=6, layers=5, parents=2)).save(path := tmp_path / "dag.cc")
    whole, rng, answered = np.fromfile(path, np.uint8), np.random.default_rng(0), 0
    arrays_start = 8 + int(whole[:8].view("<u8")[0])
    for _ in range(300):
        damaged = whole.copy()
        damaged[rng.integers(arrays_start, len(whole), 4)] = rng.choice([0, 1, 7, 30, 255], 4)
        damaged.tofile(path)
        try:
            dag = cc.load(path, mmap=False, verify=False)
            ids, skip = dag.ids, {"unknown": "skip"}
            (
                dag.lcas(ids[:, None], ids, **skip),
                dag.ancestors(ids, **skip),
                dag.parents(ids, **skip),
            )
            dag.hops(ids[:, None], ids, **skip), dag.subset(ids[::2], **skip)
            content = dag.information_content(np.arange(len(ids)), ids, **skip)
            dag.similarity(content).between_sets([ids[:9]], [ids[9:]], **skip)
            answered += len(dag.descendants(ids, **skip)) == len(ids)
        except ValueError:
            pass
    assert 0 < answered < 300


def test_map_query(crossed, tmp_path):
    crossed.save(tmp_path / "dag.cc")
    nodes = da.from_array(np.array(list("dazr"), object), chunks=3)
    for dag in (crossed, tmp_path / "dag.cc"):
        assert map_query(dag, "lca", nodes, "c").compute().tolist() == ["a", "a", None, "r"]
        assert lists(map_query(dag, "lcas", nodes, "c").compute()) == [["a", "b"], ["a"], [], ["r"]]
    similarity = crossed.similarity([0, 1, 2, 3, 3, 3])
    assert map_query(similarity, "pairs", nodes, "c").compute().tolist() == [2, 1, 0, 0]
    with pytest.raises(ValueError, match="flat"):
        map_query(crossed, "lcas", nodes, "c", flat=True)


def test_lists_that_no_machine_could_hold_are_refused_at_once():
    chain = cc.Dag.from_edges(child=np.arange(10**6), parent=np.arange(10**6) - 1)
    for query, node in ((chain.ancestors, 10**6 - 1), (chain.descendants, 0)):
        with pytest.raises(MemoryError):
            query(np.full(10**7, node), flat=True)
