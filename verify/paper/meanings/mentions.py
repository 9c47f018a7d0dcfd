"""What the running text and the proofs say, in words, of a bare expression such as K_2.

A symbol whose name is a sentence is a test of that expression. Any other is the thing that the words call it.
"""

from collections.abc import Callable, Sequence

from flint import fmpq

from proofs.oracle import admissible
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, Real, compare
from verify.paper.deciding.values import Quantity, normal_quantile
from verify.paper.meanings import asymptotics, criteria, intervals, mean_tests, two_input_proofs, two_inputs
from verify.paper.meanings.conditions import wider
from verify.paper.meanings.symbols import (
    COMMON,
    Drawn,
    gaffke,
    improved,
    independent,
    product_orthant,
    rule_at,
    sample,
)

Test = Callable[[Quantity], bool]


def _at_least(value: Real) -> Test:
    return lambda term: compare(term({}), value) >= 0


def _at_most(value: Real) -> Test:
    return lambda term: compare(term({}), value) <= 0


@wider("x, y", count=24)
def pair_rules(dice: Dice) -> Drawn:
    point = two_inputs.any_pair(dice)
    ours, theirs = improved(*point["point"]), gaffke(*point["point"])
    return {
        **point,
        "n": 2,
        "reduction": theirs - ours,
        "the improved rule dominates it": _at_least(ours),
        "it is no smaller than K_2": _at_least(theirs),
        "it is no larger than K_2": _at_most(theirs),
    }


@wider("n, x", count=24)
def face_rules(dice: Dice) -> Drawn:
    point = criteria.faces(dice)
    return {**point, "the face rule dominates it": _at_least(rule_at(admissible.k_bar, point["x"]))}


@wider("x", count=12)
def few_active(dice: Dice) -> Drawn:
    x = dice.evalue()
    none, one = (rule_at(admissible.k_bar, (value, ONE, ONE)) for value in (ONE, x))
    return {"x": x, "point": (x,), "none_active": none, "one_active": one}


@wider("n, x", count=12)
def many_active(dice: Dice) -> Drawn | None:
    x = dice.evalues(dice.integer(3, 5))
    return None if ONE in x else {**sample(dice, x), "face_value": rule_at(admissible.k_bar, x)}


@wider("n, x, U", count=12)
def off_orthant(dice: Dice) -> Drawn:
    return criteria.randomized_at(dice, (dice.between(), *dice.evalues(dice.integer(1, 3))))


@wider("n, x, U", count=12)
def on_orthant(dice: Dice) -> Drawn:
    point = criteria.upper_orthant(dice)
    return {
        **point,
        "reciprocal_product": COMMON["p_prod"].call(point["x"]),
        "the product-orthant rule is no smaller": _at_most(point["orthant_value"]),
    }


@wider("a, b, alpha", count=12)
def top_level_event(dice: Dice) -> Drawn:
    point = criteria.components(dice)
    states, alpha = independent(point["laws"], lambda e: {"E": e, "point": e}), dice.between(point["k"], 1)
    values = [product_orthant(fmpq(point["n"]), z["E"], fmpq(1, 2)) for z, _ in states["outcomes"].outcomes]
    rejected = frozenset(fmpq(k) for k, value in enumerate(values) if value <= alpha)
    return {**point, **states, "alpha": alpha, "rejected": rejected, "top_entry": point["b_"][point["i"]]}


@wider("a, b, q, t_q", count=12)
def witness_event(dice: Dice) -> Drawn:
    point = two_input_proofs.witness(dice)
    states = [(z["X"], z["Y"]) for z, _ in point["outcomes"].outcomes]
    others = {fmpq(k) for k, state in enumerate(states) if state != point["low_state"]}
    return {**point, "it holds every other state": lambda term: others <= term({})}


@wider("x, i", count=12)
def heaviest_atom(dice: Dice) -> Drawn:
    point = sample(dice, [dice.above(), dice.above()])
    x = point["x_"][point["i"]]

    def attains(term: Quantity) -> bool:
        """The other atom must be 0, or the mean passes 1."""
        return term({}) == {ZERO, x}

    return {**point, "a null law on it gives x_i the mass 1/x_i": attains}


@wider("x, theta", count=12)
def one_sided_tests(dice: Dice) -> Drawn:
    point = intervals.bounded_sample(dice)
    further = {"theta": dice.between(point["theta"], 1)}
    return {
        **point,
        "it is nondecreasing in theta": lambda term: compare(term({}), term(further)) <= 0,
        "it is nonincreasing in theta": lambda term: compare(term({}), term(further)) >= 0,
    }


@wider("", count=1)
def supports(dice: Dice) -> Drawn:
    def within_unit(term: Quantity) -> bool:
        low, high = term({})
        return bool(low >= 0 and high <= 1)

    def widest(term: Quantity) -> bool:
        low, high = term({})
        return _holds([ZERO, ONE])(term) and ((high - low) / 2) ** 2 <= fmpq(1, 4)

    return {
        "both x and 1 - x are nonnegative on it": within_unit,
        "a fair coin lies in it and has the largest variance there": widest,
    }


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


def _holds(values: Sequence[Real]) -> Test:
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
