"""Every kind of container in every argument gives the answer that a plain array gives."""

import ast
import pickle
from functools import partial as call

import numpy as np
import pytest
from containers import COLUMNS, TABLES
from places import ROOT
from twins import EXAMPLE

import concestor as cc


def text(words):
    return np.array(words.split(), object)


U, V, OFFSETS = np.array([4, 6, 1, 7]), np.array([7, 7, 3, 2]), np.array([0, 1, 4])
NAMES, KEYS, WEIGHTS = text("a b c d e f g h"), text("x y x y"), np.array([1.0, 0.5, 2.0, 4.0])
FLOATS, PAIRS = np.array([5.0, 4.5, 6.0, 2.0, 3.0, 7.5, 1.0, 8.0]), np.stack([U, V], axis=1)
TIMES = np.array([1, 2, 3, 7, 8, 10, 11, 15], "M8[D]").astype("M8[us]")
STARTS, STOPS = np.array([0, 2, 1, 5]), np.array([3, 5, 8, 6])
CHILD, PARENT = text("b c d d"), text("a a b c")
LINEAGES = text("d__B;g__G d__B;g__H d__A;g__I d__B;g__G")

TREE = cc.Tree(EXAMPLE, lengths=FLOATS, names=NAMES)
NOTED = cc.Tree.from_newick("(a[&x=1],(b[&x=2],c,d),(e,f));", annotations=True)
TAXA = cc.Taxonomy.from_lineages(LINEAGES)
DAG = cc.Dag.from_edges(
    child=[1, 2, 3, 3, 4, 5, 6, 7], parent=[0, 0, 1, 2, 3, 3, 1, 6], names=list("bcddefgh")
)
SIM = DAG.similarity(DAG.depth(DAG.ids))
LOWS, HIGHS, LATEST = cc.RangeMin(FLOATS), cc.RangeMax(FLOATS), cc.RangeMax(TIMES)
ROLLING = (cc.rolling_min, cc.rolling_max, cc.rolling_argmin, cc.rolling_argmax)
OF_A_NODE = ["children", "depth", "descendants", "name"]
OF_A_TREES_NODE = [*OF_A_NODE, "leaf_count", "length", "lineage", "parent", "subtree_size"]


def update(index, value):
    changing = cc.DynamicRangeMin(FLOATS)
    changing.update(index, value)
    return changing


# Each array among a call's arguments is passed in each container in turn.
CALLS = [
    call(cc.Tree, parents=np.array(EXAMPLE), lengths=FLOATS, names=NAMES, no_parent=-U),
    call(cc.Tree.from_edges, child=NAMES[1:5], parent=PARENT, lengths=WEIGHTS, names=KEYS),
    call(cc.Tree.from_edges, child=U, parent=U * 0 + 9, no_parent=np.array([9, 10])),
    call(cc.Tree.from_undirected, u=NAMES[1:5], v=PARENT, root="d", lengths=WEIGHTS),
    call(cc.Tree.from_undirected, u=U, v=U * 0, root=0, names=NAMES[:5]),
    call(cc.Tree.from_linkage, Z=np.array([[0, 1, 0.5, 2], [2, 3, 1.5, 3]]), names=NAMES[:3]),
    *(call(getattr(TREE, query), node=U) for query in OF_A_TREES_NODE),
    *(call(getattr(TREE, query), u=U, v=NAMES[V]) for query in ("lca", "distance", "hops", "path")),
    call(TREE.lca, u=PAIRS, v=V[:2]),
    call(TREE.lca, u=U * 1.0, v=V, unknown="skip"),
    call(TREE.ancestor, node=U, k=V % 2),
    call(TREE.is_ancestor, ancestor=V, node=U),
    call(TREE.id, name=NAMES),
    call(NOTED.annotation, key="x", node=U),
    call(TREE.lca_of, nodes=U, weights=WEIGHTS, fraction=0.6),
    call(TREE.lca_groups, groups=U, offsets=OFFSETS, weights=WEIGHTS, fraction=0.6),
    call(TREE.lca_groups, groups=PAIRS, weights=PAIRS * 1.5, fraction=0.6),
    *(call(TREE.lca_by, keys=keys, nodes=U, weights=WEIGHTS) for keys in (KEYS, V, WEIGHTS)),
    call(TREE.lca_by, keys=TIMES[V], nodes=NAMES[U]),
    *(call(smaller, nodes=U) for smaller in (TREE.induced, TREE.subset, DAG.subset)),
    call(TREE.nearest, nodes=U, among=NAMES[V]),
    call(TREE.distance_matrix, nodes=U),
    call(TREE.subtree_sum, values=WEIGHTS, nodes=U),
    call(TREE.subtree_sum, values=PAIRS, nodes=U),
    call(cc.Taxonomy.from_edges, child=NAMES[1:5], parent=PARENT, ranks=KEYS),
    call(
        cc.Taxonomy.from_lineages,
        lineages=LINEAGES,
        ranks=text("domain genus"),
        labels=CHILD + KEYS,
    ),
    call(cc.Taxonomy.from_lineages, lineages=np.stack([PARENT, CHILD], axis=1), ranks=["p", "q"]),
    call(cc.Taxonomy.from_lineages, lineages=LINEAGES, missing=text("g__H na")),
    call(TAXA.locate, lineages=LINEAGES, missing=text("g__H na")),
    call(TAXA.to_lineages, nodes=V % 4, ranks=text("domain genus")),
    call(TAXA.rank, node=V % 4),
    call(TAXA.ancestor_at_rank, node=V % 4, rank="domain"),
    call(TAXA.at_ranks, nodes=V % 4, ranks=text("genus domain")),
    call(cc.Dag.from_edges, child=CHILD, parent=PARENT, names=CHILD + "!", no_parent=KEYS),
    *(call(getattr(DAG, query), node=U) for query in [*OF_A_NODE, "ancestors", "parents"]),
    *(call(query, u=U, v=V) for query in (DAG.lca, DAG.lcas, DAG.hops, SIM.pairs, SIM.ancestor)),
    call(DAG.is_ancestor, ancestor=V, node=U),
    call(DAG.id, name=NAMES[1:]),
    call(DAG.lcas_of, nodes=U),
    call(DAG.information_content, items=KEYS, nodes=U),
    call(DAG.similarity, scores=DAG.depth(DAG.ids) * 0.5),
    call(SIM.name, node=U),
    call(SIM.matrix, us=U, vs=V),
    call(SIM.between_sets, a=U, b=V, offsets=OFFSETS, b_offsets=OFFSETS),
    call(SIM.between_sets, a=PAIRS, b=PAIRS[1:]),
    *(
        call(cls, values=values)
        for cls in (cc.RangeMin, cc.RangeMax)
        for values in (U, FLOATS, TIMES)
    ),
    *(
        call(cls, values=FLOATS)
        for cls in (cc.DynamicRangeMin, cc.DynamicRangeMax, cc.cartesian_tree)
    ),
    *(call(search, values=FLOATS) for search in (cc.next_greater, cc.next_smaller)),
    call(cc.RangeMin, values=PAIRS, axis=0),
    *(
        call(query, start=STARTS, stop=STOPS)
        for query in (LOWS.min, LOWS.argmin, HIGHS.max, HIGHS.argmax)
    ),
    call(LOWS.min, start=STARTS * 1.0, stop=STOPS, default=0),
    *(
        call(query, threshold=WEIGHTS + 2, start=STARTS, stop=STOPS)
        for query in (LOWS.first_below, LOWS.last_below, HIGHS.first_above, HIGHS.last_above)
    ),
    call(LATEST.first_above, threshold=TIMES),
    call(update, index=U, value=WEIGHTS),
    *(call(cc.RangeDistinct, items=items) for items in (V, KEYS)),
    call(cc.RangeDistinct(FLOATS // 2).first_occurrences, start=STARTS, stop=STOPS),
    call(cc.SuffixIndex, text=V),
    call(cc.SuffixIndex("mississippi").lcp, i=U, j=V),
    *(call(roll, values=WEIGHTS, window=V, by=STARTS.cumsum(), groups=KEYS) for roll in ROLLING),
    call(cc.rolling_min, values=U, window=2, by=WEIGHTS.cumsum(), groups=V, min_count=2),
    call(cc.rolling_min, values=TIMES[::-1], window="3D", by=TIMES, groups=TIMES[[0, 1] * 4]),
    call(cc.rolling_min, values=PAIRS, window=2, groups=np.stack([V, U > 5], axis=1)),
]


def comparable(answer):
    if isinstance(answer, np.ndarray):
        return answer.dtype, answer.shape, [comparable(item) for item in answer.flat]
    if isinstance(answer, tuple | dict):
        return [comparable(part) for part in (answer.items() if type(answer) is dict else answer)]
    return pickle.dumps(answer) if hasattr(answer, "save") else repr(answer)


def check(make, kinds, dimensions):
    wrong, tried = [], 0
    for plain in CALLS:
        right = comparable(plain())
        for name, items in plain.keywords.items():
            if getattr(items, "ndim", 0) == dimensions and items.dtype.kind in kinds:
                column, tried = make(items), tried + 1
                try:
                    found = comparable(plain(**{name: column}))
                except (TypeError, ValueError, LookupError, OSError) as error:
                    found = error
                if found != right:
                    wrong.append(f"{name} of {plain.func.__qualname__}: {found!r:.200}")
    assert tried > 5
    assert not wrong, "\n".join(wrong)


@pytest.mark.parametrize("container", COLUMNS)
def test_columns(container):
    check(*COLUMNS[container], dimensions=1)


@pytest.mark.parametrize("container", TABLES)
def test_tables(container):
    check(*TABLES[container], dimensions=2)


def test_every_argument_that_the_stub_calls_a_column_is_in_the_table():
    tried = {(plain.func.__name__, name) for plain in CALLS for name in plain.keywords}
    stub, missing = ast.parse((ROOT / "python/concestor/_core.pyi").read_text("utf-8")), set()
    for owner in (stub, *(node for node in stub.body if isinstance(node, ast.ClassDef))):
        for function in (node for node in owner.body if isinstance(node, ast.FunctionDef)):
            name = owner.name if function.name == "__new__" else function.name
            for argument in function.args.args + function.args.kwonlyargs:
                if "_Many" in ast.unparse(argument) and name[0] != "_":
                    missing |= {(name, argument.arg)} - tried
    # A plot has no answer to compare, and a graph's keys are its own objects.
    assert missing == {("plot", "nodes"), ("from_networkx", "keys")}
