"""The arguments of the rolling functions, as the arrays and numbers that the core takes."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import adapt, is_from, is_gap
from concestor._columns.codings import Coding, Decimals, TimesOfDay
from concestor._durations import as_durations, in_ticks, is_duration
from concestor._values import read_values


def window_and_times(window: Any, by: Any) -> tuple[Any, NDArray[Any] | None, bool]:
    """``window`` and ``by``, ready for the core, and whether the widths can hold nulls."""
    times, meaning = (None, None) if by is None else read_values(_unless_periods(by), "by")
    widths, may_be_null = _window(window, times, meaning)
    return widths, times, may_be_null


def _unless_periods(by: Any) -> Any:
    """``by``, with the times at which they start in place of any pandas periods."""
    if is_from("pandas", "PeriodDtype", getattr(by, "dtype", None)):
        return getattr(by, "array", by).to_timestamp()
    return by


def _window(window: Any, by: NDArray[Any] | None, meaning: Any) -> tuple[Any, bool]:
    """The window as numbers in the unit of ``by``, and whether its type can hold nulls."""
    if type(window) is int and by is None:
        return window, False
    if isinstance(meaning, Coding) and not isinstance(meaning, TimesOfDay | Decimals):
        raise TypeError("by must hold numbers or times with no nulls, so that a span has a meaning")
    given = window
    window, mask = adapt(window, "window")
    is_many = isinstance(window, np.ndarray)
    if not is_many and is_gap(window):
        raise TypeError(f"window must be a number of rows or a span, not {window!r}")
    by_time = by is not None and by.dtype.kind in "mM" and not isinstance(meaning, Decimals)
    nullable = is_many and (mask is not None or _can_hold_nulls(given, window))
    if is_duration(window):
        if by is None:
            raise TypeError("window is a span of time, which needs by=, the time of each row")
        if not by_time and by.size:
            raise TypeError("window is a span of time, but by holds numbers: give it as a number")
        unit = by.dtype if by_time else np.dtype("m8[s]")
        return in_ticks(as_durations(window, "window"), mask, "window", unit), nullable
    if is_many and window.dtype == bool:
        raise TypeError("window must be integers, not an array of bool")
    if by_time:
        raise TypeError('by holds times, so window must be a timedelta or text such as "3D"')
    if isinstance(meaning, Decimals):
        # The float's shortest spelling is what was meant, as the decimals are exact.
        scaled = np.round(np.asarray(window, float) * 10.0**meaning.places, 6)[()]
        return (scaled if mask is None else np.where(mask, np.nan, scaled)), nullable
    if isinstance(window, bool | np.bool_) or (
        by is None and isinstance(window, float | np.floating)
    ):
        raise TypeError(f"window must be an integer, not {type(window).__name__} {window}")
    return (window if mask is None else np.ma.array(window, mask=mask)), nullable


def _can_hold_nulls(given: Any, array: NDArray[Any]) -> bool:
    if isinstance(given, list | tuple):
        return any(map(is_gap, given)) or any(isinstance(item, float) for item in given)
    has_own_dtype = not isinstance(getattr(given, "dtype", None), np.dtype)
    is_plain = isinstance(given, range) or not (
        has_own_dtype or is_from("numpy.ma", "MaskedArray", given)
    )
    return array.dtype.kind not in "iu" or not is_plain
