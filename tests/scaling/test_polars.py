"""concestor.polars, against the direct calls."""

import datetime
from decimal import Decimal

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal, assert_series_equal
from twins import EXAMPLE, random_parents, write_taxdump

import concestor as cc
import concestor.polars as cp

N = 3000
RNG = np.random.default_rng(0)
FRAME = pl.DataFrame(
    {
        "x": pl.Series(RNG.integers(0, 50, N)).scatter(RNG.integers(0, N, N // 4), None),
        "t": RNG.integers(0, 900, N).cumsum().astype("M8[ms]"),
        "key": RNG.choice(list("abc"), N),
        "side": RNG.integers(0, 2, N),
        "width": RNG.integers(1, 9, N),
    }
)
TREE = cc.Tree(EXAMPLE, lengths=np.arange(8), names=[*"abcdefg", None])
STAFF = cc.Tree.from_edges(child=["bo", "cy", "di", "ed"], parent=["al", "al", "cy", None])
A, B = pl.col("a"), pl.col("b")


def stream(lazy):
    if tuple(map(int, pl.__version__.split(".")[:2])) >= (1, 25):
        return lazy.collect(engine="streaming")
    # The engine of that time turns any column of times of day into integers.
    return lazy.collect(streaming=pl.Time not in lazy.collect_schema().dtypes())


def evaluate(frame, expression):
    """The column, which is the same in every engine, and has the dtype that was declared."""
    eager, half = frame.select(expression), len(frame) // 2
    lazy = pl.concat([frame[:half].lazy(), frame[half:].lazy()], rechunk=False).select(expression)
    assert lazy.collect_schema() == eager.schema
    assert_frame_equal(lazy.collect(), eager)
    assert_frame_equal(stream(lazy), eager)
    return eager.to_series()


def with_nulls(positions):
    return [None if position < 0 else position for position in positions.tolist()]


@pytest.mark.parametrize("extreme", ["min", "max"])
@pytest.mark.parametrize(
    ("window", "options"),
    [
        (5, {"min_count": 4}),
        (4, {"align": "left", "groups": "key"}),
        (4, {"groups": ["key", "side"]}),
        ("2s", {"by": "t", "groups": "key"}),
        (3, {"closed": "left"}),
        (pl.col("width"), {}),
    ],
)
def test_rolling_is_the_direct_call(extreme, window, options):
    columns = {key: FRAME[options[key]] for key in options.keys() & {"by", "groups"}}
    width = FRAME["width"] if isinstance(window, pl.Expr) else window
    for name in (f"rolling_{extreme}", f"rolling_arg{extreme}"):
        found = evaluate(FRAME, getattr(cp, name)("x", window, **options))
        direct = getattr(cc, name)(FRAME["x"], width, **options | columns)
        assert (found.name, found.dtype) == ("x", pl.Int64)
        assert found.to_list() == with_nulls(np.nan_to_num(direct, nan=-1))


def test_rolling_over_groups():
    x = pl.col("x")
    ours = evaluate(FRAME, cp.rolling_max(x, 20, min_count=10).over("key"))
    assert_series_equal(ours, evaluate(FRAME, cp.rolling_max(x, 20, min_count=10, groups="key")))
    by_side = cp.rolling_max(x, 20, groups="side").over("key")
    by_both = cp.rolling_max(x, 20, groups=["side", "key"])
    assert_series_equal(evaluate(FRAME, by_side), evaluate(FRAME, by_both))
    by_time = evaluate(FRAME, cp.rolling_argmin(x, "3s", by=pl.col("t")).over("key"))
    for key in "abc":
        rows = FRAME["key"] == key
        direct = cc.rolling_argmin(FRAME["x"].filter(rows), "3s", by=FRAME["t"].filter(rows))
        assert by_time.filter(rows).to_list() == with_nulls(direct)


def test_a_later_filter_or_slice_does_not_cut_the_windows():
    lazy = FRAME.lazy().with_columns(low=cp.rolling_min("x", 9), at=cp.rolling_argmin("x", 9))
    for cut in (lambda frame: frame.filter(pl.col("side") == 1), lambda frame: frame.slice(70, 9)):
        assert_frame_equal(cut(lazy).collect(), cut(lazy.collect()))
        assert_frame_equal(stream(cut(lazy)), cut(lazy.collect()))


def test_an_unknown_option_is_refused_before_the_query_runs():
    with pytest.raises(TypeError, match=r"^got an unexpected keyword argument 'min_samples'"):
        cp.rolling_max("x", 3, min_samples=1)


def test_a_calendar_month_as_the_window():
    days = np.array(["2024-01-31", "2024-02-01", "2024-02-29", "2024-03-01", "2024-03-30"], "M8[D]")
    frame, date = pl.DataFrame({"date": days, "x": [1, 2, 3, 4, 5]}), pl.col("date")
    lows = frame.select(cp.rolling_min("x", date - date.dt.offset_by("-1mo"), by="date"))
    assert lows["x"].to_list() == [1, 1, 1, 3, 4]


def test_rolling_each_of_several_columns():
    both = FRAME.select(cp.rolling_min(pl.col("x", "width"), 3))
    assert_frame_equal(both, FRAME.select(cp.rolling_min("x", 3), cp.rolling_min("width", 3)))
    with pytest.raises(Exception, match="one column"):
        FRAME.select(cp.rolling_argmin(pl.col("x", "width"), 3, groups="key"))


@pytest.mark.skipif(not hasattr(pl, "self_dtype"), reason="an older polars evaluates them twice")
def test_the_values_are_evaluated_once():
    least = cp.rolling_min(pl.int_range(N).shuffle(), N).last()
    assert pl.select(least).item() == 0


def test_nan_is_not_a_null():
    frame = pl.DataFrame({"x": [np.nan, 1.0, 2.0, None]})
    assert evaluate(frame, cp.rolling_min("x", 2)).to_list() == [None, 1, 1, 2]
    found = evaluate(frame, cp.rolling_min("x", 2, nan_policy="propagate"))
    assert str(found.to_list()) == "[None, nan, 1.0, None]"


DAY = datetime.datetime(2025, 6, 2)
STEPS = [2, 1, 3]
COLUMNS = [
    pl.Series([True, False, True]),
    pl.Series(STEPS, dtype=pl.UInt8),
    pl.Series([2**62 + step for step in STEPS]),
    pl.Series(STEPS, dtype=pl.Float32),
    pl.Series([DAY.date() + datetime.timedelta(step) for step in STEPS]),
    pl.Series([DAY.replace(hour=step) for step in STEPS]).dt.replace_time_zone("America/Chicago"),
    pl.Series([datetime.timedelta(step) for step in STEPS]),
    pl.Series([datetime.time(step) for step in STEPS]),
    pl.Series([Decimal(f"{step}.25") for step in STEPS], dtype=pl.Decimal(38, 2)),
    pl.Series(["mid", "low", "high"], dtype=pl.Enum(["low", "mid", "unused", "high"])),
]


@pytest.mark.parametrize("column", COLUMNS, ids=lambda column: str(column.dtype)[:9])
def test_extremes_keep_their_dtype(column):
    expected = column.gather(pl.Series([None, 1, 1])).alias("a")
    frame = pl.DataFrame({"a": column, "b": 0})
    for groups in (None, B):
        rolled = cp.rolling_min(A, 2, min_count=2, groups=groups)
        assert_series_equal(evaluate(frame, rolled), expected)
    ranges = pl.DataFrame({"a": [None, 0, 1], "b": [1, 2, 3]})
    least = cp.map_query(cc.RangeMin(column), "min", A, B, default=None)
    assert_series_equal(evaluate(ranges, least), expected)


def test_values_that_polars_holds_otherwise():
    starts = pl.DataFrame({"a": [0, 1]})
    for values, expected in [
        (np.array([-1, 7]), [-1, 7]),
        (np.array([0.5, np.inf], np.float16), [0.5, np.inf]),
        (np.array(["2025-06-02", "NaT"], "M8[s]"), [DAY, None]),
        (np.array(["2025-06", "NaT"], "M8[M]"), [datetime.date(2025, 6, 1), None]),
    ]:
        least = cp.map_query(cc.RangeMin(values), "min", A, A + 1)
        assert evaluate(starts, least).to_list() == expected
    with pytest.raises(TypeError, match="ask for positions"):
        cp.map_query(cc.RangeMin(np.array([1], "m8[ps]")), "min", A)


@pytest.mark.parametrize(
    ("query", "args", "dtype", "expected"),
    [
        ("lca", (A, B), pl.Int64, [2, 0, None]),
        ("ancestor", (A, 2), pl.Int64, [2, None, None]),
        ("hops", ("b", B), pl.Int64, [4, 0, 3]),
        ("distance", (A, [4, 1, 0]), pl.Float64, [0, 1, None]),
        ("is_ancestor", (A, B), pl.Boolean, [False, True, False]),
        ("name", (B,), pl.String, [None, "b", "d"]),
        ("children", (B,), pl.List(pl.Int64), [[], [], [4]]),
        ("path", (A, B), pl.List(pl.Int64), [[4, 3, 2, 5, 7], [0, 1], None]),
        ("lca_groups", (pl.concat_list(A, B),), pl.Int64, [2, 0, 3]),
    ],
)
def test_no_answer_is_a_null(query, args, dtype, expected):
    frame = pl.DataFrame({"a": [4, 0, None], "b": [7, 1, 3]})
    found = frame.select(cp.map_query(TREE, query, *args, unknown="skip")).to_series()
    assert (found.dtype, found.to_list()) == (dtype, expected)


def test_strings_lists_and_structs_in_every_engine():
    frame = pl.DataFrame({"a": ["al", "ed", "di", "cy"]})
    for query, args, dtype, expected in [
        ("parent", (), pl.String, [None, None, "cy", "al"]),
        ("children", (), pl.List(pl.String), [["bo", "cy"], [], [], ["di"]]),
        (
            "nearest",
            (iter(["di", "bo"]),),
            pl.Struct({"id": pl.String, "distance": pl.Float64}),
            [
                {"id": id, "distance": distance}
                for id, distance in [("bo", 1), (None, None), ("di", 0), ("di", 1)]
            ],
        ),
    ]:
        expression = cp.map_query(STAFF, query, A, *args)
        found = evaluate(frame, expression)
        assert (found.name, found.dtype, found.to_list()) == ("a", dtype, expected)
        assert frame.clear().select(expression).schema == {"a": dtype}


def test_a_taxonomy_from_its_path(tmp_path):
    cc.read_taxdump(write_taxdump(tmp_path / "dump")).save(tmp_path / "tax.cc")
    frame = pl.DataFrame({"a": [2, 9606]})
    names = cp.map_query(tmp_path / "tax.cc", "at_ranks", A, ["genus", "family"])
    table = evaluate(frame, names).struct.unnest()
    assert table.write_csv() == "genus,family\n,\nHomo,\n"
    ids = cp.map_query(tmp_path / "tax.cc", "at_ranks", nodes=A, ranks=["genus"], labels="ids")
    assert evaluate(frame, ids).to_list() == [{"genus": None}, {"genus": 9605}]


def test_many_rows_and_groups():
    tree = cc.Tree(random_parents(N))
    u, v = RNG.integers(0, N, (2, 200_000))
    frame = pl.DataFrame({"a": u, "b": v, "key": u % 3})
    assert evaluate(frame, cp.map_query(tree, "lca", A, v=B)).to_list() == tree.lca(u, v).tolist()
    steps = cp.map_query(tree, "hops", A, A.shift(), unknown="skip").over("key")
    before = frame.select(A.shift().over("key"))["a"]
    assert evaluate(frame, steps).to_list() == with_nulls(tree.hops(u, before, unknown="skip"))


def test_a_later_update_does_not_reach_a_query():
    index = cc.DynamicRangeMin([5, 4])
    least = cp.map_query(index, "min", A)
    index.update(1, 0)
    assert evaluate(pl.DataFrame({"a": [0, 1]}), least).to_list() == [4, 4]


def test_bad_calls():
    with pytest.raises(ValueError, match="query must be one of .*'lca'"):
        cp.map_query(TREE, "induced", A)
    with pytest.raises(TypeError, match=r'write pl.col\("a"\)'):
        cp.map_query(TREE, "lca", "a", "b")
    with pytest.raises(TypeError, match="among is the same for all rows"):
        cp.map_query(TREE, "nearest", A, B)
    with pytest.raises(ValueError, match="unknown must be"):
        cp.map_query(TREE, "depth", A, unknown="ignore")
    # Some versions of polars wrap the error in one of their own.
    with pytest.raises((cc.UnknownNodeError, pl.exceptions.ComputeError), match="unknown node 9"):
        pl.DataFrame({"a": [9]}).select(cp.map_query(TREE, "depth", A))
