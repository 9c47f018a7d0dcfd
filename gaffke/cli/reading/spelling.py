"""How people and programs spell a value in one cell. The patterns suit both Python and Arrow."""

import re
import unicodedata

from gaffke.cli.reading.request import BLANKS, Mark, Request, folded

SPACERS = " '\u2019\u00a0\u2009\u202f"
MINUS = "\u2212"
FULL_WIDTH = "^[\uff04\uff05\uff0b-\uff19 -~]+$"
ABSENT = frozenset({"na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "--", ".", "?", "<na>"})
"""Common words for a missing value. They are never a header, and only `--missing` skips them."""
SPREADSHEET_ERROR = re.compile(r"#(div/0!|name\?|[a-z]+!)|err:\d+")


def _grouped(separators: str) -> str:
    return rf"[1-9][0-9]{{0,2}}(?:[{separators}][0-9]{{3}})+"


def _pattern(mark: str, separators: str, also: str = "") -> str:
    digits = rf"(?:[0-9]+|{_grouped(separators)})(?:[{mark}][0-9]*)?|[{mark}][0-9]+{also}"
    return rf"^[+-]?(?:(?:{digits})(?:[eE][+-]?[0-9]+)?|(?i:inf|infinity))$"


POINT = _pattern(".", "," + SPACERS)
COMMA = _pattern(",", "." + SPACERS)
COMMA_WITHOUT_BARE_DOTS = _pattern(",", SPACERS, also=rf"|{_grouped('.')},[0-9]*")
NUMBER = re.compile(f"{POINT}|{COMMA}")

GAP = f"[{BLANKS}]*"
SIGNS = r"(?:US|AU|CA|NZ|HK|MX|[ACRS])?\$|[€£¥￥₹₩₽₺₪₫₱₴₦฿]"
CODES = r"USD|EUR|GBP|CHF|JPY|CNY|CAD|AUD|INR|BRL|SEK|NOK|DKK|PLN|CZK"
CURRENCY = rf"{SIGNS}|{CODES}|kr\.?|zł|Kč"
DECORATIONS = (
    (rf"^([-+(]?){GAP}(?:{CURRENCY}){GAP}", r"\1"),
    (rf"{GAP}(?:{CURRENCY}|%)([-)]?)$", r"\1"),
    (rf"^\({GAP}([0-9.,][^()]*?){GAP}\)$|^([0-9.,].*)-$", r"-\1\2"),
)
"""Substitutions that leave a bare number: a leading currency, a trailing one or %, an accountant's minus."""
DASH = re.compile(rf"{GAP}(?:({CURRENCY}){GAP})?[-\u2013\u2014](?:{GAP}({CURRENCY}))?({GAP})")

TRUTHS = {
    "true": ("true wahr vrai verdadero verdadeiro vero waar", "false falsch faux falso onwaar"),
    "yes": ("yes", "no"),
    "pass": ("pass passed", "fail failed"),
}
TRUTH = {
    word: (family, value)
    for family, pair in TRUTHS.items()
    for value, words in zip((1.0, 0.0), pair, strict=True)
    for word in words.split()
}
_STEP = r"([-+]?[0-9]{1,3})"
_WORDS = r"[^\W\d_][^\d?]*"
SCALE_LABEL = re.compile(
    rf"{_STEP}(?: ?[-\u2013\u2014=:] ?|[.)] ){_WORDS}|{_STEP} ?\({_WORDS}\)|\({_STEP}\) {_WORDS}"
    rf"|{_WORDS} \({_STEP}\)"
)
DAY_AND_MONTH = re.compile(r"[0-9]+(-|\. )(jan|feb|m[aä]r|apr|ma[iy]|ju[nl]|aug|sep|o[ck]t|nov|de[cz])\.?")
"""What a spreadsheet makes of 1-2 or 1.2."""

_DECORATIONS = [(re.compile(pattern), replacement) for pattern, replacement in DECORATIONS]
_MAY_BE_NUMBER = re.compile(r"\W*+(?:\w{1,3}?\W*+)??(?:\d|(?i:inf))")


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, under either decimal mark."""
    if NUMBER.match(cell):
        return True
    if len(cell) > 400 or not _MAY_BE_NUMBER.match(cell):
        return False
    if not cell.isascii() and re.match(FULL_WIDTH, cell):
        cell = unicodedata.normalize("NFKC", cell)
    cell = cell.replace(MINUS, "-").strip(BLANKS)
    for pattern, replacement in _DECORATIONS:
        cell = pattern.sub(replacement, cell)
    return bool(NUMBER.match(cell))


def option_number(text: str, mark: Mark | None) -> float | None:
    """The number that a word of `--missing` or `--code` spells, by the file's decimal mark if that fits."""
    text = text.replace(MINUS, "-")
    ways = [(POINT, ","), (COMMA, ".")]
    for pattern, thousands in reversed(ways) if mark == "comma" else ways:
        if re.match(pattern, text):
            return float(re.sub(f"[{SPACERS}{thousands}]", "", text).replace(",", "."))
    return None


def scale_step(label: str) -> float | None:
    """The number in a folded label such as "5 - strongly agree"."""
    match = SCALE_LABEL.fullmatch(label) if len(label) < 200 else None
    return float(match[match.lastindex or 0]) if match and not DAY_AND_MONTH.fullmatch(label) else None


def kind(cell: str, request: Request) -> str:
    """One of "" (blank), "number", "code", "absent", "scale", a key of TRUTHS, and "word"."""
    if is_number(cell):
        return "number"
    if len(cell) > 1000:
        return "word" if cell.strip(BLANKS) else ""
    if not (text := folded(cell)):
        return ""
    if text in request.codes:
        return "code"
    if text in ABSENT or text in request.missing_words or SPREADSHEET_ERROR.fullmatch(text):
        return "absent"
    if dash := DASH.fullmatch(cell):
        return "number" if dash[1] or dash[2] else "absent"
    if text in TRUTH:
        return TRUTH[text][0]
    return "word" if scale_step(text) is None else "scale"


def is_value(kind: str) -> bool:
    return kind not in ("", "absent", "word")


def holds_values(kinds: list[str]) -> bool:
    """Whether a column with cells of these kinds could be the one to analyse."""
    return "number" in kinds or 0 < sum(map(is_value, kinds)) >= kinds.count("word")
