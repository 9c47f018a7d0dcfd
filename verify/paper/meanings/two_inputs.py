"""Section 3: the two rules, their level sets and their gap."""

from collections.abc import Callable
from fractions import Fraction
from functools import cache
from typing import Any

import mpmath
from flint import arb, fmpq

from proofs.oracle import admissible
from proofs.oracle.surds import to_mpf
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import INFINITY, ONE, ZERO, Real, compare, monotone, power, real
from verify.paper.deciding.values import Function
from verify.paper.meanings.symbols import (
    Drawn,
    Vector,
    flat,
    fractions,
    gaffke,
    improved,
    meaning,
    point_mass,
    tau,
    two_point,
)

MIXED = "with 0 <= a < 1 < b"


def boundary(alpha: Real, a: Real) -> Real:
    return monotone(lambda exact: admissible.boundary(*exact), [a, alpha])


def at_level(s: Real) -> Drawn:
    """The level is 1 - s^2, so that its root is rational."""
    return {
        "s": s,
        "alpha": 1 - s * s,
        "s_": lambda alpha: power(1 - alpha, fmpq(1, 2)),
        "B_": Function(boundary),
        "T": boundary(1 - s * s, ZERO),
    }


def at_pair(a: Real, b: Real) -> Drawn:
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

    return {**at_pair(dice.between(ends="[)"), dice.above()), "Q_": law, "delta_": _test_function}


@meaning("atoms", "with seven atoms", count=3, remark="The classes are taken within the laws on those atoms.")
def extreme_laws(dice: Dice) -> Drawn:
    atoms = (
        ZERO,
        dice.between(0, fmpq(1, 2)),
        dice.between(fmpq(1, 2)),
        ONE,
        dice.between(1, 2),
        fmpq(2),
        dice.above(2),
    )
    pairs = frozenset(two_point(a, b) for a in atoms[:3] for b in atoms[4:])
    return {
        **{"atoms": atoms, "range": atoms, "delta_": point_mass, "Q_": two_point},
        "neutral": point_mass(ONE),
        **{"cal C": pairs | {point_mass(ONE)}, "cal C_": {1: pairs | set(map(point_mass, atoms[:4]))}},
    }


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
    weight_on_a = sum(mass * (x - 1) * law[a] / below for x, mass in law.items() if x > 1)
    return {
        **{"law": tuple(law.items()), "atoms": list(law), "a": a, "b": b},
        **{"d": below, "tilde d": above, "theta": theta},
        **{"mu_-": part(-1), "mu_+": part(1), "tilde mu_-": part(-1, theta)},
        **{"low": (ZERO, ONE), "high": (ONE, INFINITY), "remainder": law[a] - weight_on_a},
        "rho": Function(lambda low, high: weight * int((low, high) == (a, b))),
    }


@meaning("law", "laws of mean one", count=9, confirms=False)
def exact_mixture(dice: Dice) -> Drawn | None:
    point = mixture(Dice(str(dice.between()), edges=True))
    return point if point and sum(atom * mass for atom, mass in point["law"]) == 1 else None


@meaning("x, y", "of the quadrant", count=90)
def any_pair(dice: Dice) -> Drawn:
    x, y = dice.evalues(2)
    strict = compare(improved(x, y), gaffke(x, y)) < 0
    return {**at_pair(min(x, y), max(x, y)), "x": x, "y": y, "strict": strict}


@meaning("x, y", "with x, y <= 1", count=18)
def low_pair(dice: Dice) -> Drawn:
    x, y = dice.between(ends="[]"), dice.between(ends="[]")
    return {"x": x, "y": y, "F": Function(gaffke)}


@meaning("x, y", "with x, y >= 1")
def high_pair(dice: Dice) -> Drawn:
    x, y = dice.above(1, closed=True), dice.above(1, closed=True)
    masses = [two_point(ZERO, value)[1][1] if value > 1 else ONE for value in (x, y)]
    return {"x": x, "y": y, "x_mass": masses[0], "y_mass": masses[1]}


@meaning("x, y", "pairs, for each of K_2 and the improved rule", confirms=False)
def dominating_merger(dice: Dice) -> Drawn:
    x, y = dice.evalues(2)
    rule = dice.pick([gaffke, improved])
    merger = Function(lambda *z: rule(*flat(z)), ("point",))
    return {**at_pair(min(x, y), max(x, y)), "x": x, "y": y, "c": improved(x, y), "F": merger}


@meaning("x, y", "pairs of the upper quadrant, for K_2 and the constant 1", count=12, confirms=False)
def high_merger(dice: Dice) -> Drawn:
    return {**high_pair(dice), "F": Function(dice.pick([gaffke, lambda x, y: ONE]))}


@meaning("a, b, alpha", MIXED + " and 0 < alpha < 1", count=90)
def mixed(dice: Dice) -> Drawn:
    level, a = at_level(dice.between()), dice.between(ends="[)")
    edge = boundary(level["alpha"], a)
    b = dice.pick([dice.between(1, edge), dice.above(edge), edge if dice.edges else dice.above()])
    touches = compare(tau(a, b), b) == 0
    rejects = compare(improved(a, b), level["alpha"]) <= 0
    return {
        **at_pair(a, b),
        **level,
        "t": tau(a, b),
        "rejects": rejects,
        "improved": improved(a, b),
        "root_is_b": touches,
        "root_above_b": not touches,
    }


def _gap(a: Real, s: Real) -> Real:
    """K_2 less the improved rule, on the level set of 1 - s^2."""
    b = boundary(1 - s * s, a)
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
    level, a = at_level(dice.between()), dice.between(ends="[)")
    b = boundary(level["alpha"], a)
    return {**at_pair(a, b), **level, "t": tau(a, b), "Delta": Function(_gap, ("a", "s"))}


@meaning("s", "with 0 < s < 1 and the a that makes the gap greatest, found by bisection", count=12)
def widest_on_level(dice: Dice) -> Drawn:
    level = at_level(dice.between())
    a = _widest_a(level["s"])

    def greatest(s: Real) -> Real:
        # For the derivative s moves a little. The best a moves too, but that is of second order.
        return _gap(_widest_a(real(fractions([s])[0].limit_denominator(10**4))), s)

    return {**level, **at_pair(a, boundary(level["alpha"], a)), "Delta_max": Function(greatest, ("s",))}


@meaning("alpha", "with a = 1 on the boundary", count=12)
def corner(dice: Dice) -> Drawn:
    level = at_level(dice.between())
    return {**level, **at_pair(ONE, boundary(level["alpha"], ONE))}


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
    return {**at_pair(a, b), "t": t, "root": root, "polynomial": (t - root) * (t - a * b / root)}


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
    a, b, s = a + error, boundary(1 - s * s, a) + error, s + error
    grid = [(fmpq(i, 5), fmpq(j, 5)) for i in range(15) for j in range(15)]
    return {"s": s, "a_*": a, "b_*": b, "range": [*grid, (a, b)]}
