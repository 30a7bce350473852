"""Raising the errors of queries that fail inside ``prange``.

numba ends the failing thread's share of the loop, but the function goes on. The error then turns
into a ``SystemError``, or is lost if the thread was not the caller's. A capsule counts such errors,
so this module adds three statements for each index that a parallel function takes::

    def f(tree, ...):
        index = tree
        count = _count_escapes(index)
        for i in prange(n): ...
        _raise_if_more(index, count)
"""

from collections import defaultdict
from typing import Any

import numba
from numba.core import ir, ir_utils, types
from numba.core.analysis import compute_cfg_from_blocks
from numba.core.rewrites import Rewrite, register_rewrite
from numba.extending import intrinsic

from concestor._numba.handles import ESCAPED_SINCE, ESCAPES, IndexType, emit_call

_PARALLEL_RANGES = ("prange", numba.prange, "pndindex", numba.pndindex)


@intrinsic
def _count_escapes(_: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return emit_call(context, builder, index, values[0], ESCAPES)

    return types.int64(index), generate


@intrinsic
def _raise_if_more(_: Any, index: Any, count: Any) -> Any:
    def generate(context: Any, builder: Any, _: Any, values: Any) -> Any:
        return emit_call(context, builder, index, values[0], ESCAPED_SINCE, values[1])

    return types.int64(index, count), generate


def _assigning(value: Any, block: Any) -> Any:
    """The statement that gives ``value`` to a new variable, which is its ``target``."""
    return ir.Assign(
        value, ir.Var(block.scope, ir_utils.mk_unique_var("$cc"), block.loc), block.loc
    )


def _calling(function: Any, arguments: list[Any], block: Any) -> list[Any]:
    """The statements of ``function(*arguments)``. The last is the one that assigns the result."""
    callee = _assigning(ir.Global(function.__name__, function, block.loc), block)
    return [callee, _assigning(ir.Expr.call(callee.target, arguments, (), block.loc), block)]


def _blocks_after_parallel_loops(blocks: dict[int, Any]) -> set[int]:
    callees = ir_utils.get_call_table(blocks)[0]

    def makes_parallel_range(label: int) -> bool:
        names = (callees.get(found.func.name) for found in blocks[label].find_exprs("call"))
        return any(name and name[0] in _PARALLEL_RANGES for name in names)

    loops = compute_cfg_from_blocks(blocks).loops().values()
    parallel = [loop for loop in loops if any(map(makes_parallel_range, loop.entries))]
    inside = {label for loop in parallel for label in loop.body}
    return {label for loop in parallel for label in loop.exits} - inside


@register_rewrite("before-inference")
class _CheckAfterParallelLoops(Rewrite):
    """numba runs this on every function, but it changes only parallel ones that take an index."""

    def __init__(self, state: Any) -> None:
        # For each block that changes, where its new statements go and what they are.
        self._additions: dict[int, list[tuple[int, list[Any]]]] = defaultdict(list)
        kinds = getattr(state, "args", None) or ()
        indexes = {at for at, kind in enumerate(kinds) if isinstance(kind, IndexType)}
        if not indexes or not state.flags.auto_parallel.enabled:
            return
        blocks = state.func_ir.blocks
        entry, exits = blocks[min(blocks)], _blocks_after_parallel_loops(blocks)
        for at, statement in enumerate(entry.body):
            argument = getattr(statement, "value", None)
            if isinstance(argument, ir.Arg) and argument.index in indexes:
                index = _assigning(statement.target, entry)
                count = _calling(_count_escapes, [index.target], entry)
                self._additions[id(entry)].append((at + 1, [index, *count]))
                for block in (blocks[label] for label in exits):
                    check = _calling(_raise_if_more, [index.target, count[-1].target], block)
                    self._additions[id(block)].append((0, check))

    def match(self, func_ir: Any, block: Any, typemap: Any, calltypes: Any) -> bool:
        self._block = block
        return id(block) in self._additions

    def apply(self) -> Any:
        for at, statements in reversed(self._additions.pop(id(self._block))):
            self._block.body[at:at] = statements
        return self._block
