"""How answers are judged and reported, on the three example implementations and on small faults."""

import math
import runpy

import numpy as np
import pytest

from verify.referee import check_numerics
from verify.referee.numerics.judging import judge
from verify.referee.numerics.vectors import vectors

HALF_AND_TWO, THREE_POINTS = next(vectors("pvalue")), next(vectors("interval"))


@pytest.mark.parametrize(
    ("vector", "factors", "error", "failed", "anticonservative"),
    [
        (HALF_AND_TWO, [1 - 5e-10], -5e-10, False, False),
        (HALF_AND_TWO, [1 - 2e-9], -2e-9, True, True),
        (HALF_AND_TWO, [1 + 2e-9], 2e-9, True, False),
        (THREE_POINTS, [1.01, 1], -0.01, True, True),
        (THREE_POINTS, [1, 0.99], -0.01, True, True),
        (THREE_POINTS, [0.99, 1.02], 0.02, True, False),
        (THREE_POINTS, [0.5, 0.99], -0.01, True, True),
    ],
)
def test_errors_are_negative_on_the_dangerous_side(vector, factors, error, failed, anticonservative):
    answer = tuple(map(math.prod, zip(vector.expected, factors, strict=True)))
    outcome = judge(vector, answer, 1e-9, 0)
    assert outcome.error == pytest.approx(error, rel=1e-5)
    assert (outcome.failed, outcome.anticonservative) == (failed, anticonservative)


def failing(report):
    return {family.name for family in report.families if family.failed}


@pytest.fixture
def example(examples):
    return lambda name, kind, **options: check_numerics(
        runpy.run_path(str(examples / name))[kind], kind=kind, **options
    )


@pytest.mark.parametrize("kind", ["pvalue", "interval"])
def test_the_closed_formula_fails_on_ties_and_large_n(example, kind):
    report = example("truncated_power.py", kind, families=["ordinary", "ties", "near-ties", "large-n"])
    assert failing(report) == {"ties", "near-ties", "large-n"}


@pytest.mark.parametrize(
    ("kind", "families"), [("pvalue", {"extreme-scales"}), ("interval", {"extreme-scales", "deep-tails"})]
)
def test_the_spline_route_fails_only_at_the_extremes(example, kind, families):
    assert failing(example("spline.py", kind)) == families


def test_a_loose_tolerance_serves_monte_carlo_but_not_in_the_tails(example):
    families = ["ordinary", "deep-tails"]
    assert failing(example("monte_carlo.py", "pvalue", families=families)) == set(families)
    assert failing(example("monte_carlo.py", "pvalue", families=families, rtol=0.1)) == {"deep-tails"}
    assert example("monte_carlo.py", "pvalue", families=["deep-tails"], atol=0.01).passed


def test_the_report_counts_by_family_and_shows_the_smallest_failure(examples):
    k = runpy.run_path(str(examples / "rules.py"))["k"]
    report = check_numerics(lambda e: k(e) * (0.99 if len(e) > 2 else 1), kind="pvalue", families=["ties"])
    document, long = report.to_json(), sum(len(v.values) > 2 for v in vectors("pvalue") if v.family == "ties")
    [family] = document["families"]
    assert (family["name"], family["cases"]) == ("ties", long + 2)
    assert family["failed"] == family["anticonservative"] == long
    assert family["worst_error"] == pytest.approx(-0.01)
    assert document["smallest_failure"]["input"] == {"e": [0.5, 2, 2]}
    assert "e = [0.5, 2, 2]" in str(report) and "(error -1.0e-02, anticonservative)" in str(report)
    assert not report


@pytest.mark.parametrize(
    ("ends", "readable"),
    [([0, 1], True), ({"low": 0, "high": 1}, True), (0.5, False), ("01", False), ((0, 0.5, 1), False)],
)
def test_the_forms_of_an_interval(ends, readable):
    report = check_numerics(lambda x, level: ends, kind="interval", families=["ties"])
    assert [fault.kind for fault in report.faults] == ([] if readable else ["wrong type"])


@pytest.mark.parametrize("answer", [0.5, np.array([0.5]), (0, 0.5), {"low": 0, "high": 0.5}])
def test_the_forms_of_a_bound(answer):
    report = check_numerics(lambda x, level: answer, kind="upper", families=["ties"])
    assert {outcome.returned for outcome in report.families[0].outcomes} == {(0.5,)}


def test_code_that_never_answers_is_given_up_on():
    report = check_numerics(lambda: 1, kind="pvalue")
    assert report.verdict == "fails" and "none of the first 8" in report.gave_up


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"kind": "p"}, ValueError, "kind must be"),
        ({"families": ["tie"]}, ValueError, "no pvalue family 'tie'; choose from ordinary, ties"),
        ({"families": []}, ValueError, "nothing would be tested"),
        ({"families": "ties"}, TypeError, "list of names"),
        ({"rtol": -1}, ValueError, "rtol must be finite and at least 0"),
        ({"with_bounds": True}, ValueError, "a p-value takes no bounds"),
        ({"kind": "upper", "families": ["counts"]}, ValueError, "needs --with counts"),
        ({"skip_families": ["tie"]}, ValueError, "no pvalue family 'tie'"),
        ({"families": ["ties"], "skip_families": ["ties"]}, ValueError, "nothing would be tested"),
        ({"allow": ["small"]}, ValueError, "no class of failure 'small'"),
        ({"allow": "rounding"}, TypeError, "list of names"),
        ({"fuzz": math.inf}, ValueError, "fuzz must be finite"),
        ({"seed": -1}, ValueError, "seed must be at least 0"),
        ({"command": "cat"}, TypeError, "either a function or a command"),
    ],
)
def test_bad_arguments(options, error, message):
    with pytest.raises(error, match=message):
        check_numerics(min, **{"kind": "pvalue", **options})
