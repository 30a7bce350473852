"""Arrays and ranges for property tests."""

import numpy as np
from hypothesis import strategies as st
from hypothesis.extra import numpy as hnp


def arrays(dtype, max_size=110):
    """Arrays drawn from a few values, so that there are many ties."""
    pool = hnp.arrays(dtype, st.integers(1, 9), fill=st.nothing())
    if np.dtype(dtype).kind == "f":
        edges = np.array([0.0, -0.0, np.nan, np.inf, -np.inf], dtype)
        pool |= pool.map(lambda drawn: np.concatenate([drawn, edges]).astype(dtype))
    pick = lambda pool, n, seed: np.random.default_rng(seed).choice(pool, n).astype(dtype)  # noqa: E731
    return st.builds(pick, pool, st.integers(1, max_size), st.integers(0, 99))


def some_ranges(n):
    starts, stops = np.triu_indices(n + 1, 1)
    chosen = np.random.default_rng(n).permutation(len(starts))[:150]
    return starts[chosen], stops[chosen]
