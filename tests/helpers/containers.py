"""The kinds of container that a column can come in."""

import array
import collections
import io
import uuid

import arro3.core
import duckdb
import h5py
import nanoarrow
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.compute
import pytest
import xarray


class OnlyArray:
    def __init__(self, array):
        self.__arrow_c_array__ = array.__arrow_c_array__


class OnlyStream:
    def __init__(self, chunks):
        if not hasattr(chunks, "__arrow_c_stream__"):
            pytest.skip(f"this version's {type(chunks).__name__} has no __arrow_c_stream__")
        self.__arrow_c_stream__ = chunks.__arrow_c_stream__


class OneExport:
    """A stream whose second export is empty, as a reader's is."""

    def __init__(self, chunks):
        self.type, self.chunks = chunks.type, chunks.chunks

    def __arrow_c_stream__(self, requested_schema=None):
        chunks, self.chunks = self.chunks, []
        return nanoarrow.Array.from_chunks(chunks, self.type).__arrow_c_stream__()


class OnlyNumPy:
    def __init__(self, items):
        self.items = items

    def __array__(self, dtype=None, copy=None):
        return self.items


def _arrow(items):
    """An array with an offset into its buffers."""
    return pa.array(np.concatenate([items[-1:], items]))[1:]


def _chunked(items, encode=lambda array: array):
    whole = encode(_arrow(items))
    return pa.chunked_array([whole[:1], whole[:0], whole[1:]])


def _nanoarrow(items):
    return nanoarrow.Array.from_chunks(_chunked(items).chunks)


def _dataset(items):
    file = h5py.File(io.BytesIO(), "w")
    return file.create_dataset(str(uuid.uuid4()), data=items)


def _duckdb(items):
    return duckdb.from_arrow(pa.table({"x": items})).fetchnumpy()["x"]


def _labelled(items):
    labels = {f"axis{axis}": np.arange(size)[::-1] for axis, size in enumerate(items.shape)}
    return xarray.DataArray(items, labels, list(labels))


def _table(items):
    return pa.table({f"c{at}": column for at, column in enumerate(items.T)})


ANY, NUMBERS = "ifOM", "if"

# How to put a one-dimensional array in each container, and the kinds of dtype that it can hold.
COLUMNS = {
    "list": (list, ANY),
    "list of Python scalars": (np.ndarray.tolist, "ifO"),
    "tuple": (tuple, ANY),
    "generator": (lambda items: (item for item in items), ANY),
    "deque": (collections.deque, ANY),
    "array.array": (lambda items: array.array(items.dtype.char, items), NUMBERS),
    "memoryview": (memoryview, NUMBERS),
    "strided": (lambda items: np.repeat(items, 2)[::2], ANY),
    "byte-swapped": (lambda items: items.astype(items.dtype.newbyteorder()), "ifM"),
    "objects": (lambda items: items.astype(object), NUMBERS),
    "fixed-width text": (lambda items: items.astype(str), "O"),
    "bytes": (lambda items: items.astype("S"), "O"),
    "masked": (np.ma.array, ANY),
    "only __array__": (OnlyNumPy, ANY),
    "pandas": (lambda items: pd.Series(items, np.arange(len(items)) + 100), ANY),
    "pandas index": (pd.Index, ANY),
    "pandas nullable": (pd.array, ANY),
    "pandas categorical": (lambda items: pd.Series(items, dtype="category"), ANY),
    "pandas on Arrow": (lambda items: pd.arrays.ArrowExtensionArray(_chunked(items)), ANY),
    "polars": (lambda items: pl.from_arrow(_chunked(items), rechunk=False), ANY),
    "polars categorical": (lambda items: pl.Series(list(items), dtype=pl.Categorical), "O"),
    "polars enum": (lambda items: pl.Series(list(items), dtype=pl.Enum(sorted({*items}))), "O"),
    "pyarrow": (_arrow, ANY),
    "pyarrow chunks": (_chunked, ANY),
    "pyarrow dictionary": (lambda items: _chunked(items, pa.Array.dictionary_encode), ANY),
    "pyarrow run ends": (lambda items: _chunked(items, pa.compute.run_end_encode), ANY),
    "array capsule": (lambda items: OnlyArray(_arrow(items)), ANY),
    "stream capsule": (lambda items: OnlyStream(_nanoarrow(items)), ANY),
    "one export": (lambda items: OneExport(_chunked(items)), ANY),
    "nanoarrow": (_nanoarrow, ANY),
    "nanoarrow stream": (lambda items: nanoarrow.ArrayStream(_nanoarrow(items)), ANY),
    "arro3": (lambda items: arro3.core.Array.from_arrow(_arrow(items)), ANY),
    "arro3 chunks": (lambda items: arro3.core.ChunkedArray(_chunked(items).chunks), ANY),
    "DuckDB": (_duckdb, "ifO"),
    "h5py": (_dataset, "ifO"),
    "xarray": (xarray.DataArray, ANY),
    "xarray with coordinates": (_labelled, ANY),
}

# The same for an array of two dimensions.
TABLES = {
    "lists": (np.ndarray.tolist, "ifO"),
    "list of arrays": (list, ANY),
    "column-major": (np.asfortranarray, ANY),
    "pandas": (pd.DataFrame, ANY),
    "polars": (lambda items: pl.from_arrow(_table(items)), ANY),
    "pyarrow": (_table, ANY),
    "pyarrow reader": (lambda items: _table(items).to_reader(1), ANY),
    "one export": (lambda items: OneExport(pa.chunked_array([_records(items)])), ANY),
    "arro3": (lambda items: arro3.core.Table.from_arrow(_table(items)), ANY),
    "DuckDB": (lambda items: duckdb.from_arrow(_table(items)), "ifO"),
    "h5py": (_dataset, "ifO"),
    "xarray with coordinates": (_labelled, ANY),
}


def _records(items):
    return _table(items).to_batches()[0].to_struct_array()
