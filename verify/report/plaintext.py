"""Prose with LaTeX between dollar signs, as plain text that still means the same."""

import re
from functools import cache
from typing import Any

from pylatexenc import latex2text, latexwalker, macrospec

from verify.report.mathtext import FORMULA

WORDS = {"le": "≤", "ge": "≥", "ne": "≠", "Pr": "P", "dots": "…"}
FRACTIONS = ("frac", "tfrac", "dfrac")
BINOMIALS = ("binom", "tbinom", "dbinom")
LONG_SCRIPT = re.compile(r"([_^])\{(?!\()([^{}]*[^{}](?:[-+/,=<>]|\\[lgn]e\b|\\in\b)[^{}]*)\}")
SPACE_AFTER_MACRO = re.compile(r"(\\(?!sqrt|[dt]?frac|[dt]?binom|bar|hat|tilde|math|text)[a-zA-Z]+) ")
ONE_TERM = re.compile(r"\d+|[^\W\d_](?:[_^]\w)*|\([^()]*\)(?:\^\w)?")


def _arguments(node: Any, speller: latex2text.LatexNodes2Text) -> list[str]:
    return [speller.node_arg_to_text(node, i).strip() for i in range(2)]


def _fraction(node: Any, l2tobj: latex2text.LatexNodes2Text) -> str:
    top, bottom = (part if ONE_TERM.fullmatch(part) else f"({part})" for part in _arguments(node, l2tobj))
    return f"({top}/{bottom})"


def _binomial(node: Any, l2tobj: latex2text.LatexNodes2Text) -> str:
    return "C({}, {})".format(*_arguments(node, l2tobj))


@cache
def _contexts() -> tuple[macrospec.LatexContextDb, latex2text.LatexNodes2Text]:
    parsing = latexwalker.get_default_latex_context_db()
    pairs = [macrospec.MacroSpec(name, "{{") for name in (*FRACTIONS, *BINOMIALS)]
    parsing.add_context_category("ledger", macros=pairs, prepend=True)
    spelling = latex2text.get_default_latex_context_db()
    spellings = WORDS | dict.fromkeys(FRACTIONS, _fraction) | dict.fromkeys(BINOMIALS, _binomial)
    macros = [latex2text.MacroTextSpec(name, simplify_repl=how) for name, how in spellings.items()]
    spelling.add_context_category("ledger", macros=macros, prepend=True)
    return parsing, latex2text.LatexNodes2Text(spelling, strict_latex_spaces=True)


def _spell(formula: str) -> str:
    """Spaces stay as typed, and a script of several symbols keeps its extent."""
    parsing, speller = _contexts()
    # The speller would drop \overline without a trace.
    bracketed = LONG_SCRIPT.sub(r"\1{(\2)}", formula.replace(r"\overline", r"\bar"))
    return speller.latex_to_text(SPACE_AFTER_MACRO.sub(r"\1{} ", bracketed), latex_context=parsing)


def as_text(text: str) -> str:
    return FORMULA.sub(lambda match: _spell(match[1]), text)
