"""The way in: whole calls on 100 values, and columns that come in many chunks."""

import ctypes
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import bottleneck
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc

import concestor as cc

from . import inputs, released
from .harness import Target, check_equal, memory, race, reset_peak

CALLS, ROWS, CHUNKS = 2000, 10**6, 1000


def _each_call(work: str, peer: str, goal: float, *calls: Callable[[], Any]) -> Target:
    def repeat(call: Callable[[], Any]) -> None:
        for _ in range(CALLS):
            call()

    return Target(
        work, peer, *race(*(partial(repeat, c) for c in calls), per=CALLS, rounds=9), goal
    )


def small_calls() -> Iterator[Target]:
    values, roll, move = inputs.rng().random(100), cc.rolling_min, bottleneck.move_min
    check_equal(roll(values, 20), move(values, 20, 1))
    work = "`rolling_min` of 100 `float64`"
    yield _each_call(work, "bottleneck", 0.7, lambda: roll(values, 20), lambda: move(values, 20, 1))
    for name, series in (("pandas", pd.Series(values)), ("polars", pl.Series(values))):
        calls = lambda s=series: roll(s, 20), lambda s=series: move(s.to_numpy(), 20, 1)
        check_equal(*(call() for call in calls))
        yield _each_call(f"{work}, from {name}", "bottleneck with `to_numpy()`", 0.6, *calls)
    builds = (partial(side.RangeMin, values) for side in (cc, released.second))
    target = _each_call("building a `RangeMin` of 100 values", "a032ce0", 4, *builds)
    target.for_users = False
    yield target


def _peak(work: Callable[[], Any]) -> float:
    ctypes.CDLL(None).malloc_trim(0)
    before = reset_peak()
    work()
    return (memory("VmHWM") - before) / ROWS


def _columns() -> Iterator[tuple[str, Any, Callable[[Any], Any]]]:
    """Each Arrow type, with a call that it is typically used in."""
    ints = inputs.rng().integers(0, 10**5, ROWS)
    words = pa.array([f"taxon {number}" for number in range(10**5)])
    tree = cc.Tree((np.arange(10**5) - 1) // 2, names=words)

    def lows(column: Any, **options: Any) -> Any:
        return cc.RangeMin(column, nan_policy="omit", **options).argmin(0, len(column))

    yield "floats", pa.array(ints / 7), lows
    yield "integers with nulls", pa.array(ints, mask=ints % 9 == 0), lows
    yield "booleans", pa.array(ints > 9), lows
    yield "times with a zone", pa.array(ints).cast(pa.timestamp("us", "Asia/Tokyo")), lows
    yield "decimals", pa.array(ints.astype("i4")).cast(pa.decimal128(14, 2)), lows
    yield "strings", words.take(ints), tree.depth
    yield "string views", words.take(ints).cast(pa.string_view()), tree.depth
    yield "a dictionary", pa.DictionaryArray.from_arrays(ints, words), tree.depth
    yield "an ordered dictionary", pa.DictionaryArray.from_arrays(ints, words, ordered=True), lows
    yield "run ends", pc.run_end_encode(pa.array(ints // 50_000)), lows
    yield "structs", pa.StructArray.from_arrays([ints, -ints], ["a", "b"]), partial(lows, axis=0)
    yield "lists", pa.LargeListArray.from_arrays(np.arange(0, ROWS + 1, 2), ints), tree.lca_groups
    yield "lists of a fixed size", pa.FixedSizeListArray.from_arrays(ints, 2), tree.lca_groups


def chunked() -> Iterator[Target]:
    for name, whole, use in _columns():
        size = len(whole) // CHUNKS
        chunks = pa.chunked_array([whole[at : at + size] for at in range(0, len(whole), size)])
        runners, work = (partial(use, chunks), partial(use, whole)), f"{name} in 1,000 chunks"
        yield Target(work, "one chunk", *race(*runners, per=ROWS, rounds=3, same=True), 0.5)
        yield Target(f"{work}, peak memory", "one chunk", *map(_peak, runners), 0.5, "bytes", False)


def targets() -> Iterator[Target]:
    yield from small_calls()
    yield from chunked()
