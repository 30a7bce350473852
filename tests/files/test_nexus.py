"""The NEXUS dialects."""

import io
import re

import pytest

import concestor as cc

BEAST = """#NEXUS
Begin taxa;
    Dimensions ntax=3;
    Taxlabels A 'B b' C_c;
End;
Begin data;
    Matrix
    A AC(GT)T [a ; in a comment]
    'B;b' A{CG}TT
    ;
End;
Begin trees;
    Translate
        1 A,
        2 'B b',
        3 C_c
;
tree STATE_0 [&lnP=-1.5,posterior=-2] = [&R] ((1[&rate=1.0]:1,2:[&h={1,2}]1)1:2,3:3);
tree STATE_1 = [&R] (3,(2,1));
End;
"""


def read(text):
    return [tree.name(tree.ids).tolist() for tree in cc.read_trees(io.StringIO(text))]


def test_translated_trees_among_other_blocks():
    assert read(BEAST) == [[None, "1", "A", "B b", "C_c"], [None, "C_c", None, "B b", "A"]]
    assert next(cc.read_trees(io.StringIO(BEAST))).distance("A", "C_c") == 6


@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_any_letter_case(case):
    assert read(case(BEAST))[1] == [None, case("C_c"), None, case("B b"), case("A")]


@pytest.mark.parametrize(
    ("blocks", "expected"),
    [
        # Each block has its own table.
        (
            "begin trees; translate 1 A, 2 B; tree t=(1,2); end;"
            "begin trees; translate 1 X, 2 Y; tree t=(1,2); endblock;",
            [[None, "A", "B"], [None, "X", "Y"]],
        ),
        (
            "begin trees; tree * 'a=b' = [&U] (A,B); utree u=(C,D); end;",
            [[None, "A", "B"], [None, "C", "D"]],
        ),
        ("begin trees; translate 1 A, 2 B,; tree t=(1,B); end;", [[None, "A", "B"]]),
        ("begin trees; translate a X, b Y, c Z; tree t=(a,b)c; end;", [["Z", "X", "Y"]]),
        ("begin trees; translate 1 2, 2 1; tree t=(1,2); end;", [[None, "2", "1"]]),
        ("begin taxa; taxlabels A B; end; begin trees; tree t=(2,1); end;", [[None, "B", "A"]]),
        ("begin taxa; taxlabels 2 1; end; begin trees; tree t=(1,2); end;", [[None, "1", "2"]]),
        ("begin trees; tree t=(1,2); end;", [[None, "1", "2"]]),
        ("begin trees; translate a X, b Y; tree*t=(A,b); end;", [[None, "X", "Y"]]),
        ("begin trees; translate a X, b A; tree t=(A,a); end;", [[None, "A", "X"]]),
        ("begin trees; translate 1 A,2 B,3 C; tree t=((2)1,3); end;", [[None, "1", "B", "C"]]),
        ("begin trees; translate 1 A,2 B,3 C; tree t=(2,3)1; end;", [["A", "B", "C"]]),
        ("begin paup; log file='c:\\' x; end; begin trees; tree t=(A); end;", [[None, "A"]]),
        # Mesquite links a block of trees to one of several blocks of taxa.
        (
            "begin taxa; title one; taxlabels A B; end; begin taxa; title two; taxlabels X Y; end;"
            "begin trees; title 'of one'; link taxa = one; tree t=(1,2); end;",
            [[None, "A", "B"]],
        ),
        (
            "begin mrbayes; prset shapepr=uniform(0,1); end; begin trees; tree t=(A,B); end;",
            [[None, "A", "B"]],
        ),
    ],
)
def test_forms(blocks, expected):
    assert read("#NEXUS\n" + blocks) == expected


@pytest.mark.parametrize(
    ("blocks", "cause"),
    [
        ("begin trees; translate 1 A;", "truncated"),
        ("begin trees; tree t=(A,B)", "truncated"),
        ("begin trees; translate 1 A, 2 B; tree t=(1,3); end;", "tip 3"),
        ("begin trees; translate 1 A, 1 B; tree t=(1,1); end;", 'key "1" twice'),
        ("begin trees; translate 1 Homo sapiens; tree t=(1,1); end;", "needs quotes"),
        ("begin trees; tre t=(A,B); end;", "not TREE"),
        ("begin trees; (A,B); end;", "expected TREE"),
        ("begin trees; tree t (A,B); end;", "expected '='"),
        ("tree t=(A,B);", "outside any block"),
        ("begin data; matrix A ACGT; end;", "no tree"),
    ],
)
def test_errors(blocks, cause):
    with pytest.raises(ValueError, match=rf"line 2, column \d+: .*{re.escape(cause)}"):
        read("#NEXUS\n" + blocks)


@pytest.mark.filterwarnings("error")
def test_no_cut_of_a_file_loses_a_tree_silently():
    for size in range(len("#NEXUS"), len(BEAST.rstrip(";\n"))):
        with pytest.raises((ValueError, cc.ConcestorWarning), match="line"):
            read(BEAST[:size])
