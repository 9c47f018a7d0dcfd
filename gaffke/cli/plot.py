"""Drawing the intervals, one row a group."""

import io
import math
import warnings
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.figure import Figure

from gaffke.cli.console import printable, write_whole
from gaffke.cli.interrupt import uninterrupted
from gaffke.cli.wording import Document, group_name, plain_number, quantity, span, statement

MOST_PLOTTED = 200
LONGEST_NAME = 40
BLUE, VERMILION = "#0072B2", "#D55E00"
# Names are users' text: a dollar sign must not start a formula.
STYLE: Any = {
    "text.parse_math": False,
    "text.usetex": False,
    "svg.fonttype": "none",
    "svg.hashsalt": "gaffke",
}


def _short(name: str) -> str:
    return name if len(name) <= LONGEST_NAME else name[: LONGEST_NAME - 1] + "…"


def _view(document: Document) -> tuple[float, float]:
    marks = [result[key] for result in document["results"] for key in ("low", "mean", "high")]
    finite = [mark for mark in (*marks, document["popmean"]) if mark is not None and math.isfinite(mark)]
    margin = 0.08 * (max(finite) - min(finite)) or 0.5
    return min(finite) - margin, max(finite) + margin


def _draw(document: Document) -> Figure:
    results = document["results"]
    figure = Figure(figsize=(7.5, 1.7 + 0.32 * len(results)), layout="constrained")
    axes = figure.add_subplot()
    left, right = _view(document)
    for row, result in enumerate(results):
        if result["low"] <= result["high"]:
            ends = max(result["low"], left), min(result["high"], right)
            axes.plot(ends, [row, row], color=BLUE, linewidth=2, solid_capstyle="butt")
            for end, key, arrow in zip(ends, ("low", "high"), "<>", strict=True):
                marker = arrow if math.isinf(result[key]) else "|"
                axes.plot(end, row, marker=marker, color=BLUE, markersize=8, clip_on=False)
    axes.plot(
        [r["mean"] for r in results],
        range(len(results)),
        "o",
        color="black",
        markersize=5,
        label="sample mean",
    )
    if (popmean := document["popmean"]) is not None:
        axes.axvline(popmean, color=VERMILION, linestyle="--", label=f"tested mean, {plain_number(popmean)}")
    names = ["all" if r["group"] is None else _short(group_name(r["group"])) for r in results]
    axes.set_yticks(
        range(len(results)), [f"{name} (n = {r['n']:,})" for name, r in zip(names, results, strict=True)]
    )
    axes.set(xlim=(left, right), ylim=(len(results) - 0.4, -0.6))
    over = f", over units ({_short(printable(document['unit']))})" if "unit" in document else ""
    axes.set_xlabel(f"mean of {_short(quantity(document) or 'the values')}{over}")
    axes.set_ylabel(_short(printable(document["by"] or "")))
    axes.grid(axis="x", color="#e4e4e4")
    axes.spines[["top", "right"]].set_visible(False)
    each = " per group" if document["by"] else ""
    figure.suptitle(
        f"{statement(document)}{each} (method {document['method']}, bounds {span(document['bounds'])})"
    )
    figure.legend(loc="outside lower center", ncols=2, frameon=False)
    return figure


def draw(document: Document, path: Path) -> None:
    buffer = io.BytesIO()
    with matplotlib.rc_context(STYLE), warnings.catch_warnings(record=True) as raised:
        warnings.simplefilter("always")
        _draw(document).savefig(buffer, format=path.suffix[1:].lower(), dpi=150)
    if path.suffix.lower() == ".png" and any("Glyph" in str(warning.message) for warning in raised):
        document["notes"].append("The plot's font lacks some letters of the names; an .svg plot keeps them.")
    with uninterrupted:
        write_whole(path, buffer.getvalue())
