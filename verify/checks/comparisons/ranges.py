"""Figures 2 and 3, redrawn, and what the text says of the coverages and width ratios in them."""

import math
from collections.abc import Sequence

from proofs.evidence import Evidence, require
from verify.checks.comparisons.design import EBE, GAFFKE, TABLE_3, paper_replications, run_cells
from verify.checks.comparisons.laws import BETA_20_20, EBE_LAWS, FAIR_COIN, Law
from verify.checks.comparisons.sampling import LEVEL, RISK, agreement, require_coverage
from verify.exhibits import Figure, Lines, Series, Table

Extreme = tuple[Law, int, float]


def coverages(
    sizes: Sequence[int],
    replications: int,
    seed: int,
    laws: Sequence[Law] = EBE_LAWS,
    floors: tuple[float, float] = (LEVEL, 0.97),
    printed: tuple[tuple[float, float], ...] = ((0.940, 1.0), (0.979, 1.0)),
) -> Evidence:
    """Each method covers at least its floor, and our extreme cells could have given the printed extremes."""
    cells = run_cells(laws, sizes, replications, seed)
    risk = RISK / (4 * len(cells))
    panels, found = [], []
    for method, floor, extremes in zip((GAFFKE, EBE), floors, printed, strict=True):
        ours = {cell: summaries[method].coverage for cell, summaries in cells.items()}
        for (law, n), coverage in ours.items():
            require_coverage(coverage, floor, risk, method=method, law=law.name, n=n)
        for pick, extreme in zip((min, max), extremes, strict=True):
            cell = pick(ours, key=lambda cell: ours[cell].mean)
            p = agreement(ours[cell], extreme, paper_replications(*cell))
            where = {"method": method, "printed": extreme, "ours": ours[cell].mean, "p_value": p}
            require(p > risk, "an end of the printed range of coverages is implausible", **where)
        series = [
            Series(
                law.name, sizes, [ours[law, n].mean for n in sizes], error=[ours[law, n].error for n in sizes]
            )
            for law in laws
        ]
        panels.append(Lines(method, "sample size n", "coverage", series, "log", reference=LEVEL))
        means = [coverage.mean for coverage in ours.values()]
        found.append(f"{min(means):.3f} to {max(means):.3f}")

    lowest = min(TABLE_3, key=lambda row: row.coverages[0])
    errors = (LEVEL - lowest.coverages[0]) / math.sqrt(LEVEL * (1 - LEVEL) / lowest.replications)
    as_described = (lowest.coverages[0], lowest.replications) == (printed[0][0], 250) and errors <= 2
    require(as_described, "the lowest coverage in Table 3 is not as described", standard_errors=errors)
    return {
        "summary": (
            f"Over {len(cells)} cells Gaffke's coverage ran from {found[0]} and EBE's from {found[1]}; the "
            f"paper's lowest, {printed[0][0]:.3f} of 250, is {errors:.1f} standard errors below 0.95."
        ),
        "cells": len(cells),
        "figures": [
            Figure("Figure 2, redrawn, with one standard error. Gaffke's Bernoulli curves are exact.", panels)
        ],
    }


def ratios(
    sizes: Sequence[int],
    replications: int,
    seed: int,
    laws: Sequence[Law] = EBE_LAWS,
    least: Extreme = (FAIR_COIN, 1000, 1.18),
    greatest: Extreme = (BETA_20_20, 100, 4.40),
) -> Evidence:
    """The ratio of mean widths has the printed extremes in the printed cells, and stays between them."""
    cells = run_cells(laws, sizes, replications, seed)
    risk = RISK / (4 * len(cells))
    ratio, rows = {}, []
    for (law, n), cell in cells.items():
        top, bottom, paper = cell[EBE].width, cell[GAFFKE].width, paper_replications(law, n)
        ours = ratio[law, n] = top.mean / bottom.mean
        allowed = 0.005 + ours * sum(width.margin(risk, paper) / width.mean for width in (top, bottom))
        where = {"law": law.name, "n": n, "ratio": ours, "allowed": allowed}
        require(least[2] - allowed <= ours <= greatest[2] + allowed, "a ratio is outside the range", **where)
        for extreme in (least, greatest):
            if extreme[:2] == (law, n):
                require(abs(ours - extreme[2]) <= allowed, "an extreme differs", printed=extreme[2], **where)
        coverage = [cell[method].coverage.spell(3) for method in (GAFFKE, EBE)]
        rows.append([law.name, str(n), *coverage, bottom.spell(4), top.spell(4), f"{ours:.2f}"])
    for n in sizes:
        order = sorted(laws, key=lambda law: ratio[law, n])
        ends = order[0], order[-1]
        require(
            ends == (least[0], greatest[0]), "other laws are the extremes", n=n, laws=[e.name for e in ends]
        )
    series = [Series(law.name, sizes, [ratio[law, n] for n in sizes]) for law in laws]
    panel = Lines("EBE against Gaffke", "sample size n", "ratio of mean widths", series, "log", reference=1)
    columns = [
        "Distribution",
        "n",
        "Coverage, Gaffke",
        "Coverage, EBE",
        "Width, Gaffke",
        "Width, EBE",
        "Ratio",
    ]
    return {
        "summary": (
            f"Over {len(cells)} cells the ratio ran from {min(ratio.values()):.2f} to "
            f"{max(ratio.values()):.2f}; at every n it was least for {least[0].name} and greatest for "
            f"{greatest[0].name}."
        ),
        "cells": len(cells),
        "figures": [
            Figure("Figure 3, redrawn. Above 1, Gaffke's interval is the shorter.", [panel], columns=1)
        ],
        "tables": [Table("Every cell of the design that was run, with one standard error.", columns, rows)],
    }
