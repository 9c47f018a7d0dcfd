"""The sentences of a display, and the clauses of a sentence."""

from collections.abc import Iterator
from dataclasses import dataclass

from verify.paper.formulas.lexer import BINARY, Lexeme, lexemes_of

_OPENS, _CLOSES = {"OPEN", "_BEGIN", "_CASES"}, {"CLOSE", "_END", "_ENDCASES"}


@dataclass
class Row:
    lexemes: list[Lexeme]
    label: str | None
    start: int
    end: int


def rows(latex: str, offset: int = 0) -> list[Row]:
    """The sentences of a display. A line that carries on a chain or a sum belongs to the line before it."""
    lines: list[list[Lexeme]] = [[]]
    for lexeme, depth in _depths(lexemes_of(latex, offset)):
        if lexeme.kind == "_ROW" and depth == 0:
            lines[-1].append(lexeme._replace(kind="END"))
            lines.append([])
        elif lexeme.kind != "TAB":
            lines[-1].append(lexeme)
    found: list[Row] = []
    for line in lines:
        label = next((lexeme.text for lexeme in line if lexeme.kind == "LABEL"), None)
        shown = [lexeme for lexeme in line if lexeme.kind not in ("LABEL", "END")]
        solid = [lexeme for lexeme in shown if lexeme.kind != "GAP"]
        end = line[-1].at if line and line[-1].kind == "END" else offset + len(latex)
        if found and not (solid and _stands_alone(found[-1].lexemes, solid)):
            found[-1] = Row(found[-1].lexemes + shown, found[-1].label or label, found[-1].start, end)
        elif solid:
            found.append(Row(shown, label, solid[0].at, end))
    return found


def _stands_alone(before: list[Lexeme], line: list[Lexeme]) -> bool:
    opening = next((lexeme.kind for lexeme in line if lexeme.kind != "SIGN" or lexeme.text == "+"), "")
    signed = line[0].kind == "SIGN" and before[-1].kind not in ("COMMA", "STOP")
    joined = before[-1].kind in BINARY or opening in BINARY or signed
    return not joined and relates(before) and relates(line)


def relates(lexemes: list[Lexeme]) -> bool:
    """Whether this asserts something, and does not merely name it."""
    return any(lexeme.kind == "RELATION" and depth == 0 for lexeme, depth in _depths(lexemes))


def clauses(lexemes: list[Lexeme]) -> list[list[Lexeme]]:
    """The separate assertions of a sentence. `x, y > 0` and `k = 0, ..., n` are one each."""
    found: list[list[Lexeme]] = []
    for phrase in _split(lexemes, {"TEXT", "STOP"}):
        waiting: list[Lexeme] = []
        own: list[list[Lexeme]] = []
        for part in _split(phrase, {"COMMA"}):
            comma = [Lexeme("COMMA", ",", part[0].at)]
            for index, piece in enumerate(_at_gaps(part)):
                counting = own and [lexeme.kind for lexeme in own[-1][:3]] == ["NAME", "RELATION", "NUMBER"]
                if relates(piece):
                    own.append(waiting + comma + piece if waiting else piece)
                    waiting = []
                elif counting and not waiting and index == 0 and own[-1][1].text == "=":
                    own[-1] += comma + piece
                else:
                    waiting += comma + piece if waiting else piece
        if waiting and own:
            own[-1] += [Lexeme("COMMA", ",", waiting[0].at), *waiting]
        found += own or ([waiting] if waiting else [])
    return found


def _at_gaps(part: list[Lexeme]) -> list[list[Lexeme]]:
    """A wide space separates two whole relations, as a comma would."""
    pieces = [[x for x in piece if x.kind != "GAP"] for piece in _split(part, {"GAP"})]
    found = pieces[:1]
    for piece in pieces[1:]:
        if _stands_alone(found[-1], piece):
            found.append(piece)
        else:
            found[-1] = found[-1] + piece
    return found


def _split(lexemes: list[Lexeme], separators: set[str]) -> list[list[Lexeme]]:
    parts: list[list[Lexeme]] = [[]]
    for lexeme, depth in _depths(lexemes):
        if depth == 0 and lexeme.kind in separators:
            parts.append([])
        else:
            parts[-1].append(lexeme)
    return [part for part in parts if part]


def _depths(lexemes: list[Lexeme]) -> Iterator[tuple[Lexeme, int]]:
    depth = 0
    for lexeme in lexemes:
        depth -= lexeme.kind in _CLOSES
        yield lexeme, depth
        depth += lexeme.kind in _OPENS


def depth_of(lexemes: list[Lexeme]) -> int:
    return max((depth for _, depth in _depths(lexemes)), default=0)
