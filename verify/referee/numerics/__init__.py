"""Does an implementation compute K_n, the interval, or one of its ends? The oracle decides."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path

from verify.referee.command import Command
from verify.referee.faults import BadRequest, Fault, FaultLog, abridge, require_number, require_whole
from verify.referee.loading import Target
from verify.referee.numerics import baseline as baselines
from verify.referee.numerics import outputs, schedule
from verify.referee.numerics.cases import Family
from verify.referee.numerics.fuzzing import Fuzz, Fuzzer
from verify.referee.numerics.hints import hints
from verify.referee.numerics.judging import CLASSES, Outcome, accepting, judge, judge_afresh
from verify.referee.numerics.outputs import File
from verify.referee.numerics.report import FamilyResult, NumericsReport
from verify.referee.numerics.vectors import KEYWORDS, Vector, families_of, vectors, wanted_keywords
from verify.referee.questions import FORMS, Answer
from verify.referee.sandbox import Sandbox


def _names(argument: str, names: Iterable[str]) -> list[str]:
    if isinstance(names, str):
        raise TypeError(f"{argument} must be a list of names, not the string {names!r}")
    return list(names)


def _chosen(
    kind: str, keywords: Sequence[str], only: Iterable[str] | None, skipped: list[str]
) -> list[Family]:
    known, offered = {f.name: f for f in families_of(kind, KEYWORDS)}, families_of(kind, keywords)
    if keywords and kind == "pvalue":
        raise BadRequest(f"a p-value takes no {keywords[0]}: use them with the kind interval, lower or upper")
    wanted = [family.name for family in offered] if only is None else _names("families", only)
    for name in wanted + skipped:
        if name not in known:
            raise BadRequest(f"there is no {kind} family {name!r}; choose from {', '.join(known)}")
        if name not in skipped and known[name] not in offered:
            raise BadRequest(f"the family {name} needs " + " ".join(f"--with {k}" for k in known[name].needs))
    chosen = [family for family in offered if family.name in wanted and family.name not in skipped]
    if not chosen:
        raise BadRequest("no family is left, so nothing would be tested")
    return chosen


def _allowed(classes: Iterable[str]) -> tuple[str, ...]:
    names = _names("allow", classes)
    for name in names:
        if name not in CLASSES:
            raise BadRequest(f"there is no class of failure {name!r}; choose from {', '.join(CLASSES)}")
    return tuple(name for name in CLASSES if name in names)


def _logs(
    outcomes: Sequence[Outcome], unexplained: Fault | None, *notes: Fault | None
) -> tuple[tuple[Fault, ...], tuple[Fault, ...]]:
    """The faults and the remarks, each with the smallest input that shows it."""
    faults, remarks = FaultLog(), FaultLog()
    for outcome in sorted(outcomes, key=lambda outcome: outcome.vector.size):
        if outcome.fault:
            faults.add(replace(outcome.fault, input=outcome.vector.input))
        low, high = outcome.vector.range
        for value in outcome.returned or ():
            if not low <= value <= high:
                message = f"returned {abridge(value)}, outside {abridge([low, high])} by rounding,"
                remarks.add(Fault("rounded out of range", message, outcome.vector.input))
    for log, note in ((faults, unexplained), *((remarks, note) for note in notes)):
        if note:
            log.add(note)
    return faults.all(), remarks.all()


def _tally(family: Family, asked: Sequence[Vector], outcomes: dict[str, Outcome]) -> FamilyResult:
    ids = [vector.id for vector in asked if vector.family == family.name]
    judged, skipped = (outcomes[i] for i in ids if i in outcomes), (i for i in ids if i not in outcomes)
    return FamilyResult(family.name, family.catches, len(ids), tuple(judged), tuple(skipped))


def check_numerics(
    function: Target | None = None,
    *,
    kind: str,
    command: str | None = None,
    with_bounds: bool = False,
    with_counts: bool = False,
    rtol: float = 1e-9,
    atol: float = 0.0,
    families: Iterable[str] | None = None,
    skip_families: Iterable[str] = (),
    fuzz: float = 0.0,
    seed: int = 0,
    allow: Iterable[str] = (),
    baseline: File | None = None,
    write_baseline: File | None = None,
    junit: File | None = None,
    timeout: float = 10.0,
) -> NumericsReport:
    """Run an implementation on the reference vectors, and on random inputs if asked.

    Parameters
    ----------
    function : callable or "FILE.py:FUNCTION"
        Called as `function(e)` for a p-value, or as `function(x, confidence_level)` for the two ends of the
        equal-tailed interval or for a one-sided bound. It runs in a process of its own, with your rights.
    kind : {"pvalue", "interval", "lower", "upper"}
    command : str
        A shell command that speaks JSON Lines, in place of `function`.
    with_bounds, with_counts : bool
        The function also takes the keyword `bounds=(low, high)`, or `counts=array`.
    rtol, atol : float
        An answer passes if it is within rtol * expected + atol of the reference, on the scale of [0, 1].
    families, skip_families : list of str, optional
        Run these families alone, or leave these out.
    fuzz : float
        The seconds to spend on random inputs, after the stored vectors.
    seed : int
        Fixes the random inputs.
    allow : list of {"unsafe", "fault", "conservative", "rounding"}
        Classes of failure that are reported, but do not fail the run.
    baseline, write_baseline : path, optional
        A file of known failures to accept, and one in which to record this run's.
    junit : path, optional
        A file in which to write the results as JUnit XML.
    timeout : float
        The seconds after which a single call counts as hung.

    Returns
    -------
    NumericsReport
        With `verdict`, `passed`, `worst`, `failures`, `hints`, `families`, `faults` and `to_json()`; `str`
        gives the command's text.
    """
    keywords = wanted_keywords(with_bounds, with_counts)
    skipped = _names("skip_families", skip_families)
    chosen, allowed = _chosen(kind, keywords, families, skipped), _allowed(allow)
    for name, value in (("rtol", rtol), ("atol", atol), ("fuzz", fuzz)):
        require_number(name, value)
    require_number("timeout", timeout, positive=True)
    require_whole("seed", seed, 0)
    rtol, atol = float(rtol), float(atol)
    implementation: Sandbox | Command
    if function is not None and command is None:
        implementation = Sandbox(function, FORMS[kind], timeout)
    elif command is not None and function is None:
        implementation = Command(command, kind, timeout)
    else:
        raise TypeError("give either a function or a command")
    known = {} if baseline is None else baselines.read(Path(baseline))
    outputs.prepare(
        junit, write_baseline, [baseline, function.rpartition(":")[0] if isinstance(function, str) else None]
    )

    def judge_random(vector: Vector, answer: Answer) -> Outcome:
        return accepting(judge_afresh(vector, answer, rtol, atol), allowed, known)

    names = [family.name for family in chosen]
    asked, found = [vector for vector in vectors(kind, keywords) if vector.family in names], None
    patient = "fault" in allowed or "fault" in known.values() or write_baseline is not None
    try:
        results = schedule.run(implementation, asked, patient)
        if fuzz and not results.gave_up:
            found = Fuzz(float(fuzz), int(seed))
            Fuzzer(implementation, judge_random, found).run(kind, names, keywords, "large-n" in skipped)
    finally:
        implementation.stop()

    answered = (vector for vector in asked if vector.id in results.answers)
    stored = {v.id: accepting(judge(v, results.answers[v.id], rtol, atol), allowed, known) for v in answered}
    by_family = [_tally(family, asked, stored) for family in chosen]
    if found:
        by_family += [
            FamilyResult("fuzz", "faults between the stored vectors", found.inputs, tuple(found.outcomes))
        ]
    outcomes = [outcome for family in by_family for outcome in family.outcomes]
    report = NumericsReport(
        kind,
        rtol,
        atol,
        tuple(by_family),
        *_logs(outcomes, results.unexplained, implementation.printed, found.timed_out if found else None),
        results.gave_up,
        keywords=keywords,
        allow=allowed,
        hints=hints(outcomes),
        fuzz=found,
        mended=tuple(o.vector.id for o in outcomes if o.vector.id in known and not o.failed),
        unexplained=results.unexplained,
    )
    outputs.write(report, junit, write_baseline)
    return report
