"""The kinds of container that a column can come in."""

import pytest


class OnlyArray:
    def __init__(self, array):
        self.__arrow_c_array__ = array.__arrow_c_array__


class OnlyStream:
    def __init__(self, chunks):
        if not hasattr(chunks, "__arrow_c_stream__"):
            pytest.skip(f"this version's {type(chunks).__name__} has no __arrow_c_stream__")
        self.__arrow_c_stream__ = chunks.__arrow_c_stream__
