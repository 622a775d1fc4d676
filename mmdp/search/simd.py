"""Explicit 512-bit vectors for kernels.

LLVM's own vectoriser stops at 256 bits, and cannot leave a loop early. These vectors are plain
LLVM IR, so processors without AVX-512 run them as two or four narrower instructions. They support
+, −, *, == and >, and / on floats. Nothing here checks bounds.
"""

import math
import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable
from numpy.typing import DTypeLike, NDArray

BYTES = 64
_I32 = ir.IntType(32)


def aligned_zeros(shape: tuple[int, ...], dtype: DTypeLike) -> NDArray:
    """An array that starts on a cache line, so that no vector straddles two."""
    size = math.prod(shape) * np.dtype(dtype).itemsize
    buffer = np.zeros(size + BYTES, np.uint8)
    start = -buffer.ctypes.data % BYTES
    return buffer[start : start + size].view(dtype).reshape(shape)


class Vector(types.Type):
    """As many numbers of one type as fill 512 bits."""

    def __init__(self, dtype: Any) -> None:
        self.dtype = dtype
        self.lanes = BYTES * 8 // dtype.bitwidth
        self.is_float = isinstance(dtype, types.Float)
        super().__init__(f"Vector({dtype})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.dtype).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def _pointer(context: Any, builder: Any, array_type: Any, array: Any, at: Any, lanes: int) -> Any:
    first = builder.gep(context.make_array(array_type)(context, builder, array).data, [at])
    vector = ir.VectorType(context.get_data_type(array_type.dtype), lanes)
    return builder.bitcast(first, vector.as_pointer())


def _compare(builder: Any, vector: Vector, relation: str, a: Any, b: Any) -> Any:
    if vector.is_float:
        return builder.fcmp_ordered(relation, a, b, flags=("nnan", "nsz"))
    return builder.icmp_signed(relation, a, b)


@intrinsic
def lanes(_: Any, array: Any) -> Any:
    """How many of the array's entries a vector holds: a constant to the compiler."""
    count = Vector(array.dtype).lanes
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, count)


@intrinsic
def load_as(_: Any, like: Any, array: Any, at: Any) -> Any:
    """The vector of entries from `at` on, widened to the type of the array `like`."""
    vector = Vector(like.dtype)

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        pointer = _pointer(context, builder, array, args[1], args[2], vector.lanes)
        loaded = builder.load(pointer, align=1)
        wide = context.get_value_type(vector)
        return loaded if loaded.type == wide else builder.sext(loaded, wide)

    return vector(like, array, types.intp), generate


@intrinsic
def store(_: Any, array: Any, at: Any, vector: Any) -> Any:
    """Write a vector to the entries from `at` on."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> None:
        pointer = _pointer(context, builder, array, args[0], args[1], vector.lanes)
        builder.store(args[2], pointer, align=1)

    return types.void(array, types.intp, Vector(array.dtype)), generate


@intrinsic
def splat(_: Any, like: Any, value: Any) -> Any:
    """A vector of the array's type with `value` in every lane."""
    vector = Vector(like.dtype)

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        blank = ir.Constant(context.get_value_type(vector), None)
        one = builder.insert_element(blank, args[1], _I32(0))
        return builder.shuffle_vector(one, blank, ir.VectorType(_I32, vector.lanes)(None))

    return vector(like, like.dtype), generate


@intrinsic
def first_bit(_: Any, mask: Any) -> Any:
    """The first lane that is true in the result of a comparison."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        return builder.cttz(args[0], cgutils.true_bit)

    return types.int64(types.int64), generate


@intrinsic
def bit_count(_: Any, mask: Any) -> Any:
    """How many lanes are true in the result of a comparison."""
    return types.int64(types.int64), lambda _, builder, __, args: builder.ctpop(args[0])


@intrinsic
def where(_: Any, mask: Any, chosen: Any, other: Any) -> Any:
    """The lanes of `chosen` whose bits are set in `mask`, and the rest of `other`."""

    def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
        bits = builder.trunc(args[0], ir.IntType(chosen.lanes))
        flags = builder.bitcast(bits, ir.VectorType(ir.IntType(1), chosen.lanes))
        return builder.select(flags, args[1], args[2])

    return chosen(types.int64, chosen, chosen), generate


def _extreme(relation: str) -> tuple[Any, Any]:
    """The lane-wise maximum (or minimum) of two vectors, and that of one vector's lanes."""

    def pick(builder: Any, vector: Vector, a: Any, b: Any) -> Any:
        return builder.select(_compare(builder, vector, relation, a, b), a, b)

    @intrinsic
    def lanewise(_: Any, a: Any, b: Any) -> Any:
        return a(a, a), lambda context, builder, _, args: pick(builder, a, *args)

    @intrinsic
    def across(_: Any, vector: Any) -> Any:
        def generate(context: Any, builder: Any, _: Any, args: Any) -> Any:
            value, half = args[0], vector.lanes // 2
            while half:
                order = ir.VectorType(_I32, vector.lanes)([i ^ half for i in range(vector.lanes)])
                value = pick(builder, vector, value, builder.shuffle_vector(value, value, order))
                half //= 2
            return builder.extract_element(value, _I32(0))

        return vector.dtype(vector), generate

    return lanewise, across


maximum, largest = _extreme(">")
minimum, smallest = _extreme("<")


def _define(symbol: Any, emit: Callable[..., Any], result: Any = None) -> None:
    """Give vectors an operator. Unlike an `overload`, this needs no compiling of its own."""

    @type_callable(symbol)
    def _(_: Any) -> Any:
        return lambda a, b: (result or a) if isinstance(a, Vector) and a == b else None

    @lower_builtin(symbol, Vector, Vector)
    def _(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return emit(builder, signature.args[0], *args)


def _arithmetic(name: str) -> Any:
    return lambda builder, vector, a, b: getattr(builder, "f" * vector.is_float + name)(a, b)


def _comparison(relation: str) -> Any:
    """A comparison gives an integer with one bit a lane."""

    def emit(builder: Any, vector: Vector, a: Any, b: Any) -> Any:
        bits = builder.bitcast(_compare(builder, vector, relation, a, b), ir.IntType(vector.lanes))
        return builder.zext(bits, ir.IntType(64))

    return emit


_define(operator.add, _arithmetic("add"))
_define(operator.iadd, _arithmetic("add"))
_define(operator.sub, _arithmetic("sub"))
_define(operator.mul, _arithmetic("mul"))
_define(operator.truediv, _arithmetic("div"))
_define(operator.eq, _comparison("=="), types.int64)
_define(operator.gt, _comparison(">"), types.int64)
