import json
import subprocess
import sys
from fractions import Fraction
from itertools import product
from math import prod, sqrt

import pytest

from proofs.improvement import checker
from verify.cli import main
from verify.improve import verdict


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def run(line):
        status = main(line.split())
        return status, *capsys.readouterr()

    return run


def test_a_cap_is_certified_written_and_rechecked_from_the_shell(tmp_path):
    def shell(line):
        command = [sys.executable, "-m", "verify", *line.split()]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert (done.returncode, done.stderr) == (0, "")
        return done.stdout

    statement = (
        "certified: Given Theorem 2.1, K_3 stays valid when capped at 7/20 on the cone above (1/2, 2, 2)"
    )
    assert statement in shell("improve 2 0.5 2 --to 0.35 --certificate cap.json")
    assert statement in shell("recheck cap.json")


@pytest.mark.parametrize(
    ("x", "cap", "value"), [("1/2 1/2 70", "1/40", "19217/676235"), ("1/2 2 2 2", "21/100", "23/108")]
)
def test_json_of_a_certified_cap_and_of_its_recheck(run, x, cap, value):
    status, out, _ = run(f"improve {x} --to {cap} --certificate cap.json --json")
    found = json.loads(out)
    assert (status, found["verdict"], found["value"], found["cap"]) == (0, "certified", value, cap)
    assert found["floor"] < Fraction(cap)
    status, out, _ = run("recheck cap.json --json")
    shared = ("schema", "verdict", "x", "value", "cap", "leaves", "assumes")
    assert (status, json.loads(out)) == (0, {key: found[key] for key in shared})


@pytest.mark.parametrize(
    ("x", "floor"),
    [
        ("1/2 2", (sqrt(5) - 1) / 2),
        ("1/2 2 2", (sqrt(33) - 3) / 8),
        ("0 2 2", 1 / 2),
        ("2 3", 1 / 6),
        ("0 1/2 1", 1),
        ("4", 1 / 4),
    ],
)
def test_the_estimate_finds_known_floors(run, x, floor):
    status, out, _ = run(f"improve {x} --json")
    found = json.loads(out)
    assert (status, found["verdict"]) == (0, "estimate")
    assert found["floor"] == pytest.approx(floor, rel=1e-8)


def test_the_estimate_is_labelled_and_repeats_itself(run):
    first = run("improve 1/3 5 --seed 4")
    assert "floor (an estimate)" in first[1]
    assert run("improve 1/3 5 --seed 4") == first
    assert "no room" in run("improve 2 2")[1]


@pytest.mark.parametrize(
    "arguments", ["1/2 2 2 --to 0.343", "1/2 2 --to 0", "1/2 1/2 --to 0.99", "3 --to 0.3"]
)
def test_a_witness_stands_up_to_separate_arithmetic(run, tmp_path, arguments):
    status, out, _ = run(f"improve {arguments} --json --certificate cap.json")
    found = json.loads(out)
    assert (status, found["verdict"], list(tmp_path.iterdir())) == (1, "refuted", [])
    x, alpha = list(map(Fraction, found["x"])), Fraction(found["alpha"])
    laws = [[tuple(map(Fraction, pair)) for pair in law] for law in found["laws"]]
    assert all(sum(p for _, p in law) == sum(a * p for a, p in law) == 1 for law in laws)
    spent = 0
    for state in product(*laws):
        y = sorted(atom for atom, _ in state)
        if all(u >= v for u, v in zip(y, x, strict=True)) or checker.gaffke_k(y) <= alpha:
            spent += prod(p for _, p in state)
    assert Fraction(found["cap"]) <= alpha < spent == Fraction(found["probability"])


def test_a_spent_budget_is_undecided_and_keeps_an_earlier_file(run, tmp_path):
    (tmp_path / "cap.json").write_text("earlier")
    status, out, _ = run("improve 1/2 2 --to 0.62 --budget 5 --certificate cap.json")
    assert (status, (tmp_path / "cap.json").read_text()) == (1, "earlier")
    assert "undecided" in out and "5 boxes were not enough" in out


def test_nothing_is_certified_that_the_checker_refuses(run, monkeypatch):
    honest = verdict.certify
    monkeypatch.setattr(verdict, "certify", lambda *given: honest(*given) | {"cap": "1/2"})
    status, out, _ = run("improve 1/2 2 --to 0.65")
    assert status == 1 and "undecided" in out and "the checker refused" in out


@pytest.mark.parametrize("x", ["1e-29 1e29", "0.99999999999999999999 1.00000000000000000001", "1/2 1e29"])
def test_extreme_points_get_an_estimate_no_higher_than_k(run, x):
    status, out, err = run(f"improve {x} --json")
    found = json.loads(out)
    assert (status, err) == (0, "")
    assert found["floor"] / float(Fraction(found["value"])) == pytest.approx(0.94, abs=0.0601)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("improve -1 2", "cannot be negative"),
        ("improve 1/2 two", "coordinate 2 is 'two'"),
        ("improve nan 2", "coordinate 1 is 'nan'"),
        ("improve inf 2", "coordinate 1 is 'inf'"),
        ("improve 1/0 2", "divides by zero"),
        ("improve 1e999 2", "more than 30 digits"),
        ("improve 1 2 3 4 5 6 7", "the limit is 6"),
        ("improve", "Missing argument"),
        ("improve 1/2 2 --too 0.65", "no such option: --too"),
        ("improve 1/2 2 2 --to 7/18", "must be below K_3(x) = 7/18"),
        ("improve 1/2 2 --to -0.1", "cannot be negative"),
        ("improve 1/2 2 --certificate cap.json", "needs --to"),
        ("improve 1/2 2 --to 0.65 --certificate .", "."),
        ("improve 1/2 2 2 2 2 2 --to 0.05 --budget 70000", "at most 65536"),
        ("recheck missing.json", "cannot read the file"),
        ("recheck .", "cannot read the file"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(run, line, message):
    status, out, err = run(line)
    assert (status, out, len(err.splitlines())) == (2, "", 1)
    assert message in err


def test_recheck_tells_a_false_certificate_from_a_broken_file(run, tmp_path):
    run("improve 1/2 2 --to 0.65 --certificate cap.json")
    path = tmp_path / "cap.json"
    text = path.read_text()
    path.write_text(text.replace("13/20", "3/5"))
    status, out, _ = run("recheck cap.json")
    assert status == 1 and out.startswith("rejected: leaf")
    assert json.loads(run("recheck cap.json --json")[1])["verdict"] == "rejected"
    for broken, message in ((text[:-20], "cut short"), (text + " " * checker.MAX_BYTES, "past the limit")):
        path.write_text(broken)
        status, out, err = run("recheck cap.json")
        assert (status, out) == (2, "") and message in err
