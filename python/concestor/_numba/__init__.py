"""Indexes inside ``@numba.njit``. Only numba's use of an index, or its entry point, imports this.

Compiled code holds a pointer to a capsule's functions, and calls the same kernels as Python does.
No address is compiled in, so it can be cached. ``python/src/compiled.rs`` is the other side.
"""

from concestor._numba import parallel, queries
from concestor._numba.handles import type_of

__all__ = ["parallel", "queries", "register", "type_of"]


def register() -> None:
    """The ``numba_extensions`` entry point. Importing the modules above has done the work."""
