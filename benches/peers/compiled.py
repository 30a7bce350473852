"""Single queries from numba loops, against what people write there; and a polars expression."""

from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import numba
import numpy as np
import polars as pl

import concestor as cc
import concestor.polars

from . import inputs, pages, tree_inputs
from .harness import Target, race
from .inputs import Ints
from .rivals import SparseLca, SparseMin, one_minimum, sparse_lca

QUERIES = 2**19
SPARSE_TABLE = "numba sparse table"


@numba.njit(inline="always")
def _our_lca(tree: Any, u: int, v: int) -> Any:
    return tree.lca(u, v)


@numba.njit(inline="always")
def _our_min(lows: Any, start: int, stop: int) -> Any:
    return lows.min(start, stop)


@numba.njit(inline="always")
def _climb(tables: Any, u: int, v: int) -> Any:
    parents, depths = tables
    a, b = np.uint32(u), np.uint32(v)
    gap = np.int64(depths[a]) - np.int64(depths[b])
    for _ in range(gap):
        a = parents[a]
    for _ in range(-gap):
        b = parents[b]
    while a != b:
        a, b = parents[a], parents[b]
    return np.int64(a)


@numba.njit
def _segment_tree(values: Any) -> Any:
    nodes = np.concatenate((values, values))
    for node in range(len(values) - 1, 0, -1):
        nodes[node] = min(nodes[2 * node], nodes[2 * node + 1])
    return nodes


@numba.njit(inline="always")
def _segment_min(nodes: Any, start: int, stop: int) -> Any:
    """From the leaves up. Overlaps do no harm to a minimum, so the only branch is the loop's."""
    first, last = start + len(nodes) // 2, stop - 1 + len(nodes) // 2
    least = nodes[np.uint64(first)]
    while first <= last:
        least = min(least, nodes[np.uint64(first)], nodes[np.uint64(last)])
        first, last = (first + 1) >> 1, (last - 1) >> 1
    return least


@cache
def _loop(query: Any, is_dependent: bool) -> Callable[..., Any]:
    """A loop over the rows. If it is dependent, each answer decides which row is asked next."""

    @numba.njit
    def loop(index: Any, a: Any, b: Any) -> Any:
        total = answer = 0
        for i in range(len(a)):
            row = np.uint64(i ^ (answer & 7) if is_dependent else i)
            answer = query(index, a[row], b[row])
            total += answer
        return total

    return loop


def _race(work: str, ours: Any, peers: Any, a: Ints, b: Ints, goals: Any) -> Iterator[Target]:
    """Each side is a query and its index. `goals` are for the first peer and for the second."""
    for is_dependent, how in ((True, "each after the last"), (False, "independent")):
        sides = ours, *peers.values()
        loops = [partial(_loop(query, is_dependent), index, a, b) for query, index in sides]
        time, *times = race(*loops, per=len(a), rounds=3, same=True)
        wanted = (goals[0], None) if is_dependent else (None, goals[1])
        for peer, theirs, goal in zip(peers, times, wanted, strict=True):
            yield Target(f"{work}, {how}", peer, time, theirs, goal)


def common_ancestors() -> Iterator[Target]:
    for n, goals in ((10**6, (1.5, 3)), (10**4, (None, None))):
        parents = tree_inputs.tree("random", n, shuffle=True)
        tree = cc.Tree(parents)
        tables = parents.astype(np.uint32), tree.depth(tree.ids).astype(np.uint32)
        peers = {
            SPARSE_TABLE: (sparse_lca, SparseLca(parents).tables),
            "climbing parents": (_climb, tables),
        }
        u, v = tree_inputs.pairs(parents, "uniform", QUERIES)
        yield from _race(f"`lca`, n = {pages.power(n)}", (_our_lca, tree), peers, u, v, goals)


def minima() -> Iterator[Target]:
    n, rng = 10**6, inputs.rng(11)
    values = rng.integers(0, 2**40, n)
    ours = _our_min, cc.RangeMin(values)
    peers = {
        SPARSE_TABLE: (one_minimum, SparseMin(values).table),
        "numba segment tree": (_segment_min, _segment_tree(values)),
    }
    for widest, goal in ((30, None), (1000, None), (n, 1.5)):
        widths = rng.integers(1, widest + 1, QUERIES)
        starts = rng.integers(0, n - widths + 1)
        work = f"`min` of up to {widest:,}, n = 10⁶"
        yield from _race(work, ours, peers, starts, starts + widths, (goal, 1))


def entering() -> Iterator[Target]:
    length = numba.njit(lambda argument: len(argument))
    values, calls = np.arange(-1, 9), 20_000

    def calling(argument: Any) -> None:
        for _ in range(calls):
            length(argument)

    arguments = values, cc.Tree(values), cc.RangeMin(values)
    array, *indexes = race(*(partial(calling, argument) for argument in arguments), per=calls)
    work = "entering a compiled function with an index"
    yield Target(work, "the same with an array", max(indexes), array, None)
    yield Target("the difference", "a limit", max(indexes) - array, 2000, 1, for_users=False)


def expression() -> Iterator[Target]:
    """polars has no rolling argmax. Its own way is to treat each window as a group of rows."""
    n = 10**6
    frame = pl.DataFrame({"x": inputs.rng(12).standard_normal(n)})
    windows = frame.with_columns(row=pl.int_range(n).set_sorted()).rolling("row", period="100i")
    runners = (
        lambda: frame.select(concestor.polars.rolling_argmax("x", 100))["x"],
        lambda: windows.agg(x=pl.col("row").max_by("x"))["x"],
    )
    times = race(*runners, per=n, rounds=3, same=True)
    yield Target("`rolling_argmax` of 100 as an expression", "polars", *times, 8)


def targets() -> Iterator[Target]:
    for measure in (common_ancestors, minima, entering, expression):
        yield from measure()
