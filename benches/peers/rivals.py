"""The peers, each at its best, and the limit that memory sets.

The compiled loops check nothing, and write into arrays from NumPy, which asks for huge pages.
"""

from typing import Any

import higra
import numba
import numpy as np
from llvmlite import ir
from numba.cpython.unsafe.numbers import leading_zeros
from numba.extending import intrinsic
from numpy.typing import NDArray

from .inputs import Ints

HIGRA_ALGORITHMS = ["sparse_table", "sparse_table_block"]


@numba.njit
def _relabel(parents: Any, waiting: Any, order: Any, labels: Any, out: Any) -> None:
    for parent in parents:
        if parent >= 0:
            waiting[parent] += 1
    count = 0
    for node in range(len(parents)):
        order[count] = node
        count += waiting[node] == 0
    for label in range(len(parents)):
        labels[order[label]] = label
        parent = parents[order[label]]
        out[label] = parent if parent >= 0 else order[label]
        if parent >= 0:
            waiting[parent] -= 1
            order[count] = parent
            count += waiting[parent] == 0
    for label in range(len(parents)):
        out[label] = labels[out[label]]


class Higra:
    """higra's index. It wants leaves first and parents after children, so nodes are relabelled."""

    def __init__(self, parents: Ints, algorithm: str) -> None:
        n = len(parents)
        self.nodes, self.labels = np.empty(n + 1, np.int32), np.empty(n, np.int32)
        relabelled = np.empty(n, np.int64)
        _relabel(parents, np.zeros(n, np.int32), self.nodes, self.labels, relabelled)
        self._tree = higra.Tree(relabelled)
        self.lca = self._tree.lowest_common_ancestor_preprocess(algorithm).lca

    def relabel(self, nodes: Ints) -> Ints:
        return self.labels[nodes].astype(np.int64)

    def subtree_sum(self, values: NDArray[Any]) -> NDArray[Any]:
        """Values and sums are in the order of higra's own labels."""
        leaves = values[: self._tree.num_leaves()]
        add = higra.Accumulators.sum
        sums: NDArray[Any] = higra.accumulate_and_add_sequential(self._tree, values, leaves, add)
        return sums


@numba.njit
def _fill_minima(table: Any) -> None:
    for level in range(1, len(table)):
        left, right, row = table[level - 1], table[level - 1, 1 << (level - 1) :], table[level]
        for i in range(table.shape[1] - (1 << level) + 1):
            row[i] = min(left[i], right[i])


@numba.njit
def _fill_positions(values: Any, table: Any) -> None:
    for level in range(1, len(table)):
        left, right, row = table[level - 1], table[level - 1, 1 << (level - 1) :], table[level]
        for i in range(table.shape[1] - (1 << level) + 1):
            row[i] = right[i] if values[right[i]] < values[left[i]] else left[i]


@numba.njit(inline="always")
def _windows(table: Any, start: int, stop: int) -> Any:
    level = np.uint64(63 - leading_zeros(stop - start))
    return table[level, np.uint64(start)], table[level, np.uint64(stop - (1 << np.int64(level)))]


def _minima(table: Any, starts: Any, stops: Any, out: Any) -> Any:
    for i in numba.prange(len(out)):
        left, right = _windows(table, starts[i], stops[i])
        out[i] = min(left, right)
    return out


def _positions(values: Any, table: Any, starts: Any, stops: Any, out: Any) -> Any:
    for i in numba.prange(len(out)):
        left, right = _windows(table, starts[i], stops[i])
        out[i] = right if values[right] < values[left] else left
    return out


# On one core, and on several.
_MINIMA = [numba.njit(parallel=parallel)(_minima) for parallel in (False, True)]
_POSITIONS = [numba.njit(parallel=parallel)(_positions) for parallel in (False, True)]


@numba.njit
def one_minimum(table: Any, start: int, stop: int) -> Any:
    left, right = _windows(table, start, stop)
    return min(left, right)


class SparseMin:
    """A sparse table of values, which answers with two reads."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.table = np.empty((len(values).bit_length(), len(values)), values.dtype)
        self.table[0] = values
        _fill_minima(self.table)

    def __call__(self, starts: Ints, stops: Ints, parallel: bool = False) -> Any:
        return _MINIMA[parallel](self.table, starts, stops, np.empty(len(starts), self.table.dtype))


class SparseArgmin:
    """A sparse table of four-byte positions."""

    def __init__(self, values: NDArray[Any]) -> None:
        self.values = values
        self.table = np.empty((len(values).bit_length(), len(values)), np.uint32)
        self.table[0] = np.arange(len(values))
        _fill_positions(values, self.table)

    def __call__(self, starts: Ints, stops: Ints, parallel: bool = False) -> Any:
        out = np.empty(len(starts), np.int64)
        return _POSITIONS[parallel](self.values, self.table, starts, stops, out)


@numba.njit
def _number_in_preorder(parents: Any, positions: Any, nodes: Any) -> None:
    n = len(parents)
    first_child, next_sibling = np.full(n + 1, -1, np.int32), np.empty(n, np.int32)
    for node in range(n):  # A root's parent, -1, is the spare entry at the end.
        next_sibling[node], first_child[parents[node]] = first_child[parents[node]], node
    node = first_child[n]
    for position in range(n):
        positions[node], nodes[position] = position, node
        if first_child[node] >= 0:
            node = first_child[node]
            continue
        while next_sibling[node] < 0 and parents[node] >= 0:
            node = parents[node]
        node = next_sibling[node]


@numba.njit(inline="always")
def sparse_lca(tables: Any, u: int, v: int) -> Any:
    """One query of a `SparseLca`, which the compiler puts in line."""
    positions, table, nodes = tables
    a, b = np.int64(positions[np.uint64(u)]), np.int64(positions[np.uint64(v)])
    # The range is never empty, so that a pair of equal nodes needs no branch.
    left, right = _windows(table, min(a, b) + (a != b), max(a, b) + 1)
    top = _node_at(nodes, min(left, right))
    return u if u == v else np.int64(top)


@numba.njit
def _node_at(nodes: Any, entry: Any) -> Any:
    return entry if nodes is None else nodes[entry]


@numba.njit
def _sparse_lcas(tables: Any, u: Any, v: Any, out: Any) -> Any:
    for i in range(len(out)):
        out[i] = sparse_lca(tables, u[i], v[i])
    return out


class SparseLca:
    """The strongest LCA that people write by hand, for one tree: a sparse table over the preorder.

    Of the nodes after `u` and up to `v` in preorder, the highest parent is the answer. The table
    holds the parents' positions. If the ids put parents first it holds the ids, and saves a read.
    """

    def __init__(self, parents: Ints) -> None:
        n = len(parents)
        positions, nodes = np.empty(n, np.uint32), np.empty(n, np.uint32)
        _number_in_preorder(parents, positions, nodes)
        above = np.maximum(parents[nodes], 0)
        if (parents < np.arange(n)).all():
            self.tables = positions, SparseMin(above.astype(np.uint32)).table, None
        else:
            self.tables = positions, SparseMin(positions[above]).table, nodes

    def __call__(self, u: Ints, v: Ints) -> Any:
        return _sparse_lcas(self.tables, u, v, np.empty(len(u), np.int64))


@intrinsic
def _prefetch(_: Any, address: Any) -> Any:
    def generate(_: Any, builder: Any, __: Any, arguments: Any) -> None:
        pointer, int32 = ir.IntType(8).as_pointer(), ir.IntType(32)
        signature = ir.FunctionType(ir.VoidType(), [pointer, int32, int32, int32])
        function = builder.module.declare_intrinsic("llvm.prefetch", [pointer], signature)
        builder.call(function, [builder.inttoptr(arguments[0], pointer), *map(int32, (0, 3, 1))])

    return numba.void(address), generate


@numba.njit
def _two_reads(table: Any, u: Any, v: Any, out: Any) -> Any:
    base = np.int64(table.ctypes.data)
    for i in range(len(out)):
        ahead = np.uint64(min(i + 32, len(out) - 1))
        _prefetch(base + 4 * u[ahead])
        _prefetch(base + 4 * v[ahead])
        out[i] = table[np.uint64(u[i])] ^ table[np.uint64(v[i])]
    return out


def two_reads(table: NDArray[np.uint32], u: Ints, v: Ints) -> Any:
    """The least that any batch must do: two prefetched random reads, and one answer written."""
    return _two_reads(table, u, v, np.empty(len(u), np.int64))
