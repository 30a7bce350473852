"""`Tree.nearest`, and the measure of community ecology that the manual builds on it."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import navis_fastcore
import numba
import numpy as np

import concestor as cc

from . import inputs, tree_inputs
from .harness import Target, check_equal, race
from .inputs import Ints

ROUNDS = 9


def phylogeny(tips: int) -> Ints:
    """A Yule tree, in which a random tip splits at each step. It is numbered as a file would be."""
    parents, growing = [-1], [0]
    for draw in inputs.rng(8).random(tips - 1).tolist():
        at = int(draw * len(growing))
        parents += [growing[at]] * 2
        growing[at] = len(parents) - 2
        growing.append(len(parents) - 1)
    tree = cc.Tree.from_newick(cc.Tree(parents).to_newick())
    return tree.parent(tree.ids)


def against_navis() -> Iterator[Target]:
    parents = phylogeny(50_000)
    ids, lengths = np.arange(len(parents)), tree_inputs.lengths(len(parents))
    make = partial(cc.Tree, parents, lengths=lengths)
    tree = make()
    nodes, among = inputs.rng(9).permutation(tree.leaves)[:10_000].reshape(2, -1)
    weights = lengths.astype(np.float32)
    theirs = partial(navis_fastcore.geodesic_nearest, ids, parents, nodes, among, weights=weights)
    # The two break ties differently, so navis's nodes are checked by their distances.
    distances, found = theirs()
    check_equal(tree.nearest(nodes, among)[1], distances)
    check_equal(tree.distance(nodes, found), distances)

    unused, used = [make() for _ in range(ROUNDS)], []

    def first_call() -> Any:
        used.append(unused.pop())
        return used[-1].nearest(nodes, among)

    runners = first_call, partial(tree.nearest, nodes, among), lambda: make().nearest(nodes, among)
    first, later, built, peer = race(*runners, theirs, per=len(nodes), rounds=ROUNDS, turns=1)
    work = "`nearest` of 5,000 tips to 5,000 others, n = 10⁵, the first call"
    yield Target(work, "navis-fastcore", first, peer, 2)
    yield Target("the same, a later call", "navis-fastcore", later, peer, None)
    yield Target("the same, with building the tree", "navis-fastcore", built, peer, None)


def beta_mntd(tree: cc.Tree[int], tips: Ints, shares: Any) -> Any:
    """The recipe in docs/trees.md. Each column of `shares` is a sample, and sums to 1."""
    nearest = [tree.nearest(tips, tips[sample > 0])[1] for sample in shares.T]
    one_way = np.array(nearest) @ shares
    return (one_way + one_way.T) / 2


@numba.njit(fastmath=True)
def _pair_by_pair(matrix: Any, shares: Any) -> Any:
    """The usual way: for each two samples, the least of each row and column of their submatrix."""
    members = [np.flatnonzero(sample) for sample in shares.T]
    out = np.zeros((len(members), len(members)))
    for a, rows in enumerate(members):
        for b, columns in enumerate(members[:a]):
            total, of_columns = 0.0, np.full(len(columns), 1e300)
            for i in rows:
                row, least = matrix[i], 1e300
                for at in range(len(columns)):
                    distance = row[np.uint64(columns[at])]
                    least, of_columns[at] = min(least, distance), min(of_columns[at], distance)
                total += shares[i, a] * least
            for at, j in enumerate(columns):
                total += shares[j, b] * of_columns[at]
            out[a, b] = out[b, a] = total / 2
    return out


@numba.njit(fastmath=True)
def _fold_rows(matrix: Any, shares: Any, nearest: Any) -> None:
    for tip in range(len(matrix)):
        for sample in np.flatnonzero(shares[tip]):
            row, least = matrix[tip], nearest[sample]
            for other in range(len(row)):
                least[other] = min(least[other], row[other])


def _sample_by_sample(matrix: Any, shares: Any) -> Any:
    """The recipe's own plan, which reads the matrix once, in order."""
    nearest = np.full(shares.T.shape, 1e300)
    _fold_rows(matrix, shares, nearest)
    one_way = nearest @ shares
    return (one_way + one_way.T) / 2


def against_the_matrix() -> Iterator[Target]:
    """The peers are not charged for making the matrix, which takes 800 MB."""
    parents, rng = phylogeny(10_000), inputs.rng(10)
    tree = cc.Tree(parents, lengths=tree_inputs.lengths(len(parents)))
    counts = rng.integers(1, 100, (10_000, 50)) * (rng.random((10_000, 50)) < 0.1)
    shares, matrix = counts / counts.sum(axis=0), tree.distance_matrix()
    ours = partial(beta_mntd, tree, tree.leaves, shares)
    peers = [partial(loop, matrix, shares) for loop in (_pair_by_pair, _sample_by_sample)]
    for peer in peers:
        np.testing.assert_allclose(ours(), peer())
    time, by_pair, by_sample = race(ours, *peers, per=10**6, rounds=2, turns=1)
    work = "βMNTD of 50 samples, each with a tenth of 10,000 tips"
    yield Target(work, "numba over the matrix, pair by pair", time, by_pair, 20, "ms")
    yield Target("the same", "numba over the matrix, in one pass", time, by_sample, None, "ms")


def targets() -> Iterator[Target]:
    yield from against_navis()
    yield from against_the_matrix()
