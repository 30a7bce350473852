# A str or a NumPy scalar is also iterable or array-like, and the first overload is the one meant.
# mypy: disable-error-code="overload-overlap"
import datetime
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from os import PathLike
from types import GenericAlias
from typing import Any, Generic, Literal, Protocol, Self, TypeAlias, final, overload

import numpy as np
from numpy.typing import DTypeLike, NDArray
from typing_extensions import TypeVar, disjoint_base

from concestor._types import EulerTour

__all__ = [
    "AmbiguousNameError",
    "ConcestorWarning",
    "Dag",
    "DynamicRangeMax",
    "DynamicRangeMin",
    "RangeDistinct",
    "RangeMax",
    "RangeMin",
    "Similarity",
    "SuffixIndex",
    "Taxonomy",
    "Tree",
    "UnknownNodeError",
    "_Arrow",
    "_Index",
    "__version__",
    "_adapters",
    "_checked_ranges",
    "_from_bytes",
    "_limit_threads",
    "cartesian_tree",
    "get_num_threads",
    "load",
    "next_greater",
    "next_smaller",
    "read_obo",
    "read_taxdump",
    "read_tree",
    "read_trees",
    "rolling_argmax",
    "rolling_argmin",
    "rolling_max",
    "rolling_min",
    "set_num_threads",
]
__version__: str

class _HasArray(Protocol):
    def __array__(self) -> Any: ...

class _HasArrowArray(Protocol):
    def __arrow_c_array__(self) -> Any: ...

class _HasArrowStream(Protocol):
    def __arrow_c_stream__(self) -> Any: ...

class _Readable(Protocol):
    def read(self, size: int, /) -> str | bytes: ...

_Int: TypeAlias = int | np.integer[Any]
_Node: TypeAlias = _Int | str
_Number: TypeAlias = (
    float | np.generic | Fraction | Decimal | datetime.date | datetime.timedelta | str | None
)
_Many: TypeAlias = _HasArray | _HasArrowArray | _HasArrowStream | Iterable[Any]
_Ints: TypeAlias = NDArray[np.int64]
_Floats: TypeAlias = NDArray[np.float64]
# Not `Iterable`, which every array is, whatever its dtype.
_IntColumn: TypeAlias = Sequence[_Int] | NDArray[np.integer[Any]]
_FloatColumn: TypeAlias = Sequence[float | None] | NDArray[np.floating[Any]]
# Ids in an array are int64 or objects.
_Ids: TypeAlias = NDArray[Any]
_Path: TypeAlias = str | bytes | PathLike[str] | PathLike[bytes]
_NanPolicy: TypeAlias = Literal["propagate", "omit", "raise"]
_Ties: TypeAlias = Literal["first", "last"]
_Align: TypeAlias = Literal["right", "left", "center"]
_Closed: TypeAlias = Literal["right", "left", "both", "neither"]
_Window: TypeAlias = float | np.generic | Decimal | datetime.timedelta | str | _Many
_Unknown: TypeAlias = Literal["raise", "skip"]

_RangeMethod: TypeAlias = Literal[
    "auto",
    "cartesian",
    "plus_minus_one",
    "sparse_table",
    "block_sparse_table",
    "block_scan",
    "segment_tree",
    "sqrt",
    "full_table",
    "scan",
]
_TreeMethod: TypeAlias = Literal[
    "auto",
    "plus_minus_one",
    "sparse_table",
    "block_sparse_table",
    "block_scan",
    "segment_tree",
    "binary_lifting",
    "sqrt",
    "full_table",
    "climb",
]
_AnyIndex: TypeAlias = (
    RangeMin
    | RangeMax
    | DynamicRangeMin
    | DynamicRangeMax
    | RangeDistinct
    | SuffixIndex
    | Tree
    | Dag
    | Similarity
)

# The type of one id: int or str, as the graph was given them.
_IdT_co = TypeVar("_IdT_co", bound=int | str, default=Any, covariant=True)
# The type of one range's minimum or maximum.
_ValueT_co = TypeVar("_ValueT_co", default=Any, covariant=True)
_DefaultT = TypeVar("_DefaultT")

class UnknownNodeError(LookupError):
    """No node has the id or the name. It is a ``LookupError``.

    Examples
    --------
    >>> cc.Tree([-1, 0]).parent(7)
    Traceback (most recent call last):
    concestor.UnknownNodeError: node: unknown node 7: out of range for 2 nodes
    """

class AmbiguousNameError(LookupError):
    """Several nodes have the name. It is a ``LookupError``.

    Examples
    --------
    >>> cc.Tree.from_newick("(A,A);").id("A")
    Traceback (most recent call last):
    concestor.AmbiguousNameError: name: the name "A" is ambiguous: use one of the ids 1, 2
    """

class ConcestorWarning(UserWarning):
    """The input was read, but may not be what its author meant. It is a ``UserWarning``.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="error", category=cc.ConcestorWarning):
    ...     cc.Tree.from_edges(child=[0, 1], parent=[-9999, -9999])
    Traceback (most recent call last):
    concestor.ConcestorWarning: ...no_parent=...
    """

@disjoint_base
class _Index:
    """The base of every index class."""
    def __len__(self) -> int: ...
    @property
    def nbytes(self) -> int:
        """All the memory that the index holds or maps now, in bytes.

        It grows as tables are built on first use.

        Examples
        --------
        >>> cc.Tree(range(-1, 999)).nbytes < 32_000
        True
        """
    def save(self, path: _Path) -> None:
        """Write the index to a file that ``concestor.load`` opens, in this or any later release.

        Parameters
        ----------
        path : str or path-like
            The file is replaced atomically and durably, even while other processes have it mapped.

        Raises
        ------
        OSError
            If the file cannot be written. An old one is then left whole.

        Notes
        -----
        O(``nbytes``). Tables that are built on first use are left out.

        Examples
        --------
        >>> import tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     cc.Tree([-1, 0, 0]).save(f"{folder}/tree")
        ...     len(cc.load(f"{folder}/tree", mmap=False))
        3
        """
    @classmethod
    def __class_getitem__(cls, key: Any) -> GenericAlias: ...

@final
class RangeMin(_Index, Generic[_ValueT_co]):
    """An index of a fixed array, which finds the minimum of any range.

    Parameters
    ----------
    values : array_like
        Booleans, numbers, times or ordered categories. Nulls, masked entries and NaT count as NaN.
    method : str, default "auto"
        The algorithm. All give the same answers.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether NaN is the answer of any range that holds it, as in NumPy; is skipped; or is
        refused.
    axis : int, optional
        The axis that ranges run along, which values of several dimensions need. ``axis=0`` indexes
        every column of a data frame. The ends and thresholds of a query then broadcast with the
        shape that is left without that axis, and ``len`` is the length of the axis.
    copy : bool, default True
        If false, borrow a contiguous NumPy array or memory map, of any length, and keep it alive.
        The index then adds under a bit for each value, and a query may scan a few hundred. If the
        array is changed afterwards, answers may be wrong. While the index lives, the array cannot be
        resized, nor a map or a buffer under it closed.

    Raises
    ------
    TypeError
        If the values have no order.
    ValueError
        If they have several dimensions and no `axis`, if more than 2**31 - 1 are to be copied, if
        they are to be borrowed and cannot be, or if NaN is refused.

    Notes
    -----
    With the default method, O(n) to build and O(1) for each query.

    Examples
    --------
    >>> index = cc.RangeMin([2, 4, 3, 1, 6, 7, 8, 9, 1, 7])
    >>> index.argmin(2, 8)
    3
    >>> index.min([0, 4], [3, 8])
    array([2, 6])
    >>> cc.RangeMin([[5, 1], [4, 3], [6, 2]], axis=0).min([0, 1], 3)
    array([4, 2])
    """
    @overload
    def __new__(
        cls,
        values: _IntColumn,
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: None = None,
        copy: bool = True,
    ) -> RangeMin[int]: ...
    @overload
    def __new__(
        cls,
        values: _FloatColumn,
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: None = None,
        copy: bool = True,
    ) -> RangeMin[float]: ...
    @overload
    def __new__(
        cls,
        values: NDArray[np.datetime64],
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: None = None,
        copy: bool = True,
    ) -> RangeMin[np.datetime64]: ...
    @overload
    def __new__(
        cls,
        values: _Many,
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: None = None,
        copy: bool = True,
    ) -> RangeMin[Any]: ...
    @overload
    def __new__(
        cls,
        values: _Many,
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: _Int,
        copy: bool = True,
    ) -> RangeMin[NDArray[Any]]: ...
    def save(self, path: _Path, *, values: bool = True) -> None:
        """Write the index to a file that ``concestor.load`` opens.

        Parameters
        ----------
        path : str or path-like
            The file. It is replaced atomically and durably, even while others have it mapped.
        values : bool, default True
            If false, write only the tables of an index that was built with ``copy=False``.
            ``load(path, values=array)`` joins the two again.

        Raises
        ------
        ValueError
            If `values` is false, and the index has its own copy of them.

        Notes
        -----
        The time is proportional to the size of the file.

        Examples
        --------
        >>> import numpy as np, tempfile
        >>> signal = np.array([5, 4, 6, 2])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     cc.RangeMin(signal, copy=False).save(f"{folder}/tables", values=False)
        ...     cc.load(f"{folder}/tables", values=signal, mmap=False).min(0, 3)
        4
        """
    @property
    def axis(self) -> int | None:
        """The axis that ranges run along, or ``None`` if the values have one dimension.

        Examples
        --------
        >>> cc.RangeMin([[1, 2, 3]], axis=-1).axis
        1
        """
    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the values.

        Examples
        --------
        >>> cc.RangeMin([[1, 2, 3]], axis=0).shape
        (1, 3)
        """
    @overload
    def argmin(
        self,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = ...,
    ) -> int | Any:
        """The position of the minimum of ``values[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        ties : {"first", "last"}, default "first"
            Which of several equal values, or of several NaN that propagate, to give.
        default : optional
            The answer for an empty range. With it, a null or NaN end makes an empty range, and
            whole floats in a column are positions. For many ranges it is an integer; or
            ``None``, which gives -1; or NaN, which makes the result ``float64``.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. A range of nothing but omitted NaN gives ``None``,
            or -1 in an array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no `default`, or the result cannot hold `default`.
        TypeError
            If an end is not an integer.

        Notes
        -----
        O(1) with the default method, and O(log n) for a dynamic index. ``ties="last"`` adds a
        search if there is a tie.

        Examples
        --------
        >>> index = cc.RangeMin([5, 2, 7, 2, 7, 4])
        >>> index.argmin(0, 6), index.argmin(0, [3, 6], ties="last")
        (1, array([1, 3]))
        """
    @overload
    def argmin(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = ...,
    ) -> NDArray[Any]: ...
    @overload
    def min(self, start: _Int = 0, stop: _Int | None = None, *, clip: bool = False) -> _ValueT_co:
        """The minimum of ``values[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        default : optional
            The answer for an empty range. With it, a null or NaN end makes an empty range, and
            whole floats in a column are positions. For many ranges the dtype must hold it,
            except that NaN makes integers ``float64``, unless that would round an answer.

        Returns
        -------
        scalar or numpy.ndarray
            In the dtype of the values. A range of nothing but omitted NaN gives NaN.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no `default`, or the result cannot hold `default`.
        TypeError
            If an end is not an integer.

        Notes
        -----
        O(1) with the default method, and O(log n) for a dynamic index.

        Examples
        --------
        >>> index = cc.RangeMin([5, 2, 7, 2, 7, 4])
        >>> index.min(4), index.min([-1, None], 2, clip=True, default=0)
        (4, array([2, 0]))
        """
    @overload
    def min(
        self, start: _Int = 0, stop: _Int | None = None, *, clip: bool = False, default: _DefaultT
    ) -> _ValueT_co | _DefaultT: ...
    @overload
    def min(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        clip: bool = False,
        default: Any = ...,
    ) -> NDArray[Any]: ...
    @overload
    def first_below(
        self,
        threshold: _Number,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> int | Any:
        """The first position in a range whose value is below a threshold.

        Parameters
        ----------
        threshold : scalar or array_like
            It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
            match, as thresholds or as values.
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        inclusive : bool, default False
            Whether a value equal to the threshold counts too.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
            array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

        Examples
        --------
        >>> index = cc.RangeMin([5, 2, 7, 2, 7, 4])
        >>> index.first_below(5), index.first_below(2, [0, 3, 5], inclusive=True)
        (1, array([ 1,  3, -1]))
        """
    @overload
    def first_below(
        self,
        threshold: _Number | _Many,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> _Ints: ...
    @overload
    def last_below(
        self,
        threshold: _Number,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> int | Any:
        """The last position in a range whose value is below a threshold.

        Parameters
        ----------
        threshold : scalar or array_like
            It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
            match, as thresholds or as values.
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        inclusive : bool, default False
            Whether a value equal to the threshold counts too.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
            array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

        Examples
        --------
        >>> index = cc.RangeMin([5, 2, 7, 2, 7, 4])
        >>> index.last_below(5), index.last_below(2, 0, [1, 3, 5], inclusive=True)
        (5, array([-1,  1,  3]))
        """
    @overload
    def last_below(
        self,
        threshold: _Number | _Many,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> _Ints: ...
    @property
    def dtype(self) -> np.dtype[Any]:
        """The dtype of the values, and so of a batch of answers.

        It is ``object`` for words, decimals and times of day, and ``float64`` for integers
        with nulls.

        Examples
        --------
        >>> cc.RangeMin([1.5, 2.5]).dtype
        dtype('float64')
        """
    @property
    def tz(self) -> datetime.tzinfo | None:
        """The column's time zone, as a ``tzinfo``, or ``None`` if it has none.

        Times given as text without an offset are in this zone. Answers are ``datetime64``
        in UTC.

        Examples
        --------
        >>> from datetime import UTC, datetime
        >>> cc.RangeMin([datetime(2025, 6, 2, tzinfo=UTC)]).tz
        datetime.timezone.utc
        """
    @property
    def nan_policy(self) -> _NanPolicy:
        """What NaN means: ``"propagate"``, ``"omit"`` or ``"raise"``.

        Examples
        --------
        >>> cc.RangeMin([1.5]).nan_policy
        'propagate'
        """
    @property
    def method(self) -> _RangeMethod:
        """The name of the algorithm.

        Examples
        --------
        >>> cc.RangeMin([1.5]).method
        'auto'
        """

@final
class RangeMax(_Index, Generic[_ValueT_co]):
    """An index of a fixed array, which finds the maximum of any range.

    Parameters
    ----------
    values : array_like
        Booleans, numbers, times or ordered categories. Nulls, masked entries and NaT count as NaN.
    method : str, default "auto"
        The algorithm. All give the same answers.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether NaN is the answer of any range that holds it, as in NumPy; is skipped; or is
        refused.
    axis : int, optional
        The axis that ranges run along, which values of several dimensions need. ``axis=0`` indexes
        every column of a data frame. The ends and thresholds of a query then broadcast with the
        shape that is left without that axis, and ``len`` is the length of the axis.
    copy : bool, default True
        If false, borrow a contiguous NumPy array or memory map, of any length, and keep it alive.
        The index then adds under a bit for each value, and a query may scan a few hundred. If the
        array is changed afterwards, answers may be wrong. While the index lives, the array cannot be
        resized, nor a map or a buffer under it closed.

    Raises
    ------
    TypeError
        If the values have no order.
    ValueError
        If they have several dimensions and no `axis`, if more than 2**31 - 1 are to be copied, if
        they are to be borrowed and cannot be, or if NaN is refused.

    Notes
    -----
    With the default method, O(n) to build and O(1) for each query.

    Examples
    --------
    >>> cc.RangeMax([2, 4, 3, 1, 6]).max([0, 2], [3, 5])
    array([4, 6])
    """
    @overload
    def __new__(
        cls,
        values: _IntColumn,
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: None = None,
        copy: bool = True,
    ) -> RangeMax[int]: ...
    @overload
    def __new__(
        cls,
        values: _FloatColumn,
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: None = None,
        copy: bool = True,
    ) -> RangeMax[float]: ...
    @overload
    def __new__(
        cls,
        values: NDArray[np.datetime64],
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: None = None,
        copy: bool = True,
    ) -> RangeMax[np.datetime64]: ...
    @overload
    def __new__(
        cls,
        values: _Many,
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: None = None,
        copy: bool = True,
    ) -> RangeMax[Any]: ...
    @overload
    def __new__(
        cls,
        values: _Many,
        *,
        method: _RangeMethod = "auto",
        nan_policy: _NanPolicy = "propagate",
        axis: _Int,
        copy: bool = True,
    ) -> RangeMax[NDArray[Any]]: ...
    def save(self, path: _Path, *, values: bool = True) -> None:
        """Write the index to a file that ``concestor.load`` opens.

        Parameters
        ----------
        path : str or path-like
            The file. It is replaced atomically and durably, even while others have it mapped.
        values : bool, default True
            If false, write only the tables of an index that was built with ``copy=False``.
            ``load(path, values=array)`` joins the two again.

        Raises
        ------
        ValueError
            If `values` is false, and the index has its own copy of them.

        Notes
        -----
        The time is proportional to the size of the file.

        Examples
        --------
        >>> import numpy as np, tempfile
        >>> signal = np.array([5, 4, 6, 2])
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     cc.RangeMin(signal, copy=False).save(f"{folder}/tables", values=False)
        ...     cc.load(f"{folder}/tables", values=signal, mmap=False).min(0, 3)
        4
        """
    @property
    def axis(self) -> int | None:
        """The axis that ranges run along, or ``None`` if the values have one dimension.

        Examples
        --------
        >>> cc.RangeMax([[1, 2, 3]], axis=-1).axis
        1
        """
    @property
    def shape(self) -> tuple[int, ...]:
        """The shape of the values.

        Examples
        --------
        >>> cc.RangeMax([[1, 2, 3]], axis=0).shape
        (1, 3)
        """
    @overload
    def argmax(
        self,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = ...,
    ) -> int | Any:
        """The position of the maximum of ``values[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        ties : {"first", "last"}, default "first"
            Which of several equal values, or of several NaN that propagate, to give.
        default : optional
            The answer for an empty range. With it, a null or NaN end makes an empty range, and
            whole floats in a column are positions. For many ranges it is an integer; or
            ``None``, which gives -1; or NaN, which makes the result ``float64``.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. A range of nothing but omitted NaN gives ``None``,
            or -1 in an array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no `default`, or the result cannot hold `default`.
        TypeError
            If an end is not an integer.

        Notes
        -----
        O(1) with the default method, and O(log n) for a dynamic index. ``ties="last"`` adds a
        search if there is a tie.

        Examples
        --------
        >>> index = cc.RangeMax([5, 2, 7, 2, 7, 4])
        >>> index.argmax(0, 6), index.argmax(0, [3, 6], ties="last")
        (2, array([2, 4]))
        """
    @overload
    def argmax(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = ...,
    ) -> NDArray[Any]: ...
    @overload
    def max(self, start: _Int = 0, stop: _Int | None = None, *, clip: bool = False) -> _ValueT_co:
        """The maximum of ``values[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        default : optional
            The answer for an empty range. With it, a null or NaN end makes an empty range, and
            whole floats in a column are positions. For many ranges the dtype must hold it,
            except that NaN makes integers ``float64``, unless that would round an answer.

        Returns
        -------
        scalar or numpy.ndarray
            In the dtype of the values. A range of nothing but omitted NaN gives NaN.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no `default`, or the result cannot hold `default`.
        TypeError
            If an end is not an integer.

        Notes
        -----
        O(1) with the default method, and O(log n) for a dynamic index.

        Examples
        --------
        >>> index = cc.RangeMax([5, 2, 7, 2, 7, 4])
        >>> index.max(4), index.max([-1, None], 2, clip=True, default=0)
        (7, array([5, 0]))
        """
    @overload
    def max(
        self, start: _Int = 0, stop: _Int | None = None, *, clip: bool = False, default: _DefaultT
    ) -> _ValueT_co | _DefaultT: ...
    @overload
    def max(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        clip: bool = False,
        default: Any = ...,
    ) -> NDArray[Any]: ...
    @overload
    def first_above(
        self,
        threshold: _Number,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> int | Any:
        """The first position in a range whose value is above a threshold.

        Parameters
        ----------
        threshold : scalar or array_like
            It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
            match, as thresholds or as values.
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        inclusive : bool, default False
            Whether a value equal to the threshold counts too.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
            array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

        Examples
        --------
        >>> index = cc.RangeMax([5, 2, 7, 2, 7, 4])
        >>> index.first_above(5), index.first_above(7, [0, 3, 5], inclusive=True)
        (2, array([ 2,  4, -1]))
        """
    @overload
    def first_above(
        self,
        threshold: _Number | _Many,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> _Ints: ...
    @overload
    def last_above(
        self,
        threshold: _Number,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> int | Any:
        """The last position in a range whose value is above a threshold.

        Parameters
        ----------
        threshold : scalar or array_like
            It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
            match, as thresholds or as values.
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        inclusive : bool, default False
            Whether a value equal to the threshold counts too.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
            array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

        Examples
        --------
        >>> index = cc.RangeMax([5, 2, 7, 2, 7, 4])
        >>> index.last_above(5), index.last_above(7, 0, [1, 3, 5], inclusive=True)
        (4, array([-1,  2,  4]))
        """
    @overload
    def last_above(
        self,
        threshold: _Number | _Many,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> _Ints: ...
    @property
    def dtype(self) -> np.dtype[Any]:
        """The dtype of the values, and so of a batch of answers.

        It is ``object`` for words, decimals and times of day, and ``float64`` for integers
        with nulls.

        Examples
        --------
        >>> cc.RangeMax([1.5, 2.5]).dtype
        dtype('float64')
        """
    @property
    def tz(self) -> datetime.tzinfo | None:
        """The column's time zone, as a ``tzinfo``, or ``None`` if it has none.

        Times given as text without an offset are in this zone. Answers are ``datetime64``
        in UTC.

        Examples
        --------
        >>> from datetime import UTC, datetime
        >>> cc.RangeMin([datetime(2025, 6, 2, tzinfo=UTC)]).tz
        datetime.timezone.utc
        """
    @property
    def nan_policy(self) -> _NanPolicy:
        """What NaN means: ``"propagate"``, ``"omit"`` or ``"raise"``.

        Examples
        --------
        >>> cc.RangeMax([1.5]).nan_policy
        'propagate'
        """
    @property
    def method(self) -> _RangeMethod:
        """The name of the algorithm.

        Examples
        --------
        >>> cc.RangeMax([1.5]).method
        'auto'
        """

@final
class DynamicRangeMin(_Index, Generic[_ValueT_co]):
    """An index of an array that changes, which finds the minimum of any range.

    Parameters
    ----------
    values : array_like
        One-dimensional: booleans, numbers, times or ordered categories. They are copied.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether NaN is the answer of any range that holds it, as in NumPy; is skipped; or is refused,
        in updates too.

    Raises
    ------
    TypeError
        If the values have no order.
    ValueError
        If they have several dimensions, if there are more than 2**31 - 1, or if NaN is refused.

    Notes
    -----
    O(n) to build, and O(log n) for each query and each update.

    Examples
    --------
    >>> index = cc.DynamicRangeMin([5, 4, 6, 2])
    >>> index.update(2, 1)
    >>> index.argmin(0, 4)
    2
    """
    @overload
    def __new__(
        cls, values: _IntColumn, *, nan_policy: _NanPolicy = "propagate"
    ) -> DynamicRangeMin[int]: ...
    @overload
    def __new__(
        cls, values: _FloatColumn, *, nan_policy: _NanPolicy = "propagate"
    ) -> DynamicRangeMin[float]: ...
    @overload
    def __new__(
        cls, values: NDArray[np.datetime64], *, nan_policy: _NanPolicy = "propagate"
    ) -> DynamicRangeMin[np.datetime64]: ...
    @overload
    def __new__(
        cls, values: _Many, *, nan_policy: _NanPolicy = "propagate"
    ) -> DynamicRangeMin[Any]: ...
    @overload
    def argmin(
        self,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = ...,
    ) -> int | Any:
        """The position of the minimum of ``values[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        ties : {"first", "last"}, default "first"
            Which of several equal values, or of several NaN that propagate, to give.
        default : optional
            The answer for an empty range. With it, a null or NaN end makes an empty range, and
            whole floats in a column are positions. For many ranges it is an integer; or
            ``None``, which gives -1; or NaN, which makes the result ``float64``.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. A range of nothing but omitted NaN gives ``None``,
            or -1 in an array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no `default`, or the result cannot hold `default`.
        TypeError
            If an end is not an integer.

        Notes
        -----
        O(1) with the default method, and O(log n) for a dynamic index. ``ties="last"`` adds a
        search if there is a tie.

        Examples
        --------
        >>> index = cc.DynamicRangeMin([5, 2, 7, 2, 7, 4])
        >>> index.argmin(0, 6), index.argmin(0, [3, 6], ties="last")
        (1, array([1, 3]))
        """
    @overload
    def argmin(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = ...,
    ) -> NDArray[Any]: ...
    @overload
    def min(self, start: _Int = 0, stop: _Int | None = None, *, clip: bool = False) -> _ValueT_co:
        """The minimum of ``values[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        default : optional
            The answer for an empty range. With it, a null or NaN end makes an empty range, and
            whole floats in a column are positions. For many ranges the dtype must hold it,
            except that NaN makes integers ``float64``, unless that would round an answer.

        Returns
        -------
        scalar or numpy.ndarray
            In the dtype of the values. A range of nothing but omitted NaN gives NaN.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no `default`, or the result cannot hold `default`.
        TypeError
            If an end is not an integer.

        Notes
        -----
        O(1) with the default method, and O(log n) for a dynamic index.

        Examples
        --------
        >>> index = cc.DynamicRangeMin([5, 2, 7, 2, 7, 4])
        >>> index.min(4), index.min([-1, None], 2, clip=True, default=0)
        (4, array([2, 0]))
        """
    @overload
    def min(
        self, start: _Int = 0, stop: _Int | None = None, *, clip: bool = False, default: _DefaultT
    ) -> _ValueT_co | _DefaultT: ...
    @overload
    def min(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        clip: bool = False,
        default: Any = ...,
    ) -> NDArray[Any]: ...
    @overload
    def first_below(
        self,
        threshold: _Number,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> int | None:
        """The first position in a range whose value is below a threshold.

        Parameters
        ----------
        threshold : scalar or array_like
            It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
            match, as thresholds or as values.
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        inclusive : bool, default False
            Whether a value equal to the threshold counts too.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
            array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

        Examples
        --------
        >>> index = cc.DynamicRangeMin([5, 2, 7, 2, 7, 4])
        >>> index.first_below(5), index.first_below(2, [0, 3, 5], inclusive=True)
        (1, array([ 1,  3, -1]))
        """
    @overload
    def first_below(
        self,
        threshold: _Number | _Many,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> _Ints: ...
    @overload
    def last_below(
        self,
        threshold: _Number,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> int | None:
        """The last position in a range whose value is below a threshold.

        Parameters
        ----------
        threshold : scalar or array_like
            It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
            match, as thresholds or as values.
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        inclusive : bool, default False
            Whether a value equal to the threshold counts too.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
            array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

        Examples
        --------
        >>> index = cc.DynamicRangeMin([5, 2, 7, 2, 7, 4])
        >>> index.last_below(5), index.last_below(2, 0, [1, 3, 5], inclusive=True)
        (5, array([-1,  1,  3]))
        """
    @overload
    def last_below(
        self,
        threshold: _Number | _Many,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> _Ints: ...
    @property
    def dtype(self) -> np.dtype[Any]:
        """The dtype of the values, and so of a batch of answers.

        It is ``object`` for words, decimals and times of day, and ``float64`` for integers
        with nulls.

        Examples
        --------
        >>> cc.DynamicRangeMin([1.5, 2.5]).dtype
        dtype('float64')
        """
    @property
    def tz(self) -> datetime.tzinfo | None:
        """The column's time zone, as a ``tzinfo``, or ``None`` if it has none.

        Times given as text without an offset are in this zone. Answers are ``datetime64``
        in UTC.

        Examples
        --------
        >>> from datetime import UTC, datetime
        >>> cc.RangeMin([datetime(2025, 6, 2, tzinfo=UTC)]).tz
        datetime.timezone.utc
        """
    @property
    def nan_policy(self) -> _NanPolicy:
        """What NaN means: ``"propagate"``, ``"omit"`` or ``"raise"``.

        Examples
        --------
        >>> cc.DynamicRangeMin([1.5]).nan_policy
        'propagate'
        """
    def update(self, index: _Int | _Many, value: _Number | _Many) -> None:
        """Set the value at a position, or at many in order.

        Parameters
        ----------
        index : int or array_like of int
            The positions. If one repeats, its last value stays.
        value : scalar or array_like
            The new values, which are broadcast to the shape of ``index``.

        Raises
        ------
        IndexError
            If a position is out of range.
        ValueError
            If the column cannot hold a value, or there are more values than positions.

        Notes
        -----
        O(log n) for each position. If any is refused, nothing changes, and no other thread
        sees part of a batch.

        Examples
        --------
        >>> index = cc.DynamicRangeMin([5, 4, 6, 2])
        >>> index.update([1, 3], 9)
        >>> index.min(0, 4)
        5
        """

@final
class DynamicRangeMax(_Index, Generic[_ValueT_co]):
    """An index of an array that changes, which finds the maximum of any range.

    Parameters
    ----------
    values : array_like
        One-dimensional: booleans, numbers, times or ordered categories. They are copied.
    nan_policy : {"propagate", "omit", "raise"}, default "propagate"
        Whether NaN is the answer of any range that holds it, as in NumPy; is skipped; or is refused,
        in updates too.

    Raises
    ------
    TypeError
        If the values have no order.
    ValueError
        If they have several dimensions, if there are more than 2**31 - 1, or if NaN is refused.

    Notes
    -----
    O(n) to build, and O(log n) for each query and each update.

    Examples
    --------
    >>> index = cc.DynamicRangeMax([5, 4, 6, 2])
    >>> index.update(3, 9)
    >>> index.argmax(0, 4)
    3
    """
    @overload
    def __new__(
        cls, values: _IntColumn, *, nan_policy: _NanPolicy = "propagate"
    ) -> DynamicRangeMax[int]: ...
    @overload
    def __new__(
        cls, values: _FloatColumn, *, nan_policy: _NanPolicy = "propagate"
    ) -> DynamicRangeMax[float]: ...
    @overload
    def __new__(
        cls, values: NDArray[np.datetime64], *, nan_policy: _NanPolicy = "propagate"
    ) -> DynamicRangeMax[np.datetime64]: ...
    @overload
    def __new__(
        cls, values: _Many, *, nan_policy: _NanPolicy = "propagate"
    ) -> DynamicRangeMax[Any]: ...
    @overload
    def argmax(
        self,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = ...,
    ) -> int | Any:
        """The position of the maximum of ``values[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        ties : {"first", "last"}, default "first"
            Which of several equal values, or of several NaN that propagate, to give.
        default : optional
            The answer for an empty range. With it, a null or NaN end makes an empty range, and
            whole floats in a column are positions. For many ranges it is an integer; or
            ``None``, which gives -1; or NaN, which makes the result ``float64``.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. A range of nothing but omitted NaN gives ``None``,
            or -1 in an array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no `default`, or the result cannot hold `default`.
        TypeError
            If an end is not an integer.

        Notes
        -----
        O(1) with the default method, and O(log n) for a dynamic index. ``ties="last"`` adds a
        search if there is a tie.

        Examples
        --------
        >>> index = cc.DynamicRangeMax([5, 2, 7, 2, 7, 4])
        >>> index.argmax(0, 6), index.argmax(0, [3, 6], ties="last")
        (2, array([2, 4]))
        """
    @overload
    def argmax(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        ties: _Ties = "first",
        clip: bool = False,
        default: Any = ...,
    ) -> NDArray[Any]: ...
    @overload
    def max(self, start: _Int = 0, stop: _Int | None = None, *, clip: bool = False) -> _ValueT_co:
        """The maximum of ``values[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        default : optional
            The answer for an empty range. With it, a null or NaN end makes an empty range, and
            whole floats in a column are positions. For many ranges the dtype must hold it,
            except that NaN makes integers ``float64``, unless that would round an answer.

        Returns
        -------
        scalar or numpy.ndarray
            In the dtype of the values. A range of nothing but omitted NaN gives NaN.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.
        ValueError
            If a range is empty and there is no `default`, or the result cannot hold `default`.
        TypeError
            If an end is not an integer.

        Notes
        -----
        O(1) with the default method, and O(log n) for a dynamic index.

        Examples
        --------
        >>> index = cc.DynamicRangeMax([5, 2, 7, 2, 7, 4])
        >>> index.max(4), index.max([-1, None], 2, clip=True, default=0)
        (7, array([5, 0]))
        """
    @overload
    def max(
        self, start: _Int = 0, stop: _Int | None = None, *, clip: bool = False, default: _DefaultT
    ) -> _ValueT_co | _DefaultT: ...
    @overload
    def max(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        clip: bool = False,
        default: Any = ...,
    ) -> NDArray[Any]: ...
    @overload
    def first_above(
        self,
        threshold: _Number,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> int | None:
        """The first position in a range whose value is above a threshold.

        Parameters
        ----------
        threshold : scalar or array_like
            It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
            match, as thresholds or as values.
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        inclusive : bool, default False
            Whether a value equal to the threshold counts too.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
            array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

        Examples
        --------
        >>> index = cc.DynamicRangeMax([5, 2, 7, 2, 7, 4])
        >>> index.first_above(5), index.first_above(7, [0, 3, 5], inclusive=True)
        (2, array([ 2,  4, -1]))
        """
    @overload
    def first_above(
        self,
        threshold: _Number | _Many,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> _Ints: ...
    @overload
    def last_above(
        self,
        threshold: _Number,
        start: _Int = 0,
        stop: _Int | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> int | None:
        """The last position in a range whose value is above a threshold.

        Parameters
        ----------
        threshold : scalar or array_like
            It is compared exactly, whatever its type, and broadcasts with the ranges. NaN and nulls never
            match, as thresholds or as values.
        start, stop : int or array_like of int
            The half-open ranges ``[start, stop)``. They broadcast together, and with the shape that is left
            without the index's axis, if it has one. By default a range is the whole array.
        clip : bool, default False
            Whether to cut a range that reaches outside the array, rather than refuse it.
        inclusive : bool, default False
            Whether a value equal to the threshold counts too.

        Returns
        -------
        int, None or numpy.ndarray of int64
            The position in the whole array. If there is none, as in an empty range, ``None``, or -1 in an
            array.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(log n), and less if the answer is near. The method ``"sqrt"`` takes O(sqrt(n)), and ``"scan"`` O(n).

        Examples
        --------
        >>> index = cc.DynamicRangeMax([5, 2, 7, 2, 7, 4])
        >>> index.last_above(5), index.last_above(7, 0, [1, 3, 5], inclusive=True)
        (4, array([-1,  2,  4]))
        """
    @overload
    def last_above(
        self,
        threshold: _Number | _Many,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        inclusive: bool = False,
        clip: bool = False,
    ) -> _Ints: ...
    @property
    def dtype(self) -> np.dtype[Any]:
        """The dtype of the values, and so of a batch of answers.

        It is ``object`` for words, decimals and times of day, and ``float64`` for integers
        with nulls.

        Examples
        --------
        >>> cc.DynamicRangeMax([1.5, 2.5]).dtype
        dtype('float64')
        """
    @property
    def tz(self) -> datetime.tzinfo | None:
        """The column's time zone, as a ``tzinfo``, or ``None`` if it has none.

        Times given as text without an offset are in this zone. Answers are ``datetime64``
        in UTC.

        Examples
        --------
        >>> from datetime import UTC, datetime
        >>> cc.RangeMin([datetime(2025, 6, 2, tzinfo=UTC)]).tz
        datetime.timezone.utc
        """
    @property
    def nan_policy(self) -> _NanPolicy:
        """What NaN means: ``"propagate"``, ``"omit"`` or ``"raise"``.

        Examples
        --------
        >>> cc.DynamicRangeMax([1.5]).nan_policy
        'propagate'
        """
    def update(self, index: _Int | _Many, value: _Number | _Many) -> None:
        """Set the value at a position, or at many in order.

        Parameters
        ----------
        index : int or array_like of int
            The positions. If one repeats, its last value stays.
        value : scalar or array_like
            The new values, which are broadcast to the shape of ``index``.

        Raises
        ------
        IndexError
            If a position is out of range.
        ValueError
            If the column cannot hold a value, or there are more values than positions.

        Notes
        -----
        O(log n) for each position. If any is refused, nothing changes, and no other thread
        sees part of a batch.

        Examples
        --------
        >>> index = cc.DynamicRangeMin([5, 4, 6, 2])
        >>> index.update([1, 3], 9)
        >>> index.min(0, 4)
        5
        """

@final
class RangeDistinct(_Index):
    """An index of a column, which lists the distinct items of any range.

    Parameters
    ----------
    items : array_like of int or str
        Nulls count as one more item.

    Raises
    ------
    ValueError
        If the items mix integers and strings.

    Notes
    -----
    Expected O(n) to build.

    Examples
    --------
    >>> cc.RangeDistinct(["a", "a", "b", "a", "c"]).first_occurrences(1, 5)
    array([1, 2, 4])
    """
    def __new__(cls, items: _Many) -> Self: ...
    @overload
    def first_occurrences(
        self, start: _Int = 0, stop: _Int | None = None, *, flat: Literal[False] = False
    ) -> _Ints:
        """The first position of each distinct item in ``items[start:stop]``.

        Parameters
        ----------
        start, stop : int or array_like of int
            The half-open ranges, which broadcast together. By default a range is the whole column.
        flat : bool, default False
            Whether to give the positions for all the ranges in one array, with offsets into it.

        Returns
        -------
        ndarray or (ndarray, ndarray)
            Positions in the whole column, ascending. For many ranges, an object array that holds
            such an array for each. With `flat`, ``(positions, offsets)``, where the answer for
            range ``i`` is ``positions[offsets[i]:offsets[i + 1]]``.

        Raises
        ------
        IndexError
            Unless ``0 <= start <= stop <= len``.

        Notes
        -----
        O(the size of the answer), however long the range.

        Examples
        --------
        >>> cc.RangeDistinct([7, 7, 9, 7]).first_occurrences(1, 4)
        array([1, 2])
        >>> cc.RangeDistinct([7, 7, 9, 7]).first_occurrences([0, 1], [2, 4], flat=True)
        (array([0, 1, 2]), array([0, 1, 3]))
        """
    @overload
    def first_occurrences(
        self,
        start: _Int | _Many = 0,
        stop: _Int | _Many | None = None,
        *,
        flat: Literal[False] = False,
    ) -> NDArray[np.object_]: ...
    @overload
    def first_occurrences(
        self, start: _Int | _Many = 0, stop: _Int | _Many | None = None, *, flat: Literal[True]
    ) -> tuple[_Ints, _Ints]: ...

@final
class SuffixIndex(_Index):
    """An index of a text, which finds the longest common prefix of any two suffixes.

    Parameters
    ----------
    text : bytes, str or array_like of int
        A ``str`` is indexed by code point.

    Raises
    ------
    TypeError
        If the symbols are not integers.

    Notes
    -----
    O(n) to build, plus a sort of the distinct symbols if they span more than n.

    Examples
    --------
    >>> cc.SuffixIndex("banana").lcp(1, 3)
    3
    """
    def __new__(cls, text: str | bytes | _Many) -> Self: ...
    @overload
    def lcp(self, i: _Int, j: _Int) -> int:
        """The length of the common prefix of ``text[i:]`` and ``text[j:]``.

        Parameters
        ----------
        i, j : int or array_like of int
            Arrays broadcast together.

        Returns
        -------
        int or ndarray of int64

        Raises
        ------
        IndexError
            Unless both are from 0 to ``len - 1``.

        Notes
        -----
        O(1).

        Examples
        --------
        >>> cc.SuffixIndex("banana").lcp(1, [0, 3, 5])
        array([0, 3, 1])
        """
    @overload
    def lcp(self, i: _Int | _Many, j: _Int | _Many) -> _Ints: ...
    @property
    def suffix_array(self) -> _Ints:
        """The starts of the suffixes in sorted order, as a read-only array.

        Notes
        -----
        O(n) once.

        Examples
        --------
        >>> cc.SuffixIndex("banana").suffix_array
        array([5, 3, 1, 0, 4, 2])
        """
    @property
    def lcp_array(self) -> _Ints:
        """For each suffix in sorted order, the prefix that it shares with the one before.

        It is a read-only array, which starts with 0.

        Notes
        -----
        O(n) once.

        Examples
        --------
        >>> cc.SuffixIndex("banana").lcp_array
        array([0, 1, 3, 0, 0, 2])
        """

@disjoint_base
class Tree(_Index, Generic[_IdT_co]):
    """An immutable tree or forest that finds common ancestors in O(1), after O(n) preprocessing.

    Parameters
    ----------
    parents : array_like of int
        ``parents[i]`` is the parent of node i, in any order. A root's parent is -1, null or itself.
    lengths : array_like of float, optional
        The length of the branch above each node. It may be missing or negative.
    names : array_like of str, optional
        The name of each node. It may be missing or repeated.
    no_parent : int or array_like of int, optional
        More values that mark a root, such as SciPy's -9999.
    method : str, default "auto"
        The algorithm behind ``lca``. Every method gives the same answers.

    Raises
    ------
    ValueError
        If a parent is out of range, or the parents form a cycle.

    Notes
    -----
    Each question takes one node or arrays of them. Tables for questions other than ``lca`` are built
    on first use, in O(n).

    Examples
    --------
    >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
    >>> tree.lca(4, 7)
    2
    >>> tree.lca([1, 6], [4, 7])
    array([0, 5])
    """
    def __new__(
        cls,
        parents: _Many,
        *,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Self: ...
    def __init__(
        self: Tree[int],
        parents: _Many,
        *,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> None: ...
    @overload
    @staticmethod
    def from_edges(
        *,
        child: Sequence[str],
        parent: _Many,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Tree[str]:
        """A forest from a table with a row for each child and its parent. Ids are integers or strings.

        Parameters
        ----------
        child, parent : array_like of int or str
            The two ends of each edge. Whole floats are integers, and -1 is no id. A node is a root if
            its parent is itself, null, NaN, -1 or an empty string that is no row's child, or if it
            appears only as a parent. An exactly repeated row is harmless.
        lengths : array_like of float, optional
            The length of each row's edge.
        names : array_like of str, optional
            The name of each row's child.
        no_parent : int, str or array_like of them, optional
            More parents that mark a root, such as ``0`` or ``["-", "n/a"]``. An integer also stands for
            the text that spells it.
        method : str, default "auto"
            The algorithm behind ``lca``.

        Returns
        -------
        Tree
            Its ids are in the order of ``child``, and then of ``parent``.

        Raises
        ------
        ValueError
            If a node has two parents, or the edges form a cycle.

        Warns
        -----
        ConcestorWarning
            If an id that appears only as a parent looks like a mark for "no parent", or is spelled
            almost as another id is.

        Notes
        -----
        Expected O(n).

        Examples
        --------
        >>> staff = cc.Tree.from_edges(child=["bo", "cy", "di"], parent=["al", "al", "cy"])
        >>> staff.lca("bo", "di")
        'al'
        """
    @overload
    @staticmethod
    def from_edges(
        *,
        child: _IntColumn,
        parent: _Many,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Tree[int]: ...
    @overload
    @staticmethod
    def from_edges(
        *,
        child: _Many,
        parent: _Many,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Tree[Any]: ...
    @overload
    @staticmethod
    def from_undirected(
        u: _Many,
        v: _Many,
        *,
        root: str,
        lengths: _Many | None = None,
        names: Mapping[Any, str | None] | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Tree[str]:
        """A tree from edges that have no direction.

        Parameters
        ----------
        u, v : array_like of int or str
            The two ends of each edge. An edge may be repeated, in either direction.
        root : int or str
            The node to hang the tree from.
        lengths : array_like of float, optional
            The length of each row's edge.
        names : mapping or array_like of str, optional
            A mapping from ids to names, or a name for each of ``ids``.
        method : str, default "auto"
            The algorithm behind ``lca``.

        Returns
        -------
        Tree
            Its ids are in order of first appearance, row by row, after the keys of a mapping. But with
            an array of names, consecutive integers ascend, so that ``names[i]`` is node i's if they
            start at 0.

        Raises
        ------
        ValueError
            If a node is not connected to ``root``, or the edges form a cycle.
        UnknownNodeError
            If ``root`` is in no edge.

        Notes
        -----
        Expected O(n).

        Examples
        --------
        >>> cc.Tree.from_undirected([2, 0], [1, 1], root=2, names=["a", "b", "c"]).to_newick()
        '((a)b)c;'
        """
    @overload
    @staticmethod
    def from_undirected(
        u: _Many,
        v: _Many,
        *,
        root: _Int,
        lengths: _Many | None = None,
        names: Mapping[Any, str | None] | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Tree[int]: ...
    @staticmethod
    def from_networkx(
        graph: Any,
        *,
        root: _Node | None = None,
        weight: str | None = None,
        reverse: bool = False,
        method: _TreeMethod = "auto",
    ) -> Tree[Any]:
        """A forest from a networkx graph.

        Parameters
        ----------
        graph : networkx.Graph or networkx.DiGraph
            Directed from parent to child, or undirected. Its nodes are all integers or all strings.
        root : id, optional
            The node to hang an undirected graph from.
        weight : str, optional
            The attribute of the edges that holds their lengths.
        reverse : bool, default False
            Whether the edges of a directed graph run from child to parent instead.
        method : str, default "auto"
            The algorithm behind ``lca``.

        Returns
        -------
        Tree
            Its ids are the graph's nodes, in their order. A node's attribute ``"name"`` is its name, if
            that is a string.

        Raises
        ------
        ValueError
            If the graph is no forest, or is undirected and there is no ``root``.

        Notes
        -----
        Expected O(n).

        Examples
        --------
        >>> import networkx as nx
        >>> cc.Tree.from_networkx(nx.path_graph(4), root=2).lca(0, 3)
        2
        """
    @staticmethod
    def from_linkage(
        Z: _Many, *, names: _Many | None = None, method: _TreeMethod = "auto"
    ) -> Tree[int]:
        """The dendrogram of a hierarchical clustering.

        Parameters
        ----------
        Z : array_like
            A SciPy linkage matrix, or the two columns of scikit-learn's ``children_``, which give a
            tree with no lengths.
        names : array_like of str, optional
            The name of each observation; or of each node, with the clusters last.
        method : str, default "auto"
            The algorithm behind ``lca``.

        Returns
        -------
        Tree
            Its ids are SciPy's: the n observations, and then n + i for the cluster of row i. A length
            is the difference of two merge heights, so the ``distance`` between two observations is
            twice their cophenetic distance. ``children``, ``descendants``, ``euler_tour``,
            ``to_newick`` and ``plot`` keep the order of SciPy's ``leaves_list``, while ``ids`` and
            ``leaves`` ascend.

        Raises
        ------
        ValueError
            If a row joins a cluster that does not exist yet, or was joined before.

        Notes
        -----
        O(n).

        Examples
        --------
        >>> cc.Tree.from_linkage([[2, 0, 1, 2], [3, 1, 4, 3]], names=["a", "b", "c"]).to_newick()
        '((c:1,a:1):3,b:4);'
        """
    @staticmethod
    def from_newick(
        text: str | bytes,
        *,
        annotations: bool = False,
        keep_brackets: bool = False,
        method: _TreeMethod = "auto",
    ) -> Tree[int]:
        """Read the one tree in a Newick or NEXUS text.

        Parameters
        ----------
        text : str or bytes
        annotations, keep_brackets, method
            As for ``read_tree``.

        Returns
        -------
        Tree
            Its ids are positions in preorder, and its names are the labels.

        Raises
        ------
        ValueError
            If the text is malformed, is a network, or has several trees or none.

        Notes
        -----
        O(the length of the text).

        Examples
        --------
        >>> cc.Tree.from_newick("((A:1,B:2):3,C:4);").distance("B", "C")
        9.0
        """
    def lca_of(
        self,
        nodes: _Many,
        *,
        fraction: float = 1.0,
        weights: _Many | None = None,
        unknown: _Unknown = "raise",
    ) -> _IdT_co | None:
        """The lowest common ancestor of a set of nodes, or of most of it.

        Parameters
        ----------
        nodes : array_like of ids or names
        fraction : float, default 1.0
            The share of the weight that the answer's subtree must hold: above 0.5, and at most 1.
        weights : array_like of float, optional
            One for each node. By default all weigh the same.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        id or None
            The deepest node whose subtree holds enough of the weight. An empty set has no answer.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        ValueError
            If ``fraction`` is out of range, or a weight is negative or not finite.

        Notes
        -----
        O(k) for k nodes, or O(k log k) with a fraction below 1.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.lca_of([6, 7, 7, 1]), tree.lca_of([6, 7, 7, 1], fraction=0.75)
        (0, 5)
        """
    def lca_groups(
        self,
        groups: _Many,
        *,
        offsets: _Many | None = None,
        fraction: float = 1.0,
        weights: _Many | None = None,
        unknown: _Unknown = "raise",
    ) -> _Ids:
        """``lca_of`` for each of many groups.

        Parameters
        ----------
        groups : array_like
            A list of lists, a column of lists, or the rows of a 2-D array. A null group is empty.
        offsets : array_like of int, optional
            With these, ``groups`` is flat, and group i is ``groups[offsets[i]:offsets[i + 1]]``.
        fraction : float, default 1.0
            The share of the weight that the answer's subtree must hold: above 0.5, and at most 1.
        weights : array_like of float, optional
            Grouped as the nodes are, or flat.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        ndarray
            An id for each group.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        ValueError
            If ``fraction`` is out of range, or a weight is negative or not finite. Also if
            ``offsets`` does not ascend from 0 to the number of nodes.

        Notes
        -----
        O(k) for k nodes in all, or O(k log k) with a fraction below 1.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.lca_groups([[6, 7], [], [4, 6, 7]])
        array([ 5, -1,  2])
        >>> tree.lca_groups([6, 7, 4, 1], offsets=[0, 2, 4])
        array([5, 0])
        """
    def lca_by(
        self,
        keys: _Many,
        nodes: _Many,
        *,
        fraction: float = 1.0,
        weights: _Many | None = None,
        unknown: _Unknown = "raise",
    ) -> tuple[NDArray[Any], _Ids]:
        """``lca_of`` for the nodes of each key, as in a table of reads and their hits.

        Parameters
        ----------
        keys : array_like
            One for each node, of any type that can be compared for equality. They need not be
            sorted, and all the nulls are one key.
        nodes : array_like of ids or names
        fraction : float, default 1.0
            The share of the weight that the answer's subtree must hold: above 0.5, and at most 1.
        weights : array_like of float, optional
            One for each node.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        keys : ndarray
            The distinct keys, in order of first appearance.
        ancestors : ndarray
            An id for each of them.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        ValueError
            If ``fraction`` is out of range, or a weight is negative or not finite.

        Notes
        -----
        Expected O(k) for k rows, or O(k log k) with a fraction below 1.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.lca_by(["r1", "r2", "r1"], [6, 4, 7])
        (array(['r1', 'r2'], dtype=object), array([5, 4]))
        """
    @overload
    def lca(self, u: _Node, v: _Node, *, unknown: _Unknown = "raise") -> _IdT_co | None:
        """The lowest common ancestor: the deepest node that is at or above both.

        Parameters
        ----------
        u, v : id, name or array of them
            Arrays broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 has no answer.

        Returns
        -------
        id, None or ndarray
            There is no answer across two trees of a forest.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        AmbiguousNameError
            If several nodes have a name that is given.

        Notes
        -----
        O(1) with the default method.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.lca(4, 7)
        2
        >>> tree.lca(6, [7, 1, 99], unknown="skip")
        array([ 5,  0, -1])
        """
    @overload
    def lca(self, u: _Node | _Many, v: _Node | _Many, *, unknown: _Unknown = "raise") -> _Ids: ...
    @overload
    def is_ancestor(self, ancestor: _Node, node: _Node, *, unknown: _Unknown = "raise") -> bool:
        """Whether ``node`` is ``ancestor`` or lies below it.

        Parameters
        ----------
        ancestor, node : id, name or array of them
            Arrays broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives ``False``.

        Returns
        -------
        bool or ndarray of bool

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(1), after O(n) once.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.is_ancestor(2, [1, 2, 7])
        array([False,  True,  True])
        """
    @overload
    def is_ancestor(
        self, ancestor: _Node | _Many, node: _Node | _Many, *, unknown: _Unknown = "raise"
    ) -> NDArray[np.bool_]: ...
    @overload
    def depth(self, node: _Node, *, unknown: Literal["raise"] = "raise") -> int:
        """The number of edges from the root.

        Parameters
        ----------
        node : id, name or array of them
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 has no answer.

        Returns
        -------
        int, None or ndarray of int64

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(1), after O(n) once.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.depth([0, 4])
        array([0, 3])
        """
    @overload
    def depth(self, node: _Node, *, unknown: _Unknown) -> int | None: ...
    @overload
    def depth(self, node: _Many, *, unknown: _Unknown = "raise") -> _Ints: ...
    @overload
    def parent(self, node: _Node, *, unknown: _Unknown = "raise") -> _IdT_co | None:
        """The node directly above.

        Parameters
        ----------
        node : id, name or array of them
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 has no answer.

        Returns
        -------
        id, None or ndarray
            A root has no answer.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(1).

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.parent([4, 0]), tree.parent(0)
        (array([ 3, -1]), None)
        """
    @overload
    def parent(self, node: _Many, *, unknown: _Unknown = "raise") -> _Ids: ...
    @overload
    def ancestor(self, node: _Node, k: _Int, *, unknown: _Unknown = "raise") -> _IdT_co | None:
        """The ancestor ``k`` levels up.

        Parameters
        ----------
        node : id, name or array of them
        k : int or array_like of int
            It broadcasts with ``node``. 0 is the node itself.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 has no answer.

        Returns
        -------
        id, None or ndarray
            There is no answer past the root.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        ValueError
            If ``k`` is negative.

        Notes
        -----
        O(1), after O(n) once.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.ancestor(4, [0, 2, 4])
        array([ 4,  2, -1])
        """
    @overload
    def ancestor(
        self, node: _Node | _Many, k: _Int | _Many, *, unknown: _Unknown = "raise"
    ) -> _Ids: ...
    @overload
    def hops(self, u: _Node, v: _Node, *, unknown: _Unknown = "raise") -> int | None:
        """The number of edges on the path between two nodes.

        Parameters
        ----------
        u, v : id, name or array of them
            Arrays broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 has no answer.

        Returns
        -------
        int, None or ndarray of int64
            There is no answer across two trees of a forest.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        It costs one ``lca``.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.hops(4, 7)
        4
        """
    @overload
    def hops(self, u: _Node | _Many, v: _Node | _Many, *, unknown: _Unknown = "raise") -> _Ints: ...
    @overload
    def distance(self, u: _Node, v: _Node, *, unknown: _Unknown = "raise") -> float:
        """The sum of the branch lengths on the path between two nodes.

        Parameters
        ----------
        u, v : id, name or array of them
            Arrays broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives NaN.

        Returns
        -------
        float or ndarray of float64
            ``inf`` across two trees of a forest, and NaN if a length on the path is missing.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        ValueError
            If the tree has no lengths.

        Notes
        -----
        It costs one ``lca``, after O(n) once. It is right to 12 digits, unless lengths of opposite
        signs cancel. A path that needs it for that is summed edge by edge.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.distance("A", ["B", "C"])
        array([3., 8.])
        """
    @overload
    def distance(
        self, u: _Node | _Many, v: _Node | _Many, *, unknown: _Unknown = "raise"
    ) -> _Floats: ...
    @overload
    def length(self, node: _Node, *, unknown: _Unknown = "raise") -> float:
        """The length of the branch above a node.

        Parameters
        ----------
        node : id, name or array of them
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives NaN.

        Returns
        -------
        float or ndarray of float64
            NaN if the length is missing, or the tree has none.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(1).

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.length(["A", "AB"])
        array([1., 3.])
        """
    @overload
    def length(self, node: _Many, *, unknown: _Unknown = "raise") -> _Floats: ...
    @overload
    def path(
        self, u: _Node, v: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids | None:
        """The nodes from ``u`` to ``v``, both included.

        Parameters
        ----------
        u, v : id, name or array of them
            Arrays broadcast together.
        flat : bool, default False
            Whether to return ``(nodes, offsets)``, in which list i is
            ``nodes[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        ndarray or None
            Ids. Many pairs give an array of such arrays. Across two trees of a forest the answer is
            ``None``, or with ``flat`` an empty list.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        MemoryError
            At once, if the lists would not fit in the machine's memory.

        Notes
        -----
        O(the size of the answer).

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.path(4, 7)
        array([4, 3, 2, 5, 7])
        >>> tree.path([6, 1], [7, 1], flat=True)
        (array([6, 5, 7, 1]), array([0, 3, 4]))
        """
    @overload
    def path(
        self,
        u: _Node | _Many,
        v: _Node | _Many,
        *,
        flat: Literal[False] = False,
        unknown: _Unknown = "raise",
    ) -> NDArray[np.object_]: ...
    @overload
    def path(
        self,
        u: _Node | _Many,
        v: _Node | _Many,
        *,
        flat: Literal[True],
        unknown: _Unknown = "raise",
    ) -> tuple[_Ids, _Ints]: ...
    @overload
    def lineage(
        self, node: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids:
        """The nodes from the root down to ``node``, both included.

        Parameters
        ----------
        node : id, name or array of them
        flat : bool, default False
            Whether to return ``(nodes, offsets)``, in which list i is
            ``nodes[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        ndarray
            Ids. Many nodes give an array of such arrays.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        MemoryError
            At once, if the lists would not fit in the machine's memory.

        Notes
        -----
        O(the size of the answer).

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.lineage(4)
        array([0, 2, 3, 4])
        """
    @overload
    def lineage(
        self, node: _Many, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> NDArray[np.object_]: ...
    @overload
    def lineage(
        self, node: _Node | _Many, *, flat: Literal[True], unknown: _Unknown = "raise"
    ) -> tuple[_Ids, _Ints]: ...
    @overload
    def children(
        self, node: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids:
        """The nodes directly below, in the order given.

        Parameters
        ----------
        node : id, name or array of them
        flat : bool, default False
            Whether to return ``(nodes, offsets)``, in which list i is
            ``nodes[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        ndarray
            Ids. Many nodes give an array of such arrays.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        MemoryError
            At once, if the lists would not fit in the machine's memory.

        Notes
        -----
        O(the size of the answer), after O(n) once.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.children(2)
        array([3, 5])
        """
    @overload
    def children(
        self, node: _Many, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> NDArray[np.object_]: ...
    @overload
    def children(
        self, node: _Node | _Many, *, flat: Literal[True], unknown: _Unknown = "raise"
    ) -> tuple[_Ids, _Ints]: ...
    @overload
    def descendants(
        self, node: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids:
        """A node and all the nodes below it, in preorder.

        Parameters
        ----------
        node : id, name or array of them
        flat : bool
            Whether to return ``(nodes, offsets)``, in which list i is
            ``nodes[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        ndarray
            Ids, with siblings in the order of ``children``. Many nodes give an array of such arrays.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        MemoryError
            At once, if the lists would not fit in the machine's memory.

        Notes
        -----
        O(the size of the answer), after O(n) once.

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5])
        >>> tree.descendants(5)
        array([5, 6, 7])
        >>> tree.descendants([3, 1], flat=True)
        (array([3, 4, 1]), array([0, 2, 3]))
        """
    @overload
    def descendants(
        self, node: _Many, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> NDArray[np.object_]: ...
    @overload
    def descendants(
        self, node: _Node | _Many, *, flat: Literal[True], unknown: _Unknown = "raise"
    ) -> tuple[_Ids, _Ints]: ...
    @overload
    def subtree_size(self, node: _Node, *, unknown: Literal["raise"] = "raise") -> int:
        """The number of nodes at or below a node.

        Parameters
        ----------
        node : id, name or array of them
        unknown : {"raise", "skip"}
            With ``"skip"``, an unknown node, a null or -1 has no answer.

        Returns
        -------
        int or ndarray of int64

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(1), after O(n) once.

        Examples
        --------
        >>> cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5]).subtree_size([0, 5, 7])
        array([8, 3, 1])
        """
    @overload
    def subtree_size(self, node: _Node, *, unknown: Literal["skip"]) -> int | None: ...
    @overload
    def subtree_size(self, node: _Many, *, unknown: _Unknown = "raise") -> _Ints: ...
    @overload
    def leaf_count(self, node: _Node, *, unknown: Literal["raise"] = "raise") -> int:
        """The number of leaves at or below a node.

        Parameters
        ----------
        node : id, name or array of them
        unknown : {"raise", "skip"}
            With ``"skip"``, an unknown node, a null or -1 has no answer.

        Returns
        -------
        int or ndarray of int64

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(1), after O(n) once.

        Examples
        --------
        >>> cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5]).leaf_count([0, 5, 7])
        array([4, 2, 1])
        """
    @overload
    def leaf_count(self, node: _Node, *, unknown: Literal["skip"]) -> int | None: ...
    @overload
    def leaf_count(self, node: _Many, *, unknown: _Unknown = "raise") -> _Ints: ...
    def subtree_sum(
        self, values: _Many | float, nodes: _Many | None = None, *, unknown: _Unknown = "raise"
    ) -> NDArray[np.int64 | np.uint64 | np.float64]:
        """For every node, the sum of some values over its subtree, itself included.

        Parameters
        ----------
        values : column, table, dict or number
            A value for each of ``ids``, or for each of ``nodes``. A 2-D array or a data frame has a
            row for each, and its columns are summed separately. One number stands for a column of it.
            With a null, the values are floats, and every sum above the null is NaN. A dict has ids
            or names for its keys, and the nodes that it leaves out count as 0.
        nodes : column of ids or names, optional
            The node that each value goes with. They may repeat, and those left out count as 0.
        unknown : {"raise", "skip"}
            With ``"skip"``, the value of an unknown node, a null or -1 is left out.

        Returns
        -------
        ndarray
            A sum, or a row of sums, for each of ``ids``. As in NumPy, booleans and signed integers
            give ``int64`` and unsigned ones ``uint64``, both exact. Floats give ``float64``.

        Raises
        ------
        OverflowError
            If a sum of integers does not fit in 64 bits.
        ValueError
            If there are more or fewer values than nodes.
        UnknownNodeError
            If one of ``nodes``, or a key, is not in the tree.

        Warns
        -----
        ConcestorWarning
            If there are no ``nodes``, and a pandas index lists the nodes in another order than ``ids``.
            A column is always read by position.

        Notes
        -----
        O(the size of the values and of the result).

        Examples
        --------
        >>> tree = cc.Tree([-1, 0, 0, 2])
        >>> tree.subtree_sum([1, 2, 3, 4])
        array([10,  2,  7,  4])
        >>> tree.subtree_sum(1, nodes=[3, 3, 1, 99], unknown="skip")
        array([3, 1, 2, 2])
        >>> tree.subtree_sum({3: 5, 1: 2})
        array([7, 2, 5, 5])
        """
    @overload
    def name(self, node: _Node, *, unknown: _Unknown = "raise") -> str | None:
        """The name of a node.

        Parameters
        ----------
        node : id, name or array of them
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 has no answer.

        Returns
        -------
        str, None or ndarray of object
            ``None`` where a node has no name.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(1).

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.name(tree.lca("A", "B"))
        'AB'
        """
    @overload
    def name(self, node: _Many, *, unknown: _Unknown = "raise") -> NDArray[np.object_]: ...
    @overload
    def id(
        self,
        name: _Node,
        *,
        unknown: Literal["raise"] = "raise",
        ambiguous: Literal["raise"] = "raise",
    ) -> _IdT_co:
        """The id of the one node with a name.

        Parameters
        ----------
        name : str, int or array_like of them
            An integer is the name that it spells. It is never taken for an id, as it is elsewhere.
        unknown : {"raise", "skip"}, default "raise"
            Whether a name that no node has, or a null, is an error or has no answer.
        ambiguous : {"raise", "skip"}, default "raise"
            Whether a name that several nodes have is an error or has no answer.

        Returns
        -------
        int, str or ndarray

        Raises
        ------
        UnknownNodeError
            If no node has the name. The message offers one that is spelled almost alike.
        AmbiguousNameError
            If several nodes have it, and it is not to be skipped.

        Notes
        -----
        Expected O(1), after O(n) once.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("(9606,9598)Homininae;")
        >>> tree.id("Homininae"), tree.id([9606, 9598])
        (0, array([1, 2]))
        >>> cc.Tree.from_newick("(A,A,B);").id(["A", "B"], ambiguous="skip")
        array([-1,  3])
        """
    @overload
    def id(
        self, name: _Node, *, unknown: _Unknown = "raise", ambiguous: _Unknown = "raise"
    ) -> _IdT_co | None: ...
    @overload
    def id(
        self, name: _Many, *, unknown: _Unknown = "raise", ambiguous: _Unknown = "raise"
    ) -> _Ids: ...
    def distance_matrix(
        self, nodes: _Many | None = None, *, unknown: _Unknown = "raise"
    ) -> _Floats:
        """The ``distance`` between every two of some nodes.

        Parameters
        ----------
        nodes : array_like of ids or names, optional
            By default, ``leaves``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 has a row and a column of NaN.

        Returns
        -------
        ndarray of float64
            A square matrix, in the order of ``nodes``.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        ValueError
            If the tree has no lengths.
        MemoryError
            At once, if the matrix would not fit in the machine's memory.

        Notes
        -----
        O(k²) for k nodes.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.distance_matrix(["A", "C"])
        array([[0., 8.],
               [8., 0.]])
        """
    @overload
    def nearest(
        self, nodes: _Node, among: _Many, *, include_self: bool = True, unknown: _Unknown = "raise"
    ) -> tuple[_IdT_co | None, float]:
        """The closest member of a set to each of some nodes, and its distance.

        Parameters
        ----------
        nodes : id, name or array_like
        among : array_like of ids or names
            The members, in any order.
        include_self : bool, default True
            If false, a node that is a member is not its own neighbour.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 has no answer in ``nodes``, and is left
            out of ``among``.

        Returns
        -------
        ids : id, None or ndarray
            Of several members that are equally close, the one that comes first in the tree's
            ``ids``. A member is out of reach if it is in another tree of a forest, or if a length on
            the way to it is missing or infinite. Where none can be reached, there is no answer.
        distances : float or ndarray of float64
            As from ``distance``, or ``hops`` if there are no lengths; NaN if none is found.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(k) for k nodes and members in all, once the first call has built a table in O(n). Every
        call reads all the members, so ask about many nodes at a time. Lengths may be negative.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> ids, distances = tree.nearest(["A", "C"], ["A", "B"], include_self=False)
        >>> tree.name(ids), distances
        (array(['B', 'A'], dtype=object), array([3., 8.]))
        """
    @overload
    def nearest(
        self, nodes: _Many, among: _Many, *, include_self: bool = True, unknown: _Unknown = "raise"
    ) -> tuple[_Ids, _Floats]: ...
    def induced(self, nodes: _Many, *, unknown: _Unknown = "raise") -> Tree[_IdT_co]:
        """The tree of some nodes and their pairwise common ancestors.

        Parameters
        ----------
        nodes : array_like of ids or names
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        Tree
            Its nodes keep their ids, names and annotations, and the distances between them. That of
            a ``Taxonomy`` is a ``Taxonomy``, with the same ranks.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(k log k) for k nodes, whatever the size of this tree.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.induced(["A", "C"]).to_newick()
        '(A:4,C:4);'
        """
    def subset(self, nodes: _Many, *, unknown: _Unknown = "raise") -> Tree[_IdT_co]:
        """The forest of exactly some nodes and the edges among them.

        Parameters
        ----------
        nodes : array_like of ids or names
            In any order. They may repeat.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        Tree
            Its nodes keep their order, ids, names, lengths and annotations. A node whose parent is
            left out becomes a root. That of a ``Taxonomy`` is a ``Taxonomy``, whose taxa also keep
            their ranks, synonyms and merged taxids.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(k log k) for k nodes. A taxonomy also makes one pass over its synonyms and merged taxids.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.subset(tree.descendants("AB")).to_newick()
        '(A:1,B:2)AB:3;'
        """
    def euler_tour(self) -> EulerTour:
        """The walk around each tree, which lists a node on arrival and after each of its children.

        Returns
        -------
        EulerTour
            The named tuple ``(nodes, depths, first)``. Roots and children come in the order given,
            and ``first`` follows ``ids``.

        Notes
        -----
        O(n).

        Examples
        --------
        >>> cc.Tree([-1, 0, 0]).euler_tour().nodes
        array([0, 1, 0, 2, 0])
        """
    @property
    def annotations(self) -> list[str]:
        """The keys of the annotations, as a list in order of first appearance.

        It is empty unless the tree was read with ``annotations=True``.

        Examples
        --------
        >>> cc.Tree.from_newick("(A[&rate=2],B);", annotations=True).annotations
        ['rate']
        """
    @overload
    def annotation(
        self, key: str, node: _Node, *, unknown: _Unknown = "raise"
    ) -> float | str | None:
        """What the tree's file says about a node under a key.

        Annotations come from ``[&key=value,...]`` comments, NHX tags, ASTRAL's ``[q1=0.7;pp1=0.9]``,
        RAxML's ``[58]`` (the key ``"support"``) and jplace's ``{7}`` (the key ``"edge"``). They are
        saved, pickled, and kept by ``induced`` and ``subset``.

        Parameters
        ----------
        key : str
            One of ``annotations``.
        node : id, name or array of them
        unknown : {"raise", "skip"}
            With ``"skip"``, an unknown node has no value.

        Returns
        -------
        float, str, None or ndarray
            Floats if every value of the key is a number without quotes, with NaN where a node has none.
            Otherwise text, with ``None``. A list such as ``{1.5,2.5}`` is text, as it was written.

        Raises
        ------
        ValueError
            If the tree has no such key.

        Notes
        -----
        O(log k) for a node with k annotations.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A,B)[&posterior=0.9],C);", annotations=True)
        >>> tree.annotation("posterior", tree.lca("A", ["B", "C"]))
        array([0.9, nan])
        """
    @overload
    def annotation(self, key: str, node: _Many, *, unknown: _Unknown = "raise") -> NDArray[Any]: ...
    def to_newick(
        self,
        *,
        labels: Literal["auto", "names", "ids"] = "auto",
        quote_underscores: bool = True,
        annotations: bool = False,
    ) -> str:
        """Write the tree in Newick, which reads back with exactly the same names and lengths.

        Parameters
        ----------
        labels : {"auto", "names", "ids"}
            What labels the nodes. ``"auto"`` is the names, if the tree was given any.
        quote_underscores : bool
            Whether a label with an underscore is quoted. The standard reads a bare underscore as a
            space, but many programs keep it, and some of those take the quotes for part of the name.
        annotations : bool
            Whether each node's ``annotations`` follow its label, in a ``[&key=value,...]`` comment
            that reads back as the same values.

        Returns
        -------
        str
            A line for each tree of the forest.

        Raises
        ------
        ValueError
            If no comment can hold an annotation, such as one with an unmatched square bracket.

        Notes
        -----
        O(n).

        Examples
        --------
        >>> tree = cc.Tree.from_newick("(Homo_sapiens:1,Pan:2);")
        >>> tree.to_newick(), tree.to_newick(quote_underscores=False)
        ("('Homo_sapiens':1,Pan:2);", '(Homo_sapiens:1,Pan:2);')
        >>> cc.Tree.from_newick("(A[&&NHX:S=cat:B=9],B);", annotations=True).to_newick(annotations=True)
        '(A[&S="cat",B=9],B);'
        """
    def plot(self, nodes: _Node | _Many | None = None, ax: Any = None) -> Any:
        """Draw the tree with matplotlib, marking some nodes, their paths and their common ancestor.

        Of a large tree it draws the subtree that ``nodes`` induce, or else the top.

        Parameters
        ----------
        nodes : id, name or array of them, optional
        ax : matplotlib.axes.Axes, optional
            By default, those of a new figure.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.
        ImportError
            If matplotlib, of the extra ``plot``, is not installed.

        Notes
        -----
        O(the nodes drawn).

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.plot(["A", "B"]).get_xlabel()
        'length'
        """
    def __contains__(self, node: object, /) -> bool: ...
    @property
    def ids(self) -> _Ids:
        """Every id, in the order given, as a read-only array.

        Notes
        -----
        O(n) once.

        Examples
        --------
        >>> tree = cc.Tree.from_edges(child=[30, 20], parent=[10, 10])
        >>> tree.ids
        array([30, 20, 10])
        """
    @property
    def roots(self) -> _Ids:
        """The ids of the nodes with no parent, in the order of ``ids``, as a read-only array.

        Notes
        -----
        O(n) once.

        Examples
        --------
        >>> cc.Tree([-1, 0, -1]).roots
        array([0, 2])
        """
    @property
    def leaves(self) -> _Ids:
        """The ids of the nodes with no children, in the order of ``ids``, as a read-only array.

        Notes
        -----
        O(n) once.

        Examples
        --------
        >>> cc.Tree([-1, 0, 0]).leaves
        array([1, 2])
        """
    @property
    def method(self) -> _TreeMethod:
        """The name of the algorithm behind ``lca``.

        Examples
        --------
        >>> cc.Tree([-1], method="climb").method
        'climb'
        """

@final
class Taxonomy(Tree[_IdT_co]):
    """A ``Tree`` whose nodes have ranks, made by ``read_taxdump``, ``from_lineages`` or ``from_edges``.

    Where ids are taxids, a merged one stands for its successor in every question. A string is then a
    scientific name; failing that, a synonym; and failing that, the digits of a taxid. In ``lca_of``,
    ``lca_groups`` and ``lca_by``, ``"31;32"`` stands for both taxids, each with the row's weight.

    Notes
    -----
    Every question of a ``Tree`` costs the same here.

    Examples
    --------
    >>> tax = cc.read_taxdump("examples/data/taxdump")
    >>> tax.rank(tax.lca_of(["human", "9598;9596"]))
    'subfamily'
    """
    @overload
    @staticmethod
    def from_edges(
        *,
        child: Sequence[str],
        parent: _Many,
        ranks: None = None,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Tree[str]:
        """Build a taxonomy from a table with a row for each taxon and its parent.

        Parameters
        ----------
        ranks : column of str, optional
            The rank of the child in each row. A taxon with a null or empty rank, or with no row of its
            own, has ``"no rank"``. Without ``ranks`` the result is a plain ``Tree``.
        child, parent, lengths, names, no_parent, method
            As for ``Tree.from_edges``.

        Returns
        -------
        Taxonomy

        Raises
        ------
        ValueError
            If the table is no forest, or two rows give one taxon different ranks.

        Notes
        -----
        Expected O(n).

        Examples
        --------
        >>> org = cc.Taxonomy.from_edges(
        ...     child=["sales", "ann"], parent=["acme", "sales"], ranks=["department", "person"]
        ... )
        >>> org.ancestor_at_rank("ann", "department")
        'sales'
        """
    @overload
    @staticmethod
    def from_edges(
        *,
        child: _IntColumn,
        parent: _Many,
        ranks: None = None,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Tree[int]: ...
    @overload
    @staticmethod
    def from_edges(
        *,
        child: _Many,
        parent: _Many,
        ranks: None = None,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Tree[Any]: ...
    @overload
    @staticmethod
    def from_edges(
        *,
        child: Sequence[str],
        parent: _Many,
        ranks: _Many,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Taxonomy[str]: ...
    @overload
    @staticmethod
    def from_edges(
        *,
        child: _IntColumn,
        parent: _Many,
        ranks: _Many,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Taxonomy[int]: ...
    @overload
    @staticmethod
    def from_edges(
        *,
        child: _Many,
        parent: _Many,
        ranks: _Many,
        lengths: _Many | None = None,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
        method: _TreeMethod = "auto",
    ) -> Taxonomy[Any]: ...
    @staticmethod
    def from_lineages(
        lineages: _Many,
        *,
        sep: str = ";",
        ranks: _Many | None = None,
        labels: _Many | None = None,
        missing: _Node | _Many | None = None,
    ) -> Taxonomy[int]:
        """Build the taxonomy that some lineages spell out.

        A node is its whole path, so ``uncultured`` under two families is two nodes. All hang from one
        node named ``root``, whose id is 0; the others are numbered in order of first appearance.

        Spaces around a name are dropped. An empty rank (``""``, null, or a bare prefix such as
        ``s__``) is skipped, and a name below it keeps its own rank. A null lineage ends at the root.
        Where most names end in a confidence, as in ``Bacillus(99)``, the confidences are dropped.

        Parameters
        ----------
        lineages : column or table
            Strings, lists of names, or the rows of a 2-D array, a data frame or a dict of columns.
        sep : str
            What stands between the names in a string.
        ranks : sequence of str, optional
            The rank of each level. By default they are the names of a table's columns. Failing that,
            prefixes such as ``g__``, SINTAX's ``g:`` and MMseqs2's ``g_`` give them, and other names
            have ``"no rank"``. Prefixes stay in the names.
        labels : column, optional
            For each row, the name of a leaf to hang under its lineage. These are the last nodes.
        missing : str or sequence of str, optional
            More names that stand for an empty rank, with or without a prefix, such as ``"NA"``.

        Returns
        -------
        Taxonomy

        Raises
        ------
        ValueError
            If a row has more names than there are ranks, columns differ in length, or a label is
            missing or repeated. The message gives the row.

        Warns
        -----
        ConcestorWarning
            If a name looks like a whole lineage or an empty rank, a prefix contradicts ``ranks``, a
            table's first column looks like ids, or ``labels`` are integers.

        Notes
        -----
        Expected O(the size of the input).

        Examples
        --------
        >>> rows = ["f__A; g__B; s__B c", "f__A; g__B; s__", "f__A; g__D"]
        >>> tax = cc.Taxonomy.from_lineages(rows, labels=["x", "y", "z"])
        >>> tax.name(tax.lca("x", ["y", "z"]))
        array(['g__B', 'f__A'], dtype=object)
        """
    @overload
    def locate(
        self,
        lineages: str,
        *,
        sep: str = ";",
        exact: bool = True,
        missing: _Node | _Many | None = None,
        unknown: Literal["raise"] = "raise",
    ) -> _IdT_co:
        """The node that each lineage ends at.

        Each name must be that of a child of the node before it. The root's may be left out, and an
        empty lineage ends at the root.

        Parameters
        ----------
        lineages : str, column or table
            One string, or many lineages in any form that ``from_lineages`` takes.
        sep : str
            What stands between the names in a string.
        exact : bool, default True
            If false, the taxonomy may have further levels above and between the names, and need not
            have their prefixes. An exact match still comes first. Of several others, the one with the
            rank of the last name's prefix is taken, or else the one that is above all the rest.
        missing : str or sequence of str, optional
            As for ``from_lineages``.
        unknown : {"raise", "skip"}
            With ``"skip"``, a null or a lineage that is not in the taxonomy has no answer.

        Returns
        -------
        id or ndarray

        Raises
        ------
        UnknownNodeError
            If a name leads to no taxon.
        AmbiguousNameError
            If it leads to several.

        Notes
        -----
        Expected O(the length of a lineage), after O(n) once. An inexact match costs O(the depth of
        the taxonomy) for each taxon that has the last name.

        Examples
        --------
        >>> tax = cc.Taxonomy.from_lineages(["A;uncultured", "B;uncultured"])
        >>> tax.locate(["B;uncultured", "A;", "C"], unknown="skip")
        array([ 4,  1, -1])
        >>> ncbi = cc.read_taxdump("examples/data/taxdump")
        >>> ncbi.locate("Eukaryota;Homo", exact=False)
        9605
        """
    @overload
    def locate(
        self,
        lineages: str,
        *,
        sep: str = ";",
        exact: bool = True,
        missing: _Node | _Many | None = None,
        unknown: _Unknown,
    ) -> _IdT_co | None: ...
    @overload
    def locate(
        self,
        lineages: _Many,
        *,
        sep: str = ";",
        exact: bool = True,
        missing: _Node | _Many | None = None,
        unknown: _Unknown = "raise",
    ) -> _Ids: ...
    @overload
    def to_lineages(
        self,
        nodes: _Node,
        ranks: _Many | None = None,
        *,
        sep: str = ";",
        prefixes: bool = False,
        fill: str = "",
        unknown: Literal["raise"] = "raise",
    ) -> str:
        """The lineage of each taxon, as a string.

        Parameters
        ----------
        nodes : id, name or array of them
        ranks : sequence of str, optional
            The rank of each field, as for ``ancestor_at_rank``. By default there is a field for every
            level below the root, and for the root too if the taxonomy has several.
        sep : str, default ";"
            What stands between the fields.
        prefixes : bool, default False
            Whether to put ``d__``, ``g__`` and so on before each field that lacks a prefix. A rank
            that has no usual prefix, such as ``"clade"``, gets none.
        fill : str, default ""
            What stands where a taxon has no ancestor of one of ``ranks``.
        unknown : {"raise", "skip"}
            With ``"skip"``, an unknown node, a null or -1 gives ``None``.

        Returns
        -------
        str or ndarray of object
            A taxon with no name is written as its id.

        Raises
        ------
        ValueError
            If a rank is neither in this taxonomy nor one of NCBI's.

        Warns
        -----
        ConcestorWarning
            If a name has ``sep`` in it.

        Notes
        -----
        O(k log k + the size of the distinct strings) for k nodes, after O(n) once for each rank.

        Examples
        --------
        >>> tax = cc.read_taxdump("examples/data/taxdump")
        >>> tax.to_lineages([562, 543], ["domain", "genus"], prefixes=True).tolist()
        ['d__Bacteria;g__Escherichia', 'd__Bacteria;g__']
        """
    @overload
    def to_lineages(
        self,
        nodes: _Node,
        ranks: _Many | None = None,
        *,
        sep: str = ";",
        prefixes: bool = False,
        fill: str = "",
        unknown: _Unknown,
    ) -> str | None: ...
    @overload
    def to_lineages(
        self,
        nodes: _Many,
        ranks: _Many | None = None,
        *,
        sep: str = ";",
        prefixes: bool = False,
        fill: str = "",
        unknown: _Unknown = "raise",
    ) -> NDArray[np.object_]: ...
    def induced(self, nodes: _Many, *, unknown: _Unknown = "raise") -> Taxonomy[_IdT_co]:
        """The tree of some nodes and their pairwise common ancestors.

        Parameters
        ----------
        nodes : array_like of ids or names
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        Tree
            Its nodes keep their ids, names and annotations, and the distances between them. That of
            a ``Taxonomy`` is a ``Taxonomy``, with the same ranks.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(k log k) for k nodes, whatever the size of this tree.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.induced(["A", "C"]).to_newick()
        '(A:4,C:4);'
        """
    def subset(self, nodes: _Many, *, unknown: _Unknown = "raise") -> Taxonomy[_IdT_co]:
        """The forest of exactly some nodes and the edges among them.

        Parameters
        ----------
        nodes : array_like of ids or names
            In any order. They may repeat.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        Tree
            Its nodes keep their order, ids, names, lengths and annotations. A node whose parent is
            left out becomes a root. That of a ``Taxonomy`` is a ``Taxonomy``, whose taxa also keep
            their ranks, synonyms and merged taxids.

        Raises
        ------
        UnknownNodeError
            If a node is not in the tree.

        Notes
        -----
        O(k log k) for k nodes. A taxonomy also makes one pass over its synonyms and merged taxids.

        Examples
        --------
        >>> tree = cc.Tree.from_newick("((A:1,B:2)AB:3,C:4);")
        >>> tree.subset(tree.descendants("AB")).to_newick()
        '(A:1,B:2)AB:3;'
        """
    @overload
    def at_ranks(
        self,
        nodes: _Node,
        ranks: _Many,
        *,
        labels: Literal["names", "ids"] = "names",
        unknown: _Unknown = "raise",
    ) -> dict[str, _IdT_co | str | None]:
        """A table of the ancestors of some taxa, with a column for each rank.

        Parameters
        ----------
        nodes : id, name or array of them
        ranks : sequence of str
            As for ``ancestor_at_rank``.
        labels : {"names", "ids"}
            What the table holds.
        unknown : {"raise", "skip"}
            With ``"skip"``, an unknown node, a null or -1 has no ancestors.

        Returns
        -------
        dict
            From each rank to an array of the shape of ``nodes``, ready for a data frame; or to a
            scalar, for one node. Where a taxon has no ancestor of a rank there is ``None``, or -1 among
            integer ids.

        Raises
        ------
        ValueError
            If a rank is neither in this taxonomy nor one of NCBI's.

        Notes
        -----
        O(1) for each entry, after O(n) once for each rank.

        Examples
        --------
        >>> tax = cc.read_taxdump("examples/data/taxdump")
        >>> tax.at_ranks([562, 543], ["family", "genus"], labels="ids")
        {'family': array([543, 543]), 'genus': array([561,  -1])}
        >>> tax.at_ranks(9606, ["domain", "genus"])
        {'domain': 'Eukaryota', 'genus': 'Homo'}
        """
    @overload
    def at_ranks(
        self,
        nodes: _Many,
        ranks: _Many,
        *,
        labels: Literal["names", "ids"] = "names",
        unknown: _Unknown = "raise",
    ) -> dict[str, _Ids]: ...
    @overload
    def rank(self, node: _Node, *, unknown: Literal["raise"] = "raise") -> str:
        """The rank of a taxon, as its source spells it.

        Parameters
        ----------
        node : id, name or array of them
        unknown : {"raise", "skip"}
            With ``"skip"``, an unknown node gives ``None``.

        Returns
        -------
        str or ndarray

        Notes
        -----
        O(1).

        Examples
        --------
        >>> cc.read_taxdump("examples/data/taxdump").rank([9606, 1])
        array(['species', 'no rank'], dtype=object)
        """
    @overload
    def rank(self, node: _Node, *, unknown: _Unknown) -> str | None: ...
    @overload
    def rank(self, node: _Many, *, unknown: _Unknown = "raise") -> NDArray[np.object_]: ...
    @overload
    def ancestor_at_rank(
        self, node: _Node, rank: str, *, unknown: _Unknown = "raise"
    ) -> _IdT_co | None:
        """The nearest ancestor of the given rank, which may be the taxon itself.

        Parameters
        ----------
        node : id, name or array of them
        rank : str
            In any letter case. ``"domain"`` and ``"superkingdom"`` each find the other.
        unknown : {"raise", "skip"}
            With ``"skip"``, an unknown node has no answer.

        Returns
        -------
        id or ndarray
            No answer where there is no such ancestor.

        Raises
        ------
        ValueError
            If the rank is neither in this taxonomy nor one of NCBI's.

        Notes
        -----
        O(1), after O(n) once for each rank.

        Examples
        --------
        >>> cc.read_taxdump("examples/data/taxdump").ancestor_at_rank([9606, 1], "genus")
        array([9605,   -1])
        """
    @overload
    def ancestor_at_rank(self, node: _Many, rank: str, *, unknown: _Unknown = "raise") -> _Ids: ...

def rolling_argmax(
    values: _Many,
    window: _Window,
    *,
    by: _Many | None = None,
    groups: _Many | None = None,
    align: _Align = "right",
    closed: _Closed | None = None,
    min_count: _Int = 1,
    axis: _Int = 0,
    nan_policy: _NanPolicy = "omit",
    ties: _Ties = "first",
) -> _Ints:
    """The position of the maximum of a window that moves along the rows.

    Parameters
    ----------
    values : array_like
        Numbers, times or ordered categories, of any shape; or a data frame. Nulls are NaN.
    window : int, timedelta, str or array_like
        The width in rows, at least 1. With `by` it is a positive span instead: a number if `by` holds
        numbers, and otherwise a timedelta or text such as ``"3D"`` or ``"1h30min"``, in which a day is
        24 hours. An array gives each row its own width or span, and a row whose own is null has no
        answer. A window is cut at the ends of the array.
    by : array_like, optional
        The time, or any other number, of each row. It ascends or descends within each group, and may
        repeat. Windows follow the rows' order either way.
    groups : array_like, optional
        A key for each row, in any order, or a table or a list of several columns of keys. A window
        holds only rows with its own row's key. Null keys are one more group.
    align : {"right", "left", "center"}, default "right"
        ``"right"`` ends the window at its row, as pandas does: a span is ``(t - window, t]``, without
        the later rows that have the same time. ``"left"`` is its mirror image, and looks forward.
        ``"center"`` is pandas' ``center=True``.
    closed : {"right", "left", "both", "neither"}, optional
        Which ends of the window count, as in pandas. By default that is the right end, or the left if
        `align` is ``"left"``. ``closed="left"`` gives the previous `window` rows, without the row
        itself. In a span it also leaves out the other rows that have the same time.
    min_count : int, default 1
        A window with fewer values than this that are not NaN has no answer.
    axis : int, default 0
        The axis that the window moves along. `window`, `by` and `groups` follow it.
    nan_policy : {"omit", "propagate", "raise"}, default "omit"
        Whether NaN is skipped, is the answer of any window that holds it, or is refused.
    ties : {"first", "last"}, default "first"
        Which of several equal values to give the position of.

    Returns
    -------
    numpy.ndarray of int64
        For each row, a position along `axis` in the whole array, or -1 for no answer.

    Raises
    ------
    ValueError
        If a width is below one row or a span is not positive; if `by` is not sorted or has a null; if a
        column has the wrong length; or if NaN is refused.
    TypeError
        If `window` is of the wrong kind for `by`.

    Warns
    -----
    ConcestorWarning
        If `by` ascends in one group and descends in another, or `min_count` is above a fixed width.

    Notes
    -----
    O(n) whatever the width, on several threads, with no index kept. Spans that differ from row to row
    cost O(log n) each.

    Examples
    --------
    >>> cc.rolling_argmax([7, 4, 7, 2, 3], 3, ties="last")
    array([0, 0, 2, 2, 2])
    """

def next_greater(values: _Many, *, inclusive: bool = False, backward: bool = False) -> _Ints:
    """For each row, the position of the nearest later value that is greater.

    Parameters
    ----------
    values : array_like
        Numbers, times or ordered categories, in one dimension. NaN and nulls are never an
        answer, and have none.
    inclusive : bool, default False
        Whether an equal value counts too.
    backward : bool, default False
        Whether to look at the earlier rows instead.

    Returns
    -------
    numpy.ndarray of int64
        A position for each row, or -1 if there is no such value.

    Notes
    -----
    O(n), with no index kept.

    Examples
    --------
    >>> cc.next_greater([5, 4, 6, 2, 6])
    array([ 2,  2, -1,  4, -1])
    >>> cc.next_greater([5, 4, 6, 2, 6], inclusive=True, backward=True)
    array([-1,  0, -1,  2,  2])
    """

def next_smaller(values: _Many, *, inclusive: bool = False, backward: bool = False) -> _Ints:
    """For each row, the position of the nearest later value that is smaller.

    Parameters
    ----------
    values : array_like
        Numbers, times or ordered categories, in one dimension. NaN and nulls are never an
        answer, and have none.
    inclusive : bool, default False
        Whether an equal value counts too.
    backward : bool, default False
        Whether to look at the earlier rows instead.

    Returns
    -------
    numpy.ndarray of int64
        A position for each row, or -1 if there is no such value.

    Notes
    -----
    O(n), with no index kept.

    Examples
    --------
    >>> cc.next_smaller([5, 4, 6, 2, 6])
    array([ 1,  3,  3, -1, -1])
    """

def rolling_argmin(
    values: _Many,
    window: _Window,
    *,
    by: _Many | None = None,
    groups: _Many | None = None,
    align: _Align = "right",
    closed: _Closed | None = None,
    min_count: _Int = 1,
    axis: _Int = 0,
    nan_policy: _NanPolicy = "omit",
    ties: _Ties = "first",
) -> _Ints:
    """The position of the minimum of a window that moves along the rows.

    Parameters
    ----------
    values : array_like
        Numbers, times or ordered categories, of any shape; or a data frame. Nulls are NaN.
    window : int, timedelta, str or array_like
        The width in rows, at least 1. With `by` it is a positive span instead: a number if `by` holds
        numbers, and otherwise a timedelta or text such as ``"3D"`` or ``"1h30min"``, in which a day is
        24 hours. An array gives each row its own width or span, and a row whose own is null has no
        answer. A window is cut at the ends of the array.
    by : array_like, optional
        The time, or any other number, of each row. It ascends or descends within each group, and may
        repeat. Windows follow the rows' order either way.
    groups : array_like, optional
        A key for each row, in any order, or a table or a list of several columns of keys. A window
        holds only rows with its own row's key. Null keys are one more group.
    align : {"right", "left", "center"}, default "right"
        ``"right"`` ends the window at its row, as pandas does: a span is ``(t - window, t]``, without
        the later rows that have the same time. ``"left"`` is its mirror image, and looks forward.
        ``"center"`` is pandas' ``center=True``.
    closed : {"right", "left", "both", "neither"}, optional
        Which ends of the window count, as in pandas. By default that is the right end, or the left if
        `align` is ``"left"``. ``closed="left"`` gives the previous `window` rows, without the row
        itself. In a span it also leaves out the other rows that have the same time.
    min_count : int, default 1
        A window with fewer values than this that are not NaN has no answer.
    axis : int, default 0
        The axis that the window moves along. `window`, `by` and `groups` follow it.
    nan_policy : {"omit", "propagate", "raise"}, default "omit"
        Whether NaN is skipped, is the answer of any window that holds it, or is refused.
    ties : {"first", "last"}, default "first"
        Which of several equal values to give the position of.

    Returns
    -------
    numpy.ndarray of int64
        For each row, a position along `axis` in the whole array, or -1 for no answer.

    Raises
    ------
    ValueError
        If a width is below one row or a span is not positive; if `by` is not sorted or has a null; if a
        column has the wrong length; or if NaN is refused.
    TypeError
        If `window` is of the wrong kind for `by`.

    Warns
    -----
    ConcestorWarning
        If `by` ascends in one group and descends in another, or `min_count` is above a fixed width.

    Notes
    -----
    O(n) whatever the width, on several threads, with no index kept. Spans that differ from row to row
    cost O(log n) each.

    Examples
    --------
    >>> cc.rolling_argmin([5, 4, 6, 2, 3, 7], 2, groups=list("ababab"))
    array([0, 1, 0, 3, 4, 3])
    """

def rolling_max(
    values: _Many,
    window: _Window,
    *,
    by: _Many | None = None,
    groups: _Many | None = None,
    align: _Align = "right",
    closed: _Closed | None = None,
    min_count: _Int = 1,
    axis: _Int = 0,
    nan_policy: _NanPolicy = "omit",
) -> NDArray[Any]:
    """The maximum of a window that moves along the rows.

    Parameters
    ----------
    values : array_like
        Numbers, times or ordered categories, of any shape; or a data frame. Nulls are NaN.
    window : int, timedelta, str or array_like
        The width in rows, at least 1. With `by` it is a positive span instead: a number if `by` holds
        numbers, and otherwise a timedelta or text such as ``"3D"`` or ``"1h30min"``, in which a day is
        24 hours. An array gives each row its own width or span, and a row whose own is null has no
        answer. A window is cut at the ends of the array.
    by : array_like, optional
        The time, or any other number, of each row. It ascends or descends within each group, and may
        repeat. Windows follow the rows' order either way.
    groups : array_like, optional
        A key for each row, in any order, or a table or a list of several columns of keys. A window
        holds only rows with its own row's key. Null keys are one more group.
    align : {"right", "left", "center"}, default "right"
        ``"right"`` ends the window at its row, as pandas does: a span is ``(t - window, t]``, without
        the later rows that have the same time. ``"left"`` is its mirror image, and looks forward.
        ``"center"`` is pandas' ``center=True``.
    closed : {"right", "left", "both", "neither"}, optional
        Which ends of the window count, as in pandas. By default that is the right end, or the left if
        `align` is ``"left"``. ``closed="left"`` gives the previous `window` rows, without the row
        itself. In a span it also leaves out the other rows that have the same time.
    min_count : int, default 1
        A window with fewer values than this that are not NaN has no answer.
    axis : int, default 0
        The axis that the window moves along. `window`, `by` and `groups` follow it.
    nan_policy : {"omit", "propagate", "raise"}, default "omit"
        Whether NaN is skipped, is the answer of any window that holds it, or is refused.

    Returns
    -------
    numpy.ndarray
        In the shape and the dtype of `values`, with NaN or NaT for a row that has no answer.
        So integers become ``float64`` if they have nulls, if `min_count` is above 1, if
        `closed` opens the end where the row is, or if the widths are an array that can hold
        nulls. They are then refused if that would round an answer.

    Raises
    ------
    ValueError
        If a width is below one row or a span is not positive; if `by` is not sorted or has a null; if a
        column has the wrong length; or if NaN is refused.
    TypeError
        If `window` is of the wrong kind for `by`.

    Warns
    -----
    ConcestorWarning
        If `by` ascends in one group and descends in another, or `min_count` is above a fixed width.

    Notes
    -----
    O(n) whatever the width, on several threads, with no index kept. Spans that differ from row to row
    cost O(log n) each.

    Examples
    --------
    >>> cc.rolling_max([5, 4, 6, 2, 3, 7], 3, align="left", min_count=3)
    array([ 6.,  6.,  6.,  7., nan, nan])
    """

def rolling_min(
    values: _Many,
    window: _Window,
    *,
    by: _Many | None = None,
    groups: _Many | None = None,
    align: _Align = "right",
    closed: _Closed | None = None,
    min_count: _Int = 1,
    axis: _Int = 0,
    nan_policy: _NanPolicy = "omit",
) -> NDArray[Any]:
    """The minimum of a window that moves along the rows.

    Parameters
    ----------
    values : array_like
        Numbers, times or ordered categories, of any shape; or a data frame. Nulls are NaN.
    window : int, timedelta, str or array_like
        The width in rows, at least 1. With `by` it is a positive span instead: a number if `by` holds
        numbers, and otherwise a timedelta or text such as ``"3D"`` or ``"1h30min"``, in which a day is
        24 hours. An array gives each row its own width or span, and a row whose own is null has no
        answer. A window is cut at the ends of the array.
    by : array_like, optional
        The time, or any other number, of each row. It ascends or descends within each group, and may
        repeat. Windows follow the rows' order either way.
    groups : array_like, optional
        A key for each row, in any order, or a table or a list of several columns of keys. A window
        holds only rows with its own row's key. Null keys are one more group.
    align : {"right", "left", "center"}, default "right"
        ``"right"`` ends the window at its row, as pandas does: a span is ``(t - window, t]``, without
        the later rows that have the same time. ``"left"`` is its mirror image, and looks forward.
        ``"center"`` is pandas' ``center=True``.
    closed : {"right", "left", "both", "neither"}, optional
        Which ends of the window count, as in pandas. By default that is the right end, or the left if
        `align` is ``"left"``. ``closed="left"`` gives the previous `window` rows, without the row
        itself. In a span it also leaves out the other rows that have the same time.
    min_count : int, default 1
        A window with fewer values than this that are not NaN has no answer.
    axis : int, default 0
        The axis that the window moves along. `window`, `by` and `groups` follow it.
    nan_policy : {"omit", "propagate", "raise"}, default "omit"
        Whether NaN is skipped, is the answer of any window that holds it, or is refused.

    Returns
    -------
    numpy.ndarray
        In the shape and the dtype of `values`, with NaN or NaT for a row that has no answer.
        So integers become ``float64`` if they have nulls, if `min_count` is above 1, if
        `closed` opens the end where the row is, or if the widths are an array that can hold
        nulls. They are then refused if that would round an answer.

    Raises
    ------
    ValueError
        If a width is below one row or a span is not positive; if `by` is not sorted or has a null; if a
        column has the wrong length; or if NaN is refused.
    TypeError
        If `window` is of the wrong kind for `by`.

    Warns
    -----
    ConcestorWarning
        If `by` ascends in one group and descends in another, or `min_count` is above a fixed width.

    Notes
    -----
    O(n) whatever the width, on several threads, with no index kept. Spans that differ from row to row
    cost O(log n) each.

    Examples
    --------
    >>> cc.rolling_min([5, 4, 6, 2, 3, 7], 3)
    array([5, 4, 4, 2, 2, 2])
    >>> cc.rolling_min([5, 4, 6, 2, 3, 7], 2, by=[1, 2, 3, 7, 8, 10])
    array([5, 4, 4, 2, 2, 7])
    >>> cc.rolling_min([5, 4, 6, 2, 3, 7], 2, closed="left")
    array([nan,  5.,  4.,  4.,  2.,  2.])
    """

def _checked_ranges(start: Any, stop: Any, len: int, clip: bool, has_default: bool) -> _Ints:
    """The ranges of a call on `len` values, checked: an array whose last axis is start and stop."""

@final
class Dag(_Index, Generic[_IdT_co]):
    """An immutable directed acyclic graph, in which a node may have several parents.

    Make one with ``from_edges``, ``from_networkx``, ``from_newick`` or ``read_obo``. Ids and names
    work as in a ``Tree``, and each question takes one node or arrays of them. A node is its own
    ancestor.

    Notes
    -----
    Queries are not O(1). Each node stores its ancestors as intervals of a topological order, and
    costs are in s, the number of intervals that a node has: about 7 in the Human Phenotype Ontology
    and 12 in git's history, but up to half of the n nodes. Building from m edges takes O(n + m s
    log s). The intervals may take 256 MiB, and 256 bytes a node. Past that, ``is_indexed`` is false
    and each query searches the graph, in O(n + m).

    Examples
    --------
    >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    >>> dag.lcas("c", "d")
    array(['a', 'b'], dtype=object)
    """
    @overload
    @staticmethod
    def from_edges(
        *,
        child: Sequence[str],
        parent: _Many,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
    ) -> Dag[str]:
        """A graph from a table with a row for each edge.

        Parameters
        ----------
        child, parent : array_like
            Ids, which are all integers or all strings. A child may have several rows, and a
            repeated row is harmless. A row whose parent is null, NaN, -1 or the child itself only
            adds the child.
        names : array_like of str, optional
            The name of each row's child. A node's rows may leave it out, but must not disagree.
        no_parent : int, str or array_like of them, optional
            More values that stand for "no parent", as in ``Tree.from_edges``.

        Returns
        -------
        Dag
            Its ``ids`` are in the order of ``child``, and then of ``parent``.

        Raises
        ------
        ValueError
            If the edges form a cycle. The message names its nodes.

        Warns
        -----
        ConcestorWarning
            If a parent that is no row's child looks misspelled, or looks like a mark for "no parent",
            as 0 does in a pedigree.

        Notes
        -----
        It costs O(n + m s log s); see ``Dag``.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.ids
        array(['a', 'b', 'c', 'd', 'r'], dtype=object)
        """
    @overload
    @staticmethod
    def from_edges(
        *,
        child: _IntColumn,
        parent: _Many,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
    ) -> Dag[int]: ...
    @overload
    @staticmethod
    def from_edges(
        *,
        child: _Many,
        parent: _Many,
        names: _Many | None = None,
        no_parent: _Node | _Many | None = None,
    ) -> Dag[Any]: ...
    @staticmethod
    def from_networkx(
        graph: Any, *, reverse: bool = False, keys: _Node | _Many | None = None
    ) -> Dag[Any]:
        """A graph from a directed networkx graph.

        Parameters
        ----------
        graph : networkx.DiGraph or networkx.MultiDiGraph
            Its nodes are the ids, and its edges run from parent to child. A node's attribute
            ``"name"``, if that is a string, is its name.
        reverse : bool, default False
            Take the edges to run from child to parent, as obonet's do.
        keys : str, int or sequence of them, optional
            Of a multigraph, keep only the edges with these keys. obonet's keys are relations, such
            as ``"is_a"`` and ``"has_part"``, of which only some lead to a parent.

        Returns
        -------
        Dag
            Its ``ids`` are in the graph's order.

        Raises
        ------
        ValueError
            If the graph is undirected or has a cycle, or if ``keys`` is given and it is no multigraph.

        Warns
        -----
        ConcestorWarning
            If the edges have several strings as keys and ``keys`` is not given, or if no edge has one
            of ``keys``.

        Notes
        -----
        It costs what ``from_edges`` does.

        Examples
        --------
        >>> import networkx
        >>> cc.Dag.from_networkx(networkx.DiGraph([(1, 3), (2, 3)])).parents(3)
        array([1, 2])
        """
    @staticmethod
    def from_newick(text: str | bytes) -> Dag[int]:
        """A phylogenetic network from extended Newick.

        Parameters
        ----------
        text : str or bytes
            One network. Nodes with the same tag, such as ``#H1``, ``#R1`` or ``#LGT1``, are one
            node, in quotes or not. A bare ``#1``, which is also PAML's mark for a branch, joins
            nodes if one of them is a tip that has no name, or has the other's name.

        Returns
        -------
        Dag
            Ids are positions in preorder, at a node's first mention, and labels are names. A hybrid
            node's name is what comes before its tag, or else the tag. Lengths are not kept.

        Raises
        ------
        ValueError
            If the text is broken, the copies of a node have different names, or there is a cycle.

        Notes
        -----
        It costs O(the text's length), and what ``from_edges`` does.

        Examples
        --------
        >>> network = cc.Dag.from_newick("((a,#H1)x,((b)#H1,c)y)root;")
        >>> network.name(network.lca("b", ["a", "c"]))
        array(['x', 'y'], dtype=object)
        """
    @overload
    def lcas(
        self, u: _Node, v: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids:
        """The lowest common ancestors: every common ancestor with no descendant that is one too.

        Parameters
        ----------
        u, v : id or array_like of ids
            Arrays are broadcast together.
        flat : bool, default False
            Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        numpy.ndarray
            Their ids, in the order of ``ids``; perhaps none. Many give an object array of such
            arrays.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(s) for one ancestor, and O(a² s) at worst for a of them. ``flat=True`` makes no
        object for each answer, and is much faster.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.lcas("c", "d")
        array(['a', 'b'], dtype=object)
        >>> dag.lcas("c", ["d", "a"], flat=True)
        (array(['a', 'b', 'a'], dtype=object), array([0, 2, 3]))
        """
    @overload
    def lcas(
        self,
        u: _Node | _Many,
        v: _Node | _Many,
        *,
        flat: Literal[False] = False,
        unknown: _Unknown = "raise",
    ) -> NDArray[np.object_]: ...
    @overload
    def lcas(
        self,
        u: _Node | _Many,
        v: _Node | _Many,
        *,
        flat: Literal[True],
        unknown: _Unknown = "raise",
    ) -> tuple[_Ids, _Ints]: ...
    def lcas_of(self, nodes: _Many, *, unknown: _Unknown = "raise") -> _Ids:
        """The lowest common ancestors of a whole set of nodes.

        Parameters
        ----------
        nodes : array_like of ids
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        numpy.ndarray
            Their ids, in the order of ``ids``. An empty set has none.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It intersects the ancestors of k nodes, in O(k² s) at worst, and then costs what ``lcas``
        does.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.lcas_of(["a", "c", "d"])
        array(['a'], dtype=object)
        """
    @overload
    def lca(self, u: _Node, v: _Node, *, unknown: _Unknown = "raise") -> _IdT_co | None:
        """The deepest of the lowest common ancestors, and the first in ``ids`` on a tie.

        Parameters
        ----------
        u, v : id or array_like of ids
            Arrays are broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives no answer.

        Returns
        -------
        id or numpy.ndarray
            No answer, which is ``None`` or -1 among integers, if there is no common ancestor.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs what ``lcas`` does. On a forest it equals ``Tree.lca``.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.lca("c", "d")
        'a'
        """
    @overload
    def lca(self, u: _Node | _Many, v: _Node | _Many, *, unknown: _Unknown = "raise") -> _Ids: ...
    @overload
    def is_ancestor(self, ancestor: _Node, node: _Node, *, unknown: _Unknown = "raise") -> bool:
        """Whether ``ancestor`` is ``node``, or a path leads down from it to ``node``.

        Parameters
        ----------
        ancestor, node : id or array_like of ids
            Arrays are broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives ``False``.

        Returns
        -------
        bool or numpy.ndarray

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(log s).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.is_ancestor("a", ["a", "b", "c"])
        array([ True, False,  True])
        """
    @overload
    def is_ancestor(
        self, ancestor: _Node | _Many, node: _Node | _Many, *, unknown: _Unknown = "raise"
    ) -> NDArray[np.bool_]: ...
    @overload
    def hops(self, u: _Node, v: _Node, *, unknown: _Unknown = "raise") -> int | None:
        """The fewest edges up from ``u`` to a common ancestor and down to ``v``.

        That ancestor need not be a lowest one, since an edge may skip levels. A way that goes down
        first, through a common descendant, does not count.

        Parameters
        ----------
        u, v : id or array_like of ids
            Arrays are broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives no answer.

        Returns
        -------
        int or numpy.ndarray
            No answer, which is ``None`` or -1 in an array, if there is no common ancestor.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(k) where the nodes have k ancestors. The first use lists every node's ancestors for
        that, in 8 bytes each, unless that would pass 128 MiB or 2 KiB a node. Without the lists, as
        in a long history of commits, a query searches the e edges among those ancestors, in
        O(e log e). On a forest it equals ``Tree.hops``.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.hops("c", ["c", "a", "d", "r"])
        array([0, 1, 2, 2])
        """
    @overload
    def hops(self, u: _Node | _Many, v: _Node | _Many, *, unknown: _Unknown = "raise") -> _Ints: ...
    def subset(self, nodes: _Many, *, unknown: _Unknown = "raise") -> Dag[_IdT_co]:
        """The graph of exactly some nodes and the edges among them.

        Parameters
        ----------
        nodes : array_like of ids
            In any order. They may repeat.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out.

        Returns
        -------
        Dag
            Its nodes keep their order, ids, names and alternative ids. A node whose parents are all
            left out becomes a root.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs what building that graph does, O(log k) for each parent of its k nodes, and a pass
        over an ontology's alternative and obsolete ids.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.subset(dag.descendants("b")).lcas("c", "d")
        array(['b'], dtype=object)
        """
    @overload
    def ancestors(
        self, node: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids:
        """A node and all its ancestors.

        Parameters
        ----------
        node : id or array_like of ids
        flat : bool, default False
            Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        numpy.ndarray
            Their ids, in the order of ``ids``. Many give an object array of such arrays.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(k log k) for k of them.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.ancestors("c")
        array(['a', 'b', 'c', 'r'], dtype=object)
        """
    @overload
    def ancestors(
        self, node: _Many, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> NDArray[np.object_]: ...
    @overload
    def ancestors(
        self, node: _Node | _Many, *, flat: Literal[True], unknown: _Unknown = "raise"
    ) -> tuple[_Ids, _Ints]: ...
    @overload
    def descendants(
        self, node: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids:
        """A node and all its descendants.

        Parameters
        ----------
        node : id or array_like of ids
        flat : bool, default False
            Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        numpy.ndarray
            Their ids, in the order of ``ids``. Many give an object array of such arrays.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It searches their edges and sorts them. The first use builds tables, in O(n s + m).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.descendants("b")
        array(['b', 'c', 'd'], dtype=object)
        """
    @overload
    def descendants(
        self, node: _Many, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> NDArray[np.object_]: ...
    @overload
    def descendants(
        self, node: _Node | _Many, *, flat: Literal[True], unknown: _Unknown = "raise"
    ) -> tuple[_Ids, _Ints]: ...
    @overload
    def parents(
        self, node: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids:
        """A node's parents.

        Parameters
        ----------
        node : id or array_like of ids
        flat : bool, default False
            Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        numpy.ndarray
            Their ids, in the order in which the edges were given. Many give an object array of such
            arrays.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(their number).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.parents("c")
        array(['a', 'b'], dtype=object)
        """
    @overload
    def parents(
        self, node: _Many, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> NDArray[np.object_]: ...
    @overload
    def parents(
        self, node: _Node | _Many, *, flat: Literal[True], unknown: _Unknown = "raise"
    ) -> tuple[_Ids, _Ints]: ...
    @overload
    def children(
        self, node: _Node, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> _Ids:
        """A node's children.

        Parameters
        ----------
        node : id or array_like of ids
        flat : bool, default False
            Give ``(ids, offsets)``, where the i-th answer is ``ids[offsets[i]:offsets[i + 1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives an empty list.

        Returns
        -------
        numpy.ndarray
            Their ids, in the order of ``ids``. Many give an object array of such arrays.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(their number). The first use builds a table, in O(n + m).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.children("a")
        array(['c', 'd'], dtype=object)
        """
    @overload
    def children(
        self, node: _Many, *, flat: Literal[False] = False, unknown: _Unknown = "raise"
    ) -> NDArray[np.object_]: ...
    @overload
    def children(
        self, node: _Node | _Many, *, flat: Literal[True], unknown: _Unknown = "raise"
    ) -> tuple[_Ids, _Ints]: ...
    @overload
    def depth(self, node: _Node, *, unknown: Literal["raise"] = "raise") -> int:
        """The number of edges on the longest path from a root.

        Parameters
        ----------
        node : id or array_like of ids
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives ``None``, or -1 in an array.

        Returns
        -------
        int or numpy.ndarray

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(1).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.depth(["r", "c"])
        array([0, 2])
        """
    @overload
    def depth(self, node: _Node, *, unknown: _Unknown) -> int | None: ...
    @overload
    def depth(self, node: _Many, *, unknown: _Unknown = "raise") -> _Ints: ...
    @overload
    def name(self, node: _Node, *, unknown: _Unknown = "raise") -> str | None:
        """The name of a node.

        Parameters
        ----------
        node : id or array_like of ids
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives ``None``.

        Returns
        -------
        str or numpy.ndarray
            ``None`` where a node has no name.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(1).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=[7, 7], parent=[1, 2], names=["seven", None])
        >>> dag.name([7, 1])
        array(['seven', None], dtype=object)
        """
    @overload
    def name(self, node: _Many, *, unknown: _Unknown = "raise") -> NDArray[np.object_]: ...
    @overload
    def id(
        self,
        name: str,
        *,
        unknown: Literal["raise"] = "raise",
        ambiguous: Literal["raise"] = "raise",
    ) -> _IdT_co:
        """The id of the one node with a name.

        Parameters
        ----------
        name : str or array_like of str
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown name or a null gives no answer.
        ambiguous : {"raise", "skip"}, default "raise"
            With ``"skip"``, a name that several nodes have gives no answer.

        Returns
        -------
        id or numpy.ndarray

        Raises
        ------
        UnknownNodeError
            If no node has the name, and it is not to be skipped.
        AmbiguousNameError
            If several have it, and it is not to be skipped.

        Notes
        -----
        It costs O(1). The first use builds a table, in O(n).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=[7, 7], parent=[1, 2], names=["seven", None])
        >>> dag.id("seven")
        7
        """
    @overload
    def id(
        self, name: str, *, unknown: _Unknown = "raise", ambiguous: _Unknown = "raise"
    ) -> _IdT_co | None: ...
    @overload
    def id(
        self, name: _Many, *, unknown: _Unknown = "raise", ambiguous: _Unknown = "raise"
    ) -> _Ids: ...
    def information_content(
        self,
        items: _Many,
        nodes: _Many,
        *,
        unseen: Literal["zero", "inherit"] = "zero",
        per_root: bool = False,
        unknown: _Unknown = "raise",
    ) -> _Floats:
        """How rare it is for an item to be annotated at or below each node.

        Parameters
        ----------
        items, nodes : array_like
            Each row annotates an item, such as a disease or a gene, with a node. Items are integers
            or strings.
        unseen : {"zero", "inherit"}, default "zero"
            The score of a node with no items at or below it: 0, or the greatest score among its
            parents. ``"inherit"`` keeps Lin's measure between 0 and 1.
        per_root : bool, default False
            Take each node's share of the items under its own root, as tools for the Gene Ontology do
            for its three namespaces. Of several roots, the one with the most items counts.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, a row whose node is unknown, null or -1 is left out.

        Returns
        -------
        numpy.ndarray
            For each of ``ids``, -ln(the share of the distinct items that are at or below it).

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.
        ValueError
            If an item is null, or the columns differ in length.

        Notes
        -----
        It costs O(n + m), and O(s log s) for each row.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.information_content(["flu", "cold"], ["c", "a"]).round(2)
        array([0.  , 0.69, 0.69, 0.  , 0.  ])
        >>> dag.information_content(["flu", "cold"], ["c", "a"], unseen="inherit").round(2)
        array([0.  , 0.69, 0.69, 0.69, 0.  ])
        """
    def similarity(
        self, scores: _Many, *, measure: Literal["resnik", "lin"] = "resnik"
    ) -> Similarity[_IdT_co]:
        """How alike nodes are, by the score of their best common ancestor.

        Parameters
        ----------
        scores : array_like or dict
            A finite number of at least 0 for each of ``ids``, such as its ``information_content``.
            A column is read in the order of ``ids``, and a dict by id or name. Scores need not grow
            downwards.
        measure : {"resnik", "lin"}, default "resnik"
            Resnik's similarity is that ancestor's score. Lin's is twice that over the sum of the
            two nodes' scores, or 0 if the sum is 0.

        Returns
        -------
        Similarity

        Raises
        ------
        ValueError
            If a score is negative, missing or infinite, or there is not one for each id.

        Warns
        -----
        ConcestorWarning
            For Lin's measure, if a node scores less than an ancestor, since it can then exceed 1.
            Also if ``scores`` is a pandas Series whose index names the nodes in another order.

        Notes
        -----
        It costs O(n + m), and shares this graph's tables.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> dag.similarity([1, 2, 3, 5, 0], measure="lin").pairs("c", "d")
        0.5
        """
    def plot(self, nodes: _Node | _Many | None = None, ax: Any = None) -> Any:
        """Draw some nodes and their ancestors, with the lowest common ones marked.

        Parameters
        ----------
        nodes : id or array_like of ids, optional
            Without any, the graph is drawn from its roots down.
        ax : matplotlib.axes.Axes, optional
            By default, those of a new figure of a size to fit.

        Returns
        -------
        matplotlib.axes.Axes

        Raises
        ------
        ImportError
            Without the ``plot`` extra.
        ValueError
            If the nodes and their lowest common ancestors are more than 200.

        Notes
        -----
        Of more than 60 ancestors, the 30 nearest to the marked nodes are drawn, and a dotted line
        stands for a path through the others.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> sorted(text.get_text() for text in dag.plot(["c", "d"]).texts)
        ['a', 'b', 'c', 'd', 'r']
        """
    def __contains__(self, node: object, /) -> bool: ...
    @property
    def ids(self) -> _Ids:
        """Every id, in the order given, as a read-only array.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=["c", "c"], parent=["a", "b"])
        >>> dag.ids
        array(['c', 'a', 'b'], dtype=object)
        """
    @property
    def roots(self) -> _Ids:
        """The nodes with no parent, in the order of ``ids``, as a read-only array.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=["c", "c"], parent=["a", "b"])
        >>> dag.roots
        array(['a', 'b'], dtype=object)
        """
    @property
    def leaves(self) -> _Ids:
        """The nodes with no children, in the order of ``ids``, as a read-only array.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=["c", "c"], parent=["a", "b"])
        >>> dag.leaves
        array(['c'], dtype=object)
        """
    @property
    def is_indexed(self) -> bool:
        """Whether the ancestors fitted their budget and the memory.

        If not, the answers are the same, but each query searches the graph, in O(n + m).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=["c", "c"], parent=["a", "b"])
        >>> dag.is_indexed
        True
        """

@final
class Similarity(_Index, Generic[_IdT_co]):
    """How alike the nodes of a ``Dag`` are, by the score of their best common ancestor.

    ``Dag.similarity`` makes one. It is saved and pickled together with its graph.

    Notes
    -----
    It shares the graph, and adds a score for each node and tables that are built on first use.

    Examples
    --------
    >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
    >>> similarity = dag.similarity([1, 2, 3, 5, 0])
    >>> similarity.ancestor("c", "d"), similarity.pairs("c", "d")
    ('b', 2.0)
    """
    @overload
    def ancestor(self, u: _Node, v: _Node, *, unknown: _Unknown = "raise") -> _IdT_co | None:
        """The common ancestor with the greatest score.

        On a tie it is the deepest, and then the first in the graph's ``ids``.

        Parameters
        ----------
        u, v : id or array_like of ids
            Arrays are broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives no answer.

        Returns
        -------
        id or numpy.ndarray
            No answer, which is ``None`` or -1 among integers, if there is no common ancestor.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs what ``Dag.lcas`` does.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> similarity = dag.similarity([1, 2, 3, 5, 0])
        >>> similarity.ancestor("c", ["d", "a"])
        array(['b', 'a'], dtype=object)
        """
    @overload
    def ancestor(
        self, u: _Node | _Many, v: _Node | _Many, *, unknown: _Unknown = "raise"
    ) -> _Ids: ...
    @overload
    def pairs(self, u: _Node, v: _Node, *, unknown: _Unknown = "raise") -> float:
        """The similarity of each pair of nodes.

        Parameters
        ----------
        u, v : id or array_like of ids
            Arrays are broadcast together.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives NaN.

        Returns
        -------
        float or numpy.ndarray
            By Resnik's measure, the score of ``ancestor``. By Lin's, twice that over the sum of the
            two nodes' scores. It is 0 if there is no common ancestor, or that sum is 0.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs what ``Dag.lcas`` does.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> similarity = dag.similarity([1, 2, 3, 5, 0])
        >>> similarity.pairs("c", ["d", "a"])
        array([2., 1.])
        """
    @overload
    def pairs(
        self, u: _Node | _Many, v: _Node | _Many, *, unknown: _Unknown = "raise"
    ) -> _Floats: ...
    def matrix(
        self,
        us: _Many,
        vs: _Many | None = None,
        *,
        dtype: DTypeLike = "float32",
        progress: bool = False,
        unknown: _Unknown = "raise",
    ) -> NDArray[np.floating[Any]]:
        """The similarity of every node of one list to every node of another.

        Parameters
        ----------
        us : array_like of ids
        vs : array_like of ids, optional
            By default, ``us`` again.
        dtype : {"float32", "float64"}, default "float32"
        progress : bool, default False
            Show a progress bar, which needs the ``progress`` extra.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives NaN.

        Returns
        -------
        numpy.ndarray
            With a row for each of ``us``, and a column for each of ``vs``.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.
        MemoryError
            At once, if the matrix would not fit in the machine's memory.

        Notes
        -----
        Every eight rows take one pass over ``vs`` and their ancestors. It uses the threads.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> similarity = dag.similarity([1, 2, 3, 5, 0])
        >>> similarity.matrix(["a", "c"], ["c", "d"])
        array([[1., 1.],
               [3., 2.]], dtype=float32)
        """
    def between_sets(
        self,
        a: _Many,
        b: _Many | None = None,
        *,
        combine: Literal["mean_of_means", "pooled", "max"] = "mean_of_means",
        dtype: DTypeLike = "float32",
        progress: bool = False,
        offsets: _Many | None = None,
        b_offsets: _Many | None = None,
        unknown: _Unknown = "raise",
    ) -> NDArray[np.floating[Any]]:
        """The similarity of every set of nodes in one list to every set in another.

        Each member of a set has its best match in the other set. A repeated member counts once.

        Parameters
        ----------
        a : sequence of sets of ids
            Lists, the rows of a table, or a column of lists, as ``Tree.lca_groups`` takes them.
        b : sequence of sets of ids, optional
            By default, ``a`` again.
        combine : {"mean_of_means", "pooled", "max"}, default "mean_of_means"
            The average of the two directions' means, the mean of all best matches, or the greatest.
        dtype : {"float32", "float64"}, default "float32"
        progress : bool, default False
            Show a progress bar, which needs the ``progress`` extra.
        offsets, b_offsets : array_like of int, optional
            With these, ``a`` or ``b`` is flat, and its i-th set is ``a[offsets[i]:offsets[i +
            1]]``.
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 is left out of its set.

        Returns
        -------
        numpy.ndarray
            With a row for each set of ``a``, and a column for each of ``b``. An empty set gives
            NaN.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.
        MemoryError
            At once, if the matrix would not fit in the machine's memory.

        Notes
        -----
        Every eight sets take one pass over the other side's members and their ancestors. With Lin's
        measure, the pass over the ancestors is repeated for each member. It uses the threads.

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=list("abccdd"), parent=list("rrabab"))
        >>> similarity = dag.similarity([1, 2, 3, 5, 0])
        >>> similarity.between_sets([["a", "c"]], [["d"], []])
        array([[1.75,  nan]], dtype=float32)
        """
    @property
    def measure(self) -> Literal["resnik", "lin"]:
        """``"resnik"`` or ``"lin"``.

        Examples
        --------
        >>> cc.Dag.from_edges(child=[1], parent=[0]).similarity([1, 0]).measure
        'resnik'
        """
    @property
    def ids(self) -> _Ids:
        """Every id of the graph, in its order, as a read-only array.

        Examples
        --------
        >>> cc.Dag.from_edges(child=[1], parent=[0]).similarity([1, 0]).ids
        array([1, 0])
        """
    @overload
    def name(self, node: _Node, *, unknown: _Unknown = "raise") -> str | None:
        """The name of a node.

        Parameters
        ----------
        node : id or array_like of ids
        unknown : {"raise", "skip"}, default "raise"
            With ``"skip"``, an unknown node, a null or -1 gives ``None``.

        Returns
        -------
        str or numpy.ndarray
            ``None`` where a node has no name.

        Raises
        ------
        UnknownNodeError
            If a node is unknown and not to be skipped.

        Notes
        -----
        It costs O(1).

        Examples
        --------
        >>> dag = cc.Dag.from_edges(child=[7], parent=[1], names=["seven"])
        >>> dag.similarity([1, 0]).name(7)
        'seven'
        """
    @overload
    def name(self, node: _Many, *, unknown: _Unknown = "raise") -> NDArray[np.object_]: ...

def read_obo(
    source: _Path | _Readable,
    *,
    relations: str | Iterable[str] = ...,
    obsolete: Literal["raise", "replace"] = "raise",
    encoding: str | None = None,
) -> Dag[str]:
    r"""The ontology in an OBO file, which may be gzipped.

    Parameters
    ----------
    source : path or file
        OBO 1.2 or 1.4.
    relations : str or sequence of str, default ("is_a",)
        The relations that make edges. One besides ``"is_a"``, such as ``"part_of"``, is taken from
        ``relationship`` clauses, and goes by the id, name or xref of its ``[Typedef]``.
    obsolete : {"raise", "replace"}, default "raise"
        With ``"replace"``, an obsolete term with exactly one ``replaced_by`` stands for that term,
        as an ``alt_id`` does. If that term is obsolete too, its own replacement is followed.
    encoding : str, optional
        Without it, the file must be UTF-8 or UTF-16.

    Returns
    -------
    Dag
        Ids are the terms' ids, in the file's order, and names are their labels. An ``alt_id`` stands
        for its term. An obsolete term is no node: unless it is replaced, asking for it raises an
        ``UnknownNodeError`` that gives its ``replaced_by``. A parent that no stanza defines is a root
        with no name. A clause whose qualifiers restrict or deny it, such as ``gci_relation``, makes
        no edge.

    Raises
    ------
    ValueError
        If the file is broken, or its edges form a cycle. The message gives the line.

    Warns
    -----
    ConcestorWarning
        If a parent is obsolete, or is undefined in a file with no ``import``; if a term has two names;
        if a stanza is of an unknown kind; if a note or an empty clause is skipped; or if the file
        lacks one of ``relations``.

    Notes
    -----
    It costs O(the file's length), and the building of a ``Dag``.

    Examples
    --------
    >>> import io
    >>> lines = ["[Term]", "id: X:1", "name: all", "[Term]", "id: X:2", "alt_id: X:9", "is_a: X:1"]
    >>> dag = cc.read_obo(io.StringIO("\n".join(lines)))
    >>> dag.ancestors("X:9"), dag.name("X:1")
    (array(['X:1', 'X:2'], dtype=object), 'all')
    """

def cartesian_tree(values: _Many) -> Tree[int]:
    """The Cartesian tree of an array: the minimum, above the trees of what lies to each side of it.

    Parameters
    ----------
    values : array_like
        As ``RangeMin`` takes them. NaN counts as least, as it does for ``numpy.argmin``.

    Returns
    -------
    Tree
        Node i is position i, and the leftmost minimum is the root. So ``lca(i, j)`` is the position
        of the minimum from i through j.

    Raises
    ------
    TypeError
        If the values have no order.

    Notes
    -----
    O(n).

    Examples
    --------
    >>> cc.cartesian_tree([2, 4, 3, 1, 6]).parent([0, 1, 2, 3, 4])
    array([ 3,  2,  0, -1,  3])
    """

def read_tree(
    source: _Path | _Readable,
    *,
    encoding: str | None = None,
    annotations: bool = False,
    keep_brackets: bool = False,
    method: _TreeMethod = "auto",
) -> Tree[int]:
    """Read the one tree in a Newick or NEXUS file.

    The format is told by the content. Ids are positions in preorder, and labels are names. Nothing is
    collapsed or rerooted.

    Parameters
    ----------
    source : path or file
        It may be gzipped. An open file is read from where it stands, and is left open.
    encoding : str, optional
        One of Python's codecs. Without it the file must be UTF-8 or UTF-16.
    annotations : bool
        Whether to keep what the comments say about each node, for ``Tree.annotation``.
    keep_brackets : bool
        Whether square brackets in an unquoted name, as in ``[Clostridium]_scindens``, are part of it
        rather than a comment. Those that start with ``[&`` are always comments.
    method : str
        The algorithm behind ``lca``, as for ``Tree``.

    Returns
    -------
    Tree

    Raises
    ------
    ValueError
        If the file is malformed, is a network, or has several trees or none. The message gives the
        line and column.

    Warns
    -----
    ConcestorWarning
        Once for each kind of doubt, such as brackets dropped from a name or a NEXUS block with no end.

    Notes
    -----
    O(the size of the file).

    Examples
    --------
    >>> import io
    >>> cc.read_tree(io.StringIO("((A:1,B:2):3,C:4);")).distance("A", "C")
    8.0
    """

def read_trees(
    source: _Path | _Readable,
    *,
    encoding: str | None = None,
    annotations: bool = False,
    keep_brackets: bool = False,
    method: _TreeMethod = "auto",
) -> Iterator[Tree[int]]:
    """Read the trees of a Newick or NEXUS file, one at a time.

    Parameters
    ----------
    source, encoding, annotations, keep_brackets, method
        As for ``read_tree``.

    Returns
    -------
    iterator of Tree

    Raises
    ------
    ValueError
        At the first fault, after the trees before it have been yielded.

    Notes
    -----
    O(the size of the file), with memory for one tree.

    Examples
    --------
    >>> import io
    >>> [len(tree) for tree in cc.read_trees(io.StringIO("(A,B); ((A,B),C);"))]
    [3, 5]
    """

def read_taxdump(
    source: _Path | _Readable, *, encoding: str | None = None, synonyms: bool = True
) -> Taxonomy[int]:
    """Read an NCBI taxdump.

    Parameters
    ----------
    source : path or binary file
        A folder, or a ``.tar.gz`` or ``.zip``, which is read in place. Only ``nodes.dmp`` is required.
    encoding : str, optional
        One of Python's codecs. Without it the files must be UTF-8 or UTF-16.
    synonyms : bool
        Whether a taxon can also be found by its unique name, such as ``Bacillus <firmicutes>``, and by
        its synonyms, equivalent names and common names. A scientific name always wins.

    Returns
    -------
    Taxonomy
        Its ids are taxids, and its names are scientific names.

    Raises
    ------
    ValueError
        If a file is malformed or truncated. The message gives the file and the line.

    Warns
    -----
    ConcestorWarning
        If ``names.dmp`` and ``nodes.dmp`` do not cover the same taxa, or the dump is a subset that
        lacks the parent of its top.

    Notes
    -----
    O(the size of the dump).

    Examples
    --------
    >>> tax = cc.read_taxdump("examples/data/taxdump")
    >>> tax.name(tax.lca("human", 9598))
    'Homininae'
    """

def load(
    path: _Path, *, mmap: bool = True, verify: bool = True, values: NDArray[Any] | None = None
) -> _AnyIndex:
    """Open an index that ``save`` wrote.

    Parameters
    ----------
    path : str or path-like
        The file. Loading never runs code from it.
    mmap : bool, default True
        Whether to map the file rather than read it, so that processes share one copy.
    verify : bool, default True
        Whether to check every byte against the checksum. Without that a damaged file may give wrong
        answers.
    values : numpy.ndarray, optional
        For a range index that was saved with ``values=False``: the same array or memory map, which is
        borrowed. Its dtype, its shape and a sample of its values are checked.

    Returns
    -------
    object
        An index of the class that was saved.

    Raises
    ------
    ValueError
        If the file is foreign, damaged or from a newer release, or if `values` is missing, needless
        or not the array that was indexed.

    Notes
    -----
    With ``mmap`` and without ``verify``, opening takes constant time.

    Examples
    --------
    >>> import tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     cc.Tree([-1, 0, 0]).save(f"{folder}/tree")
    ...     cc.load(f"{folder}/tree", mmap=False).lca(1, 2)
    0
    """

def set_num_threads(n: _Int) -> None:
    """Set the most threads that one batch uses, for the whole process.

    Parameters
    ----------
    n : int

    Raises
    ------
    ValueError
        Unless ``n`` is from 1 to 65535.

    Notes
    -----
    Threads are started for one call, and a small batch uses none.

    Examples
    --------
    >>> before = cc.get_num_threads()
    >>> cc.set_num_threads(1)
    >>> cc.get_num_threads()
    1
    >>> cc.set_num_threads(before)
    """

def get_num_threads() -> int:
    """The most threads that one batch uses.

    Returns
    -------
    int
        At first, the environment variable ``CONCESTOR_NUM_THREADS``, or else the number of
        processors available.

    Notes
    -----
    A task of ``concestor.dask`` uses one thread, whatever this is.

    Examples
    --------
    >>> cc.get_num_threads() >= 1
    True
    """

@final
class _Arrow:
    """A column of Arrow data, which can be read any number of times."""
    def __new__(cls, exporter: object) -> Self: ...
    def __len__(self) -> int: ...
    @property
    def field(self) -> tuple[str, str, list[str], bool, bool]:
        """The type's code, the column's name, its metadata, and whether it has a dictionary, and that
        an order.
        """
    def nulls(self) -> NDArray[np.bool_] | None:
        """Where it is null, or `None` if no chunk has a bitmap."""
    def values(self) -> NDArray[Any]:
        """Booleans, strings as objects, or else the bytes of the rows. One chunk's are not copied."""
    def children(self) -> list[_Arrow]:
        """The columns of a struct, or the items of lists that all have one size."""
    def lists(self) -> tuple[_Arrow, NDArray[np.int64]]:
        """The items of lists end to end, and the size of each list. A null list is empty."""
    def runs(self) -> tuple[_Arrow, NDArray[np.int64]]:
        """The value of each run of a run-end encoded column, and its length."""
    def dictionaries(self) -> tuple[_Arrow, list[list[int]]]:
        """The chunks' dictionaries end to end, where one that consecutive chunks share stands once. With
        them come each one's number of rows and number of entries.
        """

def _adapters() -> list[Any]:
    """Imports every adapter, and returns them."""

def _from_bytes(data: bytes, subclass: type | None = None) -> _Index:
    """The index in the bytes of a saved file, as an object of its own class or of `subclass`."""

def _limit_threads(n: int) -> int:
    """Cap the threads of batches that the calling thread starts, and return the cap before. 0 is no cap."""
