"""Naive twins of the structures, and inputs for them."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

RANGE_METHODS = [
    "auto", "cartesian", "sparse_table", "block_sparse_table", "block_scan", "segment_tree", "sqrt",
    "full_table", "scan",
]  # fmt: skip
"""All but plus_minus_one, which takes only some arrays."""
TREE_METHODS = [
    "auto", "plus_minus_one", "sparse_table", "block_sparse_table", "block_scan", "segment_tree",
    "binary_lifting", "sqrt", "full_table", "climb",
]  # fmt: skip
EXAMPLE = [-1, 0, 0, 2, 3, 2, 5, 5]


def lineage(parents, node):
    nodes = [node]
    while parents[nodes[-1]] != -1:
        nodes.append(int(parents[nodes[-1]]))
    return nodes[::-1]


def climb(parents, u, v):
    shared = [a for a, b in zip(lineage(parents, u), lineage(parents, v), strict=False) if a == b]
    return shared[-1] if shared else None


def or_minus_one(answers):
    return [-1 if answer is None else answer for answer in answers]


def shuffled(parents, rng):
    ids = rng.permutation(len(parents))
    renamed = np.empty(len(parents), np.int64)
    renamed[ids] = np.where(parents < 0, -1, ids[parents])
    return renamed


def random_parents(n, seed=0, window=None):
    rng, nodes = np.random.default_rng(seed), np.arange(n)
    parents = nodes - 1 - (rng.random(n) * np.minimum(nodes, window or n)).astype(np.int64)
    return shuffled(parents, rng)


@st.composite
def forests(draw, max_size=70, roots=True):
    n = draw(st.integers(1, max_size))
    window = draw(st.sampled_from([1, 3, n]))
    least = -1 if roots and draw(st.booleans()) else 0
    parents = [-1] + [draw(st.integers(max(i - window, 0) + least, i - 1)) for i in range(1, n)]
    parents = np.array([-1 if p < i - window else p for i, p in enumerate(parents)])
    return shuffled(parents, np.random.default_rng(draw(st.integers(0, 99)))).tolist()


def shape_of(tree):
    """All that a file says of a tree."""
    ids = tree.ids
    return tree.parent(ids).tolist(), tree.name(ids).tolist(), [*map(repr, tree.length(ids))]


def write_taxdump(folder):
    """A small dump. 63222 was merged into 63221 and that into 9606; 4 into 3, which was deleted."""
    taxa = [
        (1, 1, "no rank", "root"),
        (2, 1, "superkingdom", "Bacteria"),
        (561, 2, "genus", "Escherichia"),
        (562, 561, "species", "Escherichia coli"),
        (2759, 1, "superkingdom", "Eukaryota"),
        (9596, 207598, "genus", "Pan"),
        (9598, 9596, "species", "Pan troglodytes"),
        (9605, 207598, "genus", "Homo"),
        (9606, 9605, "species", "Homo sapiens"),
        (207598, 2759, "subfamily", "Homininae"),
    ]
    names = [(taxid, name, "", "scientific name") for taxid, _, _, name in taxa]
    files = {
        "nodes.dmp": [(taxid, parent, rank, "", 0) for taxid, parent, rank, _ in taxa],
        "names.dmp": [*names, (9606, "human", "", "genbank common name")],
        "merged.dmp": [(4, 3), (63222, 63221), (63221, 9606)],
        "delnodes.dmp": [(6,), (3,)],
    }
    folder.mkdir()
    for name, rows in files.items():
        lines = ("\t|\t".join(map(str, row)) + "\t|\n" for row in rows)
        (folder / name).write_bytes("".join(lines).encode())
    return folder


def cap_memory(spare):
    """Lets this process map only `spare` more bytes. It needs Linux."""
    import resource

    used = int(Path("/proc/self/statm").read_text("ascii").split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (used + spare, resource.RLIM_INFINITY))


def hold_free_memory():
    """Blocks that fill the heap's free space. A cap counts that space as used, so without them a
    call may find all that it needs there, depending on what ran before it."""
    import resource

    blocks, unlimited = [None] * 2**16, (resource.RLIM_INFINITY,) * 2
    cap_memory(0)
    try:
        for at in range(len(blocks)):
            blocks[at] = bytearray(2**15)
    except MemoryError:
        pass
    finally:
        resource.setrlimit(resource.RLIMIT_AS, unlimited)
    return blocks


def python_command(code, *args):
    """A command that runs a script in a new interpreter, which can import this module."""
    prelude = f"import sys; sys.path.insert(0, {os.path.dirname(__file__)!r})\n"
    return [sys.executable, "-c", prelude + textwrap.dedent(code), *map(str, args)]


def run_python(code, *args, **options):
    """The output of such a script, which must succeed."""
    command = python_command(code, *args)
    done = subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
    assert done.returncode == 0, done.stderr
    assert "panicked" not in done.stderr
    return done.stdout.strip()
