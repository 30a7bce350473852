"""The targets for ancestors and ranges. Most are cells of the matrix."""

from collections.abc import Iterator
from functools import partial

import concestor as cc

from . import inputs, matrix
from .harness import Target, cores, race

HIGRA, NUMBA = "higra", "numba sparse table"


def trees() -> Iterator[Target]:
    random, deep = matrix.tree("random", 10**6, True), matrix.tree("deep", 10**6, True)
    small, large = matrix.tree("random", 10**4, True), matrix.tree("random", 10**7, True)
    yield Target("batch LCA, random tree, n = 10⁶", HIGRA, *random["uniform"], 3)
    yield Target("batch LCA, random tree, n = 10⁷", HIGRA, *large["uniform"], 3)
    yield Target("the same", "the two-read limit", *large["uniform, limit"], 0.5)
    yield Target("batch LCA, deep tree, n = 10⁶", HIGRA, *deep["uniform"], 8)
    yield Target("batch LCA, nearby pairs, n = 10⁶", HIGRA, *random["nearby"], 8)
    yield Target("tree build, n = 10⁶", "higra with relabelling", *random["build"], 6)
    yield Target("memory of that tree", "32 bytes a node", random["bytes"][0], 32, 1, "bytes")
    yield Target("one LCA from a Python loop, n = 10⁴", HIGRA, *small["one call"], 4)


def ranges() -> Iterator[Target]:
    shapes = ["random", "sorted", "trend", "walk", "ties"]
    cells = {shape: matrix.array(shape, matrix.TARGET_LEN, "int64") for shape in shapes}
    floats = matrix.array("random", matrix.TARGET_LEN, "float64")
    yield Target("batch `min`, wide ranges, random", NUMBA, *cells["random"]["min n"], 2)
    for shape, goal in (("walk", 1), ("sorted", 1), ("trend", None), ("ties", None)):
        yield Target(f"batch `min`, wide ranges, {shape}", NUMBA, *cells[shape]["min n"], goal)
    for shape in ("random", "walk", "sorted"):
        yield Target(f"batch `min`, widths to 1,000, {shape}", NUMBA, *cells[shape]["min 1,000"], 1)
    yield Target("batch `min`, widths to 30, random", NUMBA, *cells["random"]["min 30"], 0.7)
    yield Target("range build, `int64`", NUMBA, *cells["random"]["build"], 4)
    yield Target("range build, `float64`", NUMBA, *floats["build"], 4)
    yield Target("memory of a range index", NUMBA, *floats["bytes"], 10, "bytes")


def two_cores() -> Iterator[Target]:
    n, count = 10**6, 10**7
    parents = inputs.tree("random", n, shuffle=True)
    for name, batch in (
        ("LCA", partial(cc.Tree(parents).lca, *inputs.pairs(parents, "uniform", count))),
        ("`min`", partial(cc.RangeMin(parents).min, *inputs.ranges(n, n, count))),
    ):

        def on(number: int, batch: partial[inputs.Ints] = batch) -> inputs.Ints:
            with cores(number):
                return batch()

        two, one = race(partial(on, 2), partial(on, 1), per=count, rounds=8, same=True)
        yield Target(f"10⁷ {name} queries on two cores, n = 10⁶", "one core", two, one, 1.7)


def targets() -> Iterator[Target]:
    for measure in (trees, ranges, two_cores):
        yield from measure()
