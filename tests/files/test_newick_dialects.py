"""What real programs write in and around their trees, in Newick and inside NEXUS."""

import io

import pytest

import concestor as cc

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(params=["newick", "nexus"])
def read(request):
    """Reads one tree's text, as it is or from a NEXUS file."""
    frame = {"newick": "{}", "nexus": "#NEXUS\nbegin trees;\ntree t = [&R] {}\nend;\n"}
    return lambda text, **options: cc.Tree.from_newick(frame[request.param].format(text), **options)


def names(tree):
    return tree.name(tree.ids).tolist()


def tips_of_each(text):
    return ["".join(tree.name(tree.leaves)) for tree in cc.read_trees(io.StringIO(text))]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"('Ka\' [k1][kx]':1,'b':1);", "Ka' [k1][kx]"),
        (r"('Ka\' [k1]-l-':1,'b':1);", "Ka' [k1]-l-"),
        (r"('Ka\' [k1] x',b);", "Ka' [k1] x"),
        (r"('Ka\'':1,'b':1);", "Ka'"),
        (r"('Ka\'',b);", "Ka'"),
        (r"('dir\' [note],b);", "dir\\"),
        (r"('dir\'[it's [nested]] [twice] :1,b);", "dir\\"),
        (r"('a\'',c',b);", r"a\',c"),
    ],
)
def test_a_backslash_escapes_a_quote_only_where_the_name_cannot_end(read, text, expected):
    assert names(read(text)) == [None, expected, "b"]


@pytest.mark.parametrize(
    "text",
    [
        "((A:1{0},B:2{1}):3{2},C:4{3}){4};",
        "((A:1 {0},'B':2{1}):3[95]{2},C:4{3}):0{4};",
        "((A:1{0},'B'{1}):3{2},C:4{3});",
        "((A:1,B:2):3 #1,C:4$2);",
    ],
)
def test_edge_numbers_and_marks_after_a_length(read, text):
    tree = read(text)
    assert (tree.distance("A", "C"), names(tree)) == (8, [None, None, "A", "B", "C"])


@pytest.mark.parametrize("end", [":1", " :1", "\n", "[&x=1]"])
def test_iq_tree_appends_supports_to_a_quoted_label(read, end):
    tree = read(f"(A,(B,C)'[q1=0.5;f1=2]'/47/25{end});")
    assert names(tree) == [None, "A", "[q1=0.5;f1=2]/47/25", "B", "C"]


def test_braces_stay_in_names_outside_jplace(read):
    assert names(read("(A{0}:1,B{Test}:2){1};")) == ["{1}", "A{0}", "B{Test}"]


def test_a_support_between_two_colons(read):
    tree = read("((A:1,B:2):0.95:3,C:4);")
    assert (tree.distance("A", "C"), tree.name(tree.lca("A", "B"))) == (8, "0.95")
    assert read("((A:1,B:2)m:0.95:3,C:4);").length("m") == 3
    for text in ("((A,B):1:2:3,C);", "((A,B)::3,C);", "((A:1:2,B),C);"):
        with pytest.raises(ValueError, match="second ':'"):
            read(text)


@pytest.mark.parametrize(
    "text",
    [
        "(((a,#H1),b),((c)#H1,d));",
        "(((a,#H1:0::0.3),b),((c)#H1:1::0.7,d));",
        "(((a,x#LGT2),b),((c)x#LGT2,d));",
        "((a,'x y'#R1),('x y'#R1,d));",
        "((a,#H1:::0.3),b);",
    ],
)
def test_a_network_is_refused(read, text):
    with pytest.raises(ValueError, match=r"line \d, .*network.*Dag\.from_newick"):
        read(text)


def test_a_network_with_bare_tags_is_a_warning(read):
    with pytest.warns(cc.ConcestorWarning, match=r'"#1".*Dag\.from_newick'):
        assert len(read("((a,#1)x,((b)#1,c)y)r;").leaves) == 4


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("('a b' #1,(#2,#3)#1);", [None, "a b#1", "#1", "#2", "#3"]),
        ("((a #1,b)#1,c#1);", [None, "#1", "a #1", "b", "c#1"]),
        ("(a#H1,b#H1);", [None, "a#H1", "b#H1"]),
        ("('#H1',(c)'#H1');", [None, "#H1", "#H1", "c"]),
        ("(s#1#chr1,t#1#chr1);", [None, "s#1#chr1", "t#1#chr1"]),
    ],
)
def test_other_hash_signs_stay_in_names(read, text, expected):
    assert names(read(text)) == expected


@pytest.mark.parametrize(
    "text",
    [
        "((A,B),C); // first guess;\n(D,E);",
        "// from (x, y);\n((A,B),C);\n# second; (better)\n(D,E); // it's [done",
        "((A,B),C); /* not\n(F,G); */ (D,E);",
        "3 2\n((A,B),C);\n(D,E);\n// end of file\nIt's from Yang (1998); see [1.\n 1: A\n",
        " 1\r\n\r\n((A,B),C); / * table 1 */\r\n\r\n// end of file\r\n(D,E);  // again",
        "3 1\n((A,B),C);\n2 1\n(D,E);\n*((A,C),B);\n/* open",
        "3 1 // counts\n* first\n((A,B),C);\nnotes\n(Yang 1998) has it;\n(x) (y)\n(D,E);\n(a, b)",
        "3 1\n((A,B),C);\nnotes\n9\n(1) a list\n(D,E);\n7 1  7 2\n",
    ],
)
def test_remarks_and_notes_are_not_trees(text):
    assert tips_of_each(text) == ["ABC", "DE"]


@pytest.mark.parametrize("note", ["(123)", "(123);", "((12)3)", "((12)3);", "see\n((12)3);"])
def test_pamls_notation_without_commas_is_a_note(note):
    assert tips_of_each(f"3 1\n((1,2),3);\n\n{note}\n") == ["123"]


def test_an_announced_tree_must_be_whole():
    with pytest.raises(ValueError, match="line 4.*truncated"):
        tips_of_each("3 2\n((A,B),C);\n// next\n((A,C),")
    with pytest.raises(ValueError, match="never closed"):
        tips_of_each("(A,B); /* open\n(C,D);")
    with pytest.raises(ValueError, match="0xe9 is not UTF-8"):
        list(cc.read_trees(io.BytesIO(b"2 1\n(A,B);\nnotes\n(C,\xe9);")))


def test_the_smallest_trees_are_not_taken_for_notes():
    assert tips_of_each("5\n") == ["5"]
    assert tips_of_each("2 1\n(A,B);\n(C);") == tips_of_each("AB;\tC;") == ["AB", "C"]
    assert tips_of_each("5;\n6;\nA;B;") == ["5", "6", "A", "B"]


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('{"tree": "((A:1{0},B:2{1}):3{2});", "version": 3}', "JSON"),
        ('{\n  "name": "A",\n  "children": []\n}\n', "JSON"),
        ('[{"id": 1, "parent": null}]', "JSON"),
        ("G1\td__Archaea;p__A;c__B\nG2\td__Archaea;p__A;c__C\n", "lineages.*from_lineages"),
        ("Feature ID\tTaxon\nf1\tk__Bacteria; p__A (x)\n", "lineages"),
        ("Bacteria;Firmicutes;\nBacteria;Chlamydiae;\n", "lineages"),
        ("child,parent\na,b\n", "table.*from_edges"),
        ('<?xml version="1.0"?>\n<phyloxml/>', "XML"),
        ("1\t|\t1\t|\tno rank\t|\n", "read_taxdump"),
        (">seq1\nACGT\n", "FASTA"),
    ],
)
def test_another_kind_of_file_is_named(text, says):
    for read in (cc.read_tree, lambda file: next(cc.read_trees(file))):
        with pytest.raises(ValueError, match=f"but this is .*{says}"):
            read(io.StringIO(text))


def test_a_paml_file_with_a_tree_among_its_notes(data):
    trees = cc.read_trees(data / "newick" / "biopython_lysin.trees")
    assert [len(tree.leaves) for tree in trees] == [25, 25]


@pytest.mark.parametrize(
    ("name", "dropped"),
    [
        ("[Genus]_species", "_species"),
        ("[Genus] species", "species"),
        ("s__[Genus]_species", "s___species"),
        ("g__[Genus]", "g__"),
        ("[Genus]", None),
    ],
)
def test_brackets_in_a_name(read, name, dropped):
    text = f"({name}:1,{name}[&rate=1]:2[95])[100];"
    with pytest.warns(cc.ConcestorWarning, match=r"\[Genus\].*keep_brackets=True") as caught:
        assert names(read(text)) == [None, dropped, dropped]
    assert len(caught) == 1
    assert names(read(text, keep_brackets=True)) == [None, name, name]


def test_comments_stay_comments(read):
    text = "[Tree] ([Clade](A[&x=1],[Tip]'B'[note]):[x]1[y],C\n[note]\n);"
    for keep in (False, True):
        assert names(read(text, keep_brackets=keep)) == [None, None, "A", "B", "C"]
    assert names(read("(A[1],B [a, b]);", keep_brackets=True)) == [None, "A[1]", "B [a, b]"]


def test_a_line_break_in_a_quoted_name_is_kept_with_one_warning():
    text = io.StringIO("('A.lon\ngus',B);\n('A.lon\ngus','C\nD');")
    with pytest.warns(cc.ConcestorWarning, match="line 1, column 2: .*line break") as caught:
        assert [tree.name(1) for tree in cc.read_trees(text)] == ["A.lon\ngus"] * 2
    assert len(caught) == 1


@pytest.mark.parametrize(
    ("text", "says", "expected"),
    [
        ("(A,B); first guess;", "tree of one node", ["AB", "first guess"]),
        ("2 1\n(A,B);\nnotes\n((A,B)\n(C,D);", "line 4 was skipped", ["AB", "CD"]),
        ("2 1\n(A,B);\nTree 2: (C,D);", "skipped as a note", ["AB"]),
    ],
)
def test_what_may_be_a_remark_or_a_tree_is_a_warning(text, says, expected):
    with pytest.warns(cc.ConcestorWarning, match=says):
        assert tips_of_each(text) == expected


def test_underscores_may_be_written_bare():
    tree = cc.Tree([-1, 0, 0, -1], names=[None, "a_b", "c_d e", "//f"])
    text = tree.to_newick(quote_underscores=False)
    assert text == "(a_b,'c_d e');\n'//f';"
    assert tips_of_each(text) == ["a_bc_d e", "//f"]
