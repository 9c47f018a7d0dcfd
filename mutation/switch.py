"""The switch that turns one mutant on, in Python and in compiled code alike.

It lies in memory that compiled code reads by address, and that a forked process shares with its parent.
"""

import ctypes
import mmap
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.extending import intrinsic, overload

CAPACITY = 2**16
NONE = -1

_memory = mmap.mmap(-1, 8 * (CAPACITY + 2))
_words = np.frombuffer(_memory, dtype=np.int64)
_ADDRESS = ctypes.addressof(ctypes.c_char.from_buffer(_memory))

active, changed, reached = _words[:1], _words[1:2], _words[2:]
"""The mutant that is on; whether `off_by` has changed a number; and which switches have been read."""
active[0] = NONE


def _word(builder: Any, index: Any) -> Any:
    start = builder.inttoptr(ir.IntType(64)(_ADDRESS), ir.IntType(64).as_pointer())
    return builder.gep(start, [index])


@intrinsic
def _mark(typing: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        builder.store(ir.IntType(64)(1), _word(builder, args[0]))
        return context.get_dummy_value()

    return types.none(types.int64), generate


def is_on(number: int) -> bool:
    reached[number] = 1
    return bool(active[0] == number)


@intrinsic
def _is_on(typing: Any, number: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        word = ir.IntType(64)
        builder.store(word(1), _word(builder, builder.add(args[0], word(2))))
        return builder.icmp_signed("==", builder.load(_word(builder, word(0))), args[0])

    return types.boolean(types.int64), generate


@overload(is_on)
def _compiled_is_on(number):  # type: ignore[no-untyped-def]
    return lambda number: _is_on(number)


def off_by(value: Any, factor: float) -> Any:
    """Doubles times the factor; anything else as it is."""
    if not (isinstance(value, float) or (isinstance(value, np.ndarray) and value.dtype == float)):
        return value
    with np.errstate(all="ignore"):
        result = value * factor
    changed[0] |= bool(np.any((result < value) | (result > value)))
    return result


@overload(off_by)
def _compiled_off_by(value, factor):  # type: ignore[no-untyped-def]
    def number(value, factor):  # type: ignore[no-untyped-def]
        if value * factor < value or value * factor > value:
            _mark(1)
        return value * factor

    def lanes(value, factor):  # type: ignore[no-untyped-def]
        _mark(1)
        return value * factor

    if isinstance(value, types.Float):
        return number
    return lanes if "Lanes" in type(value).__name__ else lambda value, factor: value
