"""Theorem 2.1 for every n: the chain argument of Vlassis and Thomas, with mediants in place of log-concavity.

A new input has the atoms l < 1 < h. For a list S of knots, F = G(S), A = G(h, S), B = G(l, S) and
theta = (F - A)/(B - A). The signs + and - stand for the lists (a, S) and (b, S), which are neighbours in a
chain. Every value of G is a free symbol, so no step depends on n. docs/proofs/validity.md joins the steps.
"""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import pairwise
from random import Random

import sympy as sp
from sympy import Expr

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.mean_tests.recurrence import STRADDLE, a, b, g_a, g_b, identity, low_share, recur
from proofs.oracle.dirichlet import cdf

low, high, alpha = sp.symbols("l h alpha", real=True)
a_plus, a_minus, b_plus, b_minus = sp.symbols("A_+ A_- B_+ B_-", real=True)
theta_plus, theta_minus = sp.symbols("theta_+ theta_-", real=True)
f_plus, f_minus = a_plus + theta_plus * (b_plus - a_plus), a_minus + theta_minus * (b_minus - a_minus)

HIGH_CHANCE = low_share(low, high)
"""q, the probability of the high atom under the law of mean one."""
HIGH_MASS = (1 - theta_minus) * (a_plus - a_minus)
LOW_MASS = theta_minus * (b_plus - b_minus) + (theta_plus - theta_minus) * (b_plus - a_plus)
"""What the mixture of insertions gives to the state +, with the new input high and with it low."""


def theta_decreases(margin: Expr = sp.S.Zero) -> Evidence:
    """(M): theta(a, S) >= theta(S) >= theta(b, S) + margin."""
    proof = Derivation()
    proof.decide(
        "By (R), $G$ stays below 1 as low knots join one high knot, and above 0 as high knots join one low",
        sp.Implies(g_b < 1, recur(a, b, sp.S.One, g_b) < 1)
        & sp.Implies(g_a > 0, recur(a, b, g_a, sp.S.Zero) > 0),
        STRADDLE,
    )
    without, raised, lowered = sp.symbols("F A B", real=True)
    theta = (without - raised) / (lowered - raised)
    proof.decide(
        r"If $A \le F \le B$ and $A < B$, then $\theta$ lies in $[0, 1]$; it is 1 if $F = B$, and 0 if "
        "$F = A$",
        (theta >= 0)
        & (theta <= 1)
        & sp.Implies(sp.Eq(without, lowered), sp.Eq(theta, 1))
        & sp.Implies(sp.Eq(without, raised), sp.Eq(theta, 0)),
        [raised <= without, without <= lowered, raised < lowered],
    )
    gaps = b_plus - a_plus, b_minus - a_minus
    joint_a = recur(a, b, a_plus, a_minus)
    top, bottom = recur(a, b, f_plus, f_minus) - joint_a, recur(a, b, b_plus, b_minus) - joint_a
    proof.equal("$B - A$ obeys (R)", bottom, recur(a, b, *gaps))
    proof.equal(r"So does $F - A$", top, recur(a, b, theta_plus * gaps[0], theta_minus * gaps[1]))
    p, first, second = sp.symbols("p g_+ g_-", real=True)
    gap = p * first + (1 - p) * second
    mediant = (p * theta_plus * first + (1 - p) * theta_minus * second) / gap
    proof.decide(
        r"So if $B - A$ is positive at $(a, S)$ and $(b, S)$ it is at $(a, b, S)$, and if "
        r"$\theta_+ \ge \theta_-$, the mediant $\theta(a, b, S)$ lies between them",
        (gap > 0) & (theta_plus >= mediant) & (mediant >= theta_minus + margin),
        [p > 0, p < 1, first > 0, second > 0, theta_plus >= theta_minus],
    )
    proof.argue(r"So (M) holds for every list, by induction on its length")
    return proof.done("The base cases and the step of the induction for (M) hold for lists of any length.")


def mass_moves_up(slack: Expr = sp.S.Zero) -> Evidence:
    """(T), and its sign when the new low atom is at least the old one less `slack`."""
    proof = Derivation()
    one = sp.S.One
    with_high, with_low = sp.symbols("A B", real=True)
    by_high = identity(high, a, a_plus, with_high, f_plus, one) - identity(
        high, b, a_minus, with_high, f_minus, one
    )
    by_low = identity(low, a, b_plus, with_low, f_plus, one) - identity(
        low, b, b_minus, with_low, f_minus, one
    )
    surplus = HIGH_MASS - HIGH_CHANCE * (f_plus - f_minus)
    factored = (low - a) / (high - low) * (b_plus - a_plus) * (theta_plus - theta_minus)
    proof.equal(
        "The two sides of (T) differ by a combination of (I) at the pairs $(h, a)$, $(h, b)$, $(l, a)$ and "
        "$(l, b)$",
        surplus - factored,
        ((1 - theta_minus) * by_high + theta_minus * by_low) / (high - low),
    )
    proof.decide(
        r"The right side of (T) is nonnegative if $l \ge a$, $B_+ > A_+$ and $\theta_+ \ge \theta_-$",
        factored >= 0,
        [low >= a - slack, low < 1, high > 1, b_plus > a_plus, theta_plus >= theta_minus],
    )
    return proof.done("(T) follows from (I), and has the sign that the insertion needs.")


def an_insertion_is_no_worse(share: Expr = sp.S.One) -> Evidence:
    """The step of the induction on the inputs, and the bound `share` times alpha under a chain's law."""
    proof = Derivation()
    weight = theta_plus - theta_minus
    so_far, best, value, total = sp.symbols("W M V T", real=True)
    proof.decide(
        r"The weights $\theta_j - \theta_{j+1}$ telescope: if those before $s_j$ add up to $1 - \theta_j$, "
        r"those up to it add up to $1 - \theta_{j+1}$",
        sp.Eq(so_far + weight, 1 - theta_minus),
        [sp.Eq(so_far, 1 - theta_plus)],
    )
    proof.equal(
        "The written masses of $(l, s_j)$ and $(h, s_j)$ in the mixture add up to $F_j - F_{j+1}$",
        LOW_MASS + HIGH_MASS,
        f_plus - f_minus,
    )
    down, up, q, lesser, greater = sp.symbols("m_l m_h q u v", real=True)
    proof.decide(
        "If the high state has at least the share $q$ of that mass and the greater payoff, the pair pays at "
        "least what it did",
        down * lesser + up * greater >= (down + up) * ((1 - q) * lesser + q * greater),
        [up >= q * (down + up), greater >= lesser],
    )
    proof.decide(
        "A weighted sum of values stays at most the total weight times the best, as one more value is added",
        total + weight * value <= (so_far + weight) * best,
        [total <= so_far * best, weight >= 0, value <= best],
    )
    here, after, rejected = sp.symbols("F_j F_{j+1} P", real=True)
    mass = rejected + sp.Piecewise((here - after, here <= alpha), (0, True))

    def invariant(level: Expr, spent: Expr) -> Expr:
        return sp.And(spent <= share * alpha, sp.Implies(level <= alpha, sp.Eq(spent, level)))

    proof.decide(
        r"Going back along a chain, the mass of the rejected states from $s_j$ on stays at most $\alpha$, "
        r"and is $F_j$ while $F_j \le \alpha$",
        invariant(here, mass),
        [invariant(after, rejected), after <= here],
    )
    proof.argue(
        r"So, adding the inputs in the order of their low atoms, some chain rejects at least as often as "
        r"independent inputs do, and no chain rejects too often"
    )
    return proof.done("Each step along a chain holds, for the insertion and for the bound under its law.")


def a_line_lies_above(greatest_mean: Expr = sp.S.One) -> Evidence:
    """From two-point laws to all laws, by the dual form of Lemma 3.2."""
    proof = Derivation()
    at_a, at_b, slope, mean, average = sp.symbols("g(a) g(b) lambda m E[g]", real=True)
    q = low_share(a, b)
    most = (alpha - at_a) / (1 - a)
    proof.decide(
        r"If $g(a) \le \alpha$ and $g$ has mean at most $\alpha$ under $Q_{a,b}$, then 0 and "
        r"$(g(b) - \alpha)/(b - 1)$ are at most $(\alpha - g(a))/(1 - a)$",
        (most >= 0) & ((at_b - alpha) / (b - 1) <= most),
        [*STRADDLE, at_a <= alpha, (1 - q) * at_a + q * at_b <= alpha],
    )
    proof.decide(
        r"With a slope $\lambda$ between those ratios, the line $\alpha + \lambda (x - 1)$ is above $g$ at "
        "$a$ and at $b$",
        (at_a <= alpha + slope * (a - 1)) & (at_b <= alpha + slope * (b - 1)),
        [*STRADDLE, (at_b - alpha) / (b - 1) <= slope, slope <= most],
    )
    proof.decide(
        r"If $\lambda \ge 0$, whatever is at most the line's value at a mean $m \le 1$ is at most $\alpha$",
        average <= alpha,
        [average <= alpha + slope * (mean - 1), slope >= 0, mean <= greatest_mean],
    )
    proof.argue(r"Take the least such slope, and replace the inputs by two-point ones, one at a time")
    return proof.done("The three inequalities that lead from two-point laws to all laws hold.")


Atoms = tuple[Fraction, Fraction]
State = tuple[Fraction, ...]


def _states(chain: Sequence[Atoms]) -> list[State]:
    """s_0 .. s_(m+1), each with the knot 0, or its replacement, last."""
    pairs = [*chain, (Fraction(0), Fraction(2))]
    return [tuple(pair[i < j] for i, pair in enumerate(pairs)) for j in range(len(pairs) + 1)]


def insertions_at_instances(seed: int, cases: int, largest_n: int, ordered: bool = True) -> Evidence:
    """The joints that no solver sees: mix the real chains, with G from the oracle, and compare the masses."""
    rng = Random(seed)
    written = sp.lambdify(
        (a_plus, a_minus, b_plus, b_minus, theta_plus, theta_minus), (LOW_MASS, HIGH_MASS), "math"
    )
    for case in range(cases):
        laws = [
            (Fraction(rng.randrange(8), 8), 1 + Fraction(rng.randint(1, 12), 4))
            for _ in range(1 + case % largest_n)
        ]
        *chain, (below, above) = sorted(laws, reverse=not ordered)
        rng.shuffle(chain)
        old = _states(chain)
        values = [cdf(state, 1) for state in old]
        highs, lows = ([cdf([atom, *state], 1) for state in old] for atom in (above, below))
        thetas = [(f - up) / (down - up) for f, up, down in zip(values, highs, lows, strict=True)]
        weights = [first - second for first, second in pairwise(thetas)]
        require(min(weights) >= 0 and sum(weights) == 1, "the weights are no law", laws=laws, weights=weights)
        mass: defaultdict[tuple[int, bool], Fraction] = defaultdict(Fraction)
        for j, weight in enumerate(weights):
            new = [cdf(state, 1) for state in _states([*chain[:j], (below, above), *chain[j:]])]
            for i, (first, second) in enumerate(pairwise(new)):
                mass[i - (i > j), i > j] += weight * (first - second)
        for j, (first, second) in enumerate(pairwise(values)):
            at = (*highs[j : j + 2], *lows[j : j + 2], *thetas[j : j + 2])
            require(written(*at) == (mass[j, False], mass[j, True]), "a written mass is wrong", laws=laws)
            require(mass[j, False] + mass[j, True] == first - second, "mass is not kept", laws=laws, state=j)
            owed = (1 - below) / (above - below) * (first - second)
            require(mass[j, True] >= owed, "mass moves down", laws=laws, state=j, mass=mass[j, True])
    return {"summary": "The mixture had the written masses, kept each state's total and moved mass only up."}
