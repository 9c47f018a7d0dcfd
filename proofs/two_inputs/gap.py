"""Lemma 3.5 and Proposition 3.9: the sign of K_2 - K_2^ad, and its maximum."""

from functools import cache

import sympy as sp
from sympy import Derivative, Expr, Subs
from sympy.logic.boolalg import Boolean

from proofs.engine.decide import find
from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.two_inputs import forms
from proofs.two_inputs.forms import BELOW_ONE, LEVELS, MIXED, a, b, s, t

PRINTED_B = t**2 / ((1 + a) * t - a)
PRINTED_GAP = a * (1 - a) * (t - 1) ** 2 / (t * (b - a) * ((1 + a) * t - a))
PRINTED_STRICT = (a > 0) & (a < 1) & (b > 1)

_DENOMINATOR = 1 - a * (1 - s) * (1 + a * s)
PRINTED_DELTA = a * (1 - a) * s**2 * (1 - s) / _DENOMINATOR
PRINTED_SLOPE = s**2 * (1 - s) * (1 - a + a * s) * (1 - a * (1 + s)) / _DENOMINATOR**2
PRINTED_RIDGE = s**2 * (1 - s) / (1 + 3 * s)
PRINTED_RIDGE_SLOPE = -2 * s * (3 * s**2 - 1) / (1 + 3 * s) ** 2
PRINTED_MAXIMUM = (2 * sp.sqrt(3) - 3) / 9
PRINTED_PLACE = ((3 - sp.sqrt(3)) / 2, sp.sqrt(3))

_INSIDE = {a: BELOW_ONE, s: (0, 1)}


@cache
def gap() -> Expr:
    """K_2 - K_2^ad at the mixed point whose tau is t."""
    return sp.factor(forms.k2("mixed").subs(b, forms.b_at_tau()) - forms.k2_on_axis(t))


@cache
def gap_at_level() -> Expr:
    """K_2 - K_2^ad at the mixed point where K_2^ad = 1 - s^2."""
    return sp.factor(gap().subs(t, forms.tau_at_level()))


def gap_factorizes(claimed: Expr = PRINTED_GAP, claimed_b: Expr = PRINTED_B) -> Evidence:
    proof = Derivation()
    domain = {a: BELOW_ONE, t: (1, sp.oo)}
    proof.decide(
        r"At a mixed point, $t = \tau(a, b)$ exceeds 1 and determines $b$",
        (t > 1) & sp.Eq(b, forms.b_at_tau()),
        [sp.Eq(t, forms.roots()[1]), *MIXED],
    )
    proof.equal(f"Namely, $b = {sp.latex(claimed_b)}$", forms.b_at_tau(), claimed_b, domain)
    proof.equal(
        f"With that $b$, the gap is ${sp.latex(claimed)}$", gap(), claimed.subs(b, forms.b_at_tau()), domain
    )
    for factor in (1 - a, t - 1, t, b - a, (1 + a) * t - a):
        proof.sign(f"${sp.latex(factor)} > 0$", factor.subs(b, forms.b_at_tau()), ">", domain)
    proof.sign("So the gap is positive for $a > 0$", gap(), ">", {**domain, a: (0, 1)})
    proof.equal("It vanishes at $a = 0$", Subs(gap(), a, 0), 0, {t: (1, sp.oo)})
    return proof.done("On the mixed quadrant the gap is $a$ times a product of positive factors.")


def dominates_strictly(where: Boolean = PRINTED_STRICT) -> Evidence:
    """The lemma whole, from the formula with its radical, with no use of the factorization."""
    proof = Derivation()
    for quadrant, given in forms.QUADRANTS.items():
        new, old = forms.k2_admissible(quadrant), forms.k2(quadrant)
        proof.decide(
            f"In the {quadrant} quadrant the new rule is at most $K_2$, and below it just on the stated set",
            sp.Le(new, old, evaluate=False) & sp.Equivalent(sp.Lt(new, old, evaluate=False), where),
            given,
        )
    return proof.done(r"The improvement is strict exactly where $0 < \min(x, y) < 1 < \max(x, y)$.")


def _critical_point(function: Expr, variable: sp.Symbol) -> Expr:
    """The one zero of the derivative inside (0, 1), picked out at s = 1/2. The caller proves it the best."""
    zeros = sp.roots(sp.factor(function.diff(variable)).as_numer_denom()[0], variable)
    inside = [zero for zero in zeros if 0 < zero.subs(s, sp.S.Half) < 1]
    require(len(inside) == 1, "the derivative does not have exactly one zero inside", zeros=inside)
    return inside[0]


def maximal_gap(
    value: Expr = PRINTED_MAXIMUM,
    place: tuple[Expr, Expr] = PRINTED_PLACE,
    delta: Expr = PRINTED_DELTA,
    slope: Expr = PRINTED_SLOPE,
    ridge: Expr = PRINTED_RIDGE,
    ridge_slope: Expr = PRINTED_RIDGE_SLOPE,
) -> Evidence:
    proof = Derivation()
    surface = gap_at_level()
    best_a = _critical_point(surface, a)
    crest = sp.factor(surface.subs(a, best_a))
    best_s = _critical_point(crest, s)
    peak, levels = crest.subs(s, best_s), {s: (0, 1)}
    proof.decide(
        r"Every mixed point has $s = 1 - 1/\tau$ in $(0, 1)$ and $b = 1/((1 - s)(1 + as))$",
        sp.And(*LEVELS, sp.Eq(b, forms.boundary())),
        [sp.Eq(s, 1 - 1 / t), sp.Eq(t, forms.roots()[1]), *MIXED],
    )
    proof.equal(rf"There the gap is $\Delta = {sp.latex(delta)}$", surface, delta, _INSIDE)
    proof.equal("Its derivative in $a$ is as printed", Derivative(surface, a), slope, _INSIDE)
    proof.equal(f"That vanishes at $a = {sp.latex(best_a)}$", Subs(slope, a, best_a), 0, levels)
    proof.decide(
        "For each $s$, every other $a$ gives strictly less",
        surface < crest,
        [a >= 0, a < 1, sp.Ne(a, best_a), *LEVELS],
    )
    proof.equal(f"The value there is ${sp.latex(ridge)}$", Subs(surface, a, best_a), ridge, levels)
    proof.equal(f"Its derivative is ${sp.latex(ridge_slope)}$", Derivative(crest, s), ridge_slope, levels)
    proof.equal(f"That vanishes at $s = {sp.latex(best_s)}$", Subs(ridge_slope, s, best_s), 0)
    proof.decide("Every other $s$ gives strictly less", crest < peak, [sp.Ne(s, best_s), *LEVELS])
    proof.equal(f"The maximum is ${sp.latex(sp.together(value))}$", Subs(crest, s, best_s), value)
    low, high = Subs(best_a, s, best_s), Subs(forms.boundary().subs(a, best_a), s, best_s)
    proof.equal(f"It lies at $a = {sp.latex(sp.together(place[0]))}$", low, place[0])
    proof.equal(f"There $b = {sp.latex(place[1])}$", high, place[1])
    proof.decide(
        "That point is mixed, and the value is positive",
        sp.And(*MIXED, sp.Gt(peak, 0, evaluate=False)),
        [sp.Eq(a, place[0]), sp.Eq(b, place[1])],
    )
    proof.argue("In the other quadrants the gap is 0 by definition, and both rules are symmetric")
    return proof.done(
        f"The gap has its global maximum ${sp.latex(sp.together(value))}$, about {float(peak):.6f}, at one "
        "point and its mirror image."
    )


def improves_somewhere(where: Boolean = a > 0) -> Evidence:
    point = find(
        [forms.k2_admissible("mixed") < forms.k2("mixed"), where, *MIXED],
        r"At some mixed point, $K_2^{\mathrm{ad}} < K_2$",
    )
    return {"summary": f"The improvement is strict at ({point['a']}, {point['b']}), for one.", "at": point}
