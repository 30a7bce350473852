"""An index of each class, and everything that can be asked of one.

`saved/v1` holds these indexes as format version 1 wrote them. Those files must never be replaced.
"""

import tempfile
from pathlib import Path

import numpy as np
from twins import write_taxdump

import concestor as cc


def taxonomy():
    with tempfile.TemporaryDirectory() as folder:
        return cc.read_taxdump(write_taxdump(Path(folder) / "dump"))


SCRAMBLED = np.arange(100) * 37 % 101 - 50
FLOATS = np.concatenate([SCRAMBLED / 4, [np.nan, 3, -0.0, 1, np.inf]])
TIMES = np.array(["2020-03-01", "NaT", "1969-01-01", "2021-01-01"], "datetime64[s]")
SPECIMENS = {
    "RangeMin": lambda: cc.RangeMin(FLOATS),
    "RangeMin-times": lambda: cc.RangeMin(TIMES, nan_policy="omit", method="segment_tree"),
    "RangeMax": lambda: cc.RangeMax(SCRAMBLED.astype(np.int16), method="sparse_table"),
    "DynamicRangeMin": lambda: cc.DynamicRangeMin(FLOATS.astype(np.float32), nan_policy="omit"),
    "DynamicRangeMax": lambda: cc.DynamicRangeMax(SCRAMBLED.astype(np.uint64)),
    "RangeDistinct": lambda: cc.RangeDistinct(SCRAMBLED % 7),
    "SuffixIndex": lambda: cc.SuffixIndex("mississippi" * 4),
    "Tree": lambda: cc.Tree.from_newick("((A:1,'':2)m:3,(C,A:0.5):4);"),
    "Tree-strings": lambda: cc.Tree.from_edges(child=["é", "b", "c"], parent=["a", "a", None]),
    "Tree-sparse": lambda: cc.Tree.from_edges(
        child=[2**62, -7], parent=[5, 5], lengths=[1, 2], method="plus_minus_one"
    ),
    "Taxonomy": taxonomy,
}


def questions(index):
    """Calls that between them read all of an index."""
    starts, stops = np.triu_indices(len(index) + 1, 1)
    yield lambda: repr(index)
    if isinstance(index, cc.Tree):
        yield lambda: (index.ids, index.roots, index.leaves, index.to_newick(), *index.euler_tour())
        for name in ("lca", "hops", "is_ancestor", "path"):
            yield lambda name=name: getattr(index, name)(index.ids[starts], index.ids[stops - 1])
        for name in ("name", "length", "parent", "depth", "children", "lineage"):
            yield lambda name=name: getattr(index, name)(index.ids)
        yield lambda: index.ancestor(index.ids, 2)
        yield lambda: [index.lca_of(index.ids[1:], fraction=share) for share in (0.6, 1)]
        yield lambda: (index.induced(index.leaves).to_newick(), "m" in index)
        if not np.isnan(index.length(index.ids)).all():
            yield index.distance_matrix
    if isinstance(index, cc.Taxonomy):
        yield lambda: (index.rank(index.ids), index.ancestor_at_rank([63222, 562], "genus"))
        yield lambda: index.lca_of([3, 4, 63221], unknown="skip")
    elif isinstance(index, cc.SuffixIndex):
        yield lambda: (index.lcp(starts, stops - 1), index.suffix_array, index.lcp_array)
    elif isinstance(index, cc.RangeDistinct):
        yield lambda: [index.first_occurrences(start, len(index)) for start in range(len(index))]
    elif not isinstance(index, cc.Tree):
        is_min = hasattr(index, "min")
        value, first = (index.min, index.first_below) if is_min else (index.max, index.first_above)
        yield lambda: (index.argmin if is_min else index.argmax)(starts, stops)
        yield lambda: (value(starts, stops), first(value(starts, stops), starts), index.nan_policy)


def plain(answer):
    """An answer in a form that compares exactly, dtype, NaN and the sign of zero included."""
    if isinstance(answer, np.ndarray) and answer.dtype != object:
        return answer.dtype, answer.tobytes()
    return [*map(plain, answer)] if isinstance(answer, np.ndarray | list | tuple) else answer


def answers(index):
    return [type(index), *(plain(ask()) for ask in questions(index))]
