"""Section 3: the laws in the proofs that the improved rule is valid and cannot be improved."""

from itertools import product

from flint import fmpq

from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, Real, compare, power
from verify.paper.deciding.values import Function
from verify.paper.meanings.symbols import (
    Drawn,
    Vector,
    gaffke,
    improved,
    independent,
    indexed,
    meaning,
    null_law,
    two_point,
    vector,
)
from verify.paper.meanings.two_inputs import MIXED, at_level, at_pair, at_root, boundary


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


@meaning("laws, i", "pairs of laws, of which the i-th has mean 0", count=6, confirms=False)
def zero_mean(dice: Dice) -> Drawn | None:
    point = null_pair(dice)
    return point if point["m_"][point["i"]] == 0 else None


@meaning("laws, alpha", "among the two-point laws of mean one")
def markov(dice: Dice) -> Drawn:
    law = two_point(dice.between(ends="[)"), dice.above())
    alpha = dice.pick([dice.between(), 1 / law[1][0]])
    return {**independent([((ONE, ONE),), law], lambda x: vector("X", x)), "alpha": alpha}


def _four_states(dice: Dice, rejected: tuple[bool, bool] | None) -> Drawn:
    """Two laws of mean one. `rejected` says which of (b_1, a_2) and (a_1, b_2) the improved rule rejects."""
    level = at_level(dice.between())
    a = [dice.between(ends="[)"), dice.between(ends="[)")]
    edges = [boundary(level["alpha"], low) for low in reversed(a)]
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
        "states": frozenset(product(*zip(a, b, strict=True))),
        **{"first_side": (b[0], a[1]), "second_side": (a[0], b[1]), "Q_": two_point},
        "r_": indexed(law[0][1] for law in marginals),
        "p_": indexed(law[1][1] for law in marginals),
    }


STATES = "a_1, a_2, b_1, b_2, s, i"


@meaning(STATES, "with 0 <= a_i < 1 < b_i and 0 < s < 1", count=60)
def four_states(dice: Dice) -> Drawn:
    return _four_states(dice, (dice.integer(0, 1) == 1, dice.integer(0, 1) == 1))


@meaning(STATES, "pairs of laws of mean one", count=24, confirms=False)
def component_pair(dice: Dice) -> Drawn:
    point = four_states(dice)
    return {**point, "C_": indexed(point["laws"]), "range": [z["X"] for z, _ in point["outcomes"].outcomes]}


@meaning(STATES, "where the high-high state is rejected")
def top_rejected(dice: Dice) -> Drawn | None:
    point = _four_states(dice, None)
    alpha = dice.between(improved(point["b_1"], point["b_2"]), 1, "[)")
    return {**point, "alpha": alpha, "s": power(1 - alpha, fmpq(1, 2))}


@meaning(STATES, "where the first side state alone is rejected")
def one_side(dice: Dice) -> Drawn:
    point = _four_states(dice, (True, False))
    masses = [
        mass for z, mass in point["outcomes"].outcomes if compare(improved(*z["X"]), point["alpha"]) <= 0
    ]
    return {**point, "rejection": sum(masses, ZERO)}


@meaning(STATES, "where both side states are rejected", count=60)
def both_sides(dice: Dice) -> Drawn:
    return _four_states(dice, (True, True))


def _witness(dice: Dice) -> Drawn:
    """A point, and a level q below the improved rule's value there."""
    point = at_root(dice)
    a, b = point["a"], point["b"]
    t_q = dice.above(point["t"])
    q = gaffke(ZERO, t_q)
    share = dice.pick([ONE, q / 2])

    def rule(x: Real, y: Real) -> Real:
        return q if (x, y) == (a, b) else share * gaffke(x, y)

    def outside_corner(t: Real) -> Real:
        return 1 - two_point(a, t)[0][1] * two_point(ZERO, b)[0][1]

    states = independent([two_point(a, t_q), two_point(ZERO, b)], lambda z: {"X": z[0], "Y": z[1]})
    return {
        **at_pair(a, b),
        **states,
        **{"low_state": (a, ZERO), "side_state": (t_q, ZERO)},
        **{"c": improved(a, b), "q": q, "t_q": t_q, "t_": lambda level: boundary(level, ZERO)},
        **{"F": Function(rule, ("X", "Y")), "pi": Function(outside_corner), "t": dice.above()},
    }


@meaning("a, b, q, t_q, t", MIXED + ", t > 1 and q below the improved rule")
def witness(dice: Dice) -> Drawn:
    return _witness(dice)


@meaning("a, b, q, t_q, X, Y", MIXED + " and q below the improved rule, in any state", count=18)
def witness_state(dice: Dice) -> Drawn:
    point = _witness(dice)
    return {**point, **dice.pick(point["outcomes"].outcomes)[0]}


@meaning("a, b, q, t_q", MIXED + " and q below the improved rule, in the state (t_q, 0)", count=18)
def witness_side(dice: Dice) -> Drawn:
    return {**_witness(dice), "Y": ZERO}


@meaning("a, b, q", MIXED + " and q below the improved rule, in the state (a, b)", count=9)
def witness_point(dice: Dice) -> Drawn:
    point = _witness(dice)
    return {**point, "X": point["a"]}
