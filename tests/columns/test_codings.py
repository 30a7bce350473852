"""Values that NumPy has no dtype for: ordered categories, decimals, times of day, wide integers."""

import copy
import datetime as dt
import json
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from places import SAVED

import concestor as cc
from concestor._columns.saving import loads

SIZES = pd.Categorical(["M", "S", None, "L"], ["S", "M", "L", "XL"], ordered=True)
DAYS = pd.date_range("2020", periods=3)


def test_an_order_of_numbers_is_the_columns_own():
    index = cc.RangeMin(pd.Categorical([1, 3, 2], categories=[3, 2, 1], ordered=True))
    assert (index.argmin(0, 3), index.min(0, 3), index.dtype) == (1, 3, np.int64)
    assert index.min([0, 2, 1], [1, 3, 1], default=-7).tolist() == [1, 2, -7]
    np.testing.assert_array_equal(index.min(0, [3, 0], default=np.nan), [3, np.nan])
    assert cc.cartesian_tree(SIZES.dropna()).roots.tolist() == [1]
    with pytest.raises(TypeError, match="2.5.*categories 3 < 2 < 1"):
        index.first_below(2.5)
    for default in (None, 0.5, 2**63):
        with pytest.raises(ValueError, match="default"):
            index.min([0], [0], default=default)


def test_categories_that_ascend_or_have_no_order_are_plain_numbers():
    for column in (pd.Categorical([2, 1], ordered=True), pd.Categorical([2, 1], categories=[2, 1])):
        assert cc.RangeMin(column).first_below(1.5) == 1


def test_words():
    index = cc.DynamicRangeMax(SIZES, nan_policy="omit")
    assert index.max([0, 2, 3], [2, 3, 3], default="none").tolist() == ["M", None, "none"]
    assert repr(index) == "DynamicRangeMax(len=4, dtype=object)"
    with pytest.raises(ValueError, match=r"value\[1\] is 'XS'"):
        index.update([0, 1], ["XL", "XS"])
    assert index.max(0, 4) == "L"
    index.update(2, "XL")
    assert (index.max(0, 4), index.first_above("L")) == ("XL", 2)


def test_more_categories_than_a_small_code_holds():
    order = np.random.default_rng(0).permutation(2100)
    index = cc.RangeMax(pd.Categorical(order, order, ordered=True))
    np.testing.assert_array_equal(index.max(0, np.arange(1, 2101)), order)


@pytest.mark.parametrize(
    "categories",
    [
        ["b", 'a "quoted" \0 é'], [2.5, -np.inf], [True, False], ["n/a", 1], [b"b", b"a"],
        DAYS[::-1], pd.interval_range(0.0, 1.0, 2),
        [Decimal(2), Decimal("1.10")], DAYS.date, DAYS[::-1] - DAYS[0], DAYS.to_period(),
        [dt.time(22), dt.time(6)], pd.Index([(1, "a"), (0, "b")], tupleize_cols=False),
        pd.IntervalIndex.from_breaks(DAYS.tz_localize("Asia/Tokyo")),
        pd.IntervalIndex.from_breaks(DAYS - DAYS[0]), np.array([2**64 - 1, 0], "u8"),
    ],
)  # fmt: skip
def test_categories_of_every_type_survive_saving(categories, tmp_path):
    column = pd.Categorical.from_codes([1, 0], categories, ordered=True)
    cc.RangeMin(column).save(tmp_path / "index")
    loaded = cc.load(tmp_path / "index")
    for index in (loaded, pickle.loads(pickle.dumps(loaded)), copy.deepcopy(loaded)):
        assert [index.min(0, 1), index.min(0, 2)] == list(column)
        assert index.first_below(column).tolist() == [1, -1]


def test_categories_that_are_times_keep_their_zone():
    column = pd.Categorical.from_codes([1, 0], DAYS[::-1].tz_localize("Asia/Tokyo"), ordered=True)
    index = pickle.loads(pickle.dumps(cc.RangeMin(column)))
    assert (str(index.tz), index.first_below("2020-01-02")) == ("Asia/Tokyo", 1)


def test_a_category_that_cannot_be_saved_is_refused_at_once():
    with pytest.raises(TypeError, match="category Fraction.*codes"):
        cc.RangeMin(pd.Categorical([Fraction(1, 3)], ordered=True))


def test_decimals_compare_exactly_with_any_number():
    for extra in ([], [Decimal("Infinity")], [Decimal(1) / 3]):
        items = [Decimal("0.3"), Decimal("0.1"), Decimal("NaN"), 0, *extra]
        index = cc.RangeMin(items)
        thresholds = [0.1, Decimal("0.1"), Fraction(1, 7), np.int8(1), np.inf, -np.inf, np.nan]
        assert index.first_below(thresholds).tolist() == [1, 3, 1, 0, 0, -1, -1]
        assert (str(index.min(0, 2)), index.min(0, 3)) == ("0.1", None)


def test_an_update_is_never_rounded():
    prices = cc.DynamicRangeMin([Decimal("1.50"), Decimal("2.25")])
    prices.update(1, Decimal("0.07"))
    wide = cc.DynamicRangeMin([2**60 + 1, None])
    for index, bad in (
        (prices, Decimal("0.001")),
        (prices, 10**17),
        (wide, 2**63 - 1),
        (wide, 0.5),
    ):
        with pytest.raises(ValueError, match="cannot hold"):
            index.update([1], [bad])
    assert prices.min(0, 2) == Decimal("0.07")


def test_times_of_day():
    assert cc.RangeMax([dt.time(9), dt.time(17, 30)]).first_above(["09:00", "18:00"]).tolist() == [
        1,
        -1,
    ]
    for column in (pl.Series([2, 1]).cast(pl.Time), pa.array([2, 1], pa.time64("ns"))):
        assert cc.RangeMin(column).argmin(0, 2) == 1
        assert cc.RangeMin(column).first_below(column).tolist() == [1, -1]
    with pytest.raises(TypeError, match="without a zone"):
        cc.RangeMin([dt.time(9, tzinfo=dt.UTC)])


def test_only_an_answer_that_would_round_is_refused():
    index = cc.RangeMin([2**60 + 1, 2**60, None, 5], nan_policy="omit")
    assert index.argmin(0, [1, 2, 4]).tolist() == [0, 1, 3]
    np.testing.assert_array_equal(
        index.min([0, 2, 0, 1], [2, 3, 4, 1], default=0), [2**60, np.nan, 5, 0]
    )
    with pytest.raises(ValueError, match=f"would round {2**60 + 1}"):
        index.min(0, 1)


def test_only_a_column_with_a_meaning_needs_the_second_version(tmp_path):
    for column, version in ((DAYS, "1"), (DAYS.tz_localize("Asia/Tokyo"), "2"), (SIZES, "2")):
        cc.RangeMin(column).save(tmp_path / "index")
        header, _ = json.JSONDecoder().raw_decode(
            (tmp_path / "index").read_bytes()[8:].decode("latin-1")
        )
        assert header["__metadata__"]["version"] == version


def test_an_array_of_positions_is_not_stretched_to_fit_the_values():
    index = cc.DynamicRangeMin(np.zeros(3))
    for at, values in (([0, 1, 2], [[1], [2], [3]]), ([[0], [1]], [1, 2]), ([0], [1, 2])):
        with pytest.raises(ValueError, match="cannot be broadcast to the shape of index"):
            index.update(at, values)
    index.update([0, 1], [[1, 2]])
    assert index.min([0, 1, 2], [1, 2, 3]).tolist() == [1, 2, 0]


def test_a_long_batch_of_updates_keeps_nulls_signs_and_meaning():
    at = np.arange(2**18) % 3
    floats = cc.DynamicRangeMin([np.nan, 1, 2, -0.0, np.nan])
    floats.update(at, np.array([5, np.nan, -0.0])[at])
    expected = np.array([5, np.nan, -0.0, -0.0, np.nan])
    assert floats.min(range(5), range(1, 6)).tobytes() == expected.tobytes()
    times = cc.DynamicRangeMin(DAYS.tz_localize("Asia/Tokyo"))
    times.update(at, "2021-01-01")
    times = pickle.loads(pickle.dumps(times))
    assert (str(times.tz), times.min(0, 3)) == ("Asia/Tokyo", np.datetime64("2020-12-31T15"))


@pytest.mark.parametrize(
    ("name", "items"),
    [
        ("zone", [np.datetime64("2020-01-01T15"), np.datetime64("2019-12-31T15")]),
        ("levels", ["high", "low"]),
        ("intervals", [pd.Interval(1, 2), pd.Interval(0, 1)]),
        ("decimals", [Decimal("1.50"), None]),
        ("times_of_day", [dt.time(9, 30), dt.time(8)]),
        ("integers", [2**60, 5]),
    ],
)
def test_files_from_the_release_that_added_them(name, items):
    index = cc.load(SAVED / "v2" / f"meaning_{name}.cc")
    assert list(index.min([0, 1], [1, 2])) == items
    assert str(index.tz) == ("Asia/Tokyo" if name == "zone" else "None")


@pytest.mark.parametrize("rows", [list, lambda rows: pd.DataFrame(dict(enumerate(rows)))])
def test_several_columns_keep_their_meaning(rows):
    axis = 1 if rows is list else 0
    sizes = cc.RangeMax(rows([SIZES, SIZES[::-1]]), axis=axis, nan_policy="omit")
    assert sizes.max(0, 2).tolist() == ["M", "L"]
    assert (
        str(cc.RangeMin(rows([DAYS.tz_localize("Asia/Tokyo")] * 2), axis=axis).tz) == "Asia/Tokyo"
    )
    with pytest.raises(TypeError, match="same ordered categories"):
        cc.rolling_min(rows([SIZES, [1, 2, 3, 4]]), 2)


def test_groups_that_differ_by_a_nanosecond():
    groups = pl.Series([1, 2, 1]).cast(pl.Time)
    assert cc.rolling_min([1, 2, 3], 2, groups=groups).tolist() == [1, 2, 1]


@pytest.mark.parametrize(
    "change",
    [
        {"dtype": "(40000000,)f8"},
        {"dtype": "U100000000"},
        {"dtype": "V100000000"},
        {"dtype": "f8,f8"},
        {"levels": [[1], [2]]},
        {"zone": []},
    ],
)
def test_only_the_categories_that_are_written_are_loaded(change):
    fields = {"kind": "levels", "dtype": "int64", "levels": [2, 1]}
    fields |= {"has_nulls": False, "by_value": False}
    assert loads(json.dumps(fields)).keys == [2, 1]
    with pytest.raises(ValueError, match="damaged"):
        loads(json.dumps(fields | change))
