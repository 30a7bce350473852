"""python -m benches.peers [SUITE ...]: measure, print the ratios, and rewrite the docs."""

import sys
from collections.abc import Callable, Iterable

from . import (
    applications,
    arrays,
    borrowed,
    charts,
    columns,
    compiled,
    criterion,
    dags,
    files,
    headline,
    ids,
    nearest,
    pages,
    rolling,
    rolling_matrix,
    scale,
    taxonomies,
    trees,
    two_cores,
)
from .harness import Target, cores, progress


def report(
    name: str,
    measuring: Iterable[Target],
    for_users: Callable[[list[Target]], str] | None = pages.ratios,
) -> None:
    targets = []
    for target in measuring:
        progress(f"{target.work}: {target.ratio:.2f} against {target.peer}")
        targets.append(target)
    pages.keep(name, pages.goals(targets))
    if for_users:
        pages.write("docs/benchmarks.md", name, f"{for_users(targets)}\n\n{pages.machine()}")


def run_criterion() -> None:
    results = criterion.run("^(ranges|trees)/")
    titles = {"build": "build, ns an element", "query": "query, ns", "bytes": "bytes an element"}
    grid = []
    for group in ("ranges", "trees"):
        swept = [key[2:] for key in results if key[:2] == (group, "bytes")]
        sizes = {method: [int(n) for m, n in swept if m == method] for method, _ in swept}
        lines = {
            f"{group}: {title}": {
                method: {n: results[group, measure, method, str(n)] for n in ns}
                for method, ns in sizes.items()
            }
            for measure, title in titles.items()
        }
        rows = [
            [f"`{method}`", pages.power(n), *(panel[method][n] for panel in lines.values())]
            for method, ns in sizes.items()
            for n in [min(ns[-1], 10**6)]
        ]
        pages.write("docs/methods.md", group, pages.table(["method", "n", *titles.values()], rows))
        grid.append(lines)
    charts.panels("methods", grid)


SUITES: dict[str, Callable[[], object]] = {
    "ancestors": lambda: report("ancestors", trees.targets()),
    "ancestors-release": lambda: report("ancestors-release", trees.release_targets(), None),
    "ids": lambda: report("ids", ids.targets(), pages.own_times),
    "columns": lambda: report("columns", columns.targets()),
    "ranges": lambda: report("ranges", arrays.targets()),
    "borrowed": lambda: report("borrowed", borrowed.targets()),
    "large-file": lambda: pages.write("docs/benchmarks.md", "large-file", borrowed.large_file()),
    "rolling": lambda: report("rolling", rolling.targets()),
    "rolling-matrix": rolling_matrix.write_matrix,
    "nearest": lambda: report("nearest", nearest.targets()),
    "compiled": lambda: report("compiled", compiled.targets()),
    "two-cores": lambda: report("two-cores", two_cores.targets()),
    "applications": lambda: report("applications", applications.targets()),
    "files": lambda: report("files", files.targets()),
    "dags": lambda: report("dags", dags.targets()),
    "taxonomies": lambda: report("taxonomies", taxonomies.targets()),
    "trees": trees.write_matrix,
    "arrays": arrays.write_matrix,
    "headline": headline.write,
    "scale": lambda: pages.write(
        "docs/benchmarks.md", "scale", pages.table(scale.HEADER, scale.rows())
    ),
    "vers": lambda: report("vers", criterion.against_vers()),
    "criterion": run_criterion,
}

if unknown := set(sys.argv[1:]) - set(SUITES):
    sys.exit(f"unknown suites {sorted(unknown)}: choose from {list(SUITES)}")
with cores(1):
    for suite in sys.argv[1:] or SUITES:
        progress(f"suite: {suite}")
        SUITES[suite]()
