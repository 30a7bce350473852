"""Real files from other programs. These tests skip where the sample data is absent."""

import csv
import math

import pytest

import concestor as cc


def rows(path):
    with open(path, encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def test_trees(data):
    expected = rows(data / "expected_trees.tsv")
    assert len(expected) > 30
    for row in expected:
        trees = list(cc.read_trees(data / row["file"]))
        tree, (a, b) = trees[0], (row["tip_a"], row["tip_b"])
        tips = tree.name(tree.leaves).tolist()
        a, b = (tree.leaves[tips.index(name)] for name in (a, b))
        found = {
            "trees": len(trees),
            "nodes": len(tree),
            "tips": len(tips),
            "height": tree.depth(tree.ids).max(),
            "first_tip": tips[0],
            "last_tip": tips[-1],
            "lca_depth": tree.depth(tree.lca(a, b)),
            "hops": tree.hops(a, b),
        }
        assert row | {key: str(value) for key, value in found.items()} == row
        if row["distance"]:
            assert tree.distance(a, b) == pytest.approx(float(row["distance"])), row["file"]
        else:
            has_lengths = not all(map(math.isnan, tree.length(tree.ids)))
            assert not has_lengths or math.isnan(tree.distance(a, b)), row["file"]


@pytest.mark.parametrize(
    ("name", "tips"),
    [
        ("pynewick_mrbayes.nwk", 59),
        ("biopython_species.tree", 5),
        ("biopython_int_node_labels.nwk", 28),
    ],
)
def test_odd_trees(data, name, tips):
    assert len(cc.read_tree(data / "newick" / name).leaves) == tips


def test_stray_text_is_pointed_at(data):
    with pytest.raises(ValueError, match=r'biopython_test.new, line \d+, column \d+: .*"80'):
        cc.read_tree(data / "newick" / "biopython_test.new")


def test_taxa(data):
    expected = rows(data / "expected_taxa.tsv")
    assert expected
    for row in expected:
        taxids = [int(taxid) for taxid in row["taxids"].split(",")]
        assert cc.read_taxdump(data / row["dump"]).lca_of(taxids) == int(row["lca"])


@pytest.mark.filterwarnings("ignore:.*names.dmp")
@pytest.mark.parametrize(
    "dump", ["kraken2", "multitax", "multitax/ncbi.tar.gz", "onecodex", "wol2017"]
)
def test_dumps_equal_a_plain_split(data, dump):
    tax = cc.read_taxdump(data / "taxdump" / dump)
    lines = (data / "taxdump" / dump.split("/")[0] / "nodes.dmp").read_text("utf-8").splitlines()
    assert len(tax) == len(lines)
    for taxid, parent, rank, *_ in (line.split("|") for line in lines):
        assert tax.rank(int(taxid)) == rank.strip()
        assert (tax.parent(int(taxid)) or int(taxid)) == int(parent)
