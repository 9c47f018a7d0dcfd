"""From the results of checks to the report's document: verdicts, how far each claim got, what it assumes."""

import platform
import shlex
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from importlib.metadata import version
from typing import Any

from verify.claims import Check, Claim, Effort, Section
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

    def __init__(self, claims: Mapping[str, Claim], results: Results) -> None:
        self.claims = claims
        self.results = results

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

    def _can_rest_on(self, used: Claim) -> bool:
        if not self.checks(used):
            return used.cited or (used.complete and all(map(self._can_rest_on, self._used(used))))
        return self.verdict(used) not in TROUBLE and (used.cited or self.established(used) == "in full")

    def established(self, claim: Claim) -> str:
        if self.verdict(claim) in TROUBLE:
            return "not established"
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
            if used.cited:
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
        "scope": check.scope_at(effort, evidence),
        "control_statement": check.control.description,
    }


def describe_claim(claim: Claim, section: Section) -> Entry:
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
        "finding": claim.finding and asdict(claim.finding),
    }


def build_report(sections: Sequence[Section], results: Results, effort: Effort, seed: int) -> Entry:
    """The content of `report.json`, for the claims of `sections` that have results."""
    judge = Judge({claim.id: claim for section in sections for claim in section.claims}, results)
    entries = [
        {
            **describe_claim(claim, section),
            "verdict": judge.verdict(claim),
            "established": judge.established(claim),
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
    }
