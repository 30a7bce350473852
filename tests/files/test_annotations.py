"""What BEAST, MrBayes, NHX, RAxML and jplace files say about their nodes."""

import io
import math
import pickle

import dendropy
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from places import SAVED
from twins import shape_of

import concestor as cc

BEAST = """#NEXUS
begin trees; translate 1 A, 2 B, 3 C;
tree STATE_0 [&lnP=-1.5] = [&R] ((1[&rate=1.0,place="New York"]:1,2:[&rate=2E-3]1)
[&posterior=0.9, height_95%_HPD={1.5,2.5},!color=#ff0000]:2,3[&place=Oslo]:3)[&posterior=1];
end;"""
MRBAYES = """#NEXUS
begin trees; tree con = [&U] (A[&prob=1.0e+00,prob_range={1.0e+00,1.0e+00},prob+-sd="100+-0"]
:1.5e-01[&length_mean=1.6e-01],(B:1,C:1)[&prob=9.5e-01,prob(percent)="95"]:2[&length_mean=2]);
end;"""
NHX = "((A:1[&&NHX:S=human:E=1.1.1.1],B:2[&&NHX:S=mouse]):1[&&NHX:D=N:B=100],C)[&&NHX:D=Y];"


def read(text):
    return cc.Tree.from_newick(text, annotations=True)


def pairs(tree):
    """For each node, its keys and values."""
    columns = {key: tree.annotation(key, tree.ids).tolist() for key in tree.annotations}
    rows = ({key: column[row] for key, column in columns.items()} for row in range(len(tree)))
    return [{key: v for key, v in row.items() if v is not None and v == v} for row in rows]


def rewritten(tree):
    return read(tree.to_newick(annotations=True))


def check_against_dendropy(text):
    schema = "nexus" if text.startswith("#NEXUS") else "newick"
    theirs = dendropy.Tree.get(data=text, schema=schema, extract_comment_metadata=True)
    ours = pairs(read(text))
    assert any(ours) and pairs(rewritten(read(text))) == ours
    for found, node in zip(ours, theirs.preorder_node_iter(), strict=True):
        expected = {}
        for pair in node.annotations:
            value = "{" + ",".join(pair.value) + "}" if isinstance(pair.value, list) else pair.value
            expected[pair.name] = type(found[pair.name])(value)
        assert found == expected


@pytest.mark.parametrize("text", [BEAST, MRBAYES, NHX], ids=["BEAST", "MrBayes", "NHX"])
def test_they_equal_dendropys(text):
    check_against_dendropy(text)


@pytest.mark.parametrize(
    "name",
    ["nexus/dendropy_primates.beast.mcct.meanh.tre", "newick/phykit_beast_annotated_tree.tre"],
)
def test_real_files_equal_dendropys(data, name):
    check_against_dendropy((data / name).read_text("utf-8"))


def test_numbers_and_text():
    tree = read(BEAST)
    assert tree.annotations == ["rate", "place", "posterior", "height_95%_HPD", "!color"]
    assert tree.annotation("posterior", tree.lca("A", "B")) == 0.9
    assert math.isnan(tree.annotation("posterior", "A"))
    rates = tree.annotation("rate", [["A", "B"], ["C", "nobody"]], unknown="skip")
    np.testing.assert_array_equal(rates, [[1, 0.002], [np.nan, np.nan]], strict=True)
    assert tree.annotation("place", ["A", "B", "C"]).tolist() == ["New York", None, "Oslo"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("((A,B):1[58],[2]C[a note])[7];", [{"support": 7}, {"support": 58}, {}, {}, {}]),
        ("(A:1{0},'B'{1}){2};", [{"edge": 2}, {"edge": 0}, {"edge": 1}]),
        ("((A):0.95:3 #1);", [{}, {"support": 0.95, "mark": "#1"}, {}]),
        ("(A[&x=1],B[&x=b]);", [{}, {"x": "1"}, {"x": "b"}]),
        ("(A[&x=a]:1[&x=2,y=,R]);", [{}, {"x": 2}]),
        ("([&x=1](A),[&x=2]B);", [{}, {"x": 1}, {}, {"x": 2}]),
        ("(A[&id=9007199254740993]);", [{}, {"id": "9007199254740993"}]),
        (
            """(A[&a="x, y=z",b={{1,2},{"}",4}},c=O'Hara,d='é']);""",
            [{}, {"a": "x, y=z", "b": '{{1,2},{"}",4}}', "c": "O'Hara", "d": "é"}],
        ),
        ("""(A[&s="01",n=01],B[&s='1',n=1]);""", [{}, {"s": "01", "n": 1}, {"s": "1", "n": 1}]),
        ('(A[&s=1],B[&s="2"]);', [{}, {"s": "1"}, {"s": "2"}]),
        ('(A[&s="1"]:1[&s=2]);', [{}, {"s": 2}]),
        ("(A[&m=A1G,T3C]);", [{}, {"m": "A1G,T3C"}]),
        ("(A[&m=A1G, T3C,,n=1,2,x=3,]);", [{}, {"m": "A1G, T3C", "n": "1,2", "x": 3}]),
        ("(A[&&NHX:go=GO:0005634:S=x]);", [{}, {"go": "GO:0005634", "S": "x"}]),
        ('(A[&x=1,flag,y="a",flag,z={1},!flag]);', [{}, {"x": 1, "y": "a", "z": "{1}"}]),
        ("((A)[q1=0.7;pp1=0.9]:1);", [{}, {"q1": 0.7, "pp1": 0.9}, {}]),
        ("((A)'[q1=0.7;pp1=1E-9]':1);", [{}, {"q1": 0.7, "pp1": 1e-9}, {}]),
        ("((A)'[q1=0.7]'/47/25:1,(B)[q1=0.6]/3);", [{}, {"q1": 0.7}, {}, {"q1": 0.6}, {}]),
        ("((A)'[q1=0.7]'[&q1=2]);", [{}, {"q1": 2}, {}]),
        ("(('[a=1]')'[see a=1]'[as in b=2]);", [{}, {}, {}]),
    ],
)
def test_forms(text, expected):
    assert pairs(read(text)) == pairs(rewritten(read(text))) == expected


@pytest.mark.parametrize("keep_brackets", [False, True])
@pytest.mark.parametrize("line_break", ["\n", "\r\n"])
def test_a_text_may_be_wrapped_anywhere_in_its_comments(line_break, keep_brackets):
    comments = ["[&&NHX:id=12:S=x y]", '[&at="New York",h={1.5,2}]', "[95]"]
    frame = "((A{}:1,B{}):2{},C);"
    whole = read(frame.format(*comments))
    assert pairs(whole)[1:3] == [{"support": 95}, {"id": 12, "S": "x y"}]
    for at in range(1, max(map(len, comments))):
        wrapped = (c[:at] + line_break + c[at:] if at < len(c) else c for c in comments)
        text = frame.format(*wrapped)
        tree = cc.Tree.from_newick(text, annotations=True, keep_brackets=keep_brackets)
        assert (pairs(tree), shape_of(tree)) == (pairs(whole), shape_of(whole))


def test_astrals_pairs_stay_the_name_where_they_are_a_label():
    for text, options in (("(A)'[q1=1]';", {}), ("(A)[q1=1];", {"keep_brackets": True})):
        tree = cc.Tree.from_newick(text, annotations=True, **options)
        assert (tree.name(0), tree.annotation("q1", 0)) == ("[q1=1]", 1)


def test_figtree_annotates_tips_in_the_list_of_taxa():
    text = """#NEXUS
    begin taxa; dimensions ntax=4; taxlabels [&lost=1]
        A[&Score=1,!color=#ff0000]
        'B b'[&Score=2,id="07"]
        C [&Score=3] [a note]
        95[&Score=4]
    ; end;
    begin trees; translate 7 'B b';
        tree one = [&R] ((A[&rate=5],7)95,C[&Score=9]);
        tree two = (3,1);
    end;"""
    one, two = cc.read_trees(io.StringIO(text), annotations=True)
    a = {"Score": 1, "!color": "#ff0000"}
    assert pairs(one) == [{}, {}, a | {"rate": 5}, {"Score": 2, "id": "07"}, {"Score": 9}]
    assert pairs(two) == [{}, {"Score": 3}, a]
    assert next(cc.read_trees(io.StringIO(text))).annotations == []


def test_they_are_written_as_beast_writes_them():
    tree = read(BEAST)
    text = tree.to_newick(annotations=True)
    assert text == (
        '((A[&rate=1.0,place="New York"]:1,B[&rate=2E-3]:1)[&posterior=0.9,'
        'height_95%_HPD={1.5,2.5},!color="#ff0000"]:2,C[&place="Oslo"]:3)[&posterior=1];'
    )
    check_against_dendropy(text)
    assert tree.to_newick() == cc.Tree.from_newick(text).to_newick(annotations=True)


def test_a_part_of_a_tree_keeps_the_type_of_each_key_when_it_is_written():
    tree = read("(A[&x=1],B[&x=b])[&y=2];")
    assert pairs(rewritten(tree.induced(["A"]))) == [{"x": "1"}]
    assert pairs(rewritten(tree.induced([0]))) == [{"y": 2}]


@settings(max_examples=300)
@given(st.sampled_from(["&", "&&NHX:"]), st.lists(st.text("a1 ,:{}'\"&=", max_size=5), max_size=6))
def test_awkward_keys_and_values_read_back_or_are_refused(lead, words):
    separator = lead[-1].replace("&", ",")
    fields = (f"{key}={value}" for key, value in zip(words[::2], words[1::2], strict=False))
    tree = read(f"(A[{lead}{separator.join(fields)}]:1,B[&z='x']);")
    try:
        again = rewritten(tree)
    except ValueError as error:
        texts = [text for pair in pairs(tree)[1].items() for text in map(str, pair)]
        assert "cannot be written" in str(error) and any("'" in t and '"' in t for t in texts)
    else:
        assert (pairs(again), shape_of(again)) == (pairs(tree), shape_of(tree))


def test_an_unmatched_bracket_cannot_be_written():
    with pytest.raises(ValueError, match=r'"\[" of the annotation "a" cannot be written'):
        rewritten(read('(A[&a="[",b="]"]);'))


def test_each_tree_of_a_file_has_its_own():
    trees = cc.read_trees(io.StringIO("(A[&x=1]);(A);(A[&y=b]);"), annotations=True)
    assert [tree.annotations for tree in trees] == [["x"], [], ["y"]]


def test_an_unknown_key():
    with pytest.raises(ValueError, match=r'"prob".*"posterior"'):
        read(BEAST).annotation("prob", 0)
    with pytest.raises(ValueError, match="annotations=True"):
        cc.Tree.from_newick(BEAST).annotation("posterior", 0)


def test_they_are_saved_pickled_and_induced(tmp_path):
    tree = cc.read_tree(io.StringIO(BEAST), annotations=True)
    tree.save(tmp_path / "tree")
    assert (
        pairs(cc.load(tmp_path / "tree")) == pairs(pickle.loads(pickle.dumps(tree))) == pairs(tree)
    )
    part = tree.induced(["B", "C"])
    assert part.annotations == tree.annotations
    assert pairs(part) == [pairs(tree)[node] for node in part.ids]
    assert b'"version":"2"' in pickle.dumps(tree)
    assert b'"version":"1"' in pickle.dumps(read("(A,B);"))


def test_a_version_2_file_opens():
    saved = cc.load(SAVED / "v2" / "annotations.cc")
    assert pairs(saved) == pairs(read(BEAST))
