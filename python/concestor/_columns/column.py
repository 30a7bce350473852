"""What every adapter makes of its library's column, and how several are joined."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from concestor._columns.codings import Coding, Levels
from concestor._columns.numbers import rounded_as_floats
from concestor._columns.zones import UTC, Zone

Meaning: TypeAlias = Zone | Coding | None
"""What a dtype leaves unsaid: that times are shown in a zone, or that numbers are codes."""


class Column(NamedTuple):
    """An array of any shape. Integers with nulls stay integers, because floats would round them."""

    array: NDArray[Any]
    mask: NDArray[np.bool_] | None = None
    """Where it is null, if that is not plain from its elements."""
    meaning: Meaning = None
    """With a ``Coding``, the array holds integer codes."""

    def decoded(self) -> "Column":
        """The items themselves, without codes."""
        if not isinstance(self.meaning, Coding):
            return self
        zone = self.meaning.zone if isinstance(self.meaning, Levels) else None
        if self.mask is None:
            items = self.meaning.items(self.array.ravel())
            return Column(items.reshape(self.array.shape), None, zone)
        present = self.meaning.items(self.array[~self.mask])
        items = np.zeros(self.array.shape, present.dtype)
        items[~self.mask] = present
        return Column(items, self.mask, zone)

    def reshaped(self, shape: tuple[int, ...]) -> "Column":
        """The same elements in another shape."""
        mask = None if self.mask is None else self.mask.reshape(shape)
        return Column(self.array.reshape(shape), mask, self.meaning)

    def taken(self, rows: Any) -> "Column":
        """Some of the rows."""
        return Column(
            self.array[rows], None if self.mask is None else self.mask[rows], self.meaning
        )

    def masked(self) -> NDArray[Any]:
        """The items, as a masked array if there is a mask."""
        array, mask, _ = self.decoded()
        return array if mask is None else np.ma.array(array, mask=mask)

    def objects(self) -> NDArray[np.object_]:
        """The items as objects, with ``None`` for those that are masked."""
        array, mask, _ = self.decoded()
        if array.dtype.kind in "mM":  # NumPy would make integers of nanoseconds.
            array = np.fromiter(array.flat, object, array.size).reshape(array.shape)
        items = array.astype(object, copy=False)
        return items if mask is None else np.where(mask, np.array(None), items)


def if_any(mask: Any) -> NDArray[np.bool_] | None:
    """A mask, or ``None`` if it masks nothing."""
    flags: NDArray[np.bool_] = np.asarray(mask, dtype=bool)
    return flags if flags.any() else None


def of_objects(items: Sequence[Any]) -> Column:
    """One element for each item, whatever it is. ``np.array`` would look inside them."""
    return Column(np.fromiter(items, object, len(items)))


@dataclass
class Coded:
    """A column that has ``entries[code]`` for each code, and a null for -1."""

    codes: NDArray[Any]
    entries: Any
    """Any column that has been unwrapped."""
    is_ordered: bool
    sizes: list[int] | None = None
    """Of the dictionaries that the entries are made of, if they may repeat."""

    def __len__(self) -> int:
        return len(self.codes)

    def column(self, entries: Column, name: str, ordered: bool) -> Column:
        """The rows, given the entries as they were read."""
        if not entries.array.size:
            return Column(np.full(len(self), None))
        if ordered and self.is_ordered:
            bounds = pairwise(accumulate(self.sizes or [len(entries.array)], initial=0))
            entries = concatenate([_ranked(entries.taken(slice(*two))) for two in bounds], name)
        array, mask, meaning = entries.taken(self.codes)
        nulls = (self.codes < 0).reshape(-1, *[1] * (array.ndim - 1))
        return Column(
            array,
            if_any(np.broadcast_to(nulls, array.shape) if mask is None else nulls | mask),
            meaning,
        )


def _ranked(categories: Column) -> Column:
    """The categories, as a column whose order is the one in which they stand."""
    mask = categories.mask
    present = categories if mask is None else categories.taken(~mask)._replace(mask=None)
    if not present.array.size:
        return Column(np.full(len(categories.array), None))
    if _ascend(present):
        return categories
    levels, _, zone = present.decoded()
    places = np.arange(len(levels)) if mask is None else np.maximum(np.cumsum(~mask) - 1, 0)
    return Column(places, mask, Levels(levels, zone if isinstance(zone, Zone) else None))


def _ascend(categories: Column) -> bool:
    """Whether the categories are numbers or times whose own order is the column's."""
    array = categories.array
    return array.dtype.kind in "biufmM" and bool((array[:-1] < array[1:]).all())


def concatenate(chunks: Sequence[Column], name: str) -> Column:
    """Columns end to end."""
    return chunks[0] if len(chunks) == 1 else _join(chunks, np.concatenate, name)


def stacked(rows: Sequence[Column], name: str) -> Column:
    """Columns of one shape, along a new first axis."""
    return _join(rows, np.stack, name)


def side_by_side(columns: Sequence[Column], name: str) -> Column:
    """The columns of a table, as an array of shape (rows, columns)."""
    if len({column.array.shape for column in columns}) > 1:
        raise TypeError(f"{name} is a table with a nested column, which cannot be read")
    return _join(columns, lambda arrays: np.stack(arrays).T, name)


def _join(parts: Sequence[Column], join: Callable[[Any], NDArray[Any]], name: str) -> Column:
    meanings = [part.meaning for part in parts]
    meaning = meanings[0]
    if any(other != meaning for other in meanings[1:]):
        if any(isinstance(other, Levels) for other in meanings):
            parts, meaning = _share_levels(parts, name)
        else:
            parts = [part.decoded() for part in parts]
            meaning = UTC if any(isinstance(other, Zone) for other in meanings) else None
    arrays = _in_one_dtype(parts)
    if arrays is None:
        return Column(join([part.objects() for part in parts]))
    if all(part.mask is None for part in parts):
        return Column(join(arrays), None, meaning)
    masks = [np.zeros(array.shape, bool) if mask is None else mask for array, mask, _ in parts]
    return Column(join(arrays), join(masks), meaning)


def _in_one_dtype(parts: Sequence[Column]) -> list[NDArray[Any]] | None:
    """The arrays in a common dtype, or ``None`` if there is none that changes no element."""
    arrays = [part.array for part in parts]
    dtypes = {array.dtype for array in arrays if array.size} or {arrays[0].dtype}
    kinds = {dtype.kind for dtype in dtypes}
    if len(dtypes) > 1 and not (kinds <= set("iuf") or kinds in ({"M"}, {"m"})):
        return None
    common = np.result_type(*dtypes)
    if common.kind == "f" and ("f" not in kinds or any(rounded_as_floats(a).any() for a in arrays)):
        return None
    cast = [a.astype(common, copy=False) if a.size else np.empty(a.shape, common) for a in arrays]
    if common.kind in "mM" and len(dtypes) > 1:
        for old, new in zip(arrays, cast, strict=True):
            if old.size and not np.array_equal(new.astype(old.dtype), old, equal_nan=True):
                return None
    return cast


def _share_levels(parts: Sequence[Column], name: str) -> tuple[list[Column], Levels]:
    """Recodes ordered parts by the longest list of categories, which must agree with the others."""
    all_levels = [part.meaning for part in parts if isinstance(part.meaning, Levels)]
    longest = max(all_levels, key=lambda levels: len(levels.keys))
    places = {key: place for place, key in enumerate(longest.keys)}
    recoded = []
    for part in parts:
        if isinstance(part.meaning, Levels):
            new = np.array([places.get(key, -1) for key in part.meaning.keys])
            if (new >= 0).all() and (new[:-1] < new[1:]).all():
                recoded.append(Column(new[part.array], part.mask))
                continue
        elif all(item is None for item in part.objects().flat):
            recoded.append(Column(np.zeros(part.array.shape, int), np.ones(part.array.shape, bool)))
            continue
        raise TypeError(
            f"{name} has parts whose categories are in different orders, so its items cannot be "
            "compared: give every column or chunk the same ordered categories"
        )
    return recoded, longest
