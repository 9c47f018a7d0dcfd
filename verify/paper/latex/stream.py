"""TeX's tokens, each with its place in the source, and the reading of a macro's arguments from them."""

import re
from typing import NamedTuple

from verify.paper.latex.source import BadSource, Source

_TOKEN = re.compile(
    r"""(?P<unread> %[^\n]*(?:\n[ \t]*)?
          | \\begin\{(?P<name>comment|verbatim\*?|lstlisting|minted)\}.*?(?:\\end\{(?P=name)\}|\Z)
          | \\verb\*?(?P<mark>[^a-zA-Z\s])[^\n]{0,500}?(?P=mark)
          | \\(?:url|href)\{[^{}\n]{0,500}\} )
        | \\[a-zA-Z@]+ | \\. | \s+ | .""",
    re.VERBOSE | re.DOTALL,
)


class Token(NamedTuple):
    """What a macro expands to has the place of the macro's call."""

    text: str
    file: str
    start: int
    end: int
    final: bool = False
    """A command as LaTeX defines it, saved by \\let before the source redefined it."""


def spell(tokens: list[Token]) -> str:
    return "".join(token.text for token in tokens).strip()


class Stream:
    """The tokens still to be read."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.pending: list[Token] = []

    def tokens_of(self, name: str) -> list[Token]:
        found = [
            Token(" " if match[0].isspace() else match[0], name, *match.span())
            for match in _TOKEN.finditer(self.source.texts[name])
            if not match["unread"]
        ]
        return found[: next((i for i, token in enumerate(found) if token.text == r"\endinput"), None)]

    def fault(self, token: Token, problem: str) -> BadSource:
        line = self.source.texts[token.file].count("\n", 0, token.start) + 1
        return BadSource(f"{token.file}, line {line}: {problem}")

    def push(self, tokens: list[Token]) -> None:
        self.pending.extend(reversed(tokens))

    def accept(self, text: str) -> bool:
        """Take the next token but for spaces, if it is this one."""
        index = len(self.pending) - 1
        while index >= 0 and self.pending[index].text == " ":
            index -= 1
        found = index >= 0 and self.pending[index].text == text
        if found:
            del self.pending[index:]
        return found

    def until(self, caller: Token, *closers: str) -> list[Token]:
        """The tokens before the first closer outside braces, which is left to be read."""
        taken: list[Token] = []
        depth = 0
        while self.pending and depth >= 0:
            if depth == 0 and self.pending[-1].text in closers:
                return taken
            taken.append(self.pending.pop())
            depth += (taken[-1].text == "{") - (taken[-1].text == "}")
        raise self.fault(caller, f"unbalanced braces: an argument of {caller.text[:40]} never ends")

    def argument(self, caller: Token) -> list[Token]:
        if self.accept("{"):
            taken = self.until(caller, "}")
            self.pending.pop()
            return taken
        while self.accept_space():
            pass
        if not self.pending or self.pending[-1].text == "}":
            raise self.fault(caller, f"{caller.text[:40]} lacks an argument")
        return [self.pending.pop()]

    def accept_space(self) -> bool:
        return bool(self.pending and self.pending[-1].text == " " and self.pending.pop())

    def option(self, caller: Token) -> list[Token] | None:
        if not self.accept("["):
            return None
        taken = self.until(caller, "]")
        self.pending.pop()
        return taken
