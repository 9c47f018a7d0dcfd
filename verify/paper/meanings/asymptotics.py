"""Section 6. A limit is watched on samples of zeros and ones, where the endpoints are beta quantiles."""

from collections.abc import Sequence
from functools import cache, partial
from math import isqrt, log
from typing import Any

from flint import arb, fmpq

from verify.paper.deciding.chance import Exponentials, Finite, Simplex
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, Real, approximate, power, real
from verify.paper.deciding.values import Function, Law, level, normal, normal_quantile
from verify.paper.meanings.intervals import constant_equal_tails
from verify.paper.meanings.symbols import Drawn, dot, indexed, integers, meaning, vector

STAGES = (10**4, 10**6, 10**8)
LIMITS = "sequences of samples, up to the size 100,000,000"
_CELLS = 40
"""A continuous law is cut into this many cells of equal probability. Tail levels are multiples of one."""
_SMALL_ORDERS = (Function(lambda size: ZERO), Function(lambda size: size))


def _moments(values: Sequence[Real], counts: Sequence[int] | None = None) -> tuple[Real, Real]:
    """The mean and the standard deviation, with the count as divisor."""
    shares = [fmpq(c, sum(counts)) for c in counts] if counts else [fmpq(1, len(values))] * len(values)
    mean = dot(values, shares)
    return mean, power(dot([(value - mean) ** 2 for value in values], shares), fmpq(1, 2))


def _only(size: int, value: Real) -> dict[int, Real]:
    """A quantity whose index is the size of the one sample at hand."""
    return {size: value}


def _summaries(n: int, values: Sequence[Real], counts: Sequence[int]) -> Drawn:
    found: Drawn = {}
    for (mean, sd), extra in {
        ("bar X_", "hat sigma_"): [],
        ("bar a_L_", "s_L_"): [ZERO],
        ("bar a_U_", "s_U_"): [ONE],
    }.items():
        moments = _moments([*values, *extra], [*counts, *[1] * len(extra)])
        found |= {mean: _only(n, moments[0]), sd: _only(n, moments[1])}
    return {**found, "n": fmpq(n)}


@meaning("X, q", "with n from 1 to 6")
def sample_moments(dice: Dice) -> Drawn:
    n = dice.integer(1, 6)
    x = [dice.between(ends="[]") for _ in range(n)]
    return {**vector("X", x), **_summaries(n, x, [1] * n), "q": dice.between()}


@meaning("a, E, j", "with m from 2 to 6")
def triangular_array(dice: Dice) -> Drawn | None:
    m = dice.integer(2, 6)
    a, e = [dice.between(ends="[]") for _ in range(m)], [dice.above(0) for _ in range(m)]
    if len(set(a)) == 1:
        return None
    d, (mean, sd) = [value / sum(e) for value in e], _moments(a)
    norm = arb(dot(*[[value - mean for value in a]] * 2)).sqrt()

    def row(values: Sequence[Real]) -> dict[tuple[int, int], Real]:
        return {(j, m): value for j, value in indexed(values).items()}

    return {
        **vector("E", e),
        **{"m": m, "j": dice.integer(1, m), "range": integers(1, m), "a": tuple(a), "a_": row(a)},
        **{"bar a_": _only(m, mean), "s_": _only(m, sd), "W_": _only(m, dot(a, d)), "D^()_": row(d)},
        "b_": row([(value - mean) / norm for value in a]),
    }


@meaning("m", "with m from 2 to 6", count=6)
def array_weights(dice: Dice) -> Drawn:
    m = dice.integer(2, 6)
    return {"m": m, **Simplex(m, lambda d: {"bf D^()_": _only(m, d)}).symbols()}


@cache
def _beta_quantile(a: int, b: int, q: float) -> Real:
    from scipy.special import betaincinv

    return real(float(betaincinv(a, b, q)))


def _observed(n: int, ones: int, tails: Drawn) -> Drawn:
    """The symbols that depend on a sample of n with this many ones."""

    def end(a: int, b: int, upper: bool) -> Function:
        def call(alpha: Real, *_: Any) -> Real:
            return _beta_quantile(a, b, approximate(level(1 - alpha if upper else alpha)))

        return Function(call, ("bf X",))

    low, high = end(ones, n - ones + 1, False), end(ones + 1, n - ones, True)
    return {"L_": low, "U_": high, "L": low.call(tails["alpha_L"]), "U": high.call(tails["alpha_U"])}


def _limits(dice: Dice, equal_tails: bool) -> Drawn:
    mu, cells = dice.pick([fmpq(1, 5), fmpq(3, 10), fmpq(7, 10)]), dice.integer(1, 6)
    left, right = fmpq(cells, _CELLS), fmpq(cells + (0 if equal_tails else dice.integer(1, 6)), _CELLS)
    tails = {"alpha_L": left, "alpha_U": right, "alpha": left + right}
    sigma = arb(mu * (1 - mu)).sqrt()
    scores = [normal_quantile(fmpq(2 * cell + 1, 2 * _CELLS)) for cell in range(_CELLS)]

    def stage(n: int) -> Drawn:
        ones = int(n * mu) + isqrt(n) // 4
        counts = [round(approximate(n * mu + score * sigma * isqrt(n))) for score in scores]
        outcomes = [
            ({**_observed(n, k, tails), "Z": z}, fmpq(1, _CELLS)) for k, z in zip(counts, scores, strict=True)
        ]
        mean, sd = _moments([ZERO, ONE], [n - ones, ones])
        average = Law("W", lambda t: ZERO, lambda q: _beta_quantile(ones, n - ones, approximate(level(q))))
        return {
            **_summaries(n, [ZERO, ONE], [n - ones, ones]),
            **_observed(n, ones, tails),
            **Finite(outcomes).symbols(),
            # The array has two values, so a maximum over it is one over its first and last entries.
            "range": [ONE, fmpq(n)],
            "b_": {(j, n): (value - mean) / sd / isqrt(n) for j, value in ((1, ZERO), (n, ONE))},
            **{"m": fmpq(n), "bar a_": _only(n, mean), "s_": _only(n, sd), "W_": _only(n, average)},
        }

    stages = [stage(n) for n in STAGES]
    return {
        **stages[-1],
        **tails,
        **{"mu": mu, "sigma": sigma, "s": sigma, "bf X": (), "q": left, "stages": stages},
        **{"o": _SMALL_ORDERS[0], "small orders": _SMALL_ORDERS},
        "Q_": Function(lambda q, law: law.quantile(q)),
        "Width": Function(lambda interval: interval),
    }


def _sized_by(point: Drawn, other: str) -> Drawn:
    """The size of a sample is n, and that of an array m. Where one is meant, the other has no value."""
    stages = [{name: value for name, value in stage.items() if name != other} for stage in point["stages"]]
    return {**{name: value for name, value in point.items() if name != other}, "stages": stages}


@meaning("mu, alpha_L, alpha_U, n", LIMITS, count=3, confirms=False)
def limits(dice: Dice) -> Drawn:
    return _sized_by(_limits(dice, False), "m")


@meaning("mu, m", LIMITS, count=3, confirms=False)
def array_limits(dice: Dice) -> Drawn:
    return _sized_by(_limits(dice, False), "n")


@meaning("mu, m", LIMITS, count=3, confirms=False, remark="The laws are compared by 40 quantiles.")
def limit_in_law(dice: Dice) -> Drawn:
    point = array_limits(dice)
    for stage in point["stages"]:
        m = int(stage["m"])
        values = [stage["W_"][m].quantile(fmpq(2 * cell + 1, 2 * _CELLS)) for cell in range(_CELLS)]
        stage["outcomes"] = Finite([({"W_": _only(m, value)}, fmpq(1, _CELLS)) for value in values])
    return point


@meaning("mu, alpha, n", LIMITS, count=3, confirms=False)
def equal_tail_limits(dice: Dice) -> Drawn:
    point = _limits(dice, True)
    for stage in point["stages"]:
        stage["I_"] = _only(int(stage["n"]), stage["U"] - stage["L"])
    return point


@meaning("m", "stratified samples of exponentials, up to the size 400", count=1, confirms=False)
def large_numbers(dice: Dice) -> Drawn:
    def stage(m: int) -> Drawn:
        draws = [-arb(fmpq(2 * j + 1, 2 * m)).log() for j in range(m)]
        return {"m": fmpq(m), "range": integers(1, m), **vector("E", draws)}

    stages = [stage(m) for m in (4, 40, 400)]
    return {**stages[-1], "stages": stages, "small orders": _SMALL_ORDERS}


@meaning(
    "m",
    "arrays, up to the size 100",
    count=1,
    confirms=False,
    remark="The laws are compared by four cumulants.",
)
def central_limit(dice: Dice) -> Drawn:
    def stage(m: int) -> Drawn:
        return {
            **{"m": fmpq(m), "range": integers(1, m), "exponentials": Exponentials(m, partial(vector, "E"))},
            "b_": {(j, m): fmpq((-1) ** j, isqrt(m)) for j in range(1, m + 1)},
        }

    stages = [stage(m) for m in (16, 100)]
    return {**stages[-1], "stages": stages}


@meaning("mu, alpha, n", "samples of size 100,000,000", count=3, confirms=False)
def rates(dice: Dice) -> Drawn:
    """The power of n, to the nearest half, at which the width falls; and the normal interval's width."""
    point = _limits(dice, True)
    n, tail = point["n"], point["alpha_L"]

    def rate(widths: Sequence[Real]) -> Real:
        slope = log(approximate(widths[-1] / widths[-2]), STAGES[-1] / STAGES[-2])
        return power(n, fmpq(round(2 * slope), 2))

    constant = [1 - _beta_quantile(size, 1, approximate(tail)) for size in STAGES]
    law = normal(ZERO, point["sigma"] ** 2 / n)
    return {
        **point,
        "constant_rate": rate(constant),
        "usual_rate": rate([stage["U"] - stage["L"] for stage in point["stages"]]),
        "normal_width": law.quantile(1 - tail) - law.quantile(tail),
    }


@meaning(
    "mu, alpha, n",
    "with n from 1 to 5 equal observations",
    count=6,
    remark="The remainder is only watched, up to n = 100,000,000.",
)
def degenerate_width(dice: Dice) -> Drawn:
    stages = [{"n": fmpq(n)} for n in STAGES]
    return {
        **constant_equal_tails(dice),
        "stages": stages,
        "o": _SMALL_ORDERS[0],
        "small orders": _SMALL_ORDERS,
    }


@meaning("", "by the definition of Z", count=1)
def standard_normal(dice: Dice) -> Drawn:
    return {**Simplex(2, lambda _: {"Z": normal(ZERO, ONE)}).symbols()}


@meaning("alpha, t", "with 0 < t < alpha/2")
def tail_split(dice: Dice) -> Drawn:
    alpha = dice.between()
    t = dice.between(0, alpha / 2)

    def width(left: Real) -> Real:
        return -normal_quantile(alpha - left) - normal_quantile(left)

    density = Function(lambda z: (-arb(z) * z / 2).exp() / (2 * arb.pi()).sqrt())
    return {"alpha": alpha, "t": t, "alpha_L": t, "g": Function(width), "phi": density}
