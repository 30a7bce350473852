"""A directed networkx graph, as the table of edges that makes a `Dag`."""

import warnings
from collections.abc import Iterable
from typing import Any

from concestor._core import ConcestorWarning
from concestor._graphs import _check_graph


def networkx_dag(
    graph: Any, reverse: bool, keys: Any
) -> tuple[list[Any], list[Any], list[Any] | None]:
    """Children, parents and names. Each node first gets a row of its own, to keep their order."""
    _check_graph(graph)
    if not graph.is_directed():
        raise ValueError("graph must be directed, with edges from parent to child")
    wanted = _wanted_keys(graph, keys)
    child, parent = list(graph), [None] * len(graph)
    for node, above in (graph.succ if reverse else graph.pred).items():
        for other, edges in above.items():
            if wanted is not None and wanted.isdisjoint(edges):
                continue
            if other != node:
                child.append(node)
                parent.append(other)
            elif not (graph.is_multigraph() and all(isinstance(key, str) for key in edges)):
                # A loop with a named relation is an ontology's, and is dropped as `read_obo` does.
                raise ValueError(f"not a DAG: these nodes form a cycle: {node!r} -> {node!r}")
    names = [name if isinstance(name, str) else None for _, name in graph.nodes(data="name")]
    return child, parent, names + [None] * (len(child) - len(names)) if any(names) else None


def _wanted_keys(graph: Any, keys: Any) -> set[Any] | None:
    """The keys of the edges to keep, or ``None`` for all. It warns if the choice looks wrong."""
    if not graph.is_multigraph():
        if keys is not None:
            raise ValueError(f"keys needs a multigraph, but graph is a {type(graph).__name__}")
        return None
    present = dict.fromkeys(key for _, _, key in graph.edges(keys=True))
    if keys is None:
        # networkx numbers parallel edges by itself, so only strings name relations.
        relations = [key for key in present if isinstance(key, str)]
        if len(relations) > 1:
            example = "is_a" if "is_a" in present else relations[0]
            _warn(
                f"the graph's edges have several keys, {_listed(relations)}, and each was read as "
                f"joining a child to a parent. Pass those that do, as in keys=[{example!r}]"
            )
        return None
    wanted = list(keys) if isinstance(keys, Iterable) and not isinstance(keys, str) else [keys]
    if present and (absent := [key for key in wanted if key not in present]):
        _warn(f"keys: no edge has {_listed(absent)}; the graph has {_listed(list(present))}")
    return set(wanted)


def _listed(keys: list[Any]) -> str:
    shown = 8
    return ", ".join(map(repr, keys[:shown])) + (", ..." if len(keys) > shown else "")


def _warn(message: str) -> None:
    warnings.warn(message, ConcestorWarning, stacklevel=4)
