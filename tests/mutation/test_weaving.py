"""Each mutant acts only while its switch is on, and then as its text says, in Python and in compiled code."""

import numba
import pytest

from mutation import mutants, switch
from mutation.weaving import weave

SOURCE = '''
LIMIT = 2 + 3

def capped(x: float, n: int) -> float:
    """The sum of n copies, up to a limit."""
    if n < 0:
        raise ValueError("n is below " + "0")
    total = 0.0
    for _ in range(n):
        total += x
        if total > LIMIT:
            break
    return min(total, 7.0) if n else -x
'''


@pytest.fixture
def woven(monkeypatch):
    def build(chosen, compiler=lambda function: function):
        namespace = {"is_on": switch.is_on, "off_by": switch.off_by}
        exec(weave(SOURCE, list(enumerate(chosen))), namespace)
        switch.reached[:] = 0
        return compiler(namespace["capped"])

    yield build
    switch.active[0] = switch.NONE


def test_edits_stay_within_what_a_function_computes():
    found = {str(mutant) for mutant in mutants.edits("f.py", SOURCE)}
    assert found == {
        "f.py:6: n < 0  ->  n >= 0",
        "f.py:6: n < 0  ->  n <= 0",
        "f.py:6: 0  ->  1",
        "f.py:8: 0.0  ->  1.0",
        "f.py:10: total += x  ->  total -= x",
        "f.py:11: total > LIMIT  ->  total <= LIMIT",
        "f.py:11: total > LIMIT  ->  total >= LIMIT",
        "f.py:12: break  ->  pass",
        "f.py:13: min(total, 7.0)  ->  max(total, 7.0)",
        "f.py:13: 7.0  ->  8.0",
        "f.py:13: -x  ->  x",
    }


def outcomes(function):
    def outcome(*arguments):
        try:
            return function(*arguments)
        except ValueError:
            return None

    return [outcome(x, n) for x in (1.0, 2.5, 4.0) for n in (0, 1, 9)]


@pytest.mark.parametrize("compiler", [lambda function: function, numba.njit], ids=["python", "numba"])
def test_a_woven_mutant_equals_the_edited_source(woven, compiler):
    chosen = list(mutants.edits("f.py", SOURCE))
    function = woven(chosen, compiler)
    for number, mutant in [(switch.NONE, None), *enumerate(chosen)]:
        lines, plain = SOURCE.split("\n"), {}
        if mutant:
            row, start, _, end = mutant.where
            lines[row - 1] = lines[row - 1][:start] + mutant.replacement + lines[row - 1][end:]
        exec("\n".join(lines), plain)
        switch.active[0] = number
        assert outcomes(function) == outcomes(plain["capped"]), mutant


@pytest.mark.parametrize("compiler", [lambda function: function, numba.njit], ids=["python", "numba"])
def test_a_small_fault_scales_one_result_and_says_whether_it_changed(woven, compiler):
    function = woven(list(mutants.small_faults("f.py", SOURCE)), compiler)
    switch.active[0], switch.changed[0] = 1, 0
    assert (function(2.0, 0), function(0.0, 1), switch.changed[0]) == (-2, 0, 0)
    assert (function(2.0, 1), switch.changed[0]) == (2 * (1 - 1e-9), 1)


def test_watched_branches_record_the_way_taken(woven):
    chosen = list(mutants.branches("f.py", SOURCE))
    assert woven(chosen)(1.0, 2) == 2
    missed = {mutant.original for number, mutant in enumerate(chosen) if not switch.reached[number]}
    assert missed == {"break", "-x"}


def test_a_mutant_of_another_source_is_refused():
    with pytest.raises(ValueError, match="no place"):
        weave("x = 1", list(enumerate(mutants.edits("f.py", SOURCE))))
