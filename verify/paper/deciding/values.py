"""What a symbol can stand for, besides a number, a vector (a tuple) and a finite set (a frozenset)."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple, Protocol

from flint import arb, fmpq

from verify.paper.deciding.numbers import IllFormed, Real, Undefined, compare, finite, spell
from verify.paper.formulas.parser import Unreadable

MAX_INPUTS = 30

Point = Mapping[str, Any]
"""The meanings of symbols. The key of a name with indices ends in an underscore: "x_" for x_i."""


@dataclass(frozen=True)
class Function:
    """`call` takes the indices and then the arguments."""

    call: Callable[..., Any]
    default: tuple[str, ...] = ()
    """The symbols at which it is taken when it is written with no arguments."""
    lazy: bool = False
    """It takes each argument as a `Quantity`, as a probability takes an event."""
    inverse: "Function | None" = None
    indices: tuple[Any, ...] = ()

    def indexed(self, indices: Sequence[Any]) -> "Function":
        return replace(self, indices=tuple(indices))


class Quantity(Protocol):
    """A part of a formula, to be evaluated with some symbols given other values."""

    def __call__(self, changes: Point) -> Any: ...

    def inequality(self) -> tuple["Quantity", str, "Quantity"]: ...


class Fill(NamedTuple):
    """`1, ..., 1`: as many as are needed."""

    value: Real


def entries(arguments: Sequence[Any], size: int) -> tuple[Real, ...]:
    """The arguments as one vector, which must have this size."""
    if size > MAX_INPUTS:
        raise Unreadable(f"it applies a rule to more than {MAX_INPUTS} values")
    flat = [x for item in arguments for x in (item if type(item) is tuple else (item,))]
    fills = [index for index, item in enumerate(flat) if isinstance(item, Fill)]
    for index in reversed(fills):
        flat[index : index + 1] = [flat[index].value] * (size - len(flat) + 1 if index == fills[0] else 0)
    if len(flat) != size:
        raise IllFormed(f"{len(flat)} values stand where {size} are needed")
    return tuple(map(finite, flat))


@dataclass(frozen=True)
class Interval:
    low: Real
    high: Real
    shape: str
    dimension: int | None = None

    def __contains__(self, value: Any) -> bool:
        if self.dimension is not None:
            side = replace(self, dimension=None)
            return type(value) is tuple and len(value) == self.dimension and all(x in side for x in value)
        above, below = compare(value, self.low), compare(self.high, value)
        return above >= (self.shape[0] == "(") and below >= (self.shape[1] == ")")


@dataclass(frozen=True)
class Law:
    name: str
    cdf: Callable[[Real], Real]
    quantile: Callable[[Real], Real]
    cumulants: tuple[Real, ...] | None = None
    """The first four, of a normal law."""


@dataclass(frozen=True)
class Dirichlet:
    parameters: tuple[Any, ...]


def level(q: Real) -> Real:
    if not 0 < finite(q) < 1:
        raise Undefined("a quantile's level is not between 0 and 1")
    return q


def normal_quantile(q: Real) -> Real:
    return arb(2).sqrt() * arb(2 * level(q) - 1).erfinv()


def normal(mean: Real, variance: Real) -> Law:
    sd = arb(finite(variance)).sqrt()
    return Law(
        f"N({spell(mean)}, {spell(variance)})",
        lambda t: finite((1 + ((t - mean) / sd / arb(2).sqrt()).erf()) / 2),
        lambda q: mean + sd * normal_quantile(q),
        (mean, variance, fmpq(0), fmpq(0)),
    )


def uniform(low: Real, high: Real) -> Law:
    if not finite(low) < finite(high):
        raise IllFormed("a uniform law is on an empty interval")
    return Law(
        f"Unif({spell(low)}, {spell(high)})",
        lambda t: min(max((t - low) / (high - low), fmpq(0)), fmpq(1)),
        lambda q: low + q * (high - low),
    )


def beta(a: Real, b: Real) -> Law:
    """By Arb's incomplete beta function, which owes nothing to the oracle's law of a Dirichlet average."""
    if not (0 < finite(a) < 1000 and 0 < finite(b) < 1000):
        raise Undefined("a beta law has a parameter that is not positive, or is too large")

    def cdf(t: Real) -> Real:
        return arb(t).beta_lower(a, b, regularized=1)

    def quantile(q: Real) -> Real:
        low, high = fmpq(0), fmpq(1)
        for _ in range(70):
            middle = (low + high) / 2
            low, high = (middle, high) if cdf(middle) < level(q) else (low, middle)
        return arb(low).union(arb(high))

    return Law(f"Beta({spell(a)}, {spell(b)})", cdf, quantile)


def show(value: Any) -> Any:
    """A value as JSON holds it."""
    if isinstance(value, bool | str):
        return value
    if isinstance(value, Fill):
        return f"{spell(value.value)}, ..."
    if isinstance(value, tuple):
        return [show(item) for item in value]
    if isinstance(value, frozenset):
        return sorted((show(item) for item in value), key=str)
    return spell(value) if isinstance(value, fmpq | arb | float) else getattr(value, "name", "...")
