"""Intervals that no exact sum applies to."""

import numpy as np
import pytest
from scipy.stats import binom

import gaffke
from verify.referee import check_coverage
from verify.referee.coverage import simulation
from verify.referee.coverage.claim import stated
from verify.referee.coverage.shrinking import as_law


def lower(x, level):
    return gaffke.mean_interval(x, level, alternative="greater").low


def sometimes_empty(chance):
    rng = np.random.default_rng(0)
    return lambda x, level: (2, 2) if rng.random() < chance else (0, 1)


def test_the_bootstrap_is_randomized_and_refuted(known):
    report = check_coverage(known.percentile_bootstrap, 10, evaluations=5_000)
    assert (report.verdict, report.method, report.unsteady.kind) == ("refuted", "simulated", "randomized")
    assert report.coverage < 0.1 and "Refuted by simulation" in str(report)


def test_dependence_on_order_is_shown_and_simulated():
    """Each half errs with probability 0.05 at the worst law, so the better of the two covers with 0.95^2."""
    report = check_coverage(
        lambda x, c: max(lower(x[:3], c), lower(x[3:], c)), 6, alternative="greater", evaluations=40_000
    )
    assert (report.verdict, report.method, report.unsteady.kind) == ("refuted", "simulated", "order")
    assert sorted(report.unsteady.input["x"]) == sorted(report.unsteady.input["reordered"])
    assert abs(report.coverage - 0.9025) < 5 * report.worst.standard_error
    assert 0.9025 < report.to_json()["simulation"]["at_most"] < 0.95


@pytest.mark.parametrize(("chance", "verdict"), [(0.05, "no violation found"), (0.08, "refuted")])
def test_a_randomized_interval_never_holds(chance, verdict):
    report = check_coverage(sometimes_empty(chance), 4, support=[0, 1], evaluations=30_000)
    assert (report.verdict, report.method) == (verdict, "simulated")


def test_one_odd_order_is_noticed_on_two_values(known):
    def interval(x, level):
        return (0, 1) if x.tolist() == [0, 1, 1, 0, 1, 0, 0, 0, 1, 0] else known.clopper_pearson(x, level)

    assert check_coverage(interval, 10, support=[0, 1], evaluations=1000).method == "simulated"


def test_a_fault_that_needs_more_atoms_than_can_be_summed():
    def interval(x, level):
        return (2, 2) if len(set(x.tolist())) == len(x) else (0, 1)

    report = check_coverage(interval, 20, evaluations=8_000)
    assert (report.verdict, report.method, report.unsteady) == ("refuted", "simulated", None)
    assert len(report.law) > 20 and "too many samples" in str(report)


def test_false_alarms_keep_within_their_allowance(monkeypatch):
    """With the allowance raised to where it can be seen, and coverage exactly the level."""
    monkeypatch.setattr(simulation, "FALSE_ALARM", 0.3)
    rng = np.random.default_rng(1)

    def interval(samples):
        return np.where(rng.random((len(samples), 1)) < 0.2, [2.0, 2.0], [0.0, 1.0])

    interval.claim = stated(1, 0.8, "two-sided", (0, 1), None, 1e-9)
    alarms = 0
    for _ in range(300):
        trials = simulation.Trials(interval, rng)
        for _ in range(8):
            trials.judge(as_law(np.array([0.0, 1.0]), [1, 1]), 200)
        alarms += trials.worst.refutes
    assert 0 < alarms < binom.ppf(0.01, 300, 0.3)
