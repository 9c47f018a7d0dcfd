"""Validity with two inputs: of K_2 and K_2^ad by Z3 alone, and Theorem 3.6 by the paper's own steps."""

from collections.abc import Callable

import sympy as sp
from sympy import Expr
from sympy.logic.boolalg import Boolean

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence
from proofs.two_inputs import forms
from proofs.two_inputs.forms import LEVELS, alpha, at, s, x, y

a1, b1, a2, b2, r1, r2, m1, m2 = sp.symbols("a1 b1 a2 b2 r1 r2 m1 m2", real=True)

LOWS = [a1 >= 0, a1 < 1, a2 >= 0, a2 < 1]
LAWS = [*LOWS, b1 > 1, b2 > 1]
SWAP = {a1: a2, a2: a1, b1: b2, b2: b1, r1: r2, r2: r1}

PRINTED_NEUTRAL = sp.Min(1, 1 / x)
PRINTED_SIDE = b1 * (1 - s) * (1 + a2 * s)
PRINTED_BOUND = s * (1 - a2 * (1 - s)) / (1 - a1 * (1 - s) * (1 + a2 * s))
PRINTED_SURPLUS = a1 * a2 * s * (1 - s) * (2 - (1 - s) * (a1 + a2 + a1 * a2 * s))


def _valid_on_four_states(
    rejected: Callable[[Expr, Expr], Boolean], allowed: Expr, levels: list[Boolean]
) -> Derivation:
    """Under Q_{a1,b1} x Q_{a2,b2}. One query for each rejected set is far quicker than one for them all."""
    p1, p2 = at(forms.high_mass(), a1, b1), at(forms.high_mass(), a2, b2)
    mass = {(u, v): p * q for u, p in ((a1, 1 - p1), (b1, p1)) for v, q in ((a2, 1 - p2), (b2, p2))}
    top, sides = (b1, b2), [(b1, a2), (a1, b2)]
    proof, given = Derivation(), [*LAWS, *levels]
    proof.decide("The low-low state is not rejected", ~rejected(a1, a2), given)
    for side in sides:
        proof.decide(
            "With a side state, the high-high state is rejected too",
            rejected(*top),
            [rejected(*side), *given],
        )
    for states in ([top], [top, sides[0]], [top, sides[1]], [top, *sides]):
        shown = ", ".join(f"({sp.latex(u)}, {sp.latex(v)})" for u, v in states)
        proof.decide(
            rf"If ${shown}$ {'is rejected, its' if states == [top] else 'are rejected, their'} probability "
            r"is at most $\alpha$",
            sp.factor(sum(mass[state] for state in states)) <= allowed,
            [*(rejected(*state) for state in states), *given],
        )
    proof.argue("By the first two steps, no other set of states can be the rejected one, unless it is empty")
    return proof


def k2_valid_on_two_point_laws(share: Expr = sp.S.One) -> Evidence:
    """P(K_2 <= alpha) <= share * alpha."""
    values = {
        (a1, a2): forms.k2("lower"),
        (a1, b2): at(forms.k2("mixed"), a1, b2),
        (b1, a2): at(forms.k2("mixed"), a2, b1),
        (b1, b2): at(forms.k2("upper"), b1, b2),
    }
    proof = _valid_on_four_states(lambda u, v: values[u, v] <= alpha, share * alpha, [alpha >= 0, alpha < 1])
    return proof.done("No pair of mean-one two-point laws makes $K_2$ overspend any level.")


def admissible_valid_on_two_point_laws(share: Expr = sp.S.One) -> Evidence:
    """P(K_2^ad <= alpha) <= share * alpha, with rejection as in Lemma 3.4."""
    proof = _valid_on_four_states(forms.rejects, share * (1 - s**2), LEVELS)
    return proof.done("No pair of mean-one two-point laws makes the improved rule overspend any level.")


def reduces_to_components(neutral: Expr = PRINTED_NEUTRAL, greatest_mean: Expr = sp.S.One) -> Evidence:
    proof = Derivation()
    rule = forms.everywhere(forms.k2_admissible("mixed"), x, y)
    proof.decide("The rule is positive, so level 0 rejects nothing", rule > 0, [x >= 0, y >= 0])
    scalings = [m1 > 0, m1 <= greatest_mean, m2 > 0, m2 <= greatest_mean]
    proof.decide(
        "A rejected point stays rejected when the inputs are divided by their means",
        forms.rejects(x / m1, y / m2),
        [forms.rejects(x, y), x >= 0, y >= 0, *scalings, *LEVELS],
    )
    proof.decide(
        "A rejected point $(0, y)$ stays rejected when the 0 is replaced by 1",
        forms.rejects(sp.S.One, y),
        [forms.rejects(sp.S.Zero, y), *LEVELS],
    )
    proof.decide(
        r"With one input equal to 1 the rule is $K_1(x) = \min(1, 1/x)$",
        sp.Eq(rule.subs(y, 1), forms.k1()) & (sp.Eq(x, 0) | sp.Eq(forms.k1(), neutral)),
        [x >= 0],
    )
    proof.decide(
        r"It then rejects exactly when $x \ge 1/\alpha$",
        sp.Equivalent(forms.rejects(sp.S.One, x), x >= 1 / (1 - s**2)),
        [x >= 0, *LEVELS],
    )
    proof.argue(
        "Markov's inequality settles that case, the rule is symmetric, and Lemma 3.2 splits each input of "
        "mean one"
    )
    return proof.done("Only products of two mean-one two-point laws remain to be checked.")


def at_most_one_side(share: Expr = sp.S.One) -> Evidence:
    proof = Derivation()
    p1, p2 = at(forms.high_mass(), a1, b1), at(forms.high_mass(), a2, b2)
    given, level = [*LAWS, *LEVELS], share * (1 - s**2)
    proof.decide("The low-low state is never rejected", ~forms.rejects(a1, a2), given)
    proof.decide("Each high atom has probability $p_i \\le 1/b_i$", (p1 <= 1 / b1) & (p2 <= 1 / b2), LAWS)
    proof.decide(
        r"If the high-high state is rejected, $p_1 p_2 \le 1/(b_1 b_2) \le \alpha$",
        (p1 * p2 <= 1 / (b1 * b2)) & (1 / (b1 * b2) <= level),
        [forms.rejects(b1, b2), *given],
    )
    scaled = (1 - s**2) * forms.boundary().subs(forms.a, a2)
    proof.equal(r"$\alpha B_\alpha(a) = (1 + s)/(1 + as)$", scaled, (1 + s) / (1 + a2 * s))
    proof.decide("That is at least 1", scaled >= 1, given)
    proof.decide(
        r"If $(b_1, a_2)$ is rejected, so is the high-high state, and together they have $p_1 \le \alpha$",
        forms.rejects(b1, b2) & (p1 * (1 - p2) + p1 * p2 <= 1 / b1) & (1 / b1 <= level),
        [forms.rejects(b1, a2), *given],
    )
    return proof.done(r"With at most one side state rejected, the probability is at most $\alpha$.")


def both_sides(
    side: Expr = PRINTED_SIDE, bound: Expr = PRINTED_BOUND, surplus: Expr = PRINTED_SURPLUS
) -> Evidence:
    proof = Derivation()
    closed = {a1: forms.BELOW_ONE, a2: forms.BELOW_ONE, s: (0, 1)}
    given, low_mass = [*LAWS, *LEVELS], 1 - at(forms.high_mass(), a1, b1)
    proof.decide(
        rf"$(b_1, a_2)$ is rejected exactly when ${sp.latex(side)} \ge 1$",
        sp.Equivalent(forms.rejects(b1, a2), side >= 1),
        given,
    )
    proof.equal(
        "In terms of the low atom's mass, $b_1 = (1 - a_1 r_1)/(1 - r_1)$",
        forms.root(low_mass - r1, b1),
        (1 - a1 * r1) / (1 - r1),
    )
    least = sp.factor(low_mass.subs(b1, forms.boundary().subs(forms.a, a2)))
    proof.decide("So $r_1$ is at least its value on the boundary", low_mass >= least, [side >= 1, *given])
    proof.equal(f"That value is ${sp.latex(bound)}$", least, bound, closed)
    top, bottom = 1 - a2 * (1 - s), 1 - a1 * (1 - s) * (1 + a2 * s)
    for part in (s * top, bottom):
        proof.sign("Its numerator and its denominator are positive", part, ">", closed)
    proof.equal(
        f"The product of the two bounds is $s^2$ times a ratio whose numerator exceeds its denominator by "
        f"${sp.latex(surplus)}$",
        (least * least.xreplace(SWAP) / s**2 - 1) * bottom * bottom.xreplace(SWAP),
        surplus,
        closed,
    )
    proof.decide(
        r"That is nonnegative, because $a_1 + a_2 + a_1 a_2 s \le 2 + s$ and "
        "$(1 - s)(2 + s) = 2 - s - s^2 < 2$",
        sp.And(
            a1 + a2 + a1 * a2 * s <= 2 + s,
            sp.Eq((1 - s) * (2 + s), 2 - s - s**2),
            2 - s - s**2 < 2,
            surplus >= 0,
        ),
        [*LOWS, *LEVELS],
    )
    proof.argue(
        "By symmetry $r_2$ has the like bound, and the three rejected states have the mass $1 - r_1 r_2$"
    )
    proof.decide(
        r"If $r_1$ and $r_2$ have positive lower bounds with a product of at least $s^2$, that is at most "
        r"$\alpha$",
        1 - r1 * r2 <= 1 - s**2,
        [r1 >= x, r2 >= y, x > 0, y > 0, x * y >= s**2],
    )
    return proof.done(r"With both side states rejected, the probability is at most $\alpha$.")
