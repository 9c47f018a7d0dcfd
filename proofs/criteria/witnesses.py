"""Least favourable laws: the components, calibration, and the symmetric criterion."""

from fractions import Fraction

import sympy as sp
from sympy import Expr

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.oracle.admissible import k2_admissible
from proofs.oracle.laws import point_mass, rejection_profile, two_point
from proofs.oracle.rules import gaffke_k
from proofs.two_inputs import forms
from proofs.two_inputs.forms import MIXED, a, alpha, b, indicator, x, y


def _markov(value: Expr) -> Expr:
    """K_1 as printed. SymPy is slow to put the derived form, a Piecewise, inside a condition."""
    return 1 / sp.Max(1, value)


def components_attain_capacity(mean: Expr = sp.S.One) -> Evidence:
    proof = Derivation()
    p = forms.high_mass()
    proof.decide(
        "$Q_{a,b}$ is a law with mean at most one",
        sp.And(p > 0, p < 1, (1 - p) * a + p * b <= mean),
        MIXED,
    )
    proof.argue("So products of components are nulls, and the capacity is at least their supremum")
    proof.argue("The reverse inequality is Lemma 3.2: no average exceeds the supremum of its terms")
    return proof.done("The capacity is the supremum over products of components.")


def markov_law_spends_its_level(height: Expr = 1 / alpha) -> Evidence:
    """The mean-one law on {0, height} makes K_1 reject with probability alpha."""
    proof = Derivation()
    p = 1 / height
    given = [alpha > 0, alpha <= 1]
    spent = p * indicator(_markov(height) <= alpha) + (1 - p) * indicator(_markov(sp.S.Zero) <= alpha)
    proof.decide(
        r"For $0 < \alpha \le 1$, the mass on $1/\alpha$ that gives a law on $\{0, 1/\alpha\}$ the mean one "
        "lies in $(0, 1]$",
        (p > 0) & (p <= 1),
        given,
    )
    proof.decide(r"Under it, $K_1 \le \alpha$ has probability $\alpha$", sp.Eq(spent, alpha), given)
    proof.argue(
        r"With ones in the other places the capacity is at least $\alpha$. Validity gives the rest, and "
        "level 0"
    )
    return proof.done("One law with two atoms makes $K_1$ spend the whole level.")


def every_level_is_spent(max_n: int, factor: Fraction = Fraction(1)) -> Evidence:
    levels = [Fraction(1, 10**30), Fraction(1, 20), Fraction(1, 2), 1 - Fraction(1, 2**60)]
    for n in range(1, max_n + 1):
        for level in levels:
            laws = [two_point(0, 1 / level), *[point_mass(1)] * (n - 1)]
            spent = sum(p for value, p in rejection_profile(gaffke_k, laws)[:1] if value <= level)
            require(spent == factor * level, "the level is not spent", n=n, alpha=level, probability=spent)
    return {"summary": f"All {max_n * len(levels)} rejection probabilities equal their level."}


def point_to_spare(value: Fraction = Fraction(5, 8)) -> Evidence:
    """K_2, lowered to `value` at (1/2, 2) alone, stays above the merger K_2^ad."""
    floor, plain = k2_admissible(Fraction(1, 2), 2), gaffke_k([Fraction(1, 2), 2])
    require(floor <= value < plain, "the value is not between the two rules", floor=floor, k2=plain)
    return {
        "summary": f"$K_2$ can be lowered from ${plain}$ to ${value}$ at $(1/2, 2)$, since the admissible "
        f"rule is {float(floor):.4f} there."
    }


def symmetric_criterion_needs_symmetry(second: int = 4) -> Evidence:
    """F(y) = K_1(y_1) has no symmetric dominator, yet fails the criterion at (1/2, second), t = 1/2."""
    proof = Derivation()
    half = sp.S.Half
    laws = [two_point(0, 2)] * 2
    level, spent = rejection_profile(lambda point: min(gaffke_k([value]) for value in point), laws)[0]
    require(spent > level, "the symmetric envelope of F keeps to this level", alpha=level, probability=spent)
    given = [alpha >= half, alpha < 1, x >= 0, y >= 0]
    rejected = _markov(x) <= alpha
    enlarged = rejected | ((x >= half) & (y >= second)) | ((x >= second) & (y >= half))
    bound = indicator(rejected) + indicator(~rejected & (x >= half)) * y / second
    proof.decide(
        r"For $1/2 \le \alpha < 1$, the indicator of the enlarged region lies below a function that is "
        "linear and nondecreasing in the second input",
        indicator(enlarged) <= bound,
        given,
    )
    proof.decide(
        r"Where that input is at most 1, the function is at most $\alpha y_1$",
        bound <= alpha * x,
        [*given, y <= 1],
    )
    proof.argue(
        r"By independence the second input may be replaced by its mean, so the capacity is at most $\alpha$"
    )
    return proof.done(
        f"$F(y) = K_1(y_1)$ is a monotone merger, and a symmetric rule below it rejects at level ${level}$ "
        f"with probability ${spent}$ or more, so it has no symmetric dominator. Yet it fails the symmetric "
        f"criterion at $x = (1/2, {second})$, $t = 1/2$."
    )
