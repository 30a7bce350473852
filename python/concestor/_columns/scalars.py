"""Tests on single objects: which library they are from, and whether they stand for a null."""

import sys
import warnings
from decimal import Decimal
from typing import Any

import numpy as np

from concestor._core import ConcestorWarning


def is_from(library: str, classes: str, value: object, test: Any = isinstance) -> bool:
    """Whether ``value`` is of one of the named classes of a library that may not be loaded."""
    if module := sys.modules.get(library):
        for name in classes.split():
            if test(value, getattr(module, name, ())):
                return True
    return False


def is_null(value: Any) -> bool:
    """Whether ``value`` is some library's mark for a missing value."""
    pandas = sys.modules.get("pandas")
    return (
        value is None
        or (pandas is not None and (value is pandas.NA or value is pandas.NaT))
        or (is_from("numpy.ma", "MaskedArray", value) and value.ndim == 0 and bool(value.mask))
        or (is_from("pyarrow", "Scalar", value) and not value.is_valid)
    )


def is_gap(value: object) -> bool:
    """Whether ``value`` is null, or a NaN such as pandas puts in a column of other things."""
    if isinstance(value, float | np.floating):
        return bool(value != value)
    return value.is_nan() if isinstance(value, Decimal) else is_null(value)


def is_lazy(value: Any) -> bool:
    """Whether ``value`` is a Dask collection."""
    return hasattr(type(value), "__dask_graph__") and value.__dask_graph__() is not None


def refuse_lazy(value: Any, name: str, remedy: str = "map_query to query it lazily") -> None:
    """Refuse a Dask collection, which NumPy would compute whole in this process."""
    if is_lazy(value):
        raise TypeError(
            f"{name} is a Dask collection: use concestor.dask.{remedy}, or call .compute() to "
            "bring it into this process"
        )


def shown(item: object) -> str:
    """An item with its type, for a message."""
    return f"{type(item).__name__} {item!r:.60}"


def warn(message: str) -> None:
    """Warn at the line that called into the package."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__name__", "").startswith("concestor."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, ConcestorWarning, stacklevel=level)
