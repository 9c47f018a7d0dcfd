"""Deciding what separates the cells of a text file."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from gaffke.cli.console import UsageError
from gaffke.cli.reading.request import Request, folded, quoted
from gaffke.cli.reading.spelling import is_number, is_value, kind

CANDIDATES = "\t;|,"
"""In order of precedence: a file that both a semicolon and a comma would split has decimal commas."""
NONE = "\x1f"
"""Stands in for the delimiter of a file with one column."""
NAMED = {"tab": "\t", "\\t": "\t", "space": " ", "none": NONE}
DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\s*$', re.IGNORECASE)
TWO_INTEGERS = re.compile(r"[+-]?[0-9]+,([0-9]+)$")
SPACED_THOUSANDS = re.compile(r"[+-]?[0-9]{1,3}( [0-9]{3})+([.,][0-9]*)?")


def declared(line: str) -> str | None:
    """The delimiter that a spreadsheet's `sep=` line names."""
    return match[1] if (match := DECLARATION.match(line)) else None


def _split(lines: Sequence[str], delimiter: str) -> list[tuple[list[str], str]]:
    """Each row's cells and its text, which is several lines long if a quoted cell is."""
    reader, rows, ended = csv.reader(lines, delimiter=delimiter, skipinitialspace=True), [], 0
    try:
        for row in reader:
            rows.append((row, " ".join(lines[ended : reader.line_num]).strip()))
            ended = reader.line_num
    except csv.Error:
        return []
    return rows


def _quotes_fit(lines: Sequence[str], delimiter: str) -> bool:
    """Whether every quoted cell ends at this delimiter or with its line."""
    try:
        list(csv.reader(map(str.rstrip, lines), delimiter=delimiter, skipinitialspace=True, strict=True))
    except csv.Error as error:
        # The lines may end inside a cell.
        return "end of data" in str(error)
    return True


def escapes_quotes(lines: Sequence[str]) -> bool:
    """Whether a quotation mark within a cell is written after a backslash, as R's write.table does."""
    if not any('\\"' in line for line in lines):
        return False
    doubled = [line.replace('\\"', '""') for line in lines]
    as_is, mended = (any(_quotes_fit(text, d) for d in CANDIDATES + " ") for text in (lines, doubled))
    return mended and not as_is


def _agreement(lines: Sequence[str], delimiter: str) -> float:
    """The share of rows that split into the commonest width, or 0 if most do not split at all."""
    if not any(delimiter in line for line in lines):
        return 0
    rows = [row for row, _ in _split(lines, delimiter) if row]
    counted = [
        row for row in rows if any(is_number(p) for cell in row for p in (cell, *cell.split(",")))
    ] or rows
    if not rows or 2 * sum(len(row) > 1 for row in counted) < len(counted):
        return 0
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0) / len(rows)


def _commas_are_in_numbers(head: Sequence[str], request: Request) -> bool:
    """Whether lines such as 0,25 are one number each, rather than two columns."""
    rows = _split(head, ",")
    first = next((i for i, (_, line) in enumerate(rows) if is_number(line)), len(rows))
    body = [line for _, line in rows[first:]]
    with_comma = [line for line in body if "," in line]
    if not with_comma or 2 * sum(map(is_number, with_comma)) <= len(with_comma) or len(request.names) > 1:
        return False
    if first > 0:
        return len(rows[first - 1][0]) == 1
    pairs = [TWO_INTEGERS.match(line) for line in body]
    if request.decimal or not all(pairs) or all(line.startswith("0,") for line in body):
        return True
    if any(pair and pair[1].startswith("0") and len(pair[1]) > 1 for pair in pairs):
        return True
    raise UsageError(
        f"{quoted(body[0])} is ambiguous: it may be one number (say --decimal comma, or --decimal point "
        "if the comma marks thousands) or two columns (say --delimiter ,)"
    )


def _spaces_separate(head: Sequence[str], rival: str, request: Request) -> bool:
    """Whether spaces separate columns, as R and NumPy write them, and not thousands or a label's words."""
    lines = [line.strip() for line in head[:100]]
    if rival not in (NONE, ",") or not any(" " in line for line in lines):
        return False
    rows = [pair for pair in _split(lines, " ") if not pair[1].startswith("#")]
    values = [sum(is_value(kind(cell, request)) for cell in row) for row, _ in rows]
    body = [pair for pair, count in zip(rows, values, strict=True) if count]
    width, agreeing = max(Counter(len(row) for row, _ in body).items(), key=lambda p: p[1], default=(1, 0))
    if width < 2 or 3 * agreeing < 2 * len(body):
        return False
    if rival == "," and not all(is_number(c) and c.strip(",") == c for row, _ in body for c in row):
        return False
    first = rows.index(body[0])
    header, text = rows[first - 1] if first else ([], "")
    if folded(text) in map(folded, request.names):
        return False
    named = len(request.names) > 1 or bool({*map(folded, header)} & {*map(folded, request.names)})
    if all(SPACED_THOUSANDS.fullmatch(line) for _, line in body):
        if named or request.decimal or agreeing < len(body) or len(header) not in (0, width):
            return named
        raise UsageError(
            f"{quoted(body[0][1])} is ambiguous: it may be one number (say --delimiter none) "
            f"or {width} columns (say --delimiter space)"
        )
    if 2 * sum(bool(is_value(kind(line, request))) for _, line in body) > len(body):
        return False
    labelled_numbers = not header and all(is_number(row[-1]) for row, _ in body)
    return named or len(header) == width or labelled_numbers or 2 * sum(n > 1 for n in values) > len(body)


def choose_delimiter(head: Sequence[str], request: Request) -> str:
    if request.delimiter is not None:
        delimiter = NAMED.get(request.delimiter, request.delimiter)
        if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n':
            raise UsageError(
                "--delimiter takes one ASCII character, 'tab', 'space' or 'none', "
                f"not {quoted(request.delimiter)}"
            )
        return delimiter
    if head and (named := declared(head[0])) and named.isascii() and named != '"':
        return named
    lines = [line for line in head if line.strip()]
    # Quotation marks show where cells end, and so outweigh the count of cells.
    fitting = [candidate for candidate in CANDIDATES if _quotes_fit(lines, candidate)]
    if len(fitting) == 1 and not _quotes_fit(lines, NONE) and not _quotes_fit(lines, " "):
        return fitting[0]
    if not fitting and _quotes_fit(lines, " "):
        return " "
    scores = {candidate: _agreement(lines, candidate) for candidate in fitting or CANDIDATES}
    best = max(scores, key=scores.__getitem__) if any(scores.values()) else NONE
    if _spaces_separate(lines, best, request):
        return " "
    return NONE if best == "," and _commas_are_in_numbers(lines, request) else best
