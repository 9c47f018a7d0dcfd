"""Proving, over its whole range, an algebraic formula that has held at every point tried."""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import sympy as sp

from proofs.engine.decide import prove
from proofs.engine.symbolic import vanishes
from proofs.evidence import Refuted, Undecided
from verify.paper.formulas.parser import Node

_SECONDS = 4.0
_MAX_DEGREE = 40
_RELATIONS = {"=": sp.Eq, "<": sp.Lt, "<=": sp.Le, ">": sp.Gt, ">=": sp.Ge}


class Region(NamedTuple):
    """A part of a range. A key is a name, or a tuple of a name, its indices and its arguments."""

    symbols: Mapping[Any, Any]
    given: Sequence[Any]


class Proof(NamedTuple):
    method: str
    counterexample: dict[str, Any] | None = None


class _NotAlgebraic(Exception):
    pass


def attempt(tree: Node, regions: Sequence[Region]) -> Proof | None:
    """None if the formula is beyond algebra, or the solver gives up."""
    if tree.kind not in ("chain", "equivalence") or _degree(tree) > _MAX_DEGREE:
        return None
    method = "identity"
    try:
        for region in regions:
            whole = _translate(tree, region.symbols)
            for claim in whole if tree.kind == "chain" else [whole]:
                if (
                    isinstance(claim, sp.Eq)
                    and not claim.has(sp.Piecewise)
                    and vanishes(claim.lhs - claim.rhs)
                ):
                    continue
                method = "solver"
                if failure := _solve(claim, region):
                    return Proof(method, failure)
    except (_NotAlgebraic, Undecided, TypeError, ValueError, NotImplementedError):
        return None
    return Proof(method)


def _solve(claim: Any, region: Region) -> dict[str, Any] | None:
    try:
        prove(claim, region.given, timeout=_SECONDS)
    except Refuted as refutation:
        # The solver also objects to a point where the formula is undefined, as a true one may be.
        at = refutation.counterexample["at"]
        point = {
            symbol: sp.Rational(str(at[symbol.name])) for symbol in claim.free_symbols if symbol.name in at
        }
        sides = [side.xreplace(point) for side in claim.args]
        if any(side.has(sp.zoo, sp.nan) for side in sides) or claim.func(*sides) != sp.false:
            raise Undecided("undefined") from None
        shown = {
            name: value.xreplace(point) for name, value in region.symbols.items() if isinstance(name, str)
        }
        rational = {name: str(value) for name, value in shown.items() if value.is_Rational}
        return {
            "at": rational or {k: str(v) for k, v in at.items()},
            "left": str(sides[0]),
            "right": str(sides[1]),
        }
    return None


def _degree(node: Node) -> float:
    """A bound on the degree of the numerator and the denominator, which keeps the algebra quick."""
    degrees = [_degree(part) for part in node.parts]
    if node.kind == "power":
        exponent = node.parts[1]
        return degrees[0] * float(exponent.text) + 1 if exponent.kind == "number" else math.inf
    fractions = sum(any(inner.kind == "fraction" for inner in part.walk()) for part in node.parts)
    if node.kind in ("product", "fraction") or (node.kind == "sum" and fractions > 1):
        return sum(degrees)
    return max(degrees, default=float(node.kind == "name"))


def _translate(node: Node, symbols: Mapping[Any, Any]) -> Any:
    def each(nodes: Sequence[Node]) -> list[Any]:
        return [_translate(part, symbols) for part in nodes]

    def statement(part: Node) -> Any:
        if part.kind != "chain":
            raise _NotAlgebraic
        links = _translate(part, symbols)
        return links[0] if len(links) == 1 else sp.And(*links)

    match node.kind:
        case "number":
            return sp.Rational(node.text)
        case "name" | "call":
            name, arguments = (node, ()) if node.kind == "name" else (node.parts[0], node.parts[1:])
            given = each([*name.parts, *arguments])
            if name.text in ("min", "max") and arguments:
                return (sp.Min if name.text == "min" else sp.Max)(*given)
            key = (name.text, *given) if given else name.text
            if name.kind != "name" or key not in symbols:
                raise _NotAlgebraic
            return symbols[key]
        case "group":
            return _translate(node.parts[0], symbols)
        case "sum":
            return sp.Add(
                *(t if sign == "+" else -t for sign, t in zip(node.text, each(node.parts), strict=True))
            )
        case "product":
            return sp.Mul(*each(node.parts))
        case "fraction":
            top, bottom = each(node.parts)
            return top / bottom
        case "power":
            return sp.Pow(*each(node.parts))
        case "root" if node.parts[1].text == "2":
            return sp.sqrt(_translate(node.parts[0], symbols))
        case "derivative":
            variable, body = each(node.parts)
            if not variable.is_Symbol:
                raise _NotAlgebraic
            return body.diff(variable)
        case "cases" if all(len(branch.parts) == 2 for branch in node.parts):
            pairs = [(_translate(b.parts[0], symbols), statement(b.parts[1])) for b in node.parts]
            # No rule takes the value -1, so a gap between the cases is not proved away.
            return sp.Piecewise(*pairs, (-1, True))
        case "chain" if all(part.text in _RELATIONS for part in node.parts[1::2]):
            sides = each(node.parts[::2])
            links = zip(sides, node.parts[1::2], sides[1:], strict=False)
            return [_RELATIONS[relation.text](left, right, evaluate=False) for left, relation, right in links]
        case "equivalence":
            return sp.Equivalent(*map(statement, node.parts), evaluate=False)
    raise _NotAlgebraic
