"""The figures that Section 7.2 quotes, recomputed in rationals from the entries of its tables."""

from fractions import Fraction

from proofs.evidence import Evidence, require
from verify.checks.power.published import MATCHED, NOMINAL, NULL, TABLE_1, TABLE_2


def half_unit(printed: str) -> Fraction:
    """Half a unit in the last decimal place."""
    return Fraction(1, 2 * 10 ** len(printed.partition(".")[2]))


def quoted_figures(
    power_ratios: tuple[str, str] = ("1.30", "2.61"),
    gaffke_sizes: tuple[str, str] = ("1.6", "2.8"),
    sympol_sizes: tuple[str, str] = ("0.6", "0.9"),
    matched_gap: str = "0.80",
) -> Evidence:
    null, nominal, matched = ([TABLE_1.entries(row, c) for row in TABLE_1.rows] for c in TABLE_1.columns)
    ranges = {
        "ratio of nominal powers": ([ours / theirs for ours, theirs in nominal], power_ratios),
        "null rejection of Gaffke, percent": ([100 * ours for ours, _ in null], gaffke_sizes),
        "null rejection of SymPol, percent": ([100 * theirs for _, theirs in null], sympol_sizes),
    }
    quotations = {
        f"{end} {name}": (pick(values), printed)
        for name, (values, quoted) in ranges.items()
        for end, pick, printed in (("least", min, quoted[0]), ("greatest", max, quoted[1]))
    }
    quotations["greatest size-matched difference"] = (max(100 * abs(a - b) for a, b in matched), matched_gap)
    for name, (value, printed) in quotations.items():
        require(
            abs(value - Fraction(printed)) <= half_unit(printed),
            f"the {name} does not round to the quoted figure",
            quoted=printed,
            recomputed=float(value),
        )
    return {
        "summary": f"Each of the {len(quotations)} quoted figures is a rounding of what Table 1 gives.",
        "recomputed": {name: round(float(value), 4) for name, (value, _) in quotations.items()},
    }


def largest_standard_error(replications: int = TABLE_1.replications, printed: str = "0.00224") -> Evidence:
    variance = Fraction(1, 4 * replications)
    low, high = Fraction(printed) - half_unit(printed), Fraction(printed) + half_unit(printed)
    require(low**2 <= variance <= high**2, "the standard error is not the quoted one", variance=variance)
    return {"summary": f"The square root of {variance} rounds to {printed}."}


def advantage_is_calibration(share: Fraction = Fraction(1, 2)) -> Evidence:
    """Gaffke rejects more at the nominal level, and size matching removes more than `share` of the lead."""
    removed = []
    for table in (TABLE_1, TABLE_2):
        for row in table.rows:
            for column in set(table.columns) & {NULL, NOMINAL}:
                ours, theirs = table.entries(row, column)
                require(ours >= theirs, "SymPol rejects more often", row=row.label)
    for row in TABLE_1.rows:
        (ours, theirs), (matched_ours, matched_theirs) = (TABLE_1.entries(row, c) for c in (NOMINAL, MATCHED))
        removed.append(1 - (matched_ours - matched_theirs) / (ours - theirs))
        require(
            removed[-1] > share, "size matching leaves more of the lead", row=row.label, removed=removed[-1]
        )
    return {
        "summary": f"Size matching removes at least {int(100 * min(removed))}% of Gaffke's lead in each row."
    }
