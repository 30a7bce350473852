"""Rolling windows and the next greater value, against the fastest tool that people use for each."""

import itertools
from collections.abc import Iterator
from functools import partial

import bottleneck
import numba
import numpy as np
import polars as pl
import talib
from numpy.typing import NDArray

import concestor as cc

from . import rolling_matrix
from .harness import Target, check_equal, race
from .rolling_matrix import FLOOR, Peers, against_fastest, by_doubling, peers_for

N = 10**6
Floats = NDArray[np.float64]


def series() -> dict[str, Floats]:
    noise = np.random.default_rng(0).standard_normal(N)
    return {"noise": noise, "a walk": noise.cumsum(), "rising": np.arange(N, dtype=float)}


def by_rows() -> Iterator[Target]:
    for (shape, values), width in itertools.product(series().items(), (20, 1000)):
        work, ours = f"`rolling_min` of {width:,}, {shape}", partial(cc.rolling_min, values, width)
        yield against_fastest(work, 1.3, ours, peers_for(values, "no gaps", width, 1), width)
    for (shape, values), width in itertools.product(series().items(), (3, 20, 1000)):
        yield _positions(f"`rolling_argmin` of {width:,}, {shape}", values, width)
    noise = series()["noise"]
    yield against_fastest(
        "`rolling_min` of the whole array",
        FLOOR,
        partial(cc.rolling_min, noise, N),
        {"NumPy": partial(np.minimum.accumulate, noise)},
    )
    widths, stops = np.random.default_rng(2).integers(1, 200, N), np.arange(1, N + 1)
    yield against_fastest(
        "`rolling_min` with a width for each row, to 200",
        FLOOR,
        partial(cc.rolling_min, noise, widths),
        {"our own `RangeMin`": lambda: cc.RangeMin(noise).min(stops - widths, stops, clip=True)},
    )


def _positions(work: str, values: Floats, width: int) -> Target:
    ours = partial(cc.rolling_argmin, values, width)
    peers = {"bottleneck": partial(bottleneck.move_argmin, values, width, 1)}
    # bottleneck counts back from the row, and is not charged for turning that into a position.
    check_equal(ours(), np.arange(N) - peers["bottleneck"]())
    if width <= 20:  # On rising values TA-Lib scans every window whole.
        peers["TA-Lib"] = partial(talib.MININDEX, values, width)
        check_equal(ours()[width:], peers["TA-Lib"]()[width:])
    time, *times = race(ours, *peers.values(), per=N, rounds=3)
    return Target(work, list(peers)[np.argmin(times)], time, min(times), FLOOR)


def by_time() -> Iterator[Target]:
    values, times = series()["noise"], np.random.default_rng(1).integers(1, 2000, N).cumsum()
    table = pl.DataFrame({"x": values, "t": times.astype("M8[ms]")})
    frame, times = table.to_pandas(), table["t"].to_numpy()
    yield against_fastest(
        "`rolling_min` by time, about 100 rows",
        2,
        partial(cc.rolling_min, values, "100s", by=times),
        {
            "polars": lambda: table.select(pl.col("x").rolling_min_by("t", "100s"))["x"],
            "pandas": lambda: frame.rolling("100s", on="t").x.min(),
        },
    )


def in_groups() -> Iterator[Target]:
    values, drawn = series()["noise"], np.random.default_rng(1).integers(0, 1000, N)
    names = pl.Series([f"key {number}" for number in range(1000)])
    for order, numbers in (("interleaved", drawn), ("sorted", np.sort(drawn))):
        words = names.gather(numbers)
        for kind, keys in {
            "integer": {"a": numbers},
            "string": {"a": words},
            "categorical": {"a": words.cast(pl.Categorical)},
            "two-column": {"a": names.gather(numbers // 40), "b": numbers % 40},
        }.items():
            table = pl.DataFrame({"x": values, **keys})
            rolled = pl.col("x").rolling_min(20, min_samples=1).over(*keys)
            groups = table["a"] if len(keys) == 1 else table.select(*keys)
            yield against_fastest(
                f"`rolling_min` of 20 in 1,000 {order} groups, {kind} keys",
                FLOOR,
                partial(cc.rolling_min, table["x"], 20, groups=groups),
                {"polars": partial(_select, table, rolled)},
            )


def _select(table: pl.DataFrame, expression: pl.Expr) -> pl.Series:
    return table.select(expression).to_series()


def along_axes() -> Iterator[Target]:
    rng = np.random.default_rng(3)
    panel, pixels = (
        rng.standard_normal((2500, 2000)),
        rng.integers(0, 256, (1000, 1000, 3), np.uint8),
    )
    for name, values, axis, width in [
        ("2,500 by 2,000", panel, 0, 20),
        ("2,500 by 2,000", panel, 1, 20),
        ("250,000 by 4", rng.standard_normal((250_000, 4)), 1, 3),
        ("333,333 by 3", rng.standard_normal((333_333, 3)), 0, 20),
        ("1,000 by 1,000 by 3 bytes", pixels, 1, 20),
    ]:
        peers: Peers = {"NumPy": partial(_doubling_along, values, width, axis)}
        if values.dtype.kind == "f":
            peers["bottleneck"] = partial(bottleneck.move_min, values, width, 1, axis)
        work = f"`rolling_min` of {width} along axis {axis} of {name}"
        yield against_fastest(work, FLOOR, partial(cc.rolling_min, values, width, axis=axis), peers)


def _doubling_along(values: Floats, width: int, axis: int) -> Floats:
    return by_doubling(values.swapaxes(0, axis), width, 1, np.minimum).swapaxes(0, axis)


@numba.njit
def next_greater_by_stack(values: Floats) -> NDArray[np.int64]:
    following, stack, top = np.full(len(values), -1), np.empty(len(values), np.int64), 0
    for row in range(len(values)):
        while top > 0 and values[stack[top - 1]] < values[row]:
            top -= 1
            following[stack[top]] = row
        stack[top] = row
        top += 1
    return following


def next_greater() -> Iterator[Target]:
    shapes = series()
    shapes |= {"ties": shapes["noise"].round(), "falling": -shapes["rising"]}
    for shape, values in shapes.items():
        runners = partial(cc.next_greater, values), partial(next_greater_by_stack, values)
        times = race(*runners, per=N, rounds=3, same=True)
        goal = 0.6 if shape in ("rising", "falling") else 1.5
        yield Target(f"next greater value, {shape}", "numba stack loop", *times, goal)


def targets() -> Iterator[Target]:
    for measure in (rolling_matrix.targets, by_rows, by_time, in_groups, along_axes, next_greater):
        yield from measure()
