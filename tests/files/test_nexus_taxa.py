"""Where a NEXUS file's taxa come from, and the blocks around its trees."""

import io

import pytest

import concestor as cc

pytestmark = pytest.mark.filterwarnings("error")

TREES = "begin trees; tree t = ((1,2),3); end;"


def tips(blocks, **options):
    tree = cc.read_tree(io.StringIO("#NEXUS\n" + blocks), **options)
    return tree.name(tree.leaves).tolist()


@pytest.mark.parametrize(
    "commands",
    [
        "dimensions ntax=3 nchar=4; matrix\nA ACGT\n'B b' AC-T\nC ACGT\n;",
        "dimensions ntax = 3 nchar = 4; matrix A ACGT 'B b' AC-T C ACGT;",
        "dimensions ntax=3 nchar=4; matrix\nA\nAC\nGT\n'B b' A C [x; y]\n-T\n[3] C AC GT [4]\n;",
        "dimensions ntax=3 nchar=3; matrix A 0(0 1)1 'B b' {01}{0,1}1 C 011;",
        "dimensions ntax=3 nchar=4; format interleave;\n"
        "matrix\nA AC\n'B b' AC\nC AC\n\nA GT\nB_b GT\nC GT\n;",
        "dimensions nchar=4; format interleave=yes; matrix\nA AC\n'B b' AC\nC AC\nA GT\nC GT;",
        "dimensions ntax=3 nchar=2; format interleave=no; matrix A 0\n1 'B b' 01 C 01;",
        "dimensions ntax=3 nchar=2; format datatype=continuous; matrix A 1.5 2 'B b' 3 ? C -1 22;",
        'dimensions ntax=3 nchar=2; format gap=" ; matrix A "0 \'B b\' 0" C "";',
        "dimensions ntax=3 nchar=1; format transpose; taxlabels A 'B b' C; matrix first 010;",
        "matrix\nA ACGT\n'B b' AC-T\nC ACGT;",
    ],
)
@pytest.mark.parametrize("block", ["data", "CHARACTERS"])
def test_the_rows_of_a_matrix_number_the_taxa(block, commands):
    assert tips(f"begin {block}; {commands} end; {TREES}") == ["A", "B b", "C"]


def test_taxlabels_outrank_a_matrix():
    data = "begin data; dimensions ntax=3 nchar=1; matrix C 0 B 0 A 0; end;"
    assert tips(f"begin taxa; taxlabels A B C; end; {data} {TREES}") == ["A", "B", "C"]


def test_a_matrix_that_does_not_fit_matters_only_to_numbered_tips():
    data = "begin data; dimensions ntax=3 nchar=4; matrix A AC B ACGT C ACGT; end;"
    assert tips(f"{data} begin trees; tree t = (A,B); end;") == ["A", "B"]
    with pytest.raises(ValueError, match="tip 1 .*MATRIX"):
        tips(data + TREES)


def test_a_comment_does_not_split_a_name():
    labels = "[1] Homo[c]_sapiens [2]b[x] c[y]"
    assert tips(f"begin taxa; taxlabels {labels}; end; {TREES}") == ["Homo_sapiens", "b", "c"]
    table = "translate 1 Homo[c]_sapiens, 2[x]b;"
    assert tips(f"begin trees; {table} tree t = (1,2); end;") == ["Homo_sapiens", "b"]


def test_escaped_quotes_in_a_list():
    labels = r"'Ka\' [k1][kx]' 'dir\' [note] 'c'"
    assert tips(f"begin taxa; taxlabels {labels}; end; {TREES}") == ["Ka' [k1][kx]", "dir\\", "c"]


LINKABLE = """begin taxa; title 'my taxa'; taxlabels A B C; end;
begin taxa; taxlabels P Q R; title late_title; end;
begin taxa; title last; taxlabels X Y Z; end;"""


@pytest.mark.parametrize(
    ("title", "expected"),
    [("my_taxa", "ABC"), ("'MY TAXA'", "ABC"), ("'late title'", "PQR"), ("last", "XYZ")],
)
def test_a_link_finds_its_block(title, expected):
    assert tips(f"{LINKABLE} begin trees; link taxa={title}; tree t=((1,2),3); end;") == [*expected]


def test_a_link_to_no_block():
    with pytest.raises(ValueError, match='LINK TAXA names "nosuch"'):
        tips(f"{LINKABLE} begin trees; link taxa=nosuch; tree t=((1,2),3); end;")
    assert tips("begin trees; link taxa=cut; translate 1 A, 2 B; tree t=(1,2); end;") == ["A", "B"]


@pytest.mark.parametrize(
    "commands",
    [
        'format gap=" ;',
        "format missing=' gap=\";",
        'format gap=" symbols="0 1"; matrix A "01;',
        'options quote=" ;\n',
        'text "a; end; b";',
    ],
)
@pytest.mark.parametrize("block", ["characters", "other"])
def test_a_lone_quote_in_a_skipped_block(block, commands):
    blocks = f"begin taxa; taxlabels A B C; end; begin {block}; {commands} end; {TREES}"
    assert tips(blocks + '["]') == ["A", "B", "C"]


def test_remarks_between_trees():
    assert tips("begin trees; // the (only) tree\ntree t = (A,B); // it's done\nend;") == ["A", "B"]


def test_a_block_of_networks_is_no_tree():
    with pytest.raises(ValueError, match=r"Dag\.from_newick"):
        tips("begin networks; network n = ((a,#H1),(b)#H1); end;")


@pytest.mark.parametrize("tail", ["", "\n", "\nEn", " end; begin figtree; set x=1;"])
def test_a_running_chain_has_no_end_yet(tail):
    text = "#NEXUS\nbegin trees; tree a = (A,B); tree b = ((A,B),C);" + tail
    with pytest.warns(cc.ConcestorWarning, match="before the END") as caught:
        assert [len(tree) for tree in cc.read_trees(io.StringIO(text))] == [3, 5]
    assert len(caught) == 1
    with pytest.warns(cc.ConcestorWarning, match="before the END"):
        assert tips("begin trees; tree a = (A,B);" + tail) == ["A", "B"]


@pytest.mark.parametrize(
    "blocks",
    [
        "begin taxa; taxlabels [1] [Genus]_species b[&x=1] c; end;" + TREES,
        "begin trees; translate 1 [Genus]_species, 2[x] b, 3 c [x]; tree t = ((1,2),3); end;",
    ],
)
def test_brackets_in_a_listed_name(blocks):
    with pytest.warns(cc.ConcestorWarning, match="keep_brackets=True"):
        assert tips(blocks) == ["_species", "b", "c"]
    assert tips(blocks, keep_brackets=True) == ["[Genus]_species", "b", "c"]


def test_a_line_break_in_a_listed_name():
    with pytest.warns(cc.ConcestorWarning, match="line break"):
        assert tips("begin taxa; taxlabels 'A.lon\ngus' b c; end;" + TREES)[0] == "A.lon\ngus"
