"""The tools that produce the manual's figures."""

import sys

import numpy as np
import pytest

from benchmarks import __main__ as runner
from benchmarks import accuracy
from benchmarks.groups import intervals
from benchmarks.spline import spline_interval
from benchmarks.timing import Figure
from gaffke import mean_interval


@pytest.mark.parametrize("n", [3, 30, 100])
def test_the_baseline_computes_the_same_interval(n):
    x = np.random.default_rng(n).random(n)
    assert spline_interval(x) == pytest.approx(mean_interval(x), rel=0, abs=1e-12)


@pytest.mark.parametrize(("value", "complaint"), [(9, "Missed its must: intervals: work\n"), (20, "")])
def test_a_figure_is_judged_and_printed_as_markdown(value, complaint, monkeypatch, capsys):
    monkeypatch.setattr(intervals, "run", lambda: [Figure("work", 2e-6, value, "x", 15, 50, at_least=True)])
    monkeypatch.setattr(sys, "argv", ["benchmarks", "intervals"])
    assert runner.main() == bool(complaint)
    printed = capsys.readouterr()
    assert printed.out.endswith(f"---|\n| work | 2 us | {value} x | >= 15 | >= 50 |\n")
    assert printed.err == complaint


def test_the_accuracy_table_shows_the_sign_of_an_error(monkeypatch, capsys):
    def inward(*args, **options):
        interval = mean_interval(*args, **options)
        return interval._replace(low=interval.low * (1 + 1e-9))

    monkeypatch.setattr("gaffke.mean_interval", inward)
    monkeypatch.setattr(accuracy, "DOMAINS", {"small": accuracy.DOMAINS["n = 1 to 79"]})
    monkeypatch.setattr(sys, "argv", ["accuracy", "--every", "13"])
    accuracy.main()
    cells = capsys.readouterr().out.splitlines()[-1].strip("| ").split(" | ")
    assert cells[-1] == "+1e-09 to +1e-09"
    assert all(abs(float(error)) < 1e-12 for error in cells[2].split(" to "))
