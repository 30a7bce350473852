"""Taxonomies from lineage strings, tables of ranks, and lineage strings from taxids."""

import warnings
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import Any

import multitax
import numpy as np
import taxonomy
import taxopy

import concestor as cc

from . import inputs
from .harness import Target, check_equal, race
from .released import second

ROWS = 10**6
RANKS = ["superkingdom", "phylum", "class", "order", "family", "genus", "species"]
# About as many taxa at each rank as GTDB has.
_TAXA = {"d": 2, "p": 200, "c": 600, "o": 2000, "f": 5000, "g": 25_000, "s": 110_000}


def _gtdb_rows() -> list[str]:
    """Lineages in no order. Every species has a row, and a few have most of the rest."""
    rng, lineages = inputs.rng(), [""]
    for prefix, count in _TAXA.items():
        above = rng.integers(0, len(lineages), count).tolist()
        lineages = [
            f"{lineages[parent]};{prefix}__Examplebacter{taxon}".lstrip(";")
            for taxon, parent in enumerate(above)
        ]
    common = (rng.random(ROWS - len(lineages)) ** 4 * len(lineages)).astype(np.int64)
    rows = rng.permutation(np.concatenate([np.arange(len(lineages)), common]))
    # Each row is a string of its own, as when a file is read.
    return "\n".join(lineages[row] for row in rows.tolist()).split("\n")


def _dict_of_paths(rows: Sequence[str]) -> int:
    """Each path is a key, and a row that has been seen costs one look-up. Counts the nodes."""
    nodes: dict[str, int] = {}
    names, parents, ends = ["root"], [-1], []
    for row in rows:
        node = nodes.get(row)
        if node is None:
            node, path = 0, ""
            for name in row.split(";"):
                path = f"{path};{name}" if path else name
                parent, node = node, nodes.setdefault(path, len(names))
                if node == len(names):
                    names.append(name)
                    parents.append(parent)
        ends.append(node)
    return len(names)


def from_lineages() -> Iterator[Target]:
    rows = _gtdb_rows()
    path = inputs.SCRATCH / "gtdb.tsv"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text := "".join(f"G{at}\t{row}\n" for at, row in enumerate(rows)))
    counters: dict[str, Callable[[], int]] = {
        "concestor": lambda: len(cc.Taxonomy.from_lineages(rows)),
        "a Python dict of paths": lambda: _dict_of_paths(rows),
        "`multitax`": lambda: multitax.GtdbTx(files=str(path)).stats()["nodes"],
    }
    peers = dict(
        zip(counters, race(*counters.values(), per=ROWS, rounds=2, same=True), strict=True)
    )
    # It has a root of its own for each domain.
    check_equal(len(taxonomy.Taxonomy.from_gtdb(text)) >= counters["concestor"]() - 1, True)
    (peers["`taxonomy`"],) = race(lambda: taxonomy.Taxonomy.from_gtdb(text), per=ROWS, rounds=1)
    ours, fastest = peers.pop("concestor"), min(peers, key=peers.__getitem__)
    work = "`from_lineages`, 10⁶ GTDB-style rows"
    yield Target(work, f"{fastest}, the fastest of three", ours, peers[fastest], 5)


def against_the_last_release() -> Iterator[Target]:
    """Looking for dialects and for mistakes should cost clean input next to nothing."""
    rows = _gtdb_rows()
    forms = {
        "10⁶ GTDB-style rows": rows,
        "only the distinct ones": list(dict.fromkeys(rows)),
        "a table of 2·10⁵": dict(
            zip(RANKS, zip(*(row.split(";") for row in rows[:200_000]), strict=True), strict=True)
        ),
    }
    for work, lineages in forms.items():
        builds = [partial(package.Taxonomy.from_lineages, lineages) for package in (cc, second)]
        now, before = (build() for build in builds)
        for query in ("name", "parent", "rank"):
            check_equal(getattr(now, query)(now.ids), getattr(before, query)(before.ids))
        ours, theirs = race(*builds, per=len(now))
        yield Target(f"`from_lineages`, {work}", "a032ce0", ours, theirs, 0.95, for_users=False)


def _with_taxonomy(dump: str) -> Callable[[int], list[Any]]:
    lineage = taxonomy.Taxonomy.from_ncbi(dump).lineage

    def row(taxid: int) -> list[Any]:
        names = {node.rank: node.name for node in lineage(str(taxid))}
        return [names.get(rank) for rank in RANKS]

    return row


def _with_multitax(dump: str) -> Callable[[int], list[Any]]:
    tax = multitax.NcbiTx(files=[f"{dump}/{name}.dmp" for name in ("nodes", "names", "merged")])
    return lambda taxid: tax.name_lineage(str(taxid), ranks=RANKS)


def _with_taxopy(dump: str) -> Callable[[int], list[Any]]:
    tax = taxopy.TaxDb(
        nodes_dmp=f"{dump}/nodes.dmp", names_dmp=f"{dump}/names.dmp", keep_files=True
    )
    return lambda taxid: [*map(taxopy.Taxon(taxid, tax).rank_name_dictionary.get, RANKS)]


def at_ranks() -> Iterator[Target]:
    dump = str(inputs.ncbi_dump())
    tax, taxids = cc.read_taxdump(dump), inputs.rng().choice(inputs.ncbi()[0], ROWS)
    (first,) = race(lambda: tax.at_ranks(taxids, RANKS), per=ROWS, rounds=1, turns=1)
    (ours,) = race(lambda: tax.at_ranks(taxids, RANKS), per=ROWS, rounds=3)
    # The peers take one taxid at a time, so a sample gives their cost for each.
    sample = taxids[:30_000].tolist()
    expected = np.array(list(tax.at_ranks(sample, RANKS).values())).T

    def cost(row: Callable[[int], list[Any]]) -> float:
        check_equal(np.array([*map(row, sample)], object), expected)
        return race(lambda: [*map(row, sample)], per=len(sample), rounds=1)[0]

    readers = {"taxonomy": _with_taxonomy, "multitax": _with_multitax, "taxopy": _with_taxopy}
    peers = {name: cost(read(dump)) for name, read in readers.items()}
    fastest = min(peers, key=peers.__getitem__)
    work, peer = "`at_ranks`, seven ranks, 10⁶ NCBI taxids", f"`{fastest}`, the fastest of three"
    yield Target(work, peer, ours, peers[fastest], 30)
    yield Target(
        "the same on the first call, which builds tables", peer, first, peers[fastest], None
    )


def to_lineages() -> Iterator[Target]:
    dump = str(inputs.ncbi_dump())
    tax, taxids = cc.read_taxdump(dump), inputs.rng().choice(inputs.ncbi()[0], ROWS)
    row, sample = _with_taxopy(dump), taxids[:30_000].tolist()

    def with_taxopy() -> list[str]:
        return [";".join([name or "" for name in row(taxid)]) for taxid in sample]

    with warnings.catch_warnings():
        # A few of NCBI's names have a semicolon in them.
        warnings.simplefilter("ignore", cc.ConcestorWarning)
        (first,) = race(lambda: tax.to_lineages(taxids, RANKS), per=ROWS, rounds=1, turns=1)
        (ours,) = race(lambda: tax.to_lineages(taxids, RANKS), per=ROWS, rounds=3)
        check_equal(tax.to_lineages(sample, RANKS), with_taxopy())
    (theirs,) = race(with_taxopy, per=len(sample), rounds=2)
    yield Target("`to_lineages`, seven ranks, 10⁶ NCBI taxids", "`taxopy`", ours, theirs, 30)
    yield Target("the same on the first call, which builds tables", "`taxopy`", first, theirs, None)


def targets() -> Iterator[Target]:
    yield from from_lineages()
    yield from against_the_last_release()
    yield from at_ranks()
    yield from to_lineages()
