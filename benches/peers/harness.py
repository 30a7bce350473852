"""Timing that a noisy machine cannot flatter: pinned, interleaved, and with answers checked."""

import ctypes
import gc
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from typing import Any

import higra
import numpy as np

import concestor as cc

_CORES = sorted(os.sched_getaffinity(0))
_STARTED = time.monotonic()


@dataclass
class Target:
    """A ratio to a peer, and the least that it is meant to be."""

    work: str
    peer: str
    ours: float
    theirs: float
    goal: float | None
    unit: str = "ns"
    for_users: bool = True
    """Whether the docs show it. They do not, if the peer is our own older release or a limit."""

    @property
    def ratio(self) -> float:
        return self.theirs / self.ours


def progress(text: str) -> None:
    print(f"[{time.monotonic() - _STARTED:6.0f} s] {text}", file=sys.stderr, flush=True)


def _pin(count: int) -> None:
    for thread in os.listdir("/proc/self/task"):
        with suppress(ProcessLookupError):  # A thread that has just ended may still be listed.
            os.sched_setaffinity(int(thread), _CORES[-count:])
    cc.set_num_threads(count)
    higra.set_num_threads(count)


@contextmanager
def cores(count: int) -> Iterator[None]:
    """Confines every thread of the process to so many cores."""
    before = len(os.sched_getaffinity(0))
    _pin(count)
    try:
        yield
    finally:
        _pin(before)


def race(
    *runners: Callable[[], Any], per: int, rounds: int = 5, turns: int = 2, same: bool = False
) -> list[float]:
    """Each runner's best time, in ns for each of `per` items.

    They take turns, so that a slow spell of the machine falls on all. Each runs `turns` times in a
    row, so that its tables are back in the cache. With `same`, their answers must be equal.
    """
    best = [np.inf] * len(runners)
    if same:
        first = runners[0]()
        for runner in runners[1:]:
            check_equal(first, runner())
        del first
    gc.disable()
    for _ in range(rounds):
        for number, runner in enumerate(runners):
            for _ in range(turns):
                start = time.perf_counter_ns()
                result = runner()
                best[number] = min(best[number], (time.perf_counter_ns() - start) / per)
                del result
    gc.enable()
    return best


def check_equal(ours: Any, theirs: Any) -> None:
    if not np.array_equal(ours, theirs):
        raise AssertionError("the answers differ")


def loop(query: Callable[..., Any], *columns: Any) -> Callable[[], None]:
    """A Python loop that makes one call for each row of two columns."""
    rows = list(zip(*(column.tolist() for column in columns), strict=True))

    def run() -> None:
        for a, b in rows:
            query(a, b)

    return run


def memory(field: str) -> int:
    """Bytes that this process has: VmRSS now, or VmHWM at its peak."""
    with open("/proc/self/status", encoding="ascii") as status:
        return 1024 * int(status.read().split(field + ":")[1].split()[0])


def grown_by(make: Callable[[], Any]) -> tuple[Any, int]:
    """What `make` returns, and the bytes by which keeping that makes the process grow."""
    trim = ctypes.CDLL(None).malloc_trim
    trim(0)
    before = memory("VmRSS")
    made = make()
    trim(0)
    return made, memory("VmRSS") - before


def reset_peak() -> int:
    """Starts the peak afresh, and returns the bytes in use."""
    with open("/proc/self/clear_refs", "w", encoding="ascii") as file:
        file.write("5")
    return memory("VmRSS")
