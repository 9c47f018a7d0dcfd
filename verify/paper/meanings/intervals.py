"""Sections 5 and 7.1."""

from collections.abc import Callable, Sequence
from itertools import accumulate
from typing import Any

from flint import arb, fmpq

from proofs.oracle import dirichlet, rules
from verify.paper.deciding.chance import cdf, quantile
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, Real, Undefined, compare, divide, power, real
from verify.paper.deciding.values import Function
from verify.paper.meanings.symbols import (
    Drawn,
    Vector,
    dot,
    flat,
    fractions,
    gaffke,
    independent,
    indexed,
    integers,
    meaning,
    rule_at,
    sample,
    vector,
    weights,
)

SAMPLES = "with n from 1 to 4"
TAILS = "alpha_L, alpha_U"


def lower(alpha: Real, *x: Any) -> Real:
    return quantile([ZERO, *flat(x)], alpha)


def upper(alpha: Real, *x: Any) -> Real:
    return quantile([ONE, *flat(x)], 1 - alpha)


def _sympol_lower(alpha: Real, x: Sequence[Real]) -> Real:
    """The least mean that SymPol's test keeps, by bisection."""
    if not any(x):
        return ZERO
    low, high = ZERO, ONE
    for _ in range(56):
        middle = (low + high) / 2
        low, high = (
            (middle, high) if rule_at(rules.sympol, [v / middle for v in x]) <= alpha else (low, middle)
        )
    return arb(low).union(arb(high))


def _tails(dice: Dice) -> Drawn:
    alpha = dice.between()
    left = dice.between(0, alpha)
    return {"alpha": alpha, "alpha_L": left, "alpha_U": dice.between(0, alpha - left, "(]")}


def _averages(x: Vector) -> Drawn:
    """The weights, with S and T of whichever sample stands in their subscript."""
    ordered = [*sorted(x), ONE]

    def dependent(d: Vector) -> Drawn:
        spacings = [ZERO, *accumulate(d)]
        return {
            "S_": lambda z: dot(z, d[1:]),
            "T_": lambda z: d[0] + dot(z, d[1:]),
            **vector("V", spacings, 0),
            "spacings": d,
        }

    def induced_mean(z: Vector, v: Vector) -> Real:
        """One less the area under the lowest distribution function that the order statistics allow."""
        steps = zip(z, [*z[1:], ONE], v[1:-1], strict=True)
        return 1 - sum((height * (right - left) for left, right, height in steps), ZERO)

    order = {"bf z": tuple(sorted(x)), "z_": indexed(ordered), "induced mean": Function(induced_mean)}
    return {**weights(len(x), dependent), **order}


def _interval(dice: Dice, x: Vector, tails: Drawn | None = None) -> Drawn:
    tails, n = tails or _tails(dice), len(x)

    def scaled(theta: Real, z: Vector) -> Real:
        return gaffke(*(divide(value, theta) for value in z))

    return {
        **sample(dice, x),
        **vector("X", x),
        **tails,
        **_averages(x),
        **{
            "theta": dice.between(),
            "k": dice.integer(0, n),
            **{f"bf {c}": (fmpq(c),) * n for c in range(10)},
        },
        **{"L_": Function(lower, ("point",)), "U_": Function(upper, ("point",))},
        "p_<=": Function(scaled),
        "p_>=": Function(lambda theta, z: scaled(1 - theta, tuple(1 - value for value in z))),
        "L_SP": Function(lambda z: _sympol_lower(tails["alpha_L"], z)),
        "U_SP": Function(lambda z: 1 - _sympol_lower(tails["alpha_U"], [1 - value for value in z])),
        "cal C_": Function(lambda level, z: _pair(tails, level, z)),
    }


def _pair(tails: Drawn, level: Real, z: Vector) -> Vector:
    """The tail levels are the same shares of any other alpha."""
    share = (1 - level) / tails["alpha"]
    return lower(share * tails["alpha_L"], z), upper(share * tails["alpha_U"], z)


def _bounded(dice: Dice) -> Vector:
    return tuple(dice.between(ends="[]") for _ in range(dice.integer(1, 4)))


@meaning("x, theta, k", SAMPLES)
def bounded_sample(dice: Dice) -> Drawn:
    return _interval(dice, _bounded(dice))


@meaning("x", SAMPLES, count=24)
def order_statistics(dice: Dice) -> Drawn:
    point = bounded_sample(dice)
    return {**point, "m": point["induced mean"]}


@meaning(f"x, alpha, {TAILS}", SAMPLES, count=15)
def endpoints(dice: Dice) -> Drawn:
    return _interval(dice, _bounded(dice))


@meaning(f"x, {TAILS}", SAMPLES, count=6)
def upper_level(dice: Dice) -> Drawn:
    point = _interval(dice, (dice.between(), *_bounded(dice)[1:]))
    end = real(fractions([upper(point["alpha_U"], point["x"])])[0])
    return {**point, "level": cdf([ONE, *point["x"]], end) + arb(0, 1e-16)}


@meaning(f"x, {TAILS}", "with n from 2 to 5 zeros and ones", count=12)
def bernoulli(dice: Dice) -> Drawn:
    n = dice.integer(2, 5)
    k = dice.integer(1, n - 1)
    return {**_interval(dice, (ONE,) * k + (ZERO,) * (n - k)), "k": k, "zeros": n - k}


@meaning("Y, q", "laws on four atoms", count=18, confirms=False)
def any_quantile(dice: Dice) -> Drawn:
    atoms = sorted(dice.between() + k for k in range(4))
    law = independent([tuple((atom, fmpq(1, 4)) for atom in atoms)], lambda y: {"Y": y[0]})
    q = dice.between(ends="(]") if not dice.edges else fmpq(dice.integer(1, 4), 4)

    def lowest(level: Real, _: Real) -> Real:
        if not 0 <= level <= 1:
            raise Undefined("a quantile's level is not between 0 and 1")
        return atoms[max(int((4 * level).ceil()) - 1, 0)]

    return {
        **law,
        "least": atoms[0],
        "greatest": atoms[-1],
        "q": q,
        "Q_": Function(lowest),
        "range": [atoms[0] - 1, *atoms, atoms[-1] + 1],
    }


def _on_the_side(dice: Dice, end: Callable[[Drawn], Real], side: int) -> Drawn | None:
    point = _interval(dice, _bounded(dice))
    edge = real(fractions([end(point)])[0].limit_denominator(10**6)) + fmpq(side, 10**4)
    if not 0 < edge < 1:
        return None
    mu = dice.between(edge, 1, "[)") if side > 0 else dice.between(0, edge, "(]")
    return {**point, "mu": mu, "t": dice.between(edge - fmpq(1, 10**5), mu)}


@meaning(f"x, mu, {TAILS}", SAMPLES + " and mu below the interval", count=15)
def missed_below(dice: Dice) -> Drawn | None:
    return _on_the_side(dice, lambda point: lower(point["alpha_L"], point["x"]), -1)


@meaning(f"x, mu, t, {TAILS}", SAMPLES + " and mu above the interval", count=15)
def missed_above(dice: Dice) -> Drawn | None:
    return _on_the_side(dice, lambda point: upper(point["alpha_U"], point["x"]), 1)


@meaning(
    f"laws, mu, alpha, {TAILS}", "products of two-point laws, with n of 1 or 2", count=15, confirms=False
)
def common_mean(dice: Dice) -> Drawn:
    """The observed sample is random here too, since the coverage statement is written with it."""
    n, mu = dice.integer(1, 2), dice.between()
    low, high = dice.between(0, mu, "[)"), dice.pick([ONE, dice.between(mu, 1)])
    share = (mu - low) / (high - low)
    law = ((low, 1 - share), (high, share))
    tight = gaffke(*[high / mu] * n)
    # At a level that the test attains, the lower end equals the mean with positive probability.
    tails = dice.pick([None, {"alpha_L": tight, "alpha_U": (1 - tight) / 3, "alpha": (1 + tight) / 2}])
    mean_square = dot([low * low, high * high], [1 - share, share])
    return {
        **_interval(dice, (mu,) * n, tails),
        **independent([law] * n, lambda x: {**vector("X", x), **vector("x", x), "point": x}),
        **{"mu": mu, "sigma": arb(mean_square - mu * mu).sqrt()},
    }


def _constant(dice: Dice, equal_tails: bool) -> Drawn:
    mu = dice.between()
    point = _interval(dice, (mu,) * dice.integer(1, 5))
    if equal_tails:
        point |= dict.fromkeys(("alpha_L", "alpha_U", "q"), point["alpha"] / 2)
    return {**point, "mu": mu}


@meaning(f"n, mu, {TAILS}", "with n from 1 to 5 equal observations", count=15)
def constant_sample(dice: Dice) -> Drawn:
    return _constant(dice, False)


@meaning("n, mu, alpha", "with n from 1 to 5 equal observations", count=9)
def constant_equal_tails(dice: Dice) -> Drawn:
    point = _constant(dice, True)
    return {**point, "L": lower(point["q"], point["x"]), "U": upper(point["q"], point["x"])}


def _density(knots: Vector, t: Real) -> Real:
    if compare(t, min(knots)) == 0 or compare(t, max(knots)) == 0:
        raise Undefined("the density may jump at an outermost knot")
    return real(dirichlet.pdf(fractions(knots), fractions([t])[0]))


@meaning("a, t", "with n from 1 to 5 and distinct knots", count=60)
def spline(dice: Dice) -> Drawn | None:
    n = dice.integer(1, 5)
    a = [dice.between(-1, 2, "[]") for _ in range(n + 1)]
    if len(set(a)) <= n:
        return None
    return {
        **vector("a", a, 0),
        **weights(n, lambda d: {"W_": lambda knots: dot(knots, d)}),
        **{"n": n, "t": dice.between(min(a) - fmpq(1, 7), max(a) + fmpq(1, 7)), "range": integers(0, n)},
        **{"F_": Function(cdf), "f_": Function(_density), "support": (min(a), max(a))},
    }


@meaning("n, x", "with n from 1 to 5")
def knots_of_sample(dice: Dice) -> Drawn:
    x = dice.evalues(dice.integer(1, 5))
    ends = {"lower_knots": (ZERO, *x), "upper_knots": (*x, ONE), "upper_knots_first": (ONE, *x)}
    return {**sample(dice, x), **vector("X", x), **ends, "F_": Function(cdf), "knots": len(x) + 1}


@meaning("sigma", "laws on two points of [0, 1]", count=12, confirms=False)
def deviations(dice: Dice) -> Drawn:
    share, high = dice.pick([fmpq(1, 2), dice.between()]), dice.pick([ONE, dice.between(ends="[]")])
    return {"sigma": high * power(share * (1 - share), fmpq(1, 2))}
