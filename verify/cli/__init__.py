"""The `gaffke-verify` command. Subcommands import their machinery when called, so that `--help` is quick."""

from collections.abc import Sequence

from gaffke.cli.console import new_app, run
from verify.cli import coverage, improve, ledger, paper, referee

app = new_app()
app.callback(invoke_without_command=True)(ledger.verify)
app.command("list")(ledger.list_claims)
app.command()(ledger.show)
app.command()(paper.paper)
app.command()(referee.rule)
app.command()(referee.numerics)
app.command()(referee.vectors)
app.command()(coverage.coverage)
app.command(context_settings=improve.SETTINGS)(improve.improve)
app.command()(improve.recheck)


def main(arguments: Sequence[str] | None = None) -> int:
    return run(app, "gaffke-verify", arguments)
