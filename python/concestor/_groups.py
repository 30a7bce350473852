"""Nested groups as one flat column with offsets, and the keys that rows are grouped by."""

import sys
from collections.abc import Iterable
from itertools import chain, compress
from operator import not_
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import (
    Coded,
    Column,
    adapt,
    is_column,
    is_from,
    is_gap,
    read,
    refuse_lazy,
    table_columns,
    unwrap,
)
from concestor._columns.arrow import LISTS
from concestor._columns.column import concatenate, of_objects
from concestor._columns.objects import typed
from concestor._core import _Arrow as Arrow

_NUMPY_HOLDS = (int, float, np.number, np.bool_, np.datetime64)


def flatten(groups: Any, offsets: Any, weights: Any, name: str) -> tuple[Any, Any, Any]:
    """The nodes, the offsets and the weights, all flat."""
    refuse_lazy(groups, name)
    if offsets is None:
        groups, offsets = split(unwrap(groups), name)
    refuse_lazy(weights, "weights")
    weights = unwrap(weights)
    if weights is not None and is_nested(weights):
        weights, weight_offsets = split(weights, "weights")
        if not np.array_equal(weight_offsets, adapt(offsets := unwrap(offsets), "offsets")[0]):
            raise ValueError("weights must be flat, or have groups of the same sizes as the nodes")
    return groups, offsets, weights


def _is_table(value: Any) -> bool:
    if isinstance(value, Arrow):
        return value.field[0] == "+s"
    is_struct = type(getattr(value, "dtype", None)).__name__ == "Struct"
    return is_struct or len(getattr(value, "shape", ())) == 2


def _are_lists(value: Any) -> bool:
    return isinstance(value, Arrow) and value.field[0].startswith(LISTS)


def is_nested(given: Any) -> bool:
    """Whether ``given``, which has been unwrapped, is a column of lists or a table."""
    if _is_table(given) or _are_lists(given):
        return True
    if isinstance(given, Coded):
        return is_nested(given.entries)
    if isinstance(given, Arrow) or not is_column(given) or getattr(given, "shape", None) == ():
        return False
    if isinstance(given, np.ndarray) and given.dtype.kind != "O":
        return False
    # Leading nulls are passed over with no Python code run for each.
    gaps = {NoneType, float, type(getattr(sys.modules.get("pandas"), "NA", None))}
    items = compress(given, map(not_, map(gaps.__contains__, map(type, given))))
    plain = (item.as_py() if is_from("pyarrow", "Scalar", item) else item for item in items)
    return is_column(next((item for item in plain if not is_gap(item)), None))


def _offsets(sizes: Any) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(np.asarray(sizes), dtype=np.int64)])


def split(groups: Any, name: str) -> tuple[Any, NDArray[np.int64]]:
    """The members of all the unwrapped groups, and the offsets. A null group is an empty one."""
    if _are_lists(groups):
        members, sizes = groups.lists()
        return unwrap(members), _offsets(sizes)
    if is_from("polars", "Series", groups) and type(groups.dtype).__name__ in ("List", "Array"):
        lists = groups.arr.to_list() if groups.dtype == sys.modules["polars"].Array else groups
        # Older versions give a null row the length of the items that it hides.
        sizes = lists.list.len().fill_null(0) * groups.is_not_null()
        return lists.filter(sizes > 0).explode(), _offsets(sizes)
    if _is_table(groups):
        table = read(groups, name, ordered=False).masked()
        return table.ravel(), _offsets(np.full(len(table), table.shape[1]))
    if isinstance(groups, Arrow | Coded):
        groups = read(groups, name, ordered=False).objects()
    if isinstance(groups, str | bytes | dict) or not isinstance(groups, Iterable):
        raise TypeError(f"{name} must be a sequence of groups, not {type(groups).__name__}")
    rows = list(groups)
    if not set(map(type, rows)) <= {list, tuple, set, frozenset, np.ndarray}:
        rows = [_row(row, name, position) for position, row in enumerate(rows)]
    offsets = _offsets(np.fromiter(map(len, rows), np.int64, len(rows)))
    rows = list(filter(len, rows))
    if set(map(type, rows)) != {np.ndarray} or any(row.ndim != 1 for row in rows):
        return list(chain.from_iterable(rows)), offsets
    if len({row.dtype for row in rows}) == 1:
        return np.concatenate(rows), offsets
    return concatenate(list(map(Column, rows)), name).array, offsets


def _row(row: Any, name: str, position: int) -> Any:
    if type(row) in (list, tuple, np.ndarray):
        return row
    row = row.as_py() if is_from("pyarrow", "Scalar", row) else row
    if is_gap(row):
        return ()
    if not is_column(row):
        offsets = "b_offsets" if name == "b" else "offsets"
        elsewhere = "to lca_of, or " if name == "groups" else ""
        raise TypeError(
            f"{name}[{position}] must be a group, not {type(row).__name__} {row!r:.60}; flat "
            f"nodes need {offsets}=, and one group goes {elsewhere}in a list of its own"
        )
    return read(row, f"{name}[{position}]", ordered=False).objects().tolist()


def key_columns(keys: Any, name: str, rows: int | None) -> list[Any]:
    """Each column of the unwrapped ``keys``. There may be several only if ``rows`` is given."""
    refuse_lazy(keys, name)
    if rows is not None and (table := table_columns(keys)):
        columns = table[1] or [np.zeros(len(keys))]  # With no keys, all rows are one group.
        return [part for column in columns for part in key_columns(unwrap(column), name, rows)]
    if not is_column(keys):
        raise TypeError(f"{name} must be a column of keys, not {type(keys).__name__}")
    if rows is not None and isinstance(keys, list | tuple) and keys and is_column(keys[0]):
        # A list may hold columns, as for pandas' `groupby`, or the rows of a table.
        is_plain, keys = isinstance(keys[0], list | tuple), [unwrap(keys[0]), *keys[1:]]
        fits = getattr(keys[0], "shape", None) != () and len(keys[0]) == rows
        if (fits and len(keys) != rows) if is_plain else (fits or len(keys) != rows):
            return [part for column in keys for part in key_columns(unwrap(column), name, None)]
    if isinstance(keys, Coded) and keys.sizes is None:
        return [keys.codes]
    entries = keys.entries if isinstance(keys, Coded) else keys
    if isinstance(entries, Arrow) and entries.field[0] in ("u", "U", "vu"):
        return [keys]
    if type(keys) is list and keys and type(keys[0]) in (int, str):
        return [keys]
    array, mask, _ = read(keys, name, ordered=False)  # Equal items have equal codes.
    array = array.astype(object) if array.dtype.kind == "S" else array
    column = array if mask is None else np.ma.array(array, mask=mask)
    return list(column.T) if rows is not None and array.ndim == 2 else [column]


def keys_at(keys: Any, rows: NDArray[np.int64]) -> NDArray[Any]:
    """The keys in ``rows``. Whole numbers are integers, which beside a null are objects."""
    if type(keys) is list and keys and type(keys[0]) in (int, str):
        chosen = of_objects(list(map(keys.__getitem__, rows.tolist())))
    else:
        chosen = Column(*adapt(keys, "keys")).taken(rows)
    array, kind = chosen.array, chosen.array.dtype.kind
    gaps = np.isnan(array) if kind in "fmM" else np.zeros(len(array), bool)
    if kind == "O" and set(map(type, array)) != {str}:
        gaps = np.fromiter((is_gap(key) or key != key for key in array), bool, len(array))
    gaps = gaps if chosen.mask is None else gaps | chosen.mask
    present = array[~gaps].astype(array.dtype.newbyteorder("="))
    if kind == "O" and all(isinstance(key, _NUMPY_HOLDS) for key in present):
        present = typed(present.tolist(), "keys").array
    present = _as_integers(present)
    if not gaps.any():
        return present
    null = {"f": np.nan, "m": "NaT", "M": "NaT"}.get(present.dtype.kind)
    result = np.full(len(array), null, object if null is None else present.dtype)
    result[~gaps] = present
    return result


def _as_integers(keys: NDArray[Any]) -> NDArray[Any]:
    """The keys as ``int64``, or ``uint64`` if they need it, unless some are not whole numbers."""
    kind = keys.dtype.kind
    if kind == "u" and int(keys.max(initial=0)) >= 2**63:
        return keys
    are_whole = kind == "f" and (abs(keys) < 2.0**53).all() and not (keys % 1).any()
    return keys.astype(np.int64) if kind in "biu" or are_whole else keys
