"""From the results of checks to the report's document: verdicts, how far each claim got, what it assumes."""

import platform
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from verify.claims import Check, Claim, Effort, Section, Slip
from verify.outcome import Result

SCHEMA = 1
PAPER = "arXiv:2607.18661"
VERDICTS = ("holds", "erratum", "query", "fails", "undecided")
EXTENTS = ("in full", "in part", "by instances", "not established")
GRADES = ("proved", "certified", "tested", "reproduced")
TROUBLE = ("fails", "undecided")
LIBRARIES = (
    "gaffke-verify", "numpy", "scipy", "numba", "sympy", "mpmath", "python-flint", "z3-solver", "hypothesis",
)  # fmt: skip

Results = Mapping[tuple[str, int], Result]
"""By claim id and the check's position in its claim."""

Entry = dict[str, Any]


class Judge:
    """Judges the claims that were run. One that is used but was not run counts as an assumption."""

    def __init__(
        self, claims: Mapping[str, Claim], results: Results, formal: Mapping[str, Entry] | None = None
    ) -> None:
        self.claims = claims
        self.results = results
        self.formal = formal or {}
        """By claim id, the theorems that Coq accepted in this run."""

    def checks(self, claim: Claim) -> list[tuple[Check, Result]]:
        keyed = (((claim.id, position), check) for position, check in enumerate(claim.checks))
        return [(check, self.results[key]) for key, check in keyed if key in self.results]

    def verdict(self, claim: Claim) -> str:
        outcomes = {result.outcome for _, result in self.checks(claim)}
        if "failed" in outcomes:
            return "fails"
        if outcomes != {"passed"}:
            return "undecided"
        if claim.finding is None:
            return "holds"
        needed = {"grounds", "repair"} if claim.finding.kind == "erratum" else {"grounds"}
        return (
            claim.finding.kind if needed <= {check.role for check, _ in self.checks(claim)} else "undecided"
        )

    def _used(self, claim: Claim) -> list[Claim]:
        return [self.claims[label] for label in claim.uses if label in self.claims]

    def _is_formal(self, claim: Claim) -> bool:
        return claim.id in self.formal and not self.formal[claim.id]["leaves"]

    def _is_whole(self, claim: Claim) -> bool:
        """Whether the suite establishes all of it: in this run, or if it was left out, in a whole one."""
        if not self.checks(claim):
            return claim.complete and all(map(self._can_rest_on, self._used(claim)))
        return self.established(claim) == "in full"

    def _is_given(self, claim: Claim) -> bool:
        return claim.cited and not self._is_whole(claim)

    def _can_rest_on(self, used: Claim) -> bool:
        if self.checks(used) and self.verdict(used) in TROUBLE:
            return False
        return used.cited or self._is_whole(used)

    def given(self, claim: Claim) -> list[str]:
        """The cited results that the claim rests on, however indirectly, and the suite does not prove."""
        if self._is_formal(claim):
            return []
        found = ([used.id] if self._is_given(used) else self.given(used) for used in self._used(claim))
        return list(dict.fromkeys(label for labels in found for label in labels))

    def established(self, claim: Claim) -> str:
        if self.verdict(claim) in TROUBLE:
            return "not established"
        if self._is_formal(claim):
            return "in full"
        proofs = sum(check.grade == "proved" for check, _ in self.checks(claim))
        if not proofs:
            return "by instances"
        none_skipped = proofs == sum(check.grade == "proved" for check in claim.checks)
        whole = claim.complete and none_skipped and all(map(self._can_rest_on, self._used(claim)))
        return "in full" if whole else "in part"

    def assumes(self, claim: Claim, *, name_unrun: bool = True) -> list[str]:
        found = list(claim.assumes)
        for used in self._used(claim):
            name = f"{used.id} ({f'{used.number}, ' if used.number else ''}{used.title})"
            if self._is_given(used):
                found.append(f"{name}, which the paper cites")
                continue
            if name_unrun and not self.checks(used):
                found.append(f"{name}, which this run left out")
            found += self.assumes(used, name_unrun=name_unrun)
        return list(dict.fromkeys(found))


def replay_command(claim_id: str, effort: Effort, seed: int) -> str:
    return f"gaffke-verify --only {shlex.quote(claim_id)} --effort {effort} --seed {seed}"


def describe_check(check: Check, effort: Effort, evidence: Mapping[str, Any]) -> Entry:
    """What the ledger says of a check, whether or not it has been run."""
    return {
        "name": check.name,
        "grade": check.grade,
        "role": check.role,
        "source": check.source,
        "scope": check.scope_at(effort, evidence),
        "control_statement": check.control.description,
    }


def describe_claim(claim: Claim, section: Section, judge: Judge, slips: Sequence[Slip] = ()) -> Entry:
    """What the ledger says of a claim, whether or not it has been run."""
    return {
        "id": claim.id,
        "number": claim.number,
        "title": claim.title,
        "section": section.title,
        "of_paper": section.of_paper,
        "statement": claim.statement,
        "covers": list(claim.covers),
        "uses": list(claim.uses),
        "given": judge.given(claim),
        "finding": claim.finding and asdict(claim.finding),
        "findings": [c.id for c in judge.claims.values() if c.finding and c.finding.on == claim.id],
        "slips": [slip.id for slip in slips if slip.claim == claim.id],
    }


def build_report(
    sections: Sequence[Section],
    results: Results,
    effort: Effort,
    seed: int,
    *,
    slips: Sequence[Slip] = (),
    coq: Entry | None = None,
    reading: Entry | None = None,
) -> Entry:
    """The content of `report.json`, for the claims of `sections` that have results.

    `coq` is what `verify.formal.check_development` found, and `reading` what `verify.paper.read_paper` did.
    """
    formal = coq["theorems"] if coq else {}
    judge = Judge({claim.id: claim for section in sections for claim in section.claims}, results, formal)
    entries = [
        {
            **describe_claim(claim, section, judge, slips),
            "verdict": judge.verdict(claim),
            "established": judge.established(claim),
            "formal": formal.get(claim.id),
            "passages": reading and [p for p in reading["passages"] if p["claim"] == claim.id],
            "assumes": judge.assumes(claim),
            "replay": replay_command(claim.id, effort, seed),
            "checks": [
                {
                    **describe_check(check, effort, result.evidence),
                    **asdict(result),
                    "seconds": round(result.seconds, 3),
                }
                for check, result in judge.checks(claim)
            ],
        }
        for section in sections
        for claim in section.claims
        if judge.checks(claim)
    ]
    return {
        "schema": SCHEMA,
        "paper": PAPER,
        "seed": seed,
        "effort": effort,
        "ledger_size": len(judge.claims),
        "versions": {"python": platform.python_version(), **{name: version(name) for name in LIBRARIES}},
        "claims": entries,
        "slips": [asdict(slip) for slip in slips if any(slip.id in entry["slips"] for entry in entries)],
        "coq": coq and {key: value for key, value in coq.items() if key != "theorems"},
        "reading": reading,
    }


def is_clean(report: Entry) -> bool:
    """Whether the run found nothing wrong. Confirmed errata and queries are findings, not failures."""
    return not (
        any(claim["verdict"] in TROUBLE for claim in report["claims"])
        or (report["coq"] and report["coq"]["problems"])
        or (report["reading"] and report["reading"]["verdict"] != "agrees")
    )
