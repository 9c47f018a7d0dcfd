"""The symbols of a formula as a reader sees them: spacing, sizes and TeX's own braces are gone."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

from verify.paper.formulas import vocabulary as v

_TOKEN = re.compile(
    r"\\(?:begin|end|label)\s*\{[^{}]*\}|\\\\\*?(?:\[[^\]\[]{0,20}\])?|\\[a-zA-Z@]+|\\.|:=|=:|\.\.\."
    r"|(?<=\d)(?:\{,\}|\\,\s*)(?=\d{3}(?!\d))|\S",
    re.DOTALL,
)
_DIGIT = frozenset("0123456789")
_OPENS, _CLOSES = {"OPEN", "_BEGIN", "_CASES"}, {"CLOSE", "_END", "_ENDCASES"}
_BINARY = {"RELATION", "IFF", "SIGN", "JOIN", "TIMES", "SLASH"}
_MAX_DEPTH = 70


class Lexeme(NamedTuple):
    kind: str
    text: str
    at: int


@dataclass
class Row:
    lexemes: list[Lexeme]
    label: str | None
    start: int
    end: int


class _Item(NamedTuple):
    """A TeX token, or a group of them in braces."""

    text: str
    at: int
    inside: "list[_Item] | None" = None


def rows(latex: str, offset: int = 0) -> list[Row]:
    """The sentences of a display. A line that carries on a chain or a sum belongs to the line before it."""
    lines: list[list[Lexeme]] = [[]]
    for lexeme, depth in _depths(_read(_groups(latex, offset))):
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
    joined = before[-1].kind in _BINARY or opening in _BINARY or signed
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


def _groups(latex: str, offset: int) -> list[_Item]:
    stack: list[list[_Item]] = [[]]
    for match in _TOKEN.finditer(latex):
        text, at = match[0], offset + match.start()
        if text == "{" and len(stack) < _MAX_DEPTH:
            inside: list[_Item] = []
            stack[-1].append(_Item("{}", at, inside))
            stack.append(inside)
        elif text == "}" and len(stack) > 1:
            stack.pop()
        elif not (text == "{,}" or (text.startswith("\\,") and _in_number(latex, *match.span()))):
            stack[-1].append(_Item(text.strip() if text.startswith("\\,") else text, at))
    return stack[0]


def _in_number(latex: str, start: int, end: int) -> bool:
    return latex[start - 1 : start] in _DIGIT and bool(re.match(r"\d{3}(?!\d)", latex[end : end + 4]))


def _letters(items: list[_Item]) -> str:
    """The words of a piece of text."""
    text, end = "", 0
    for item in items:
        own = item.text if item.inside is None else _letters(item.inside)
        text += " " * (item.at > end) + (" " if own in v.SILENT or own in (r"\quad", r"\qquad") else own)
        end = item.at + len(item.text)
    return " ".join(text.split())


def _read(items: list[_Item], script: bool = False) -> list[Lexeme]:
    for index, item in enumerate(items):
        if item.text in v.INFIXES and sum(other.text in v.INFIXES for other in items) == 1:
            sides = _braced(_read(items[:index]), item.at) + _braced(_read(items[index + 1 :]), item.at)
            return [Lexeme(v.INFIXES[item.text], "", item.at), *sides]
    found = _Reader(items, script).read()
    bars = [index for index, lexeme in enumerate(found) if lexeme.kind == "BAR"]
    for count, index in enumerate(bars):
        kind = "COLON" if len(bars) % 2 else ("OPEN", "CLOSE")[count % 2]
        found[index] = Lexeme(kind, ":" if kind == "COLON" else "|", found[index].at)
    if script and found and found[-1].kind in _BINARY and (len(found) == 1 or found[-2].kind == "COMMA"):
        found[-1] = found[-1]._replace(kind="NAME")
    return found


def _braced(lexemes: list[Lexeme], at: int) -> list[Lexeme]:
    return [Lexeme("_BEGIN", "", at), *lexemes, Lexeme("_END", "", at)]


class _Reader:
    def __init__(self, items: list[_Item], script: bool) -> None:
        self.rest = items[::-1]
        self.script = script
        self.found: list[Lexeme] = []
        self.cases = 0

    def argument(self) -> list[_Item]:
        """As in TeX, a group or else one token. A font command keeps its own argument."""
        taken: list[_Item] = []
        while self.rest and len(taken) < 3:
            taken.append(self.rest.pop())
            if taken[-1].text not in v.DECORATIONS and taken[-1].text not in v.UPRIGHT | v.TEXT:
                break
        return taken[0].inside if len(taken) == 1 and taken[0].inside is not None else taken

    def peek(self) -> str:
        return self.rest[-1].text if self.rest else ""

    def add(self, kind: str, text: str, at: int) -> None:
        self.found.append(Lexeme(kind, v.SAME_NAMES.get(text, text) if kind == "NAME" else text, at))

    def read(self) -> list[Lexeme]:
        while self.rest:
            text, at, inside = self.rest.pop()
            if inside is not None:
                self.found += _read(inside, self.script)
            elif text in _DIGIT or (text == "." and self.peek() in _DIGIT):
                self.number(text, at)
            elif text.startswith(("\\begin", "\\end", "\\label")) and text.endswith("}"):
                self.environment(text, at)
            elif text.startswith("\\\\"):
                self.add("COMMA" if self.script else "_ROW", ",", at)
            elif text == "&" and self.cases:
                self.add("_TAB", "&", at)
            elif text in v.KINDS:
                self.add(*v.KINDS[text], at)
            elif text in ("^", "_"):
                self.scripted(text, at)
            elif text not in v.SILENT:
                self.command(text, at)
        return self.found

    def number(self, text: str, at: int) -> None:
        while self.peek() in _DIGIT or (
            self.peek() == "." and "." not in text and len(self.rest) > 1 and self.rest[-2].text in _DIGIT
        ):
            text += self.rest.pop().text
        self.add("NUMBER", text, at)

    def scripted(self, mark: str, at: int) -> None:
        inside = _read(self.argument(), script=True)
        if mark == "^" and [lexeme.kind for lexeme in inside] == ["MARK"]:
            self.found += inside
        else:
            self.found += [Lexeme("SCRIPT", mark, at), *_braced(inside, at)]

    def environment(self, text: str, at: int) -> None:
        command, name = (part.strip() for part in text[1:-1].split("{"))
        if command == "label":
            self.add("LABEL", name, at)
        elif name.rstrip("*") in ("cases", "dcases"):
            self.cases += 1 if command == "begin" else -1
            self.add("_CASES" if command == "begin" else "_ENDCASES", "", at)
        elif name not in v.WRAPPERS:
            self.add("OTHER", text, at)

    def command(self, text: str, at: int) -> None:
        if text in v.SIZES:
            if self.peek() == ".":
                self.rest.pop()
        elif text in v.SILENT_WITH_ARGUMENT:
            if self.peek() == "*":
                self.rest.pop()
            self.argument()
        elif text in (r"\quad", r"\qquad"):
            self.add("GAP", "", at)
        elif text in v.PAIRS:
            self.add(v.PAIRS[text], "", at)
            self.found += _braced(_read(self.argument()), at) + _braced(_read(self.argument()), at)
        elif text == r"\sqrt":
            self.root(at)
        elif text in (r"\stackrel", r"\overset", r"\underset"):
            note, base = _read(self.argument()), _read(self.argument())
            remark = "".join(lexeme.text for lexeme in note)
            self.found += (
                [x._replace(text=f"{x.text} {remark}") for x in base[-1:]] if len(base) == 1 else base
            )
        elif text in v.DECORATIONS:
            self.decorated(v.DECORATIONS[text], _read(self.argument()), at)
        elif text in v.UPRIGHT or text in v.TEXT or text == r"\rm":
            self.upright(text, at)
        elif text == r"\not" and self.peek() in ("=", r"\in"):
            self.add("RELATION", "!=" if self.rest.pop().text == "=" else "notin", at)
        else:
            name = text.removeprefix("\\")
            self.add("NAME" if name.isalpha() else "OTHER", name, at)

    def root(self, at: int) -> None:
        degree = [_Item("2", at)]
        if self.peek() == "[":
            degree = []
            self.rest.pop()
            while self.rest and (item := self.rest.pop()).text != "]":
                degree += [] if item.text == r"\sqrt" else [item]
        self.add("ROOT", "", at)
        self.found += _braced(_read(self.argument()), at) + _braced(_read(degree), at)

    def decorated(self, decoration: str, inside: list[Lexeme], at: int) -> None:
        if (
            inside
            and inside[0].kind in ("NAME", "NUMBER")
            and (len(inside) == 1 or inside[1].kind == "SCRIPT")
        ):
            self.add("NAME", f"{decoration} {inside[0].text}", at)
            self.found += inside[1:]
        else:
            self.found += [Lexeme("OTHER", decoration, at), *inside]

    def upright(self, command: str, at: int) -> None:
        if command == r"\operatorname" and self.peek() == "*":
            self.rest.pop()
        if command == r"\rm":
            letters = []
            while self.peek().isalpha():
                letters.append(self.rest.pop())
        else:
            letters = self.argument()
        words = _letters(letters)
        if command in v.TEXT and not self.script and words not in v.OPERATORS:
            self.words(letters, at)
        elif words.replace(" ", "").isalpha():
            self.add("NAME", words.replace(" ", ""), at)
        else:
            self.found += _read([item for item in letters if item.text != r"\rm"], self.script)

    def words(self, items: list[_Item], at: int) -> None:
        """Text, which may hold mathematics between dollars."""
        parts: list[list[_Item]] = [[]]
        for item in items:
            if item.text == "$":
                parts.append([])
            else:
                parts[-1].append(item)
        for index, part in enumerate(parts):
            if index % 2:
                self.found += _read(part)
            elif words := re.findall(r"\w+", _letters(part).lower()):
                self.add("TEXT", " ".join(words), at)
