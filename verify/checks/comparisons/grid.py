"""What the 11-point grid does to EBE, against the supremum that defines it."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

import gaffke
from proofs.evidence import Evidence, require
from verify.checks.comparisons.design import GridEBE, split_level
from verify.checks.comparisons.laws import BETA_20_20, EBE_LAWS, Law
from verify.checks.comparisons.sampling import LEVEL, Intervals
from verify.exhibits import Table

PRINTED_DIFFERENCES = {25: -0.0013, 100: 0.0105, 500: 0.0091}


def direct_checks(printed: Mapping[int, float] = PRINTED_DIFFERENCES) -> Evidence:
    """Each printed difference of half-widths is one that the grid can make on some sample."""
    sigmas = np.linspace(0.05, 0.5, 901)
    rows = []
    for n, difference in printed.items():
        # At these sizes the least ingredient is Bentkus's, which is cheap enough for so fine a scan.
        q = gaffke.comparators.known_variance_bound(n, sigmas, split_level(n)[1], ingredients=["bentkus"])
        gaps = GridEBE(n).half_width(np.zeros_like(sigmas), sigmas) - np.maximum.accumulate(q) / math.sqrt(n)
        low, high = float(gaps.min()), float(gaps.max())
        require(
            low <= difference <= high,
            "no sample gives this difference",
            n=n,
            printed=difference,
            low=low,
            high=high,
        )
        rows.append([str(n), f"{difference:.4f}", f"{low:.4f}", f"{high:.4f}"])
    return {
        "summary": f"All {len(rows)} printed differences lie in the range that the grid can produce.",
        "tables": [
            Table(
                "Half-width on the grid less half-width at the supremum, as the upper bound on $\\sigma$ "
                "varies.",
                ["n", "Paper", "Least possible", "Greatest possible"],
                rows,
            )
        ],
    }


def without_the_grid(
    sizes: Sequence[int],
    replications: int,
    seed: int,
    laws: Sequence[Law] = EBE_LAWS,
    shortfall: float = 0.02,
) -> Evidence:
    """On every sample EBE proper is wider than Gaffke, and the grid at most `shortfall` narrower."""
    grids = {n: GridEBE(n) for n in sizes}
    rows, overstated, ratios = [], [], []
    for law in laws:
        for n in sizes:
            x = law.draw(seed, n, replications)
            ours, proper = (
                Intervals(*gaffke.mean_interval(x, LEVEL, method=method, axis=1)).widths
                for method in ("gaffke", "berry-esseen")
            )
            grid = grids[n].intervals(x).widths
            where = {"law": law.name, "n": n, "gaffke": ours, "ebe": proper, "grid": grid}
            require(np.all(ours < proper), "EBE is not the wider interval", **where)
            require(np.all(grid >= (1 - shortfall) * proper), "the grid understates EBE's width", **where)
            if law == BETA_20_20 and n >= 100:
                require(np.all(grid > 1.1 * proper), "the grid hardly matters at low variance", **where)
            overstated.append(grid.mean() / proper.mean() - 1)
            ratios.append(proper.mean() / ours.mean())
            means = (f"{widths.mean():.4f}" for widths in (ours, proper, grid))
            rows.append([law.name, str(n), *means, f"{overstated[-1]:+.1%}", f"{ratios[-1]:.2f}"])
    columns = [
        "Distribution",
        "n",
        "Gaffke",
        "EBE",
        "EBE as in the paper",
        "Overstated by",
        "EBE over Gaffke",
    ]
    caption = (
        f"Mean widths on {replications} samples a cell. At n = 1000 the paper's version also lacks the "
        "Bentkus bound."
    )
    return {
        "summary": (
            f"The paper's approximation changes EBE's mean width by {min(overstated):+.0%} to "
            f"{max(overstated):+.0%}; without it EBE is still {min(ratios):.2f} to {max(ratios):.2f} times "
            "as wide as Gaffke's interval."
        ),
        "cases": len(rows) * replications,
        "cells": len(rows),
        "tables": [Table(caption, columns, rows)],
    }
