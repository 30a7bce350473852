"""RangeMin and RangeMax against NumPy."""

import datetime
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute
import pytest
from hypothesis import given
from hypothesis import strategies as st
from strategies import arrays, some_ranges
from twins import RANGE_METHODS, or_minus_one

import concestor as cc

NUMBERS = ["?", "i1", "i2", "i4", "i8", "u1", "u2", "u4", "u8", "f2", "f4", "f8", ">i4", ">f8"]
DTYPES = [*NUMBERS, "M8[ns]", "M8[D]", "m8[s]", ">m8[10ms]"]
SIDES = [(cc.RangeMin, "min"), (cc.RangeMax, "max")]


def assert_same_values(found, expected):
    assert found.dtype == expected.dtype.newbyteorder("=")
    np.testing.assert_array_equal(found, expected)
    if found.dtype.kind == "f":
        zeros = expected == 0
        np.testing.assert_array_equal(np.signbit(found[zeros]), np.signbit(expected[zeros]))


@pytest.mark.parametrize("dtype", DTYPES)
@given(st.data(), st.sampled_from(SIDES), st.sampled_from(RANGE_METHODS))
def test_propagate_equals_numpy(dtype, data, side, method):
    values, (cls, best) = data.draw(arrays(dtype)), side
    index, (starts, stops) = cls(values, method=method), some_ranges(len(values))
    native = values.astype(values.dtype.newbyteorder("="))
    right = [i + getattr(np, "arg" + best)(native[i:j]) for i, j in zip(starts, stops, strict=True)]
    positions = getattr(index, "arg" + best)(starts, stops)
    assert positions.dtype == np.int64
    assert positions.tolist() == right
    assert_same_values(getattr(index, best)(starts, stops), values[right])
    assert getattr(index, "arg" + best)(starts[0], stops[0]) == right[0]
    one, value = getattr(index, best)(int(starts[0]), int(stops[0])), native[right[0]]
    assert repr(one) == repr(value if values.dtype.kind in "mM" else value.item())


@pytest.mark.parametrize("dtype", ["f2", "f4", "f8", "M8[s]"])
@given(st.data(), st.sampled_from(SIDES), st.sampled_from(RANGE_METHODS))
def test_omit_skips_nan(dtype, data, side, method):
    values, (cls, best) = data.draw(arrays(dtype)), side
    index, (starts, stops) = cls(values, method=method, nan_policy="omit"), some_ranges(len(values))
    pick, present = {"min": min, "max": max}[best], np.flatnonzero(values == values)
    right = [
        pick(present[(present >= i) & (present < j)], key=values.__getitem__, default=None)
        for i, j in zip(starts, stops, strict=True)
    ]
    assert getattr(index, "arg" + best)(starts, stops).tolist() == or_minus_one(right)
    assert getattr(index, "arg" + best)(starts[0], stops[0]) == right[0]
    at = [i if found is None else found for i, found in zip(starts, right, strict=True)]
    assert_same_values(getattr(index, best)(starts, stops), values[at])


@pytest.mark.parametrize("kind", [cc.RangeMin, cc.DynamicRangeMin])
def test_start_is_zero_by_default(kind):
    index = kind([3, 4, 1, 5])
    assert (index.min(), index.argmin(), index.min(stop=2)) == (1, 2, 3)
    assert index.argmin(stop=[1, 4]).tolist() == [0, 2]
    assert index.min(None, 2, default=9) == 9


@pytest.mark.parametrize(
    "time",
    [
        datetime.date(2025, 1, 2),
        np.datetime64("2025-01-02"),
        pd.Timestamp("2025-01-02"),
        "2025-01-02",
        np.array(["2025-01-02"], "M8[D]"),
        pd.date_range("2025-01-02", periods=2, tz="UTC"),
        pl.Series([datetime.date(2025, 1, 2)]),
    ],
)
def test_a_time_as_an_end_is_refused_with_the_way_to_a_position(time):
    index = cc.RangeMin([3, 4, 1])
    for ask in (index.min, lambda **ends: index.argmin(**ends, default=0)):
        for end in ("start", "stop"):
            with pytest.raises(TypeError, match=f"{end}.*searchsorted"):
                ask(**{end: time})


def test_threads_build_the_same_index(tmp_path):
    values = np.random.default_rng(0).random(300_001)
    values[[5, 150_000, 290_000]], values[[70_000, 299_999]] = np.nan, -0.0
    before = cc.get_num_threads()
    try:
        for threads in (1, 3):
            cc.set_num_threads(threads)
            cc.RangeMin(values).save(tmp_path / str(threads))
        with pytest.raises(ValueError, match=r"values\[149990\] is NaN"):
            cc.RangeMin(values[10:], nan_policy="raise")
    finally:
        cc.set_num_threads(before)
    assert (tmp_path / "1").read_bytes() == (tmp_path / "3").read_bytes()


def test_the_worked_example():
    values = [2, 4, 3, 1, 6, 7, 8, 9, 1, 7]
    assert cc.RangeMin(values).argmin(2, 8) == 3
    assert cc.cartesian_tree(values).parent(range(10)).tolist() == [3, 2, 0, -1, 8, 4, 5, 6, 3, 8]


@given(st.sampled_from(DTYPES).flatmap(arrays))
def test_cartesian_ancestors_are_minima(values):
    starts, stops = some_ranges(len(values))
    right = cc.RangeMin(values, method="scan").argmin(starts, stops)
    np.testing.assert_array_equal(cc.cartesian_tree(values).lca(starts, stops - 1), right)


@pytest.mark.parametrize("dtype", ["i1", "u8", "f4", "m8[s]"])
@given(st.lists(st.sampled_from([-1, 1]), min_size=1, max_size=100), st.sampled_from(SIDES))
def test_plus_minus_one_equals_a_scan(dtype, steps, side):
    values, (cls, best) = (np.cumsum(steps) + (0 if dtype != "u8" else 100)).astype(dtype), side
    found, right = (
        getattr(cls(values, method=method), "arg" + best)(*some_ranges(len(values)))
        for method in ("plus_minus_one", "scan")
    )
    np.testing.assert_array_equal(found, right)


@pytest.mark.parametrize(
    "values",
    [[0, 1, 3], [0, 1, 1], [0.0, 1.0, np.nan], [2.0, 1.0, 1e-20], np.array([254, 255, 0], "u1")],
)
def test_plus_minus_one_names_a_bad_step(values):
    with pytest.raises(ValueError, match="position 2"):
        cc.RangeMin(values, method="plus_minus_one")


def test_raise_refuses_nan_and_nulls():
    for values in ([1.0, np.nan], np.array([1, "NaT"], "m8[s]"), pd.array([2**60, None])):
        with pytest.raises(ValueError, match=r"values\[1\]"):
            cc.RangeMax(values, nan_policy="raise")


@pytest.mark.parametrize("method", [*RANGE_METHODS, "plus_minus_one"])
def test_empty_ranges(method):
    index, nothing = cc.RangeMin([3, 2, 3], method=method), cc.RangeMin([], method=method)
    with pytest.raises(ValueError, match="empty"):
        index.min(1, 1)
    with pytest.raises(ValueError, match="empty.*position 1"):
        index.argmin([0, 3], 3)
    assert index.min(3, 3, default="none") == "none"
    assert index.argmin(0, 0, default=None) is None
    assert index.min([0, 3], 3, default=9).tolist() == [2, 9]
    assert index.argmin([0, 3], 3, default=None).tolist() == [1, -1]
    assert index.argmin([0, 3], 3, default=2**40).tolist() == [1, 2**40]
    assert np.isnan(nothing.min([0], [0], default=None)).all()
    assert (len(nothing), nothing.first_below(1), index.min([], []).dtype) == (0, None, np.int64)


@pytest.mark.parametrize("default", [2.5, -1, 256, None])
def test_a_default_is_never_bent_to_fit(default):
    with pytest.raises(ValueError, match="default.*uint8"):
        cc.RangeMin(np.array([1], "u1")).min([0], [0], default=default)


thresholds = (
    st.floats()
    | st.integers(-300, 300)
    | st.integers(-(2**65), 2**65)
    | st.sampled_from([2**63 - 1, 2**53 + 1, 10**40, -(10**400), 10**400, Fraction(1, 3)])
)


@pytest.mark.parametrize("dtype", NUMBERS)
@given(st.data(), st.sampled_from(["propagate", "omit"]), st.sampled_from(RANGE_METHODS))
def test_thresholds_compare_as_python_does(dtype, data, policy, method):
    values = data.draw(arrays(dtype))
    items = values.tolist()
    near = [x + d for x in items[:3] for d in (-1, 0, 0.5, 1)]
    near += [int(x) + d for x in items[:3] if math.isfinite(x) for d in (-1, 1)]
    bars = data.draw(st.lists(thresholds, max_size=5)) + near
    start = data.draw(st.integers(0, len(items)))
    below = [next((i for i in range(start, len(items)) if items[i] < t), None) for t in bars]
    above = [next((i for i in range(start, len(items)) if items[i] > t), None) for t in bars]
    for find, right in (
        (cc.RangeMin(values, method=method, nan_policy=policy).first_below, below),
        (cc.RangeMax(values, method=method, nan_policy=policy).first_above, above),
        (cc.DynamicRangeMin(values, nan_policy=policy).first_below, below),
        (cc.DynamicRangeMax(values, nan_policy=policy).first_above, above),
    ):
        assert [find(bar, start) for bar in bars] == right
        assert find(bars, start).tolist() == or_minus_one(right)


def test_first_below_examples():
    index = cc.RangeMin([5, 4, 6, 2])
    assert (index.first_below(3, 1), index.first_below(0, 1)) == (3, None)
    assert index.first_below(np.array([4.5, 3, np.nan]), [[0], [2]], 3).tolist() == [
        [1, -1, -1],
        [-1, -1, -1],
    ]
    assert index.first_below(Decimal("4.0000000000000000000001")) == 1
    assert index.first_below(np.array([2**64 - 1], "u8")).tolist() == [0]
    with pytest.raises(TypeError, match="threshold"):
        index.first_below("3")


def test_time_thresholds_compare_exactly_across_units():
    days = np.array(["2020-01-03", "NaT", "2020-01-02", "2020-01-01"], "M8[D]")
    for unit in ("D", "ns"):
        low, high = cc.RangeMin(days.astype(f"M8[{unit}]")), cc.RangeMax(days.astype(f"M8[{unit}]"))
        assert low.first_below(np.datetime64("2020-01-02T00:00:01")) == 2
        assert low.first_below(datetime.date(2020, 1, 2)) == 3
        assert low.first_below(pd.Timestamp("2020-01-02 00:00:00.000000001")) == 2
        assert low.first_below(np.array(["9999", "1000", "NaT"], "M8[Y]")).tolist() == [0, -1, -1]
        assert high.first_above("2020-01-02T23", 1) is None
        assert high.first_above(pd.Timestamp("2020-01-02 00:30+01:00"), 1) == 2
        with pytest.raises(TypeError, match="datetime64"):
            low.first_below(5)
    months = cc.RangeMin(np.array(["2020-03", "2020-02"], "M8[M]"))
    assert months.first_below(["2020-02-01", "2020-02-02"]).tolist() == [-1, 1]


def test_windows_equal_pandas_rolling(data):
    table = pd.read_csv(data / "series/mauna_loa_co2_weekly.csv", parse_dates=["date"])
    series = table.set_index("date")["co2"]
    assert series.isna().sum() == 59
    starts = series.index.searchsorted(series.index - pd.Timedelta("30D"), side="right")
    stops = np.arange(1, len(series) + 1)
    for cls, best in SIDES:
        found = getattr(cls(series, nan_policy="omit"), best)(starts, stops)
        np.testing.assert_array_equal(found, getattr(series.rolling("30D"), best)())


def test_limits_are_refused_before_allocating():
    huge = np.broadcast_to(np.int64(0), 2**31)
    for build in (cc.RangeMin, cc.DynamicRangeMax, cc.cartesian_tree, cc.Tree, cc.RangeDistinct):
        for too_many in (huge, range(2**31)):
            with pytest.raises(ValueError, match="limit of 2147483647"):
                build(too_many)
    with pytest.raises(ValueError, match="limit of 2147483647"):
        cc.SuffixIndex(huge)
    for build in (cc.RangeMin, cc.Tree):
        with pytest.raises(ValueError, match="1.8 TiB.*limit is 16384"):
            build(huge[: 10**6], method="full_table")


def test_unknown_settings_list_the_valid_ones():
    with pytest.raises(ValueError, match="quick") as caught:
        cc.RangeMin([1], method="quick")
    assert all(method in str(caught.value) for method in RANGE_METHODS)
    with pytest.raises(ValueError, match="nan_policy.*omit"):
        cc.RangeMin([1], nan_policy="skip")


def test_an_index_owns_its_data_and_describes_itself():
    values = np.arange(1000.0)
    index = cc.RangeMax(values, method="sqrt")
    values[:] = 0
    assert index.max(0, 1000) == 999
    assert repr(index) == "RangeMax(len=1000, dtype=float64, method='sqrt')"
    assert (index.method, index.dtype, index.nan_policy) == ("sqrt", np.float64, "propagate")
    assert 8000 < index.nbytes < cc.RangeMax(values, method="sparse_table").nbytes


def test_a_time_that_numpy_would_wrap_is_refused():
    durations = cc.DynamicRangeMin(np.array([3, 1], "m8[us]"))
    dates, longest = cc.RangeMin(np.array(["2020"], "M8[ns]")), datetime.timedelta.max
    for call in (
        lambda: durations.min([0], 0, default=longest),
        lambda: durations.update(0, longest),
        lambda: durations.first_below([longest]),
        lambda: cc.RangeMin([datetime.timedelta(1), longest]),
        lambda: cc.RangeMin([np.datetime64(1, "ns"), np.datetime64("9999-12-31")]),
        lambda: dates.first_below("9999-12-31T23:59:59.999999999"),
    ):
        with pytest.raises(ValueError, match="cannot hold"):
            call()
    assert dates.first_below(["9999-12-31", "2020-01-01T00:00:00.001", "NaT"]).tolist() == [
        0,
        0,
        -1,
    ]
    with pytest.raises(ValueError, match=r"threshold\[1\] is 'junk'"):
        dates.first_below(["2020", "junk"])


def test_encoded_integer_columns_with_nulls_are_not_rounded():
    gap = pd.array(np.array([2**60 + 1, np.nan], object), pd.SparseDtype("int64", np.nan))
    for column in (pyarrow.compute.run_end_encode(pa.array([2**60 + 1, None])), pd.Series(gap)):
        with pytest.raises(ValueError, match="would round"):
            cc.RangeMin(column).min(0, 1)


@pytest.mark.parametrize(
    "column", [[np.True_, None], pl.Series([None, None]), pa.array([None, None])]
)
def test_a_null_is_nan_in_any_column(column):
    assert np.isnan(cc.RangeMin(column).min(0, 2))
