"""Indexes inside numba. Compiling is slow, so the tests share a few functions."""

import gc
import inspect
import pickle
import weakref
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import numba
import numpy as np
import pandas as pd
import pytest
from numba.core.errors import TypingError
from numba.experimental import jitclass
from twins import EXAMPLE, TREE_METHODS, random_parents, run_python, write_taxdump

import concestor as cc

pytestmark = pytest.mark.filterwarnings("error::numba.NumbaWarning")
N = 3000
U, V = np.random.default_rng(0).integers(0, N, (2, 500))
STARTS, STOPS = np.minimum(U, V), np.maximum(U, V) + 1
STOPS[::2] = np.minimum(STARTS[::2] + 1 + V[::2] % 40, N)


@numba.njit(nogil=True)
def ask_tree(tree, us, vs):
    out = np.empty((8, len(us)))
    for i in range(len(us)):
        u, v = us[i], vs[i]
        out[0, i], out[1, i], out[2, i] = tree.lca(u, v), tree.parent(u), tree.depth(u)
        out[3, i], out[4, i] = tree.ancestor(u, i % 9), tree.is_ancestor(u, v)
        out[5, i], out[6, i], out[7, i] = tree.hops(u, v), tree.distance(u, v), len(tree)
    return out


def check_tree(tree, us, vs):
    expected = [tree.lca(us, vs), tree.parent(us), tree.depth(us)]
    expected += [tree.ancestor(us, np.arange(len(us)) % 9), tree.is_ancestor(us, vs)]
    expected += [tree.hops(us, vs), tree.distance(us, vs), np.full(len(us), len(tree))]
    # A fresh copy has none of the tables that are built on first use.
    np.testing.assert_array_equal(ask_tree(pickle.loads(pickle.dumps(tree)), us, vs), expected)


@numba.njit
def lca(tree, u, v):
    return tree.lca(u, v)


@numba.njit
def ask_lows(lows, threshold, start, stop):
    below = lows.first_below(threshold, start, stop), lows.last_below(threshold, start, stop)
    return lows.min(start, stop), lows.argmin(start, stop), *below


@numba.njit
def ask_highs(highs, threshold, start, stop):
    above = highs.first_above(threshold, start, stop), highs.last_above(threshold, start, stop)
    return highs.max(start, stop), highs.argmax(start, stop), *above


def check_ranges(index, thresholds):
    is_min = isinstance(index, cc.RangeMin)
    ask, extreme, past = (ask_lows, "min", "below") if is_min else (ask_highs, "max", "above")
    rows = zip(thresholds, STARTS, STOPS, strict=False)
    found = zip(*(ask(index, *row) for row in rows), strict=True)
    expected = [getattr(index, query)(STARTS, STOPS) for query in (extreme, f"arg{extreme}")]
    for query in (f"first_{past}", f"last_{past}"):
        expected.append(getattr(index, query)(thresholds[: len(STARTS)], STARTS, STOPS))
    assert [[*map(repr, column)] for column in found] == [
        [*map(repr, column.tolist())] for column in expected
    ]


@pytest.mark.parametrize("method", TREE_METHODS)
def test_a_forest_answers_as_in_python(method):
    parents, lengths = random_parents(N, window=20), np.arange(N) / 7
    parents[:2], lengths[5] = -1, np.nan
    tree = cc.Tree(parents, lengths=lengths, method=method)
    check_tree(tree, np.append(U, tree.roots), np.append(V, V[: len(tree.roots)]))


def test_ids_are_the_users_own(tmp_path):
    ids, parents = np.arange(N) * 1001 - 5000, random_parents(N)
    above = np.where(parents < 0, -1, ids[parents])
    check_tree(cc.Tree.from_edges(child=ids, parent=above, lengths=U.repeat(6)), ids[U], ids[V])
    taxonomy = cc.read_taxdump(write_taxdump(tmp_path / "dump"))
    assert lca(taxonomy, 63222, 9598) == 207598  # The first was merged into 9606.
    with pytest.raises(IndexError, match="u: .*6.*deleted"):
        lca(taxonomy, 6, 9598)


@pytest.mark.parametrize(
    ("index_class", "dtype"),
    [
        (cc.RangeMin, "bool"),
        (cc.RangeMin, "int8"),
        (cc.RangeMin, "uint64"),
        (cc.RangeMin, "float16"),
        (cc.RangeMax, "int64"),
        (cc.RangeMax, "float32"),
    ],
)
def test_ranges_answer_as_in_python(index_class, dtype):
    rng = np.random.default_rng(1)
    bits = rng.integers(0, 256, N * np.dtype(dtype).itemsize, np.uint8)
    values = bits % 64 > 0 if dtype == "bool" else bits.view(dtype)
    thresholds = values.astype("float32") if dtype == "float16" else values
    check_ranges(index_class(values, nan_policy="omit"), thresholds)


@pytest.mark.parametrize("nan_policy", ["propagate", "omit"])
def test_copied_borrowed_and_mapped_floats(nan_policy, tmp_path):
    values = np.random.default_rng(2).standard_normal(N)
    values[100:160], values[900] = np.nan, -0.0
    for copy in (True, False):
        index = cc.RangeMin(values, nan_policy=nan_policy, copy=copy)
        index.save(tmp_path / f"{copy}.cc")
        check_ranges(index, values)
        check_ranges(cc.load(tmp_path / f"{copy}.cc"), values)


def test_ends_have_defaults_and_thresholds_are_exact():
    @numba.njit
    def ask(lows):
        searches = lows.first_below(2.0**53), lows.last_below(2**53 + 1, 1), lows.first_below(0.5)
        return len(lows), lows.min(), lows.argmin(2), lows.min(0, None), *searches

    lows = cc.RangeMin([2**53 + 1, 2**53 - 1, 2**53, 2**53 + 1])
    assert ask(lows) == (4, 2**53 - 1, 2, 2**53 - 1, 1, 2, -1)


def test_bad_nodes_and_ranges_raise():
    tree, lows = cc.Tree(EXAMPLE), cc.RangeMin([5.0, 4.0, 6.0])
    for node in (8, -1, -2, 2**32, 2**63 - 1, -(2**63)):
        with pytest.raises(IndexError, match=f"v: unknown node {node}"):
            lca(tree, 0, node)
    with pytest.raises(IndexError):
        lca(cc.Tree.from_edges(child=[-5], parent=[0]), 0, np.uint64(2**64 - 5))
    for start, stop, cause in [(-1, 2, "start -1"), (0, 4, "stop 4"), (2, 1, "reversed")]:
        with pytest.raises(IndexError, match=cause):
            ask_lows(lows, 0.0, start, stop)
    with pytest.raises(ValueError, match="the range is empty: start and stop are both 3$"):
        ask_lows(lows, 0.0, 3, 3)
    with pytest.raises(ValueError, match="no branch lengths"):
        ask_tree(tree, U[:1] * 0, U[:1] * 0)
    with pytest.raises(ValueError, match="k must not be negative, but is -2"):
        numba.njit(lambda tree: tree.ancestor(7, -2))(tree)


def test_threads_share_an_index_and_keep_their_own_errors():
    tree = cc.Tree(random_parents(N), lengths=np.ones(N))

    def work(number):
        with pytest.raises(IndexError, match=f"unknown node {N + number}:"):
            ask_tree(tree, np.append(U, N + number), np.append(V, 0))
        return ask_tree(tree, U, V)[5]

    with ThreadPoolExecutor(4) as pool:
        np.testing.assert_array_equal(list(pool.map(work, range(16))), [tree.hops(U, V)] * 16)


def test_an_index_lives_as_long_as_compiled_code_can_reach_it():
    tree = cc.Tree(EXAMPLE)

    @jitclass([("tree", numba.typeof(tree))])
    class Holder:
        def __init__(self, tree, keep):
            if keep:
                self.tree = tree

        def depth(self, node):
            return self.tree.depth(node)

    holder, alive = Holder(tree, True), weakref.ref(tree)
    with pytest.raises(ValueError, match="never set"):
        Holder(tree, False).depth(7)
    assert lca(tree, 4, 7) == 2
    del tree
    gc.collect()
    assert holder.depth(7) == 3
    assert holder.tree is alive()
    del holder
    assert alive() is None


@pytest.mark.parametrize(
    ("index", "advice"),
    [
        (cc.Tree.from_edges(child=["b"], parent=["a"]), "integer ids.*names="),
        (cc.RangeMin(np.array([1], "M8[s]")), r'times.view\("int64"\)'),
        (cc.RangeMin(pd.Categorical(["a"], ordered=True)), "codes for categories"),
        (cc.RangeMin([Decimal(1)]), "floats for decimals"),
        (cc.RangeMin([[1, 2]], axis=1), "one index for each series"),
        (cc.DynamicRangeMin([1]), "values that no longer change"),
        (cc.Dag.from_edges(child=[1], parent=[0]), "only a Tree.*in a batch"),
    ],
)
def test_other_indexes_are_refused_with_advice(index, advice):
    with pytest.raises(TypingError, match=advice):
        numba.njit(lambda index: len(index))(index)


def test_other_uses_are_refused_with_advice():
    tree, lows = cc.Tree(EXAMPLE), cc.RangeMin(EXAMPLE)
    for use, advice in [
        (lambda _, __: tree.lca(1, 2), "pass it as an argument"),
        (lambda tree, _: tree.lca(1.0, 2), "u must be one integer, not float64"),
        (lambda tree, _: tree.depth("a"), "turn names into ids"),
        (lambda tree, _: tree.path(1, 2), "has only len.*Get path outside"),
        (lambda _, lows: lows.min(True, 2), "start must be one integer"),
        (lambda _, lows: lows.first_below("a"), "threshold must be one number"),
        (lambda _, lows: lows.max(0, 2), "has only len.., min, argmin"),
        (lambda _, lows: lows.argmin(0, 2, ties="last"), r"only \(start, stop\), and only by pos"),
        (lambda tree, _: tree.lca(1), r"takes only \(u, v\)"),
    ]:
        with pytest.raises(TypingError, match=advice):
            numba.njit(use)(tree, lows)


def test_object_mode_takes_any_index_and_answers_as_python_does():
    @numba.jit(forceobj=True)
    def count_roots(tree, nodes):
        count = 0
        for node in nodes:
            count += tree.parent(node) is None
        return count

    for tree in (cc.Tree(EXAMPLE), cc.Tree.from_edges(child=["b"], parent=["a"])):
        with pytest.warns(numba.NumbaWarning, match="object mode"):
            assert count_roots(tree, tree.ids) == 1


def test_an_index_is_of_no_use_to_numba_until_that_is_imported():
    code = """
        import inspect
        import concestor as cc
        print(len(inspect.getmembers(cc.Tree([-1]))) > 20, "numba" in sys.modules)
    """
    assert run_python(code) == "True False"
    assert "_numba_type_" in dict(inspect.getmembers(cc.Tree([-1])))


def test_the_entry_point_explains_a_global_index():
    """Nothing else has imported our extension by the time that numba looks at a global."""
    code = """
        import numba
        import concestor as cc
        tree = cc.Tree([-1])
        try:
            numba.njit(lambda: tree.depth(0))()
        except numba.TypingError as error:
            print(error)
    """
    assert "pass it as an argument" in run_python(code)


PARALLEL = """
import sys
import numba
import numpy as np
import concestor as cc

@numba.njit
def depth_or_zero(tree, node):
    try:
        return tree.depth(node)
    except Exception:
        return 0

@numba.njit(cache=True, parallel=True)
def hops(tree, nodes, done):
    out = np.empty(len(nodes), np.int64)
    for i in numba.prange(len(nodes)):
        out[i] = tree.hops(0, nodes[i]) + depth_or_zero(tree, -1)
    done[0] = True
    return out

n = int(sys.argv[1])
tree, nodes = cc.Tree(range(-1, n - 1)), np.arange(n)
assert (hops(tree, nodes, np.zeros(1, bool)) == nodes).all()
for bad in (0, n // 2, n - 1):  # Each falls to another thread.
    done = np.zeros(1, bool)
    try:
        hops(tree, np.where(nodes == bad, -7, nodes), done)
    except IndexError as error:
        print("v: unknown node -7" in str(error), done[0])
assert (hops(tree, nodes, done) == nodes).all()
print(sum(hops.stats.cache_hits.values()), "parallel" in hops.inspect_llvm(hops.signatures[0]))
"""


def test_a_parallel_loop_raises_from_any_thread_and_is_cached(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_NUM_THREADS", "3")
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path))
    (tmp_path / "parallel.py").write_text(PARALLEL, "utf-8")
    code = f"sys.path.insert(0, {str(tmp_path)!r}); import parallel"
    raised = ["True False"] * 3
    assert run_python(code, 50_000).splitlines() == [*raised, "0 True"]
    assert run_python(code, 70_000).splitlines()[:4] == [*raised, "1 False"]
