"""From the text of a column to doubles. One decimal mark must fit the whole column."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from gaffke.cli.console import UsageError
from gaffke.cli.reading.chunks import each_chunk
from gaffke.cli.reading.table import Cells, Mark, quoted

SPACERS = " '\u2019\u00a0\u2009\u202f"
CURRENCIES = "$€£¥₹"
MINUS = "\u2212"
FULL_WIDTH = "^[\uff0b-\uff19 -~]+$"
BLANKS = " \t\r\n\u00a0\u202f\u200b\ufeff"
ABSENT = frozenset({"na", "n/a", "#n/a", "nan", "null", "none", "missing", "-", "--", ".", "?"})
"""Common words for a missing value. They are never a header, and only `--missing` skips them."""


def _grouped(separators: str) -> str:
    return rf"[1-9][0-9]{{0,2}}(?:[{separators}][0-9]{{3}})+"


def _pattern(mark: str, separators: str, also: str = "") -> str:
    digits = rf"(?:[0-9]+|{_grouped(separators)})(?:[{mark}][0-9]*)?|[{mark}][0-9]+{also}"
    return rf"^[+-]?(?:(?:{digits})(?:[eE][+-]?[0-9]+)?|(?i:inf|infinity))$"


POINT = _pattern(".", "," + SPACERS)
COMMA = _pattern(",", "." + SPACERS)
COMMA_WITHOUT_BARE_DOTS = _pattern(",", SPACERS, also=rf"|{_grouped('.')},[0-9]*")
NUMBER = re.compile(f"{POINT}|{COMMA}")
ACCOUNTANTS_NEGATIVE = r"^\(([^-+].*)\)$|^([^-+].*)-$"


def is_number(cell: str) -> bool:
    """Whether a cell is meant as a number, under either decimal mark."""
    if not cell.isascii() and re.match(FULL_WIDTH, cell):
        cell = unicodedata.normalize("NFKC", cell)
    unsigned = re.sub(ACCOUNTANTS_NEGATIVE, r"\1\2", cell.replace(MINUS, "-").strip(BLANKS))
    return bool(NUMBER.match(unsigned.lstrip("+-").strip(BLANKS + CURRENCIES + "%")))


def _all(mask: Any) -> bool:
    return pc.all(mask, min_count=0).as_py()


def _first(mask: Any, value: bool = True) -> int:
    return pc.index(mask, value).as_py()


def _without_currency(cells: Cells) -> Cells:
    """Drop a currency sign, provided that the column has only one."""
    signs = [sign for sign in CURRENCIES if pc.any(pc.match_substring(cells, sign)).as_py()]
    if len(signs) != 1:
        return cells
    sign = re.escape(signs[0])
    return pc.replace_substring_regex(cells, rf"^([+-]?){sign}[{BLANKS}]*|[{BLANKS}]*{sign}$", r"\1")


def _not_a_number(cell: str) -> str:
    if cell.endswith("%") and is_number(cell):
        return "has a percent sign; save the column as plain numbers, on the scale of --bounds"
    if cell.lower() in ABSENT:
        return f"is not a number; --missing {quoted(cell)} skips such cells"
    return "is not a number"


def _decimal_mark(cells: Cells, given: Mark | None, dots_may_group: bool, at: Callable[[int], str]) -> Mark:
    comma_pattern = COMMA if dots_may_group or given else COMMA_WITHOUT_BARE_DOTS
    point, comma = (pc.match_substring_regex(cells, pattern) for pattern in (POINT, comma_pattern))
    if (word := _first(pc.or_(point, comma), False)) >= 0:
        raise UsageError(f"{at(word)} {_not_a_number(cells[word].as_py())}")
    if given:
        if (misfit := _first(point if given == "point" else comma, False)) >= 0:
            raise UsageError(f"{at(misfit)} is not a number with --decimal {given}")
        return given
    if not _all(point) and not _all(comma):
        raise UsageError(
            f"the column mixes decimal marks: {at(_first(comma, False))} has a point, "
            f"but {at(_first(point, False))} has a comma"
        )
    if _all(point) and _all(comma) and (marked := _first(pc.match_substring_regex(cells, "[.,]"))) >= 0:
        raise UsageError(
            f"{at(marked)} is ambiguous: its mark may be a decimal or a thousands separator; "
            "say --decimal comma or --decimal point"
        )
    return "point" if _all(point) else "comma"


def _from_text(cells: Cells, given: Mark | None, dots_may_group: bool, at: Callable[[int], str]) -> Cells:
    lowered = pc.utf8_lower(cells)
    if _all(pc.match_substring_regex(lowered, "^(true|false)$")):
        return pc.cast(pc.equal(lowered, "true"), pa.float64())
    if not _all(pc.string_is_ascii(cells)):
        # Only full-width digits and marks: elsewhere NFKC would turn a superscript into a digit.
        narrowed = pc.if_else(
            pc.match_substring_regex(cells, FULL_WIDTH), pc.utf8_normalize(cells, "NFKC"), cells
        )
        cells = pc.replace_substring(narrowed, MINUS, "-")
    cells = _without_currency(pc.replace_substring_regex(cells, ACCOUNTANTS_NEGATIVE, r"-\1\2"))
    mark = _decimal_mark(cells, given, dots_may_group, at)
    cells = pc.replace_substring_regex(cells, f"[{SPACERS}{',' if mark == 'point' else '.'}]", "")
    values = pc.cast(pc.replace_substring(cells, ",", "."), pa.float64())
    if (huge := _first(pc.and_(pc.is_inf(values), pc.invert(pc.match_substring(lowered, "inf"))))) >= 0:
        raise UsageError(f"{at(huge)} is too large for a double")
    return values


def _plain(cells: Cells) -> NDArray[np.float64] | None:
    """The quick way, for a column that holds nothing but finite numbers with a decimal point."""
    values = np.empty(len(cells))

    def convert(chunk: Any, rows: slice) -> bool:
        try:
            numbers = pc.cast(chunk, pa.float64())
        except pa.ArrowInvalid:
            return False
        values[rows] = numbers.to_numpy(zero_copy_only=False)
        return _all(pc.is_finite(numbers))

    return values if all(each_chunk(convert, cells)) else None


def as_text(cells: Cells) -> Cells:
    return pc.utf8_trim(pc.cast(cells, pa.string()), BLANKS)


def parse_numbers(
    cells: Cells, where: Callable[[int], str], mark: Mark | None, dots_may_group: bool, missing: Sequence[str]
) -> NDArray[np.float64]:
    """The column's values, with NaN for an empty cell. `where` names the place of the cell at an index."""

    def at(index: int) -> str:
        return f"{where(index)}: {quoted(cells[index].as_py())}"

    if not missing and (pa.types.is_floating(cells.type) or pa.types.is_integer(cells.type)):
        values = pc.cast(cells, pa.float64(), safe=False)
        if (word := _first(pc.is_nan(values))) >= 0:
            raise UsageError(f"{at(word)} {_not_a_number('nan')}")
        return values.to_numpy()
    text = pc.cast(cells, pa.string())
    # A decimal point that could not be a thousands separator clears the doubt for the whole column.
    doubtful = dots_may_group and _all(pc.match_substring_regex(text.slice(0, 1000), COMMA))
    if not (missing or doubtful or mark == "comma") and (plain := _plain(text)) is not None:
        return plain
    text = as_text(text)
    skipped = pa.array(["", *(word.strip().lower() for word in missing)])
    text = pc.if_else(pc.is_in(pc.utf8_lower(text), skipped), None, text)
    return _from_text(text, mark, dots_may_group, at).to_numpy()
