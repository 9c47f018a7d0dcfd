"""Section 7.3: the widths of Gaffke's interval and its comparators, on the same samples."""

from collections.abc import Mapping, Sequence

import numpy as np

import gaffke
from proofs.evidence import Evidence, require
from verify.checks.comparisons.laws import WIDTH_LAWS, Law
from verify.checks.comparisons.sampling import (
    LEVEL,
    RISK,
    Estimate,
    Intervals,
    require_coverage,
    require_positive,
)
from verify.exhibits import Figure, Lines, Series, Table

GAFFKE = "Gaffke"
HEDGED, PRINTED, SYMPOL, KL_INF = "W-S&R", "STaR, Algorithm 4", "SymPol", "KL-inf"
DETERMINISTIC, RANDOMIZED = "STaR, deterministic", "STaR, randomized"
AS_CITED = (HEDGED, PRINTED, SYMPOL, KL_INF)
METHODS = (GAFFKE, *AS_CITED, DETERMINISTIC, RANDOMIZED)

_ARGUMENT = {GAFFKE: "gaffke", HEDGED: "hedged", SYMPOL: "sympol", KL_INF: "kl-inf"}
_ROUNDING = 1e-12
"""Gaffke, SymPol and KL-inf give the same interval on a concentrated sample, up to this."""

Cell = tuple[Law, int]
Results = Mapping[Cell, Mapping[str, Intervals]]


def run(law: Law, n: int, replications: int, methods: Sequence[str], seed: int) -> dict[str, Intervals]:
    """Each method's 95% intervals on one set of samples."""
    x = law.draw(seed, n, replications)

    def intervals(method: str) -> Intervals:
        if method == PRINTED:
            return Intervals(*gaffke.comparators.star_interval(x, LEVEL, form="printed", axis=1))
        rng = np.random.default_rng([seed, n]) if method == RANDOMIZED else None
        return Intervals(
            *gaffke.mean_interval(x, LEVEL, method=_ARGUMENT.get(method, "star"), axis=1, rng=rng)
        )

    return {method: intervals(method) for method in methods}


def _excess(cell: Mapping[str, Intervals], method: str, over: str = GAFFKE, factor: float = 1) -> Estimate:
    return Estimate.of(cell[method].widths - factor * cell[over].widths)


def _figure(results: Results, laws: Sequence[Law], sizes: Sequence[int]) -> Figure:
    panels = []
    for law in laws:
        ends, widths = [], []
        for method in METHODS:
            runs = [results[law, n][method] for n in sizes]
            estimates = [Estimate.of(one.widths) for one in runs]
            lows, highs = ([float(one[side].mean()) for one in runs] for side in (0, 1))
            ends.append(Series(method, sizes, highs, low=lows))
            widths.append(
                Series(method, sizes, [e.mean for e in estimates], error=[e.error for e in estimates])
            )
        panels.append(Lines(law.name, "sample size n", "mean ends", ends, "log", reference=law.mean))
        panels.append(Lines(law.name, "sample size n", "mean width", widths, "log", "log"))
    caption = (
        "The plots of Section 7.3: mean ends about the true mean, and mean widths with one standard error."
    )
    return Figure(caption, panels)


def _table(results: Results, comparators: Sequence[str]) -> Table:
    rows = []
    for (law, n), cell in results.items():
        base = Estimate.of(cell[GAFFKE].widths)
        row = [
            law.name,
            str(n),
            str(base.size),
            f"{base.mean:.4f} ({cell[GAFFKE].coverage(law.mean).mean:.2f})",
        ]
        for method in comparators:
            excess, coverage = _excess(cell, method), cell[method].coverage(law.mean).mean
            percent = round(100 * excess.mean / base.mean, 1) + 0.0
            row.append(f"{percent:+.1f} ± {100 * excess.error / base.mean:.1f}% ({coverage:.2f})")
        rows.append(row)
    caption = (
        "Gaffke's mean width, and how much wider each comparator is on the same samples, with one standard "
        r"error. In brackets is the coverage on these samples, with a standard error near $0.22/\sqrt{N}$ "
        "for $N$ of them."
    )
    return Table(caption, ["Distribution", "n", "Samples", GAFFKE, *comparators], rows)


def shortest_as_cited(
    replications: Mapping[int, int], seed: int, laws: Sequence[Law] = WIDTH_LAWS, factor: float = 1
) -> Evidence:
    """No cited comparator is significantly shorter than `factor` times Gaffke's, and every method covers."""
    results = {
        (law, n): run(law, n, count, METHODS, seed) for law in laws for n, count in replications.items()
    }
    risk = RISK / (len(results) * (len(AS_CITED) + len(METHODS)))
    longer, shorter = dict.fromkeys(METHODS[1:], 0), dict.fromkeys(METHODS[1:], 0)
    for (law, n), cell in results.items():
        for method in METHODS:
            require_coverage(cell[method].coverage(law.mean), LEVEL, risk, method=method, law=law.name, n=n)
        for method in METHODS[1:]:
            excess = _excess(cell, method, factor=factor)
            margin = excess.margin(risk) + _ROUNDING
            if method in AS_CITED:
                where = {"law": law.name, "n": n, "excess": excess.mean, "margin": margin}
                require(excess.mean >= -margin, f"{method} is shorter than claimed", **where)
            longer[method] += excess.mean > margin
            shorter[method] += excess.mean < -margin
    tally = [[m, str(longer[m]), str(len(results) - longer[m] - shorter[m]), str(shorter[m])] for m in longer]
    return {
        "summary": (
            f"In {len(results)} cells, none of W-S&R, Algorithm 4, SymPol and KL-inf was significantly "
            f"shorter than Gaffke's interval; {sum(longer[m] for m in AS_CITED)} of these "
            f"{len(results) * len(AS_CITED)} comparisons were significantly in Gaffke's favour. The "
            f"authors' STaR was significantly shorter in {shorter[RANDOMIZED]} cells and longer in "
            f"{longer[RANDOMIZED]} when randomized, and shorter in {shorter[DETERMINISTIC]} and longer in "
            f"{longer[DETERMINISTIC]} when not."
        ),
        "cells": len(results),
        "samples": len(laws) * sum(replications.values()),
        "tables": [
            _table(results, (PRINTED, DETERMINISTIC, RANDOMIZED)),
            _table(results, (HEDGED, SYMPOL, KL_INF)),
            Table(
                "Cells by the sign of the difference from Gaffke's mean width, at this check's strict level.",
                ["Comparator", "Longer", "Tied or unresolved", "Shorter"],
                tally,
            ),
        ],
        "figures": [_figure(results, laws, list(replications))],
    }


def shorter_than_gaffke(method: str, law: Law, n: int, replications: int, seed: int) -> Evidence:
    """In one cell, fixed in advance, the method is shorter on average and keeps its coverage."""
    cell = run(law, n, replications, (GAFFKE, method), seed)
    gain = _excess(cell, GAFFKE, over=method)
    require_positive(gain, RISK / 2, f"{method} is shorter than Gaffke's interval", law=law.name, n=n)
    coverage = {name: intervals.coverage(law.mean) for name, intervals in cell.items()}
    require_coverage(coverage[method], LEVEL, RISK / 2, method=method)
    return {
        "summary": (
            f"{method}: on {replications:,} samples of size {n} from {law.name}, its mean width was "
            f"{cell[method].widths.mean():.4f} against Gaffke's {cell[GAFFKE].widths.mean():.4f} (paired "
            f"difference {gain.spell(4)}), with coverage {coverage[method].mean:.3f} against "
            f"{coverage[GAFFKE].mean:.3f}."
        ),
        "difference": gain.mean,
        "standard_error": gain.error,
    }


def best_comparator_changes(concentrated: Cell, spread: Cell, replications: int, seed: int) -> Evidence:
    """SymPol and KL-inf beat the betting intervals in one cell, and lose to W-S&R in another."""
    pointwise, betting = (SYMPOL, KL_INF), (HEDGED, PRINTED, DETERMINISTIC)
    contests = [(concentrated, pointwise, betting), (spread, (HEDGED,), pointwise)]
    risk = RISK / sum(len(winners) * len(losers) for _, winners, losers in contests)
    rows = []
    for (law, n), winners, losers in contests:
        cell = run(law, n, replications, pointwise + betting, seed)
        for winner in winners:
            for loser in losers:
                statement = f"{winner} is shorter than {loser}"
                require_positive(_excess(cell, loser, over=winner), risk, statement, law=law.name, n=n)
        rows.append([law.name, str(n), *(Estimate.of(one.widths).spell(4) for one in cell.values())])
    return {
        "summary": (
            f"SymPol and KL-inf are the shortest comparators for {concentrated[0].name} at n = "
            f"{concentrated[1]}, and both are longer than W-S&R for {spread[0].name} at n = {spread[1]}."
        ),
        "tables": [
            Table("Mean widths, with one standard error.", ["Distribution", "n", *pointwise, *betting], rows)
        ],
    }
