"""The referee's report: one self-contained page, drawn from the content of `report.json` alone."""

from collections import Counter
from itertools import groupby

from jinja2 import Environment, PackageLoader, StrictUndefined

from proofs.engine.derivation import PROSE
from verify.report.mathtext import as_html
from verify.verdicts import GRADES, SCHEMA, TROUBLE, VERDICTS, Entry
from verify.wording import JUDGEMENT, UNSETTLED, WORDINGS, source_state, wording

KINDS = {
    "thm": "Theorem", "lem": "Lemma", "prop": "Proposition", "cor": "Corollary", "def": "Definition",
    "rem": "Remark", "tab": "Table", "fig": "Figure",
}  # fmt: skip
PLACED = ("summary", "steps", "tables", "figures")
"""The keys of the evidence that have a place of their own on the page."""


def _heading(claim: Entry) -> str:
    """The paper's name for a claim, such as "Theorem 2.2"."""
    number = claim["number"]
    kind = KINDS.get(claim["id"].partition(":")[0], "")
    return f"{kind} {number}".strip() if number[:1].isdigit() else number


def _with_every_field(report: Entry) -> Entry:
    """A report of release 0.1 lacks the fields that were added to schema 1 after it."""
    claims = [
        {"given": [], "findings": [], "slips": [], "formal": None, "passages": None}
        | claim
        | {"checks": [{"source": "", "obligations": []} | check for check in claim["checks"]]}
        for claim in report["claims"]
    ]
    return {"slips": [], "coq": None, "reading": None} | report | {"claims": claims}


def _steps(check: Entry) -> list[tuple[str, list[Entry]]]:
    """Each sentence of a derivation with the queries submitted for it, then any other query's sentence."""
    queries: dict[str, list[Entry]] = {}
    for query in check["obligations"]:
        queries.setdefault(f"{query['sentence']} ({query['engine']}).", []).append(query)
    steps = [(step, queries.pop(step, [])) for step in check["evidence"].get("steps", [])]
    return [*steps, *queries.items()]


def render(report: Entry) -> str:
    """The page for a document read from `report.json`."""
    from verify.report.figures import figure_as_svg

    if report.get("schema") != SCHEMA:
        raise ValueError(f"the report has schema {report.get('schema')!r}; this release reads {SCHEMA}")
    environment = Environment(
        loader=PackageLoader("verify.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters.update(
        math=as_html,
        heading=_heading,
        svg=figure_as_svg,
        wording=wording,
        steps=_steps,
        source_state=source_state,
    )
    report = _with_every_field(report)
    claims = report["claims"]
    of_paper = [claim for claim in claims if claim["of_paper"]]
    return environment.get_template("page.html").render(
        report=report,
        sections=[(title, list(members)) for title, members in groupby(claims, lambda c: c["section"])],
        present={claim["id"]: claim for claim in claims},
        of_paper=of_paper,
        verdicts=Counter(claim["verdict"] for claim in of_paper),
        wordings=Counter(wording(claim) for claim in of_paper if claim["verdict"] == "holds"),
        own=Counter(claim["verdict"] for claim in claims if not claim["of_paper"]),
        passed=Counter(c["grade"] for claim in claims for c in claim["checks"] if c["outcome"] == "passed"),
        check_count=sum(len(claim["checks"]) for claim in claims),
        trouble=[claim for claim in claims if claim["verdict"] in TROUBLE],
        findings=[claim for kind in ("erratum", "query") for claim in claims if claim["verdict"] == kind],
        VERDICTS=VERDICTS,
        WORDINGS=WORDINGS,
        JUDGEMENT=JUDGEMENT,
        UNSETTLED=UNSETTLED,
        GRADES=GRADES,
        PLACED=PLACED,
        PROSE=PROSE,
    )
