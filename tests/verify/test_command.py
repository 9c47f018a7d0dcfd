import json
import os
import re
import signal
import subprocess
import sys
import time

import pytest

from verify.cli import main
from verify.ledger import CLAIMS
from verify.report import render

QUICK = ["--effort", "quick", "--only", "eq:Kdef", "--only", "3.5"]


def command(*arguments, cwd, before="pass"):
    script = f"import sys, gaffke\n{before}\nfrom verify.cli import main\nsys.exit(main())"
    return subprocess.Popen(
        [sys.executable, "-c", script, *arguments],
        cwd=cwd,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
    )


def finished(*arguments, **options):
    process = command(*arguments, **options)
    out, err = process.communicate()
    return process.returncode, out, err


def without_timings(report):
    return [[check | {"seconds": 0} for check in claim["checks"]] for claim in report["claims"]]


def test_a_run_writes_its_report_and_repeats_itself(tmp_path):
    status, out, err = finished(*QUICK, "--seed", "5", "--jobs", "1", "--json", cwd=tmp_path)
    assert (status, err) == (0, "")
    report = json.loads(out)
    assert (report["schema"], report["seed"]) == (1, 5)
    assert {claim["id"]: claim["verdict"] for claim in report["claims"]} == {
        "eq:Kdef": "holds",
        "lem:ad-dominance": "holds",
    }
    written = tmp_path / "gaffke-report"
    assert sorted(path.name for path in tmp_path.rglob("*")) == [
        "gaffke-report",
        "report.html",
        "report.json",
    ]
    assert json.loads((written / "report.json").read_text()) == report
    assert (written / "report.html").read_text(encoding="utf-8") == render(report)

    status, out, _ = finished(*QUICK, "--seed", "5", "--jobs", "3", "--out", "again", cwd=tmp_path)
    assert status == 0 and "Claims of the paper: 2 (holds 2)" in out
    assert without_timings(json.loads((tmp_path / "again/report.json").read_text())) == without_timings(
        report
    )


@pytest.mark.skipif(sys.platform != "linux", reason="the fault reaches the workers by fork")
def test_a_fault_of_one_part_in_a_billion_fails_the_run(tmp_path):
    fault = (
        "true = gaffke.combine_evalues; gaffke.combine_evalues = lambda *a, **k: true(*a, **k) * (1 - 1e-9)"
    )
    status, out, _ = finished(*QUICK, cwd=tmp_path, before=fault)
    assert status == 1
    assert "fails eq:Kdef" in out and "counterexample" in out
    assert "Replay: gaffke-verify --only eq:Kdef --effort quick --seed 0" in out


@pytest.mark.skipif(sys.platform != "linux", reason="the delay reaches the workers by fork")
@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupted_run_leaves_the_previous_report_and_no_worker(tmp_path, interruption):
    (out := tmp_path / "gaffke-report").mkdir()
    previous = {"report.json": "old data", "report.html": "old page"}
    for name, text in previous.items():
        (out / name).write_text(text)
    stall = (
        "import os, signal, time; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        "gaffke.combine_evalues = lambda *a, **k: (os.mkdir(f'worker-{os.getpid()}'), time.sleep(600))"
    )
    process = command(*QUICK, "--jobs", "1", cwd=tmp_path, before=stall)
    while not (workers := list(tmp_path.glob("worker-*"))):
        assert process.poll() is None
        time.sleep(0.05)
    process.send_signal(interruption)
    assert "Traceback" not in process.communicate()[1]
    assert process.returncode == 128 + interruption
    assert {path.name: path.read_text() for path in out.iterdir()} == previous
    with pytest.raises(ProcessLookupError):
        os.kill(int(workers[0].name.removeprefix("worker-")), 0)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--only", "thm:mastr"], "nearest are thm:master"),
        (["show", "master"], "thm:master"),
        (["--effort", "extreme"], "--effort"),
        (["--jobs", "0"], "--jobs"),
        (["--seed", "-1"], "--seed"),
        (["--timeout", "nan"], "--timeout"),
        (["--seed", "3", "list"], "no effect"),
        (["frobnicate"], "frobnicate"),
        (["--out", "file/report"], "cannot make the folder"),
        (["--out", "taken"], "it is a folder"),
    ],
)
def test_bad_usage_is_refused_before_any_work(arguments, message, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    monkeypatch.delattr("verify.cli.progress.run_with_progress")
    (tmp_path / "file").touch()
    (tmp_path / "taken/report.html").mkdir(parents=True)
    assert main(arguments) == 2
    out, err = capsys.readouterr()
    assert (out, err.count("\n")) == ("", 1)
    assert message in err


def test_list_and_show(capsys):
    assert main(["list", "--json"]) == 0
    assert [claim["id"] for claim in json.loads(capsys.readouterr().out)["claims"]] == list(CLAIMS)
    assert main(["show", "eq:pascal"]) == 0
    shown = capsys.readouterr().out
    assert shown.startswith("thm:master") and shown.count("Control:") >= 2 and "$" not in shown


@pytest.mark.parametrize("command_line", [["list"], ["show", "5.1"]])
def test_a_theorem_is_never_shown_without_its_erratum(command_line, capsys):
    assert main(command_line) == 0
    assert re.search("erratum:? text:contains-sample-mean", capsys.readouterr().out)


def test_selecting_a_statement_runs_its_findings_and_its_line_names_them(tmp_path):
    status, out, _ = finished("--effort", "quick", "--only", "4.5", "--only", "eq:LSP", cwd=tmp_path)
    query = "text:symmetric-criterion-needs-symmetric-rule"
    claims = {c["id"]: c for c in json.loads((tmp_path / "gaffke-report/report.json").read_text())["claims"]}
    assert status == 0 and claims[query]["verdict"] == "query"
    assert claims["cor:ad-monotone-capacity"]["findings"] == [query]
    assert re.search(f"cor:ad-monotone-capacity +holds +steps checked .*; query: {query}", out)
    assert re.search("eq:LSP +holds +steps checked .*; given eq:SPvalid", out)
    assert "in full" not in out
