"""The Newick dialects, and writing Newick."""

import math
import re

import dendropy
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import forests, shape_of

import concestor as cc


def names(text):
    tree = cc.Tree.from_newick(text)
    return tree.name(tree.ids).tolist()


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("(a_b,'c d');", [None, "a_b", "c d"]),
        (r"('it''s','k\'a [x]','9:f__X; g__Y');", [None, "it's", "k'a [x]", "9:f__X; g__Y"]),
        ("(O'Hara,Homo sapiens);", [None, "O'Hara", "Homo sapiens"]),
        ("[&R] (A[&x={1,2}]:1,B:[&r=3]2[&&NHX:S=b]);", [None, "A", "B"]),
        ("(A[a [nested] comment, (really)],[x]B)[y]C[z];[end]", ["C", "A", "B"]),
        ("((A,B)94.3/99,(C,D)94.3/99);", [None, "94.3/99", "A", "B", "94.3/99", "C", "D"]),
        ("(,(,));", [None] * 5),
        ("('',A);", [None, "", "A"]),
        ("( A , B ) C ;", ["C", "A", "B"]),
        ("A;", ["A"]),
        (r"('dir\',B);", [None, "dir\\", "B"]),
        ('("A, b",C);', [None, "A, b", "C"]),
        ("(中,é)国;", ["国", "中", "é"]),
        ("(Homo_sap\niens,B);", [None, "Homo_sapiens", "B"]),
        (" 2 1\n\n(A,B);", [None, "A", "B"]),
        ("(A,B);\nend;\n", [None, "A", "B"]),
        # RAxML's branch labels, IQ-TREE's supports, GTDB's decorated nodes and MEGA's lengths.
        ("((A:1,B:1):0.5[100],C:1):0.0;", [None, None, "A", "B", "C"]),
        ("((A:1,B:1)/0.9/88:1,C:1);", [None, "/0.9/88", "A", "B", "C"]),
        (
            "((G1:1,G2:1)'100.0:p__A; c__B':1)d__Bacteria;",
            ["d__Bacteria", "100.0:p__A; c__B", "G1", "G2"],
        ),
        ("(A:1.0E-2,B:.5)0.9900;", ["0.9900", "A", "B"]),
    ],
)
def test_labels(text, expected):
    assert names(text) == expected


def test_lengths():
    tree = cc.Tree.from_newick("(A:1e-3,B:-2,C,D:[&r=3] +2.5[x]):7;")
    np.testing.assert_array_equal(tree.length(tree.ids), [7, 0.001, -2, np.nan, 2.5])
    with pytest.raises(ValueError, match="hops"):
        cc.Tree.from_newick("(A,B);").distance("A", "B")


def test_ids_are_preorder_and_nothing_is_collapsed():
    tree = cc.Tree.from_newick("((a,b)m)r;")
    assert tree.name(tree.ids).tolist() == ["r", "m", "a", "b"]
    assert tree.name(tree.lca("a", "b")) == "m"


def test_a_repeated_name_loads_and_is_ambiguous():
    tree = cc.Tree.from_newick("((A,B),(A,C));")
    assert tree.lca("B", "C") == 0
    with pytest.raises(cc.AmbiguousNameError, match="2, 5"):
        tree.lca("A", "B")


@pytest.mark.parametrize(
    ("text", "line", "column", "cause"),
    [
        ("(A:1,B:x);", 1, 8, '"x" is not a number'),
        ("((A,B);", 1, 7, "before every '(' is closed"),
        ("(A,\r\n(é,C", 2, 5, "truncated"),
        ("(A,\rB));", 2, 3, "closes no"),
        ("(A,B),C;", 1, 6, "outside all parentheses"),
        ("(A:,B);", 1, 4, "length is missing"),
        ("(A:1:2,B);", 1, 5, "expected ','"),
        ("(A:1 2,B);", 1, 4, "not a number"),
        ("(A:1e999,B);", 1, 4, "too large"),
        ("(A,'B);", 1, 4, "quote is never closed"),
        ("(A,B[x);", 1, 5, "comment is never closed"),
        ("('A'x,B);", 1, 5, "found 'x'"),
        ("(A,B)(C,D);", 1, 6, "expected ';'"),
        ("(A,B)\n(C,D)\n", 2, 1, "expected ';'"),
        ("(A,B);\n\n(C,D);", 3, 1, "read_trees"),
        ("(A,B); trailing", 1, 8, "not a tree"),
        ("trees/apes.nwk", 1, 1, "expected a Newick tree"),
        ("80(A,B);", 1, 1, '"80"'),
        (">seq1\nACGT\n", 1, 1, "expected a Newick tree"),
        ("(A,\0B);", 1, 4, "found '\\0'"),
        ("", 1, 1, "no tree"),
        (" [only a comment]\n", 2, 1, "no tree"),
    ],
)
def test_errors_give_the_place_and_the_cause(text, line, column, cause):
    with pytest.raises(ValueError, match=f"line {line}, column {column}: .*{re.escape(cause)}"):
        cc.Tree.from_newick(text)


def test_an_error_far_into_a_text_is_placed_exactly():
    with pytest.raises(ValueError, match="line 100001, column 3:"):
        cc.Tree.from_newick("(" + "tip:1,\r\n" * 100_000 + "B:x);")


def test_a_million_levels_of_nesting():
    text = "(" * 10**6 + "A" + ")" * 10**6 + ";"
    tree = cc.Tree.from_newick(text)
    assert tree.depth("A") == 10**6
    assert tree.to_newick() == text


@st.composite
def named_trees(draw, alphabet):
    parents = draw(forests(max_size=12, roots=False))
    name = st.none() | st.text(alphabet | st.sampled_from("'\"\\[]();:, _\n"), max_size=6)
    each = {"min_size": len(parents), "max_size": len(parents)}
    lengths = draw(st.lists(st.floats(), **each))
    return cc.Tree(parents, names=draw(st.lists(name, **each)), lengths=lengths)


def in_preorder(tree):
    return tree.ids[np.argsort(tree.euler_tour().first)]


@given(named_trees(st.characters(codec="utf-8")))
def test_any_names_and_lengths_round_trip(tree):
    read, order = cc.Tree.from_newick(tree.to_newick()), in_preorder(tree)
    assert read.name(read.ids).tolist() == tree.name(order).tolist()
    assert [*map(repr, read.length(read.ids))] == [*map(repr, tree.length(order))]
    assert read.depth(read.ids).tolist() == tree.depth(order).tolist()


@given(named_trees(st.characters(min_codepoint=32, max_codepoint=0x2FF)))
def test_dendropy_reads_what_is_written(tree):
    # DendroPy takes a quoted punctuation mark for the mark, and drops a last tip that is bare.
    order = in_preorder(tree)
    labels = [f"{name}{node}" for node, name in enumerate(tree.name(tree.ids))]
    tree = cc.Tree(tree.parent(tree.ids), names=labels, lengths=tree.length(tree.ids))
    theirs = dendropy.Tree.get(
        data=tree.to_newick(), schema="newick", suppress_leaf_node_taxa=True
    ).preorder_node_iter()
    for node, other in zip(order, theirs, strict=True):
        length = tree.length(node)
        assert (other.label, other.level()) == (tree.name(node), tree.depth(node))
        assert other.edge.length == (None if math.isnan(length) else length)


def test_what_labels_a_written_tree(tmp_path):
    staff = cc.Tree.from_edges(child=["b o", "c_y", "x"], parent=["al", "al", None])
    assert staff.to_newick() == "x;\n('b o','c_y')al;"
    (tmp_path / "forest").write_text(staff.to_newick(), "utf-8")
    assert [len(tree) for tree in cc.read_trees(tmp_path / "forest")] == [1, 3]
    named = cc.Tree([-1, 0, 0], names=[None, "A", "B"], lengths=[None, 1, 0.1])
    assert named.to_newick() == "(A:1,B:0.1);"
    assert named.to_newick(labels="ids") == "(1:1,2:0.1)0;"
    assert shape_of(cc.Tree.from_newick(named.to_newick())) == shape_of(named)
    with pytest.raises(ValueError, match='"names"'):
        named.to_newick(labels="both")
