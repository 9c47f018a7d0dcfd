"""The parse of one clause, by the parser that Lark generates from grammar.lark."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path
from typing import Any

import lark

from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.sentences import depth_of

MAX_SYMBOLS = 1500
MAX_DEPTH = 25
MAX_DIGITS = 60


class Unreadable(Exception):
    """The formula has no reading, or more than one, or none that can be decided. The message says why."""


@dataclass(frozen=True, slots=True)
class Node:
    kind: str
    text: str = ""
    parts: tuple["Node", ...] = ()
    at: int = field(default=0, compare=False)

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def parse(lexemes: list[Lexeme]) -> Node:
    if len(lexemes) > MAX_SYMBOLS or depth_of(lexemes) > MAX_DEPTH:
        raise Unreadable(f"it has more than {MAX_SYMBOLS:,} symbols or {MAX_DEPTH} levels of brackets")
    if any(lexeme.kind == "NUMBER" and len(lexeme.text) > MAX_DIGITS for lexeme in lexemes):
        raise Unreadable(f"it has a number of more than {MAX_DIGITS} digits")
    try:
        return _node(_parser().parse(without_punctuation(lexemes)))  # type: ignore[arg-type]
    except lark.LarkError:
        raise Unreadable("it does not parse") from None


def without_punctuation(lexemes: list[Lexeme]) -> list[Lexeme]:
    """The branches of a `cases` are written as a sentence, with commas, full stops and the word "if"."""
    kept: list[Lexeme] = []
    for lexeme in lexemes:
        if lexeme.kind in ("_TAB", "_ROW", "_ENDCASES"):
            while kept and kept[-1].kind in ("COMMA", "STOP", "_ROW"):
                kept.pop()
        opens_condition = lexeme.kind == "TEXT" and kept and kept[-1].kind == "_TAB"
        if not (opens_condition and lexeme.text in ("if", "for", "when", "otherwise", "else")):
            kept.append(lexeme)
    return kept


class _Lexer(lark.lexer.Lexer):
    def __init__(self, _: Any) -> None:
        pass

    def lex(self, lexemes: list[Lexeme]) -> Iterator[lark.Token]:  # type: ignore[override]
        return (lark.Token(kind, text, start_pos=at) for kind, text, at in lexemes)


@cache
def _parser() -> lark.Lark:
    grammar = Path(__file__).with_name("grammar.lark").read_text("utf-8")
    return lark.Lark(grammar, parser="lalr", lexer=_Lexer, maybe_placeholders=False)


def _node(tree: Any) -> Node:
    """Rules become nodes in lower case, and terminals nodes in capitals."""
    if isinstance(tree, lark.Token):
        return Node(tree.type, str(tree), at=tree.start_pos or 0)
    parts = tuple(map(_node, tree.children))
    if tree.data in ("number", "name", "dots"):
        return Node(str(tree.data), parts[0].text, at=parts[0].at)
    return Node(str(tree.data), "", parts, parts[0].at)
