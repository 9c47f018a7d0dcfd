"""One answer held against its reference: the signed error, and the class of a failure."""

import math
import sys
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Any, NamedTuple

from verify.referee.faults import SPILL, Fault, abridge
from verify.referee.numerics import oracle
from verify.referee.numerics.vectors import Vector
from verify.referee.questions import OUTPUTS, Answer

CLASSES = ("unsafe", "fault", "conservative", "rounding")
"""The classes of failure, from the worst to the mildest."""
ROUNDING = 1e-6
"""The largest relative error that is classed as rounding. It admits a result kept in single precision."""
SAFE_SIDE = {"pvalue": 1, "low": -1, "high": 1}
SHIFT_ULPS = 8
SMALLEST = sys.float_info.min


@dataclass(frozen=True)
class Outcome:
    """One vector's result. `error` is relative, and negative on the anticonservative side."""

    vector: Vector
    answer: tuple[float, ...] | None = None
    error: float | None = None
    failure: str | None = None
    """One of `CLASSES`, or None for a pass."""
    anticonservative: bool = False
    fault: Fault | None = None
    accepted: bool = False
    """Whether the failure is of an allowed class, or is in the baseline."""
    shrunk_from: int | None = None
    """The length of the random input of which this one is a simplification."""

    @property
    def failed(self) -> bool:
        return self.failure is not None

    @property
    def returned(self) -> tuple[float, ...] | None:
        """The answer, if it is one that could be right."""
        return None if self.fault else self.answer

    def to_json(self) -> dict[str, Any]:
        names = OUTPUTS[self.vector.kind]
        return {
            "id": self.vector.id,
            "comment": self.vector.comment,
            "input": self.vector.input,
            "expected": dict(zip(names, self.vector.expected, strict=True)),
            "returned": dict(zip(names, self.returned, strict=True)) if self.returned else None,
            "error": self.error,
            "anticonservative": self.anticonservative,
            "fault": self.fault.message if self.fault else None,
            "class": self.failure,
            "accepted": self.accepted,
            "shrunk_from": self.shrunk_from,
        }

    def result(self) -> str:
        if self.fault:
            return self.fault.message
        side = "anticonservative" if self.anticonservative else "conservative"
        return f"returned {shown(self.returned or ())} (error {self.error:+.1e}, {side})"

    def lines(self) -> list[str]:
        origin = f", shrunk from an input of length {self.shrunk_from}" if self.shrunk_from else ""
        details = abridge(self.vector.input), f"expected {shown(self.vector.expected)}", self.result()
        return [self.vector.id + origin, *(f"  {detail}" for detail in details)]


def shown(numbers: Sequence[float]) -> str:
    return abridge(numbers[0] if len(numbers) == 1 else numbers)


def worst_of(classes: Iterable[str | None]) -> str | None:
    return min(filter(None, classes), key=CLASSES.index, default=None)


def smallest(outcomes: Iterable[Outcome]) -> Outcome | None:
    return min((o for o in outcomes if o.failed), key=lambda o: o.vector.size, default=None)


def shift_slack(vector: Vector, value: float) -> float:
    """What adding a lower bound to a distance must be allowed to lose."""
    low = vector.range[0]
    return SHIFT_ULPS * math.ulp(max(abs(low), abs(value))) if low else 0.0


def _share(vector: Vector, fraction: float) -> float:
    """A fraction of the range, whose width need not be a double."""
    low, high = vector.range
    return fraction * high - fraction * low


def _is_in_range(vector: Vector, value: float) -> bool:
    low, high = vector.range
    spill = _share(vector, SPILL)
    return low - spill - shift_slack(vector, low) <= value <= high + spill + shift_slack(vector, high)


class _Miss(NamedTuple):
    error: float
    failure: str | None


def _compare(vector: Vector, name: str, value: float, true: float, rtol: float, atol: float) -> _Miss:
    """An error is relative to the distance from the lower bound, so that no shift or stretch changes it."""
    low, high = map(Fraction, vector.range)
    gap, distance = SAFE_SIDE[name] * (Fraction(value) - Fraction(true)), Fraction(true) - low
    excess = max(abs(gap) - Fraction(shift_slack(vector, true)), Fraction(0))
    if excess < SMALLEST > distance:  # Below the smallest normal double, digits are not owed.
        return _Miss(0.0, None)
    # An endpoint at the lower bound has no scale but the range.
    scale = high - low if distance == 0 and name != "pvalue" else max(distance, Fraction(SMALLEST))
    size = float(min(excess / scale, Fraction(sys.float_info.max)))
    error = (-size if gap < 0 else size) + 0.0
    if excess <= Fraction(rtol) * scale + Fraction(atol) * (high - low):
        return _Miss(error, None)
    return _Miss(error, "rounding" if size <= ROUNDING else "unsafe" if gap < 0 else "conservative")


def judge(vector: Vector, answer: Answer, rtol: float, atol: float) -> Outcome:
    if isinstance(answer, Fault):
        return Outcome(vector, failure="fault", fault=answer)
    if any(map(math.isnan, answer)):
        return Outcome(vector, failure="fault", fault=Fault("NaN", f"returned {shown(answer)}"))
    triples = zip(OUTPUTS[vector.kind], answer, vector.expected, strict=True)
    every = [_compare(vector, *triple, rtol, atol) for triple in triples if math.isfinite(triple[1])]
    failure = worst_of(miss.failure for miss in every)
    if not all(_is_in_range(vector, value) for value in answer):
        fault = Fault("out of range", f"returned {shown(answer)}, outside {abridge(vector.range)}")
        # An end on the wrong scale would be believed, where a p-value outside [0, 1] would not.
        believed = failure == "unsafe" and vector.kind != "pvalue"
        return Outcome(vector, answer, failure="unsafe" if believed else "fault", fault=fault)
    misses = [miss.error for miss in every if miss.failure]
    too_bold = [error for error in misses if error < 0]
    error = max(too_bold or misses or [miss.error for miss in every], key=abs)
    return Outcome(vector, answer, error, failure, bool(too_bold))


def judge_afresh(vector: Vector, answer: Answer, rtol: float, atol: float) -> Outcome:
    """Judge an input that has no stored references. Raises `Undecided` if the oracle cannot."""
    if vector.kind != "pvalue" and isinstance(answer, tuple) and all(_is_in_range(vector, v) for v in answer):
        # A little less than the tolerance, since it is measured here from the answer and not from the truth.
        relative, low = 0.99 * rtol / (1 + rtol), vector.range[0]
        margins = (
            abs(relative * end - relative * low)
            + _share(vector, min(atol, 1) / 4)
            + shift_slack(vector, end) / 2
            for end in answer
        )
        if all(
            math.isfinite(margin) and oracle.end_is_within(vector, name == "high", end, margin)
            for name, end, margin in zip(OUTPUTS[vector.kind], answer, margins, strict=True)
        ):
            return Outcome(vector, answer)
    return judge(oracle.solved(vector), answer, rtol, atol)


def accepting(outcome: Outcome, allowed: Sequence[str], known: dict[str, str]) -> Outcome:
    """The outcome, marked if its class is allowed, or is no worse than the baseline has for its vector."""
    before = known.get(outcome.vector.id)
    is_known = before is not None and worst_of([before, outcome.failure]) == before
    return (
        replace(outcome, accepted=True)
        if outcome.failed and (outcome.failure in allowed or is_known)
        else outcome
    )
