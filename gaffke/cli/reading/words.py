"""The value of a cell that is not spelled as a number: a label, a truth value or an accountant's dash."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field

from gaffke.cli.reading.request import Request, folded, listed, quoted
from gaffke.cli.reading.spelling import ABSENT, DASH, SPREADSHEET_ERROR, TRUTH, scale_step


def figure(value: float) -> str:
    return "an empty cell" if math.isnan(value) else repr(float(value)).removesuffix(".0")


@dataclass
class Words:
    """Reads the words of one column, and remembers what it assumed."""

    request: Request
    coded: bool
    """Whether `--code` applies to this column."""
    numbers: Sequence[str]
    """Some of the column's numbers, with the spaces around them."""
    accounts: bool
    """Whether its numbers look like an accountant's: with a currency, brackets or padding."""
    assumed: dict[str, float] = field(default_factory=dict)
    dashes: bool = False

    def _is_zero(self, cell: str) -> bool:
        """Excel's Accounting format shows 0 as a dash, with the currency or with spaces for its decimals."""
        if not (dash := DASH.fullmatch(cell)):
            return False
        if dash[1] or dash[2]:
            return folded(cell) not in self.request.missing_words
        aligned = all(len(number) == len(cell) for number in self.numbers)
        if len(dash[3]) > 1 and not (aligned and self.numbers):
            return True
        return self.accounts and not {"-", folded(cell)} & self.request.missing_words

    def value(self, cell: str) -> tuple[float, str] | None:
        """A value, which is NaN for a missing one, and the kind of word that gave it."""
        label, codes = folded(cell), self.request.codes if self.coded else {}
        if not label:
            return math.nan, "blank"
        if label in codes or (DASH.fullmatch(cell) and "-" in codes):
            return codes[label if label in codes else "-"], "code"
        if self._is_zero(cell):
            self.dashes = True
            return 0, "dash"
        if label in self.request.missing_words:
            return math.nan, "blank"
        value = TRUTH[label][1] if label in TRUTH else scale_step(label)
        if value is None or not self.coded:
            return None
        if label not in map(folded, self.assumed) and len(self.assumed) < 100:
            self.assumed[cell.strip()] = value
        return value, "truth" if label in TRUTH else "scale"

    def complaint(self, cell: str, row: int) -> str:
        label, text = folded(cell), cell.strip()
        code = f"--code {quoted(text + '=VALUE')} gives it a value, " if self.coded and len(text) < 40 else ""
        if DASH.fullmatch(cell) and self.coded:
            zero = f"--code {quoted(text + '=0')} if it means zero"
            return f"is not a number; say {zero}, --missing {quoted(text)} if it means no value"
        if label in ABSENT or SPREADSHEET_ERROR.fullmatch(label):
            return f"is not a number; --missing {quoted(text)} skips such cells"
        if text.startswith("="):
            return (
                "is a formula that was never calculated; open the file in a spreadsheet and save its values"
            )
        missing = f"--missing {quoted(text)} skips such cells, " if len(text) < 40 else ""
        return f"is not a number; {code}{missing}--skip-rows {row} leaves out the row"

    def notes(self, name: str) -> list[str]:
        notes = []
        if self.assumed:
            pairs = sorted(self.assumed.items(), key=lambda pair: -pair[1])
            notes.append(f"{name}: read {listed([f'{quoted(k)} as {figure(v)}' for k, v in pairs], 11)}.")
        if self.dashes:
            notes.append(
                f"{name}: read the dash as an accountant's zero; --code '-=missing' skips it instead."
            )
        return notes
