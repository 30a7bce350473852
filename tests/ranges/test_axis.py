"""One range index over every lane of an array."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pytest
from numpy.testing import assert_array_equal
from places import SAVED
from twins import RANGE_METHODS

import concestor as cc

TABLE = np.array([[5, 1, 7], [4, 3, 7], [6, 1, 2], [4, 8, 9]])


@pytest.mark.parametrize("method", [*RANGE_METHODS, "plus_minus_one"])
@pytest.mark.parametrize("axis", [0, 1, -1])
def test_each_lane_is_an_index_of_its_own(method, axis):
    rng = np.random.default_rng(0)
    values = rng.choice([-1.0, 1.0], (37, 5, 4)).cumsum(axis)
    if method != "plus_minus_one":
        values[values == 2] = np.nan
    index = cc.RangeMax(values, axis=axis, method=method, nan_policy="omit")
    lanes = np.moveaxis(values, axis, -1)
    assert (len(index), index.shape, index.axis) == (lanes.shape[-1], values.shape, axis % 3)
    starts, stops = np.sort(rng.integers(-1, len(index) + 2, (2, 30, *lanes.shape[:-1])), axis=0)
    thresholds = rng.integers(-3, 3, lanes.shape[:-1])
    for ask in (
        lambda index, at: index.max(starts[at], stops[at], clip=True, default=99),
        lambda index, at: index.argmax(starts[at], stops[at], clip=True, default=99, ties="last"),
        lambda index, at: index.first_above(thresholds[at], starts[at], stops[at], clip=True),
        lambda index, at: index.last_above(0, starts[at], clip=True, inclusive=True),
    ):
        together = ask(index, ...)
        for lane in np.ndindex(lanes.shape[:-1]):
            alone = ask(cc.RangeMax(lanes[lane], nan_policy="omit"), (..., *lane))
            assert_array_equal(together[(..., *lane)], alone, strict=True)


@pytest.mark.parametrize("form", [np.asarray, np.asfortranarray, pd.DataFrame, pl.DataFrame])
def test_broadcasting(form):
    index = cc.RangeMin(form(TABLE), axis=0)
    assert index.min(0, 2).tolist() == [4, 1, 7]
    assert index.argmin([0, 1, 3], 4).tolist() == [1, 2, 3]
    assert index.min([[0], [3]]).tolist() == [[4, 1, 2], [4, 8, 9]]
    assert index.first_below(4).tolist() == [-1, 0, 2]
    assert_array_equal(index.min([0, None, 4], default=np.nan), [4, np.nan, np.nan])
    assert repr(index) == "RangeMin(len=4, shape=(4, 3), axis=0, dtype=int64, method='auto')"


def test_one_dimension_and_none():
    index = cc.RangeMin([3, 1], axis=-1)
    assert (index.min(0, 2), index.axis, index.shape) == (1, None, (2,))
    assert cc.RangeMin(np.empty((0, 2)), axis=0).min(0, default=1).tolist() == [1, 1]
    assert cc.RangeMin(np.empty((2, 0)), axis=0).argmin([[0], [1]]).shape == (2, 0)


def test_saving_and_pickling(tmp_path):
    index = cc.RangeMin(TABLE, axis=1)
    index.save(tmp_path / "table.cc")
    assert b'"version":"2"' in (tmp_path / "table.cc").read_bytes()
    specimen = cc.load(SAVED / "v2" / "range_axis.cc")
    for copy in (cc.load(tmp_path / "table.cc"), pickle.loads(pickle.dumps(index)), specimen):
        assert (copy.shape, copy.axis, copy.argmin(0, 3).tolist()) == ((4, 3), 1, [1, 1, 1, 0])
    damaged = (tmp_path / "table.cc").read_bytes().replace(b'"4, 3"', b'"9, 3"')
    (tmp_path / "damaged.cc").write_bytes(damaged)
    with pytest.raises(ValueError, match="damaged.*shape"):
        cc.load(tmp_path / "damaged.cc", verify=False)


def test_bad_input():
    with pytest.raises(ValueError, match=r"one-dimensional.*\(4, 3\).*axis="):
        cc.RangeMin(TABLE)
    with pytest.raises(ValueError, match="axis -3 is out of range for 2-dimensional"):
        cc.RangeMin(TABLE, axis=-3)
    with pytest.raises(TypeError, match="axis must be"):
        cc.RangeMin(TABLE, axis=(0, 1))
    with pytest.raises(ValueError, match=r"values\[3, 1\] is NaN"):
        cc.RangeMin(np.where(TABLE == 8, np.nan, TABLE), axis=0, nan_policy="raise")
    index = cc.RangeMin(TABLE, axis=0)
    with pytest.raises(ValueError, match=r"start has shape \(2,\).*axis has shape \(3,\)"):
        index.min([0, 1], 4)
    with pytest.raises(IndexError, match="stop 5 is out of range for length 4"):
        index.min(0, 5)
