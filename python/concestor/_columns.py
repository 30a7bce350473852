"""Other libraries' arrays and columns, as NumPy arrays.

No library is imported here: whoever passes one of its columns has imported it already. An integer
column with nulls keeps its integers and comes with a mask, because floats would round them.
"""

import sys
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Masked: TypeAlias = tuple[NDArray[Any], NDArray[np.bool_] | None]
"""An array, and where it is null if that is not plain from its elements."""


def is_from(library: str, classes: str, value: object) -> bool:
    """Whether ``value`` is of one of the named classes of a library that may not be loaded."""
    module = sys.modules.get(library)
    return any(isinstance(value, getattr(module, name, ())) for name in classes.split())


def is_null(value: object) -> bool:
    """Whether ``value`` is some library's mark for a missing value."""
    pandas = sys.modules.get("pandas")
    return (
        value is None
        or (pandas is not None and (value is pandas.NA or value is pandas.NaT))
        or value is getattr(sys.modules.get("numpy.ma"), "masked", None)
    )


def is_gap(value: object) -> bool:
    """Whether ``value`` is null, or the NaN that pandas puts in a column of other things."""
    return is_null(value) or (isinstance(value, float) and value != value)


def refuse_lazy(value: Any, name: str) -> None:
    """Refuse a Dask collection, which NumPy would compute whole in this process."""
    if hasattr(type(value), "__dask_graph__") and value.__dask_graph__() is not None:
        raise TypeError(
            f"{name} is a Dask collection: use concestor.dask.map_query to query it lazily, or "
            "call .compute() to bring it into this process"
        )


def adapt(value: Any, name: str) -> tuple[Any, NDArray[np.bool_] | None]:
    """A scalar, or an array of numbers or of objects that has at least one dimension."""
    refuse_lazy(value, name)
    if is_from("pyarrow", "Scalar", value):
        return value.as_py(), None
    is_scalar = not (isinstance(value, Iterable) or hasattr(value, "__array__") or _is_arrow(value))
    if is_scalar or isinstance(value, bytes | Mapping):
        return value, None
    array, mask = to_array(value, name)
    if array.dtype.kind == "S":
        try:
            array = np.char.decode(array, "utf-8")
        except UnicodeDecodeError as error:
            raise ValueError(f"{name} holds {error.object!r:.60}, which is not UTF-8") from error
    if array.dtype.kind not in "biufmM" or array.dtype.itemsize > 8:
        array = array.astype(object, copy=False)
        if mask is not None:
            array, mask = np.where(mask, np.array(None), array), None
    if array.ndim == 0:
        scalar = None if mask else array[()]
        return (scalar.tolist() if isinstance(scalar, np.ndarray) else scalar), None
    return array, mask


def to_array(value: Any, name: str) -> Masked:
    """Any array-like. A Python sequence becomes an array of objects, so nothing is coerced."""
    refuse_lazy(value, name)
    if is_from("numpy.ma", "MaskedArray", value):
        return np.asarray(value.data), _if_any(np.ma.getmaskarray(value))
    if isinstance(value, np.ndarray | np.generic):
        return np.asarray(value), None
    if is_from("pandas", "Series Index", value):
        return _from_pandas(value.array) if value.ndim == 1 and _has_array(value) else _plain(value)
    if is_from("pandas.api.extensions", "ExtensionArray", value):
        return _from_pandas(value)
    if is_from("polars", "Series", value):
        return _from_polars(value)
    if is_from("pyarrow", "Array ChunkedArray", value):
        return _from_arrow(value)
    if isinstance(value, range) and max(abs(value.start), abs(value.stop)) < 2**53:
        return np.arange(value.start, value.stop, value.step, dtype=np.int64), None
    if hasattr(value, "__array__") or isinstance(value, memoryview) or hasattr(value, "typecode"):
        return _plain(value)
    if _is_arrow(value):
        import pyarrow

        return _from_arrow(pyarrow.chunked_array(value))
    items = value if isinstance(value, list | tuple) else list(value)
    for item in items[:1]:
        refuse_lazy(item, name)
    return np.array(items, dtype=object), None


def _has_array(column: Any) -> bool:
    return not is_from("pandas", "MultiIndex", column)


def _plain(value: Any) -> Masked:
    return np.asarray(value), None


def _is_arrow(value: object) -> bool:
    return hasattr(value, "__arrow_c_array__") or hasattr(value, "__arrow_c_stream__")


def _if_any(mask: Any) -> NDArray[np.bool_] | None:
    flags: NDArray[np.bool_] = np.asarray(mask, dtype=bool)
    return flags if flags.any() else None


def _from_pandas(column: Any) -> Masked:
    if is_from("pandas", "Categorical", column):
        if len(column.categories) == 0:
            return np.full(len(column), None), None
        categories, _ = _from_pandas(column.categories.array)
        return categories[column.codes], _if_any(column.codes < 0)
    if is_from("pandas", "ArrowDtype", column.dtype):
        return _from_arrow(column.__arrow_array__())
    if is_from("pandas", "SparseDtype", column.dtype) and is_gap(column.fill_value):
        dense = np.zeros(len(column), column.sp_values.dtype)
        dense[column.sp_index.indices] = column.sp_values
        return dense, _if_any(column.isna())
    if getattr(column.dtype, "tz", None) is not None:
        return _plain(column.tz_convert(None))
    if is_from("pandas.arrays", "IntegerArray BooleanArray FloatingArray", column):
        dtype = column.dtype.numpy_dtype
        return column.to_numpy(dtype, na_value=dtype.type(0)), _if_any(column.isna())
    return _plain(column)


def _from_polars(column: Any) -> Masked:
    polars = sys.modules["polars"]
    if str(column.dtype) in ("Int128", "UInt128", "Null"):
        return np.array(column.to_list(), dtype=object), None
    if column.null_count() and (column.dtype.is_integer() or column.dtype == polars.Boolean):
        return column.fill_null(strategy="zero").to_numpy(), column.is_null().to_numpy()
    return column.to_numpy(), None


def _from_arrow(column: Any) -> Masked:
    arrow = sys.modules["pyarrow"]
    if str(column.type).startswith("run_end_encoded"):
        import pyarrow.compute as compute

        column = compute.run_end_decode(column)
    if arrow.types.is_dictionary(column.type):
        chunks = [_decoded(chunk) for chunk in getattr(column, "chunks", [column])]
        column = arrow.chunked_array(chunks, None if chunks else column.type.value_type)
    mask = None
    if column.null_count and (arrow.types.is_integer(column.type) or column.type == arrow.bool_()):
        mask = np.asarray(column.is_null())
        column = column.fill_null(arrow.scalar(0).cast(column.type))
    return np.asarray(column), mask


def _decoded(chunk: Any) -> Any:
    """A dictionary-encoded chunk's values. Arrow cannot take from string views, as polars has."""
    is_view = str(chunk.type.value_type) == "string_view"
    return (chunk.dictionary.cast("large_string") if is_view else chunk.dictionary).take(
        chunk.indices
    )
