"""A column's meaning as JSON, which is part of a saved index. docs/limits.md has the format.

Files outlive releases: add kinds and tags here, and never change one.
"""

import datetime
import json
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from concestor._columns.codings import Coding, Decimals, Integers, Levels, TimesOfDay
from concestor._columns.column import of_objects
from concestor._columns.scalars import is_from, shown
from concestor._columns.zones import Zone

_WRITTEN_DTYPES = re.compile(r"object|bool|(u?int|float)\d\d?|(datetime|timedelta)64(\[\w+\])?")
"""The dtypes that ``dumps`` writes. Others, such as ``U100000000``, could take gigabytes."""


def dumps(meaning: Zone | Coding) -> str:
    """The text that ``loads`` reads."""
    match meaning:
        case Zone(name):
            fields: dict[str, Any] = {"kind": "zone", "zone": name}
        case Decimals(places):
            fields = {"kind": "decimals", "places": places}
        case Levels(levels, zone, has_nulls, by_value):
            is_object = levels.dtype.kind == "O"
            fields = {
                "kind": "levels",
                "dtype": levels.dtype.name,
                "levels": list(map(_tagged, meaning.keys)) if is_object else meaning.keys,
                "has_nulls": has_nulls,
                "by_value": by_value,
            } | ({} if zone is None else {"zone": zone.name})
        case _:
            fields = {"kind": "integers" if isinstance(meaning, Integers) else "times of day"}
    return json.dumps(fields, separators=(",", ":"))


def loads(text: str) -> Zone | Coding:
    """The meaning that ``dumps`` wrote."""
    try:
        match json.loads(text):
            case {"kind": "zone", "zone": str() | None as name}:
                return Zone(name)
            case {"kind": "integers"}:
                return Integers()
            case {"kind": "times of day"}:
                return TimesOfDay()
            case {"kind": "decimals", "places": int(places)} if abs(places) < 2**20:
                return Decimals(places)
            case {"kind": "levels", "dtype": str(name), "levels": list(keys)} as fields:
                if not _WRITTEN_DTYPES.fullmatch(name):
                    raise ValueError("no index has categories of this dtype")
                dtype = np.dtype(name)
                if dtype.kind == "O":
                    levels = of_objects(list(map(_untagged, keys))).array
                else:
                    levels = np.array(keys, "i8" if dtype.kind in "mM" else dtype).view(dtype)
                if levels.ndim != 1 or not isinstance(fields.get("zone"), str | None):
                    raise ValueError("the categories are malformed")
                zone = Zone(fields["zone"]) if "zone" in fields else None
                return Levels(levels, zone, bool(fields["has_nulls"]), bool(fields["by_value"]))
    except (ValueError, TypeError, LookupError, ArithmeticError, RecursionError) as error:
        raise ValueError(f"the saved index is damaged: its column type is {text!r:.80}") from error
    raise ValueError(f"the saved index has a column type that is unknown here: {text!r:.80}")


def _tagged(item: Any) -> Any:
    """A category as a JSON scalar, or as a list that starts with its type."""
    if isinstance(item, np.generic) and item.dtype.kind in "biufU":
        item = item.item()
    if item is None or isinstance(item, str | int | float):
        return item
    if is_from("pandas", "Interval", item):
        return ["interval", _tagged(item.left), _tagged(item.right), item.closed]
    if is_from("pandas", "Period", item):
        return ["period", item.ordinal, item.freqstr]
    if is_from("pandas", "Timestamp", item):
        return ["timestamp", item.isoformat(), item.tzinfo and Zone.of(item.tzinfo).name]
    if is_from("pandas", "Timedelta", item):
        return ["duration", item.isoformat()]
    match item:
        case Decimal():
            return ["decimal", str(item)]
        case bytes():
            return ["bytes", item.hex()]
        case tuple():
            return ["tuple", *map(_tagged, item)]
        case datetime.timedelta():
            return ["timedelta", item.days, item.seconds, item.microseconds]
        case datetime.datetime():
            return ["datetime", item.isoformat()]
        case datetime.date():
            return ["date", item.isoformat()]
        case datetime.time():
            return ["time", item.isoformat()]
    raise TypeError(
        f"values has the category {shown(item)}, of a type that an index cannot keep: pass the "
        "column's codes, or name its categories with strings"
    )


def _untagged(entry: Any) -> Any:
    if not isinstance(entry, list):
        return entry
    tag, *parts = entry
    parts = list(map(_untagged, parts))
    if tag in _STANDARD:
        return _STANDARD[tag](*parts)
    import pandas

    if tag == "timestamp":
        time = pandas.Timestamp(parts[0])
        return time.tz_convert(Zone(parts[1]).tzinfo) if parts[1] else time
    if tag == "period":
        return pandas.Period(ordinal=parts[0], freq=parts[1])
    return {"interval": pandas.Interval, "duration": pandas.Timedelta}[tag](*parts)


_STANDARD: dict[str, Callable[..., Any]] = {
    "decimal": Decimal,
    "bytes": bytes.fromhex,
    "tuple": lambda *parts: parts,
    "timedelta": datetime.timedelta,
    "datetime": datetime.datetime.fromisoformat,
    "date": datetime.date.fromisoformat,
    "time": datetime.time.fromisoformat,
}
