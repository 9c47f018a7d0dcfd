"""The commands that run, list and show the ledger."""

import os
import signal
import sys
import time
from collections.abc import Sequence
from pathlib import Path
from typing import Annotated, Any

import typer

from gaffke.cli.console import Version
from verify.claims import Claim, Effort
from verify.cli.console import Json, UsageError, print_json, require_writable, write_whole
from verify.selection import UnknownClaim, select
from verify.serialize import to_json

TIMEOUTS: dict[Effort, float] = {"quick": 180, "standard": 300, "deep": 3600}
MOST_DEFAULT_JOBS = 8

EffortOption = Annotated[Effort, typer.Option(help="How far to push each check.")]


def _select(only: Sequence[str], *, with_findings: bool = True) -> list[Claim]:
    from verify.ledger import SECTIONS

    try:
        return select(SECTIONS, only, with_findings=with_findings)
    except UnknownClaim as error:
        raise UsageError(str(error)) from None


def _default_jobs() -> int:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    return min(cores, MOST_DEFAULT_JOBS)


def _require_coq() -> None:
    from verify.formal import CoqMissing, coq_version

    try:
        coq_version()
    except CoqMissing as error:
        raise UsageError(str(error)) from None


def _read(paper: Path) -> dict[str, Any]:
    from verify.paper import BadSource, read_paper

    try:
        return read_paper(paper)
    except BadSource as error:
        raise UsageError(str(error)) from None


def _prepare(out: Path) -> tuple[Path, Path]:
    try:
        out.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise UsageError(f"cannot make the folder {out}: {error.strerror}") from None
    files = out / "report.json", out / "report.html"
    for file in files:
        require_writable(file)
    return files


def verify(
    context: typer.Context,
    only: Annotated[
        list[str] | None,
        typer.Option(
            metavar="ID", help="Run one claim and its findings: an id, number or pattern. Repeatable."
        ),
    ] = None,
    effort: EffortOption = "standard",
    seed: Annotated[
        int, typer.Option(min=0, max=2**53, metavar="N", help="Seed of every random choice.")
    ] = 0,
    jobs: Annotated[
        int | None, typer.Option(min=1, max=256, metavar="N", help="Worker processes; one a core by default.")
    ] = None,
    out: Annotated[Path, typer.Option(metavar="DIR", help="Folder of the report.")] = Path("gaffke-report"),
    timeout: Annotated[
        float | None, typer.Option(metavar="SECONDS", help="Give up on a check after this long.")
    ] = None,
    formal: Annotated[bool, typer.Option("--formal", help="Also check the Coq proofs. Needs Coq.")] = False,
    paper: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Also read the paper's LaTeX source.")
    ] = None,
    json: Json = False,
    version: Version = False,
) -> None:
    """Check the paper arXiv:2607.18661 claim by claim, and write report.json and report.html.

    \b
    Examples:
      gaffke-verify
      gaffke-verify --only thm:master --effort deep
      gaffke-verify --formal
    """
    if context.invoked_subcommand:
        sources = {name: context.get_parameter_source(name) for name in context.params}
        if given := [name for name, source in sources.items() if source and source.name == "COMMANDLINE"]:
            raise UsageError(f"--{given[0]} before '{context.invoked_subcommand}' would have no effect")
        return
    if timeout is not None and not timeout > 0:
        raise UsageError(f"--timeout must be a positive number of seconds, not {timeout:g}")
    start = time.perf_counter()
    claims = _select(only or [])
    if formal:
        _require_coq()
    json_file, html_file = _prepare(out)
    reading = _read(paper) if paper else None

    from verify.cli.progress import prove_with_progress, run_with_progress
    from verify.cli.summary import print_report
    from verify.ledger import SECTIONS
    from verify.ledger.slips import SLIPS
    from verify.report import render
    from verify.verdicts import build_report, is_clean

    # Unwinding stops the workers at once; the default action would leave them to notice for themselves.
    signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
    jobs, timeout = jobs or _default_jobs(), timeout or TIMEOUTS[effort]
    results = run_with_progress(claims, effort, seed, jobs, timeout)
    coq = prove_with_progress(claims, seed, jobs, timeout) if formal else None
    report = build_report(SECTIONS, results, effort, seed, slips=SLIPS, coq=coq, reading=reading)
    page = render(report)
    write_whole(json_file, to_json(report) + "\n")
    write_whole(html_file, page)
    if json:
        print_json(report)
    else:
        print_report(report, time.perf_counter() - start, html_file)
    raise typer.Exit(int(not is_clean(report)))


def list_claims(json: Json = False) -> None:
    """List the claims of the ledger, without running them."""
    from verify.cli.summary import print_list
    from verify.ledger import CLAIMS, SECTIONS
    from verify.ledger.slips import SLIPS
    from verify.verdicts import Judge, describe_claim

    judge = Judge(CLAIMS, {})
    entries = [
        describe_claim(claim, section, judge, SLIPS) for section in SECTIONS for claim in section.claims
    ]
    if json:
        print_json({"claims": entries})
    else:
        print_list(entries)


def show(
    claim_id: Annotated[str, typer.Argument(metavar="ID", help="An id, a label or a number of the paper.")],
    effort: EffortOption = "standard",
    json: Json = False,
) -> None:
    """Show a claim with its checks, without running them."""
    from verify.cli.summary import print_claim
    from verify.ledger import CLAIMS, SECTIONS
    from verify.ledger.slips import SLIPS
    from verify.verdicts import Judge, describe_check, describe_claim

    judge = Judge(CLAIMS, {})
    chosen = {claim.id for claim in _select([claim_id], with_findings=False)}
    entries = [
        {
            **describe_claim(claim, section, judge, SLIPS),
            "assumes": judge.assumes(claim, name_unrun=False),
            "checks": [describe_check(check, effort, {}) for check in claim.checks if check.runs_at(effort)],
        }
        for section in SECTIONS
        for claim in section.claims
        if claim.id in chosen
    ]
    if json:
        print_json({"claims": entries})
    else:
        for entry in entries:
            print_claim(entry)
