"""What the command line says about the file. This module loads no numerical library."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from gaffke.cli.console import UsageError

BLANKS = " \0\t\r\n\u00a0\u202f\u200b\ufeff"
ROW_RANGE = re.compile(r"\s*([0-9]{1,12})\s*(?:(-)\s*([0-9]{1,12})?\s*)?")

Mark = Literal["point", "comma"]
Scale = Literal["points", "fraction"]
Treatment = Literal["keep", "skip"]


def quoted(text: object, longest: int = 60) -> str:
    """A cell or a name, short enough for a one-line message."""
    spelled = str(text)
    return f"'{spelled[:longest]}...'" if len(spelled) > longest else f"'{spelled}'"


def listed(names: Sequence[str], most: int = 8) -> str:
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def folded(name: str) -> str:
    """A name without the differences that people do not see: case, spaces, composed accents."""
    return " ".join(unicodedata.normalize("NFKC", name).strip(BLANKS).split()).casefold()


@dataclass(frozen=True)
class Request:
    column: str | None = None
    minus: str | None = None
    counts: str | None = None
    by: str | None = None
    unit: str | None = None
    sheet: str | None = None
    header_row: int | None = None
    delimiter: str | None = None
    decimal: Mark | None = None
    encoding: str | None = None
    missing: Sequence[str] = ()
    code: Sequence[str] = ()
    percent: Scale | None = None
    skip_rows: Sequence[str] = ()
    summary_rows: Treatment | None = None
    hidden_rows: Treatment | None = None
    trust_formulas: bool = False

    def __post_init__(self) -> None:
        # A slip in an option is reported before a long file is read.
        _ = self.codes, self.skipped_ranges

    @property
    def roles(self) -> dict[str, str]:
        """The names of columns that were given, by option."""
        given = {f"--{role}": getattr(self, role) for role in ("column", "minus", "counts", "by", "unit")}
        return {option: name for option, name in given.items() if name is not None}

    @property
    def names(self) -> list[str]:
        return list(self.roles.values())

    @cached_property
    def missing_words(self) -> frozenset[str]:
        return frozenset(map(folded, self.missing))

    @cached_property
    def codes(self) -> dict[str, float]:
        """The value of each folded label of `--code`; NaN for one that is to count as an empty cell."""
        codes: dict[str, float] = {}
        for pair in self.code:
            spelled, _, text = pair.rpartition("=")
            label, value = folded(spelled), _code_value(text, self.decimal)
            if not label or value is None:
                raise UsageError(
                    f"--code takes LABEL=VALUE with a finite number, as in good=1, not {quoted(pair)}"
                )
            if repr(codes.setdefault(label, value)) != repr(value):
                raise UsageError(f"--code gives {quoted(spelled)} two values")
            if label in self.missing_words and not math.isnan(value):
                raise UsageError(f"{quoted(spelled)} cannot both have a --code and be --missing")
        return codes

    @cached_property
    def skipped_ranges(self) -> list[tuple[int, int | None]]:
        """The first and the last row of each range of `--skip-rows`; None for the end of the file."""
        ranges: list[tuple[int, int | None]] = []
        for part in (part for given in self.skip_rows for part in given.split(",")):
            match = ROW_RANGE.fullmatch(part)
            if not match or not 0 < int(match[1]) <= int(match[3] or match[1]):
                raise UsageError(
                    f"--skip-rows takes rows such as 7, 7-9 or 7- (to the end), not {quoted(part)}"
                )
            ranges.append((int(match[1]), None if match[2] and not match[3] else int(match[3] or match[1])))
        return ranges


def _code_value(text: str, mark: Mark | None) -> float | None:
    if folded(text) == "missing":
        return math.nan
    may_be_thousands = mark != "comma" and re.search(r"[1-9][0-9]*,[0-9]{3}$", text)
    try:
        value = float(text if may_be_thousands else text.replace(",", "."))
    except ValueError:
        return None
    return value if math.isfinite(value) else None
