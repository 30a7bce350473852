"""Find each tip's nearest neighbour in a phylogeny.

python examples/tip_distances.py [NEWICK_OR_NEXUS]
"""

import sys
from pathlib import Path

import concestor as cc

(path,) = sys.argv[1:] or [Path(__file__).parent / "data" / "primates.nwk"]

tree = cc.read_tree(path)
neighbours, distances = tree.nearest(tree.leaves, tree.leaves, include_self=False)
# A tip that can reach no other has the neighbour -1, which has no name.
rows = zip(tree.name(tree.leaves), tree.name(neighbours, unknown="skip"), distances, strict=True)
for tip, neighbour, distance in rows:
    print(f"{tip}\t{neighbour}\t{distance:g}")
