"""RangeDistinct and SuffixIndex."""

from itertools import takewhile
from operator import eq

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import concestor as cc


def from_a_pool(elements):
    pools = st.lists(elements, min_size=1, max_size=6)
    return pools.flatmap(lambda pool: st.lists(st.sampled_from(pool), max_size=90))


@given(
    from_a_pool(st.integers(-(2**63), 2**63 - 1) | st.none())
    | from_a_pool(st.integers(0, 2**64 - 1))
    | from_a_pool(st.text(max_size=3) | st.none()),
    st.data(),
)
def test_first_occurrences_equal_a_scan(items, data):
    start, stop = sorted(data.draw(st.integers(0, len(items))) for _ in "ab")
    right = [i for i in range(start, stop) if items[i] not in items[start:i]]
    assert cc.RangeDistinct(items).first_occurrences(start, stop).tolist() == right


@pytest.mark.parametrize("shape", [(0,), (1,), (3, 200)])
def test_batches_of_first_occurrences_equal_a_scan(shape):
    rng = np.random.default_rng(0)
    items = rng.integers(0, 20, 300)
    starts, stops = np.sort(rng.integers(0, 301, (2, *shape)), axis=0)
    right = [
        sorted(start + np.unique(items[start:stop], return_index=True)[1])
        for start, stop in zip(starts.flat, stops.flat, strict=True)
    ]
    index = cc.RangeDistinct(items)
    lists = index.first_occurrences(starts, stops)
    assert (lists.shape, [found.tolist() for found in lists.flat]) == (shape, right)
    positions, offsets = index.first_occurrences(starts, stops, flat=True)
    assert positions.tolist() == [position for found in right for position in found]
    assert offsets.tolist() == np.cumsum([0, *map(len, right)]).tolist()


def test_first_occurrences_are_of_the_whole_column_by_default():
    index = cc.RangeDistinct([7, 7, 9, 7])
    assert index.first_occurrences().tolist() == [0, 2]
    assert [part.tolist() for part in index.first_occurrences(3, flat=True)] == [[3], [0, 1]]


def test_a_million_distinct_items_need_no_recursion():
    n = 10**6
    for items in (np.arange(2 * n) % n, np.concatenate([np.arange(n), np.arange(n)[::-1]])):
        found = cc.RangeDistinct(items).first_occurrences(n, 2 * n)
        np.testing.assert_array_equal(found, np.arange(n, 2 * n))


def test_distinct_input():
    index = cc.RangeDistinct(pd.Categorical(["b", "a", "b"]))
    assert (index.first_occurrences(0, 3).tolist(), len(index)) == ([0, 1], 3)
    with pytest.raises(IndexError, match="stop 4"):
        index.first_occurrences(0, 4)
    with pytest.raises(IndexError, match=r"stop 4 .*position 1"):
        index.first_occurrences(0, [1, 4])
    with pytest.raises(MemoryError):
        index.first_occurrences(np.broadcast_to(0, 2**45), 1, flat=True)
    with pytest.raises(ValueError, match="mixes integers and strings"):
        cc.RangeDistinct([1, "1"])


def common(text, i, j):
    return sum(takewhile(bool, map(eq, text[i:], text[j:])))


@given(
    from_a_pool(st.integers(0, 255)).map(bytes)
    | from_a_pool(st.characters(exclude_categories=[])).map("".join)
    | from_a_pool(st.integers(-(2**63), 2**63 - 1))
    | from_a_pool(st.integers(0, 2**64 - 1))
)
def test_suffixes_equal_a_sort(text):
    index, n = cc.SuffixIndex(text), len(text)
    order = sorted(range(n), key=lambda i: text[i:])
    assert index.suffix_array.tolist() == order
    shared = [common(text, a, b) for a, b in zip(order, order[1:], strict=False)]  # noqa: RUF007
    assert index.lcp_array.tolist() == [0, *shared][:n]
    at = np.arange(n)
    assert index.lcp(at[:, None], at).tolist() == [[common(text, i, j) for j in at] for i in at]


def fibonacci(length):
    a, b = "a", "ab"
    while len(b) < length:
        a, b = b, b + a
    return b


def check_sample(text):
    i, j = np.random.default_rng(0).integers(0, len(text), (2, 100))
    index = cc.SuffixIndex(text)
    i, j = np.append(i, index.suffix_array[:50]), np.append(j, index.suffix_array[1:51])
    right = [common(text, a, b) for a, b in zip(i, j, strict=True)]
    assert index.lcp(i, j).tolist() == right
    assert [index.lcp(a, b) for a, b in zip(i, j, strict=True)] == right


def test_long_texts():
    assert cc.SuffixIndex("banana").lcp(1, 3) == 3
    check_sample(b"\0" * 20_000)
    check_sample(fibonacci(20_000))
    for spread in (1, 10**12):
        check_sample((np.random.default_rng(1).integers(0, 900, 2000) * spread).tolist() * 3)


def test_the_lambda_genome(data):
    check_sample("".join((data / "text/lambda.fa").read_text("utf-8").splitlines()[1:]))


def test_suffix_input():
    with pytest.raises(IndexError, match="j 6 .*position 1"):
        cc.SuffixIndex("banana").lcp(0, [1, 6])
    for bad in ([1.5], ["a"], np.ones(3), 7):
        with pytest.raises(TypeError, match="text"):
            cc.SuffixIndex(bad)
