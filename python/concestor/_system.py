"""What the machine and the installation have."""

import importlib
import os
import sys
from types import ModuleType
from typing import Any

from numpy.typing import NDArray


def total_memory() -> int:
    """The bytes of memory and swap that this process could ever have."""
    try:
        memory = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    except (AttributeError, ValueError, OSError):
        return sys.maxsize
    for limit in ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes"):
        memory = min(memory, _number_after("", limit) or memory)
    return memory + 1024 * _number_after("SwapTotal:", "/proc/meminfo")


def _number_after(label: str, path: str) -> int:
    try:
        with open(path, encoding="ascii") as file:
            return int(file.read().split(label or None, 1)[-1].split()[0])
    except (OSError, ValueError, IndexError):
        return 0


def deep_nbytes(array: NDArray[Any]) -> int:
    """An array's bytes, with those of the strings that it points to."""
    return array.nbytes + (sum(map(sys.getsizeof, array)) if array.dtype == object else 0)


def import_extra(module: str, extra: str) -> ModuleType:
    """Import a module that an extra provides."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ImportError(
            f'this needs {module.partition(".")[0]}: pip install "concestor[{extra}]" '
            f'(in a clone, pip install ".[{extra}]")',
            name=module,
        ) from error
