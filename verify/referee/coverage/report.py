"""What refereeing an interval found, as data and as JSON."""

from dataclasses import asdict, dataclass, field
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from proofs.oracle.laws import Law
from verify.referee.coverage.claim import Claim
from verify.referee.coverage.simulation import FALSE_ALARM, Simulated
from verify.referee.coverage.tables import Table
from verify.referee.coverage.witness import Exact
from verify.referee.coverage.wording import text
from verify.referee.faults import Fault
from verify.serialize import plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Effort:
    supports: int
    """The sets of atoms on which the probabilities were searched."""
    most_atoms: int
    simulated_laws: int
    evaluations: int
    seconds: float
    out_of_time: bool

    def __str__(self) -> str:
        parts = [f"{self.supports:,} sets of up to {self.most_atoms} atoms"] * (self.supports > 1)
        parts += [f"{self.simulated_laws:,} laws simulated"] * (self.simulated_laws > 0)
        return ", ".join([*parts, f"{self.evaluations:,} evaluations", f"{self.seconds:.1f} s"])


@dataclass(frozen=True)
class CoverageReport:
    """The result of `check_coverage`. It is true, as `passed` is, only if nothing was found wrong."""

    claim: Claim
    seed: int
    worst: Exact | Simulated | None
    decided: bool
    """Whether every law on a support of two values was shown to reach the level."""
    unsteady: Fault | None
    """The evidence that the interval is randomized or depends on the order of the sample."""
    given_bounds: bool
    faults: tuple[Fault, ...]
    remarks: tuple[Fault, ...]
    effort: Effort
    extremes: Table | None = field(compare=False)
    table: Table | None = field(compare=False)

    @property
    def verdict(self) -> str:
        if self.worst and self.worst.refutes:
            return "refuted"
        if self.faults or self.worst is None:
            return "undecided"
        if self.claim.most_atoms == 2 and self.method == "exact":
            return "holds" if self.decided else "undecided"
        return "no violation found"

    @property
    def passed(self) -> bool:
        return self.verdict in ("holds", "no violation found")

    def __bool__(self) -> bool:
        return self.passed

    @property
    def method(self) -> str:
        return "simulated" if self.unsteady or isinstance(self.worst, Simulated) else "exact"

    @property
    def coverage(self) -> Fraction | None:
        return self.worst.coverage if self.worst else None

    @property
    def mean(self) -> Fraction | None:
        return self.worst.mean if self.worst else None

    @property
    def law(self) -> Law | None:
        return self.worst.law if self.worst else None

    def figure(self) -> "Figure":
        """Coverage against the mean, with the nominal level and the worst law, as a Matplotlib figure."""
        from verify.referee.coverage.plot import draw

        return draw(self)

    def to_json(self) -> dict[str, Any]:
        claim, worst = self.claim, self.worst
        simulation = None
        if isinstance(worst, Simulated):
            simulation = {"draws": worst.draws, "covered": worst.covered, "at_most": worst.at_most}
            simulation["false_alarm"] = FALSE_ALARM
        document = {
            "schema": 1,
            "verdict": self.verdict,
            "method": self.method,
            "coverage": self.coverage,
            "mean": self.mean,
            "law": self.law,
            "unanswered": worst.unanswered if worst else None,
            "misses": [miss._asdict() for miss in worst.likeliest_misses] if isinstance(worst, Exact) else [],
            "simulation": simulation,
            "unsteady": asdict(self.unsteady) if self.unsteady else None,
            "n": claim.n,
            "confidence": claim.level,
            "alternative": claim.alternative,
            "bounds": list(map(Fraction, claim.bounds)),
            "support": claim.support and list(map(Fraction, claim.support)),
            "given_bounds": self.given_bounds,
            "tolerance": claim.tolerance,
            "seed": self.seed,
            "faults": list(map(asdict, self.faults)),
            "remarks": list(map(asdict, self.remarks)),
            "effort": asdict(self.effort),
        }
        return plain(document)

    def __repr__(self) -> str:
        # An exact coverage can have more digits than Python agrees to print.
        coverage = None if self.coverage is None else float(self.coverage)
        return f"<CoverageReport: {self.verdict}, {self.method}, coverage {coverage}>"

    def __str__(self) -> str:
        return text(self)
