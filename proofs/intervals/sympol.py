"""The SymPol interval, and Corollary 5.4: it contains Gaffke's."""

from fractions import Fraction
from random import Random

import sympy as sp
from sympy import Equivalent, Expr

from proofs.computation.splines import PRINTED_RECURSION, j, lower, same, x_m
from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.intervals.samples import ONE, reflect, unit_samples
from proofs.oracle.dirichlet import cdf
from proofs.oracle.rules import symmetric_means, sympol

alpha, power = sp.symbols("alpha theta_to_the_k", positive=True)
mean = sp.Symbol("A_k", nonnegative=True)

PRINTED_POWER = alpha * mean
"""The k-th power of the k-th term in the lower endpoint."""


def endpoints_invert_the_test(printed: Expr = PRINTED_POWER) -> Evidence:
    theta, k = sp.Symbol("theta", positive=True), sp.Symbol("k", positive=True, integer=True)
    pascal = PRINTED_RECURSION.subs(j, k)
    scaled = {same: same / theta**k, lower: lower / theta ** (k - 1), x_m: x_m / theta}
    proof = Derivation()
    proof.equal(
        r"If the means of $m - 1$ observations scale as $\theta^{-k}$, the recursion keeps that for $m$",
        pascal.xreplace(scaled),
        pascal / theta**k,
    )
    proof.argue(r"By induction, $A_k(x/\theta) = A_k(x)/\theta^k$")
    proof.decide(
        r"That reaches $1/\alpha$ just when $\theta^k \le \alpha A_k(x)$",
        Equivalent(mean / power >= 1 / alpha, power <= printed),
        [alpha < 1],
    )
    proof.argue("$A_0 = 1$ never does, and the upper endpoint is the lower one of the reflected sample")
    return proof.done(r"SymPol rejects $\theta$ just when $\theta^k \le \alpha A_k(x)$ for some $k \ge 1$.")


def containment_follows(printed: Expr = PRINTED_POWER) -> Evidence:
    gaffke = sp.Symbol("K", nonnegative=True)
    proof = Derivation()
    proof.argue(r"Theorem 2.2 at $x/\theta$ says $K A_k(x)/\theta^k \le 1$, for $K = P(S \le \theta)$")
    proof.decide(
        r"With $0 < \theta^k \le \alpha_L A_k(x)$, that gives $K \le \alpha_L$",
        gaffke <= alpha,
        [alpha < 1, gaffke * mean / power <= 1, power <= printed],
    )
    proof.argue(
        r"So $L \ge L_{SP}$, because the distribution function of $S$ rises strictly until it reaches 1. If "
        "$L_{SP} = 0$ there is nothing to show"
    )
    proof.argue(
        "Reflection gives the upper end, and the middle inequality says that the interval is not empty"
    )
    return proof.done("Gaffke's test rejects every candidate mean up to SymPol's endpoint.")


def contained_exactly(seed: int, cases: int, largest_n: int, shrink: Fraction = ONE) -> Evidence:
    """Choose the level so that SymPol's endpoint is a given rational: then equality can be decided.

    The statement is that Gaffke's interval at `shrink` times the level still lies inside.
    """
    rng = Random(seed)
    equal = strict = 0
    for sample in unit_samples(seed, cases, largest_n):
        for x in (sample, reflect(sample)):
            means = symmetric_means(x)
            for end in (min(x), min(x) / 2, means[1] * Fraction(rng.randrange(1, 64), 64)):
                level = sympol([value / end for value in x]) if end else ONE
                if level == 1:
                    continue
                reach = max(level * a / end**k for k, a in enumerate(means) if k)
                require(reach == 1, "the printed endpoint does not invert SymPol", x=x, level=level)
                below = cdf([0, *x], end)
                where = {"x": x, "level": level, "sympol_endpoint": end, "probability": below}
                require(below <= shrink * level, "Gaffke's interval reaches beyond SymPol's", **where)
                require((below == level) == (end <= min(x)), "an unexpected case of equality", **where)
                equal, strict = equal + (below == level), strict + (below < level)
    return {
        "summary": (
            f"Gaffke's endpoint is strictly inside in {strict:,} comparisons, and equals SymPol's in the "
            f"{equal:,} where no observation lies beyond it."
        ),
        "endpoints": equal + strict,
    }
