"""What finds a taxon: scientific names, synonyms, taxids as text, and BLAST's lists of them."""

import pickle

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from places import SAVED

import concestor as cc

PARENTS = {1: 1, 2: 1, 30: 2, 31: 30, 32: 30, 40: 2, 50: 1}
NAMES = [
    (1, "root", "", "scientific name"),
    (2, "Top", "", "scientific name"),
    (30, "Oldgenus", "", "synonym"),
    (30, "Oldgenus", "", "equivalent name"),
    (30, "Bacillus", "Bacillus <firmicutes>", "scientific name"),
    (31, "One", "", "scientific name"),
    (31, "Two", "", "synonym"),
    (31, "bug", "bug <one>", "common name"),
    (31, "One Smith 1900", "", "authority"),
    (32, "Two", "", "scientific name"),
    (32, "Deux", "", "equivalent name"),
    (40, "50", "", "scientific name"),
    (40, "bug", "", "genbank common name"),
    (50, "Bacillus", "Bacillus <walking sticks>", "scientific name"),
    (99, "Stray", "", "synonym"),
]


@pytest.fixture(scope="module")
def dump(tmp_path_factory):
    folder = tmp_path_factory.mktemp("dump")
    nodes = [(taxid, parent, "no rank") for taxid, parent in PARENTS.items()]
    files = {"nodes": nodes, "names": NAMES, "merged": [(33, 32)], "delnodes": [(7,)]}
    for name, rows in files.items():
        lines = ("\t|\t".join(map(str, row)) + "\t|\n" for row in rows)
        (folder / f"{name}.dmp").write_bytes("".join(lines).encode())
    return folder


@pytest.fixture(scope="module", params=["read", "pickled", "version 2"])
def tax(request, dump):
    if request.param == "version 2":
        return cc.load(SAVED / "v2" / "synonyms.cc")
    tax = cc.read_taxdump(dump)
    return tax if request.param == "read" else pickle.loads(pickle.dumps(tax))


FOUND = {
    "Oldgenus": 30,
    "Bacillus <firmicutes>": 30,
    "Bacillus <walking sticks>": 50,
    "Deux": 32,
    "bug <one>": 31,
    "Two": 32,  # A scientific name wins over a synonym,
    "50": 40,  # and over a taxid.
    "31": 31,
    "33": 32,
}


def test_every_kind_of_name(tax):
    for name, taxid in FOUND.items():
        assert name in tax
        assert tax.id(name) == tax.lca(name, name) == taxid
    assert tax.id([*FOUND]).tolist() == tax.ancestor([*FOUND], 0).tolist() == [*FOUND.values()]
    assert tax.name("Oldgenus") == "Bacillus"
    assert not any(name in tax for name in ("One Smith 1900", "Stray", "", "99", "+31", "9" * 30))
    assert tax.lca_of(["Oldgenus", 40], unknown="skip") == 2


@pytest.mark.parametrize(("name", "taxids"), [("bug", "31, 40"), ("Bacillus", "30, 50")])
def test_a_shared_name_is_ambiguous(tax, name, taxids):
    for asked in (name, [name]):
        with pytest.raises(cc.AmbiguousNameError, match=f"ids {taxids}$"):
            tax.depth(asked, unknown="skip")


def test_without_synonyms(dump):
    tax = cc.read_taxdump(dump, synonyms=False)
    assert ("Oldgenus" in tax, tax.id("31")) == (False, 31)
    assert b'"version":"1"' in pickle.dumps(tax)
    assert b'"version":"2"' in pickle.dumps(cc.read_taxdump(dump))


def test_digits_are_no_id_in_a_plain_tree():
    assert "2" not in cc.Tree.from_edges(child=[2], parent=[1], names=["b"])


@pytest.mark.parametrize(
    "column", [list, np.array, pd.Series, pd.Categorical, pl.Series, pa.array], ids=repr
)
def test_a_cell_with_several_taxids(tax, column):
    cells = column(["31", "31;32", "32; 40;", "N/A", "31;99", "40"])
    keys, answers = tax.lca_by([*"abcdea"], cells, unknown="skip")
    assert dict(zip(keys, answers, strict=True)) == {"a": 2, "b": 30, "c": 2, "d": -1, "e": 31}
    offsets = [0, 0, 2, 3, 3, 5, 6]
    answers = tax.lca_groups(cells, offsets=offsets, unknown="skip")
    assert answers.tolist() == [-1, 30, 2, -1, 31, 40]


def test_each_taxid_of_a_cell_has_its_rows_weight(tax):
    assert tax.lca_groups([["31", "32"], ["40"]], unknown="skip").tolist() == [30, 40]
    assert tax.lca_of([31, "32;40"]) == 2
    for weight, expected in ((1, 2), (2, 30)):
        options = {"weights": [weight, 1], "fraction": 0.75}
        assert tax.lca_of(["31;32", 40], **options) == expected
        assert tax.lca_groups([["31;32", 40]], **options)[0] == expected
        assert tax.lca_by([5, 5], ["31;32", 40], **options)[1][0] == expected


def test_errors_name_the_row_and_the_taxid(tax):
    with pytest.raises(cc.UnknownNodeError, match="group 1, position 1: taxid 7 was deleted"):
        tax.lca_groups([["31;32"], [40, "31;7"]])
    with pytest.raises(cc.UnknownNodeError, match="taxid 7 was deleted"):
        tax.depth("7")
    with pytest.raises(cc.UnknownNodeError, match="lca_of"):
        tax.depth("31;32")
    with pytest.raises(cc.UnknownNodeError, match="Top;One"):
        tax.lca_of(["Top;One"])
