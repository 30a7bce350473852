"""Assign each sequencing read to the deepest taxon that holds 80% of its hits' score.

python examples/assign_reads.py [TAXDUMP HITS]

HITS has tab-separated columns read, taxid and score. The sample's hits are made up, and its taxdump
is a few of NCBI's taxa with most levels left out.
"""

import csv
import sys
from pathlib import Path

import concestor as cc

DATA = Path(__file__).parent / "data"
taxdump, table = sys.argv[1:] or (DATA / "taxdump", DATA / "hits.tsv")

tax = cc.read_taxdump(taxdump)
with open(table, encoding="utf-8-sig", newline="") as file:
    hits = list(csv.DictReader(file, delimiter="\t"))
reads, taxids = tax.lca_by(
    keys=[hit["read"] for hit in hits],
    nodes=[int(hit["taxid"]) for hit in hits],
    weights=[float(hit["score"]) for hit in hits],
    fraction=0.8,
    unknown="skip",
)
for read, taxid in zip(reads, taxids, strict=True):
    print(read, *([tax.rank(taxid), tax.name(taxid)] if taxid != -1 else ["unassigned"]), sep="\t")
