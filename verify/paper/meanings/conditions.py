"""Ranges wider than the paper's, on which an altered condition of a proof or of the running text is tried.

A symbol whose name is a sentence is the truth of a conclusion that the paper gives in words.
"""

from functools import partial
from itertools import accumulate
from math import comb

from flint import fmpq

from proofs.oracle import admissible
from verify.paper.deciding.meaning import Dice
from verify.paper.deciding.numbers import ONE, ZERO, Real, compare, power
from verify.paper.deciding.values import Function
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
UNIT = (ZERO, ONE)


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


@wider("a, t", domain={"u": UNIT})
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


@wider("x, U", domain={"U": UNIT})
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
        # The quadratic whose larger root is tau has the value 1 - b at 1.
        "one root is below one and the other is not": b > 1 or (b == 1 and a < 1),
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


@wider("a, alpha", domain={"a": UNIT})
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


@wider("a, b, q", domain={"q": UNIT})
def any_witness_level(dice: Dice) -> Drawn:
    """Below the improved rule the witness law serves. From K_2 up, the point is rejected already."""
    point = two_input_proofs.witness(dice)
    z = point["point"]
    q = dice.pick([point["q"], dice.between(gaffke(*z), 1, "[]")])
    excess = q < gaffke(*z) and point["pi"].call(point["t_q"]) > q
    return {**point, "z": z, "q": q, "adding the point takes the probability above q": excess}


@wider("q", domain={"q": UNIT})
def any_low_value(dice: Dice) -> Drawn:
    q = dice.between(ends="[)")
    return {"q": q, "K_2(0, t) takes that value": q > 0, "the point is rejected at level zero": q == 0}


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
    """One point tells. With one input the face rule is K_1, which is admissible; with two it is monotone."""
    n = dice.integer(1, 4)
    x = (fmpq(2), fmpq(1, 2), ONE, ONE)[:n]
    face, off_face = (rule_at(admissible.k_bar, z) for z in (x, [*x[:-1], x[-1] + fmpq(1, 1000)]))
    return {
        "n": n,
        **dict.fromkeys(("the face rule improves K_n", "K_n is inadmissible"), compare(face, gaffke(*x)) < 0),
        "the face rule rises somewhere": compare(off_face, face) > 0,
        "the improved rule takes that many inputs": n == 2,
    }


@wider("slack, x, t, alpha")
def any_lowering(dice: Dice) -> Drawn:
    return criteria.lowered(criteria.finite_model(dice))


@wider("slack, x", count=24)
def any_competitor(dice: Dice) -> Drawn | None:
    """G is K_2, which is below F, or the constant 1, which is above it. They differ at x."""
    point, rule = criteria.finite_model(dice), dice.pick([gaffke, lambda *_: ONE])
    x, other = point["x"], Function(lambda z: rule(*z), ("point",))
    value = rule(*x)
    return None if value == point["F"].call(x) else {**point, "point": x, "G": other, "t": value, "q": value}


@wider("q, k, alpha")
def any_top_level(dice: Dice) -> Drawn:
    point, alpha = criteria.top_point(dice), dice.between()
    return {**point, "alpha": alpha, "the top point is always rejected": alpha >= point["k"]}


@wider(f"x, mu, {intervals.TAILS}", domain={"mu": UNIT})
def any_mean(dice: Dice) -> Drawn:
    mu = dice.between(ends="[]")
    return {**intervals.endpoints(dice), "mu": mu, "both rescalings have a value": ZERO < mu < ONE}


@wider("x, theta", count=18)
def any_candidate(dice: Dice) -> Drawn:
    return {**intervals.bounded_sample(dice), "theta": _number(dice, -1)}


@wider(f"mu, alpha, {intervals.TAILS}", count=120, domain={"alpha": UNIT})
def any_tails(dice: Dice) -> Drawn:
    """On zeros and ones, an end misses the mean when the binomial tail at the count is below its level."""
    n, mu, alpha = 30, dice.between(), dice.between()
    left, right = (dice.pick([ZERO, alpha / 2, alpha, dice.between()]) for _ in range(2))
    masses = [comb(n, k) * mu**k * (1 - mu) ** (n - k) for k in range(n + 1)]
    below = [ZERO, *accumulate(masses)]
    missed = sum((mass for k, mass in enumerate(masses) if 1 - below[k] < left or below[k + 1] < right), ZERO)
    return {
        **{"mu": mu, "alpha": alpha, "alpha_L": left, "alpha_U": right},
        "the interval from 30 Bernoulli draws of mean mu covers with probability 1 - alpha": missed <= alpha,
    }


@wider("alpha_L", count=12)
def any_lower_tail(dice: Dice) -> Drawn:
    """From one observation of 1, the lower end is the quantile of a uniform weight: the level itself."""
    level = dice.pick([ZERO, ONE, dice.between()])
    return {"alpha_L": level, "the bound is one-sided": level == 0}


@wider("n, k", count=24)
def any_count(dice: Dice) -> Drawn:
    n = dice.integer(1, 4)
    k = dice.integer(0, n)
    return {"n": n, "k": k, "one of the beta laws has a parameter 0": 0 in (k, n - k)}


@wider("sigma", count=12, domain={"sigma": (ZERO, fmpq(1, 2))})
def any_deviation(dice: Dice) -> Drawn:
    sigma = dice.pick([ZERO, intervals.deviations(dice)["sigma"]])
    constant = compare(sigma, ZERO) == 0
    return {
        "sigma": sigma,
        "the observations are constant": constant,
        "the law has some spread": not constant,
    }


@wider("Y, q")
def any_quantile_level(dice: Dice) -> Drawn | None:
    """The levels 0 and 1 are left out, since the paper has a convention for them."""
    q = _number(dice, -1)
    return None if q in (0, 1) else {**intervals.any_quantile(dice), "q": q}


@wider("alpha, t", domain={"alpha": UNIT})
def any_split(dice: Dice) -> Drawn:
    return {**asymptotics.tail_split(dice), "t": dice.between(fmpq(-1, 2), 1)}


@wider("alpha, t")
def either_split(dice: Dice) -> Drawn:
    point = asymptotics.tail_split(dice)
    return {**point, "t": dice.between(0, point["alpha"])}
