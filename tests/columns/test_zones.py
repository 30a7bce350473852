"""A column's time zone, and times given as text or as Python objects."""

import datetime as dt
import pickle
import warnings
from zoneinfo import ZoneInfo

import dateutil.tz
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from containers import OnlyArray

import concestor as cc

CHICAGO = ZoneInfo("America/Chicago")
TIMES = [dt.datetime(2025, 6, 2, hour, tzinfo=CHICAGO) for hour in (9, 12, 15)]
NAIVE = dt.datetime(2025, 6, 2, 13)

pytestmark = pytest.mark.filterwarnings("error::concestor.ConcestorWarning")


@pytest.mark.parametrize(
    "column",
    [
        TIMES,
        np.array(TIMES),
        pd.Series(TIMES),
        pd.DatetimeIndex(TIMES),
        list(pd.Series(TIMES)),
        pd.Categorical(TIMES),
        pd.Series(TIMES).dt.tz_convert("dateutil/America/Chicago"),
        pl.Series(TIMES).dt.convert_time_zone("America/Chicago"),
        pa.array(TIMES),
        list(pa.array(TIMES)),
        OnlyArray(pa.array(TIMES)),
    ],
)
def test_text_without_an_offset_is_in_the_columns_zone(column, tmp_path):
    built = cc.RangeMax(column)
    built.save(tmp_path / "index")
    for index in (built, pickle.loads(pickle.dumps(built)), cc.load(tmp_path / "index")):
        assert index.tz == CHICAGO
        assert index.first_above("2025-06-02 13:00") == 2
        texts = ["2025-06-02T13", "2025-06-02 13:00Z", "2025-06-02 13:00-03:00", "2025-06-03", None]
        assert index.first_above(texts).tolist() == [2, 0, 1, -1, -1]
        assert index.max(0, 3) == np.datetime64("2025-06-02T20")


def test_updates_and_defaults_are_in_the_zone():
    index = cc.DynamicRangeMin(TIMES)
    index.update([0, 1], ["2025-01-01", "2025-07-01"])
    found = index.min([0, 1, 2], [1, 2, 2], default="2025-07-02")
    assert found.astype("M8[h]").astype(str).tolist() == [
        "2025-01-01T06",
        "2025-07-01T05",
        "2025-07-02T05",
    ]


@pytest.mark.parametrize("naive", [NAIVE, pd.Timestamp(NAIVE), NAIVE.date()])
def test_a_naive_time_is_utc_with_one_warning(naive):
    index = cc.RangeMax(TIMES)
    for threshold in (naive, [naive, naive]):
        with pytest.warns(cc.ConcestorWarning, match="no time zone.*UTC") as caught:
            assert np.all(index.first_above(threshold) == 0)
        assert [warning.filename for warning in caught] == [__file__]


def test_what_is_plainly_utc_needs_no_warning():
    assert cc.RangeMax(TIMES).first_above(np.datetime64(NAIVE)) == 0
    assert cc.RangeMax(pd.Series(TIMES).dt.tz_convert("UTC")).first_above(NAIVE) == 0
    assert cc.RangeMax([NAIVE]).tz is cc.RangeMin([1]).tz is None
    assert cc.RangeMax([*TIMES, NAIVE.replace(tzinfo=ZoneInfo("Asia/Tokyo"))]).tz == dt.UTC


def test_a_list_that_mixes_naive_and_aware_times():
    with pytest.warns(cc.ConcestorWarning, match=r"values\[3\].*no time zone") as caught:
        assert cc.RangeMin([*TIMES, NAIVE, NAIVE]).argmin(0, 5) == 3
    assert len(caught) == 1
    assert cc.RangeMin([pd.NaT, None, *TIMES]).tz == CHICAGO


@pytest.mark.parametrize("text", ["2025-03-09 02:30", "2025-11-02 01:30"])
def test_an_hour_that_is_skipped_or_repeated_needs_its_offset(text):
    index = cc.RangeMax(TIMES)
    with pytest.raises(ValueError, match="skips or repeats"):
        index.first_above(text)
    assert index.first_above([text + "-05:00"])[0] == (0 if "03-09" in text else -1)


@pytest.mark.parametrize(
    "zone", [dt.timezone(-dt.timedelta(hours=3.5)), dateutil.tz.tzoffset("", -12600)]
)
def test_a_fixed_offset_is_kept(zone):
    index = pickle.loads(pickle.dumps(cc.RangeMax([NAIVE.replace(tzinfo=zone)])))
    assert index.tz.utcoffset(None) == -dt.timedelta(hours=3.5)
    assert index.first_above(["2025-06-02 12:59", "2025-06-02 13:00"]).tolist() == [0, -1]


def test_a_zone_with_no_name_is_not_guessed_after_saving():
    index = cc.RangeMax([time.replace(tzinfo=dateutil.tz.tzstr("CST6CDT")) for time in TIMES])
    assert index.first_above("2025-06-02 13:00") == 2
    index = pickle.loads(pickle.dumps(index))
    assert index.first_above(TIMES[1]) == 2
    with pytest.raises(ValueError, match="no name.*offset"):
        index.first_above("2025-06-02 13:00")


def test_gaps_among_times_raise_no_warning_from_numpy():
    with warnings.catch_warnings(action="error"):
        for time in (NAIVE, NAIVE.date(), dt.timedelta(1)):
            index = cc.DynamicRangeMin([time, None])
            index.update([0], [None])
            assert index.first_below(None) is None
            assert index.first_below([]).size == 0
            assert np.isnat(index.min([0, 0], [0, 1], default=np.nan)).all()
