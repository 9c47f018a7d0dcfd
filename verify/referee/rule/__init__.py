"""Is a rule a valid p-value for independent e-values? Doubles search; rationals decide."""

import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from math import inf

import numpy as np
from numpy.random import Generator

from verify.referee.faults import Fault, require_number, require_whole
from verify.referee.loading import Target
from verify.referee.rule import proposals
from verify.referee.rule.calls import Halt, Rule
from verify.referee.rule.noise import is_noise
from verify.referee.rule.nulls import Allowance
from verify.referee.rule.report import Approach, RuleReport
from verify.referee.rule.search import Search
from verify.referee.rule.survey import Survey, take_survey
from verify.referee.rule.witness import Witness, confirm, exact_laws, is_steady, simpler, stronger

LARGEST_N = 10
SHRINKING_SECONDS = 6
LEAST_SURVEY = 3_000
PASSES = (300, 3_000, 30_000, 300_000)
"""Small searches come first, so that a slow rule meets every stage before its time is up."""


def default_evaluations(n: int) -> int:
    return 500_000 * min(n, 3)


def _probe(rule: Rule, allowance: Allowance, rng: Generator) -> None:
    """Halt early on code that answers nothing, or never answers the same way twice."""
    points = np.vstack([proposals.round_points(rng, 16, rule.n), proposals.random_points(rng, 16, rule.n)])
    first, second = rule(points), rule(points[::-1])[::-1]
    if np.isnan(first).all():
        raise Halt
    for i in np.flatnonzero(allowance.exceeds(first, second) | allowance.exceeds(second, first)):
        rule.unrepeatable(points[i], first[i], second[i])


@contextmanager
def _briefly(rule: Rule, seconds: float) -> Iterator[None]:
    """Work that only improves the report, so that a fault or the clock may end it."""
    was_late, rule.deadline = rule.out_of_time, time.monotonic() + seconds
    with suppress(Halt):
        yield
    rule.deadline, rule.out_of_time = inf, was_late


def _last(rule: Rule, law: np.ndarray, steps: Iterator[np.ndarray], seconds: float) -> np.ndarray:
    reached = [law]
    with _briefly(rule, seconds):
        reached.extend(steps)
    return reached[-1]


def _refute(
    rule: Rule, law: np.ndarray, allowance: Allowance, rng: Generator, spare: float
) -> Witness | None:
    """The simplest witness that can be confirmed."""
    strong = _last(rule, law, stronger(rule, law, allowance, rng), spare / 3)
    simple = _last(rule, strong, simpler(rule, strong, allowance), spare * 2 / 3)
    for candidate in (simple, strong, law):
        if not is_noise(rule, candidate, allowance) and (witness := confirm(rule, candidate, allowance, rng)):
            return witness
    rule.faults.add(
        Fault("unconfirmed", "overspent a level in the search, but not when asked again", law.tolist())
    )
    return None


def _refute_faintly(rule: Rule, search: Search, rng: Generator, spare: float) -> Witness | None:
    """A witness at a level under the absolute allowance, if cancellation cannot account for it."""
    rule.deadline = time.monotonic() + spare / 3
    relative = Allowance(search.allowance.rtol, 0.0)
    for _, (law, level, _) in sorted(search.faint.items(), reverse=True)[:12]:
        if is_steady(rule, law, level):
            simple = _last(rule, law, simpler(rule, law, relative), spare * 2 / 3)
            witness = confirm(rule, simple, relative, rng)
            if witness and is_steady(rule, simple, witness.rejected[-1][2]):
                return witness
            return confirm(rule, law, relative, rng)
    return None


def check_rule(
    rule: Target,
    n: int,
    *,
    vectorized: bool = False,
    seed: int = 0,
    evaluations: int | None = None,
    seconds: float | None = None,
    rtol: float = 1e-9,
    atol: float = 1e-13,
    timeout: float = 10.0,
) -> RuleReport:
    """Search the product nulls of Lemma 3.2 for a level at which `rule` rejects too often.

    Parameters
    ----------
    rule : callable or "FILE.py:FUNCTION"
        Maps an array of n e-values to a p-value. It runs in a process of its own, with your rights.
    n : int
        The number of e-values, from 1 to 10.
    vectorized : bool
        The rule takes a matrix and returns a p-value for each row.
    seed : int
        Fixes the search, unless a time limit cuts it short.
    evaluations, seconds : optional
        Limits on the search. With neither, it gets 500,000 min(n, 3) evaluations and 20 s (60 s
        for n > 3).
        With `evaluations` alone no clock is consulted, so the result depends only on `seed`.
    rtol, atol : float
        The error that rounding may leave in a p-value. An excess within rtol alpha + atol is no violation.
    timeout : float
        The seconds after which a single call counts as hung.

    Returns
    -------
    RuleReport
        With `verdict`, `passed`, `witness`, `faults` and `to_json()`; `str` gives the command's text.
    """
    require_whole("n", n, 1, LARGEST_N)
    require_whole("seed", seed, 0)
    require_number("rtol", rtol)
    require_number("atol", atol)
    require_number("timeout", timeout, positive=True)
    if evaluations is not None:
        require_whole("evaluations", evaluations, 1000)
    if seconds is not None:
        require_number("seconds", seconds, positive=True)
    elif evaluations is None:
        seconds = 20 if n <= 3 else 60
    budget = evaluations or default_evaluations(n)

    began, rng, allowance = time.monotonic(), np.random.default_rng(seed), Allowance(rtol, atol)
    calls, survey, witness = Rule(rule, int(n), vectorized, timeout), Survey(), None
    search = Search(calls, allowance, rng, budget)
    try:
        with suppress(Halt):
            _probe(calls, allowance, rng)
            calls.deadline = time.monotonic() + (seconds or inf)
            law = None
            try:
                for effort in [*(size for size in PASSES if size < budget), budget]:
                    search.budget = effort
                    law = search.run(take_survey(calls, survey, allowance, rng, min(effort // 6, 250_000)))
                    if law is not None:
                        break
            except Halt:
                if not calls.out_of_time:
                    raise
            spare = SHRINKING_SECONDS if seconds else inf
            if law is None:
                witness = _refute_faintly(calls, search, rng, spare)
            else:
                witness = _refute(calls, law, allowance, rng, spare)
            if witness and survey.points < LEAST_SURVEY:
                with _briefly(calls, spare / 3):
                    take_survey(calls, survey, allowance, rng, LEAST_SURVEY)
    finally:
        calls.sandbox.stop()

    closest = search.closest[1:] if search.closest and not witness else None
    faint = search.faint[max(search.faint)] if search.faint and not witness else None
    return RuleReport(
        n=int(n),
        seed=int(seed),
        witness=witness,
        faults=calls.faults.all(),
        remarks=calls.remarks.all() + ((calls.sandbox.printed,) if calls.sandbox.printed else ()),
        closest=Approach(exact_laws(closest[0]), *closest[1:]) if closest else None,
        within_rounding=Approach(exact_laws(faint[0]), *faint[1:]) if faint else None,
        survey=survey,
        laws_tried=search.laws_tried,
        evaluations=calls.evaluations,
        seconds=time.monotonic() - began,
        out_of_time=calls.out_of_time,
    )
