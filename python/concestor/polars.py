"""Rolling windows and queries as polars expressions. It needs the ``polars`` extra."""

import inspect
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor import _core
from concestor._columns import is_gap
from concestor._columns.codings import Decimals, Levels, TimesOfDay
from concestor._queries import Call, fixed, prepare
from concestor._system import import_extra

__all__ = ["map_query", "rolling_argmax", "rolling_argmin", "rolling_max", "rolling_min"]

_pl = import_extra("polars", "polars")


def rolling_argmin(values: Any, window: Any, **options: Any) -> Any:
    """An expression for the position of the minimum of a window that moves along the rows.

    Parameters
    ----------
    values : polars.Expr or str
        A column, or its name.
    window : int, timedelta, str or polars.Expr
        As for ``concestor.rolling_argmin``. A string is a span of time, such as ``"3D"``.
    **options
        Those of ``concestor.rolling_argmin``. ``by`` and ``groups`` are expressions or the names
        of columns, and ``groups`` may be a list of them.

    Returns
    -------
    polars.Expr
        Of dtype ``Int64``, with a null for no answer. Under ``over``, positions count within the
        group. With ``groups`` they count in the whole column, and many small groups are faster.

    Notes
    -----
    O(n) whatever the width. It needs the whole column, or the whole group, at once.

    Examples
    --------
    >>> import polars as pl
    >>> import concestor.polars as cp
    >>> frame = pl.DataFrame({"x": [5, 4, 6, 2, 3, 7], "key": list("ababab")})
    >>> frame.select(cp.rolling_argmin("x", 2).over("key"))["x"].to_list()
    [0, 0, 0, 1, 2, 1]
    >>> frame.select(cp.rolling_argmin("x", 2, groups="key"))["x"].to_list()
    [0, 1, 0, 3, 4, 3]
    """
    return _rolling(_core.rolling_argmin, values, window, options, _pl.Int64)


def rolling_argmax(values: Any, window: Any, **options: Any) -> Any:
    """An expression for the position of the maximum of a window that moves along the rows.

    Parameters
    ----------
    values, window, **options
        As for ``rolling_argmin`` in this module, of which this is the mirror image.

    Returns
    -------
    polars.Expr
        Of dtype ``Int64``, with a null for no answer.

    Notes
    -----
    O(n) whatever the width. It needs the whole column, or the whole group, at once.

    Examples
    --------
    >>> import polars as pl
    >>> import concestor.polars as cp
    >>> frame = pl.DataFrame({"x": [7, 4, 7, 2, 3]})
    >>> frame.select(cp.rolling_argmax("x", 3, min_count=2, ties="last"))["x"].to_list()
    [None, 0, 2, 2, 2]
    """
    return _rolling(_core.rolling_argmax, values, window, options, _pl.Int64)


def rolling_min(values: Any, window: Any, **options: Any) -> Any:
    """An expression for the minimum of a window that moves along the rows.

    Parameters
    ----------
    values : polars.Expr or str
        A column, or its name.
    window : int, timedelta, str or polars.Expr
        As for ``concestor.rolling_min``. A string is a span of time, such as ``"3D"``.
    **options
        Those of ``concestor.rolling_min``. ``by`` and ``groups`` are expressions or the names of
        columns, and ``groups`` may be a list of them.

    Returns
    -------
    polars.Expr
        Of the dtype of `values`, with a null for no answer.

    Notes
    -----
    O(n) whatever the width. It needs the whole column, or the whole group, at once.

    Examples
    --------
    >>> import polars as pl
    >>> import concestor.polars as cp
    >>> frame = pl.DataFrame({"x": [5, 4, 6, 2]})
    >>> frame.select(cp.rolling_min("x", 2, align="left", min_count=2))["x"].to_list()
    [4, 4, 2, None]
    """
    return _rolling(_core.rolling_argmin, values, window, options, None)


def rolling_max(values: Any, window: Any, **options: Any) -> Any:
    """An expression for the maximum of a window that moves along the rows.

    Parameters
    ----------
    values, window, **options
        As for ``rolling_min`` in this module, of which this is the mirror image.

    Returns
    -------
    polars.Expr
        Of the dtype of `values`, with a null for no answer.

    Notes
    -----
    O(n) whatever the width. It needs the whole column, or the whole group, at once.

    Examples
    --------
    >>> import polars as pl
    >>> import concestor.polars as cp
    >>> frame = pl.DataFrame({"x": [5, 4, 6, 2], "day": [1, 2, 3, 7]})
    >>> frame.select(cp.rolling_max("x", 2, by="day"))["x"].to_list()
    [5, 5, 6, 2]
    """
    return _rolling(_core.rolling_argmax, values, window, options, None)


def map_query(index: Any, query: str, /, *args: Any, **kwargs: Any) -> Any:
    """An expression for ``index.<query>(*args, **kwargs)``.

    Parameters
    ----------
    index : index, str or path-like
        An index, or the path of a saved one.
    query : str
        The name of a method that answers row by row, such as ``"lca"`` or ``"min"``.
    *args, **kwargs
        Its arguments: expressions, along with scalars. A string stands for itself, such as the
        name of a node, so write ``pl.col("a")`` for a column.

    Returns
    -------
    polars.Expr
        It has the name of the first expression. A row that has no answer gets a null.
        ``min`` and ``max`` keep a time zone or an ``Enum``. Lists are a ``List`` column, and
        ``at_ranks`` and ``nearest`` give a ``Struct``.

    Raises
    ------
    ValueError
        If the index has no such query.

    Notes
    -----
    It costs what the direct call does. A streaming query asks it piece by piece.

    Examples
    --------
    >>> import polars as pl
    >>> import concestor.polars as cp
    >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
    >>> frame = pl.DataFrame({"a": [4, 6, None]})
    >>> frame.select(cp.map_query(tree, "lca", pl.col("a"), 7, unknown="skip"))["a"].to_list()
    [2, 5, None]
    """
    index = fixed(index)
    call, columns = prepare(index, query, args, kwargs, lambda value: isinstance(value, _pl.Expr))
    if not any(isinstance(column, _pl.Expr) for column in columns):
        raise TypeError(
            'no argument is an expression: write pl.col("a") for a column, or call the query '
            "directly"
        )

    def answer(*columns: Any) -> Any:
        return _ANSWERS[call.kind](call, index, *columns)

    dtype = answer(*call.no_rows()).dtype
    return _mapped(answer, list(map(_as_expression, columns)), dtype, is_elementwise=True)


def _as_expression(column: Any) -> Any:
    if isinstance(column, _pl.Expr):
        return column
    return _pl.col(column) if isinstance(column, str) else _pl.lit(_pl.Series(column))


def _mapped(
    function: Callable[..., Any], inputs: list[Any], dtype: Any, *, is_elementwise: bool
) -> Any:
    """``function`` of a series for each of ``inputs``.

    The result has the name of the first, and also its dtype if ``dtype`` is ``None``.
    """
    first, *others = inputs
    keeps_dtype = dtype is None
    dtype = _pl.self_dtype() if keeps_dtype else dtype
    if not others:
        return first.map_batches(function, dtype, is_elementwise=is_elementwise)

    def of_fields(struct: Any) -> Any:
        fields = struct.struct.unnest()
        if fields.width != len(inputs):
            raise ValueError("beside other columns, each expression must stand for one column")
        result = function(*fields).alias(fields.columns[0])
        # The dtype that can be kept is the whole struct's, so the result goes back into that.
        return fields.with_columns(result).to_struct() if keeps_dtype else result

    others = [other.alias(f"concestor argument {at}") for at, other in enumerate(others)]
    mapped = _pl.struct(first, *others).map_batches(of_fields, dtype, is_elementwise=is_elementwise)
    return mapped.struct[0] if keeps_dtype else mapped


def _rolling(
    roll: Callable[..., Any], values: Any, window: Any, options: dict[str, Any], dtype: Any
) -> Any:
    """The positions that ``roll`` finds, or with no ``dtype``, the values that are there."""
    inspect.signature(roll).bind_partial(**options)  # An unknown option is refused here and now.
    if dtype is None and not hasattr(_pl, "self_dtype"):
        # An older polars cannot declare such a dtype, so it must evaluate the values a second time.
        return _as_expression(values).gather(_rolling(roll, values, window, options, _pl.Int64))
    by, groups = options.pop("by", None), options.pop("groups", None)
    columns = {"values": values}
    if isinstance(window, _pl.Expr | _pl.Series | np.ndarray | list):
        columns["window"] = window
    else:
        options["window"] = window
    if by is not None:
        columns["by"] = by
    keys = [] if groups is None else groups if isinstance(groups, list | tuple) else [groups]

    def answer(*series: Any) -> Any:
        named, keys = dict(zip(columns, series, strict=False)), series[len(columns) :]
        groups = _pl.DataFrame(keys) if len(keys) > 1 else keys[0] if keys else None
        positions = _items(roll(**named, groups=groups, **options))
        return series[0].gather(positions) if dtype is None else positions

    inputs = [_as_expression(column) for column in (*columns.values(), *keys)]
    return _mapped(answer, inputs, dtype, is_elementwise=False)


def _items(answers: NDArray[Any]) -> Any:
    """Ids, names, counts, positions, lengths or tests, with a null for -1, NaN or ``None``."""
    if answers.dtype == object:
        return _pl.Series(answers.tolist(), dtype=_pl.String)
    series = _pl.Series(answers, nan_to_null=True)
    return _with_nulls(series, answers == -1) if answers.dtype.kind == "i" else series


def _with_nulls(series: Any, is_null: NDArray[np.bool_]) -> Any:
    return series.set(_pl.Series(is_null), None) if is_null.any() else series


def _lists(call: Call, index: Any, *columns: Any) -> Any:
    flat, offsets = call.changed(flat=True)(index, *columns)
    items, lengths = _items(flat), np.diff(offsets)
    rows = _pl.Series(np.repeat(np.arange(len(lengths)), lengths)).set_sorted()
    table = _pl.DataFrame({"row": rows, "item": items})
    filled = table.group_by("row", maintain_order=True).agg("item")["item"]
    # The rows with no items all take one further list. Every path has a node, so there it is null.
    spare = _pl.Series([None if call.query == "path" else []], dtype=_pl.List(items.dtype))
    return spare.append(filled).gather(np.where(lengths > 0, np.cumsum(lengths > 0), 0))


def _table(call: Call, index: Any, *columns: Any) -> Any:
    answers = call(index, *columns)
    return _pl.DataFrame({name: _items(field) for name, field in answers.items()}).to_struct()


def _values(call: Call, index: Any, *columns: Any) -> Any:
    """Minima or maxima, in the dtype of the column that was indexed."""
    if index.dtype.kind in "biu" and is_gap(call.others.get("default", 0)):
        # An array of integers has no null, so the positions say which ranges are empty.
        is_empty = call.changed(f"arg{call.query}", default=-1)(index, *columns) < 0
        return _with_nulls(_pl.Series(call.changed(default=0)(index, *columns)), is_empty)
    answers = call(index, *columns)
    if answers.dtype == object:
        return _pl.Series(answers.tolist(), dtype=_dtype_of_objects(index._meaning))
    series = _pl.Series(answers.astype(_nearest_dtype(answers.dtype), copy=False), nan_to_null=True)
    if index.tz is None:
        return series
    # polars knows zones only by name, so a fixed offset becomes UTC.
    zone = getattr(index.tz, "key", None) or "UTC"
    return series.dt.replace_time_zone("UTC").dt.convert_time_zone(zone)


def _dtype_of_objects(coding: Any) -> Any:
    if isinstance(coding, Decimals):
        return _pl.Decimal(38, max(coding.places, 0))
    if isinstance(coding, TimesOfDay):
        return _pl.Time
    assert isinstance(coding, Levels)
    levels = _pl.Series(coding.levels.tolist())
    return _pl.Enum(levels) if levels.dtype == _pl.String else levels.dtype


def _nearest_dtype(dtype: np.dtype[Any]) -> np.dtype[Any]:
    """polars has fewer units of time than NumPy, and its older versions have no ``float16``."""
    if dtype.kind not in "mM":
        return np.dtype(np.float32) if dtype == np.float16 else dtype
    unit = np.datetime_data(dtype)[0]
    if dtype.kind == "M" and unit in ("Y", "M", "W", "D"):
        return np.dtype("M8[D]")
    if unit in ("Y", "M", "ps", "fs", "as"):
        raise TypeError(f"polars has no dtype that holds {dtype}: ask for positions instead")
    return np.dtype(f"{dtype.kind}8[{unit if unit in ('us', 'ns') else 'ms'}]")


_ANSWERS: dict[str, Callable[..., Any]] = {
    "item": lambda call, index, *columns: _items(call(index, *columns)),
    "value": _values,
    "list": _lists,
    "table": _table,
}
