"""Rules and capacities with points, levels and sets left uninterpreted.

The axioms say only that levels are totally ordered, that points are preordered, that a larger set has no
smaller capacity and, where a proof asks for it, that capacity is a supremum over nulls. What follows from
them holds for every n.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import z3
from z3 import And, ForAll, Implies, Or

from proofs.engine.first_order import Axioms

SMALL_WORLD = {"Point": 2, "Level": 3, "Set": 4, "Null": 2}


class Rule(NamedTuple):
    at: Any
    region: Any


class Theory(Axioms):
    """The vocabulary, and the axioms and definitions gathered so far."""

    def __init__(self) -> None:
        super().__init__(SMALL_WORLD)
        self.Point, self.Level, self.Set, self.Null = self.sorts
        truth = z3.BoolSort(self.context)
        self.le = le = z3.Function("le", self.Level, self.Level, truth)
        self.above = above = z3.Function("above", self.Point, self.Point, truth)
        self.member = z3.Function("member", self.Point, self.Set, truth)
        self.cap = self.function("cap", self.Set, self.Level)
        self.x, self.y, self.z = x, y, z = [self.function(name, self.Point)() for name in "xyz"]
        self.alpha, self.beta, self.t = a, b, c = [self.function(name, self.Level)() for name in "abt"]
        first, second = z3.Consts("A B", self.Set)
        self.assume(ForAll([a, b], Or(le(a, b), le(b, a))))
        self.assume(ForAll([a, b], Implies(And(le(a, b), le(b, a)), a == b)))
        self.assume(ForAll([a, b, c], Implies(And(le(a, b), le(b, c)), le(a, c))))
        self.assume(ForAll(x, above(x, x)))
        self.assume(ForAll([x, y, z], Implies(And(above(x, y), above(y, z)), above(x, z))))
        self.assume(ForAll([first, second], self._capacities_in_order(first, second)), in_proofs=False)

    def _capacities_in_order(self, first: Any, second: Any) -> Any:
        return Implies(self.subset(first, second), self.le(self.cap(first), self.cap(second)))

    def compare(self, first: Any, second: Any) -> None:
        """Name two sets, at any `alpha`, for proofs to use the axiom on capacity at. Z3 guesses badly."""
        self.assume(ForAll(self.alpha, self._capacities_in_order(first, second)), in_models=False)

    def nulls(self) -> tuple[Any, Any]:
        """A variable for a null, and the probability that a null gives a set. Capacity is its supremum."""
        null, chance = z3.Const("P", self.Null), self.function("chance", self.Null, self.Set, self.Level)
        region, le, alpha = z3.Const("A", self.Set), self.le, self.alpha
        self.assume(ForAll([null, region], le(chance(null, region), self.cap(region))))
        bounded = ForAll(null, le(chance(null, region), alpha))
        self.assume(ForAll([region, alpha], Implies(bounded, le(self.cap(region), alpha))))
        return null, chance

    def subset(self, first: Any, second: Any) -> Any:
        return ForAll(self.z, Implies(self.member(self.z, first), self.member(self.z, second)))

    def sets(self, name: str, contains: Callable[[Any, Any], Any]) -> Any:
        """The family of sets {z: contains(z, alpha)}."""
        family, z, alpha = self.function(name, self.Level, self.Set), self.z, self.alpha
        self.assume(ForAll([z, alpha], self.member(z, family(alpha)) == contains(z, alpha)))
        return family

    def rule(self, name: str, at: Any = None) -> Rule:
        """An arbitrary rule, or the one with the values `at`."""
        values = self.function(name, self.Point, self.Level) if at is None else at
        return Rule(values, self.sets(f"R_{name}", lambda z, alpha: self.le(values(z), alpha)))

    def valid(self, rule: Rule) -> Any:
        return ForAll(self.alpha, self.le(self.cap(rule.region(self.alpha)), self.alpha))

    def below(self, lower: Rule, upper: Rule) -> Any:
        return ForAll(self.y, self.le(lower.at(self.y), upper.at(self.y)))

    def monotone(self, rule: Rule) -> Any:
        y, z = self.y, self.z
        return ForAll([y, z], Implies(self.above(z, y), self.le(rule.at(z), rule.at(y))))
