"""The adapters for pandas, polars and pyarrow.

Each library has a function that unwraps a column where that is cheap: to a NumPy array, to Arrow
data, or to codes and entries. pandas and polars have another, which reads what is left.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from concestor._columns import arrow
from concestor._columns.codings import TimesOfDay
from concestor._columns.column import Coded, Column, if_any, of_objects, side_by_side
from concestor._columns.scalars import is_from, is_gap
from concestor._columns.zones import Zone
from concestor._core import _Arrow as Arrow

_FLOATS = {"Float32", "Float64"}
_INTEGERS = {"Boolean", *(f"{sign}Int{bits}" for sign in ("", "U") for bits in (8, 16, 32, 64))}


def unwrap_pandas(series: Any) -> Any:
    """Unwraps a series or an index."""
    # This private attribute is much quicker than `to_numpy`. Nothing depends on its being there.
    if type(array := getattr(series, "_values", None)) is np.ndarray:
        return array
    is_plain = isinstance(series.dtype, np.dtype)
    return series.to_numpy() if is_plain else unwrap_extension(series.array)


def unwrap_extension(array: Any) -> Any:
    """Unwraps an extension array of pandas."""
    if is_from("pandas", "Categorical", array):
        return Coded(array.codes, unwrap_pandas(array.categories), array.ordered)
    if is_from("pandas.arrays", "ArrowExtensionArray", array):
        return unwrap_pyarrow(array.__arrow_array__())
    return array


def from_pandas(column: Any) -> Column:
    """Reads an extension array that NumPy or Arrow does not hold whole."""
    if is_from("pandas", "SparseDtype", column.dtype) and is_gap(column.fill_value):
        dense = np.zeros(len(column), column.sp_values.dtype)
        dense[column.sp_index.indices] = column.sp_values
        return Column(dense, if_any(column.isna()))
    if getattr(column.dtype, "tz", None) is not None:
        return Column(np.asarray(column.tz_convert(None)), None, Zone.of(column.dtype.tz))
    if is_from("pandas.arrays", "IntegerArray BooleanArray FloatingArray", column):
        dtype = column.dtype.numpy_dtype
        return Column(column.to_numpy(dtype, na_value=dtype.type(0)), if_any(column.isna()))
    return Column(np.asarray(column))


def unwrap_polars(series: Any) -> Any:
    """Unwraps a series. polars needs no pyarrow for any of this."""
    dtype = series.dtype
    kind = type(dtype).__name__
    if kind in _FLOATS or (kind in _INTEGERS and not series.null_count()):
        return series.to_numpy()
    if kind in _INTEGERS and _polars_exports(kind):
        return Arrow(series)
    if kind == "Enum":
        codes = series.to_physical().cast(sys.modules["polars"].Int32).fill_null(-1)
        return Coded(codes.to_numpy(), unwrap_polars(dtype.categories), True)
    if kind in ("String", "Categorical", "Decimal") and _polars_exports(kind):
        # Each chunk of a categorical column would export all the categories again.
        exported = arrow.unwrap(Arrow(series.rechunk() if kind == "Categorical" else series))
        return replace(exported, is_ordered=False) if isinstance(exported, Coded) else exported
    return series.to_numpy() if kind == "String" else series


def from_polars(column: Any, read: Callable[[Any], Column], name: str) -> Column:
    """Reads a series that does not unwrap, with ``read`` for the series inside it."""
    polars, dtype = sys.modules["polars"], column.dtype
    if dtype == polars.Time:
        return read(column.to_physical())._replace(meaning=TimesOfDay())
    if dtype == polars.Array:
        return _from_polars_arrays(column, read)
    if dtype == polars.Struct:
        fields = list(map(read, column.struct.unnest()))
        if fields and all(field.array.ndim == 1 for field in fields):
            return side_by_side(fields, name)
    if str(dtype).startswith(("Int128", "UInt128", "Null", "Decimal")):
        return of_objects(column.to_list())
    if column.null_count() and (dtype.is_integer() or dtype == polars.Boolean):
        return Column(column.fill_null(strategy="zero").to_numpy(), column.is_null().to_numpy())
    zone = getattr(dtype, "time_zone", None)
    return Column(column.to_numpy(), None, Zone.of(zone) if zone else None)


@cache
def _polars_exports(kind: str) -> bool:
    """Whether this polars can export a type. In many versions of polars 1, some types fail."""
    polars = sys.modules["polars"]
    sample = polars.Series([Decimal("0.5") if kind == "Decimal" else "1"])
    try:
        Arrow(sample.cast(polars.Categorical) if kind == "Categorical" else sample)
    except (AttributeError, OSError, ValueError):
        return False
    return True


def _from_polars_arrays(column: Any, read: Callable[[Any], Column]) -> Column:
    """Rows of one width.

    ``to_numpy`` would round integers beside a null, and drop zones and categories. Not every
    version can export those as Arrow data.
    """
    present = column.is_not_null().to_numpy()
    count, width = int(present.sum()), column.dtype.size
    # `explode` makes a null of an empty row, and in polars 1.20 it rescales an array's decimals.
    flat = column.drop_nulls().arr.to_list().explode().head(count * width)
    items = read(flat)
    rows = items.reshaped((count, width, *items.array.shape[1:]))
    if count == len(column):
        return rows
    shape = (len(column), *rows.array.shape[1:])
    array, mask = np.zeros(shape, rows.array.dtype), np.ones(shape, bool)
    array[present], mask[present] = rows.array, False if rows.mask is None else rows.mask
    return Column(array, mask, rows.meaning)


def unwrap_pyarrow(column: Any) -> Any:
    """Unwraps an array or a chunked array, also in the versions that cannot export one."""
    pyarrow = sys.modules["pyarrow"]
    if pyarrow.types.is_interval(column.type):  # These have no order, but can be keys.
        return np.asarray(column)
    if arrow.is_exporter(column):
        return arrow.unwrap(Arrow(column))
    if arrow.is_exporter(table := pyarrow.table({"column": column})):
        return arrow.unwrap(Arrow(table).children()[0])
    if pyarrow.types.is_dictionary(column.type):
        whole = table.unify_dictionaries()["column"].combine_chunks()
        codes = whole.indices.cast("int64").fill_null(-1).to_numpy()
        return Coded(codes, unwrap_pyarrow(whole.dictionary), column.type.ordered)
    is_plain = pyarrow.types.is_primitive(column.type) and not getattr(column.type, "tz", None)
    return np.asarray(column) if is_plain and not column.null_count else column.to_pylist()


def from_pyarrow_scalar(scalar: Any) -> Any:
    """A scalar's value. ``as_py`` alone needs pandas to keep nanoseconds."""
    pyarrow = sys.modules["pyarrow"]
    if scalar.is_valid and getattr(scalar.type, "unit", None) == "ns":
        if pyarrow.types.is_duration(scalar.type):
            return np.timedelta64(scalar.value, "ns")
        if pyarrow.types.is_timestamp(scalar.type) and scalar.value % 1000:
            return np.datetime64(scalar.value, "ns")
    if scalar.is_valid and pyarrow.types.is_timestamp(scalar.type) and scalar.type.tz is None:
        return np.datetime64(scalar.value, scalar.type.unit)
    return scalar.as_py()
