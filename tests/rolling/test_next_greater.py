"""`next_greater` and `next_smaller`, held to the searches of a range index."""

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal

import concestor as cc


@pytest.mark.parametrize("dtype", ["?", "u1", "i2", "u4", "i8", "f2", "f4", ">f8", "M8[s]"])
@pytest.mark.parametrize("inclusive", [False, True])
def test_equals_a_search_from_each_row(dtype, inclusive):
    steps = np.random.default_rng(0).integers(-2, 3, 1500)
    rows = np.arange(len(steps))
    for numbers in (steps, steps.cumsum(), abs(rows - 700)):
        values = numbers.astype(dtype)
        if values.dtype.kind in "fM":
            values[[0, 9, *range(500, 530)]] = "nan" if values.dtype.kind == "f" else "NaT"
        highs, lows = cc.RangeMax(values, nan_policy="omit"), cc.RangeMin(values, nan_policy="omit")
        for find, first, last in [
            (cc.next_greater, highs.first_above, highs.last_above),
            (cc.next_smaller, lows.first_below, lows.last_below),
        ]:
            later = first(values, rows + 1, inclusive=inclusive)
            earlier = last(values, 0, rows, inclusive=inclusive)
            assert_array_equal(find(values, inclusive=inclusive), later, strict=True)
            assert_array_equal(find(values, inclusive=inclusive, backward=True), earlier)


def test_columns_as_users_have_them():
    grades = pd.Categorical(["mid", None, "low", "top"], ["low", "mid", "top"], ordered=True)
    large = [2**62 + 1, None, 2**62, 2**62 + 2]
    strided = np.array([3, -1, np.nan, -1, 1, -1, 4, -1])[::2]
    for values in (grades, large, pl.Series(large), pd.array(large), strided):
        assert cc.next_greater(values).tolist() == [3, -1, 3, -1]
    assert cc.next_greater([-0.0, 0.0]).tolist() == [-1, -1]
    assert cc.next_smaller([]).shape == (0,)


def test_bad_input():
    with pytest.raises(ValueError, match="one-dimensional"):
        cc.next_greater(np.zeros((2, 2)))
    with pytest.raises(TypeError, match="values must be"):
        cc.next_smaller(["a", "b"])
