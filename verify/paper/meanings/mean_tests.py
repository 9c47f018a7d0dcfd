"""Section 2, and the formulas of the introduction and the discussion that repeat it."""

from math import comb
from typing import Any

from flint import arb, fmpq

from proofs.oracle import dirichlet
from verify.paper.deciding.chance import Exponentials, Simplex
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, Real, divide, real
from verify.paper.deciding.values import Function, entries
from verify.paper.meanings.symbols import (
    COMMON,
    Drawn,
    Vector,
    dot,
    fractions,
    gaffke,
    independent,
    indexed,
    integers,
    meaning,
    null_law,
    sample,
    vector,
    weights,
)

SIZES = "with n from 1 to 5"


@meaning("n, x, k, i", SIZES)
def evalues(dice: Dice) -> Drawn:
    n = dice.integer(1, 5)
    x = dice.evalues(n)
    return {
        **sample(dice, x),
        **weights(n),
        "k": dice.integer(0, n),
        "range of max": integers(0, n),
    }


@meaning("n, x, k", SIZES)
def symmetric_means(dice: Dice) -> Drawn:
    n = dice.integer(1, 5)
    return {**sample(dice, dice.evalues(n)), "k": dice.integer(0, n)}


@meaning("", "for the empty vector", count=1)
def no_evalues(dice: Dice) -> Drawn:
    return {"point": ()}


def exponentials(n: int) -> Drawn:
    return Exponentials(n + 1, lambda e: vector("E", e, 0)).symbols()


@meaning("n, x", SIZES)
def exponential_form(dice: Dice) -> Drawn:
    n = dice.integer(1, 5)
    return {**sample(dice, dice.evalues(n)), **exponentials(n)}


@meaning("n, E, i", SIZES)
def normalized_exponentials(dice: Dice) -> Drawn:
    n = dice.integer(1, 5)
    e = [dice.above(0) for _ in range(n + 1)]
    return {"n": n, "i": dice.integer(0, n), **vector("E", e, 0), **vector("D", [v / sum(e) for v in e], 0)}


def _inputs(values: Vector) -> Drawn:
    return {**vector("X", values), **vector("E", values), "point": values}


@meaning("laws, alpha, t", "products of two-point laws, with n from 1 to 3", confirms=False)
def null_laws(dice: Dice) -> Drawn:
    n = dice.integer(1, 3)
    point = independent([null_law(dice) for _ in range(n)], _inputs)
    # A level that the rule attains is where validity is tight.
    alpha = dice.pick([dice.between(ends="[]"), gaffke(*point["point"])])
    t = dice.pick([dice.above(0), COMMON["M_SP"].call(point["point"])])
    return {**point, "n": n, "i": dice.integer(1, n), "alpha": alpha, "t": t}


@meaning("laws, alpha", "products of two-point laws, with K_n as the merger", confirms=False)
def merger_example(dice: Dice) -> Drawn:
    point = null_laws(dice)

    def rule(*x: Any) -> Real:
        return gaffke(*entries(x, point["n"]))

    return {
        **point,
        "F": Function(rule),
        "Q": Function(lambda *x: rule(*x[:-1])),
        "U": ONE,
        "P": Function(rule, ("point",)),
    }


@meaning("X", SIZES)
def observed(dice: Dice) -> Drawn:
    n = dice.integer(1, 5)
    return {**_inputs(dice.evalues(n)), "n": n}


@meaning("n, y, a, k, t", "with n from 2 to 4", count=24)
def induction(dice: Dice) -> Drawn:
    n = dice.integer(2, 4)
    *y, a = x = dice.evalues(n)
    u, k = min(ONE, 1 / a) if a else ONE, dice.integer(0, n)
    t = dice.between(0, u)

    def scale(at: Real) -> Real:
        return divide(1 - a * at, 1 - at)

    # Minus the derivative of (1 - t)^(n - k) (1 - a t)^k, from its logarithmic derivative.
    integrand = (1 - t) ** (n - k) * (1 - a * t) ** k * ((n - k) / (1 - t) + k * a / (1 - a * t))
    return {
        **sample(dice, x),
        **vector("y", y),
        **weights(n, lambda d: {"T": d[n]}),
        **{"a": a, "u": u, "k": k, "t": t, "c": Function(scale), "integrand": integrand},
        "smaller_size": len(y),
        "density": real(dirichlet.pdf([0] * n + [1], fractions([t])[0])),
        "breaks": [(1 - value) / (a - value) for value in y if value != a] + [u],
    }


@meaning("", "by the convention for a zero", count=1)
def zero_input(dice: Dice) -> Drawn:
    return {"a": 0}


@meaning("n, y, a, t, D'", "with n from 2 to 4", count=120)
def slice_event(dice: Dice) -> Drawn | None:
    point = induction(dice)
    n, t, a = point["n"], point["t"], point["a"]
    raw = [dice.between() for _ in range(n)]
    d = [value / sum(raw) for value in raw]
    if dice.edges and dice.integer(0, 3) == 0:
        point |= vector("y", [point["c"].call(t) / (1 - d[0])] * (n - 1))
    inside = (1 - t) * dot(point["y"], d[1:]) + a * t <= 1
    return {**point, "D'": tuple(d), "D'_": indexed(d, 0), "event": inside}


@meaning("n, t", "with n from 2 to 4", count=6)
def slice_weights(dice: Dice) -> Drawn:
    n, t = dice.integer(2, 4), dice.between()
    return {"n": n, "t": t, **Simplex(n, lambda d: vector("D", [(1 - t) * w for w in d] + [t], 0)).symbols()}


@meaning("n, y, c, j", "with n from 2 to 5")
def scaled_hypothesis(dice: Dice) -> Drawn:
    n = dice.integer(2, 5)
    return {"n": n, **vector("y", dice.evalues(n - 1)), "c": dice.above(0), "j": dice.integer(0, n - 1)}


@meaning("n, y, j", "with n from 1 to 5 and j outside 0 to n - 1", count=12)
def degree_outside(dice: Dice) -> Drawn:
    n = dice.integer(1, 5)
    return {"n": n, **vector("y", dice.evalues(n - 1)), "j": dice.pick([-1, n, n + 1])}


@meaning("alpha", "with n = 3", count=9, remark="The sets are taken within 30 vectors at each.")
def rejection_regions(dice: Dice) -> Drawn:
    vectors = [dice.evalues(3) for _ in range(30)]
    return {"alpha": gaffke(*vectors[0]), "range": vectors}


@meaning(
    "n, x", SIZES, count=18, remark="The supremum is over a grid and the bet at which the slope vanishes."
)
def best_bet(dice: Dice) -> Drawn:
    x = dice.evalues(dice.integer(1, 5))
    low, high = ZERO, ONE
    for _ in range(64):
        bet = (low + high) / 2
        low, high = (bet, high) if sum((v - 1) / (1 + bet * (v - 1)) for v in x) > 0 else (low, bet)
    bets = [*(fmpq(k, 4) for k in range(-4, 9)), arb(low).union(arb(high))]
    return {**sample(dice, x), "range of sup": bets, "range of max": bets, "continuum": True}


@meaning("n, x", SIZES + " and no e-value above 1")
def lower_orthant(dice: Dice) -> Drawn:
    return sample(dice, [dice.between(ends="[]") for _ in range(dice.integer(1, 5))])


@meaning("n, x, j", "with n from 1 to 6")
def running_means(dice: Dice) -> Drawn:
    m = dice.integer(1, 6)
    x = dice.evalues(m + 1)

    def mean(j: Real, size: Real) -> Real:
        degree, first = int(j), x[: max(int(size), 0)]
        return COMMON["e_"].call(j, first) / (comb(len(first), degree) if 0 <= degree <= len(first) else 1)

    return {**sample(dice, x), "n": m, "m": m, "j": dice.integer(1, m), "A^()_": mean}


@meaning("n, M", "with n from 3 to 7")
def one_large(dice: Dice) -> Drawn:
    return {"n": dice.integer(3, 7), "M": dice.above(1, closed=True)}


@meaning("n, x", SIZES + " and a product of at most 1")
def small_product(dice: Dice) -> Drawn | None:
    point = sample(dice, dice.evalues(dice.integer(1, 5)))
    return point if COMMON["p_prod"].call(point["x"]) == 1 else None
