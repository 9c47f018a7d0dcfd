"""Finding the header and the first row of data among the first rows of a sheet or a text file."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from gaffke.cli.console import UsageError
from gaffke.cli.reading.numbers import ABSENT, BLANKS, is_number
from gaffke.cli.reading.table import Request

HEAD_ROWS = 1000
SPREADSHEET_ERROR = re.compile(r"#(div/0!|name\?|[a-z]+!)|err:\d+")
Row = Sequence[str]


@dataclass(frozen=True)
class Layout:
    names: list[str]
    numeric: list[bool]
    start: int
    """The index of the first row of data."""
    notes: list[str]


def folded(name: str) -> str:
    """A name without the differences that people do not see: case, spaces, composed accents."""
    return " ".join(unicodedata.normalize("NFKC", name).strip(BLANKS).split()).casefold()


def reach(row: Row) -> int:
    """The position of the last cell that holds something; 0 for a blank row."""
    return max((i + 1 for i, cell in enumerate(row) if cell.strip(BLANKS)), default=0)


def _is_word(cell: str, request: Request) -> bool:
    text = folded(cell)
    stands_for_value = text in ABSENT or text in ("true", "false") or text in map(folded, request.missing)
    return bool(text) and not (stands_for_value or is_number(cell) or SPREADSHEET_ERROR.fullmatch(text))


def _all_words(row: Row, request: Request) -> bool:
    return all(_is_word(cell, request) for cell in row if cell.strip(BLANKS))


def _is_title(rows: Sequence[Row], index: int, following: int, usual: int, request: Request) -> bool:
    row, below = rows[index], rows[following]
    text = next(cell for cell in row if cell.strip(BLANKS)).strip()
    if not _is_word(text, request):
        return False
    if reach(row) < usual:
        # Above a row of data it may as well be a row of data with its last cells empty.
        return _all_words(row, request) or any(
            _all_words(r, request) and reach(r) >= usual for r in rows[index:]
        )
    if not _all_words(below, request):
        return False
    set_apart = following > index + 1 or len(row) != len(below) or text.startswith("#")
    return set_apart or (reach(row) == 1 and " " in text)


def _named_header(rows: Sequence[Row], request: Request, usual: int) -> int | None:
    """The first row that holds every name asked for. A small whole number is a position, not a name."""
    wanted = {
        folded(name) for name in request.names if not (name.isdecimal() and len(name) <= len(str(usual)))
    }
    holding = [i for i, row in enumerate(rows) if wanted and wanted <= set(map(folded, row))]
    return next((i for i in holding if reach(rows[i]) >= usual), holding[0] if holding else None)


def _first_row_of_table(rows: Sequence[Row], request: Request) -> tuple[int, bool]:
    """Where the table begins, and whether that row is a header."""
    filled = [i for i, row in enumerate(rows) if reach(row)]
    reaches = Counter(reach(rows[i]) for i in filled if any(map(is_number, rows[i])))
    usual = max(reaches, key=lambda width: (reaches[width], width), default=1)
    if (named := _named_header(rows, request, usual)) is not None:
        return named, True
    for index, following in pairwise(filled):
        if not _is_title(rows, index, following, usual, request):
            break
    else:
        index = filled[-1]
    with_numbers = {j for row in rows[index + 1 :] for j, cell in enumerate(row) if is_number(cell)}
    heads_numbers = any(_is_word(cell, request) for j, cell in enumerate(rows[index]) if j in with_numbers)
    return index, heads_numbers or _all_words(rows[index], request)


def find_layout(rows: Sequence[Row], request: Request) -> Layout:
    if not any(map(reach, rows)):
        raise UsageError("it is empty" if len(rows) < HEAD_ROWS else f"its first {HEAD_ROWS} rows are empty")
    if request.header_row is None:
        index, has_header = _first_row_of_table(rows, request)
    elif request.header_row > len(rows):
        raise UsageError(f"--header-row {request.header_row} is past the first {len(rows)} rows")
    else:
        index, has_header = max(request.header_row - 1, 0), request.header_row > 0
    start = index + has_header
    width = len(rows[index]) if has_header else max(map(len, rows[start:]))
    names = [cell.strip(BLANKS) for cell in rows[index]] if has_header else [""] * width
    numeric = [any(j < len(row) and is_number(row[j]) for row in rows[start:]) for j in range(width)]
    notes = []
    passed_over = [row for row in rows[:index] if reach(row) and not row[0].startswith("# ")]
    # Such a header may be a first observation with a slip in it.
    doubtful = all(re.search(r"\d", name) for name, holds in zip(names, numeric, strict=True) if holds)
    if request.header_row is None and (passed_over or (doubtful and any(numeric) and not request.names)):
        role = "the header" if has_header else "the first row of data"
        notes.append(f"Row {index + 1} was taken as {role}; --header-row chooses another.")
    elif request.header_row is None and not has_header and width > 1:
        notes.append("No header was found, so the first row is data; --header-row chooses one.")
    return Layout(names, numeric, start, notes)
