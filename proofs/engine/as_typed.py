"""What Python and SymPy folded away between the caller's text and the prover.

In `And(z != 2, z > 0)` and in `z/z + z**2 > 0`, the value that arrives bears no trace of the part that was
lost. So the prover reads the call in its caller's source, and builds each argument again, one operation at a
time. Only operators and SymPy's constructors are run again; any other call stands for an unknown term.
"""

import ast
import dis
import inspect
import linecache
import operator
import sys
from collections import ChainMap
from collections.abc import Iterator
from fractions import Fraction
from functools import lru_cache
from itertools import islice
from types import FrameType, ModuleType
from typing import Any

import sympy as sp
from sympy.logic.boolalg import Boolean, BooleanAtom

from proofs.engine.spelling import spell
from proofs.engine.statements import CASES, CONNECTIVES, KEEP_UNEVALUATED, USE_EQ, Misstated

Need = tuple[sp.Expr, str]
"""A divisor with "!=", or what stands under a root with ">=": how it must compare with 0."""

_OPERATORS: dict[type, Any] = {
    ast.Add: operator.add, ast.Sub: operator.sub, ast.Mult: operator.mul, ast.Div: operator.truediv,
    ast.Pow: operator.pow, ast.USub: operator.neg, ast.UAdd: operator.pos, ast.Invert: operator.invert,
    ast.BitAnd: operator.and_, ast.BitOr: operator.or_, ast.RShift: operator.rshift,
    ast.Lt: operator.lt, ast.LtE: operator.le, ast.Gt: operator.gt, ast.GtE: operator.ge,
}  # fmt: skip
_RELATIONS = (sp.Eq, sp.Ne, sp.Lt, sp.Le, sp.Gt, sp.Ge, operator.lt, operator.le, operator.gt, operator.ge)
_LOGIC = (*CONNECTIVES, operator.and_, operator.or_, operator.invert, operator.rshift)
_TERMS = (*CASES, sp.Add, sp.Mul, sp.Pow, sp.sqrt, sp.cbrt, sp.root, sp.exp, sp.log, abs)
_NUMBERS = (sp.Rational, sp.Integer, sp.S, Fraction)
_REWRITINGS = (sp.factor, sp.expand, sp.cancel, sp.together, sp.simplify)


def needs(formula: Any) -> set[Need]:
    """What must hold for the formula's powers and logarithms to be real, unless it evidently does."""
    if isinstance(formula, list | tuple):
        return set().union(*map(needs, formula))
    if not isinstance(formula, sp.Basic):
        return set()
    powers = [power.args for power in formula.atoms(sp.Pow)]
    # A logarithm asks of its argument what the reciprocal of a root does.
    powers += [(logarithm.args[0], -sp.S.Half) for logarithm in formula.atoms(sp.log)]
    return set().union(*(_needs_of_power(*power) for power in powers))


def _needs_of_power(base: sp.Expr, exponent: sp.Expr) -> set[Need]:
    found = set()
    if not exponent.is_nonnegative and not (base.is_positive or base.is_negative):
        found.add((base, "!="))
    if not exponent.is_integer and not base.is_nonnegative:
        found.add((base, ">="))
    return found


def folded_needs(goal: str, *hypotheses: str) -> list[Need]:
    """Read the call into the engine, whose parameters have these names. Refuse it if a statement was folded.

    Returns what the goal needs in order to be defined as typed, but no longer shows.
    """
    entry = sys._getframe()
    while (caller := entry.f_back) is not None and caller.f_globals.get("__package__") == __package__:
        entry = caller
    if caller is None:
        return []
    span = next(islice(caller.f_code.co_positions(), caller.f_lasti // 2, None))
    source = _source(caller)
    call = _index(source)[0].get(span)
    if call is None:
        if not source:
            _refuse_compiled_comparisons(caller, span)
        return []
    parameters = [name for name in inspect.getargs(entry.f_code).args if name != "self"]
    arguments = dict(zip(parameters, call.args, strict=False))
    arguments |= {keyword.arg: keyword.value for keyword in call.keywords if keyword.arg}
    lost: set[Need] = set()
    for name in (goal, *hypotheses):
        if name in arguments:
            replay = _Replay(caller, _index(source)[1])
            replay.value(arguments[name])
            if replay.fault:
                raise Misstated(replay.fault)
            # A hypothesis that has lost a division is weaker for it, which does no harm.
            lost |= replay.lost if name == goal else set()
    return sorted(lost, key=str)


def spell_need(need: Need) -> str:
    return f"{spell(need[0])} {need[1]} 0"


def refuse_folded(need: Need) -> Misstated:
    return Misstated(
        f"as typed, the goal is defined only where {spell_need(need)}, but SymPy cancelled that part before "
        f"the prover saw it: add hypotheses that imply {spell_need(need)}, or write the term without the part"
    )


def _source(frame: FrameType) -> str:
    name = frame.f_code.co_filename
    if name == "<string>" and sys.argv[:1] == ["-c"] and frame.f_globals.get("__name__") == "__main__":
        return sys.orig_argv[-len(sys.argv)]
    return "".join(linecache.getlines(name, frame.f_globals))


@lru_cache(maxsize=8)
def _index(source: str) -> tuple[dict[tuple[int | None, ...], ast.Call], dict[str, list[ast.expr]]]:
    """The source's calls by their span, and for each name the expressions that are assigned to it."""
    calls: dict[tuple[int | None, ...], ast.Call] = {}
    assigned: dict[str, list[ast.expr]] = {}
    try:
        tree = ast.parse(source)
    except SyntaxError:
        return calls, assigned
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            calls[node.lineno, node.end_lineno, node.col_offset, node.end_col_offset] = node
        elif isinstance(node, ast.Assign):
            for name, value in _bindings(node.targets[0], node.value):
                assigned.setdefault(name, []).append(value)
    return calls, assigned


def _bindings(target: ast.expr, value: ast.expr) -> Iterator[tuple[str, ast.expr]]:
    if isinstance(target, ast.Name):
        yield target.id, value
    elif isinstance(target, ast.Tuple) and isinstance(value, ast.Tuple):
        for pair in zip(target.elts, value.elts, strict=False):
            yield from _bindings(*pair)


def _refuse_compiled_comparisons(frame: FrameType, span: tuple[Any, ...]) -> None:
    """Without a source, as at the prompt, the bytecode still shows an == or != inside the call."""
    if None in span:
        return
    for step in dis.get_instructions(frame.f_code):
        place: Any = step.positions
        compares = step.opname == "COMPARE_OP" and step.argval in ("==", "!=")
        if compares and (span[0], span[2]) < (place.lineno, place.col_offset) < (span[1], span[3]):
            raise Misstated(f"Python decided a comparison before the prover saw it: {USE_EQ}")


class _Unknown(sp.Dummy):
    """The value of something that is not run again."""


def _is_symbolic(value: Any) -> bool:
    return isinstance(value, sp.Basic) and any(not isinstance(s, _Unknown) for s in value.free_symbols)


class _Replay:
    """Builds an expression of the source again, noting the first folded statement and every lost need."""

    def __init__(
        self, frame: FrameType, assigned: dict[str, list[ast.expr]], following: tuple[str, ...] = ()
    ):
        self.frame, self.assigned, self.following = frame, assigned, following
        self.fault = ""
        self.lost: set[Need] = set()
        self._unknowns: dict[str, _Unknown] = {}

    def value(self, node: ast.expr) -> Any:
        try:
            return self._value(node)
        except (ArithmeticError, AttributeError, LookupError, TypeError, ValueError):
            text = ast.unparse(node)
            return self._unknowns.setdefault(text, _Unknown(text))

    def _value(self, node: ast.expr) -> Any:
        match node:
            case ast.Constant():
                return node.value
            case ast.Name():
                return self._named(node)
            case ast.Attribute() if isinstance(owner := self.value(node.value), ModuleType | type(sp.S)):
                return getattr(owner, node.attr)
            case ast.List() | ast.Tuple():
                return tuple(self._values(node.elts))
            case ast.IfExp() if isinstance(test := self.value(node.test), bool):
                return self.value(node.body if test else node.orelse)
            case ast.BoolOp(values=parts) | ast.UnaryOp(op=ast.Not(), operand=parts):
                operands = self._values(parts if isinstance(parts, list) else [parts])
                if any(isinstance(part, Boolean) and _is_symbolic(part) for part in operands):
                    self._fail(node, "was decided by Python: write And, Or and Not, or &, | and ~")
            case ast.UnaryOp():
                return self._apply(node, _OPERATORS[type(node.op)], [self.value(node.operand)])
            case ast.BinOp():
                return self._apply(node, _OPERATORS[type(node.op)], self._values([node.left, node.right]))
            case ast.Compare():
                return self._compare(node, self._values([node.left, *node.comparators]))
            case ast.Call():
                function, operands = self.value(node.func), self._values(node.args)
                if any(
                    function is known for known in (*_RELATIONS, *_LOGIC, *_TERMS, *_NUMBERS, *_REWRITINGS)
                ):
                    options = {str(keyword.arg): self.value(keyword.value) for keyword in node.keywords}
                    return self._apply(node, function, operands, **options)
        raise LookupError

    def _values(self, nodes: list[ast.expr]) -> list[Any]:
        values = []
        for node in nodes:
            if not isinstance(node, ast.Starred):
                values.append(self.value(node))
            else:
                several = self.value(node.value)
                values += several if isinstance(several, list | tuple) else [several]
        return values

    def _named(self, node: ast.Name) -> Any:
        """A name's value. An earlier assignment that gives this very value is read as part of the call."""
        value = ChainMap(self.frame.f_locals, self.frame.f_globals, self.frame.f_builtins)[node.id]
        if node.id in self.following or not isinstance(value, sp.Basic | list | tuple):
            return value
        start = self.frame.f_code.co_firstlineno if node.id in self.frame.f_locals else 0
        earlier = [text for text in self.assigned.get(node.id, ()) if start <= text.lineno <= node.lineno]
        if earlier:
            replay = _Replay(self.frame, self.assigned, (*self.following, node.id))
            again = replay.value(max(earlier, key=lambda text: text.lineno))
            if again == (tuple(value) if isinstance(value, list) else value):
                self.fault, self.lost = self.fault or replay.fault, self.lost | replay.lost
        return value

    def _compare(self, node: ast.Compare, operands: list[Any]) -> Any:
        if len(node.ops) == 1 and type(node.ops[0]) in _OPERATORS:
            return self._apply(node, _OPERATORS[type(node.ops[0])], operands)
        if any(map(_is_symbolic, operands)) and not isinstance(node.ops[0], ast.Is | ast.IsNot):
            advice = USE_EQ if len(node.ops) == 1 else "write And(a < b, b < c)"
            self._fail(node, f"was decided by Python before the prover saw it: {advice}")
        raise LookupError

    def _apply(self, node: ast.expr, function: Any, operands: list[Any], **options: Any) -> Any:
        result = function(*operands, **options)
        if not isinstance(result, sp.Basic):
            return result
        if function in _LOGIC and any(isinstance(part, bool) for part in operands):
            self._fail(node, f"has a part that Python decided before the prover saw it: {USE_EQ}")
        elif function in (*_RELATIONS, *_LOGIC) and any(
            isinstance(p, BooleanAtom) for p in (result, *operands)
        ):
            self._fail(
                node, f"was folded by SymPy, whole or in part, before the prover saw it: {KEEP_UNEVALUATED}"
            )
        elif result.has(sp.zoo, sp.nan):
            self._fail(node, "divides by 0: take that part out")
        wanted = needs(operands)
        if function is operator.truediv:
            wanted |= needs(sp.Pow(operands[1], -1))
        elif function is sp.sqrt:
            wanted |= _needs_of_power(sp.S(operands[0]), sp.S.Half)
        elif function is sp.log:
            wanted |= _needs_of_power(sp.S(operands[0]), -sp.S.Half)
        elif function in (operator.pow, sp.Pow):
            wanted |= _needs_of_power(*map(sp.S, operands))
        # An unknown term may be a constant, and what it hides cannot be asked of a prover.
        self.lost |= {need for need in wanted - needs(result) if not need[0].has(_Unknown)}
        return result

    def _fail(self, node: ast.expr, problem: str) -> None:
        self.fault = self.fault or f"`{ast.unparse(node)}` {problem}"
