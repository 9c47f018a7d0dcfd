"""The command that referees the coverage of other people's intervals."""

import io
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal

import typer

from verify.cli.console import Json, UsageError, require_writable, write_whole
from verify.cli.referee import Timeout, conclude

if TYPE_CHECKING:
    from verify.referee import CoverageReport


def _values(text: str) -> list[float]:
    from fractions import Fraction

    def value(word: str) -> float:
        numerator, slash, denominator = word.partition("/")
        try:
            return float(Fraction(int(numerator), int(denominator))) if slash else float(word)
        except (ValueError, ArithmeticError):
            raise UsageError(
                f"--support takes numbers between commas, such as 0,1; not {word[:40]!r}"
            ) from None

    return [value(word) for word in text.split(",")]


def _save(report: "CoverageReport", path: Path) -> None:
    import matplotlib

    from gaffke.cli.plot import STYLE

    picture = io.BytesIO()
    with matplotlib.rc_context(STYLE):
        report.figure().savefig(picture, format=path.suffix[1:].lower(), dpi=150)
    write_whole(path, picture.getvalue())


def coverage(
    n: Annotated[int, typer.Option("--n", metavar="N", help="The sample size, from 1 to 2,000.")],
    target: Annotated[
        str | None, typer.Argument(metavar="[FILE.py:FUNCTION]", help="A function f(x, confidence_level).")
    ] = None,
    command: Annotated[
        str | None, typer.Option(metavar="CMD", help="A shell command that speaks JSON Lines instead.")
    ] = None,
    confidence: Annotated[float, typer.Option(metavar="C", help="The coverage that is claimed.")] = 0.95,
    alternative: Annotated[
        Literal["two-sided", "greater", "less"],
        typer.Option(metavar="A", help="two-sided; greater, for a lower bound; less, for an upper bound."),
    ] = "two-sided",
    bounds: Annotated[
        tuple[float, float],
        typer.Option(metavar="LO HI", help="The least and greatest possible observation."),
    ] = (0, 1),
    support: Annotated[
        str | None, typer.Option(metavar="V,V,...", help="The only possible values. Two are decided exactly.")
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Stop searching after this long; by default 40.")
    ] = None,
    evaluations: Annotated[
        int | None,
        typer.Option(metavar="N", help="Stop after about this many samples, however long it takes."),
    ] = None,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the search.")] = 0,
    tolerance: Annotated[
        float,
        typer.Option(metavar="T", help="The error in an end, relative to the range, put down to rounding."),
    ] = 1e-9,
    timeout: Timeout = 10.0,
    plot: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="Draw coverage against the mean to a .png or .svg file."),
    ] = None,
    json: Json = False,
) -> None:
    """Search for the i.i.d. law under which an interval for a bounded mean covers least.

    The file or command is executed with your rights.

    \b
    Examples:
      gaffke-verify coverage examples/intervals.py:wilson --n 20 --support 0,1
      gaffke-verify coverage --command 'node examples/adapter.js' --n 10 --seconds 5
    """
    from verify.referee import check_coverage

    if (target is None) == (command is None):
        raise UsageError("give either FILE.py:FUNCTION or --command 'CMD'" + (", not both" if target else ""))
    values = None if support is None else _values(support)
    if plot is not None:
        if plot.suffix.lower() not in (".png", ".svg"):
            raise UsageError(f"--plot takes a file that ends in .png or .svg, not {plot}")
        require_writable(plot)

    def check() -> "CoverageReport":
        report = check_coverage(
            target,
            n,
            command=command,
            confidence_level=confidence,
            alternative=alternative,
            bounds=bounds,
            support=values,
            seed=seed,
            evaluations=evaluations,
            seconds=seconds,
            tolerance=tolerance,
            timeout=timeout,
        )
        if plot is not None:
            _save(report, plot)
        return report

    conclude("Searching laws...", check, json)
