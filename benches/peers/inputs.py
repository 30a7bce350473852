"""The trees, arrays and queries of the matrix. All are seeded."""

import functools
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
TREES = ["random", "deep", "path", "star", "binary", "NCBI"]
ARRAYS = ["random", "sorted", "reversed", "trend", "walk", "ties"]
SCRATCH = Path(__file__).resolve().parents[2] / "target" / "peers"


def rng(seed: int = 0) -> np.random.Generator:
    return np.random.default_rng(seed)


def tree(shape: str, n: int, shuffle: bool) -> Ints:
    """A parent array. Unless it is shuffled, parents come before children; NCBI's is by taxid."""
    nodes = np.arange(n)
    if shape == "NCBI":
        taxids, parent_taxids, _ = ncbi()
        parents = np.where(taxids == 1, -1, np.searchsorted(taxids, parent_taxids))
    elif shape in ("random", "deep"):
        choices = nodes if shape == "random" else np.minimum(nodes, 10)
        parents = nodes - 1 - (rng().random(n) * choices).astype(np.int64)
    else:
        parents = {"path": nodes - 1, "star": np.sign(nodes) - 1, "binary": (nodes - 1) // 2}[shape]
    if not shuffle:
        return parents
    ids = rng(1).permutation(len(parents))
    shuffled = np.empty_like(parents)
    shuffled[ids] = np.where(parents < 0, -1, ids[parents])
    return shuffled


def pairs(parents: Ints, kind: str, count: int) -> tuple[Ints, Ints]:
    """Uniform pairs, or nearby ones: a node and its grandparent."""
    u, v = rng(2).integers(0, len(parents), (2, count))
    up = np.where(parents < 0, np.arange(len(parents)), parents)
    return (u, v) if kind == "uniform" else (u, up[up[u]])


def array(shape: str, n: int, dtype: str) -> NDArray[Any]:
    if shape in ("walk", "trend"):
        return np.cumsum(rng().integers(-100, 101 if shape == "walk" else 201, n)).astype(dtype)
    values = rng().integers(0, 4 if shape == "ties" else 2**31, n).astype(dtype)
    if shape in ("sorted", "reversed"):
        values.sort()
    return values[::-1].copy() if shape == "reversed" else values


def ranges(n: int, widest: int, count: int) -> tuple[Ints, Ints]:
    """Widths are uniform from 1 to `widest`, and so is the start among those that fit."""
    widths = rng(3).integers(1, min(widest, n) + 1, count)
    starts = rng(4).integers(0, n - widths + 1)
    return starts, starts + widths


@functools.cache
def ncbi() -> tuple[Ints, Ints, Ints]:
    """The taxids of the NCBI taxonomy, ascending, with their parents and taxoniq's rank codes."""
    cached = SCRATCH / "ncbi.npy"
    if not cached.exists():
        import taxoniq

        records = taxoniq.Taxon(9606)._get_db("taxa").items()
        SCRATCH.mkdir(parents=True, exist_ok=True)
        np.save(cached, np.array(sorted((int(key), *row[:2]) for key, row in records)).T.copy())
    taxids, parents, ranks = np.load(cached)
    return taxids, parents, ranks


def ncbi_dump() -> Path:
    """A folder with the same taxonomy written out as a taxdump, with NCBI's columns."""
    folder = SCRATCH / "taxdump"
    if not (folder / "merged.dmp").exists():
        import taxoniq

        folder.mkdir(parents=True, exist_ok=True)
        database = taxoniq.Taxon(9606)._get_db
        text, starts = database("scientific_name"), dict(database("scientific_name_pos").items())
        ranks = {rank.value: rank.name.replace("_", " ") for rank in taxoniq.Rank}
        others = "\t|\t".join(["", "0", "1", "11", "1", "0", "1", "0", "0", ""])
        with open(folder / "nodes.dmp", "w") as nodes, open(folder / "names.dmp", "wb") as names:
            for taxid, parent, rank in zip(*(column.tolist() for column in ncbi()), strict=True):
                nodes.write(f"{taxid}\t|\t{parent}\t|\t{ranks[rank]}\t|\t{others}\t|\n")
                (start,) = starts[str(taxid)]
                name = text[start : text.index(b"\n", start)]
                names.write(b"%d\t|\t%s\t|\t\t|\tscientific name\t|\n" % (taxid, name))
        (folder / "merged.dmp").write_text("12\t|\t74109\t|\n")
    return folder


def phylogeny(tips: int) -> str:
    """Newick for a random binary tree with named tips and six-digit lengths."""
    lengths = iter(np.round(rng().random(2 * tips), 6).tolist())
    clades = [f"t{tip}" for tip in range(tips)]
    for draws in rng(1).random((tips - 1, 2)).tolist():
        joined = []
        for draw in draws:
            at = int(draw * len(clades))
            clades[at], clades[-1] = clades[-1], clades[at]
            joined.append(f"{clades.pop()}:{next(lengths)}")
        clades.append(f"({joined[0]},{joined[1]})")
    return clades[0] + ";"
