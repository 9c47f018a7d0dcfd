"""The operations of `lanes.py`, under the same names, as LLVM instructions on a vector of sixteen doubles.

LLVM maps that type onto whatever vector registers the machine has.
"""

import operator
import sys
from collections.abc import Callable
from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_jitable, register_model, type_callable

from gaffke._engine.lanes import WIDTH

CODE = sys._getframe().f_code
"""This module as it was loaded, which its file may no longer be."""

_DOUBLES = ir.VectorType(ir.DoubleType(), WIDTH)
_BITS = ir.VectorType(ir.IntType(64), WIDTH)
_INDEX = ir.IntType(32)
_POINTER = types.CPointer(types.float64)


class _LanesType(types.Type):
    def __init__(self) -> None:
        super().__init__(name="gaffke.Lanes")


_LANES = _LanesType()


@register_model(_LanesType)
class _LanesModel(models.PrimitiveModel):
    def __init__(self, manager: Any, numba_type: Any) -> None:
        super().__init__(manager, numba_type, _DOUBLES)


def _shuffle(builder: Any, first: Any, second: Any, order: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(_INDEX, WIDTH), order))


def _spread(builder: Any, value: Any) -> Any:
    if value.type == _DOUBLES:
        return value
    single = builder.insert_element(ir.Constant(_DOUBLES, ir.Undefined), value, _INDEX(0))
    return _shuffle(builder, single, single, [0] * WIDTH)


def _call(builder: Any, name: str, *arguments: Any) -> Any:
    kind = arguments[0].type
    suffix = f"v{WIDTH}f64" if kind == _DOUBLES else "f64"
    signature = ir.FunctionType(kind, [kind] * len(arguments))
    return builder.call(
        cgutils.get_or_insert_function(builder.module, signature, f"llvm.{name}.{suffix}"), arguments
    )


def _lanewise(build: Callable[..., Any], *kinds: Any, result: Any = _LANES) -> Any:
    """The signature and code of an operation whose arguments are all spread over the lanes."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return build(builder, *(_spread(builder, value) for value in values))

    return result(*(kind if kind == _LANES else types.float64 for kind in kinds)), generate


def _define_operator(function: Any, instruction: str) -> None:
    @type_callable(function)
    def infer(context: Any) -> Any:
        kinds = {_LANES, types.float64}
        return lambda a, b: _LANES if _LANES in (a, b) and {a, b} <= kinds else None

    _, generate = _lanewise(lambda builder, a, b: getattr(builder, instruction)(a, b))
    for pair in [(_LanesType, _LanesType), (_LanesType, types.Float), (types.Float, _LanesType)]:
        lower_builtin(function, *pair)(generate)


for _name, _instruction in [("add", "fadd"), ("sub", "fsub"), ("mul", "fmul"), ("truediv", "fdiv")]:
    _define_operator(getattr(operator, _name), _instruction)


@intrinsic
def address(typing: Any, array: Any) -> Any:
    return _POINTER(
        array
    ), lambda context, builder, _, values: context.make_array(array)(context, builder, values[0]).data


@intrinsic
def offset(typing: Any, pointer: Any, index: Any) -> Any:
    return _POINTER(_POINTER, types.intp), lambda context, builder, _, values: builder.gep(
        values[0], values[1:]
    )


def _slot(builder: Any, pointer: Any, index: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [index]), _DOUBLES.as_pointer())


@intrinsic
def load(typing: Any, pointer: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        return builder.load(_slot(builder, *values), align=8, typ=_DOUBLES)

    return _LANES(_POINTER, types.intp), generate


@intrinsic
def store(typing: Any, pointer: Any, index: Any, lanes: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        builder.store(values[2], _slot(builder, *values[:2]), align=8)
        return context.get_dummy_value()

    return types.none(_POINTER, types.intp, _LANES), generate


@intrinsic
def spread(typing: Any, number: Any) -> Any:
    return _lanewise(lambda builder, value: value, number)


@intrinsic
def tabulated(typing: Any, numbers: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        lanes = ir.Constant(_DOUBLES, ir.Undefined)
        for k in range(WIDTH):
            lanes = builder.insert_element(lanes, builder.extract_value(values[0], k), _INDEX(k))
        return lanes

    return _LANES(types.UniTuple(types.float64, WIDTH)), generate


@intrinsic
def mad(typing: Any, a: Any, b: Any, c: Any) -> Any:
    return _lanewise(lambda builder, *values: _call(builder, "fmuladd", *values), a, b, c)


@intrinsic
def fma(typing: Any, a: Any, b: Any, c: Any) -> Any:
    return _lanewise(lambda builder, *values: _call(builder, "fma", *values), a, b, c)


@intrinsic
def polynomial(typing: Any, x: Any, coefficients: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        power = values[0]
        terms = [_spread(builder, builder.extract_value(values[1], k)) for k in range(len(coefficients))]
        while len(terms) > 1:
            pairs = [
                _call(builder, "fmuladd", high, power, low)
                for low, high in zip(terms[::2], terms[1::2], strict=False)
            ]
            terms, power = pairs + terms[2 * len(pairs) :], builder.fmul(power, power)
        return terms[0]

    return _LANES(_LANES, coefficients), generate


@intrinsic
def magnitude(typing: Any, x: Any) -> Any:
    return _lanewise(lambda builder, value: _call(builder, "fabs", value), x)


@intrinsic
def square_root(typing: Any, x: Any) -> Any:
    return _lanewise(lambda builder, value: _call(builder, "sqrt", value), x)


@intrinsic
def nearest(typing: Any, x: Any) -> Any:
    return _lanewise(lambda builder, value: _call(builder, "rint", value), x)


def _if_less(builder: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return builder.select(builder.fcmp_ordered("<", a, b), then, otherwise)


@intrinsic
def if_less(typing: Any, a: Any, b: Any, then: Any, otherwise: Any) -> Any:
    return _lanewise(_if_less, a, b, then, otherwise)


@intrinsic
def larger(typing: Any, a: Any, b: Any) -> Any:
    return _lanewise(lambda builder, x, y: _if_less(builder, x, y, y, x), a, b)


@intrinsic
def smaller(typing: Any, a: Any, b: Any) -> Any:
    return _lanewise(lambda builder, x, y: _if_less(builder, y, x, y, x), a, b)


keep_least, keep_most = smaller, larger


@intrinsic
def add_up(typing: Any, sums: Any, terms: Any) -> Any:
    return _lanewise(lambda builder, a, b: builder.fadd(a, b), sums, terms)


@intrinsic
def quarters(typing: Any, a: Any, b: Any, c: Any, d: Any) -> Any:
    def pair(builder: Any, x: Any, y: Any, span: int) -> Any:
        first = [k for k in range(2 * WIDTH) if not k & span]
        return builder.fadd(
            _shuffle(builder, x, y, first), _shuffle(builder, x, y, [k + span for k in first])
        )

    def build(builder: Any, *x: Any) -> Any:
        return pair(builder, pair(builder, x[0], x[1], 8), pair(builder, x[2], x[3], 8), 4)

    return _lanewise(build, a, b, c, d)


@register_jitable(forceinline=True, no_cfunc_wrapper=True)
def multiply_up(products: Any, factors: Any) -> Any:
    return products * factors, products, products * factors


@register_jitable(forceinline=True, no_cfunc_wrapper=True)
def sweep(start: int, stop: int) -> range:
    return range(start, stop, WIDTH)


@intrinsic
def any_less(typing: Any, a: Any, b: Any) -> Any:
    def build(builder: Any, x: Any, y: Any) -> Any:
        mask = builder.bitcast(builder.fcmp_ordered("<", x, y), ir.IntType(WIDTH))
        return builder.icmp_unsigned("!=", mask, mask.type(0))

    return _lanewise(build, a, b, result=types.boolean)


@intrinsic
def all_within(typing: Any, low: Any, x: Any, high: Any) -> Any:
    def build(builder: Any, least: Any, value: Any, most: Any) -> Any:
        inside = builder.and_(
            builder.fcmp_ordered("<=", least, value), builder.fcmp_ordered("<=", value, most)
        )
        mask = builder.bitcast(inside, ir.IntType(WIDTH))
        return builder.icmp_unsigned("==", mask, mask.type(-1))

    return _lanewise(build, low, x, high, result=types.boolean)


def _fold(builder: Any, lanes: Any, combine: Callable[[Any, Any], Any]) -> Any:
    for distance in (8, 4, 2, 1):
        lanes = combine(lanes, _shuffle(builder, lanes, lanes, [k ^ distance for k in range(WIDTH)]))
    return builder.extract_element(lanes, _INDEX(0))


@intrinsic
def total(typing: Any, x: Any) -> Any:
    return _lanewise(lambda builder, value: _fold(builder, value, builder.fadd), x, result=types.float64)


@intrinsic
def largest(typing: Any, x: Any) -> Any:
    def build(builder: Any, value: Any) -> Any:
        return _fold(builder, value, lambda a, b: _if_less(builder, a, b, b, a))

    return _lanewise(build, x, result=types.float64)


@intrinsic
def last(typing: Any, x: Any) -> Any:
    return _lanewise(
        lambda builder, value: builder.extract_element(value, _INDEX(WIDTH - 1)), x, result=types.float64
    )


@intrinsic
def push(typing: Any, number: Any, x: Any) -> Any:
    return _lanewise(
        lambda builder, new, old: _shuffle(builder, new, old, list(range(WIDTH - 1, 2 * WIDTH - 1))),
        number,
        x,
    )


@intrinsic
def deal(typing: Any, x: Any) -> Any:
    pair = types.UniTuple(_LANES, 2)

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        hands = [_shuffle(builder, values[0], values[0], list(range(k, 2 * WIDTH, 2))) for k in (0, 1)]
        return context.make_tuple(builder, pair, hands)

    return pair(_LANES), generate


@intrinsic
def binary_exponent(typing: Any, x: Any) -> Any:
    def build(builder: Any, value: Any) -> Any:
        field = builder.lshr(builder.bitcast(value, _BITS), ir.Constant(_BITS, [52] * WIDTH))
        shifted = builder.or_(field, ir.Constant(_BITS, [0x433 << 52] * WIDTH))
        return builder.fsub(
            builder.bitcast(shifted, _DOUBLES), ir.Constant(_DOUBLES, [2.0**52 + 1023] * WIDTH)
        )

    return _lanewise(build, x)


@intrinsic
def power_of_two(typing: Any, k: Any) -> Any:
    def build(builder: Any, value: Any) -> Any:
        shifted = builder.fadd(value, ir.Constant(_DOUBLES, [2.0**52 + 1023] * WIDTH))
        return builder.bitcast(
            builder.shl(builder.bitcast(shifted, _BITS), ir.Constant(_BITS, [52] * WIDTH)), _DOUBLES
        )

    return _lanewise(build, k)
