"""The interval as the inverse of the test, and as Clopper and Pearson's on binary data."""

from fractions import Fraction
from math import comb, ulp
from typing import Literal, NamedTuple

from hypothesis import strategies as st

import gaffke
from proofs.evidence import Evidence, require
from proofs.oracle.rationals import to_fmpq
from proofs.oracle.rules import gaffke_k
from properties.rounding import require_close
from properties.search import search
from properties.strategies import Vector, at_most_one, tail_level, unit_samples

ENDPOINT_RTOL = 1e-11
"""An endpoint is probed this far to either side, relative to its distance from the bound behind it."""

Alternative = Literal["two-sided", "greater", "less"]


def _either_side(endpoint: float, bound: float) -> tuple[float, float]:
    margin = ENDPOINT_RTOL * abs(endpoint - bound) + 4 * ulp(max(abs(endpoint), abs(bound)))
    return endpoint - margin, endpoint + margin


class Inversion(NamedTuple):
    """A sample and a candidate mean, as fractions of the way between the bounds."""

    sample: Vector
    candidate: float
    alpha: float
    alternative: Alternative
    bounds: tuple[float, float]


def _exact_pvalue(x: Vector, theta: float, bounds: tuple[float, float], alternative: Alternative) -> Fraction:
    def against(bound: float) -> Fraction:
        origin = Fraction(bound)
        return gaffke_k([(Fraction(value) - origin) / (Fraction(theta) - origin) for value in x])

    if alternative == "two-sided":
        return min(Fraction(1), 2 * min(map(against, bounds)))
    return against(bounds[alternative == "less"])


def interval_inverts_test(*, seed: int, examples: int, max_n: int = 10, factor: float = 1.0) -> Evidence:
    """The test at level factor * alpha rejects just the means outside the interval of level 1 - alpha.

    Each endpoint is probed from both sides, and each p-value is held to the exact K_n of the scaled sample.
    """
    probes = 0

    def examine(case: Inversion) -> None:
        nonlocal probes
        bounds, alternative = case.bounds, case.alternative
        floor, ceiling = bounds
        candidate, *x = (floor + (ceiling - floor) * share for share in (case.candidate, *case.sample))
        confidence = 1 - case.alpha
        low, high = gaffke.mean_interval(x, confidence, bounds=bounds, alternative=alternative)
        where = {"x": x, "bounds": bounds, "alternative": alternative, "confidence_level": confidence}
        require(
            floor <= low <= high <= ceiling, "the interval is out of order", **where, interval=[low, high]
        )
        below_low, above_low = _either_side(low, floor)
        below_high, above_high = _either_side(high, ceiling)
        for theta in (below_low, above_low, below_high, above_high, candidate):
            if (
                not floor < theta < ceiling
                or below_low < theta < above_low
                or below_high < theta < above_high
            ):
                continue
            probes += 1
            result = gaffke.mean_test(x, theta, bounds=bounds, alternative=alternative)
            exact = _exact_pvalue(tuple(x), theta, bounds, alternative)
            require_close(result.pvalue, exact, **where, popmean=theta)
            require(
                (exact > factor * (1 - confidence)) == (low < theta < high),
                "the test and the interval disagree",
                **where,
                popmean=theta,
                pvalue=float(exact),
                interval=[low, high],
            )
        own = gaffke.mean_test(x, (floor + ceiling) / 2, bounds=bounds, alternative=alternative)
        require(
            tuple(own.confidence_interval(confidence)) == (low, high),
            "the test's own interval is another one",
            **where,
        )

    alternatives: list[Alternative] = ["two-sided", "greater", "less"]
    inversions = st.builds(
        Inversion,
        unit_samples(max_n),
        at_most_one,
        st.sampled_from([0.05, 0.01, 0.5, 1e-6]) | st.integers(1, 900).map(lambda k: k / 1000),
        st.sampled_from(alternatives),
        st.sampled_from([(0.0, 1.0), (1.0, 5.0), (-3.0, 0.0), (-1e6, 1e6)]),
    )
    landmarks = [
        Inversion(sample[:max_n], 0.5, 0.05, alternative, (0.0, 1.0))
        for sample in [(0.25, 0.5, 1.0), (0.0, 0.0), (1.0, 1.0)]
        for alternative in alternatives
    ]
    cases = search(examine, inversions, seed=seed, examples=examples, landmarks=landmarks)
    return {
        "summary": f"Test and interval agreed on {probes:,} candidate means for {cases:,} samples.",
        "cases": cases,
        "probes": probes,
    }


def clopper_pearson(*, seed: int, examples: int, max_n: int = 60, weight: Fraction = Fraction(1)) -> Evidence:
    """On k ones and n - k zeros, each endpoint is where the exact binomial tail crosses its level.

    The tail counts the observed k with `weight`: 1 is Clopper and Pearson's, and 1/2 the mid-p interval.
    """

    def tail_exceeds(k: int, n: int, chance: Fraction, level: float) -> bool:
        p = to_fmpq(min(max(chance, Fraction(0)), Fraction(1)))
        terms = [comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(k, n + 1)]
        return bool(sum(terms[1:], to_fmpq(weight) * terms[0]) > to_fmpq(level))

    def examine(case: tuple[tuple[int, int], float, float, bool]) -> None:
        (k, n), lower_tail, upper_tail, as_counts = case
        tails = (lower_tail, upper_tail)
        x, counts = ([1, 0], [k, n - k]) if as_counts else ([1] * k + [0] * (n - k), None)
        low, high = gaffke.mean_interval(x, tails=tails, counts=counts)
        where = {"k": k, "n": n, "tails": tails, "as_counts": as_counts, "interval": [low, high]}
        require(0 <= low <= high <= 1, "the interval is out of order", **where)
        # The upper end is the lower end for the zeros.
        for endpoint, bound, hits, level in ((low, 0, k, lower_tail), (high, 1, n - k, upper_tail)):
            if hits == 0:
                require(endpoint == bound, "the interval stops short of the bound", **where)
                continue
            near, far = sorted((1 - 2 * bound) * (Fraction(t) - bound) for t in _either_side(endpoint, bound))
            require(
                tail_exceeds(hits, n, far, level) and not tail_exceeds(hits, n, near, level),
                "the binomial tail does not cross its level at the endpoint",
                **where,
            )

    outcomes = st.integers(1, max_n).flatmap(lambda n: st.tuples(st.integers(0, n), st.just(n)))
    landmarks = [((k, max_n), 0.025, 0.025, False) for k in (max_n // 2, 0, max_n)]
    experiments = st.tuples(outcomes, tail_level, tail_level, st.booleans())
    cases = search(examine, experiments, seed=seed, examples=examples, landmarks=landmarks)
    return {
        "summary": f"Both endpoints matched the exact binomial tails for {cases:,} samples and levels.",
        "cases": cases,
    }
