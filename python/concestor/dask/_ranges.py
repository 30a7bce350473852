"""Range minima and maxima of a Dask array, by the square-root decomposition with chunks as blocks.

A range is a suffix of one chunk, some whole chunks, and a prefix of another. The whole chunks are
answered in this process, from an index of each chunk's best value. The two ends are answered on the
workers. Every comparison is made by an ordinary index, so NaN and ties mean what they do there.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from concestor import _core
from concestor._columns import is_from
from concestor._columns.numbers import rounded_as_floats
from concestor._system import import_extra
from concestor.dask._threads import one_thread

if TYPE_CHECKING:
    from concestor._core import _NanPolicy, _Ties

_NO_DEFAULT: Any = ...
_SCANS_PER_BUILD = 8
"""Building an index costs about as much as scanning its values this many times."""

Ints = NDArray[np.int64]


@dataclass(frozen=True)
class _Kind:
    """Which end of the order is wanted, and what NaN means."""

    name: Literal["min", "max"]
    nan_policy: _NanPolicy

    def index(self, values: Any, method: Any = "auto") -> Any:
        cls = _core.RangeMin if self.name == "min" else _core.RangeMax
        return cls(values, method=method, nan_policy=self.nan_policy)

    def value(self, index: Any, *ends: Any, **options: Any) -> Any:
        return getattr(index, self.name)(*ends, **options)

    def position(self, index: Any, *ends: Any, **options: Any) -> Any:
        return getattr(index, "arg" + self.name)(*ends, **options)


def _summarise(kind: _Kind, chunk: Any, _: None) -> tuple[int, Any, Any, Any]:
    """A chunk's length, its best value, and the first and last position of that."""
    index, ends = kind.index(chunk, "scan"), ([0], [len(chunk)])
    if len(chunk) == 0:
        return 0, None, None, None
    first, last = (kind.position(index, *ends, ties=ties) for ties in ("first", "last"))
    return len(chunk), kind.value(index, *ends), first, last


def _search(kind: _Kind, ties: _Ties, chunk: Any, request: tuple[int, Ints, Ints]) -> Any:
    """The best value of each of some ranges of a chunk, and its position there."""
    length, starts, stops = request
    if len(chunk) != length:
        raise ValueError(f"a chunk had {length} values when it was indexed, but now {len(chunk)}")
    is_brief = (stops - starts).sum() <= _SCANS_PER_BUILD * length
    index = kind.index(chunk, "scan" if is_brief else "auto")
    return kind.value(index, starts, stops), kind.position(index, starts, stops, ties=ties)


def _boxed(items: list[Any]) -> NDArray[Any]:
    return np.fromiter(items, object, len(items))


def _run_task(task: Callable[[Any, Any], Any], chunk: Any, request: NDArray[Any]) -> NDArray[Any]:
    with one_thread():
        return _boxed([task(chunk, request[0])])


def _on_chunks(task: Callable[[Any, Any], Any], array: Any, requests: list[Any]) -> list[Any]:
    """Computes ``task(chunk, request)`` for each chunk of ``array``, where the chunk is."""
    da = import_extra("dask.array", "dask")
    boxes = da.from_array(_boxed(requests), chunks=1, name=False)
    options = {"align_arrays": False, "adjust_chunks": {"i": 1}, "meta": _boxed([])}
    results = da.blockwise(
        partial(_run_task, task), "i", array, "i", boxes, "i", token="concestor", **options
    )
    return list(results.compute())


class _Chunked:
    """What `RangeMin` and `RangeMax` share."""

    _name: ClassVar[Literal["min", "max"]]

    def __init__(self, dask_array: Any, *, nan_policy: _NanPolicy = "propagate") -> None:
        if not is_from("dask.array", "Array", dask_array):
            hint = "; call .to_dask_array()" if hasattr(dask_array, "to_dask_array") else ""
            raise TypeError(f"expected a Dask array, not {type(dask_array).__name__}{hint}")
        if dask_array.ndim != 1:
            raise ValueError(
                f"the array must be one-dimensional (1-D), but has shape {dask_array.shape}"
            )
        self._array, self._nan_policy = dask_array, nan_policy
        # A bad dtype or policy is refused before anything is computed.
        none = np.empty(0, _Kind(self._name, nan_policy).index(np.empty(0, dask_array.dtype)).dtype)
        # A worker does not know its chunk's offset, so NaN is refused here.
        self._kind = _Kind(self._name, "propagate" if nan_policy == "raise" else nan_policy)
        summaries = _on_chunks(
            partial(_summarise, self._kind), dask_array, [None] * dask_array.npartitions
        )

        # From here on, only the chunks that are not empty are counted.
        self._chunk_ids = np.flatnonzero([length for length, *_ in summaries])
        lengths, bests, firsts, lasts = (
            [summaries[i][k] for i in self._chunk_ids] for k in range(4)
        )
        self._bounds = np.array([0, *itertools.accumulate(lengths)], np.int64)
        self._bests = _joined([none, *bests])
        self._positions = {
            ties: _shifted(np.array(found, np.int64).ravel(), self._bounds[:-1])
            for ties, found in (("first", firsts), ("last", lasts))
        }
        self._across = self._kind.index(self._bests)
        if nan_policy == "raise" and (is_nan := self._bests != self._bests).any():
            position = self._positions["first"][is_nan.argmax()]
            raise ValueError(f'values[{position}] is NaN, NaT or null, and nan_policy is "raise"')

    def __len__(self) -> int:
        return int(self._bounds[-1])

    def __repr__(self) -> str:
        chunks = self._array.npartitions
        return f"dask.{type(self).__name__}(len={len(self)}, dtype={self.dtype}, chunks={chunks})"

    @property
    def dtype(self) -> np.dtype[Any]:
        """The dtype of the values.

        Examples
        --------
        >>> import dask.array as da
        >>> cc.dask.RangeMin(da.arange(6, chunks=2)).dtype
        dtype('int64')
        """
        return self._bests.dtype

    @property
    def nan_policy(self) -> _NanPolicy:
        """What NaN means: ``"propagate"``, ``"omit"`` or ``"raise"``.

        Examples
        --------
        >>> import dask.array as da
        >>> cc.dask.RangeMin(da.arange(6, chunks=2)).nan_policy
        'propagate'
        """
        return self._nan_policy

    @property
    def nbytes(self) -> int:
        """The memory that the index holds in this process, without the array's graph.

        Examples
        --------
        >>> import dask.array as da
        >>> cc.dask.RangeMin(da.arange(6, chunks=2)).nbytes < 10_000
        True
        """
        tables = self._chunk_ids, self._bounds, self._bests, *self._positions.values(), self._across
        return sum(table.nbytes for table in tables)

    def _value(self, start: Any, stop: Any, clip: bool, default: Any) -> Any:
        options = {} if default is _NO_DEFAULT else {"default": default}
        index, ends, _ = self._candidates(start, stop, clip, bool(options), "first")
        return self._kind.value(index, *ends, **options)

    def _position(self, start: Any, stop: Any, clip: bool, default: Any, ties: _Ties) -> Any:
        options = {} if default is _NO_DEFAULT else {"default": default}
        self._kind.position(self._across, [], [], ties=ties)  # Refuses a bad `ties` at once.
        index, (starts, stops), positions = self._candidates(start, stop, clip, bool(options), ties)
        found = self._kind.position(index, starts, stops, ties=ties, **options)
        if starts.ndim == 0:
            return found if found is None or starts == stops else int(positions[found])
        answered = (starts < stops) & (found >= 0)
        found[answered] = positions[found[answered].astype(np.int64)]
        return found

    def _candidates(
        self, start: Any, stop: Any, clip: bool, allow_empty: bool, ties: _Ties
    ) -> tuple[Any, tuple[Ints, Ints], Ints]:
        """Reduces each range to the best of each of its parts, of which it has at most three.

        Returns an index of those candidates, each range's start and stop among them, and their
        positions in the whole array.
        """
        ranges = _core._checked_ranges(start, stop, len(self), clip, allow_empty)
        shape, (starts, stops) = ranges.shape[:-1], ranges.reshape(-1, 2).T
        bounds = self._bounds
        # The whole chunks are `first:last`. If a range lies inside one chunk, it is all head.
        first, last = bounds.searchsorted(starts), bounds.searchsorted(stops, "right") - 1
        head_stops = np.minimum(bounds[first], stops)
        tail_starts = np.maximum(bounds[last], head_stops)
        has = np.stack([starts < head_stops, first < last, tail_starts < stops], axis=1)
        middles = has[:, 1]

        values, positions = np.empty(has.shape, self.dtype), np.empty(has.shape, np.int64)
        whole = first[middles], last[middles]
        best = self._kind.position(self._across, *whole, ties=ties)
        best = np.where(best < 0, whole[0], best)  # Nothing but NaN: any of the chunks will do.
        values[middles, 1], positions[middles, 1] = self._bests[best], self._positions[ties][best]
        is_end = has & [True, False, True]
        values[is_end], positions[is_end] = self._inside_chunks(
            np.stack([starts, starts, tail_starts], axis=1)[is_end],
            np.stack([head_stops, stops, stops], axis=1)[is_end],
            ties,
        )
        counts = has.sum(axis=1)
        ends = (counts.cumsum() - counts).reshape(shape), counts.cumsum().reshape(shape)
        return self._kind.index(values[has], "scan"), ends, positions[has]

    def _inside_chunks(self, starts: Ints, stops: Ints, ties: _Ties) -> tuple[NDArray[Any], Ints]:
        """The best value and its position for ranges that each lie within a chunk."""
        values, positions = np.empty(len(starts), self.dtype), np.empty(len(starts), np.int64)
        if len(starts) == 0:
            return values, positions
        chunks = self._bounds.searchsorted(starts, "right") - 1
        order = chunks.argsort()
        needed, splits = np.unique(chunks[order], return_index=True)
        offsets, lengths = self._bounds[needed], np.diff(self._bounds)[needed]
        requests = [
            (int(length), starts[rows] - offset, stops[rows] - offset)
            for rows, offset, length in zip(
                np.split(order, splits[1:]), offsets, lengths, strict=True
            )
        ]
        array = self._array.blocks[self._chunk_ids[needed].tolist()]
        found = _on_chunks(partial(_search, self._kind, ties), array, requests)
        bests, places = zip(*found, strict=True)
        values[order], positions[order] = _joined([self._bests[:0], *bests]), np.concatenate(places)
        return values, _shifted(positions, self._bounds[chunks])


def _joined(parts: list[NDArray[Any]]) -> NDArray[Any]:
    """Values from several chunks. Integers are floats in a chunk that has masked entries."""
    joined = np.concatenate(parts)
    if joined.dtype.kind == "f" and any(
        part.dtype.kind in "iu" and rounded_as_floats(part).any() for part in parts
    ):
        raise ValueError(
            "the array has masked entries, so it needs float64, which would round its integers: "
            "fill those entries in"
        )
    return joined


def _shifted(positions: Ints, offsets: Ints) -> Ints:
    """Positions within chunks, as positions in the whole array. -1 stays -1."""
    return np.where(positions < 0, -1, positions + offsets)


class RangeMin(_Chunked):
    """Range minima of a one-dimensional Dask array, which may be larger than any one machine.

    Parameters
    ----------
    dask_array : dask.array.Array
        Numbers or times. Chunks may be uneven, empty or of unknown length. A chunk must have the
        same values each time that it is computed; persist the array if it is costly to compute.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        As for `concestor.RangeMin`.

    Raises
    ------
    TypeError
        If `dask_array` is not a Dask array of numbers or times.
    ValueError
        If it is not one-dimensional, or has a NaN and `nan_policy` is ``"raise"``.

    Notes
    -----
    Building computes every chunk once, on the current scheduler, and keeps only each one's minimum
    and where that is. A batch of queries computes once each chunk in which a range starts or ends,
    so ask many at a time. Chunks stay on the workers; only answers come back.

    Examples
    --------
    >>> import dask.array as da
    >>> from concestor.dask import RangeMin
    >>> lows = RangeMin(da.from_array([5, 4, 6, 2, 3, 7, 1, 8], chunks=3))
    >>> lows.min([0, 2], [3, 8]), lows.argmin(1, 6)
    (array([4, 1]), 3)
    """

    _name = "min"

    def min(
        self,
        start: ArrayLike | None = 0,
        stop: ArrayLike | None = None,
        *,
        clip: bool = False,
        default: Any = _NO_DEFAULT,
    ) -> Any:
        """The minimum of each range ``[start, stop)``, computed now.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges, which are held in this process. ``stop=None`` is the end.
        clip, default
            As for ``concestor.RangeMin.min``.

        Returns
        -------
        scalar or numpy.ndarray

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no ``default``.

        Notes
        -----
        It computes, once, each chunk in which a range starts or ends.

        Examples
        --------
        >>> import dask.array as da
        >>> from concestor.dask import RangeMin
        >>> index = RangeMin(da.from_array([5, 4, 6, 2, 3, 7], chunks=2))
        >>> index.min([0, 1], [3, 6])
        array([4, 2])
        """
        return self._value(start, stop, clip, default)

    def argmin(
        self,
        start: ArrayLike | None = 0,
        stop: ArrayLike | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = _NO_DEFAULT,
    ) -> Any:
        """The position in the whole array of the minimum of each range, computed now.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges, which are held in this process. ``stop=None`` is the end.
        ties, clip, default
            As for ``concestor.RangeMin.argmin``.

        Returns
        -------
        int, None or numpy.ndarray of int64

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no ``default``.

        Notes
        -----
        It computes, once, each chunk in which a range starts or ends.

        Examples
        --------
        >>> import dask.array as da
        >>> from concestor.dask import RangeMin
        >>> index = RangeMin(da.from_array([5, 4, 6, 2, 3, 7], chunks=2))
        >>> index.argmin([0, 1], [3, 6])
        array([1, 3])
        """
        return self._position(start, stop, clip, default, ties)


class RangeMax(_Chunked):
    """Range maxima of a one-dimensional Dask array: the mirror of `RangeMin`.

    Parameters
    ----------
    dask_array, nan_policy
        As for ``concestor.dask.RangeMin``.

    Notes
    -----
    Building computes every chunk once, and keeps only each one's maximum and where that is.

    Examples
    --------
    >>> import dask.array as da
    >>> from concestor.dask import RangeMax
    >>> RangeMax(da.from_array([5, 4, 6, 2, 3, 7, 1, 8], chunks=3)).argmax([0, 2], [3, 7])
    array([2, 5])
    """

    _name = "max"

    def max(
        self,
        start: ArrayLike | None = 0,
        stop: ArrayLike | None = None,
        *,
        clip: bool = False,
        default: Any = _NO_DEFAULT,
    ) -> Any:
        """The maximum of each range ``[start, stop)``, computed now.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges, which are held in this process. ``stop=None`` is the end.
        clip, default
            As for ``concestor.RangeMax.max``.

        Returns
        -------
        scalar or numpy.ndarray

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no ``default``.

        Notes
        -----
        It computes, once, each chunk in which a range starts or ends.

        Examples
        --------
        >>> import dask.array as da
        >>> from concestor.dask import RangeMax
        >>> index = RangeMax(da.from_array([5, 4, 6, 2, 3, 7], chunks=2))
        >>> index.max([0, 1], [3, 6])
        array([6, 7])
        """
        return self._value(start, stop, clip, default)

    def argmax(
        self,
        start: ArrayLike | None = 0,
        stop: ArrayLike | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = _NO_DEFAULT,
    ) -> Any:
        """The position in the whole array of the maximum of each range, computed now.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges, which are held in this process. ``stop=None`` is the end.
        ties, clip, default
            As for ``concestor.RangeMax.argmax``.

        Returns
        -------
        int, None or numpy.ndarray of int64

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no ``default``.

        Notes
        -----
        It computes, once, each chunk in which a range starts or ends.

        Examples
        --------
        >>> import dask.array as da
        >>> from concestor.dask import RangeMax
        >>> index = RangeMax(da.from_array([5, 4, 6, 2, 3, 7], chunks=2))
        >>> index.argmax([0, 1], [3, 6])
        array([2, 5])
        """
        return self._position(start, stop, clip, default, ties)
