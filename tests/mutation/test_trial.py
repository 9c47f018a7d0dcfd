"""Each way in which a trial can end, and the command as a whole."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]

# Trials fork, which is safe only in a process with no other threads.
ENDINGS = """
import ctypes
from mutation.switch import is_on
from mutation.trial import Trials
from proofs.evidence import Refuted, Undecided

def step(bias=0.0):
    if is_on(0) or bias < 0:
        raise Refuted("wrong")
    if is_on(1):
        raise Undecided("unclear")
    if is_on(2):
        ctypes.string_at(0)
    if is_on(3):
        raise KeyError
    while is_on(4):
        pass
    is_on(6)
    return is_on(5) + bias

def slow_step(bias=0.0):
    if is_on(6) or is_on(8):
        raise Refuted("wrong")

trials = Trials([step], 9, [slow_step])
print(*map(trials.ending, range(9)), trials.watch(0), trials.watch(7), sep="\\n")
"""


def python(*arguments):
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "1"}
    return subprocess.run(
        [sys.executable, *arguments], cwd=ROOT, env=environment, capture_output=True, text=True
    )


def test_every_ending_is_told_apart():
    *endings, one_sided, unreached = python("-c", ENDINGS).stdout.splitlines()
    assert endings[:5] == ["refuted", "undecided", "crashed", "crashed", "timed out"]
    assert endings[5:] == ["within tolerance", "same results", "not reached", "refuted"]
    assert (one_sided, unreached) == ("within tolerance", "not reached")


def test_every_small_fault_in_the_closed_forms_is_killed():
    done = python("-m", "mutation", "--faults", "--only", "bivariate")
    assert done.returncode == 0, done.stderr
    assert done.stdout.endswith("killed (100.0%)\n"), done.stdout


@pytest.mark.parametrize("options", ["--only nothing", "--sample 0", "--seed -1", "--faults --branches"])
def test_bad_options_are_refused(options):
    done = python("-m", "mutation", *options.split())
    assert (done.returncode, done.stdout) == (2, "")
    assert "error:" in done.stderr
