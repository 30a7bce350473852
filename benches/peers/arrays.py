"""The matrix of arrays, and the targets for ranges, most of which sum up its cells."""

import functools
import itertools
from collections.abc import Iterator
from functools import partial

import numpy as np

import concestor as cc

from . import array_inputs, charts, inputs, pages, released, tree_inputs
from .harness import Target, cores, loop, progress, race
from .matrix import CALLS, QUERIES, SIZES, Cell, gain, pair
from .rivals import SparseArgmin, SparseMin, one_minimum

NUMBA = "numba sparse table"
DTYPES = ["int32", "int64", "float64"]
BUILD_DTYPES = ["int8", "int16", "int32", "int64", "float32", "float64"]
BUILD_LEN = 4 * 10**6
WIDTHS = {"30": 30, "1,000": 1000, "n": 2**62}
BATCHES = [f"{query} {width}" for query in ("min", "argmin") for width in WIDTHS]
ASCENDING = [f"{batch} ascending" for batch in BATCHES]

_ranges = functools.cache(array_inputs.ranges)


@functools.cache
def array(shape: str, n: int, dtype: str) -> Cell:
    """Against numba sparse tables: of values for `min`, and of positions for `argmin`."""
    progress(f"array: {shape}, n = {n:,}, {dtype}")
    values = array_inputs.array(shape, n, dtype)
    # Short runs are the noisiest, and the cheapest to repeat.
    timed = partial(race, rounds=5 if n < 10**6 else 3)
    timed_build = timed if n < 10**7 else partial(race, rounds=1, turns=1)
    builds = partial(cc.RangeMin, values), partial(SparseMin, values)
    index, minima, positions = cc.RangeMin(values), SparseMin(values), SparseArgmin(values)
    cell = {"build": tuple(timed_build(*builds, per=n))}
    cell["bytes"] = index.nbytes / n, minima.table.nbytes / n
    for (name, widest), order in itertools.product(WIDTHS.items(), ("", " ascending")):
        asked = _ranges(n, widest, QUERIES, ascending=bool(order))
        for query, rival in (("min", minima), ("argmin", positions)):
            batches = partial(getattr(index, query), *asked), partial(rival, *asked)
            cell[f"{query} {name}{order}"] = tuple(timed(*batches, per=QUERIES, same=True))
    asked = _ranges(n, WIDTHS["n"], QUERIES, ascending=False)
    with cores(2):
        batches = partial(index.min, *asked), partial(minima, *asked, parallel=True)
        cell["two cores"] = tuple(timed(*batches, per=QUERIES, same=True))
    few = [column[:CALLS] for column in asked]
    loops = loop(index.min, *few), loop(partial(one_minimum, minima.table), *few)
    cell["one call"] = tuple(race(*loops, per=CALLS, rounds=2))
    return cell


def _summed_up(
    work: str, sizes: list[int], batches: list[str], floor: float, mean: float | None
) -> Iterator[Target]:
    """The geometric mean of some cells of the matrix, and the worst of them."""
    cells = {
        f"{shape}, {dtype}, {pages.power(n)}, {batch}": array(shape, n, dtype)[batch]
        for shape, dtype, n, batch in itertools.product(array_inputs.ARRAYS, DTYPES, sizes, batches)
    }
    ours, theirs = np.exp(np.log(list(cells.values())).mean(axis=0))
    yield Target(f"{work}: mean", NUMBA, ours, theirs, mean)
    worst = min(cells, key=lambda name: cells[name][1] / cells[name][0])
    below = sum(theirs / ours < floor for ours, theirs in cells.values())
    yield Target(f"the worst cell ({worst})", NUMBA, *cells[worst], floor)
    work = f"{below} of those {len(cells)} cells are below its goal"
    yield Target(work, NUMBA, *cells[worst], None, for_users=False)


def _builds() -> Iterator[Target]:
    for dtype in BUILD_DTYPES:
        values = array_inputs.array("full width", BUILD_LEN, dtype)
        ours, theirs = race(
            partial(cc.RangeMin, values), partial(SparseMin, values), per=BUILD_LEN, rounds=3
        )
        yield Target(f"range build, `{dtype}`", NUMBA, ours, theirs, 4)
        ours, theirs = cc.RangeMin(values).nbytes, SparseMin(values).table.nbytes
        yield Target("its memory", NUMBA, ours / BUILD_LEN, theirs / BUILD_LEN, 10, "bytes")


def _classic_pipeline() -> Iterator[Target]:
    n, count = 10**6, QUERIES // 4
    steps = np.cumsum(inputs.rng().choice([-1, 1], n))
    arrays = {"plus_minus_one": steps, "cartesian": array_inputs.array("random", n, "int64")}
    for method, values in arrays.items():
        indexes = [package.RangeMin(values, method=method) for package in (cc, released.first)]
        for name, widest in WIDTHS.items():
            asked = array_inputs.ranges(n, widest, count)
            times = race(
                *(partial(index.argmin, *asked) for index in indexes),
                per=count,
                rounds=3,
                same=True,
            )
            work = f"`{method}`, batch `argmin`, widths to {name}, n = 10⁶"
            yield Target(work, "43c97c9", *times, 1.5, for_users=False)
    for shape in ("random", "deep"):
        parents = tree_inputs.tree(shape, n, shuffle=True)
        trees = [package.Tree(parents, method="plus_minus_one") for package in (cc, released.first)]
        asked = tree_inputs.pairs(parents, "uniform", count)
        times = race(*(partial(tree.lca, *asked) for tree in trees), per=count, rounds=3, same=True)
        work = f"`plus_minus_one`, batch LCA, {shape} tree, n = 10⁶"
        yield Target(work, "43c97c9", *times, 1.5, for_users=False)


def targets() -> Iterator[Target]:
    work = "batch `min` and `argmin`"
    yield from _summed_up(f"{work}, n ≥ 10⁶", SIZES[2:], BATCHES, 1.1, 2)
    yield from _summed_up(f"{work}, n ≤ 10⁵", SIZES[:2], BATCHES, 0.8, 1)
    yield from _summed_up(f"{work}, ascending starts", SIZES, ASCENDING, 0.7, None)
    yield from _builds()
    yield from _classic_pipeline()


def write_matrix() -> None:
    for name, measures in (
        ("arrays", ["build", *BATCHES, "two cores", "one call", "bytes"]),
        ("ascending", ASCENDING),
    ):
        rows = [
            [shape, dtype, pages.power(n), *(pair(array(shape, n, dtype), m) for m in measures)]
            for shape, dtype, n in itertools.product(array_inputs.ARRAYS, DTYPES, SIZES)
        ]
        header = ["array", "dtype", "n", *(m.removesuffix(" ascending") for m in measures)]
        pages.write("docs/matrix.md", name, f"{pages.table(header, rows)}\n\n{pages.machine()}")
    grid = [
        {
            f"{query}, widths to {width}": {
                shape: {n: gain(array(shape, n, "int64"), f"{query} {width}") for n in SIZES}
                for shape in array_inputs.ARRAYS
            }
            for width in WIDTHS
        }
        for query in ("min", "argmin")
    ]
    charts.panels("arrays", grid, parity=True)
