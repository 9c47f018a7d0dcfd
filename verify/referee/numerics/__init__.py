"""Does an implementation compute K_n, or the interval? Reference vectors decide."""

from collections.abc import Iterable
from dataclasses import replace

from verify.referee.command import Command
from verify.referee.faults import BadRequest, Fault, FaultLog, abridge, require_number
from verify.referee.loading import Target
from verify.referee.numerics import schedule
from verify.referee.numerics.families import FAMILIES, Family
from verify.referee.numerics.function import Function
from verify.referee.numerics.report import FamilyResult, NumericsReport, judge
from verify.referee.numerics.vectors import vectors


def _chosen(kind: str, names: Iterable[str] | None) -> list[Family]:
    if kind not in FAMILIES:
        raise BadRequest(f"kind must be 'pvalue' or 'interval', not {kind!r}")
    if isinstance(names, str):
        raise TypeError(f"families must be a list of names, not the string {names!r}")
    known = [family.name for family in FAMILIES[kind]]
    wanted = known if names is None else list(names)
    if not wanted:
        raise BadRequest("families is empty, so nothing would be tested")
    for name in wanted:
        if name not in known:
            raise BadRequest(f"there is no {kind} family {name!r}; choose from {', '.join(known)}")
    return [family for family in FAMILIES[kind] if family.name in wanted]


def check_numerics(
    function: Target | None = None,
    *,
    kind: str,
    command: str | None = None,
    rtol: float = 1e-9,
    atol: float = 0.0,
    families: Iterable[str] | None = None,
    timeout: float = 10.0,
) -> NumericsReport:
    """Run an implementation on the reference vectors.

    Parameters
    ----------
    function : callable or "FILE.py:FUNCTION"
        Called as `function(e)` for a p-value, or `function(x, confidence_level)` for the two ends of the
        equal-tailed interval on [0, 1]. It runs in a forked process, with your rights.
    kind : {"pvalue", "interval"}
    command : str
        A shell command that speaks JSON Lines, in place of `function`.
    rtol, atol : float
        An answer passes if it is within rtol * expected + atol of the reference.
    families : list of str, optional
        Run these families alone.
    timeout : float
        The seconds after which a single call counts as hung.

    Returns
    -------
    NumericsReport
        With `verdict`, `passed`, `families`, `faults` and `to_json()`; `str` gives the command's text.
    """
    chosen = _chosen(kind, families)
    require_number("rtol", rtol)
    require_number("atol", atol)
    require_number("timeout", timeout, positive=True)
    implementation: Function | Command
    if function is not None and command is None:
        implementation = Function(function, kind, timeout)
    elif command is not None and function is None:
        implementation = Command(command, kind, timeout)
    else:
        raise TypeError("give either a function or a command")

    asked = [vector for vector in vectors(kind) if any(vector.family == family.name for family in chosen)]
    try:
        results = schedule.run(implementation, asked)
    finally:
        implementation.stop()
    outcomes = [judge(v, results.answers[v.id], rtol, atol) for v in asked if v.id in results.answers]

    faults, remarks = FaultLog(), FaultLog()
    for outcome in sorted(outcomes, key=lambda outcome: outcome.vector.size):
        if outcome.fault:
            faults.add(replace(outcome.fault, input=outcome.vector.input))
        for value in outcome.returned or ():
            if not 0 <= value <= 1:
                message = f"returned {abridge(value)}, outside [0, 1] by rounding,"
                remarks.add(Fault("rounded out of range", message, outcome.vector.input))
    for log, note in ((faults, results.unexplained), (remarks, implementation.printed)):
        if note:
            log.add(note)
    by_family = tuple(
        FamilyResult(
            family.name,
            family.catches,
            sum(vector.family == family.name for vector in asked),
            tuple(outcome for outcome in outcomes if outcome.vector.family == family.name),
        )
        for family in chosen
    )
    return NumericsReport(
        kind, float(rtol), float(atol), by_family, faults.all(), remarks.all(), results.gave_up
    )
