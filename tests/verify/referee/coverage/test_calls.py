"""Code that misbehaves, and arguments that make no sense."""

import os
import time
from fractions import Fraction

import numpy as np
import pytest

from verify.referee import check_coverage


def at_two_ones(misdeed):
    return lambda x, level: misdeed() if x.sum() == 2 else (0, 1)


@pytest.mark.parametrize(
    ("misdeed", "kind"),
    [
        (lambda: 1 / 0, "raised ZeroDivisionError"),
        (lambda: (np.nan, 1), "NaN"),
        (lambda: 0.5, "wrong type"),
        (lambda: os._exit(3), "crashed"),
        (lambda: time.sleep(60), "hung"),
    ],
)
def test_a_fault_is_reported_with_its_input(misdeed, kind):
    report = check_coverage(at_two_ones(misdeed), 5, support=[0, 1], timeout=2 if kind == "hung" else 10)
    [fault] = report.faults
    assert (report.verdict, fault.kind, sorted(fault.input)) == ("undecided", kind, [0, 0, 0, 1, 1])


def test_printing_is_only_a_remark(capfd):
    report = check_coverage(at_two_ones(lambda: print("\x1b[2Jhello") or (0, 1)), 5, support=[0, 1])
    [remark] = report.remarks
    assert report.verdict == "holds" and sum(remark.input) == 2
    assert capfd.readouterr() == ("", "") and "\x1b" not in str(report)


def test_a_violation_must_stand_without_the_unanswered_samples(known, recount):
    def interval(x, level):
        return known.wilson(x, level) if x.sum() != 10 else (np.nan, np.nan)

    report = check_coverage(interval, 20, support=[0, 1])
    assert report.verdict == "refuted" and report.faults and 0.836 < report.coverage < 0.837
    assert (
        recount(interval, report.to_json()) == report.coverage
        and Fraction(report.to_json()["unanswered"]) > 0
    )


def test_code_that_answers_nothing_is_given_up_on():
    report = check_coverage(lambda x: x, 5)
    assert (report.verdict, report.law) == ("undecided", None) and report.effort.evaluations < 100
    assert report.to_json()["coverage"] is None


def test_bounds_are_given_to_code_that_takes_them():
    options = {"support": [2, 3], "bounds": (2, 3)}
    assert check_coverage(lambda x, level, bounds=(0, 1): bounds, 2, **options).verdict == "holds"
    assert check_coverage(lambda x, level, bounds: bounds, 2, support=[0, 1]).verdict == "holds"
    report = check_coverage(lambda x, level: (2, 3), 2, **options)
    assert report.verdict == "holds" and not report.given_bounds


def test_the_clock_ends_the_search_of_slow_code():
    report = check_coverage(lambda x, level: time.sleep(0.002) or (0, 1), 3, seconds=2)
    assert report.effort.out_of_time and report.effort.evaluations < 1500


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"n": None}, TypeError),
        ({"n": 2.5}, TypeError),
        ({"n": 2001}, ValueError),
        ({"confidence_level": 95}, ValueError),
        ({"confidence_level": np.nan}, ValueError),
        ({"confidence_level": "0.9"}, TypeError),
        ({"alternative": "upper"}, ValueError),
        ({"bounds": (1, 1)}, ValueError),
        ({"bounds": (0, np.inf)}, ValueError),
        ({"bounds": (-1e308, 1e308)}, ValueError),
        ({"bounds": (1e15, 1e15 + 1)}, ValueError),
        ({"bounds": 1}, TypeError),
        ({"support": [1, 1]}, ValueError),
        ({"support": [0, 2]}, ValueError),
        ({"support": "0,1"}, TypeError),
        ({"support": np.linspace(0, 1, 1001)}, ValueError),
        ({"tolerance": 0.5}, ValueError),
        ({"seconds": 0}, ValueError),
        ({"seed": -1}, ValueError),
        ({"command": "cat"}, TypeError),
    ],
)
def test_bad_arguments(options, error):
    with pytest.raises(error):
        check_coverage(lambda x, level: (0, 1), **{"n": 5, **options})
