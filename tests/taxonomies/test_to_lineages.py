"""Writing lineages, and locating those that leave out levels."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from twins import forests, lineage, random_parents, write_taxdump

import concestor as cc

RANKS = ["family", "genus", "species"]


def taxonomy(parents, names, ranks):
    return cc.Taxonomy.from_edges(
        child=range(len(parents)), parent=parents, names=names, ranks=ranks
    )


def check_lineages(parents, nodes):
    size = len(parents)
    names, ranks = [f"é{node}" for node in range(size)], [RANKS[node % 3] for node in range(size)]
    tax, skipped = taxonomy(parents, names, ranks), parents.count(-1) == 1
    paths = [lineage(parents, node) for node in nodes]
    strings = tax.to_lineages(nodes, sep=" > ").tolist()
    assert strings == [" > ".join(names[node] for node in path[skipped:]) for path in paths]
    assert tax.locate(strings, sep=" > ").tolist() == nodes
    lowest = [{ranks[node]: names[node] for node in path} for path in paths]
    assert tax.to_lineages(nodes, RANKS, prefixes=True, fill="?").tolist() == [
        ";".join(f"{rank[0]}__{found.get(rank, '?')}" for rank in RANKS) for found in lowest
    ]


@given(forests(), st.data())
def test_lineages_equal_a_climb(parents, data):
    check_lineages(parents, data.draw(st.lists(st.integers(0, len(parents) - 1))))


def test_many_lineages():
    nodes = np.random.default_rng(0).integers(0, 5000, 20_000)
    check_lineages(random_parents(5000).tolist(), nodes.tolist())


def test_shapes_and_unknown_nodes(tmp_path):
    tax = cc.read_taxdump(write_taxdump(tmp_path / "dump"))
    assert tax.to_lineages("human") == "Eukaryota;Homininae;Homo;Homo sapiens"
    assert tax.to_lineages(9605, prefixes=True) == "d__Eukaryota;fs__Homininae;g__Homo"
    assert (tax.to_lineages(1), tax.to_lineages(2, []), tax.to_lineages(2, "genus")) == ("",) * 3
    assert tax.to_lineages(2, ["domain", "clade"], prefixes=True, fill="x") == "d__Bacteria;x"
    assert tax.to_lineages([[2, 0], [None, 1]], unknown="skip").tolist() == [
        ["Bacteria", None],
        [None, ""],
    ]
    assert tax.to_lineages(0, unknown="skip") is None
    with pytest.raises(cc.UnknownNodeError, match="unknown taxid 0"):
        tax.to_lineages([2, 0])
    with pytest.raises(ValueError, match='unknown rank "genuss"'):
        tax.to_lineages(2, ["genuss"])
    with pytest.raises(ValueError, match="separator"):
        tax.to_lineages(2, sep="")


@pytest.mark.parametrize("row", ["d__B;g__G", "d:B;g:G", "d_B;g_G"])
def test_a_prefix_is_not_doubled(row):
    tax = cc.Taxonomy.from_lineages([row])
    assert tax.to_lineages(2, ["domain", "genus", "species"], prefixes=True) == row + ";s__"


@pytest.mark.parametrize("ids", [[10, 20, 30], [*"abc"]])
def test_a_taxon_with_no_name_is_its_id(ids):
    tax = cc.Taxonomy.from_edges(child=ids[1:], parent=ids[:2], ranks=RANKS[:2])
    assert tax.to_lineages(ids[2]) == tax.to_lineages(ids[2], RANKS[:2]) == f"{ids[1]};{ids[2]}"


def test_a_name_with_the_separator_in_it():
    tax = cc.Taxonomy.from_lineages(["A|x;y", "A|z;y"], sep="|")
    with pytest.warns(cc.ConcestorWarning, match='"x;y" .*sep=') as caught:
        assert tax.to_lineages([2, 3]).tolist() == ["A;x;y", "A;z;y"]
    assert len(caught) == 1


def test_a_deep_lineage():
    size = 200_000
    tax = taxonomy(np.arange(size) - 1, ["x"] * (size - 1) + ["y"], ["clade"] * size)
    assert tax.to_lineages(size - 1) == "x;" * (size - 2) + "y"
    assert tax.locate("x;x;y", exact=False) == size - 1


def naive_locate(parents, names, wanted):
    """The nodes that `wanted` may stand for."""
    paths = {node: lineage(parents, node) for node in range(len(parents))}
    found = []
    for node, path in paths.items():
        above = iter(names[step] for step in path[:-1])
        if names[node] == wanted[-1] and all(name in above for name in wanted[:-1]):
            found.append(node)
    return [top for top in found if all(top in paths[node] for node in found)] or found


@given(forests(max_size=25), st.data())
def test_inexact_lineages_equal_a_search(parents, data):
    size, name = len(parents), st.sampled_from("abcdef")
    names = data.draw(st.lists(name, min_size=size, max_size=size))
    tax, wanted = (
        taxonomy(parents, names, ["clade"] * size),
        data.draw(st.lists(name, min_size=1, max_size=3)),
    )
    try:
        exact = tax.locate(";".join(wanted), unknown="skip")
    except cc.AmbiguousNameError:
        exact = None
    found = naive_locate(parents, names, wanted) if exact is None else [exact]
    if len(found) > 1:
        with pytest.raises(cc.AmbiguousNameError):
            tax.locate(";".join(wanted), exact=False, unknown="skip")
    else:
        assert [tax.locate(";".join(wanted), exact=False, unknown="skip")] == (found or [None])


def test_namesakes_in_ncbi():
    rows = [
        (1, 1, "root", "no rank"),
        (2, 1, "cellular organisms", "no rank"),
        (3, 2, "Bacteria", "domain"),
        (4, 3, "Bacillaceae", "family"),
        (5, 4, "Bacillus", "genus"),
        (6, 2, "Eukaryota", "domain"),
        (7, 6, "Bacillus", "genus"),
        (8, 6, "Drosophila", "genus"),
        (9, 8, "Drosophila", "subgenus"),
    ]
    child, parent, names, ranks = zip(*rows, strict=True)
    tax = cc.Taxonomy.from_edges(child=child, parent=parent, names=names, ranks=ranks)
    wanted = {
        "Bacteria;Bacillus": 5,
        "Eukaryota;;Bacillus;": 7,
        "d__Bacteria; p__; g__Bacillus": 5,
        "d:Bacteria(1.00);g:Bacillus(0.90)": 5,
        "Eukaryota;Drosophila": 8,
        "Drosophila;Drosophila": 9,
        "gs__Drosophila": 9,
        "Bacillus;Bacteria": -1,
        "": 1,
    }
    assert tax.locate(list(wanted), exact=False, unknown="skip").tolist() == list(wanted.values())
    assert tax.locate("Bacteria;Bacillus", unknown="skip") is None
    with pytest.raises(cc.AmbiguousNameError, match='"Bacillus" names several taxa'):
        tax.locate("Bacillus", exact=False)
    with pytest.raises(cc.UnknownNodeError, match='row 1: "Firmicutes" names no taxon'):
        tax.locate(["Bacteria", "Bacteria;Firmicutes;Bacillus"], exact=False)


def test_seven_ranks_lead_back_to_their_taxon(data):
    tax = cc.read_taxdump(data / "taxdump" / "wol2017")
    ranks = ["domain", "phylum", "class", "order", *RANKS]
    taxids = tax.ids[np.isin(tax.rank(tax.ids), ranks[1:])]
    for prefixes in (False, True):
        found = tax.locate(tax.to_lineages(taxids, ranks, prefixes=prefixes), exact=False)
        assert found.tolist() == taxids.tolist()
