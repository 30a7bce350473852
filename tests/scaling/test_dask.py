"""concestor.dask, on a real cluster of worker processes."""

import os
import signal
import time

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from marks import needs_posix
from twins import EXAMPLE, random_parents

import concestor as cc
from concestor.dask import map_query

N = 50_000
TREE = cc.Tree(random_parents(N), lengths=np.arange(N))
U, V = np.random.default_rng(0).integers(0, N, (2, 100_000))


def lazy(array):
    return da.from_array(array, chunks=2_500)


def test_arrays(client):
    result = map_query(TREE, "distance", lazy(U), v=lazy(V))
    assert (result.dtype, result.chunks) == (np.float64, lazy(U).chunks)
    np.testing.assert_array_equal(result.compute(), TREE.distance(U, V))
    grid = map_query(TREE, "lca", da.from_array(U[:9, None], chunks=4), V[:7])
    np.testing.assert_array_equal(grid.compute(), TREE.lca(U[:9, None], V[:7]))
    index = cc.RangeMin(U.astype(np.float32))
    least = map_query(index, "min", 0, da.arange(99, chunks=10), default=np.nan)
    np.testing.assert_array_equal(
        least.compute(), index.min(0, range(99), default=np.nan), strict=True
    )


def test_dataframes(client):
    staff = cc.Tree.from_edges(child=["bo", "cy", "di"], parent=["al", "al", "cy"])
    table = pd.DataFrame({"a": ["bo", "di", "cy"], "b": ["di", "cy", "cy"]}, index=[5, 7, 9])
    frame = dd.from_pandas(table, npartitions=2)
    result = frame.assign(
        boss=map_query(staff, "lca", frame.a, frame.b), hops=map_query(staff, "hops", frame.a, "al")
    ).compute()
    assert result.to_dict("list") == table.to_dict("list") | {
        "boss": ["al", "cy", "cy"],
        "hops": [1, 2, 1],
    }


def test_string_answers_can_be_written_as_parquet(tmp_path):
    staff = cc.Tree.from_edges(child=["al", "bo"], parent=[None, "al"])
    frame = dd.from_pandas(pd.DataFrame({"s": ["al", "al", "bo", "al"]}), npartitions=2)
    frame.assign(boss=map_query(staff, "parent", frame.s)).to_parquet(tmp_path)
    assert pd.read_parquet(tmp_path).boss.fillna("-").tolist() == ["-", "-", "al", "-"]


def test_a_missing_string_is_none_in_an_array_and_na_in_a_series():
    staff = cc.Tree.from_edges(child=["al", "bo"], parent=[None, "al"])
    nodes = np.array(["al", "bo"], object)
    blocks = map_query(staff, "parent", da.from_array(nodes, chunks=1))
    assert blocks.compute(scheduler="sync").tolist() == staff.parent(nodes).tolist() == [None, "al"]
    series = map_query(staff, "parent", dd.from_pandas(pd.Series(nodes), npartitions=2))
    pd.testing.assert_series_equal(
        series.compute(scheduler="sync"), pd.Series([pd.NA, "al"], dtype="string", name="parent")
    )


@pytest.mark.parametrize("ids", [[5, 6, 7], ["a", "b", "c"]])
@pytest.mark.parametrize("query", ["ancestors", "children", "descendants", "lcas", "parents"])
def test_lists_stay_lists_in_a_series(query, ids):
    dag = cc.Dag.from_edges(child=ids[1:], parent=ids[:2])
    others = ids[1:2] if query == "lcas" else []
    nodes = dd.from_pandas(pd.Series(ids), npartitions=2)
    found = map_query(dag, query, nodes, *others).compute(scheduler="sync")
    assert list(map(list, found)) == list(map(list, getattr(dag, query)(ids, *others)))


def test_a_partition_with_no_gap_answers_as_the_direct_call():
    nodes = pd.Series([1, 2, 3, None])
    found = map_query(TREE, "depth", dd.from_pandas(nodes, npartitions=2), unknown="skip")
    assert found.compute(scheduler="sync").tolist() == TREE.depth(nodes, unknown="skip").tolist()


def test_tables_are_dataframes_or_have_fields(client):
    ids, distances = TREE.nearest(U[:5000], V[:99])
    fields = map_query(TREE, "nearest", lazy(U[:5000]), iter(V[:99]))
    np.testing.assert_array_equal(fields["distance"].compute(), distances)
    nodes = dd.from_pandas(pd.Series(U[:5000]), npartitions=3)
    table = map_query(TREE, "nearest", nodes, among=pd.Series(V[:99])).compute()
    pd.testing.assert_frame_equal(table, pd.DataFrame({"id": ids, "distance": distances}))


def test_a_saved_index_travels_as_its_path(client, tmp_path):
    TREE.save(tmp_path / "tree.cc")
    result = map_query(tmp_path / "tree.cc", "lca", lazy(U), lazy(V))
    np.testing.assert_array_equal(result.compute(), TREE.lca(U, V))


def count_arrivals():
    """Runs on a worker. Returns how many indexes it has unpickled since the call before."""
    if not hasattr(cc, "arrivals"):
        cc.arrivals, restore = [], cc._restore
        cc._restore = lambda data: cc.arrivals.append(1) or restore(data)
    count = len(cc.arrivals)
    cc.arrivals.clear()
    return count


@pytest.mark.parametrize("kind", ["array", "dataframe"])
def test_each_worker_receives_the_index_once(client, kind):
    nodes = lazy(U) if kind == "array" else dd.from_pandas(pd.Series(U), npartitions=40)
    client.run(count_arrivals)
    assert map_query(TREE, "depth", nodes).sum().compute() == TREE.depth(U).sum()
    assert max(client.run(count_arrivals).values()) == 1


def test_a_task_uses_one_thread():
    class Spy:
        """A node that notes the thread cap in force when it is read."""

        def __index__(self):
            caps.append(cc._core._limit_threads(1))
            return 4

    caps, nodes = [], da.from_array(np.array([Spy()]), chunks=1, name=False)
    assert map_query(cc.Tree(EXAMPLE), "depth", nodes).compute(scheduler="sync") == [3]
    assert (caps, cc._core._limit_threads(0)) == ([1], 0)


@needs_posix
def test_a_worker_lost_in_mid_run(client, tmp_path):
    def die_once(block, block_id):
        time.sleep(0.01)
        if block_id == (20,) and not (tmp_path / "died").exists():
            (tmp_path / "died").touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return block

    nodes = lazy(U).map_blocks(die_once, meta=U[:0])
    np.testing.assert_array_equal(map_query(TREE, "lca", nodes, lazy(V)).compute(), TREE.lca(U, V))
    assert (tmp_path / "died").exists()


def test_nothing_is_computed_until_asked_and_errors_keep_their_kind(client):
    result = map_query(TREE, "parent", lazy(U) + N)
    with pytest.raises(cc.UnknownNodeError):
        result.compute()


def test_a_later_update_does_not_reach_a_query(client):
    index = cc.DynamicRangeMin([5, 4])
    result = map_query(index, "min", da.arange(2), 2)
    index.update(1, 0)
    assert result.compute().tolist() == [4, 4]


def test_a_collection_is_never_pulled_into_this_process():
    tree, index = cc.Tree(EXAMPLE), cc.RangeMin(EXAMPLE)
    for nodes in (da.arange(3), dd.from_pandas(pd.Series([0, 1]), npartitions=1)):
        for call in (
            tree.depth,
            tree.lca_of,
            tree.lca_groups,
            tree.plot,
            index.first_below,
            cc.RangeMin,
            cc.Tree,
            cc.SuffixIndex,
            lambda nodes: index.min(nodes, 5),
            lambda nodes: tree.lca_by(nodes, [0, 1]),
            lambda nodes: tree.lca_groups([nodes]),
        ):
            with pytest.raises(TypeError, match="concestor.dask"):
                call(nodes)


def test_bad_calls():
    with pytest.raises(ValueError, match="query must be one of .*'lca'"):
        map_query(TREE, "induced", lazy(U))
    with pytest.raises(TypeError, match="call the query directly"):
        map_query(TREE, "lca", U, V)
    with pytest.raises(TypeError, match="among is the same for all rows"):
        map_query(TREE, "nearest", lazy(U), lazy(V))
    with pytest.raises(ValueError, match="offsets= cannot be cut into rows"):
        map_query(TREE, "lca_groups", lazy(U), offsets=[0, len(U)])
    with pytest.raises(TypeError, match="index must be"):
        map_query([1, 2], "min", 0, lazy(U))


@pytest.mark.parametrize(
    "column",
    [[7, "b"], pd.Series(["h", "b"]), pd.Series([7, 1], dtype="Int64"), pd.Categorical([7, 1])],
)
def test_plain_columns_mean_what_they_do_in_a_direct_call(column):
    tree = cc.Tree(EXAMPLE, names=list("abcdefgh"))
    assert map_query(tree, "lca", da.arange(5, 7, chunks=1), column).compute().tolist() == [5, 0]


def test_an_index_of_rows_and_a_result_of_dates():
    dates = np.array(["2021-01-01", "2020-01-01"], "M8[D]")
    frame = dd.from_pandas(pd.DataFrame({"stop": [1, 2]}), npartitions=2)
    assert (map_query(cc.RangeMin(dates), "min", frame.index, frame.stop).compute() == dates).all()


def test_a_file_replaced_since_the_query_is_refused(tmp_path):
    TREE.save(tmp_path / "tree.cc")
    result = map_query(tmp_path / "tree.cc", "depth", da.arange(3))
    cc.Tree(EXAMPLE).save(tmp_path / "tree.cc")
    with pytest.raises(ValueError, match="not the index that it was"):
        result.compute()
