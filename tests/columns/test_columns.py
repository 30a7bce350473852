"""One suite over libraries, dtypes, nulls and chunks, held to each library's own comparisons."""

import datetime as dt
import pickle
from decimal import Decimal
from typing import NamedTuple

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute as pc
import pytest
from containers import OnlyArray, OnlyStream
from hypothesis import given, settings
from hypothesis import strategies as st

import concestor as cc


class Kind(NamedTuple):
    """A few ascending items, and their dtype in each library that has one."""

    items: list
    arrow: object
    pandas: object = None
    polars: object = None


HOURS = [dt.datetime(2025, 11, 2, hour, 30) for hour in (0, 5, 6, 7, 23)]
INSTANTS = [time.replace(tzinfo=dt.UTC) for time in HOURS]  # Chicago repeats an hour among these.
CHICAGO, WORDS = "America/Chicago", ["low", "medium", "high", "a very long word indeed"]
ORDERED = pa.dictionary(pa.int8(), pa.string(), ordered=True)
KINDS = {
    "bool": Kind([False, True], pa.bool_(), "boolean", pl.Boolean),
    "int8": Kind([-128, 0, 127], pa.int8(), "Int8", pl.Int8),
    "nanoseconds": Kind([2**60 + n for n in (0, 1, 2, 256)], pa.int64(), "Int64", pl.Int64),
    "int64": Kind([-(2**63), 0, 2**63 - 2, 2**63 - 1], pa.int64(), "Int64", pl.Int64),
    "uint64": Kind([0, 2**63, 2**64 - 2, 2**64 - 1], pa.uint64(), "UInt64", pl.UInt64),
    "float32": Kind([-np.inf, -0.5, 0.0, 2.0**100], pa.float32(), "Float32", pl.Float32),
    "date": Kind([dt.date(1, 1, 1), dt.date(1969, 12, 31), dt.date.max], pa.date32(), "O", pl.Date),
    "naive": Kind(HOURS, pa.timestamp("ms"), "M8[ms]", pl.Datetime("ms")),
    "zoned": Kind(
        INSTANTS,
        pa.timestamp("ns", CHICAGO),
        f"datetime64[ns, {CHICAGO}]",
        pl.Datetime("ns", CHICAGO),
    ),
    "duration": Kind(
        [dt.timedelta(n) for n in (-1, 0, 1e-9)], pa.duration("us"), "m8[us]", pl.Duration
    ),
    "time": Kind([dt.time(0), dt.time(9, 30), dt.time.max], pa.time64("us"), "O", pl.Time),
    "decimal": Kind(
        [Decimal(text) for text in ("-1.50", "0.10", "9007199254740992.01", "9007199254740992.02")],
        pa.decimal128(20, 2),
        "O",
        pl.Decimal(20, 2),
    ),
    "wide decimal": Kind(
        [
            Decimal(f"{whole}.00000{last}")
            for whole, last in ((-(10**25), 0), (0, 1), (10**25, 0), (10**25, 1))
        ],
        pa.decimal128(38, 6),
        "O",
        pl.Decimal(38, 6),
    ),
    "words": Kind(WORDS, ORDERED, pd.CategoricalDtype(WORDS, True), pl.Enum(WORDS)),
    "grades": Kind(
        [3, 2, 1], pa.dictionary(pa.int8(), pa.int64(), True), pd.CategoricalDtype([3, 2, 1], True)
    ),
}


def arrow(kind, places):
    """An array with an offset into its buffers."""
    places = pa.array([0, None, 0, *places], pa.int8())
    if pa.types.is_dictionary(kind.arrow):
        return pa.DictionaryArray.from_arrays(places, pa.array(kind.items), ordered=True)[3:]
    return pa.array(kind.items, kind.arrow).take(places)[3:]


def column_of(library, kind, places, cut=0):
    """The items at `places`, with a null for each `None`, in two chunks that meet at `cut`."""
    items = [None if place is None else kind.items[place] for place in places]
    if library == "pandas":
        return pd.Series(items, dtype=kind.pandas, index=np.arange(len(items))[::-1])
    if library == "polars":
        parts = [pl.Series(part, dtype=kind.polars) for part in (items[:cut], items[cut:])]
        return pl.concat(parts, rechunk=False)
    if library == "list":
        return items
    whole = arrow(kind, places)
    chunks = pa.chunked_array([whole[:cut], whole[cut:]])
    return {
        "pyarrow": lambda: chunks,
        "pandas on Arrow": lambda: pd.Series(pd.arrays.ArrowExtensionArray(chunks)),
        "array capsule": lambda: OnlyArray(whole),
        "stream capsule": lambda: OnlyStream(chunks),
    }[library]()


def own_answers(column, start, stop, threshold):
    """The library's own argmin, argmax and `< threshold` of a range that is not all null."""
    if isinstance(column, pl.Series):
        part = column[start:stop]
        bar = pl.Series([threshold], dtype=part.dtype)
        below = pl.select(pl.lit(part) < pl.lit(bar).first()).to_series()
        # Not every version has an `arg_min` for these types.
        keys = part.to_physical() if part.dtype in (pl.Time, pl.Enum) else part
        keys = keys.rank("dense") if part.dtype == pl.Decimal else keys
        return keys.arg_min(), keys.arg_max(), below.fill_null(False).to_list()
    if isinstance(column, pd.Series) and not isinstance(column.dtype, pd.ArrowDtype):
        part = column.iloc[start:stop].reset_index(drop=True).dropna()
        below = (part < threshold).reindex(range(stop - start), fill_value=False)
        return part.index[part.argmin()], part.index[part.argmax()], below.tolist()
    if isinstance(column, pa.ChunkedArray) and not pa.types.is_dictionary(column.type):
        part = column[start:stop]
        least, most = (
            pc.array_sort_indices(part, order=order)[0].as_py()
            for order in ("ascending", "descending")
        )
        return (
            least,
            most,
            pc.less(part, pa.scalar(threshold, part.type)).fill_null(False).to_pylist(),
        )
    return None


def same(found, item):
    if isinstance(found, np.datetime64 | np.timedelta64):
        item = item.replace(tzinfo=None) if isinstance(item, dt.datetime) else item
        return found == type(found)(item)
    return found == item and isinstance(found, int | float) == isinstance(item, int | float)


LIBRARIES = [
    "list",
    "pandas",
    "polars",
    "pyarrow",
    "pandas on Arrow",
    "array capsule",
    "stream capsule",
]
CASES = [
    (library, name)
    for library in LIBRARIES
    for name, kind in KINDS.items()
    if not (library == "list" and pa.types.is_dictionary(kind.arrow))
    and not (library == "polars" and kind.polars is None)
]


def places_in(kind, nulls=True):
    choices = [*range(len(kind.items)), *[None] * nulls]
    return st.lists(st.sampled_from(choices), min_size=1, max_size=11).filter(
        lambda x: set(x) != {None}
    )


def check_range(lows, highs, kind, places, start, stop, bar):
    """Returns argmin, argmax and which items are below the item at `bar`, all within the range."""
    present = [at for at in range(start, stop) if places[at] is not None]
    least = min(present, key=places.__getitem__, default=None)
    most = max(present, key=places.__getitem__, default=None)
    assert (lows.argmin(start, stop), highs.argmax(start, stop)) == (least, most)
    below = [at for at in present if places[at] < bar]
    above = [at for at in present if places[at] > bar]
    assert lows.first_below(kind.items[bar], start, stop) == min(below, default=None)
    assert highs.first_above(kind.items[bar], start, stop) == min(above, default=None)
    if least is None:
        assert pd.isna(lows.min(start, stop))
        return None
    item = kind.items[places[least]]
    if lows.dtype == float and float(item) != item:
        with pytest.raises(ValueError, match=f"would round {item}"):
            lows.min([start], stop)
    else:
        assert same(lows.min(start, stop), item)
        batch = lows.min([start], stop)
        assert batch.dtype == lows.dtype
        assert batch[0] == lows.min(start, stop)
    return least - start, most - start, [at in below for at in range(start, stop)]


@pytest.mark.parametrize(("library", "name"), CASES)
@settings(max_examples=6)
@given(data=st.data())
def test_values_and_thresholds(library, name, data):
    kind = KINDS[name]
    places = data.draw(places_in(kind))
    cut, bar = (
        data.draw(st.integers(0, len(places))),
        data.draw(st.integers(0, len(kind.items) - 1)),
    )
    column = column_of(library, kind, places, cut)
    lows, highs = cc.RangeMin(column, nan_policy="omit"), cc.RangeMax(column, nan_policy="omit")
    highs = pickle.loads(pickle.dumps(highs))
    for start, stop in {(0, len(places)), (0, cut), (cut, len(places))}:
        if start < stop and (found := check_range(lows, highs, kind, places, start, stop, bar)):
            least, most, below = own_answers(column, start, stop, kind.items[bar]) or found
            # polars does not always give the first of equal items.
            assert [places[start + at] for at in found[:2]] == [
                places[start + least],
                places[start + most],
            ]
            assert found[2] == below

    def first_below(bar):
        return next(
            (at for at, place in enumerate(places) if None not in (place, bar) and place < bar), -1
        )

    assert lows.first_below(column).tolist() == list(map(first_below, places))
    if None in places:
        assert cc.RangeMin(column).argmin(0, len(places)) == places.index(None)
        with pytest.raises(ValueError, match=rf"values\[{places.index(None)}\]"):
            cc.RangeMin(column, nan_policy="raise")


@pytest.mark.parametrize(("library", "name"), CASES)
def test_updates(library, name):
    kind = KINDS[name]
    before = [*range(len(kind.items)), None]
    after = before[::-1]
    lows, highs = (
        cls(column_of(library, kind, before), nan_policy="omit")
        for cls in (cc.DynamicRangeMin, cc.DynamicRangeMax)
    )
    lows.update(np.arange(len(after)), column_of(library, kind, after, cut=1))
    for at, item in enumerate(column_of("list", kind, after)):
        highs.update(at, item)
    for start in range(len(after)):
        check_range(lows, highs, kind, after, start, len(after), 1)


@pytest.mark.parametrize("form", ["arrays", "arrays with a null row", "structs"])
@pytest.mark.parametrize("name", ["nanoseconds", "uint64", "zoned", "decimal", "words"])
def test_a_polars_column_of_rows_is_read_as_its_table(name, form):
    kind = KINDS[name]
    a, b = (column_of("polars", kind, places) for places in ([3, None, 2, 3], [1, None, None, 0]))
    table = pl.DataFrame({"a": a, "b": b})
    if form == "structs":
        rows = table.to_struct()
    else:
        rows = table.select(pl.concat_list("a", "b")).to_series().list.to_array(2)
        rows = rows.gather([0, None, 2, 3]) if "null" in form else rows
    index, twin = (cc.RangeMin(given, axis=0, nan_policy="omit") for given in (rows, table))
    assert index.argmin([0, 1], [4, 2]).tolist() == twin.argmin([0, 1], [4, 2]).tolist()
    assert index.argmin(0, 4).tolist() == [2, 3]
    if index.dtype != float:  # Large integers beside a null have no exact answer.
        assert index.min(0, 4).tolist() == twin.min(0, 4).tolist()
    assert (index.dtype, index.tz) == (twin.dtype, twin.tz)


def test_a_null_row_of_a_polars_array_is_an_empty_group():
    groups = pl.Series([[1, 2], None, [2, None]], dtype=pl.Array(pl.Int64, 2))
    assert cc.Tree([-1, 0, 0]).lca_groups(groups, unknown="skip").tolist() == [0, -1, 2]


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize(
    "kind",
    [
        KINDS["nanoseconds"],
        KINDS["words"],
        KINDS["grades"]._replace(polars=pl.UInt8),
        Kind(WORDS, pa.string(), "string", pl.String),
        Kind(WORDS, pa.large_string(), "category", pl.Categorical),
    ],
)
def test_nodes_keys_and_edges(library, kind):
    def column(*places):
        return column_of(library, kind, places, cut=1)

    a, b, c = kind.items[:3]
    tree = cc.Tree.from_edges(child=column(0, 1, 2), parent=column(None, 0, 0))
    assert tree.lca(column(1, 1), column(2, 1)).tolist() == [a, b]
    assert tree.lca_of(column(None, 2), unknown="skip") == c
    assert tree.lca_groups(column(1, None, 2), offsets=[0, 2, 3], unknown="skip").tolist() == [b, c]
    assert tree.lca_groups([column(1, None), column(1, 2)], unknown="skip").tolist() == [b, a]
    keys, found = tree.lca_by(column(2, 0, 2), column(1, 2, 2))
    assert (keys.tolist(), found.tolist()) == ([c, a], [a, c])
    assert cc.RangeDistinct(column(1, None, 1, 0, None)).first_occurrences(0, 5).tolist() == [
        0,
        1,
        3,
    ]
    with pytest.raises(cc.UnknownNodeError, match=r"u\[1\]"):
        tree.lca(column(1, None), a)


@pytest.mark.parametrize("library", LIBRARIES)
@pytest.mark.parametrize(
    "kind",
    [
        Kind([1, 9], pa.uint8(), "UInt8", pl.UInt8),
        Kind([0.5, 9.0], pa.float32(), "Float32", pl.Float32),
        Kind([Decimal("0.5"), Decimal("9.0")], pa.decimal128(3, 1), "O", pl.Decimal(3, 1)),
    ],
)
def test_lengths_and_weights(library, kind):
    tree = cc.Tree([-1, 0, 0], lengths=column_of(library, kind, [None, 0, 1], cut=2))
    np.testing.assert_array_equal(tree.length([0, 1, 2]), [np.nan, *map(float, kind.items)])
    weights = column_of(library, kind, [0, 1], cut=1)
    assert tree.lca_of([1, 2], weights=weights, fraction=0.8) == 2
    assert tree.lca_groups([[1, 2]], weights=weights, fraction=0.8).tolist() == [2]
    assert tree.lca_groups([[1, 2]], weights=[weights], fraction=0.8).tolist() == [2]
