"""Nested groups as one flat column with offsets."""

import sys
from collections.abc import Iterable, Sized
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import is_from, is_gap, is_null, refuse_lazy, to_array


def flatten(groups: Any, offsets: Any, weights: Any) -> tuple[Any, Any, Any]:
    """The nodes, the offsets and the weights, all flat."""
    refuse_lazy(groups, "groups")
    if offsets is None:
        groups, offsets = _split(groups, "groups")
    elif not isinstance(groups, Sized):
        groups = list(groups)
    if weights is not None and _is_nested(weights):
        weights, weight_offsets = _split(weights, "weights")
        if not np.array_equal(weight_offsets, offsets):
            raise ValueError("weights must be flat, or have groups of the same sizes as the nodes")
    return groups, offsets, weights


def _is_table(value: Any) -> bool:
    return len(getattr(value, "shape", ())) == 2


def _is_nested(weights: Any) -> bool:
    refuse_lazy(weights, "weights")
    if _is_table(weights):
        return True
    if not isinstance(weights, Sized):
        return False
    items = (item.as_py() if is_from("pyarrow", "Scalar", item) else item for item in weights)  # type: ignore[attr-defined]
    return isinstance(next((item for item in items if not is_null(item)), None), Sized)


def _offsets(sizes: Any) -> NDArray[np.int64]:
    return np.concatenate([[0], np.cumsum(np.asarray(sizes), dtype=np.int64)])


def _split(groups: Any, name: str) -> tuple[Any, NDArray[np.int64]]:
    """A null group is an empty one."""
    if is_from("pandas", "ArrowDtype", getattr(groups, "dtype", None)):
        groups = getattr(groups, "array", groups).__arrow_array__()
    if (
        is_from("pyarrow", "Array ChunkedArray", groups)
        and "list" in str(groups.type).split("<")[0]
    ):
        import pyarrow.compute as compute

        return compute.list_flatten(groups), _offsets(
            compute.list_value_length(groups).fill_null(0)
        )
    if is_from("polars", "Series", groups) and str(groups.dtype).startswith(("List", "Array")):
        lists = groups.arr.to_list() if groups.dtype == sys.modules["polars"].Array else groups
        sizes = lists.list.len().fill_null(0)
        return lists.filter(sizes > 0).explode(), _offsets(sizes)
    if _is_table(groups):
        table, mask = to_array(groups, name)
        flat = table.ravel() if mask is None else np.ma.array(table, mask=mask).ravel()
        return flat, _offsets(np.full(len(table), table.shape[1]))
    if isinstance(groups, str | bytes | dict) or not isinstance(groups, Iterable):
        raise TypeError(f"{name} must be a sequence of groups, not {type(groups).__name__}")
    rows = list(groups)
    kinds = set(map(type, rows))
    if not kinds <= {list, tuple, set, frozenset, np.ndarray}:
        rows = [_row(row, name, position) for position, row in enumerate(rows)]
    offsets = _offsets(np.fromiter(map(len, rows), np.int64, len(rows)))
    if kinds == {np.ndarray} and len({row.dtype for row in rows}) == 1:
        return np.concatenate(rows), offsets
    return list(chain.from_iterable(rows)), offsets


def _row(row: Any, name: str, position: int) -> Any:
    row = row.as_py() if is_from("pyarrow", "Scalar", row) else row
    if is_gap(row):
        return ()
    if isinstance(row, str | bytes | dict) or not isinstance(row, Iterable):
        raise TypeError(
            f"{name}[{position}] must be a group, not {type(row).__name__} {row!r:.60}; flat "
            "nodes need offsets=, and one group goes to lca_of"
        )
    refuse_lazy(row, f"{name}[{position}]")
    return row.to_pylist() if hasattr(row, "to_pylist") else list(row)


def keys(given: Any) -> Any:
    """``given`` as something that can be read twice."""
    return list(given) if isinstance(given, Iterable) and not isinstance(given, Sized) else given


def integer_keys(given: Any, rows: NDArray[np.int64]) -> NDArray[Any]:
    """The keys in ``rows``, as ``int64`` unless one is too large for that."""
    chosen = to_array(given, "keys")[0][rows]
    too_large = len(chosen) > 0 and int(chosen.max()) >= 2**63
    result: NDArray[Any] = chosen.astype(np.uint64 if too_large else np.int64)
    return result
