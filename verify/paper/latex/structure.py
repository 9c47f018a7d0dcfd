"""The words, formulas, statements and tables of a document, as pylatexenc finds them."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import accumulate
from typing import Any, NamedTuple

from pylatexenc import latexwalker as walker
from pylatexenc import macrospec

from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.parser import without_punctuation
from verify.paper.formulas.sentences import rows
from verify.paper.latex.macros import expand
from verify.paper.latex.source import BadSource, Source

MAX_FORMULAS = 5000
MAX_FORMULA_LENGTH = 10_000
EXCERPT = 160
FORMULA, REFERENCE = "$", "@"
"""What stands among the words for a formula or a number, and for a cross-reference."""

_THEOREMS = {"theorem", "proposition", "corollary", "lemma", "definition", "remark", "conjecture", "claim"}
_DISPLAYS = {"equation", "align", "gather", "multline", "eqnarray", "flalign", "alignat", "displaymath"}
_TABULARS = {"tabular": "[{", "tabular*": "{[{", "tabularx": "{[{", "longtable": "[{"}
_REFERENCES = {"ref", "eqref", "cref", "Cref", "autoref"}
_UNREAD = {
    **dict.fromkeys(("cite", "citet", "citep", "citealp", "citealt", "citeauthor", "citeyear"), "*[[{"),
    **dict.fromkeys(("vspace", "hspace", "includegraphics", "color", "textcolor", "rowcolor"), "*[{"),
    **dict.fromkeys(("bibliography", "bibliographystyle", "cline", "index", "pageref", "cmidrule"), "{"),
    **dict.fromkeys(("setlength", "setcounter", "addtocounter", "resizebox", "multicolumn"), "{{"),
    **dict.fromkeys(("title", "author", "date", "documentclass"), "[{"),
    "addlinespace": "[",
}
_WORD = re.compile(
    r"(?P<word>[^\W\d_]\w*)"
    r"|(?P<number>(?:(?<![\w-])-)?(?:(?<![(\d,])\d{1,3}(?:,\d{3})+(?!\d)|\d+)(?:\.\d+)?)"
)


class Span(NamedTuple):
    file: str
    line: int
    last_line: int
    text: str
    start: int = 0
    """The range of its characters in the file."""
    end: int = 0


class Word(NamedTuple):
    text: str
    at: int


@dataclass
class Statement:
    span: Span
    first: int
    """The range of its words."""
    last: int = 0
    label: str | None = None
    references: list[str] = field(default_factory=list)


@dataclass
class Formula:
    """An inline formula, a number in running text, or the rows of a display that make one sentence."""

    span: Span
    lexemes: list[Lexeme]
    label: str | None
    display: bool
    position: int
    """Its index among the words."""
    statement: Statement | None


class Cell(NamedTuple):
    span: Span
    latex: str


@dataclass
class Table:
    span: Span
    rows: list[list[Cell]]
    label: str | None = None


class _Walker(walker.LatexWalker):
    """Takes a run of ordinary characters as one token, where pylatexenc would take each alone."""

    _RUN = re.compile(r" ?[\w(),.=+][\w(),.=+^ -]+")

    def get_token(self, pos: int, *arguments: Any, **options: Any) -> Any:
        if run := self._RUN.match(self.s, pos):
            return walker.LatexToken("char", run[0], pos, len(run[0]), pre_space="")
        return super().get_token(pos, *arguments, **options)


class Document:
    def __init__(self, source: Source) -> None:
        expansion = expand(source)
        self.source = source
        self.words: list[Word] = []
        self.formulas: list[Formula] = []
        self.statements: list[Statement] = []
        self.tables: list[Table] = []
        self.tokens = expansion.tokens
        self._theorems = _THEOREMS | {name.rstrip("*") for name in expansion.theorems}
        self._statement: Statement | None = None
        self._labels: list[str] = []
        self._breaks = {
            name: [match.start() for match in re.finditer("\n", text)] for name, text in source.texts.items()
        }
        # The space keeps a command apart from a letter that a macro has put after it.
        texts = [t.text + " " if t.text[0] == "\\" and t.text[-1].isalpha() else t.text for t in self.tokens]
        self._starts = [0, *accumulate(map(len, texts))][:-1]
        self.text = "".join(texts)
        self._visit(self._parse())

    def line(self, at: int) -> int:
        return self.span(at, at + 1).line

    def span(self, start: int, end: int) -> Span:
        """Where this part of the expanded text comes from."""
        first, last = (self.tokens[max(bisect_right(self._starts, at) - 1, 0)] for at in (start, end - 1))
        stop = max(first.end, last.end) if last.file == first.file else first.end
        own = self.source.texts[first.file][first.start : stop].rstrip()
        text = " ".join(own[: 8 * EXCERPT].split())
        breaks = self._breaks[first.file]
        line, last_line = (bisect_right(breaks, at - 1) + 1 for at in (first.start, first.start + len(own)))
        excerpt = text if len(text) <= EXCERPT else text[: EXCERPT - 3] + "..."
        return Span(first.file, line, last_line, excerpt, first.start, stop)

    def _parse(self) -> list[Any]:
        context = _context(frozenset(self._theorems))
        try:
            return _Walker(self.text, context, tolerant_parsing=False).get_latex_nodes()[0]
        except walker.LatexWalkerError as error:
            at, opened = getattr(error, "pos", None), getattr(error, "open_contexts", [])
            if at is None or "end of stream" in str(getattr(error, "msg", "")):
                at = opened[0][1] if opened else len(self.text)
            where = self.span(at, at + 1)
            reason = " ".join(str(getattr(error, "msg", "") or "the file ends too soon").split())[:120]
            raise BadSource(f"{where.file}, line {where.line}: unbalanced LaTeX: {reason}") from None
        except RecursionError:
            raise BadSource(f"{self.source.main}: the LaTeX is nested too deeply") from None

    def _visit(self, nodes: Sequence[Any]) -> None:
        for node in nodes:
            if isinstance(node, walker.LatexCharsNode):
                self._prose(node.pos, node.pos + node.len)
            elif isinstance(node, walker.LatexGroupNode):
                self._visit(node.nodelist)
            elif isinstance(node, walker.LatexMathNode):
                self._mathematics(node, node.nodelist, node.displaytype == "display")
            elif isinstance(node, walker.LatexEnvironmentNode):
                self._environment(node)
            elif isinstance(node, walker.LatexMacroNode):
                self._command(node)

    def _prose(self, start: int, end: int) -> None:
        for match in _WORD.finditer(self.text, start, end):
            if match["word"]:
                self.words.append(Word(match[0].lower(), match.start()))
            else:
                (row,) = rows(match[0].replace(",", "")[:MAX_FORMULA_LENGTH], match.start())
                self._add(self.span(*match.span()), row.lexemes, None, False)

    def _command(self, node: Any) -> None:
        name = node.macroname
        if name == "ensuremath":
            group = node.nodeargd.argnlist[-1]
            self._mathematics(node, getattr(group, "nodelist", [group]), False)
        elif name == "label":
            self._labels.append(_argument(node))
            if self._statement and self._statement.label is None:
                self._statement.label = self._labels[-1]
        elif name in _REFERENCES:
            self.words.append(Word(REFERENCE, node.pos))
            if self._statement:
                self._statement.references += [label.strip() for label in _argument(node).split(",")]

    def _environment(self, node: Any) -> None:
        name = node.environmentname.rstrip("*")
        span = self.span(node.pos, node.pos + node.len)
        if name in _DISPLAYS or name == "math":
            self._mathematics(node, node.nodelist, name != "math")
        elif node.environmentname in _TABULARS:
            self.tables.append(Table(span, self._cells(node.nodelist)))
        elif name in self._theorems:
            outer, self._statement = self._statement, Statement(span, len(self.words))
            self.statements.append(self._statement)
            self._visit(node.nodelist)
            self._statement.last = len(self.words)
            self._statement = outer
        elif name != "thebibliography":
            tables, labels = len(self.tables), len(self._labels)
            self._visit(node.nodelist)
            if name == "table" and len(self._labels) > labels:
                for table in self.tables[tables:]:
                    table.label = self._labels[labels]

    def _mathematics(self, node: Any, inside: Sequence[Any], display: bool) -> None:
        if not inside:
            return
        start, end = inside[0].pos, inside[-1].pos + inside[-1].len
        if end - start > MAX_FORMULA_LENGTH:
            where = self.span(node.pos, end)
            raise BadSource(
                f"{where.file}, line {where.line}: a formula has more than {MAX_FORMULA_LENGTH:,} characters"
            )
        found = rows(self.text[start:end], start)
        for row in found:
            whole = (node.pos, node.pos + node.len) if len(found) == 1 else (row.start, row.end)
            self._add(self.span(*whole), row.lexemes, row.label, display)

    def _add(self, span: Span, lexemes: list[Lexeme], label: str | None, display: bool) -> None:
        if len(self.formulas) >= MAX_FORMULAS:
            raise BadSource(f"the source has more than {MAX_FORMULAS:,} formulas and numbers")
        self.formulas.append(Formula(span, lexemes, label, display, len(self.words), self._statement))
        self.words.append(Word(FORMULA, lexemes[0].at))
        for lexeme in without_punctuation(lexemes):
            if lexeme.kind == "TEXT":
                self.words += [Word(word, lexeme.at) for word in lexeme.text.split()]

    def _cells(self, nodes: Sequence[Any]) -> list[list[Cell]]:
        table: list[list[list[Any]]] = [[[]]]
        for node in nodes:
            name = getattr(node, "macroname", "")
            if name in ("\\", "tabularnewline"):
                table.append([[]])
            elif isinstance(node, walker.LatexSpecialsNode):
                table[-1].append([])
            elif not (name in _UNREAD or name.endswith(("rule", "hline"))):
                table[-1][-1].append(node)
        cells = [[self._cell(parts) for parts in row] for row in table]
        return [row for row in cells if any(cell.latex for cell in row)]

    def _cell(self, parts: Sequence[Any]) -> Cell:
        filled = [part for part in parts if part.latex_verbatim().strip()]
        if not filled:
            return Cell(self.span(0, 1), "")
        start, end = filled[0].pos, filled[-1].pos + filled[-1].len
        latex = self.text[start:end]
        return Cell(self.span(end - len(latex.lstrip()), start + len(latex.rstrip())), latex.strip())


def _argument(node: Any) -> str:
    return node.nodeargd.argnlist[-1].latex_verbatim().strip("{} ")


@cache
def _context(theorems: frozenset[str]) -> Any:
    """The commands whose arguments are not running text. Any other's are read as the groups after it."""
    commands = {**_UNREAD, **dict.fromkeys(_REFERENCES, "*{"), "label": "{", "ensuremath": "{"}
    optional = {*theorems, *(name + "*" for name in theorems), "enumerate", "itemize", "table", "figure"}
    environments = {
        **dict.fromkeys(optional, "["),
        **_TABULARS,
        "minipage": "[{",
        "alignat": "{",
        "alignat*": "{",
    }
    row_end = macrospec.MacroStandardArgsParser("*[", optional_arg_no_space=True)
    context = macrospec.LatexContextDb()
    context.add_context_category(
        "paper",
        macros=[macrospec.MacroSpec("\\", row_end), *map(macrospec.MacroSpec, commands, commands.values())],
        environments=list(map(macrospec.EnvironmentSpec, environments, environments.values())),
        specials=[macrospec.SpecialsSpec("&")],
    )
    context.set_unknown_macro_spec(macrospec.MacroSpec(""))
    context.set_unknown_environment_spec(macrospec.EnvironmentSpec(""))
    return context
