"""Running the chosen claims while a terminal, if there is one, shows how far the run has got."""

from collections.abc import Sequence

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeElapsedColumn
from rich.table import Column
from rich.text import Text

from verify.claims import Claim, Effort
from verify.outcome import Result
from verify.verdicts import Entry, Results
from verify.workers import Task, run_tasks


def _display(console: Console) -> Progress:
    # No refresh thread and no redirected streams: workers are forked while the display is live.
    return Progress(
        BarColumn(bar_width=20),
        MofNCompleteColumn(),
        TimeElapsedColumn(),
        TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1)),
        console=console,
        auto_refresh=False,
        transient=True,
        redirect_stdout=False,
        redirect_stderr=False,
        expand=True,
        disable=not console.file.isatty(),
    )


def run_with_progress(
    claims: Sequence[Claim], effort: Effort, seed: int, jobs: int, timeout: float
) -> Results:
    by_id = {claim.id: claim for claim in claims}
    tasks = [
        Task(claim.id, position)
        for claim in claims
        for position, check in enumerate(claim.checks)
        if check.runs_at(effort)
    ]
    console = Console(stderr=True)
    watched = console.file.isatty()
    display = _display(console)
    bar = display.add_task("", total=len(tasks))

    def waiting(running: Sequence[Task]) -> None:
        display.update(bar, description=", ".join(dict.fromkeys(t.claim_id for t in running)), refresh=True)

    results: dict[tuple[str, int], Result] = {}
    with display:
        finished = run_tasks(
            by_id, tasks, effort=effort, seed=seed, jobs=jobs, timeout=timeout, waiting=waiting
        )
        for task, result in finished:
            results[task] = result
            display.advance(bar)
            if watched:
                check = by_id[task.claim_id].checks[task.position]
                word, style = (
                    (check.grade, "green") if result.outcome == "passed" else (result.outcome, "red")
                )
                line = Text.assemble((f"{word:<11}", style), f"{task.claim_id}  ", (check.name, "dim"))
                console.print(line, no_wrap=True, overflow="ellipsis")
    return results


def prove_with_progress(claims: Sequence[Claim], seed: int, jobs: int, timeout: float) -> Entry:
    from verify.formal import check_development

    with _display(Console(stderr=True)) as display:
        bar = display.add_task("", total=None)

        def show(done: int, total: int, running: Sequence[str]) -> None:
            display.update(bar, completed=done, total=total, description=f"Coq: {', '.join(running)}")
            display.refresh()

        chosen = [claim.id for claim in claims]
        return check_development(claims=chosen, seed=seed, jobs=jobs, timeout=timeout, progress=show)
