"""A report as the command prints it, with the worst first."""

from collections.abc import Sequence

from verify.referee.faults import fault_lines, listed
from verify.referee.numerics.judging import CLASSES, ROUNDING, Outcome
from verify.referee.numerics.report import FamilyResult, NumericsReport

MOST_EXAMPLES = 3
LAYOUT = "{:<18}{:>6}{:>7}{:>6}{:>13}{:>9}{:>8}{:>13}{:>11}"


def _too_bold(kind: str) -> str:
    return "a p-value too small" if kind == "pvalue" else "an endpoint too far in"


def _meaning(name: str, kind: str) -> str:
    return {
        "unsafe": f"{_too_bold(kind)}, so the guarantee is lost",
        "fault": "no usable answer",
        "conservative": "wrong on the safe side, which costs " + ("power" if kind == "pvalue" else "width"),
        "rounding": f"a relative error of at most {ROUNDING:g}",
    }[name]


def _counted(failures: Sequence[Outcome]) -> str:
    classes = [outcome.failure for outcome in failures]
    return ", ".join(f"{classes.count(name)} {name}" for name in CLASSES if name in classes)


def _headline(report: NumericsReport, new: Sequence[Outcome], accepted: Sequence[Outcome]) -> list[str]:
    cases, skipped = (
        sum(getattr(family, name) for family in report.families) for name in ("cases", "skipped")
    )
    tolerance = f"rtol {report.rtol:g}" + (f" and atol {report.atol:g}" if report.atol else "")
    if not report.passed:
        lines = [
            f"Fails: {len(new)} of {cases} vectors at {tolerance}" + (f": {_counted(new)}." if new else ".")
        ]
    elif accepted:
        passes = cases - len(accepted)
        lines = [f"Conforms, but for accepted failures: {passes} of {cases} vectors pass at {tolerance}."]
    else:
        lines = [f"Conforms: all {cases} vectors pass at {tolerance}."]
    if accepted:
        lines += [f"Accepted, as allowed or in the baseline: {_counted(accepted)}."]
    if skipped:
        lines += [
            f"Skipped {skipped}: {report.gave_up or 'their families had already hung or kept crashing'}."
        ]
    if fuzz := report.fuzz:
        lines += [
            f"Of the vectors, {fuzz.inputs} are random, from seed {fuzz.seed}, with n up to {fuzz.longest}."
            + (f" To save time, {fuzz.too_long} long ones were left out." if fuzz.too_long else "")
            + (f" The oracle could not judge {fuzz.undecided} more." if fuzz.undecided else "")
        ]
    return lines


def _examples(report: NumericsReport, new: Sequence[Outcome]) -> list[str]:
    """The smallest failure of each class, and what was shrunk. The worst class gets a few families'."""
    lines: list[str] = []
    for name in CLASSES:
        by_family: dict[str, Outcome] = {}
        for outcome in (outcome for outcome in new if outcome.failure == name):
            if outcome.vector.family not in by_family or outcome.shrunk_from:
                by_family[outcome.vector.family] = outcome
        chosen = list(by_family.values())[: 1 if lines else MOST_EXAMPLES]
        if "fuzz" in by_family and by_family["fuzz"] not in chosen:
            chosen.append(by_family["fuzz"])
        heading = f"{name.capitalize()} ({_meaning(name, report.kind)}):"
        lines += listed(heading, [line for outcome in chosen for line in outcome.lines()])
    return lines


def _row(family: FamilyResult) -> str:
    measured = family.errors and (family.name != "fuzz" or family.failed)
    span = [f"{end(family.errors):+.1e}" if measured else "-" for end in (min, max)]
    return LAYOUT.format(family.name, family.cases, *family.classes.values(), family.skipped, *span)


def describe(report: NumericsReport) -> str:
    new, accepted = ([o for o in report.failures if o.accepted == state] for state in (False, True))
    remarks = [f"the code {remark}" for remark in report.remarks]
    if report.mended:
        count, first = len(report.mended), report.mended[0]
        remarks += [
            f"{count} of the baseline's failures passed, such as {first}; write it again to drop them"
        ]
    has_new_faults = report.unexplained or any(outcome.fault for outcome in new)
    return "\n".join(
        [
            *_headline(report, new, accepted),
            *_examples(report, new),
            *listed("Hints:", report.hints),
            "",
            LAYOUT.format("family", "cases", *CLASSES, "skipped", "errors from", "to"),
            *map(_row, report.families),
            f"Errors are relative; a negative one is {_too_bold(report.kind)}.",
            *fault_lines("code", report.faults if has_new_faults else ()),
            *listed("Remarks:", remarks),
        ]
    )
