"""Finding the header rows and the first row of data among the first rows of a sheet or a text file."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

from gaffke.cli.console import UsageError
from gaffke.cli.reading.request import BLANKS, Request, folded, quoted
from gaffke.cli.reading.spelling import holds_values, is_value, kind
from gaffke.cli.reading.table import END_ROWS, Row

MOST_HEADERS = 4
MOST_CELLS = 200_000
"""Of a very wide table fewer rows are looked at."""
USUAL_NAME = (
    r"id|name|person|subject|participant|respondent|student|patient|item|row|index|case|model|task|run|"
    r"group|site|shop|rater|user|date|year|country|region|question|response"
)
SUBHEADING = re.compile(r".*\?.*|.*[(\[].*[)\]]|(open-ended )?response")


@dataclass(frozen=True)
class Layout:
    names: list[str]
    headers: list[list[str]]
    numeric: list[bool]
    start: int
    """The index of the first row of data."""
    notes: list[str]


def reach(row: Row) -> int:
    """The position of the last cell that holds something; 0 for a blank row."""
    return next((i for i in range(len(row), 0, -1) if row[i - 1].strip(BLANKS)), 0)


def _style(cell: str) -> tuple[bool, bool]:
    return cell.isupper(), cell.islower()


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(19|20)[0-9]{2}", cell))


class _Head:
    """The first rows, with the kind of each cell."""

    def __init__(self, rows: Sequence[Row], request: Request) -> None:
        self.request = request
        self.width = max(map(len, rows))
        first = max(next(i for i, row in enumerate(rows) if reach(row)), request.header_row or 0)
        rows = rows[: first + max(30, MOST_CELLS // self.width)]
        self.lengths, self.reaches = list(map(len, rows)), list(map(reach, rows))
        self.rows = [[cell.strip(BLANKS) for cell in row] + [""] * (self.width - len(row)) for row in rows]
        kind_of = cache(lambda cell: kind(cell, request))
        self.kinds = [list(map(kind_of, row)) for row in self.rows]
        self.filled = [i for i, extent in enumerate(self.reaches) if extent]
        for i in self.filled[:8]:
            self._find_names_that_look_like_labels(i)
        with_values = Counter(self.reaches[i] for i in self.filled if self.has_values(i))
        self.usual = max(with_values, key=lambda width: (with_values[width], width), default=1)

    def _find_names_that_look_like_labels(self, i: int) -> None:
        """A column may be called "No", "pass" or "1 - Food". The cells below such a name are unlike it."""
        for j, own in enumerate(self.kinds[i]):
            if own not in ("yes", "pass", "scale") or any(is_value(row[j]) for row in self.kinds[:i]):
                continue
            kinds, cells = self.below(i, j)
            alike = {_style(cell) for cell, other in zip(cells, kinds, strict=True) if other == own}
            respelled = own == "pass" and len(alike) == 1 and _style(self.rows[i][j]) not in alike
            is_first = not any(row[j] == "word" for row in self.kinds[:i])
            if (own != "scale" or is_first) and (respelled or (not alike and any(map(is_value, kinds)))):
                self.kinds[i][j] = "word"

    def below(self, i: int, j: int) -> tuple[list[str], list[str]]:
        """The kinds and the texts of the cells below one, in the rows that hold something."""
        rows = [k for k in self.filled if k > i]
        return [self.kinds[k][j] for k in rows], [self.rows[k][j] for k in rows]

    def has_values(self, i: int) -> bool:
        return any(map(is_value, self.kinds[i]))

    def all_words(self, i: int) -> bool:
        return all(own in ("", "word") for own in self.kinds[i])

    def wanted(self) -> set[str]:
        """The names asked for. A small whole number may be a position, and so does not count."""
        names = self.request.names
        return {folded(n) for n in names if not (n.isdecimal() and len(n) <= len(str(self.usual)))}

    def _is_title(self, i: int, following: int) -> bool:
        text, own = next(pair for pair in zip(self.rows[i], self.kinds[i], strict=True) if pair[0])
        if own != "word":
            return False
        if self.reaches[i] < self.usual:
            # Above a row of data it may as well be a row of data with its last cells empty.
            later = (k for k in self.filled if k > i)
            return self.all_words(i) or any(
                self.all_words(k) and self.reaches[k] >= self.usual for k in later
            )
        if not self.all_words(following):
            return False
        set_apart = following > i + 1 or self.lengths[i] != self.lengths[following] or text.startswith("#")
        return set_apart or (self.reaches[i] == 1 and " " in text)

    def first_row_of_table(self) -> tuple[int, bool]:
        """Where the table begins, and whether that row is a header."""
        if wanted := self.wanted():
            holding = (i for i in self.filled if wanted <= set(map(folded, self.rows[i])))
            if (first := next(holding, None)) is not None:
                full = self.reaches[first] >= self.usual
                return first if full else next(
                    (i for i in holding if self.reaches[i] >= self.usual), first
                ), True
        index = next((i for i, k in pairwise(self.filled) if not self._is_title(i, k)), self.filled[-1])
        words = [j for j, own in enumerate(self.kinds[index]) if own == "word"]
        heads_values = any(holds_values(self.below(index, j)[0]) for j in words)
        return index, heads_values or self.all_words(index) or self._numbers_are_names(index)

    def _numbers_are_names(self, i: int) -> bool:
        """Whether the numbers of a first row number the columns, as those of questions or years do."""
        cells, kinds = self.rows[i], self.kinds[i]
        columns = [j for j, own in enumerate(kinds) if own == "number"]
        words = [folded(cell) for cell, own in zip(cells, kinds, strict=True) if own == "word"]
        if not columns or i == self.filled[-1] or len(columns) + len(words) < sum(map(bool, cells)):
            return False
        if words and all(re.fullmatch(rf"({USUAL_NAME})(.?id)?", word) for word in words):
            return all(cells[j] not in self.below(i, j)[1] for j, own in enumerate(kinds) if own == "word")
        if not all(re.fullmatch("[0-9]{1,4}", cells[j]) for j in columns):
            return False
        numbers = [int(cells[j]) for j in columns]
        under = [cell for j in columns for cell in self.below(i, j)[1] if cell]
        if all(_is_year(cells[j]) for j in columns):
            return len(set(numbers)) == len(numbers) >= 2 - bool(words) and not any(map(_is_year, under))
        if numbers[0] > 1 or numbers != list(range(numbers[0], numbers[0] + len(numbers))):
            return False
        if not cells[0] and all(self.below(i, 0)[1]):
            return True  # pandas leaves the corner above its index empty.
        # pandas calls unnamed columns 0, 1, ..., and would write a value of 0 as 0.0 among fractions.
        fractions = len(under) >= 3 and all(re.search("[.,]|[0-9][eE]-", cell) for cell in under)
        if len(numbers) == 1:
            return fractions and self.usual == 1 and numbers == [0] and under != sorted(under)
        if fractions or (words and len(numbers) > 2):
            return True
        if len(numbers) > 2:
            raise UsageError(
                f"row {i + 1}, {quoted(' '.join(cells).strip())}, may number the columns or hold data; "
                f"say --header-row {i + 1} if it is the header, or --header-row 0 if there is none"
            )
        return False

    def continues_header(self, i: int) -> bool:
        """Whether a row under the header is one more header row, and not an observation with a slip in it."""
        if any('"ImportId"' in cell for k in self.filled if i <= k <= i + 1 for cell in self.rows[k]):
            return True  # Qualtrics ends its header with such a row.
        data = [k for k in self.filled if k > i and self.has_values(k)]
        if self.has_values(i) or not data:
            return False
        over_values, signs = set(), 0
        for j, (cell, own) in enumerate(zip(self.rows[i], self.kinds[i], strict=True)):
            under, text = [self.rows[k][j] for k in data], folded(cell)
            if own == "word" and cell in under:
                return False
            if own == "word" and holds_values([self.kinds[k][j] for k in data]):
                over_values.add(text)
                signs += bool(SUBHEADING.fullmatch(text))
            elif own == "word" and all(map(_has_digit, under)):
                signs += -1 if _has_digit(cell) else 1
            elif own == "word":
                signs += bool(SUBHEADING.fullmatch(text) or re.search(rf"\b({USUAL_NAME})\b", text))
            else:
                signs += not cell and all(under)
            signs += 2 * (text in self.wanted())
        return bool(over_values) and len(over_values) + signs >= 2

    def header_rows(self, index: int) -> tuple[list[int], list[int]]:
        """The further header rows above the one at `index`, and those below it."""
        above: list[int] = []
        for i in range(index - 1, max(index - MOST_HEADERS, -1), -1):
            if self.has_values(i) or self.reaches[i] < min(2, self.usual) or self.rows[i][0].startswith("#"):
                break
            above.insert(0, i)
        below: list[int] = []
        for i in [k for k in self.filled if k > index][: MOST_HEADERS - 1]:
            if not self.continues_header(i):
                break
            below.append(i)
        return above, below

    def may_be_a_name(self, i: int) -> bool:
        """Whether the first cell of a lone column, taken for a value, could have been meant as its name."""
        j = self.reaches[i] - 1
        cell, under = self.rows[i][j], [cell for cell in self.below(i, j)[1] if cell]
        if self.kinds[i][j] in ("pass", "scale"):
            return cell not in under or folded(cell).startswith("pass")
        if _is_year(cell):
            return not any(map(_is_year, under))
        stands_out = cell.isdecimal() and len(under) > 2 and not any(map(str.isdecimal, under))
        return cell == "0" or cell in self.request.names or stands_out


def _notes(head: _Head, index: int, headers: list[int], numeric: list[bool]) -> list[str]:
    chosen, names = head.request.header_row is not None, head.rows[index]
    if headers and headers[-1] > index:
        return [f"Rows {headers[0] + 1} to {headers[-1] + 1} were taken as the header, not as observations."]
    passed_over = any(i < index and not head.rows[i][0].startswith("# ") for i in head.filled)
    # Such a header may be a first observation, with a slip in it or without.
    over_values = [name for name, holds in zip(names, numeric, strict=False) if holds]
    doubtful = over_values and all(
        is_value(kind(name, head.request)) or (_has_digit(name) and not head.request.names)
        for name in over_values
    )
    if chosen:
        return []
    if passed_over or (headers and doubtful and not head.wanted()):
        role = "the header" if headers else "the first row of data"
        return [f"Row {index + 1} was taken as {role}; --header-row chooses another."]
    if not headers and (len(numeric) > 1 or head.may_be_a_name(index)):
        return ["No header was found, so the first row is data; --header-row chooses one."]
    return []


def find_layout(rows: Sequence[Row], request: Request) -> Layout:
    if not any(map(reach, rows)):
        raise UsageError("it is empty" if len(rows) < END_ROWS else f"its first {END_ROWS} rows are empty")
    if (request.header_row or 0) > len(rows):
        raise UsageError(f"--header-row {request.header_row} is past the first {len(rows)} rows")
    head = _Head(rows, request)
    if request.header_row is None:
        index, has_header = head.first_row_of_table()
    else:
        index, has_header = max(request.header_row - 1, 0), request.header_row > 0
    if has_header:
        above, below = head.header_rows(index)
        order, start = [index, *below, *above], max([index, *below]) + 1
        width = max(head.lengths[i] for i in [index, *below])
    else:
        order, start, width = [], index, max(head.lengths[index:])
    headers = [head.rows[i][:width] for i in order]
    if headers and width:
        # numpy.savetxt writes its header as a comment.
        headers.append([headers[0][0].removeprefix("# "), *headers[0][1:]])
    names = [next((row[j] for row in headers if row[j]), "") for j in range(width)]
    numeric = [holds_values([row[j] for row in head.kinds[start:]]) for j in range(width)]
    return Layout(names, headers, numeric, start, _notes(head, index, sorted(order), numeric))
