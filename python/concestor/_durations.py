"""Spans of time, as people write them for pandas and polars."""

import datetime
import re
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import is_from, is_gap, times

_SPELLINGS = {
    604800 * 10**9: "W w week weeks",
    86400 * 10**9: "D d day days",
    3600 * 10**9: "h H hr hour hours",
    60 * 10**9: "m T min minute minutes",
    10**9: "s S sec second seconds",
    10**6: "ms L millisecond milliseconds",
    10**3: "us µs U microsecond microseconds",
    1: "ns N nanosecond nanoseconds",
}
_NANOSECONDS = {unit: size for size, units in _SPELLINGS.items() for unit in units.split()}
_CALENDAR = "M ME MS mo month months Q QE QS q Y YE YS y year years B"
_TERM = r"(\d+\.?\d*|\.\d+)? ?([^\W\d]+) ?"


def is_duration(given: Any) -> bool:
    """Whether a scalar or an array holds spans of time, or text that should."""
    if isinstance(given, np.ndarray):
        if given.dtype != object:
            return bool(given.dtype.kind == "m")
        given = next((item for item in given.flat if not is_gap(item)), None)
    is_offset = is_from("pandas.tseries.offsets", "BaseOffset", given)
    return is_offset or isinstance(given, str | datetime.timedelta | np.timedelta64)


def as_durations(given: Any, name: str) -> NDArray[Any]:
    """An array of ``timedelta64`` with the shape of ``given``."""
    if isinstance(given, np.ndarray) and given.dtype != object:
        return given
    items = given.ravel().tolist() if isinstance(given, np.ndarray) else [given]
    parsed = {
        text: _parse(text, name) for text in {item for item in items if isinstance(item, str)}
    }
    items = [
        parsed[item] if isinstance(item, str) else _unless_offset(item, name) for item in items
    ]
    return times.as_times(items, name, "m", None).reshape(np.shape(given))


def _unless_offset(item: Any, name: str) -> Any:
    is_offset = is_from("pandas.tseries.offsets", "BaseOffset", item)
    return _parse(item.freqstr, name) if is_offset else item


def _parse(text: str, name: str) -> np.timedelta64:
    """Text such as ``"3D"``, ``"1h30m"`` or ``"1.5 days"``."""
    body = text.strip().removeprefix("-")
    terms = list(re.finditer(_TERM, body))
    # Case matters only in the shortest units, where "M" is a month and "m" is a minute.
    units = [term[2].lower() if len(term[2]) > 2 else term[2] for term in terms]
    if any(unit in _CALENDAR.split() for unit in units):
        raise ValueError(
            f'{name} is {text!r}, which has no fixed length: use days, as in "30D", or give a span '
            f"for each row, as in {name}=times - (times - pd.DateOffset(months=1)), or in "
            f'polars {name}=times - times.dt.offset_by("-1mo")'
        )
    if not body or "".join(term[0] for term in terms) != body or set(units) - set(_NANOSECONDS):
        raise ValueError(
            f'{name} is {text!r:.60}, which is not a span of time such as "3D" or "1h30min". The '
            "units are W, D, h, min, s, ms, us and ns"
        )
    pairs = zip(terms, units, strict=True)
    count = sum(Fraction(term[1] or 1) * _NANOSECONDS[unit] for term, unit in pairs)
    sign = -1 if text.strip().startswith("-") else 1
    for unit in ("s", "ms", "us", "ns"):
        whole, rest = divmod(count, _NANOSECONDS[unit])
        if rest == 0 and abs(whole) < 2**63:
            return np.timedelta64(sign * int(whole), unit)
    raise ValueError(f"{name} is {text!r:.60}, which timedelta64 cannot hold")


def in_ticks(spans: NDArray[Any], mask: Any, name: str, dtype: np.dtype[Any]) -> Any:
    """The spans in the unit of the times ``dtype``, masked where null.

    A span between two ticks becomes the number half way between them, which selects the same rows.
    """
    unit = np.dtype(dtype.name.replace("datetime", "timedelta"))
    (down, nulls), (up, _) = (
        times.ticks(np.atleast_1d(spans), mask, name, unit, direction) for direction in (-1, 1)
    )
    counts = (
        down if np.array_equal(down, up) else np.where(down == up, down, down.astype(float) + 0.5)
    )
    if spans.ndim == 0 and (nulls is not None or counts[0] is None):
        raise TypeError(f"{name} must be a span of time, not NaT")
    return (
        counts[0]
        if spans.ndim == 0
        else np.ma.array(counts, mask=False if nulls is None else nulls)
    )
