"""The `gaffke` command. Numerical modules load only when a subcommand runs, so that `--help` is quick."""

import contextlib
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Literal

import typer

from gaffke.cli.console import Json, Version, new_app, run
from gaffke.cli.interrupt import exit_on_interrupt
from gaffke.cli.reading.request import Mark, Request, Scale, Treatment

File = Annotated[
    str, typer.Argument(metavar="FILE", help="CSV or other text, JSON Lines, xlsx or Parquet; - for stdin.")
]
Column = Annotated[
    str | None, typer.Option(metavar="NAME", help="The column of values, by name or position.")
]
Bounds = Annotated[
    tuple[float, float],
    typer.Option(metavar="LO HI", help="The range of possible values, known beforehand. One end may be inf."),
]
Confidence = Annotated[float, typer.Option(metavar="C", help="The confidence level.")]
Alternative = Annotated[
    Literal["two-sided", "greater", "less"],
    typer.Option(metavar="A", help="two-sided; greater, for a lower bound; less, for an upper bound."),
]
Counts = Annotated[
    str | None, typer.Option(metavar="NAME", help="The column that says how often each value occurs.")
]
By = Annotated[str | None, typer.Option(metavar="NAME", help="Give a result for each group in this column.")]
Unit = Annotated[
    str | None,
    typer.Option(
        metavar="NAME", help="First average the rows that share a label in this column; n counts units."
    ),
]
Minus = Annotated[
    str | None,
    typer.Option(metavar="NAME", help="Subtract this column, row by row. --bounds is for each column."),
]
Code = Annotated[
    list[str] | None, typer.Option(metavar="LABEL=VALUE", help="Read this label as this number. Repeatable.")
]
Plot = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the intervals to a .png or .svg file.")]
Sheet = Annotated[str | None, typer.Option(metavar="NAME", help="The sheet of a workbook.")]
HeaderRow = Annotated[int | None, typer.Option(min=0, metavar="N", help="The header's row; 0 for no header.")]
Delimiter = Annotated[
    str | None, typer.Option(metavar="CHAR", help="What separates the cells; or tab, space, none.")
]
Decimal = Annotated[Mark | None, typer.Option(help="The decimal mark.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The text encoding, such as cp1251.")]
Missing = Annotated[
    list[str] | None,
    typer.Option(metavar="WORD", help="Treat this word or number as an empty cell. Repeatable."),
]
Percent = Annotated[Scale | None, typer.Option(help="Read 45% as 45 (points) or as 0.45 (fraction).")]
SkipRows = Annotated[
    list[str] | None, typer.Option(metavar="ROWS", help="Leave out rows, as in 2,7-9 or 40-.")
]
SummaryRows = Annotated[Treatment | None, typer.Option(help="What to do with totals, means and the like.")]
HiddenRows = Annotated[Treatment | None, typer.Option(help="What to do with a workbook's hidden rows.")]
TrustFormulas = Annotated[
    bool, typer.Option("--trust-formulas", help="Use what formulas store, even if they seem uncalculated.")
]

app = new_app()


@app.callback()
def gaffke(version: Version = False) -> None:
    """Intervals and tests for a bounded mean that hold at every sample size, whatever the distribution.

    \b
    Example:
      gaffke interval ratings.csv --column rating --bounds 1 5
    """


def _request(context: typer.Context) -> Request:
    given = context.params.items()
    return Request(
        **{name: value for name, value in given if name in Request.__annotations__ and value is not None}
    )


def _is_given(context: typer.Context, name: str) -> bool:
    return getattr(context.get_parameter_source(name), "name", None) == "COMMANDLINE"


@app.command()
def interval(
    context: typer.Context,
    file: File,
    column: Column = None,
    bounds: Bounds = (0, 1),
    confidence: Confidence = 0.95,
    alternative: Alternative = "two-sided",
    method: Annotated[
        Literal["gaffke", "admissible", "sympol", "kl-inf", "hedged", "star", "berry-esseen"],
        typer.Option(
            metavar="M", help="gaffke, admissible (n = 2), sympol, kl-inf, hedged, star, berry-esseen."
        ),
    ] = "gaffke",
    counts: Counts = None,
    by: By = None,
    unit: Unit = None,
    minus: Minus = None,
    plot: Plot = None,
    json: Json = False,
    sheet: Sheet = None,
    header_row: HeaderRow = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    missing: Missing = None,
    code: Code = None,
    percent: Percent = None,
    skip_rows: SkipRows = None,
    summary_rows: SummaryRows = None,
    hidden_rows: HiddenRows = None,
    trust_formulas: TrustFormulas = False,
) -> None:
    """Give a confidence interval for the mean of a column.

    \b
    Example:
      gaffke interval ratings.csv --column rating --bounds 1 5 --by branch
    """
    from gaffke.cli.analysis import Question, answer_about_mean

    question = Question(
        bounds, confidence, alternative, method, None, minus is not None, _is_given(context, "bounds")
    )
    answer_about_mean(file, _request(context), question, plot, json)


@app.command()
def test(
    context: typer.Context,
    file: File,
    popmean: Annotated[float, typer.Option(metavar="MU", help="The mean under the null hypothesis.")],
    column: Column = None,
    bounds: Bounds = (0, 1),
    confidence: Confidence = 0.95,
    alternative: Alternative = "two-sided",
    counts: Counts = None,
    by: By = None,
    unit: Unit = None,
    minus: Minus = None,
    plot: Plot = None,
    json: Json = False,
    sheet: Sheet = None,
    header_row: HeaderRow = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    missing: Missing = None,
    code: Code = None,
    percent: Percent = None,
    skip_rows: SkipRows = None,
    summary_rows: SummaryRows = None,
    hidden_rows: HiddenRows = None,
    trust_formulas: TrustFormulas = False,
) -> None:
    """Test the mean of a column against a given value.

    \b
    Example:
      gaffke test ratings.csv --column rating --bounds 1 5 --popmean 3.5 --alternative greater
    """
    from gaffke.cli.analysis import Question, answer_about_mean

    question = Question(
        bounds, confidence, alternative, "gaffke", popmean, minus is not None, _is_given(context, "bounds")
    )
    answer_about_mean(file, _request(context), question, plot, json)


@app.command()
def combine(
    context: typer.Context,
    file: File,
    column: Column = None,
    method: Annotated[
        Literal["gaffke", "admissible", "sympol", "kl-inf", "product"],
        typer.Option(metavar="M", help="gaffke, admissible, sympol, kl-inf or product."),
    ] = "gaffke",
    json: Json = False,
    sheet: Sheet = None,
    header_row: HeaderRow = None,
    delimiter: Delimiter = None,
    decimal: Decimal = None,
    encoding: Encoding = None,
    missing: Missing = None,
    code: Code = None,
    percent: Percent = None,
    skip_rows: SkipRows = None,
    summary_rows: SummaryRows = None,
    hidden_rows: HiddenRows = None,
    trust_formulas: TrustFormulas = False,
) -> None:
    """Combine a column of independent e-values into one p-value.

    \b
    Example:
      printf '0.5\\n2\\n2\\n' | gaffke combine -
    """
    from gaffke.cli.analysis import answer_about_evalues

    answer_about_evalues(file, _request(context), method, json)


def main(arguments: Sequence[str] | None = None) -> int:
    """Without `arguments` this is the process's own command, which Ctrl-C ends."""
    with exit_on_interrupt() if arguments is None else contextlib.nullcontext():
        return run(app, "gaffke", arguments)
