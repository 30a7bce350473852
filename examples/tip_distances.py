"""Find each tip's nearest neighbour in a phylogeny.

python examples/tip_distances.py [NEWICK_OR_NEXUS]
"""

import sys
from pathlib import Path

import numpy as np

import concestor as cc

(path,) = sys.argv[1:] or [Path(__file__).parent / "data" / "primates.nwk"]

tree = cc.read_tree(path)
names, distances = tree.name(tree.leaves), tree.distance_matrix()
np.fill_diagonal(distances, np.inf)
for name, row in zip(names, distances, strict=True):
    print(f"{name}\t{names[row.argmin()]}\t{row.min():g}")
