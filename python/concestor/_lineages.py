"""Lineages in any of their forms, as the columns that the binding reads."""

from collections.abc import Mapping
from typing import Any

from concestor._columns import is_column, one_or_many, read, refuse_lazy, table_columns, unwrap
from concestor._groups import is_nested, split


def columns(lineages: Any) -> tuple[str, list[Any], list[str] | None]:
    """The form of ``lineages``, its columns, and the ranks that a table's header gives.

    The forms are ``"one"`` and ``"joined"``, with a column of strings; ``"lists"``, with all the
    names and their offsets; and ``"table"``, with a column for each level.
    """
    refuse_lazy(lineages, "lineages")
    lineages = unwrap(lineages)
    table = table_columns(lineages)
    if isinstance(lineages, Mapping):
        table = list(lineages), list(lineages.values())
        if not all(map(is_column, table[1])):
            raise TypeError(
                "lineages as a dict must have a column for each rank; for a lineage under each "
                "label, pass list(lineages.values()) and labels=list(lineages)"
            )
    if table is not None:
        header, levels = table
        # A frame made without a header has numbers for one.
        return "table", levels, header if all(isinstance(name, str) for name in header) else None
    if not is_column(lineages) or getattr(lineages, "shape", None) == ():
        return "one", [[one_or_many(lineages, "lineages")]], None
    if len(getattr(lineages, "shape", ())) == 2:
        return "table", list(read(lineages, "lineages", ordered=False).masked().T), None
    if is_nested(lineages):
        return "lists", list(split(lineages, "lineages")), None
    return "joined", [lineages], None
