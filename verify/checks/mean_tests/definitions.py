"""The definitions of Section 2, each computed as it is written, against the library and the oracle."""

from fractions import Fraction
from itertools import pairwise
from math import comb, factorial, inf

import numpy as np
from flint import fmpq_mat
from scipy.spatial import ConvexHull

import gaffke
from proofs.evidence import Evidence, require
from proofs.mean_tests.induction import by_subsets
from proofs.oracle.dirichlet import cdf
from proofs.oracle.race import race
from proofs.oracle.rationals import to_fmpq, to_fraction
from proofs.oracle.rules import gaffke_k
from properties.rounding import exact_log, log_allowance, require_close
from verify.checks.mean_tests.samples import vectors


def volume_of_the_event(*, seed: int, count: int, threshold: float = 1.0) -> Evidence:
    """The library against the volume of the polytope {sum x_i d_i <= threshold}, with no formula for K_n."""
    generator, worst = np.random.default_rng(seed), 0.0
    for case in range(count):
        n = 2 + case % 3
        knots = np.concatenate([[0, generator.uniform(1.2, 4)], generator.uniform(0, 2.5, n - 1)])
        corners = np.vstack([np.zeros(n), np.eye(n)])
        inside, outside = np.flatnonzero(knots <= threshold), np.flatnonzero(knots > threshold)
        cuts = [
            corners[i] + (corners[j] - corners[i]) * (threshold - knots[i]) / (knots[j] - knots[i])
            for i in inside
            for j in outside
        ]
        volume = ConvexHull([*corners[inside], *cuts]).volume * factorial(n)
        worst = max(worst, require_close(gaffke.combine_evalues(knots[1:]), volume, x=knots[1:].tolist()))
    return {
        "summary": f"The library's value is the polytope's share of the simplex, to a relative {worst:.1e}.",
        "cases": count,
    }


def library_computes_k(*, seed: int, count: int, max_n: int, adjoined: Fraction = Fraction(0)) -> Evidence:
    """`adjoined` is the value x_0 that multiplies D_0."""
    points = vectors(seed, count, max_n)
    worst = max(require_close(gaffke.combine_evalues(x), cdf([adjoined, *x], 1), x=x) for x in points)
    return {"summary": f"The largest relative error was {worst:.1e}.", "cases": len(points)}


def race_at_points(*, seed: int, count: int, max_n: int, scale_of_e0: Fraction = Fraction(1)) -> Evidence:
    points = vectors(seed, count, max_n)
    for x in points:
        gains = [to_fmpq(value) - 1 for value in x if value > 1]
        losses = [(1 - to_fmpq(value), 1) for value in x if value < 1]
        top, bottom = race(gains, [*losses, (to_fmpq(scale_of_e0), 1)])
        value = to_fraction(top / bottom) if gains else Fraction(top, bottom)
        require(value == gaffke_k(x), "the two forms differ", x=x, race=value, dirichlet=gaffke_k(x))
    return {"summary": "The two forms gave the same rational number at every point.", "cases": len(points)}


def library_computes_sympol(*, seed: int, count: int, max_n: int, first: int = 0) -> Evidence:
    """The maximum runs over k >= first."""
    points = [x for x in vectors(seed, count, max_n) if x]
    for x in points:
        n, rationals = len(x), [to_fmpq(value) for value in x]
        means = [to_fraction(to_fmpq(0) + by_subsets(rationals, k)) / comb(n, k) for k in range(n + 1)]
        plain, logs = gaffke.symmetric_means(x), gaffke.symmetric_means(x, log=True)
        for k, (exact, computed, log) in enumerate(zip(means, plain, logs, strict=True)):
            if exact < 1e308:
                require_close(computed, exact, x=x, k=k)
            reference = exact_log(exact) if exact else -inf
            close = abs(log - reference) <= log_allowance(reference) if exact else log == reference
            require(
                close, "the library's log A_k is not the exact one", x=x, k=k, computed=log, exact=reference
            )
        largest = max(means[first:])
        require(largest >= 1, "the p-value would exceed 1", x=x, largest_mean=largest)
        require_close(gaffke.combine_evalues(x, method="sympol"), 1 / largest, x=x)
    return {
        "summary": "Every symmetric mean and p-value matched the sums over subsets.",
        "cases": len(points),
    }


def _open_rule(size: int) -> list[tuple[Fraction, Fraction]]:
    """Nodes inside (0, 1), and weights that integrate every polynomial of lower degree exactly."""
    nodes = [Fraction(i + 1, size + 1) for i in range(size)]
    powers = fmpq_mat([[to_fmpq(node**j) for node in nodes] for j in range(size)])
    weights = powers.solve(fmpq_mat([[to_fmpq(Fraction(1, j + 1))] for j in range(size)]))
    return list(zip(nodes, map(to_fraction, weights.entries()), strict=True))


def slices_add_up(*, seed: int, count: int, max_n: int, extra_power: int = 0) -> Evidence:
    """The slicing integral, exactly: between the t at which c(t) passes an input, it is of a polynomial."""
    points = [x for x in vectors(seed, count, max_n) if x]
    for x in points:
        *y, a = map(Fraction, x)
        n, end = len(x), 1 / max(a, Fraction(1))
        crossings = {(1 - value) / (a - value) for value in y if value != a}
        cuts = sorted({Fraction(0), end, *(t for t in crossings if 0 < t < end)})
        total, rule = Fraction(0), _open_rule(n + extra_power)
        for low, high in pairwise(cuts):
            for node, weight in rule:
                t = low + node * (high - low)
                inner = gaffke_k([value * (1 - t) / (1 - a * t) for value in y])
                total += weight * (high - low) * n * (1 - t) ** (n - 1 + extra_power) * inner
        require(total == gaffke_k(x), "the slices do not add up", x=x, integral=total, value=gaffke_k(x))
    return {"summary": "The integral equalled $K_n$ exactly at every point.", "cases": len(points)}
