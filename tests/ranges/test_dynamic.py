"""DynamicRangeMin and DynamicRangeMax."""

import pickle
import threading

import numpy as np
import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

import concestor as cc

floats = st.sampled_from([np.nan, -np.inf, -1.5, -0.0, 0.0, 1.0, 2.0, np.inf])
places = st.integers(0, 10**6)


class AgainstAnArray(RuleBasedStateMachine):
    @initialize(
        n=st.sampled_from([1, 15, 16, 17, 257, 4100]),
        best=st.sampled_from(["min", "max"]),
        policy=st.sampled_from(["propagate", "omit"]),
    )
    def build(self, n, best, policy):
        self.twin = np.random.default_rng(n).integers(0, 3, n).astype(np.float32)
        cls = cc.DynamicRangeMin if best == "min" else cc.DynamicRangeMax
        self.index, self.best, self.policy = cls(self.twin, nan_policy=policy), best, policy

    @rule(place=places, value=floats)
    def update_one(self, place, value):
        self.index.update(place % len(self.twin), value)
        self.twin[place % len(self.twin)] = value

    @rule(changes=st.lists(st.tuples(places, floats), max_size=8))
    def update_many(self, changes):
        positions = [place % len(self.twin) for place, _ in changes]
        self.index.update(positions, np.array([value for _, value in changes]))
        for position, (_, value) in zip(positions, changes, strict=True):
            self.twin[position] = value

    @rule(value=floats)
    def refuse_a_batch(self, value):
        with pytest.raises(IndexError):
            self.index.update([0, len(self.twin)], value)
        with pytest.raises(ValueError, match="float32"):
            self.index.update([0, 0], [value, 1e300])

    @rule()
    def reload(self):
        self.index = pickle.loads(pickle.dumps(self.index))

    @rule(a=places, b=places, bar=floats)
    def query(self, a, b, bar):
        start, last = sorted(place % len(self.twin) for place in (a, b))
        part, sign = self.twin[start : last + 1], 1 if self.best == "min" else -1
        kept = np.flatnonzero((part == part) | (self.policy == "propagate"))
        right = start + kept[np.argmin(sign * part[kept])] if len(kept) else None
        assert getattr(self.index, "arg" + self.best)(start, last + 1) == right
        find = self.index.first_below if sign == 1 else self.index.first_above
        beyond = np.flatnonzero(sign * part < sign * bar)
        assert find(bar, start, last + 1) == (start + beyond[0] if len(beyond) else None)

    @invariant()
    def holds_the_same_bits(self):
        at = np.arange(len(self.twin))
        assert getattr(self.index, self.best)(at, at + 1).tobytes() == self.twin.tobytes()


TestAgainstAnArray = AgainstAnArray.TestCase
TestAgainstAnArray.settings = settings(max_examples=60, stateful_step_count=30)


@pytest.mark.parametrize(
    ("dtype", "bad"),
    [
        ("u1", 256), ("u1", -1), ("i8", 2**63), ("i8", 2.0**63), ("u8", 10**40), ("i4", 2.5),
        ("i4", np.nan), ("i4", None), ("?", 2), ("f2", 70000.0), ("f8", 2**53 + 1), ("f8", 10**400),
        ("m8[s]", np.timedelta64(1, "ms")), ("M8[ns]", np.datetime64("9999")),
    ],
)  # fmt: skip
def test_a_value_that_does_not_fit_changes_nothing(dtype, bad):
    values = np.ones(3, dtype)
    index = cc.DynamicRangeMin(values)
    with pytest.raises(ValueError, match="cannot hold"):
        index.update(1, bad)
    with pytest.raises(ValueError, match="cannot hold"):
        index.update([0, 1], [np.zeros(1, dtype)[0], bad])
    assert index.min(0, 3) == values[0]


def test_a_refused_nan_changes_nothing():
    index = cc.DynamicRangeMax([1.0, 2.0], nan_policy="raise")
    with pytest.raises(ValueError, match="nan_policy.*position 1"):
        index.update([0, 1], [9.0, np.nan])
    assert index.max(0, 2) == 2


def test_values_that_fit():
    index = cc.DynamicRangeMin(np.full(2, 9, "u8"))
    index.update([0, 1, 1], [2**64 - 1, 1, 3.0])
    assert index.min([0, 1], [1, 2]).tolist() == [2**64 - 1, 3]
    times = cc.DynamicRangeMin(np.array([5, 6], "m8[s]"))
    times.update(0, np.timedelta64(1, "m"))
    assert times.min(0, 1) == np.timedelta64(60, "s")
    times.update([1], [None])
    assert np.isnat(times.min(0, 2))


def test_memory_is_close_to_the_arrays():
    for dtype in ("u1", "f2", "i8"):
        values = np.ones(100_000, dtype)
        assert values.nbytes < cc.DynamicRangeMin(values).nbytes < 1.4 * values.nbytes


def test_threads_never_see_half_an_update():
    n, seen, done = 50_000, [], threading.Event()
    index, at = cc.DynamicRangeMin(np.zeros(n, int)), np.arange(n)

    def read():
        while not done.is_set():
            seen.append(len(np.unique(index.min(at, at + 1))))
            seen.append(1 + index.argmin(0, n))

    readers = [threading.Thread(target=read) for _ in range(3)]
    for reader in readers:
        reader.start()
    for value in range(1, 60):
        index.update(at, value)
    done.set()
    for reader in readers:
        reader.join()
    assert set(seen) == {1}
