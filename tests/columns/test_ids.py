"""Ids from every kind of string column, `unknown="skip"` and `flat=True`."""

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import twins
from hypothesis import given
from hypothesis import strategies as st

import concestor as cc

# Views hold up to 12 bytes in place, and point to anything longer.
WORDS = ["", "é", "twelve bytes", "thirteen byte", "a much longer id, with ünïcode", "x"]
PARENTS = [-1, 0, 0, 1, 3, 2]
TREE = cc.Tree.from_edges(child=WORDS, parent=[None, *(WORDS[at] for at in PARENTS[1:])])


def sliced(make):
    """The column as the middle of a longer one, so that it has an offset."""
    return lambda words: make([None, "pad", "x", *words, "pad"])[3:-1]


def chunked(make):
    def in_chunks(words):
        half = len(words) // 2
        return pa.chunked_array([make(words[:half]), make([]), make(words[half:])])

    return in_chunks


def arrow(kind):
    return lambda words: pa.array(words, kind)


class OnlyCapsules:
    def __init__(self, words):
        self.__arrow_c_array__ = pa.array(words, pa.string()).__arrow_c_array__


ARROW = {
    "string": arrow(pa.string()),
    "large_string": arrow(pa.large_string()),
    **({"string_view": arrow(pa.string_view())} if hasattr(pa, "string_view") else {}),
    **{
        f"dictionary of {code}": arrow(pa.dictionary(code, pa.string()))
        for code in (pa.int8(), pa.uint16(), pa.int32(), pa.uint64())
    },
}
COLUMNS = {
    **ARROW,
    **{f"sliced {name}": sliced(make) for name, make in ARROW.items()},
    **{f"chunked {name}": chunked(make) for name, make in ARROW.items()},
    "polars": sliced(lambda words: pl.Series(words, dtype=pl.String)),
    "polars categorical": lambda words: pl.Series(words, dtype=pl.Categorical),
    "polars enum": lambda words: pl.Series(words, dtype=pl.Enum([*WORDS, "nobody"])),
    "pandas": lambda words: pd.Series(words, dtype="string[pyarrow]"),
    "pandas objects": lambda words: pd.Series(words, dtype=object),
    "pandas categorical": lambda words: pd.Series(
        pd.Categorical(words, ["unused", "nobody", *WORDS])
    ),
    "capsules": OnlyCapsules,
    "strided objects": lambda words: np.array(words, object).repeat(2)[::2],
    "list": list,
}


@pytest.mark.parametrize("make", COLUMNS.values(), ids=COLUMNS)
def test_every_string_column_finds_the_same_nodes(make):
    rng = np.random.default_rng(0)
    for size in (0, 1, 9, 700):
        rows = rng.integers(0, len(WORDS) + 2, size).tolist()
        words = [[*WORDS, "nobody", None][row] for row in rows]
        above = [twins.climb(PARENTS, row, 4) if row < len(WORDS) else None for row in rows]
        right = [None if node is None else WORDS[node] for node in above]
        assert TREE.lca(make(words), WORDS[4], unknown="skip").tolist() == right
    with pytest.raises(cc.UnknownNodeError, match=r'v\[2\]: unknown node "nobody"'):
        TREE.lca("x", make(["x", "é", "nobody", None]))
    with pytest.raises(cc.UnknownNodeError, match=r"v\[1\]: unknown node (null|None|nan|<NA>)"):
        TREE.lca("x", make(["x", None, "nobody"]))


@pytest.mark.parametrize("make", COLUMNS.values(), ids=COLUMNS)
def test_every_string_column_builds_and_groups(make):
    above = [None, *(WORDS[at] for at in PARENTS[1:])]
    tree = cc.Tree.from_edges(child=make(WORDS), parent=make(above), names=make(above))
    assert tree.ids.tolist() == WORDS
    assert tree.parent(WORDS).tolist() == tree.name(WORDS).tolist() == above
    assert tree.id(make([WORDS[3]])).tolist() == [WORDS[4]]
    assert tree.lca_of(make(WORDS[3:5])) == WORDS[3]
    assert cc.RangeDistinct(make(["x", None, "x", ""])).first_occurrences(0, 4).tolist() == [
        0,
        1,
        3,
    ]


def test_a_polars_whose_arrow_stream_fails():
    code = """
        import polars as pl, pyarrow as pa, concestor as cc
        def failing(*_):
            batches = (1 / 0 for _ in "a")
            return pa.RecordBatchReader.from_batches(pa.schema([]), batches).__arrow_c_stream__()
        pl.Series.__arrow_c_stream__ = failing
        tree = cc.Tree.from_edges(child=["b"], parent=["a"])
        for dtype in (pl.String, pl.Categorical, pl.Enum(["b", "a"])):
            print(tree.depth(pl.Series(["b", "a"], dtype=dtype)))
        print(cc.RangeMin(pl.Series(["2.5", "1.5"]).cast(pl.Decimal(2, 1))).min(0, 2))
    """
    assert twins.run_python(code).splitlines() == [*["[1 0]"] * 3, "1.5"]


def test_only_the_entries_that_a_dictionary_uses_must_be_known():
    tree = cc.Tree([-1, 0, 0, 0], names=[None, "twin", "twin", "one"])
    column = pa.DictionaryArray.from_arrays([2, 2, 0], ["twin", "nobody", "one"])
    assert tree.parent(column[:2]).tolist() == [0, 0]
    with pytest.raises(cc.AmbiguousNameError, match=r"node\[2\]: .*1, 2"):
        tree.parent(column, unknown="skip")


def test_arrow_offsets_and_codes_are_not_trusted():
    offsets = pa.py_buffer(np.array([0, 1, 2**30, 2], np.int32))
    strings = pa.Array.from_buffers(pa.string(), 3, [None, offsets, pa.py_buffer(b"xx")])
    codes = pa.DictionaryArray.from_arrays([0, 7, -3], ["x"], safe=False)
    for column in (strings, codes):
        assert TREE.depth(column, unknown="skip").tolist() == [2, -1, -1]
    with pytest.raises(ValueError, match=r"child\[0\] is not valid UTF-8"):
        cc.Tree.from_edges(child=pa.array([b"\xff"]).view(pa.string()), parent=["a"])


@given(st.lists(st.tuples(st.integers(0, 40), st.integers(0, 40)), max_size=60), st.integers(0, 2))
def test_ids_come_in_order_of_the_children_and_then_of_the_parents(rows, kind):
    label = [int, lambda number: number * 7**20, str][kind]
    above = {}
    rows = [(low, above.setdefault(low, low + 1 + up)) for low, up in rows]
    child, parent = ([label(row[column]) for row in rows] for column in (0, 1))
    tree = cc.Tree.from_edges(child=child, parent=parent)
    assert tree.ids.tolist() == list(dict.fromkeys(child + parent))
    assert tree.parent(child).tolist() == parent
    assert tree.lca(tree.ids, tree.ids).tolist() == tree.ids.tolist()


@given(twins.forests(), st.data())
def test_flat_lists_equal_a_climb(parents, data):
    tree, nodes = cc.Tree(parents), st.integers(-1, len(parents))
    pairs = data.draw(st.lists(st.tuples(nodes, nodes), max_size=20)) * 30
    us, vs = np.array(pairs, np.int64).reshape(-1, 2).T

    def path(u, v):
        up, down = twins.lineage(parents, u), twins.lineage(parents, v)
        top = twins.climb(parents, u, v)
        return [] if top is None else up[: up.index(top) : -1] + down[down.index(top) :]

    def children(node):
        return [child for child, parent in enumerate(parents) if parent == node]

    for query, columns, twin in (
        (tree.path, (us, vs), path),
        (tree.lineage, (us,), lambda node: twins.lineage(parents, node)),
        (tree.children, (us,), children),
    ):
        rows = list(zip(*(column.tolist() for column in columns), strict=True))
        right = [twin(*row) if all(node in tree for node in row) else [] for row in rows]
        flat, offsets = query(*columns, flat=True, unknown="skip")
        assert flat.tolist() == [node for nodes in right for node in nodes]
        assert offsets.tolist() == [0, *np.cumsum([len(nodes) for nodes in right])]
        nested = query(*columns, unknown="skip")
        assert [[] if nodes is None else nodes.tolist() for nodes in nested] == right
        for row, nodes in zip(rows[:3], right, strict=False):
            flat, offsets = query(*row, flat=True, unknown="skip")
            assert (flat.tolist(), offsets.tolist()) == (nodes, [0, len(nodes)])


def test_flat_lists_of_strings_feed_lca_groups():
    nodes, offsets = TREE.path([WORDS[4], "x"], ["é", WORDS[4]], flat=True)
    assert TREE.lca_groups(nodes, offsets=offsets).tolist() == ["é", ""]


def test_long_lists_are_shared_out_in_blocks(threads):
    threads(2)
    n = 100_000
    nodes, offsets = cc.Tree(np.arange(n) - 1).lineage([n - 1, 0, n // 2, n - 2], flat=True)
    assert np.array_equal(nodes, np.concatenate([np.arange(k) for k in (n, 1, n // 2 + 1, n - 1)]))
    assert offsets[-1] == len(nodes)


@pytest.mark.parametrize("flat", [False, True])
def test_lists_too_large_for_memory_are_refused_before_they_are_made(flat):
    n = 10**6
    with pytest.raises(MemoryError, match="TiB"):
        cc.Tree(np.arange(n) - 1).lineage(np.full(n, n - 1), flat=flat)


GAPS = {
    "-1": [3, -1],
    "an unknown id": np.array([3, 99]),
    "an unknown name": [3, "nobody"],
    "None": [3, None],
    "a huge integer": [3, 2**70],
    "NaN in floats": pd.Series([3, None]),
    "a null": pa.array([3, None]),
}


@pytest.mark.parametrize("nodes", GAPS.values(), ids=GAPS)
def test_a_skipped_node_has_no_answer(nodes):
    tree = cc.Tree([-1, 0, 0, 1], lengths=[0, 1, 2, 4], names=list("abcd"))
    nan = pytest.approx(np.nan, nan_ok=True)
    for query, others, known, none in (
        (tree.lca, [2], 0, -1),
        (tree.parent, [], 1, -1),
        (tree.ancestor, [2], 0, -1),
        (tree.depth, [], 2, -1),
        (tree.hops, [2], 3, -1),
        (tree.is_ancestor, [3], True, False),
        (tree.distance, [2], 7, nan),
        (tree.length, [], 4, nan),
        (tree.name, [], "d", None),
    ):
        assert query(nodes, *others, unknown="skip").tolist() == [known, none]
        one = query(list(nodes)[1], *others, unknown="skip")
        assert one == (None if none == -1 else none)
        with pytest.raises((cc.UnknownNodeError, TypeError)):
            query(nodes, *others)
    assert tree.distance_matrix(nodes, unknown="skip").tolist() == [[0, nan], [nan, nan]]
    assert tree.induced(nodes, unknown="skip").ids.tolist() == [3]


def test_skipping_goes_through_ranks_and_names(tmp_path):
    twins.write_taxdump(tmp_path / "dump")
    taxa = cc.read_taxdump(tmp_path / "dump")
    genera = taxa.ancestor_at_rank([9606, 0, 1], "genus", unknown="skip")
    assert taxa.name(genera, unknown="skip").tolist() == ["Homo", None, None]
    assert taxa.rank(genera, unknown="skip").tolist() == ["genus", None, None]
    assert taxa.id(["Homo", "Nemo", None], unknown="skip").tolist() == [9605, -1, -1]
    assert cc.Tree([]).lca([0], [0], unknown="skip").tolist() == [-1]
    with pytest.raises(ValueError, match="unknown must be"):
        taxa.lca(1, 1, unknown="ignore")
