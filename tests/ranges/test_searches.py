"""Searches both ways, ties, clipping and null ends, on every method and on the dynamic indexes."""

import operator
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal
from strategies import arrays, some_ranges
from twins import RANGE_METHODS

import concestor as cc

NAN = np.nan
KINDS = st.sampled_from([*RANGE_METHODS, "dynamic"])
POLICIES = st.sampled_from(["propagate", "omit"])
DTYPES = st.sampled_from(["?", "i1", "u2", "i8", "u8", "f2", "f4", "f8", "m8[s]"])
COMPARISONS = {
    ("below", False): operator.lt,
    ("below", True): operator.le,
    ("above", False): operator.gt,
    ("above", True): operator.ge,
}


def build(name, values, kind, **options):
    if kind == "dynamic":
        return getattr(cc, f"DynamicRange{name}")(values, **options)
    return getattr(cc, f"Range{name}")(values, method=kind, **options)


@settings(max_examples=120)
@given(DTYPES.flatmap(arrays), KINDS, POLICIES, st.sampled_from(list(COMPARISONS)))
def test_searches_equal_a_scan(values, kind, nan_policy, comparison):
    side, inclusive = comparison
    index = build({"below": "Min", "above": "Max"}[side], values, kind, nan_policy=nan_policy)
    starts, stops = some_ranges(len(values))
    starts[::9] = stops[::9]
    thresholds = np.resize(values[::-1], len(starts))
    hits = [
        i + np.flatnonzero(COMPARISONS[comparison](values[i:j], threshold))
        for i, j, threshold in zip(starts, stops, thresholds, strict=True)
    ]
    for which, end in (("first", 0), ("last", -1)):
        search = getattr(index, f"{which}_{side}")
        expected = [found[end] if len(found) else -1 for found in hits]
        for column in (thresholds, list(thresholds)):
            assert search(column, starts, stops, inclusive=inclusive).tolist() == expected
        one = search(thresholds[-1], starts[-1], stops[-1], inclusive=inclusive)
        assert one == (None if expected[-1] < 0 else expected[-1])


@settings(max_examples=120)
@given(DTYPES.flatmap(arrays), KINDS, POLICIES, st.sampled_from(["Min", "Max"]))
def test_the_last_tie_is_the_first_of_the_reversed_array(values, kind, nan_policy, name):
    n, (starts, stops) = len(values), some_ranges(len(values))
    query, mirror = (
        getattr(build(name, array, kind, nan_policy=nan_policy), f"arg{name.lower()}")
        for array in (values, values[::-1])
    )
    mirrored = mirror(n - stops, n - starts)
    expected = np.where(mirrored < 0, -1, n - 1 - mirrored)
    assert_array_equal(query(starts, stops, ties="last"), expected)
    assert query(starts[0], stops[0], ties="last") == (None if expected[0] < 0 else expected[0])


def test_the_method_for_unit_steps():
    index = cc.RangeMin([2, 1, 2, 1, 2, 3], method="plus_minus_one")
    assert index.argmin(0, ties="last") == 3
    assert (index.last_below(2), index.last_below(2, inclusive=True)) == (3, 4)


def test_an_inclusive_threshold_between_two_values_is_exact():
    lows, highs = (cls([2**53 + 1, 2**53 + 3]) for cls in (cc.RangeMin, cc.RangeMax))
    assert lows.last_below(float(2**53), inclusive=True) is None
    assert lows.last_below(2**53 + 3 - Fraction(1, 9), inclusive=True) == 0
    assert highs.first_above(2**53 + 1 + Decimal("0.1"), inclusive=True) == 1
    assert cc.RangeMin([0.1]).first_below(Decimal("0.1"), inclusive=True) is None
    days = np.array(["2024-01-01", "2024-01-02"], "M8[D]")
    assert cc.RangeMin(days).last_below("2024-01-01T23", inclusive=True) == 0
    assert cc.RangeMax(days).first_above("2024-01-01T01", inclusive=True) == 1
    assert cc.RangeMax(days).first_above("2024-01-01", inclusive=True) == 0


def test_searches_see_updates():
    index = cc.DynamicRangeMax([1.0, 5.0, 2.0, 5.0])
    index.update([3, 0], [NAN, 5.0])
    assert (index.last_above(4), index.argmax(0, 3, ties="last")) == (1, 1)
    assert index.argmax(0, ties="last") == 3


@pytest.fixture(params=[cc.RangeMin, cc.DynamicRangeMin])
def index(request):
    return request.param(np.array([5, 4, 6, 2], np.int8))


def test_clipping(index):
    assert (index.min(-9, 2, clip=True), index.argmin(1, 10**30, clip=True)) == (4, 3)
    assert index.min([-(2**63), 2], [1, 10**30], clip=True).tolist() == [5, 2]
    assert index.min(2, np.array([2**64 - 1], np.uint64), clip=True).tolist() == [2]
    assert index.min([9, -5, 3], [12, -1, 9], clip=True, default=0).tolist() == [0, 0, 2]
    assert index.first_below(5, [-3, 2, 9], clip=True).tolist() == [1, 3, -1]
    with pytest.raises(ValueError, match="empty"):
        index.min(9, 12, clip=True)
    with pytest.raises(IndexError, match="reversed"):
        index.min([3], [1], clip=True)


def test_no_stop_is_the_end(index):
    assert (index.min(1, None), index.argmin(1), index.min(1, None, default=0)) == (2, 3, 2)
    assert index.argmin([0, 4], None, default=-7).tolist() == [3, -7]


@pytest.mark.parametrize(
    "column",
    [
        list,
        pl.Series,
        pa.array,
        pd.Series,
        pd.array,
        lambda items: np.array(items, "f4"),
        lambda items: np.array(items, float).tolist(),
        lambda items: pd.array(items, "Float64"),
        lambda items: np.ma.masked_equal([99 if item is None else item for item in items], 99),
    ],
)
def test_a_null_end_makes_an_empty_range(index, column):
    starts, stops = column([0, None, 2, None]), column([2, 3, None, None])
    for clip in (False, True):
        assert index.min(starts, stops, default=9, clip=clip).tolist() == [4, 9, 9, 9]
        assert index.argmin(starts, 4, default=None, clip=clip).tolist() == [3, -1, 3, -1]
    with pytest.raises((TypeError, ValueError), match="start"):
        index.min(starts, stops)


def test_what_a_default_does_not_excuse(index):
    assert [index.min(null, 2, default="-") for null in (None, NAN, pd.NA)] == ["-"] * 3
    assert index.min([0, 1], NAN, default=9).tolist() == [9, 9]
    for start in (1.5, [1.5], np.array([NAN, 1.5]), [True], ["1"]):
        with pytest.raises(TypeError, match="start"):
            index.min(start, 3, default=9)
    for start in (np.array([NAN, -1]), [None, 5], np.array([np.inf]), np.array([-(2**63)])):
        with pytest.raises(IndexError, match="start"):
            index.min(start, 3, default=9)
    with pytest.raises(ValueError, match="unknown ties"):
        index.argmin(0, 2, ties="right")


def test_a_default_of_nan_gives_floats(index):
    assert_array_equal(index.min([0, 2], 2, default=NAN), [4.0, NAN], strict=True)
    assert_array_equal(index.argmin([0, 2], 2, default=NAN), [1.0, NAN], strict=True)
    large = cc.RangeMin([2**60, 2**60 + 1, -(2**63)])
    assert_array_equal(large.min([0, 1, 1], [2, 1, 3], default=NAN), [2.0**60, NAN, -(2.0**63)])
    with pytest.raises(ValueError, match="would round the answer at position 1"):
        large.min([0, 1], 2, default=NAN)
