"""Argument checks. An error names the argument, the offending value and its position."""

import math
from collections.abc import Collection
from decimal import Decimal
from numbers import Real
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
Result: TypeAlias = Any
"""A float for one sample, an array for several."""

Axis: TypeAlias = int | tuple[int, ...] | None

ALTERNATIVES = ("two-sided", "less", "greater")
NAN_POLICIES = ("raise", "omit", "propagate")

UNIT_BOUNDS = (0, 1)
MAX_TOTAL_COUNT = 1e19
"""Beyond every 64-bit signed integer. The kernels keep the total in two doubles, so it is exact."""

_NUMBERS = (Real, Decimal, np.bool_)


def choice(name: str, value: object, options: Collection[str]) -> str:
    if isinstance(value, str) and value in options:
        return value
    raise ValueError(f"{name} must be one of {', '.join(map(repr, options))}; got {value!r}")


def flag(name: str, value: object) -> bool:
    if not isinstance(value, (bool, np.bool_)):
        raise TypeError(f"{name} must be True or False; got {value!r}")
    return bool(value)


def number(name: str, value: Any, position: str = "") -> float:
    """One real number, possibly infinite, never NaN."""
    if type(value) is not float and type(value) is not int:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value[()]
        if not isinstance(value, _NUMBERS):
            raise TypeError(f"{name}{position} must be a real number; got {value!r}")
    try:
        result = float(value)
    except OverflowError:
        raise ValueError(f"{name}{position} is too large for a double") from None
    if result != result:
        raise ValueError(f"{name}{position} must be a number; got nan")
    return result


def _pair(name: str, value: Any, form: str) -> tuple[float, float]:
    try:
        first, second = value
    except (TypeError, ValueError) as error:
        kind = TypeError if isinstance(error, TypeError) else ValueError
        raise kind(f"{name} must be a pair {form}; got {value!r}") from None
    return number(name, first, "[0]"), number(name, second, "[1]")


def support(bounds: object) -> tuple[float, float]:
    """The checked `bounds`."""
    if bounds is UNIT_BOUNDS:
        return 0.0, 1.0
    low, high = _pair("bounds", bounds, "(low, high)")
    if not low < high:
        raise ValueError(f"bounds must have low < high; got ({low!r}, {high!r})")
    if low == -math.inf and high == math.inf:
        raise ValueError("bounds must have a finite end: with none, no sample says anything about the mean")
    return low, high


def tail_levels(confidence_level: object, alternative: object, tails: object) -> tuple[float, float]:
    """The error probabilities (alpha_L, alpha_U) of the two ends. At 0 there is no bound on that side."""
    level = number("confidence_level", confidence_level)
    if not 0 < level < 1:
        hint = f" (for {level:g}%, pass {level / 100:g})" if 1 < level < 100 else ""
        raise ValueError(f"confidence_level must be strictly between 0 and 1; got {confidence_level!r}{hint}")
    side = choice("alternative", alternative, ALTERNATIVES)
    if tails is None:
        # Below 2^-53 the difference would round to 1, a level that no bound has.
        alpha = 1 - level if level > 2**-53 else 1 - 2**-53
        if side == "two-sided":
            return alpha / 2, alpha / 2
        return (alpha, 0.0) if side == "greater" else (0.0, alpha)
    if level != 0.95 or side != "two-sided":
        raise ValueError("tails replaces confidence_level and alternative: pass one or the other")
    low, high = _pair("tails", tails, "(alpha_L, alpha_U)")
    if not (low >= 0 and high >= 0 and low + high < 1):
        raise ValueError(f"tails must be nonnegative with a sum below 1; got ({low!r}, {high!r})")
    return low, high


def axes_of(name: str, shape: tuple[int, ...], axis: Any) -> tuple[int, ...]:
    """The checked `axis`, as nonnegative numbers in ascending order."""
    if axis is None:
        return tuple(range(len(shape)))
    axes: list[int] = []
    for one in axis if isinstance(axis, tuple) else (axis,):
        if type(one) is not int and not isinstance(one, np.integer):
            raise TypeError(
                f"axis must be an integer or None; got {axis!r} (a tuple of integers also serves)"
            )
        if not -len(shape) <= one < len(shape):
            raise ValueError(f"axis {one} is out of range for {name}, which has shape {shape}")
        if int(one) % len(shape) in axes:
            raise ValueError(f"axis must name each axis only once; got {axis!r}")
        axes.append(int(one) % len(shape))
    return tuple(sorted(axes))


def generator(rng: Any) -> "np.random.Generator":
    try:
        return np.random.default_rng(rng)
    except (TypeError, ValueError) as error:
        raise type(error)(f"rng must be a nonnegative seed or a numpy Generator; got {rng!r}") from None


def _element(name: str, index: tuple[Any, ...]) -> str:
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def reject(name: str, values: Floats, bad: Flags, rule: str) -> None:
    """Raise for the first of `values` that is marked `bad`, if there is one."""
    if bad.any():
        index = np.unravel_index(np.argmax(bad), bad.shape)
        raise ValueError(f"{name} must {rule}; {_element(name, index)} is {float(values[index])!r}")


def _from_objects(name: str, objects: NDArray[Any]) -> Floats:
    values = np.empty(objects.shape)
    for index, item in np.ndenumerate(objects):
        if item is None or type(item).__name__ == "NAType" or (isinstance(item, _NUMBERS) and item != item):
            values[index] = math.nan
        else:
            values[index] = number(_element(name, index), item)
    return values


def real_array(name: str, data: Any) -> tuple[NDArray[Any], Flags | None]:
    """`data` as an array of some real type, not copied if it is one, and its mask if it hides anything."""
    if type(data) is np.ndarray and data.dtype.kind in "fiub":
        return data, None
    mask = getattr(data, "mask", None) if isinstance(data, np.ndarray) else None
    try:
        values = np.asarray(data)
    except ValueError:
        raise ValueError(
            f"{name} must be a rectangular array of numbers; its rows differ in length"
        ) from None
    if values.dtype.kind in "OUS":
        if values.ndim == 0 and not isinstance(values[()], _NUMBERS):
            raise TypeError(f"{name} must be a number or an array of numbers; got {type(data).__name__}")
        values = _from_objects(name, np.asarray(data, dtype=object))
    elif values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers; got dtype {values.dtype}")
    return values, mask if mask is not None and mask.any() else None


def masked_array(name: str, data: Any) -> tuple[Floats, Flags | None]:
    """As `real_array`, in doubles."""
    values, mask = real_array(name, data)
    return values.astype(np.float64, copy=False), mask


def array_within(name: str, data: Any, low: float = -math.inf, high: float = math.inf) -> Floats:
    """`data` as doubles in [low, high], with nothing missing."""
    values, mask = masked_array(name, data)
    if mask is not None:
        reject(name, np.where(mask, math.nan, values), mask, "have no masked entries")
    if values.size and not (low <= values.min() and values.max() <= high):
        reject(name, values, np.isnan(values), "not be NaN")
        reject(name, values, (values < low) | (values > high), f"lie in [{low!r}, {high!r}]")
    return values


def check_counts(counts: Floats, *, whole: bool) -> None:
    """Counts of observations are whole and may be 0; Dirichlet parameters are any positive reals."""
    if whole:
        valid = (counts >= 0) & (counts == np.floor(counts))
        reject("counts", counts, ~valid, "be nonnegative whole numbers")
    else:
        reject("counts", counts, ~(counts > 0), "be positive")
    reject("counts", counts, counts > MAX_TOTAL_COUNT, f"be at most {MAX_TOTAL_COUNT:g}")


def common_shape(**shapes: tuple[int, ...]) -> tuple[int, ...]:
    try:
        return np.broadcast_shapes(*shapes.values())
    except ValueError:
        found = " and ".join(f"{name} {shape}" for name, shape in shapes.items())
        raise ValueError(f"the shapes of {found} do not broadcast together") from None


def unwrap(values: Any) -> Result:
    """A plain float in place of an array with no axes."""
    return float(values) if values.ndim == 0 else values
