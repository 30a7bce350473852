"""Reading Newick, the NCBI dump and a saved index. Every file is in the page cache."""

import importlib
import os
import re
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from phyloframe.legacy import alifestd_from_newick_polars

import concestor as cc

from . import inputs
from .harness import Target, check_equal, race
from .released import second

# By name: what to import, how to read the folder `dump`, and then how to find a known LCA.
_READERS = {
    "concestor": ("concestor", "concestor.read_taxdump(dump)", "tax.lca(9606, 9598)"),
    "taxonomy": ("taxonomy", "taxonomy.Taxonomy.from_ncbi(dump)", "tax.lca('9606', '9598').id"),
    "multitax": (
        "multitax",
        "multitax.NcbiTx(files=[f'{dump}/{name}.dmp' for name in ('nodes', 'names', 'merged')])",
        "tax.parent(tax.parent('9606'))",
    ),
    "taxopy": (
        "taxopy",
        "taxopy.TaxDb(nodes_dmp=dump + '/nodes.dmp', names_dmp=dump + '/names.dmp', "
        "keep_files=True)",
        "taxopy.find_lca([taxopy.Taxon(9606, tax), taxopy.Taxon(9598, tax)], tax).taxid",
    ),
}
_SCRIPT = """
import sys, time, {}
dump, start = sys.argv[1], time.perf_counter()
tax = {}
elapsed = time.perf_counter() - start
print({}, elapsed, open("/proc/self/status").read().split("VmHWM:")[1].split()[0])
"""


def _read_dump(reader: str) -> tuple[float, float]:
    """The ms to read the dump in a new process, and that process's peak in MB."""
    command = [sys.executable, "-c", _SCRIPT.format(*_READERS[reader]), inputs.ncbi_dump()]
    alone = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    answer, seconds, kibibytes = subprocess.check_output(command, env=alone).split()
    check_equal(int(answer), 207598)
    return float(seconds) * 1000, int(kibibytes) * 1024 / 1e6


def _compact_tree() -> Any:
    """CompactTree's class. It installs two builds, and by itself imports the unoptimised one."""
    sys.modules["CompactTree._compact_tree"] = importlib.import_module("_compact_tree")
    return importlib.import_module("CompactTree").compact_tree


def newick() -> Iterator[Target]:
    path = inputs.SCRATCH / "phylogeny.nwk"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text := inputs.phylogeny(10**6))
    tree = cc.read_tree(path)
    # CompactTree is told how many nodes to make room for.
    readers = {
        "phyloframe": partial(alifestd_from_newick_polars, text),
        "CompactTree": partial(_compact_tree(), str(path), True, True, True, len(tree)),
    }
    frame, compact = (read() for read in readers.values())
    check_equal(tree.parent(tree.ids[1:]), frame["ancestor_id"][1:])
    check_equal(tree.parent(tree.ids[1:]), list(map(compact.get_parent, range(1, len(tree)))))
    ours, *others = race(partial(cc.read_tree, path), *readers.values(), per=10**6, rounds=3)
    work = "read and index 10⁶ tips of Newick"
    for peer, theirs, goal in zip(readers, others, (1.5, None), strict=True):
        yield Target(work, f"{peer}, reading only", ours, theirs, goal, "ms")


def newick_as_before() -> Iterator[Target]:
    plain = inputs.phylogeny(10**5)
    comment = r'[&height=\1,height_95%_HPD={0.25,1.5},place="New York",posterior=0.97]:\1'
    for kind, text, annotations in (
        ("Newick", plain, False),
        ("Newick with quoted names", re.sub(r"([(,])(\w+):", r"\1'\2':", plain), False),
        ("Newick with BEAST's annotations", re.sub(r":([\d.]+)", comment, plain), True),
    ):
        readers = [
            partial(release.Tree.from_newick, text, annotations=annotations)
            for release in (cc, second)
        ]
        trees = [read() for read in readers]
        check_equal(*(np.array([tree.to_newick(), *tree.annotations], object) for tree in trees))
        ours, theirs = race(*readers, per=10**6)
        work = f"read and index 10⁵ tips of {kind}"
        yield Target(work, "a032ce0", ours, theirs, 0.95, "ms", for_users=False)


def taxdump() -> Iterator[Target]:
    rounds = [{reader: _read_dump(reader) for reader in _READERS} for _ in range(3)]
    best = {reader: min(results[reader] for results in rounds) for reader in _READERS}
    ours = best.pop("concestor")
    fastest = min(best, key=best.__getitem__)
    peer = f"`{fastest}`, the fastest of three"
    yield Target("read and index the NCBI dump", peer, ours[0], best[fastest][0], 5, "ms")
    yield Target("peak memory of that process", peer, ours[1], best[fastest][1], 4, "MB")

    path = inputs.SCRATCH / "ncbi.cc"
    cc.read_taxdump(inputs.ncbi_dump()).save(path)
    read, unchecked, checked = race(
        lambda: cc.read_taxdump(inputs.ncbi_dump()).lca(9606, 9598),
        lambda: cc.load(path, verify=False).lca(9606, 9598),
        lambda: cc.load(path).lca(9606, 9598),
        per=10**6,
        same=True,
    )
    work, peer = "open the saved NCBI taxonomy and ask once", "our reading of the dump"
    yield Target(f"{work}, `verify=False`", peer, unchecked, read, 100, "ms")
    yield Target(f"{work}, verified", peer, checked, read, 10, "ms")


def targets() -> Iterator[Target]:
    yield from newick()
    yield from newick_as_before()
    yield from taxdump()
