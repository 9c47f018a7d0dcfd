"""Corollary 6.3 and the degenerate case: the parts of Section 6 that have closed forms."""

import sympy as sp
from sympy import Eq, Equivalent, Expr

from proofs.engine.decide import prove
from proofs.engine.symbolic import prove_equal
from proofs.evidence import Evidence
from proofs.intervals.expectations import weight_exceeds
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
    prove_equal(distribution.subs(y, normal_quantile(t)), t, "the quantile function")
    prove_equal(sp.diff(1 / density, y) * density, y, "the reciprocal density grows with |y|")
    prove_equal(density.subs(y, -y), density, "the density is even")
    prove_equal(distribution.subs(y, -y), 1 - distribution, "the law is symmetric")

    upper, lower = 1 - alpha + t, t
    slope = sp.diff(normal_quantile(upper) - normal_quantile(lower), t)
    at_upper, at_lower = (1 / density.subs(y, normal_quantile(level)) for level in (upper, lower))
    prove_equal(sp.expand(slope), sp.expand(at_upper - at_lower), "the slope of the width")

    # By symmetry and a positive density, |z_q| grows strictly with the distance of q from 1/2.
    far_upper, far_lower = (abs(level - sp.S.Half) for level in (upper, lower))
    allowed = [t < alpha, alpha < 1]
    prove(Equivalent(far_upper < far_lower, t < best), allowed, "the width falls before the best split")
    prove(Equivalent(Eq(far_upper, far_lower), Eq(t, best)), allowed, "and is level only there")
    return {
        "summary": r"The limiting width falls strictly until $\alpha_L = \alpha/2$, and then rises strictly.",
        "steps": [
            r"$g(t) = z_{1-\alpha+t} - z_t$ has the slope $1/\phi(z_{1-\alpha+t}) - 1/\phi(z_t)$.",
            r"$1/\phi$ is even and grows with $|z|$, and $|z_q|$ grows with $|q - 1/2|$.",
            r"$1 - \alpha + t$ is nearer to 1/2 than $t$ just when $t < \alpha/2$, and as near only at "
            r"$\alpha/2$.",
        ],
    }


def constant_sample(printed: tuple[Expr, Expr] = PRINTED_ENDPOINTS) -> Evidence:
    lower_average = average(mu)
    upper_average = PRINTED_T.subs(S, lower_average)
    prove_equal(lower_average, mu * (1 - d0), "S")
    prove_equal(upper_average, mu + (1 - mu) * d0, "T")
    # S falls and T rises with D_0, so each passes its endpoint just when D_0 is large.
    for variable, end in zip((lower_average, upper_average), printed, strict=True):
        (crossing,) = sp.solve(variable - end, d0)
        prove_equal(
            weight_exceeds(crossing, n), root**n, "the tail beyond the endpoint", {mu: (0, 1), root: (0, 1)}
        )
    width = (printed[1] - printed[0]).subs(root, q ** (1 / n))
    prove_equal(width, 1 - q ** (1 / n), "the width")
    prove_equal(sp.diff(width.subs(n, 1 / t), t).subs(t, 0), -sp.log(q), "its slope in 1/n")
    return {
        "summary": r"The endpoints are as printed, and $n(U - L) \to -\log q$ whatever $\mu$ is.",
        "steps": [
            r"$S = \mu(1 - D_0)$ and $T = \mu + (1-\mu) D_0$, with $P(D_0 > d) = (1-d)^n$.",
            r"Each passes its printed endpoint just when $D_0 > 1 - \alpha^{1/n}$, with probability "
            r"$\alpha$. At $\mu = 0$ and $\mu = 1$ one average is constant, and its endpoint is that "
            "constant.",
            "At the tail level 0 the formulas give the ends of the supports, as the paper's quantiles do.",
            r"For equal tails $q$ the width is $1 - q^{1/n}$, whose slope in $1/n$ at 0 is $-\log q$.",
        ],
    }
