"""Section 4. Its statements about every merger are tried on finite models, which can only refute them."""

from functools import cache
from itertools import product
from math import prod
from typing import Any

from flint import fmpq

from proofs.oracle import admissible, randomized
from verify.paper.deciding.chance import Finite, Simplex
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, IllFormed, Real, count, real
from verify.paper.deciding.values import Function, entries
from verify.paper.meanings.mean_tests import SIZES, exponentials
from verify.paper.meanings.symbols import (
    INDICATOR,
    Drawn,
    Vector,
    flat,
    fractions,
    gaffke,
    independent,
    indexed,
    integers,
    meaning,
    point_mass,
    product_orthant,
    rule_at,
    sample,
    two_point,
    vector,
)


@meaning("n, x", "with n from 2 to 6", count=60)
def neutral(dice: Dice) -> Drawn:
    n = dice.integer(2, 6)
    m = dice.integer(1, n)
    return {**sample(dice, [*dice.evalues(m), *[ONE] * (n - m)]), "m": m}


@meaning("n, x", "with n from 2 to 5, most of them on neutral faces", count=90)
def faces(dice: Dice) -> Drawn:
    x = [dice.pick([ONE, dice.evalue()]) for _ in range(dice.integer(2, 5))]

    def active(z: Vector) -> frozenset[Real]:
        return frozenset(fmpq(i) for i, value in enumerate(z, 1) if value != 1)

    def coordinates(index: Any) -> Any:
        return tuple(x[int(i) - 1] for i in sorted(index)) if isinstance(index, frozenset) else entry(index)

    def entry(index: Real) -> Real:
        if not 1 <= count(index) <= len(x):
            raise IllFormed(f"there is no x with the index {index}")
        return x[count(index) - 1]

    sizes = {"I": Function(active), "m": Function(lambda z: fmpq(len(active(z))))}
    return {**sample(dice, x), **sizes, "x_": coordinates}


@meaning("n, x, y", "points of neutral faces, for K_n and the face rule", confirms=False)
def face_merger(dice: Dice) -> Drawn:
    x, y = dice.evalues(2)
    rule = dice.pick([gaffke, lambda *z: rule_at(admissible.k_bar, z)])
    merger = Function(lambda n, *z: rule(*entries(z, count(n))))
    return {"n": dice.integer(2, 5), "x": x, "y": y, "x i": x, "y j": y, "F_": merger}


_AXIS = (ZERO, fmpq(1, 2), ONE, fmpq(2), fmpq(4))
_GRID = list(product(_AXIS, repeat=2))
_LEVELS = [fmpq(k, 16) for k in range(17)]


_MARGINALS = [*map(point_mass, _AXIS[:3]), *(two_point(a, b) for a in _AXIS[:2] for b in _AXIS[3:])]


@cache
def _nulls() -> list[dict[Vector, Real]]:
    """The extreme product nulls on the grid."""
    return [
        {(x, y): p * q for x, p in first for y, q in second} for first in _MARGINALS for second in _MARGINALS
    ]


@cache
def _capacity(region: frozenset[Vector]) -> Real:
    return max(sum((mass for z, mass in null.items() if z in region), ZERO) for null in _nulls())


def _cone(x: Vector) -> frozenset[Vector]:
    return frozenset(z for z in _GRID if z[0] >= x[0] and z[1] >= x[1])


def _model(dice: Dice) -> Drawn:
    """A monotone merger F on a grid of 25 points: K_2 with room to spare, rounded up to sixteenths."""
    slack = dice.pick([ONE, fmpq(3, 2), fmpq(2)])
    table = {z: min(ONE, fmpq((16 * slack * gaffke(*z)).ceil(), 16)) for z in _GRID}
    x = dice.pick([z for z in _GRID if table[z] > gaffke(*z) or z[0] > 1])
    t = dice.pick([level for level in _LEVELS if level < table[x]])

    def rule(values: dict[Vector, Real]) -> Function:
        def call(z: Vector) -> Real:
            if z not in values:
                raise IllFormed("a rule is applied to something that is not a point")
            return values[z]

        return Function(call, ("point",))

    def region(function: Function, alpha: Real) -> frozenset[Vector]:
        return frozenset(z for z in _GRID if function.call(*function.indices, z) <= alpha)

    @cache
    def size(function: Function, alpha: Real) -> Real:
        return _capacity(region(function, alpha))

    def nulls(n: Real) -> frozenset[Function]:
        capacity(n, frozenset())
        return frozenset(map(law, _nulls()))

    def capacity(n: Real, members: frozenset[Vector]) -> Real:
        if n != 2:
            raise IllFormed("the capacity is taken in another dimension")
        return _capacity(members)

    def law(null: dict[Vector, Real]) -> Function:
        return Function(lambda members: sum((mass for z, mass in null.items() if z in members), ZERO))

    f = rule(table)
    y = dice.pick([x, dice.pick(_GRID), dice.pick(sorted(_cone(x)))])
    return {
        **{"n": 2, "x": x, "y": y, "point": y, "t": t, "range of set": _GRID, "slack": slack},
        **{"F": f, "R_": Function(region), "c_": Function(size), "cap_": Function(capacity)},
        "F_": Function(lambda at, low, z: low if z == at else f.call(z), ("point",)),
        "H_": Function(lambda at, low, z: min(low, f.call(z)) if z in _cone(at) else f.call(z), ("point",)),
        "F^cal": Function(lambda z: size(f, f.call(z)), ("point",)),
        "uparrow": Function(_cone),
        "cal P_": nulls,
        "cal C_": {1: frozenset(_MARGINALS)},
        "P": law(dice.pick(_nulls())),
        "A": frozenset(z for z in _GRID if dice.integer(0, 2) == 0 and max(z) > 1),
    }


MODELS = "mergers on a grid of 25 points"


@meaning("slack, x, y, t, alpha", MODELS, count=24, confirms=False)
def finite_model(dice: Dice) -> Drawn:
    return {**_model(dice), "alpha": dice.pick(_LEVELS), "s": dice.pick(_LEVELS)}


@meaning("slack, alpha", MODELS, count=12, confirms=False)
def fractional_model(dice: Dice) -> Drawn:
    """The randomized rule is F, which ignores its uniform variable. A law is given by its masses."""
    point = finite_model(dice)
    laws = frozenset(Function(lambda z, null=null: null.get(z, ZERO)) for null in _nulls())
    chance = Function(lambda alpha, z: fmpq(int(point["F"].call(z) <= alpha)))
    return {**point, "atoms": _GRID, "phi^Q_": chance, "cal P_": {2: laws}}


@meaning("x", "of a grid of 25", count=9, remark="The sets are taken within that grid.")
def upper_cone(dice: Dice) -> Drawn:
    return {**sample(dice, dice.pick(_GRID)), "range of set": _GRID, "uparrow": Function(_cone)}


@meaning("slack, x, y, t, alpha", MODELS, count=24, confirms=False)
def lowered_model(dice: Dice) -> Drawn:
    point = _model(dice)
    alpha = dice.pick([level for level in _LEVELS if point["t"] <= level < point["F"].call(point["x"])])
    return lowered({**point, "alpha": alpha})


def lowered(point: Drawn) -> Drawn:
    """With the rejection region of the rule that is lowered on the cone above x."""
    region = frozenset(z for z in _GRID if point["H_"].call(point["x"], point["t"], z) <= point["alpha"])
    return {**point, "lowered": region}


@meaning("slack, x, y, t, alpha", MODELS, count=24, confirms=False)
def dominated_model(dice: Dice) -> Drawn | None:
    """G is K_2, which is valid and below F, and t its value at x."""
    point = _model(dice)
    t, top = gaffke(*point["x"]), point["F"].call(point["x"])
    below = Function(lambda z: gaffke(*z), ("point",))
    return {**point, "G": below, "t": t, "q": t, "alpha": dice.between(t, top, "[)")} if t < top else None


@meaning("slack, x, y", MODELS, count=12, confirms=False)
def dominated_cone(dice: Dice) -> Drawn | None:
    point = dominated_model(dice)
    return point and {**point, "y": dice.pick(sorted(_cone(point["x"])))}


@meaning("slack, beta", MODELS, count=18, confirms=False)
def calibration_model(dice: Dice) -> Drawn:
    point, beta = _model(dice), dice.pick(_LEVELS)

    def calm(bound: Real) -> frozenset[Real]:
        return frozenset(s for s in _LEVELS if point["c_"].call(point["F"], s) <= bound)

    outcomes = Finite([({"point": z}, ZERO) for z in _GRID])
    return {
        **point,
        "outcomes": outcomes,
        "range of set": _LEVELS,
        "beta": beta,
        "A_": calm,
        "r": max(calm(beta)),
    }


@meaning("slack, beta", MODELS, count=18, confirms=False)
def open_calibration(dice: Dice) -> Drawn | None:
    """The size is a step function, so over all levels the supremum is the next sixteenth, unattained."""
    point, null = calibration_model(dice), dice.pick(_nulls())
    outcomes = Finite([({"point": z}, null.get(z, ZERO)) for z in _GRID])
    chance, r = Function(outcomes.probability, lazy=True), point["r"] + _LEVELS[1]
    return {**point, "outcomes": outcomes, "P": chance, "r": r, "range of sup": _LEVELS} if r <= 1 else None


@meaning("alpha", "levels, on a grid of two inputs that has an atom at 1/alpha", count=9, confirms=False)
def spent_levels(dice: Dice) -> Drawn:
    return {**_model(dice), "alpha": dice.pick([fmpq(1, 2), fmpq(1, 4), fmpq(1, 8), fmpq(1, 16), ONE])}


@meaning("n, alpha, E", SIZES, count=18)
def one_active(dice: Dice) -> Drawn:
    n, alpha = dice.integer(1, 5), dice.between()
    return {
        "n": n,
        "alpha": alpha,
        **vector("E", [dice.pick([ZERO, 1 / alpha]), *[ONE] * (n - 1)]),
        "high": 1 / alpha,
    }


@meaning("n, alpha, E", "with n from 2 to 5", count=9)
def others_neutral(dice: Dice) -> Drawn | None:
    point = one_active(dice)
    return point if point["n"] > 1 else None


def _largest_mass(n: Real, *x: Any) -> Real:
    return prod((two_point(ZERO, v)[1][1] for v in entries(x, count(n)) if v > 1), start=ONE)


def randomized_at(dice: Dice, x: Vector) -> Drawn:
    """K_n as the rule F, and the product-orthant rule as Q."""
    n, u = len(x), dice.between(ends="(]")

    def chance(alpha: Real, *z: Any) -> Real:
        return real(
            randomized.rejection_chance(randomized.product_orthant(fractions(flat(z))), *fractions([alpha]))
        )

    k = gaffke(*x)
    alpha = dice.pick([dice.between(ends="[]"), dice.between(0, k, "(]")])
    return {
        **sample(dice, x),
        **INDICATOR,
        **{"u": u, "U": u, "k": k, "alpha": alpha, "breaks": [alpha / k]},
        **{"m_": Function(_largest_mass), "phi^Q_": Function(chance)},
        "F": Function(lambda *z: gaffke(*flat(z))),
        "Q": Function(lambda *z: product_orthant(fmpq(n), *z)),
        "randomized_values": (ZERO, k),
        "orthant_value": product_orthant(fmpq(n), x, u),
    }


def _any_or_high(dice: Dice) -> Vector:
    n = dice.integer(1, 4)
    return dice.pick([dice.evalues(n), tuple(dice.above(1, closed=True) for _ in range(n))])


@meaning("n, x, u", "with n from 1 to 4", count=60)
def randomized_rule(dice: Dice) -> Drawn:
    return randomized_at(dice, _any_or_high(dice))


@meaning("n, x, alpha", "points, for K_n and the product-orthant rule", confirms=False)
def randomized_merger(dice: Dice) -> Drawn:
    return randomized_at(dice, _any_or_high(dice))


def _upper(dice: Dice) -> Drawn:
    x = tuple(dice.above(1, closed=True) for _ in range(dice.integer(1, 5)))
    return {**randomized_at(dice, x), **exponentials(len(x))}


@meaning("n, x, U", SIZES + " and no e-value below 1")
def upper_orthant(dice: Dice) -> Drawn:
    return _upper(dice)


@meaning(
    "n, x, alpha, u", "points of the upper orthant, for K_n and the product-orthant rule", confirms=False
)
def upper_merger(dice: Dice) -> Drawn:
    point = _upper(dice)
    plain = {
        "Q": Function(lambda z, u: gaffke(*z)),
        "phi^Q_": Function(lambda alpha, z: fmpq(int(gaffke(*z) <= alpha))),
    }
    return {**point, **dice.pick([plain, {}])}


@meaning("x, U", "with one or two coordinates other than 1", count=24)
def randomized_face(dice: Dice) -> Drawn:
    x, u = [dice.above(0), dice.above(), dice.above()], dice.between()
    one, two = (
        real(randomized.realized(randomized.face_randomized(fractions(z)), fractions([u])[0]))
        for z in (x[:1], x[1:])
    )
    values = {"one_active": one, "two_active": two, "largest_mass": _largest_mass(ONE, x[1])}
    return {**vector("x", x), "U": u, "i": 1, "j": 3, **values}


@meaning("x, U", "with two coordinates above 1", count=24)
def randomized_quadrant(dice: Dice) -> Drawn:
    return {**randomized_face(dice), "i": 2}


@meaning("", "by the definition of a randomized merger", count=1)
def auxiliary(dice: Dice) -> Drawn:
    return Simplex(2, lambda d: {"U": d[1]}).symbols()


def _components(dice: Dice) -> Drawn:
    n = dice.integer(1, 4)
    a, b = [dice.between(ends="[)") for _ in range(n)], [dice.above() for _ in range(n)]
    marginals = [two_point(*pair) for pair in zip(a, b, strict=True)]
    q, i = prod((law[1][1] for law in marginals), start=ONE), dice.integer(1, n)
    return {
        **independent(marginals, lambda e: {"E": e}),
        **{"n": n, "i": i, "a": tuple(a), "b": tuple(b), "a_": indexed(a), "b_": indexed(b)},
        **{"x^top": tuple(b), "q": q, "k": gaffke(*b), "range": integers(1, n)},
        **{"E_": indexed(marginals), "Q_": two_point},
    }


@meaning("a, b, i", "with n from 1 to 4 laws on two points")
def components(dice: Dice) -> Drawn:
    return _components(dice)


@meaning("q, k, alpha", "with alpha < k")
def top_point(dice: Dice) -> Drawn:
    point = _components(dice)
    return {**point, **auxiliary(dice), "alpha": dice.between(0, point["k"], "[)")}
