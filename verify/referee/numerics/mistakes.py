"""Common mistakes, each as the other question that code which makes it answers correctly.

A mistake is named only if the wrong answers are the oracle's answers to that other question.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any, NamedTuple

from proofs.evidence import Undecided
from verify.referee.numerics import oracle
from verify.referee.numerics.judging import ROUNDING, Outcome, shift_slack
from verify.referee.numerics.vectors import Vector
from verify.referee.questions import OUTPUTS

AGREEMENT = ROUNDING / 10
"""Closer than a wrong answer is to the truth, so that a mistake which changes nothing explains nothing."""
MOST_COMPARED, FEWEST_COMPARED, LONGEST_COMPARED = 12, 3, 60
ENDS, ONE_SIDED = ("interval", "lower", "upper"), ("lower", "upper")
EVERY_KIND = ("pvalue", *ENDS)

Numbers = Sequence[float]


def _answers(vector: Vector, answer: Numbers, added: int = 1) -> bool:
    if vector.kind == "pvalue":
        return math.isclose(answer[0], oracle.solved(vector).expected[0], rel_tol=AGREEMENT)
    low = vector.range[0]
    return 0 < vector.confidence < 1 and all(
        oracle.end_is_within(
            vector,
            name == "high",
            end,
            abs(AGREEMENT * end - AGREEMENT * low) + shift_slack(vector, end),
            added,
        )
        for name, end in zip(OUTPUTS[vector.kind], answer, strict=True)
    )


def _with(**changes: Callable[[Any], Any]) -> Callable[[Vector, Numbers], bool]:
    """The test of a mistake that amounts to changing fields of the input, each by a function of it."""

    def test(vector: Vector, answer: Numbers) -> bool:
        old = {name: getattr(vector, name) for name in changes}
        if None in old.values():
            return False
        return _answers(replace(vector, **{name: changes[name](old[name]) for name in old}), answer)

    return test


def _counted(change: Callable[[int], int]) -> Callable[[Vector, Numbers], bool]:
    return _with(counts=lambda counts: tuple(map(change, counts)))


def _without_duplicates(vector: Vector, answer: Numbers) -> bool:
    return _answers(replace(vector, values=tuple(set(vector.values)), counts=None), answer)


def _mapped_back(
    back: Callable[[Fraction, Fraction, Fraction], Fraction],
) -> Callable[[Vector, Numbers], bool]:
    """`back(end, low, high)` finishes the way from [0, 1] to the bounds that the code left unfinished."""
    return lambda vector, answer: _answers(
        vector, [float(back(Fraction(end), *map(Fraction, vector.range))) for end in answer]
    )


class Mistake(NamedTuple):
    kinds: Sequence[str]
    result: str
    test: Callable[[Vector, Numbers], bool]


MISTAKES = (
    Mistake(["interval"], "alpha is not split between the two ends", _with(confidence=lambda c: 2 * c - 1)),
    Mistake(ENDS, "alpha is halved once too often", _with(confidence=lambda c: (1 + c) / 2)),
    Mistake(ENDS, "the level is always 95%", _with(confidence=lambda _: 0.95)),
    Mistake(ENDS, "the confidence level is taken for alpha", _with(confidence=lambda c: 1 - c)),
    Mistake(["interval"], "the ends are swapped", lambda vector, answer: _answers(vector, answer[::-1])),
    Mistake(ONE_SIDED, "lower and upper are swapped", _with(kind={"lower": "upper", "upper": "lower"}.get)),
    Mistake(ENDS, "no knot is added at the bound", lambda vector, answer: _answers(vector, answer, added=0)),
    Mistake(["pvalue"], "the other tail is taken", lambda vector, answer: _answers(vector, [1 - answer[0]])),
    Mistake(["pvalue"], "zeros are dropped", _with(values=lambda e: tuple(filter(None, e)))),
    Mistake(ENDS, "a count of 0 is taken for 1", _counted(lambda count: max(count, 1))),
    Mistake(ENDS, "the counts are ignored", _counted(lambda _: 1)),
    Mistake(ENDS, "counts wrap around at 2^32", _counted(lambda count: count % 2**32)),
    Mistake(ENDS, "counts are capped at 2^31 - 1", _counted(lambda count: min(count, 2**31 - 1))),
    Mistake(EVERY_KIND, "duplicates are removed", _without_duplicates),
    Mistake(ENDS, "the added knots stay at 0 and 1", _with(bounds=lambda _: (0.0, 1.0))),
    Mistake(ENDS, "the lower bound is taken to be 0", _with(bounds=lambda bounds: (0.0, bounds[1]))),
    Mistake(ENDS, "the result is not mapped back from [0, 1]", _mapped_back(lambda u, a, b: a + (b - a) * u)),
    Mistake(ENDS, "the lower bound is not added back", _mapped_back(lambda end, a, _: a + end)),
    Mistake(
        ENDS,
        "the result is stretched by the upper bound, not by the width",
        _mapped_back(lambda end, a, b: a + (end - a) * (b - a) / b),
    ),
)


def _fits(mistake: Mistake, outcome: Outcome) -> bool:
    try:
        return mistake.test(outcome.vector, outcome.answer or ())
    except (Undecided, ValueError, ArithmeticError):  # The other question may have no answer.
        return False


def name_the_mistake(failures: Sequence[Outcome]) -> str | None:
    """The mistake that reproduces most of a spread of the wrong answers, if there is one."""
    wrong = [
        outcome
        for outcome in failures
        if outcome.answer and all(map(math.isfinite, outcome.answer))
        if outcome.failure != "rounding" and len(outcome.vector.values) <= LONGEST_COMPARED
    ]
    if len(wrong) < FEWEST_COMPARED:
        return None
    compared = wrong[:: math.ceil(len(wrong) / MOST_COMPARED)]
    fitting = {
        mistake.result: [outcome.answer for outcome in compared if _fits(mistake, outcome)]
        for mistake in MISTAKES
        if compared[0].vector.kind in mistake.kinds
    }
    result, answers = max(fitting.items(), key=lambda item: len(item[1]))
    # Many mistakes lead to a bare 0 or 1, so the answers that agree must differ from each other.
    if len(set(answers)) < FEWEST_COMPARED or 4 * len(answers) < 3 * len(compared):
        return None
    return f"{len(answers)} of the {len(compared)} wrong answers examined are what comes out if {result}."
