"""The ledger and a run's report, as text for a terminal."""

import json
import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from itertools import groupby
from pathlib import Path

from rich.console import Console
from rich.text import Text

from gaffke.cli.console import printable
from verify.cli.paper import print_reading
from verify.ledger import CLAIMS
from verify.ledger.slips import SLIPS
from verify.report.plaintext import as_text
from verify.verdicts import GRADES, TROUBLE, VERDICTS, Entry
from verify.wording import JUDGEMENT, WORDINGS, source_state, wording

COLOURS = {"holds": "green", "erratum": "magenta", "query": "yellow", "fails": "red", "undecided": "red"}
WIDEST = 110
LONGEST_VALUE = 400

console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)


def _paragraph(label: str, text: str, indent: int = 2) -> None:
    lead = " " * indent + (f"{label}: " if label else "")
    width = max(40, min(console.width, WIDEST))
    following = " " * (indent + 2 * bool(label))
    console.print(
        textwrap.fill(text, width, initial_indent=lead, subsequent_indent=following, break_on_hyphens=False)
    )


def _tally(words: Iterable[str], order: Sequence[str], form: str = "{count} {word}") -> str:
    counts = Counter(words)
    return ", ".join(form.format(count=counts[word], word=word) for word in order if counts[word])


def _rows(entries: Sequence[Entry]) -> Iterable[tuple[Entry, str]]:
    """Each claim with its number and id in aligned columns, under its section's heading."""
    number_width = max(len(entry["number"]) for entry in entries)
    id_width = max(len(entry["id"]) for entry in entries)
    for section, members in groupby(entries, key=lambda entry: entry["section"]):
        console.print(section, style="bold")
        for entry in members:
            yield entry, f"  {entry['number']:<{number_width}}  {entry['id']:<{id_width}}  "


def _remarks(entry: Entry, verdicts: Mapping[str, str]) -> str:
    """What a claim's line must not leave out. A finding is only suspected until a run confirms it."""
    remarks = [f"given {', '.join(entry['given'])}"] if entry["given"] else []
    if entry.get("formal") and entry["formal"]["leaves"]:
        remarks.append("Coq leaves a part out")
    if state := source_state(entry):
        remarks.append(f"in the source: {state}")
    for label in entry["findings"]:
        finding = CLAIMS[label].finding
        kind = finding.kind if finding else "finding"
        remarks.append(f"{'' if verdicts.get(label) == kind else 'suspected '}{kind}: {label}")
    return "".join(f"; {remark}" for remark in remarks)


def print_list(entries: Sequence[Entry]) -> None:
    for entry, lead in _rows(entries):
        console.print(lead + entry["title"] + _remarks(entry, {}))


def print_claim(entry: Entry) -> None:
    console.print("  ".join(filter(None, [entry["id"], entry["number"], entry["title"]])), style="bold")
    _paragraph("", as_text(entry["statement"]))
    if finding := entry["finding"]:
        _paragraph(f"Suspected {finding['kind']}", as_text(finding["problem"]))
    for label in entry["findings"]:
        if other := CLAIMS[label].finding:
            _paragraph(f"Suspected {other.kind} {label}", as_text(other.problem))
    for slip in SLIPS:
        if slip.id in entry["slips"]:
            _paragraph("Editorial slip", as_text(slip.problem))
    for key in ("covers", "uses", "given"):
        if entry[key]:
            _paragraph(key.capitalize(), ", ".join(entry[key]))
    for assumption in entry["assumes"]:
        _paragraph("Assumes", as_text(assumption))
    for check in entry["checks"]:
        console.print(f"  [{check['grade']}] {as_text(check['name'])}")
        _paragraph("Scope", as_text(check["scope"]), indent=4)
        _paragraph("Control", as_text(check["control_statement"]), indent=4)
        console.print(f"    Source: {check['source']}")
    console.print(f"  Run it: gaffke-verify --only {entry['id']}")


def _print_trouble(entry: Entry) -> None:
    for check in entry["checks"]:
        if check["outcome"] == "passed":
            continue
        _paragraph(f"{check['name']} {check['outcome']}", as_text(check["reason"]))
        console.print(f"    source: {check['source']}")
        for name, value in check["evidence"].get("counterexample", {}).items():
            shown = value if isinstance(value, str) else json.dumps(value)
            if len(shown) > LONGEST_VALUE:
                shown = f"{shown[:LONGEST_VALUE]} ... (whole in report.json)"
            console.print(f"    counterexample: {name} = {shown}")
        if "traceback" in check["evidence"]:
            console.print(f"    at {check['evidence']['traceback'][-1]}")
    console.print(f"  Replay: {entry['replay']}")


def _print_coq(coq: Entry) -> None:
    for problem in coq["problems"]:
        console.print(Text.assemble(("Coq: ", "red"), printable(problem)))
    if not coq["problems"]:
        console.print(
            f"Coq {printable(coq['version'])}: every source compiles, and its K is the oracle's and gaffke's "
            f"at {len(coq['values'])} points"
        )


def print_report(report: Entry, seconds: float, page: Path) -> None:
    entries = report["claims"]
    found = {entry["id"]: entry["verdict"] for entry in entries}
    for entry, lead in _rows(entries):
        verdict = (f"{entry['verdict']:<11}", COLOURS[entry["verdict"]])
        passed = sum(check["outcome"] == "passed" for check in entry["checks"])
        checks = f"{passed}/{len(entry['checks'])} checks"
        console.print(Text.assemble(lead, verdict, f"{wording(entry):<20}", checks, _remarks(entry, found)))
    for verdict_name in VERDICTS[1:]:
        for entry in (entry for entry in entries if entry["verdict"] == verdict_name):
            console.print(Text.assemble("\n", (verdict_name, COLOURS[verdict_name]), f" {entry['id']}"))
            if verdict_name in TROUBLE:
                _print_trouble(entry)
            else:
                _paragraph("", as_text(entry["finding"]["problem"]))
    if report["slips"]:
        console.print("\nEditorial slips, found by reading")
    for slip in report["slips"]:
        _paragraph(slip["where"], as_text(slip["problem"]))
    if report["reading"]:
        console.print("\nThe paper's source", style="bold")
        print_reading(report["reading"])
    console.print()
    for of_paper, name in ((True, "Claims of the paper"), (False, "Claims of this project")):
        if group := [entry for entry in entries if entry["of_paper"] == of_paper]:
            verdicts = _tally((entry["verdict"] for entry in group), VERDICTS, "{word} {count}")
            console.print(f"{name}: {len(group)} ({verdicts})", style="bold")
            if holding := [wording(entry) for entry in group if entry["verdict"] == "holds"]:
                console.print(f"  Of those that hold: {_tally(holding, WORDINGS, '{word} {count}')}")
    console.print(f"  {JUDGEMENT}")
    checks_run = [check for entry in entries for check in entry["checks"]]
    grades = [check["grade"] for check in checks_run if check["outcome"] == "passed"]
    detail = f", each with its control refuted ({_tally(grades, GRADES)})" if grades else ""
    console.print(f"Checks: {len(grades)} of {len(checks_run)} passed{detail}")
    if report["coq"]:
        _print_coq(report["coq"])
    console.print(f"Effort {report['effort']}, seed {report['seed']}, {seconds:.0f} s. Report: {page}")
