"""Lemma 3.2 for every law, and the reduction of a monotone rule's validity to two-point laws.

Every integrand in the lemma is affine in a and in b, so a law enters through four numbers alone: the mass
and the first moment of its parts below and above 1.
"""

import sympy as sp
from sympy import Expr

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.two_inputs import forms
from proofs.two_inputs.forms import MIXED, a, alpha, b, x

mass_below, mass_above, deficit, excess, theta, m = sp.symbols("m_- m_+ d e theta m", real=True)

PRINTED_MASSES = ((b - 1) / (b - a), (1 - a) / (b - a))
PRINTED_DENSITY = (b - a) * theta / excess
"""The mixing measure's density against the product of the two parts."""

_MOMENT_BELOW, _MOMENT_ABOVE = mass_below - deficit, mass_above + excess


def _integrate(affine: Expr, variable: sp.Symbol) -> Expr:
    mass, moment = (mass_below, _MOMENT_BELOW) if variable == a else (mass_above, _MOMENT_ABOVE)
    slope, intercept = sp.Poly(sp.cancel(affine), variable).all_coeffs()
    return slope * moment + intercept * mass


def mixture_adds_up(masses: tuple[Expr, Expr] = PRINTED_MASSES, density: Expr = PRINTED_DENSITY) -> Evidence:
    proof = Derivation()
    high = forms.high_mass()
    for derived, printed in zip((1 - high, high), masses, strict=True):
        proof.equal("Mean one forces the printed masses on $a$ and $b$", derived, printed)
    proof.decide("Both are positive", (high > 0) & (high < 1), MIXED)
    at_one = 1 - mass_below - mass_above
    mean = _MOMENT_BELOW + at_one + _MOMENT_ABOVE
    ratio = excess / deficit
    proof.decide(
        r"The mean is at most one exactly when $\tilde d \le d$, and is one exactly when $\tilde d = d$",
        sp.Equivalent(mean <= 1, excess <= deficit) & sp.Equivalent(sp.Eq(mean, 1), sp.Eq(excess, deficit)),
    )
    proof.decide(
        r"If $\tilde d > 0$, then $\theta = \tilde d / d$ lies in $(0, 1]$ and $\rho$ is a positive measure",
        (ratio > 0) & (ratio <= 1) & (density.subs(theta, ratio) > 0),
        [mean <= 1, excess > 0, *MIXED],
    )
    proof.equal(
        r"Integrated over $b$, the low atoms give $\theta$ times the part below 1",
        _integrate(density * (1 - high), b),
        theta,
    )
    proof.equal(
        "Integrated over $a$, the high atoms give the whole part above 1",
        _integrate(density * high, a).subs(theta, ratio),
        1,
    )
    weight = _integrate(_integrate(density, a), b) + (1 - theta) * mass_below + at_one
    proof.equal("With the point masses that remain, the weights add up to 1", weight.subs(theta, ratio), 1)
    proof.decide(
        r"At mean one, $\theta = 1$ or $d = 0$, so no point mass below 1 remains",
        sp.Eq(deficit, 0) | sp.Eq(ratio, 1),
        [sp.Eq(mean, 1)],
    )
    return proof.done("For any law of mean at most one, the proof's mixture has that law's two parts.")


def two_point_laws_suffice(greatest_mean: Expr = sp.S.One) -> Evidence:
    proof = Derivation()
    proof.decide(
        "Dividing an input by its mean, or putting 1 for one that is 0, does not lower it, so a "
        "nonincreasing rule rejects no less often",
        sp.Piecewise((x / m, m > 0), (1, True)) >= x,
        [x >= 0, (m > 0) | sp.Eq(x, 0), m <= greatest_mean],
    )
    # The lemma also leaves the constant 1, which the paper's sentence passes over.
    near_one = forms.at(forms.high_mass(), sp.S.Zero, b)
    proof.decide(
        r"The constant 1 needs no check: if it gave a rejection probability $p > \alpha$, the law on 0 and "
        r"$b = 2p/(p + \alpha)$ in its place would still give more than $\alpha$",
        (b > 1) & (near_one * x > alpha),
        [sp.Eq(b, 2 * x / (x + alpha)), x > alpha, alpha >= 0],
    )
    return proof.done("A nonincreasing rule that is valid under mean-one two-point laws is a merger.")
