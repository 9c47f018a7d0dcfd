"""From texts that are meant as numbers to doubles. One decimal mark must fit the whole column."""

import re
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from gaffke.cli.console import UsageError
from gaffke.cli.reading import spelling
from gaffke.cli.reading.arrays import (
    Cells,
    Doubles,
    Mask,
    each_chunk,
    emptied,
    matches,
    strings,
    to_doubles,
    to_mask,
    trimmed,
)
from gaffke.cli.reading.request import Mark
from gaffke.cli.reading.spelling import COMMA, COMMA_WITHOUT_BARE_DOTS, POINT
from gaffke.cli.reading.table import END_ROWS

Place = Callable[[int], str]
"""Names the cell at an index, and quotes it."""


def among(cells: Cells, words: Collection[str]) -> Mask:
    return to_mask(pc.is_in(pc.utf8_lower(cells), strings(words)))


def _with_points(chunk: Cells) -> Cells | None:
    """The chunk with its decimal commas turned into points; None if it has a point already."""
    validity, offsets, data = chunk.buffers()
    codes = np.frombuffer(data or b"", np.uint8)
    if (codes == ord(".")).any():
        return None
    pointed = codes + (codes == ord(",")).view(np.uint8) * np.uint8(ord(".") - ord(","))
    return pa.Array.from_buffers(
        chunk.type, len(chunk), [validity, offsets, pa.py_buffer(pointed)], -1, chunk.offset
    )


def _cast(chunk: Cells, mark: Mark) -> Doubles | None:
    if (pointed := _with_points(chunk) if mark == "comma" else chunk) is None:
        return None
    try:
        # A failing cast is slow, so a few cells are tried first.
        pc.cast(pointed.slice(0, 100), pa.float64())
        values = to_doubles(pc.cast(pointed, pa.float64()))
    except pa.ArrowInvalid:
        return None
    return values if np.count_nonzero(np.isfinite(values)) + chunk.null_count == len(chunk) else None


def plain_numbers(
    cells: Cells, given: Mark | None, dots_may_group: bool, skipped: Collection[str]
) -> tuple[Doubles, Mark] | None:
    """The quick way, for a column of finite numbers without thousands separators, and of `skipped` words."""
    first = trimmed(cells.slice(0, END_ROWS))
    point, comma = matches(first, POINT), matches(first, COMMA)
    mark: Mark = given or ("comma" if (comma & ~point).any() else "point")
    # A decimal point that could not be a thousands separator clears the doubt for the whole column.
    in_doubt = dots_may_group and not given and mark == "point" and not (point & ~comma).any()
    values = np.empty(len(cells))

    def convert(chunk: Cells, rows: slice) -> bool:
        if in_doubt and pc.any(pc.match_substring(chunk, ".")).as_py():
            return False
        if (numbers := _cast(chunk, mark)) is None:
            chunk = trimmed(chunk)
            numbers = _cast(emptied(chunk, among(chunk, skipped)), mark)
        if numbers is not None:
            values[rows] = numbers
        return numbers is not None

    return (values, mark) if all(each_chunk(convert, cells)) else None


@dataclass(frozen=True)
class Spelled:
    """Texts without their currencies, percent signs and accountants' minus signs."""

    bare: Cells
    percent: Mask
    bracketed: Mask
    currency: Mask


def undecorated(texts: Cells) -> Spelled:
    if not pc.all(pc.string_is_ascii(texts), min_count=0).as_py():
        # Only full-width digits and marks: elsewhere NFKC would turn a superscript into a digit.
        wide = pc.match_substring_regex(texts, spelling.FULL_WIDTH)
        texts = pc.replace_substring(
            pc.if_else(wide, pc.utf8_normalize(texts, "NFKC"), texts), spelling.MINUS, "-"
        )
    bare = texts
    for pattern, replacement in spelling.DECORATIONS:
        bare = pc.replace_substring_regex(bare, pattern, replacement)
    return Spelled(bare, matches(texts, "%"), matches(texts, r"\)|-$"), matches(texts, spelling.CURRENCY))


def check_one_currency(texts: Cells, priced: Mask, at: Place) -> None:
    if priced.any():
        first = int(priced.argmax())
        sign = next(re.finditer(spelling.CURRENCY, texts[first].as_py()), None)
        same = matches(texts, rf"(^|[^A-Z]){re.escape(sign[0].rstrip('.'))}") if sign else priced
        if (other := priced & ~same).any():
            raise UsageError(f"the column mixes currencies: {at(first)}, but {at(int(other.argmax()))}")


def decimal_mark(bare: Cells, given: Mark | None, dots_may_group: bool, at: Place) -> Mark:
    """Every text is a number under one mark at least, or null."""
    valid = to_mask(pc.is_valid(bare))
    comma_pattern = COMMA if dots_may_group or given else COMMA_WITHOUT_BARE_DOTS
    not_point, not_comma = (valid & ~matches(bare, pattern) for pattern in (POINT, comma_pattern))
    if given:
        if (misfit := not_point if given == "point" else not_comma).any():
            raise UsageError(f"{at(int(misfit.argmax()))} is not a number with --decimal {given}")
        return given
    if (unsettled := not_point & not_comma).any():
        # 1.234.567 has thousands separators, and 1.234 beside it has too.
        if matches(bare, COMMA)[valid].all():
            return "comma"
        raise UsageError(
            f"{at(int(unsettled.argmax()))} has thousands separators that other cells contradict"
        )
    if not_point.any() and not_comma.any():
        raise UsageError(
            f"the column mixes decimal marks: {at(int(not_comma.argmax()))} has a point, "
            f"but {at(int(not_point.argmax()))} has a comma"
        )
    if not not_point.any() and not not_comma.any() and (marked := matches(bare, "[.,]")).any():
        raise UsageError(
            f"{at(int(marked.argmax()))} is ambiguous: its mark may be a decimal or a thousands separator; "
            "say --decimal comma or --decimal point"
        )
    return "comma" if not_point.any() else "point"


def to_values(bare: Cells, mark: Mark, at: Place) -> Doubles:
    digits = pc.replace_substring_regex(bare, f"[{spelling.SPACERS}{',' if mark == 'point' else '.'}]", "")
    values = to_doubles(pc.cast(pc.replace_substring(digits, ",", "."), pa.float64()))
    if (huge := np.isinf(values) & ~matches(bare, "(?i)inf")).any():
        raise UsageError(f"{at(int(huge.argmax()))} is too large for a double")
    return values
