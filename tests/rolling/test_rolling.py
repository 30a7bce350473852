"""The rolling functions, held to pandas and to a loop over each window."""

import datetime

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

import concestor as cc

NAN = np.nan
ALIGNS = ["right", "left", "center"]
MIRRORED = {None: None, "right": "left", "left": "right", "both": "both", "neither": "neither"}
DTYPES = ["?", "u1", "i1", "i2", "u4", "i8", "u8", "f2", "f4", "f8", ">f8", "M8[s]", "m8[ns]"]
PANDAS_SPLITS_EQUAL_TIMES = tuple(map(int, pd.__version__.split(".")[:2])) < (2, 2)
"""It then keeps earlier rows of the same time in a span that leaves out its row (issue 20712)."""


@st.composite
def tables(draw):
    """Values with ties and gaps, times with repeats, and groups. Group 1's times descend."""
    n = draw(st.integers(1, 40))

    def column(choices):
        return np.array(draw(st.lists(st.sampled_from(choices), min_size=n, max_size=n)))

    table = pd.DataFrame({"x": column([NAN, -1.5, 0.0, 1.0, 2.0, 3.0]), "g": column([0, 1, 2])})
    seconds = column([0, 0, 1, 1, 2, 7]).cumsum()
    table["t"] = (draw(st.sampled_from([1, -1])) * seconds).astype("M8[s]")
    table["u"] = np.where(table.g == 1, -seconds, seconds).astype("M8[s]")
    return table


def with_pandas(table, window, on, grouped, align, closed, min_count, name):
    """Each row's best value, and the first and last position of that."""
    answers = np.full((3, len(table)), NAN)
    for _, part in table.groupby("g") if grouped else [(0, table)]:
        part = part[::-1] if align == "left" else part
        options = {"center": align == "center", "min_periods": min_count, "on": on}
        options["closed"] = MIRRORED[closed] if align == "left" else closed
        best = getattr(part.rolling(window, **options).x, name)().to_numpy()
        rows = part.assign(x=part.index).rolling(window, **options | {"min_periods": 1}).x
        for row, value, start, end in zip(part.index, best, rows.min(), rows.max(), strict=True):
            hits = [i for i in part.index[part.x == value] if start <= i <= end] or [-1]
            answers[:, row] = value, min(hits), max(hits)
    return answers


@pytest.mark.filterwarnings("ignore:(by ascends|min_count is):concestor.ConcestorWarning")
@settings(max_examples=300)
@given(tables(), st.integers(1, 24), st.booleans(), st.booleans(), st.data())
def test_against_pandas(table, width, by_time, grouped, data):
    align, name = data.draw(st.sampled_from(ALIGNS)), data.draw(st.sampled_from(["min", "max"]))
    min_count = data.draw(st.integers(0, min(width, 4)))
    window, on = (f"{width}s", "u" if grouped else "t") if by_time else (width, None)
    options = {"by": table.get(on), "groups": table.g if grouped else None}
    ends = [None, "both"] if by_time and PANDAS_SPLITS_EQUAL_TIMES else list(MIRRORED)
    closed = data.draw(st.sampled_from(ends))
    options |= {"align": align, "closed": closed, "min_count": min_count}
    values, positions = getattr(cc, f"rolling_{name}"), getattr(cc, f"rolling_arg{name}")
    ours = [
        values(table.x, window, **options),
        positions(table.x, window, **options),
        positions(table.x, window, ties="last", **options),
    ]
    assert_array_equal(
        ours, with_pandas(table, window, on, grouped, align, closed, min_count, name)
    )


def ranges(n, widths, align):
    before = {"right": widths - 1, "left": 0, "center": widths // 2}[align]
    return np.arange(n) - before, np.arange(n) - before + widths


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("nan_policy", ["omit", "propagate"])
def test_every_dtype_agrees_with_a_range_index(dtype, nan_policy):
    rng, n = np.random.default_rng(0), 9_001
    values = rng.integers(-128, 128, n).astype(dtype)
    if values.dtype.kind in "fmM":
        values[[5, *range(6000, 6030)]] = "nan" if values.dtype.kind == "f" else "NaT"
    for number, widths in enumerate([1, 3, 16, 21, 1100, 10**6, rng.integers(1, 300, n)]):
        align, name = ALIGNS[number % 3], ["min", "max"][number % 2]
        index = getattr(cc, f"Range{name.title()}")(values, nan_policy=nan_policy)
        ends, options = ranges(n, widths, align), {"align": align, "nan_policy": nan_policy}
        best = getattr(cc, f"rolling_{name}")(values, widths, **options)
        assert_array_equal(best, getattr(index, name)(*ends, clip=True), strict=True)
        has_value = cc.RangeMax(values == values).max(*ends, clip=True)
        for ties in ("first", "last"):
            expected = getattr(index, f"arg{name}")(*ends, clip=True, ties=ties)
            found = getattr(cc, f"rolling_arg{name}")(values, widths, ties=ties, **options)
            assert_array_equal(found, np.where(has_value, expected, -1), strict=True)


@pytest.mark.parametrize("shape", [(50, 3), (9, 40, 11), (300, 700), (0, 3), (3, 0)])
@pytest.mark.parametrize("order", "CF")
def test_each_lane_of_an_axis_is_a_series(shape, order):
    rng = np.random.default_rng(1)
    values = np.asarray(rng.integers(0, 50, shape), float, order=order)
    gaps = np.where(values == 7, NAN, values)
    for axis in range(-1, len(shape) - 1):
        n = shape[axis]
        for array, window, options in [
            (gaps, 60, {}),
            (values.astype("i2"), 5, {"align": "center"}),
            (values, 4, {"min_count": 3, "align": "left"}),
            (values, 7, {"groups": np.arange(n) % 2 * 99, "min_count": 7}),
            (gaps, 2.5, {"by": np.arange(n) // 2, "groups": np.arange(n) % 3}),
            (gaps, rng.integers(1, 9, n), {"nan_policy": "propagate"}),
        ]:
            for roll in (cc.rolling_max, cc.rolling_argmin):
                found = roll(array, window, axis=axis, **options)
                assert found.shape == shape
                lanes, answers = np.moveaxis(array, axis, -1), np.moveaxis(found, axis, -1)
                for lane in list(np.ndindex(lanes.shape[:-1]))[
                    :: 1 + array.size // max(n, 1) // 12
                ]:
                    assert_array_equal(answers[lane], roll(lanes[lane], window, **options))


def test_threads_give_the_same_answers(threads):
    rng, n = np.random.default_rng(2), 400_000
    values, times = rng.random(n), rng.integers(0, 3, n).cumsum()
    calls = [
        lambda: cc.rolling_min(values, 100),
        lambda: cc.rolling_min(values.reshape(-1, 20), 7),
        lambda: cc.rolling_argmax(values, 50, by=times, align="center"),
        lambda: cc.rolling_argmin(values, 9, groups=times % 5),
    ]
    threads(1)
    alone = [call() for call in calls]
    threads(3)
    for call, expected in zip(calls, alone, strict=True):
        assert_array_equal(call(), expected)


DAYS = np.datetime64("2024-01-01") + np.array([0, 1, 2, 6, 7, 9])
FALLING = [6, 5, 4, 3, 2, 1]


@pytest.mark.parametrize(
    "span",
    [
        "2D",
        "2d",
        "48h",
        "1.5 days",
        "1d12h",
        "2880min",
        "2880Min",
        "2 Days",
        datetime.timedelta(2),
        pd.Timedelta(hours=25),
        np.timedelta64(2, "D"),
        pd.offsets.Day(2),
        ["2D"] * 6,
        np.full(6, 30, "m8[h]"),
        pl.Series([datetime.timedelta(2)] * 6),
    ],
    ids=str,
)
def test_ways_to_write_a_span(span):
    zoned = pd.DatetimeIndex(DAYS).tz_localize("Asia/Tokyo")
    periods = pd.DatetimeIndex(DAYS).to_period("D")
    columns = [DAYS, DAYS.tolist(), zoned, pl.Series(DAYS), pa.array(DAYS), DAYS - DAYS[3]]
    for by in (*columns, periods, periods.array, pd.Series(periods)):
        assert cc.rolling_argmax(FALLING, span, by=by).tolist() == [0, 0, 1, 3, 3, 5]


def test_spans_of_numbers_are_exact():
    big = np.array([0, 2**63, 2**63 + 1, 2**63 + 2, 2**64 - 1], np.uint64)
    assert cc.rolling_argmax(FALLING[:5], 2, by=big).tolist() == [0, 1, 1, 2, 4]
    assert cc.rolling_argmax(FALLING[:5], 2**64 - 1, by=big).tolist() == [0, 0, 0, 0, 1]
    assert cc.rolling_argmax(FALLING[:5], np.inf, by=big).tolist() == [0] * 5
    depths = [0.0, 0.25, 0.5, 0.75, 1e300, 1e300]
    assert cc.rolling_argmax(FALLING, 0.5, by=depths).tolist() == [0, 0, 1, 2, 4, 4]
    assert cc.rolling_argmin(FALLING, 0.5, by=depths, align="center").tolist() == [1, 2, 3, 3, 5, 5]
    spans = [1, None, 9, 0.3, 1, 1]
    assert cc.rolling_argmax(FALLING, spans, by=depths).tolist() == [0, -1, 0, 2, 4, 4]


def test_the_dtype_changes_only_if_a_row_could_have_no_answer():
    values = np.array([3, 1, 2], np.int8)
    for widths in (2, [2, 2, 2], np.array([2, 2, 2]), pd.Series([2, 2, 2])):
        assert_array_equal(cc.rolling_max(values, widths), values[[0, 0, 2]], strict=True)
    assert_array_equal(cc.rolling_max(values, 2, min_count=2), [NAN, 3.0, 2.0], strict=True)
    assert_array_equal(cc.rolling_max(values, [2.0, 2.0, 2.0]), [3.0, 3.0, 2.0], strict=True)
    nulls = [1, None, 3]
    for widths in (nulls, pd.array(nulls), pl.Series(nulls), np.ma.masked_equal([1, 0, 3], 0)):
        assert_array_equal(cc.rolling_min(values, widths), [3.0, NAN, 1.0], strict=True)
        assert cc.rolling_argmin(values, widths).tolist() == [0, -1, 1]
    assert np.isnat(cc.rolling_min(DAYS, 2, min_count=2)).tolist() == [True] + [False] * 5
    assert_array_equal(cc.rolling_min([2**60 + 1, 5], 2, min_count=2), [NAN, 5.0])
    with pytest.raises(ValueError, match=f"round.*{2**60 + 1}"):
        cc.rolling_max([2**60 + 1, 5], 2, min_count=2)


def test_integers_become_floats_if_the_row_is_left_out():
    values = np.array([3, 1, 2], np.int8)
    for align, closed, expected in [
        ("right", "left", [NAN, 3.0, 1.0]),
        ("right", "neither", [NAN] * 3),
        ("right", "right", values),
        ("right", "both", values[[0, 0, 2]]),
        ("left", "right", [1.0, 2.0, NAN]),
        ("left", "left", values),
    ]:
        found = cc.rolling_max(values, 1, align=align, closed=closed)
        assert_array_equal(found, expected, strict=True)
    grades = pd.Categorical(["mid", "low", "top"], ["low", "mid", "top"], ordered=True)
    assert cc.rolling_max(grades, 2, closed="left").tolist() == [None, "mid", "mid"]


@pytest.mark.parametrize("dtype", ["?", "u1", "i1", "u2", "i4", "i8", "u8"])
@pytest.mark.parametrize("order", "CF")
def test_integers_with_nulls_equal_floats_with_nan(dtype, order):
    rng = np.random.default_rng(3)
    values = rng.integers(-100 * (dtype[0] == "i"), 3, (300, 2)).astype(dtype, order=order)
    masked = np.ma.array(values, mask=rng.random(values.shape) < 0.3)
    floats = masked.astype(float).filled(NAN)
    for window, options in [
        (5, {}),
        (70, {"min_count": 50}),
        (2, {"axis": 1}),
        (3, {"nan_policy": "propagate", "groups": np.arange(300) % 2}),
        (3, {"nan_policy": "propagate", "by": np.arange(300) // 2}),
    ]:
        for roll in (cc.rolling_min, cc.rolling_max, cc.rolling_argmax):
            expected = roll(floats, window, **options)
            assert_array_equal(roll(masked, window, **options), expected, strict=True)
    with pytest.raises(ValueError, match=r"values\[1\] is NaN"):
        cc.rolling_min(np.ma.array(values[:2, 0], mask=[0, 1]), 2, nan_policy="raise")


def test_large_integers_are_exact_or_refused():
    exact = pl.Series([2**63 + 2**11, None, 2**53, 1], dtype=pl.UInt64)
    assert cc.rolling_max(exact, 2).tolist() == [2**63 + 2**11] * 2 + [2**53] * 2
    assert_array_equal(cc.rolling_min([-(2**63), None, None, -1], 2), [-(2.0**63)] * 2 + [NAN, -1])
    for window in (2, [2, 2, 2]):
        with pytest.raises(ValueError, match=f"round {2**63 - 1}"):
            cc.rolling_min([None, 2**63 - 1, None], window)
    assert cc.rolling_argmin([None, 2**63 - 1, None], 2).tolist() == [-1, 1, 1]


def test_any_byte_but_zero_is_true():
    flags = np.array([2, 0, 0, 255], np.uint8).view(bool)
    for window in (2, [2] * 4):
        assert cc.rolling_max(flags, window).view(np.uint8).tolist() == [1, 1, 0, 1]
        assert_array_equal(cc.rolling_max(flags, window, min_count=2), [NAN, 1, 0, 1])


def test_a_warning_if_groups_run_opposite_ways():
    with pytest.warns(cc.ConcestorWarning, match="ascends in the group of row 1 .* of row 0"):
        found = cc.rolling_max([1, 2, 3, 4], 5, by=[2, 1, 1, 2], groups=list("abab"))
    assert found.tolist() == [1, 2, 3, 4]
    # A group whose times are all equal runs neither way.
    assert cc.rolling_min([1, 2, 3, 4], 5, by=[2, 1, 1, 1], groups=list("abab"))[2] == 1


def test_a_warning_if_no_window_can_reach_min_count():
    for width, closed in [(2, None), (3, "neither"), (1, "both")]:
        with pytest.warns(cc.ConcestorWarning, match="min_count is 3, but a window holds only 2"):
            assert np.isnan(cc.rolling_min([1, 2, 3], width, closed=closed, min_count=3)).all()
    assert cc.rolling_min([1, 2, 3], 2, closed="both", min_count=3)[2] == 1
    assert np.isnan(cc.rolling_min([1, 2, 3], 9, min_count=9)).all()


def test_the_first_of_two_zeros_keeps_its_sign():
    values = np.tile([0.0, -0.0, -0.0], 100)
    for window in (2, 7, 23, 70, np.full(300, 5)):
        expected = values[cc.rolling_argmin(values, window)]
        assert_array_equal(np.signbit(cc.rolling_min(values, window)), np.signbit(expected))


def test_columns_as_users_have_them():
    for groups in (
        list("abab"),
        pd.Categorical(list("abab")),
        [None, 7, None, 7],
        DAYS[[0, 1] * 2],
    ):
        assert cc.rolling_max([4, 3, 2, 1], 2, groups=groups).tolist() == [4, 3, 4, 3]
    columns = {"a": [1.0, None, 3.0], "b": [6, 5, 4]}
    for frame in (pd.DataFrame(columns), pl.DataFrame(columns), pa.table(columns)):
        assert cc.rolling_min(frame, 2).tolist() == [[1, 6], [1, 5], [3, 4]]
    grades = pd.Categorical(["mid", "low", "top"], ["low", "mid", "top"], ordered=True)
    assert cc.rolling_max(grades, 2).tolist() == ["mid", "mid", "top"]
    assert cc.rolling_min([], 3).shape == cc.rolling_argmin([], 3, by=[], groups=[]).shape == (0,)


@pytest.mark.parametrize(
    ("window", "options", "error", "message"),
    [
        (0, {}, ValueError, "window must be at least 1 row, but is 0"),
        (-2, {}, ValueError, "at least 1 row, but is -2"),
        ([1, 0, 1], {}, ValueError, "at least 1 row, but is 0 .*position 1"),
        ([1, 1.5, 1], {}, ValueError, "whole number of rows"),
        ([1, 1], {}, ValueError, "window has 2 rows, but values has 3"),
        ([[1, 1, 1]], {}, ValueError, "window must be one-dimensional"),
        (2.0, {}, TypeError, "window must be an integer"),
        (True, {}, TypeError, "window must be an integer"),
        (np.ones(3, bool), {}, TypeError, "window must be integers"),
        (None, {}, TypeError, "window must"),
        ("3D", {}, TypeError, "needs by="),
        ("3D", {"by": [1, 2, 3]}, TypeError, "by holds numbers"),
        (3, {"by": DAYS[:3]}, TypeError, "by holds times"),
        ("3 furlongs", {"by": DAYS[:3]}, ValueError, "not a span of time"),
        ("1mo", {"by": DAYS[:3]}, ValueError, "no fixed length.*a span for each row"),
        ("-1D", {"by": DAYS[:3]}, ValueError, "positive"),
        (0, {"by": [1, 2, 3]}, ValueError, "positive"),
        (2, {"by": [1, 3, 2]}, ValueError, r"sorted, but it ascends .* by\[2\] is less than by\[1"),
        (2, {"by": [3, 1, 2], "groups": [0] * 3}, ValueError, "within each group, but it descends"),
        (2, {"by": [1, None, 2]}, ValueError, r"by\[1\] is NaN"),
        (2, {"by": [1, 2]}, ValueError, "by has 2 rows, but values has 3"),
        (2, {"groups": [1, 2]}, ValueError, "groups has 2 rows, but values has 3"),
        (2, {"by": [1, 3, 2]}, ValueError, "sort the rows"),
        (2, {"closed": "open"}, ValueError, "unknown closed"),
        (2, {"align": "middle"}, ValueError, "unknown align"),
        (2, {"min_count": -1}, ValueError, "min_count"),
        (2, {"axis": 1}, ValueError, "axis 1 is out of"),
        (2, {"nan_policy": "raise"}, ValueError, r"values\[1\] is NaN"),
    ],
)
def test_bad_input(window, options, error, message):
    for roll in (cc.rolling_min, cc.rolling_argmax):
        with pytest.raises(error, match=message):
            roll([1.0, NAN, 3.0], window, **options)
