"""Theorem 3.7 and Corollary 3.8: no merger below K_2 goes under K_2^ad anywhere."""

from typing import Literal

import sympy as sp
from sympy import Derivative, Expr, Subs

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.two_inputs import forms
from proofs.two_inputs.closed_forms import PRINTED_MIDDLE
from proofs.two_inputs.forms import LEVELS, MIXED, TAU_POLYNOMIAL, a, at, b, indicator, s, t, x, y

PRINTED_PI = 1 - (b - 1) * (t - 1) / (b * (t - a))
PRINTED_EXCESS = (t - 1) * (t**2 - b * (1 + a) * t + a * b) / (b * t**2 * (t - a))
PRINTED_GOLDEN = (sp.sqrt(5) - 1) / 2


def outer_quadrants_are_tight(scale: Expr = sp.S.One) -> Evidence:
    """Some product null gives the point itself the mass `scale` times K_2^ad."""
    proof = Derivation()
    proof.decide(
        "In the lower quadrant the point mass has means of at most 1, and its mass, 1, is the rule's value",
        (a <= 1) & (b <= 1) & sp.Eq(scale * forms.k2_admissible("lower"), 1, evaluate=False),
        forms.QUADRANTS["lower"],
    )
    p, q = (at(forms.high_mass(), sp.S.Zero, high) for high in (a, b))
    proof.decide(
        "In the upper quadrant, mean-one laws on 0 and each coordinate give the point the mass $1/(ab)$, "
        "the rule's value",
        sp.And(
            p > 0, p <= 1, q > 0, q <= 1, sp.Eq(p * q, scale * forms.k2_admissible("upper"), evaluate=False)
        ),
        forms.QUADRANTS["upper"],
    )
    proof.argue("A rule whose value at a point is below the mass that a null gives it overspends that value")
    return proof.done("Outside the mixed quadrant no merger at all is below the rule.")


def mixed_witness_overspends(
    axis: Expr = PRINTED_MIDDLE, pi: Expr = PRINTED_PI, excess: Expr = PRINTED_EXCESS
) -> Evidence:
    proof = Derivation()
    domain = {a: forms.BELOW_ONE, b: (1, sp.oo), t: (1, sp.oo)}
    level, tau = forms.k2_on_axis(t), forms.roots()[1]
    x_high, y_high = at(forms.high_mass(), a, t), at(forms.high_mass(), sp.S.Zero, b)
    proof.decide(
        r"For $t > 1$, the mean-one laws on $\{a, t\}$ and $\{0, b\}$ give each of their atoms a positive "
        "mass",
        sp.And(x_high > 0, x_high < 1, y_high > 0, y_high < 1),
        [t > 1, *MIXED],
    )
    proof.argue("So $(a, b)$ has positive mass, which rules out the value $q = 0$ there")
    proof.equal(f"$K_2(0, t) = {sp.latex(axis)}$", level, axis, {t: (1, sp.oo)})
    proof.sign("Its derivative is negative", Derivative(level, t), "<", {t: (1, sp.oo)})
    proof.equal("It starts from 1 at $t = 1$", Subs(level, t, 1), 1)
    proof.equal(
        "As a polynomial in $x = 1/t$, it is 0 at $x = 0$", Subs(sp.cancel(level.subs(t, 1 / x)), x, 0), 0
    )
    t_q = forms.tau_at_level()
    proof.decide(
        r"For any $\tau > 1$, each $q = 1 - s^2$ between 0 and $K_2(0, \tau)$ is $K_2(0, t_q)$ for a "
        r"$t_q > \tau$",
        sp.Eq(forms.k2_on_axis(t_q), 1 - s**2) & (t_q > t),
        [1 - s**2 < level, t > 1, *LEVELS],
    )
    proof.decide(
        "For $t > 1$, $K_2(t, b) < 1/t < K_2(0, t)$",
        (at(forms.k2("upper"), b, t) < 1 / t) & (1 / t < level),
        [t > 1, b > 1],
    )
    proof.argue("So at $t = t_q$, a rule below $K_2$ that is $q$ at $(a, b)$ rejects all states but $(a, 0)$")
    rejected = 1 - (1 - x_high) * (1 - y_high)
    proof.equal(rf"They have probability $\pi(t) = {sp.latex(pi)}$", rejected, pi, domain)
    proof.equal(rf"$\pi(t) - K_2(0, t) = {sp.latex(excess)}$", rejected - level, excess, domain)
    proof.decide(
        r"Beyond $\tau$ the polynomial is positive, and $t > 1$",
        (TAU_POLYNOMIAL > 0) & (t > 1),
        [t > tau, *MIXED],
    )
    proof.decide(
        r"For such $t$, $\pi(t) > K_2(0, t)$, which at $t_q$ is $q$",
        rejected > level,
        [TAU_POLYNOMIAL > 0, t > 1, *MIXED],
    )
    return proof.done("At a mixed point, any smaller value overspends its own level under an explicit null.")


def witnesses_exist(region: Literal["plain", "improved"], at_its_value: bool = False) -> Evidence:
    """Each point has a witness at every q below K_2^ad, and with `at_its_value` at that value too.

    The point is adjoined to the rejection region of K_2 or of K_2^ad. No printed formula is used.
    """
    proof = Derivation()
    q = sp.Symbol("q", nonnegative=True)
    for quadrant in ("lower", "upper"):
        proof.decide(
            "In the lower and upper quadrants, the mass of Lemma 4.11 exceeds every $q$ below the rule's "
            "value",
            1 / (sp.Max(1, a) * sp.Max(1, b)) > q,
            [q < forms.k2_admissible(quadrant), *forms.QUADRANTS[quadrant]],
        )
    first, second = at(forms.high_mass(), a, t), at(forms.high_mass(), sp.S.Zero, b)
    own = (1 - first) * second
    proof.decide(
        r"At a mixed point, mean-one laws on $\{a, t\}$ and $\{0, b\}$ give it positive mass",
        own > 0,
        [t > 1, *MIXED],
    )
    level = 1 - s**2
    if region == "plain":
        top, side = at(forms.k2("upper"), b, t) <= level, forms.k2_on_axis(t) <= level
    else:
        top, side = forms.rejects(t, b), forms.rejects(t, sp.S.Zero)
    proof.decide(
        r"For $q = 1 - s^2$ below the rule's value, take $t = 1/(1 - s)$: the point and the rejected states "
        "have probability above $q$",
        own + first * second * indicator(top) + first * (1 - second) * indicator(side) > level,
        [
            sp.Eq(t * (1 - s), 1),
            b <= forms.boundary() if at_its_value else ~forms.rejects(a, b),
            *MIXED,
            *LEVELS,
        ],
    )
    proof.argue(
        "The positive mass is a witness for $q = 0$, and the other mixed quadrant follows by symmetry"
    )
    return proof.done("Every point has its witnesses.")


def cap_stays_above_admissible(reach: Expr = sp.S.Zero) -> Evidence:
    """The cap applies where max(x, y) >= b and min(x, y) >= a - reach."""
    proof = Derivation()
    proof.decide(
        "Whatever level in $(0, 1)$ rejects $(a, b)$ rejects its whole cone",
        forms.rejects(x, y),
        [forms.rejects(a, b), sp.Min(x, y) >= a - reach, sp.Max(x, y) >= b, x >= 0, y >= 0, *MIXED, *LEVELS],
    )
    proof.argue("So on the cone the admissible rule is at most its value at $(a, b)$, which is the cap")
    return proof.done("The cap is at least the admissible rule on the whole cone.")


def golden_value(claimed: Expr = PRINTED_GOLDEN) -> Evidence:
    proof = Derivation()
    point = (sp.S.Half, sp.Integer(2))
    proof.equal(
        "At $(1/2, 2)$ the polynomial is $t^2 - 3t + 1$",
        Subs(TAU_POLYNOMIAL, (a, b), point),
        t**2 - 3 * t + 1,
    )
    proof.equal(
        r"Its larger root is $(3 + \sqrt{5})/2$", Subs(forms.roots()[1], (a, b), point), (3 + sp.sqrt(5)) / 2
    )
    proof.equal(
        f"The rule's value is ${sp.latex(sp.together(claimed))}$",
        Subs(forms.k2_admissible("mixed"), (a, b), point),
        claimed,
    )
    old = at(forms.k2("mixed"), *point)
    return proof.done(f"At $(1/2, 2)$ the p-value falls from ${old}$ to ${sp.latex(sp.together(claimed))}$.")
