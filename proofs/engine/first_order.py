"""Consequences of axioms in first-order logic, decided by Z3.

Hypotheses must have a model in a small finite world, and a refutation is a countermodel in that world.
"""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import z3
from z3 import And, Not, Or

from proofs.engine.decide import TIMEOUT
from proofs.engine.record import submitted
from proofs.engine.spelling import spell_z3
from proofs.engine.statements import Misstated
from proofs.evidence import Refuted, Undecided

STEPS = 200_000
"""Z3's own count of work for one attempt. Its search has a long tail, which restarts cut off."""
ATTEMPTS = 100


class Axioms:
    """Uninterpreted sorts and functions, and what has been assumed of them so far."""

    def __init__(self, small_world: Mapping[str, int]) -> None:
        """`small_world` gives each sort's name, and its number of elements where models are sought."""
        self.context = z3.Context()
        self.sorts = [z3.DeclareSort(name, self.context) for name in small_world]
        self._small_world = small_world
        self._universe = {
            sort: [z3.Const(f"{sort}{i}", sort) for i in range(small_world[sort.name()])]
            for sort in self.sorts
        }
        self._axioms: list[Any] = []
        self._small_axioms: list[Any] = []
        self._spelt: list[str] = []
        self._names: set[str] = set()

    def function(self, name: str, *sorts: Any) -> Any:
        """A function symbol, which in the small world takes its values in that world."""
        if name in self._names:
            raise Misstated(f"Z3 would take two functions named {name} for one: give each a name of its own")
        self._names.add(name)
        function = z3.Function(name, *sorts)
        for at in product(*(self._universe[sort] for sort in sorts[:-1])):
            self._small_axioms.append(Or([function(*at) == value for value in self._universe[sorts[-1]]]))
        return function

    def assume(self, axiom: Any, *, in_proofs: bool = True, in_models: bool = True) -> None:
        """Models may be held to a general axiom while proofs get only chosen instances of it."""
        if in_proofs:
            self._axioms.append(axiom)
        if in_models:
            self._small_axioms.append(self._written_out(axiom))

    def prove(self, conclusion: Any, given: Sequence[Any], what: str) -> str:
        """Returns `what`, as a step. Models are sought in the small world, where the search always ends."""
        for formula in (conclusion, *given):
            if not z3.is_bool(formula) or not (z3.is_quantifier(formula) or formula.num_args()):
                raise Misstated(f"{formula} says nothing of the theory: write a formula in its vocabulary")
        with submitted(what, "Z3", lambda: (self._spell(given), spell_z3(conclusion))):
            small = [*self._small_axioms, *map(self._written_out, given)]
            if self._check(small) != z3.sat:
                raise Undecided(f"{what}: the hypotheses have no small model, so perhaps nothing was shown")
            for part in conclusion.children() if z3.is_and(conclusion) else [conclusion]:
                self._prove_part(part, given, small, what)
        return what

    def _prove_part(self, part: Any, given: Sequence[Any], small: Sequence[Any], what: str) -> None:
        for attempt in range(ATTEMPTS):
            if self._check([*self._axioms, *given, Not(part)], steps=STEPS, attempt=attempt) == z3.unsat:
                return
            if attempt == 0 and self._check([*small, Not(self._written_out(part))]) == z3.sat:
                raise Refuted(f"a finite model contradicts this: {what}", at_most=self._small_world)
        raise Undecided(f"{what}: Z3 found neither a proof nor a small countermodel")

    def _spell(self, given: Sequence[Any]) -> list[str]:
        self._spelt += map(spell_z3, self._axioms[len(self._spelt) :])
        return [*self._spelt, *map(spell_z3, given)]

    def _written_out(self, formula: Any) -> Any:
        """The formula with each quantifier expanded over the small world."""
        if z3.is_quantifier(formula):
            ranges = [self._universe[formula.var_sort(i)] for i in reversed(range(formula.num_vars()))]
            cases = [self._written_out(z3.substitute_vars(formula.body(), *at)) for at in product(*ranges)]
            return And(cases) if formula.is_forall() else Or(cases)
        if not any(word in formula.sexpr() for word in ("forall", "exists")):
            return formula
        return formula.decl()(*map(self._written_out, formula.children()))

    def _check(self, facts: Sequence[Any], *, steps: int = 0, attempt: int = 0) -> Any:
        solver = z3.SimpleSolver(ctx=self.context)
        solver.set(timeout=round(1000 * TIMEOUT), rlimit=steps, random_seed=attempt)
        solver.add(*facts)
        return solver.check()
