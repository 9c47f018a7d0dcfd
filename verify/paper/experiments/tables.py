"""Tables 1 to 3. An entry is known by the headings of its row and its column, wherever they stand."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from verify.checks.comparisons.design import EBE, GAFFKE, SIZES, TABLE_3
from verify.checks.power.published import TABLE_1, TABLE_2, PowerTable
from verify.paper.experiments import entries
from verify.paper.latex.structure import Cell, Span, Table
from verify.paper.passages import Passage, Ruling

_FORMATTING = re.compile(
    r"\\(?:(?:text|math)(?:bf|it|rm|sf|sc|normal)|text|emph|underline|operatorname|boldsymbol|bm|mbox|bf|it|rm"
    r"|bfseries|left|right|[bB]ig[lr]?|q?quad|displaystyle|ensuremath|small|num)\b|\\[,;:!% ()]|\{,\}|[${}~]"
)
_NUMBER = r"-?(?:\d{1,12}(?:\.\d{1,12})?|\.\d{1,12})"
_SAME_WORDS = {"coverage": "cov", "gaffke": "g", "uniform": "unif"}
Key = tuple[Any, ...]


class Layout(NamedTuple):
    label: str
    experiment: str
    columns: tuple[str, ...]
    headings: int
    """The columns that name a row."""
    rows: dict[str, tuple[str, ...]]
    """For each row of the version behind the ledger, its cells."""


def _power_layout(label: str, table: PowerTable, heading: str) -> Layout:
    rows = {row.label: (row.label.removeprefix("n = "), *row.printed) for row in table.rows}
    return Layout(label, "power", (heading, *table.columns), 1, rows)


_POWER = {"tab:continuous": TABLE_1, "tab:sample-size": TABLE_2}
_ROWS_3 = {f"{row.law.name} at n = {row.n}": row for row in TABLE_3}
LAYOUTS = (
    _power_layout("tab:continuous", TABLE_1, "Distribution"),
    _power_layout("tab:sample-size", TABLE_2, "n"),
    Layout(
        "tab:gaffke-ebe-main",
        "widths",
        ("Distribution", "n", "N", "Cov G", "Cov EBE", "Width G", "Width EBE"),
        2,
        {
            name: (row.law.name, *map(str, (row.n, row.replications, *row.coverages, *row.widths)))
            for name, row in _ROWS_3.items()
        },
    ),
)


def _plain(latex: str) -> str:
    fractions = re.sub(r"\\[dt]?frac\s*(?:\{(\d+)\}|(\d))\s*(?:\{(\d+)\}|(\d))", r"\1\2/\3\4", latex[:500])
    return _FORMATTING.sub("", fractions)


def _key(latex: str) -> Key:
    """A heading, but for its punctuation, its fonts and the way its numbers are written."""
    text = re.sub(r"(?<=^\d),(?=\d{3}$)", "", _plain(latex).strip())
    parts = re.findall(rf"({_NUMBER})(?:/([1-9]\d{{0,12}}))?|([A-Za-z]+|[^\s\\,.()=-])", text)
    words = [
        _SAME_WORDS.get(word.lower(), word.lower()) if len(word) > 1 or word == "G" else word
        for *_, word in parts
    ]
    return tuple(
        word or Fraction(top) / Fraction(bottom or 1)
        for (top, bottom, _), word in zip(parts, words, strict=True)
    )


def _numbers(latex: str) -> list[str] | None:
    text = re.sub(r"\s|(?<=\d),(?=\d{3})", "", _plain(latex))
    return text.split("/") if re.fullmatch(rf"{_NUMBER}(/{_NUMBER})*", text) else None


def _values(cells: Sequence[str]) -> list[list[Fraction]]:
    return [list(map(Fraction, _numbers(cell) or [])) for cell in cells]


def recognize(tables: Sequence[Table]) -> list[Layout | None]:
    """By its label or, if no table has that label, by its columns or by most of its entries."""
    labels = {table.label for table in tables}

    def fits(table: Table, layout: Layout) -> bool:
        if layout.label in labels:
            return table.label == layout.label
        known = [_values(cells[layout.headings :]) for cells in layout.rows.values()]
        same = sum(_values([cell.latex for cell in row[layout.headings :]]) in known for row in table.rows)
        header = {_key(cell.latex) for cell in table.rows[0]}
        return header == set(map(_key, layout.columns)) or 2 * same > len(table.rows)

    return [
        next((layout for layout in LAYOUTS if table.rows and fits(table, layout)), None) for table in tables
    ]


def read_table(table: Table, layout: Layout, grid_stands: bool = False) -> list[Passage]:
    """`grid_stands`: the text lists the laws and the sizes that the suite's design has for Table 3."""
    return list(_TableReading(table, layout, grid_stands).passages())


def missing_table(layout: Layout, place: Span) -> Passage:
    ruling = Ruling("missing", "The version behind the ledger has this table.")
    return Passage(place, "table", layout.label, layout.label, ruling)


class _TableReading:
    def __init__(self, table: Table, layout: Layout, grid_stands: bool) -> None:
        self.table, self.layout, self.grid_stands = table, layout, grid_stands
        self.unknown_columns: set[int] = set()
        self.names = {tuple(map(_key, cells[: layout.headings])): name for name, cells in layout.rows.items()}

    def passage(self, span: Span, kind: Any, ruling: Ruling, notes: tuple[str, ...] = ()) -> Passage:
        return Passage(span, kind, self.table.label, self.layout.label, ruling, notes)

    def passages(self) -> Iterator[Passage]:
        header, *body = self.table.rows
        found, wanted = [_key(cell.latex) for cell in header], list(map(_key, self.layout.columns))
        order = [found.index(key) if key in found else index for index, key in enumerate(wanted)]
        if len(found) != len(wanted) or len(set(order)) != len(order):
            yield self.passage(
                self.table.span,
                "table",
                Ruling("changed", "Its columns are not those that the ledger knows."),
            )
            if not set(wanted) <= set(found):
                return
        for index, key in enumerate(wanted):
            if key not in found:
                self.unknown_columns.add(index)
                detail = f"It is read as the column '{self.layout.columns[index]}', which stood here."
                yield self.passage(header[index].span, "table", Ruling("changed", detail))
        rows = [[row[index] for index in order] for row in body if len(row) == len(header)]
        for row in body:
            if len(row) != len(header):
                span = next(cell.span for cell in row if cell.latex)
                yield self.passage(
                    span, "table", Ruling("new", "This row has not the table's number of cells.")
                )
        named = [(self.identify(row), row) for row in rows]
        same = [
            a == b
            for name, row in named
            if name
            for a, b in zip(self.printed(row), self.known(name), strict=True)
        ]
        for name, row in named:
            yield from self.row(name, row, rerun=2 * sum(same) < len(same) and len(same) > 6)
        for name in self.layout.rows:
            if name not in dict(named):
                span = self.table.span._replace(line=self.table.span.last_line, text="")
                yield self.passage(span, "table", Ruling("missing", f"The table lacks its row for {name}."))

    def printed(self, row: list[Cell]) -> list[list[Fraction]]:
        return _values([cell.latex for cell in row[self.layout.headings :]])

    def known(self, name: str) -> list[list[Fraction]]:
        return _values(self.layout.rows[name][self.layout.headings :])

    def heading(self, row: list[Cell]) -> str | None:
        return self.names.get(tuple(_key(cell.latex) for cell in row[: self.layout.headings]))

    def identify(self, row: list[Cell]) -> str | None:
        """A row whose heading is unknown may still have every digit of a known one."""
        return self.heading(row) or next(
            (n for n in self.layout.rows if self.known(n) == self.printed(row)), None
        )

    def row(self, name: str | None, row: list[Cell], rerun: bool) -> Iterator[Passage]:
        if name is None:
            yield self.passage(row[0].span, "table", Ruling("new", "The ledger does not know this row."))
            return
        if self.heading(row) is None:
            yield self.passage(row[0].span, "table", self.renamed(name, row))
        for index in range(self.layout.headings, len(row)):
            cell, before = row[index], self.layout.rows[name][index].split("/")
            printed = _numbers(cell.latex)
            if printed is None or len(printed) != len(before):
                yield self.passage(
                    cell.span, "entry", Ruling("changed", "It is not a figure of the kind that stood here.")
                )
                continue
            for method, (number, old) in enumerate(zip(printed, before, strict=True)):
                ruling = self.entry(name, index, method, number, row, rerun)
                if (
                    ruling.state == "confirmed"
                    and ruling.method != entries.DIGITS
                    and Fraction(number) != Fraction(old)
                ):
                    ruling = Ruling("changed", f"The ledger has {old} here. {ruling.detail}")
                if ruling.state == "refuted" and index in self.unknown_columns:
                    ruling = Ruling(
                        "changed", "It is not the entry that stood here, and its column has another heading."
                    )
                where = f"{name}, {self.layout.columns[index]}"
                where += f", {('Gaffke', 'SymPol')[method]}" if len(before) > 1 else ""
                ruling = replace(ruling, detail=f"{where}: {ruling.detail[0].lower()}{ruling.detail[1:]}")
                yield self.passage(cell.span, "entry", ruling, _notes(name, index))

    def renamed(self, name: str, row: list[Cell]) -> Ruling:
        detail = f"The entries of this row are, digit for digit, those of {name}."
        cells = self.layout.rows[name][: self.layout.headings]
        ours, theirs = (
            [part for cell in side for part in _key(cell) if isinstance(part, Fraction)]
            for side in (cells, [cell.latex for cell in row[: len(cells)]])
        )
        if len(ours) != len(theirs) or ours == theirs:
            return Ruling("changed", detail)
        printed = " ".join(cell.span.text for cell in row[: len(cells)])
        if name in _ROWS_3:
            law, size = (_key(cell.latex) for cell in row[:2])
            stated = law in {_key(other.law.name) for other in TABLE_3} and size in {(n,) for n in SIZES}
            if self.grid_stands and not stated:
                detail = f"The design that the text states has no such cell. {detail}"
                return entries.refuted(printed, name, detail, "design")
            # These digits come from no seed that we have, so only the row's own experiment can refute them.
            return entries.other_cell(_ROWS_3[name], theirs) or Ruling("changed", detail)
        return entries.refuted(printed, name, detail, entries.DIGITS)

    def entry(self, name: str, index: int, method: int, number: str, row: list[Cell], rerun: bool) -> Ruling:
        column = self.layout.columns[index]
        if self.layout.label in _POWER:
            return entries.power_entry(_POWER[self.layout.label], name, column, method, number, rerun)
        known = _ROWS_3[name]
        if column == "N":
            if Fraction(number) == known.replications:
                return Ruling(
                    "confirmed",
                    "It is the count that the stated design gives this cell.",
                    None,
                    entries.DIGITS,
                )
            detail = f"The stated design gives this cell {known.replications:,} replications."
            return entries.refuted(number, str(known.replications), detail, entries.DIGITS)
        which = GAFFKE if column.endswith(" G") else EBE
        ours = entries.cells()[known.law.name, known.n][which]
        if column.startswith("Cov"):
            return entries.coverage_entry(ours.coverage, number, known.replications)
        return entries.width_entry(ours.width, number, known.replications, which, known.n)


def _notes(name: str, index: int) -> tuple[str, ...]:
    row = _ROWS_3.get(name)
    if row is TABLE_3[1] and index == 3:
        return ("text:table-3-bernoulli-coverage",)
    return ("text:table-3-ebe-widths",) if row and row.n == 1000 and index == 6 else ()
