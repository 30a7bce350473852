"""Reads other libraries' arrays and columns.

No library is imported: whoever passes one of its columns has imported it already.

The binding first calls ``unwrap``, which is enough for a plain column. For the others, ``read``
makes a ``Column``: a NumPy array, a mask of nulls, and what NumPy
has no dtype for (``zones`` and ``codings``).
"""

from concestor._columns.column import Coded, Column, Meaning
from concestor._columns.reader import (
    adapt,
    is_column,
    one_or_many,
    read,
    table_columns,
    to_array,
    unwrap,
)
from concestor._columns.scalars import is_from, is_gap, is_null, refuse_lazy

__all__ = [
    "Coded",
    "Column",
    "Meaning",
    "adapt",
    "is_column",
    "is_from",
    "is_gap",
    "is_null",
    "one_or_many",
    "read",
    "refuse_lazy",
    "table_columns",
    "to_array",
    "unwrap",
]
