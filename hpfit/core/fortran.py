"""The routines of BLAS and LAPACK that Numba lacks, for kernels, compiled or not."""

import ctypes
from collections.abc import Callable
from numbers import Integral
from typing import Any

import numpy as np
from llvmlite import binding, ir
from numba import types
from numba.core import cgutils
from numba.extending import get_cython_function_address, intrinsic, overload

# Options. Fortran sees a C-ordered matrix transposed, so its upper triangle is our lower one.
UPPER, RIGHT, NO, TRANSPOSED = map(ord, "URNT")


def routine(library: str, name: str) -> Callable[..., None]:
    """It takes Fortran's arguments, as integers, floats and contiguous arrays, and checks none."""
    address = get_cython_function_address(f"scipy.linalg.cython_{library}", name)
    binding.add_symbol(symbol := f"hpfit_{name}", address)  # An address could not be cached.

    def plain(*arguments: Any) -> None:
        arrays = [np.asarray(a, np.int32 if isinstance(a, Integral) else None) for a in arguments]
        native = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * len(arrays))(address)
        native(*[array.ctypes for array in arrays])

    def generate(context: Any, builder: Any, signature: Any, packed: Any) -> None:
        pointers, values = [], cgutils.unpack_tuple(builder, *packed)
        for kind, value in zip(signature.args[0], values, strict=True):
            if isinstance(kind, types.Array):
                pointers.append(context.make_array(kind)(context, builder, value).data)
            else:
                number = value if kind == types.float64 else builder.trunc(value, cgutils.int32_t)
                pointers.append(cgutils.alloca_once_value(builder, number))
        declared = ir.FunctionType(ir.VoidType(), [pointer.type for pointer in pointers])
        builder.call(cgutils.get_or_insert_function(builder.module, declared, symbol), pointers)

    call = intrinsic(lambda _, arguments: (types.void(arguments), generate))
    overload(plain)(lambda *arguments: lambda *arguments: call(arguments))
    return plain
