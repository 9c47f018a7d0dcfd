"""Production's intervals, held to the definitions of Section 5."""

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import sqrt, ulp
from random import Random

import numpy as np

import gaffke
from proofs.evidence import Evidence, require
from proofs.intervals.coverage import designs
from proofs.intervals.samples import ONE, ZERO, reflect, unit_samples
from proofs.oracle.admissible import k2_admissible
from proofs.oracle.dirichlet import cdf
from proofs.oracle.laws import Point, point_mass, states
from proofs.oracle.rules import symmetric_means

RTOL = 1e-11
TAILS = ((0.025, 0.025), (0.0, 0.05), (0.05, 0.0), (0.8, 0.1), (0.01, 0.98), (1e-30, 1e-9), (0.0, 0.0))

Tails = tuple[float, float]


def interval(x: Point, tails: Tails, method: str = "gaffke") -> tuple[float, float]:
    low, high = gaffke.mean_interval([float(value) for value in x], tails=tails, method=method)
    require(0 <= low <= high <= 1, "the interval is out of order", x=x, tails=tails, interval=(low, high))
    return float(low), float(high)


def samples_and_tails(seed: int, cases: int, largest_n: int) -> Iterator[tuple[Point, Tails]]:
    for index, x in enumerate(unit_samples(seed, cases, largest_n)):
        yield x, TAILS[index % len(TAILS)]


def require_inversion(
    x: Point, tails: Tails, method: str, rejects: Callable[[Point, Fraction, Fraction], bool]
) -> tuple[float, float]:
    """Each endpoint is where `rejects(sample, theta, level)` turns false; the upper one by reflection."""
    ends = interval(x, tails, method)
    for sample, end, bound, level in ((x, ends[0], 0, tails[0]), (reflect(x), ends[1], 1, tails[1])):
        distance = abs(Fraction(end) - bound)
        margin = Fraction(RTOL) * distance + 4 * Fraction(ulp(end))
        before, after = distance - margin, distance + margin
        if level == 0 or not any(sample):
            found = distance == 0
        else:
            found = before <= 0 or rejects(sample, before, Fraction(level))
            found = found and not rejects(sample, after, Fraction(level))
        require(
            found, "an endpoint is not where the test turns", x=x, tails=tails, method=method, endpoint=end
        )
    return ends


def require_nested(inner: tuple[float, float], outer: tuple[float, float], x: Point, tails: Tails) -> None:
    nested = outer[0] <= inner[0] * (1 + RTOL) and inner[1] <= outer[1] * (1 + RTOL)
    require(nested, "the intervals are not nested", x=x, tails=tails, inner=inner, outer=outer)


def endpoints_are_quantiles(seed: int, cases: int, largest_n: int, factor: Fraction = ONE) -> Evidence:
    for x, tails in samples_and_tails(seed, cases, largest_n):
        require_inversion(x, tails, "gaffke", lambda y, theta, level: cdf([0, *y], theta) <= factor * level)
    return {"summary": f"Each endpoint is the exact quantile to a relative {RTOL:g}."}


def sympol_endpoints(seed: int, cases: int, largest_n: int, largest_k: int | None = None) -> Evidence:
    def below_printed_endpoint(y: Point, theta: Fraction, level: Fraction) -> bool:
        return any(theta**k <= level * a for k, a in enumerate(symmetric_means(y)[1:][:largest_k], start=1))

    for x, tails in samples_and_tails(seed, cases, largest_n):
        require_inversion(x, tails, "sympol", below_printed_endpoint)
    return {"summary": f"Each endpoint is the printed maximum to a relative {RTOL:g}."}


def nested_methods(seed: int, cases: int, largest_n: int, inner: str, outer: str) -> Evidence:
    for x, tails in samples_and_tails(seed, cases, largest_n):
        require_nested(interval(x, tails, inner), interval(x, tails, outer), x, tails)
    return {"summary": f"The intervals are nested, up to a relative {RTOL:g} at shared endpoints."}


def admissible_endpoints(seed: int, cases: int, method: str = "admissible") -> Evidence:
    def rejects(y: Point, theta: Fraction, level: Fraction) -> bool:
        return k2_admissible(y[0] / theta, y[1] / theta) <= level

    rng, shorter = Random(seed), 0
    for index in range(cases):
        x = (
            Fraction(rng.randint(0, 64), 64) ** 3 if index else Fraction(1, 128),
            Fraction(64 - index % 8, 64),
        )
        tails = TAILS[index % len(TAILS)]
        ends, plain = require_inversion(x, tails, method, rejects), interval(x, tails)
        require_nested(ends, plain, x, tails)
        shorter += ends[0] > plain[0] * (1 + RTOL) or ends[1] < plain[1] * (1 - RTOL)
    return {
        "summary": f"The interval inverts $K_2^{{ad}}$, is never longer, and is shorter in {shorter} cases."
    }


def intervals_cover(seed: int, cases: int, largest_n: int, closed_at_extremes: bool = True) -> Evidence:
    """Sum exact probabilities over the samples whose open interval holds the mean; 0 and 1 are means too."""
    extremes = [(mean, [point_mass(mean)] * n) for mean in (ZERO, ONE) for n in (1, 3)]
    for mean, laws in [*extremes, *designs(seed, cases - len(extremes), largest_n, identical=False)]:
        points, masses = zip(*states(laws), strict=True)
        samples = np.array(points, dtype=float)
        for tails in TAILS:
            lows, highs = gaffke.mean_interval(samples, tails=tails, axis=1)
            inside = (lows < float(mean)) & (float(mean) < highs)
            if closed_at_extremes and mean in (0, 1):
                inside = (lows <= float(mean)) & (float(mean) <= highs)
            coverage = sum(mass for mass, covered in zip(masses, inside, strict=True) if covered)
            promised = 1 - sum(map(Fraction, tails))
            require(coverage >= promised, "coverage falls short", laws=laws, tails=tails, coverage=coverage)
    return {"summary": f"Coverage holds under every law at each of {len(TAILS)} pairs of tail levels."}


def monte_carlo(seed: int, n: int, draws: int, weights: str, top: float = 1.0) -> Evidence:
    """Simulated averages exceed production's upper bound as often as its level says.

    `weights` is "spacings" for the order-statistic form and "dirichlet" for the direct one.
    """
    rng = np.random.default_rng(seed)
    x = rng.beta(10, 30, n)
    if weights == "spacings":
        order = np.sort(rng.random((draws, n)), axis=1)
        averages = 1 - order @ np.diff(np.append(np.sort(x), top)) - (1 - top)
    else:
        averages = rng.dirichlet(np.ones(n + 1), draws) @ np.append(x, top)
    worst = 0.0
    for level in (0.05, 0.25, 0.5, 0.9):
        bound = gaffke.mean_interval(x, 1 - level, alternative="less").high
        share = float(np.mean(averages > bound))
        errors = abs(share - level) / sqrt(level * (1 - level) / draws)
        require(errors <= 6, "the simulated tail is another", level=level, share=share, x=x)
        worst = max(worst, errors)
    return {"summary": f"The simulated tails are within {worst:.1f} standard errors of their levels."}
