"""The report as text."""

from fractions import Fraction
from math import floor, log10
from typing import TYPE_CHECKING

from proofs.oracle.laws import Law
from verify.referee.coverage.simulation import FALSE_ALARM, Simulated
from verify.referee.coverage.witness import Exact, Miss
from verify.referee.faults import abridge, fault_lines, listed

if TYPE_CHECKING:
    from verify.referee.coverage.report import CoverageReport

MOST_ATOMS_SHOWN = 8
MOST_MISSES_SHOWN = 4
SHORT = 10**9
"""Fractions whose terms are below this are shown as fractions."""
COARSE_ROUNDING = 1e-5
NOUNS = {"two-sided": "interval", "greater": "lower bound", "less": "upper bound"}


def _is_short(number: Fraction) -> bool:
    return max(abs(number.numerator), number.denominator) < SHORT


def spelled(number: Fraction) -> str:
    """A short fraction, or the decimal of the nearest double."""
    return str(number) if _is_short(number) else abridge(float(number))


def _with_decimal(number: Fraction) -> str:
    return (
        f"{number} = {float(number):.6g}" if _is_short(number) and number.denominator > 1 else spelled(number)
    )


def beside(coverage: Fraction | float, level: Fraction) -> str:
    """A coverage, with enough digits to tell it from the level."""
    gap = abs(float(coverage - level))
    return f"{float(coverage):.{min(16, max(5, 2 - floor(log10(gap)))) if gap else 5}g}"


def _law_lines(heading: str, worst: Exact | Simulated) -> list[str]:
    rows = [f"{spelled(atom)} with probability {spelled(mass)}" for atom, mass in worst.law]
    if len(rows) > MOST_ATOMS_SHOWN:
        rows[3:-3] = [f"... {len(rows) - 6:,} more atoms, listed in the JSON report"]
    return listed(f"{heading}, of mean {_with_decimal(worst.mean)}:", rows)


def _miss_text(miss: Miss, law: Law, alternative: str) -> str:
    sample = ", ".join(f"{c} of {spelled(atom)}" for c, (atom, _) in zip(miss.counts, law, strict=True) if c)
    ends = {"two-sided": [miss.low, miss.high], "greater": miss.low, "less": miss.high}[alternative]
    return f"{sample} (probability {miss.probability:.4g}): {abridge(ends)}"


def _headline(report: "CoverageReport") -> list[str]:
    claim, worst, level = report.claim, report.worst, report.claim.confidence
    if isinstance(worst, Exact) and worst.refutes:
        shortfall = float(claim.level - worst.coverage)
        lines = [
            f"Refuted: at n = {claim.n} the coverage is {beside(worst.coverage, claim.level)}, "
            f"below the level {level} by {shortfall:.3g}."
        ]
        hint = "If the code works in single precision, or stops a solver early, raise the tolerance to match."
        return lines + [hint] * (shortfall < min(COARSE_ROUNDING, (1 - level) / 1000))
    if isinstance(worst, Simulated) and worst.refutes:
        return [
            f"Refuted by simulation: at n = {claim.n} the coverage is about {float(worst.coverage):.4g}, "
            f"below the level {level}."
        ]
    if report.verdict == "holds":
        first, last = map(abridge, claim.extremes)
        return [
            f"Holds: at n = {claim.n} the coverage is at least {level} "
            f"under every law on {{{first}, {last}}}.",
            f"This allows {claim.margin:.2g} for rounding in each end, and takes the code to be symmetric in "
            "the sample, as it was in every order tried.",
        ]
    if report.passed:
        return [f"No violation found at n = {claim.n} and the level {level}. A search is not a proof."]
    if report.faults:
        return ["Undecided: no violation was established, but the code misbehaved."]
    if report.effort.out_of_time:
        return [f"Undecided: the time ran out before {'every' if worst else 'any'} law was tried."]
    return ["Undecided: the coverage could not be told from the level."]


def _worst_lines(report: "CoverageReport") -> list[str]:
    claim, worst = report.claim, report.worst
    if worst is None:
        return []
    if worst.refutes:
        lines = _law_lines(f"Draw {claim.n} independent observations from this law", worst)
    else:
        least = beside(worst.coverage, claim.level) if isinstance(worst, Exact) else None
        least = least or f"about {float(worst.coverage):.4g}"
        lines = _law_lines(f"The least coverage seen is {least}, under this law", worst)
    if isinstance(worst, Simulated):
        error = f" (standard error {worst.standard_error:.2g})" if worst.standard_error else ""
        lines += ["", f"Of {worst.draws:,} fresh samples, {worst.covered:,} were covered{error}."]
        if worst.refutes:
            lines += [
                f"So the coverage is at most {beside(worst.at_most, claim.level)}. The chance that a run "
                f"accuses a valid interval in this way is below {FALSE_ALARM:g}."
            ]
    elif worst.refutes:
        rows = [_miss_text(miss, worst.law, claim.alternative) for miss in worst.likeliest_misses]
        heading = (
            f"The {NOUNS[claim.alternative]} misses the mean on {worst.missed:,} of the {worst.samples:,} "
            f"possible samples{'; the likeliest are' if worst.missed > MOST_MISSES_SHOWN else ''}:"
        )
        lines += listed(heading, rows[:MOST_MISSES_SHOWN])
        exactly = f"is {worst.coverage}" if _is_short(worst.coverage) else "is in the JSON report"
        lines += ["", f"The exact coverage, summed over all samples, {exactly}."]
    if worst.unanswered:
        lines += [
            f"Samples of probability {float(worst.unanswered):.3g} got no answer, and so cover nothing. "
            + (
                "The violation stands without them."
                if worst.refutes
                else "They are a fault, not a violation."
            )
        ]
    return lines


def text(report: "CoverageReport") -> str:
    lines = _headline(report) + _worst_lines(report)
    if report.unsteady:
        lines += listed(
            "Coverage was simulated, since no exact sum applies:", [f"the code {report.unsteady}"]
        )
    elif report.method == "simulated":
        lines += ["", "Coverage was simulated, since this law has too many samples to sum over."]
    lines += fault_lines("code", report.faults)
    if report.claim.alternative == "two-sided" and any(f.kind == "wrong type" for f in report.faults):
        lines.append("  (a one-sided bound needs the alternative 'greater' or 'less')")
    remarks = [f"the code {remark}" for remark in report.remarks]
    if report.claim.bounds != (0, 1) and not report.given_bounds:
        remarks.append("the code takes no keyword `bounds`, so it was left to know them")
    lines += listed("Remarks:", remarks)
    cut = ", cut short by the time limit" if report.effort.out_of_time else ""
    return "\n".join([*lines, "", f"Effort: {report.effort}, seed {report.seed}{cut}."])
