"""The numbers in the text of Section 7: figures that it quotes, and the design of its experiments."""

from collections.abc import Callable
from fractions import Fraction
from functools import partial
from typing import Any

from proofs.evidence import Refuted
from verify.checks.comparisons.design import EBE, GAFFKE, SIZES, TABLE_3, paper_replications
from verify.checks.comparisons.grid import direct_checks
from verify.checks.comparisons.laws import EBE_LAWS
from verify.checks.comparisons.sampling import RISK
from verify.checks.power.published import MATCHED, NOMINAL, NULL, TABLE_1
from verify.checks.power.quotations import half_unit
from verify.paper.experiments import runs
from verify.paper.experiments.entries import (
    DIGITS,
    SAMPLING,
    cells,
    coverage_entry,
    power_rate,
    refuted,
    rounds_to,
)
from verify.paper.passages import Ruling

Pick = Callable[..., Any]
_DESIGN = {(law.name, n): paper_replications(law, n) for law in EBE_LAWS for n in SIZES}


def _from_table_1(column: str, measure: Callable[..., Fraction], pick: Pick, printed: str) -> Ruling:
    values, exact = [], True
    for row in TABLE_1.rows:
        same_stream = runs.result("power")[row.label]["same stream"]
        ours = [Fraction(TABLE_1.spell(power_rate(row.label, column, method)[0])) for method in (0, 1)]
        values.append(measure(*(ours if same_stream else [100 * x for x in TABLE_1.entries(row, column)])))
        exact &= same_stream
    value = Fraction(pick(values))
    table = "as this run recomputes it" if exact else "as the ledger has it"
    source = f"Table 1, {table}, gives {float(value):.4g}"
    if rounds_to(value, printed):
        return Ruling("confirmed", f"{source}, which rounds to it.", None, DIGITS)
    return refuted(printed, f"{float(value):.4g}", f"{source}.", DIGITS)


def _coverage(method: str, pick: Pick, printed: str) -> Ruling:
    cell: tuple[str, int] = pick(cells(), key=lambda cell: cells()[cell][method].coverage.mean)
    # The paper's extreme may be in another cell than ours, so any count out of 1,000 is allowed.
    ruling = coverage_entry(cells()[cell][method].coverage, printed, _DESIGN[cell])
    if ruling.method == DIGITS:
        ruling = coverage_entry(cells()[cell][method].coverage, printed, 1000)
    return Ruling(
        ruling.state, f"{ruling.detail} That is our extreme cell.", ruling.counterexample, ruling.method
    )


def _ratio(pick: Pick, printed: str) -> Ruling:
    ratios = {cell: both[EBE].width.mean / both[GAFFKE].width.mean for cell, both in cells().items()}
    cell: tuple[str, int] = pick(ratios, key=ratios.__getitem__)
    widths = [summary.width for summary in cells()[cell].values()]
    errors = sum(width.margin(RISK / (4 * len(ratios)), _DESIGN[cell]) / width.mean for width in widths)
    ours, allowed = ratios[cell], 0.005 + ratios[cell] * errors
    where = f"{cell[0]} at n = {cell[1]}"
    detail = f"{allowed:.3f}, the Monte Carlo error, of our extreme ratio, {ours:.3f} for {where}"
    if abs(ours - float(printed)) > allowed:
        return refuted(printed, f"{ours:.3f}", f"It is not within {detail}.", SAMPLING)
    return Ruling("confirmed", f"It is within {detail}.", None, SAMPLING)


def _total(printed: str) -> Ruling:
    total = sum(_DESIGN.values())
    if Fraction(printed) != total:
        return refuted(printed, str(total), f"The cells of the design add up to {total:,}.", DIGITS)
    return Ruling("confirmed", "The cells of the design add up to it.", None, DIGITS)


def _grid_difference(n: int, printed: str) -> Ruling:
    """The paper does not give the samples, so only a figure that no sample gives can be decided."""
    try:
        direct_checks({n: float(printed)})
    except Refuted as refutation:
        ends = "{low:.4f} to {high:.4f}".format(**refutation.counterexample)
        return refuted(
            printed, ends, f"No sample of size {n} gives it: the differences run from {ends}.", "range"
        )
    return Ruling("unchanged", f"Some sample of size {n} gives it, but the paper does not say which it used.")


def against_table_3(figure: str, printed: str) -> Ruling | None:
    """Refute an end of a range that the text quotes, if Table 3 as the ledger has it contradicts that."""
    end, _, subject = figure.removeprefix("widths:").partition("_")
    if subject == "ratio":
        # The text names the cell, and the table's widths are rounded to four places.
        widths = _ENDS[end]((row.widths for row in TABLE_3), key=lambda pair: pair[1] / pair[0])
        value = widths[1] / widths[0]
        allowed = value * sum(0.00005 / width for width in widths) + float(half_unit(printed))
        false = abs(value - float(printed)) > allowed
    else:
        value = _ENDS[end](row.coverages[subject.startswith("ebe")] for row in TABLE_3)
        false = (float(printed) - value) * (1 if end == "least" else -1) > half_unit(printed)
    detail = f"The {end} that Table 3 gives is {value:.3f}."
    return refuted(printed, f"{value:.3f}", detail, DIGITS) if false else None


_RATIO, _GAP = (lambda ours, theirs: ours / theirs), (lambda ours, theirs: abs(ours - theirs))
_ENDS = {"least": min, "greatest": max}

FIGURES: dict[str, Callable[[str], Ruling]] = {
    **{f"power:{end}_ratio": partial(_from_table_1, NOMINAL, _RATIO, pick) for end, pick in _ENDS.items()},
    **{
        f"power:{end}_gaffke_size": partial(_from_table_1, NULL, lambda g, _: g, pick)
        for end, pick in _ENDS.items()
    },
    **{
        f"power:{end}_sympol_size": partial(_from_table_1, NULL, lambda _, s: s, pick)
        for end, pick in _ENDS.items()
    },
    "power:matched_gap": partial(_from_table_1, MATCHED, _GAP, max),
    **{
        f"widths:{end}_{method.lower()}_coverage": partial(_coverage, method, pick)
        for end, pick in _ENDS.items()
        for method in (GAFFKE, EBE)
    },
    **{f"widths:{end}_ratio": partial(_ratio, pick) for end, pick in _ENDS.items()},
    "count:intervals": _total,
    **{f"grid:difference_at_{n}": partial(_grid_difference, n) for n in (25, 100, 500)},
}
"""Before the colon stands the experiment that a figure needs, if it is one of those in `runs`."""
