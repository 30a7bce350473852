"""Taxonomies from lineages, finding lineages in them, and tables of ranks."""

import csv
import pickle

import arro3.core
import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from hypothesis import given
from hypothesis import strategies as st
from marks import needs_posix
from twins import forests, run_python, write_taxdump

import concestor as cc

RANKS = ["family", "genus", "species"]
ROWS = [
    ["A", "uncultured", "x"],
    ["B", "uncultured", None],
    ["A", None, "y"],
    ["A", "uncultured", "x"],
]
STRINGS = ["A; uncultured; x;", "B;uncultured;", " A ;; y", "A;uncultured;x"]
COLUMNS = dict(zip(RANKS, map(list, zip(*ROWS, strict=True)), strict=True))


def facts(tax):
    return [query(tax.ids).tolist() for query in (tax.name, tax.parent, tax.rank)]


EXPECTED = [
    ["root", "A", "uncultured", "x", "B", "uncultured", "y"],
    [-1, 0, 1, 2, 0, 4, 1],
    ["no rank", "family", "genus", "species", "family", "genus", "species"],
]
FORMS = {
    "strings": lambda: STRINGS,
    "NumPy strings": lambda: np.array(STRINGS),
    "pandas strings": lambda: pd.Series(STRINGS, index=[3, 2, 1, 0]),
    "categories": lambda: pd.Series(STRINGS, dtype="category"),
    "polars strings": lambda: pl.Series(STRINGS),
    "Arrow strings": lambda: pa.chunked_array([STRINGS[:1], STRINGS[1:]]),
    "objects": lambda: pd.Series(STRINGS, dtype=object),
    "a generator": lambda: iter(STRINGS),
    "lists": lambda: ROWS,
    "ragged tuples": lambda: [tuple(row.rstrip(";").split(";")) for row in STRINGS],
    "pandas lists": lambda: pd.Series(ROWS),
    "polars lists": lambda: pl.Series(ROWS),
    "Arrow lists": lambda: pa.array(ROWS),
    "a 2-D array": lambda: np.array(ROWS, object),
    "a frame with no header": lambda: pd.DataFrame(ROWS),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_taxonomy(form):
    tax = cc.Taxonomy.from_lineages(FORMS[form](), ranks=RANKS)
    assert facts(tax) == EXPECTED
    assert tax.locate(FORMS[form]()).tolist() == [3, 5, 6, 3]


def duckdb_relation(columns):
    return duckdb.from_arrow(pa.table(columns))


def arro3_table(columns):
    return arro3.core.Table.from_arrow(pa.table(columns))


def batch_reader(columns):
    return pa.table(columns).to_reader(max_chunksize=3)


@pytest.mark.parametrize(
    "table",
    [dict, pd.DataFrame, pl.DataFrame, pa.table, duckdb_relation, arro3_table, batch_reader],
)
def test_a_header_gives_the_ranks(table):
    tax = cc.Taxonomy.from_lineages(table(COLUMNS | {"strain": [None] * 4}))
    assert facts(tax) == EXPECTED
    assert tax.locate(table(COLUMNS)).tolist() == [3, 5, 6, 3]
    assert cc.Taxonomy.from_lineages(table(COLUMNS), ranks=[*"abc"]).rank("y") == "c"


@pytest.mark.parametrize("column", [list, pa.array, pl.Series, pd.Series])
@pytest.mark.parametrize("last", ["A;B", ["A", "B"]], ids=repr)
def test_leading_nulls(column, last):
    tax = cc.Taxonomy.from_lineages(column([None] * 1000 + [last]))
    assert tax.name(tax.ids).tolist() == ["root", "A", "B"]


def test_prefixes_give_ranks_and_stay_in_names():
    rows = ["k__Bacteria|p__|c__C|o__|s__", "d__Archaea|g__G|__|D_5__|__init__", "Unassigned", None]
    tax = cc.Taxonomy.from_lineages(rows, sep="|")
    assert dict(zip(tax.name(tax.ids), tax.rank(tax.ids), strict=True)) == {
        "root": "no rank",
        "k__Bacteria": "kingdom",
        "c__C": "class",
        "d__Archaea": "domain",
        "g__G": "genus",
        "__init__": "no rank",
        "Unassigned": "no rank",
    }
    assert tax.ancestor_at_rank("g__G", "superkingdom") == tax.id("d__Archaea")


def test_one_name_at_two_ranks_under_one_parent():
    rows = ["A;;X", "A;;;X", "A;X"]
    tax = cc.Taxonomy.from_lineages(rows[:2], ranks=["clade", "clade", "genus", "species"])
    assert tax.rank(tax.locate(rows[:2])).tolist() == ["genus", "species"]
    with pytest.raises(cc.AmbiguousNameError, match='row 2: "X" names several taxa under "A"'):
        tax.locate(rows, unknown="skip")


@given(st.lists(st.lists(st.sampled_from(["a", "b", "é", ""]), max_size=4), max_size=40))
def test_it_equals_a_dict_of_paths(rows):
    nodes, ends = {(): 0}, []
    for row in rows:
        path = ()
        for level, name in enumerate(row):
            path += ((level, name),) * bool(name)
            nodes.setdefault(path, len(nodes))
        ends.append(nodes[path])
    strings = [" > ".join(row) for row in rows]
    tax = cc.Taxonomy.from_lineages(strings, sep=" > ", ranks=[*"0123"])
    paths = list(nodes)[1:]
    assert [column[1:] for column in facts(tax)] == [
        [path[-1][1] for path in paths],
        [nodes[path[:-1]] for path in paths],
        [str(path[-1][0]) for path in paths],
    ]
    assert tax.locate(strings, sep=" > ").tolist() == ends


def test_paths_that_differ_only_in_depth_or_in_their_gaps():
    assert len(cc.Taxonomy.from_lineages(["x;" * 20_000] * 2)) == 20_001
    rows = [f"{gaps:015b}".replace("0", ";").replace("1", "x;") for gaps in range(2**15)]
    assert len(cc.Taxonomy.from_lineages(rows, ranks=[*map(str, range(15))])) == 2**15


def test_enough_rows_to_grow_every_table():
    leaves = np.random.default_rng(0).integers(0, 20_000, 60_000)
    rows = [f"a{leaf % 7};b{leaf % 490};c{leaf}" for leaf in leaves]
    tax = cc.Taxonomy.from_lineages(rows, labels=np.arange(len(rows)).astype(str))
    ends = tax.parent(tax.ids[-len(rows) :])
    assert len(tax) == 1 + 7 + 490 + len(set(leaves)) + len(rows)
    assert tax.name(ends).tolist() == [f"c{leaf}" for leaf in leaves]
    assert tax.name(tax.parent(ends)).tolist() == [f"b{leaf % 490}" for leaf in leaves]
    assert tax.locate(rows).tolist() == ends.tolist()
    ranked = cc.Taxonomy.from_lineages(rows, ranks=RANKS)
    table = ranked.at_ranks(np.append(ends[:-1], 0).reshape(-1, 2), RANKS)
    assert [*zip(*(column.ravel() for column in table.values()), strict=True)] == [
        *(tuple(row.split(";")) for row in rows[:-1]),
        (None, None, None),
    ]
    assert tax.parent("59999") == ends[-1]
    assert "60000" not in tax  # Though a node has that number.


@pytest.mark.parametrize(
    ("lineages", "options", "says"),
    [
        (["A;B;", "A;B;C"], {"ranks": ["x", "y"]}, 'row 1: .*more names than ranks: "C"'),
        ([["A"], ["A", "", "C"]], {"ranks": ["x", "y"]}, "row 1: .*more names than ranks"),
        ({"x": ["A", "B"], "y": ["C"]}, {}, "row 1 is of the wrong length"),
        (["A", "B", "C"], {"labels": [*"xyx"]}, '"x" in row 2 is repeated from row 0'),
        (["A", "B"], {"labels": ["x", None]}, "label in row 1 is missing"),
        (["A", "B"], {"labels": ["x"]}, "row 1 has no label"),
        (["k__A", "k__A|p__B"], {}, r'row 1: .*sep="\|"'),
        (["A"], {"sep": ""}, "separator"),
    ],
)
def test_errors_give_the_row(lineages, options, says):
    with pytest.raises(ValueError, match=says):
        cc.Taxonomy.from_lineages(lineages, **options)


@pytest.mark.parametrize("lineages", ["A;B", {"x": "A;B"}, None, ["A", 1.5j]], ids=repr)
def test_what_is_no_column_of_lineages(lineages):
    with pytest.raises(TypeError, match="lineages"):
        cc.Taxonomy.from_lineages(lineages)


def test_locating_what_is_not_there():
    tax = cc.Taxonomy.from_lineages(STRINGS)
    assert (tax.locate("root;B"), tax.locate(""), tax.locate("B;x", unknown="skip")) == (4, 0, None)
    assert tax.locate(["A;x", None, np.nan, 7, "A"], unknown="skip").tolist() == [-1] * 4 + [1]
    with pytest.raises(cc.UnknownNodeError, match='row 1: "x" names no taxon under "B"'):
        tax.locate(["A", "B;x"])


def test_it_saves_and_pickles(tmp_path):
    tax = cc.Taxonomy.from_lineages(STRINGS, ranks=RANKS)
    tax.save(tmp_path / "tax")
    for copy in (cc.load(tmp_path / "tax"), pickle.loads(pickle.dumps(tax))):
        assert (facts(copy), copy.locate("A;;y")) == (EXPECTED, 6)


def test_a_table_of_ranks(tmp_path):
    tax = cc.read_taxdump(write_taxdump(tmp_path / "dump"))
    assert tax.locate("Bacteria; Escherichia") == 561
    ranks, taxids = ["domain", "phylum", "genus"], pd.array([63221, 2, 0, None], "Int64")
    table = tax.at_ranks(taxids, ranks, unknown="skip")
    assert {rank: column.tolist() for rank, column in table.items()} == {
        "domain": ["Eukaryota", "Bacteria", None, None],
        "phylum": [None] * 4,
        "genus": ["Homo", None, None, None],
    }
    assert tax.at_ranks([["Pan"], [2]], "genus", labels="ids")["genus"].tolist() == [[9596], [-1]]
    assert tax.at_ranks(562, ranks, labels="ids") == {"domain": 2, "phylum": None, "genus": 561}
    assert tax.at_ranks(5, ranks, unknown="skip") == dict.fromkeys(ranks)
    with pytest.raises(cc.UnknownNodeError, match=r"nodes\[1\]: unknown taxid 0"):
        tax.at_ranks([2, 0], ranks)
    with pytest.raises(ValueError, match='unknown rank "genuss"'):
        tax.at_ranks([2], ["genuss"])
    with pytest.raises(ValueError, match='"names" or "ids"'):
        tax.at_ranks([2], ranks, labels="both")


@given(forests(max_size=30), st.data())
def test_ancestors_at_a_rank_equal_a_climb(parents, data):
    size = len(parents)
    ranks = data.draw(st.lists(st.sampled_from(RANKS), min_size=size, max_size=size))
    tax = cc.Taxonomy.from_edges(child=range(size), parent=parents, ranks=ranks)
    for rank, column in tax.at_ranks(tax.ids, RANKS, labels="ids").items():
        climbs = (tax.lineage(node)[::-1] for node in range(size))
        assert column.tolist() == [next((n for n in up if ranks[n] == rank), -1) for up in climbs]


def test_gtdb(data):
    with open(data / "lineages" / "gtdb_ar122_r89.tsv", encoding="utf-8") as file:
        genomes, lineages = zip(*csv.reader(file, delimiter="\t"), strict=True)
    tax = cc.Taxonomy.from_lineages(lineages, labels=genomes)
    assert len(tax) == 1 + 2170 + 2392
    met = tax.lca("RS_GCF_000979745.1", ["RS_GCF_000980175.1", "GB_GCA_002498665.1"])
    assert tax.name(met).tolist() == ["s__Methanosarcina mazei", "d__Archaea"]
    table = tax.at_ranks(genomes, ["domain", "phylum", "class", "order", *RANKS])
    assert tuple(map(";".join, zip(*table.values(), strict=True))) == lineages


@needs_posix
def test_a_few_long_lineages_heed_signals():
    """A call that never looks at signals runs the handler once, however often the timer fires."""
    code = """
        import signal, concestor as cc
        runs = 0
        def handler(*_):
            global runs
            runs += 1
            if runs == 3:
                raise TimeoutError
        signal.signal(signal.SIGALRM, handler)
        rows = [f"{row};" * 50_000 for row in range(100)]
        cc.Taxonomy.from_lineages(["A"])
        try:
            signal.setitimer(signal.ITIMER_REAL, 0.05, 0.01)
            cc.Taxonomy.from_lineages(rows)
        except TimeoutError:
            print("stopped")
        signal.setitimer(signal.ITIMER_REAL, 0)
    """
    assert run_python(code) == "stopped"
