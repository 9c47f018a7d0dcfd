"""Faults that no stored vector meets are found by random inputs, and shrunk."""

import shlex
import sys
import time

import pytest

import gaffke
from examples.production import interval, upper
from examples.rules import k
from proofs.evidence import Undecided
from verify.referee import check_numerics
from verify.referee.numerics import fuzzing, oracle
from verify.referee.numerics.judging import judge, judge_afresh
from verify.referee.numerics.random_inputs import draw
from verify.referee.numerics.vectors import KEYWORDS, families_of


@pytest.fixture
def search(monkeypatch):
    """Fuzzes until the first failure, so that a busy machine finds the same one."""
    monkeypatch.setattr(fuzzing, "MOST_FAILURES", 1)

    def run(code, kind, **options):
        report = check_numerics(code, kind=kind, fuzz=120, **{"families": ["ordinary"], **options})
        [failure] = report.failures
        assert (report.verdict, failure.vector.family) == ("fails", "fuzz")
        assert report.to_json()["fuzz"]["shrunk"] == [failure.to_json()]
        assert f"shrunk from an input of length {failure.shrunk_from}" in str(report)
        return failure

    return run


def test_a_fault_at_a_few_sizes(search):
    failure = search(lambda e: k(e) * (0.99 if 43 <= len(e) <= 47 else 1), "pvalue")
    assert failure.failure == "unsafe" and len(failure.vector.values) == 43
    # As round as they can be without tying, since the family of ties was not asked for.
    assert len({float(f"{value:.4g}") for value in failure.vector.values} & set(failure.vector.values)) == 43


def test_a_fault_in_a_band_of_values_is_shrunk_to_one_round_value(search):
    def code(e):
        return 1 / 0 if ((e > 3.5) & (e < 3.7)).any() else k(e)

    failure = search(code, "pvalue")
    assert (failure.failure, failure.vector.values) == ("fault", (3.6,))
    assert search(code, "pvalue") == failure != search(code, "pvalue", seed=1)


def test_a_fault_beyond_the_longest_vector(search):
    gaffke.combine_evalues([0.5, 2])
    failure = search(lambda e: gaffke.combine_evalues(e[:2048]), "pvalue", families=["large-n"])
    assert 2048 < len(failure.vector.values) < 2060


def test_a_fault_at_some_levels_sheds_its_bounds_and_counts(search):
    upper([0.5], 0.9, counts=[2])
    failure = search(
        lambda x, c, **more: upper(x, 0.9 if 0.6 < c < 0.75 else c, **more),
        "upper",
        with_bounds=True,
        with_counts=True,
        families=["bounds-and-counts"],
    )
    assert failure.failure == "conservative" and failure.vector.confidence == 0.7
    assert (failure.vector.bounds, failure.vector.counts) == ((0, 1), (1,))


def test_a_hang_is_reported_with_its_input(monkeypatch):
    monkeypatch.setattr(fuzzing, "shrink", lambda failure, *_, **__: failure)
    report = check_numerics(
        lambda e: time.sleep(600) if len(e) > 60 else k(e),
        kind="pvalue",
        families=["ordinary"],
        fuzz=120,
        timeout=1,
    )
    [fault] = report.faults
    assert fault.kind == "hung" and len(fault.input["e"]) > 60 and report.worst == "fault"


def test_a_command_that_crashes_between_the_vectors(search, examples, tmp_path):
    (tmp_path / "mine.py").write_text(
        "import os\ndef p(e):\n    if len(e) > 12 and max(e) > 1.9: os._exit(3)\n    return 1"
    )
    command = f"cd {shlex.quote(str(tmp_path))} && PYTHONPATH=. {shlex.quote(sys.executable)} -S "
    failure = search(
        None, "pvalue", command=command + shlex.quote(str(examples / "adapter.py")) + " mine:p", atol=1
    )
    assert failure.fault.kind == "crashed" and len(failure.vector.values) == 13


def test_what_the_oracle_cannot_judge_is_not_counted_as_a_pass(monkeypatch):
    def undecided(_):
        raise Undecided("no")

    monkeypatch.setattr(oracle, "pvalue", undecided)
    report = check_numerics(k, kind="pvalue", families=["ordinary"], fuzz=0.05)
    assert report.families[-1].cases == 0 < report.fuzz.undecided and "could not judge" in str(report)


@pytest.mark.parametrize("family", [family.name for family in families_of("interval", KEYWORDS)])
def test_the_quick_check_passes_nothing_that_the_full_one_fails(family):
    vector = draw("interval", family, KEYWORDS, 0, 3)
    if len(vector.values) > 30:
        vector = draw("interval", family, KEYWORDS, 0, 0)
    solved, low = oracle.solved(vector), vector.range[0]
    verdicts = []
    for error in (0, 0.9e-4, -0.9e-4, 1.1e-4, -1.1e-4):
        answer = (end := solved.expected[0]) + error * (end - low), solved.expected[1]
        verdicts += [judge_afresh(vector, answer, 1e-4, 0).failure]
        assert verdicts[-1] == judge(solved, answer, 1e-4, 0).failure
    assert verdicts[0] is None
    assert (
        judge_afresh(
            vector,
            tuple(interval(vector.values, vector.confidence, bounds=vector.bounds, counts=vector.counts)),
            1e-9,
            0,
        ).failure
        is None
    )


def test_random_inputs_span_the_sizes_and_scales():
    drawn = [draw("pvalue", "extreme-scales", (), 0, index).values for index in range(320)]
    assert {len(values) for values in drawn} >= set(range(1, 129))
    assert min(map(min, drawn)) < 1e-200 and max(map(max, drawn)) > 1e200
    totals = [draw("upper", "huge-counts", KEYWORDS, 0, index).n for index in range(100)]
    assert min(totals) < 2**31 and 2**53 < max(totals) < 2**63
