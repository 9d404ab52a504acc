"""Vectors of eight 64-bit integers, for use inside kernels.

LLVM does not vectorise a running least and second least by itself. These operations emit its portable
vector instructions, which become AVX-512, AVX2 or NEON as the processor allows. A set of lanes is an
integer with one bit for each.
"""

from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic, models, register_model

Lanes = Any
"""A value that exists in compiled code only."""

WIDTH = 8
ALL = 2**WIDTH - 1

_INT = ir.IntType(64)
_VECTOR = ir.VectorType(_INT, WIDTH)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="Lanes")


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, lanes_type: Any) -> None:
        super().__init__(manager, lanes_type, _VECTOR)  # type: ignore[no-untyped-call]


_LANES = _LanesType()
_BINARY = _LANES(_LANES, _LANES)
_Binary = Callable[[Lanes, Lanes], Lanes]
_intrinsic: Callable[[Any], Any] = intrinsic


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.bitcast(builder.gep(array.data, [arguments[1]]), _VECTOR.as_pointer())


def _load(_typing: Any, array: Any, index: Any) -> Any:
    return _LANES(array, types.intp), lambda context, builder, *call: builder.load(
        _address(context, builder, *call), align=8
    )


def _store(_typing: Any, array: Any, index: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return types.void(array, types.intp, _LANES), emit


def _operation(signature: Any, emit: Callable[..., Any]) -> Any:
    typed = signature, lambda _context, builder, _signature, arguments: emit(builder, *arguments)
    by_arity = (lambda _, a: typed, lambda _, a, b: typed, lambda _, a, b, c: typed)
    return _intrinsic(by_arity[len(signature.args) - 1])


def _repeat(builder: Any, value: Any) -> Any:
    first = builder.insert_element(_VECTOR(None), value, _INT(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), WIDTH)(None))


def _where(builder: Any, chosen: Any, then: Any, otherwise: Any) -> Any:
    flags = builder.bitcast(builder.trunc(chosen, ir.IntType(WIDTH)), ir.VectorType(ir.IntType(1), WIDTH))
    return builder.select(flags, then, otherwise)


def _comparison(relation: str) -> Any:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return builder.zext(
            builder.bitcast(builder.icmp_signed(relation, left, right), ir.IntType(WIDTH)), _INT
        )

    return _operation(types.int64(_LANES, _LANES), emit)


def _extreme(relation: str) -> Any:
    def emit(builder: Any, left: Any, right: Any) -> Any:
        return builder.select(builder.icmp_signed(relation, left, right), left, right)

    return _operation(_BINARY, emit)


load: Callable[[Any, int], Lanes] = _intrinsic(_load)
"""`WIDTH` items of a contiguous int64 array from a flat index on, unchecked."""
store: Callable[[Any, int, Lanes], None] = _intrinsic(_store)
repeat: Callable[[int], Lanes] = _operation(_LANES(types.int64), _repeat)
add: _Binary = _operation(_BINARY, ir.IRBuilder.add)
bitwise_and: _Binary = _operation(_BINARY, ir.IRBuilder.and_)
bitwise_or: _Binary = _operation(_BINARY, ir.IRBuilder.or_)
shift_left: _Binary = _operation(_BINARY, ir.IRBuilder.shl)
shift_right: _Binary = _operation(_BINARY, ir.IRBuilder.ashr)
minimum: _Binary = _extreme("<")
maximum: _Binary = _extreme(">")
equal: Callable[[Lanes, Lanes], int] = _comparison("==")
at_most: Callable[[Lanes, Lanes], int] = _comparison("<=")
where: Callable[[int, Lanes, Lanes], Lanes] = _operation(_LANES(types.int64, _LANES, _LANES), _where)
count: Callable[[int], int] = _operation(types.int64(types.int64), ir.IRBuilder.ctpop)
