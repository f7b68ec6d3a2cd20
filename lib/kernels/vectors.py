"""Operations on 512 bits at once, for use inside kernels.

A vector is one row of a uint32 array with `LANES` columns. The operations are plain LLVM vector
instructions, which LLVM maps to whatever the processor has: one AVX-512 instruction, two of AVX2,
four of SSE2 or NEON.

Kernels use `load`, `store`, `union`, `without`, `differ`, `add_bit_counts` and `count_bits`. To
read those kernels it is enough to know what these do, not how they are made known to the compiler.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, models, register_model

from lib.kernels.compiling import kernel

LANES = 16
LANE_BITS = 32
BITS = LANES * LANE_BITS
ONE = np.uint64(1)  # adding a plain 1 to an unsigned index would make it signed again

_LLVM_VECTOR = ir.VectorType(ir.IntType(LANE_BITS), LANES)


class _Vector(types.Type):
    """numba's name for a vector. The model below says how the processor holds one."""

    def __init__(self) -> None:
        super().__init__(name="vector512")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector_type: Any) -> None:
        super().__init__(manager, vector_type, _LLVM_VECTOR)


_VECTOR = _Vector()


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    """Where `rows[row]` lies in memory, for a call whose first arguments are `rows` and `row`."""
    rows = context.make_array(signature.args[0])(context, builder, arguments[0])
    row = context.cast(builder, arguments[1], signature.args[1], types.intp)
    return builder.gep(builder.bitcast(rows.data, _LLVM_VECTOR.as_pointer()), [row])


def _call(builder: Any, name: str, result: Any, vector: Any) -> Any:
    """Call one of LLVM's built-in functions on a vector."""
    signature = ir.FunctionType(result, [_LLVM_VECTOR])
    return builder.call(cgutils.get_or_insert_function(builder.module, signature, name), [vector])


def _operation(result: Any, emit: Callable[..., Any]) -> Any:
    """Turn `emit(builder, a, b)` into a function of two vectors that kernels can call."""

    def typed(_: Any, a: Any, b: Any) -> Any:
        return result(a, b), lambda _, builder, __, arguments: emit(builder, *arguments)

    return intrinsic(typed)


@intrinsic
def load(_: Any, rows: Any, row: Any) -> Any:
    """The vector `rows[row]`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=4)

    return _VECTOR(rows, row), emit


@intrinsic
def store(_: Any, rows: Any, row: Any, vector: Any) -> Any:
    """Set `rows[row]` to `vector`."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=4)
        return context.get_dummy_value()

    return types.none(rows, row, vector), emit


# The bits that are in a or in b, and the bits that are in a but not in b.
union = _operation(_VECTOR, lambda builder, a, b: builder.or_(a, b))
without = _operation(_VECTOR, lambda builder, a, b: builder.and_(a, builder.not_(b)))

# add_bit_counts(totals, vector) adds the number of set bits in each lane to that lane's total.
add_bit_counts = _operation(
    _VECTOR,
    lambda builder, totals, vector: builder.add(
        totals, _call(builder, "llvm.ctpop.v16i32", _LLVM_VECTOR, vector)
    ),
)

# Whether two vectors differ: compare them lane by lane, and read the 16 answers as one number.
differ = _operation(
    types.boolean,
    lambda builder, a, b: builder.icmp_unsigned(
        "!=",
        builder.bitcast(builder.icmp_unsigned("!=", a, b), ir.IntType(LANES)),
        ir.IntType(LANES)(0),
    ),
)


@intrinsic
def count_bits(_: Any, word: Any) -> Any:
    """The number of set bits in one integer."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(builder, builder.ctpop(arguments[0]), word, types.int64)

    return types.int64(word), emit


@kernel
def clear(rows: np.ndarray) -> None:
    """Empty every vector; several times as fast as `rows[:] = 0`."""
    words = rows.reshape(-1)
    for word in range(len(words)):
        words[word] = 0


@kernel
def zero_rows(count: int) -> np.ndarray:
    """`count` empty vectors, each within one cache line, so that one fetch from memory gets it."""
    space = np.zeros((count + 1) * LANES, np.uint32)
    bytes_to_next_line = 64 - np.int64(space.ctypes.data) % 64
    skip = bytes_to_next_line // space.itemsize
    return space[skip : skip + count * LANES].reshape((count, LANES))


@kernel
def nonzero_places(values: np.ndarray) -> np.ndarray:
    """As `np.flatnonzero`, but with no `if` for the processor to guess wrong.

    Every place is written down, and is overwritten by the next unless its value was not zero.
    """
    places, count = np.empty(len(values), np.uint32), np.uint64(0)
    for place in range(np.uint64(len(values))):
        places[count] = place
        count += np.uint64(values[place] != 0)
    return places[:count]
