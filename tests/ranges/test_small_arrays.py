"""The tables that a small index builds on demand, and the reading of arguments in place."""

import multiprocessing
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from marks import needs_posix

import concestor as cc

ROWS = 1000


def ranges(n, widest, count=ROWS):
    rng = np.random.default_rng(widest)
    widths = rng.integers(1, min(widest, n) + 1, count)
    starts = rng.integers(0, n - widths + 1)
    return starts, starts + widths


def with_tables(index):
    before, many = index.nbytes, np.zeros(9 * max(len(index), 1024), int)
    index.min(many, 1), index.argmin(many, 1)
    assert index.nbytes > before
    return index


def argmins(values, starts, stops):
    return np.array([a + np.argmin(values[a:b]) for a, b in zip(starts, stops, strict=True)])


@pytest.mark.parametrize("n", [1, 1000, 2**15 + 1, 2**17 - 1])
@pytest.mark.parametrize("dtype", ["int8", "float32", "int64"])
def test_answers_are_those_of_a_scan(n, dtype):
    rng = np.random.default_rng(0)
    for values in (rng.integers(-99, 99, n).astype(dtype), (-np.arange(n)).astype(dtype)):
        index = with_tables(cc.RangeMin(values))
        for widest in (30, 2**15 - 1, 2**15 + 9, n):
            starts, stops = ranges(n, widest)
            # Positions are found in another way from a width of 2¹⁵ up.
            starts[:2], stops[:2] = 0, np.minimum(n, [widest, widest - 1]).clip(1)
            expected = argmins(values, starts, stops)
            np.testing.assert_array_equal(index.argmin(starts, stops), expected)
            np.testing.assert_array_equal(index.min(starts, stops), values[expected])


@pytest.mark.parametrize("nan_policy", ["propagate", "omit"])
@pytest.mark.parametrize("special", [np.nan, -0.0])
def test_nan_zeros_and_ties_are_as_they_were_without_tables(nan_policy, special):
    values = np.random.default_rng(0).choice([0.0, 1.0, special], 500)
    index, asked = cc.RangeMin(values, nan_policy=nan_policy), ranges(500, 4, 512)

    def answers():
        found = [index.argmin(*asked, ties=ties) for ties in ("first", "last")]
        return np.stack([*found, index.min(*asked).view(np.int64)])

    before = answers()
    with_tables(index)
    np.testing.assert_array_equal(answers(), before)


def unaligned(array):
    return np.frombuffer(b"." + array.tobytes(), array.dtype, offset=1)


LAYOUTS = {
    "strided": lambda a: a.repeat(2)[::2],
    "backwards": lambda a: a[::-1].copy()[::-1],
    "swapped": lambda a: a.astype(a.dtype.newbyteorder()),
    "unaligned": unaligned,
    "two axes": lambda a: a.reshape(32, -1),
    "column-major": lambda a: np.asfortranarray(a.reshape(32, -1)),
}


@pytest.mark.parametrize("lay_out", [*LAYOUTS.values(), np.int32, np.uint64])
def test_arguments_in_any_layout(lay_out):
    values, asked = np.random.default_rng(0).random(500), ranges(500, 99, 1024)
    found = with_tables(cc.RangeMin(values)).argmin(*map(lay_out, asked))
    np.testing.assert_array_equal(found.ravel(), argmins(values, *asked))


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("dtype", ["float64", "int16"])
@pytest.mark.parametrize("roll", [cc.rolling_min, cc.rolling_argmin])
def test_rolling_values_in_any_layout(layout, dtype, roll):
    values = LAYOUTS[layout]((np.random.default_rng(0).random(32 * 700) * 999).astype(dtype))
    padded = np.concatenate([np.full((*values.shape[:-1], 39), 1000), values], axis=-1)
    windows = np.lib.stride_tricks.sliding_window_view(padded, 40, axis=-1)
    positions = windows.argmin(-1) + np.arange(values.shape[-1]) - 39
    expected = windows.min(-1) if roll is cc.rolling_min else positions
    np.testing.assert_array_equal(roll(values, 40, axis=-1), expected)


@pytest.mark.parametrize("query", ["min", "argmin"])
@pytest.mark.parametrize(
    ("start", "stop", "cause"),
    [
        (-1, 5, "start -1"),
        (2**32, 5, "start 4294967296"),
        (0, 2**32 + 5, "stop 4294967301"),
        (0, 2**31 + 5, "stop 2147483653"),
        (-(2**32), 5, "start -4294967296"),
        (0, 501, "stop 501"),
        (6, 5, "reversed"),
        (5, 5, "empty"),
    ],
)
def test_a_bad_range_is_named(query, start, stop, cause):
    starts, stops = ranges(500, 99, 1024)
    starts[300], stops[300] = start, stop
    with pytest.raises((IndexError, ValueError), match=f"{cause}.*300"):
        getattr(with_tables(cc.RangeMin(np.arange(500))), query)(starts, stops)


def test_an_empty_range_gets_the_default():
    starts, stops = ranges(500, 99, 1024)
    stops[300] = starts[300]
    found = with_tables(cc.RangeMin(np.arange(500))).min(starts, stops, default=-7)
    np.testing.assert_array_equal(found, np.where(starts == stops, -7, starts))


N = 50_000
VALUES = np.random.default_rng(0).random(N)
ASKED = ranges(N, 99, 4096)
SHARED = []


def ask(index=None):
    """Enough queries for the tables, of an index that a forked process may have inherited."""
    index = SHARED[0] if index is None else index
    return {index.argmin(*ASKED).tobytes() + index.min(*ASKED).tobytes() for _ in range(120)}


def expected_answers():
    positions = argmins(VALUES, *ASKED)
    return {positions.tobytes() + VALUES[positions].tobytes()}


def test_threads_that_ask_while_one_builds_the_tables():
    index = cc.RangeMin(VALUES)
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(ask, [index] * 6)) == [expected_answers()] * 6
    assert index.nbytes == with_tables(cc.RangeMin(VALUES)).nbytes


@needs_posix
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_while_another_thread_may_be_building_them():
    for _ in range(5):
        SHARED[:] = [cc.RangeMin(VALUES)]
        # The thread's first call then crosses the threshold.
        SHARED[0].argmin(np.zeros(8 * N - 2048, int), 1)
        with ThreadPoolExecutor(1) as thread:
            asking = thread.submit(ask)
            with multiprocessing.get_context("fork").Pool(1) as pool:
                assert pool.apply_async(ask).get(60) == expected_answers()
            assert asking.result() == expected_answers()
