"""The values of a range index, the arguments that are compared with them, and texts to index."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import (
    Column,
    Meaning,
    is_column,
    is_gap,
    one_or_many,
    read,
    refuse_lazy,
    times,
    to_array,
    unwrap,
)
from concestor._columns.codings import Coding, Integers, Levels
from concestor._columns.numbers import rounded_as_floats
from concestor._columns.objects import is_number, typed
from concestor._columns.reader import may_hold_items
from concestor._columns.saving import dumps
from concestor._columns.scalars import is_lazy

_REMEDIES = {
    "str bytes": "convert text to numbers or times, or give words their order with an ordered "
    "Categorical or a polars Enum",
    "complex": "pass the real parts, or abs()",
    "date time Time": "do not mix numbers with times",
    "Period": "convert it with to_timestamp()",
    "Interval": "pass the left or right ends",
    "void dict": "pass one field",
}


def read_values(given: Any, name: str = "values") -> tuple[NDArray[Any], Meaning]:
    """An array of any shape that the core can order, with NaN or NaT for nulls, and its meaning."""
    return _with_nans(_ordered(given, unwrap(given), name), False)


def _ordered(given: Any, unwrapped: Any, name: str) -> Column:
    refuse_lazy(given, name, "RangeMin or concestor.dask.RangeMax to index it where it is")
    if isinstance(given, set | frozenset) or not (
        is_column(given) or isinstance(given, np.generic)
    ):
        raise TypeError(f"{name} must be a sequence or an array, not {type(given).__name__}")
    if type(given) is list and not any(map(may_hold_items, set(map(type, given)))):
        column = typed(given, name)
    elif (column := read(unwrapped, name)).array.dtype == object:
        column = typed(column.objects().ravel().tolist(), name).reshaped(column.array.shape)
    if column.array.dtype.kind not in "biufmM" or column.array.dtype.itemsize > 8:
        raise _unordered(given, column.array, name)
    return column


def _unordered(given: Any, array: NDArray[Any], name: str) -> Exception:
    """The error for values that are not numbers, times or ordered categories."""
    own_dtype = getattr(given, "dtype", getattr(given, "type", None))
    found = type(given).__name__ + ("" if own_dtype is None else f" of dtype {own_dtype}")
    item_type = array.dtype.type.__name__
    if array.dtype == object:
        item = next(item for item in array.flat if not (is_number(item) or is_gap(item)))
        if is_column(item):
            return ValueError(f"{name} must be one-dimensional (1-D) or rectangular, but is nested")
        item_type = type(item).__name__
        found += f" that holds {item_type} {item!r:.60}"
    matches = (text for types, text in _REMEDIES.items() if item_type.startswith((*types.split(),)))
    remedy = next(matches, "convert it, as with astype(float)")
    return TypeError(
        f"{name} must be booleans, integers, floats of up to 64 bits, decimals, times or ordered "
        f"categories, not {found}. To give it such a dtype, {remedy}"
    )


def _with_nans(column: Column, nullable: bool) -> tuple[NDArray[Any], Meaning]:
    """Moves a column's nulls from its mask into its array.

    If ``nullable``, its dtype has a NaN or a NaT even if there are no nulls.
    """
    array, mask, meaning = column
    if mask is not None and not mask.any():
        mask = None
    if mask is None and nullable and (array.dtype.kind in "biu" or isinstance(meaning, Levels)):
        mask = np.zeros(array.shape, bool)
    if mask is not None and array.dtype.kind in "biu" and meaning is None:
        array = np.where(mask, array.dtype.type(0), array)
        if not rounded_as_floats(array).any():
            array = array.astype(np.float64)
        elif Coding.holds(int(array.min()), int(array.max())):
            meaning = Integers()
        else:
            levels, ranks = np.unique(array[~mask], return_inverse=True)
            array[~mask], meaning = ranks, Levels(levels, by_value=True)
    if isinstance(meaning, Levels):
        meaning = replace(meaning, has_nulls=mask is not None)
    if isinstance(meaning, Coding):
        array = array.astype(meaning.storage)
    if mask is not None:
        array = np.where(
            mask, np.array("NaT" if array.dtype.kind in "mM" else "nan", array.dtype), array
        )
    return array, meaning


def values(given: Any, unwrapped: Any) -> tuple[NDArray[Any], Meaning, str | None]:
    """The values of an index, and their meaning: also as it is saved."""
    array, meaning = _with_nans(_ordered(given, unwrapped, "values"), False)
    return array, meaning, None if meaning is None else dumps(meaning)


def rolled(given: Any, unwrapped: Any, nullable: bool) -> Column:
    """The values of a rolling window. Integers keep their nulls in the mask."""
    if is_lazy(given):
        raise TypeError(
            "values is a Dask collection: roll each block with its map_overlap, as the manual's "
            "page on rolling windows shows, or call .compute() to bring it into this process"
        )
    column = _ordered(given, unwrapped, "values")
    if column.meaning is None and column.array.dtype.kind in "biu":
        return column
    array, meaning = _with_nans(column, nullable)
    return Column(array, None, meaning)


def operand(
    given: Any, name: str, dtype: np.dtype[Any], meaning: Meaning, direction: int
) -> tuple[Any, NDArray[np.bool_] | None]:
    """Thresholds or updates for an index of times or codes, as the numbers that it holds.

    An item between two that the index could hold moves up (``direction`` 1) or down (-1), which
    changes no comparison, or else is refused (0). The result is as from ``adapt``.
    """
    column = given if type(given) in times.SCALARS else one_or_many(given, name)
    if not isinstance(column, Column):
        if isinstance(meaning, Coding):
            return meaning.encode(column, name, direction), None
        return times.one_tick(column, name, dtype, meaning, direction), None
    if isinstance(meaning, Coding) and column.meaning == meaning:
        return column.array, column.mask
    array, mask, _ = column.decoded()
    if isinstance(meaning, Integers) and array.dtype.kind in "iuf" and direction:
        return array, mask
    if isinstance(meaning, Coding):
        rows = enumerate(column.objects().flat)
        codes = (meaning.encode(item, f"{name}[{at}]", direction) for at, item in rows)
        return np.fromiter(codes, object, array.size).reshape(array.shape), None
    if array.dtype.kind in "OUT" or array.size == 0 or _is_all_nan(array):
        items = column.objects().ravel().tolist()
        array, mask = times.as_times(items, name, dtype.kind, meaning).reshape(array.shape), None
    return times.ticks(array, mask, name, dtype, direction)


def _is_all_nan(array: NDArray[Any]) -> bool:
    """pandas makes floats of a column that has nothing but gaps."""
    return array.dtype.kind == "f" and bool(np.isnan(array).all())


def symbols(text: Any) -> Any:
    """A text as a one-dimensional array or list of integers."""
    if isinstance(text, str):
        if text.isascii():
            return np.frombuffer(text.encode("ascii"), np.uint8)
        return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
    if isinstance(text, bytes | bytearray):
        return np.frombuffer(text, np.uint8)
    if not is_column(text):
        raise TypeError(f"text must be bytes, a str or integers, not {type(text).__name__}")
    array, mask = to_array(text, "text")
    if array.ndim != 1:
        raise ValueError(f"text must be one-dimensional (1-D), but has shape {array.shape}")
    if array.dtype == object and mask is None and set(map(type, array)) == {int}:
        return typed(array.tolist(), "text").array
    return array if mask is None else np.ma.array(array, mask=mask)
