"""Taxonomies from tables of edges."""

import pickle

import pandas as pd
import pytest

import concestor as cc


def test_integer_ids_are_taxids():
    tax = cc.Taxonomy.from_edges(
        child=[31, 30, 32, 31, 5],
        parent=[30, 1, 30, 30, 0],
        no_parent=0,
        ranks=pd.Categorical(["species", "genus", None, "species", "domain"]),
        names=["Aus bus", "Aus", None, "Aus bus", "Other"],
    )
    tax = pickle.loads(pickle.dumps(tax))
    assert tax.rank([31, 30, 32, 1]).tolist() == ["species", "genus", "no rank", "no rank"]
    assert tax.at_ranks(["Aus bus", "32"], ["genus"])["genus"].tolist() == ["Aus", "Aus"]
    assert (tax.lca_of(["31;32"]), tax.roots.tolist()) == (30, [5, 1])


def test_string_ids_in_a_forest():
    org = cc.Taxonomy.from_edges(
        child=["sales", "ann", "bo"], parent=["acme", "sales", None], ranks=["unit", "", ""]
    )
    assert org.at_ranks(["ann", "bo"], "unit", labels="ids")["unit"].tolist() == ["sales", None]
    assert org.locate(["acme/sales/ann", "bo", "ann", ""], sep="/", unknown="skip").tolist() == [
        "ann",
        "bo",
        None,
        None,
    ]


def test_without_ranks_it_is_a_tree():
    assert type(cc.Taxonomy.from_edges(child=[1], parent=[0], lengths=[2])) is cc.Tree


@pytest.mark.parametrize(
    ("ranks", "error", "says"),
    [
        (["genus", "species"], ValueError, "rows 0 and 1 .*different ranks"),
        (["genus"], ValueError, "child and ranks must have the same length"),
        ([1, 1], TypeError, "ranks must be strings"),
    ],
)
def test_errors(ranks, error, says):
    with pytest.raises(error, match=says):
        cc.Taxonomy.from_edges(child=[2, 2], parent=[1, 1], ranks=ranks)
