"""Result types."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray


class EulerTour(NamedTuple):
    """The tours of a forest's trees, one after another. A tree of m nodes has 2m - 1 entries."""

    nodes: NDArray[Any]
    """The id at each entry."""
    depths: NDArray[np.int64]
    """The depth at each entry."""
    first: NDArray[np.int64]
    """Each node's first entry, in the order of ``Tree.ids``."""


# Pickles of a tour name its public home.
EulerTour.__module__ = "concestor"
