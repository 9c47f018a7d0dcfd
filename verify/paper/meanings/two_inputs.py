"""Section 3."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath
from flint import arb, fmpq

from proofs.oracle import admissible
from proofs.oracle.surds import to_mpf
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, Real, compare, monotone, power, real
from verify.paper.deciding.values import Function
from verify.paper.meanings.symbols import (
    Vector,
    fractions,
    gaffke,
    improved,
    independent,
    indexed,
    meaning,
    null_law,
    tau,
    two_point,
    vector,
)

Drawn = dict[str, Any]
MIXED = "with 0 <= a < 1 < b"


def _boundary(alpha: Real, a: Real) -> Real:
    return monotone(lambda exact: admissible.boundary(*exact), [a, alpha])


def _level(s: Real) -> Drawn:
    """The level is 1 - s^2, so that its root is rational."""
    return {
        "s": s,
        "alpha": 1 - s * s,
        "s_": lambda alpha: power(1 - alpha, fmpq(1, 2)),
        "B_": Function(_boundary),
        "T": _boundary(1 - s * s, ZERO),
    }


def _pair(a: Real, b: Real) -> Drawn:
    return {"a": a, "b": b, "point": (a, b)}


@meaning("x", "with x >= 0")
def one_input(dice: Dice) -> Drawn:
    return {"x": dice.evalue()}


@meaning("x", "with 0 <= x <= 1", count=12)
def one_small(dice: Dice) -> Drawn:
    return {"x": dice.between(ends="[]")}


@meaning("x", "with x > 1", count=12)
def one_above(dice: Dice) -> Drawn:
    return {"x": dice.above()}


def _test_function(at: Real) -> Real:
    return 1 / (at + 7)


@meaning("a, b", MIXED, remark="Each law is represented by its integral of 1/(x + 7).")
def two_point_law(dice: Dice) -> Drawn:
    def law(a: Real, b: Real) -> Real:
        return sum((mass * _test_function(atom) for atom, mass in two_point(a, b)), ZERO)

    return {**_pair(dice.between(ends="[)"), dice.above()), "Q_": law, "delta_": _test_function}


@meaning("law, a, b", "laws on five atoms", count=18, confirms=False)
def mixture(dice: Dice) -> Drawn | None:
    atoms = sorted({dice.between(ends="[)"), dice.between(), ONE, dice.above(), dice.above()})
    raw = [dice.between() for _ in atoms]
    law = {atom: mass / sum(raw) for atom, mass in zip(atoms, raw, strict=True)}
    if dice.edges and dice.integer(0, 1):
        law = dict(two_point(atoms[0], atoms[-1]))
    below, above = (
        sum((max(side * (x - 1), ZERO) * mass for x, mass in law.items()), ZERO) for side in (-1, 1)
    )
    if above > below:
        return None
    a, b, theta = min(law), max(law), above / below

    def part(side: int, factor: Real = ONE) -> Function:
        return Function(lambda x: factor * law.get(x, ZERO) * int(side * (x - 1) > 0), ("a",))

    # The weight of the pair (a, b) is what puts mass on b in proportion to the laws of a and of b.
    weight = law[b] * (1 - a) * law[a] / below / two_point(a, b)[1][1]
    return {
        **{"law": tuple(law.items()), "atoms": list(law), "a": a, "b": b},
        **{"d": below, "tilde d": above, "theta": theta},
        **{"mu_-": part(-1), "mu_+": part(1), "tilde mu_-": part(-1, theta)},
        "rho": Function(lambda low, high: weight * int((low, high) == (a, b))),
    }


@meaning("x, y", "of the quadrant", count=90)
def any_pair(dice: Dice) -> Drawn:
    x, y = dice.evalues(2)
    strict = compare(improved(x, y), gaffke(x, y)) < 0
    return {**_pair(min(x, y), max(x, y)), "x": x, "y": y, "strict": strict}


@meaning("x, y", "with x, y <= 1", count=18)
def low_pair(dice: Dice) -> Drawn:
    x, y = dice.between(ends="[]"), dice.between(ends="[]")
    return {"x": x, "y": y, "F": Function(gaffke)}


@meaning("x, y", "with x, y >= 1")
def high_pair(dice: Dice) -> Drawn:
    return {"x": dice.above(1, closed=True), "y": dice.above(1, closed=True)}


@meaning("x, y", "pairs, for each of K_2 and the improved rule", confirms=False)
def dominating_merger(dice: Dice) -> Drawn:
    x, y = dice.evalues(2)
    rule = dice.pick([gaffke, improved])
    return {"x": x, "y": y, "point": (x, y), "F": Function(lambda *z: rule(*_spread(z)), ("point",))}


@meaning("x, y", "pairs of the upper quadrant, for K_2", count=12, confirms=False)
def high_merger(dice: Dice) -> Drawn:
    return {**high_pair(dice), "F": Function(gaffke)}


def _spread(arguments: tuple[Any, ...]) -> Vector:
    return arguments[0] if len(arguments) == 1 else arguments


@meaning("a, b, alpha", MIXED + " and 0 < alpha < 1", count=90)
def mixed(dice: Dice) -> Drawn:
    level, a = _level(dice.between()), dice.between(ends="[)")
    edge = _boundary(level["alpha"], a)
    b = dice.pick([dice.between(1, edge), dice.above(edge), edge if dice.edges else dice.above()])
    rejects = compare(improved(a, b), level["alpha"]) <= 0
    return {**_pair(a, b), **level, "t": tau(a, b), "rejects": rejects, "improved": improved(a, b)}


def _gap(a: Real, s: Real) -> Real:
    """K_2 less the improved rule, on the level set of 1 - s^2."""
    b = _boundary(1 - s * s, a)
    return gaffke(a, b) - improved(a, b)


@cache
def _widest_a(s: Real) -> Real:
    """Where the gap is greatest on a level set: the simple fraction on which bisection closes."""
    low, high = _peak(lambda a: _gap(a, s), 50)
    return real(fractions([(low + high) / 2])[0].limit_denominator(10**6))


def _peak(function: Callable[[Real], Real], steps: int) -> tuple[Real, Real]:
    """Numbers on both sides of the one maximum of a function on (0, 1)."""
    low, high, step = ZERO, ONE, fmpq(1, 2 ** (steps + 20))
    for _ in range(steps):
        middle = (low + high) / 2
        low, high = (middle, high) if function(middle + step) > function(middle) else (low, middle)
    return low - step, high + step


@meaning("a, b, t", MIXED + " and t = tau(a, b)")
def at_root(dice: Dice) -> Drawn:
    """The point is drawn on a level set, where tau is rational."""
    level, a = _level(dice.between()), dice.between(ends="[)")
    b = _boundary(level["alpha"], a)
    return {**_pair(a, b), **level, "t": tau(a, b), "Delta": Function(_gap, ("a", "s"))}


@meaning("s", "with 0 < s < 1 and the a that makes the gap greatest, found by bisection", count=12)
def widest_on_level(dice: Dice) -> Drawn:
    level = _level(dice.between())
    a = _widest_a(level["s"])

    def greatest(s: Real) -> Real:
        # For the derivative s moves a little. The best a moves too, but that is of second order.
        return _gap(_widest_a(real(fractions([s])[0].limit_denominator(10**4))), s)

    return {**level, **_pair(a, _boundary(level["alpha"], a)), "Delta_max": Function(greatest, ("s",))}


@meaning("alpha", "with a = 1 on the boundary", count=12)
def corner(dice: Dice) -> Drawn:
    level = _level(dice.between())
    return {**level, **_pair(ONE, _boundary(level["alpha"], ONE))}


@meaning("laws, alpha", "pairs of two-point laws", confirms=False)
def null_pair(dice: Dice) -> Drawn:
    marginals = [null_law(dice), dice.pick([null_law(dice)] * 3 + [((ZERO, ONE),)])]
    means = [sum((atom * mass for atom, mass in law), ZERO) for law in marginals]

    def bind(e: Vector) -> Drawn:
        rescaled = [value / mean if mean else ONE for value, mean in zip(e, means, strict=True)]
        return {**vector("E", e), **vector("tilde E", rescaled)}

    point = independent(marginals, bind)
    high = [law[-1][0] for law in marginals]
    alpha = dice.pick([dice.between(ends="[]"), 1 / max(ONE, high[0] * high[1])])
    return {**point, "m_": indexed(means), "i": dice.integer(1, 2), "alpha": alpha}


@meaning("laws, alpha", "among the two-point laws of mean one")
def markov(dice: Dice) -> Drawn:
    law = two_point(dice.between(ends="[)"), dice.above())
    alpha = dice.pick([dice.between(), 1 / law[1][0]])
    return {**independent([((ONE, ONE),), law], lambda x: vector("X", x)), "alpha": alpha}


def _four_states(dice: Dice, rejected: tuple[bool, bool] | None) -> Drawn:
    """Two laws of mean one. `rejected` says which of (b_1, a_2) and (a_1, b_2) the improved rule rejects."""
    level = _level(dice.between())
    a = [dice.between(ends="[)"), dice.between(ends="[)")]
    edges = [_boundary(level["alpha"], low) for low in reversed(a)]
    b = [dice.above(), dice.above()]
    if rejected:
        b = [
            dice.above(e, closed=True) if r else dice.between(1, e)
            for e, r in zip(edges, rejected, strict=True)
        ]
    marginals = [two_point(*pair) for pair in zip(a, b, strict=True)]
    sides = [compare(improved(a[1 - i], b[i]), level["alpha"]) <= 0 for i in (0, 1)]
    return {
        **level,
        **independent(marginals, lambda x: vector("X", x)),
        **{"a_": indexed(a), "b_": indexed(b), "i": dice.integer(1, 2)},
        **{"a_1": a[0], "a_2": a[1], "b_1": b[0], "b_2": b[1], "first": sides[0], "second": sides[1]},
        "r_": indexed(law[0][1] for law in marginals),
        "p_": indexed(law[1][1] for law in marginals),
    }


STATES = "a_1, a_2, b_1, b_2, s, i"


@meaning(STATES, "with 0 <= a_i < 1 < b_i and 0 < s < 1", count=60)
def four_states(dice: Dice) -> Drawn:
    return _four_states(dice, (dice.integer(0, 1) == 1, dice.integer(0, 1) == 1))


@meaning(STATES, "where the high-high state is rejected")
def top_rejected(dice: Dice) -> Drawn | None:
    point = _four_states(dice, None)
    alpha = dice.between(improved(point["b_1"], point["b_2"]), 1, "[)")
    return {**point, "alpha": alpha, "s": power(1 - alpha, fmpq(1, 2))}


@meaning(STATES, "where the first side state alone is rejected")
def one_side(dice: Dice) -> Drawn:
    return _four_states(dice, (True, False))


@meaning(STATES, "where both side states are rejected", count=60)
def both_sides(dice: Dice) -> Drawn:
    return _four_states(dice, (True, True))


def _witness(dice: Dice) -> Drawn:
    """A point, and a level q below the improved rule's value there."""
    point = at_root(dice)
    a, b = point["a"], point["b"]
    t_q = dice.above(point["t"])
    q = gaffke(ZERO, t_q)

    def rule(x: Real, y: Real) -> Real:
        return q if (x, y) == (a, b) else gaffke(x, y)

    def outside_corner(t: Real) -> Real:
        return 1 - two_point(a, t)[0][1] * two_point(ZERO, b)[0][1]

    states = independent([two_point(a, t_q), two_point(ZERO, b)], lambda z: {"X": z[0], "Y": z[1]})
    return {
        **_pair(a, b),
        **states,
        **{"c": improved(a, b), "q": q, "t_q": t_q, "t_": lambda level: _boundary(level, ZERO)},
        **{"F": Function(rule, ("X", "Y")), "pi": Function(outside_corner), "t": dice.above()},
    }


@meaning("a, b, q, t_q, t", MIXED + ", t > 1 and q below the improved rule")
def witness(dice: Dice) -> Drawn:
    return _witness(dice)


@meaning("a, b, q, t_q", MIXED + " and q below the improved rule, in the state (t_q, 0)", count=18)
def witness_side(dice: Dice) -> Drawn:
    return {**_witness(dice), "Y": ZERO}


@meaning("a, b, x, y", "with (x, y) in the cone above (a, b)")
def cone(dice: Dice) -> Drawn:
    a, b = dice.between(ends="[)"), dice.above()
    x, y = dice.pick([dice.between(a, 1, "[]"), dice.above(a, closed=True)]), dice.above(b, closed=True)
    return {"a": a, "b": b, "x": x, "y": y}


@meaning("a, b", MIXED, count=6, remark="The sets are taken within a grid of 49 pairs at each.")
def cone_as_set(dice: Dice) -> Drawn:
    a, b = dice.between(), dice.above()
    axis = [ZERO, a / 2, a, ONE, (1 + b) / 2, b, 2 * b]
    grid = [(x, y) for x in axis for y in axis]

    def above(low: Real, high: Real) -> frozenset[Vector]:
        return frozenset((x, y) for x, y in grid if (x >= low and y >= high) or (y >= low and x >= high))

    return {"a": a, "b": b, "range": grid, "cal U_": above}


@meaning("t", "at a = 1/2 and b = 2", count=9)
def golden(dice: Dice) -> Drawn:
    a, b, t = fmpq(1, 2), fmpq(2), dice.above(0)
    root = tau(a, b)
    return {**_pair(a, b), "t": t, "root": root, "polynomial": (t - root) * (t - a * b / root)}


@meaning("", "as it stands", count=1)
def constants(dice: Dice) -> Drawn:
    return {"point": None}


@meaning(
    "",
    "at the maximum",
    count=1,
    remark="The maximum is located by Newton's method, and compared with a grid.",
)
def widest(dice: Dice) -> Drawn:
    def slopes(*at: Any) -> list[Any]:
        a, s = (real(Fraction(str(value))) for value in at)
        step = fmpq(1, 10**20)
        rises = (_gap(a + step, s) - _gap(a - step, s), _gap(a, s + step) - _gap(a, s - step))
        return [to_mpf(*fractions([rise / step])) for rise in rises]

    with mpmath.workdps(40):
        a, s = (real(Fraction(str(value))) for value in mpmath.findroot(slopes, (0.6, 0.6), tol=1e-60))
    error = arb(0, 1e-20)
    a, b, s = a + error, _boundary(1 - s * s, a) + error, s + error
    grid = [(fmpq(i, 5), fmpq(j, 5)) for i in range(15) for j in range(15)]
    return {"s": s, "a_*": a, "b_*": b, "range": [*grid, (a, b)]}
