"""The data that a range index or a suffix index is built from."""

import datetime
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import is_null, refuse_lazy, to_array
from concestor._times import as_times

_EXACT_INTEGERS = 2**53
"""``float64`` holds every integer up to this size."""


def values(given: Any, refuse_nan: bool) -> tuple[NDArray[Any], str]:
    """A one-dimensional array with NaN for nulls, and the name of its dtype."""
    refuse_lazy(given, "values")
    if isinstance(given, str | bytes | set | frozenset | dict) or not _is_array_like(given):
        raise TypeError(f"values must be a sequence or an array, not {type(given).__name__}")
    is_typed = hasattr(given, "__array__") or hasattr(given, "__arrow_c_stream__")
    array, mask = (_from_list(given), None) if type(given) is list else to_array(given, "values")
    if array.dtype == object and not is_typed and type(given) is not list:
        array = _from_list(array.tolist())
    if array.dtype == object and array.size and all(map(is_null, array.flat)):
        array = np.full(array.shape, np.nan)
    if array.ndim != 1:
        raise ValueError(f"values must be one-dimensional (1-D), but has shape {array.shape}")
    if array.dtype.kind not in "biufmM" or array.dtype.itemsize > 8:
        raise TypeError(
            "values must be booleans, integers, floats of up to 64 bits, datetime64 or "
            f"timedelta64, but have dtype {array.dtype}"
        )
    if mask is not None:
        array = _with_gaps(array, mask, refuse_nan)
    return array, array.dtype.name


def _is_array_like(given: Any) -> bool:
    return any(hasattr(given, name) for name in ("__iter__", "__array__", "__arrow_c_stream__"))


def _with_gaps(array: NDArray[Any], mask: NDArray[np.bool_], refuse_nan: bool) -> NDArray[Any]:
    if array.dtype.kind in "mM":
        return np.where(mask, np.array("NaT", array.dtype), array)
    if array.dtype.kind != "f":
        inexact = ~mask & ((array > _EXACT_INTEGERS) | (array < -_EXACT_INTEGERS))
        if inexact.any() and not refuse_nan:
            raise _would_round(int(inexact.argmax()), array[inexact.argmax()], "nulls")
        array = array.astype(np.float64)
    return np.where(mask, array.dtype.type("nan"), array)


def _would_round(position: int, value: object, reason: str) -> ValueError:
    return ValueError(
        f"values has {reason}, so it needs float64, which would round values[{position}] = "
        f"{value}: fill in or drop the {reason}"
    )


def _from_list(items: list[Any]) -> NDArray[Any]:
    """As NumPy reads a list, except that no integer is rounded and nulls are NaN."""
    try:
        array = np.array(items)
    except ValueError as error:
        raise ValueError("values must be one-dimensional (1-D), but is nested") from error
    if array.ndim == 1 and array.dtype.kind in "mM":
        return as_times(items, "values", array.dtype.kind)
    may_be_rounded = array.dtype.kind == "f" and bool((abs(array) >= float(_limit(array))).any())
    if array.ndim != 1 or not (array.dtype == object or may_be_rounded):
        return array
    present = [item for item in items if not is_null(item)]
    if present and isinstance(present[0], datetime.date | np.datetime64):
        return as_times(items, "values", "M")
    if present and isinstance(present[0], datetime.timedelta | np.timedelta64):
        return as_times(items, "values", "m")
    if not all(
        isinstance(item, int | float | np.integer | np.floating | np.bool_) for item in present
    ):
        return array
    integers = [(i, int(x)) for i, x in enumerate(items) if isinstance(x, int | np.integer)]
    if len(integers) == len(items):
        exact = [integer for _, integer in integers]
        for dtype in (np.int64, np.uint64):
            if np.iinfo(dtype).min <= min(exact) and max(exact) <= np.iinfo(dtype).max:
                return np.array(exact, dtype)
        raise ValueError(f"values run from {min(exact)} to {max(exact)}: no 64-bit type holds that")
    for position, integer in integers:
        if abs(integer) >= 2**1023 or float(integer) != integer:
            raise _would_round(
                position, integer, "nulls" if len(present) < len(items) else "floats"
            )
    return np.array([np.nan if is_null(item) else item for item in items], np.float64)


def _limit(array: NDArray[Any]) -> int:
    return int(2 ** (np.finfo(array.dtype).nmant + 1))


def symbols(text: Any) -> Any:
    """A text as a one-dimensional array or list of integers."""
    if isinstance(text, str):
        if text.isascii():
            return np.frombuffer(text.encode("ascii"), np.uint8)
        return np.frombuffer(text.encode("utf-32-le", "surrogatepass"), "<u4")
    if isinstance(text, bytes | bytearray):
        return np.frombuffer(text, np.uint8)
    if not _is_array_like(text):
        raise TypeError(f"text must be bytes, a str or integers, not {type(text).__name__}")
    array, mask = to_array(text, "text")
    if array.ndim != 1:
        raise ValueError(f"text must be one-dimensional (1-D), but has shape {array.shape}")
    if array.dtype == object and all(type(item) is int for item in array) and len(array):
        return _from_list(array.tolist())
    return array if mask is None else np.ma.array(array, mask=mask)
