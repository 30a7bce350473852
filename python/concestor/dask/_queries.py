"""Lazy queries over Dask arrays and dataframe columns."""

import os
import uuid
from functools import partial
from typing import Any

import numpy as np

from concestor import _core
from concestor._columns import is_from
from concestor._queries import Call, as_array, fixed, prepare
from concestor._system import import_extra
from concestor.dask._threads import one_thread

_dask = import_extra("dask", "dask")


def map_query(index: Any, query: str, /, *args: Any, **kwargs: Any) -> Any:
    """``index.<query>(*args, **kwargs)`` for each block or partition, lazily.

    Parameters
    ----------
    index : index, str or path-like
        An index, which each worker receives once, or the path of a saved one that the workers can
        open.
    query : str
        The name of a method that answers row by row, such as ``"lca"`` or ``"min"``.
    *args, **kwargs
        Its arguments: Dask arrays, which broadcast, or columns of one Dask dataframe, along with
        scalars.

    Returns
    -------
    dask.array.Array, dask.dataframe.Series or dask.dataframe.DataFrame
        To match the arguments. In a series, ids, names and ranks that are strings have the dtype
        ``string``, so a missing one is ``pd.NA`` rather than ``None``. ``at_ranks`` and ``nearest``
        give a dataframe, or an array with named fields.

    Raises
    ------
    ValueError
        If the index has no such query.

    Notes
    -----
    Each task uses one thread, so a worker uses no more than it was given.

    Examples
    --------
    >>> import dask.array as da
    >>> from concestor.dask import map_query
    >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
    >>> map_query(tree, "lca", da.arange(8, chunks=3), 7).compute()
    array([0, 0, 2, 2, 2, 5, 5, 7])
    """
    path = os.path.abspath(index) if isinstance(index, str | os.PathLike) else None
    index = fixed(index)
    call, columns = prepare(index, query, args, kwargs, _dask.is_dask_collection)
    if not any(map(_dask.is_dask_collection, columns)):
        raise TypeError("no argument is a Dask array or series: call the query directly")
    shared = _dask.delayed(
        index if path is None else _Saved(path, _checksum(path)),
        name=f"concestor-{uuid.uuid4().hex}",
        traverse=False,
    )
    if any(is_from("dask.dataframe", "Series", column) for column in columns):
        return _over_partitions(call, shared, columns, index)
    return _over_blocks(call, shared, columns, index)


def _checksum(path: str) -> bytes:
    with open(path, "rb") as file:
        file.seek(-8, os.SEEK_END)
        return file.read()


class _Saved:
    """A saved index that travels as its path, so that each process maps the file."""

    def __init__(self, path: str, checksum: bytes) -> None:
        self._path, self._checksum = path, checksum
        self._index: Any = None

    def __reduce__(self) -> tuple[Any, ...]:
        return _Saved, (self._path, self._checksum)

    def open(self) -> Any:
        if self._index is None:
            index = _core.load(self._path)
            if _checksum(self._path) != self._checksum:
                raise ValueError(
                    f"{self._path} is not the index that it was when the query was made"
                )
            self._index = index
        return self._index


def _answer(call: Call, index: Any, *columns: Any) -> Any:
    with one_thread():
        return call(index.open() if isinstance(index, _Saved) else index, *columns)


def _as_blocks(da: Any, column: Any, name: str) -> Any:
    """A Dask array with just the elements that a direct call would see."""
    if _dask.is_dask_collection(column):
        return da.asanyarray(column)
    return da.from_array(as_array(column, f"argument {name}"), chunks=-1, name=False, asarray=False)


def _answer_block(call: Call, index: Any, *blocks: Any) -> Any:
    answers = _answer(call, index, *blocks)
    if call.kind != "table":
        return answers
    dtype = np.dtype([(name, column.dtype) for name, column in answers.items()])
    return np.asarray(np.rec.fromarrays(list(answers.values()), dtype))


def _over_blocks(call: Call, shared: Any, columns: list[Any], index: Any) -> Any:
    da = import_extra("dask.array", "dask")
    if any(is_from("dask.dataframe", "DataFrame", column) for column in columns):
        raise TypeError("pass the columns of a Dask dataframe, not the dataframe")
    keyed = zip(call.column_keys, columns, strict=True)
    arrays = [_as_blocks(da, column, str(key)) for key, column in keyed]
    # These two would take each row of a 2-D block for one question, and so drop an axis.
    if call.query in ("lca_groups", "locate") and any(array.ndim != 1 for array in arrays):
        raise ValueError(f"{call.query} maps over a column of lists or strings, with one dimension")
    # Axes are counted from the right, as in broadcasting.
    pairs = [part for array in arrays for part in (array, tuple(range(array.ndim))[::-1])]
    axes = tuple(range(max(array.ndim for array in arrays)))[::-1]
    meta = np.empty((0,) * len(axes), _answer_block(call, index, *call.no_rows()).dtype)
    answer = partial(_answer_block, call)
    return da.blockwise(answer, axes, shared, None, *pairs, meta=meta, token=call.query)


def _answer_partition(first: Any, shared: Any, call: Call, *others: Any) -> Any:
    import pandas

    def series(answers: Any) -> Any:
        dtype = answers.dtype if answers.dtype == object else None
        # Dask cannot tell what an object column holds, so it could not write one of strings.
        if dtype is not None and call.kind in ("item", "table"):
            dtype = "string"
        return pandas.Series(answers, index=first.index, name=call.query, dtype=dtype)

    if not all(other.index.equals(first.index) for other in others):
        raise ValueError(
            "the columns' partitions have different rows: take them from one dataframe"
        )
    answers = _answer(call, shared, first, *others)
    if call.kind != "table":
        return series(answers)
    return pandas.DataFrame({name: series(column) for name, column in answers.items()})


def _over_partitions(call: Call, shared: Any, columns: list[Any], index: Any) -> Any:
    if not all(is_from("dask.dataframe", "Series", column) for column in columns):
        raise TypeError("beside a Dask series, each argument must be one too, or a computed scalar")
    first, *others = (
        column.to_series() if is_from("dask.dataframe", "Index", column) else column
        for column in columns
    )
    none = first._meta.iloc[:0].astype(object)
    meta = _answer_partition(none, index, call, *(none for _ in others))
    return first.map_partitions(_answer_partition, _as_operand(shared), call, *others, meta=meta)


def _as_operand(shared: Any) -> Any:
    """Before Dask 2025.5, ``map_partitions`` passes a ``Delayed`` on without computing it."""
    if not _dask.__version__.startswith(("2025.1.", "2025.2.", "2025.3.", "2025.4.")):
        return shared
    return import_extra("dask.dataframe.dask_expr._expr", "dask")._DelayedExpr(shared)
