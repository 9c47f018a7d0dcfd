"""Table 3, recomputed, and the two questions that it raises."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate

from proofs.evidence import Evidence, require
from verify.checks.comparisons.design import (
    EBE,
    GAFFKE,
    TABLE_3,
    GridEBE,
    Row,
    Summary,
    exact_bernoulli,
    gaffke_summary,
)
from verify.checks.comparisons.laws import FAIR_COIN
from verify.checks.comparisons.sampling import RISK, Estimate, agreement
from verify.exhibits import Table


def width_allowance(width: Estimate, replications: int, risk: float, jump: float = 0.0) -> float:
    """How far a printed mean width may be from ours: its rounding, and the sampling error of both.

    A width that moves in jumps may have a rare value that our samples missed, and so left out of their
    standard deviation. The range term of Bernstein's inequality allows for that.
    """
    rare = jump * math.log(2 / risk) / (3 * min(width.size, replications))
    return 0.00005 + width.margin(risk / 2, replications) + rare


def reproduce(method: str, replications: int, seed: int, rows: Sequence[Row] = TABLE_3) -> Evidence:
    """One method's two columns agree with ours."""
    column, risk = (GAFFKE, EBE).index(method), RISK / (2 * len(rows))
    grids = {n: GridEBE(n) for n in {row.n for row in rows} if method == EBE}
    lines, least = [], 1.0
    for row in rows:
        x = row.law.draw(seed, row.n, replications)
        ours = Summary.of(grids[row.n].intervals(x), row.law) if grids else gaffke_summary(row.law, x)
        coverage, width = row.coverages[column], row.widths[column]
        where = {"law": row.law.name, "n": row.n}
        p = agreement(ours.coverage, coverage, row.replications)
        require(p > risk, "a coverage differs", printed=coverage, ours=ours.coverage.mean, p_value=p, **where)
        least = min(least, p)
        allowed = width_allowance(ours.width, row.replications, risk, grids[row.n].jump if grids else 0)
        close = abs(ours.width.mean - width) <= allowed
        require(close, "a mean width differs", printed=width, ours=ours.width.mean, allowed=allowed, **where)
        lines.append(
            [
                *(row.law.name, str(row.n), str(row.replications)),
                *(f"{coverage:.3f}", ours.coverage.spell(3), f"{p:.2g}"),
                *(f"{width:.4f}", ours.width.spell(4), f"{allowed:.4f}"),
            ]
        )
    columns = [
        "Distribution",
        "n",
        "N",
        "Coverage, paper",
        "Ours",
        "p-value",
        "Width, paper",
        "Ours",
        "Allowed",
    ]
    caption = (
        f"Table 3, the {method} columns. Ours are from {replications:,} samples, with one standard error."
    )
    return {
        "summary": (
            f"All {2 * len(rows)} {method} entries of Table 3 agree with ours within sampling error, at the "
            f"level {risk:.0e} for each. The least p-value of a coverage is {least:.2g}."
        ),
        "tables": [Table(caption, columns, lines)],
    }


def bernoulli_coverage_is_high(row: Row = TABLE_3[1]) -> Evidence:
    """The printed coverage of a fair coin's row is unlikely, even as the worst of the table's rows."""
    n, printed = row.n, row.coverages[0]
    # The interval is Clopper and Pearson's: it holds 1/2 when both binomial tails exceed 1/40.
    ways = [math.comb(n, k) for k in range(n + 1)]
    at_most = list(accumulate(ways))
    covering = [k for k in range(n + 1) if 40 * min(at_most[k], at_most[n - k]) > 2**n]
    exact = float(Fraction(sum(ways[k] for k in covering), 2**n))
    computed = exact_bernoulli(FAIR_COIN, n).coverage
    require(
        abs(computed.mean - exact) < 1e-12,
        "the library's coverage differs",
        library=computed.mean,
        exact=exact,
    )
    p = agreement(computed, printed, row.replications)
    adjusted = len(TABLE_3) * p
    require(adjusted < 0.01, "the printed coverage is unremarkable", printed=printed, exact=exact, p_value=p)
    return {
        "summary": (
            f"For Bernoulli(0.5) at n = {n} the exact coverage is {exact:.4f}; the table's {printed} out of "
            f"{row.replications:,} has a binomial p-value of {p:.4f}, or {adjusted:.3f} allowing for its "
            f"{len(TABLE_3)} rows."
        ),
        "covering_counts": [covering[0], covering[-1]],
        "exact_coverage": exact,
        "p_value": p,
    }


def no_one_bound_fits(replications: int, seed: int, rows: Sequence[Row] = TABLE_3) -> Evidence:
    """The widths at n = 100 fit only with the Bentkus bound, and those at n = 1000 only without it."""
    risk = RISK / (2 * len(rows))
    grids = {(n, keep): GridEBE(n, keep) for n in {row.n for row in rows} for keep in (True, False)}
    misfits = dict.fromkeys(grids, 0)
    lines = []
    for row in rows:
        x = row.law.draw(seed, row.n, replications)
        line = [row.law.name, str(row.n), f"{row.widths[1]:.4f}"]
        for keep in (True, False):
            grid = grids[row.n, keep]
            width = Estimate.of(grid.intervals(x).widths)
            fits = abs(width.mean - row.widths[1]) <= width_allowance(
                width, row.replications, risk, grid.jump
            )
            misfits[row.n, keep] += not fits
            require(width.mean > row.widths[0], "EBE is the shorter interval", law=row.law.name, n=row.n)
            line.append(width.spell(4) + ("" if fits else ", no fit"))
        lines.append(line)
    for (n, keep), count in sorted(misfits.items()):
        should_fit = keep == (n == 100)
        reading = f"at n = {n}, {'with' if keep else 'without'} the Bentkus bound,"
        require((count == 0) == should_fit, f"{reading} {count} widths do not fit")
    name, n_text, printed, full, without = lines[-1]
    return {
        "summary": (
            f"With the Bentkus bound every width at n = 100 fits and {misfits.get((1000, True))} of 6 at n "
            f"= 1000 do not; without it every width at n = 1000 fits and {misfits.get((100, False))} of 6 "
            f"at n = 100 do not. For {name} at n = {n_text} the table has {printed}, the whole bound gives "
            f"{full.split()[0]}, and the bound without Bentkus {without.split()[0]}."
        ),
        "tables": [
            Table(
                "Mean widths of the grid approximation to EBE, with one standard error.",
                ["Distribution", "n", "Paper", "All ingredients", "Without Bentkus"],
                lines,
            )
        ],
    }
