"""No exception is lost on its way through the binding, and long calls heed Ctrl-C."""

import io
import os
import threading
import time

import numpy as np
import pytest
from marks import needs_linux, needs_posix
from twins import EXAMPLE, run_python

import concestor as cc

TREE, INDEX = cc.Tree(EXAMPLE, names=list("abcdefgh")), cc.RangeMin([1, 2])


def interrupt(*_):
    raise KeyboardInterrupt


def interrupted_in(method, base=object):
    """A class in one of whose methods Ctrl-C arrives."""
    return type("Interrupted", (base,), {method: interrupt})


ASKING = [
    lambda x: INDEX.min(x, 2),
    lambda x: INDEX.min([0, x], 2),
    lambda x: INDEX.first_below(x),
    lambda x: INDEX.argmin([0], [0], default=x),
    lambda x: TREE.lca(x, 0),
    lambda x: TREE.lca_of([0, x], unknown="skip"),
    lambda x: TREE.id(x),
    lambda x: cc.Tree.from_edges(child=[1, x], parent=[0, 0]),
    lambda x: cc.Tree.from_undirected([1], [0], root=x),
    lambda x: cc.set_num_threads(x),
]


@pytest.mark.parametrize("method", ["__index__", "__repr__"])
@pytest.mark.parametrize("ask", ASKING)
def test_an_interrupt_while_a_scalar_is_read_or_shown(ask, method):
    with pytest.raises(KeyboardInterrupt):
        ask(interrupted_in(method)())


def test_an_interrupt_while_anything_else_is_read():
    column = interrupted_in("__len__", list)([0])
    file = type("File", (io.StringIO,), {"name": property(interrupt)})("(a,b);")
    for ask in (
        lambda: cc.Tree.from_edges(child=column, parent=column),
        lambda: cc.RangeMin(column),
        lambda: cc.read_tree(file),
        lambda: interrupted_in("__index__")() in TREE,
        lambda: TREE.lca_of([0, interrupted_in("__repr__", float)(np.nan)], unknown="skip"),
    ):
        with pytest.raises(KeyboardInterrupt):
            ask()


def test_an_interrupt_in_any_call_of_a_first_load(tmp_path):
    """Python runs a handler as a function starts, so each of those is interrupted in turn."""
    INDEX.save(tmp_path / "index")
    code = """
        import concestor as cc
        def profile(frame, event, _):
            global calls
            calls += event == "call"
            if calls > allowed:
                raise KeyboardInterrupt
        for allowed in range(999):
            calls = 0
            try:
                sys.setprofile(profile)
                cc.load(sys.argv[1]).min([0], 2)
                break
            except KeyboardInterrupt:
                pass
            finally:
                sys.setprofile(None)
        print(allowed)
    """
    assert 0 < int(run_python(code, tmp_path / "index")) < 998


@needs_posix
def test_handlers_run_during_long_calls(tmp_path):
    """A call that never looks at signals runs the handler once, however often the timer fires."""
    (tmp_path / "tree.nwk").write_bytes(b"(" + b"a:1," * 2**24 + b"b);")
    taxa = (b"%d\t|\t1\t|\tno rank\t|\n" % taxid for taxid in range(1, 2**22))
    (tmp_path / "nodes.dmp").write_bytes(b"".join(taxa))
    (tmp_path / "names.dmp").write_bytes(b"1\t|\troot\t|\t\t|\tscientific name\t|\n")
    code = """
        import signal, numpy as np, concestor as cc
        class Stop(Exception):
            pass
        def handler(*_):
            global runs
            runs += 1
            if runs == 2:
                raise Stop
        signal.signal(signal.SIGALRM, handler)
        many = np.arange(2**24) * 1_000_003 % 2**24
        spread = many << 30
        chain = np.full(2**24, -1)
        chain[many[1:]] = many[:-1]
        tree = cc.Tree(np.arange(2**24) - 1)
        cc.RangeMin(np.resize(many, 2**26)).save(sys.argv[1] + "/saved")
        cc.SuffixIndex([0])  # It imports a module, and importing can lose a handler's exception.
        jobs = [
            lambda: cc.load(sys.argv[1] + "/saved", mmap=False),
            lambda: cc.SuffixIndex(many),
            lambda: cc.SuffixIndex(spread),
            lambda: cc.RangeDistinct(spread),
            lambda: cc.Tree.from_edges(child=spread[1:], parent=spread[:-1]),
            lambda: cc.RangeMin(np.broadcast_to(np.int8(0), 2**31 - 1)),
            lambda: cc.Tree(chain),
            lambda: cc.Tree.from_undirected(spread[1:], spread[:-1], root=0),
            lambda: cc.Dag.from_edges(child=spread[1:], parent=spread[:-1]),
            lambda: tree.induced(many),
            lambda: cc.rolling_argmin(many, 20, groups=spread),
            lambda: cc.rolling_min(np.broadcast_to(np.int8(0), 2**30), 99),
            lambda: cc.read_tree(sys.argv[1] + "/tree.nwk"),
            lambda: cc.read_taxdump(sys.argv[1]),
        ]
        for number, job in enumerate(jobs):
            runs = 0
            try:
                signal.setitimer(signal.ITIMER_REAL, 0.02, 0.01)
                job()
            except Stop:
                print(number)
            signal.setitimer(signal.ITIMER_REAL, 0)
    """
    assert run_python(code, tmp_path).split() == list(map(str, range(14)))


@needs_linux
@pytest.mark.parametrize("other_end", ["absent", "stalled"])
def test_a_stalled_pipe_is_interrupted(tmp_path, other_end):
    """The signal is raised on another thread, so it ends no system call of the waiting one."""
    code = """
        import os, signal, threading, numpy as np, concestor as cc
        signal.signal(signal.SIGINT, signal.default_int_handler)
        pipe, large = sys.argv[1], cc.RangeMin(np.arange(10**5))
        os.mkfifo(pipe)
        if sys.argv[2] == "stalled":
            os.open(pipe, os.O_RDWR)
        for job in (cc.load, cc.read_tree, cc.read_obo, cc.read_taxdump, large.save):
            try:
                threading.Timer(0.1, signal.raise_signal, [signal.SIGINT]).start()
                job(pipe)
            except KeyboardInterrupt:
                print("stopped")
    """
    assert run_python(code, tmp_path / "pipe", other_end).split() == ["stopped"] * 5


@needs_posix
def test_a_pipe_whose_other_end_comes_late_is_read_and_written(tmp_path):
    os.mkfifo(pipe := tmp_path / "pipe")
    large = cc.RangeMin(np.arange(10**5))
    for saving, loading in ((0.1, 0), (0, 0.1)):
        writer = threading.Timer(saving, large.save, [pipe])
        writer.start()
        time.sleep(loading)
        assert cc.load(pipe).min(7, 10**5) == 7
        writer.join()
