"""networkx graphs, SciPy linkage matrices and mappings of names, as arrays."""

from collections.abc import Mapping, Sized
from typing import Any

import numpy as np
from numpy.typing import NDArray

from concestor._columns import is_from, refuse_lazy, to_array, unwrap
from concestor._core import UnknownNodeError


def _is_whole(node: object) -> bool:
    """A float counts, since pandas makes floats of an edge list's column that has a gap."""
    is_float = isinstance(node, float | np.floating)
    return isinstance(node, int | np.integer) or (is_float and float(node).is_integer())  # type: ignore[arg-type]


def _check_graph(graph: Any) -> None:
    """Refuse anything but a networkx graph whose nodes can be ids."""
    if not is_from("networkx", "Graph", graph):
        raise TypeError(f"graph must be a networkx graph, not {type(graph).__name__}")
    for node in graph:
        if not (isinstance(node, str) or (_is_whole(node) and node != -1)):
            error = ValueError if _is_whole(node) else TypeError
            raise error(f"the graph's node {node!r:.60} is no id: ids are integers (not -1) or str")
    if len({isinstance(node, str) for node in graph}) > 1:
        raise ValueError("the graph's nodes mix integers and strings, but ids are all of one kind")


def _check_directions(graph: Any, root: Any, reverse: bool) -> None:
    """Refuse a directed graph in which a node has two parents, or ``root`` has one."""
    rule = f"must run from {'child to parent' if reverse else 'parent to child'}"
    remedy = f"reverse={not reverse} or graph.reverse()"
    for node, parents in graph.pred.items():
        if len(parents) > 1:
            hint = "" if max(map(len, graph.succ.values())) > 1 else f"; try {remedy}"
            raise ValueError(
                f"not a tree: node {node!r} has two parents, {list(parents)[:2]}. Edges {rule}"
                f"{hint}. If several are meant, use Dag.from_networkx"
            )
    if root is not None and graph.in_degree(root):
        raise ValueError(
            f"root {root!r} has a parent: edges {rule} (see {remedy}), or pass "
            "graph.to_undirected() to root it there"
        )


def networkx_edges(graph: Any, root: Any, weight: Any, reverse: bool) -> tuple[Any, Any, list[Any]]:
    """The two ends of each edge, and a list of the lengths, the names and the order of the nodes.

    The ends of a directed edge are a child and its parent, and there is then no order.
    """
    _check_graph(graph)
    if root is not None and root not in graph:
        raise UnknownNodeError(f"root: unknown node {root!r}")
    if graph.is_directed():
        graph = graph.reverse(copy=False) if reverse else graph
        _check_directions(graph, root, reverse)
        # A root gets a row of its own, so that ids keep the graph's order.
        above: dict[Any, list[Any]] = {
            node: [(node, None, {})] for node, degree in graph.in_degree if degree == 0
        }
        for parent, child, data in graph.edges(data=True):
            above.setdefault(child, []).append((child, parent, data))
        rows, order = [row for node in graph for row in above[node]], None
    elif root is None:
        raise ValueError("an undirected graph needs root=")
    else:
        rows, order = list(graph.edges(data=True)), list(graph)
    if weight is not None and graph.number_of_edges() and not any(weight in row[2] for row in rows):
        raise ValueError(f"weight: no edge has the attribute {weight!r}")
    lengths = None if weight is None else [data.get(weight) for _, _, data in rows]
    u, v = [row[0] for row in rows], [row[1] for row in rows]
    named = {node: name for node, name in graph.nodes(data="name") if isinstance(name, str)}
    names = list(map(named.get, order or u)) if named else None
    return u, v, [lengths, names, order]


def linkage_columns(linkage: Any) -> tuple[NDArray[np.int64], NDArray[np.float64] | None]:
    """The two clusters that each row joins, end to end; and the heights, if there are any."""
    refuse_lazy(linkage, "Z")
    linkage = unwrap(linkage)
    has_rows = isinstance(linkage, Sized) and getattr(linkage, "shape", None) != ()
    if has_rows and len(linkage) >= 2**30:
        raise ValueError(
            f"too many nodes: the {len(linkage)} rows of Z make {2 * len(linkage) + 1}, which is "
            "past the limit of 2147483647 (2**31 - 1)"
        )
    cells, nulls = (linkage, None) if isinstance(linkage, list) else to_array(linkage, "Z")
    table = np.asarray(cells if nulls is None else np.where(nulls, np.nan, cells), np.float64)
    if table.ndim != 2 or table.shape[1] not in (2, 4):
        raise ValueError(
            "Z must be a linkage matrix of shape (n - 1, 4), or scikit-learn's children_ of shape "
            f"(n - 1, 2), not {table.shape}"
        )
    merged = np.ascontiguousarray(table[:, :2])
    is_whole = (merged == np.floor(merged)) & (np.abs(merged) < 2.0**53)
    if not is_whole.all():
        row, column = np.argwhere(~is_whole)[0]
        raise ValueError(
            f"Z[{row}, {column}] is {merged[row, column]}, which is no cluster's number"
        )
    return merged.astype(np.int64).ravel(), table[:, 2] if table.shape[1] == 4 else None


def named_ids(names: Any) -> tuple[Any, Any]:
    """The ids that ``names`` gives names to, if it is a mapping; and the names."""
    if not isinstance(names, Mapping):
        return None, names
    return (list(names), list(names.values())) if names else (None, None)
