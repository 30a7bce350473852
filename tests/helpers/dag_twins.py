"""Random DAGs, and their answers from plain sets of ancestors."""

import numpy as np
from hypothesis import strategies as st

import concestor as cc


class NaiveDag:
    """`rows` are (child, parent or None), and every node is the child in some row."""

    def __init__(self, rows):
        self.rows = rows
        self.ids = list(dict.fromkeys(child for child, _ in rows))
        self.parents = {
            node: list(dict.fromkeys(p for child, p in rows if child == node and p is not None))
            for node in self.ids
        }
        self.above, self.depth = {}, {}
        while len(self.above) < len(self.ids):
            for node, parents in self.parents.items():
                if all(parent in self.above for parent in parents):
                    self.above[node] = {node}.union(*(self.above[parent] for parent in parents))
                    self.depth[node] = max((self.depth[p] + 1 for p in parents), default=0)
        self.no_answer = None if isinstance(self.ids[0], str) else -1

    def __repr__(self):
        return f"NaiveDag({self.rows})"

    def build(self):
        child, parent = zip(*self.rows, strict=True)
        return cc.Dag.from_edges(child=list(child), parent=list(parent))

    def common(self, *nodes):
        return [a for a in self.ids if nodes and all(a in self.above[node] for node in nodes)]

    def lcas(self, *nodes):
        common = self.common(*nodes)
        return [a for a in common if not any(a != b and a in self.above[b] for b in common)]

    def lca(self, u, v):
        return max(self.lcas(u, v), key=self.depth.get, default=None)

    def pairs(self):
        """Every pair of ids, as two lists."""
        return [u for u in self.ids for _ in self.ids], self.ids * len(self.ids)


@st.composite
def dags(draw, most=12):
    """With several roots, repeated edges, shuffled rows, and ids of each kind."""
    count = draw(st.integers(1, most))
    spell = draw(st.sampled_from([int, lambda n: n * 2**40 - 7, "n{}".format]))
    ids = [spell(number) for number in draw(st.permutations(range(count)))]
    rows = [(ids[0], None)]
    for at in range(1, count):
        parents = draw(st.lists(st.sampled_from(ids[:at]), max_size=4))
        rows += [(ids[at], parent) for parent in parents or [None]]
    return NaiveDag(draw(st.permutations(rows)))


def layered(width, layers, parents):
    """Edges in which each node has random parents in the layer above. Node 0 is in the top one."""
    child = np.repeat(np.arange(width, width * layers), parents)
    offsets = np.random.default_rng(0).integers(0, width, len(child))
    return {"child": child, "parent": (child // width - 1) * width + offsets}


def lists(arrays):
    return [array.tolist() for array in arrays]
