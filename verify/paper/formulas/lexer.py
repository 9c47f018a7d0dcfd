"""The symbols of a formula as a reader sees them: spacing, sizes and TeX's own braces are gone."""

import re
from typing import NamedTuple

from verify.paper.formulas import vocabulary as v

_TOKEN = re.compile(
    r"\\(?:begin|end|label)\s*\{[^{}]*\}|\\\\\*?(?:\[[^\]\[]{0,20}\])?|\\[a-zA-Z@]+|\\.|:=|=:|\.\.\."
    r"|(?<=\d)(?:\{,\}|\\,\s*)(?=\d{3}(?!\d))|\S",
    re.DOTALL,
)
_DIGIT = frozenset("0123456789")
BINARY = {"RELATION", "IFF", "SIGN", "JOIN", "TIMES", "SLASH"}
_MAX_DEPTH = 70


class Lexeme(NamedTuple):
    kind: str
    text: str
    at: int


class _Item(NamedTuple):
    """A TeX token, or a group of them in braces."""

    text: str
    at: int
    inside: "list[_Item] | None" = None


def lexemes_of(latex: str, offset: int = 0) -> list[Lexeme]:
    return _read(_groups(latex, offset))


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
    if script and found and found[-1].kind in BINARY and (len(found) == 1 or found[-2].kind == "COMMA"):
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
            if len(base) == 1 and base[0].kind in ("RELATION", "NAME"):
                self.add(base[0].kind, f"{base[0].text} {''.join(lexeme.text for lexeme in note)}", at)
            else:
                self.found += [Lexeme("OTHER", text, at), *note, *base]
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
