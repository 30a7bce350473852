"""Ids that are strings or scattered integers, list answers and small calls, against release 1."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa

import concestor as cc

from . import inputs, tree_inputs
from .harness import Target, check_equal, loop, race
from .released import first as released

COMMIT = "43c97c9"
N, PAIRS = 10**6, 400_000

COLUMNS: dict[str, tuple[Callable[[Any], Any], float]] = {
    "polars strings": (lambda words: pl.Series(words.tolist()), 3),
    "Arrow strings": (pa.array, 3),
    "pandas strings": (lambda words: pd.Series(words, dtype="string[pyarrow]"), 3),
    "Arrow dictionaries": (lambda words: pa.array(words).dictionary_encode(), 3),
    "object arrays of strings": (lambda words: words, 2),
    "lists of strings": (lambda words: words.tolist(), 2),
}


def _against_release(work: str, goal: float, per: int, *runners: Callable[[], Any]) -> Target:
    return Target(work, COMMIT, *race(*runners, per=per, rounds=2, turns=1, same=True), goal)


def lookups(parents: inputs.Ints) -> Iterator[Target]:
    us, vs = tree_inputs.pairs(parents, "uniform", PAIRS)
    words = np.array([f"GCF_{number:09}.1" for number in inputs.rng().permutation(N)], object)
    above = words[np.where(parents < 0, np.arange(N), parents)]
    for name in ("polars strings", "lists of strings"):
        table = {"child": COLUMNS[name][0](words), "parent": COLUMNS[name][0](above)}
        builds = [partial(side.Tree.from_edges, **table) for side in (cc, released)]
        times = race(*builds, per=N, rounds=2, turns=1)
        yield Target(f"`from_edges` from {name}", COMMIT, *times, 2.5)
    trees = [build() for build in builds]
    for name, (column, goal) in COLUMNS.items():
        pair = column(words[us]), column(words[vs])
        runners = [partial(tree.lca, *pair) for tree in trees]
        yield _against_release(f"batch `lca` from {name}", goal, PAIRS, *runners)

    ids = inputs.rng().integers(0, 2**62, N)
    table = {"child": ids, "parent": np.where(parents < 0, -1, ids[parents])}
    runners = [
        partial(side.Tree.from_edges(**table).lca, ids[us], ids[vs]) for side in (cc, released)
    ]
    times = race(*runners, per=PAIRS, same=True)
    yield Target("batch `lca` from scattered `int64` ids", COMMIT, *times, 2)


def lists(parents: inputs.Ints) -> Iterator[Target]:
    ours, theirs = cc.Tree(parents), released.Tree(parents)
    pair = tree_inputs.pairs(parents, "uniform", PAIRS // 4)
    for query, nodes in (("lineage", pair[:1]), ("path", pair)):
        flat = partial(getattr(ours, query), *nodes, flat=True)
        nested = partial(getattr(theirs, query), *nodes)
        check_equal(flat()[0], np.concatenate(nested()))
        times = race(flat, nested, per=len(pair[0]), rounds=2)
        yield Target(f"batch `{query}`, with `flat=True`", COMMIT, *times, 5)


def calls(parents: inputs.Ints) -> Iterator[Target]:
    count = 20_000
    pairs = tree_inputs.pairs(parents, "uniform", 10 * count)
    ranges = np.minimum(*pairs), np.maximum(*pairs) + 1
    for query, index, (firsts, seconds) in (("lca", "Tree", pairs), ("min", "RangeMin", ranges)):
        sides = [getattr(getattr(side, index)(parents), query) for side in (cc, released)]
        check_equal(*(ask(firsts, seconds) for ask in sides))
        tens = list(zip(firsts.reshape(-1, 10), seconds.reshape(-1, 10), strict=True))

        def in_tens(ask: Callable[..., Any], tens: list[Any] = tens) -> None:
            for first, second in tens:
                ask(first, second)

        times = race(*(partial(in_tens, ask) for ask in sides), per=count)
        yield Target(f"`{query}` of arrays of ten, for each call", COMMIT, *times, 2)
        times = race(*(loop(ask, firsts, seconds) for ask in sides), per=10 * count)
        yield Target(f"one `{query}` from a Python loop", COMMIT, *times, 1)


def targets() -> Iterator[Target]:
    parents = tree_inputs.tree("random", N, shuffle=True)
    for measure in (lookups, lists, calls):
        yield from measure(parents)
