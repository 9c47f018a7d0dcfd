"""Ranges wider than the paper's, on which an altered condition of a proof or of the running text is tried.

A symbol whose name is a sentence is the truth of a conclusion that the paper gives in words. If the
sentence speaks of a bare expression, the symbol is a test of that expression.
"""

from collections.abc import Callable, Sequence
from functools import partial
from math import comb

from flint import fmpq

from proofs.oracle import admissible
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, Real, compare, power
from verify.paper.deciding.values import Function, Quantity, normal_quantile
from verify.paper.meanings import asymptotics, criteria, intervals, mean_tests, two_input_proofs, two_inputs
from verify.paper.meanings.symbols import (
    Drawn,
    gaffke,
    indexed,
    meaning,
    point_mass,
    product_orthant,
    rule_at,
    tau,
    two_point,
    vector,
)

wider = partial(meaning, where="points", count=60, confirms=False)


def _number(dice: Dice, low: int = 0) -> Real:
    return dice.pick([fmpq(dice.integer(2 * low, 6), 2), dice.between(low, 3), dice.between()])


@wider("laws, t")
def any_threshold(dice: Dice) -> Drawn:
    return {**mean_tests.null_laws(dice), "t": _number(dice, -1)}


@wider("n, y, j")
def any_degree(dice: Dice) -> Drawn:
    n = dice.integer(1, 4)
    return {"n": n, **vector("y", dice.evalues(n - 1)), "j": dice.integer(-1, n + 1)}


@wider("n, k, j")
def any_term(dice: Dice) -> Drawn:
    n = dice.integer(1, 5)
    k = dice.integer(0, n)
    j = dice.integer(k - 2, k + 1)
    return {
        **{"n": n, "k": k, "j": j},
        "a binomial coefficient vanishes": k == 0 or comb(n - 1, k) == 0,
        "the identity has a term of that degree": k - j in (0, 1),
    }


@wider("a, t")
def any_slice(dice: Dice) -> Drawn:
    return {**mean_tests.induction(dice), "t": _number(dice)}


@wider("a, t")
def steep_slice(dice: Dice) -> Drawn:
    a, t = dice.above(), dice.between()
    return {"a": a, "t": t, "the event is impossible": a * t > 1}


@wider("")
def any_input(dice: Dice) -> Drawn:
    x = _number(dice)
    return {
        **dict.fromkeys(("x", "a", "M"), x),
        **{"x_": {1: x}, "i": 1, "n": 3},
        "the point mass there is a null law": x <= 1,
        "a law on 0 and that value has mean one": x >= 1,
        "the value is outside the upper orthant": x < 1,
    }


@wider("x")
def equal_inputs(dice: Dice) -> Drawn:
    x = (_number(dice),) * dice.integer(1, 3)
    return {**criteria.randomized_at(dice, x), **mean_tests.exponentials(len(x))}


@wider("x, U")
def any_uniform(dice: Dice) -> Drawn:
    x, u = (dice.above(), dice.above()), dice.between(ends="[]")
    return {"x": x, "U": u, "the rule is below K_n": product_orthant(fmpq(2), x, u) < gaffke(*x)}


@wider("x, y")
def any_inputs(dice: Dice) -> Drawn:
    return {"x": _number(dice), "y": _number(dice), "F": Function(gaffke)}


@wider("a, b")
def any_atoms(dice: Dice) -> Drawn:
    a, b = _number(dice, -1), _number(dice)

    def root(low: Real, high: Real) -> Real:
        two_point(low, high)  # Like that law, tau has a value only on the mixed quadrant.
        return tau(low, high)

    return {
        **{"a": a, "b": b, "a_": {1: a}, "b_": {1: b}, "i": 1, "tau": Function(root, ("a", "b"))},
        "a null law of mean one has those atoms": 0 <= min(a, b) <= 1 <= max(a, b),
    }


@wider("alpha")
def any_level(dice: Dice) -> Drawn:
    alpha = _number(dice, -1)
    return {
        "alpha": alpha,
        "s": power(abs(1 - alpha), fmpq(1, 2)),
        "s_": lambda level: power(1 - level, fmpq(1, 2)),
        "a law puts the mass alpha on 1/alpha": 0 < alpha <= 1,
    }


@wider("a, alpha")
def any_boundary_point(dice: Dice) -> Drawn:
    level, a = two_inputs.at_level(dice.between()), dice.between(ends="[]")
    return {**level, "a": a, "b": two_inputs.boundary(level["alpha"], a)}


@wider("C")
def any_point_masses(dice: Dice) -> Drawn:
    atom = dice.integer(0, 2)
    laws = (point_mass(fmpq(atom)),) * 2
    return {"C": laws, "C_": indexed(laws), "delta_": point_mass, "the component has mean one": atom == 1}


@wider("a, b, t")
def any_witness(dice: Dice) -> Drawn:
    return {**two_input_proofs.witness(dice), "t": _number(dice)}


@wider("x")
def any_face(dice: Dice) -> Drawn:
    r = dice.integer(1, 4)
    x = (fmpq(1, 2), fmpq(2), fmpq(3), fmpq(4))[:r]
    return {
        "x": x,
        "r": r,
        "the rule is K_n": compare(rule_at(admissible.k_bar, x), gaffke(*x)) == 0,
        "at most two inputs are left": len(x) <= 2,
    }


@wider("n")
def any_dimension(dice: Dice) -> Drawn:
    """With one input the face rule is K_1 by its definition, so one point tells."""
    n = dice.integer(1, 4)
    x = (fmpq(2), fmpq(1, 2), ONE, ONE)[:n]
    return {"n": n, "the face rule improves K_n": compare(rule_at(admissible.k_bar, x), gaffke(*x)) < 0}


@wider("slack, x, t, alpha")
def any_lowering(dice: Dice) -> Drawn:
    return criteria.lowered(criteria.finite_model(dice))


@wider("q, k, alpha")
def any_top_level(dice: Dice) -> Drawn:
    point, alpha = criteria.top_point(dice), dice.between()
    return {**point, "alpha": alpha, "the top point is always rejected": alpha >= point["k"]}


@wider(f"x, mu, {intervals.TAILS}")
def any_mean(dice: Dice) -> Drawn:
    mu = dice.between(ends="[]")
    return {**intervals.endpoints(dice), "mu": mu, "both rescalings have a value": ZERO < mu < ONE}


@wider("Y, q")
def any_quantile_level(dice: Dice) -> Drawn | None:
    """The levels 0 and 1 are left out, since the paper has a convention for them."""
    q = _number(dice, -1)
    return None if q in (0, 1) else {**intervals.any_quantile(dice), "q": q}


@wider("alpha, t")
def any_split(dice: Dice) -> Drawn:
    return {**asymptotics.tail_split(dice), "t": dice.between(fmpq(-1, 2), 1)}


@wider("alpha, t")
def either_split(dice: Dice) -> Drawn:
    point = asymptotics.tail_split(dice)
    return {**point, "t": dice.between(0, point["alpha"])}


@wider("alpha, t", count=12)
def split_terms(dice: Dice) -> Drawn:
    point = asymptotics.tail_split(dice)
    t, width = point["t"], point["g"].call
    low, middle = normal_quantile(t), normal_quantile(1 - point["alpha"] + t)
    return {
        **point,
        "g is symmetric about it": lambda term: compare(width(t), width(2 * term({}) - t)) == 0,
        "it lies between the quantile and its negative": lambda term: low < term({}) < -low,
        "it lies above the other quantile": lambda term: term({}) > middle,
    }


@wider("laws, mu", count=15)
def mean_terms(dice: Dice) -> Drawn:
    point = intervals.common_mean(dice)
    outcomes = point["outcomes"].outcomes

    def valid(term: Quantity) -> bool:
        values = [(term(changes), mass) for changes, mass in outcomes]
        return all(sum(mass for value, mass in values if value <= level) <= level for level, _ in values)

    ends = [(intervals.upper(point["alpha"], changes["x"]), mass) for changes, mass in outcomes]
    coverage = sum((mass for end, mass in ends if compare(end, point["mu"]) >= 0), ZERO)
    return {
        **point,
        "it is a valid p-value": valid,
        "the bound covers that often": lambda term: term({}) <= coverage,
    }


def _holds(values: Sequence[Real]) -> Callable[[Quantity], bool]:
    """A test of an interval, which is taken with its ends."""

    def test(term: Quantity) -> bool:
        low, high = term({})
        return all(low <= value <= high for value in values)

    return test


@wider("n, a, k")
def boundary_term(dice: Dice) -> Drawn:
    point = mean_tests.induction(dice)
    n, k, u = point["n"], point["k"], point["u"]
    return {**point, "it holds the product": _holds([(1 - u) ** (n - k) * (1 - point["a"] * u) ** k])}


@wider("a")
def low_law(dice: Dice) -> Drawn:
    a = dice.between(ends="[]")
    return {"a": a, "it holds that atom": _holds([a])}
