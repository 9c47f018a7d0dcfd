"""From a column to doubles. A number that the file stores as one is never parsed again as text."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gaffke.cli.console import UsageError
from gaffke.cli.reading import digits
from gaffke.cli.reading.arrays import (
    Cells,
    Doubles,
    Mask,
    distinct,
    emptied,
    from_numpy,
    matches,
    to_doubles,
    to_mask,
    trimmed,
)
from gaffke.cli.reading.request import BLANKS, Mark, Request, Scale, counted, quoted
from gaffke.cli.reading.spelling import DASH, NUMBER, option_number
from gaffke.cli.reading.table import Column, Table
from gaffke.cli.reading.words import Words


@dataclass(frozen=True)
class Domain:
    """The values that the command accepts, and what to say of any other."""

    low: float
    high: float
    complaint: str
    percent: Scale | None = None
    """The scale of percentages that the bounds suggest."""


@dataclass
class _Parsed:
    values: Doubles
    """NaN for an empty cell."""
    mark: Mark | None = None
    percent: Mask | None = None
    """The cells that have a percent sign."""
    coded: Mask | None = None
    """The cells whose value `--code` gave."""


def _rescaled(values: Doubles, factor: float) -> Doubles:
    """Percentages on the other scale, such that 0.07 gives 7 and not the double above it."""
    with np.errstate(over="ignore", invalid="ignore"):
        scaled = values * 100 if factor > 1 else values / 100
        short = np.round(scaled, 11 if factor > 1 else 13)
        return np.where(np.abs(short - scaled) <= 2 * np.spacing(np.abs(scaled)), short, scaled)


@dataclass
class NumberColumn:
    table: Table
    position: int
    column: Column
    request: Request
    domain: Domain | None
    """None for a column of counts."""
    notes: list[str] = field(default_factory=list)
    advice: str = ""
    """What may explain a value outside the domain."""
    _truths: Mask | None = None
    _percentages: Mask | None = None
    _coded: Mask | None = None
    _scale: Scale = "points"
    _mixing_matters: bool = False

    @property
    def _name(self) -> str:
        return f"Column {self.table.title(self.position)}"

    def at(self, index: int) -> str:
        cell = self.column.cells[index].as_py()
        return f"{self.table.place(index, self.position)}: {quoted(str(cell).strip(BLANKS))}"

    def _from_text(self, cells: Cells) -> _Parsed:
        request, coded = self.request, self.domain is not None
        # A dash may be a zero, and "99,0" a code of missing values among decimal points.
        skipped = {"", *(word for word in request.missing_words if not DASH.fullmatch(word))}
        for word in request.missing_words:
            if (code := option_number(word, request.decimal)) is not None and code.is_integer():
                skipped |= {f"{code:.0f}{zeros}" for zeros in (".0", ",0", ".00", ",00")}
        if plain := digits.plain_numbers(cells, request.decimal, self.table.dots_may_group, skipped):
            return _Parsed(*plain)
        raw, places = distinct(cells)

        def index(k: int) -> int:
            return int(np.argmax(places == k))

        def at(k: int) -> str:
            return self.at(index(k))

        texts = trimmed(raw)
        spelled = digits.undecorated(texts)
        absent = digits.among(texts, skipped)
        numeric = matches(spelled.bare, NUMBER.pattern) & ~absent
        numeric &= ~digits.among(texts, request.codes if coded else ())
        some = raw.take(from_numpy(np.flatnonzero(numeric)[:100])).to_pylist()
        padded = bool(some) and all(cell.endswith((" ", ")")) for cell in some) and not self.table.spaced
        words = Words(
            request, coded, some, padded or bool((numeric & (spelled.currency | spelled.bracketed)).any())
        )
        found: dict[int, tuple[float, str]] = {}
        for k in map(int, np.flatnonzero(~numeric & ~absent)):
            if (meaning := words.value(cell := raw[k].as_py())) is None:
                raise UsageError(f"{at(k)} {words.complaint(cell, self.table.first_row + index(k))}")
            found[k] = meaning
        digits.check_one_currency(texts, numeric & spelled.currency, at)
        bare = emptied(spelled.bare, ~numeric)
        mark = digits.decimal_mark(bare, request.decimal, self.table.dots_may_group, at)
        values, by_code = digits.to_values(bare, mark, at).copy(), np.zeros(len(raw), bool)
        for k, (value, kind) in found.items():
            values[k], by_code[k] = value, kind == "code"
        if truths := [k for k, (_, kind) in found.items() if kind == "truth"]:
            self._truths = np.isin(places, truths)
        self.notes += words.notes(self._name)
        if (negative := numeric & spelled.bracketed).any():
            self.notes.append(
                f"{self._name}: read {quoted(texts[int(negative.argmax())].as_py())} as negative."
            )
        return _Parsed(values[places], mark, (numeric & spelled.percent)[places], by_code[places])

    def _check_truths(self, truths: Mask, others: Mask) -> None:
        """Yes and no stand for 1 and 0 only among their like, and not, say, as a remark among ratings."""
        if others.sum() >= truths.sum():
            word = str(self.column.cells[int(truths.argmax())].as_py()).strip(BLANKS)
            raise UsageError(
                f"{self.at(int(truths.argmax()))} is not a number like the column's others; "
                f"--code {quoted(word + '=VALUE')} gives it a value, --missing {quoted(word)} skips it"
            )
        if others.any():
            raise UsageError(
                f"{self.at(int(others.argmax()))} is neither 0 nor 1, in a column of truth values; "
                f"--code gives each label a value, --skip-rows {self.table.first_row + others.argmax()} "
                "leaves out the row"
            )

    def _by_value(self, words: Iterable[str], mark: Mark | None) -> dict[float, str]:
        """The words that are numbers, by their value as this column would store it."""
        own = self.column.cells.type
        width = own.bit_width if pa.types.is_floating(own) else 64
        numbers = {word: option_number(word, self.request.decimal or mark) for word in words}
        with np.errstate(over="ignore"):
            return {float(np.array(n, f"float{width}")): word for word, n in numbers.items() if n is not None}

    def _parse(self) -> _Parsed:
        cells, stored = self.column.cells, self.column.stored
        if pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type):
            values = to_doubles(cells)
            absent = np.isnan(values) & to_mask(pc.is_valid(cells))
            if absent.any() and "nan" not in self.request.missing_words:
                if "nan" not in self.request.codes:
                    raise UsageError(
                        f"{self.at(int(absent.argmax()))} is not a number; --missing 'nan' skips such cells"
                    )
                return _Parsed(np.where(absent, self.request.codes["nan"], values), coded=absent)
            return _Parsed(values)
        if pa.types.is_decimal(cells.type):
            # Through its digits, since Arrow's direct conversion is not correctly rounded.
            return _Parsed(to_doubles(pc.cast(cells, pa.string())))
        if stored is None:
            return self._from_text(pc.cast(cells, pa.string()))
        typed = ~np.isnan(stored)
        parsed = self._from_text(emptied(cells, typed))
        parsed.values = np.where(typed, stored, parsed.values)
        return parsed

    def _apply_options(self, parsed: _Parsed, as_shown: Doubles | None) -> None:
        """Numbers in `--missing` and `--code` match by value, however either side spells it."""
        written = parsed.values
        free = np.True_ if parsed.coded is None else ~parsed.coded
        replacements = dict.fromkeys(self._by_value(self.request.missing_words, parsed.mark), math.nan)
        if self.domain is not None:
            codes = self.request.codes
            replacements |= {n: codes[word] for n, word in self._by_value(codes, parsed.mark).items()}
        for number, value in replacements.items():
            hit = written == number if as_shown is None else (written == number) | (as_shown == number)
            if (hit := hit & free).any():
                parsed.values = np.where(hit, value, parsed.values)
                parsed.coded = hit if parsed.coded is None else parsed.coded | hit
                if self.domain is None:
                    self.notes.append(
                        f"{self._name}: --missing emptied {counted(int(hit.sum()), 'count')} too."
                    )

    def _on_one_scale(self, values: Doubles, signed: Mask, formatted: Mask) -> Doubles:
        """`signed` cells were written as 45%; `formatted` ones are stored as 0.45 and shown as 45%."""
        if self._coded is not None:
            signed, formatted = signed & ~self._coded, formatted & ~self._coded
        hinted = self.request.percent or (self.domain and self.domain.percent)
        # Without a hint from the bounds, the number is the one that the file holds.
        self._scale = hinted or ("fraction" if formatted.any() else "points")
        changed = formatted if self._scale == "points" else signed
        self._percentages, self._mixing_matters = signed | formatted, bool(changed.any() or signed.any())
        return np.where(changed, _rescaled(values, 100 if self._scale == "points" else 0.01), values)

    def values(self) -> Doubles:
        """With NaN for an empty cell."""
        parsed = self._parse()
        nowhere = np.zeros(len(parsed.values), bool)
        signed = nowhere if parsed.percent is None else parsed.percent
        formatted = nowhere if self.column.percent is None else self.column.percent & ~np.isnan(parsed.values)
        as_shown = (
            np.where(formatted, _rescaled(parsed.values, 100), parsed.values) if formatted.any() else None
        )
        self._apply_options(parsed, as_shown)
        self._coded = parsed.coded
        if signed.any() or formatted.any():
            return self._on_one_scale(parsed.values, signed, formatted)
        return parsed.values

    def _check_percentages(self, percentages: Mask, others: Mask) -> None:
        first = self.at(int(percentages.argmax()))
        if self.domain is None:
            raise UsageError(f"{first} is a percentage, not a count")
        if others.any() and self._mixing_matters and not self.request.percent:
            raise UsageError(
                f"{first} is a percentage, but {self.at(int(others.argmax()))} is not; "
                "say --percent points to read 45% as 45, or --percent fraction to read it as 0.45"
            )
        readings = {"points": "45", "fraction": "0.45"}
        other = "fraction" if self._scale == "points" else "points"
        self.advice = "" if self.request.percent else f"--percent {other} reads 45% as {readings[other]}"
        self.notes.append(
            f"{self._name} is shown in percentages, and was read on the scale where 45% is "
            + "; ".join(filter(None, [readings[self._scale], self.advice]))
            + "."
        )

    def check_kinds(self, values: Doubles, left_out: Mask) -> None:
        """Refuse cells of kinds that do not go together. A total may well differ in kind from its rows."""
        if self._truths is None and self._percentages is None:
            return
        free = ~(left_out | np.isnan(values)) & (np.True_ if self._coded is None else ~self._coded)
        if self._truths is not None and (truths := self._truths & free).any():
            self._check_truths(truths, free & (values != 0) & (values != 1))
        if self._percentages is not None and (percentages := self._percentages & free).any():
            self._check_percentages(percentages, free & ~percentages & (values != 0))
