"""Neutral coordinates, and the rule K-bar_n that improves K_n on the faces that they make."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import permutations, product
from typing import Any

import sympy as sp
from sympy import Expr

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.oracle.admissible import k2_admissible, k_bar, tau
from proofs.oracle.laws import Point, point_mass, states, two_point
from proofs.oracle.rules import gaffke_k
from proofs.oracle.surds import bracket
from proofs.two_inputs import forms
from proofs.two_inputs.forms import MIXED, a, b, t, x

HALF = Fraction(1, 2)


def one_is_neutral(neutral: Expr = sp.S.One) -> Evidence:
    """Appending `neutral` leaves the event of the exponential form as it is. `t` stands for its old sum."""
    proof = Derivation()
    e0, e = sp.symbols("E_0 E", positive=True)
    proof.decide(
        r"Whatever the other terms add up to, one more term $(x - 1)E$ with $x = 1$ does not change whether "
        "the sum is at most $E_0$",
        sp.Equivalent(t + (x - 1) * e <= e0, t <= e0),
        [sp.Eq(x, neutral)],
    )
    proof.argue("So the two probabilities are of one event, and the ones can be dropped one at a time")
    return proof.done("A coordinate equal to 1 does not change $K_n$.")


def components_fix_the_face(lowest_high_atom: Expr = sp.S.One) -> Evidence:
    """Whether a coordinate is neutral depends on its component alone, and not on the atom drawn."""
    proof = Derivation()
    proof.decide(
        "Both atoms of $Q_{a,b}$ differ from 1",
        sp.Ne(x, 1),
        [sp.Eq(x, a) | sp.Eq(x, b), a >= 0, a < 1, b > lowest_high_atom],
    )
    proof.argue(
        r"So every state of a product of components has as many nonneutral coordinates as there are "
        r"components other than $\delta_1$"
    )
    proof.decide(
        r"For $0 < a < 1 < b$, $K_2^{\mathrm{ad}}(a, b) < K_2(a, b)$",
        forms.k2_on_axis(t) < forms.k2("mixed"),
        [sp.Eq(forms.TAU_POLYNOMIAL, 0), t > 1, a > 0, *MIXED],
    )
    return proof.done(
        r"Under each product of components, $\overline{K}_n$ is a single one of the valid rules "
        r"$1$, $K_1$, $K_2^{\mathrm{ad}}$ and $K_n$."
    )


def _by_cases(point: Point) -> Any:
    """K-bar_n as printed."""
    active = [value for value in point if value != 1]
    if len(active) <= 1:
        return 1 / max([Fraction(1), *active])
    return k2_admissible(*active) if len(active) == 2 else gaffke_k(point)


def improves_on_faces_only(max_n: int, zero_is_strict: bool = False) -> Evidence:
    """On a grid: K-bar_n is the printed rule, and is below K_n just at two-coordinate mixed points."""
    values = [Fraction(0), HALF, Fraction(1), Fraction(2)]
    points = strict = 0
    for point in (point for n in range(2, max_n + 1) for point in product(values, repeat=n)):
        improved, plain = k_bar(point), gaffke_k(point)
        active = sorted(value for value in point if value != 1)
        mixed = len(active) == 2 and active[0] < 1 < active[1] and (active[0] > 0 or zero_is_strict)
        require(improved == _by_cases(point), "the oracle departs from the definition", x=point)
        require(improved < plain if mixed else improved == plain, "the comparison is another", x=point)
        points += 1
        strict += mixed
    return {
        "summary": f"Of {points:,} points, {strict} are improved and the rest unchanged.",
        "points": points,
    }


def low_faces_are_tight(scale: Expr = sp.S.One) -> Evidence:
    """No merger goes below `scale` times K_1."""
    proof = Derivation()
    proof.decide(
        "With at most one nonneutral coordinate $x$, the point-mass bound $m_n$ is $K_1(x)$",
        sp.Eq(scale * forms.k1(), 1 / sp.Max(1, x)),
        [x >= 0],
    )
    proof.argue("By Lemma 4.11 no merger goes lower there. A face with two is Theorem 3.7 with ones appended")
    return proof.done("With at most one nonneutral coordinate, the rule is the point-mass bound.")


def face_witnesses(max_n: int, beyond_tau: Fraction = Fraction(1, 10**9)) -> Evidence:
    """Lowering K_n to just under K_2^ad on a face overspends, under Theorem 3.7's law with ones added."""
    pairs = [(Fraction(0), Fraction(3)), (HALF, Fraction(2)), (Fraction(99, 100), Fraction(101, 100))]
    witnesses = 0
    for n, (low, high) in product(range(3, max_n + 1), pairs):
        top = bracket(tau(low, high))[1] + beyond_tau
        level = gaffke_k([0, top])
        for i, j in permutations(range(n), 2):
            laws, point = [point_mass(1)] * n, [Fraction(1)] * n
            laws[i], laws[j], point[i], point[j] = two_point(low, top), two_point(0, high), low, high
            spent = sum(p for state, p in states(laws) if state == tuple(point) or gaffke_k(state) <= level)
            require(spent > level, "the law is no witness", x=point, level=level, probability=spent)
            gap = k_bar(point) - level
            require(abs(gap) <= 2 * abs(beyond_tau), "the level is not next to the rule's value", x=point)
            witnesses += 1
    return {"summary": f"All {witnesses} laws overspend their level.", "witnesses": witnesses}


def rises_off_the_face(third: Fraction = Fraction(11, 10)) -> Evidence:
    """K-bar_3(1/2, 2, third) > K-bar_3(1/2, 2, 1), although third > 1."""
    on, off = k_bar([HALF, 2, 1]), k_bar([HALF, 2, third])
    require(third > 1 and off > on, "the rule does not rise", on_the_face=on, off_the_face=off)
    return {
        "summary": rf"Raising the last of $(1/2, 2, 1)$ to ${third}$ raises $\overline{{K}}_3$ "
        f"from {float(on):.4f} to ${off}$, or {float(off):.4f}."
    }


def neutral_only_at_observations(offset: Expr = sp.S.Zero) -> Evidence:
    proof = Derivation()
    theta = sp.Symbol("theta", real=True)
    proof.decide(
        r"$x_i/\theta$ and $(1 - x_i)/(1 - \theta)$ are each neutral only at $\theta = x_i$",
        sp.Eq(theta, x + offset),
        [sp.Eq(x / theta, 1) | sp.Eq((1 - x) / (1 - theta), 1), theta > 0, theta < 1],
    )
    proof.argue(r"For $n \ge 3$, $\overline{K}_n$ differs from $K_n$ only where a coordinate is neutral")
    return proof.done(r"For $n \ge 3$ the test changes at no more than $n$ candidate means.")


def retained_means(
    sample: Sequence[Fraction], alpha: Fraction, means: Sequence[Fraction], retained: Sequence[bool]
) -> Evidence:
    """K_n retains each of `means` as a lower bound at level alpha, and K-bar_n those marked in `retained`."""
    for theta, expected in zip(means, retained, strict=True):
        scaled = [value / theta for value in sample]
        require(gaffke_k(scaled) > alpha, "Gaffke's test rejects this mean", theta=theta)
        require((k_bar(scaled) > alpha) == expected, "the improved test decides otherwise", theta=theta)
    dropped = [theta for theta, kept in zip(means, retained, strict=True) if not kept]
    return {
        "summary": f"For the sample ({', '.join(map(str, sample))}) at level {alpha}, Gaffke's test retains "
        f"{', '.join(map(str, means))}, and the improved one rejects {', '.join(map(str, dropped))}."
    }
