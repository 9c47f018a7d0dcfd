"""The files that a run writes. Each is checked before any work is done, and replaced in one step."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from gaffke.cli.console import UsageError, require_writable, write_whole
from verify.referee.faults import BadRequest
from verify.referee.numerics import baseline
from verify.referee.numerics.junit import as_junit
from verify.referee.numerics.report import NumericsReport

File = str | PathLike[str]


@contextmanager
def _refusing_bad_files() -> Iterator[None]:
    try:
        yield
    except UsageError as error:
        raise BadRequest(str(error)) from None


def prepare(junit: File | None, write_baseline: File | None, inputs: Sequence[File | None]) -> None:
    """Refuse, before any work is done, a file that could not or should not be written."""
    if junit is not None and any(
        f and Path(f).resolve() == Path(junit).resolve() for f in (write_baseline, *inputs)
    ):
        raise BadRequest(f"the JUnit file would overwrite {junit}, which this run also uses")
    with _refusing_bad_files():
        for file in (junit, write_baseline):
            if file is not None:
                require_writable(Path(file))
    if write_baseline is not None:
        baseline.read_before_writing(Path(write_baseline))


def write(report: NumericsReport, junit: File | None, write_baseline: File | None) -> None:
    with _refusing_bad_files():
        if junit is not None:
            write_whole(Path(junit), as_junit(report))
        if write_baseline is not None:
            path = Path(write_baseline)
            write_whole(path, baseline.written(report, baseline.read_before_writing(path)))
