"""Statements about real numbers, written in SymPy and decided by Z3 (QF_NRA).

A statement may use And, Or, Not, Implies, Equivalent and ITE; its terms may use the field operations, square
roots, Abs, Min, Max and Piecewise. A relation is neither true nor false where it divides by zero or takes the
root of a negative number, so a conclusion is proved only if the hypotheses make it defined. SymPy cancels
x/x as it is typed, before this module sees it. A symbol's sign assumptions count as hypotheses.
"""

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import sympy as sp
import z3
from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean, BooleanAtom

from proofs.engine.record import submitted
from proofs.engine.spelling import spell, spell_assumptions
from proofs.engine.symbolic import exact
from proofs.evidence import Evidence, Refuted, Undecided

TIMEOUT = 120.0
"""Seconds by the clock for one query: far more than any needs, so that a busy machine changes no verdict."""

_COMPARE = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_ASSUMPTIONS = {"positive": ">", "nonnegative": ">=", "negative": "<", "nonpositive": "<=", "nonzero": "!="}


def prove(conclusion: Any, given: Iterable[Any] = (), what: str = "", timeout: float = TIMEOUT) -> Evidence:
    """Prove that the conclusion holds at all real values that satisfy `given`, and that there are some."""
    name, query = what or "the statement", _Query()
    conclusion, given = exact(conclusion), list(map(exact, given))
    with submitted(
        what, "Z3", lambda: ([*_declared(conclusion, *given), *map(spell, given)], spell(conclusion))
    ):
        hypotheses = query.all_true(given)
        counterexample = query.solve([hypotheses, z3.Not(query.all_true([conclusion]))], name, timeout)
        if counterexample is not None:
            raise Refuted(f"{name}: false or undefined at this point", at=counterexample)
        if query.solve([hypotheses], name, timeout) is None:
            raise Undecided(f"{name}: the hypotheses contradict each other, so nothing was shown")
    return {"summary": f"{what + ': ' if what else ''}Z3 finds that no real counterexample exists."}


def find(conditions: Iterable[Any], what: str = "", timeout: float = TIMEOUT) -> dict[str, Fraction | str]:
    """A point that satisfies the conditions; refuted if there is none. An irrational comes as its digits."""
    query, conditions = _Query(), list(map(exact, conditions))

    def spelt() -> tuple[list[str], str]:
        return _declared(*conditions), "at some point: " + "; ".join(map(spell, conditions))

    with submitted(what, "Z3", spelt):
        point = query.solve([query.all_true(conditions)], what or "the search", timeout)
        if point is None:
            raise Refuted(f"{what or 'the search'}: no real point satisfies the conditions")
    return point


def _declared(*statements: Boolean) -> list[str]:
    symbols = sp.Tuple(*statements).free_symbols
    return spell_assumptions(symbols, real=symbols)


class _Truth(NamedTuple):
    """Where a statement is true and where it is false. Elsewhere it is undefined."""

    true: Any
    false: Any


class _Query:
    """One translation into a context of its own, so that no answer depends on earlier queries."""

    def __init__(self) -> None:
        self.context = z3.Context()
        self.variables: dict[Symbol, Any] = {}
        self.side_conditions: list[Any] = []
        self._roots: dict[Expr, Symbol] = {}
        self._root_variables: dict[Symbol, Any] = {}
        self._comparisons: dict[tuple[Expr, str], Any] = {}

    def all_true(self, statements: Iterable[Any]) -> Any:
        parts = [self.formula(exact(statement)).true for statement in statements]
        return z3.And(z3.BoolVal(True, self.context), *parts)

    def solve(self, facts: Sequence[Any], name: str, timeout: float) -> dict[str, Fraction | str] | None:
        """A point where the facts hold, or None if there is none."""
        solver = z3.SolverFor("QF_NRA", ctx=self.context)
        solver.set(timeout=max(1, round(1000 * timeout)))
        solver.add(*facts, *self.side_conditions)
        outcome = solver.check()
        if outcome == z3.unsat:
            return None
        if outcome != z3.sat:
            raise Undecided(f"{name}: Z3 gave up ({solver.reason_unknown()})")
        model = solver.model()
        point: dict[str, Fraction | str] = {}
        for symbol in sorted(self.variables, key=str):
            value = model.eval(self.variables[symbol], model_completion=True)
            rational = z3.is_rational_value(value)
            if symbol.is_integer and not (rational and value.denominator_as_long() == 1):
                raise Undecided(f"{name}: Z3 decides over the reals, and its point has {symbol} = {value}")
            point[str(symbol)] = value.as_fraction() if rational else value.as_decimal(20).replace("?", "...")
        return point

    def formula(self, statement: Boolean) -> _Truth:
        if isinstance(statement, BooleanAtom):
            return _Truth(z3.BoolVal(bool(statement), self.context), z3.BoolVal(not statement, self.context))
        if isinstance(statement, sp.Rel):
            return self._relation(statement.lhs, statement.rhs, statement.rel_op)
        if not isinstance(statement, sp.And | sp.Or | sp.Not | sp.Implies | sp.Equivalent | sp.ITE):
            raise TypeError(f"{statement} is not a statement about real numbers")
        parts = [self.formula(part) for part in statement.args]
        true, false = zip(*parts, strict=True)
        if isinstance(statement, sp.And):
            return _Truth(z3.And(*true), z3.Or(*false))
        if isinstance(statement, sp.Or):
            return _Truth(z3.Or(*true), z3.And(*false))
        if isinstance(statement, sp.Not):
            return _Truth(false[0], true[0])
        if isinstance(statement, sp.Implies):
            return _Truth(z3.Or(false[0], true[1]), z3.And(true[0], false[1]))
        if isinstance(statement, sp.Equivalent):
            return _Truth(z3.Or(z3.And(*true), z3.And(*false)), z3.And(z3.Or(*true), z3.Or(*false)))
        return _choose(*parts)

    def _relation(self, left: Expr, right: Expr, relation: str) -> _Truth:
        for node in sp.preorder_traversal(sp.Tuple(left, right)):
            if isinstance(node, sp.Piecewise | sp.Min | sp.Max | sp.Abs):
                return self._by_cases(left, right, relation, node)
        defined = z3.And(self._defined(left), self._defined(right))
        holds = self._compare(left - right, relation)
        return _Truth(z3.And(defined, holds), z3.And(defined, z3.Not(holds)))

    def _by_cases(self, left: Expr, right: Expr, relation: str, node: Expr) -> _Truth:
        if isinstance(node, sp.Piecewise):
            cases = [(value, self.formula(condition)) for value, condition in node.args]
        else:
            values = [node.args[0], -node.args[0]] if isinstance(node, sp.Abs) else node.args
            beats = "<=" if isinstance(node, sp.Min) else ">="
            cases = []
            for value in values:
                true, false = zip(*(self._relation(value, other, beats) for other in values), strict=True)
                cases.append((value, _Truth(z3.And(*true), z3.Or(*false))))
        result = _Truth(*[z3.BoolVal(False, self.context)] * 2)
        for value, condition in reversed(cases):
            branch = self._relation(left.xreplace({node: value}), right.xreplace({node: value}), relation)
            result = _choose(condition, branch, result)
        return result

    def _defined(self, term: Expr) -> Any:
        if term.has(sp.nan, sp.zoo):
            return z3.BoolVal(False, self.context)
        conditions = [z3.BoolVal(True, self.context)]
        for power in sorted(term.atoms(sp.Pow), key=sp.default_sort_key):
            if power.exp.is_negative:
                conditions.append(self._compare(power.base, "!="))
            if not power.exp.is_Integer:
                conditions.append(self._compare(power.base, ">="))
        return z3.And(*conditions)

    def _compare(self, term: Expr, relation: str) -> Any:
        """`term` against 0, where it is defined, with the denominator cleared."""
        if term.has(sp.nan, sp.zoo):
            return z3.BoolVal(False, self.context)
        if (term, relation) not in self._comparisons:
            top, bottom = _as_ratio(self._without_roots(term))
            compare, numerator = _COMPARE[relation], self._polynomial(top)
            holds = compare(numerator, 0)
            if relation not in ("==", "!=") and not (bottom.is_Rational and bottom > 0):
                holds = z3.If(self._polynomial(bottom) > 0, holds, compare(-numerator, 0))
            self._comparisons[term, relation] = holds
        return self._comparisons[term, relation]

    def _without_roots(self, term: Expr) -> Expr:
        if term.is_Pow and term.exp.is_Rational and term.exp.q == 2:
            base = self._without_roots(term.base)
            if base not in self._roots:
                root = self._roots[base] = Symbol(f"root {len(self._roots)}")
                variable = self._root_variables[root] = z3.Real(root.name, self.context)
                squares = z3.And(variable >= 0, self._compare(root**2 - base, "=="))
                real = z3.And(self._defined(base), self._compare(base, ">="))
                self.side_conditions.append(z3.Implies(real, squares))
            return self._roots[base] ** term.exp.p
        parts = tuple(map(self._without_roots, term.args))
        return term if parts == term.args else term.func(*parts)

    def _polynomial(self, term: Expr) -> Any:
        if term.is_Rational:
            return z3.RealVal(f"{term.p}/{term.q}", self.context)
        if term.is_Symbol:
            return self._root_variables[term] if term in self._root_variables else self._variable(term)
        if term.is_Add or term.is_Mul:
            return reduce(operator.add if term.is_Add else operator.mul, map(self._polynomial, term.args))
        if term.is_Pow and term.exp.is_Integer and term.exp > 0:
            return reduce(operator.mul, [self._polynomial(term.base)] * int(term.exp))
        raise TypeError(f"{term} is not algebraic, so Z3 cannot decide it")

    def _variable(self, symbol: Symbol) -> Any:
        if symbol not in self.variables:
            # Numbered, because SymPy tells apart symbols of one name and Z3 does not.
            variable = self.variables[symbol] = z3.Real(f"{symbol}#{len(self.variables)}", self.context)
            for assumption, relation in _ASSUMPTIONS.items():
                if getattr(symbol, f"is_{assumption}"):
                    self.side_conditions.append(_COMPARE[relation](variable, 0))
        return self.variables[symbol]


@lru_cache(maxsize=4096)
def _as_ratio(term: Expr) -> tuple[Expr, Expr]:
    """Cached, as a proof's steps repeat their hypotheses. Common factors stay: Z3 finds them sooner."""
    if any(power.exp.is_negative for power in term.atoms(sp.Pow)):
        return term.as_numer_denom()
    return term, sp.S.One


def _choose(condition: _Truth, then: _Truth, otherwise: _Truth) -> _Truth:
    return _Truth(
        z3.Or(z3.And(condition.true, then.true), z3.And(condition.false, otherwise.true)),
        z3.Or(z3.And(condition.true, then.false), z3.And(condition.false, otherwise.false)),
    )
