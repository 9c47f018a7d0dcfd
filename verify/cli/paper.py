"""The command that reads the paper's source."""

import textwrap
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

import typer

from verify.cli.console import Json, UsageError, print_json, printable

_MISSING_SHOWN = 15
_USERS_SHOWN = 8
_VERDICTS = {
    "agrees": "The source agrees with the ledger.",
    "changed": "The source has changed: a person must look at the passages above.",
    "refuted": "The source is refuted: it has a false formula or figure.",
}


def paper(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="A .tex file, a folder or a .tar.gz.")],
    json: Json = False,
) -> None:
    """Read the paper's LaTeX source, and say what is confirmed, false or changed.

    The file is parsed, and never run.

    \b
    Example:
      gaffke-verify paper arXiv-2607.18661.tar.gz
    """
    from verify.paper import BadSource, read_paper

    try:
        document = read_paper(file)
    except BadSource as error:
        raise UsageError(str(error)) from None
    if json:
        print_json(document)
    else:
        print_reading(document)
    raise typer.Exit(0 if document["verdict"] == "agrees" else 1)


def print_reading(document: dict[str, Any]) -> None:
    """The known findings at their lines, then the passages that need a look, then the verdict."""
    passages = document["passages"]
    _print_notes(passages)
    missing = sorted((p for p in passages if p["state"] == "missing"), key=lambda p: p["kind"] != "statement")
    for passage in missing[:_MISSING_SHOWN]:
        _print_passage(passage)
    if len(missing) > _MISSING_SHOWN:
        print(f"{len(missing) - _MISSING_SHOWN} more passages are missing; --json lists them all.\n")
    for state in ("new", "changed", "refuted"):
        for passage in passages:
            if passage["state"] == state:
                _print_passage(passage)
    counts = Counter(passage["state"] for passage in passages)
    states = ("confirmed", "unchanged", "refuted", "changed", "missing", "new")
    print(f"{len(passages)} passages: {', '.join(f'{counts[s]} {s}' for s in states if counts[s])}.")
    methods = Counter(passage["method"] for passage in passages if passage["state"] == "confirmed")
    if methods:
        _say(f"Confirmed by: {', '.join(f'{name} {count}' for name, count in methods.most_common())}.", "")
    print(_VERDICTS[document["verdict"]])


def _place(passage: dict[str, Any]) -> str:
    return printable(f"{passage['file']}:{passage['line']}")


def _say(text: str, indent: str = "    ") -> None:
    print(textwrap.fill(printable(text), 110, initial_indent=indent, subsequent_indent=indent + "  "))


def _print_notes(passages: list[dict[str, Any]]) -> None:
    from verify.ledger import CLAIMS
    from verify.ledger.slips import SLIPS
    from verify.report.plaintext import as_text

    slips = {slip.id: slip for slip in SLIPS}
    shown = set()
    for passage in passages:
        for name in [name for name in (*passage["findings"], *passage["slips"]) if name not in shown]:
            shown.add(name)
            finding = None if name in slips else CLAIMS[name].finding
            print(f"{_place(passage)}: known {finding.kind if finding else 'slip'}, {name}")
            _say(as_text((finding or slips[name]).problem))
    if shown:
        print()


def _print_passage(passage: dict[str, Any]) -> None:
    names = dict.fromkeys(name for name in (passage["label"], passage["claim"]) if name)
    print(
        f"{_place(passage)}: {passage['state']} {passage['kind']} {printable(', in '.join(names))}".rstrip()
    )
    if passage["text"]:
        _say(passage["text"])
    _say(passage["detail"])
    if users := passage["used_by"]:
        more = f" and {len(users) - _USERS_SHOWN} more" if len(users) > _USERS_SHOWN else ""
        _say(f"Used by {', '.join(users[:_USERS_SHOWN])}{more}.")
    print()
