"""Section 5.5: which intervals the better tests shorten."""

from fractions import Fraction
from random import Random

import sympy as sp
from sympy import And

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.intervals.expectations import TAIL_OF_A_WEIGHT, weight_exceeds
from proofs.intervals.samples import ONE, spell
from proofs.oracle.admissible import k_bar
from proofs.oracle.dirichlet import quantile_bracket
from proofs.oracle.laws import Point
from proofs.oracle.rules import gaffke_k
from proofs.two_inputs import forms

LEVEL = Fraction(1, 40)
PAIR = (Fraction(1, 100), ONE)


def scaled(x: Point, theta: Fraction) -> list[Fraction]:
    return [value / theta for value in x]


def shorter_at_every_level(zero_allowed: bool = False) -> Evidence:
    a, s, theta = forms.a, forms.s, 1 / forms.boundary()
    k2 = forms.at(forms.k2("mixed"), a, forms.boundary())
    domain = [a >= 0 if zero_allowed else a > 0, a < 1, s > 0, s < 1]
    proof = Derivation()
    proof.argue(
        r"Put $s = \sqrt{1 - \alpha_L}$, $\theta = (1-s)(1+as)$ and $x = (a\theta, 1)$ for $0 < a < 1$. Then "
        r"$x/\theta$ lies on the boundary of Lemma 3.4, so $K_2^{ad}$ rejects $\theta$ and all below"
    )
    proof.decide(
        r"$0 < \theta < 1$ and $K_2(x/\theta) > \alpha_L$",
        And(theta > 0, theta < 1, sp.factor(k2 - (1 - s**2)) > 0),
        domain,
    )
    proof.argue(
        r"So Gaffke's endpoint lies strictly below $\theta$. Lemma 3.5 says that the new interval is never "
        "longer, and Theorem 3.6 that it covers"
    )
    return proof.done("At every tail level in (0, 1), some sample has a strictly higher lower endpoint.")


def candidate_between(x: Point, level: Fraction) -> Fraction:
    """The largest multiple of 1e-6 that the better rule rejects; Gaffke's must retain it."""
    low, high = 0, 10**6
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if k_bar(scaled(x, Fraction(middle, 10**6))) <= level else (low, middle)
    theta = Fraction(low, 10**6)
    require(gaffke_k(scaled(x, theta)) > level, "Gaffke's test rejects this mean too", x=x, theta=theta)
    return theta


def shorter_at_an_instance(x: Point = PAIR, level: Fraction = LEVEL) -> Evidence:
    theta = candidate_between(x, level)
    return {
        "summary": (
            f"For $x = {spell(x)}$ and a tail level of {level}, the lower endpoint rises from "
            f"{float(quantile_bracket([0, *x], level)[1]):.6f} to at least {float(theta):.6f}."
        )
    }


def sympol_is_longer(smallest_n: int = 2) -> Evidence:
    """One 1 among zeros: Bernoulli's inequality, by induction, is the strict containment."""
    n, t, earlier = sp.symbols("n t earlier", positive=True)
    proof = Derivation()
    proof.argue(
        r"For $x = (1, 0, \ldots, 0)$ only $A_1 = 1/n$ is positive, so $L_{SP} = \alpha_L/n$, and $S$ is "
        "one weight"
    )
    proof.argue(TAIL_OF_A_WEIGHT)
    proof.equal(
        "One more zero multiplies $P(S > t)$ by $1 - t$",
        weight_exceeds(t, n),
        (1 - t) * weight_exceeds(t, n - 1),
        {t: (0, 1)},
    )
    proof.decide(
        rf"$P(S \le t) < nt$ at $n = {smallest_n}$",
        sp.Lt(1 - weight_exceeds(t, sp.Integer(smallest_n)), smallest_n * t, evaluate=False),
        [t < 1],
    )
    proof.decide(
        "If that holds at $n - 1$, it holds at $n$",
        1 - (1 - t) * earlier < n * t,
        [t < 1, n >= 2, 1 - earlier < (n - 1) * t],
    )
    proof.argue(r"By induction $P(S \le L_{SP}) < \alpha_L$, so $L > L_{SP}$")
    return proof.done("Gaffke's lower endpoint is strictly above SymPol's for one 1 among zeros.")


def changes_only_at_observations(seed: int, cases: int, sizes: tuple[int, ...] = (3, 4, 5, 6)) -> Evidence:
    """K-bar_n takes single points out of the confidence set, and so moves no endpoint."""
    hole = candidate_between(PAIR, LEVEL)
    rng = Random(seed)
    examples = [(PAIR[0], *[hole] * (n - 2), PAIR[1]) for n in sizes]
    others = [tuple(Fraction(rng.randint(0, 8), 8) for _ in range(rng.choice(sizes))) for _ in range(cases)]
    near = Fraction(1, 10**12)
    for x in [*examples, *others][:cases]:
        candidates = {hole, *x, *(value + near for value in x), *(Fraction(j, 16) for j in range(16))}
        for theta in sorted(theta for theta in candidates if 0 < theta < 1):
            changed = k_bar(scaled(x, theta)) != gaffke_k(scaled(x, theta))
            require(
                not changed or theta in x, "the tests differ away from the observations", x=x, theta=theta
            )
    for x in examples:
        rejected = [k_bar(scaled(x, theta)) <= LEVEL for theta in (hole - near, hole, hole + near)]
        require(rejected == [False, True, False], "the rejected mean is not an isolated point", x=x)
    shown = ", ".join(f"{float(value):g}" for value in examples[0])
    return {
        "summary": (
            rf"For $x = ({shown})$ and a tail level of {LEVEL}, $\bar K_{sizes[0]}$ rejects the one further "
            rf"mean {float(hole):g} but retains its neighbours at $\pm 10^{{-12}}$, and the lower endpoint "
            f"stays at {float(quantile_bracket([0, *examples[0]], LEVEL)[0]):.6f}."
        )
    }
