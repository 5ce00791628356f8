"""A number for each of a start's hyperplanes, held in the processor's vector registers.

Numba vectorises only the innermost loop, through memory, which is slow for loops this short. So
kernels get a type of their own, `Lanes`, with `+`, `-`, `*`, `/` and the functions below.
"""

import operator
from collections.abc import Callable
from functools import partial, reduce
from typing import Any

from llvmlite import ir
from numba import extending, types
from numba.core import cgutils

HYPERPLANES = 25
_WIDTH = 4
_REGISTERS = -(-HYPERPLANES // _WIDTH)
LANES = _REGISTERS * _WIDTH

Lanes = Any
_VECTOR = ir.VectorType(ir.DoubleType(), _WIDTH)
# LLVM would take one vector of 28 apart into single numbers.
_VECTORS = ir.ArrayType(_VECTOR, _REGISTERS)
_INDEX = ir.IntType(32)


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("Lanes")


@extending.register_model(_LanesType)
class _Model(extending.models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _VECTORS)


def _data(context: Any, builder: Any, kind: Any, array: Any, dtype: Any) -> Any:
    if (kind.dtype, kind.ndim, kind.layout) != (dtype, 1, "C"):
        raise TypeError(f"Lanes cannot be kept in {kind}.")
    return context.make_array(kind)(context, builder, array).data


def _addresses(context: Any, builder: Any, kind: Any, array: Any) -> list[Any]:
    data = _data(context, builder, kind, array, types.float64)
    first = builder.bitcast(data, _VECTOR.as_pointer())
    return [builder.gep(first, [_INDEX(at)]) for at in range(_REGISTERS)]


def _registers(builder: Any, lanes: Any) -> list[Any]:
    return [builder.extract_value(lanes, at) for at in range(_REGISTERS)]


def _by_register(builder: Any, emit: Callable[..., Any], values: Any) -> Any:
    registers = zip(*(_registers(builder, lanes) for lanes in values), strict=True)
    return cgutils.pack_array(builder, [emit(*each) for each in registers])


def _load(_: Any, array: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        addresses = _addresses(context, builder, array, values[0])
        return cgutils.pack_array(builder, [builder.load(at, align=8) for at in addresses])

    return _LANES(array), emit


def _store(_: Any, array: Any, lanes: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> None:
        addresses = _addresses(context, builder, array, values[0])
        for register, address in zip(_registers(builder, values[1]), addresses, strict=True):
            builder.store(register, address, align=8)

    return types.void(array, lanes), emit


def _gather(_: Any, array: Any, places: Any) -> Any:
    def emit(context: Any, builder: Any, _: Any, values: Any) -> Any:
        numbers = _data(context, builder, array, values[0], types.float64)
        first = _data(context, builder, places, values[1], types.int64)
        registers = [_VECTOR(None)] * _REGISTERS
        for lane in range(LANES):
            place = builder.load(builder.gep(first, [_INDEX(lane)]))
            number, (at, within) = builder.load(builder.gep(numbers, [place])), divmod(lane, _WIDTH)
            registers[at] = builder.insert_element(registers[at], number, _INDEX(within))
        return cgutils.pack_array(builder, registers)

    return _LANES(array, places), emit


def _each(_: Any, number: Any) -> Any:
    def emit(_context: Any, builder: Any, _: Any, values: Any) -> Any:
        first = builder.insert_element(_VECTOR(None), values[0], _INDEX(0))
        spread = builder.shuffle_vector(first, first, ir.VectorType(_INDEX, _WIDTH)(None))
        return cgutils.pack_array(builder, [spread] * _REGISTERS)

    return _LANES(types.float64), emit


def _if_at_most(_: Any, left: Any, right: Any, then: Any, otherwise: Any) -> Any:
    def emit(_context: Any, builder: Any, _: Any, values: Any) -> Any:
        def choose(left: Any, right: Any, then: Any, otherwise: Any) -> Any:
            return builder.select(builder.fcmp_ordered("<=", left, right), then, otherwise)

        return _by_register(builder, choose, values)

    return _LANES(left, right, then, otherwise), emit


def _total(_: Any, lanes: Any) -> Any:
    def emit(_context: Any, builder: Any, _: Any, values: Any) -> Any:
        sums = reduce(builder.fadd, _registers(builder, values[0]))
        each = [builder.extract_element(sums, _INDEX(at)) for at in range(_WIDTH)]
        return reduce(builder.fadd, each)

    return types.float64(lanes), emit


def _define(operation: Callable[..., Any], instruction: str) -> None:
    def typed(_: Any, left: Any, right: Any) -> Any:
        def emit(_context: Any, builder: Any, _: Any, values: Any) -> Any:
            one = partial(getattr(builder, instruction), flags=["contract"])
            return _by_register(builder, one, values)

        return _LANES(left, right), emit

    apply = extending.intrinsic(typed)

    def choose(left: Any, right: Any) -> Callable[..., Any] | None:
        return (lambda left, right: apply(left, right)) if left == right == _LANES else None

    extending.overload(operation, strict=False)(choose)


_define(operator.add, "fadd")
_define(operator.sub, "fsub")
_define(operator.mul, "fmul")
_define(operator.truediv, "fdiv")

# The first two take an array of LANES numbers, and do not check its length.
load: Callable[[Any], Lanes] = extending.intrinsic(_load)
store: Callable[[Any, Lanes], None] = extending.intrinsic(_store)
# An array's entries at LANES places, which are not checked either.
gather: Callable[[Any, Any], Lanes] = extending.intrinsic(_gather)
each: Callable[[float], Lanes] = extending.intrinsic(_each)
if_at_most: Callable[[Lanes, Lanes, Lanes, Lanes], Lanes] = extending.intrinsic(_if_at_most)
total: Callable[[Lanes], float] = extending.intrinsic(_total)
