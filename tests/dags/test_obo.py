"""read_obo."""

import gzip
import io
import pickle
import re
import subprocess
import sys

import pytest
from dag_twins import lists
from places import ROOT

import concestor as cc

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

TEXT = r"""format-version: 1.4
! a comment: [Term]
remark: is_a: X:9

[Typedef]
id: BFO:50
name: part of
is_a: overlaps

[Term] ! a child before its parents
id: X:3
name: caf\é\Wau\!lait\: \{hot\} \\ {source="a ! b }", n="\"2"} ! comment
alt_id: X:30
def: "is_a: X:9 ! {" [ref:1]
is_a: X:1 {source="x"} ! one
is_a:X:2!two
is_a: X:1
relationship: BFO:50 X:4 {cardinality="1"}
relationship: regulates X:5
intersection_of: X:5

[Instance]
id: X:8
instance_of: X:1

[Term]
id: X:1
name: N-{2-[(a)b]c}amide {1,2}
[Term]
  name : broken \
line
  id : X:2
is_obsolete: false

[Term]
id: X:4
[Term]
id: X:5
[Term]
id: X:4
name: said later
is_a: X:50
[Term]
id: X:5
alt_id: X:50

[Term]
id: X:6
is_a: X:1
alt_id: X:60
is_obsolete: true
replaced_by: X:1
replaced_by: X:2
consider: X:3

[Term]
id: X:30
is_obsolete: true
"""
PARENTS = {"X:3": ["X:1", "X:2"], "X:1": [], "X:2": [], "X:4": ["X:5"], "X:5": []}
NAMES = ["café au!lait: {hot} \\", "N-{2-[(a)b]c}amide {1,2}", "broken line", "said later", None]


def read(text, **options):
    return cc.read_obo(io.StringIO(text), **options)


def parents(dag):
    return dict(zip(dag.ids, lists(dag.parents(dag.ids)), strict=True))


@pytest.mark.parametrize(
    ("stored", "encoding"),
    [
        (TEXT.encode(), None),
        (TEXT.rstrip().encode("utf-8-sig"), None),
        (TEXT.replace("\n", "\r\n").encode("utf-16"), None),
        (TEXT.replace("\n", "\r").encode("cp1252"), "cp1252"),
        (gzip.compress(TEXT.encode(), mtime=0), None),
    ],
    ids=["plain", "bom", "utf-16", "cp1252", "gzip"],
)
def test_the_syntax_in_each_encoding(stored, encoding, tmp_path):
    (path := tmp_path / "x.obo").write_bytes(stored)
    for source in (path, str(path), io.BytesIO(stored)):
        dag = cc.read_obo(source, encoding=encoding)
        assert list(parents(dag).items()) == list(PARENTS.items())
        assert dag.name(dag.ids).tolist() == NAMES


@pytest.mark.parametrize(
    ("relations", "expected"),
    [
        (("is_a", "part_of"), ["X:1", "X:2", "X:4"]),
        (["BFO:50", "regulates"], ["X:4", "X:5"]),
        ("regulates", ["X:5"]),
        ((), []),
    ],
)
def test_relations(relations, expected):
    assert read(TEXT, relations=relations).parents("X:3").tolist() == expected


TWO_TERMS = "[Term]\nid: b\n[Term]\nid: a\nalt_id: old\n{}\n"


@pytest.mark.parametrize("clause", ["relationship: part_of a", "is_a: a", "is_a: old"])
def test_an_edge_from_a_term_to_itself_is_dropped(clause):
    text = TWO_TERMS.format(f"{clause}\nrelationship: part_of b")
    assert parents(read(text, relations=["is_a", "part_of"])) == {"a": ["b"], "b": []}


@pytest.mark.parametrize("clause", ["is_a: b", "relationship: is_a b", "relationship: part_of b"])
@pytest.mark.parametrize(
    ("qualifiers", "is_edge"),
    [
        ('gci_relation="part_of", gci_filler="Y:9"', False),
        ('source="a, b}", gci_filler="Y:9",gci_relation="part_of"', False),
        ('cardinality="0"', False),
        ("maxCardinality = 0", False),
        ('all_only="true"', False),
        ('all_only="true", all_some="true"', True),
        ('all_only="false"', True),
        ('cardinality="10"', True),
        ('minCardinality="1", maxCardinality="2"', True),
        (r'note="not \"x\", cardinality=0, gci_relation=x"', True),
    ],
)
def test_qualifiers_that_restrict_or_deny_a_clause(clause, qualifiers, is_edge):
    text = TWO_TERMS.format(f"{clause} {{{qualifiers}}} ! b, cardinality=0, c")
    dag = read(text + "[Typedef]\nid: part_of", relations=["is_a", "part_of"])
    assert dag.is_ancestor("b", "a") == is_edge


@pytest.mark.parametrize("relation", ["is_a", "OBO_REL:is_a"])
def test_is_a_may_be_written_as_a_relationship(relation):
    text = TWO_TERMS.format(f"relationship: {relation} b\nrelationship: is_about c")
    assert parents(read(text)) == parents(read(text, relations=relation)) == {"a": ["b"], "b": []}
    assert parents(read(text, relations=())) == {"a": [], "b": []}


@pytest.mark.parametrize("rest", ["", ' "part of"', ' "part of" {source="x"} ! a', ' {source="x"}'])
def test_a_relation_goes_by_its_xref(rest):
    text = TWO_TERMS.format(f"relationship: in b\n[Typedef]\nid: in\nxref: BFO:0000050{rest}")
    assert read(text, relations="BFO:0000050").is_ancestor("b", "a")


def test_lines_that_cannot_matter_are_skipped_with_one_warning():
    rest = "# a note\\\nis_a:\nis_a: ! gone\nalt_id:\nrelationship: \n#is_a: c\nis_a: b"
    text = "Made by hand, in 2004\n\nformat-version: 1.2\n" + TWO_TERMS.format(rest)
    with pytest.warns(cc.ConcestorWarning, match='line 1: "Made by hand.*5 more') as caught:
        assert parents(read(text)) == {"a": ["b"], "b": []}
    assert len(caught) == 1


def test_alt_ids_and_obsolete_terms_also_after_pickling():
    for dag in (read(TEXT), pickle.loads(pickle.dumps(read(TEXT)))):
        assert dag.lca("X:30", "X:3") == "X:3"
        assert dag.lca(["X:50", "X:6"], "X:4", unknown="skip").tolist() == ["X:5", None]
        assert [node in dag for node in ("X:50", "X:6", "X:8", "BFO:50")] == [True, *[False] * 3]
        with pytest.raises(
            cc.UnknownNodeError, match='"X:6".*obsolete.*replaced_by "X:1", "X:2"; consider "X:3"'
        ):
            dag.depth(["X:1", "X:6"])
        with pytest.raises(cc.UnknownNodeError, match='alt_id of "X:6", which is obsolete'):
            dag.depth("X:60")


def test_a_subset_keeps_the_alt_ids_of_its_terms():
    part = pickle.loads(pickle.dumps(read(TEXT).subset(["X:30", "X:1"])))
    assert parents(part) == {"X:3": ["X:1"], "X:1": []}
    assert ("X:30" in part, "X:50" in part) == (True, False)
    with pytest.raises(cc.UnknownNodeError, match="obsolete"):
        part.depth("X:6")


def obsolete_terms(replacements):
    stanzas = (
        f"[Term]\nid: {old}\nis_obsolete: true\n" + "".join(f"replaced_by: {n}\n" for n in new)
        for old, new in replacements.items()
    )
    return "".join(stanzas)


@pytest.mark.parametrize("step", [1, -1])
def test_obsolete_terms_may_stand_for_their_replacements(step):
    replaced = {"x": ["a"], "y": ["x"], "z": ["y", "y"], "via_alt": ["old"], "same": ["a", "old"]}
    left = {"none": [], "two": ["a", "b"], "on": ["two"], "out": ["Y:1"], "p": ["q"], "q": ["p"]}
    text = TWO_TERMS.format("") + obsolete_terms(dict([*(replaced | left).items()][::step]))
    text += "[Term]\nid: z\nalt_id: older\n[Term]\nid: c\nis_a: z\nreplaced_by: b\n"
    dag = read(text, obsolete="replace")
    for again in (dag, pickle.loads(pickle.dumps(dag))):
        assert parents(again) == {"a": [], "b": [], "c": ["a"]}
        assert again.lca([*replaced, "older"], "c").tolist() == ["a"] * 6
        for term in left:
            with pytest.raises(cc.UnknownNodeError, match="obsolete"):
                again.depth(term)
    with pytest.raises(ValueError, match='obsolete "skip".*"raise", "replace"'):
        read(text, obsolete="skip")


def test_a_long_chain_of_replacements():
    text = obsolete_terms({f"t{n}": [f"t{n + 1}"] for n in range(30_000)}) + "[Term]\nid: t30000"
    assert read(text, obsolete="replace").lca("t0", "t15000") == "t30000"


def test_files_that_were_saved_earlier():
    """Both hold examples/data/symptoms.obo, and the second scores each node by its depth."""
    dag, lin = (cc.load(ROOT / f"tests/saved/v2/{name}.cc") for name in ("Dag", "Similarity"))
    assert dag.name(dag.lcas("SYM:12", "SYM:14")).tolist() == ["pain", "nervous symptom"]
    assert (lin.ancestor("SYM:90", "SYM:09"), lin.pairs("SYM:90", "SYM:09")) == ("SYM:08", 0.8)
    with pytest.raises(cc.UnknownNodeError, match='replaced_by "SYM:11"'):
        dag.depth("SYM:91")


def test_tables_of_another_layout_are_rebuilt(tmp_path):
    read(TEXT).save(path := tmp_path / "dag.cc")
    path.write_bytes(re.sub(rb'"layout":"\d"', b'"layout":"0"', path.read_bytes()))
    assert b'"version":"2","layout":"0"' in path.read_bytes()
    dag = cc.load(path, verify=False)
    assert parents(dag) == PARENTS and dag.lcas("X:50", "X:4").tolist() == ["X:5"]


def test_an_alt_id_that_is_taken():
    dag = read("[Term]\nid: a\nalt_id: b\nalt_id: x\n[Term]\nid: b\nalt_id: x\n")
    assert dag.lca("b", "b") == "b"
    with pytest.raises(cc.UnknownNodeError, match='alt_id of both "a" and "b"'):
        dag.depth("x")


@pytest.mark.parametrize(
    ("rest", "says", "expected"),
    [
        (
            "is_a: p\nis_a: q",
            'line 3: no stanza .* "p".*1 more',
            {"a": ["p", "q"], "p": [], "q": []},
        ),
        ("is_a: p\n[Term]\nid: p\nis_obsolete: true", 'line 3: .*"p" is obsolete', {"a": []}),
        ("name: x\nname: y", 'line 4: "a" has a second name', {"a": []}),
        ("is_a:", "line 3: this is_a has no value", {"a": []}),
        ("# note", 'line 3: "# note" is not OBO', {"a": []}),
        ("[Trem]\nid: b", 'line 3: stanzas of the kind "Trem"', {"a": []}),
    ],
)
def test_what_is_read_with_a_warning(rest, says, expected):
    with pytest.warns(UserWarning, match=says):
        assert parents(read(f"[Term]\nid: a\n{rest}\n")) == expected


def test_a_relation_that_the_file_lacks_is_a_warning():
    with pytest.warns(UserWarning, match='no relation "partof"'):
        assert parents(read(TEXT, relations=["is_a", "partof"])) == PARENTS


def test_a_file_with_imports_is_expected_to_lack_parents():
    assert read("import: other.obo\n[Term]\nid: a\nis_a: p\n").roots.tolist() == ["p"]


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        ("", 1, r"no \[Term\]"),
        ('<?xml version="1.0"?>', 1, "XML, such as OWL"),
        ('{\n"graphs": []}', 1, "JSON"),
        ("id: a\n", 1, "in no stanza"),
        ("[Term]\nname: x\n\n[Term]\nid: b", 1, "has no id"),
        ("[Term]\nid: a\n\n[Term]\n", 4, "has no id"),
        ("[Term]\nid: a\n\nid: b", 4, "already has an id"),
        ("[Term]\r\nid: a\r\n\r\n[Term\r\n", 4, "heading"),
        ("[Term]\nid:\n", 2, "id takes one id"),
        ("[Term]\nid: a\nis_a X:1", 3, 'expected "tag: value", but found "is_a X:1"'),
        ("[Term]\nid: a\nis_a: b c", 3, "is_a takes one id"),
        ('[Term]\nid: a\nis_a: b {x="}', 3, "is_a takes one id"),
        ("[Term]\nid: a\nrelationship: part_of ! b", 3, "a relation and an id"),
        ("[Term]\nid: a\nis_obsolete: yes", 3, "not true or false"),
        ("[Term]\nid: a\ncomment: C:\\\nis_a: b", 3, "ends with a backslash"),
        ("[Term]\nid: a\nis_a: b\n[Term]\nid: b\nis_a: a", 3, 'cycle: "a" -> "b" -> "a"'),
        ("[Term]\nid: a\nsome prose", 3, 'expected "tag: value"'),
        ("prose, and nothing else", 1, r"no \[Term\]"),
    ],
)
def test_a_broken_file_gives_its_line_and_the_cause(text, line, cause):
    with pytest.raises(ValueError, match=f"line {line}\\b.*{cause}"):
        read(text, relations=["is_a", "part_of"])


def test_broken_bytes():
    with pytest.raises(ValueError, match="line 12.*not UTF-8.*encoding="):
        cc.read_obo(io.BytesIO(TEXT.encode("cp1252")))
    with pytest.raises(ValueError, match="truncated"):
        cc.read_obo(io.BytesIO(gzip.compress(TEXT.encode())[:-20]))


def test_the_example():
    printed = subprocess.check_output(
        [sys.executable, ROOT / "examples/rank_diseases.py"], text=True
    )
    assert [line.split("\t")[1] for line in printed.splitlines()][:2] == [
        "migraine",
        "gastroenteritis",
    ]
