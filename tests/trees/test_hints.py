"""An unknown node's error says what may have been meant."""

import numpy as np
import pandas as pd
import pytest

import concestor as cc

NUMERIC = cc.Tree.from_newick("(9606,9598,7,7);")


@pytest.mark.parametrize("asked", ["Aus bus", "aus_bus", "AUS_BUS ", "Ausbus"])
def test_the_name_that_is_there_is_offered(asked):
    named = cc.Tree.from_newick("(Aus_bus,Cus);")
    by_id = cc.Tree.from_edges(child=["Aus_bus"], parent=["Cus"])
    for ask in (named.depth, named.id, by_id.depth, lambda name: named.lca_of(["Cus", name])):
        with pytest.raises(cc.UnknownNodeError, match='Did you mean "Aus_bus"'):
            ask(asked)
    assert asked not in named


def test_nothing_is_offered_for_a_stranger():
    with pytest.raises(cc.UnknownNodeError, match="no node has that name$"):
        cc.Tree([-1, 0], names=["Aus", None]).depth("Bus")


def test_numbers_that_are_names():
    for nodes in (9606, [9606], np.array([9606])):
        with pytest.raises(cc.UnknownNodeError, match=r"names.*as a string, or through id\(9606\)"):
            NUMERIC.lca(nodes, nodes)


def test_a_name_where_ids_are_strings():
    with pytest.raises(cc.UnknownNodeError, match=r'through id\("Ann"\)'):
        cc.Tree.from_edges(child=["e1"], parent=[None], names=["Ann"]).depth("Ann")


def test_id_takes_integers_as_the_names_that_they_spell():
    assert NUMERIC.id(9598) == NUMERIC.id(np.uint16(9598)) == 2
    for names in ([9606, "9598"], np.array([9606, 9598]), pd.array([9606, 9598])):
        assert NUMERIC.id(names).tolist() == [1, 2]
    assert NUMERIC.id(pd.Series([9606, None, 1]), unknown="skip").tolist() == [1, -1, -1]
    with pytest.raises(cc.UnknownNodeError, match='unknown name "1"'):
        NUMERIC.id(1)
    with pytest.raises(cc.AmbiguousNameError, match="3, 4"):
        NUMERIC.id(7)
    for bad in (True, 1.5, None):
        with pytest.raises(TypeError, match="name"):
            NUMERIC.id(bad)
