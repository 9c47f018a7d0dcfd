"""The faults to try: edits of the source, values that are off by a billionth, and branches to watch."""

import ast
import builtins
import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

Span = tuple[int, int, int, int]

FAULT = 1e-9
UNSCALABLE = ("None", "True", "False", "0", "0.0", "math.nan", "math.inf", "-math.inf")
RESULT_ARRAYS = re.compile(r"\(?(out|results?|sums|scaled|mantissas)\[")

# Every edit keeps the type of its expression, since one mutant that does not compile would stop them all.
ARITHMETIC: dict[type, type] = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Add, ast.Div: ast.Mult}
LOGIC: dict[type, type] = {ast.And: ast.Or, ast.Or: ast.And, ast.BitAnd: ast.BitOr, ast.BitOr: ast.BitAnd}
COMPARISONS: dict[type, tuple[type, ...]] = {
    ast.Lt: (ast.GtE, ast.LtE),
    ast.LtE: (ast.Gt, ast.Lt),
    ast.Gt: (ast.LtE, ast.GtE),
    ast.GtE: (ast.Lt, ast.Gt),
    ast.Eq: (ast.NotEq,),
    ast.NotEq: (ast.Eq,),
}
_PAIRS = [("min", "max"), ("minimum", "maximum"), ("smaller", "larger"), ("any", "all"), ("_down", "_up")]
OPPOSITES = dict(_PAIRS) | {second: first for first, second in _PAIRS}
MAGNITUDES = ("abs", "np.abs", "magnitude")


def span(node: Any) -> Span:
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


@dataclass(frozen=True)
class Mutant:
    """One expression or statement of a file, and what takes its place. With none, it is only watched."""

    file: str
    where: Span
    kind: type
    original: str
    replacement: str | None = None

    @classmethod
    def of(cls, file: str, node: ast.AST, replacement: str | None = None) -> "Mutant":
        return cls(file, span(node), type(node), ast.unparse(node).partition("\n")[0], replacement)

    def __str__(self) -> str:
        change = "" if self.replacement is None else f"  ->  {self.replacement}"
        return f"{self.file}:{self.where[0]}: {self.original}{change}"


def _computing(node: ast.AST, inside: bool = False) -> Iterator[ast.AST]:
    """The nodes in the bodies of functions, but for those that word an error, a repr or a type."""
    if isinstance(node, ast.FunctionDef):
        for statement in node.body if node.name != "__repr__" else ():
            yield from _computing(statement, True)
    elif not isinstance(node, ast.Raise):
        if inside:
            yield node
        for child in ast.iter_child_nodes(node):
            if child is not getattr(node, "annotation", None):
                yield from _computing(child, inside)


def _with(node: Any, **fields: Any) -> Any:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _edited_call(call: ast.Call, known: set[str]) -> Iterator[ast.AST]:
    field = "attr" if isinstance(call.func, ast.Attribute) else "id"
    if opposite := OPPOSITES.get(getattr(call.func, field, "")):
        if field == "attr" or opposite in known:
            yield _with(call, func=_with(call.func, **{field: opposite}))
    elif ast.unparse(call.func) in MAGNITUDES:
        yield call.args[0]


def _edited(node: ast.AST, known: set[str]) -> Iterator[ast.AST]:
    match node:
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            if other := (ARITHMETIC | LOGIC).get(type(op)):
                yield _with(node, op=other())
        case ast.Compare(ops=ops):
            for k, comparison in enumerate(ops):
                for other in COMPARISONS.get(type(comparison), ()):
                    yield _with(node, ops=[*ops[:k], other(), *ops[k + 1 :]])
        case ast.UnaryOp(op=ast.USub() | ast.Invert()):
            yield node.operand
        case ast.UnaryOp(op=ast.Not()):
            yield ast.UnaryOp(ast.Not(), node)
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(number) | float(number)) if number + 1 != number:
            yield ast.Constant(number + 1)
        case ast.Call():
            yield from _edited_call(node, known)
        case (
            ast.Break() | ast.Continue() | ast.Expr(value=ast.Call()) | ast.Assign(targets=[ast.Subscript()])
        ):
            yield ast.Pass()


def edits(file: str, source: str) -> Iterator[Mutant]:
    """An operator, a comparison, a constant or a min or max changed; a sign or a side effect dropped."""
    tree = ast.parse(source)
    known = {*dir(builtins), *(node.id for node in ast.walk(tree) if isinstance(node, ast.Name))}
    for node in _computing(tree):
        for edited in _edited(node, known):
            yield Mutant.of(file, node, ast.unparse(edited))


def _results(expression: ast.expr) -> Iterator[ast.expr]:
    """The parts of a result: each member of a tuple, and each arm of a conditional."""
    if isinstance(expression, ast.Tuple):
        for part in expression.elts:
            yield from _results(part)
    elif isinstance(expression, ast.IfExp):
        yield from _results(expression.body)
        yield from _results(expression.orelse)
    elif not isinstance(expression, ast.Starred) and ast.unparse(expression) not in UNSCALABLE:
        yield expression


def small_faults(file: str, source: str) -> Iterator[Mutant]:
    """Each value that is returned, or stored in an array of results, made larger and smaller by FAULT."""
    for node in _computing(ast.parse(source)):
        stored = isinstance(node, ast.Assign | ast.AugAssign) and RESULT_ARRAYS.match(ast.unparse(node))
        if (stored or isinstance(node, ast.Return)) and (value := getattr(node, "value", None)):
            for part in _results(value):
                for factor in (1 + FAULT, 1 - FAULT):
                    yield Mutant.of(file, part, f"off_by({ast.unparse(part)}, {factor})")


def branches(file: str, source: str) -> Iterator[Mutant]:
    """The start of each function, loop and arm of a conditional, and what follows a conditional exit."""
    tree = ast.parse(source)
    computing = set(_computing(tree))
    for node in ast.walk(tree):
        starts: list[ast.AST] = [node.body, node.orelse] if isinstance(node, ast.IfExp) else []
        if isinstance(node, ast.FunctionDef | ast.If | ast.For | ast.While | ast.With):
            body = node.body[bool(isinstance(node, ast.FunctionDef) and ast.get_docstring(node)) :]
            for block in (body, getattr(node, "orelse", [])):
                starts += [line for k, line in enumerate(block) if k == 0 or _may_exit(block[k - 1])]
        yield from (Mutant.of(file, start) for start in starts if start in computing)


def _may_exit(statement: ast.stmt) -> bool:
    exits = ast.Return | ast.Break | ast.Continue
    return isinstance(statement, ast.If | ast.For) and any(isinstance(n, exits) for n in ast.walk(statement))
