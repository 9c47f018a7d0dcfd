"""`coverage` from the command line: statuses, streams, programs and plots."""

import json
import shlex
import sys
from fractions import Fraction

import numpy as np
import pytest

from verify.cli import main
from verify.referee import check_coverage


@pytest.fixture
def run(examples, monkeypatch, capfd):
    monkeypatch.chdir(examples)
    monkeypatch.setenv("PYTHONPATH", str(examples))
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    return lambda line: (main(["coverage", *shlex.split(line)]), *capfd.readouterr())


@pytest.mark.parametrize(
    ("line", "status", "verdict"),
    [
        ("intervals.py:wilson --n 20 --support 0,1", 1, "refuted"),
        ("intervals.py:clopper_pearson --n 20 --support 1,0 --confidence 0.9", 0, "holds"),
        ("intervals.py:hoeffding --n 4 --support 0,1/3,1 --evaluations 1000", 0, "no violation found"),
        ("intervals.py:hoeffding --n 30 --bounds -1 1 --support -1,1", 1, "refuted"),
        (
            "intervals.py:stringer --n 4 --alternative less --evaluations 1000 --seed 2",
            0,
            "no violation found",
        ),
        ("intervals.py:stringer --n 4", 1, "undecided"),
        ("--command true --n 4", 1, "undecided"),
    ],
)
def test_text_json_and_status_agree(run, line, status, verdict):
    code, text, errors = run(line)
    assert (code, errors) == (status, "") and text.lower().startswith(verdict)
    code, text, errors = run(f"{line} --json")
    assert (code, errors, json.loads(text)["schema"], json.loads(text)["verdict"]) == (status, "", 1, verdict)


@pytest.mark.parametrize(
    "line",
    [
        "--n 5",
        "intervals.py:wilson --command cat --n 5",
        "intervals.py:wilson",
        "intervals.py:nothing --n 5",
        "--command no-such-program --n 5",
        "intervals.py:wilson --n 0",
        "intervals.py:wilson --n 5 --confidence 1",
        "intervals.py:wilson --n 5 --support 0,,1",
        "intervals.py:wilson --n 5 --support 0,1/0",
        "intervals.py:wilson --n 5 --support 0,nan",
        "intervals.py:wilson --n 5 --bounds 1 0",
        "intervals.py:wilson --n 5 --plot picture.txt",
        "intervals.py:wilson --n 5 --plot nowhere/picture.png",
    ],
)
def test_bad_usage_gets_one_line(run, line):
    code, text, errors = run(line)
    assert (code, text, errors.count("\n")) == (2, "", 1)


def test_a_program_gets_the_same_witness_as_its_function(run, known, recount):
    command = shlex.quote(f"{sys.executable} adapter.py intervals:wilson")
    document = json.loads(run(f"--command {command} --n 20 --support 0,1 --json")[1])
    assert recount(known.wilson, document) == Fraction(document["coverage"]) < 0.837


def test_the_javascript_adapter(run, node):
    code, text, _ = run("--command 'node adapter.js' --n 5 --alternative less --evaluations 1000")
    assert code == 0 and text.startswith("No violation found")


@pytest.mark.parametrize(("name", "start"), [("picture.png", b"\x89PNG"), ("picture.SVG", b"<?xml")])
def test_a_plot_is_written(run, tmp_path, name, start):
    assert run(f"intervals.py:wilson --n 10 --support 0,1 --plot {tmp_path / name}")[0] == 1
    assert (tmp_path / name).read_bytes().startswith(start)


def test_the_curve_passes_through_the_witness():
    def interval(x, level):
        return (2, 2) if len(set(x.tolist())) == 3 else (-1, 1)

    report = check_coverage(interval, 4, bounds=(-1, 1), support=[-1, 0, 1], evaluations=2000)
    for axes in report.figure().axes:
        extremes, tilted, level, witness = axes.lines
        assert set(extremes.get_ydata()) == {1} and set(level.get_ydata()) == {0.95}
        [[mean, coverage]] = witness.get_xydata()
        assert (mean, coverage) == (float(report.mean), float(report.coverage))
        assert np.interp(mean, *tilted.get_data()) == pytest.approx(coverage)


def test_a_report_without_a_law_can_be_drawn():
    [axes] = check_coverage(lambda x, level: None, 3).figure().axes
    assert [line.get_label() for line in axes.lines] == ["nominal level"]
