"""SymPy and Z3 formulas as plain text, whole: the libraries' own printers abbreviate or speak Python."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import lru_cache
from typing import Any

import sympy as sp
import z3
from sympy import Symbol
from sympy.logic.boolalg import BooleanFunction
from sympy.printing.str import StrPrinter

SIGNS = {"positive": ">", "negative": "<", "nonnegative": ">=", "nonpositive": "<=", "nonzero": "!="}
_KINDS = ("prime", "composite", "even", "odd", "integer", "rational", "irrational", "real", "imaginary")


class _Printer(StrPrinter):
    def _part(self, part: Any) -> str:
        return f"({self._print(part)})" if isinstance(part, BooleanFunction) else self._print(part)

    def _print_Relational(self, relation: Any) -> str:
        sign = "=" if relation.rel_op == "==" else relation.rel_op
        return f"{self._print(relation.lhs)} {sign} {self._print(relation.rhs)}"

    def _print_And(self, statement: Any) -> str:
        return " and ".join(map(self._part, statement.args))

    def _print_Or(self, statement: Any) -> str:
        return " or ".join(map(self._part, statement.args))

    def _print_Not(self, statement: Any) -> str:
        return f"not ({self._print(statement.args[0])})"

    def _print_Implies(self, statement: Any) -> str:
        return " implies ".join(map(self._part, statement.args))

    def _print_Equivalent(self, statement: Any) -> str:
        return " iff ".join(map(self._part, statement.args))

    def _print_ITE(self, statement: Any) -> str:
        return "if {} then {} else {}".format(*map(self._part, statement.args))

    def _print_Piecewise(self, term: Any) -> str:
        cases = (
            self._print(value) + (" otherwise" if condition is sp.true else f" if {self._print(condition)}")
            for value, condition in term.args
        )
        return "{" + "; ".join(cases) + "}"

    def _print_Subs(self, term: Any) -> str:
        pairs = zip(term.variables, term.point, strict=True)
        place = ", ".join(f"{self._print(symbol)} = {self._print(value)}" for symbol, value in pairs)
        return f"[{self._print(term.expr)} at {place}]"

    def _print_Derivative(self, term: Any) -> str:
        return (
            "".join(f"d/d{self._print(symbol)} " for symbol in term.variables) + f"({self._print(term.expr)})"
        )

    def _print_Integral(self, term: Any) -> str:
        if [len(limit) for limit in term.limits] != [3]:
            return str(super()._print_Integral(term))
        return "[integral of {} over {} from {} to {}]".format(
            *map(self._print, (term.function, *term.limits[0]))
        )

    def _print_Exp1(self, _: Any) -> str:
        return "exp(1)"  # E is a common name for a symbol.


def spell(formula: sp.Basic) -> str:
    # Two substitutions that differ only in the name of their variable are equal, and so one key of a cache.
    return _spell.__wrapped__(formula) if formula.has(sp.Subs) else _spell(formula)


@lru_cache(maxsize=1024)
def _spell(formula: sp.Basic) -> str:
    """Cached, as a proof's steps repeat their hypotheses."""
    return str(_Printer().doprint(formula)).replace("**", "^")


def spell_assumptions(symbols: Iterable[Symbol], *, real: Iterable[Symbol] = ()) -> list[str]:
    """What the symbols were declared to be. Those in `real` count as real even if undeclared."""
    kinds: defaultdict[str, list[str]] = defaultdict(list)
    signs, taken_as_real = [], set(real)
    for symbol in sorted(symbols, key=str):
        default = "real" if symbol in taken_as_real else "complex"
        kinds[next((kind for kind in _KINDS if getattr(symbol, f"is_{kind}")), default)].append(str(symbol))
        sign = (
            "=" if symbol.is_zero else next((s for n, s in SIGNS.items() if getattr(symbol, f"is_{n}")), "")
        )
        if sign:
            signs.append(f"{symbol} {sign} 0")
    return [f"{', '.join(names)} {kind}" for kind, names in kinds.items()] + signs


_INFIX = {
    z3.Z3_OP_AND: "and", z3.Z3_OP_OR: "or", z3.Z3_OP_IMPLIES: "implies", z3.Z3_OP_EQ: "=",
    z3.Z3_OP_LE: "<=", z3.Z3_OP_LT: "<", z3.Z3_OP_GE: ">=", z3.Z3_OP_GT: ">",
}  # fmt: skip


def spell_z3(formula: Any, bound: Sequence[str] = ()) -> str:
    """A first-order formula. `bound` names the variables of the quantifiers around it, innermost first."""
    if z3.is_var(formula):
        return bound[z3.get_var_index(formula)]
    if z3.is_quantifier(formula):
        names = []
        for i in range(formula.num_vars()):
            name = formula.var_name(i)
            while name in bound:
                name += "'"
            names.append(name)
        ranges = ", ".join(f"{name} in {formula.var_sort(i).name()}" for i, name in enumerate(names))
        body = spell_z3(formula.body(), [*reversed(names), *bound])
        return f"for {'all' if formula.is_forall() else 'some'} {ranges}: {body}"
    head, children = formula.decl(), formula.children()
    kind = head.kind()
    parts = [spell_z3(child, bound) for child in children]
    if kind in _INFIX or kind in (z3.Z3_OP_NOT, z3.Z3_OP_ITE):
        parts = [
            f"({part})"
            if z3.is_quantifier(child) or (z3.is_app(child) and child.decl().kind() in _INFIX)
            else part
            for part, child in zip(parts, children, strict=True)
        ]
        if kind == z3.Z3_OP_NOT:
            return f"not {parts[0]}"
        if kind == z3.Z3_OP_ITE:
            return "(if {} then {} else {})".format(*parts)
        word = "iff" if kind == z3.Z3_OP_EQ and z3.is_bool(children[0]) else _INFIX[kind]
        return f" {word} ".join(parts)
    return f"{head.name()}({', '.join(parts)})" if parts else str(formula)
