"""What every kind of file is reduced to, and the limits on its size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal

MOST_BYTES = 4 * 2**30
MOST_WORKBOOK_BYTES = 2**30
MOST_ROWS = 200_000_000
LONGEST_LINE = 2**20
MOST_GROUPS = 100_000

Cells = Any
"""One column, as an Arrow chunked array."""

Mark = Literal["point", "comma"]


@dataclass(frozen=True)
class Request:
    """What the command line says about the file."""

    column: str | None = None
    counts: str | None = None
    by: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    delimiter: str | None = None
    decimal: Mark | None = None
    encoding: str | None = None
    missing: Sequence[str] = ()

    @property
    def names(self) -> list[str]:
        return [name for name in (self.column, self.counts, self.by) if name is not None]


@dataclass
class Table:
    names: list[str]
    """The header's cells; empty where a column has no name."""
    numeric: list[bool]
    """Whether a number was seen in the column's first rows."""
    first_row: int
    """The number that a spreadsheet would give the first row of data."""
    read: Callable[[Sequence[int]], list[Cells]]
    """The cells of the columns at these positions."""
    blank_rows: Callable[[], int] = lambda: 0
    """How many rows of the data, once read, hold nothing in any column."""
    last_row: Callable[[], Sequence[str]] = tuple
    """The cells of the last row that holds something, once read."""
    dots_may_group: bool = False
    """The file comes from a locale in which 1.234 could be a whole number."""
    notes: list[str] = field(default_factory=list)


def quoted(text: object, longest: int = 60) -> str:
    """A cell or a name, short enough for a one-line message."""
    spelled = str(text)
    return f"'{spelled[:longest]}...'" if len(spelled) > longest else f"'{spelled}'"


def listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most} more" if len(names) > most else "")
