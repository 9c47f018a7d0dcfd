"""The ledger against the paper's list of labels, and every check of a quick run with its control."""

import csv
import graphlib
import inspect
import re
from importlib import import_module
from importlib.resources import files

import pytest

from verify.claims import EFFORTS, PLACEHOLDER
from verify.ledger import CLAIMS, SECTIONS
from verify.ledger.slips import SLIPS
from verify.outcome import run_check
from verify.report.mathtext import as_html
from verify.report.plaintext import as_text

LABELS = {
    row["id"]: row
    for row in csv.DictReader(
        files("verify.ledger").joinpath("labels.tsv").read_text().splitlines(), delimiter="\t"
    )
}
OF_PAPER = [claim for section in SECTIONS if section.of_paper for claim in section.claims]
QUICK = [
    pytest.param(claim, check, id=f"{claim.id}: {check.name}")
    for claim in CLAIMS.values()
    for check in claim.checks
    if check.runs_at("quick")
]


def badly_typeset(texts):
    """The texts in which LaTeX would show through, on the page or in the terminal."""
    return [text for text in texts if re.search(r'[\\$]|class="tex"', as_html(text)) or "$" in as_text(text)]


def test_no_symbol_of_a_statement_vanishes_in_the_terminal():
    macros = {name for claim in CLAIMS.values() for name in re.findall(r"\\([a-zA-Z]+)", claim.statement)}
    lost = {name for name in macros if as_text(f"$\\{name}{{K}}{{L}}$") in ("KL", "K", "L", "")}
    assert lost <= {"left", "right", "mathrm", "operatorname"}


def test_every_label_of_the_paper_is_covered():
    assert set(LABELS) - {label for claim in OF_PAPER for label in (claim.id, *claim.covers)} == set()


def test_no_claim_names_a_label_that_the_paper_lacks():
    ids = {claim.id for claim in OF_PAPER if not claim.id.startswith("text:")}
    assert (ids | {label for claim in CLAIMS.values() for label in claim.covers}) - set(LABELS) == set()


def test_numbers_are_the_papers():
    numbered = {label: row["number"] for label, row in LABELS.items() if row["number"][0].isdigit()}
    assert {label: CLAIMS[label].number for label in numbered} == numbered


def test_findings_and_slips_stand_on_claims_of_the_paper():
    concerned = {claim.finding.on for claim in CLAIMS.values() if claim.finding and claim.finding.on}
    assert concerned and all(CLAIMS[label].number for label in concerned)
    assert {slip.claim for slip in SLIPS} <= {claim.id for claim in OF_PAPER}
    assert badly_typeset([text for slip in SLIPS for text in (slip.problem, slip.repair)]) == []


def test_every_source_leads_to_its_function():
    for check in (check for claim in CLAIMS.values() for check in claim.checks):
        file, name = check.source.split(":")
        module = import_module(file.removesuffix(".py").replace("/", "."))
        assert module.__file__.endswith(file) and getattr(module, name) is check.function


def test_ids_are_unique_and_no_claim_rests_on_itself():
    assert len(CLAIMS) == sum(len(section.claims) for section in SECTIONS)
    order = graphlib.TopologicalSorter({claim.id: claim.uses for claim in CLAIMS.values()}).static_order()
    assert set(order) == set(CLAIMS)


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
def test_claim_is_well_formed(claim):
    roles = {check.role for check in claim.checks if check.runs_at("quick")}
    needed = (
        {"erratum": {"grounds", "repair"}, "query": {"grounds"}}[claim.finding.kind]
        if claim.finding
        else set()
    )
    assert roles and needed <= roles
    assert len({check.name for check in claim.checks}) == len(claim.checks)
    assert not claim.complete or any(check.grade == "proved" for check in claim.checks)
    texts = [claim.statement, *claim.assumes, *(vars(claim.finding).values() if claim.finding else ())]
    for check in claim.checks:
        texts += [check.control.description]
        for effort in EFFORTS:
            inspect.signature(check.function).bind_partial(**check.arguments(effort, control=True))
        assert check.control.changes
        assert check.grade != "tested" or re.search(r"<<|\d", check.scope)
    assert badly_typeset(texts) == []
    assert not re.search(r"[\\$]", claim.title + "".join(check.name for check in claim.checks))


@pytest.mark.parametrize(("claim", "check"), QUICK)
def test_check_passes_and_its_control_is_refuted(claim, check):
    result = run_check(claim.id, check, "quick", seed=0)
    assert (result.outcome, result.control) == ("passed", "refuted"), (result.reason, result.evidence)
    evidence = result.evidence
    assert set(PLACEHOLDER.findall(check.scope)) <= {*check.args, *evidence}
    captions = [item["caption"] for key in ("tables", "figures") for item in evidence.get(key, [])]
    texts = [check.scope_at("quick", evidence), evidence["summary"], *evidence.get("steps", []), *captions]
    for table in evidence.get("tables", []):
        texts += [cell for row in (table["columns"], *table["rows"]) for cell in row]
    texts += [result.control_reason]
    assert badly_typeset(texts) == []
