"""A user's subclass stays itself when it is pickled or copied."""

import copy
import pickle

import pytest
from twins import EXAMPLE

import concestor as cc


class Annotated(cc.Tree):
    def __new__(cls, note, parents):
        return super().__new__(cls, parents, names=list("abcdefgh"))

    def __init__(self, note, parents):
        self.notes = [note, self]


class Slotted(cc.Tree):
    __slots__ = ("note",)


class Forgetful(cc.Tree):
    def __getstate__(self):
        return "kept"

    def __setstate__(self, state):
        self.note = state


@pytest.mark.parametrize(
    "duplicate",
    [
        copy.deepcopy,
        lambda x: pickle.loads(pickle.dumps(x)),
        lambda x: pickle.loads(pickle.dumps(x, 2)),
    ],
)
def test_the_class_and_its_attributes_are_kept(duplicate):
    tree = duplicate(Annotated("note", EXAMPLE))
    assert (type(tree), tree.notes, tree.lca("e", "h")) == (Annotated, ["note", tree], 2)
    slotted = Slotted(EXAMPLE)
    slotted.note = 7
    assert (type(duplicate(slotted)), duplicate(slotted).note) == (Slotted, 7)
    assert duplicate(Forgetful(EXAMPLE)).note == "kept"


def test_a_shallow_copy_shares_the_attributes():
    tree = Annotated("note", EXAMPLE)
    assert copy.copy(tree).notes is tree.notes
