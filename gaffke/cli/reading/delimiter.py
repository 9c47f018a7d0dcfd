"""Deciding what separates the cells of a text file."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from gaffke.cli.console import UsageError
from gaffke.cli.reading.numbers import is_number
from gaffke.cli.reading.table import Request, quoted

CANDIDATES = "\t;|,"
"""In order of precedence: a file that both a semicolon and a comma would split has decimal commas."""
NONE = "\x1f"
"""Stands in for the delimiter of a file with one column."""
DECLARATION = re.compile(r'"?sep=(.)"?[,;\t]*\s*$', re.IGNORECASE)
TWO_INTEGERS = re.compile(r"[+-]?[0-9]+,([0-9]+)$")


def declared(line: str) -> str | None:
    """The delimiter that a spreadsheet's `sep=` line names."""
    return match[1] if (match := DECLARATION.match(line)) else None


def _agreement(lines: Sequence[str], delimiter: str) -> float:
    """The share of rows that split into the commonest width, or 0 if most do not split at all."""
    try:
        rows = [row for row in csv.reader(lines, delimiter=delimiter, skipinitialspace=True) if row]
    except csv.Error:
        return 0
    counted = [
        row for row in rows if any(is_number(p) for cell in row for p in (cell, *cell.split(",")))
    ] or rows
    if 2 * sum(len(row) > 1 for row in counted) < len(counted):
        return 0
    return max(Counter(len(row) for row in rows if len(row) > 1).values(), default=0) / len(rows)


def _commas_are_in_numbers(lines: Sequence[str], request: Request) -> bool:
    """Whether lines such as 0,25 are one number each, rather than two columns."""
    first = next((i for i, line in enumerate(lines) if is_number(line)), len(lines))
    body = lines[first:]
    with_comma = [line for line in body if "," in line]
    if not with_comma or 2 * sum(map(is_number, with_comma)) <= len(with_comma) or len(request.names) > 1:
        return False
    if first > 0:
        return len(next(csv.reader([lines[first - 1]]))) == 1
    pairs = [TWO_INTEGERS.match(line) for line in body]
    if request.decimal or not all(pairs) or all(line.startswith("0,") for line in body):
        return True
    if any(pair and pair[1].startswith("0") and len(pair[1]) > 1 for pair in pairs):
        return True
    raise UsageError(
        f"{quoted(body[0])} is ambiguous: it may be one number (say --decimal comma, or --decimal point "
        "if the comma marks thousands) or two columns (say --delimiter ,)"
    )


def choose_delimiter(head: Sequence[str], request: Request) -> str:
    if request.delimiter is not None:
        delimiter = {"tab": "\t", "\\t": "\t"}.get(request.delimiter, request.delimiter)
        if len(delimiter) != 1 or not delimiter.isascii() or delimiter in '"\r\n':
            raise UsageError(
                f"--delimiter takes one ASCII character or 'tab', not {quoted(request.delimiter)}"
            )
        return delimiter
    if head and (named := declared(head[0])) and named.isascii() and named != '"':
        return named
    lines = [line for line in head if line.strip()]
    scores = {candidate: _agreement(lines, candidate) for candidate in CANDIDATES if lines}
    best = max(scores, key=scores.__getitem__, default=NONE)
    if not scores.get(best) or (best == "," and _commas_are_in_numbers([x.strip() for x in lines], request)):
        return NONE
    return best
