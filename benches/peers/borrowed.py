"""An index that borrows its values: against NumPy and numba, and on a file larger than memory."""

import resource
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import numba
import numpy as np
from numpy.typing import NDArray

import concestor as cc

from . import array_inputs, released
from .harness import Target, check_equal, race

LEN, QUERIES = 10**7, 10**6
DTYPES = ["int16", "float32", "int64", "float64"]
FILE_LEN, CAP = 2**32 + 2**28, 512 << 20


def _binned(values: NDArray[Any], edges: NDArray[np.int64]) -> Any:
    return cc.RangeMin(values, copy=False).min(edges[:-1], edges[1:])


@numba.njit
def _scan_minima(values: Any, starts: Any, stops: Any, out: Any) -> Any:
    for row in range(len(out)):
        start, stop = np.uint64(starts[row]), np.uint64(stops[row])
        least = values[start]
        for at in range(start, stop):
            least = values[at] if values[at] < least else least
        out[row] = least
    return out


@numba.njit
def _scan_positions(values: Any, starts: Any, stops: Any, out: Any) -> Any:
    for row in range(len(out)):
        start, stop = np.uint64(starts[row]), np.uint64(stops[row])
        least, best = values[start], start
        for at in range(start, stop):
            if values[at] < least:
                least, best = values[at], at
        out[row] = best
    return out


def _narrow_batch(dtype: str, query: str) -> Target:
    """Ranges so short that a plain loop, which builds nothing, is the peer to beat."""
    n = 10**6
    values, asked = array_inputs.array("full width", n, dtype), array_inputs.ranges(n, 30, QUERIES)
    scan, result = (_scan_minima, dtype) if query == "min" else (_scan_positions, "int64")
    times = race(
        lambda: getattr(cc.RangeMin(values, copy=False), query)(*asked),
        lambda: scan(values, *asked, np.empty(QUERIES, result)),
        per=QUERIES,
        rounds=3,
        same=True,
    )
    work = f"build and 10⁶ `{query}` queries, widths to 30, `{dtype}`, n = 10⁶"
    return Target(work, "numba scan", *times, 1)


def narrow_batches() -> Iterator[Target]:
    return (_narrow_batch(dtype, query) for dtype in DTYPES for query in ("min", "argmin"))


def targets() -> Iterator[Target]:
    edges = np.linspace(0, LEN, 1001).astype(np.int64)
    for dtype in DTYPES:
        values = array_inputs.array("full width", LEN, dtype)
        build = partial(cc.RangeMin, values, copy=False)
        yield Target(f"build, `{dtype}`", "`np.min`", *race(build, values.min, per=LEN), 0.5)
        bins = partial(_binned, values, edges), partial(np.minimum.reduceat, values, edges[:-1])
        times = race(*bins, per=LEN, same=True)
        yield Target("the same, and the minima of 1,000 bins", "`np.minimum.reduceat`", *times, 0.5)
        bits, width = 8 * build().nbytes / LEN, 8 * values.itemsize
        yield Target("its tables", "the values", bits, width, width / 1.2, "bits")
    yield from narrow_batches()
    for n, name in ((10**6, "10⁶"), (LEN, "10⁷")):
        values = array_inputs.array("random", n, "int64")
        indexes = [cc.RangeMin(values, copy=copy) for copy in (False, True)]
        indexes.append(released.first.RangeMin(values))
        for widths, widest in (("30", 30), ("1,000", 1000), ("n", n)):
            asked = array_inputs.ranges(n, widest, QUERIES)
            batches = (partial(index.argmin, *asked) for index in indexes)
            ours, copying, first = race(*batches, per=QUERIES, rounds=3, same=True)
            work = f"batch `argmin`, widths to {widths}, n = {name}"
            yield Target(work, "`copy=True`", ours, copying, None)
            yield Target(work, "43c97c9, which copies", ours, first, 0.2, for_users=False)


def _index_a_large_file(path: Path) -> str:
    """Runs in a process of its own, whose heap is capped. The file is sparse: most of it is 0."""
    resource.setrlimit(resource.RLIMIT_DATA, (CAP, CAP))
    values = np.memmap(path, np.int16, mode="r")
    start = time.perf_counter()
    index = cc.RangeMin(values, copy=False)
    seconds = time.perf_counter() - start
    dips = _dips()
    check_equal(index.argmin(dips - 10**5, dips + 10**5), dips)
    check_equal(index.last_below(0, 0, dips + 10**5), dips)
    check_equal(index.min(0, len(values)), -len(dips))
    return (
        f"A map of {len(values):,} `int16` ({values.nbytes / 2**30:.1f} GiB, sparse), in a process "
        f"whose heap is capped at {CAP >> 20} MiB, is indexed in {seconds:.1f} s with "
        f"{index.nbytes / 2**20:.0f} MiB of tables."
    )


def _dips() -> NDArray[np.int64]:
    return np.linspace(10**6, FILE_LEN - 10**6, 1000).astype(np.int64)


def large_file() -> str:
    with tempfile.NamedTemporaryFile() as file:
        file.truncate(2 * FILE_LEN)
        for depth, position in enumerate(_dips().tolist(), 1):
            file.seek(2 * position)
            file.write(np.int16(-depth).tobytes())
        file.flush()
        return subprocess.check_output(
            [sys.executable, "-m", __name__, file.name], text=True
        ).strip()


if __name__ == "__main__":
    print(_index_a_large_file(Path(sys.argv[1])))
