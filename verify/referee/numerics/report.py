"""The result of a run: failures by family and by class, as data and as JSON."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import Any

from verify.referee.faults import Fault
from verify.referee.numerics.fuzzing import Fuzz
from verify.referee.numerics.judging import CLASSES, Outcome, smallest, worst_of


def _by_class(outcomes: Iterable[Outcome]) -> dict[str, int]:
    classes = [outcome.failure for outcome in outcomes]
    return {name: classes.count(name) for name in CLASSES}


def _as_json(outcome: Outcome | None) -> dict[str, Any] | None:
    return outcome.to_json() if outcome else None


@dataclass(frozen=True)
class FamilyResult:
    name: str
    catches: str
    cases: int
    outcomes: tuple[Outcome, ...]
    skipped_ids: tuple[str, ...] = ()

    @property
    def failed(self) -> int:
        return sum(outcome.failed for outcome in self.outcomes)

    @property
    def anticonservative(self) -> int:
        return sum(outcome.anticonservative for outcome in self.outcomes)

    @property
    def skipped(self) -> int:
        return len(self.skipped_ids)

    @property
    def classes(self) -> dict[str, int]:
        return _by_class(self.outcomes)

    @property
    def errors(self) -> list[float]:
        return [outcome.error for outcome in self.outcomes if outcome.error is not None]

    def to_json(self) -> dict[str, Any]:
        return {
            "name": self.name,
            "cases": self.cases,
            "failed": self.failed,
            "anticonservative": self.anticonservative,
            "worst_error": max(self.errors, key=abs, default=None),
            "error_range": [min(self.errors), max(self.errors)] if self.errors else None,
            "faults": sum(outcome.fault is not None for outcome in self.outcomes),
            "skipped": self.skipped,
            "catches": self.catches,
            "failed_ids": [outcome.vector.id for outcome in self.outcomes if outcome.failed],
            "smallest_failure": _as_json(smallest(self.outcomes)),
            "worst": worst_of(outcome.failure for outcome in self.outcomes),
            "classes": self.classes,
        }


@dataclass(frozen=True)
class NumericsReport:
    """The result of `check_numerics`. It is true, as `passed` is, only if every failure is accepted."""

    kind: str
    rtol: float
    atol: float
    families: tuple[FamilyResult, ...]
    faults: tuple[Fault, ...]
    remarks: tuple[Fault, ...]
    gave_up: str | None
    keywords: tuple[str, ...] = ()
    allow: tuple[str, ...] = ()
    hints: tuple[str, ...] = ()
    fuzz: Fuzz | None = None
    mended: tuple[str, ...] = ()
    """The ids in the baseline that passed."""
    unexplained: Fault | None = None
    """A crash that no single vector reproduced."""

    @cached_property
    def failures(self) -> list[Outcome]:
        """Those that are not accepted come first, and then the worst class, and then the smallest input."""
        failed = [outcome for family in self.families for outcome in family.outcomes if outcome.failed]
        return sorted(failed, key=lambda o: (o.accepted, CLASSES.index(str(o.failure)), o.vector.size))

    @property
    def is_complete(self) -> bool:
        """Whether every vector was asked, and nothing went wrong that is laid at no vector."""
        excused = self.unexplained is None or "fault" in self.allow
        return excused and not any(family.skipped for family in self.families)

    @property
    def passed(self) -> bool:
        return self.is_complete and all(outcome.accepted for outcome in self.failures)

    def __bool__(self) -> bool:
        return self.passed

    @property
    def verdict(self) -> str:
        return "conforms" if self.passed else "fails"

    @cached_property
    def worst(self) -> str | None:
        """The worst class that was seen, accepted or not."""
        return worst_of(
            [*(outcome.failure for outcome in self.failures), "fault" if self.unexplained else None]
        )

    @property
    def smallest_failure(self) -> Outcome | None:
        return smallest(outcome for family in self.families for outcome in family.outcomes)

    def to_json(self) -> dict[str, Any]:
        failures = self.failures
        return {
            "schema": 1,
            "verdict": self.verdict,
            "worst": self.worst,
            "kind": self.kind,
            "with": list(self.keywords),
            "rtol": self.rtol,
            "atol": self.atol,
            "allow": list(self.allow),
            "classes": _by_class(failures),
            "hints": list(self.hints),
            "families": [family.to_json() for family in self.families],
            "worst_failure": _as_json(smallest(o for o in failures if o.failure == self.worst)),
            "smallest_failure": _as_json(self.smallest_failure),
            "failures": {outcome.vector.id: outcome.failure for outcome in failures},
            "accepted": [outcome.vector.id for outcome in failures if outcome.accepted],
            "mended": list(self.mended),
            "fuzz": self.fuzz
            and self.fuzz.to_json() | {"shrunk": [o.to_json() for o in failures if o.shrunk_from]},
            "faults": list(map(asdict, self.faults)),
            "remarks": list(map(asdict, self.remarks)),
            "gave_up": self.gave_up,
        }

    def __str__(self) -> str:
        from verify.referee.numerics.text import describe  # It reads this class.

        return describe(self)
