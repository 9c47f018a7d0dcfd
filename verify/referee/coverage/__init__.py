"""Does an interval for a bounded mean cover? Doubles search the i.i.d. laws; rationals decide."""

import time
from collections.abc import Iterable
from math import inf

import numpy as np

from verify.referee.coverage.calls import Interval
from verify.referee.coverage.claim import stated
from verify.referee.coverage.examination import Examination
from verify.referee.coverage.report import CoverageReport, Effort
from verify.referee.faults import require_number, require_whole
from verify.referee.loading import Target

DEFAULT_EVALUATIONS = 1_500_000
DEFAULT_SECONDS = 40


def check_coverage(
    function: Target | None = None,
    n: int | None = None,
    *,
    command: str | None = None,
    confidence_level: float = 0.95,
    alternative: str = "two-sided",
    bounds: tuple[float, float] = (0, 1),
    support: Iterable[float] | None = None,
    seed: int = 0,
    evaluations: int | None = None,
    seconds: float | None = None,
    tolerance: float = 1e-9,
    timeout: float = 10.0,
) -> CoverageReport:
    """Search for the i.i.d. law under which an interval or a one-sided bound covers the mean least often.

    Parameters
    ----------
    function : callable or "FILE.py:FUNCTION"
        Called as `function(x, confidence_level)` on an array of n observations. It returns two ends, or one
        number if `alternative` is one-sided. It runs in a process of its own, with your rights.
    n : int
        The sample size, from 1 to 2,000. It is required.
    command : str
        A shell command that speaks JSON Lines, in place of `function`.
    confidence_level : float
        The coverage that is claimed, strictly between 0 and 1.
    alternative : {"two-sided", "greater", "less"}
        "greater" is for a lower confidence bound and "less" for an upper one.
    bounds : (float, float)
        The least and greatest possible observation. Code that takes the keyword `bounds` is given them.
    support : sequence of float, optional
        The only values that an observation can take. With two, coverage is decided for all their laws.
    seed : int
        Fixes the search, unless the clock cuts it short or the code draws random numbers of its own.
    evaluations, seconds : optional
        Limits on the search. With neither, it gets 1,500,000 samples and 40 s.
        With `evaluations` alone no clock is consulted.
    tolerance : float
        The error that is put down to rounding: in an end, as a share of the range of the values, and in the
        level, as a share of 1 - `confidence_level`.
    timeout : float
        The seconds after which a single call counts as hung.

    Returns
    -------
    CoverageReport
        With `verdict`, `passed`, `method`, `coverage`, `mean`, `law`, `faults`, `to_json()` and `figure()`;
        `str` gives the command's text.

    Examples
    --------
    >>> report = check_coverage(lambda x, level: (x.min(), x.max()), n=5, support=[0, 1])
    >>> report.verdict, report.coverage < 0.001
    ('refuted', True)
    """
    claim = stated(n, confidence_level, alternative, bounds, support, tolerance)
    require_whole("seed", seed, 0)
    require_number("timeout", timeout, positive=True)
    if evaluations is not None:
        require_whole("evaluations", evaluations, 1000)
    if seconds is not None:
        require_number("seconds", seconds, positive=True)
    elif evaluations is None:
        evaluations, seconds = DEFAULT_EVALUATIONS, DEFAULT_SECONDS

    began, interval = time.monotonic(), Interval(function, command, claim, timeout)
    run = Examination(interval, np.random.default_rng(seed), evaluations or inf, seconds or inf)
    try:
        run.run()
    finally:
        interval.runner.stop()

    printed = interval.runner.printed
    return CoverageReport(
        claim=claim,
        seed=int(seed),
        worst=run.worst,
        decided=run.holds,
        unsteady=run.unsteady,
        given_bounds=interval.given_bounds,
        faults=interval.faults.all(),
        remarks=interval.remarks.all() + ((printed,) if printed else ()),
        effort=Effort(
            supports=run.search.supports,
            most_atoms=run.search.most_atoms,
            simulated_laws=run.trials.laws,
            evaluations=interval.evaluations,
            seconds=round(time.monotonic() - began, 2),
            out_of_time=interval.out_of_time,
        ),
        extremes=run.extremes,
        table=run.table if run.worst is run.exact else None,
    )
