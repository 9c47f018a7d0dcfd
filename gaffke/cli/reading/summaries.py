"""Finding the rows that sum up others: totals, subtotals, means and the like.

A label alone does not decide it, since a firm may be called Total and a person Max. Nor does the figure
alone, since an observation may equal the mean of the others. The evidence is both, with the row's place and
shape. Rows are counted here among those that have a value.
"""

from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import contextmanager

import numpy as np

from gaffke.cli.reading.arrays import Doubles, Indices
from gaffke.cli.reading.request import quoted
from gaffke.cli.reading.statistics import agrees
from gaffke.cli.reading.summary_labels import Context, Family, find_families

MOST_TESTED = 50
"""Of the rows that share a label, so many are tested."""
LONGEST_FOOTER = 20


def _some(rows: Indices) -> list[int]:
    """Rows spread over these, the last among them."""
    return rows[:: (-len(rows)) // MOST_TESTED].tolist()


class Search:
    def __init__(
        self,
        values: Sequence[Doubles],
        counts: Doubles | None,
        position: int,
        context: Sequence[Context],
        is_set_apart: Callable[[int], bool],
    ) -> None:
        """`values` are the column at `position` and the one subtracted from it, if any.

        `is_set_apart` tells whether a blank row stands above a row.
        """
        self.values, self.counts, self.position = values, counts, position
        self.context, self.is_set_apart = context, is_set_apart
        self.size = self._foot = len(values[0])
        self.summaries: dict[int, str] = {}
        """The label of each summary row; empty where it has none."""
        self.doubts: dict[int, str] = {}
        """Why a row that is read as an observation may be none."""
        self._plain = np.ones(self.size, bool)
        """The rows that a summary may sum up. `_breaks` lists the others."""
        self._breaks: Indices = np.empty(0, int)
        self._always_filled: list[Context] = []

    @contextmanager
    def _supposing_summaries(self, rows: Indices) -> Iterator[None]:
        """Treat these rows as summaries, and afterwards only if they were found to be."""
        before = self._plain[rows], self._breaks
        self._plain[rows], self._breaks = False, np.union1d(self._breaks, rows)
        yield
        if rows[0] not in self.summaries:
            self._plain[rows], self._breaks = before

    def _run_above(self, row: int) -> Indices:
        k, end = int(np.searchsorted(self._breaks, row)), row
        for start in (self._breaks[max(k - LONGEST_FOOTER, 0) : k][::-1] + 1).tolist():
            if start < end:
                return np.arange(start, end)
            end = start - 1
        return np.arange(end if k <= LONGEST_FOOTER else 0)

    def _scopes(self, row: int, far: bool) -> Iterator[Indices]:
        """The sets of rows that this one may sum up."""
        yield self._run_above(row)
        k = int(np.searchsorted(self._breaks, row, "right"))
        yield np.arange(row + 1, self._breaks[k] if k < len(self._breaks) else self.size)
        if far:
            yield np.flatnonzero(self._plain if row == 0 else self._plain[:row])

    def _sums_up(
        self, row: int, statistic: str, least: int = 2, far: bool = True, weak: bool = False
    ) -> bool:
        """With `weak` evidence a rough figure does not count, nor one of the values: both are common."""
        for scope in (scope for scope in self._scopes(row, far) if len(scope) >= least):
            counts = None if self.counts is None else self.counts[scope]
            for x in self.values:
                close = agrees(x[row], statistic, x[scope], counts, 0.015 if weak else 0.1)
                if close and not (weak and x[row] in x[scope]):
                    return True
            if (
                self.counts is not None
                and len(scope) > 1
                and self.counts[row] == self.counts[scope].sum() > 0
            ):
                return True
        return False

    def _is_among(self, row: int, scope: Indices) -> bool:
        """Whether the value could be a weighted mean of these rows, or their sum but for a small change."""
        x, own = self.values[0][scope], self.values[0][row]
        with np.errstate(all="ignore"):
            return len(x) > 1 and bool(x.min() <= own <= x.max() or abs(own - x.sum()) <= abs(x.sum()) / 20)

    def _has_gaps(self, row: int) -> bool:
        """Whether the row is empty in a column that every ordinary row fills."""
        return any(not column.filled[row] for column in self._always_filled)

    def _leads(self, family: Family, row: int) -> bool:
        """Whether the label is the first thing in its row."""
        place = family.column.position
        return place < self.position and not any(c.position < place and c.filled[row] for c in self.context)

    def _is_lone_summary(self, family: Family, row: int) -> bool:
        label, column, leads = family.label, family.column, self._leads(family, row)
        at_foot, odd = row >= self._foot, self._has_gaps(row) or self.is_set_apart(row)
        at_edge, on_the_left = at_foot or row == 0, column.position < self.position
        if not label.major:
            if label.form == "named":
                return on_the_left and self._sums_up(row, label.statistic, 2 - odd, far=at_foot)
            is_named_too = any(c is not column and not c.numeric and c.filled[row] for c in self.context)
            stands_out = at_foot and (odd or (leads and not is_named_too))
            return stands_out and ((leads and self.is_set_apart(row)) or self._sums_up(row, label.statistic))
        if on_the_left and (label.form == "named" or (odd and (label.form == "plain" or at_foot))):
            return True
        is_remark = not on_the_left and self.context[0] is not column and self.context[0].filled[row]
        weak = not odd and (
            label.form == "compound" or not (at_foot or (leads and not column.has_categories))
        )
        far = at_edge or label.form == "plain"
        if (odd or not is_remark) and self._sums_up(row, label.statistic, far=far, weak=weak):
            return True
        # To the right of the values "average" may be a remark, but "All" is none.
        leads |= label.statistic == "total" and column is self.context[0]
        if (
            not leads
            or label.form == "compound"
            or not (at_foot or (row == 0 and label.statistic == "total"))
        ):
            return False
        # A total of rates and pandas' margins are weighted by counts that the file need not show.
        is_category = label.statistic == "total" and column.has_categories
        among = self._is_among(row, np.flatnonzero(self._plain))
        return (among or not is_category) if at_foot else (among and not is_category)

    def _is_repeated_summary(self, family: Family) -> bool:
        label, tested = family.label, _some(family.rows)
        runs, closes = list(map(self._run_above, tested)), tested[0] >= self._foot
        is_explicit = label.major and label.form != "compound" and family.column.position < self.position
        if is_explicit and all(map(self._has_gaps, tested)):
            return True
        # A grand total follows the last subtotal, but a category follows itself often.
        follows_itself = np.count_nonzero(np.diff(family.rows) == 1) > (len(family.rows) + 7) // 10
        if follows_itself or not self._vary(runs):
            return False
        hits = sum(self._sums_up(row, label.statistic, 1, far=row == tested[0]) for row in tested)
        if hits >= 0.9 * len(tested):
            return is_explicit or (closes and min(map(len, runs)) > 1)
        return (
            is_explicit and closes and label.statistic == "total" and all(map(self._is_among, tested, runs))
        )

    def _vary(self, runs: Sequence[Indices]) -> bool:
        """Whether some run differs from the row below it. Among equal values agreement proves nothing."""
        x = self.values[0]
        return any(
            len(run) > 1 and (x[run[:100]] != x[min(run[-1] + 1, self.size - 1)]).any() for run in runs
        )

    def _accept(self, family: Family) -> None:
        self.summaries |= {row: self.summaries.get(row, family.label.text) for row in family.rows.tolist()}

    def _labelled(self, families: Sequence[Family]) -> None:
        lone = [family for family in families if len(family.rows) == 1]
        repeated = [family for family in families if len(family.rows) > 1]
        for family in (family for family in families if family.label.form == "certain"):
            self._accept(family)
        for family in repeated:
            with self._supposing_summaries(family.rows):
                if self._is_repeated_summary(family):
                    self._accept(family)
        # A category called "Average" is part of what a total below it sums up.
        for family in (family for family in repeated if family.label.major):
            self._plain[family.rows] = family.rows[0] not in self.summaries
        self._plain[list(self.summaries)] = False
        self._breaks = np.flatnonzero(~self._plain)
        for family in sorted(lone, key=lambda family: int(family.rows[0])):
            if self._is_lone_summary(family, row := int(family.rows[0])):
                self._accept(family)
            self._plain[row] = row not in self.summaries

    def _companions(self, families: Sequence[Family]) -> None:
        """An SD under each mean, and the margins of a second column, go with the summaries beside them."""
        pending = [family for family in families if family.label.form != "compound"]
        for _ in range(LONGEST_FOOTER):
            known, before = set(self.summaries.values()), len(self.summaries)
            for family in pending:
                follows = all(row - 1 in self.summaries for row in _some(family.rows))
                if family.label.text in known or (
                    follows and (len(family.rows) > 1 or family.rows[0] >= self._foot)
                ):
                    self._accept(family)
            if len(self.summaries) == before:
                break

    def _doubt_labels(self, families: Sequence[Family]) -> None:
        for family in (family for family in families if len(family.rows) == 1):
            row, label = int(family.rows[0]), family.label
            prominent = label.major and self._leads(family, row)
            if row >= self._foot:
                doubtful = prominent or (label.form == "plain" and self._sums_up(row, label.statistic))
            else:
                doubtful = prominent and label.form == "plain"
            if doubtful:
                self.doubts[row] = f"is labelled {quoted(label.text)}"

    def _unlabelled(self, column: Context) -> None:
        """Rows that lack the name or the number that the others have in this column, and hold a statistic."""
        rows = np.flatnonzero(~column.filled & self._plain)
        if not 0 < 2 * len(rows) <= self.size + 2 or rows[0] == 0:
            return
        tested = _some(rows)
        with self._supposing_summaries(rows):
            if rows[0] + len(rows) == self.size and len(rows) <= LONGEST_FOOTER:
                # An observation that lacks one label of several may equal the mean by chance.
                if any(c.filled[rows].any() for c in self.context if not c.numeric or c is self.context[0]):
                    return
                statistics = [
                    "total",
                    *["median", "max", "min", "count", "spread"] * self.is_set_apart(rows[0]),
                ]
                found = any(self._sums_up(row, statistic) for row in tested for statistic in statistics)
                self.doubts[int(rows[0])] = "has no label, unlike the rows above it"
            elif len(rows) == 1:
                found = self._sums_up(tested[0], "sum", 3, weak=True)
            else:
                hits = sum(self._sums_up(row, "total", 1, far=row == tested[0]) for row in tested)
                found = hits >= 0.9 * len(tested) and self._vary(list(map(self._run_above, tested)))
            if found:
                self.summaries |= dict.fromkeys(rows.tolist(), "")

    def _last_row(self) -> None:
        """A last row whose label, if it has one, is in no list."""
        last, x = self.size - 1, self.values[0]
        others = x[:-1] if self._plain.all() else x[:-1][self._plain[:-1]]
        if last in self.summaries or len(others) < 2 or x[last] == 0:
            return
        apart, gaps = self.is_set_apart(last), self._has_gaps(last)
        if agrees(x[last], "sum", others) and np.count_nonzero(others) >= 3 - apart:
            if self.context and (apart or gaps):
                self.summaries[last] = ""
            self.doubts[last] = "equals the sum of the rows above it"
            return
        stands_out = apart or gaps or (x[last] % 1 and not (others[:1000] % 1).any())
        if stands_out and agrees(x[last], "mean", others) and (others != x[last]).any():
            self.doubts[last] = "equals the mean of the rows above it"

    def run(self, fillers: Collection[str]) -> None:
        families = list(find_families(self.context, fillers))
        labelled = np.zeros(self.size, bool)
        for family in families:
            labelled[family.rows] = True
        while self._foot > max(self.size - LONGEST_FOOTER, 0) and labelled[self._foot - 1]:
            self._foot -= 1
        for family in sorted(families, key=lambda family: (not family.label.major, int(family.rows[0]))):
            rows = family.rows
            follows_labels = len(rows) > 1 and rows[0] > 0 and not self._plain[rows - 1].any()
            in_footers = follows_labels or rows[0] >= self._foot
            self._plain[rows] &= not (family.label.major or family.label.form == "named" or in_footers)
        self._breaks = np.flatnonzero(~self._plain)
        # A gap in another measurement is a missing value, and says nothing of the row's role.
        naming = [
            c for c in self.context if not c.numeric or (c is self.context[0] and c.position < self.position)
        ]
        self._always_filled = [c for c in naming if (c.filled | labelled)[:-1].all() and c.filled[0]]
        self._labelled(families)
        self._companions(families)
        self._doubt_labels(families)
        self._plain[:] = True
        self._plain[list(self.summaries)] = False
        self._breaks = np.flatnonzero(~self._plain)
        for column in (column for column in self.context if column.position < self.position):
            self._unlabelled(column)
        self._last_row()
        if self.summaries and 0 < self.size - 1 - max(self.summaries) <= 3 < max(self.summaries):
            self.doubts[max(self.summaries) + 1] = "stands below a summary row"
        self.doubts = {row: why for row, why in self.doubts.items() if row not in self.summaries}
