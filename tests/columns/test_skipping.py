"""`unknown="skip"` warns of nodes of the wrong kind, and is silent about those merely unknown."""

import warnings

import numpy as np
import pandas as pd
import polars as pl
import pytest

import concestor as cc

STAFF = cc.Tree.from_edges(
    child=["1", "2", "3"], parent=[None, "1", "1"], names=["Ann", "Bo", "Cy"], lengths=[0, 1, 1]
)
TERMS = cc.Dag.from_edges(child=["2", "3"], parent=["1", "1"], names=["Bo", "Cy"])
NUMBERED = cc.Tree.from_edges(child=[20, 30], parent=[10, 10])
NEWICK = cc.Tree.from_newick("(9606,9598);")
TAXA = cc.Taxonomy.from_edges(
    child=["1", "2"], parent=[None, "1"], names=["Ann", "Bo"], ranks=["family", "genus"]
)
CONTAINERS = [lambda nodes: nodes[0], list, np.array, pd.Series, pl.Series, pd.Categorical]


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize(
    ("tree", "nodes", "cause"),
    [
        (STAFF, [2, 3], "unknown node 2: the ids are strings"),
        (STAFF, ["Bo", "Cy"], "is one of the names, which are not ids"),
        (NUMBERED, ["20", "30"], "ids are integers"),
        (NEWICK, [9606, 9598], "is one of the names, which are not ids: pass it as a string"),
    ],
)
def test_the_wrong_kind_is_skipped_with_one_warning(tree, nodes, cause, container):
    with pytest.warns(cc.ConcestorWarning, match=f"a mistake in node: .*{cause}") as caught:
        depths = tree.depth(container(nodes), unknown="skip")
    assert depths is None or depths.tolist() == [-1, -1]
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    "ask",
    [
        lambda nodes, **options: STAFF.lca("2", nodes, **options),
        lambda nodes, **options: STAFF.ancestor(nodes, 1, **options),
        lambda nodes, **options: STAFF.lca_of(nodes, **options),
        lambda nodes, **options: STAFF.lca_groups([nodes], **options),
        lambda nodes, **options: STAFF.lca_by([0, 0], nodes, **options),
        lambda nodes, **options: STAFF.nearest("2", nodes, **options),
        lambda nodes, **options: STAFF.distance_matrix(nodes, **options),
        lambda nodes, **options: STAFF.subset(nodes, **options),
        lambda nodes, **options: STAFF.subtree_sum([1, 1], nodes=nodes, **options),
        lambda nodes, **options: STAFF.subtree_sum(dict.fromkeys(nodes, 1), **options),
        lambda nodes, **options: TAXA.to_lineages(nodes, **options),
        lambda nodes, **options: TERMS.lcas_of(nodes, **options),
        lambda nodes, **options: TERMS.similarity(TERMS.depth(TERMS.ids)).matrix(nodes, **options),
    ],
)
def test_every_way_of_reading_nodes_warns(ask):
    with warnings.catch_warnings(action="error"), pytest.raises(cc.ConcestorWarning, match="hide"):
        ask([2, 3], unknown="skip")


def test_the_wrong_kind_is_noticed_after_many_nulls():
    with pytest.warns(cc.ConcestorWarning, match="the ids are strings"):
        STAFF.depth(pl.Series([None] * 5000 + [2] * 5000), unknown="skip")


@pytest.mark.parametrize("container", CONTAINERS)
@pytest.mark.parametrize(
    ("tree", "nodes"),
    [
        (STAFF, ["9", "Zed"]),
        (STAFF, [-1, -1]),
        (NUMBERED, [99, -1]),
        (NUMBERED, ["99", "Zed"]),
        (NEWICK, [7, 8]),
        (NEWICK, ["1", "2"]),
    ],
)
def test_nodes_that_are_merely_unknown_are_skipped_in_silence(tree, nodes, container):
    with warnings.catch_warnings(action="error"):
        depths = tree.depth(container(nodes), unknown="skip")
    assert depths is None or depths.tolist() == [-1, -1]


def test_the_keys_of_a_dict_may_be_names():
    with warnings.catch_warnings(action="error"):
        assert STAFF.subtree_sum({"Bo": 1, "Zed": 2}, unknown="skip").tolist() == [1, 1, 0]
