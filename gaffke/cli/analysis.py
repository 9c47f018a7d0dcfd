"""What the subcommands do: check the question, read the file, call the library, and report."""

import math
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

import gaffke
from gaffke.cli import wording
from gaffke.cli.console import UsageError, require_writable
from gaffke.cli.reading.request import Request, Scale, quoted
from gaffke.cli.reading.sample import Data, Domain, Sample, read_data
from gaffke.cli.wording import Document, plain_number

SCHEMA = 1
PLOT_SUFFIXES = (".png", ".svg")


@dataclass(frozen=True)
class Question:
    column_bounds: tuple[float, float]
    confidence: float
    alternative: Any
    method: Any
    popmean: float | None
    paired: bool
    bounds_given: bool

    def __post_init__(self) -> None:
        low, high = self.column_bounds
        given = f"{plain_number(low)} {plain_number(high)}"
        if not low < high or (math.isinf(low) and math.isinf(high)):
            raise UsageError(f"--bounds needs LO below HI, and one of them finite, not {given}")
        if self.paired and math.isinf(high - low):
            raise UsageError(f"--minus needs finite bounds: with --bounds {given} the difference has none")
        if not 0 < self.confidence < 1:
            raise UsageError(
                f"--confidence lies between 0 and 1, as in 0.95, not {plain_number(self.confidence)}"
            )
        low, high = self.bounds
        if self.popmean is not None and not (math.isfinite(self.popmean) and low <= self.popmean <= high):
            bounds = (
                f"the bounds {wording.span(self.bounds)} of the difference"
                if self.paired
                else f"--bounds {given}"
            )
            raise UsageError(f"--popmean {plain_number(self.popmean)} is outside {bounds}")

    @property
    def bounds(self) -> tuple[float, float]:
        """Those of the values whose mean is sought. Rounding is monotone, so differences keep them."""
        low, high = self.column_bounds
        return (low - high, high - low) if self.paired else (low, high)

    @property
    def domain(self) -> Domain:
        low, high = self.column_bounds
        complaint = f"is outside the bounds {wording.span(self.column_bounds)}"
        if not self.bounds_given:
            complaint += (
                "; --bounds LO HI gives the range of values that were possible before the data were seen"
            )
        reach = max(abs(end) for end in self.column_bounds if math.isfinite(end))
        percent: Scale | None = "points" if reach >= 10 else "fraction" if max(-low, high) <= 1 else None
        return Domain(max(low, -sys.float_info.max), min(high, sys.float_info.max), complaint, percent)


def _mean(sample: Sample) -> float:
    with np.errstate(over="ignore", invalid="ignore"):
        mean = float(np.average(sample.values, weights=sample.counts))
    if math.isfinite(mean):
        return mean
    return float(np.sum(sample.values / sample.size * (1 if sample.counts is None else sample.counts)))


def _result(sample: Sample, question: Question) -> Document:
    shared: Any = {"bounds": question.bounds, "alternative": question.alternative, "counts": sample.counts}
    result: Document = {"group": sample.group, "n": sample.size, "mean": _mean(sample)}
    if sample.rows is not None:
        result["rows"] = sample.rows
    try:
        low, high = gaffke.mean_interval(sample.values, question.confidence, method=question.method, **shared)
        result |= {"low": float(low), "high": float(high)}
        if question.popmean is not None:
            test = gaffke.mean_test(sample.values, question.popmean, **shared)
            result |= {"pvalue": float(test.pvalue), "log_pvalue": float(test.log_pvalue)}
    except ValueError as error:
        raise UsageError(
            ("" if sample.group is None else f"group {quoted(sample.group)}: ") + str(error)
        ) from None
    return result


def _document(data: Data, **fields: Any) -> Document:
    return {"schema": SCHEMA, "column": data.column, **fields, "skipped": data.skipped, "notes": data.notes}


def answer_about_mean(
    file: str, request: Request, question: Question, plot: Path | None, as_json: bool
) -> None:
    if plot is not None:
        if plot.suffix.lower() not in PLOT_SUFFIXES:
            raise UsageError(f"--plot takes a file that ends in .png or .svg, not {plot}")
        require_writable(plot)
    data = read_data(file, request, question.domain)
    if plot is not None:
        from gaffke.cli.plot import MOST_PLOTTED, draw

        if len(data.samples) > MOST_PLOTTED:
            raise UsageError(f"--plot draws at most {MOST_PLOTTED} groups, not {len(data.samples):,}")
    results = [_result(sample, question) for sample in data.samples]
    settings = {
        key: getattr(question, key) for key in ("bounds", "confidence", "alternative", "method", "popmean")
    }
    if question.paired:
        settings |= {"minus": data.names["--minus"], "column_bounds": question.column_bounds}
    if request.unit is not None:
        settings["unit"] = data.names["--unit"]
    document = _document(data, by=request.by, **settings, results=results)
    if plot is not None:
        draw(document, plot)
    print(wording.as_json(document) if as_json else wording.about_mean(document))


def answer_about_evalues(file: str, request: Request, method: Any, as_json: bool) -> None:
    data = read_data(
        file, request, Domain(0, math.inf, "is negative, which an e-value cannot be", "fraction")
    )
    (sample,) = data.samples
    try:
        pvalue, log_pvalue = (
            float(gaffke.combine_evalues(sample.values, method=method, log=log)) for log in (False, True)
        )
    except ValueError as error:
        raise UsageError(str(error)) from None
    result = {"group": None, "n": sample.size, "pvalue": pvalue, "log_pvalue": log_pvalue}
    document = _document(data, method=method, results=[result])
    print(wording.as_json(document) if as_json else wording.about_evalues(document))
