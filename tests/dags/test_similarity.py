"""Information content, and the similarity of nodes and of sets of them."""

import itertools
import json
import math
import pickle
import sys

import numpy as np
import pandas as pd
import pytest
from dag_twins import dags, layered
from hypothesis import given, settings
from hypothesis import strategies as st
from marks import needs_posix
from twins import run_python

import concestor as cc

never_warns = pytest.mark.filterwarnings("error")
scores_may_fall = pytest.mark.filterwarnings("ignore:.*Lin's measure can exceed 1")

COMBINES = ["mean_of_means", "pooled", "max"]


def combined(block, combine):
    if not block.size:
        return np.nan
    there, back = block.max(axis=1), block.max(axis=0)
    return {
        "mean_of_means": (there.mean() + back.mean()) / 2,
        "pooled": np.concatenate([there, back]).mean(),
        "max": block.max(),
    }[combine]


@pytest.fixture
def small():
    dag = cc.Dag.from_edges(child=list("rabccdd"), parent=[None, *"rrabab"])
    return dag, dag.similarity([0, 1, 2, 3, 5])


@never_warns
@settings(max_examples=40)
@given(dags(), st.data())
def test_information_content_against_counting(naive, data):
    rows = data.draw(st.lists(st.tuples(st.sampled_from("uvwxyz"), st.sampled_from(naive.ids))))
    items, nodes = [item for item, _ in rows], [node for _, node in rows]
    counts = [len({item for item, node in rows if a in naive.above[node]}) for a in naive.ids]
    dag, count = naive.build(), dict(zip(naive.ids, counts, strict=True))

    def score(node, unseen, per_root):
        if count[node]:
            roots = [count[a] for a in naive.above[node] if not naive.parents[a]]
            return math.log((max(roots) if per_root else len(set(items))) / count[node])
        inherited = [score(parent, unseen, per_root) for parent in naive.parents[node]]
        return max(inherited, default=0) if unseen == "inherit" else 0

    for unseen, per_root in itertools.product(["zero", "inherit"], [False, True]):
        content = dag.information_content(items, nodes, unseen=unseen, per_root=per_root)
        np.testing.assert_allclose(content, [score(node, unseen, per_root) for node in naive.ids])
        assert not np.signbit(content).any()
        if unseen == "inherit":
            assert dag.similarity(content, measure="lin").matrix(naive.ids).max() <= 1


@never_warns
def test_lin_warns_once_of_scores_that_fall(small):
    dag, _ = small
    content = dag.information_content([1, 2], ["c", "b"])
    with pytest.warns(cc.ConcestorWarning, match='"d".*ancestor "a".*unseen="inherit"') as caught:
        lin = dag.similarity(content, measure="lin")
    assert len(caught) == 1
    assert pickle.loads(pickle.dumps(lin)).pairs("c", "d") == 2
    assert dag.similarity(content).pairs("c", "d") == math.log(2)


@scores_may_fall
@settings(max_examples=40)
@given(dags(), st.sampled_from(["resnik", "lin"]), st.data())
def test_similarities_against_sets_of_ancestors(naive, measure, data):
    ids, (us, vs) = naive.ids, naive.pairs()
    score = {node: data.draw(st.sampled_from([0, 0.1, 1, 2.5, 7])) for node in ids}
    similarity = naive.build().similarity(list(score.values()), measure=measure)
    expected = np.zeros(len(us))
    for at, (u, v) in enumerate(zip(us, vs, strict=True)):
        best = max(naive.common(u, v), key=lambda a: (score[a], naive.depth[a]), default=None)
        shared, both = score.get(best, 0), score[u] + score[v]
        expected[at] = shared if measure == "resnik" else both and 2 * shared / both
        assert (similarity.ancestor(u, v), similarity.pairs(u, v)) == (best, expected[at])
    np.testing.assert_array_equal(similarity.pairs(us, vs), expected)
    square = expected.reshape(len(ids), -1)
    np.testing.assert_array_equal(similarity.matrix(ids), square.astype("f4"), strict=True)
    np.testing.assert_array_equal(similarity.matrix(ids[1:], ids, dtype="float64"), square[1:])

    sets = st.lists(st.lists(st.sampled_from(range(len(ids))), max_size=5), min_size=1, max_size=10)
    a, b = data.draw(sets), data.draw(sets)
    a_ids, b_ids = ([[ids[at] for at in members] for members in side] for side in (a, b))
    for combine in COMBINES:
        for other, other_ids in ((a, None), (b, b_ids)):
            blocks = [[square[list(set(x))][:, list(set(y))] for y in other] for x in a]
            np.testing.assert_allclose(
                similarity.between_sets(a_ids, other_ids, combine=combine, dtype=np.float64),
                [[combined(block, combine) for block in row] for row in blocks],
            )


@pytest.mark.parametrize("measure", ["resnik", "lin"])
@scores_may_fall
def test_a_matrix_of_many_panels_on_any_number_of_threads(threads, measure):
    dag, rng = cc.Dag.from_edges(**layered(400, 6, 2)), np.random.default_rng(1)
    similarity = dag.similarity(rng.random(len(dag)), measure=measure)
    a, b = rng.permutation(dag.ids)[:1800].reshape(-1, 2), rng.permutation(dag.ids)[:1590]
    b = b.reshape(-1, 3)
    blocks = similarity.matrix(a.ravel(), b.ravel(), dtype="float64").reshape(900, 2, 530, 3)
    np.testing.assert_array_equal(blocks[::99, 0], similarity.pairs(a[::99, :1, None], b))
    expected = (blocks.max(axis=3).mean(axis=1) + blocks.max(axis=1).mean(axis=2)) / 2
    for count in (1, 3):
        threads(count)
        np.testing.assert_allclose(similarity.between_sets(a, b), expected, rtol=1e-6)
        np.testing.assert_array_equal(similarity.between_sets(a), similarity.between_sets(a, a))


def test_sets_in_each_form(small):
    dag, similarity = small
    expected = similarity.between_sets([["c"], ["a", "b"]])
    column = pd.DataFrame({"key": [1, 2, 2], "term": list("cab")}).groupby("key").term.agg(list)
    for sets in (column, [{"c"}, ("a", "b", "a")], dag.lcas(["c", "c"], ["c", "d"])):
        np.testing.assert_array_equal(similarity.between_sets(sets), expected)
    nodes, offsets = dag.lcas(["c", "c"], ["c", "d"], flat=True)
    found = similarity.between_sets(nodes, nodes, offsets=offsets, b_offsets=offsets)
    np.testing.assert_array_equal(found, expected)


@never_warns
def test_scores_by_id_or_name():
    dag = cc.Dag.from_edges(child=list("abr"), parent=["r", "r", None], names=list("ABR"))
    by_id = {"r": 0, "a": 1, "b": 2}
    in_order = pd.Series(by_id)[dag.ids]
    for scores in (by_id, {"R": 0, "A": 1, "B": 2}, in_order, in_order.reset_index(drop=True)):
        assert dag.similarity(scores).pairs(dag.ids, dag.ids).tolist() == [1, 2, 0]
    with pytest.warns(cc.ConcestorWarning, match="scores is read by position") as caught:
        assert dag.similarity(pd.Series(by_id)).pairs("r", "r") == 2
    assert len(caught) == 1
    with pytest.raises(ValueError, match='no value for "b"'):
        dag.similarity({"r": 0, "a": 1})
    with pytest.raises(cc.UnknownNodeError, match='scores.*"x"'):
        dag.similarity(by_id | {"x": 3})


def test_a_similarity_has_the_ids_and_names_of_its_graph():
    dag = cc.Dag.from_edges(child=[7, 8], parent=[9, 9], names=["seven", None])
    similarity = pickle.loads(pickle.dumps(dag.similarity([1, 2, 0])))
    assert similarity.ids.tolist() == [7, 8, 9] and not similarity.ids.flags.writeable
    assert similarity.name([7, 8, 5], unknown="skip").tolist() == ["seven", None, None]


def test_unknown_nodes(small):
    dag, similarity = small
    with pytest.raises(cc.UnknownNodeError, match='group 1, position 0.*"x"'):
        similarity.between_sets([["c"]], [["c"], ["x"]])
    skip, nan = {"unknown": "skip"}, np.nan
    np.testing.assert_equal(similarity.pairs("c", ["d", "x"], **skip), [2, nan])
    assert similarity.ancestor("c", ["d", None], **skip).tolist() == ["b", None]
    np.testing.assert_equal(similarity.matrix(["c", "x"], **skip), [[3, nan], [nan, nan]])
    np.testing.assert_equal(
        similarity.between_sets([["c"]], [["d", "x"], ["x"]], **skip), [[2, nan]]
    )
    content = dag.information_content([1, 2, 3], ["a", "b", "x"], **skip)
    np.testing.assert_allclose(content, np.log([1, 2, 2, 1, 1]))


@pytest.mark.parametrize(
    ("ask", "says"),
    [
        (lambda d, _: d.similarity([1, 2]), "one value for each of the 5 ids, but has 2"),
        (lambda d, _: d.similarity([0, 1, -2, 3, 4]), r"scores\[2\] is -2"),
        (lambda d, _: d.similarity([0, None, 2, 3, 4]), r"scores\[1\] is NaN"),
        (lambda d, _: d.similarity([np.inf] * 5), r"scores\[0\] is inf"),
        (lambda d, _: d.similarity([0] * 5, measure="wang"), "wang.*resnik.*lin"),
        (lambda _, s: s.between_sets([["a"]], combine="bma"), "bma.*mean_of_means.*pooled"),
        (lambda _, s: s.matrix(["a"], dtype="int8"), "float32.*float64.*int8"),
        (lambda d, _: d.information_content([1], ["a"], unseen="max"), "max.*zero.*inherit"),
        (lambda d, _: d.information_content([1, 2], ["a"]), "same length"),
        (lambda d, _: d.information_content([1, None], ["a", "b"]), r"items\[1\] is null"),
    ],
)
def test_bad_arguments(small, ask, says):
    with pytest.raises(ValueError, match=says):
        ask(*small)


@pytest.mark.parametrize(
    ("sets", "says"),
    [
        ((["c"],), r"^a\[0\] must be a group.* offsets=.*goes in a list of its own"),
        (([["c"]], ["c"]), r"^b\[0\] must be a group.*b_offsets="),
        (("c",), "^a must be a sequence"),
        (([["c"]], [[1.5]]), r"^b\b"),
    ],
)
def test_an_error_about_sets_names_their_argument(small, sets, says):
    with pytest.raises(TypeError, match=says):
        small[1].between_sets(*sets)


def test_saving_and_pickling(small, tmp_path):
    similarity = small[0].similarity([0, 1, 2, 3, 5], measure="lin")
    similarity.save(tmp_path / "lin.cc")
    for again in (cc.load(tmp_path / "lin.cc"), pickle.loads(pickle.dumps(similarity))):
        assert (again.measure, again.pairs("c", "d"), len(again)) == ("lin", 0.5, 5)


@pytest.mark.parametrize(
    ("array", "entries", "says"),
    [
        ("parents.starts", [0, 6, 0, 6, 0, 6], "an edge is out of range"),
        ("cache.order.nodes", [3] * 5, "each node once"),
    ],
)
def test_a_file_that_would_take_quadratic_time_is_refused(small, tmp_path, array, entries, says):
    """Either kind of damage lets one long list of parents be read for every node."""
    small[1].save(path := tmp_path / "similarity.cc")
    stored = bytearray(path.read_bytes())
    arrays_start = 8 + int.from_bytes(stored[:8], "little")
    start, stop = json.loads(stored[8:arrays_start])[array]["data_offsets"]
    np.frombuffer(stored, "u1")[arrays_start:][start:stop].view("<u4")[:] = entries
    path.write_bytes(stored)
    with pytest.raises(ValueError, match=f"damaged.*{says}"):
        cc.load(path, verify=False)


def test_a_matrix_that_no_machine_could_hold_is_refused_at_once():
    similarity = cc.Dag.from_edges(child=[1], parent=[0]).similarity([1, 0])
    for query, shape in ((similarity.matrix, 2**21), (similarity.between_sets, (2**21, 1))):
        with pytest.raises(MemoryError, match="16.0 TiB"):
            query(np.zeros(shape, int))


def test_progress(small, capsys, monkeypatch):
    small[1].between_sets([["a"]] * 700, [["b"]] * 300, progress=True)
    assert "1000/1000" in capsys.readouterr().err
    monkeypatch.setitem(sys.modules, "tqdm.auto", None)
    with pytest.raises(ImportError, match=r"concestor\[progress\]"):
        small[1].matrix(["a"], progress=True)


@needs_posix
@pytest.mark.parametrize("count", [1, 3])
def test_ctrl_c_ends_a_long_matrix(count):
    code = f"""
        import signal, numpy as np, concestor as cc
        cc.set_num_threads({count})
        nodes = np.arange(10**5)
        chain = cc.Dag.from_edges(child=nodes, parent=nodes - 1)
        similarity = chain.similarity(nodes, measure="lin")
        sets = [[0]] * 64 + [nodes] * 2
        signal.signal(signal.SIGALRM, signal.default_int_handler)
        signal.setitimer(signal.ITIMER_REAL, 0.3)
        try:
            similarity.between_sets(sets)
        except KeyboardInterrupt:
            print("stopped")
    """
    assert run_python(code).strip() == "stopped"
