"""From SymPy's statements to Z3's polynomial constraints, keeping track of where each is defined."""

import operator
from collections.abc import Iterable, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from typing import Any, NamedTuple

import sympy as sp
import z3
from sympy import Expr, Symbol
from sympy.logic.boolalg import Boolean, BooleanAtom

from proofs.engine.spelling import SIGNS
from proofs.engine.statements import CASES, CONNECTIVES, Misstated, admits
from proofs.evidence import Undecided

_COMPARE = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


class _Truth(NamedTuple):
    """Where a statement is true and where it is false. Elsewhere it is undefined."""

    true: Any
    false: Any


class Query:
    """One translation into a context of its own, so that no answer depends on earlier queries."""

    def __init__(self, symbols: Sequence[Symbol]) -> None:
        self.symbols = symbols
        self.context = z3.Context()
        self.variables: dict[Symbol, Any] = {}
        self.side_conditions: list[Any] = []
        self._roots: dict[Expr, Symbol] = {}
        self._root_variables: dict[Symbol, Any] = {}
        self._domains: dict[Expr, Any] = {}
        self._comparisons: dict[tuple[Expr, str], Any] = {}

    def all_true(self, statements: Iterable[Any]) -> Any:
        parts = [self.formula(statement).true for statement in statements]
        return z3.And(z3.BoolVal(True, self.context), *parts)

    def not_true(self, statement: Boolean) -> Any:
        return z3.Not(self.all_true([statement]))

    def solve(self, facts: Sequence[Any], name: str, timeout: float) -> dict[str, Fraction | str] | None:
        """A point where the facts hold, or None if there is none."""
        variables = {symbol: self._variable(symbol) for symbol in self.symbols}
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
        for symbol, variable in variables.items():
            value = model.eval(variable, model_completion=True)
            rational = z3.is_rational_value(value)
            if not _fits(symbol, sp.Rational(value.as_fraction()) if rational else None):
                raise Undecided(
                    f"{name}: Z3 decides over the reals, and its point has {symbol} = {value}: declare the "
                    "symbol real, and put what the proof needs of it among the hypotheses"
                )
            point[str(symbol)] = value.as_fraction() if rational else value.as_decimal(20).replace("?", "...")
        return point

    def formula(self, statement: Boolean) -> _Truth:
        if isinstance(statement, BooleanAtom):
            return _Truth(z3.BoolVal(bool(statement), self.context), z3.BoolVal(not statement, self.context))
        if isinstance(statement, sp.Rel):
            defined = z3.And(self._defined(statement.lhs), self._defined(statement.rhs))
            holds = self._holds(statement.lhs - statement.rhs, statement.rel_op)
            return _Truth(z3.And(defined, holds), z3.And(defined, z3.Not(holds)))
        if not isinstance(statement, CONNECTIVES):
            raise Misstated(f"{statement} is not a statement about real numbers: write a relation")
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

    def _defined(self, term: Expr) -> Any:
        """Read off the term as it stands, since choosing a case can cancel a division, as in |x|/x."""
        if term not in self._domains:
            self._domains[term] = z3.And(z3.BoolVal(True, self.context), *self._conditions(term))
        return self._domains[term]

    def _conditions(self, term: Expr) -> list[Any]:
        if term.is_Rational or isinstance(term, Symbol):
            return []
        if isinstance(term, sp.Piecewise):
            defined = z3.BoolVal(False, self.context)
            for value, condition in reversed(term.args):
                true, false = self.formula(condition)
                defined = z3.Or(z3.And(true, self._defined(value)), z3.And(false, defined))
            return [defined]
        is_power = term.is_Pow and term.exp.is_Rational and term.exp.q <= 2
        if not (is_power or isinstance(term, (sp.Add, sp.Mul, *CASES))):
            raise Misstated(
                f"{term} is not algebraic, so Z3 cannot decide it: put a symbol in its place, and what is "
                "known of it among the hypotheses"
            )
        conditions = [condition for part in term.args for condition in self._conditions(part)]
        if is_power and term.exp.is_negative:
            conditions.append(self._holds(term.base, "!="))
        if is_power and not term.exp.is_Integer:
            conditions.append(self._holds(term.base, ">="))
        return conditions

    def _holds(self, term: Expr, relation: str) -> Any:
        """`term` against 0, case by case. It means nothing where the term is undefined."""
        node = next((node for node in sp.preorder_traversal(term) if isinstance(node, CASES)), None)
        if node is None:
            return self._compare(term, relation)
        if isinstance(node, sp.Piecewise):
            cases = [(value, self.formula(condition).true) for value, condition in node.args]
        else:
            values = [node.args[0], -node.args[0]] if isinstance(node, sp.Abs) else node.args
            beats = "<=" if isinstance(node, sp.Min) else ">="
            cases = [(v, z3.And(*(self._holds(v - other, beats) for other in values))) for v in values]
        result = z3.BoolVal(False, self.context)
        for value, condition in reversed(cases):
            result = z3.If(condition, self._holds(_replaced(term, node, value), relation), result)
        return result

    def _compare(self, term: Expr, relation: str) -> Any:
        """`term` against 0, where it is defined, with the denominator cleared."""
        if (term, relation) not in self._comparisons:
            plain = self._without_roots(term)
            if plain.has(sp.nan, sp.zoo):
                return z3.BoolVal(False, self.context)
            top, bottom = _as_ratio(plain)
            compare, numerator = _COMPARE[relation], self._polynomial(top)
            holds = compare(numerator, 0)
            if relation not in ("==", "!=") and not (bottom.is_Rational and bottom > 0):
                holds = z3.If(self._polynomial(bottom) > 0, holds, compare(-numerator, 0))
            self._comparisons[term, relation] = holds
        return self._comparisons[term, relation]

    def _without_roots(self, term: Expr) -> Expr:
        if term.is_Pow and term.exp.is_Rational and term.exp.q == 2:
            base = self._without_roots(term.base)
            if base.has(sp.nan, sp.zoo):
                return sp.nan
            if base not in self._roots:
                root = self._roots[base] = sp.Dummy(f"root {len(self._roots)}")
                variable = self._root_variables[root] = z3.Real(root.name, self.context)
                squares = z3.And(variable >= 0, self._compare(root**2 - base, "=="))
                # Only where the base has a value: elsewhere the equation could have no solution.
                real = [self._compare(base, ">="), self._compare(_as_ratio(base)[1], "!=")]
                self.side_conditions.append(z3.Implies(z3.And(*real), squares))
            return self._roots[base] ** term.exp.p
        parts = tuple(map(self._without_roots, term.args))
        return term.func(*parts) if parts else term

    def _polynomial(self, term: Expr) -> Any:
        if term.is_Rational:
            return z3.RealVal(f"{term.p}/{term.q}", self.context)
        if term.is_Symbol:
            return self._root_variables[term] if term in self._root_variables else self._variable(term)
        if term.is_Add or term.is_Mul:
            return reduce(operator.add if term.is_Add else operator.mul, map(self._polynomial, term.args))
        if term.is_Pow and term.exp.is_Integer and term.exp > 0:
            return reduce(operator.mul, [self._polynomial(term.base)] * int(term.exp))
        raise Misstated(f"{term} is not algebraic, so Z3 cannot decide it: put a symbol in its place")

    def _variable(self, symbol: Symbol) -> Any:
        if symbol not in self.variables:
            # Numbered, so that no symbol can share the name of a root.
            variable = self.variables[symbol] = z3.Real(f"{symbol}#{len(self.variables)}", self.context)
            for assumption, relation in SIGNS.items():
                if getattr(symbol, f"is_{assumption}"):
                    self.side_conditions.append(_COMPARE[relation](variable, 0))
            if symbol.is_integer and (symbol.is_positive or symbol.is_negative):
                self.side_conditions.append(z3.Or(variable >= 1, variable <= -1))
        return self.variables[symbol]


def _fits(symbol: Symbol, value: Expr | None) -> bool:
    """Whether a rational, or an irrational (None), has the assumptions that Z3 was not told of."""
    if value is not None:
        return admits(symbol, value)
    return not (symbol.is_rational or symbol.is_transcendental)


def _replaced(term: Expr, node: Expr, value: Expr) -> Expr:
    """Unevaluated above the node: SymPy would make i sqrt(2) of a root in a case that never occurs."""
    if term == node:
        return value
    if isinstance(term, sp.Piecewise) or not term.has(node):
        return term
    parts = [_replaced(part, node, value) for part in term.args]
    return term.func(*parts, evaluate=bool(term.is_Add))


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
