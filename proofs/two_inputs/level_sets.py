"""Lemma 3.4: where K_2^ad rejects, and the two boundaries of the paper's figure."""

import sympy as sp
from sympy import Derivative, Expr, Subs

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.two_inputs import forms
from proofs.two_inputs.forms import LEVELS, MIXED, TAU_POLYNOMIAL, a, b, s, t, x, y

PRINTED_BOUNDARY = 1 / ((1 - s) * (1 + a * s))

_LEVELS = {s: (0, 1)}


def level_sets(claimed: Expr = PRINTED_BOUNDARY) -> Evidence:
    proof = Derivation()
    tau, threshold, boundary = forms.roots()[1], forms.tau_at_level(), forms.boundary()
    proof.equal(r"The middle branch is $1 - (1 - 1/\tau)^2$", forms.k2_on_axis(t), 1 - (1 - 1 / t) ** 2)
    proof.equal(
        "It equals $1 - s^2$ at the derived threshold $T$",
        Subs(forms.k2_on_axis(t), t, threshold),
        1 - s**2,
        _LEVELS,
    )
    proof.equal("$T = 1/(1 - s)$", threshold, 1 / (1 - s), _LEVELS)
    proof.decide(
        r"$T > 1$, and for $\tau > 1$ the branch is at most $1 - s^2$ exactly when $\tau \ge T$",
        (threshold > 1) & sp.Equivalent(forms.k2_on_axis(t) <= 1 - s**2, t >= threshold),
        [t > 1, *LEVELS],
    )
    proof.decide(
        r"For $T > 1$, $\tau \ge T$ exactly when the polynomial is at most 0 at $T$",
        sp.Equivalent(tau >= t, TAU_POLYNOMIAL <= 0),
        [t > 1, *MIXED],
    )
    proof.decide(
        "That holds exactly when $b$ is at least the root of a linear equation",
        sp.Equivalent(TAU_POLYNOMIAL.subs(t, threshold) <= 0, b >= boundary),
        [*MIXED, *LEVELS],
    )
    closed = {a: sp.Interval(0, 1), **_LEVELS}
    proof.equal(r"This root is the printed $B_\alpha(a)$", boundary, claimed, closed)
    proof.sign(r"$B_\alpha$ has a negative derivative on $[0, 1]$", Derivative(boundary, a), "<", closed)
    proof.sign("It stays above 1", boundary - 1, ">", closed)
    proof.equal(r"$B_\alpha(0) = 1/(1 - s)$", Subs(boundary, a, 0), 1 / (1 - s), _LEVELS)
    proof.equal(
        r"$B_\alpha(1) = 1/\alpha$, where it meets the curve $ab = 1/\alpha$",
        Subs(boundary, a, 1),
        1 / (1 - s**2),
        _LEVELS,
    )
    return proof.done(r"A mixed point is rejected at level $\alpha$ exactly when $b \ge B_\alpha(a)$.")


def symmetric_and_nonincreasing(least_rise: Expr = sp.S.Zero) -> Evidence:
    """Adding `least_rise` or more to a coordinate keeps a point rejected, across the quadrants too."""
    proof = Derivation()
    quadrant = [x >= 0, y >= 0, *LEVELS]
    proof.decide(
        r"At any level in $(0, 1)$, raising $x$ keeps $(x, y)$ in the rejection region",
        forms.rejects(t, y),
        [forms.rejects(x, y), t >= x + least_rise, t >= 0, *quadrant],
    )
    rule = forms.everywhere(forms.k2_admissible("mixed"), x, y)
    proof.decide(
        r"On the whole quadrant it is the region where the defining formula is at most $\alpha$",
        sp.Equivalent(rule <= 1 - s**2, forms.rejects(x, y)),
        quadrant,
    )
    proof.decide(
        "Exchanging the inputs leaves the defining formula's value as it is",
        sp.Eq(rule, forms.everywhere(forms.k2_admissible("mixed"), y, x)),
        [x >= 0, y >= 0],
    )
    proof.argue("A rule with values in $(0, 1]$ is nonincreasing if each of these regions is an upper set")
    return proof.done("Every level set is a symmetric upper set, so the rule is symmetric and nonincreasing.")


def boundaries_meet_only_at_ends(ends: tuple[Expr, Expr] = (sp.S.Zero, sp.S.One)) -> Evidence:
    proof = Derivation()
    proof.sign(
        "On the mixed quadrant, $K_2$ has a negative derivative in $b$",
        Derivative(forms.k2("mixed"), b),
        "<",
        {a: sp.Interval(0, 1), b: (1, sp.oo)},
    )
    proof.argue(r"So each level has one boundary curve, and $K_2$ exceeds $\alpha$ just below it")
    value = sp.factor(forms.k2("mixed").subs(b, forms.boundary()))
    for end in ends:
        proof.equal(
            rf"At $a = {end}$, $K_2$ equals $\alpha$ on the improved boundary",
            Subs(value, a, end),
            1 - s**2,
            _LEVELS,
        )
    proof.sign(
        r"Between the ends it exceeds $\alpha$ there",
        sp.factor(value - (1 - s**2)),
        ">",
        {a: ends, s: (0, 1)},
    )
    return proof.done("At every level the improved boundary is strictly lower, except at its two ends.")
