"""The numba types of indexes, their way in and out of compiled code, and calls through them."""

from typing import Any

import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.typeof import Purpose
from numba.extending import NativeValue, box, models, register_model, typeof_impl, unbox
from numba.np.numpy_support import from_dtype

from concestor import _core

# The places of the functions with which every capsule starts. Those of the queries follow.
ESCAPES, ESCAPED_SINCE, LEN = range(3)

WORD = ir.IntType(64)
_FUNCTION = ir.FunctionType(ir.IntType(8), [cgutils.voidptr_t, *[WORD] * 4, WORD.as_pointer()])


class IndexType(types.Type):
    """The capsule's name has a version, so that code cached for another is compiled again."""

    def __init__(self, name: str, capsule_name: str) -> None:
        self.capsule_name = capsule_name
        super().__init__(name)

    @property
    def key(self) -> Any:
        return self.name, self.capsule_name


class TreeType(IndexType):
    def __init__(self) -> None:
        super().__init__("concestor.Tree", "concestor.tree.1")


class RangeType(IndexType):
    def __init__(self, class_name: str, value_type: Any) -> None:
        self.value_type = value_type
        super().__init__(f"concestor.{class_name}[{value_type}]", "concestor.range.1")


class RangeMinType(RangeType):
    pass


class RangeMaxType(RangeType):
    pass


def type_of(dtype: np.dtype[Any] | None = None, finds_minima: bool = False) -> IndexType:
    """The type of a tree, or of a range index of this dtype."""
    if dtype is None:
        return TreeType()
    # numba has no float16.
    value_type = types.float32 if dtype == np.float16 else from_dtype(dtype)
    if finds_minima:
        return RangeMinType("RangeMin", value_type)
    return RangeMaxType("RangeMax", value_type)


@typeof_impl.register(_core._Index)
def _typeof(index: Any, context: Any) -> Any:
    """numba shows the message of a ``ValueError``, and object mode carries on after one."""
    if context.purpose == Purpose.constant:
        raise ValueError(
            "an index cannot be compiled into a function as a global or from a closure: pass it as "
            "an argument"
        )
    try:
        return index._numba_type_
    except AttributeError as refusal:
        raise ValueError(str(refusal)) from None


@register_model(TreeType)
@register_model(RangeMinType)
@register_model(RangeMaxType)
class _Model(models.StructModel):
    """numba counts references to ``meminfo``, which owns the capsule, which owns ``parent``."""

    def __init__(self, manager: Any, index_type: IndexType) -> None:
        members = [
            ("meminfo", types.MemInfoPointer(types.voidptr)),
            ("handle", types.voidptr),
            ("parent", types.pyobject),
        ]
        super().__init__(manager, index_type, members)


def _call_python(builder: Any, name: str, *pointers: Any) -> Any:
    """Calls a function of Python's C interface that takes pointers, and returns one."""
    signature = ir.FunctionType(cgutils.voidptr_t, [pointer.type for pointer in pointers])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), pointers)


def _new_capsule(c: Any, index: Any) -> Any:
    """``index._capsule``, by a name that is made only once, which Python finds much faster."""
    builder, module = c.builder, c.builder.module
    name = cgutils.add_global_variable(module, c.pyapi.pyobj, "concestor.capsule_attribute")
    name.linkage, name.initializer = "internal", c.pyapi.get_null_object()
    with builder.if_then(cgutils.is_null(builder, builder.load(name)), likely=False):
        text = c.context.insert_const_string(module, "_capsule")
        builder.store(_call_python(builder, "PyUnicode_InternFromString", text), name)
    return c.pyapi.object_getattr(index, builder.load(name))


@unbox(IndexType)
def _unbox(index_type: IndexType, index: Any, c: Any) -> Any:
    builder, api = c.builder, c.pyapi
    value = cgutils.create_struct_proxy(index_type)(c.context, builder)
    capsule = _new_capsule(c, index)
    with builder.if_then(cgutils.is_not_null(builder, capsule), likely=True):
        name = c.context.insert_const_string(builder.module, index_type.capsule_name)
        value.handle = _call_python(builder, "PyCapsule_GetPointer", capsule, name)
        with builder.if_then(cgutils.is_not_null(builder, value.handle), likely=True):
            value.meminfo = api.nrt_meminfo_new_from_pyobject(value.handle, capsule)
            value.parent = index
        api.decref(capsule)
    return NativeValue(value._getvalue(), is_error=cgutils.is_null(builder, value.meminfo))


@box(IndexType)
def _box(index_type: IndexType, value: Any, c: Any) -> Any:
    index = cgutils.create_struct_proxy(index_type)(c.context, c.builder, value).parent
    c.pyapi.incref(index)
    c.context.nrt.decref(c.builder, index_type, value)
    return index


class _Failure(Exception):
    """What compiled code raises when a function fails.

    numba makes the exception only once it reaches Python, on the thread that failed. That is the
    moment to raise the function's own error in its place.
    """

    def __new__(cls) -> "_Failure":
        _core._Index._raise_failure()  # type: ignore[attr-defined]
        return super().__new__(cls)


def emit_call(
    context: Any, builder: Any, index_type: IndexType, index: Any, place: int, *words: Any
) -> Any:
    """Writes the code that calls the function at ``place`` in a capsule, and raises if it fails."""
    handle = cgutils.create_struct_proxy(index_type)(context, builder, index).handle
    # An attribute of a jitclass is null until it is assigned.
    with builder.if_then(cgutils.is_null(builder, handle), likely=False):
        context.call_conv.return_user_exc(builder, ValueError, ("the index was never set",))
    functions = builder.bitcast(handle, _FUNCTION.as_pointer().as_pointer())
    function = builder.load(builder.gep(functions, [WORD(place)]))
    answer = cgutils.alloca_once(builder, WORD)
    succeeded = builder.call(function, [handle, *words, *[WORD(0)] * (4 - len(words)), answer])
    with builder.if_then(cgutils.is_scalar_zero(builder, succeeded), likely=False):
        context.call_conv.return_user_exc(builder, _Failure, ())
    return builder.load(answer)
