"""Which rows are observations: not those that the user leaves out, nor comments, nor summaries of others."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pyarrow as pa

from gaffke.cli.console import UsageError
from gaffke.cli.reading.arrays import Cells, Doubles, Indices, Mask, emptied, from_numpy, matches, strings
from gaffke.cli.reading.groups import Labels
from gaffke.cli.reading.header import reach
from gaffke.cli.reading.request import Request, counted, listed, quoted
from gaffke.cli.reading.spelling import is_number
from gaffke.cli.reading.summaries import LONGEST_FOOTER, Search
from gaffke.cli.reading.summary_labels import MAY_BE_LABEL, Context, read_label, vocabulary
from gaffke.cli.reading.table import Column, Table

NUMERIC_ROLES = "--column", "--minus", "--counts"


def _merged_cells_filled(column: Column) -> Cells:
    if not column.merged:
        return column.cells
    sources = np.arange(len(column.cells))
    for rows in column.merged:
        sources[rows.start : rows.stop] = rows.start
    return column.cells.take(from_numpy(sources))


class Rows:
    """The columns in use, and the rows that have been left out of them."""

    def __init__(self, table: Table, chosen: dict[str, int], request: Request) -> None:
        self.table, self.chosen, self.request = table, chosen, request
        self._others = [j for j in range(len(table.names)) if j not in chosen.values()]
        self._numeric = [j for role, j in chosen.items() if role in NUMERIC_ROLES]
        self._fillers = vocabulary(table.names)
        positions = [*chosen.values(), *self._others * table.small]
        self.body = table.read(positions)
        self._columns = dict(zip(positions, self.body.columns, strict=True))
        self._labels: dict[int, Labels] = {}
        self.size = len(self.body.columns[0].cells)
        self.left_out = np.zeros(self.size, bool)
        self.notes: list[str] = []
        self._searched = table.small
        if not table.small and (suspects := self._suspect_columns()):
            self._read_too([*self._others[:2], *suspects])
        self._leave_out_named_rows()
        self._leave_out_comments()
        declared = [index for j in self._numeric for index in self._columns[j].totals]
        self._declared = [i for i in sorted({*self.body.totals, *declared}) if not self.left_out[i]]
        if request.summary_rows != "keep":
            self.left_out[self._declared] = True
        self._refuse_faults()

    def _numbers(self, indices: Sequence[int] | Indices) -> str:
        """Such as "rows 6, 7"."""
        shown = [str(self.table.first_row + index) for index in indices[:8]]
        more = f" and {len(indices) - 8:,} more" if len(indices) > 8 else ""
        return f"row{'s' * (len(indices) > 1)} {listed(shown)}{more}"

    def _read_too(self, positions: Sequence[int]) -> None:
        self._searched = True
        if wanted := [j for j in dict.fromkeys(positions) if j not in self._columns]:
            self._columns |= zip(wanted, self.table.read(wanted).columns, strict=True)

    def _suspect_columns(self) -> list[int]:
        """The columns of a large table whose first or last rows hint at a summary row or a comment."""
        head, tail = ([row for row in rows if reach(row)] for rows in (self.table.head, self.body.tail))
        suspects = []
        for j in range(len(self.table.names)):
            first, last = ([row[j].strip() if j < len(row) else "" for row in rows] for rows in (head, tail))
            is_comment = j == 0 and any(cell.startswith("# ") for cell in last[-1:])
            has_gaps = j < self._numeric[0] and any(last) and _ends_with_gaps(first, last)
            if is_comment or has_gaps or (j not in self._numeric and self._names_a_statistic(first, last)):
                suspects.append(j)
        return suspects[:4]

    def _names_a_statistic(self, first: list[str], last: list[str]) -> bool:
        texts = list({*first, *last})
        likely = (text for text, hit in zip(texts, matches(strings(texts), MAY_BE_LABEL), strict=True) if hit)
        footer = set(last[-LONGEST_FOOTER:]) - set(first)
        # A category follows itself now and then, and a subtotal does not.
        repeats = Counter(a for a, b in pairwise(first) if a == b)
        labels = (label for text in likely if (label := read_label(text, self._fillers)))
        return any(label.text in footer or (label.major and repeats[label.text] < 3) for label in labels)

    def _leave_out_named_rows(self) -> None:
        first = self.table.first_row
        for start, end in self.request.skipped_ranges:
            if start >= first + self.size:
                raise UsageError(f"--skip-rows {start} is past its last row, {first + self.size - 1}")
            self.left_out[max(start - first, 0) : None if end is None else max(end + 1 - first, 0)] = True
        if self.left_out.any():
            self.notes.append(
                f"Left out {self._numbers(np.flatnonzero(self.left_out))}, as --skip-rows asks."
            )
        if hidden := [index for index in self.body.hidden if not self.left_out[index]]:
            skip, rows = self.request.hidden_rows == "skip", counted(len(hidden), "hidden row")
            self.left_out[hidden] = skip
            advice = "" if self.request.hidden_rows else "; --hidden-rows skip reads the visible ones alone"
            self.notes.append(
                f"{'Left out' if skip else 'Included'} {rows} ({self._numbers(hidden)}){advice}."
            )

    def _leave_out_comments(self) -> None:
        """Last lines that begin with "# ", as the footer of numpy.savetxt does."""
        if 0 not in self._columns or not pa.types.is_string((cells := self._columns[0].cells).type):
            return
        start = max(self.size - 100, 0)
        texts = [(cell or "").strip() for cell in cells.slice(start).to_pylist()]
        comments = [i for i, text in enumerate(texts) if text == "#" or text.startswith("# ")]
        in_last_rows = comments and all(text.startswith("#") or not text for text in texts[comments[0] :])
        if in_last_rows and comments[0] > 0:
            self.left_out[[start + i for i in comments]] = True
            self.notes.append(
                f"Left out {self._numbers([start + i for i in comments])}, which # marks as comment."
            )

    def _refuse_faults(self) -> None:
        for index, problem in self.body.faults.items():
            if not self.left_out[index]:
                row = self.table.first_row + index
                raise UsageError(f"row {row} {problem}; --skip-rows {row} leaves it out")
        for j in self.chosen.values():
            for index, problem in self._columns[j].faults.items():
                if not self.left_out[index]:
                    raise UsageError(f"{self.table.place(index, j)} {problem}")
            self.notes += self._columns[j].notes

    def numbers(self, role: str) -> Column:
        """A column of numbers, empty in the rows that were left out."""
        column = self._columns[self.chosen[role]]
        if not self.left_out.any():
            return column
        stored = None if column.stored is None else np.where(self.left_out, np.nan, column.stored)
        return replace(column, cells=emptied(column.cells, self.left_out), stored=stored)

    def labels(self, position: int) -> Labels:
        """A merged cell labels all its rows."""
        if position not in self._labels:
            self._labels[position] = Labels.of(_merged_cells_filled(self._columns[position]))
        return self._labels[position]

    def _context(self, rows: slice | Mask) -> list[Context]:
        context = []
        for j in self._columns.keys() - self._numeric if self._searched else ():
            labels = self.labels(j)
            place = j - len(self.table.names) * (j in self.table.leading)
            context.append(Context(place, Labels(labels.names, labels.codes[rows]), self.table.numeric[j]))
        return sorted((column for column in context if column.filled.any()), key=lambda c: c.position)

    def _search(
        self, values: Sequence[Doubles], counts: Doubles | None, kept: Mask
    ) -> tuple[dict[int, str], ...]:
        """The summary rows with their labels, and the doubtful rows with the reasons, by index."""
        rows: slice | Mask = slice(None) if kept.all() else kept
        values, counts = [x[rows] for x in values], None if counts is None else counts[rows]
        if not self._searched and _has_outlier(values[0] if counts is None else counts):
            self._read_too([j for j in self._others if not self.table.numeric[j] or j == self._others[0]][:3])
        indices = range(self.size) if isinstance(rows, slice) else np.flatnonzero(kept)

        def is_set_apart(row: int) -> bool:
            between = np.arange(indices[row - 1] + 1, indices[row]) if row else np.empty(0, int)
            return len(between) > 0 and bool(self.body.are_blank(between).any())

        search = Search(values, counts, self._numeric[0], self._context(rows), is_set_apart)
        search.run(self._fillers)
        return tuple(
            {int(indices[row]): text for row, text in found.items()}
            for found in (search.summaries, search.doubts)
        )

    def leave_out_summaries(self, values: Sequence[Doubles], counts: Doubles | None, kept: Mask) -> None:
        """Stop at the summary rows, or take them out of `kept`, as `--summary-rows` says."""
        if self.request.summary_rows == "keep":
            return
        found, doubts = self._search(values, counts, kept) if kept.any() else ({}, {})
        summaries = dict.fromkeys(self._declared, "") | found
        for index, reason in sorted(doubts.items())[-3:]:
            row = self.table.first_row + index
            self.notes.append(
                f"Row {row} {reason}, but was read as an observation; --skip-rows {row} leaves it out."
            )
        if not summaries:
            return
        first, *others = indices = sorted(summaries)
        if self.request.summary_rows is None:
            label = summaries[first] or self._first_text(first)
            subject = f"row {self.table.first_row + first}" + (f", {quoted(label)}," if label else "")
            likewise = f" (likewise {self._numbers(others)})" if others else ""
            raise UsageError(
                f"{subject} sums up other rows and is no observation{likewise}; "
                "--summary-rows skip leaves such rows out, --summary-rows keep reads them"
            )
        self.left_out[indices], kept[indices] = True, False
        self.notes.append(f"Left out {counted(len(indices), 'summary row')} ({self._numbers(indices)}).")

    def _first_text(self, index: int) -> str:
        cells = (c.cells[index].as_py() for j, c in sorted(self._columns.items()) if j not in self._numeric)
        return next((cell for cell in cells if isinstance(cell, str) and not is_number(cell)), "")


def _ends_with_gaps(first: list[str], last: list[str]) -> bool:
    """Whether a column is empty at the foot, and at the head only in single rows, as at subtotals."""
    return not last[-1] and all(a or b for a, b in pairwise(first))


def _has_outlier(x: Doubles) -> bool:
    """Whether one value towers over the rest, as a total far from both ends of a long table does."""
    with np.errstate(all="ignore"):
        peak = max(x.max(), x.min(), key=abs)
        return bool(abs(peak) > 100 * np.abs(x[:1000]).mean() and np.count_nonzero(x == peak) < 3)
