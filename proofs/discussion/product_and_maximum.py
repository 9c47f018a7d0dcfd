"""Section 8: K_n beside the product of the e-values, their maximum, and conditional independence."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from fractions import Fraction
from math import prod
from random import Random

import sympy as sp
from sympy import And, Expr, Implies

from proofs.engine.derivation import Derivation
from proofs.evidence import Evidence, require
from proofs.intervals.coverage import designs, law_with_mean
from proofs.intervals.expectations import TAIL_OF_A_WEIGHT, laplace_transform, weight_exceeds
from proofs.intervals.samples import HALF, ONE, ZERO, spell, unit_samples
from proofs.oracle.laws import Law, Point, point_mass, rejection_profile, states
from proofs.oracle.rules import gaffke_k, product_rule

n = sp.Symbol("n", positive=True, integer=True)
M = sp.Symbol("M", positive=True)

PRINTED_SIDAK = 1 - (1 - 1 / M) ** n
PRINTED_FACTOR = 1 / M


def evalue_vectors(seed: int, cases: int, largest_n: int) -> Iterator[Point]:
    """Each sample on three scales: its largest value may lie below, at, just above or far above 1."""
    for x in unit_samples(seed, cases, largest_n):
        for scale in (ONE, 1 + Fraction(1, 2**40), Fraction(4)):
            yield tuple(scale * value for value in x)


def sidak(largest: Fraction, count: int) -> Fraction:
    return 1 - (1 - 1 / max(largest, ONE)) ** count


def sidak_form(printed: Expr = PRINTED_SIDAK) -> Evidence:
    proof = Derivation()
    proof.argue(r"$K_n(M, 0, \ldots, 0) = P(D_1 \le 1/M)$")
    proof.argue(TAIL_OF_A_WEIGHT)
    proof.equal(
        "At $d = 1/M$ that gives the printed form", 1 - weight_exceeds(1 / M, n), printed, {M: (1, sp.oo)}
    )
    proof.equal("At $M = 1$ the printed form is 1", sp.Subs(printed, M, 1), 1)
    return proof.done(r"$K_n(M, 0, \ldots, 0) = 1 - (1 - 1/M)^n$.")


def product_on_the_orthant(printed: Expr = PRINTED_FACTOR) -> Evidence:
    proof = Derivation()
    proof.argue(
        "Given the others, $E_0$ has an exponential tail, so $K_n$ is the product of the means of "
        "$e^{-(x_i - 1)E_i}$"
    )
    proof.equal("SymPy's integral for one such mean is $1/x_i$", laplace_transform(M - 1), printed)
    return proof.done(r"Each $x_i \ge 1$ gives $K_n$ a factor $1/x_i$.")


def equal_to_one(x: Point = (HALF, HALF)) -> Evidence:
    require(prod(x) <= 1, "the product exceeds 1", x=x)
    require(gaffke_k(x) == 1, "K is below 1 here", x=x, value=gaffke_k(x))
    return {"summary": f"$x = {spell(x)}$ has the product {prod(x)}, and $K_{len(x)}(x) = {gaffke_k(x)}$."}


def below_one_exactly_when(threshold: Expr = sp.S.One) -> Evidence:
    """K_n < 1 just when the largest e-value M exceeds `threshold`; both halves are inductions on n."""
    total, mass, x, weight, earlier = sp.symbols("total mass x weight earlier", nonnegative=True)
    proof = Derivation()
    proof.decide(
        r"One more term with $x_i \le 1$ keeps $\sum_i x_i D_i \le \sum_i D_i$",
        total + x * weight <= mass + weight,
        [total <= mass, x <= threshold],
    )
    proof.argue("By induction, if no $x_i$ exceeds 1, the average is surely at most 1")
    proof.decide(
        "For $M > 1$, $1/M < 1$, and one more factor $1 - 1/M$ keeps a product positive",
        And(Implies(earlier > 0, earlier * weight_exceeds(1 / M, sp.S.One) > 0), 1 / M < 1),
        [threshold < M],
    )
    proof.argue(
        "If $x_1 = M > 1$, the average exceeds 1 whenever $D_1 > 1/M$, with probability $(1-1/M)^n > 0$"
    )
    return proof.done("$K_n(x) < 1$ just when some $x_i$ exceeds 1.")


def below_one_at_instances(seed: int, cases: int, largest_n: int, statistic: Callable = max) -> Evidence:
    for x in evalue_vectors(seed, cases, largest_n):
        require((gaffke_k(x) < 1) == (statistic(x) > 1), "the criterion fails", x=x, value=gaffke_k(x))
    return {"summary": "The criterion holds, also a hair above 1.", "vectors": 3 * cases}


def below_both(least: Expr = sp.S.Zero) -> Evidence:
    """The other coordinates, times their weights, add up to at least `least`."""
    value, product, weight = sp.symbols("K product weight", nonnegative=True)
    proof = Derivation()
    proof.decide(
        r"$K_n \le 1$ and $K_n \prod_i x_i \le 1$, which is Theorem 2.2 at $k = n$, give the first bound",
        value <= 1 / sp.Max(1, product),
        [value <= 1, value * product <= 1],
    )
    others = sp.Symbol("others", real=True)
    proof.decide(
        "If the average is at most 1, so is its largest input times that input's weight",
        M * weight <= 1,
        [M * weight + others <= 1, others >= least],
    )
    proof.argue(r"So $K_n(x) \le K_n(M, 0, \ldots, 0)$, which is the Sidak form")
    return proof.done("$K_n$ is at most the product rule and at most the Sidak correction of the maximum.")


def between_product_and_maximum(seed: int, cases: int, largest_n: int, fewer: int = 0) -> Evidence:
    """K_n is at most both, and meets each at its own extreme. The correction is for n - `fewer` tests."""
    for x in evalue_vectors(seed, cases, largest_n):
        dense, sparse = [1 + value for value in x], [max(x), *[ZERO] * (len(x) - 1)]
        correction = sidak(max(x), len(x) - fewer)
        require(gaffke_k(x) <= min(product_rule(x), correction), "K exceeds one of the two", x=x)
        require(gaffke_k(dense) == product_rule(dense), "K is not the product rule", x=dense)
        require(gaffke_k(sparse) == correction, "K is not the Sidak correction", x=sparse)
    return {
        "summary": "$K_n$ is at most the smaller of the two, and equals each at its extreme.",
        "vectors": 3 * cases,
    }


def product_is_an_evalue(largest_mean: Expr = sp.S.One) -> Evidence:
    earlier, mean, value, alpha = sp.symbols("earlier mean value alpha", nonnegative=True)
    proof = Derivation()
    proof.decide(
        "Two means in $[0, 1]$ have a product of at most 1",
        earlier * mean <= 1,
        [earlier <= 1, mean <= largest_mean],
    )
    proof.argue("By independence and induction, the product of the e-values has mean at most 1")
    proof.decide(
        r"For $\alpha < 1$, the indicator of rejection is at most $\alpha$ times the product",
        sp.Piecewise((1, 1 / sp.Max(1, value) <= alpha), (0, True)) <= alpha * value,
        [alpha < 1],
    )
    return proof.done(r"The product has mean at most 1, and rejection is at most $\alpha$ times the product.")


def as_evalues(laws: list[Law], mean: Fraction) -> list[Law]:
    return [tuple((atom / mean, mass) for atom, mass in law) for law in laws]


def product_is_valid(seed: int, cases: int, largest_n: int, factor: Fraction = ONE) -> Evidence:
    for mean, laws in designs(seed, cases, largest_n, identical=False):
        for level, spent in rejection_profile(product_rule, as_evalues(laws, mean)):
            require(
                spent <= factor * level, "the rule rejects too often", laws=laws, level=level, spent=spent
            )
    return {"summary": "No attained level is overspent."}


def averaging_keeps_the_level(excess: Expr = sp.S.Zero) -> Evidence:
    """Given one more value of Z, the test may overspend its level by `excess`."""
    alpha, spent, mass, given, weight = sp.symbols("alpha spent mass given weight", nonnegative=True)
    facts = [spent <= alpha * mass, given <= alpha + excess]
    proof = Derivation()
    proof.argue(
        r"Theorem 2.1 applies given $Z$, so each conditional rejection probability is at most $\alpha$"
    )
    proof.decide(
        r"One more value of $Z$ keeps the weighted sum of those at most $\alpha$ times the sum of the "
        "weights",
        spent + weight * given <= alpha * (mass + weight),
        facts,
    )
    return proof.done(r"A finite average of terms at most $\alpha$ is at most $\alpha$.")


def valid_given_a_factor(seed: int, cases: int, largest_n: int, tilt: Fraction = ZERO) -> Evidence:
    """A fair coin picks one of two product laws, with conditional means 1 + `tilt` and 1 - `tilt`."""
    rng = Random(seed)
    constants = (HALF, [point_mass(HALF)] * 2)
    for mean, laws in [constants, *designs(seed, cases - 1, largest_n, identical=False)]:
        other = [law_with_mean(mean, rng) for _ in laws]
        mass: defaultdict[Fraction, Fraction] = defaultdict(Fraction)
        for half, scale in ((laws, 1 + tilt), (other, 1 - tilt)):
            for x, probability in states(as_evalues(half, mean / scale)):
                mass[gaffke_k(x)] += probability / 2
        spent = ZERO
        for level in sorted(mass):
            spent += mass[level]
            require(
                spent <= level, "the test rejects too often", given=(laws, other), level=level, spent=spent
            )
    return {"summary": "No attained level is overspent under any of the mixtures."}
