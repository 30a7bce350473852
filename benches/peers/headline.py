"""The README's chart and its worst loss, from the tables that the other suites have written."""

from collections.abc import Callable, Iterable
from statistics import median

from . import charts, pages
from .arrays import BATCHES

Ratios = dict[str, float]
"""The peer's time over ours, by a description of the cell."""

LARGE = "batch ranges, n ≥ 10⁶ (sparse table)"
SMALL = "batch ranges, n ≤ 10⁵ (sparse table)"
IN_ORDER = "batch ranges in order (sparse table)"
ROLLING = "rolling minima (fastest tool)"


def _number(text: str) -> float:
    return float(text.split()[0].replace(",", ""))


def _cells(
    table: str, measures: Iterable[str], keep: Callable[[str], bool] = lambda n: True
) -> Ratios:
    """Some columns of a table of the matrix, in the rows whose n is kept."""
    ratios = {}
    for row in pages.read("docs/matrix.md", table):
        shape, kind, n = list(row.values())[:3]
        for measure in measures if keep(n) else ():
            ours, theirs = map(_number, row[measure].split(" / "))
            ratios[f"{shape}, {kind}, n = {n}, {measure}"] = theirs / ours
    return ratios


def _rolling(start: str) -> Ratios:
    rows = pages.read("docs/benchmarks.md", "rolling")
    return {row["work"]: _number(row["ratio"]) for row in rows if row["work"].startswith(start)}


def _matrix() -> dict[str, Ratios]:
    """Every timed cell that has a peer, by kind of work."""
    is_small = ("10⁴", "10⁵").__contains__
    settings = list(pages.read("docs/matrix.md", "rolling")[0])[3:]
    return {
        "batch LCA (higra)": _cells("trees", ["uniform", "nearby", "two cores"]),
        "one LCA (higra)": _cells("trees", ["one call"]),
        "tree build (higra)": _cells("trees", ["build"]),
        LARGE: _cells("arrays", BATCHES, lambda n: not is_small(n)),
        SMALL: _cells("arrays", BATCHES, is_small),
        IN_ORDER: _cells("ascending", BATCHES),
        "batch ranges on two cores (sparse table)": _cells("arrays", ["two cores"]),
        "one range (sparse table)": _cells("arrays", ["one call"]),
        "range build (sparse table)": _cells("arrays", ["build"]),
        ROLLING: _cells("rolling", settings),
    }


def _quoted_worst() -> Ratios:
    """The worst cells that benchmarks.md quotes. The matrix's rounded times give other digits."""
    rows = [row for name in ("ranges", "rolling") for row in pages.read("docs/benchmarks.md", name)]
    worst = [_number(row["ratio"]) for row in rows if "the worst" in row["work"]]
    return dict(zip((LARGE, SMALL, IN_ORDER, ROLLING), worst, strict=True))


def write() -> None:
    matrix = _matrix()
    kinds = matrix | {"next greater value (stack loop)": _rolling("next")}
    worst = {kind: min(of.values()) for kind, of in kinds.items()} | _quoted_worst()
    summary = {kind: (median(of.values()), worst[kind]) for kind, of in kinds.items()}
    charts.median_and_worst("headline", summary)
    ratio, kind, cell = min((of[cell], kind, cell) for kind, of in matrix.items() for cell in of)
    work, peer = kind.removesuffix(")").split(" (")
    loss = f"The worst loss in the [matrix](docs/matrix.md) is in {work}, where the {peer} is\n"
    pages.write("README.md", "worst", f"{loss}{1 / ratio:.1f} times as fast ({cell}).")
