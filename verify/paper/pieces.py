"""The units in which two versions of the paper are compared, and the digests by which they are known."""

from dataclasses import dataclass, field
from functools import lru_cache
from itertools import groupby
from typing import Literal, NamedTuple

from verify.paper.formulas.digests import Digests, digest, digests_of
from verify.paper.formulas.lexer import Lexeme
from verify.paper.formulas.sentences import clauses, relates
from verify.paper.latex.source import BadSource
from verify.paper.latex.structure import FORMULA, MAX_FORMULAS, Document, Formula, Span, Statement

Kind = Literal["statement", "relation", "term", "number", "phrase"]
"""A term names something and asserts nothing. A phrase is the words at which a finding is shown."""

CONTEXT = 4
"""The words on each side of a formula that tell where it stands."""
PHRASE = 6


class Marks(NamedTuple):
    """All that is kept of a piece. See `Digests`."""

    kind: Kind
    label: str | None
    form: str
    shape: str = ""
    symbols: str = ""
    sides: tuple[str, ...] = ()
    before: str = ""
    after: str = ""


@dataclass
class Piece:
    """A statement, a phrase, or one clause of a formula."""

    marks: Marks
    span: Span
    owner: Formula | Statement | None
    lexemes: list[Lexeme] = field(default_factory=list)
    home: int | None = None
    """The index of the statement in which it stands."""


def pieces_of(document: Document, phrases: set[str]) -> list[Piece]:
    """Statements first, then clauses, each in the order of the text; then those of `phrases` that occur."""
    words = [word.text for word in document.words]
    homes = {id(statement): index for index, statement in enumerate(document.statements)}
    inner: dict[int | None, list[str]] = {}
    found: list[Piece] = []
    for formula in document.formulas:
        at, home = formula.position, homes.get(id(formula.statement))
        before, after = _words(words[max(at - CONTEXT, 0) : at]), _words(words[at + 1 : at + 1 + CONTEXT])
        for clause in clauses(formula.lexemes):
            if len(found) >= MAX_FORMULAS:
                raise BadSource(f"the source has more than {MAX_FORMULAS:,} formulas and numbers")
            digests = _digests(tuple(lexeme[:2] for lexeme in clause))
            marks = Marks(_kind(clause), formula.label, *digests, before, after)
            found.append(Piece(marks, formula.span, formula, clause, home))
            inner.setdefault(home, []).extend([digests.form[:6]] * bool(digests.sides))
    statements = []
    for index, statement in enumerate(document.statements):
        runs = groupby(words[statement.first : statement.last])
        own = [word for word, run in runs for _ in ([word] if word == FORMULA else run)]
        held = tuple(dict.fromkeys(inner.get(index, [])))
        form, ends = digest(own, length=12), (_words(own[:PHRASE]), _words(own[-PHRASE:]))
        statements.append(
            Piece(Marks("statement", statement.label, form, "", "", held, *ends), statement.span, statement)
        )
    located = [piece for at in range(len(words)) if (piece := phrase_at(document, at, phrases))]
    return statements + found + located


def phrase_at(document: Document, at: int, wanted: set[str] | None = None) -> Piece | None:
    words = document.words[at : at + PHRASE]
    form = digest([word.text for word in words], length=12)
    if wanted is not None and form not in wanted:
        return None
    return Piece(
        Marks("phrase", None, form), document.span(words[0].at, words[-1].at + len(words[-1].text)), None
    )


def _words(words: list[str]) -> str:
    return digest(words, length=6)


def _kind(clause: list[Lexeme]) -> Kind:
    if [lexeme.kind for lexeme in clause] in (["NUMBER"], ["SIGN", "NUMBER"]):
        return "number"
    return "relation" if relates(clause) else "term"


@lru_cache(maxsize=4096)
def _digests(symbols: tuple[tuple[str, str], ...]) -> Digests:
    return digests_of([Lexeme(kind, text, 0) for kind, text in symbols])
