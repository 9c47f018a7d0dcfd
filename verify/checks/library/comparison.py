"""A call to the library, the value that it must return, and the check that holds one to the other."""

import math
import sys
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from flint import arb

import gaffke
from gaffke import execution
from proofs.evidence import Evidence, Refuted, Undecided
from verify.exhibits import Table

SMALL_SAMPLE = 1000
SMALLEST = 1e-300
"""Below this, only a logarithm is held to a relative error."""
DEEP_LOG_ERROR = 1e-13
RANGE_ERROR = 1e-13
NEAR_ZERO_ERROR = 1e-10
LONGEST_LISTING = 40


def accuracy(n: float) -> float:
    """The relative error allowed in a probability that rests on n observations."""
    return 1e-12 if n <= SMALL_SAMPLE else 1e-10


def _spell(value: Any) -> str:
    if isinstance(value, np.ma.MaskedArray):
        return f"numpy.ma.array({_spell(value.data)}, mask={_spell(value.mask)})"
    if not isinstance(value, np.ndarray):
        return repr(value)
    return repr(value.tolist()) if value.size <= LONGEST_LISTING else f"<array of shape {value.shape}>"


class Call:
    """An expression such as `gaffke.mean_test(x, 0.5).pvalue`, evaluated once, when it is first needed."""

    def __init__(self, parent: "Call | None" = None, step: Any = None) -> None:
        self._parent, self._step = parent, step

    def __getattr__(self, name: str) -> "Call":
        if name.startswith("_"):
            raise AttributeError(name)
        return Call(self, name)

    def __call__(self, *args: Any, **kwargs: Any) -> "Call":
        return Call(self, (args, kwargs))

    @cached_property
    def result(self) -> Any:
        if self._parent is None:
            return gaffke
        if isinstance(self._step, str):
            return getattr(self._parent.result, self._step)
        return self._parent.result(*self._step[0], **self._step[1])

    def spelled(self, *, briefly: bool = False) -> str:
        """The expression; `briefly`, with only `method` and `log`, which choose what is computed."""
        if self._parent is None:
            return "gaffke"
        start = self._parent.spelled(briefly=briefly)
        if isinstance(self._step, str):
            return f"{start}.{self._step}"
        args, kwargs = self._step
        if briefly:
            args, kwargs = (), {key: kwargs[key] for key in ("method", "log") if kwargs.get(key)}
        return f"{start}({', '.join([*map(_spell, args), *(f'{k}={_spell(v)}' for k, v in kwargs.items())])})"


library = Call()


class Target(NamedTuple):
    """The oracle's value, the error allowed, and the oracle's own uncertainty: numbers or arrays."""

    value: Any
    tolerance: Any = 0.0
    radius: Any = 0.0

    def times(self, factor: Any) -> "Target":
        return Target(self.value * factor, self.tolerance * abs(factor), self.radius * abs(factor))


Pairs = Iterator[tuple[Call, Target]]


def stacked(targets: Iterable[Target]) -> Target:
    return Target(*map(np.array, zip(*targets, strict=True)))


def near(value: arb, tolerance: float) -> Target:
    """Within `tolerance` of the ball, allowing for the rounding of its centre to a double."""
    centre = float(value)
    if math.isinf(centre):
        return Target(centre)
    return Target(centre, tolerance + math.ulp(centre), float(value.rad()))


def relative(value: arb, error: float) -> Target:
    return Target(0.0) if value.is_zero() else near(value, error * max(abs(float(value)), SMALLEST))


def logarithm(value: arb, error: float, *, sharp: bool = False) -> Target:
    """For the log `value` of a number with this relative error. If `sharp`, it keeps its digits near 0."""
    size = abs(float(value))
    tolerance = error + DEEP_LOG_ERROR * max(size + math.log(SMALLEST), 0)
    return near(value, min(tolerance, 2 * error * max(size, SMALLEST)) if sharp else tolerance)


def endpoint(value: arb, bound: float, far: float, least: float = 0.0) -> Target:
    """For a quantile of knots that reach from `bound` to `far`. The error allowed is at least `least`."""
    tolerance = 2 * RANGE_ERROR * abs(far / 2 - bound / 2)
    if bound == 0:
        tolerance = min(tolerance, NEAR_ZERO_ERROR * max(abs(float(value)), sys.float_info.min))
    return near(value, max(tolerance, least))


@dataclass(frozen=True)
class Comparison:
    call: Call
    target: Target
    case: str
    """What kind of input it is."""
    kernels: str = "compiled"
    """How the library is to run."""

    def _refuted(self, what: str, **details: Any) -> Refuted:
        reason = f"{self.call.spelled(briefly=True)} {what}"
        return Refuted(reason, call=self.call.spelled(), input=self.case, kernels=self.kernels, **details)

    def signed_errors(self, bias: float = 0.0) -> Any:
        """Each result's error as a share of what is allowed. Raises `Refuted` if one is too large."""
        value, tolerance, radius = np.broadcast_arrays(*self.target)
        if not (radius <= tolerance).all():
            raise Undecided(
                f"the oracle is too coarse to judge {self.call.spelled(briefly=True)} on {self.case}"
            )
        try:
            with execution.using(self.kernels):
                got = np.asarray(self.call.result, dtype=float)
        except Exception as error:
            raise self._refuted(f"raised {type(error).__name__}: {error}") from error
        if got.shape != value.shape:
            raise self._refuted(f"returned shape {got.shape}, not {value.shape}")
        with np.errstate(all="ignore"):
            value = value * (1 + bias)
            shares = np.where(got == value, 0.0, (got - value) / (tolerance + radius))
        wrong = ~(np.abs(shares) <= 1)
        if wrong.any():
            at = np.unravel_index(np.argmax(wrong), wrong.shape)
            raise self._refuted(
                f"returned {float(got[at])!r} where the oracle has {float(value[at])!r}",
                **({"position": at} if at else {}),
                returned=got[at],
                oracle=value[at],
                error_allowed=tolerance[at],
            )
        return shares


class Share(NamedTuple):
    """One in `every` of the comparisons that a function makes with these arguments."""

    every: int
    comparisons: Callable[..., Iterable[Comparison]]
    arguments: dict[str, Any]


def interpreted(rng: np.random.Generator, shares: Iterable[Share], density: int) -> Iterator[Comparison]:
    """Comparisons for the library's interpreter, which is too slow for all. `density` raises each share."""
    for every, comparisons, arguments in shares:
        for comparison in islice(comparisons(rng, **arguments), 0, None, -(-every // density)):
            yield replace(comparison, kernels="interpreted")


def agrees_with_oracle(
    comparisons: Callable[..., Iterable[Comparison]], seed: int, bias: float = 0.0, **arguments: Any
) -> Evidence:
    """Every result is within its tolerance of 1 + `bias` times the oracle's value."""
    found: dict[str, list[Any]] = {}
    for comparison in comparisons(np.random.default_rng(seed), **arguments):
        found.setdefault(comparison.call.spelled(briefly=True), []).append(
            comparison.signed_errors(bias).ravel()
        )
    if not found:
        raise Undecided("nothing was compared")
    shares = {name: np.concatenate(parts) for name, parts in sorted(found.items())}
    cases, worst = sum(map(len, found.values())), max(np.abs(part).max() for part in shares.values())
    rows = [
        [
            name.removeprefix("gaffke."),
            f"{len(part):,}",
            f"{-min(part.min(), 0):.0%}",
            f"{max(part.max(), 0):.0%}",
        ]
        for name, part in shares.items()
    ]
    caption = "The largest errors on each side of the oracle's value, as shares of the error allowed."
    return {
        "summary": f"In {cases:,} comparisons the largest error was {worst:.0%} of what is allowed.",
        "cases": cases,
        "tables": [Table(caption, ["Result", "Values", "Below", "Above"], rows)],
    }
