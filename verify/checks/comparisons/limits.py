"""What the intervals tend to: their widths as multiples of the Gaussian width 2 sigma z / sqrt(n)."""

import math
from collections.abc import Sequence
from itertools import pairwise, product

import numpy as np
import scipy

import gaffke
from proofs.evidence import Evidence, require
from verify.checks.comparisons import widths
from verify.checks.comparisons.laws import UNIFORM, Law
from verify.checks.comparisons.sampling import LEVEL, RISK, Estimate, require_positive
from verify.exhibits import Table

TAIL = (1 - LEVEL) / 2


def _z() -> float:
    return -float(scipy.special.ndtri(TAIL))


def _gaussian_width(law: Law, n: int) -> float:
    return 2 * law.sd * _z() / math.sqrt(n)


def larger_constants(sizes: Sequence[int], replications: int, seed: int, divide: float = 1.05) -> Evidence:
    """At large n, Gaffke's multiple is below `divide`, and those of W-S&R, SymPol and KL-inf are above."""
    methods = (widths.GAFFKE, widths.HEDGED, widths.SYMPOL, widths.KL_INF)
    rows = []
    for n in sizes:
        cell = widths.run(UNIFORM, n, replications, methods, seed)
        multiples = {method: cell[method].widths / _gaussian_width(UNIFORM, n) for method in methods}
        for method, multiple in multiples.items():
            sign, side = (-1, "less") if method == widths.GAFFKE else (1, "more")
            statement = f"{method} is {side} than {divide} times the Gaussian width"
            require_positive(Estimate.of(sign * (multiple - divide)), RISK / (4 * len(sizes)), statement, n=n)
        rows.append([f"{n:,}", *(Estimate.of(multiple).spell(3) for multiple in multiples.values())])
    found = ", ".join(f"{method} {multiple.mean():.2f}" for method, multiple in multiples.items())
    return {
        "summary": f"At n = {sizes[-1]:,} the mean widths, as multiples of the Gaussian width, are: {found}.",
        "tables": [Table("Mean width over the Gaussian width, on uniform data.", ["n", *methods], rows)],
    }


def _star_power(drifts: np.ndarray, step: float) -> np.ndarray:
    """The chance that dZ = -(drift + 1 / (2 Z)) dt - dB, from sqrt(2 ln(1 / tail)), reaches 0 by time 1.

    The backward equation is solved by explicit central differences, on a grid that has the start as a node.
    """
    start = round(math.sqrt(-2 * math.log(TAIL)) / step)
    step = math.sqrt(-2 * math.log(TAIL)) / start
    z = step * np.arange(1, 3 * start)[:, None]
    rounds = math.ceil(3 / step**2)
    spread, pull = 1 / (2 * step**2 * rounds), (drifts + 1 / (2 * z)) / (2 * step * rounds)
    chance = np.zeros((len(z) + 2, len(drifts)))
    chance[0] = 1
    for _ in range(rounds):
        chance[1:-1] = (
            (spread + pull) * chance[:-2] + (1 - 2 * spread) * chance[1:-1] + (spread - pull) * chance[2:]
        )
    return chance[start]


def star_constant(above: float = 1.0) -> Evidence:
    """STaR's limiting multiple exceeds `above`, by more than the error of its computation."""
    drifts = np.linspace(-4, 9, 53)
    multiples = []
    for step in (0.08, 0.04):
        power = _star_power(drifts, step)
        size = float(power[drifts == 0][0])
        require(abs(size - TAIL) < 1e-3, "the limiting test does not have the nominal size", size=size)
        # The bound lies below the mean by the drift at which the test starts to reject.
        multiples.append(float(drifts[-1] - np.trapezoid(power, drifts)) / _z())
    multiple, error = multiples[1], abs(multiples[1] - multiples[0])
    require(
        multiple - error > above, f"STaR's multiple does not exceed {above}", multiple=multiple, error=error
    )
    return {
        "summary": f"STaR's mean width tends to only {multiple:.3f} times the Gaussian width.",
        "steps": [
            r"With the variance known, STaR bets $\sqrt{2 (L - w) / ((n - t) \sigma^2)}$ at log-wealth $w$, "
            r"where $L = \ln 40$ is its target.",
            r"Put $s = t/n$ and $Z = \sqrt{2 (L - w)(1 - s)}$, and let the candidate lie "
            r"$\theta \sigma / \sqrt{n}$ below the mean. In the limit, Ito's formula gives "
            r"$dZ = -(\theta + 1/(2Z))\,ds - dB$.",
            "The test rejects if $Z$ reaches 0 by $s = 1$. At $\\theta = 0$ the computed chance is "
            f"{size:.4f}.",
            f"The mean of the least $\\theta$ that is rejected is {multiple:.3f} times $z_{{0.975}}$; "
            f"halving the grid's step moved this by {error:.4f}.",
        ],
        "multiple": multiple,
    }


def ebe_is_efficient(sizes: Sequence[int], seed: int, limit: float = 1.0) -> Evidence:
    """EBE's multiple falls towards `limit`, and so do both things that keep it above."""
    multiples = []
    for n in sizes:
        low, high = gaffke.mean_interval(UNIFORM.draw(seed, n, 1)[0], LEVEL, method="berry-esseen")
        multiples.append((high - low) / _gaussian_width(UNIFORM, n))
    excess = [multiple - limit for multiple in multiples]
    falling = all(0 < later < 0.7 * earlier for earlier, later in pairwise(excess))
    require(falling, f"EBE's multiple does not fall towards {limit}", sizes=sizes, multiples=multiples)
    known = gaffke.comparators.known_variance_bound(10**10, UNIFORM.sd, 1 - LEVEL) / (UNIFORM.sd * _z())
    require(abs(known - limit) < 1e-3, f"the known-variance bound does not tend to {limit}", multiple=known)
    found = ", ".join(f"{multiple:.2f} at n = {n:,}" for n, multiple in zip(sizes, multiples, strict=True))
    return {
        "summary": (
            f"On uniform data EBE's width, as a multiple of the Gaussian width, is {found}; with the "
            f"variance known it is {known:.4f} at $n = 10^{{10}}$."
        )
    }


def ebe_bound_is_valid(sizes: Sequence[int], shrink: float = 1.0) -> Evidence:
    """The known-variance bound, times `shrink`, holds under two-point laws, whose tails are binomial."""
    cases, worst = 0, 0.0
    for n, sigma, delta in product(sizes, (0.1, 0.3, 0.5), (0.001, 0.05)):
        q = shrink * gaffke.comparators.known_variance_bound(n, sigma, delta)
        counts = np.arange(n + 1)
        # From the most skewed law on [0, 1] with this variance to the symmetric one.
        for p in np.unique(np.linspace((1 - math.sqrt(1 - 4 * sigma**2)) / 2, 0.5, 12)):
            deviations = sigma * np.abs(counts - n * p) / math.sqrt(n * p * (1 - p))
            # Where the bound is the largest possible deviation, rounding must not count as passing it.
            chance = float(scipy.stats.binom.pmf(counts[deviations > q * (1 + 1e-12)], n, p).sum())
            require(
                chance <= delta, "the bound fails", n=n, sigma=sigma, delta=delta, p=p, probability=chance
            )
            cases, worst = cases + 1, max(worst, chance / delta)
    return {
        "summary": f"Under {cases} two-point laws the bound spent at most {worst:.0%} of its level.",
        "cases": cases,
    }
