"""The faults to try: Cosmic Ray's mutants, and results that are off by a billionth."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from cosmic_ray.ast import ast_nodes, get_ast
from cosmic_ray.mutating import mutate_code
from cosmic_ray.plugins import get_operator, operator_names

OPERATORS = re.compile(
    r"core/(ReplaceBinaryOperator_(Add_Sub|Sub_Add|Mul_Add|Div_Mul)"
    r"|ReplaceComparisonOperator_(Lt_GtE|LtE_Gt|Gt_LtE|GtE_Lt|Eq_NotEq|NotEq_Eq|Lt_LtE|LtE_Lt|Gt_GtE|GtE_Gt)"
    r"|ReplaceUnaryOperator_Delete_(USub|Not)|Replace(AndWithOr|OrWithAnd|TrueWithFalse|FalseWithTrue)"
    r"|NumberReplacer)"
)
"""Those that keep types. Most of the others, such as a shift for a sum of doubles, would not compile."""

Span = tuple[int, int, int, int]


def span(node: Any) -> Span:
    return node.lineno, node.col_offset, node.end_lineno, node.end_col_offset


@dataclass(frozen=True)
class Mutant:
    """One expression of a file, and what takes its place."""

    file: str
    where: Span
    original: str
    replacement: str

    def __str__(self) -> str:
        return f"{self.file}:{self.where[0]}: {self.original}  ->  {self.replacement}"


@dataclass(frozen=True)
class Site:
    """A mutant in Cosmic Ray's terms. Working out the expression takes a parse, so it waits for the sample."""

    file: str
    operator: str
    occurrence: int

    def mutant(self, root: Path) -> Mutant:
        source = (root / self.file).read_text()
        changed = mutate_code(source, get_operator(self.operator)(), self.occurrence)
        before, after = _difference(ast.parse(source), ast.parse(changed))
        return Mutant(self.file, span(before), ast.unparse(before), ast.unparse(after))


def _difference(before: ast.AST, after: ast.AST) -> tuple[ast.AST, ast.AST]:
    """The smallest pair of nodes that holds all that differs, short of a bare operator."""
    first, second = list(ast.iter_child_nodes(before)), list(ast.iter_child_nodes(after))
    if type(before) is type(after) and len(first) == len(second):
        pairs = [pair for pair in zip(first, second, strict=True) if ast.dump(pair[0]) != ast.dump(pair[1])]
        if len(pairs) == 1 and next(ast.iter_fields(pairs[0][0]), None):
            return _difference(*pairs[0])
    return before, after


def _statements(tree: ast.AST) -> Iterator[ast.AST]:
    """Everything in the bodies of functions."""
    functions = (node for node in ast.walk(tree) if isinstance(node, ast.FunctionDef))
    yield from {id(node): node for f in functions for line in f.body for node in ast.walk(line)}.values()


def _lines_that_compute(source: str) -> set[int]:
    """The lines of function bodies, but for those that word an error message or declare a function."""
    lines: dict[bool, set[int]] = {True: set(), False: set()}
    for node in _statements(ast.parse(source)):
        if isinstance(node, ast.stmt):
            last = node.lineno if isinstance(node, ast.FunctionDef) else node.end_lineno or 0
            lines[isinstance(node, ast.Raise | ast.FunctionDef)].update(range(node.lineno, last + 1))
    return lines[False] - lines[True]


def sites(root: Path, file: str) -> Iterator[Site]:
    source = (root / file).read_text()
    nodes, lines = list(ast_nodes(get_ast(source))), _lines_that_compute(source)
    for name in sorted(filter(OPERATORS.fullmatch, operator_names())):
        operator = get_operator(name)()
        starts = (start for node in nodes for start, _ in operator.mutation_positions(node))
        yield from (Site(file, name, k) for k, (line, _) in enumerate(starts) if line in lines)


def _results(expression: ast.expr) -> Iterator[ast.expr]:
    """The parts of a result: each member of a tuple, and each arm of a conditional."""
    if isinstance(expression, ast.Tuple):
        for part in expression.elts:
            yield from _results(part)
    elif isinstance(expression, ast.IfExp):
        yield from _results(expression.body)
        yield from _results(expression.orelse)
    elif not isinstance(expression, ast.Starred):
        yield expression


def small_faults(root: Path, file: str) -> Iterator[Mutant]:
    """Each value that a function returns, or stores in an array of results, times 1 + 1e-9 and 1 - 1e-9."""
    for node in _statements(ast.parse((root / file).read_text())):
        stored = isinstance(node, ast.Assign) and re.match(r"\(?(out|results?)\[", ast.unparse(node.targets[0]))
        if (stored or isinstance(node, ast.Return)) and (value := getattr(node, "value", None)):
            for part in _results(value):
                text = ast.unparse(part)
                for factor in (1 + 1e-9, 1 - 1e-9):
                    yield Mutant(file, span(part), text, f"scaled({text}, {factor})")
