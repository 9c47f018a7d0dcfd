import os
import random
import signal
import time

import pytest

from proofs.evidence import Undecided, require
from verify.claims import ByEffort, Check, Claim, Control, Finding, Section
from verify.outcome import run_check
from verify.selection import UnknownClaim, select
from verify.verdicts import build_report
from verify.wording import wording
from verify.workers import Task, run_tasks


def square(root=3, claimed=9):
    require(root * root == claimed, "not the square", root=root)
    return {"square": root * root}


def check(function=square, grade="proved", control=None, **more):
    return Check(
        "check", grade, "the square is <<square>>", function, control or Control("10", claimed=10), **more
    )


def claim(label, *checks, **more):
    return Claim(label, more.pop("number", ""), "title", "statement", checks or (check(),), **more)


def judged(*claims, leave_out=(), **more):
    results = {
        (c.id, i): run_check(c.id, item, "quick", 0)
        for c in claims
        for i, item in enumerate(c.checks)
        if c.id not in leave_out and item.runs_at("quick")
    }
    report = build_report([Section("s", claims)], results, "quick", 0, **more)
    return {entry["id"]: entry for entry in report["claims"]}


def gives_up(claimed=9):
    raise Undecided("too wide")


def control_crashes(claimed=9):
    return {"value": 1 / (10 - claimed)}


@pytest.mark.parametrize(
    ("item", "verdict", "outcome", "control"),
    [
        (check(), "holds", "passed", "refuted"),
        (check(args={"claimed": 8}), "fails", "failed", "not run"),
        (check(control=Control("still true", root=-3)), "fails", "failed", "survived"),
        (check(gives_up), "undecided", "undecided", "not run"),
        (check(lambda claimed=9: 1 / 0), "undecided", "crashed", "not run"),
        (check(lambda claimed=9: False), "undecided", "crashed", "not run"),
        (check(control_crashes), "undecided", "undecided", "undecided"),
    ],
)
def test_only_a_true_statement_with_a_refuted_control_holds(item, verdict, outcome, control):
    entry = judged(claim("a", item))["a"]
    result = entry["checks"][0]
    assert (entry["verdict"], result["outcome"], result["control"]) == (verdict, outcome, control)
    assert (entry["established"] == "not established") == (verdict != "holds")


def test_a_failure_keeps_its_counterexample():
    entry = judged(claim("a", check(args={"root": 4})))["a"]
    assert entry["checks"][0]["evidence"] == {"counterexample": {"root": 4}}
    assert entry["replay"] == "gaffke-verify --only a --effort quick --seed 0"


def test_scope_and_arguments_follow_the_effort():
    item = check(args={"root": ByEffort(3, 4, 200), "claimed": ByEffort(9, 16, 40_000)})
    assert item.scope_at("deep", run_check("a", item, "deep", 0).evidence) == "the square is 40,000"


def test_how_far_a_claim_is_established():
    entries = judged(
        claim("sampled", check(grade="tested"), complete=True),
        claim("step"),
        claim("whole", complete=True, assumes=("Fubini",)),
        claim("cited", cited=True, number="2.1"),
        claim("broken", check(args={"claimed": 8}), complete=True),
        claim("on whole", complete=True, uses=("whole", "cited")),
        claim("on step", complete=True, uses=("step",)),
        claim("on broken", complete=True, uses=("broken",)),
        claim("on on step", complete=True, uses=("on step",)),
        claim("proof left for deep", check(), check(effort="deep"), complete=True),
    )
    assert [label for label, entry in entries.items() if entry["established"] == "in full"] == [
        "whole",
        "on whole",
    ]
    assert entries["sampled"]["established"] == "by instances"
    assert entries["on whole"]["assumes"] == ["Fubini", "cited (2.1, title), which the paper cites"]


def test_no_flag_of_the_ledger_makes_a_claim_read_as_proved():
    claims = claim("a", complete=True), claim("b"), claim("c", check(grade="tested"), complete=True)
    assert [wording(entry) for entry in judged(*claims).values()] == [
        "steps checked",
        "some steps checked",
        "instances",
    ]


def test_only_an_accepted_theorem_of_a_claim_that_holds_reads_proved_in_coq():
    claims = claim("whole"), claim("part"), claim("broken", check(args={"claimed": 8})), claim("other")
    theorems = {"whole": {"leaves": ""}, "part": {"leaves": "The rest."}, "broken": {"leaves": ""}}
    entries = judged(*claims, coq={"theorems": theorems})
    assert [(wording(entry), entry["established"]) for entry in entries.values()] == [
        ("proved in Coq", "in full"),
        ("proved in Coq", "in part"),
        ("not established", "not established"),
        ("some steps checked", "in part"),
    ]
    assert entries["other"]["formal"] is None


@pytest.mark.parametrize("leave_out", [(), ("cited", "proved here")])
def test_a_cited_result_is_given_unless_the_suite_proves_it(leave_out):
    entries = judged(
        claim("cited", cited=True),
        claim("proved here", cited=True, complete=True),
        claim("direct", uses=("cited", "proved here")),
        claim("indirect", uses=("direct",)),
        claim("free", uses=("proved here",)),
        leave_out=leave_out,
    )
    assert [entries[label]["given"] for label in ("direct", "indirect", "free")] == [["cited"], ["cited"], []]


def test_a_cited_result_whose_proof_fails_is_given_again():
    cited = claim("cited", check(args={"claimed": 8}), cited=True, complete=True)
    entry = judged(cited, claim("a", complete=True, uses=("cited",)))["a"]
    assert (entry["given"], entry["established"]) == (["cited"], "in part")


def test_a_used_claim_that_was_not_run_is_an_assumption():
    entries = judged(claim("a", complete=True), claim("b", complete=True, uses=("a",)), leave_out={"a"})
    assert list(entries) == ["b"]
    assert entries["b"]["assumes"] == ["a (title), which this run left out"]


@pytest.mark.parametrize(
    ("kind", "roles", "verdict"),
    [
        ("erratum", ["grounds", "repair"], "erratum"),
        ("erratum", ["grounds"], "undecided"),
        ("query", ["grounds"], "query"),
        ("query", ["support"], "undecided"),
    ],
)
def test_a_finding_needs_its_grounds_confirmed(kind, roles, verdict):
    found = claim("a", *(check(role=role) for role in roles), finding=Finding(kind, "", "", ""))
    assert judged(found)["a"]["verdict"] == verdict


def run_all(claims, **options):
    settings = {"effort": "quick", "seed": 0, "jobs": 2, "timeout": 60} | options
    finished = run_tasks({c.id: c for c in claims}, [Task(c.id, 0) for c in claims], **settings)
    return {task.claim_id: result for task, result in finished}


def test_a_check_that_hangs_or_kills_its_process_stops_no_other():
    claims = [
        claim("hangs", check(lambda: time.sleep(600))),
        claim("killed", check(lambda: os.kill(os.getpid(), signal.SIGKILL))),
        claim("exits", check(lambda: os._exit(0))),
        claim("fine"),
    ]
    outcomes = {label: result.outcome for label, result in run_all(claims, jobs=1, timeout=3).items()}
    assert outcomes == {"hangs": "timed out", "killed": "crashed", "exits": "crashed", "fine": "passed"}


def test_evidence_depends_on_the_seed_and_not_on_the_jobs():
    def draw(seed, claimed=9):
        return square(claimed=claimed) | {"draw": random.Random(seed).random()}

    def draws(claims, **options):
        return {label: result.evidence["draw"] for label, result in run_all(claims, **options).items()}

    claims = [claim(label, check(draw)) for label in "abc"]
    first = draws(claims, jobs=1)
    assert len(set(first.values())) == 3
    assert draws(claims, jobs=3) == first != draws(claims, seed=1)
    assert draws(claims[2:]) == {"c": first["c"]}


@pytest.mark.parametrize(
    ("only", "expected"),
    [
        ([], ["thm:one", "thm:two", "lem:three"]),
        (["lem:three", "2.2"], ["thm:one", "lem:three"]),
        (["eq:inner"], ["thm:two"]),
        (["thm:*"], ["thm:one", "thm:two"]),
        (["3. *"], ["lem:three"]),
    ],
)
def test_selection(only, expected):
    sections = [
        Section("2. First", (claim("thm:one", number="2.2"), claim("thm:two", covers=("eq:inner",)))),
        Section("3. Second", (claim("lem:three"),)),
    ]
    assert [chosen.id for chosen in select(sections, only)] == expected
    with pytest.raises(UnknownClaim, match="nearest are lem:three"):
        select(sections, [*only, "lem:tree"])
