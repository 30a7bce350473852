"""The methods that indexes have in compiled code.

These use numba's low-level interface, which writes each call straight into the user's function.
Only then does numba remove the counting of references around it. An ``overload_method`` would keep
two atomic operations for each query, which stop the processor from overlapping it with the next.
"""

from typing import Any, NamedTuple

from numba.core import types
from numba.core.errors import TypingError
from numba.core.targetconfig import ConfigStack
from numba.core.typing.templates import AttributeTemplate, bound_function, signature
from numba.extending import infer_getattr, lower_builtin, type_callable

from concestor._numba.handles import (
    LEN,
    WORD,
    IndexType,
    RangeMaxType,
    RangeMinType,
    TreeType,
    emit_call,
)


class _Method(NamedTuple):
    place: int
    """Of its function in the capsule."""
    parameters: tuple[str, ...]
    result: Any = types.int64
    """``None`` for the type of the index's values."""


def _range_methods(extreme: str, past: str) -> dict[str, _Method]:
    return {
        extreme: _Method(3, ("start", "stop"), None),
        f"arg{extreme}": _Method(4, ("start", "stop")),
        f"first_{past}": _Method(5, ("threshold", "start", "stop")),
        f"last_{past}": _Method(6, ("threshold", "start", "stop")),
    }


_METHODS: dict[type, dict[str, _Method]] = {
    TreeType: {
        "lca": _Method(3, ("u", "v")),
        "parent": _Method(4, ("node",)),
        "depth": _Method(5, ("node",)),
        "ancestor": _Method(6, ("node", "k")),
        "is_ancestor": _Method(7, ("ancestor", "node"), types.boolean),
        "hops": _Method(8, ("u", "v")),
        "distance": _Method(9, ("u", "v"), types.float64),
    },
    RangeMinType: _range_methods("min", "below"),
    RangeMaxType: _range_methods("max", "above"),
}


@infer_getattr
class _Attributes(AttributeTemplate):
    key = IndexType

    def generic_resolve(self, index: IndexType, name: str) -> Any:
        flags = ConfigStack.top_or_none()
        if flags is not None and flags.enable_pyobject:
            # numba tries to compile the loops of such a function, which would turn None into -1.
            raise TypingError("in object mode, an index keeps the methods that it has in Python")
        methods = _METHODS[type(index)]
        if name not in methods:
            raise TypingError(
                f"in compiled code, {index} has only len(), {', '.join(methods)}. Get {name} "
                "outside the function, and pass the result in"
            )

        @bound_function(f"concestor.{name}")
        def resolve(_: Any, index: IndexType, args: Any, kwargs: Any) -> Any:
            return _signature(index, name, args, kwargs)

        return resolve(self, index)


def _signature(index: Any, name: str, args: Any, kwargs: Any) -> Any:
    _, parameters, result = _METHODS[type(index)][name]
    required = [parameter for parameter in parameters if parameter not in ("start", "stop")]
    if kwargs or not len(required) <= len(args) <= len(parameters):
        raise TypingError(
            f"in compiled code, {name} takes only ({', '.join(parameters)}), and only by position"
        )
    return signature(result or index.value_type, *map(_widened, parameters, args))


def _widened(parameter: str, kind: Any) -> Any:
    """The type to which numba is to convert an argument. No conversion loses anything."""
    if isinstance(kind, types.Integer):
        return types.uint64 if kind == types.uint64 else types.int64
    if parameter == "stop" and kind == types.none:
        return kind
    if parameter != "threshold":
        raise TypingError(
            f"in compiled code, {parameter} must be one integer, not {kind}. Loop over arrays, and "
            "turn names into ids beforehand"
        )
    if not isinstance(kind, types.Float | types.Boolean):
        raise TypingError(f"in compiled code, threshold must be one number, not {kind}")
    return types.float64


def _lower(index_class: type, name: str, method: _Method) -> None:
    @lower_builtin(f"concestor.{name}", index_class, types.VarArg(types.Any))
    def generate(context: Any, builder: Any, call: Any, values: Any) -> Any:
        index = call.args[0], values[0]
        given = dict(
            zip(method.parameters, zip(call.args[1:], values[1:], strict=True), strict=False)
        )
        words, more = [], []
        for parameter in method.parameters:
            kind, value = given.get(parameter, (types.none, None))
            if kind == types.none:
                value = emit_call(context, builder, *index, LEN) if parameter == "stop" else WORD(0)
            elif parameter == "threshold":
                # It travels as its bits, and the first letter of its type follows the range.
                value, more = builder.bitcast(value, WORD), [WORD(ord(kind.name[0]))]
            elif kind == types.uint64:
                # One that is too large for an int64 becomes -1, which every query refuses.
                value = builder.select(builder.icmp_signed("<", value, WORD(0)), WORD(-1), value)
            words.append(value)
        answer = emit_call(context, builder, *index, method.place, *words, *more)
        wide = types.float64 if isinstance(call.return_type, types.Float) else types.int64
        answer = builder.bitcast(answer, context.get_value_type(wide))
        return context.cast(builder, answer, wide, call.return_type)


for _index_class, _methods in _METHODS.items():
    for _name, _method in _methods.items():
        _lower(_index_class, _name, _method)


@type_callable(len)
def _type_len(_: Any) -> Any:
    return lambda index: types.int64 if isinstance(index, IndexType) else None


@lower_builtin(len, IndexType)
def _len(context: Any, builder: Any, call: Any, values: Any) -> Any:
    return emit_call(context, builder, call.args[0], values[0], LEN)
