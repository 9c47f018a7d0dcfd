"""Deciding one printed number, with the allowances of the ledger's own checks."""

import math
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cache

from verify.checks.comparisons.design import EBE, GAFFKE, TABLE_3, Row, Summary, gaffke_summary
from verify.checks.comparisons.laws import Law
from verify.checks.comparisons.sampling import RISK, Estimate, agreement
from verify.checks.comparisons.table3 import width_allowance
from verify.checks.power.published import PowerTable
from verify.checks.power.quotations import half_unit
from verify.paper.experiments import runs
from verify.paper.passages import Ruling

ENTRY_RISK = RISK / (2 * len(TABLE_3))
DIGITS, SAMPLING = "printed digits", "Monte Carlo error"
_MAX_SIZE = 5000


def rounds_to(value: Fraction, printed: str) -> bool:
    return abs(value - Fraction(printed)) <= half_unit(printed)


def refuted(printed: str, right: str, detail: str, method: str) -> Ruling:
    return Ruling("refuted", detail, {"printed": printed, "recomputed": right}, method)


def power_rate(row: str, column: str, method: int) -> tuple[Fraction, float, float]:
    """The rate from the paper's seeds, and the ends of the range that another run may give."""
    rate, low, high = runs.result("power")[row][column][method]
    return Fraction(rate), low, high


def power_entry(table: PowerTable, row: str, column: str, method: int, printed: str, rerun: bool) -> Ruling:
    """`rerun`: most of the table's digits are not those of the seeds, so it comes from other samples."""
    rate, low, high = power_rate(row, column, method)
    ours, value = table.spell(rate), Fraction(printed) * table.unit
    source = f"{table.replications:,} replications from the paper's seeds"
    if runs.result("power")[row]["same stream"]:
        if rounds_to(rate / table.unit, printed) and (
            Fraction(printed) == Fraction(ours) or len(printed) != len(ours)
        ):
            return Ruling("confirmed", f"It is what {source} give, to its last digit.", None, DIGITS)
        if not rerun:
            return refuted(printed, ours, f"It should be {ours}, which {source} give.", DIGITS)
    if not low <= value <= high:
        return refuted(printed, ours, f"It is beyond the Monte Carlo error of our {ours}.", SAMPLING)
    return Ruling("confirmed", f"It is within five standard errors of our {ours}.", None, SAMPLING)


@cache
def cells() -> dict[tuple[str, int], dict[str, Summary]]:
    def summary(parts: list[list[float]]) -> Summary:
        return Summary(*(Estimate(*part) for part in parts))

    pairs = zip(runs.result("ebe")["cells"], runs.result("widths"), strict=True)
    return {(law, n): {GAFFKE: summary(gaffke), EBE: summary(ebe)} for ebe, (law, n, gaffke) in pairs}


def _ours(estimate: Estimate, digits: int) -> str:
    basis = "" if estimate.size == math.inf else f", from {runs.REPLICATIONS:,} samples"
    return f"our {estimate.spell(digits)}{basis}"


@cache
def coverage_entry(ours: Estimate, printed: str, replications: int) -> Ruling:
    value, right = Fraction(printed), f"{ours.mean:.3f}"
    if not 0 <= value <= 1 or not rounds_to(Fraction(round(value * replications), replications), printed):
        detail = f"No count out of {replications:,} replications gives it; compare {_ours(ours, 3)}."
        return refuted(printed, right, detail, DIGITS)
    p = agreement(ours, float(value), replications)
    if p <= ENTRY_RISK:
        return refuted(
            printed, right, f"It is beyond the Monte Carlo error of {_ours(ours, 3)} (p = {p:.1g}).", SAMPLING
        )
    return Ruling(
        "confirmed", f"It is within the Monte Carlo error of {_ours(ours, 3)} (p = {p:.2g}).", None, SAMPLING
    )


def width_entry(ours: Estimate, printed: str, replications: int, method: str, n: int) -> Ruling:
    jump = runs.result("ebe")["jumps"][str(n)] if method == EBE else 0.0
    allowed = width_allowance(ours, replications, ENTRY_RISK, jump) - 0.00005 + float(half_unit(printed))
    detail = f"{allowed:.4f}, the Monte Carlo error, of {_ours(ours, 4)}"
    if method != GAFFKE and n == 1000:
        detail += ", without the Bentkus bound"
    if abs(ours.mean - float(printed)) > allowed:
        return refuted(printed, f"{ours.mean:.4f}", f"It is not within {detail}.", SAMPLING)
    return Ruling("confirmed", f"It is within {detail}.", None, SAMPLING)


def other_cell(row: Row, numbers: Sequence[Fraction]) -> Ruling | None:
    """Refute, if it can be, a row's width under other parameters and another size, which are `numbers`."""
    *shape, n = map(float, numbers)
    if row.law.name.startswith("Bernoulli") and 0 < shape[0] < 1:
        law = Law(f"Bernoulli({shape[0]:g})", shape[0], math.sqrt(shape[0] * (1 - shape[0])))
    elif row.law.name.startswith("Beta") and all(0.1 <= value <= 1000 for value in shape):
        a, b = shape
        law = Law(f"Beta({a:g},{b:g})", a / (a + b), math.sqrt(a * b / (a + b + 1)) / (a + b), (a, b))
    elif row.law.name.startswith("Unif") and shape == [0, 1]:
        law = row.law
    else:
        return None
    if not (n.is_integer() and 10 <= n <= _MAX_SIZE):
        return None
    ours = gaffke_summary(law, law.draw(runs.SEED, int(n), runs.REPLICATIONS)).width
    ruling = width_entry(ours, f"{row.widths[0]:.4f}", row.replications, GAFFKE, int(n))
    detail = f"Gaffke's width in this row is not that of {law.name} at n = {n:g}. {ruling.detail}"
    return replace(ruling, detail=detail) if ruling.state == "refuted" else None
