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

mass_below, mass_above, deficit, excess, theta, m = sp.symbols("m_below m_above d e theta m", real=True)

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
    proof.decide(
        "A law on $a$ and $b$ has mean one exactly when it has the printed masses",
        sp.Equivalent(
            sp.Eq((1 - m) * a + m * b, 1), sp.Eq(1 - m, masses[0]), sp.Eq(m, masses[1]), sp.Eq(m, high)
        ),
        MIXED,
    )
    proof.decide("Both are positive", (high > 0) & (high < 1), MIXED)
    proof.argue(
        r"Every integrand below is affine in $a$ and in $b$, so a law enters through the masses of its parts "
        r"below and above 1, their deficit $d$ and their excess $\tilde d$, which the queries call $e$"
    )
    at_one = 1 - mass_below - mass_above
    mean = _MOMENT_BELOW + at_one + _MOMENT_ABOVE
    ratio = excess / deficit
    proof.decide(
        r"The mean is at most one exactly when $\tilde d \le d$, and is one exactly when $\tilde d = d$",
        sp.Equivalent(mean <= 1, excess <= deficit) & sp.Equivalent(sp.Eq(mean, 1), sp.Eq(excess, deficit)),
    )
    proof.decide(
        r"If $\tilde d > 0$, then $\theta = \tilde d / d$ lies in $(0, 1]$ and $\rho$ has a positive density",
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
        r"At mean one, $\theta = 1$ or $d = 0$",
        sp.Eq(deficit, 0) | sp.Eq(ratio, 1),
        [sp.Eq(mean, 1)],
    )
    proof.argue("In either case no point mass below 1 remains")
    return proof.done("For any law of mean at most one, the proof's mixture has that law's two parts.")


def two_point_laws_suffice(greatest_mean: Expr = sp.S.One) -> Evidence:
    proof = Derivation()
    proof.decide(
        "Dividing an input by its mean, or putting 1 for one that is 0, does not lower it",
        sp.Piecewise((x / m, m > 0), (1, True)) >= x,
        [x >= 0, (m > 0) | sp.Eq(x, 0), m <= greatest_mean],
    )
    proof.argue("So a nonincreasing rule rejects no less often, and Lemma 3.2 splits each input of mean one")
    # The lemma also leaves the constant 1, which the paper's sentence passes over.
    near_one = forms.at(forms.high_mass(), sp.S.Zero, b)
    proof.decide(
        r"If $p > \alpha$, then $b = 2p/(p + \alpha)$ exceeds 1, and $p$ times the mass of $b$ under the "
        r"mean-one law on 0 and $b$ still exceeds $\alpha$",
        (b > 1) & (near_one * x > alpha),
        [sp.Eq(b, 2 * x / (x + alpha)), x > alpha, alpha >= 0],
    )
    proof.argue(
        "So the constant 1 needs no check: if it gave the rejection probability $p$, that law in its place "
        "would overspend too"
    )
    return proof.done("A nonincreasing rule that is valid under mean-one two-point laws is a merger.")
