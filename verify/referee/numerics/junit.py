"""A report as JUnit XML, which most CI services display: a suite for each family, a case for each vector."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from verify.referee.numerics.judging import Outcome
from verify.referee.numerics.report import FamilyResult, NumericsReport


def _case(suite: Element, name: str) -> Element:
    return SubElement(suite, "testcase", classname=suite.attrib["name"], name=name)


def _add(suite: Element, outcome: Outcome) -> None:
    case = _case(suite, outcome.vector.id)
    if outcome.failure:
        tag = "skipped" if outcome.accepted else "error" if outcome.failure == "fault" else "failure"
        message = f"{'accepted, ' * outcome.accepted}{outcome.failure}: {outcome.result()}"
        SubElement(case, tag, type=outcome.failure, message=message).text = "\n".join(outcome.lines())


def _fill(suite: Element, family: FamilyResult, report: NumericsReport) -> None:
    # Random inputs that pass differ from run to run, and would swell a service's history of tests.
    is_random = family.name == "fuzz"
    for outcome in family.outcomes:
        if outcome.failed or not is_random:
            _add(suite, outcome)
    if is_random and family.cases > family.failed:
        _case(suite, f"{report.kind}/fuzz")
    for name in family.skipped_ids:
        SubElement(
            _case(suite, name), "skipped", message=report.gave_up or "its family hung or kept crashing"
        )


def as_junit(report: NumericsReport) -> str:
    root = Element("testsuites", name="gaffke-verify numerics")
    for family in report.families:
        _fill(SubElement(root, "testsuite", name=f"numerics.{report.kind}.{family.name}"), family, report)
    if not report.is_complete:
        suite = SubElement(root, "testsuite", name=f"numerics.{report.kind}")
        message = f"the code {report.unexplained}" if report.unexplained else "some vectors were skipped"
        SubElement(_case(suite, f"{report.kind}/complete"), "error", type="fault", message=message)
    for element in (root, *root):
        for count, tag in (
            ("tests", "testcase"),
            ("failures", "failure"),
            ("errors", "error"),
            ("skipped", "skipped"),
        ):
            element.set(count, str(len(list(element.iter(tag)))))
    indent(root)
    return '<?xml version="1.0" encoding="utf-8"?>\n' + tostring(root, encoding="unicode") + "\n"
