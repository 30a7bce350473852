"""The matrix of trees, and the targets that are cells of it."""

import functools
import time
from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

import concestor as cc

from . import charts, inputs, pages, released, tree_inputs
from .harness import Target, check_equal, cores, grown_by, loop, progress, race
from .inputs import Ints
from .matrix import CALLS, QUERIES, ROUNDS, ROUNDS_FOR_TARGETS, SIZES, Cell, gain, pair
from .rivals import HIGRA_ALGORITHMS, Higra, SparseLca, two_reads

HIGRA, RELEASE = "higra", "43c97c9"
PAIRS = ["uniform", "nearby"]
LCA_MEASURES = ["build", *PAIRS, "two cores", "one call"]
PATH_QUERIES = ["hops", "distance", "is_ancestor"]
Key = tuple[str, int, bool]
"""A shape, a number of nodes, and whether ids are shuffled."""


@functools.cache
def tree(shape: str, n: int, shuffle: bool) -> dict[str, Cell]:
    """One tree measured in every way, by peer."""
    progress(f"tree: {shape}, n = {n:,}, {'shuffled' if shuffle else 'in order'}")
    parents = tree_inputs.tree(shape, n, shuffle)
    pairs = {kind: tree_inputs.pairs(parents, kind, QUERIES) for kind in PAIRS}
    rounds = ROUNDS if n >= 10**7 else ROUNDS_FOR_TARGETS
    cells = _common_ancestors(parents, pairs, rounds)
    cells[RELEASE] |= _other_queries(parents, *pairs["uniform"], rounds)
    return cells


def _higra(parents: Ints, algorithm: str) -> tuple[Higra, float, float]:
    """An index, the time to build it, and its bytes; both for each node."""
    n, start = len(parents), time.perf_counter_ns()
    index, size = grown_by(partial(Higra, parents, algorithm))
    build = (time.perf_counter_ns() - start) / n
    if n < 10**7:
        rounds = ROUNDS if n < 10**6 else 1
        build = min(build, *race(partial(Higra, parents, algorithm), per=n, rounds=rounds, turns=1))
    return index, build, size / n


def _common_ancestors(
    parents: Ints, pairs: dict[str, tuple[Ints, Ints]], rounds: int
) -> dict[str, Cell]:
    """Against the first release, and whichever of higra's algorithms is better at each thing."""
    n, packages = len(parents), (cc, released.first)
    cells: dict[str, Cell] = {HIGRA: {}, RELEASE: {}}
    # A second turn finds the tables in the cache, which higra's outgrow.
    time_higra = partial(race, per=QUERIES, rounds=ROUNDS, turns=1 if n >= 10**6 else 2)

    def note(measure: str, ours: float, release: float, *higra: float) -> None:
        cells[RELEASE][measure], cells[HIGRA][measure] = (ours, release), (ours, min(higra))

    rivals, builds, sizes = zip(*(_higra(parents, name) for name in HIGRA_ALGORITHMS), strict=True)
    makers = [partial(package.Tree, parents) for package in packages]
    note("build", *race(*makers, per=n, rounds=rounds, turns=1), *builds)
    indexes, our_sizes = zip(*map(grown_by, makers), strict=True)
    note("bytes", *(size / n for size in our_sizes), *sizes)

    table = np.arange(n, dtype=np.uint32)
    for kind, (u, v) in pairs.items():
        # higra is given its own labels, and is not charged for translating them.
        a, b = rivals[0].relabel(u), rivals[0].relabel(v)
        ours = [partial(index.lca, u, v) for index in indexes]
        theirs = [partial(rival.lca, a, b) for rival in rivals]
        answers = ours[0]()
        check_equal(answers, ours[1]())
        for rival, batch in zip(rivals, theirs, strict=True):
            check_equal(answers, rival.nodes[batch()])
        *times, limit = race(*ours, partial(two_reads, table, u, v), per=QUERIES, rounds=rounds)
        note(kind, *times, *time_higra(*theirs))
        if kind == "uniform":
            cells[HIGRA]["limit"] = times[0], limit
            with cores(2):
                released.first.set_num_threads(2)
                times = race(*ours, per=QUERIES, rounds=rounds)
                released.first.set_num_threads(1)
                note("two cores", *times, *time_higra(*theirs))
            loops = [loop(index.lca, u[:CALLS], v[:CALLS]) for index in indexes]
            times = race(*loops, per=CALLS, rounds=3 * ROUNDS_FOR_TARGETS)
            loops = [loop(rival.lca, a[:CALLS], b[:CALLS]) for rival in rivals]
            note("one call", *times, *race(*loops, per=CALLS, rounds=ROUNDS))
    return cells


def _other_queries(parents: Ints, u: Ints, v: Ints, rounds: int) -> Cell:
    """Against the first release, with the tables that wait for first use already built."""
    lengths = tree_inputs.lengths(len(parents))
    indexes = [package.Tree(parents, lengths=lengths) for package in (cc, released.first)]
    # The release takes microseconds for a far ancestor, so that batch is smaller.
    nodes = u[: QUERIES // 4]
    arguments = dict.fromkeys(PATH_QUERIES, (u, v))
    arguments["ancestor"] = nodes, tree_inputs.levels(indexes[0].depth(nodes))
    cell: Cell = {}
    for query, columns in arguments.items():
        batches = [partial(getattr(index, query), *columns) for index in indexes]
        is_slow = len(parents) >= (10**5 if query == "ancestor" else 10**6)
        repeats = 1 if is_slow else rounds
        ours, theirs = race(*batches, per=len(columns[0]), rounds=repeats, same=True)
        cell[query] = ours, theirs
    return cell


def _sizes(shape: str) -> list[int]:
    """The largest size takes most of the time, so only the four extreme shapes get it."""
    return SIZES if shape in ("random", "deep", "path", "star") else SIZES[:-1]


def _keys() -> Iterator[Key]:
    """The order of the ids matters mostly to the build, so it is varied at one size."""
    for shape in tree_inputs.TREES:
        sizes = [len(inputs.ncbi()[0])] if shape == "NCBI" else _sizes(shape)
        yield from ((shape, n, True) for n in sizes)
        yield shape, sizes[0] if shape == "NCBI" else 10**6, False


def _size(shape: str, n: int) -> str:
    return f"{n:,}" if shape == "NCBI" else pages.power(n)


def _worst(work: str, cells: Sequence[tuple[Key, str]], goal: float) -> Target:
    """Of some cells, the one with the least gain on the first release."""
    key, measure = min(cells, key=lambda cell: gain(tree(*cell[0])[RELEASE], cell[1]))
    where = f"{key[0]}{'' if key[2] else ' in order'}, {_size(*key[:2])}, {measure}"
    return Target(f"{work} (worst: {where})", RELEASE, *tree(*key)[RELEASE][measure], goal)


def release_targets() -> Iterator[Target]:
    batches = [(key, kind) for key in _keys() for kind in PAIRS]
    deep = [(key, kind) for key, kind in batches if key[0] == "deep" and key[1] >= 10**6]
    small = [(key, kind) for key, kind in batches if key[1] == 10**4]
    nearby = [(key, "nearby") for key in _keys() if key[0] in ("random", "NCBI")]
    rest = [(key, measure) for key in _keys() for measure in LCA_MEASURES + PATH_QUERIES]
    yield _worst("LCA in deep trees, n ≥ 10⁶", deep, 1.8)
    yield _worst("LCA in every shape, n = 10⁴", small, 1.8)
    yield _worst("LCA of nearby pairs, random trees and NCBI", nearby, 1.4)
    yield _worst("`ancestor`", [(key, "ancestor") for key in _keys()], 2)
    yield _worst("every other cell", [c for c in rest if c not in deep + small + nearby], 0.9)


def _subtree_sums() -> Iterator[Target]:
    n = 10**6
    values = inputs.rng(7).integers(0, 1000, n)
    for shape in ("random", "deep"):
        parents = tree_inputs.tree(shape, n, shuffle=True)
        index, rival = cc.Tree(parents), Higra(parents, HIGRA_ALGORITHMS[-1])
        # higra is given the values in its own order, and is not charged for that.
        sums = (
            partial(index.subtree_sum, values),
            partial(rival.subtree_sum, values[rival.nodes[:n]]),
        )
        check_equal(sums[0](), sums[1]()[rival.labels])
        ours, theirs = race(*sums, per=n)
        yield Target(f"`subtree_sum`, {shape} tree, n = 10⁶", HIGRA, ours, theirs, 3)


def against_a_sparse_table(sizes: Sequence[int] = SIZES) -> Iterator[Target]:
    """The table is faster if the ids put parents first, so both orders are measured."""
    peer = "numba sparse table"
    for n in sizes:
        for shuffle in (True, False):
            parents = tree_inputs.tree("random", n, shuffle)
            u, v = tree_inputs.pairs(parents, "uniform", QUERIES)
            batches = partial(cc.Tree(parents).lca, u, v), partial(SparseLca(parents), u, v)
            tree = f"n = {pages.power(n)}, ids {'shuffled' if shuffle else 'in order'}"
            times = race(*batches, per=QUERIES, same=True)
            yield Target(f"batch LCA, random tree, {tree}", peer, *times, None)
            if n == 10**6:
                times = race(partial(cc.Tree, parents), partial(SparseLca, parents), per=n, turns=1)
                yield Target(f"tree build, {tree}", peer, *times, None)


def targets() -> Iterator[Target]:
    """Cells of the matrix, and then the rows that have peers of their own."""
    random, deep, path = (tree(shape, 10**6, True)[HIGRA] for shape in ("random", "deep", "path"))
    small, large = (tree("random", n, True)[HIGRA] for n in (10**4, 10**7))
    yield Target("batch LCA, random tree, n = 10⁶", HIGRA, *random["uniform"], 3)
    yield Target("batch LCA, random tree, n = 10⁷", HIGRA, *large["uniform"], 3)
    yield Target("the same", "the two-read limit", *large["limit"], 0.67)
    yield Target("batch LCA, deep tree, n = 10⁶", HIGRA, *deep["uniform"], 8)
    yield Target("batch LCA, nearby pairs, n = 10⁶", HIGRA, *random["nearby"], 8)
    yield Target("tree build, n = 10⁶", "higra with relabelling", *random["build"], 6)
    yield Target("memory of that tree", HIGRA, *random["bytes"], None, "bytes")
    yield Target("the same", "a limit", random["bytes"][0], 32, 1, "bytes", for_users=False)
    yield Target("building a path, n = 10⁶", "higra with relabelling", *path["build"], 3)
    yield Target("one LCA from a Python loop, n = 10⁴", HIGRA, *small["one call"], 4)
    yield from _subtree_sums()
    yield from against_a_sparse_table()


def _table(peer: str, measures: Sequence[str], ours_alone: Sequence[str] = ()) -> str:
    rows = []
    for shape, n, shuffle in _keys():
        cells = tree(shape, n, shuffle)
        figures = [pair(cells[peer], measure) for measure in measures]
        figures += [pages.figure(float(cells[RELEASE][measure][0])) for measure in ours_alone]
        rows.append([shape, "shuffled" if shuffle else "in order", _size(shape, n), *figures])
    header = ["tree", "ids", "n", *measures, *ours_alone]
    return f"{pages.table(header, rows)}\n\n{pages.machine()}"


def write_matrix() -> None:
    others = [*PATH_QUERIES, "ancestor"]
    pages.write("docs/matrix.md", "trees", _table(HIGRA, [*LCA_MEASURES, "bytes", "limit"], others))
    pages.keep("trees-release", _table(RELEASE, [*LCA_MEASURES, *others]))
    titles = {"build": "build", "uniform": "uniform pairs", "nearby": "nearby pairs"}
    lines = {
        title: {
            shape: {n: gain(tree(shape, n, True)[HIGRA], measure) for n in _sizes(shape)}
            for shape in tree_inputs.TREES[:-1]
        }
        for measure, title in titles.items()
    }
    charts.panels("trees", [lines], parity=True)
