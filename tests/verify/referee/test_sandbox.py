"""A function that misbehaves is reported with its input, by both referees, and the caller lives."""

import itertools
import math
import os
import signal
import sys
import time

import numpy as np
import pytest

from verify.referee import check_numerics, check_rule


def product(e):
    return 1 / max(1.0, math.prod(map(float, e)))


def beyond_50(misbehave):
    return lambda e: misbehave() if max(e) > 50 else product(e)


MISBEHAVIOURS = {
    "raises": (lambda: 1 / 0, "raised ZeroDivisionError"),
    "exits": (lambda: sys.exit(0), "raised SystemExit"),
    "reads its input": (input, "raised EOFError"),
    "leaves at once": (lambda: os._exit(0), "crashed"),
    "is killed": (lambda: signal.raise_signal(signal.SIGKILL), "crashed"),
    "hangs": (lambda: time.sleep(600), "hung"),
    "NaN": (lambda: math.nan, "NaN"),
    "infinity": (lambda: math.inf, "out of range"),
    "negative": (lambda: -0.25, "out of range"),
    "text": (lambda: "0.5", "wrong type"),
    "an array": (lambda: np.array([0.5, 0.5]), "wrong type"),
    "nothing": (lambda: None, "wrong type"),
    "a truth value": (lambda: False, "wrong type"),
    "a masked value": (lambda: np.ma.masked, "wrong type"),
}
each_misbehaviour = pytest.mark.parametrize(("misbehave", "kind"), MISBEHAVIOURS.values(), ids=MISBEHAVIOURS)


def patience(kind):
    return 1 if kind == "hung" else 60


@each_misbehaviour
def test_in_a_rule(misbehave, kind):
    report = check_rule(beyond_50(misbehave), 2, evaluations=1000, timeout=patience(kind))
    [fault] = report.faults
    assert (report.verdict, fault.kind) == ("undecided", kind)
    assert max(fault.input) > 50
    assert str(fault) in str(report)


@each_misbehaviour
def test_in_an_implementation(misbehave, kind):
    report = check_numerics(
        beyond_50(misbehave), kind="pvalue", families=["ties", "deep-tails"], timeout=patience(kind)
    )
    [fault] = report.faults
    assert (report.verdict, fault.kind) == ("fails", kind)
    assert max(fault.input["e"]) > 50
    assert str(fault) in str(report)


@pytest.mark.parametrize("name", ["raises", "is killed", "NaN", "negative", "text"])
def test_one_row_of_a_matrix_is_blamed(name):
    misbehave, kind = MISBEHAVIOURS[name]
    rule = beyond_50(misbehave)
    [fault] = check_rule(lambda rows: list(map(rule, rows)), 2, vectorized=True, evaluations=1000).faults
    assert fault.kind == kind and max(fault.input) > 50


def test_a_masked_row_is_not_read_as_its_hidden_value():
    def rule(rows):
        return np.ma.masked_equal([0 if max(row) > 50 else product(row) for row in rows], 0)

    assert check_rule(rule, 2, vectorized=True, evaluations=1000).verdict == "undecided"


@pytest.mark.parametrize(
    "write",
    [print, lambda text: print(text, file=sys.stderr), lambda text: os.write(1, text.encode())],
    ids=["stdout", "stderr", "descriptor"],
)
def test_printing_is_a_remark_and_reaches_no_stream(write, capfd):
    def rule(e):
        if max(e) > 50:
            write("debug \x1b[2J\n")
        return product(e)

    report = check_rule(rule, 2, evaluations=1000)
    [remark] = report.remarks
    assert report.passed and max(remark.input) > 50
    assert "printed 'debug ?[2J'" in str(report)
    assert capfd.readouterr() == ("", "")


def test_a_rule_that_is_no_function_is_not_refuted():
    calls = itertools.count()
    report = check_rule(lambda e: next(calls) % 7 / 7, 2, evaluations=1000)
    assert (report.verdict, report.faults[0].kind) == ("undecided", "unrepeatable")


def test_a_rule_may_change_its_argument():
    def rule(e):
        value = product(e)
        e[:] = 0
        return value

    assert check_rule(rule, 2, evaluations=1000).passed


def test_a_fault_does_not_hide_a_violation():
    report = check_rule(lambda e: 1 / max(1, *e) if max(e) < 50 else math.nan, 2, evaluations=3000)
    assert (report.verdict, report.faults[0].kind) == ("refuted", "NaN")


def test_compiling_is_not_hanging():
    from numba import njit
    from numba.extending import overload

    def slow_to_compile():
        raise NotImplementedError

    @overload(slow_to_compile)
    def _():
        time.sleep(3)
        return lambda: 1.0

    compiled = njit(lambda: slow_to_compile())
    assert not check_numerics(lambda e: compiled(), kind="pvalue", families=["ties"], timeout=1).faults


def test_the_process_is_gone_afterwards(tmp_path):
    def rule(e):
        (tmp_path / "pid").write_text(str(os.getpid()))
        raise RuntimeError

    check_rule(rule, 2)
    with pytest.raises(ProcessLookupError):
        os.kill(int((tmp_path / "pid").read_text()), 0)
