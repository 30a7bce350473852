"""What a second core adds to a large batch, and to the build of a range index."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import concestor as cc

from . import array_inputs, tree_inputs
from .harness import Target, check_equal, cores, race


def _on(number: int, work: Callable[[], Any]) -> Any:
    with cores(number):
        return work()


def batches() -> Iterator[Target]:
    n, count = 10**6, 10**7
    parents = tree_inputs.tree("random", n, shuffle=True)
    for name, batch in (
        ("LCA", partial(cc.Tree(parents).lca, *tree_inputs.pairs(parents, "uniform", count))),
        ("`min`", partial(cc.RangeMin(parents).min, *array_inputs.ranges(n, n, count))),
    ):
        runs = partial(_on, 2, batch), partial(_on, 1, batch)
        two, one = race(*runs, per=count, rounds=8, same=True)
        yield Target(f"10⁷ {name} queries on two cores, n = 10⁶", "one core", two, one, 1.7)


def builds() -> Iterator[Target]:
    n = 10**7
    values, asked = array_inputs.array("random", n, "float64"), array_inputs.ranges(n, n, 10**5)
    for copy in (True, False):
        build = partial(cc.RangeMin, values, copy=copy)
        runs = partial(_on, 2, build), partial(_on, 1, build)
        check_equal(*(run().argmin(*asked) for run in runs))
        work = f"range build on two cores, `copy={copy}`, n = 10⁷"
        yield Target(work, "one core", *race(*runs, per=n, rounds=8), 1.5)


def targets() -> Iterator[Target]:
    yield from batches()
    yield from builds()
