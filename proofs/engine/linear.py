"""Linear inequalities in many real unknowns, decided by Z3 (QF_LRA). SymPy would be slow to hold them."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Literal, NamedTuple

import z3

from proofs.engine.decide import TIMEOUT
from proofs.engine.record import submitted
from proofs.evidence import Refuted, Undecided


class Linear(NamedTuple):
    """The sum of each coefficient times the unknown that it names, against a bound."""

    terms: Mapping[str, Fraction | int]
    relation: Literal["<=", "="]
    bound: Fraction | int

    def __str__(self) -> str:
        terms = (
            name if c == 1 else f"-{name}" if c == -1 else f"{c}*{name}" for name, c in self.terms.items()
        )
        return f"{' + '.join(terms).replace('+ -', '- ') or 0} {self.relation} {self.bound}"


def prove_linear(goals: Sequence[Linear], given: Sequence[Linear], what: str) -> None:
    """Prove each goal at all nonnegative values that satisfy `given`, and that there are some.

    A refutation has the position of the first false goal as `goal`, and a point as `at`.
    """
    context = z3.Context()
    names = dict.fromkeys(name for row in (*given, *goals) for name in row.terms)
    unknowns = {name: z3.Real(name, context) for name in names}

    def formula(row: Linear) -> z3.BoolRef:
        terms = (unknowns[name] if c == 1 else unknowns[name] * Fraction(c) for name, c in row.terms.items())
        total, bound = z3.Sum(z3.RealVal(0, context), *terms), Fraction(row.bound)
        return {"<=": total.__le__, "=": total.__eq__}[row.relation](bound)

    def query() -> tuple[list[str], str]:
        return ["every unknown is real and >= 0", *map(str, given)], " and ".join(map(str, goals))

    with submitted(what, "Z3", query):
        solver = z3.SolverFor("QF_LRA", ctx=context)
        solver.set(timeout=round(1000 * TIMEOUT))
        solver.add(*(unknown >= 0 for unknown in unknowns.values()), *map(formula, given))
        if not goals or solver.check() != z3.sat:
            raise Undecided(f"{what}: there is no goal, or no point for the hypotheses, so nothing was shown")
        for position, goal in enumerate(goals):
            outcome = solver.check(z3.Not(formula(goal)))
            if outcome == z3.sat:
                model = solver.model()
                point = {name: model.eval(unknown, True).as_fraction() for name, unknown in unknowns.items()}
                raise Refuted(f"{what}: false at this point", goal=position, at=point)
            if outcome != z3.unsat:
                raise Undecided(f"{what}: Z3 gave up ({solver.reason_unknown()})")
