"""Marks that skip a test on the platforms that lack what it needs."""

import os
import sys

import pytest

needs_posix = pytest.mark.skipif(
    os.name != "posix",
    reason="needs POSIX: fork, signals, resource limits, links, permission bits or renaming",
)
needs_linux = pytest.mark.skipif(
    sys.platform != "linux", reason="needs Linux: /proc, or memory that is free until it is touched"
)
needs_root = pytest.mark.skipif(os.name != "posix" or os.geteuid() != 0, reason="needs root")
