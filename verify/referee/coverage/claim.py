"""What is claimed of the interval: its level, at one sample size, for the laws on some values."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import inf, isfinite, ulp
from numbers import Real
from typing import Any

import numpy as np

from verify.referee.faults import BadRequest, abridge, require_number, require_whole

LARGEST_N = 2_000
LARGEST_SUPPORT = 1_000
LARGEST_BOUND = 1e307
LARGEST_TOLERANCE = 0.01
KINDS = {"two-sided": "interval", "greater": "lower", "less": "upper"}


@dataclass(frozen=True)
class Claim:
    n: int
    confidence: float
    alternative: str
    bounds: tuple[float, float]
    support: tuple[float, ...] | None
    tolerance: float

    @cached_property
    def level(self) -> Fraction:
        """The decimal that was written: 0.95 is 19/20, and not the double next to it."""
        return Fraction(repr(self.confidence))

    @cached_property
    def required(self) -> Fraction:
        """The least coverage that is no violation. The code's own 1 - confidence is rounded too."""
        return self.level - (1 - self.level) * Fraction(repr(self.tolerance)) - Fraction(1, 2**50)

    @cached_property
    def allowed(self) -> float:
        """The greatest probability of a miss that is no violation, with room for rounding in the search."""
        return float(1 - self.required) * (1 + 1e-14 * self.n)

    @cached_property
    def extremes(self) -> tuple[float, float]:
        """The least and greatest value that an observation can take."""
        return (self.support[0], self.support[-1]) if self.support else self.bounds

    @cached_property
    def span(self) -> float:
        return self.extremes[1] - self.extremes[0]

    @cached_property
    def grain(self) -> float:
        """What summing a sample in doubles can lose. It matters where the bounds are far from 0."""
        return (16 + self.n) * ulp(max(map(abs, self.bounds)))

    @cached_property
    def margin(self) -> float:
        """How far an end may be off by rounding. Only a mean farther out than this counts against it."""
        return self.tolerance * self.span + self.grain

    @cached_property
    def most_atoms(self) -> float:
        return len(self.support) if self.support else inf

    def unit(self, values: Any) -> np.ndarray:
        """Values on the scale on which the extremes are 0 and 1."""
        with np.errstate(over="ignore"):
            return (np.asarray(values, dtype=float) - self.extremes[0]) / self.span

    def atoms(self, unit: Any) -> np.ndarray:
        """The possible values that are nearest to positions on that scale."""
        first, last = self.extremes
        values = np.where(np.asarray(unit) >= 1, last, first + np.clip(unit, 0, 1) * self.span).clip(
            first, last
        )
        if self.support is None:
            return values
        support = np.array(self.support)
        return support[np.searchsorted(support[:-1] + np.diff(support) / 2, values)]

    def on_a_grid(self, unit: np.ndarray, places: int) -> np.ndarray:
        """Possible values with few binary places. A sum of those is exact, and so the same in any order."""
        return self.atoms(np.round(unit * 2**places) / 2**places)


def _numbers(name: str, values: Any) -> list[float]:
    if isinstance(values, str | bytes) or not isinstance(values, Iterable):
        raise TypeError(f"{name} must be a sequence of numbers, not {values!r}")
    numbers: list[float] = []
    for value in values:
        if isinstance(value, bool) or not isinstance(value, Real):
            raise TypeError(f"{name} must hold numbers, not {value!r}")
        if not isfinite(value):
            raise BadRequest(f"{name} must be finite, not {value!r}")
        if len(numbers) == LARGEST_SUPPORT:
            raise BadRequest(f"{name} has more than {LARGEST_SUPPORT:,} values")
        numbers.append(float(value) + 0.0)
    return numbers


def _support(support: Any, low: float, high: float) -> tuple[float, ...]:
    values = sorted(set(_numbers("support", support)))
    if len(values) < 2:
        raise BadRequest("support needs at least two different values")
    for value in (values[0], values[-1]):
        if not low <= value <= high:
            raise BadRequest(
                f"the support value {abridge(value)} is outside the bounds {abridge([low, high])}; "
                "give bounds that hold it"
            )
    return tuple(values)


def stated(n: Any, confidence: Any, alternative: Any, bounds: Any, support: Any, tolerance: Any) -> Claim:
    """The claim that a user's arguments make, or a refusal of them."""
    require_whole("n", n, 1, LARGEST_N)
    if isinstance(confidence, bool) or not isinstance(confidence, Real):
        raise TypeError(f"the confidence level must be a number, not {confidence!r}")
    if not 0 < float(confidence) < 1:
        raise BadRequest(f"the confidence level must be strictly between 0 and 1, not {abridge(confidence)}")
    if not isinstance(alternative, str) or alternative not in KINDS:
        raise BadRequest(f"alternative must be 'two-sided', 'greater' or 'less', not {alternative!r}")
    require_number("tolerance", tolerance)
    if tolerance > LARGEST_TOLERANCE:
        raise BadRequest(f"tolerance must be at most {LARGEST_TOLERANCE}, not {abridge(tolerance)}")
    ends = _numbers("bounds", bounds)
    if len(ends) != 2 or not ends[0] < ends[1]:
        raise BadRequest(f"bounds must be two numbers, the lesser first, not {abridge(ends)}")
    low, high = ends
    if max(-low, high) > LARGEST_BOUND:
        raise BadRequest(f"bounds must be at most {LARGEST_BOUND:g} in size, not {abridge(ends)}")
    values = None if support is None else _support(support, low, high)
    claim = Claim(int(n), float(confidence), alternative, (low, high), values, float(tolerance))
    if claim.grain > claim.span / 1000:
        raise BadRequest(
            f"the values {abridge(claim.extremes)} are too close together to tell a miss from rounding"
        )
    return claim
