"""A result as sentences, as a table or as JSON. Printed endpoints round outward and p-values round up."""

import json
import math
import sys
from collections.abc import Sequence
from decimal import MIN_EMIN, ROUND_CEILING, ROUND_FLOOR, ROUND_HALF_EVEN, Context, Decimal
from typing import Any

from gaffke.cli.console import printable
from gaffke.cli.reading.request import counted

Document = dict[str, Any]

WIDE = Context(prec=1000)
PVALUE = Context(prec=4, rounding=ROUND_CEILING, Emin=MIN_EMIN)
NAMES = {"two-sided": "interval", "greater": "lower bound", "less": "upper bound"}
RELATIONS = {"two-sided": ("=", "!="), "greater": ("<=", ">"), "less": (">=", "<")}


def plain_number(value: float) -> str:
    return repr(float(value)).removesuffix(".0")


def span(bounds: Sequence[float]) -> str:
    return f"[{plain_number(bounds[0])}, {plain_number(bounds[1])}]"


def group_name(group: str) -> str:
    return printable(group) or "(blank)"


def statement(document: Document) -> str:
    """Such as "95% lower bound"."""
    level = (Decimal(repr(document["confidence"])) * 100).normalize()
    return f"{level:f}% {NAMES[document['alternative']]}"


def _last_place(result: Document) -> int:
    """The decimal place that shows three digits of the interval's shorter arm, or one more."""
    arms = [abs(result[end] - result["mean"]) for end in ("low", "high")]
    widths = [arm for arm in arms if 0 < arm < math.inf] or [abs(result["mean"]) or 1]
    return math.floor(math.log10(max(min(widths), max(widths) / 10))) - 2


def _rounded(value: float, place: int, rounding: str) -> str:
    if math.isinf(value):
        return str(value)
    number = WIDE.plus(Decimal(repr(value)).quantize(Decimal(1).scaleb(place), rounding, WIDE))
    return f"{number:f}" if -16 < place < 12 else f"{number.normalize(WIDE):g}"


def _figures(result: Document, place: int) -> list[str]:
    """The mean and the two endpoints."""
    mean = _rounded(result["mean"], place, ROUND_HALF_EVEN)
    if result["low"] > result["high"]:
        return [mean, "empty", "empty"]
    return [mean, _rounded(result["low"], place, ROUND_FLOOR), _rounded(result["high"], place, ROUND_CEILING)]


def _pvalue(result: Document) -> str:
    if result["pvalue"] >= sys.float_info.min:
        shown = PVALUE.normalize(Decimal(repr(result["pvalue"])))
        return f"{shown:f}" if result["pvalue"] >= 1e-4 else f"{shown:e}"
    if result["log_pvalue"] == -math.inf:
        return "0"
    return f"{PVALUE.normalize(Context(Emin=MIN_EMIN).exp(Decimal(result['log_pvalue']))):e}"


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    from rich.cells import cell_len

    return cell_len(text)


def _table(document: Document) -> list[str]:
    results, tested = document["results"], document["popmean"] is not None
    place = min(map(_last_place, results))
    rows = [[printable(document["by"]), "n", "mean", "low", "high", *["p"] * tested]]
    for result in results:
        pvalue = [_pvalue(result)] if tested else []
        rows.append([group_name(result["group"]), f"{result['n']:,}", *_figures(result, place), *pvalue])
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([name + " " * (widths[0] - _width(name)), *map(str.rjust, cells, widths[1:])])
        for name, *cells in rows
    ]


def _footnotes(document: Document) -> list[str]:
    skipped = document["skipped"]
    what = (
        f"{counted(skipped, 'row')} with an empty cell"
        if "minus" in document
        else counted(skipped, "empty cell")
    )
    return [f"Skipped {what}."] * bool(skipped) + [printable(note) for note in document["notes"]]


def quantity(document: Document) -> str:
    """What the mean is of, such as "after minus before"; empty for a column without a name."""
    if "minus" in document:
        return printable(f"{document['column'] or 'the values'} minus {document['minus']}")
    return printable(document["column"] or "")


def _assumptions(document: Document) -> list[str]:
    things = "differences" if "minus" in document else "values"
    lines = []
    if "unit" in document:
        rows, units = (sum(result[key] for result in document["results"]) for key in ("rows", "n"))
        lines.append(
            f"The mean is over units: {counted(rows, 'row')} averaged by {printable(document['unit'])} gave "
            f"{counted(units, 'unit')} of equal weight, and n counts these."
        )
        things = f"units, with {things}"
    derived = f", from two columns in {span(document['column_bounds'])}" if "minus" in document else ""
    return [
        *lines,
        f"Method: {document['method']}. Assumes independent {things} in {span(document['bounds'])}{derived}.",
    ]


def about_mean(document: Document) -> str:
    subject = "the mean" + (f" of {quantity(document)}" if quantity(document) else "")
    hypotheses = ""
    if document["popmean"] is not None:
        null, other = (
            f"mean {sign} {plain_number(document['popmean'])}" for sign in RELATIONS[document["alternative"]]
        )
        hypotheses = f"Test of {null} against {other}"
    if document["by"] is None:
        (result,) = document["results"]
        mean, low, high = _figures(result, _last_place(result))
        ends = {"two-sided": f"{low} to {high}", "greater": low, "less": high}[document["alternative"]]
        lines = [f"{hypotheses}: p = {_pvalue(result)}"] if hypotheses else []
        lines.append(
            f"{statement(document)} for {subject}: {'empty' if low == 'empty' else ends} "
            f"(n = {result['n']:,}, sample mean {mean})"
        )
    else:
        lines = [f"{hypotheses}, in each group"] if hypotheses else []
        lines += [f"{statement(document)}s for {subject}", *_table(document)]
        lines.append("The level is per group: it does not hold for all groups at once.")
    return "\n".join(lines + _assumptions(document) + _footnotes(document))


def about_evalues(document: Document) -> str:
    (result,) = document["results"]
    source = f" in {printable(document['column'])}" if document["column"] else ""
    lines = [
        f"Combined p-value of the e-values{source}: p = {_pvalue(result)} (n = {result['n']:,})",
        f"Method: {document['method']}. Assumes independent e-values.",
    ]
    return "\n".join(lines + _footnotes(document))


def _finite(value: Any) -> Any:
    """JSON has no infinity, so an unbounded side is null."""
    if isinstance(value, dict):
        return {key: _finite(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(item) for item in value]
    return None if isinstance(value, float) and math.isinf(value) else value


def as_json(document: Document) -> str:
    return json.dumps(_finite(document), indent=1, allow_nan=False)
