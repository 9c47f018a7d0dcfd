"""All mutants in one program, each behind the switch, so that Numba compiles once for the lot.

An expression `a + b` becomes `a - b if is_on(7) else a + b`. This happens on import: no file is changed.
"""

import ast
import sys
from collections import defaultdict
from collections.abc import Sequence
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec, SourceFileLoader
from importlib.util import spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any

from mutation import switch
from mutation.mutants import Mutant, Span, span

Numbered = Sequence[tuple[int, Mutant]]


def _placed(text: str, node: ast.AST) -> Any:
    """The parse of `text`, at the line of `node`."""
    statement = ast.parse(text).body[0]
    for part in ast.walk(statement):
        ast.copy_location(part, node)
    return statement


class _Weaver(ast.NodeTransformer):
    def __init__(self, numbered: Numbered) -> None:
        self.waiting: dict[tuple[type, Span], list[tuple[int, Mutant]]] = defaultdict(list)
        for number, mutant in numbered:
            self.waiting[mutant.kind, mutant.where].append((number, mutant))

    def visit(self, node: ast.AST) -> Any:
        here = self.waiting.pop((type(node), span(node)), []) if isinstance(node, ast.expr | ast.stmt) else []
        woven: Any = self.generic_visit(node)
        watches = []
        for number, mutant in here:
            asked = _placed(f"is_on({number})", node)
            other = (
                _placed(mutant.replacement or mutant.original, node) if isinstance(node, ast.expr) else None
            )
            if other:
                woven = ast.copy_location(ast.IfExp(asked.value, other.value, woven), node)
            elif mutant.replacement:
                woven = ast.copy_location(
                    ast.If(asked.value, [_placed(mutant.replacement, node)], [woven]), node
                )
            else:
                watches.append(asked)
        return [*watches, woven] if watches else woven


def weave(source: str, numbered: Numbered, filename: str = "<woven>") -> CodeType:
    """The source with these mutants, each behind the switch of its number. It needs `is_on` and `off_by`."""
    weaver = _Weaver(numbered)
    tree = weaver.visit(ast.parse(source))
    if weaver.waiting:
        raise ValueError(f"no place was found for {next(iter(weaver.waiting.values()))[0][1]}")
    return compile(tree, filename, "exec")


class _Loader(SourceFileLoader):
    code: CodeType

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(is_on=switch.is_on, off_by=switch.off_by)
        exec(self.code, vars(module))


class _Finder(MetaPathFinder):
    def __init__(self, modules: dict[str, CodeType]) -> None:
        self.modules = modules

    def find_spec(self, name: str, *_: Any, **__: Any) -> ModuleSpec | None:
        if name not in self.modules:
            return None
        loader = _Loader(name, self.modules[name].co_filename)
        loader.code = self.modules[name]
        return spec_from_file_location(name, loader.path, loader=loader)


def install(root: Path, sources: dict[str, str], mutants: Sequence[Mutant]) -> None:
    """From now on, importing one of these files brings its mutants, numbered by their place in the list."""
    modules = {}
    for file, source in sources.items():
        name = file.removesuffix(".py").replace("/", ".")
        if name in sys.modules:
            raise RuntimeError(f"{name} was imported before its mutants were woven in")
        numbered = [(number, mutant) for number, mutant in enumerate(mutants) if mutant.file == file]
        modules[name] = weave(source, numbered, str(root / file))
    sys.meta_path.insert(0, _Finder(modules))
