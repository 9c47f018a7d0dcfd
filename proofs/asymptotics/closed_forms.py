"""Corollary 6.3 and the degenerate case: the parts of Section 6 that have closed forms."""

import sympy as sp
from sympy import Derivative, Eq, Equivalent, Expr, Subs

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.intervals.expectations import TAIL_OF_A_WEIGHT, weight_exceeds
from proofs.intervals.inversion import PRINTED_T, S, average, d0, mu

t, alpha, q, root = sp.symbols("t alpha q r", positive=True)
n = sp.Symbol("n", positive=True, integer=True)

PRINTED_SPLIT = alpha / 2
PRINTED_ENDPOINTS = (mu * root, 1 - (1 - mu) * root)
"""In terms of the n-th root of the tail level."""


def normal_quantile(level: Expr) -> Expr:
    return sp.sqrt(2) * sp.erfinv(sp.expand(2 * level - 1))


def equal_tails_are_shortest(best: Expr = PRINTED_SPLIT) -> Evidence:
    y = sp.Symbol("y", real=True)
    distribution = (1 + sp.erf(y / sp.sqrt(2))) / 2
    density = sp.diff(distribution, y)
    proof = Derivation()
    proof.equal(
        r"$z_t = \sqrt{2}\,\mathrm{erf}^{-1}(2t - 1)$ inverts the normal distribution function",
        Subs(distribution, y, normal_quantile(t)),
        t,
        {t: (0, 1)},
    )
    proof.equal(
        r"The reciprocal density $1/\phi$ has the slope $y/\phi(y)$", Derivative(1 / density, y), y / density
    )
    proof.equal(r"$\phi$ is even", Subs(density, y, -y), density)
    proof.equal(r"$\Phi(-y) = 1 - \Phi(y)$", Subs(distribution, y, -y), 1 - distribution)

    upper, lower = 1 - alpha + t, t
    at_upper, at_lower = (1 / density.subs(y, normal_quantile(level)) for level in (upper, lower))
    proof.equal(
        r"The width $z_{1-\alpha+t} - z_t$ has the slope $1/\phi(z_{1-\alpha+t}) - 1/\phi(z_t)$",
        Derivative(normal_quantile(upper) - normal_quantile(lower), t),
        at_upper - at_lower,
        {alpha: (0, 1), t: (0, alpha)},
    )
    proof.argue(
        r"$1/\phi$ grows with $|z|$, and $|z_q|$ with $|q - 1/2|$, so the slope is negative just when "
        r"$1 - \alpha + t$ is nearer to 1/2 than $t$ is"
    )
    far_upper, far_lower = (abs(level - sp.S.Half) for level in (upper, lower))
    allowed = [t < alpha, alpha < 1]
    proof.decide(
        r"It is nearer just when $t < \alpha/2$", Equivalent(far_upper < far_lower, t < best), allowed
    )
    proof.decide(
        r"It is as near just at $t = \alpha/2$", Equivalent(Eq(far_upper, far_lower), Eq(t, best)), allowed
    )
    return proof.done(
        r"The limiting width falls strictly until $\alpha_L = \alpha/2$, and then rises strictly."
    )


def constant_sample(printed: tuple[Expr, Expr] = PRINTED_ENDPOINTS) -> Evidence:
    proof = Derivation()
    lower_average = average(mu)
    upper_average = PRINTED_T.subs(S, lower_average)
    proof.equal(r"Summed by linearity, $S = \mu(1 - D_0)$", lower_average, mu * (1 - d0))
    proof.equal(r"$T = \mu + (1 - \mu) D_0$", upper_average, mu + (1 - mu) * d0)
    proof.decide(
        r"Let $r$ be the $n$-th root of the tail level. For $\mu > 0$, $S$ is at most the printed lower end "
        r"just when $D_0 \ge 1 - r$",
        Equivalent(lower_average <= printed[0], d0 >= 1 - root),
        [mu > 0],
    )
    proof.decide(
        r"For $\mu < 1$, $T$ is at least the printed upper end just when $D_0 \ge 1 - r$",
        Equivalent(upper_average >= printed[1], d0 >= 1 - root),
        [mu < 1],
    )
    proof.argue(TAIL_OF_A_WEIGHT)
    proof.equal(
        "At $d = 1 - r$ that is $r^n$, the tail level", Subs(weight_exceeds(d0, n), d0, 1 - root), root**n
    )
    proof.argue(
        r"At $\mu = 0$ and $\mu = 1$ one average is constant, and its endpoint is that constant. At the tail "
        "level 0 the formulas give the ends of the supports, as the paper's quantiles do"
    )
    width, h = 1 - q ** (1 / n), sp.Symbol("h", real=True)
    proof.equal(
        "For equal tails $q$ the width is $1 - q^{1/n}$",
        Subs(printed[1] - printed[0], root, q ** (1 / n)),
        width,
    )
    proof.equal(
        r"Its slope in $h = 1/n$ at 0 is $-\log q$",
        Subs(Derivative(width.subs(n, 1 / h), h), h, 0),
        -sp.log(q),
    )
    return proof.done(r"The endpoints are as printed, and $n(U - L) \to -\log q$ whatever $\mu$ is.")
