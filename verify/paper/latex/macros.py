"""Expanding a source's own macros and following its \\input files. TeX itself is never run."""

import re
from collections import ChainMap
from dataclasses import dataclass, field
from typing import NamedTuple

from verify.paper.latex.source import MAX_TEXT, BadSource, Source
from verify.paper.latex.stream import Stream, Token, spell

MAX_DEPTH = 60
"""Of braces and environments."""
MAX_INPUT_DEPTH = 20
MAX_EXPANSION = 200_000
"""Tokens that all the macro calls together may produce."""

_COMMANDS = {r"\newcommand", r"\renewcommand", r"\providecommand", r"\DeclareRobustCommand"}
_XPARSE = {r"\NewDocumentCommand", r"\RenewDocumentCommand", r"\DeclareDocumentCommand"}
_DEFS = {r"\def", r"\gdef", r"\edef", r"\xdef"}
_INPUTS = {r"\input", r"\include", r"\subfile"}
_TEX_FILES = {"glyphtounicode", "epsf", "xy", "xypic"}
"""Files of the TeX distribution that preambles load by \\input."""
_CONDITIONALS = re.compile(r"\\if(x|num|dim|odd|case|cat|defined|[mhv]mode|pdf|csname)?")
_LAYOUT = re.compile(
    r"\\(begin|end|label|(sub)*section|paragraph|caption|maketitle|item|footnote|(eq|c|C)?ref|cite[tp]?"
    r"|(end)?(document|abstract|table|figure|proof|equation|align|tabular|thebibliography))"
)
"""A style may redefine how these look, but they go on marking the same structure."""
_END_OF_FILE = ""


class Macro(NamedTuple):
    body: list[Token]
    arguments: int = 0
    default: list[Token] | None = None
    delimiters: bool = False
    """Made by \\DeclarePairedDelimiter, whose calls may have a star or a size."""


@dataclass
class Expansion:
    """The body of the document, free of comments and of the source's own macros."""

    tokens: list[Token] = field(default_factory=list)
    theorems: set[str] = field(default_factory=set)
    """The environments that the source declares with \\newtheorem."""


def expand(source: Source) -> Expansion:
    return _Expander(source).run()


class _Expander(Stream):
    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.result = Expansion()
        self.macros: ChainMap[str, Macro] = ChainMap()
        self.switches = {r"\iftrue": True, r"\iffalse": False}
        self.branches: list[bool] = []
        """For each open conditional, whether its value is known. If not, both branches are read."""
        self.braces: list[Token] = []
        self.files: list[str] = []
        self.styles: set[str] = set()
        self.produced = self.included = 0

    def run(self) -> Expansion:
        self.enter(self.source.main)
        while self.pending:
            token = self.pending.pop()
            if len(token.text) > 1 and token.text in self.macros and not token.final:
                self.call(token, self.macros[token.text])
            elif token.text == _END_OF_FILE:
                self.files.pop()
            elif token.text[0] != "\\" or not (self.define(token) or self.steer(token)):
                self.emit(token)
        if self.braces:
            raise self.fault(self.braces[-1], "unbalanced braces: this { is never closed")
        return self.result

    def emit(self, token: Token) -> None:
        if token.text in ("{", r"\begingroup"):
            self.braces.append(token)
            self.open_scope(token)
        elif token.text in ("}", r"\endgroup"):
            if not self.braces:
                raise self.fault(token, "unbalanced braces: this } closes nothing")
            self.braces.pop()
            self.close_scope()
        self.result.tokens.append(token)

    def open_scope(self, token: Token) -> None:
        self.macros = self.macros.new_child()
        if len(self.macros.maps) > MAX_DEPTH + 1:
            raise self.fault(token, f"braces and environments are nested more than {MAX_DEPTH} deep")

    def close_scope(self) -> None:
        if len(self.macros.maps) > 1:
            self.macros = self.macros.parents

    def enter(self, name: str) -> None:
        self.files.append(name)
        self.included += len(self.source.texts[name]) + 100
        if self.included > 2 * MAX_TEXT:
            raise BadSource(f"the source has more than {MAX_TEXT:,} bytes of LaTeX")
        self.push([*self.tokens_of(name), Token(_END_OF_FILE, name, 0, 0)])

    def call(self, caller: Token, macro: Macro) -> None:
        if macro.delimiters and not self.accept("*"):
            self.option(caller)
        given = []
        if macro.default is not None:
            option = self.option(caller)
            given.append([_at(caller, t) for t in macro.default] if option is None else option)
        given += [self.argument(caller) for _ in range(macro.arguments - len(given))]
        made: list[Token] = []
        body = iter(macro.body)
        for token in body:
            following = next(body, token) if token.text == "#" else token
            if following is not token and following.text in list("123456789")[: len(given)]:
                made += given[int(following.text) - 1]
            else:
                made.append(_at(caller, following))
            if self.produced + len(made) > MAX_EXPANSION:
                break
        self.produced += 1 + len(made) + sum(map(len, given))
        if self.produced > MAX_EXPANSION:
            raise self.fault(
                caller, f"the macro {caller.text[:40]} expands for ever, or past {MAX_EXPANSION:,} tokens"
            )
        self.push(made)

    def store(self, name: str, macro: Macro, everywhere: bool = False) -> None:
        if name.startswith("\\") and not _LAYOUT.fullmatch(name):
            self.macros.maps[-1 if everywhere else 0][name] = macro

    def signature(self, caller: Token) -> tuple[int, list[Token] | None]:
        count = spell(self.option(caller) or []) or "0"
        if count not in list("0123456789"):
            raise self.fault(caller, "a macro's number of arguments must be a digit")
        return int(count), self.option(caller)

    def define(self, token: Token) -> bool:
        """Read the definition that starts at this token, if one does."""
        command = token.text

        def name() -> str:
            self.accept("*")
            return spell(self.argument(token))

        if command in _COMMANDS:
            defined, (count, default) = name(), self.signature(token)
            macro = Macro(self.argument(token), count, default)
            if command != r"\providecommand" or defined not in self.macros:
                self.store(defined, macro)
        elif command in _XPARSE:
            defined, kinds, body = name(), spell(self.argument(token)).replace(" ", ""), self.argument(token)
            if set(kinds) <= {"m"}:
                self.store(defined, Macro(body, len(kinds)))
        elif command in _DEFS:
            defined, pattern = name(), spell(self.until(token, "{"))
            body = self.argument(token)
            if re.fullmatch(r"(#\d)*", pattern):
                self.store(defined, Macro(body, len(pattern) // 2), command in (r"\gdef", r"\xdef"))
        elif command == r"\let":
            defined = name()
            self.accept("=")
            meaning = [t._replace(final=True) for t in self.argument(token)]
            self.store(defined, self.macros.get(spell(meaning), Macro(meaning)))
        elif command == r"\DeclareMathOperator":
            defined = name()
            opening = [token._replace(text=text) for text in (r"\operatorname", "{")]
            self.store(defined, Macro([*opening, *self.argument(token), token._replace(text="}")]))
        elif command == r"\DeclarePairedDelimiter":
            defined, left, right = name(), self.argument(token), self.argument(token)
            inside = [token._replace(text=text) for text in "#1"]
            self.store(defined, Macro([*left, *inside, *right], 1, delimiters=True))
        elif command in (r"\newenvironment", r"\renewenvironment"):
            defined, (count, default) = name(), self.signature(token)
            opening, closing = self.argument(token), self.argument(token)
            if not _LAYOUT.fullmatch("\\" + defined):
                self.macros["begin " + defined] = Macro(opening, count, default)
                self.macros["end " + defined] = Macro(closing)
        elif command in (r"\newtheorem", r"\declaretheorem"):
            self.option(token)
            self.result.theorems.add(name())
        elif command == r"\newif":
            self.switches[name()] = False
        else:
            return False
        return True

    def steer(self, token: Token) -> bool:
        """Follow a command that decides what is read next."""
        command = token.text
        setting = re.fullmatch(r"\\(\w+?)(true|false)", command)
        if command in _INPUTS:
            self.follow(token)
        elif command in (r"\usepackage", r"\RequirePackage"):
            self.option(token)
            for package in spell(self.argument(token)).split(","):
                self.load_style(package.strip())
        elif command in (r"\begin", r"\end"):
            self.environment(token)
        elif command in self.switches:
            if self.switches[command] or self.skip_branch(token) == r"\else":
                self.branches.append(True)
        elif _CONDITIONALS.fullmatch(command):
            self.branches.append(False)
        elif command in (r"\else", r"\fi") and self.branches:
            if command == r"\fi" or (self.branches[-1] and self.skip_branch(token)):
                self.branches.pop()
        elif setting and r"\if" + setting[1] in self.switches:
            self.switches[r"\if" + setting[1]] = setting[2] == "true"
        else:
            return False
        return True

    def skip_branch(self, caller: Token) -> str:
        depth = 0
        while self.pending and self.pending[-1].text != _END_OF_FILE:
            text = self.pending.pop().text
            if depth == 0 and text in (r"\else", r"\fi"):
                return text
            depth += (text in self.switches or bool(_CONDITIONALS.fullmatch(text))) - (text == r"\fi")
        raise self.fault(caller, f"{caller.text[:40]} has no \\fi")

    def environment(self, token: Token) -> None:
        name = spell(self.argument(token))
        own = self.macros.get(f"{token.text[1:]} {name}")
        if own:
            self.call(token, own)
        elif name == "document":
            # A part made with \subfile has a document of its own inside the main one.
            if token.file == self.source.main and token.text == r"\begin":
                self.result.tokens.clear()
            elif token.file == self.source.main:
                self.pending.clear()
        else:
            end = self.pending[-1].start if self.pending and self.pending[-1].file == token.file else 0
            self.result.tokens.append(token._replace(text=f"{token.text}{{{name}}}", end=max(end, token.end)))
            if token.text == r"\begin":
                self.open_scope(token)
            else:
                self.close_scope()

    def follow(self, token: Token) -> None:
        while self.accept_space():
            pass
        braced = bool(self.pending) and self.pending[-1].text == "{"
        given = self.argument(token) if braced else self.until(token, " ", _END_OF_FILE)
        wanted = "".join(spell(self.macros[t.text].body) if t.text in self.macros else t.text for t in given)
        try:
            name = self.source.find(wanted.strip().strip('"'), ".tex")
        except BadSource as error:
            raise self.fault(token, str(error)) from None
        if name is None and wanted.removesuffix(".tex") not in _TEX_FILES:
            raise self.fault(token, f"the source has no file '{wanted[:80]}'")
        if name in self.files:
            raise self.fault(token, f"{name} includes itself")
        if len(self.files) > MAX_INPUT_DEPTH:
            raise self.fault(token, f"files are included more than {MAX_INPUT_DEPTH} deep")
        if name is not None:
            self.enter(name)

    def load_style(self, package: str) -> None:
        """Take the plain definitions of a style that comes with the source, and run none of its code."""
        name = self.source.find(package + ".sty", "")
        if name is None or name in self.styles:
            return
        self.styles.add(name)
        document, self.pending = self.pending, self.tokens_of(name)[::-1]
        depth = 0
        while self.pending:
            token = self.pending.pop()
            depth += (token.text == "{") - (token.text == "}")
            if depth == 0:
                try:
                    self.define(token)
                except BadSource:
                    continue
        self.pending = document
        for key, macro in list(self.macros.maps[0].items()):
            if macro.body and macro.body[0].file == name and any("@" in t.text for t in macro.body):
                del self.macros[key]


def _at(caller: Token, token: Token) -> Token:
    return Token(token.text, caller.file, caller.start, caller.end, token.final)
