"""The values that ``subtree_sum`` adds."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import is_column
from concestor._values import read_values

_SUM_TYPES = {"b": np.int64, "i": np.int64, "u": np.uint64, "f": np.float64}


def summands(given: Any, rows: int) -> NDArray[Any]:
    """A column or a table in the dtype of its sums, with NaN for nulls. A number fills ``rows``."""
    is_one = isinstance(given, int | float | np.generic) or getattr(given, "shape", None) == ()
    if not (is_one or is_column(given)):
        raise TypeError(f"values must be numbers or a dict of them, not {type(given).__name__}")
    array, meaning = read_values(np.reshape(given, 1) if is_one else given)
    if meaning is not None or array.dtype.kind not in _SUM_TYPES:
        raise TypeError(
            "values must be booleans, floats, or integers that 64 bits hold (53, beside a null): "
            "convert times, decimals or categories to such numbers, or fill the nulls"
        )
    if array.ndim > 2:
        raise ValueError(f"values must have one or two dimensions, but has shape {array.shape}")
    array = array.astype(_SUM_TYPES[array.dtype.kind], copy=False)
    return np.broadcast_to(array, rows) if is_one else array
