"""Implementations in other processes and languages."""

import inspect
import shlex
import shutil
import sys

import numpy as np
import pytest

from examples.rules import k
from verify.referee import check_numerics
from verify.referee.command import Command
from verify.referee.faults import Interrupted

# Without `site` the process cannot see this project, as in an environment of its own.
PYTHON = f"{shlex.quote(sys.executable)} -S"
PRELUDE = (
    "import json, os, sys, time\n\n"
    + inspect.getsource(k)
    + """
def reply(request, value=None):
    return json.dumps({"id": request["id"], "pvalue": k(request["e"]) if value is None else value})

requests = map(json.loads, sys.stdin)
"""
)
CULPRIT = [0.5, 2, 2]


@pytest.fixture
def referee(tmp_path):
    def run(program, timeout=60):
        script = tmp_path / "program.py"
        script.write_text(PRELUDE + program)
        command = f"exec {PYTHON} {shlex.quote(str(script))}"
        return check_numerics(command=command, kind="pvalue", families=["ties"], timeout=timeout)

    return run


def on_the_culprit(statement):
    return f"for r in requests:\n    if r['e'] == {CULPRIT}:\n        {statement}\n    print(reply(r))"


@pytest.mark.parametrize(
    "program",
    [
        pytest.param("for r in requests: print(reply(r), flush=True)", id="line by line"),
        pytest.param("for r in list(requests)[::-1]: print(reply(r))", id="all at once, out of order"),
        pytest.param("sys.stdout.write('\\r\\n'.join(map(reply, requests)))", id="CRLF, no last newline"),
        pytest.param("for r in requests: print(reply({**r, 'id': [r['id']]}, [k(r['e'])]))", id="as R boxes"),
    ],
)
def test_ways_to_answer(referee, program):
    report = referee(program)
    assert report.passed and not report.remarks


@pytest.mark.parametrize(
    ("statement", "kind"),
    [
        ("raise KeyError", "crashed"),
        ("os._exit(3)", "crashed"),
        ("continue", "silent"),
        ("time.sleep(600)", "hung"),
        ("print(json.dumps({'id': r['id'], 'error': 'no'})); continue", "raised"),
        ("print(reply(r, float('nan'))); continue", "NaN"),
        ("print(reply(r, 1.5)); continue", "out of range"),
        ("print(reply(r, '0.5')); continue", "wrong type"),
    ],
)
def test_a_fault_is_laid_at_the_input_that_caused_it(referee, statement, kind):
    report = referee(on_the_culprit(statement), timeout=1 if kind == "hung" else 60)
    [fault] = report.faults
    assert (report.verdict, fault.kind, fault.input) == ("fails", kind, {"e": CULPRIT})
    assert report.families[0].failed == 1


@pytest.fixture
def command(tmp_path):
    started = []

    def start(program, kind="lower"):
        script = tmp_path / "program.py"
        script.write_text(PRELUDE + "def say(r, **a): return json.dumps({'id': r['id'], **a})\n" + program)
        started.append(Command(f"exec {PYTHON} {shlex.quote(str(script))}", kind, 60))
        return started[-1]

    yield start
    for each in started:
        each.stop()


def samples(count):
    return [{"x": np.array([i, 1.0]), "confidence_level": 0.9} for i in range(count)]


@pytest.mark.parametrize(
    ("program", "processes"),
    [
        ("for r in requests: print(say(r, low=r['x'][0], high=os.getpid()), flush=True)", 2),
        ("for r in list(requests): print(say(r, low=r['x'][0], high=os.getpid()))", 4),
    ],
)
def test_a_process_is_kept_only_if_it_answers_as_it_reads(command, program, processes):
    runner = command(program, "interval")
    batches = [runner.call(samples(3000)).answers for _ in range(4)]
    assert all([low for low, _ in answers] == list(range(3000)) for answers in batches)
    assert len({pid for answers in batches for _, pid in answers}) == processes


def test_a_program_may_leave_after_each_answer(command):
    runner = command("print(say(next(requests), low=0.5), flush=True)")
    assert [runner.call(samples(1)).answers for _ in range(4)] == [[(0.5,)]] * 4


def test_a_crash_in_a_buffered_batch_is_traced_to_its_sample(command):
    runner = command("for r in requests:\n    if r['x'][0] == 21: os._exit(3)\n    print(say(r, low=0))")
    with pytest.raises(Interrupted) as stop:
        runner.call(samples(40))
    assert (stop.value.kind, stop.value.index) == ("crashed", 21)


@pytest.mark.parametrize("name", ["high", "upper", "bound"])
def test_bounds_and_counts_reach_the_program(command, name):
    runner = command(f"for r in requests: print(say(r, {name}=r['bounds'][1] + r['counts'][0] % 7))", "upper")
    item = {**samples(1)[0], "bounds": (0, 10), "counts": np.array([2**60, 1])}
    assert runner.call([item]) == ([(10 + 2**60 % 7,)], {})


def test_chatter_is_a_remark(referee):
    report = referee(on_the_culprit("print('debug')"))
    [remark] = report.remarks
    assert report.passed and (remark.message, remark.input) == ("printed 'debug'", {"e": CULPRIT})


@pytest.mark.parametrize("command", ["cat", "true", "false"])
def test_no_answers_is_no_pass(command):
    assert check_numerics(command=command, kind="pvalue").verdict == "fails"


@pytest.mark.parametrize("command", ["no-such-program", f"{PYTHON} no-such-script.py"])
def test_a_missing_program_is_refused(command):
    with pytest.raises(ValueError, match=r"cannot run the command: .*no-such"):
        check_numerics(command=command, kind="pvalue")


def test_another_package_named_gaffke_is_the_one_refereed(examples, tmp_path, monkeypatch):
    (tmp_path / "gaffke.py").write_text(PRELUDE + "def combine_evalues(e): return 0.75 * k(e)")
    shutil.copy(examples / "adapter.py", tmp_path)
    (tmp_path / "beside.py").write_text("from gaffke import combine_evalues")
    monkeypatch.chdir(tmp_path)
    for how in (
        {"command": f"{PYTHON} adapter.py gaffke:combine_evalues"},
        {"function": "beside.py:combine_evalues"},
    ):
        [family] = check_numerics(**how, kind="pvalue", families=["ties"]).families
        assert family.errors == pytest.approx([-0.25] * family.cases)


def conforms(command, kind):
    """The adapters list the observations, so huge counts are beyond them. An interval tests both ends."""
    options = {"with_bounds": True, "with_counts": True, "skip_families": ["huge-counts"]}
    if kind in ("lower", "upper"):
        options["families"] = ["ordinary", "deep-tails", "bounds-and-counts"]
    report = check_numerics(command=command, kind=kind, timeout=60, **({} if kind == "pvalue" else options))
    assert report.passed and not report.remarks, str(report)


@pytest.mark.usefixtures("node")
@pytest.mark.parametrize("kind", ["pvalue", "interval", "lower", "upper"])
def test_the_javascript_adapter_conforms(examples, kind):
    conforms(f"node {shlex.quote(str(examples / 'adapter.js'))}", kind)


@pytest.mark.usefixtures("rscript")
@pytest.mark.parametrize("kind", ["pvalue", "interval", "lower", "upper"])
def test_the_r_adapter_conforms(examples, kind):
    conforms(f"Rscript {shlex.quote(str(examples / 'adapter.R'))}", kind)


@pytest.mark.usefixtures("rscript")
def test_the_r_adapter_passes_on_errors_and_missing_values(examples, tmp_path, monkeypatch):
    head = "pvalue <- function(e) "
    faults = "if (length(e) > 20) stop('too \"long\"\\n') else if (length(e) == 2) NA else "
    (tmp_path / "mine.R").write_text((examples / "adapter.R").read_text().replace(head, head + faults))
    monkeypatch.chdir(tmp_path)
    nan, raised = check_numerics(command="Rscript mine.R", kind="pvalue", families=["ties"]).faults
    assert (nan.kind, raised.kind) == ("NaN", "raised") and "too long" in raised.message


def test_the_python_adapter_passes_on_the_side_and_the_keywords(examples, monkeypatch):
    monkeypatch.chdir(examples)
    command = f"{shlex.quote(sys.executable)} adapter.py production:upper"
    options = {"with_bounds": True, "with_counts": True, "families": ["bounds-and-counts"]}
    assert check_numerics(command=command, kind="upper", timeout=300, **options).passed


@pytest.mark.usefixtures("node")
def test_the_javascript_adapter_passes_on_an_exception(examples, tmp_path, monkeypatch):
    head = "function pvalue(e) {"
    source = (
        (examples / "adapter.js").read_text().replace(head, head + "if (e.length > 20) throw Error('long');")
    )
    (tmp_path / "throws.js").write_text(source)
    monkeypatch.chdir(tmp_path)
    [fault] = check_numerics(command="node throws.js", kind="pvalue", families=["ties"]).faults
    assert "Error: long" in fault.message and len(fault.input["e"]) > 20
