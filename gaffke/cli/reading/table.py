"""What every kind of file is reduced to, and the limits on its size."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from gaffke.cli.console import UsageError
from gaffke.cli.reading.arrays import Cells, Doubles, Indices, Mask
from gaffke.cli.reading.request import Request as Request
from gaffke.cli.reading.request import quoted

MOST_BYTES = 4 * 2**30
MOST_ROWS = 200_000_000
LONGEST_LINE = 2**20
MOST_GROUPS = 100_000
END_ROWS = 1000
"""So many rows at each end of a table are seen in every column."""
SMALL_BYTES = 2**23
"""Up to this size every column is read, so that a summary row is found wherever its label stands."""

Row = Sequence[str]


@dataclass
class Column:
    cells: Cells
    """Text, or the file's own type; null where a cell is empty."""
    stored: Doubles | None = None
    """Beside text, the cells that the file stores as numbers; NaN elsewhere."""
    percent: Mask | None = None
    """The stored numbers that are shown as percentages."""
    faults: dict[int, str] = field(default_factory=dict)
    """What is wrong with the cells that cannot be used, by index."""
    totals: list[int] = field(default_factory=list)
    """The cells whose formula sums up this column."""
    merged: list[range] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass
class Body:
    """Some columns of the rows below the header."""

    columns: list[Column]
    tail: Sequence[Row] = ()
    """The last rows, in every column."""
    are_blank: Callable[[Indices], Mask] = lambda rows: np.zeros(len(rows), bool)
    """Which of these rows, given in order, hold nothing in any column."""
    hidden: list[int] = field(default_factory=list)
    totals: list[int] = field(default_factory=list)
    """The rows that the file itself declares to be totals."""
    faults: dict[int, str] = field(default_factory=dict)
    """What is wrong with the rows that cannot be used, by index."""


@dataclass
class Table:
    names: list[str]
    """The header's cells; empty where a column has no name."""
    numeric: list[bool]
    """Whether the column's first rows hold numbers, or labels that stand for numbers."""
    first_row: int
    """The number that a spreadsheet would give the first row of data."""
    read: Callable[[Sequence[int]], Body]
    """The columns at these positions."""
    head: Sequence[Row]
    """The first rows of data, in every column."""
    small: bool
    headers: Sequence[Row] = ()
    """Every header row, if there are several."""
    row_names: Sequence[int] = ()
    """The columns that R and pandas write beside the data, and that have no position."""
    leading: Sequence[int] = ()
    """The columns that belong before the others: pandas stores its index last in a Parquet file."""
    has_records: bool = False
    """A row with an empty cell differs from a blank row even if there is only one column."""
    dots_may_group: bool = False
    """The file comes from a locale in which 1.234 could be a whole number."""
    spaced: bool = False
    """Spaces are put around every cell, so that they say nothing about its format."""
    notes: list[str] = field(default_factory=list)

    @property
    def positions(self) -> list[int]:
        return [j for j in range(len(self.names)) if j not in self.row_names]

    def title(self, column: int) -> str:
        """A column's name for a message, or else its position."""
        if self.names[column] or column in self.row_names:
            return quoted(self.names[column])
        return str(self.positions.index(column) + 1)

    def place(self, index: int, column: int) -> str:
        bare = len(self.names) == 1 and not self.names[0]
        return f"row {self.first_row + index}" + ("" if bare else f", column {self.title(column)}")


def check_length(rows: int) -> None:
    if rows > MOST_ROWS:
        raise UsageError(f"it has more than the limit of {MOST_ROWS:,} rows")
