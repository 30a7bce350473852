"""Lineages as mothur, SINTAX, MMseqs2 and RESCRIPt write them, and the warnings about the rest."""

import csv

import numpy as np
import pandas as pd
import pytest

import concestor as cc

pytestmark = pytest.mark.filterwarnings("error::concestor.ConcestorWarning")
from_lineages = cc.Taxonomy.from_lineages


def taxa(tax):
    """Each name below the root, with its rank."""
    return list(zip(tax.name(tax.ids[1:]), tax.rank(tax.ids[1:]), strict=True))


def names(tax):
    return tax.name(tax.ids[1:]).tolist()


def warned(says, *arguments, **options):
    """The taxonomy of a call that gives exactly one warning."""
    with pytest.warns(cc.ConcestorWarning, match=says) as caught:
        tax = from_lineages(*arguments, **options)
    assert len(caught) == 1
    return tax


MOTHUR = [
    'B(100);"F"(100);G(98);',
    'B(100);"F"(99);G(51);',
    "B(99);unclassified;unclassified;",
    "B(95);B_unclassified(95);B_unclassified(95);",
    "unknown;unknown_unclassified;unknown_unclassified;",
    "B(87.8);clade(2)(80);g__(80);",
]


@pytest.mark.parametrize("copies", [1, 700])
@pytest.mark.parametrize("form", ["strings", "lists", "table"])
def test_confidences_are_dropped(form, copies):
    rows = MOTHUR * copies
    if form != "strings":
        rows = [row.split(";") for row in rows]
    rows = pd.DataFrame(rows) if form == "table" else rows
    tax = from_lineages(rows)
    assert names(tax) == [
        *("B", '"F"', "G", "unclassified", "unclassified", "B_unclassified", "B_unclassified"),
        *("unknown", "unknown_unclassified", "unknown_unclassified", "clade(2)"),
    ]
    assert tax.locate(rows).tolist() == [3, 3, 5, 7, 10, 11] * copies
    assert tax.locate('B(7);"F"(7)') == tax.locate('B;"F"') == 2


def test_the_first_confidence_may_come_late():
    rows = ["unknown;unclassified", "B;F(90)", *["B(100);F(99)"] * 3]
    assert names(from_lineages(rows)) == ["unknown", "unclassified", "B", "F"]


def test_a_few_rows_of_mothur_among_plain_ones():
    assert names(from_lineages(["B;F;G"] * 9 + ["B(100);F(99);G(98);"])) == ["B", "F", "G"]


@pytest.mark.parametrize(
    "rows",
    [
        ["A;clade(2)", "A;clade(3)", "A;clade"],
        ["clade(2);A", "clade(3);B"],
        ["Group(MHVG);Group(MGI)"],
        ["Smith(1998);Jones(2001)"],
        ["A;B;C", "type(1);type(2)"],
    ],
)
def test_other_brackets_stay(rows):
    tax = from_lineages(rows)
    assert tax.to_lineages(tax.locate(rows)).tolist() == rows
    assert tax.locate("A;clade(4)", unknown="skip") is None


def test_sintax():
    rows = ["d:B(1.0000),p:P(0.9991),g:G(0.99)", "d:B(1.00),p:P(0.80),g:G(0.51),s:(0.1)", "", None]
    expected = [("d:B", "domain"), ("p:P", "phylum"), ("g:G", "genus")]
    tax = from_lineages(rows, sep=",")
    assert taxa(tax) == taxa(from_lineages(["d:B,p:P,o:,g:G"], sep=",")) == expected
    assert tax.locate([*rows[:2], "d:B,p:P,o:"], sep=",").tolist() == [3, 3, 2]


def test_mmseqs2():
    tax = from_lineages(["-_cellular organisms;d_B;-_T group;g_G;s_G x", "unclassified"])
    ranks = ["no rank", "domain", "no rank", "genus", "species", "no rank"]
    assert tax.rank(tax.ids[1:]).tolist() == ranks
    assert taxa(from_lineages(["d_B;g_G"])) == [("d_B", "domain"), ("g_G", "genus")]


@pytest.mark.parametrize(("row", "sep"), [("clothes;t_shirts;s_", ";"), ("d:/data/c_code", "/")])
def test_ordinary_names_have_no_short_prefixes(row, sep):
    assert taxa(from_lineages([row], sep=sep)) == [(name, "no rank") for name in row.split(sep)]


def test_rescripts_prefixes():
    rows = [
        "f__F; fs__; t__T; ts__; g__G; sgs__; s__S; ssb__; f__x",
        "f__F; t__U; g__",
        "f__F; t__T; g__G; s__S; ssb__y; t__z",
    ]
    assert dict(taxa(from_lineages(rows))) == {
        **{"f__F": "family", "t__T": "tribe", "t__U": "tribe", "g__G": "genus"},
        **{"s__S": "species", "f__x": "forma", "ssb__y": "subspecies", "t__z": "strain"},
    }
    assert from_lineages(["f__F;g__;s__;t__SGB1"]).rank("t__SGB1") == "strain"


@pytest.mark.parametrize("mark", ["na", "NA", "null", "None", "nan", "g__NA"])
def test_marks_of_an_empty_rank(mark):
    rows = [f"B;{mark};{mark}"] * 2
    assert names(warned("missing=", rows)) == ["B", mark, mark]
    assert names(from_lineages(rows, missing=[])) == ["B", mark, mark]
    tax = from_lineages(rows, missing=mark)
    assert (names(tax), tax.locate(rows, missing=mark).tolist()) == (["B"], [1, 1])


@pytest.mark.parametrize("column", [list, tuple, set, np.array, pd.Series])
def test_missing_names(column):
    missing = column(["NA", "unclassified"])
    rows = ["A(9);NA(9);x(9)", "A(9);g__unclassified(9);unclassified;NA"]
    tax = from_lineages(rows, ranks=["family", "genus", "species"], missing=missing)
    assert taxa(tax) == [("A", "family"), ("x", "species")]
    assert tax.locate(rows, missing=missing).tolist() == [2, 1]


def test_a_missing_integer():
    assert names(from_lineages(np.array([[2, 0, 561]] * 2), missing=0)) == ["2", "561"]


@pytest.mark.parametrize(
    ("row", "sep"),
    [
        ("d:B,g:G", ","),
        ("d:B(1.00),g:G(0.9)", ","),
        ("d_B|g_G", "|"),
        ("B(87.8),G(59.8)", ","),
        ("k__B.g__G", "."),
        ("d__B g__G", " "),
        ("d__B > g__G", ">"),
    ],
)
def test_a_lineage_that_was_not_split(row, sep):
    assert len(warned(f'"[{sep}]" .*sep=', [row, row])) == 2
    assert len(from_lineages([row], sep=sep)) == 3


def test_invisible_characters_around_names_and_ranks():
    tax = from_lineages(["\ufeffd__B;g__É\r\n", "d__B;\xa0g__É\xa0;\xa0s__"])
    assert taxa(tax) == [("d__B", "domain"), ("g__É", "genus")]
    tax = from_lineages({"\ufeffDomain": ["B"], "Genus ": ["G"]})
    assert tax.to_lineages("G", ["superkingdom", "genus", "Genus "]) == "B;G;G"


def test_integer_labels():
    tax = warned("labels as strings", ["A;B", "A;C"], labels=[2, 1])
    assert names(tax) == names(from_lineages(["A;B", "A;C"], labels=["2", "1"]))


@pytest.mark.parametrize("ids", [["o1", "o2", "o3"], [7, 8, 9]])
@pytest.mark.parametrize("header", [["otu", "domain", "genus"], [0, 1, 2]])
def test_a_first_column_of_ids(header, ids):
    table = pd.DataFrame(dict(zip(header, [ids, [*"BBA"], [*"xyz"]], strict=True)))
    assert len(warned("labels=", table)) == 10
    assert len(from_lineages(table.iloc[:, 1:], labels=table.iloc[:, 0].astype(str))) == 9


def test_a_taxonomy_with_no_ranks():
    tax = from_lineages(["A;B"])
    for ask, answer in [
        (lambda: tax.at_ranks("B", ["family", "genus"]), {"family": None, "genus": None}),
        (lambda: tax.ancestor_at_rank("B", "genus"), None),
        (lambda: tax.to_lineages("B", ["family", "genus"]), ";"),
    ]:
        with pytest.warns(cc.ConcestorWarning, match="ranks=") as caught:
            assert ask() == answer
        assert len(caught) == 1
    assert (tax.ancestor_at_rank("B", "no rank"), tax.to_lineages("B")) == (2, "A;B")


def test_prefixes_that_contradict_the_ranks():
    tax = warned("ranks=", ["d__B;g__G", "d__B;g__H"], ranks=["domain", "family", "genus"])
    assert tax.rank("g__G") == "family"


SEVEN = ["Kingdom", "Phylum", "Class", "Order", "Family", "Genus", "Species"]
CLEAN = {
    "Greengenes": ["k__Bacteria; p__[Thermi]; c__; o__; f__; g__; s__", "Unassigned"],
    "SILVA 138": [
        "d__Bacteria; p__P; c__C; o__Clostridia_vadinBB60_group; f__uncultured; g__Incertae_Sedis",
        "d__Bacteria; p__SAR324_clade(Marine_group_B); c__JG30-KF-CM45; o__11-24; f__A4b",
    ],
    "SILVA 132": ["D_0__Bacteria;D_1__P;Ambiguous_taxa;D_3__uncultured bacterium;D_4__;D_10__"],
    "SILVA": ["Bacteria;Marinimicrobia (SAR406 clade);", "Archaea;uncultured;", "Eukaryota;SAR;"],
    "UNITE": ["k__Fungi;p__unidentified;c__unidentified;o__Fungi_ord_Incertae_sedis"],
    "two tops": ["k__Bacteria;p__uncultured", "k__Archaea;p__uncultured"],
}


@pytest.mark.parametrize("source", CLEAN)
def test_clean_lineages_give_no_warning(source):
    rows = CLEAN[source]
    table = pd.Series(rows).str.split(";", expand=True)
    sizes = {
        len(from_lineages(rows)),
        len(from_lineages(rows, ranks=["domain", *SEVEN[1:]])),
        len(from_lineages(table)),
        len(from_lineages(table.rename(columns=dict(enumerate(SEVEN))))),
    }
    assert len(sizes) == 1


def test_gtdb_gives_no_warning(data):
    with open(data / "lineages" / "gtdb_ar122_r89.tsv", encoding="utf-8") as file:
        lineages = [lineage for _, lineage in csv.reader(file, delimiter="\t")]
    table = pd.DataFrame([row.split(";") for row in lineages], columns=SEVEN)
    tax = from_lineages(table)
    assert tax.to_lineages(tax.locate(table), prefixes=True).tolist() == lineages
