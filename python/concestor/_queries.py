"""The queries that answer row by row, which Dask and polars can therefore ask in pieces."""

import copy
import inspect
import os
from collections.abc import Callable, Iterable
from typing import Any, Literal

import numpy as np

from concestor import _core
from concestor._columns import adapt, is_column

Kind = Literal["item", "value", "list", "table"]
Key = int | str
"""An argument's position, or its name if it was passed by name."""

_BY_KIND: dict[Kind, str] = {
    # An id, name, position, count, length or test. Only a string comes as an object.
    "item": """
        ancestor ancestor_at_rank annotation argmax argmin depth distance first_above first_below
        hops id is_ancestor last_above last_below lca lca_groups lcp leaf_count length locate name
        pairs parent rank subtree_size to_lineages
    """,
    # One of the values of a range index, which may be of any type.
    "value": "max min",
    "list": "ancestors children descendants first_occurrences lcas lineage parents path",
    # Several items, each in a column of its own.
    "table": "at_ranks nearest",
}
ROW_BY_ROW: dict[str, Kind] = {
    query: kind for kind, queries in _BY_KIND.items() for query in queries.split()
}
"""What each query gives for a row. A test fails for any method that is not accounted for."""

_SAME_FOR_ALL_ROWS = {"among", "ranks"}
"""The arguments that are sequences, but do not have an item for each row."""


def fixed(index: Any) -> Any:
    """An index as it is now, so that later updates cannot reach a query. A path is loaded."""
    if isinstance(index, str | os.PathLike):
        return _core.load(index)
    if not isinstance(index, _core._Index):
        raise TypeError(f"index must be an index or a path, not {type(index).__name__}")
    return copy.copy(index) if hasattr(index, "update") else index


class Call:
    """A query, with all of its arguments but the columns that have an item for each row."""

    def __init__(self, query: str, column_keys: list[Key], others: dict[Key, Any]) -> None:
        self.query, self.column_keys, self.others = query, column_keys, others

    @property
    def kind(self) -> Kind:
        return ROW_BY_ROW[self.query]

    def changed(self, query: str | None = None, **kwargs: Any) -> "Call":
        """The same call, of another query or with other keyword arguments."""
        others = dict(self.others)
        others.update(kwargs.items())
        return Call(query or self.query, self.column_keys, others)

    def __call__(self, index: Any, *columns: Any) -> Any:
        """The answers for some rows. Those of a table are a dict of its columns."""
        arguments = self.others | dict(zip(self.column_keys, columns, strict=True))
        args = [arguments[key] for key in sorted(k for k in arguments if isinstance(k, int))]
        kwargs = {key: value for key, value in arguments.items() if isinstance(key, str)}
        answers = getattr(index, self.query)(*args, **kwargs)
        if self.query == "nearest":
            return dict(zip(("id", "distance"), answers, strict=True))
        return answers

    def no_rows(self) -> list[Any]:
        """Empty columns. Their answers show the dtype, and any fault in the other arguments."""
        return [np.empty(0, object) for _ in self.column_keys]


def prepare(
    index: Any,
    query: str,
    args: Iterable[Any],
    kwargs: dict[str, Any],
    is_lazy: Callable[[Any], bool],
) -> tuple[Call, list[Any]]:
    """Checks a call of ``map_query``, and takes out its columns, which may be lazy or not."""
    valid = sorted(candidate for candidate in ROW_BY_ROW if hasattr(index, candidate))
    if query not in valid:
        raise ValueError(f"query must be one of {valid} for {type(index).__name__}, not {query!r}")
    if kwargs.get("flat"):
        raise ValueError("flat=True gives no answer for each row, so it cannot be mapped")
    if kwargs.get("offsets") is not None:
        raise ValueError("offsets= cannot be cut into rows: pass the groups as a column of lists")
    if getattr(index, "axis", None) is not None:
        raise TypeError("map_query needs an index of one-dimensional values, but this has an axis")

    names = dict(enumerate(inspect.signature(getattr(index, query)).parameters))
    columns: dict[Key, Any] = {}
    others: dict[Key, Any] = {}
    arguments: list[tuple[Key, Any]] = [*enumerate(args), *kwargs.items()]
    for key, value in arguments:
        name = names.get(key, "") if isinstance(key, int) else key
        if name in _SAME_FOR_ALL_ROWS:
            if is_lazy(value):
                raise TypeError(f"{name} is the same for all rows, so it must be computed first")
            others[key] = as_array(value, name)
        elif is_lazy(value) or _is_column(value):
            columns[key] = value
        else:
            others[key] = value
    return Call(query, list(columns), others), list(columns.values())


def _is_column(value: Any) -> bool:
    return is_column(value) and getattr(value, "shape", None) != ()


def as_array(column: Any, name: str) -> Any:
    """Just the items that a direct call would see. Unlike a stream, they can be read again."""
    array, mask = adapt(column, name)
    return array if mask is None else np.ma.array(array, mask=mask)
