"""Rolling minima at every ordinary setting, against the fastest tool with the same answers."""

import itertools
from collections.abc import Callable, Iterator
from functools import cache, partial
from typing import Any

import bottleneck
import numpy as np
import polars as pl
import talib
from numpy.typing import NDArray

import concestor as cc

from . import pages
from .harness import Target, race

SIZES = (10**3, 10**4, 10**6)
FLOATS, INTEGERS = ("float64", "float32"), ("int64", "int16", "uint8")
KINDS = [
    *itertools.product(FLOATS + INTEGERS, ["no gaps"]),
    *itertools.product(FLOATS, ["leading NaN", "scattered NaN"]),
    *itertools.product(INTEGERS, ["nulls"]),
]
WIDTHS = ("3", "20", "200", "n / 10")
LEADING, SCATTERED = 19, 0.02
FLOOR, MEAN = 0.9, 2
Peers = dict[str, Callable[[], Any]]


def column(dtype: str, gaps: str, n: int) -> Any:
    """Noise: in a NumPy array, or in a polars Series if it has nulls."""
    rng = np.random.default_rng(0)
    if dtype in INTEGERS:
        limits = np.iinfo(dtype)
        values = rng.integers(max(limits.min, -(2**40)), min(limits.max, 2**40), n).astype(dtype)
    else:
        values = rng.standard_normal(n).astype(dtype)
    if gaps == "nulls":
        return pl.Series(values).scatter(np.flatnonzero(rng.random(n) < SCATTERED), None)
    if gaps != "no gaps":
        values[np.arange(n) < LEADING if gaps == "leading NaN" else rng.random(n) < SCATTERED] = (
            np.nan
        )
    return values


def by_doubling(values: NDArray[Any], width: int, min_count: int, lesser: Any) -> NDArray[Any]:
    """NumPy at its best, along axis 0: each pass doubles the width that has been covered."""
    done, buffers = 1, itertools.cycle([np.empty_like(values), np.empty_like(values)])
    while done < width:
        shift, out = min(done, width - done), next(buffers)
        out[:shift] = values[:shift]
        lesser(values[shift:], values[:-shift], out=out[shift:])
        values, done = out, done + shift
    if min_count > 1:
        values = values if values.dtype.kind == "f" else values.astype(np.float64)
        values[: min_count - 1] = np.nan
    return values


def peers_for(values: Any, gaps: str, width: int, min_count: int) -> Peers:
    """Each peer's whole call. It includes any conversion to a dtype that the peer needs."""

    def array(*dtypes: str) -> Callable[[], NDArray[Any]]:
        get = values.to_numpy if gaps == "nulls" else lambda: values
        return get if not dtypes or get().dtype in dtypes else lambda: get().astype(dtypes[0])

    as_is, doubles, fast = array(), array("float64"), array(*FLOATS, "int64")
    series = values if gaps == "nulls" else pl.Series(values, nan_to_null=True)
    lesser = np.fmin if gaps != "no gaps" and min_count == 1 else np.minimum
    return {
        "polars": partial(series.rolling_min, width, min_samples=min_count),
        "bottleneck": lambda: bottleneck.move_min(fast(), width, min_count),
        "TA-Lib": lambda: talib.MIN(doubles(), width),
        "NumPy": lambda: by_doubling(as_is(), width, min_count, lesser),
    }


def against_fastest(
    work: str, goal: float | None, ours: Callable[[], Any], peers: Peers, blank: int = 0
) -> Target:
    """Races the peers that give our answers. Only TA-Lib may not, since it cannot skip NaN.

    It is also excused the first `blank` rows, which it always leaves without an answer.
    """
    expected, fair = ours(), {}
    for name, peer in peers.items():
        rows = slice(blank if name == "TA-Lib" else 0, None)
        if np.array_equal(expected[rows], np.asarray(peer())[rows], equal_nan=True):
            fair[name] = peer
        elif name != "TA-Lib":
            raise AssertionError(f"{work}: the answers of {name} differ")
    rounds = 3 if expected.size > 10**5 else 20
    time, *times = race(ours, *fair.values(), per=expected.size, rounds=rounds)
    return Target(work, list(fair)[np.argmin(times)], time, min(times), goal)


@cache
def cells(dtype: str, gaps: str, n: int) -> list[Target]:
    """For each width, with a `min_count` of 1 and of the width."""
    values, measured = column(dtype, gaps, n), []
    for width in (3, 20, 200, n // 10):
        for min_count in (1, width):
            work = (
                f"{dtype}, {gaps}, n = {pages.power(n)}, width {width:,}, min_count {min_count:,}"
            )
            ours = partial(cc.rolling_min, values, width, min_count=min_count)
            peers = peers_for(values, gaps, width, min_count)
            measured.append(against_fastest(work, FLOOR, ours, peers, blank=width + LEADING))
    return measured


def targets() -> Iterator[Target]:
    """The geometric mean of the matrix, and its worst cell."""
    every = [cell for kind in KINDS for n in SIZES for cell in cells(*kind, n)]
    ours, theirs = np.exp(np.log([(cell.ours, cell.theirs) for cell in every]).mean(axis=0))
    work = f"`rolling_min`, the mean of {len(every)} settings"
    yield Target(work, "the fastest in each", ours, theirs, MEAN)
    worst = min(every, key=lambda cell: cell.ratio)
    work = f"`rolling_min`, the worst of them ({worst.work})"
    yield Target(work, worst.peer, worst.ours, worst.theirs, FLOOR)


def write_matrix() -> None:
    """Fills the table `rolling` of docs/matrix.md."""

    def shown(cell: Target) -> str:
        return f"{pages.figure(cell.ours)} / {pages.figure(cell.theirs)} {cell.peer[0].upper()}"

    header = [f"{width}, {count}" for width in WIDTHS for count in ("any", "all")]
    rows = [[*kind, pages.power(n), *map(shown, cells(*kind, n))] for kind in KINDS for n in SIZES]
    table = pages.table(["dtype", "gaps", "n", *header], rows)
    pages.write("docs/matrix.md", "rolling", f"{table}\n\n{pages.machine()}")
