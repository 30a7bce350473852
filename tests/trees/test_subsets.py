"""Subsets of trees and taxonomies."""

import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from places import SAVED
from twins import forests, random_parents, write_taxdump

import concestor as cc


def check_subset(parents, chosen):
    size = len(parents)
    ids = [f"n{node}" for node in range(size)]
    tax = cc.Taxonomy.from_edges(
        child=ids,
        parent=[ids[parent] if parent >= 0 else None for parent in parents],
        names=[f"name {node}" for node in range(size)],
        ranks=[f"rank {node % 3}" for node in range(size)],
        lengths=np.arange(size),
    )
    kept = dict.fromkeys(sorted(chosen))
    above = [parents[node] if parents[node] in kept else -1 for node in kept]
    part = tax.subset([ids[node] for node in chosen])
    assert type(part) is cc.Taxonomy
    assert part.ids.tolist() == [ids[node] for node in kept]
    assert part.parent(part.ids).tolist() == [ids[node] if node >= 0 else None for node in above]
    for query in ("name", "rank", "length"):
        assert getattr(part, query)(part.ids).tolist() == getattr(tax, query)(part.ids).tolist()
    plain = cc.Tree(parents, method="climb").subset(chosen)
    assert (type(plain), plain.method, plain.ids.tolist()) == (cc.Tree, "climb", list(kept))
    assert plain.parent(plain.ids).tolist() == above


@given(forests(), st.data())
def test_a_subset_has_exactly_its_nodes_and_their_edges(parents, data):
    check_subset(parents, data.draw(st.lists(st.integers(0, len(parents) - 1))))


def test_a_large_subset():
    chosen = np.random.default_rng(0).integers(0, 20_000, 30_000)
    check_subset(random_parents(20_000).tolist(), chosen.tolist())


def test_unknown_nodes():
    tree = cc.Tree([-1, 0, 0])
    assert tree.subset([2, None, -1, 9], unknown="skip").ids.tolist() == [2]
    with pytest.raises(cc.UnknownNodeError, match=r"nodes\[1\]"):
        tree.subset([2, 9])


def test_annotations_and_the_order_of_siblings_stay():
    tree = cc.Tree.from_newick("((A[&x=1],B[&x=2])C[&x=3],D[&x=4]);", annotations=True)
    assert tree.subset(["D", "B", "C"]).annotation("x", ["B", "C", "D"]).tolist() == [2, 3, 4]
    clusters = cc.Tree.from_linkage([[2, 0], [3, 1]])
    assert clusters.subset([0, 2, 3]).children(3).tolist() == [2, 0]


def test_taxa_keep_their_synonyms_and_merged_taxids(tmp_path):
    tax = cc.read_taxdump(write_taxdump(tmp_path / "dump"))
    apes = tax.subset(tax.descendants("Homininae"))
    for part in (apes, pickle.loads(pickle.dumps(apes))):
        assert part.ancestor_at_rank(["human", 63222, "9606"], "genus").tolist() == [9605] * 3
        assert part.at_ranks(9598, ["domain", "genus"]) == {"domain": None, "genus": "Pan"}
    others = tax.subset([2, 561])
    assert ("human" in others, 63222 in others) == (False, False)


def test_an_induced_taxonomy_keeps_its_ranks(tmp_path):
    part = cc.read_taxdump(write_taxdump(tmp_path / "dump")).induced([9606, 9598, 562])
    assert part.rank(part.lca(9606, [9598, 9606])).tolist() == ["subfamily", "species"]


@pytest.mark.parametrize("smaller", ["subset", "induced"])
def test_the_numbers_of_a_taxonomy_from_lineages_never_become_taxids(smaller):
    rows, ranks = ["A;X", "A;;X"], ["family", "genus", "species"]
    tax = cc.Taxonomy.from_lineages(rows, ranks=ranks, labels=["2", "x"])
    part = getattr(tax, smaller)([0, 1, 2, 3])
    assert b'"version":"3"' in pickle.dumps(part) and b'"version":"1"' in pickle.dumps(tax)
    for copy in (part, pickle.loads(pickle.dumps(part)), cc.load(SAVED / "v3" / "numbered.cc")):
        assert "2" not in copy
        assert copy.locate(rows).tolist() == [2, 3]
