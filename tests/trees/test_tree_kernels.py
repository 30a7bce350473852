"""The default kernels on trees that are large enough to reach every level and every loop."""

import math

import numpy as np
import pytest
from twins import lineage, random_parents, shuffled

import concestor as cc

N = 270_000
"""Past the sizes at which the build doubles pointers and the queries prefetch."""


def shaped(shape, n):
    nodes, rng = np.arange(n), np.random.default_rng(1)
    if shape in ("random", "deep"):
        return random_parents(n, window=10 if shape == "deep" else None)
    parents = {
        "path": nodes - 1,
        "caterpillar": np.maximum((nodes - 1) // 2 * 2, -1),
        "broom": np.minimum(nodes, n // 2) - 1,
        "binary": (nodes - 1) // 2,
        "three paths": np.maximum(nodes - 3, -1),
        "comb": np.where(nodes % 20, nodes - 1, np.maximum(nodes - 20, -1)),
    }[shape]
    return shuffled(parents, rng)


SHAPES = ["random", "deep", "path", "caterpillar", "broom", "binary", "three paths", "comb"]


def lift(parents, nodes, levels):
    """Level ancestors by binary lifting. The last entry of `jump` stands for -1."""
    jump, nodes = np.append(parents, -1), nodes.copy()
    for bit in range(int(levels.max()).bit_length()):
        nodes = np.where(levels >> bit & 1, jump[nodes], nodes)
        jump = jump[jump]
    return nodes


@pytest.mark.parametrize("shape", SHAPES)
def test_large_trees(shape):
    parents, rng = shaped(shape, N), np.random.default_rng(2)
    tree = cc.Tree(parents, lengths=np.ones(N))
    nodes, others = rng.integers(0, N, (2, 5000))
    levels = (2 ** rng.uniform(0, 18, 5000)).astype(np.int64) - 1
    above = lift(parents, nodes, levels)
    assert np.array_equal(tree.ancestor(nodes, levels), above)
    singly = [tree.ancestor(node, k) for node, k in zip(nodes[:300], levels, strict=False)]
    assert singly == [None if node < 0 else node for node in above[:300]]

    depths = tree.depth(np.arange(N))
    assert np.array_equal(depths, np.where(parents < 0, 0, depths[parents] + 1))
    others = np.where((above >= 0) & (others % 2 == 0), above, others)
    tops = cc.Tree(parents, method="plus_minus_one").lca(nodes, others)
    assert np.array_equal(tree.lca(nodes, others), tops)
    assert np.array_equal(tree.is_ancestor(others, nodes), tops == others)
    hops = depths[nodes] + depths[others] - 2 * depths[tops]
    assert np.array_equal(tree.hops(nodes, others), np.where(tops < 0, -1, hops))
    assert np.array_equal(tree.distance(nodes, others), np.where(tops < 0, np.inf, hops))


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("n", [9, 10, 64, 331])
def test_every_level_ancestor(shape, n):
    parents = shaped(shape, n)
    nodes, levels = np.divmod(np.arange(n * (n + 1)), n + 1)
    assert np.array_equal(cc.Tree(parents).ancestor(nodes, levels), lift(parents, nodes, levels))


def test_levels_past_32_bits_have_no_ancestor():
    tree = cc.Tree(np.arange(99) - 1)
    levels = [2**31, 2**32, 2**32 + 1, 2**32 + 9, 2**63 - 1]
    assert tree.ancestor(98, levels).tolist() == [-1] * 5
    assert [tree.ancestor(98, k) for k in levels] == [None] * 5


def test_a_cycle_above_a_long_path_is_refused():
    parents = shaped("path", N)
    root = int(np.argmin(parents))
    parents[root] = cc.Tree(parents).lineage(0)[5]
    with pytest.raises(ValueError, match=f"cycle: .*{root}"):
        cc.Tree(parents)


@pytest.mark.parametrize(
    "odd", [[np.inf], [-np.inf], [np.inf, -np.inf], [np.inf, np.nan], [1e300, 1e150, 1e-150, 1e308]]
)
def test_odd_lengths_touch_only_the_paths_that_have_them(odd):
    parents, rng = random_parents(400, window=4), np.random.default_rng(3)
    lengths = rng.random(400)
    deepest = max((lineage(parents, node) for node in range(400)), key=len)
    lengths[deepest[20 : 20 + 25 * len(odd) : 25]] = odd
    tree, (us, vs) = cc.Tree(parents, lengths=lengths), rng.integers(0, 400, (2, 500))
    paths = (
        set(lineage(parents, u)) ^ set(lineage(parents, v)) for u, v in zip(us, vs, strict=True)
    )
    right = [sum(lengths[list(path)].tolist()) for path in paths]
    assert 0 < sum(math.isfinite(length) and length < 1000 for length in right) < len(right)
    np.testing.assert_allclose(tree.distance(us, vs), right, rtol=1e-12)
