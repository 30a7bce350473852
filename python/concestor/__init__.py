"""Lowest common ancestors and range minima in constant time after linear preprocessing.

>>> import concestor as cc
>>> cc.Tree([-1, 0, 0, 2, 3, 2, 5, 5]).lca(4, 7)
2
>>> cc.RangeMin([5, 4, 6, 2]).min(0, 3)
4
"""

from concestor._core import (
    AmbiguousNameError,
    ConcestorWarning,
    Dag,
    DynamicRangeMax,
    DynamicRangeMin,
    RangeDistinct,
    RangeMax,
    RangeMin,
    Similarity,
    SuffixIndex,
    Taxonomy,
    Tree,
    UnknownNodeError,
    cartesian_tree,
    get_num_threads,
    load,
    next_greater,
    next_smaller,
    read_obo,
    read_taxdump,
    read_tree,
    read_trees,
    rolling_argmax,
    rolling_argmin,
    rolling_max,
    rolling_min,
    set_num_threads,
)
from concestor._core import __version__ as __version__
from concestor._core import _from_bytes as _restore
from concestor._types import EulerTour

__all__ = [
    "AmbiguousNameError",
    "ConcestorWarning",
    "Dag",
    "DynamicRangeMax",
    "DynamicRangeMin",
    "EulerTour",
    "RangeDistinct",
    "RangeMax",
    "RangeMin",
    "Similarity",
    "SuffixIndex",
    "Taxonomy",
    "Tree",
    "UnknownNodeError",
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


def _from_bytes(data: bytes, subclass: type | None = None) -> object:
    """Every pickle names this function, so it stays here under this name."""
    return _restore(data) if subclass is None else _restore(data, subclass)
