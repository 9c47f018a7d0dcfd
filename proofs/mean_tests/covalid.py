"""Co-valid laws, under which each input has mean at most one given all the others.

Co-validity is linear in the joint probabilities, so on a finite grid Z3 decides all laws at once.
"""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

import z3

from proofs.engine.decide import TIMEOUT
from proofs.evidence import Evidence, Refuted, Undecided
from proofs.oracle.laws import Point


def excesses(law: Mapping[Point, Any], conditional: bool = True) -> list[Any]:
    """E[E_i - 1; the others take given values], for each i and values. Co-valid means none is positive."""
    total: defaultdict[tuple[int, Point], Any] = defaultdict(int)
    for point, mass in law.items():
        for i, value in enumerate(point):
            total[i, point[:i] + point[i + 1 :] if conditional else ()] += mass * (value - 1)
    return list(total.values())


def valid_on_grids(
    rule: Callable[[Point], Fraction], grids: Sequence[tuple[str, int]], conditional: bool = True
) -> Evidence:
    """No co-valid law on a grid breaks any level. A grid is its atoms, spelt out, and its dimension."""
    levels = 0
    for atoms, n in grids:
        context = z3.Context()
        points = product(map(Fraction, atoms.split()), repeat=n)
        law = {point: z3.Real(f"p{i}", context) for i, point in enumerate(points)}
        values = {point: rule(point) for point in law}
        solver = z3.SolverFor("QF_LRA", ctx=context)
        solver.set(timeout=round(1000 * TIMEOUT))
        solver.add(z3.Sum(*law.values()) == 1, *(mass >= 0 for mass in law.values()))
        solver.add(*(excess <= 0 for excess in excesses(law, conditional)))
        if solver.check() != z3.sat:
            raise Undecided(f"Z3 found no co-valid law on the atoms {atoms}")
        for alpha in sorted(set(values.values()) - {1}):
            rejected = z3.Sum(*(mass for point, mass in law.items() if values[point] <= alpha))
            outcome = solver.check(rejected > alpha)
            if outcome == z3.sat:
                model = solver.model()
                found = [(point, model.eval(mass, True).as_fraction()) for point, mass in law.items()]
                raise Refuted(
                    "the rule rejects too often",
                    law=[(point, mass) for point, mass in found if mass],
                    alpha=alpha,
                    probability=model.eval(rejected, True).as_fraction(),
                )
            if outcome != z3.unsat:
                raise Undecided(f"Z3 gave up on the atoms {atoms} ({solver.reason_unknown()})")
            levels += 1
    shown = ", ".join(rf"$\{{{', '.join(atoms.split())}\}}^{n}$" for atoms, n in grids)
    return {"summary": f"No co-valid law on {shown} exceeds any of the {levels} levels below 1.", "on": shown}
