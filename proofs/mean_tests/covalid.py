"""Co-valid laws, under which each input has mean at most one given all the others.

Co-validity is linear in the joint probabilities, so on a finite grid Z3 decides all laws at once.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import product
from typing import Any

from proofs.engine.linear import Linear, prove_linear
from proofs.evidence import Evidence, Refuted
from proofs.oracle.laws import Point


def _excess_terms(points: Iterable[Point], conditional: bool) -> list[dict[Point, Fraction]]:
    terms: defaultdict[tuple[int, Point], dict[Point, Fraction]] = defaultdict(dict)
    for point in points:
        for i, value in enumerate(point):
            terms[i, point[:i] + point[i + 1 :] if conditional else ()][point] = value - 1
    return list(terms.values())


def excesses(law: Mapping[Point, Any], conditional: bool = True) -> list[Any]:
    """E[E_i - 1; the others take given values], for each i and values. Co-valid means none is positive."""
    return [sum(law[point] * c for point, c in terms.items()) for terms in _excess_terms(law, conditional)]


def _valid_on_grid(rule: Callable[[Point], Fraction], atoms: str, n: int, conditional: bool) -> int:
    """Returns the number of levels."""
    points = product(map(Fraction, atoms.split()), repeat=n)
    mass = {point: f"p({','.join(map(str, point))})" for point in points}
    given = [Linear(dict.fromkeys(mass.values(), 1), "=", 1)]
    for terms in _excess_terms(mass, conditional):
        given.append(Linear({mass[point]: c for point, c in terms.items() if c}, "<=", 0))
    at_level = defaultdict(list)
    for point, name in mass.items():
        at_level[rule(point)].append(name)
    levels = sorted(set(at_level) - {1})
    # Running totals keep the query's length proportional to the size of the grid.
    for j, alpha in enumerate(levels):
        parts = [f"r{j - 1}", *at_level[alpha]] if j else at_level[alpha]
        given.append(Linear({**dict.fromkeys(parts, 1), f"r{j}": -1}, "=", 0))
    sentence = (
        f"Under every co-valid law $p$ on {_grid(atoms, n)}, the probability $r_j$ that the rule is at most "
        "its $j$-th value below 1 is at most that value"
    )
    try:
        prove_linear([Linear({f"r{j}": 1}, "<=", alpha) for j, alpha in enumerate(levels)], given, sentence)
    except Refuted as refutation:
        j, found = refutation.counterexample["goal"], refutation.counterexample["at"]
        law = [(point, found[name]) for point, name in mass.items() if found[name]]
        raise Refuted(
            "the rule rejects too often", law=law, alpha=levels[j], probability=found[f"r{j}"]
        ) from None
    return len(levels)


def _grid(atoms: str, n: int) -> str:
    return rf"$\{{{', '.join(atoms.split())}\}}^{n}$"


def valid_on_grids(
    rule: Callable[[Point], Fraction], grids: Sequence[tuple[str, int]], conditional: bool = True
) -> Evidence:
    """No co-valid law on a grid breaks any level. A grid is its atoms, spelt out, and its dimension."""
    levels = sum(_valid_on_grid(rule, atoms, n, conditional) for atoms, n in grids)
    shown = ", ".join(_grid(atoms, n) for atoms, n in grids)
    return {"summary": f"No co-valid law on {shown} exceeds any of the {levels} levels below 1.", "on": shown}
