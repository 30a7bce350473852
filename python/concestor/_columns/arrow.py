"""What each Arrow type means. The binding has imported the data, and joined its chunks.

The codes of the types are in https://arrow.apache.org/docs/format/CDataInterface.html.
"""

import json
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns.codings import Coding, Decimals, TimesOfDay
from concestor._columns.column import Coded, Column, if_any, of_objects, side_by_side
from concestor._columns.zones import Zone
from concestor._core import _Arrow as Arrow

_UNITS = {"s": "s", "m": "ms", "u": "us", "n": "ns"}
_DTYPES = (
    dict(zip("cCsSiIlL", ["i1", "u1", "i2", "u2", "i4", "u4", "i8", "u8"], strict=True))
    | {"e": "f2", "f": "f4", "g": "f8", "tdm": "M8[ms]"}
    | {f"tD{letter}": f"m8[{unit}]" for letter, unit in _UNITS.items()}
    | {f"ts{letter}": f"M8[{unit}]" for letter, unit in _UNITS.items()}
)
LISTS = ("+l", "+L", "+vl", "+vL", "+w")


def is_exporter(value: object) -> bool:
    """Whether ``value`` has the Arrow PyCapsule interface."""
    return hasattr(value, "__arrow_c_stream__") or hasattr(value, "__arrow_c_array__")


def unwrap(column: Arrow) -> Arrow | Coded:
    """``column``, or its codes and entries if it has a dictionary."""
    code, _, _, has_dictionary, is_ordered = column.field
    if not has_dictionary:
        return column
    (entries, counts), codes = column.dictionaries(), column.values().view(_DTYPES[code])
    rows, sizes = np.array(counts, np.int64).reshape(-1, 2).T
    if len(sizes) > 1:
        codes = codes.astype(np.int64) + np.repeat(np.cumsum(sizes) - sizes, rows)
    if (nulls := column.nulls()) is not None:
        codes = np.where(nulls, -1, codes.astype(np.int64, copy=False))
    return Coded(codes, entries, is_ordered, sizes.tolist())


def read(column: Arrow, name: str, ordered: bool) -> Column:
    """A struct is a table, and a column of lists holds arrays."""
    if isinstance(coded := unwrap(column), Coded):
        return coded.column(read(coded.entries, name, ordered), name, ordered)
    nulls = if_any(column.nulls())
    array, mask, meaning = _values(column, nulls, name, ordered)
    if nulls is not None and array.ndim > 1:
        nulls = np.broadcast_to(nulls.reshape(-1, *[1] * (array.ndim - 1)), array.shape)
    mask = mask if nulls is None else nulls if mask is None else nulls | mask
    # An extension type is read as what stores it, unless that has another order or meaning.
    metadata = dict(zip(column.field[2][::2], column.field[2][1::2], strict=True))
    match metadata.get("ARROW:extension:name"):
        case "arrow.bool8":
            array = array != 0
        case "pandas.period":
            import pandas

            dtype = pandas.PeriodDtype(json.loads(metadata["ARROW:extension:metadata"])["freq"])
            ordinals = array if mask is None else np.where(mask, 0, array)
            array = np.asarray(pandas.arrays.PeriodArray(ordinals, dtype).to_timestamp())
    return Column(array, mask, meaning)


def _values(column: Arrow, nulls: NDArray[np.bool_] | None, name: str, ordered: bool) -> Column:
    (code, _, detail), length = column.field[0].partition(":"), len(column)
    if code in _DTYPES:
        return Column(
            column.values().view(_DTYPES[code]), None, Zone.of(detail) if detail else None
        )
    match code:
        case "n" | "b" | "u" | "U" | "vu" | "z" | "Z" | "vz":
            return Column(column.values())
        case "w":
            return of_objects(column.values().view(f"V{detail}").tolist())
        case "tdD":
            return Column(column.values().view("i4").astype("M8[D]"))
        case "tts" | "ttm" | "ttu" | "ttn":
            counts = column.values().view("i4" if code[2] in "sm" else "i8").astype(np.int64)
            return Column(counts * 1000 ** "nums".index(code[2]), None, TimesOfDay())
        case "d":
            return _decimals(column.values(), nulls, *map(int, detail.split(",")[1:]))
        case "+s":
            fields = [read(child, name, ordered) for child in column.children()]
            return side_by_side(fields, name) if fields else Column(np.empty((length, 0)))
        case "+r":
            values, lengths = column.runs()
            return read(values, name, ordered).taken(np.repeat(np.arange(len(values)), lengths))
        case "+w":
            items = read(column.children()[0], name, ordered)
            return items.reshaped((length, int(detail), *items.array.shape[1:]))
        case "+l" | "+L" | "+vl" | "+vL":
            flat, sizes = column.lists()
            rows = np.split(read(flat, name, False).masked(), np.cumsum(sizes))
            return of_objects(rows[:-1])
    raise TypeError(
        f"{name} is of the Arrow type {column.field[0]!r}, which cannot be read: cast it to "
        "numbers, times or strings"
    )


def _decimals(raw: NDArray[Any], nulls: Any, places: int, bits: int = 128) -> Column:
    """Each is a two's complement count of the last place, with its low word first."""
    coding, words = Decimals(places), raw.view("i4" if bits == 32 else "i8")
    words = words.reshape(-1, max(bits // 64, 1))
    words = words if nulls is None else np.where(nulls[:, None], 0, words)
    low, high = np.split(words, [1], axis=1)
    if (high == low >> 31 >> 32).all() and Coding.holds(low.min(initial=0), low.max(initial=0)):
        return Column(low.ravel().astype(np.int64), None, coding)
    counts = [int.from_bytes(row.tobytes(), "little", signed=True) for row in words]
    return Column(coding.items(np.array(counts, object)))
