"""What marks a root, and the warnings for a root that is probably a slip."""

import csv
import io

import numpy as np
import pandas as pd
import polars as pl
import pytest

import concestor as cc

pytestmark = pytest.mark.filterwarnings("error::concestor.ConcestorWarning")


@pytest.mark.parametrize("column", [list, np.array, pd.Series, pd.Categorical, pl.Series])
def test_an_empty_parent_marks_a_root(column):
    child, parent = zip(*csv.reader(io.StringIO("a,\nb,a\nc,\n")), strict=True)
    forest = cc.Tree.from_edges(child=column(child), parent=column(parent))
    assert (forest.ids.tolist(), forest.lca("b", "c")) == (["a", "b", "c"], None)


def test_an_empty_string_that_is_a_child_is_a_node():
    assert cc.Tree.from_edges(child=["a", "b", ""], parent=["", "", None]).lca("a", "b") == ""
    assert cc.Tree.from_edges(child=[1, 2], parent=["", 1]).roots.tolist() == [1]


@pytest.mark.parametrize("mark", [-9999, 2**32 - 1, "-1", "-", "n/a", "NULL", "\\N", " "])
def test_a_mark_for_no_parent(mark):
    a, b, c, d = map(type(mark), range(4))
    table = {"child": [a, b, c, d], "parent": [mark, a, mark, mark]}
    with pytest.warns(cc.ConcestorWarning, match="no_parent=") as caught:
        assert cc.Tree.from_edges(**table).lca(b, d) == mark
    assert [warning.filename for warning in caught] == [__file__]
    for no_parent in (mark, [77, "other", mark], np.array([mark]), {mark}, iter([mark])):
        forest = cc.Tree.from_edges(**table, no_parent=no_parent)
        assert (len(forest), forest.lca(b, d), forest.lca(a, b)) == (4, None, a)


def test_a_mark_need_not_have_the_columns_type():
    assert len(cc.Tree.from_edges(child=["1", "2"], parent=["0", "0"], no_parent=0)) == 2
    assert len(cc.Tree.from_edges(child=[1, 2], parent=[0.0, np.nan], no_parent="0")) == 2
    assert len(cc.Tree.from_edges(child=[1, 2], parent=["-", 1], no_parent="-")) == 2
    with pytest.raises(TypeError, match="no_parent"):
        cc.Tree([-1], no_parent=True)


def test_marks_in_an_array_of_parents():
    with pytest.raises(ValueError, match="-9999.*no_parent="):
        cc.Tree([-9999, 0, 0])
    forest = cc.Tree(np.array([-9999, 0, -1, 255], np.int32), no_parent=[-9999, 255])
    assert forest.roots.tolist() == [0, 2, 3]


@pytest.mark.parametrize(
    ("node", "slip"),
    [
        ("1", "1.0"),
        ("ann", "ann "),
        ("007", "7"),
        ("Émile", "émile"),
        ("a b", "a_b"),
        ("\ufeffa", "a"),
    ],
)
def test_a_misspelled_parent(node, slip):
    for parent in ([None, slip], ["top", slip]):
        with pytest.warns(cc.ConcestorWarning, match=f'"{slip}".*node ".*{node[-1]}"') as caught:
            assert cc.Tree.from_edges(child=[node, "z"], parent=parent).lca(node, "z") is None
        assert len(caught) == 1


def test_two_spellings_of_the_top():
    with pytest.warns(cc.ConcestorWarning, match='"All".*"all"'):
        cc.Tree.from_edges(child=["a", "b"], parent=["All", "all"])


@pytest.mark.parametrize(
    ("child", "parent"),
    [([1, 2], [0, 0]), ([-3, 2], [-5, -5]), (["a", "b"], ["A", "A"]), (["a", "A"], ["x", "y"]),
     (["NA", "us"], [None, "NA"]), (["1", "2"], [None, "10"])],
)  # fmt: skip
def test_an_ordinary_root_gives_no_warning(child, parent):
    assert set(child) <= set(cc.Tree.from_edges(child=child, parent=parent).ids)
