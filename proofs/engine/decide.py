"""Statements about real numbers, written in SymPy and decided by Z3 (QF_NRA).

A statement may use And, Or, Not, Implies, Equivalent and ITE; its terms may use the field operations, square
roots, Abs, Min, Max and Piecewise. A relation is neither true nor false where it divides by zero or takes the
root of a negative number, so a conclusion is proved only if the hypotheses make it defined. A symbol's
sign assumptions count as hypotheses.
"""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean

from proofs.engine.as_typed import Need, folded_needs, refuse_folded
from proofs.engine.record import submitted
from proofs.engine.spelling import spell, spell_assumptions
from proofs.engine.statements import Misstated, require_real, statement, symbols_of
from proofs.engine.translation import Query
from proofs.evidence import Evidence, Refuted, Undecided

TIMEOUT = 120.0
"""Seconds by the clock for one query: far more than any needs, so that a busy machine changes no verdict."""


def prove(conclusion: Any, given: Iterable[Any] = (), what: str = "", timeout: float = TIMEOUT) -> Evidence:
    """Prove that the conclusion holds at all real values that satisfy `given`, and that there are some."""
    name = what or "the statement"
    conclusion, given = statement(conclusion, "the conclusion"), _statements(given, "a hypothesis")
    symbols = _real_symbols(conclusion, *given)
    for need in folded_needs("conclusion", "given"):
        query = Query(symbols_of(conclusion, *given, need[0]))
        if (
            query.solve([query.all_true(given), query.not_true(_as_relation(need))], name, timeout)
            is not None
        ):
            raise refuse_folded(need)

    def spelt() -> tuple[list[str], str]:
        return [*spell_assumptions(symbols, real=symbols), *map(spell, given)], spell(conclusion)

    with submitted(what, "Z3", spelt):
        query = Query(symbols)
        hypotheses = query.all_true(given)
        counterexample = query.solve([hypotheses, query.not_true(conclusion)], name, timeout)
        if counterexample is not None:
            raise Refuted(f"{name}: false or undefined at this point", at=counterexample)
        if query.solve([hypotheses], name, timeout) is None:
            raise Undecided(f"{name}: the hypotheses contradict each other, so nothing was shown")
    return {"summary": f"{what + ': ' if what else ''}Z3 finds that no real counterexample exists."}


def find(conditions: Iterable[Any], what: str = "", timeout: float = TIMEOUT) -> dict[str, Fraction | str]:
    """A point that satisfies the conditions; refuted if there is none. An irrational comes as its digits."""
    name, conditions = what or "the search", _statements(conditions, "a condition")
    conditions += map(_as_relation, folded_needs("conditions"))
    symbols = _real_symbols(*conditions)

    def spelt() -> tuple[list[str], str]:
        return spell_assumptions(symbols, real=symbols), "at some point: " + "; ".join(map(spell, conditions))

    with submitted(what, "Z3", spelt):
        query = Query(symbols)
        point = query.solve([query.all_true(conditions)], name, timeout)
        if point is None:
            raise Refuted(f"{name}: no real point satisfies the conditions")
    return point


def _statements(values: Iterable[Any], role: str) -> list[Boolean]:
    if not isinstance(values, Iterable) or isinstance(values, str):
        raise Misstated(f"expected a list of statements, not {values!r}: write [x > 0]")
    return [statement(value, role) for value in values]


def _real_symbols(*statements: Boolean) -> list[sp.Symbol]:
    symbols = symbols_of(*statements)
    require_real(symbols)
    return symbols


def _as_relation(need: Need) -> Boolean:
    return sp.Rel(need[0], 0, need[1], evaluate=False)
