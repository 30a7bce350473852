"""The list of queries that Dask and polars share, against the classes."""

import inspect

import dask
import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import polars as pl
import pytest

import concestor as cc
import concestor.dask
import concestor.polars
from concestor._queries import ROW_BY_ROW

OF_THE_WHOLE = """
    between_sets distance_matrix euler_tour induced information_content lca_by lca_of lcas_of matrix
    plot save similarity subset subtree_sum to_newick update
""".split()  # noqa: SIM905
"""The methods that do not give an answer for each row."""

TAXONOMY = cc.Taxonomy.from_lineages(["d__B;g__G", "d__B;g__H"])
DAG = cc.Dag.from_edges(child=[1, 2, 2], parent=[0, 0, 1], names=["a", "b", "b"])
INDEXES = [
    cc.Tree.from_newick("(a:1[&k=2],b:2[&k=3])r;", annotations=True),
    TAXONOMY,
    DAG,
    DAG.similarity([0.0, 1.0, 2.0]),
    cc.RangeMin([5, 4, 6]),
    cc.RangeMax([5, 4, 6]),
    cc.DynamicRangeMin([5, 4, 6]),
    cc.DynamicRangeMax([5, 4, 6]),
    cc.RangeDistinct([5, 4, 5]),
    cc.SuffixIndex("aab"),
]


def methods(index):
    members = inspect.getmembers_static(type(index), inspect.ismethoddescriptor)
    return {
        name
        for name, member in members
        if not name.startswith("_") and not isinstance(member, staticmethod)
    }


def test_every_method_is_accounted_for():
    classes = [value for value in vars(cc).values() if isinstance(value, type)]
    assert {type(index) for index in INDEXES} == {c for c in classes if hasattr(c, "nbytes")}
    found = set().union(*map(methods, INDEXES))
    assert found - set(OF_THE_WHOLE) - set(ROW_BY_ROW) == set(), "add them to one of the two lists"


def arguments(index, query):
    """The first column of a call, and a function that makes all its arguments from that."""
    if query == "id":
        return ["b", "a"], lambda column: [column]
    if query == "locate":
        return ["d__B;g__H", "d__B"], lambda column: [column]
    if query == "lca_groups":
        return [[1, 2], [2]], lambda column: [column]
    if query == "annotation":
        return [1, 2], lambda column: ["k", column]
    second = {"among": [0], "ranks": ["genus"], "rank": "genus", "stop": 3}
    second |= dict.fromkeys(["v", "node", "k", "j"], 1)
    names = list(inspect.signature(getattr(index, query)).parameters)[1:2]
    return [1, 2], lambda column: [column, *(second[name] for name in names if name in second)]


def plain(answers):
    """Rows as lists, dicts and scalars, with None for no answer."""
    if isinstance(answers, tuple):
        answers = dict(zip(["id", "distance"], answers, strict=True))
    if isinstance(answers, pd.DataFrame):
        answers = dict(answers.items())
    if isinstance(answers, np.ndarray) and answers.dtype.names:
        answers = {name: answers[name] for name in answers.dtype.names}
    if isinstance(answers, dict):
        rows = zip(*map(plain, answers.values()), strict=True)
        return [dict(zip(answers, row, strict=True)) for row in rows]
    if np.ndim(answers):
        return [*map(plain, answers)]
    return None if pd.isna(answers) or answers == -1 else answers


CASES = [
    pytest.param(index, query, id=f"{type(index).__name__}.{query}")
    for index in INDEXES
    for query in sorted(methods(index) & set(ROW_BY_ROW))
    if index is not TAXONOMY or not hasattr(cc.Tree, query)
]


@pytest.mark.parametrize(("index", "query"), CASES)
def test_every_query_answers_as_the_direct_call(index, query):
    column, make = arguments(index, query)
    expected = plain(getattr(index, query)(*make(column)))
    objects = np.fromiter(column, object, 2)
    with dask.config.set({"dataframe.convert-string": False, "scheduler": "sync"}):
        for lazy in (da.from_array(objects, 1), dd.from_pandas(pd.Series(column), npartitions=2)):
            assert plain(concestor.dask.map_query(index, query, *make(lazy)).compute()) == expected
    expression = concestor.polars.map_query(index, query, *make(pl.col("a")))
    assert pl.DataFrame({"a": column}).select(expression)["a"].to_list() == expected
