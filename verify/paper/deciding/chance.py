"""Probabilities, expectations and quantiles of the events and variables that a formula spells out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from math import factorial, prod
from typing import Any

from flint import arb, fmpq

from proofs.oracle import dirichlet
from proofs.oracle.race import race
from verify.paper.deciding.numbers import (
    ONE,
    ZERO,
    Real,
    Undefined,
    ball,
    compare,
    ends,
    finite,
    monotone,
)
from verify.paper.deciding.values import Function, Law, Point, Quantity, level
from verify.paper.formulas.parser import Unreadable

Variable = Callable[[Point], Any]


def truth(value: Any) -> bool:
    if not isinstance(value, bool):
        raise Unreadable("something that is not a statement stands where one is needed")
    return value


@dataclass(frozen=True)
class Finite:
    """Finitely many outcomes, each with the values that it gives to symbols and its probability."""

    outcomes: Sequence[tuple[Point, Real]]

    def probability(self, event: Quantity) -> Real:
        return sum((mass for changes, mass in self.outcomes if truth(event(changes))), ZERO)

    def expectation(self, variable: Variable) -> Real:
        return sum((mass * finite(variable(changes)) for changes, mass in self.outcomes), ZERO)

    def variance(self, variable: Variable) -> Real:
        mean = self.expectation(variable)
        return self.expectation(lambda changes: variable(changes) * variable(changes)) - mean * mean

    def symbols(self) -> dict[str, Any]:
        return {
            "outcomes": self,
            "Pr": Function(self.probability, lazy=True),
            "Ex": Function(self.expectation, lazy=True),
            "Var": Function(self.variance, lazy=True),
        }


def product_law(laws: Sequence[Any]) -> Function:
    """Of laws that are given as pairs of an atom and its probability."""
    if len(laws) > 4:
        raise Unreadable("it has a product of more than four laws")
    masses = [
        (tuple(x for x, _ in choice), prod((p for _, p in choice), start=ONE)) for choice in product(*laws)
    ]
    return Function(lambda members: sum((mass for atom, mass in masses if atom in members), ZERO))


@dataclass(frozen=True)
class Weights:
    """Random weights. `bind` gives the symbols that depend on them."""

    size: int
    bind: Callable[[tuple[Real, ...]], Point]

    def knots(self, variable: Variable) -> tuple[Real, ...]:
        """The values of a variable at the unit vectors. It must be linear, as far as one more point tells."""
        units = [tuple(fmpq(int(i == j)) for j in range(self.size)) for i in range(self.size)]
        knots = tuple(finite(variable(self.bind(unit))) for unit in units)
        weights = self.probe()
        mixed = sum((weight * knot for weight, knot in zip(weights, knots, strict=True)), ZERO)
        if compare(variable(self.bind(weights)), mixed):
            raise Unreadable("a random variable in it is not linear in the weights")
        return knots

    def probe(self) -> tuple[Real, ...]:
        return tuple(fmpq(i * i + 2, 7) for i in range(self.size))

    def below_zero(self, knots: Sequence[Real]) -> Real:
        raise NotImplementedError

    def probability(self, event: Quantity) -> Real:
        left, relation, right = event.inequality()
        knots = self.knots(lambda changes: finite(left(changes)) - finite(right(changes)))
        if all(compare(knot, ZERO) == 0 for knot in knots):
            return fmpq(int(relation == "<="))
        return self.below_zero(knots)


class Simplex(Weights):
    """Weights that are uniform on the simplex."""

    def probe(self) -> tuple[Real, ...]:
        weights = super().probe()
        return tuple(weight / sum(weights) for weight in weights)

    def below_zero(self, knots: Sequence[Real]) -> Real:
        return cdf(knots, ZERO)

    def law(self, variable: Variable) -> Law:
        value = variable(self.bind(self.probe()))
        if isinstance(value, Law):
            return value
        knots = self.knots(variable)
        return Law("a Dirichlet average", lambda t: cdf(knots, t), lambda q: quantile(knots, q))

    def symbols(self) -> dict[str, Any]:
        """Outside a probability, the weights are one point of the simplex."""
        return {
            **self.bind(self.probe()),
            "simplex": self,
            "Pr": Function(self.probability, lazy=True),
            "Pr_": Function(lambda _, event: self.probability(event), lazy=True),
            "Q_": Function(lambda q, variable: self.law(variable).quantile(q), lazy=True),
        }


class Exponentials(Weights):
    """Independent unit exponentials."""

    def below_zero(self, knots: Sequence[Real]) -> Real:
        gains, losses = [k for k in knots if k > 0], [(-k, 1) for k in knots if k < 0]
        top, bottom = race(gains, losses)
        return ONE * top / bottom

    def cumulants(self, variable: Variable) -> list[Real]:
        """The first four, of a linear form plus a constant."""
        constant = finite(variable(self.bind((ZERO,) * self.size)))
        slopes = self.knots(lambda changes: finite(variable(changes)) - constant)
        return [
            constant * (k == 1) + factorial(k - 1) * sum(slope**k for slope in slopes) for k in range(1, 5)
        ]

    def expectation(self, variable: Variable) -> Real:
        """Of the exponential of a linear form."""
        total = ONE
        for slope in self.knots(lambda changes: arb(finite(variable(changes))).log()):
            if not slope < 1:
                raise Undefined("an expectation is infinite")
            total /= 1 - slope
        return total

    def symbols(self) -> dict[str, Any]:
        return {
            **self.bind(self.probe()),
            "Pr": Function(self.probability, lazy=True),
            "Ex": Function(self.expectation, lazy=True),
        }


def cdf(knots: Sequence[Real], t: Real) -> Real:
    return monotone(lambda shifted: dirichlet.cdf(shifted, 0), [knot - finite(t) for knot in knots])


def quantile(knots: Sequence[Real], q: Real) -> Real:
    if not all(isinstance(value, fmpq) for value in (*knots, level(q))):
        raise Unreadable("it takes a quantile with irrational knots or level")
    return ball(*_bracket(tuple(sorted(ends(knot)[0] for knot in knots)), ends(q)[0]))


@lru_cache(maxsize=4096)
def _bracket(knots: tuple[Any, ...], q: Any) -> tuple[Any, Any]:
    return dirichlet.quantile_bracket(knots, q, bits=60)
