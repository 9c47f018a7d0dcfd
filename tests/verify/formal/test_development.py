"""`--formal` on the real development, and on a small one that is spoilt in each way that must not pass."""

import json
import os
import shutil
import subprocess
import sys
from fractions import Fraction
from importlib.resources import files
from pathlib import Path

import pytest

import gaffke
from verify.cli import main
from verify.formal import audit, check_development, values
from verify.ledger import CLAIMS

SOURCES = Path(str(files("proofs.formal")))
MAIN_RESULTS = """
    thm:VT thm:master lem:ad-levelset lem:ad-dominance thm:Kad-validity thm:Kad-optimality cor:golden-cap
    prop:ad-maxgap thm:Kbar-validity prop:ad-faceoptimal prop:ad-K-exact-calibration lem:ad-point-mass
    thm:ad-KPi-validity thm:CI beyond:every-n
""".split()  # noqa: SIM905

needs_coq = pytest.mark.skipif(
    not (shutil.which("coqc") or os.environ.get("CI")), reason="Coq is not installed"
)

SMALL = {
    "Statements": """
        (** Zero is zero. *)
        Definition first : Prop := 0 = 0.
        Definition second : Prop := 1 = 1 /\\ 0 = 0.
        Definition apart : Prop := 2 = 2.""",
    "First": "From Gaffke Require Import Statements. Theorem proof : first. Proof. reflexivity. Qed.",
    "Second": """From Gaffke Require Import Statements First.
        Theorem proof : second. Proof. split; [reflexivity | exact First.proof]. Qed.""",
    "Apart": "From Gaffke Require Import Statements. Theorem proof : apart. Proof. reflexivity. Qed.",
}
IMPORT = "From Gaffke Require Import Statements. "


@pytest.fixture
def small(tmp_path):
    """Checks a development with the real definitions, three theorems, and these files replaced."""

    def check(timeout=300, **changed):
        shutil.copy(SOURCES / "Definitions.v", tmp_path)
        for name, text in (SMALL | changed).items():
            (tmp_path / f"{name}.v").write_text(text)
        rows = [f"{name.lower()}\t{name.lower()}\t{name}\tproof\t" for name in ("First", "Second", "Apart")]
        (tmp_path / "theorems.tsv").write_text("\n".join(["\t".join(audit.Theorem._fields), *rows]))
        before = sorted(tmp_path.iterdir())
        found = check_development(tmp_path, jobs=2, timeout=timeout)
        assert sorted(tmp_path.iterdir()) == before
        return found

    return check


@needs_coq
def test_the_main_results_are_proved_in_coq(tmp_path):
    only = [word for label in MAIN_RESULTS for word in ("--only", label)]
    command = [sys.executable, "-m", "verify", "--formal", "--effort", "quick", *only]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout
    report = json.loads((tmp_path / "gaffke-report/report.json").read_text())
    claims = {claim["id"]: claim for claim in report["claims"]}
    page = (tmp_path / "gaffke-report/report.html").read_text(encoding="utf-8")
    for label in MAIN_RESULTS:
        formal = claims[label]["formal"]
        assert formal["in_words"] and formal["statement"] and set(formal["axioms"]) <= audit.ALLOWED_AXIOMS
        assert any(label in line and "proved in Coq" in line for line in done.stdout.splitlines())
        assert formal["theorem"] in page
    assert "null_law" in claims["thm:VT"]["formal"]["statement"]
    assert len(report["coq"]["safeguards"]) >= 3


@needs_coq
@pytest.mark.parametrize(
    ("first", "message"),
    [
        (IMPORT + "Theorem proof : first. Proof. exact I. Qed.", "First.v does not compile: line 1"),
        (IMPORT + "Theorem proof : first. Proof. reflexivity. Qed. (* unclosed", "First.v does not compile"),
        (IMPORT + "Theorem proof : first. Admitted.", "assumes what the standard library does not"),
        (IMPORT + "Axiom magic : False. Theorem proof : first. Proof. destruct magic. Qed.", "First.magic"),
        (
            IMPORT + "Unset Guard Checking. Fixpoint loop (n : nat) : False := loop n.\n"
            "Theorem proof : first. Proof. destruct (loop 0). Qed.",
            "assumed to be guarded",
        ),
        ("Definition first := True. Theorem proof : first. Proof. exact I. Qed.", "is no proof of first"),
    ],
    ids=["wrong proof", "unreadable", "admitted", "axiom", "guard off", "another statement"],
)
def test_a_spoilt_proof_takes_down_what_depends_on_it_and_no_more(small, first, message):
    found = small(First=first)
    assert list(found["theorems"]) == ["apart"]
    assert message in "\n".join(found["problems"])


@needs_coq
def test_a_library_that_differs_from_coq_is_a_problem(small, monkeypatch):
    true = gaffke.combine_evalues
    monkeypatch.setattr(gaffke, "combine_evalues", lambda x: true(x) * (1 - 1e-9))
    found = small()
    assert len(found["problems"]) == 1 and "gaffke's is" in found["problems"][0]
    assert found["theorems"]["first"] == {
        "theorem": "First.proof",
        "statement": "0%nat = 0%nat",
        "axioms": [],
        "in_words": "Zero is zero.",
        "leaves": "",
        "source": "proofs/formal/First.v",
    }


@needs_coq
def test_no_theorem_counts_if_coq_has_another_k(small):
    definitions = "From Coq Require Import QArith. Definition K_rational (x : list Q) : Q := 1."
    found = small(Definitions=definitions)
    assert found["theorems"] == {} and "the oracle's is 1/4" in found["problems"][0]


@needs_coq
def test_a_time_out_is_no_pass(small):
    found = small(timeout=0)
    assert found["theorems"] == {} and "did not finish" in found["problems"][0]


def test_without_coq_one_line_says_how_to_install_it(tmp_path, monkeypatch, capsys):
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)
    assert main(["--formal"]) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n"), list(tmp_path.iterdir())) == ("", 1, [])
    assert "apt-get install coq" in err


def test_the_sources_assume_nothing_and_each_statement_has_its_words():
    rows = audit.read_theorems(SOURCES)
    claims = [row.claim for row in rows if row.claim != audit.SAFEGUARD]
    assert set(MAIN_RESULTS) <= set(claims) <= set(CLAIMS) and len(claims) == len(set(claims))
    statements = (SOURCES / "Statements.v").read_text(encoding="utf-8")
    assert [row.statement for row in rows if not audit.comment_on(statements, row.statement)] == []
    for source in SOURCES.glob("*.v"):
        assert audit.forbidden_words(source.read_text(encoding="utf-8")) == []
        assert source.name in (SOURCES / "_CoqProject").read_text().split()
    assert audit.forbidden_words("(* Axiom\n*) Lemma x : False.\nAdmitted.") == [(3, "Admitted")]


def test_the_points_have_ties_zeros_and_ones_and_are_doubles():
    drawn = values.points(0)[len(values.EDGES) :]
    assert any(0 in x and 1 in x and any(x.count(v) > 1 for v in set(x) - {0, 1}) for x in drawn)
    assert all(Fraction(float(v)) == v for x in drawn for v in x)
