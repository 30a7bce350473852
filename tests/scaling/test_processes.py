"""Threads, processes, signals and memory limits."""

import multiprocessing
import os
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from marks import needs_posix
from twins import random_parents, run_python

import concestor as cc

N = 200_000
PARENTS = random_parents(N)
U, V = np.random.default_rng(1).integers(0, N, (2, N))


def test_many_threads_share_an_index_and_its_lazy_tables(threads):
    def ask(tree):
        return np.stack([tree.lca(U, V), tree.hops(U, V), tree.distance(U, V), tree.ancestor(U, 3)])

    threads(1)
    expected = ask(cc.Tree(PARENTS, lengths=np.arange(N)))
    threads(3)
    with ThreadPoolExecutor(8) as pool:
        for found in pool.map(ask, [cc.Tree(PARENTS, lengths=np.arange(N))] * 16):
            np.testing.assert_array_equal(found, expected)


def test_a_batch_lets_other_threads_run():
    code = """
        import threading, time, numpy as np, concestor as cc
        index, starts = cc.RangeMin(np.arange(10**6), method="scan"), np.zeros(10**7, int)
        threading.Thread(target=index.min, args=(starts, 10**6), daemon=True).start()
        time.sleep(0.2)
        print(threading.active_count())
    """
    assert run_python(code) == "2"


@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
@pytest.mark.parametrize("start", [pytest.param("fork", marks=needs_posix), "spawn"])
def test_processes_after_a_threaded_batch(threads, start):
    threads(4)
    tree = cc.Tree(PARENTS)
    expected = tree.lca(U, V)
    with multiprocessing.get_context(start).Pool(2) as pool:
        for found in pool.starmap_async(cc.Tree.lca, [(tree, U, V)] * 2).get(60):
            np.testing.assert_array_equal(found, expected)


def test_a_query_array_that_another_thread_is_overwriting():
    tree, index = cc.Tree(PARENTS), cc.RangeMin(np.arange(N))
    nodes, done = np.full(N, 5), threading.Event()

    def overwrite():
        while not done.is_set():
            for value in (9, 2**40, 5, -1, 9):
                nodes[N // 2 :] = value
            # Some calls must meet only valid values, though these change too.
            for value in (5, 9) * 10:
                nodes[N // 2 :] = value

    queries = {
        "lca": (lambda: tree.lca(nodes, 5), {5, tree.lca(5, 9)}),
        "min": (lambda: index.min(nodes, N), {5, 9}),
    }
    outcomes, deadline = Counter(), time.monotonic() + 60
    wanted = [(query, outcome) for query in queries for outcome in ("answered", "refused")]
    with ThreadPoolExecutor(1) as pool:
        pool.submit(overwrite)
        try:
            while min(outcomes[key] for key in wanted) < 10 and time.monotonic() < deadline:
                for query, (ask, possible) in queries.items():
                    try:
                        found = ask()
                    except LookupError:
                        outcomes[query, "refused"] += 1
                    else:
                        assert set(np.unique(found)) <= possible
                        outcomes[query, "answered"] += 1
        finally:
            done.set()
    assert min(outcomes[key] for key in wanted) >= 10, outcomes


@pytest.mark.parametrize(
    "hours_of_work",
    [
        "cc.RangeMin(np.arange(10**6), method='scan').min(np.zeros(10**8, 'u1'), 10**6)",
        "cc.Tree(np.arange(10**6) - 1, method='climb').lca(np.zeros(10**8, 'u1'), 10**6 - 1)",
    ],
)
@pytest.mark.parametrize("count", [1, 2])
def test_ctrl_c_ends_a_long_batch(hours_of_work, count):
    code = f"""
        import signal, threading, numpy as np, concestor as cc
        cc.set_num_threads({count})
        signal.signal(signal.SIGINT, signal.default_int_handler)
        threading.Timer(0.3, signal.raise_signal, [signal.SIGINT]).start()
        try:
            {hours_of_work}
        except KeyboardInterrupt:
            print("interrupted")
    """
    assert run_python(code) == "interrupted"


def test_the_thread_setting(threads):
    threads(5)
    assert cc.get_num_threads() == 5
    for bad, error in ((0, ValueError), (-1, ValueError), (2.0, TypeError)):
        with pytest.raises(error, match="n must be"):
            threads(bad)
    code = """
        import warnings
        with warnings.catch_warnings(record=True) as caught:
            import concestor as cc
        print(cc.get_num_threads(), len(caught))
    """
    assert run_python(code, env=os.environ | {"CONCESTOR_NUM_THREADS": "7"}) == "7 0"
    assert run_python(code, env=os.environ | {"CONCESTOR_NUM_THREADS": "many"}).endswith(" 1")
