"""Dag.plot."""

import io
from itertools import combinations

import matplotlib
import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex
from places import ROOT

import concestor as cc

matplotlib.use("agg")
SYMPTOMS = ROOT / "examples" / "data" / "symptoms.obo"
BLUE, ORANGE, WHITE = "#0072b2", "#d55e00", "#ffffff"


@pytest.fixture(autouse=True)
def close_figures():
    yield
    pyplot.close("all")


def fills(ax):
    """By label, the colour of its box. No two boxes may overlap."""
    ax.figure.savefig(io.BytesIO())
    boxes = [text.get_bbox_patch() for text in ax.texts]
    extents = [box.get_window_extent() for box in boxes]
    assert not any(a.overlaps(b) for a, b in combinations(extents, 2))
    labels = [text.get_text().replace("\n", " ") for text in ax.texts]
    return {label: to_hex(box.get_facecolor()) for label, box in zip(labels, boxes, strict=True)}


def test_ancestors_are_drawn_and_the_lowest_common_ones_marked():
    dag = cc.read_obo(SYMPTOMS)
    ax = dag.plot(dag.id(["throbbing headache", "nerve pain"]))
    assert fills(ax) == {
        "sign or symptom": WHITE,
        "pain": ORANGE,
        "nervous symptom": ORANGE,
        "headache": WHITE,
        "throbbing headache": BLUE,
        "nerve pain": BLUE,
    }
    at = {text.get_position(): dag.id(text.get_text().replace("\n", " ")) for text in ax.texts}
    edges = {(at[tuple(line[0])], at[tuple(line[-1])]) for line in ax.collections[0].get_segments()}
    assert edges == {(parent, node) for node in at.values() for parent in dag.parents(node)}


def test_a_long_history_is_cut_short_but_keeps_what_is_marked():
    nodes = np.arange(1, 10**5)
    ax = cc.Dag.from_edges(child=nodes, parent=np.maximum(nodes - 2, 0)).plot([99_998, 99_999])
    drawn = fills(ax)
    assert (len(drawn), drawn["0"], drawn["99998"]) == (30, ORANGE, BLUE)
    assert "dotted line skips" in ax.get_title("left")


def test_one_node_no_nodes_and_given_axes():
    dag = cc.Dag.from_edges(child=["a", "b"], parent=[None, None], names=[r"$\oops$", None])
    _, ax = pyplot.subplots()
    assert dag.plot("a", ax=ax) is ax and fills(ax) == {r"$\oops$": ORANGE}
    assert fills(dag.plot(["a", "b"])) == {r"$\oops$": BLUE, "b": BLUE}
    assert len(fills(cc.read_obo(SYMPTOMS).plot())) == 25
    assert fills(cc.Dag.from_edges(child=[], parent=[]).plot()) == {}
    with pytest.raises(cc.UnknownNodeError):
        dag.plot(["x"])
    with pytest.raises(ValueError, match="room for 200"):
        cc.Dag.from_edges(child=range(1, 300), parent=[0] * 299).plot(range(300))
