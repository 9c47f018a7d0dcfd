"""Corollary 5.3: on zeros and ones, the two tests are the exact binomial tests."""

from fractions import Fraction
from math import comb

import sympy as sp
from sympy import Derivative, Expr

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.intervals.coverage import tail_probabilities
from proofs.intervals.samples import ONE, ZERO

k, rest = sp.symbols("k l", positive=True, integer=True)
theta, r, w = sp.symbols("theta r w", positive=True)


def gamma_density(shape: Expr, at: Expr) -> Expr:
    return at ** (shape - 1) * sp.exp(-at) / sp.gamma(shape)


def beta_density(a: Expr, b: Expr, at: Expr) -> Expr:
    return at ** (a - 1) * (1 - at) ** (b - 1) * sp.gamma(a + b) / (sp.gamma(a) * sp.gamma(b))


def aggregation(extra: int = 1) -> Evidence:
    """With k ones and l zeros, S is printed as Beta(k, l + `extra`), and T as Beta(k + `extra`, l)."""
    proof = Derivation()
    convolution = sp.integrate(sp.powsimp(gamma_density(k, w) * gamma_density(sp.S.One, r - w)), (w, 0, r))
    proof.equal(
        "SymPy's integral for the convolution of Gamma($k$) with an exponential is the Gamma($k+1$) density",
        convolution,
        gamma_density(k + 1, r),
    )
    proof.argue("By induction, a sum of $k$ unit exponentials is Gamma($k$)")
    jacobian = sp.Matrix([r * theta, r * (1 - theta)]).jacobian([theta, r]).det()
    # The appended knot joins the zeros in S and the ones in T, so the sample itself need have none of them.
    own, inside = sp.Symbol("j", nonnegative=True, integer=True), {theta: (0, 1)}
    for ones, zeros, printed in ((k, own + 1, (k, own + extra)), (own + 1, rest, (own + extra, rest))):
        joint = gamma_density(ones, r * theta) * gamma_density(zeros, r * w) * sp.expand(jacobian)
        share = sp.powsimp(sp.expand_power_base(joint / gamma_density(ones + zeros, r)))
        share = share.subs(w, 1 - theta).replace(sp.exp, lambda power: sp.exp(sp.expand(power)))
        proof.equal(
            "In the variables share and total, the joint density of two such sums over that of the total is "
            "the printed beta density, for $S$ and for $T$",
            share,
            beta_density(*printed, theta),
            inside,
        )

    mass = sp.binomial(k + rest, k) * theta**k * (1 - theta) ** rest
    step = beta_density(k, rest + 1, theta) - beta_density(k + 1, rest, theta)
    proof.equal(
        r"For $0 < k < n$, the derivative in $\theta$ of a binomial probability is the difference of these "
        "densities",
        Derivative(mass, theta),
        step,
        inside,
    )
    proof.equal(
        "At $k = n$ it is the first alone",
        Derivative(theta**k, theta),
        beta_density(k, sp.S.One, theta),
        inside,
    )
    proof.equal(
        "At $k = 0$ it is minus the second",
        Derivative((1 - theta) ** rest, theta),
        -beta_density(sp.S.One, rest, theta),
        inside,
    )
    proof.argue(
        r"Summing, $P(S \le \theta) = P(B \ge k)$ and $P(T \ge \theta) = P(B \le k)$ for a "
        r"Binomial($n$, $\theta$) count $B$, which are the equations of Clopper and Pearson"
    )
    return proof.done("$S$ and $T$ have the printed beta laws, whose tails are binomial tails.")


def binomial_tails(largest_n: int, own_share: Fraction = ONE) -> Evidence:
    """Both sides are polynomials of degree n on (0, 1), so n + 1 points decide. Mid-p has `own_share` 1/2."""
    for n in range(1, largest_n + 1):
        for p in (Fraction(j, n + 2) for j in range(1, n + 2)):
            masses = [comb(n, j) * p**j * (1 - p) ** (n - j) for j in range(n + 1)]
            for ones, mass in enumerate(masses):
                tails = (own_share * mass + sum(masses[ones + 1 :]), own_share * mass + sum(masses[:ones]))
                found = tail_probabilities((ONE,) * ones + (ZERO,) * (n - ones), p)
                require(
                    found == tails, "the tails differ", n=n, ones=ones, theta=p, gaffke=found, binomial=tails
                )
    return {"summary": "The two p-values are the binomial tails as polynomials, also at $k = 0$ and $k = n$."}
