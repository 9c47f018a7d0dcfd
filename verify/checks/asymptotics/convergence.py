"""The limits of Section 6, observed with production. Each error must shrink like 1/sqrt(n)."""

from bisect import bisect_left
from collections.abc import Iterator
from math import isclose, log, log10, sqrt
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

import gaffke
from proofs.evidence import Evidence, require
from verify.exhibits import Figure, Lines, Series, Table

z = NormalDist().inv_cdf

TAILS = ((0.025, 0.025), (0.001, 0.3), (0.7, 0.1), (0.8, 0.6))
"""Theorem 6.2 does not bound the sum of the levels; above 1, the endpoints cross."""

BETAS = {"Uniform": (1, 1), "Beta(10, 30)": (10, 30)}
DISCRETE = {
    "Bernoulli(0.1)": ((0.0, 1.0), (0.9, 0.1)),
    "Five ratings": ((0.0, 0.25, 0.5, 0.75, 1.0), (0.1, 0.05, 0.1, 0.25, 0.5)),
}
LARGEST_TALLY = 10
"""Discrete samples are held as counts, up to this power of ten."""


class Sample(NamedTuple):
    law: str
    sigma: float
    n: int
    values: np.ndarray
    counts: np.ndarray | None

    def moments(self) -> tuple[float, float]:
        return mean_and_deviation(self.values, self.counts)

    def endpoints(self, tails: tuple[float, float]) -> tuple[float, float]:
        if sum(tails) < 1:
            low, high = gaffke.mean_interval(self.values, tails=tails, counts=self.counts)
        else:
            low = gaffke.mean_interval(self.values, tails=(tails[0], 0), counts=self.counts).low
            high = gaffke.mean_interval(self.values, tails=(0, tails[1]), counts=self.counts).high
        return float(low), float(high)


def mean_and_deviation(values: np.ndarray, counts: np.ndarray | None) -> tuple[float, float]:
    mean = float(np.average(values, weights=counts))
    return mean, sqrt(np.average((values - mean) ** 2, weights=counts))


def paths(seed: int, exponent: int) -> Iterator[Sample]:
    """One growing sample from each law, seen at n = 100, 1000, and so on: the limits are almost sure."""
    rng = np.random.default_rng(seed)
    for law, (atoms, masses) in DISCRETE.items():
        values, counts = np.array(atoms), np.zeros(len(atoms), dtype=np.int64)
        sigma = mean_and_deviation(values, np.array(masses))[1]
        for n in (10**k for k in range(2, LARGEST_TALLY + 1)):
            counts = counts + rng.multinomial(n - counts.sum(), masses)
            yield Sample(law, sigma, n, values, counts)
    for law, (a, b) in BETAS.items():
        path = rng.beta(a, b, 10**exponent)
        for n in (10**k for k in range(2, exponent + 1)):
            yield Sample(law, sqrt(a * b / (a + b + 1)) / (a + b), n, path[:n], None)


def remainder_bound(level: float) -> float:
    """A bound on n times an endpoint's remainder.

    On [0, 1] the appended knot moves the centre by at most 1/n, and the Cornish-Fisher term for skewness is
    at most |z^2 - 1|/(3n). The rest is room for the higher terms at n = 100.
    """
    return 2 + z(level) ** 2


def knot_arrays(m: int) -> Iterator[tuple[str, np.ndarray]]:
    grid = np.arange(m) / m
    yield "evenly spaced", grid
    yield "skewed", grid**6
    yield "two values", 5 * (grid < 0.1) - 3.0


def quantile_expansion(exponent: int, stretch: float = 1.0) -> Evidence:
    """Lemma 6.1 with `stretch` times its scale. The o(1) must be the skewness term, up to O(1/m)."""
    rows, cases = [], 0
    levels = np.array([0.001, 0.025, 0.5, 0.9])
    normal = np.array([z(q) for q in levels])
    for m in (10**k for k in range(2, exponent + 1)):
        row = [f"{m:,}"]
        for name, knots in knot_arrays(m):
            centre, spread = mean_and_deviation(knots, None)
            law, scale = gaffke.DirichletAverage(knots), spread / sqrt(m + 1)
            require(isclose(law.var(), scale**2, rel_tol=1e-11), "the variance is another", knots=name, m=m)
            error = (np.asarray(law.ppf(levels)) - centre) / (stretch * scale) - normal
            standard = (knots - centre) / spread
            skewness = 2 * np.mean(standard * standard * standard) / sqrt(m)
            rest = np.abs(error - skewness * (normal**2 - 1) / 6)
            require(np.all(rest <= 30 / m), "the quantiles do not converge", knots=name, m=m, errors=error)
            row.append(f"{np.abs(error).max():.1e}")
            cases += len(levels)
        rows.append(row)
    columns = ["$m$", *(name.capitalize() for name, _ in knot_arrays(1))]
    return {
        "summary": r"The $o(1)$ is the skewness term, of order $m^{-1/2}$, to within $30/m$.",
        "cases": cases,
        "tables": [Table("The largest $o(1)$ over the four levels, for each array of knots.", columns, rows)],
    }


def endpoint_expansions(seed: int, exponent: int, stretch: float = 1.0) -> Evidence:
    """Theorem 6.2, with `stretch` times each standard deviation."""
    curves: dict[str, list[tuple[int, float, float]]] = {}
    cases, worst = 0, 0.0
    for sample in paths(seed, exponent):
        (mean, deviation), n = sample.moments(), sample.n
        # Maurer and Pontil: the sample's deviation strays further with a chance below 1e-9.
        noise = sqrt(2 * log(2e9) / (n - 1)) + 1 / n
        for tails in TAILS:
            where = {"law": sample.law, "n": n, "tails": tails}
            ends, scores = sample.endpoints(tails), (z(tails[0]), z(1 - tails[1]))
            rests = [
                n * abs(end - mean - stretch * deviation / sqrt(n) * s)
                for end, s in zip(ends, scores, strict=True)
            ]
            for rest, level in zip(rests, tails, strict=True):
                require(
                    rest <= remainder_bound(level), "an endpoint leaves its expansion", **where, ends=ends
                )
            width, spread = sqrt(n) * (ends[1] - ends[0]), scores[1] - scores[0]
            limit = stretch * sample.sigma * (2 * z(1 - sum(tails) / 2) if tails[0] == tails[1] else spread)
            allowed = noise * abs(spread) + sum(map(remainder_bound, tails)) / sqrt(n)
            require(
                abs(width - limit) <= allowed, "the width misses its limit", **where, width=width, limit=limit
            )
            if tails == TAILS[0]:
                curves.setdefault(sample.law, []).append((n, width / limit, max(rests) / sqrt(n)))
            cases, worst = cases + 1, max(worst, *rests)

    def series(column: int) -> list[Series]:
        return [
            Series(law, [log10(p[0]) for p in points], [p[column] for p in points])
            for law, points in curves.items()
        ]

    panels = [
        Lines("Width", "log₁₀ n", "√n times the width, over its limit", series(1), reference=1.0),
        Lines("Endpoints", "log₁₀ n", "√n times the larger remainder", series(2), y_scale="log"),
    ]
    caption = (
        r"The equal-tail 95% interval along one growing sample from each law. Left: $\sqrt n (U - L)$ over "
        r"$2\sigma z_{0.975}$. Right: the distance of the endpoints from Wald's, times $\sqrt n$."
    )
    return {
        "summary": (
            f"No endpoint is further than ${worst:.1f}/n$ from its expansion, and the widths converge."
        ),
        "cases": cases,
        "figures": [Figure(caption, panels)],
    }


def bernoulli_coverage(n: int, p: float, tails: tuple[float, float]) -> float:
    """Both endpoints rise with the count, so the counts whose interval holds p are consecutive."""
    from scipy.special import bdtr

    def ends(k: int) -> tuple[float, float]:
        low, high = gaffke.mean_interval([0, 1], tails=tails, counts=[n - k, k])
        return float(low), float(high)

    first = bisect_left(range(n + 1), True, key=lambda k: ends(k)[1] > p)
    beyond = bisect_left(range(n + 1), True, key=lambda k: ends(k)[0] >= p)
    return float(bdtr(beyond - 1, n, p) - (bdtr(first - 1, n, p) if first else 0))


def coverage_limit(exponent: int, surplus: float = 0.0) -> Evidence:
    """Coverage tends to the nominal level plus `surplus`, from above, within the mass of two counts."""
    settings = [(0.5, TAILS[0]), (0.1, TAILS[1]), (0.3, TAILS[2])]
    rows: list[list[str]] = []
    for n in (10**k for k in range(exponent, 1, -1)):
        row = [f"{n:,}"]
        for p, tails in settings:
            coverage = bernoulli_coverage(n, p, tails)
            excess = coverage - (1 - sum(tails) + surplus)
            converging = 0 <= excess <= 1 / sqrt(n * p * (1 - p))
            require(converging, "coverage misses its limit", n=n, p=p, tails=tails, coverage=coverage)
            row.append(f"{coverage:.5f}")
        rows.insert(0, row)
    columns = [
        "$n$",
        *(f"Bernoulli({p}), tails {tails}: limit {1 - sum(tails):.3f}" for p, tails in settings),
    ]
    return {
        "summary": r"Coverage exceeds its limit by less than $1/(\sigma\sqrt n)$.",
        "cases": len(rows) * len(settings),
        "tables": [Table("Coverage, summed over the binomial law.", columns, rows)],
    }


def simulated_coverage(seed: int, n: int, replications: int, surplus: float = 0.0) -> Evidence:
    """Uniform data. The appended knots widen the interval by 1/n, which the allowance adds to the noise."""
    rng, tails = np.random.default_rng(seed), (0.1, 0.2)
    covered = 0
    for _ in range(replications // 500):
        low, high = gaffke.mean_interval(rng.random((500, n)), tails=tails, axis=1)
        covered += int(np.count_nonzero((low < 0.5) & (high > 0.5)))
    coverage, limit = covered / replications, 1 - sum(tails) + surplus
    noise, bias = 5 * sqrt(limit * (1 - limit) / replications), NormalDist().pdf(0) * sqrt(12 / n)
    require(
        -noise <= coverage - limit <= noise + bias,
        "coverage misses its limit",
        coverage=coverage,
        limit=limit,
    )
    return {"summary": f"Coverage is {coverage:.3f}, against the limit {limit:.3f}."}
