"""Decides what an argument is, and hands it to the adapter for its library."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Sized
from functools import lru_cache, partial
from itertools import chain
from types import NoneType
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import arrow, libraries
from concestor._columns.codings import Levels
from concestor._columns.column import Coded, Column, if_any, of_objects, side_by_side, stacked
from concestor._columns.libraries import from_pyarrow_scalar
from concestor._columns.scalars import is_from, is_lazy, refuse_lazy
from concestor._core import _Arrow as Arrow

_PLAIN = {int, float, bool, str, NoneType}
_MOST_DIMENSIONS = 32


def is_column(value: object) -> bool:
    """Whether ``value`` is many items rather than one."""
    if isinstance(value, str | bytes | Mapping | np.generic):
        return False
    is_unwrapped = isinstance(value, Iterable | Arrow | Coded)
    return is_unwrapped or hasattr(value, "__array__") or arrow.is_exporter(value)


def unwrap(value: Any) -> Any:
    """What ``value`` holds, as something that has a length and can be read twice."""
    return unwrapper(type(value))(value)  # type: ignore[arg-type]


@lru_cache(256)
def unwrapper(cls: type) -> Callable[[Any], Any]:
    """The function that unwraps a class. Only these choose between Arrow and ``__array__``."""
    for library, classes, function in (
        ("pandas", "Series", libraries.unwrap_pandas),
        ("pandas", "DataFrame MultiIndex RangeIndex", _itself),
        ("pandas", "Index", libraries.unwrap_pandas),
        ("pandas.api.extensions", "ExtensionArray", libraries.unwrap_extension),
        ("polars", "Series", libraries.unwrap_polars),
        ("polars", "DataFrame", _itself),
        ("pyarrow", "Array ChunkedArray", libraries.unwrap_pyarrow),
        ("pyarrow", "Scalar", _itself),
        ("xarray", "DataArray Variable", lambda x: x if is_lazy(x) else unwrap(x.data)),
        ("concestor._core", "_Arrow", arrow.unwrap),
    ):
        if is_from(library, classes, cls, issubclass):
            return function
    return _itself if issubclass(cls, list | tuple | np.ndarray | Coded) else _unwrap_other


def _itself(value: Any) -> Any:
    return value


def _unwrap_other(value: Any) -> Any:
    if not is_column(value) or is_lazy(value):
        return value
    has_array = hasattr(value, "__array__")
    # `__array__` has no way to give nulls, zones or categories, so Arrow comes first. But what has
    # a NumPy dtype has none of those, and its Arrow form may be a table, with labels as columns.
    if arrow.is_exporter(value) and not (has_array and _is_numpy(getattr(value, "dtype", None))):
        return arrow.unwrap(Arrow(value))
    if hasattr(value, "asstr") and value.dtype == object:  # h5py gives its strings as bytes.
        return value.asstr()[()]
    if isinstance(value, Sized) and isinstance(value, Iterable):
        return value
    return np.asarray(value) if has_array else list(value)


def _is_numpy(dtype: object) -> bool:
    return isinstance(dtype, np.dtype)


def one_or_many(value: Any, name: str) -> Any:
    """A ``Column`` with at least one dimension, or else a scalar."""
    refuse_lazy(value, name)
    if is_from("pyarrow", "Scalar", value):
        value = from_pyarrow_scalar(value)
    if not is_column(value):
        return value
    column = read(value, name, ordered=False)
    if column.array.ndim:
        return column
    scalar = None if column.mask else column.decoded().array[()]
    return scalar.tolist() if isinstance(scalar, np.ndarray) else scalar


def adapt(value: Any, name: str) -> tuple[Any, NDArray[np.bool_] | None]:
    """What the binding reads: a scalar, an array of objects, or numbers with a mask or ``None``."""
    column = one_or_many(value, name)
    if not isinstance(column, Column):
        return (_text(np.array(column), name).item() if type(column) is np.bytes_ else column), None
    column = column.decoded()
    if column.array.dtype.kind == "S":
        column = column._replace(array=_text(column.array, name))
    if column.array.dtype.kind in "biufmM" and column.array.dtype.itemsize <= 8:
        return column.array, column.mask
    return column.objects(), None


def _text(array: NDArray[Any], name: str) -> NDArray[Any]:
    try:
        return np.char.decode(array, "utf-8")
    except UnicodeDecodeError as error:
        raise ValueError(f"{name} holds {error.object!r:.60}, which is not UTF-8") from error


def to_array(value: Any, name: str) -> tuple[NDArray[Any], NDArray[np.bool_] | None]:
    """The items of any array-like, and where they are null, for uses that ignore their order."""
    array, mask, _ = read(value, name, ordered=False).decoded()
    return array, mask


def read(value: Any, name: str, *, ordered: bool = True) -> Column:
    """Any array-like. A Python sequence becomes an array of objects, so nothing is coerced.

    Unless ``ordered``, the order of a column's categories is of no interest.
    """
    value = unwrap(value)
    column = _read_typed(value, name, ordered)
    return _read_nested(value, name, ordered) if column is None else column


def table_columns(value: Any) -> tuple[list[Any], list[Any]] | None:
    """The names and the columns of an unwrapped table; ``None`` for anything else."""
    if is_from("pandas", "DataFrame", value):
        return list(value.columns), [column for _, column in value.items()]
    if is_from("polars", "DataFrame", value):
        return value.columns, value.get_columns()
    if isinstance(value, Arrow) and value.field[0] == "+s" and if_any(value.nulls()) is None:
        columns = value.children()
        return [column.field[1] for column in columns], list(map(arrow.unwrap, columns))
    # Before version 14 pyarrow cannot export these, so they stay as they are.
    if is_from("pyarrow", "Table RecordBatch", value):
        return value.schema.names, value.columns
    return None


def _read_typed(value: Any, name: str, ordered: bool) -> Column | None:
    """Reads what is unwrapped, or gives ``None`` if its items each have a type of their own."""
    if type(value) in (list, tuple):
        return None
    refuse_lazy(value, name)
    if is_from("numpy.ma", "MaskedArray", value):
        return Column(np.asarray(value.data), if_any(np.ma.getmaskarray(value)))
    if isinstance(value, np.ndarray | np.generic):
        return Column(np.asarray(value))
    if isinstance(value, Arrow):
        return arrow.read(value, name, ordered)
    if isinstance(value, Coded):
        return value.column(read(value.entries, name, ordered=False), name, ordered)
    if is_from("pandas.api.extensions", "ExtensionArray", value):
        return libraries.from_pandas(value)
    if is_from("polars", "Series", value):
        return libraries.from_polars(value, partial(read, name=name, ordered=ordered), name)
    if is_from("pandas", "DataFrame", value) and _has_one_numpy_dtype(value):
        return Column(value.to_numpy())
    if (table := table_columns(value)) and table[1]:
        columns = [read(column, name, ordered=ordered) for column in table[1]]
        if all(column.array.ndim == 1 for column in columns):
            return side_by_side(columns, name)
    if isinstance(value, range) and max(map(abs, (value.start, value.stop, value.step))) < 2**62:
        # `np.arange` would find the length with floats, and can miss the last item.
        return Column(np.arange(len(value), dtype=np.int64) * value.step + value.start)
    if hasattr(value, "__array__") or isinstance(value, memoryview) or hasattr(value, "typecode"):
        return Column(np.asarray(value))
    return None


def _has_one_numpy_dtype(frame: Any) -> bool:
    dtypes = set(frame.dtypes)
    return len(dtypes) == 1 and _is_numpy(dtypes.pop())


def _read_nested(collection: Iterable[Any], name: str, ordered: bool) -> Column:
    """Takes one level of nesting apart at a time, for as long as the rows are equally long."""
    items = collection if isinstance(collection, list | tuple) else list(collection)
    shape = [len(items)]
    while len(shape) < _MOST_DIMENSIONS and not (classes := set(map(type, items))) <= _PLAIN:
        if classes == {np.ndarray} and len({(row.dtype, row.shape) for row in items}) == 1:
            return Column(np.array(items).reshape(*shape, *items[0].shape))
        if not classes <= {list, tuple}:
            if not any(map(may_hold_items, classes)):
                break
            rows = [_read_row(item, name, ordered) for item in items]
            columns = [row for row in rows if isinstance(row, Column)]
            if len(columns) == len(rows) and len({row.array.shape for row in columns}) == 1:
                return stacked(columns, name).reshaped((*shape, *columns[0].array.shape))
            if any(isinstance(row.meaning, Levels) for row in columns):
                raise TypeError(f"{name} must have the same ordered categories in every row")
            items = [row.objects().tolist() if isinstance(row, Column) else row for row in rows]
            if not all(isinstance(item, list | tuple) for item in items):
                break
        if len(set(map(len, items))) > 1:
            break
        shape.append(len(items[0]))
        items = list(chain.from_iterable(items))
    return Column(of_objects(items).array.reshape(shape))


def may_hold_items(cls: type) -> bool:
    """Whether objects of a class can be rows or wrapped scalars, rather than items themselves."""
    if issubclass(cls, str | bytes | np.generic):
        return False
    protocols = ("__array__", "__arrow_c_array__", "__arrow_c_stream__", "as_py")
    return issubclass(cls, Sequence | Arrow | Coded) or any(
        hasattr(cls, name) for name in protocols
    )


def _read_row(item: Any, name: str, ordered: bool) -> Any:
    """A row as a ``Column`` or a list, or a wrapped scalar as its value."""
    if is_from("pyarrow", "Scalar", item):
        return from_pyarrow_scalar(item)
    if not may_hold_items(type(item)) or isinstance(item, list | tuple):
        return item
    if (column := _read_typed(item := unwrap(item), name, ordered)) is not None:
        return column
    return list(item) if isinstance(item, Sequence) else item
