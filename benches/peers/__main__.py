"""python -m benches.peers [SUITE ...]: measure, print the ratios, and rewrite the docs."""

import sys
from collections.abc import Callable, Iterable

from . import applications, charts, core, criterion, files, inputs, matrix, pages, scale
from .harness import Target, cores, progress

SIZES = [10**4, 10**5, 10**6, 10**7]
DTYPES = ["int32", "int64", "float64"]


def report(name: str, measuring: Iterable[Target]) -> list[Target]:
    targets = []
    for target in measuring:
        progress(f"{target.work}: {target.ratio:.2f} against {target.peer}")
        targets.append(target)
    pages.write("docs/benchmarks.md", name, f"{pages.ratios(targets)}\n\n{pages.machine()}")
    return targets


def run_core() -> None:
    shown = ("batch LCA", "tree build", "one LCA", "batch `min`, wide", "range build, `int64`")
    targets = report("core", core.targets())
    charts.bars("headline", [target for target in targets if target.work.startswith(shown)])


def pair(cell: matrix.Cell, measure: str) -> str:
    return " / ".join(pages.figure(float(side)) for side in cell[measure])


def gain(cell: matrix.Cell, measure: str) -> float:
    return cell[measure][1] / cell[measure][0]


def run_trees() -> None:
    measures = ["build", "uniform", "nearby", "two cores", "one call", "bytes"]
    rows = []
    for shape in inputs.TREES:
        for shuffle in (True, False):
            for n in [len(inputs.ncbi()[0])] if shape == "NCBI" else SIZES:
                cell, ids = matrix.tree(shape, n, shuffle), "shuffled" if shuffle else "in order"
                size = f"{n:,}" if shape == "NCBI" else pages.power(n)
                figures = [pair(cell, measure) for measure in measures]
                rows.append([shape, ids, size, *figures, cell["uniform, limit"][1]])
    text = pages.table(["tree", "ids", "n", *measures, "limit"], rows)
    pages.write("docs/matrix.md", "trees", f"{text}\n\n{pages.machine()}")
    lines = {
        title: {
            shape: {n: gain(matrix.tree(shape, n, True), measure) for n in SIZES}
            for shape in inputs.TREES[:-1]
        }
        for title, measure in (
            ("build", "build"),
            ("uniform pairs", "uniform"),
            ("nearby pairs", "nearby"),
        )
    }
    charts.panels("trees", [lines], parity=True)


def run_arrays() -> None:
    queries = [f"{query} {width}" for query in ("min", "argmin") for width in matrix.WIDTHS]
    measures = ["build", *queries, "two cores", "one call", "bytes"]
    rows = [
        [shape, dtype, pages.power(n), *(pair(matrix.array(shape, n, dtype), m) for m in measures)]
        for shape in inputs.ARRAYS
        for dtype in DTYPES
        for n in SIZES
    ]
    text = pages.table(["array", "dtype", "n", *measures], rows)
    pages.write("docs/matrix.md", "arrays", f"{text}\n\n{pages.machine()}")
    grid = [
        {
            f"{query}, widths to {width}": {
                shape: {n: gain(matrix.array(shape, n, "int64"), f"{query} {width}") for n in SIZES}
                for shape in inputs.ARRAYS
            }
            for width in matrix.WIDTHS
        }
        for query in ("min", "argmin")
    ]
    charts.panels("arrays", grid, parity=True)


def run_criterion() -> None:
    results = criterion.run()
    report("criterion", criterion.targets(results))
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
    "core": run_core,
    "applications": lambda: report("applications", applications.targets()),
    "files": lambda: report("files", files.targets()),
    "trees": run_trees,
    "arrays": run_arrays,
    "scale": lambda: pages.write(
        "docs/benchmarks.md", "scale", pages.table(scale.HEADER, scale.rows())
    ),
    "criterion": run_criterion,
}

if unknown := set(sys.argv[1:]) - set(SUITES):
    sys.exit(f"unknown suites {sorted(unknown)}: choose from {list(SUITES)}")
with cores(1):
    for suite in sys.argv[1:] or SUITES:
        progress(f"suite: {suite}")
        SUITES[suite]()
