"""Dates and durations as exact counts of an index's unit."""

import datetime
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import is_gap, refuse_lazy, to_array

_SECONDS = {"W": 604800, "D": 86400, "h": 3600, "m": 60, "s": 1}
_ATTOSECONDS = {unit: seconds * 10**18 for unit, seconds in _SECONDS.items()} | {
    unit: 1000**power for power, unit in enumerate(["as", "fs", "ps", "ns", "us", "ms"])
}
_MONTHS = {"Y": 12, "M": 1}
_KINDS = {"M": "datetime64", "m": "timedelta64"}


def _date(item: datetime.date | str, name: str) -> Any:
    """NumPy lets a date wrap around if it has too many digits for its year."""
    try:
        date, year = np.datetime64(item), np.datetime64(item, "Y")
    except ValueError as error:
        raise ValueError(f"{name} is {item!r:.60}, which is not a date") from error
    if not np.isnat(year) and not str(date).startswith(str(year)):
        raise ValueError(f"{name} is {item}, which {date.dtype} cannot hold")
    return date


def _duration(item: datetime.timedelta, name: str) -> Any:
    """NumPy lets a duration of over 292,000 years wrap around."""
    count = item // datetime.timedelta(microseconds=1)
    if abs(count) >= 2**63:
        raise ValueError(f"{name} is {item}, which timedelta64[us] cannot hold")
    return np.timedelta64(count, "us")


def _as_time(item: Any, name: str, kind: str) -> Any:
    if is_gap(item):
        return np.array("NaT", _KINDS[kind])[()]
    if isinstance(item, datetime.date | datetime.timedelta) and hasattr(item, "to_numpy"):
        item = item.to_numpy()  # pandas has nanoseconds, which its base classes would drop.
    elif isinstance(item, datetime.datetime) and item.tzinfo is not None:
        item = np.datetime64(item.astimezone(datetime.UTC).replace(tzinfo=None))
    elif isinstance(item, datetime.date | str) and kind == "M":
        item = _date(item, name)
    elif isinstance(item, datetime.timedelta):
        item = _duration(item, name)
    if not isinstance(item, np.generic) or item.dtype.kind != kind:
        raise TypeError(f"{name} must be {_KINDS[kind]}, not {type(item).__name__} {item!r:.60}")
    return item


def as_times(items: Iterable[Any], name: str, kind: str) -> NDArray[Any]:
    """An array of dates (``kind`` "M") or durations ("m"), in the finest unit among ``items``."""
    times = [_as_time(item, f"{name}[{at}]", kind) for at, item in enumerate(items)]
    array = np.array(times) if times else np.array([], _KINDS[kind])
    for position, (time, held) in enumerate(zip(times, array, strict=True)):
        if not np.isnat(time) and held.astype(time.dtype) != time:
            raise ValueError(f"{name}[{position}] is {time}, which {array.dtype} cannot hold")
    return array


def ticks(given: Any, name: str, dtype_name: str, direction: int) -> tuple[Any, Any]:
    """``given`` as counts of the dtype's unit, and a mask or ``None``. NaT is null.

    A time between two ticks moves up (``direction`` 1) or down (-1), or else is refused (0).
    """
    refuse_lazy(given, name)
    dtype = np.dtype(dtype_name)
    if isinstance(given, str) or not (isinstance(given, Iterable) or hasattr(given, "__array__")):
        times, mask = np.asarray(_as_time(given, name, dtype.kind)), None
    else:
        times, mask = to_array(given, name)
    if times.dtype.kind in "OU" or times.size == 0:
        times = as_times(times.ravel().tolist(), name, dtype.kind).reshape(times.shape)
    if times.dtype.kind != dtype.kind:
        raise TypeError(f"{name} must be {_KINDS[dtype.kind]}, not {times.dtype}")
    missing = np.atleast_1d(np.isnat(times) if mask is None else np.isnat(times) | mask)
    counts = _convert(np.atleast_1d(times), missing, name, dtype, direction)
    if times.ndim == 0:
        return (None if missing[0] else int(counts[0])), None
    if counts.dtype == object:
        return np.where(missing, np.array(None), counts), None
    return counts, missing if missing.any() else None


def _convert(
    times: NDArray[Any], missing: NDArray[np.bool_], name: str, dtype: np.dtype[Any], direction: int
) -> NDArray[Any]:
    (unit, step), (new_unit, new_step) = np.datetime_data(times.dtype), np.datetime_data(dtype)
    if times.dtype == dtype or "generic" in (unit, new_unit):
        return times.astype(np.int64)
    if (unit in _MONTHS) != (new_unit in _MONTHS):
        if dtype.kind == "m":
            raise TypeError(f"{name} is {times.dtype}, which cannot be compared with {dtype}")
        if unit in _MONTHS:
            return _convert(times.astype("M8[D]"), missing, name, dtype, direction)
        # Months have no fixed length, so NumPy's calendar finds the start of the one that it is in.
        floor = times.astype(dtype)
        counts, between = floor.astype(np.int64), floor.astype(times.dtype) != times
    else:
        size = _MONTHS if unit in _MONTHS else _ATTOSECONDS
        common = int(np.gcd(np.array(size[unit] * step, object), size[new_unit] * new_step))
        up, down = size[unit] * step // common, size[new_unit] * new_step // common
        counts = np.where(missing, 0, times.astype(np.int64))
        if max(int(abs(counts).max(initial=1)) * up, up, down) >= 2**63:
            counts = counts.astype(object)
        counts, between = counts * up // down, counts * up % down != 0
    between &= ~missing
    if direction == 0 and between.any():
        place = f"{name}[{between.argmax()}]" if times.size > 1 else name
        raise ValueError(f"{place}: the dtype {dtype} cannot hold {times[between][0]}")
    result: NDArray[Any] = counts + between if direction > 0 else counts
    return result
