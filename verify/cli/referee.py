"""The commands that referee other people's rules and code."""

import json as json_text
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, Protocol

import typer

from verify.cli.console import Json, UsageError, print_json, require_writable, write_whole

Timeout = Annotated[float, typer.Option(metavar="SECONDS", help="A single call that takes longer has hung.")]


class Report(Protocol):
    @property
    def passed(self) -> bool: ...

    def to_json(self) -> dict[str, Any]: ...


class Kind(Enum):
    pvalue = "pvalue"
    interval = "interval"
    lower = "lower"
    upper = "upper"


class Keyword(Enum):
    bounds = "bounds"
    counts = "counts"


@contextmanager
def working(activity: str) -> Iterator[None]:
    """Show a status line on a terminal, and let a request to end us stop the user's code too."""
    previous = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    status = activity if sys.stderr.isatty() else ""
    print(status, end="", file=sys.stderr, flush=True)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, previous)
        print(status and f"\r{' ' * len(status)}\r", end="", file=sys.stderr, flush=True)


def conclude(activity: str, check: Callable[[], Report], json: bool) -> None:
    """Run a referee, print its report, and exit with its status."""
    from verify.referee.faults import BadRequest

    try:
        with working(activity):
            report = check()
    except BadRequest as error:
        raise UsageError(str(error)) from None
    if json:
        print_json(report.to_json())
    else:
        print(report)
    raise typer.Exit(0 if report.passed else 1)


def rule(
    target: Annotated[str, typer.Argument(metavar="FILE.py:FUNCTION", help="E-values in, p-value out.")],
    n: Annotated[int, typer.Option("--n", metavar="N", help="The number of e-values, from 1 to 10.")],
    vectorized: Annotated[
        bool, typer.Option("--vectorized", help="The function takes a matrix, one point a row.")
    ] = False,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the search.")] = 0,
    evaluations: Annotated[
        int | None,
        typer.Option(metavar="N", help="Stop after about this many points, however long it takes."),
    ] = None,
    seconds: Annotated[
        float | None, typer.Option(metavar="S", help="Stop searching after this long.")
    ] = None,
    rtol: Annotated[float, typer.Option(metavar="R", help="Relative error put down to rounding.")] = 1e-9,
    atol: Annotated[float, typer.Option(metavar="A", help="Absolute error put down to rounding.")] = 1e-13,
    timeout: Timeout = 10.0,
    json: Json = False,
) -> None:
    """Search for a null law under which a rule is not a p-value.

    The file is executed with your rights.

    \b
    Example:
      gaffke-verify rule examples/rules.py:largest --n 2
    """
    from verify.referee import check_rule

    conclude(
        "Searching product nulls...",
        lambda: check_rule(
            target,
            n,
            vectorized=vectorized,
            seed=seed,
            evaluations=evaluations,
            seconds=seconds,
            rtol=rtol,
            atol=atol,
            timeout=timeout,
        ),
        json,
    )


def numerics(
    kind: Annotated[Kind, typer.Option(help="What the code computes; lower and upper are one-sided bounds.")],
    target: Annotated[
        str | None, typer.Argument(metavar="[FILE.py:FUNCTION]", help="A Python function.")
    ] = None,
    command: Annotated[
        str | None, typer.Option(metavar="CMD", help="A shell command that speaks JSON Lines instead.")
    ] = None,
    keyword: Annotated[
        list[Keyword] | None,
        typer.Option("--with", metavar="bounds|counts", help="The code also takes this keyword. Repeatable."),
    ] = None,
    rtol: Annotated[float, typer.Option(metavar="R", help="Relative error allowed.")] = 1e-9,
    atol: Annotated[float, typer.Option(metavar="A", help="Absolute error allowed besides.")] = 0.0,
    family: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Run this family of vectors alone. Repeatable.")
    ] = None,
    skip_family: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="Leave this family out. Repeatable.")
    ] = None,
    fuzz: Annotated[
        float, typer.Option(metavar="SECONDS", help="Also try random inputs for this long.")
    ] = 0.0,
    seed: Annotated[int, typer.Option(metavar="N", help="Seed of the random inputs.")] = 0,
    allow: Annotated[
        list[str] | None,
        typer.Option(
            metavar="CLASS",
            help="Accept failures of this class: unsafe, fault, conservative or rounding. Repeatable.",
        ),
    ] = None,
    baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Accept the known failures that this file lists.")
    ] = None,
    write_baseline: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Record this run's failures as the known ones.")
    ] = None,
    junit: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also write the results as JUnit XML.")
    ] = None,
    timeout: Timeout = 10.0,
    json: Json = False,
) -> None:
    """Test an implementation of K_n, the interval or a one-sided bound on reference vectors.

    The file or command is executed with your rights.

    \b
    Examples:
      gaffke-verify numerics examples/spline.py:pvalue --kind pvalue
      gaffke-verify numerics --command 'node examples/adapter.js' --kind interval
      gaffke-verify numerics examples/production.py:upper --kind upper --with bounds --fuzz 10
    """
    from verify.referee import check_numerics

    if (target is None) == (command is None):
        raise UsageError("give either FILE.py:FUNCTION or --command 'CMD'" + (", not both" if target else ""))
    conclude(
        "Running the vectors...",
        lambda: check_numerics(
            target,
            kind=kind.value,
            command=command,
            with_bounds=Keyword.bounds in (keyword or ()),
            with_counts=Keyword.counts in (keyword or ()),
            rtol=rtol,
            atol=atol,
            families=family or None,
            skip_families=skip_family or (),
            fuzz=fuzz,
            seed=seed,
            allow=allow or (),
            baseline=baseline,
            write_baseline=write_baseline,
            junit=junit,
            timeout=timeout,
        ),
        json,
    )


def vectors(
    out: Annotated[Path, typer.Option(metavar="FILE", help="The JSON file to write.")],
    kind: Annotated[
        list[Kind] | None,
        typer.Option(
            "--kind", metavar="KIND", help="Export this kind, in place of pvalue and interval. Repeatable."
        ),
    ] = None,
    keyword: Annotated[
        list[Keyword] | None,
        typer.Option(
            "--with", metavar="bounds|counts", help="Add the vectors that use this keyword. Repeatable."
        ),
    ] = None,
) -> None:
    """Export the reference vectors for another project's test suite."""
    from verify.referee import export_vectors

    require_writable(out)
    document = export_vectors(
        [each.value for each in kind or (Kind.pvalue, Kind.interval)],
        with_bounds=Keyword.bounds in (keyword or ()),
        with_counts=Keyword.counts in (keyword or ()),
    )
    write_whole(out, json_text.dumps(document, indent=1, allow_nan=False) + "\n")
