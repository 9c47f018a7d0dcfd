"""The printed formulas for K_1, K_2, tau and K_2^ad, against the derived ones."""

import sympy as sp
from sympy import Expr, Integral, Subs

from proofs.engine.derivation import Derivation
from proofs.engine.domains import Domain
from proofs.evidence import Evidence
from proofs.two_inputs import forms
from proofs.two_inputs.forms import MIXED, QUADRANTS, TAU_POLYNOMIAL, Quadrant, a, alpha, b, d1, d2, t, x, y

PRINTED_K1 = sp.Min(1, 1 / x)
PRINTED_K2 = 1 - (b - 1) ** 2 / (b * (b - a))
PRINTED_PRODUCT = 1 / (a * b)
PRINTED_TAU = (b * (1 + a) + sp.sqrt(b**2 * (1 + a) ** 2 - 4 * a * b)) / 2
PRINTED_MIDDLE = 2 / t - 1 / t**2

_RANGES: dict[Quadrant, Domain] = {
    "lower": {a: sp.Interval(0, 1), b: sp.Interval(a, 1)},
    "mixed": {a: forms.BELOW_ONE, b: (1, sp.oo)},
    "upper": {a: sp.Interval(1, sp.oo), b: sp.Interval(a, sp.oo)},
}


def k1_by_integration(claimed: Expr = PRINTED_K1) -> Evidence:
    proof = Derivation()
    proof.decide(
        r"For $x \ge 0$, the $d$ in $[0,1]$ with $xd \le 1$ form an interval from 0 to the derived length",
        sp.Equivalent((d1 <= 1) & (x * d1 <= 1), d1 <= forms.k1()),
        [x >= 0, d1 >= 0],
    )
    proof.decide("For $x > 0$ that length is the printed formula", sp.Eq(forms.k1(), claimed), [x > 0])
    proof.equal("At $x = 0$ it is 1", Subs(forms.k1(), x, 0), 1)
    return proof.done(r"Measuring the event on the unit interval gives $K_1(x) = \min(1, 1/x)$.")


def k1_is_least_merger(scale: Expr = sp.S.One) -> Evidence:
    """`scale` times K_1 is valid, and no valid rule is below it anywhere."""
    proof = Derivation()
    rule = sp.Min(1, scale * forms.k1())
    proof.decide(
        r"For $\alpha < 1$ the indicator of $K_1(x) \le \alpha$ is at most $\alpha x$",
        sp.Implies(rule <= alpha, alpha * x >= 1) & (alpha * x >= 0),
        [x >= 0, alpha >= 0, alpha < 1],
    )
    proof.argue(r"That bound has a mean of at most $\alpha$, so $K_1$ is a merger")
    mass = sp.Piecewise((1, x <= 1), (forms.at(forms.high_mass(), sp.S.Zero, x), True))
    proof.decide(
        "A law on $0$ and $x$ with mean at most one gives $x$ the mass $K_1(x)$",
        sp.Eq(mass, rule) & (mass * x <= 1) & (mass > 0) & (mass <= 1),
        [x >= 0],
    )
    proof.argue("A rule that is smaller at $x$ overspends its own value under that law")
    return proof.done("$K_1$ is a merger and lies below every merger, so it is the only admissible one.")


def k2_by_integration(mixed: Expr = PRINTED_K2, upper: Expr = PRINTED_PRODUCT) -> Evidence:
    proof = Derivation()
    event = (d1 >= 0) & (d2 >= 0) & (d1 + d2 <= 1) & (a * d1 + b * d2 <= 1)
    printed: dict[Quadrant, Expr] = {"lower": sp.S.One, "mixed": mixed, "upper": upper}
    for quadrant, given in QUADRANTS.items():
        strips = forms.strips(quadrant)
        pieces = [(left <= d1) & (d1 <= right) & (d2 >= 0) & (d2 <= top) for left, right, top in strips]
        upright = [
            sp.Le(left, right, evaluate=False) & sp.Implies((left <= d1) & (d1 <= right), top >= 0)
            for left, right, top in strips
        ]
        shown = " and ".join(
            rf"${sp.latex(left)} \le d_1 \le {sp.latex(right)}$, $0 \le d_2 \le {sp.latex(top)}$"
            for left, right, top in strips
        )
        proof.decide(
            rf"In the {quadrant} quadrant, the part of the simplex with $ad_1 + bd_2 \le 1$ is made of "
            f"{shown}",
            sp.And(sp.Equivalent(event, sp.Or(*pieces)), *upright),
            given,
        )
        area = sp.Add(*(Integral(top, (d1, left, right)) for left, right, top in strips))
        for form in dict.fromkeys([printed[quadrant], forms.k2(quadrant)]):
            proof.equal(
                f"Its share of the simplex is ${sp.latex(form)}$",
                area / Integral(1 - d1, (d1, 0, 1)),
                form,
                _RANGES[quadrant],
            )
    proof.decide(
        "The three quadrants leave no point out",
        sp.Or(*(sp.And(*given) for given in QUADRANTS.values())),
        [a >= 0, a <= b],
    )
    return proof.done("Integrating over the simplex gives the three printed branches of $K_2$.")


def tau_is_larger_root(claimed: Expr = PRINTED_TAU, polynomial: Expr = TAU_POLYNOMIAL) -> Evidence:
    proof = Derivation()
    smaller, tau = forms.roots()
    proof.equal(
        "The polynomial is the product of the factors of its two roots",
        (t - smaller) * (t - tau),
        polynomial,
        _RANGES["mixed"],
    )
    proof.decide(
        "At a mixed point both are real, and 1 lies strictly between them", (smaller < 1) & (tau > 1), MIXED
    )
    proof.decide(r"The larger is the printed $\tau$", sp.Eq(tau, claimed), MIXED)
    proof.decide(
        r"$\tau \ge b$, with equality exactly when $a = 0$",
        (tau >= b) & sp.Equivalent(sp.Eq(tau, b), sp.Eq(a, 0)),
        MIXED,
    )
    return proof.done(r"The roots straddle 1, and the larger is the printed $\tau \ge b$.")


def admissible_rule_is_well_defined(middle: Expr = PRINTED_MIDDLE, upper: Expr = PRINTED_PRODUCT) -> Evidence:
    proof = Derivation()
    proof.equal(r"The middle branch is $K_2(0, \tau)$", forms.k2_on_axis(t), middle, {t: (1, sp.oo)})
    proof.sign(r"It is positive for $\tau > 1$", middle, ">", {t: (1, sp.oo)})
    proof.sign("It is below 1", 1 - middle, ">", {t: (1, sp.oo)})
    proof.equal("The upper branch is the formula that was derived for $K_2$", forms.k2("upper"), upper)
    proof.decide(
        "It agrees with the lower branch, 1, at $(1, 1)$, the one point that they share",
        sp.Eq(forms.k2("lower"), upper) & sp.Eq(a, 1) & sp.Eq(b, 1),
        [*QUADRANTS["lower"], *QUADRANTS["upper"]],
    )
    rule = forms.everywhere(forms.k2_admissible("mixed"), x, y)
    proof.decide("So every value lies in $(0, 1]$", (rule > 0) & (rule <= 1), [x >= 0, y >= 0])
    return proof.done(r"The rule maps the quadrant into $(0, 1]$, and its middle branch is $K_2(0, \tau)$.")
