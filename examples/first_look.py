"""The speed: a million common ancestors and a million range minima."""

import time

import numpy as np

import concestor as cc

rng, n = np.random.default_rng(0), 10**6
u, v = rng.integers(0, n, (2, n))

# Each node's parent is some earlier node. Node 0 is its own parent, so it is the root.
tree = cc.Tree((rng.random(n) * np.arange(n)).astype(int))
start = time.perf_counter()
ancestors = tree.lca(u, v)
print(f"A random tree of {n:,} nodes: {n:,} pairs in {time.perf_counter() - start:.3f} s")
print(f"  lca({u[0]}, {v[0]}) = {ancestors[0]}")

index = cc.RangeMin(rng.normal(size=n).cumsum())
starts, stops = np.minimum(u, v), np.maximum(u, v) + 1
start = time.perf_counter()
minima = index.min(starts, stops)
print(f"A random walk of {n:,} steps: {n:,} ranges in {time.perf_counter() - start:.3f} s")
print(f"  min({starts[0]}, {stops[0]}) = {minima[0]:.3f}")
