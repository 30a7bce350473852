"""One tree or one array of the matrix, measured in every way. Times are ns an element or query."""

import functools
from functools import partial

import numpy as np

import concestor as cc

from . import inputs
from .harness import check_equal, cores, loop, progress, race
from .rivals import HIGRA_ALGORITHMS, Higra, SparseArgmin, SparseMin, one_minimum, two_reads

QUERIES = 10**6
CALLS = 20_000
TARGET_LEN = 4 * 10**6
ROUNDS, ROUNDS_FOR_TARGETS = 2, 5
WIDTHS = {"30": 30, "1,000": 1000, "n": 2**62}
Cell = dict[str, tuple[float, float]]
"""By what was measured, our figure and the peer's."""


@functools.cache
def tree(shape: str, n: int, shuffle: bool) -> Cell:
    """Against whichever of higra's algorithms is better at each thing."""
    progress(f"tree: {shape}, n = {n:,}, {'shuffled' if shuffle else 'in order'}")
    parents = inputs.tree(shape, n, shuffle)
    n, cell = len(parents), {}
    rounds = ROUNDS_FOR_TARGETS if shuffle and shape in ("random", "deep") else ROUNDS
    builds = [partial(Higra, parents, algorithm) for algorithm in HIGRA_ALGORITHMS]
    repeats = rounds if n < 10**7 else 1
    ours, *theirs = race(partial(cc.Tree, parents), *builds, per=n, rounds=repeats, turns=1)
    cell["build"] = ours, min(theirs)

    index = cc.Tree(parents)
    rivals, sizes = zip(*(Higra.sized(parents, name) for name in HIGRA_ALGORITHMS), strict=True)
    cell["bytes"] = index.nbytes / n, min(sizes) / n
    table = np.arange(n, dtype=np.uint32)
    for kind in ("uniform", "nearby"):
        u, v = inputs.pairs(parents, kind, QUERIES)
        # higra is given its own labels, and is not charged for translating them.
        a, b = rivals[0].relabel(u), rivals[0].relabel(v)
        for rival in rivals:
            check_equal(index.lca(u, v), rival.nodes[rival.lca(a, b)])
        batches = [partial(index.lca, u, v), *(partial(rival.lca, a, b) for rival in rivals)]
        ours, *theirs, limit = race(
            *batches, partial(two_reads, table, u, v), per=QUERIES, rounds=rounds
        )
        cell[kind], cell[f"{kind}, limit"] = (ours, min(theirs)), (ours, limit)
        if kind == "uniform":
            with cores(2):
                ours, *theirs = race(*batches, per=QUERIES, rounds=rounds)
            cell["two cores"] = ours, min(theirs)
            loops = [loop(rival.lca, a[:CALLS], b[:CALLS]) for rival in rivals]
            ours, *theirs = race(loop(index.lca, u[:CALLS], v[:CALLS]), *loops, per=CALLS)
            cell["one call"] = ours, min(theirs)
    return cell


@functools.cache
def array(shape: str, n: int, dtype: str) -> Cell:
    """Against numba sparse tables: of values for `min`, and of positions for `argmin`."""
    progress(f"array: {shape}, n = {n:,}, {dtype}")
    values = inputs.array(shape, n, dtype)
    rounds = ROUNDS_FOR_TARGETS if n == TARGET_LEN else ROUNDS
    builds = partial(cc.RangeMin, values), partial(SparseMin, values)
    cell = {"build": tuple(race(*builds, per=n, rounds=rounds))}
    index, minima, positions = cc.RangeMin(values), SparseMin(values), SparseArgmin(values)
    cell["bytes"] = index.nbytes / n, minima.table.nbytes / n
    for name, widest in WIDTHS.items():
        asked = inputs.ranges(n, widest, QUERIES)
        for query, rival in (("min", minima), ("argmin", positions)):
            batches = partial(getattr(index, query), *asked), partial(rival, *asked)
            cell[f"{query} {name}"] = tuple(race(*batches, per=QUERIES, rounds=rounds, same=True))
    with cores(2):
        batches = partial(index.min, *asked), partial(minima, *asked, parallel=True)
        cell["two cores"] = tuple(race(*batches, per=QUERIES, rounds=rounds, same=True))
    few = [column[:CALLS] for column in asked]
    loops = loop(index.min, *few), loop(partial(one_minimum, minima.table), *few)
    cell["one call"] = tuple(race(*loops, per=CALLS, rounds=rounds))
    return cell
