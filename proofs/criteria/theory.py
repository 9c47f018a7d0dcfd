"""Rules and capacities with points, levels and sets left uninterpreted.

The axioms say only that levels are totally ordered, that points are preordered, that a larger set has no
smaller capacity and, where a proof asks for it, that capacity is a supremum over nulls. What follows from
them holds for every n. Hypotheses must have a finite model, and a refutation is a finite countermodel.
"""

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any, NamedTuple

import z3
from z3 import And, ForAll, Implies, Not, Or

from proofs.engine.decide import TIMEOUT
from proofs.evidence import Refuted, Undecided

SMALL_WORLD = {"Point": 2, "Level": 3, "Set": 4, "Null": 2}
STEPS = 200_000
"""Z3's own count of work for one attempt. Its search has a long tail, which restarts cut off."""
ATTEMPTS = 100


class Rule(NamedTuple):
    at: Any
    region: Any


def _written_out(formula: Any, universe: Mapping[Any, Sequence[Any]]) -> Any:
    """The formula with each quantifier expanded over the universe."""
    if z3.is_quantifier(formula):
        ranges = [universe[formula.var_sort(i)] for i in reversed(range(formula.num_vars()))]
        cases = [_written_out(z3.substitute_vars(formula.body(), *at), universe) for at in product(*ranges)]
        return And(cases) if formula.is_forall() else Or(cases)
    if not any(word in formula.sexpr() for word in ("forall", "exists")):
        return formula
    return formula.decl()(*(_written_out(part, universe) for part in formula.children()))


class Theory:
    """The vocabulary, and the axioms and definitions gathered so far."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self.Point, self.Level, self.Set, self.Null = sorts = [
            z3.DeclareSort(name, self.context) for name in SMALL_WORLD
        ]
        self._universe = {
            sort: [z3.Const(f"{sort}{i}", sort) for i in range(SMALL_WORLD[sort.name()])] for sort in sorts
        }
        self._axioms: list[Any] = []
        self._small_axioms: list[Any] = []
        truth = z3.BoolSort(self.context)
        self.le = le = z3.Function("le", self.Level, self.Level, truth)
        self.above = above = z3.Function("above", self.Point, self.Point, truth)
        self.member = z3.Function("member", self.Point, self.Set, truth)
        self.cap = self._function("cap", self.Set, self.Level)
        self.x, self.y, self.z = x, y, z = [self._function(name, self.Point)() for name in "xyz"]
        self.alpha, self.beta, self.t = a, b, c = [self._function(name, self.Level)() for name in "abt"]
        first, second = z3.Consts("A B", self.Set)
        self._assume(ForAll([a, b], Or(le(a, b), le(b, a))))
        self._assume(ForAll([a, b], Implies(And(le(a, b), le(b, a)), a == b)))
        self._assume(ForAll([a, b, c], Implies(And(le(a, b), le(b, c)), le(a, c))))
        self._assume(ForAll(x, above(x, x)))
        self._assume(ForAll([x, y, z], Implies(And(above(x, y), above(y, z)), above(x, z))))
        larger_sets = ForAll([first, second], self._capacities_in_order(first, second))
        self._small_axioms.append(_written_out(larger_sets, self._universe))

    def _capacities_in_order(self, first: Any, second: Any) -> Any:
        return Implies(self.subset(first, second), self.le(self.cap(first), self.cap(second)))

    def compare(self, first: Any, second: Any) -> None:
        """Name two sets, at any `alpha`, for proofs to use the axiom on capacity at. Z3 guesses badly."""
        self._axioms.append(ForAll(self.alpha, self._capacities_in_order(first, second)))

    def nulls(self) -> tuple[Any, Any]:
        """A variable for a null, and the probability that a null gives a set. Capacity is its supremum."""
        null, chance = z3.Const("P", self.Null), self._function("chance", self.Null, self.Set, self.Level)
        region, le, alpha = z3.Const("A", self.Set), self.le, self.alpha
        self._assume(ForAll([null, region], le(chance(null, region), self.cap(region))))
        bounded = ForAll(null, le(chance(null, region), alpha))
        self._assume(ForAll([region, alpha], Implies(bounded, le(self.cap(region), alpha))))
        return null, chance

    def _assume(self, axiom: Any) -> None:
        self._axioms.append(axiom)
        self._small_axioms.append(_written_out(axiom, self._universe))

    def _function(self, name: str, *sorts: Any) -> Any:
        """A function symbol, which in the small world takes its values in that world."""
        function = z3.Function(name, *sorts)
        for at in product(*(self._universe[sort] for sort in sorts[:-1])):
            self._small_axioms.append(Or([function(*at) == value for value in self._universe[sorts[-1]]]))
        return function

    def subset(self, first: Any, second: Any) -> Any:
        return ForAll(self.z, Implies(self.member(self.z, first), self.member(self.z, second)))

    def sets(self, name: str, contains: Callable[[Any, Any], Any]) -> Any:
        """The family of sets {z: contains(z, alpha)}."""
        family, z, alpha = self._function(name, self.Level, self.Set), self.z, self.alpha
        self._assume(ForAll([z, alpha], self.member(z, family(alpha)) == contains(z, alpha)))
        return family

    def rule(self, name: str, at: Any = None) -> Rule:
        """An arbitrary rule, or the one with the values `at`."""
        values = self._function(name, self.Point, self.Level) if at is None else at
        return Rule(values, self.sets(f"R_{name}", lambda z, alpha: self.le(values(z), alpha)))

    def valid(self, rule: Rule) -> Any:
        return ForAll(self.alpha, self.le(self.cap(rule.region(self.alpha)), self.alpha))

    def below(self, lower: Rule, upper: Rule) -> Any:
        return ForAll(self.y, self.le(lower.at(self.y), upper.at(self.y)))

    def monotone(self, rule: Rule) -> Any:
        y, z = self.y, self.z
        return ForAll([y, z], Implies(self.above(z, y), self.le(rule.at(z), rule.at(y))))

    def _check(self, facts: Sequence[Any], *, steps: int = 0, attempt: int = 0) -> Any:
        solver = z3.SimpleSolver(ctx=self.context)
        solver.set(timeout=round(1000 * TIMEOUT), rlimit=steps, random_seed=attempt)
        solver.add(*facts)
        return solver.check()

    def prove(self, conclusion: Any, given: Sequence[Any], what: str) -> str:
        """Returns `what`, as a step. Models are sought in the small world, where the search always ends."""
        small = [*self._small_axioms, *(_written_out(fact, self._universe) for fact in given)]
        if self._check(small) != z3.sat:
            raise Undecided(f"{what}: the hypotheses have no small model, so perhaps nothing was shown")
        for part in conclusion.children() if z3.is_and(conclusion) else [conclusion]:
            for attempt in range(ATTEMPTS):
                if self._check([*self._axioms, *given, Not(part)], steps=STEPS, attempt=attempt) == z3.unsat:
                    break
                if attempt == 0 and self._check([*small, Not(_written_out(part, self._universe))]) == z3.sat:
                    raise Refuted(f"a finite model contradicts this: {what}", at_most=SMALL_WORLD)
            else:
                raise Undecided(f"{what}: Z3 found neither a proof nor a small countermodel")
        return what
