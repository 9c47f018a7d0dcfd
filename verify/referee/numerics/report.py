"""Answers held against the references: signed errors by family, as data, as JSON and as text."""

import sys
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from math import isnan
from typing import Any

from verify.referee.faults import SPILL, Fault, abridge, fault_lines, listed
from verify.referee.numerics.vectors import Vector
from verify.referee.questions import OUTPUTS, Answer

SAFE_SIDE = {"pvalue": (1,), "interval": (-1, 1)}


@dataclass(frozen=True)
class Outcome:
    """One vector's result. `error` is relative, and negative on the anticonservative side."""

    vector: Vector
    returned: tuple[float, ...] | None = None
    error: float | None = None
    failed: bool = True
    anticonservative: bool = False
    fault: Fault | None = None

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
        }

    def lines(self) -> list[str]:
        if self.fault:
            result = self.fault.message
        else:
            side = "anticonservative" if self.anticonservative else "conservative"
            result = f"returned {_shown(self.returned or ())} (error {self.error:+.1e}, {side})"
        vector = self.vector
        details = abridge(vector.input), f"expected {_shown(vector.expected)}", result
        return [f"{vector.id}: {vector.comment}", *(f"  {detail}" for detail in details)]


def _shown(numbers: Sequence[float]) -> str:
    return abridge(numbers[0] if len(numbers) == 1 else numbers)


def judge(vector: Vector, answer: Answer, rtol: float, atol: float) -> Outcome:
    if isinstance(answer, Fault):
        return Outcome(vector, fault=answer)
    if any(map(isnan, answer)):
        return Outcome(vector, fault=Fault("NaN", f"returned {_shown(answer)}"))
    if not all(-SPILL <= value <= 1 + SPILL for value in answer):
        return Outcome(vector, fault=Fault("out of range", f"returned {_shown(answer)}, outside [0, 1]"))
    errors, misses = [], []
    for value, true, side in zip(answer, vector.expected, SAFE_SIDE[vector.kind], strict=True):
        gap = side * (value - true)
        # An endpoint at 0 has no scale but the range; below the smallest normal double, digits are not owed.
        scale = 1.0 if true == 0 and vector.kind == "interval" else max(true, sys.float_info.min)
        errors.append(0.0 if abs(gap) < sys.float_info.min > true else gap / scale + 0.0)
        if abs(errors[-1]) > rtol + atol / scale:
            misses.append(errors[-1])
    unsafe = [error for error in misses if error < 0]
    return Outcome(vector, answer, max(unsafe or misses or errors, key=abs), bool(misses), bool(unsafe))


def _smallest(outcomes: Sequence[Outcome]) -> Outcome | None:
    return min((o for o in outcomes if o.failed), key=lambda o: o.vector.size, default=None)


@dataclass(frozen=True)
class FamilyResult:
    name: str
    catches: str
    cases: int
    outcomes: tuple[Outcome, ...]

    @property
    def failed(self) -> int:
        return sum(outcome.failed for outcome in self.outcomes)

    @property
    def anticonservative(self) -> int:
        return sum(outcome.anticonservative for outcome in self.outcomes)

    @property
    def skipped(self) -> int:
        return self.cases - len(self.outcomes)

    @property
    def errors(self) -> list[float]:
        return [outcome.error for outcome in self.outcomes if outcome.error is not None]

    def to_json(self) -> dict[str, Any]:
        smallest = _smallest(self.outcomes)
        return {
            "name": self.name,
            "cases": self.cases,
            "failed": self.failed,
            "anticonservative": self.anticonservative,
            "worst_error": max(self.errors, key=abs, default=None),
            "error_range": [min(self.errors), max(self.errors)] if self.errors else None,
            "faults": len(self.outcomes) - len(self.errors),
            "skipped": self.skipped,
            "catches": self.catches,
            "failed_ids": [outcome.vector.id for outcome in self.outcomes if outcome.failed],
            "smallest_failure": smallest.to_json() if smallest else None,
        }

    def row(self) -> tuple[object, ...]:
        span = [f"{end(self.errors):+.1e}" if self.errors else "-" for end in (min, max)]
        faults = len(self.outcomes) - len(self.errors)
        return self.name, self.cases, self.failed, self.anticonservative, faults, self.skipped, *span


@dataclass(frozen=True)
class NumericsReport:
    """The result of `check_numerics`. It is true, as `passed` is, only if every vector passed."""

    kind: str
    rtol: float
    atol: float
    families: tuple[FamilyResult, ...]
    faults: tuple[Fault, ...]
    remarks: tuple[Fault, ...]
    gave_up: str | None

    @property
    def passed(self) -> bool:
        return not self.faults and not any(family.failed or family.skipped for family in self.families)

    def __bool__(self) -> bool:
        return self.passed

    @property
    def verdict(self) -> str:
        return "conforms" if self.passed else "fails"

    @property
    def smallest_failure(self) -> Outcome | None:
        return _smallest([outcome for family in self.families for outcome in family.outcomes])

    def to_json(self) -> dict[str, Any]:
        return {
            "schema": 1,
            "verdict": self.verdict,
            "kind": self.kind,
            "rtol": self.rtol,
            "atol": self.atol,
            "families": [family.to_json() for family in self.families],
            "smallest_failure": self.smallest_failure.to_json() if self.smallest_failure else None,
            "faults": list(map(asdict, self.faults)),
            "remarks": list(map(asdict, self.remarks)),
            "gave_up": self.gave_up,
        }

    def __str__(self) -> str:
        cases, failed, unsafe, skipped = (
            sum(getattr(family, count) for family in self.families)
            for count in ("cases", "failed", "anticonservative", "skipped")
        )
        tolerance = f"rtol {self.rtol:g}" + (f" and atol {self.atol:g}" if self.atol else "")
        if self.passed:
            lines = [f"Conforms: all {cases} vectors pass at {tolerance}."]
        else:
            lines = [f"Fails: {failed} of {cases} vectors at {tolerance}, {unsafe} of them anticonservative."]
        if skipped:
            lines += [
                f"Skipped {skipped}: {self.gave_up or 'their families had already hung or kept crashing'}."
            ]
        layout = "{:<17}{:>6}{:>7}{:>17}{:>7}{:>8}{:>13}{:>11}"
        heads = "family", "cases", "failed", "anticonservative", "faults", "skipped", "errors from", "to"
        lines += ["", layout.format(*heads)]
        lines += [layout.format(*family.row()) for family in self.families]
        unsafe_side = "a p-value too small" if self.kind == "pvalue" else "an endpoint too far in"
        lines += [f"Errors are relative; a negative one is {unsafe_side}."]
        lines += fault_lines("code", self.faults)
        for family in self.families:
            if smallest := _smallest(family.outcomes):
                lines += listed(
                    f"Smallest failure in {family.name}, which catches {family.catches}:", smallest.lines()
                )
        return "\n".join(lines + listed("Remarks:", (f"the code {remark}" for remark in self.remarks)))
