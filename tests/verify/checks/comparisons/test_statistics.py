"""The statistics by which Sections 7.3 and 7.4 are judged."""

import math

import mpmath
import numpy as np
import pytest

from proofs.evidence import Refuted, Undecided
from verify.checks.comparisons import design, laws, references, sampling
from verify.checks.comparisons.sampling import Estimate
from verify.ledger.comparisons import SECTION
from verify.ledger.comparisons.comparators import FALSE_ALARMS


def test_the_simulated_checks_stay_within_the_stated_false_alarm_rate():
    simulated = [check for claim in SECTION.claims for check in claim.checks if FALSE_ALARMS in check.scope]
    assert 0 < len(simulated) * sampling.RISK <= sampling.RUN_RISK / 2 <= 1e-3 / 2


def test_the_margin_between_two_runs_has_its_stated_risk():
    rng = np.random.default_rng(0)
    ours, theirs = rng.normal(size=(4000, 6)), rng.normal(size=(4000, 3)).mean(axis=1)
    estimates = map(Estimate.of, ours)
    passed = [e.mean - other > e.margin(0.1, 3) for e, other in zip(estimates, theirs, strict=True)]
    assert np.mean(passed) == pytest.approx(0.1, abs=0.015)


def test_an_unresolved_difference_is_neither_a_pass_nor_a_refutation():
    sampling.require_positive(Estimate(1.0, 1.0, 100), 1e-5, "it is positive")
    with pytest.raises(Undecided):
        sampling.require_positive(Estimate(0.1, 1.0, 100), 1e-5, "it is positive")
    with pytest.raises(Refuted):
        sampling.require_positive(Estimate(-1.0, 1.0, 100), 1e-5, "it is positive")


def test_low_coverage_is_refuted_when_exact_or_significant():
    sampling.require_coverage(Estimate(0.93, 0.25, 1000), 0.95, 1e-5)
    for coverage in Estimate(0.91, 0.3, 1000), Estimate(0.9499, 0.2, math.inf):
        with pytest.raises(Refuted):
            sampling.require_coverage(coverage, 0.95, 1e-5)


def test_a_missing_end_is_not_averaged_away():
    with pytest.raises(Refuted):
        Estimate.of(sampling.Intervals(np.array([0.1, math.nan]), np.array([0.2, 0.3])).widths)


@pytest.mark.parametrize("law", sorted({*laws.WIDTH_LAWS, *laws.EBE_LAWS}), ids=lambda law: law.name)
def test_each_law_draws_its_own_moments(law):
    x = law.draw(0, 1000, 100)
    assert (x.mean(), x.std()) == pytest.approx((law.mean, law.sd), rel=0.03)


def test_the_grid_is_rounded_outward_and_widened_by_one_point():
    grid = design.GridEBE(100)
    half_widths = grid.half_width(np.zeros(3), np.array([0.21, 0.25, 0.7]))
    assert half_widths.tolist() == grid.half_widths[[6, 6, 10]].tolist()


@mpmath.workdps(30)
def test_a_wealth_that_grazes_its_target_is_held_only_as_far_as_doubles_allow():
    # Here a relative 1e-16 in the candidate mean moves the log-wealth by 6e-11.
    x = np.array([float(digit) for digit in "01101111101110101000"])
    references.hold_star_end(x, 0.8, "authors", 0, fault=0)
    with pytest.raises(Refuted, match="wealth"):
        references.hold_star_end(x, 0.8, "authors", 0, fault=1e-7)
